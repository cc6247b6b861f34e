//! Scenes of fans, slivers and copies, on which the work of a plain search would be quadratic.

use std::f64::consts::TAU;

use super::*;
use crate::inspect::trace::Tracer;
use crate::testing::cost;

/// Checks that a scene four times as large takes less than seven times the work. Quadratic work would be 16.
#[track_caller]
fn assert_nearly_linear(size: usize, make: impl Fn(usize) -> Scene, job: impl Fn(&Scene) + Sync) {
    let [small, large] = [size, 4 * size].map(make).map(|scene| cost(|| job(&scene)).work);
    assert!(large < 7 * small, "{small}, then {large}");
}

/// A leaning cylinder whose ends are fans from their middles, or from a `corner`.
fn cylinder(segments: usize, from_corner: bool) -> Scene {
    let mut text = String::new();
    for z in [0.0, 3.0] {
        let ring = (0..segments).map(|step| (TAU * step as f64 / segments as f64).sin_cos());
        text.extend(
            ring.chain([(0.0, 0.0)]).map(|(y, x)| format!("v {} {} {}\n", x + z, y - 0.5 * z, z + 0.3 * x)),
        );
    }
    for step in 0..segments {
        let [a, b, top] = [step + 1, (step + 1) % segments + 1, segments + 1];
        text += &format!("f {a} {b} {} {}\n", b + top, a + top);
        let hub = if from_corner { 1 } else { top };
        if a != hub && b != hub {
            text += &format!("f {hub} {b} {a}\nf {} {} {}\n", hub + top, a + top, b + top);
        }
    }
    scene(&text)
}

#[test]
fn seams_are_looked_for_among_fans_and_slivers_in_nearly_linear_time() {
    for from_corner in [false, true] {
        let search = |scene: &Scene| assert!(scene.intersections().unwrap()[0].seams.is_empty());
        assert_nearly_linear(500, |segments| cylinder(segments, from_corner), search);
    }
}

#[test]
fn vector_lines_of_a_section_and_of_coincident_copies_take_nearly_linear_time() {
    let lines = |scene: &Scene, section: Option<&str>| {
        let mut input = input(scene, "style=hidden seams=false", Viewport::new(900, 600));
        input.section = section.map(|flags| scene.section(setup(scene, flags, 1.5).section.unwrap()));
        assert!(vector::segments(&input).len() >= 9);
    };
    assert_nearly_linear(
        500,
        |segments| cylinder(segments, false),
        |it| lines(it, Some("section=1,0.2,0.1,1.5")),
    );
    let cubes = |count: usize| scene(&format!("[[object]]\nshape = 'cube'\ncopies = {count}"));
    assert_nearly_linear(50, cubes, |scene| lines(scene, None));
}

#[test]
fn tracing_every_vertex_of_many_parts_takes_nearly_linear_time() {
    let row =
        |count: usize| scene(&format!("[[object]]\nshape = 'cube'\ncopies = {count}\nstep = [2, 0, 0]"));
    assert_nearly_linear(100, row, |scene| {
        let setup = setup(scene, "style=hidden", 1.0);
        let tracer = Tracer::new(scene, &setup, setup.view(scene, Viewport::new(80, 80)).unwrap());
        scene.vertices().for_each(|vertex| drop(tracer.vertex(vertex)));
    });
}
