mod boxes;
mod budget;
mod fast_paths;
mod growth;
mod oracle;
mod pipeline;
mod probe;
mod rasterizer_state;
mod scans;
mod seams;
mod sections;
mod shade;

use strum::VariantArray;

use super::*;
use crate::color::Rgb;
use crate::mesh::shapes::height_field;
use crate::scene::{Object, Scene};
use crate::settings::{Edges, Style};
use crate::testing::{scene, setup};
use crate::viewing::Viewport;

pub(super) fn input<'a>(scene: &'a Scene, flags: &str, viewport: Viewport) -> RenderInput<'a> {
    let setup = setup(scene, flags, viewport.aspect);
    let options = RenderOptions {
        style: setup.appearance.style,
        edges: setup.appearance.edges,
        seams: setup.appearance.seams,
        point_size: setup.appearance.point_size.0,
        depth_bits: setup.appearance.depth_bits,
        tests_depth: setup.appearance.tests_depth,
        cull: setup.appearance.culled_winding(),
        ..RenderOptions::default()
    };
    RenderInput::new(scene, setup.view(scene, viewport).unwrap(), options)
}

fn draw(scene: &Scene, flags: &str) -> Framebuffer {
    Renderer::default().draw(&input(scene, flags, Viewport::new(160, 96))).clone()
}

fn lit(framebuffer: &Framebuffer) -> Vec<[usize; 2]> {
    (0..framebuffer.dots.len())
        .filter(|&dot| framebuffer.dots[dot].tone > 0)
        .map(|dot| [dot % framebuffer.width, dot / framebuffer.width])
        .collect()
}

/// The width and height of what is drawn.
fn extent(framebuffer: &Framebuffer) -> [usize; 2] {
    let dots = lit(framebuffer);
    [0, 1].map(|axis| {
        dots.iter().map(|dot| dot[axis]).max().unwrap() + 1 - dots.iter().map(|dot| dot[axis]).min().unwrap()
    })
}

const CUBE: &str = "[[object]]\nshape = 'cube'";

/// Rough ground with folds that hide one another, and a colour at each vertex.
fn crumpled(side: usize) -> Scene {
    let wave = |place: usize, rate: f64| (rate * place as f64 / side as f64).sin();
    let mut builder = height_field(side, side, |column, row| {
        0.4 * wave(column, 17.0) * wave(row, 11.0) + 0.01 * wave(column * row, 900.0)
    });
    builder.attributes.vertex.colors =
        (0..side * side).map(|vertex| Some(Rgb([vertex as u8, 200, (vertex / side) as u8]))).collect();
    Scene::new("crumpled", vec![Object::new("ground", builder.finish().unwrap().0)])
}

#[test]
fn a_cube_seen_square_on_is_square_in_any_picture() {
    let cube = scene(CUBE);
    for (columns, rows) in [(80, 24), (20, 40), (200, 10), (33, 17)] {
        let framebuffer = Renderer::default()
            .draw(&input(&cube, "projection=one-point", Viewport::of_cells(columns, rows, 2.0)))
            .clone();
        let [width, height] = extent(&framebuffer);
        assert!(
            width.abs_diff(height) <= 1 && 10 * width >= 9 * framebuffer.width.min(framebuffer.height),
            "{width}x{height}"
        );
    }
}

#[test]
fn nothing_behind_the_eye_comes_back_mirrored() {
    for style in Style::VARIANTS {
        assert_eq!(
            lit(&draw(
                &scene(CUBE),
                &format!("eye=0,0,3 target=0,0,9 near=0.1 far=50 fov=120 style={style}")
            ))
            .len(),
            0
        );
    }
}

#[test]
fn from_inside_a_cube_its_walls_fill_the_picture_without_a_crack() {
    for target in ["1,1,1", "0,0.1,-1", "-3,1,0.5"] {
        assert_eq!(
            lit(&draw(
                &scene(CUBE),
                &format!("eye=0.3,-0.2,0.6 target={target} near=0.01 fov=130 style=solid")
            ))
            .len(),
            160 * 96
        );
    }
}

#[test]
fn the_convention_changes_the_numbers_and_not_the_picture() {
    let cubes = Scene::open("cubes").unwrap();
    let expected = lit(&draw(&cubes, "eye=4,3,6"));
    for flags in
        ["convention=vulkan", "convention=webgpu", "depth-range=1,0", "depth-range=1,0 near=0.001 far=inf"]
    {
        assert_eq!(lit(&draw(&cubes, &format!("eye=4,3,6 {flags}"))), expected, "{flags}");
    }
}

#[test]
fn the_top_of_a_cube_is_brightest_whatever_its_winding_or_the_handedness() {
    for (scale, flags) in
        [(1, ""), (-1, ""), (1, "handedness=left"), (1, "convention=vulkan"), (1, "projection=isometric")]
    {
        let framebuffer =
            draw(&scene(&format!("{CUBE}\nscale = {scale}")), &format!("style=solid bearing=45,35 {flags}"));
        let [top, left, right] = [(80, 25), (65, 60), (95, 60)].map(|(x, y)| framebuffer.get(x, y).light());
        assert!(top > left && left > right && right > 0.1, "{scale} {flags}: {top} {left} {right}");
    }
}

#[test]
fn z_fighting_comes_with_few_depth_bits_and_goes_when_near_moves_out() {
    let lesson = Scene::open("z-fighting").unwrap();
    let yellow =
        |flags: &str| draw(&lesson, flags).dots.iter().filter(|dot| dot.color.0[0] > dot.color.0[2]).count();
    let whole = yellow("depth-bits=0");
    assert!(10 * yellow("") < 7 * whole && 10 * yellow("") > 2 * whole);
    assert_eq!(yellow("near=2"), whole);
}

#[test]
fn dashed_adds_only_faint_dots_to_hidden_and_stays_within_wire() {
    let [hidden, dashed, wire] =
        ["hidden", "dashed", "wire"].map(|style| draw(&scene(CUBE), &format!("style={style}")));
    let faint = dashed.dots.iter().filter(|dot| dot.is_faint()).count();
    assert_eq!(lit(&dashed).len() - faint, lit(&hidden).len());
    assert!(lit(&dashed).iter().all(|dot| lit(&wire).contains(dot)));
    assert!((0.4..0.6).contains(&(faint as f64 / (lit(&wire).len() - lit(&hidden).len()) as f64)));
}

#[test]
fn the_feature_edges_of_a_sphere_are_one_thin_circle() {
    let framebuffer = draw(&scene("[[object]]\nshape = 'sphere'"), "edges=feature projection=orthographic");
    let radius = extent(&framebuffer)[1] as f64 / 2.0;
    assert!(
        lit(&framebuffer)
            .iter()
            .all(|&[x, y]| ((x as f64 - 79.5).hypot(y as f64 - 47.5) / radius - 1.0).abs() < 0.06)
    );
    // A circle of dots that touch at their corners has 4√2 for each dot of radius.
    assert!((lit(&framebuffer).len() as f64 / radius / 32.0_f64.sqrt() - 1.0).abs() < 0.05);
}

/// Each of some cameras, with each style.
fn in_every_style<'a>(cameras: &[&'a str]) -> impl Iterator<Item = (&'a str, Style)> {
    cameras.iter().flat_map(|&camera| Style::VARIANTS.iter().map(move |&style| (camera, style)))
}

#[test]
fn auto_draws_every_edge_only_while_there_is_room() {
    assert!(draw(&crumpled(4), "") == draw(&crumpled(4), "edges=all seams=true"));
    let [auto, feature] = ["", "edges=feature"].map(|flags| lit(&draw(&crumpled(120), flags)));
    assert!(auto.iter().all(|dot| feature.contains(dot)) && 2 * auto.len() > feature.len());
}

#[test]
fn a_survey_in_the_millions_and_a_microscopic_part_look_like_any_other() {
    let tetrahedron = |offset: f64, size: f64| {
        let vertices = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.25], [0.0, 1.0, 0.0], [0.25, 0.0, 1.0]]
            .map(|vertex| vertex.map(|x| offset + x * size));
        let text: String = vertices.iter().map(|[x, y, z]| format!("v {x} {y} {z}\n")).collect();
        lit(&draw(&scene(&(text + "f 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n")), "edges=all"))
    };
    assert_eq!(tetrahedron(5_400_000.375, 1.0), tetrahedron(0.0, 1.0));
    assert_eq!(tetrahedron(0.0, 1e-9), tetrahedron(0.0, 1.0));
}
