//! Each hot stage, and whole frames, on a ridged ball of a million triangles at 200×50 cells.
//!
//! `CLIPSPACE_BENCH_MODEL` names a model to draw in its place.

use std::f64::consts::{PI, TAU};
use std::fmt::Write;
use std::sync::LazyLock;

use clipspace::stages::Turntable;
use clipspace::viewing::Mat4;
use clipspace::{Edges, Glyphs, Part, Scene, Style};
use divan::Bencher;

const SIDE: u32 = 708;

static PLAIN: LazyLock<Scene> = LazyLock::new(model);
static PREPARED: LazyLock<Scene> = LazyLock::new(|| {
    let scene = model();
    scene.prepare();
    scene
});

fn main() {
    divan::main();
}

fn model() -> Scene {
    match std::env::var_os("CLIPSPACE_BENCH_MODEL") {
        Some(path) => Scene::open(path).unwrap(),
        None => Scene::from_bytes("ball", &file("ply")).unwrap(),
    }
}

fn position(index: u32) -> [f32; 3] {
    let down = PI * (f64::from(index / SIDE) + 0.5) / f64::from(SIDE);
    let round = TAU * f64::from(index % SIDE) / f64::from(SIDE);
    let radius = 1.0 + 0.12 * down.sin() * (6.0 * round + 9.0 * down).sin();
    [down.sin() * round.sin(), down.cos(), down.sin() * round.cos()].map(|x| (radius * x) as f32)
}

fn triangles() -> impl Iterator<Item = [u32; 3]> {
    (0..SIDE * (SIDE - 1)).flat_map(|here| {
        let next = here / SIDE * SIDE + (here + 1) % SIDE;
        [[here, here + SIDE, next], [next, here + SIDE, next + SIDE]]
    })
}

fn file(format: &str) -> Vec<u8> {
    let (vertices, count) = (0..SIDE * SIDE, triangles().count());
    let bytes = |index: u32| position(index).into_iter().flat_map(f32::to_le_bytes);
    match format {
        "obj" => {
            let mut text = String::new();
            vertices.map(position).for_each(|[x, y, z]| writeln!(text, "v {x:.6} {y:.6} {z:.6}").unwrap());
            triangles().for_each(|[a, b, c]| writeln!(text, "f {} {} {}", a + 1, b + 1, c + 1).unwrap());
            text.into_bytes()
        }
        "stl" => {
            let records = triangles().flat_map(|triangle| {
                [0; 12].into_iter().chain(triangle.into_iter().flat_map(bytes)).chain([0; 2])
            });
            [0; 80].into_iter().chain((count as u32).to_le_bytes()).chain(records).collect()
        }
        _ => {
            let header = format!(
                "ply\nformat binary_little_endian 1.0\nelement vertex {}\nproperty float x\nproperty float y\nproperty float z\n\
                 element face {count}\nproperty list uchar int vertex_indices\nend_header\n",
                vertices.len()
            );
            let faces = triangles()
                .flat_map(|triangle| [3].into_iter().chain(triangle.into_iter().flat_map(u32::to_le_bytes)));
            header.bytes().chain(vertices.flat_map(bytes)).chain(faces).collect()
        }
    }
}

#[divan::bench(args = ["obj", "ply", "stl"], sample_count = 10)]
fn load(bencher: Bencher, format: &str) {
    let saved = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&saved, file(format)).unwrap();
    bencher.bench_local(|| Scene::open(&saved).unwrap());
}

#[divan::bench(sample_count = 5)]
fn prepare(bencher: Bencher) {
    bencher.with_inputs(model).bench_local_refs(|scene| scene.prepare());
}

fn every_edge(scene: &Scene, style: Style) -> Turntable<'_> {
    Turntable::new(
        scene,
        style,
        if style == Style::Solid { Edges::Auto } else { Edges::All },
        Glyphs::Braille,
    )
}

#[divan::bench]
fn transform(bencher: Bencher) {
    let mut table = every_edge(&PLAIN, Style::Wire);
    bencher.bench_local(|| table.transform());
}

const STYLES: [Style; 3] = [Style::Wire, Style::Hidden, Style::Solid];

#[divan::bench(args = STYLES, sample_count = 24)]
fn raster_plain(bencher: Bencher, style: Style) {
    let mut table = every_edge(&PLAIN, style);
    bencher.bench_local(|| table.raster());
}

#[divan::bench(args = STYLES)]
fn raster_clustered(bencher: Bencher, style: Style) {
    let mut table = every_edge(&PREPARED, style);
    bencher.bench_local(|| table.raster());
}

#[divan::bench(args = [Glyphs::Braille, Glyphs::Ascii, Glyphs::Blocks, Glyphs::Octant])]
fn cells(bencher: Bencher, glyphs: Glyphs) {
    let mut table = Turntable::new(&PREPARED, Style::Solid, Edges::Auto, glyphs);
    bencher.bench_local(|| table.encode());
}

#[divan::bench(args = STYLES, sample_count = 240)]
fn frame(bencher: Bencher, style: Style) {
    let mut table = every_edge(&PREPARED, style);
    bencher.bench_local(|| table.frame());
}

#[divan::bench(args = STYLES, sample_count = 48)]
fn inspect_a_cell(bencher: Bencher, style: Style) {
    let mut table = every_edge(&PREPARED, style);
    bencher.bench_local(|| table.inspect());
}

#[divan::bench(sample_count = 48)]
fn pixels_drawn(bencher: Bencher) {
    let mut table = every_edge(&PREPARED, Style::Solid);
    bencher.bench_local(|| table.pixels());
}

#[divan::bench]
fn pixels_compressed(bencher: Bencher) {
    let mut table = every_edge(&PREPARED, Style::Solid);
    table.pixels();
    bencher.bench_local(|| table.compress());
}

/// What `auto` draws: features under the ink budget, and shaded blocks.
#[divan::bench(args = [Style::Hidden, Style::Solid], sample_count = 120)]
fn frame_by_default(bencher: Bencher, style: Style) {
    let glyphs = if style == Style::Solid { Glyphs::Blocks } else { Glyphs::Braille };
    let mut table = Turntable::new(&PREPARED, style, Edges::Auto, glyphs);
    bencher.bench_local(|| table.frame());
}

#[divan::bench(args = [1, 10, 1000])]
fn frame_zoomed(bencher: Bencher, zoom: u16) {
    let mut table = every_edge(&PREPARED, Style::Hidden);
    table.zoom(zoom.into());
    bencher.bench_local(|| table.frame());
}

#[divan::bench(sample_count = 240)]
fn frame_of_cubes(bencher: Bencher) {
    let scene = Scene::open("cubes").unwrap();
    let mut table = every_edge(&scene, Style::Hidden);
    bencher.bench_local(|| table.frame());
}

/// Ten million points on the ball, in no order.
#[divan::bench(sample_count = 48)]
fn frame_of_a_cloud(bencher: Bencher) {
    let mut rng = fastrand::Rng::with_seed(1);
    let points = (0..10_000_000).map(|_| position(rng.u32(..SIDE * SIDE)).map(|x| x + 0.005 * rng.f32()));
    let scene = Scene::from_parts([Part::points("cloud", points)]).unwrap();
    scene.prepare();
    let mut table = Turntable::new(&scene, Style::Hidden, Edges::Auto, Glyphs::Braille);
    bencher.bench_local(|| table.frame());
}

/// Two thousand copies of a few of the ball's rings, which have 5,000 triangles.
#[divan::bench(sample_count = 48)]
fn frame_of_instances(bencher: Bencher) {
    let folder = tempfile::tempdir().unwrap();
    let mut text = String::new();
    (0..SIDE * 6)
        .map(|index| position(SIDE * SIDE / 2 + 20 * SIDE * (index / SIDE) + index % SIDE))
        .for_each(|[x, y, z]| writeln!(text, "v {x} {y} {z}").unwrap());
    triangles().take(5000).for_each(|[a, b, c]| writeln!(text, "f {} {} {}", a + 1, b + 1, c + 1).unwrap());
    std::fs::write(folder.path().join("ring.obj"), text).unwrap();
    let row = |row: u32| {
        format!(
            "[[object]]\nmodel = 'ring.obj'\nposition = [0, 0, {}]\ncopies = 50\nstep = [3, 0, 0]\n",
            3 * row
        )
    };
    std::fs::write(folder.path().join("rings.toml"), (0..40).map(row).collect::<String>()).unwrap();
    let scene = Scene::open(folder.path().join("rings.toml")).unwrap();
    let mut table = Turntable::new(&scene, Style::Hidden, Edges::Auto, Glyphs::Braille);
    bencher.bench_local(|| table.frame());
}

#[divan::bench(sample_count = 5)]
fn coarse_copy(bencher: Bencher) {
    bencher.bench_local(|| clipspace::stages::coarse(&PLAIN));
}

#[divan::bench]
fn move_a_part(bencher: Bencher) {
    let mut scene = PREPARED.clone();
    let name = scene.part_names().next().unwrap().to_owned();
    bencher.bench_local(|| scene.place_part(&name, Mat4::from_scale(2.0)));
}
