//! The cell inspector against the renderer.

use super::boxes::Trial;
use super::*;
use crate::raster::probe::{Outcome, Primitive, ProbedDot, probe};
use crate::raster::visibility_buffer::{VISIBLE, face_of};

const CELLS: [u16; 2] = [20, 8];

/// Triangles of all sizes, some of which reach through the near plane and behind the eye.
fn soup(seed: u64) -> Scene {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut text = String::new();
    for triangle in 0..25 {
        let size = [0.3, 1.5, 7.0][triangle % 3];
        let centre = [0; 3].map(|_| 2.0 * rng.f64() - 1.0);
        for _ in 0..3 {
            let [x, y, z] = centre.map(|middle| middle + size * (rng.f64() - 0.5));
            text += &format!("v {x} {y} {z}\n");
        }
        text += "f -3 -2 -1\n";
    }
    Scene::from_bytes("soup.obj", text.as_bytes()).unwrap()
}

/// Visits every dot of a picture with its place, and the renderer that has drawn it.
fn each_dot(input: &RenderInput<'_>, mut visit: impl FnMut([i32; 2], &ProbedDot, &Renderer)) {
    let mut renderer = Renderer::default();
    renderer.draw(input);
    for cell in (0..CELLS[0] * CELLS[1]).map(|index| [index % CELLS[0], index / CELLS[0]]) {
        for (index, dot) in (0..).zip(probe(input, cell, [2, 4], &mut renderer)) {
            visit([2 * i32::from(cell[0]) + index % 2, 4 * i32::from(cell[1]) + index / 2], &dot, &renderer);
        }
    }
}

#[test]
fn the_plain_depth_test_has_the_renderers_winner_at_every_dot() {
    let states = [
        "",
        "depth-bits=3",
        "depth-bits=6",
        "depth-bits=10",
        "depth-test=false",
        "cull=back",
        "cull=front depth-bits=4",
    ];
    let mut contested = 0;
    for (seed, state) in (0..28).zip(states.into_iter().cycle()) {
        let scene = soup(seed);
        let flags = format!("style=solid eye=0.3,0.2,2.5 fov=60 near=0.7 far=4 {state}");
        each_dot(
            &input(&scene, &flags, Viewport::of_cells(CELLS[0], CELLS[1], 2.0)),
            |place, dot, renderer| {
                let on_top = dot
                    .fragments
                    .iter()
                    .filter(|it| matches!(it.outcome, Outcome::Tested { is_on_top: true, .. }));
                let drawn = Some(renderer.surfaces.get(place)).filter(|&key| key != 0);
                let drawn =
                    drawn.map(|key| (Primitive::Triangle { object: 0, face: face_of(key) as usize }, true));
                assert_eq!(
                    Vec::from_iter(on_top.map(|it| (it.primitive, it.won))),
                    Vec::from_iter(drawn),
                    "{seed} at {place:?}"
                );
                contested += usize::from(dot.fragments.len() > 1);
            },
        );
    }
    assert!(contested > 5_000, "{contested}");
}

#[test]
fn a_dot_has_a_line_exactly_where_one_is_said_to_have_won_and_an_edge_that_passes_is_drawn() {
    let (mut drawn, mut hidden) = (0, 0);
    for (seed, flags) in (0..12)
        .zip(["edges=all", "edges=feature", "style=dashed", "edges=all depth-bits=5"].into_iter().cycle())
    {
        let scene = Trial::random(seed).scene();
        each_dot(
            &input(&scene, flags, Viewport::of_cells(CELLS[0], CELLS[1], 2.0)),
            |place, dot, renderer| {
                let lines =
                    Vec::from_iter(dot.fragments.iter().filter(|it| matches!(it.outcome, Outcome::Line(..))));
                let key = renderer.line_buffer.get(place);
                assert_eq!(
                    lines.iter().filter(|it| it.won).count(),
                    usize::from(key != 0),
                    "{seed} at {place:?}"
                );
                if flags.contains("all") {
                    let passes =
                        lines.iter().any(|it| matches!(it.outcome, Outcome::Line(LineTest::Clear { .. }, _)));
                    assert_eq!(passes, key & VISIBLE != 0, "{seed} at {place:?}: {lines:?}");
                    drawn += usize::from(passes);
                    hidden += usize::from(!passes && !lines.is_empty());
                }
            },
        );
    }
    assert!(drawn > 300 && hidden > 100, "{drawn} {hidden}");
}
