use cgmath::{InnerSpace, SquareMatrix};
use proptest::prelude::*;
use strum::VariantArray;

use super::clipping::Planes;
use super::preset::{Preset, classify, vanishing_points};
use super::rig::Rig;
use super::*;
use crate::testing::{close, seeded};

fn at(x: f64, y: f64, z: f64) -> Vec3 {
    Vec3::new(x, y, z)
}

fn camera(eye: Vec3, target: Vec3) -> Camera {
    Camera::new(eye, target, Vec3::unit_y())
}

fn view(camera: Camera, lens: Lens, convention: Convention) -> View {
    View::new(&camera, &lens, convention, Viewport::new(160, 96)).unwrap()
}

/// At the origin, looking along its convention's forward axis.
fn standard(lens: Lens, convention: Convention) -> View {
    view(camera(at(0.0, 0.0, 0.0), at(0.0, 0.0, convention.handedness.forward())), lens, convention)
}

fn ndc(view: &View, point: Vec3) -> Vec3 {
    view.to_clip(point.into()).divide().unwrap().xyz()
}

const LEFT: Convention = Convention::new(Handedness::Left, DepthRange::MinusOneToOne, false);

fn vector(reach: f64) -> impl Strategy<Value = Vec3> {
    prop::array::uniform3(-reach..reach).prop_map(Vec3::from)
}

fn convention() -> impl Strategy<Value = Convention> {
    (prop::sample::select(Handedness::VARIANTS), prop::sample::select(DepthRange::VARIANTS), any::<bool>())
        .prop_map(|(handedness, range, y_down)| Convention::new(handedness, range, y_down))
}

fn any_view() -> impl Strategy<Value = View> {
    (vector(5.0), vector(1.0), convention(), 0..4, 20.0..120.0, 0.1..2.0).prop_map(
        |(eye, target, convention, kind, fov, near)| {
            let window = [-0.7, 1.1, -0.4, 0.9];
            let lens = [
                Lens::perspective(fov),
                Lens::frustum(window),
                Lens::orthographic(window),
                Lens::orthographic(window).with_oblique(50.0, fov),
            ];
            view(camera(eye, target), lens[kind as usize].with_depth(near, near + 8.0), convention)
        },
    )
}

#[test]
fn the_unit_cube_lands_where_the_worked_example_says() {
    let view = view(
        camera(at(0.0, 0.0, -20.0), at(0.0, 0.0, 0.0)),
        Lens::perspective(10.0).with_depth(1.0, 50.0),
        LEFT,
    );
    for (x, y, z) in [(1.0, 0.0, 0.0), (1.0, 1.0, 0.0), (0.0, 1.0, 1.0), (1.0, 1.0, 1.0)] {
        close(view.to_clip(Point::new(x, y, z)).w, 20.0 + z);
        let image = ndc(&view, at(x, y, z));
        let on_plane = view.on_projector([image.x, image.y], 20.0).unwrap();
        close(on_plane.x, x * 20.0 / (20.0 + z));
        close(on_plane.y, y * 20.0 / (20.0 + z));
    }
}

#[test]
fn the_malta_points_have_depths_of_a_sixth_one_and_minus_one_and_none_is_clipped() {
    let view = standard(Lens::frustum([-1.0, 1.0, -1.0, 1.0]).with_depth(1.0, 7.0), LEFT);
    for (point, depth) in
        [(at(1.0, 0.0, 2.0), 1.0 / 6.0), (at(3.0, 0.0, 7.0), 1.0), (at(0.0, 0.0, 1.0), -1.0)]
    {
        close(ndc(&view, point).z, depth);
        assert_eq!(view.outside(view.to_clip(point.into())), []);
    }
}

#[test]
fn an_off_centre_frustum_is_sheared_so_its_far_right_edge_is_at_one() {
    for convention in [Convention::OPENGL, LEFT] {
        let view = standard(Lens::frustum([-1.0, 3.0, -1.0, 1.0]).with_depth(1.0, 10.0), convention);
        close(ndc(&view, at(30.0, 0.0, 10.0 * convention.handedness.forward())).x, 1.0);
    }
}

#[test]
fn opengl_matrices_equal_cgmaths_own() {
    let same = |ours: Mat4, theirs: Mat4| {
        rows(ours).as_flattened().iter().zip(rows(theirs).as_flattened()).for_each(|(a, b)| close(*a, *b))
    };
    let projection =
        |lens: Lens| standard(lens.with_depth(0.5, 9.0), Convention::OPENGL).projection_matrix().matrix();
    same(projection(Lens::perspective(50.0)), cgmath::perspective(cgmath::Deg(50.0), 160.0 / 96.0, 0.5, 9.0));
    same(projection(Lens::frustum([-1.0, 2.0, -3.0, 0.5])), cgmath::frustum(-1.0, 2.0, -3.0, 0.5, 0.5, 9.0));
    same(
        projection(Lens::orthographic([-1.0, 2.0, -3.0, 0.5])),
        cgmath::ortho(-1.0, 2.0, -3.0, 0.5, 0.5, 9.0),
    );
    let ours = |handedness| {
        camera(at(4.0, 3.0, 6.0), at(1.0, 0.0, -1.0)).frame(handedness).unwrap().view_matrix().matrix()
    };
    let (eye, target) = ((4.0, 3.0, 6.0).into(), (1.0, 0.0, -1.0).into());
    same(ours(Handedness::Right), Mat4::look_at_rh(eye, target, Vec3::unit_y()));
    same(ours(Handedness::Left), Mat4::look_at_lh(eye, target, Vec3::unit_y()));
}

#[test]
fn an_oblique_projection_moves_a_point_by_its_depth_over_tan_alpha() {
    let view = view(
        camera(at(0.0, 0.0, 5.0), at(0.0, 0.0, 0.0)),
        Lens::orthographic([-1.0, 1.0, -1.0, 1.0]).with_oblique(60.0, 30.0),
        Convention::OPENGL,
    );
    let image = ndc(&view, at(0.1, 0.2, -0.9));
    let length = 0.9 / 60.0_f64.to_radians().tan();
    close(image.x, 0.1 + length * 30.0_f64.to_radians().cos());
    close(image.y, 0.2 + length * 0.5);
}

#[test]
fn an_infinite_far_plane_clips_nothing_distant() {
    for &range in DepthRange::VARIANTS {
        let view = standard(
            Lens::perspective(60.0).with_depth(0.1, f64::INFINITY),
            Convention::new(Handedness::Right, range, false),
        );
        assert_eq!(view.outside(view.to_clip(Point::new(0.0, 0.0, -1e12))), []);
        close(ndc(&view, at(0.0, 0.0, -0.1)).z, range.ends()[0]);
    }
}

#[test]
fn impossible_cameras_say_what_is_wrong() {
    let good = camera(at(0.0, 0.0, 5.0), at(0.0, 0.0, 0.0));
    let lens = Lens::perspective(45.0);
    for (camera, lens, expected) in [
        (camera(good.eye, good.eye), lens, CameraError::EyeOnTarget),
        (camera(at(0.0, 5.0, 0.0), good.target), lens, CameraError::UpAlongView),
        (camera(at(f64::NAN, 0.0, 0.0), good.target), lens, CameraError::NotFinite("eye")),
        (good, lens.with_depth(2.0, 2.0), CameraError::NearNotBeforeFar(2.0, 2.0)),
        (good, lens.with_depth(0.0, 2.0), CameraError::NearNotPositive(0.0)),
        (good, Lens::perspective(180.0), CameraError::FieldOfView(180.0)),
        (good, Lens::frustum([1.0, 1.0, 0.0, 1.0]), CameraError::EmptyWindow),
        (good, lens.with_oblique(0.0, 45.0), CameraError::ObliqueAngle(0.0)),
        (
            good,
            Lens::orthographic([0.0, 1.0, 0.0, 1.0]).with_depth(0.0, f64::INFINITY),
            CameraError::InfiniteParallel,
        ),
    ] {
        assert_eq!(View::new(&camera, &lens, Convention::OPENGL, Viewport::new(1, 1)), Err(expected));
    }
}

#[test]
fn edge_through_near_plane_is_cut_at_near() {
    let view = standard(Lens::perspective(90.0).with_depth(1.0, 10.0), Convention::OPENGL);
    let [cut, kept] = view
        .clip_segment([at(0.2, 0.0, 3.0), at(0.2, 0.0, -5.0)].map(|end| view.to_clip(end.into())))
        .unwrap();
    close(cut.w, 1.0);
    close(kept.w, 5.0);
    assert_eq!(
        view.clip_segment([at(0.0, 0.0, 2.0), at(0.1, 0.0, 5.0)].map(|end| view.to_clip(end.into()))),
        None
    );
}

#[test]
fn each_named_projection_is_classified_as_itself_from_its_matrices() {
    for (vertical, convention) in [
        (Vec3::unit_y(), Convention::OPENGL),
        (Vec3::unit_z(), Convention::DIRECT3D),
        (Vec3::unit_y(), Convention::VULKAN),
    ] {
        for &preset in &Preset::VARIANTS[2..] {
            let mut rig = Rig {
                vertical,
                ..Rig::new(camera(at(1.0, 2.0, 3.0), at(0.0, 0.0, 0.0)), Lens::perspective(40.0), convention)
            };
            rig.apply(preset);
            let class =
                classify(&rig.view(Viewport::new(9, 7), at(0.0, 0.0, 0.0), 1.0).unwrap(), rig.compass());
            assert!(class.ends_with(&format!(", {preset}")), "{preset} became {class}");
        }
    }
}

#[test]
fn switching_to_parallel_keeps_sizes_on_the_view_plane() {
    for lens in [Lens::perspective(50.0), Lens::frustum([-0.2, 0.6, -0.3, 0.4])] {
        let mut rig = Rig::new(
            camera(at(0.0, 0.0, 5.0), at(0.0, 0.0, 0.0)),
            lens.with_depth(2.0, 9.0),
            Convention::OPENGL,
        );
        let image = |rig: &Rig| {
            ndc(&rig.view(Viewport::new(3, 2), at(0.0, 0.0, 0.0), 1.0).unwrap(), at(0.4, 0.3, 0.0)).truncate()
        };
        let before = image(&rig);
        rig.apply(Preset::Orthographic);
        close((image(&rig) - before).magnitude(), 0.0);
    }
}

#[test]
fn a_vanishing_point_is_where_a_receding_line_ends_up() {
    let view = view(
        camera(at(4.0, 0.0, 6.0), at(0.0, 0.0, 0.0)),
        Lens::perspective(60.0).with_depth(1.0, 9.0),
        Convention::OPENGL,
    );
    let [Some(x), None, Some(_)] = vanishing_points(&view) else { panic!("a level camera has two") };
    let distant = ndc(&view, at(-1e12, 1.0, 2.0));
    close(x[0], distant.x);
    close(x[1], distant.y);
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_frame_is_orthonormal_and_looks_at_the_target(eye in vector(9.0), target in vector(9.0), up in vector(1.0), convention in convention()) {
        let matrix = Camera::new(eye, target, up).frame(convention.handedness).unwrap().view_matrix();
        close(matrix.matrix().determinant(), 1.0);
        close(matrix.apply(eye.into()).xyz().magnitude(), 0.0);
        close(matrix.apply(target.into()).z, convention.handedness.forward() * (eye - target).magnitude());
        prop_assert!(matrix.apply((eye + up).into()).y > 0.0);
    }

    #[test]
    fn orbiting_never_flips_the_camera_even_at_the_poles(steps in prop::collection::vec((-1..=1, -1..=1, 1..40), 1..12)) {
        let mut camera = camera(at(3.0, 2.0, 5.0), at(1.0, 0.0, 0.0));
        for (yaw, pitch, count) in steps {
            for _ in 0..count {
                let before = camera.frame(Handedness::Right).unwrap();
                camera.orbit(Vec3::unit_y(), 0.1 * f64::from(yaw), 0.1 * f64::from(pitch));
                let after = camera.frame(Handedness::Right).unwrap();
                prop_assert!(before.u.dot(after.u) > 0.98 && before.v.dot(after.v) > 0.98 && after.v.y > -1e-6);
                close(camera.distance(), 33.0_f64.sqrt());
            }
        }
    }

    #[test]
    fn unprojecting_undoes_projecting(view in any_view(), point in vector(3.0)) {
        let back = view.unproject(view.to_clip(point.into()).divide().unwrap()).unwrap();
        prop_assert!((back.xyz() - point).magnitude() < 1e-7);
    }

    #[test]
    fn a_clipped_segment_holds_just_the_points_that_are_inside(view in any_view(), from in vector(6.0), to in vector(2.0)) {
        let kept = view.clip_segment([from, to].map(|end| view.to_clip(end.into())));
        let share = |end: Point<Clip>| (view.unproject(end.divide().unwrap()).unwrap().xyz() - from).magnitude() / (to - from).magnitude();
        let [enter, leave] = kept.map_or([2.0, 2.0], |kept| kept.map(share));
        for t in (0..50).map(|step| (f64::from(step) + 0.5) / 50.0) {
            let point = from + (to - from) * t;
            let (image, depth) = (ndc(&view, point), view.depth(point.into()));
            let inside = image.x.abs() <= 1.0 && image.y.abs() <= 1.0 && (view.volume.near..=view.volume.far).contains(&depth);
            prop_assert_eq!(inside, (enter..=leave).contains(&t));
        }
    }

    #[test]
    fn a_clipped_triangle_is_inside_and_keeps_its_inside_corners(view in any_view(), corners in prop::array::uniform3(vector(4.0))) {
let planes = Planes::new(view.convention);
let corners = corners.map(|corner| view.to_clip(corner.into()));
        let polygon = planes.polygon(&corners, |_, _| {});
        prop_assert!(polygon.iter().all(|&corner| Plane::VARIANTS.iter().all(|&plane| planes.margin(plane, corner) > -1e-9)));
        prop_assert!(corners.iter().all(|corner| planes.contains(*corner) == polygon.contains(corner)));
    }
}
