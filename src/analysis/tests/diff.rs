//! Distances and regions.

use std::f64::consts::PI;

use serde_json::json;

use super::*;

fn size(region: &Value) -> Value {
    let end = |end: &str, axis: usize| region["bounds"][end][axis].as_f64().unwrap();
    json!([0, 1, 2].map(|axis| end("max", axis) - end("min", axis)))
}

fn cloud(points: impl Iterator<Item = [f64; 3]>) -> Scene {
    crate::testing::scene(&String::from_iter(points.map(|[x, y, z]| format!("{x} {y} {z}\n"))))
}

#[test]
fn one_shape_is_the_same_however_it_is_cut_up_or_wound() {
    let plain = Solid::cuboid([-10.0, -10.0, 0.0], [10.0, 10.0, 3.0]);
    let outline = Vec::from_iter(
        circle(1.0, 64).iter().map(|&[x, y]| [x, y].map(|it| 10.0 * it / x.abs().max(y.abs()))),
    );
    for other in [Solid::prism(&outline, [0.0, 3.0]), plain.clone().turned()] {
        let report = compared(&plain.scene(), &other.scene());
        assert_eq!(json!([report["same"], report["regions"]]), json!([true, []]));
    }
}

#[test]
fn the_greatest_distance_over_a_new_hole_is_in_the_middle_of_a_face() {
    // The hole is off the centre, and so off the diagonal of the plain plate's top.
    let move_hole = |[x, y, z]: [f64; 3]| if x.hypot(y) < 3.0 { [x + 3.0, y - 1.0, z] } else { [x, y, z] };
    let drilled = Solid::washer(20.0, 8.0, 2.0).mapped(move_hole).scene();
    let plain = Solid::cuboid([-10.0, -10.0, 0.0], [10.0, 10.0, 8.0]).scene();
    let report = compared(&plain, &drilled);
    assert_about(&report["a_to_b"]["max"], 2.0 * (PI / 64.0).cos(), 0.01);
    // Halfway down, the bore is furthest from both faces.
    assert_about(&report["b_to_a"]["max"], 4.0, 0.01);
    assert_eq!(kinds(&report["regions"]), ["removed"]);
    assert_at(&report["regions"][0]["at"], [3.0, -1.0, 4.0], 0.1);
    assert_at(&size(&report["regions"][0]), [4.0, 4.0, 8.0], 0.15);
    assert_eq!(kinds(&compared(&drilled, &plain)["regions"]), ["added"]);
}

#[test]
fn a_wider_bore_is_one_region_as_deep_as_the_radius_grew() {
    let [narrow, wide] = [3.0, 3.25].map(|radius| Solid::washer(30.0, 5.0, radius).scene());
    let report = compared(&narrow, &wide);
    assert_eq!(kinds(&report["regions"]), ["removed"]);
    assert_about(&report["regions"][0]["max"], 0.25, 0.01);
    let bore = |radius: f64| 32.0 * radius * radius * (TAU / 64.0).sin() * 5.0;
    assert_about(&report["b"]["volume"], 4500.0 - bore(3.25), 1e-6);
}

#[test]
fn means_are_over_the_area() {
    // One side of the unit cube moves out by 0.1. From the old side, the distance is that to the new one or
    // to the nearest wall, whose mean is the volume of a frustum of a pyramid.
    let report =
        compared(&Solid::cube([0.0; 3], 1.0).scene(), &Solid::cuboid([0.0; 3], [1.1, 1.0, 1.0]).scene());
    assert_about(&report["a_to_b"]["mean"], 0.1 / 3.0 * (1.0 + 0.8 + 0.64) / 6.0, 0.02);
    assert_about(&report["b_to_a"]["mean"], (0.1 + 0.4 * 0.05) / 6.4, 0.02);
    assert_about(&report["b_to_a"]["rms"], ((0.01 + 0.4 * 0.01 / 3.0) / 6.4_f64).sqrt(), 0.02);
}

#[test]
fn the_mean_holds_on_slivers_that_are_all_within_the_tolerance() {
    // A chord's mean distance from its arc is two thirds of the sagitta.
    let [coarse, fine] =
        [200, 3000].map(|segments| Solid::wall(&circle(10.0, segments), [0.0, 50.0]).scene());
    let sagitta = 10.0 * (1.0 - (PI / 200.0).cos());
    let report = compared(&coarse, &fine);
    assert_about(&report["a_to_b"]["max"], sagitta, 0.02);
    assert_about(&report["a_to_b"]["mean"], 2.0 / 3.0 * sagitta, 0.05);
}

#[test]
fn a_sheet_has_no_inside_so_it_can_only_have_changed() {
    let sheet = |lift: f64| Solid(vec![vec![[0.0, 0.0, 0.0], [4.0, 0.0, 0.0], [0.0, 4.0, lift]]]).scene();
    let report = compared(&sheet(0.0), &sheet(0.5));
    assert_eq!(kinds(&report["regions"]), ["changed"]);
    assert_about(&report["b_to_a"]["max"], 0.5, 1e-6);
}

#[test]
fn a_cloud_is_compared_point_by_point() {
    let grid = |lift: f64| {
        cloud(
            (0..900)
                .map(move |index| [index % 30, index / 30].map(f64::from))
                .map(move |[x, y]| [x, y, if (x - 20.0).hypot(y - 8.0) < 1.5 { lift } else { 0.0 }]),
        )
    };
    let report = compared(&grid(0.0), &grid(6.0));
    assert_about(&report["b_to_a"]["max"], 6.0, 1e-6);
    assert_about(&report["b_to_a"]["mean"], 9.0 * 6.0 / 900.0, 1e-6);
    assert_at(&report["regions"][0]["at"], [20.0, 8.0, 6.0], 0.1);
    assert_eq!(compared(&grid(1.0), &grid(1.0))["same"], true);
}

#[test]
fn against_nothing_everything_is_added_or_removed() {
    let (cube, nothing) = (Solid::cube([0.0; 3], 2.0).scene(), Scene::new("nothing", Vec::new()));
    let report = compared(&nothing, &cube);
    assert_eq!(
        json!([report["same"], report["a"], kinds(&report["regions"])]),
        json!([false, null, ["added"]])
    );
    assert_eq!(kinds(&compared(&cube, &nothing)["regions"]), ["removed"]);
}

#[test]
fn a_tolerance_decides_what_is_the_same() {
    let versions = [2.0, 2.01].map(|side| Solid::cube([0.0; 3], side).scene());
    let is_same = |tolerance: f64| {
        let progress = Progress::default();
        let comparison =
            crate::analysis::diff::compare(versions.clone(), Some(tolerance), Wanted::Figures, &progress);
        comparison.unwrap().json()["same"] == true
    };
    // The far corner has moved by 0.01 √3.
    assert!(is_same(0.018) && !is_same(0.017));
}

#[test]
fn a_comparison_that_is_cancelled_gives_no_verdict() {
    let (progress, ball) = (Progress::default(), Solid::sphere(1.0, 8).scene());
    progress.cancel();
    assert!(crate::analysis::diff::compare([ball.clone(), ball], None, Wanted::Figures, &progress).is_err());
}

#[test]
fn regions_that_are_only_facets_get_a_tolerance_that_leaves_them_out() {
    let versions = || [40, 56].map(|sides| Solid::prism(&circle(10.0, sides), [0.0, 30.0]).scene());
    let compare = |tolerance| {
        crate::analysis::diff::compare(versions(), tolerance, Wanted::Figures, &Progress::default()).unwrap()
    };
    let (_, note) = compare(None).findings().summary.pop().unwrap();
    let tolerance: f64 =
        note.split(' ').skip_while(|&word| word != "--tolerance").nth(1).unwrap().parse().unwrap();
    // The middle of one of 40 sides is this far inside the circle.
    assert!((1.0..1.2).contains(&(tolerance / (10.0 * (1.0 - (PI / 40.0).cos())))), "{note}");
    assert!(compare(Some(tolerance)).findings().is_clean);
}
