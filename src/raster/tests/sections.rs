//! Sections and their caps.

use cgmath::InnerSpace;

use super::boxes::{HEIGHT, Trial, WIDTH, agreement, raster_dots, vector_dots};
use super::*;
use crate::testing::{one_in, quick_or_long};

fn cap_area(scene: &Scene, plane: [f64; 4]) -> f64 {
    scene.section(plane).cap.as_ref().map_or(0.0, |Object { mesh, .. }| {
        (0..mesh.triangles.len())
            .map(|face| mesh.face_normal(face).magnitude() * mesh.scale.powi(2) / 2.0)
            .sum()
    })
}

#[test]
fn a_cap_has_the_area_of_what_is_solid() {
    let cube = |more: &str| format!("{CUBE}\n{more}\n");
    let corners =
        |half: f64| (0..8).map(move |bits| [1, 2, 4].map(|bit| if bits & bit == 0 { -half } else { half }));
    let faces = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
    let mesh = |vertices: Vec<[f64; 3]>, faces: Vec<Vec<usize>>| {
        format!("[[object]]\nvertices = {vertices:?}\nfaces = {faces:?}\n")
    };
    let cavity = faces.map(|[a, b, c, d]| [d, c, b, a].map(|corner| corner + 8));
    let hollow = mesh(
        corners(1.0).chain(corners(0.5)).collect(),
        faces.into_iter().chain(cavity).map(Vec::from).collect(),
    );
    // One face has a corner in the middle of its neighbour's side.
    let mut cracked = faces.map(Vec::from).to_vec();
    cracked[5].insert(2, 8);
    let level = [0.0, 0.0, 1.0, 0.0];
    for (text, plane, expected) in [
        (cube(""), level, 4.0),
        // A regular hexagon with sides of √2.
        (cube(""), [2.0, 2.0, 2.0, 0.0], 27.0_f64.sqrt()),
        (cube(""), [1.0, -1.0, 0.0, 0.0], 32.0_f64.sqrt()),
        (cube(""), [0.0, 0.0, 1.0, 5.0], 0.0),
        (cube("") + &cube("position = [1, 1, 0.5]"), level, 7.0),
        (cube("") + &cube("position = [2, 0, 0]"), level, 8.0),
        // Two squares make an eight-pointed star.
        (cube("") + &cube("rotation = [0, 0, 45]"), level, 16.0 - 8.0 * 2.0_f64.sqrt()),
        (cube("") + &cube("scale = [-0.5, 0.5, 0.5]"), level, 4.0),
        (mesh(corners(1.0).chain([[1.0, 1.0, 0.3]]).collect(), cracked), level, 4.0),
        (hollow.clone(), level, 3.0),
        (hollow + &cube("scale = 0.25"), level, 3.25),
        (mesh(corners(1.0).collect(), faces.map(Vec::from)[1..].to_vec()), level, 0.0),
    ] {
        let area = cap_area(&scene(&text), plane);
        assert!((area - expected).abs() <= 2e-3 * expected, "{area} for {expected}, at {plane:?} in\n{text}");
    }
}

#[test]
fn the_lines_of_a_cut_box_agree_with_a_ray_cast_in_dots_and_in_vectors() {
    for seed in one_in(40, (0..80).step_by(2)) {
        let (trial, plane) = Trial::random(seed).sectioned(seed);
        let (truth, scene) = (trial.border_dots(6), trial.scene());
        let plain = input(&scene, "edges=feature", Viewport::new(WIDTH, HEIGHT));
        let section = scene.section(plane);
        let cap = section.cap.clone().map(|cap| Scene::new("cap", vec![cap]));
        let cut = RenderInput { section: Some(section), ..plain.clone() };
        // Within the cap there is hatching, which is no border.
        let covered = cap.as_ref().map_or_else(Default::default, |cap| {
            raster_dots(&RenderInput {
                scene: cap,
                options: RenderOptions { style: Style::Solid, ..plain.options },
                ..plain.clone()
            })
        });
        for drawn in [raster_dots(&cut), vector_dots(&cut)] {
            let scores = [agreement(&drawn, &(&truth | &covered)), agreement(&truth, &drawn)];
            assert!(scores[0].min(scores[1]) >= 0.98, "seed {seed}: {scores:?}");
        }
    }
}

#[test]
fn every_style_shows_the_cap_and_nothing_of_what_is_removed() {
    let scene = scene(&format!("{CUBE}\n{CUBE}\nposition = [0, 0, 3]\nscale = 1.5"));
    for style in Style::VARIANTS {
        let flags = format!("style={style} projection=front ortho=-2,2,-2,2");
        let input = RenderInput {
            section: Some(scene.section([0.0, 0.0, -1.0, 0.0])),
            ..input(&scene, &flags, Viewport::new(120, 120))
        };
        let dots = raster_dots(&input);
        let within = |reach: i32| {
            dots.iter().filter(|dot| dot.iter().all(|place| (2 * place - 119).abs() <= 2 * reach)).count()
        };
        assert!(within(31) == dots.len() && within(20) > 100, "{style}: {} of {}", within(20), dots.len());
        assert!(style.shows_surfaces() || within(20) < 600, "{style}");
    }
}

#[test]
fn clusters_do_not_change_a_sectioned_picture() {
    let scene = crumpled(quick_or_long(50, 120));
    let picture = |style: &Style| {
        let input = input(&scene, &format!("style={style}"), Viewport::new(160, 96));
        Renderer::default()
            .draw(&RenderInput { section: Some(scene.section([1.0, 0.3, -1.0, 0.1])), ..input })
            .clone()
    };
    let plain: Vec<Framebuffer> = Style::VARIANTS.iter().map(picture).collect();
    scene.accelerate();
    assert!(Style::VARIANTS.iter().map(picture).eq(plain));
}
