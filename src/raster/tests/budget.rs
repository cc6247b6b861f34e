//! The ink budget, on models with more detail than the picture has room for.

use super::*;
use crate::testing::{one_in, quick_or_long};

/// A block with many thin fins, and a hair of an aerial.
fn heat_sink() -> Scene {
    let (mut text, mut first) = (String::new(), 1);
    let fins =
        (0..48).map(|fin| ([f64::from(fin) / 16.0, 0.0, 0.0], [0.025, 1.0 + f64::from(fin % 3) / 40.0, 1.5]));
    for (corner, size) in
        fins.chain([([0.0, -0.3, 0.0], [3.0, 0.3, 1.5]), ([1.0, 1.0, 0.7], [0.002, 0.6, 0.002])])
    {
        for bits in 0..8 {
            let [x, y, z] = [0, 1, 2].map(|axis| corner[axis] + size[axis] * f64::from(bits >> axis & 1));
            text += &format!("v {x} {y} {z}\n");
        }
        for face in [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]] {
            text += &format!("f {}\n", face.map(|corner| (first + corner).to_string()).join(" "));
        }
        first += 8;
    }
    scene(&text)
}

fn at_size(scene: &Scene, flags: &str, [columns, rows]: [u16; 2]) -> Framebuffer {
    Renderer::default().draw(&input(scene, flags, Viewport::of_cells(columns, rows, 2.0))).clone()
}

/// The share of the inked dots that have seven or more of the nine round them inked.
fn clogged(framebuffer: &Framebuffer) -> f64 {
    let round = |[x, y]: [usize; 2]| {
        (0..9)
            .filter(|step| framebuffer.get(x as isize + step % 3 - 1, y as isize + step / 3 - 1).tone > 0)
            .count()
    };
    let dots = lit(framebuffer);
    dots.iter().filter(|&&dot| round(dot) >= 7).count() as f64 / dots.len() as f64
}

/// The share of the first and last dots of the wireframe's rows and columns that are inked.
fn outlined(framebuffer: &Framebuffer, wireframe: &Framebuffer) -> f64 {
    let (dots, mut ends) = (lit(wireframe), Vec::<[usize; 2]>::new());
    for (axis, line) in [0, 1]
        .into_iter()
        .flat_map(|axis| (0..framebuffer.width.max(framebuffer.height)).map(move |line| (axis, line)))
    {
        let along = || dots.iter().filter(|dot| dot[axis] == line);
        ends.extend(along().min().into_iter().chain(along().max()));
    }
    ends.iter().filter(|[x, y]| framebuffer.get(*x as isize, *y as isize).tone > 0).count() as f64
        / ends.len() as f64
}

fn check(scene: &Scene, flags: &str) -> [f64; 2] {
    let scores = [[42, 20], [80, 24], [160, 48]].map(|size| {
        let drawn = at_size(scene, flags, size);
        let wireframe = at_size(scene, &format!("{flags} style=wire edges=all"), size);
        let [clogged, outlined] = [clogged(&drawn), outlined(&drawn, &wireframe)];
        assert!(
            clogged <= 0.1 && outlined >= 0.97,
            "{} {flags} at {size:?}: {clogged} clogged, {outlined} outlined",
            scene.name()
        );
        [clogged, outlined]
    });
    scores.into_iter().fold([0.0, 1.0], |worst, scores| [scores[0].max(worst[0]), scores[1].min(worst[1])])
}

#[test]
fn fine_detail_does_not_clog_and_the_outline_is_whole() {
    assert!(clogged(&at_size(&heat_sink(), "edges=feature", [42, 20])) > 0.5);
    for flags in one_in(4, ["", "bearing=70,40", "style=wire", "style=dashed"]) {
        for scene in [heat_sink(), crumpled(90), scene("[[object]]\nshape = 'torus'")] {
            check(&scene, flags);
        }
    }
}

#[test]
#[ignore = "needs folders of models, named in CLIPSPACE_MODELS"]
fn real_models_do_not_clog_and_their_outlines_are_whole() {
    let folders = std::env::var_os("CLIPSPACE_MODELS").unwrap();
    let inputs =
        std::env::split_paths(&folders).flat_map(|folder| crate::load::Input::File(folder).expand().unwrap());
    let scenes = inputs.map(|input| input.load(&Default::default()).unwrap());
    let meshes = scenes.filter(|scene| scene.triangle_count > 0 && !scene.name().ends_with(".png"));
    let scores: Vec<[f64; 2]> = meshes.map(|scene| check(&scene, "")).collect();
    assert!(!scores.is_empty());
    println!("clogged and outlined: {scores:.3?}");
}

#[test]
fn detail_returns_on_zooming_in() {
    let share = |fov: f64| {
        let [auto, feature] = ["auto", "feature"].map(|edges| {
            lit(&draw(&heat_sink(), &format!("eye=2.5,2,6 target=1.5,0.5,1.5 fov={fov} edges={edges}"))).len()
        });
        auto as f64 / feature as f64
    };
    let shares = [40.0, 12.0, 2.0].map(share);
    assert!(shares.is_sorted() && shares[0] < 0.5 && shares[2] > 0.95, "{shares:?}");
}

#[test]
fn the_lines_that_are_kept_do_not_flicker_in_an_orbit() {
    let sink = heat_sink();
    let frame = |step: i32| {
        super::boxes::raster_dots(&input(
            &sink,
            &format!("bearing={},25", 20.0 + f64::from(step) / 2.0),
            Viewport::new(160, 96),
        ))
    };
    let frames: Vec<_> = (0..quick_or_long(8, 60)).map(frame).collect();
    let mut kept = Vec::new();
    for [before, after] in frames.array_windows() {
        let ratio = after.len() as f64 / before.len() as f64;
        assert!((0.85..1.15).contains(&ratio), "the ink changed by {ratio}");
        kept.push(super::boxes::agreement(before, after));
    }
    let mean = kept.iter().sum::<f64>() / kept.len() as f64;
    let worst = kept.into_iter().fold(1.0, f64::min);
    println!("{mean:.3} of the dots stay in a step, and {worst:.3} at worst");
    assert!(mean > 0.95 && worst > 0.85);
}

#[test]
fn a_valley_is_drawn_whole_at_any_resolution() {
    // Rough enough to count as sculpted, with one round groove across it.
    let mut rng = fastrand::Rng::with_seed(1);
    let noise: Vec<f64> = (0..201 * 201).map(|_| 0.002 * rng.f64()).collect();
    let ground = |column: usize, row: usize| {
        noise[201 * row + column] + 0.5 * (column as f64 / 100.0 - 1.0).hypot(0.02)
    };
    let groove =
        Scene::new("groove", vec![Object::new("ground", height_field(201, 201, ground).finish().unwrap().0)]);
    for side in one_in(3, [300, 100, 1500]) {
        let framebuffer = Renderer::default()
            .draw(&input(&groove, "projection=top edges=feature", Viewport::new(side, side)))
            .clone();
        let mut rows: Vec<usize> = lit(&framebuffer)
            .iter()
            .filter(|dot| dot[0].abs_diff(framebuffer.width / 2) <= framebuffer.width / 50)
            .map(|dot| dot[1])
            .collect();
        rows.dedup();
        assert!(10 * rows.len() >= 8 * extent(&framebuffer)[1], "{} rows of {side}", rows.len());
    }
}
