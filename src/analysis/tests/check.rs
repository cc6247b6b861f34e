//! Each kind of defect, and the sound solids that are most like it.

use serde_json::json;

use super::*;

fn defects(solid: &Solid) -> Value {
    checked(&solid.scene(), None)["defects"].take()
}

#[test]
fn sound_solids_raise_no_alarm_wherever_they_stand() {
    let hollow = Solid::cube([0.0; 3], 9.0).and(Solid::cube([1.0; 3], 7.0).turned());
    let tilted = |[x, y, z]: [f64; 3]| {
        [0.6 * x - 0.8 * y, 0.48 * x + 0.36 * y - 0.8 * z, 0.64 * x + 0.48 * y + 0.6 * z]
    };
    for (solid, shells) in [
        (Solid::washer(20.0, 3.0, 4.0), 1),
        (Solid::cylinder(5.0, 80.0, 700), 1),
        (Solid::sphere(2.0, 24), 1),
        (hollow.clone(), 2),
        (hollow.and(Solid::cube([3.0; 3], 2.0)), 3),
        (Solid::cube([0.0; 3], 4.0).and(Solid::cuboid([1.0, 1.0, 4.0], [2.0, 3.0, 9.0])), 2),
    ] {
        let far = solid.clone().mapped(|[x, y, z]| [x + 4e6, y - 6e5, z + 300.0]);
        let tiny = solid.clone().mapped(|corner| corner.map(|it| it * 1e-6));
        for solid in [solid.clone().mapped(tilted), far, tiny, solid] {
            let report = checked(&solid.scene(), None);
            assert_eq!(json!([report["ok"], report["shells"], report["defects"]]), json!([true, shells, []]));
        }
    }
}

#[test]
fn each_hole_is_one_defect_at_its_middle_with_the_largest_first() {
    let boxes = Solid::cube([10.0, 0.0, 0.0], 1.0)
        .without(0)
        .and(Solid::cuboid([0.0; 3], [3.0, 4.0, 5.0]).without(1));
    let found = defects(&boxes);
    assert_eq!(kinds(&found), ["hole", "hole"]);
    assert_at(&found[0]["at"], [1.5, 2.0, 5.0], 1e-6);
    assert_about(&found[0]["size"], 5.0, 1e-6);
    assert_at(&found[1]["at"], [10.5, 0.5, 0.0], 1e-6);
}

#[test]
fn the_smaller_side_of_a_disagreement_is_what_is_flipped() {
    let mut solid = Solid::cuboid([0.0; 3], [3.0, 4.0, 5.0]);
    solid.0[2].reverse();
    let found = defects(&solid);
    assert_eq!(kinds(&found), ["flipped"]);
    assert_at(&found[0]["at"], [1.5, 0.0, 2.5], 1e-6);
}

#[test]
fn a_moebius_strip_has_one_rim_and_cannot_agree_with_itself() {
    let corner = |step: usize, across: f64| {
        let (angle, across) = (TAU * (step % 30) as f64 / 30.0, if step == 30 { -across } else { across });
        let radius = 5.0 + across * (angle / 2.0).cos();
        [radius * angle.cos(), radius * angle.sin(), across * (angle / 2.0).sin()]
    };
    let face =
        |step| vec![corner(step, -1.0), corner(step + 1, -1.0), corner(step + 1, 1.0), corner(step, 1.0)];
    assert_eq!(kinds(&defects(&Solid((0..30).map(face).collect()))), ["hole", "flipped"]);
}

#[test]
fn a_shell_is_inside_out_unless_it_faces_away_from_its_material() {
    let (outer, inner) = (Solid::cube([0.0; 3], 9.0), Solid::cube([1.0; 3], 2.0));
    let beside = Solid::cube([20.0; 3], 2.0);
    for (solid, side) in [
        (outer.clone().turned(), 9.0),
        (outer.clone().and(inner), 2.0),
        (outer.clone().and(beside.turned()), 2.0),
    ] {
        let found = defects(&solid);
        assert_eq!(kinds(&found), ["inside-out"]);
        assert_about(&found[0]["size"], side * 3.0_f64.sqrt(), 1e-6);
    }
}

#[test]
fn a_mirrored_instance_is_not_inside_out() {
    let scene = crate::testing::scene("[[object]]\nshape = 'cube'\nscale = [-1, 2, 1]");
    assert_eq!(checked(&scene, None)["defects"], json!([]));
}

#[test]
fn solids_that_share_only_an_edge_or_a_corner_are_non_manifold_unless_they_are_different_parts() {
    let first = Solid::cube([0.0; 3], 2.0);
    for (corner, at) in [([2.0, 2.0, 0.0], [2.0, 2.0, 1.0]), ([2.0; 3], [2.0; 3])] {
        let second = Solid::cube(corner, 2.0);
        let found = defects(&first.clone().and(second.clone()));
        assert_eq!(kinds(&found), ["non-manifold"]);
        assert_at(&found[0]["at"], at, 1e-6);
        assert_eq!(checked(&assembly(&[("a", first.clone()), ("b", second)]), None)["defects"], json!([]));
    }
}

#[test]
fn a_rod_through_a_plate_crosses_it_along_two_curves() {
    let rod = Solid::cylinder(1.0, 12.0, 20).mapped(|[x, y, z]| [x + 3.0, y + 6.0, z - 4.0]);
    let found = defects(&Solid::cuboid([0.0; 3], [10.0, 10.0, 3.0]).and(rod));
    assert_eq!(kinds(&found), ["intersection"; 2]);
    let mut heights = [0, 1].map(|index| found[index]["at"][2].as_f64().unwrap().round());
    heights.sort_by(f64::total_cmp);
    assert_eq!(heights, [0.0, 3.0]);
    assert_at(&json!([found[0]["at"][0], found[0]["at"][1], 0]), [3.0, 6.0, 0.0], 1.001);
}

#[test]
fn a_part_that_is_buried_or_doubled_is_an_intersection_and_is_named() {
    let block = Solid::cube([0.0; 3], 9.0);
    let found = checked(&assembly(&[("block", block.clone()), ("nut", Solid::cube([2.0; 3], 1.0))]), None);
    assert_eq!(
        json!([kinds(&found["defects"]), found["defects"][0]["part"]]),
        json!([["intersection"], "nut"])
    );
    let doubled = checked(&assembly(&[("one", block.clone()), ("two", block)]), None);
    assert_eq!(kinds(&doubled["defects"]), ["intersection"]);
}

#[test]
fn overhang_is_the_area_that_leans_too_far_and_is_not_on_the_bed() {
    // Seen from the side, a foot 2 wide, a 45° chamfer on its left, and a shelf 3 long on its right. It is 5
    // deep.
    let outline = [[0.0, 0.0], [2.0, 0.0], [2.0, 4.0], [5.0, 4.0], [5.0, 6.0], [-1.0, 6.0], [-1.0, 1.0]];
    let scene = Solid::prism(&outline, [0.0, 5.0]).scene();
    for (degrees, area) in [(45.0, 15.0), (44.0, 15.0 + 5.0 * 2.0_f64.sqrt())] {
        let report = checked(&scene, Some(Overhang { degrees, up: Vec3::unit_y() }));
        assert_about(&report["overhang_area"], area, 1e-6);
        assert_eq!(report["ok"], true);
    }
}

#[test]
fn a_check_that_is_cancelled_gives_no_verdict() {
    let progress = Progress::default();
    progress.cancel();
    assert!(crate::analysis::check::check(&Solid::sphere(1.0, 8).scene(), None, &progress).is_err());
}
