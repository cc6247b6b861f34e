//! Hidden lines and seams against a ray caster.

use std::collections::HashSet;

use super::boxes::{HEIGHT, Trial, WIDTH, agreement, raster_dots, vector_dots};
use super::*;
use crate::testing::quick_or_long;

/// Asks of many points along each edge whether the line to the eye passes through a box.
fn check(views: u64, draw: impl Fn(&RenderInput<'_>) -> HashSet<[i32; 2]>) {
    let (mut worst, mut total) = ([1.0_f64; 2], 0);
    for seed in 0..views {
        let trial = Trial::random(seed);
        let drawn = draw(&input(&trial.scene(), "", Viewport::new(WIDTH, HEIGHT)));
        let truth = trial.edge_dots();
        let scores = [agreement(&drawn, &truth), agreement(&truth, &drawn)];
        // An edge may show for less than a dot, between two samples. In a view with under a hundred
        // dots, that one dot is more than 1%.
        let least = 0.99_f64.min(1.0 - 1.001 / truth.len() as f64);
        assert!(scores[0] >= 0.99 && scores[1] >= least, "seed {seed}: {scores:?} of {} dots", truth.len());
        worst = [worst[0].min(scores[0]), worst[1].min(scores[1])];
        total += truth.len() as u64;
    }
    assert!(total > 500 * views);
    println!(
        "worst of {views} views: {:.4} of drawn dots are true, {:.4} of true dots are drawn",
        worst[0], worst[1]
    );
}

#[test]
fn drawn_dots_and_truly_visible_edges_agree_in_every_view() {
    check(quick_or_long(20, 1000), raster_dots);
}

#[test]
fn vector_lines_and_truly_visible_edges_agree_in_every_view() {
    check(quick_or_long(20, 60), vector_dots);
}

#[test]
fn every_border_between_visible_faces_is_drawn_and_little_else() {
    let views: u64 =
        std::env::var("CLIPSPACE_SEAM_VIEWS").map_or(quick_or_long(2, 60), |views| views.parse().unwrap());
    let (mut worst, mut total) = ([1.0_f64; 2], 0);
    for (seed, cut) in (0..views).flat_map(|seed| [(seed, false), (seed, true)]) {
        let trial = if cut { Trial::random(seed).cut(seed) } else { Trial::random(seed) };
        let mut truth = trial.border_dots(3);
        let apart = trial.scene();
        let welded = trial.welded();
        for (scene, flags) in
            [(&apart, "edges=auto"), (&apart, "seams=true"), (&welded, ""), (&welded, "edges=feature")]
        {
            let input = input(scene, flags, Viewport::new(WIDTH, HEIGHT));
            for (target, drawn) in [("dots", raster_dots(&input)), ("vectors", vector_dots(&input))] {
                if agreement(&drawn, &truth) < 0.98 {
                    // A face that is seen almost edge on slips between the rays, so more are cast.
                    truth = trial.border_dots(24);
                }
                let scores = [agreement(&drawn, &truth), agreement(&truth, &drawn)];
                assert!(
                    scores[0].min(scores[1]) >= 0.98,
                    "seed {seed}, cut {cut}, {flags} in {target}: {scores:?} of {}",
                    truth.len()
                );
                worst = [0, 1].map(|score| worst[score].min(scores[score]));
            }
        }
        total += truth.len() as u64;
    }
    assert!(total > 1000 * views);
    println!(
        "worst of {views} scenes: {:.4} of drawn dots are true, {:.4} of borders are drawn",
        worst[0], worst[1]
    );
}
