//! The stepper's formulas against its matrices, and the clipper against closed forms.

use std::collections::HashMap;
use std::iter::Peekable;
use std::str::Chars;

use strum::VariantArray;

use super::clipper::{Clipping, Outcome, names};
use super::stages::Stages;
use super::trace::Tracer;
use super::verdict;
use crate::settings::Stage;
use crate::testing::{close, scene, setup};
use crate::viewing::{Mat4, Vec3, Viewport};

/// Works out a formula as it is shown.
struct Calculator<'a>(Peekable<Chars<'a>>, &'a HashMap<char, f64>);

impl Calculator<'_> {
    fn sum(&mut self) -> f64 {
        let mut total = self.product();
        while let Some(sign) = self.0.next_if(|sign| "+-".contains(*sign)) {
            total += if sign == '+' { self.product() } else { -self.product() };
        }
        total
    }

    fn product(&mut self) -> f64 {
        let mut total = self.factor();
        while self.0.peek().is_some_and(|next| !"+-)".contains(*next)) {
            let divides = self.0.next_if(|sign| "·/".contains(*sign)) == Some('/');
            total = if divides { total / self.factor() } else { total * self.factor() };
        }
        total
    }

    fn factor(&mut self) -> f64 {
        match self.0.next().unwrap() {
            '-' => -self.factor(),
            '(' => (self.sum(), self.0.next()).0,
            symbol => symbol.to_digit(10).map_or_else(|| self.1[&symbol], f64::from),
        }
    }
}

#[test]
fn each_formula_gives_what_its_matrix_does_and_the_stages_end_where_the_trace_does() {
    let scene = scene(
        "[[object]]\nshape = 'cube'\nposition = [0.3, 0, -1]\nrotation = [10, 20, 30]\nscale = [1, 2, 0.5]",
    );
    let lenses = [
        "frustum=-0.3,0.5,-0.1,0.4 far=20",
        "fov=50 far=inf",
        "ortho=-3,5,-1,4 far=20",
        "projection=cabinet far=20",
    ];
    let conventions = [
        "convention=opengl",
        "convention=direct3d",
        "convention=vulkan",
        "convention=opencv",
        "depth-range=1,0",
    ];
    let mut count = 0;
    for flags in
        lenses.into_iter().flat_map(|lens| conventions.map(|it| format!("eye=2,3,7 near=1.5 {lens} {it}")))
    {
        let setup = setup(&scene, &flags, 1.5);
        let view = setup.view(&scene, Viewport::new(60, 40)).unwrap();
        let stages = Stages::new(view, scene.objects[0].model.matrix());
        let trace = Tracer::new(&scene, &setup, view).vertex(scene.vertex(2).unwrap());
        assert!(cgmath::relative_eq!(
            stages.follow(trace.object, Stage::Clip)[1],
            *trace.clip,
            epsilon = 1e-12
        ));
        assert!(cgmath::relative_eq!(
            stages.follow(trace.object, Stage::Window)[1],
            *trace.window.unwrap(),
            epsilon = 1e-12
        ));
        for stage in [Stage::Facing, Stage::Centre, Stage::Scale, Stage::Depth, Stage::Window] {
            let [before, after] = stages.follow(trace.object, stage);
            for formula in stages.formula(stage) {
                let (left, right) = formula.split_once(" = ").unwrap();
                let axis = "xyzw".find(&left.replace('d', "z")[..1]).unwrap();
                let ([l, r, b, t], volume) = (view.volume.window, view.volume);
                let values =
                    [before.x, before.y, before.z, before.z, volume.near, volume.far, l, r, b, t, 60.0, 40.0];
                let mut symbols: HashMap<char, f64> = "xyzdnflrbtWH".chars().zip(values).collect();
                symbols.extend([('s', volume.shear[axis % 2]), ('p', volume.view_plane)]);
                let right = right.replace("shear", "s").replace("plane", "p").replace(' ', "");
                close(Calculator(right.chars().peekable(), &symbols).sum(), after[axis]);
                count += 1;
            }
        }
    }
    assert_eq!(count, 20 * 11);
}

#[test]
fn a_projection_that_is_not_its_factors_product_is_one_stage() {
    let scene = scene("[[object]]\nshape = 'cube'");
    let setup = setup(&scene, "eye=0,0,5 intrinsics=500,40,320,0,500,240,0,0,1", 1.0);
    let view = setup.view(&scene, Viewport::new(60, 40)).unwrap();
    let stages = Stages::new(view, Mat4::from_scale(1.0));
    assert_eq!(Stage::VARIANTS.iter().filter(|&&stage| stages.has(stage)).count(), 9);
    assert_eq!(stages.matrix(Stage::Depth), Some(view.projection_matrix().matrix()));
}

/// From the origin along −z, with a 90° lens from 1 to 9, in a window of 40×40 dots.
fn clip(points: &[[f64; 3]], flags: &str) -> Clipping {
    let scene = scene("[[object]]\nshape = 'cube'");
    let setup = setup(&scene, &format!("eye=0,0,0 target=0,0,-1 fov=90 near=1 far=9 {flags}"), 1.0);
    let tracer = Tracer::new(&scene, &setup, setup.view(&scene, Viewport::new(40, 40)).unwrap());
    Clipping::new(
        &tracer,
        ["A", "B", "C"].into_iter().zip(points).map(|(name, &at)| (name.into(), Vec3::from(at))).collect(),
    )
}

#[test]
fn a_corner_beyond_the_right_plane_gives_way_to_two_and_the_fan_has_the_area_that_is_left() {
    // At a distance of 2 the picture runs from −2 to 2, at 10 dots a unit. The part beyond x = 2 is a
    // triangle a quarter the size of the whole, whose area is 4 × 2 / 2.
    let corners = [[0.0, -1.0, -2.0], [4.0, 0.0, -2.0], [0.0, 1.0, -2.0]];
    for flags in ["", "convention=vulkan", "depth-range=1,0"] {
        let clipping = clip(&corners, flags);
        assert_eq!(clipping.outcodes, ["------", "-R----", "------"]);
        let step = &clipping.steps[1];
        step.distances.iter().zip([2.0, -2.0, 2.0]).for_each(|(&found, wanted)| close(found, wanted));
        step.crossings.iter().for_each(|crossing| close(crossing.t, 0.5));
        assert_eq!((names(&clipping.polygon).as_str(), clipping.fan().count()), ("A P1 P2 C", 2));
        assert!((clipping.area - 300.0).abs() < 0.1 && clipping.is_front, "{flags}: {}", clipping.area);
    }
    assert_eq!(clip(&corners, "cull=back front-face=cw").outcome, Outcome::Culled);
    let sectioned = clip(&corners, "section=-1,0,0,1");
    assert_eq!(sectioned.steps[6].name(), "section");
    assert!((sectioned.area - 175.0).abs() < 0.1, "{}", sectioned.area);
}

#[test]
fn an_edge_from_behind_the_eye_to_beyond_far_keeps_the_stretch_between_the_planes() {
    let clipping = clip(&[[0.0, 0.0, 3.0], [0.0, 0.0, -13.0]], "");
    let [near, far] = [4, 5].map(|plane| clipping.steps[plane].crossings[0].t);
    close(near, 0.25);
    close(far, 0.75);
    clipping.polygon.iter().zip([1.0, 9.0]).for_each(|(end, distance)| close(end.clip.w, distance));
    assert_eq!(clip(&[[-9.0, 0.0, -2.0], [0.0, 9.0, -2.0]], "").outcome, Outcome::Clipped);
}

#[test]
fn an_empty_picture_says_why() {
    let cube = scene("[[object]]\nshape = 'cube'");
    let square = scene("[[object]]\nshape = 'plane'");
    for (scene, flags, wanted) in [
        (&cube, "eye=0,0,5 target=0,0,9", Some("All 8 vertices are behind the eye")),
        (&cube, "eye=0,0,206 far=100", Some("beyond the far plane, at 205 where far is 100")),
        (&cube, "eye=0,0,5 near=7 far=9", Some("nearer than the near plane, at 6 where near is 7")),
        (&cube, "eye=0,0,5 target=9,0,0", Some("left of the picture")),
        (&cube, "eye=0,0,5 target=0,-9,0 convention=vulkan", Some("above the picture")),
        (&cube, "eye=0,0,5 section=1,0,0,-3", Some("cut away by the section")),
        (&cube, "eye=0,0,900", Some("smaller than a dot")),
        (&cube, "eye=0,0,1.5 fov=20", Some("One face fills the picture")),
        (&cube, "eye=0,0,0.1 near=0.01 cull=back style=solid", Some("every triangle is culled")),
        (&cube, "eye=0,0,0.1 near=0.01 far=0.2", Some("on different sides")),
        (&square, "eye=0,-3,3 cull=back", Some("every triangle is culled")),
        (&square, "eye=0,3,3 cull=back", None),
        (&cube, "eye=0,0,1.5 fov=20 style=solid", None),
        (&cube, "eye=0,0,5", None),
    ] {
        let setup = setup(scene, flags, 1.0);
        let tracer = Tracer::new(scene, &setup, setup.view(scene, Viewport::new(80, 80)).unwrap());
        let found = verdict::of_scene(&tracer, setup.appearance.style);
        assert!(
            wanted.map_or(found.is_none(), |words| found.as_ref().is_some_and(|it| it.contains(words))),
            "{flags}: {found:?}"
        );
    }
}
