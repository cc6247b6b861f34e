//! Seams, cuts and faces that share a plane.

use std::collections::HashSet;

use super::*;

/// A ball of radius 1 sunk into a floor, so that they meet in a circle of radius 0.8 or 1.
fn sunk_ball(height: f64) -> Scene {
    scene(&format!(
        "[[object]]\nshape = 'plane'\nscale = 2\n[[object]]\nshape = 'sphere'\nposition = [0, {height}, 0]"
    ))
}

#[test]
fn a_ball_meets_a_floor_in_one_closed_circle_even_along_its_own_edges() {
    for (height, radius) in [(0.6, 0.8), (0.0, 1.0)] {
        let scene = sunk_ball(height);
        let [min_depth, ball] = scene.intersections().unwrap() else { panic!() };
        let ([], [seam]) = (&min_depth.seams[..], &ball.seams[..]) else { panic!("{min_depth:?} {ball:?}") };
        assert_eq!(seam.vertices.first(), seam.vertices.last());
        for [x, y, z] in seam.vertices.iter().map(|point| point.position.map(f64::from)) {
            assert!((y + height).abs() < 1e-6 && (x.hypot(z) / radius - 1.0).abs() < 0.05, "{x} {y} {z}");
        }
    }
}

#[test]
fn a_smooth_mesh_has_no_seams_with_itself() {
    for scene in [scene("[[object]]\nshape = 'torus'"), scene("[[object]]\nshape = 'cone'"), crumpled(60)] {
        assert!(scene.intersections().unwrap()[0].seams.is_empty());
    }
}

#[test]
fn seams_go_with_every_kind_of_edges_but_all_unless_asked() {
    let cubes = Scene::open("cubes").unwrap();
    let count = |flags: &str| lit(&draw(&cubes, flags)).len();
    assert_eq!(count("edges=all"), count("seams=false"));
    assert_eq!(count("edges=all seams=true"), count(""));
    assert!(count("") > count("edges=all") + 30);
}

#[test]
fn a_covered_seam_is_broken_in_dashed() {
    let ball = sunk_ball(0.6);
    let faint = |flags: &str| {
        draw(&ball, &format!("style=dashed edges=all {flags}"))
            .dots
            .iter()
            .filter(|dot| dot.is_faint())
            .count()
    };
    let broken = |flags: &str| {
        let input = input(&ball, &format!("style=dashed edges=all {flags}"), Viewport::new(160, 96));
        vector::segments(&input).iter().filter(|segment| segment.broken).count()
    };
    assert!(faint("seams=true") > faint("") && broken("seams=true") > broken("") + 5);
}

#[test]
fn faces_in_one_plane_neither_sparkle_nor_gain_lines() {
    let square = |color: &str, shift: f64| {
        // A shift along the tilted plane, so that nothing is exact in binary.
        let (sine, cosine) = 37.0_f64.to_radians().sin_cos();
        format!(
            "[[object]]\nshape = 'plane'\ncolor = '{color}'\nrotation = [37, 0, 0]\nposition = [{shift}, {}, {}]\n",
            -shift * sine,
            shift * cosine
        )
    };
    let both = scene(&(square("red", 0.0) + &square("blue", 0.613)));
    let later = scene(&square("blue", 0.613));
    for eye in ["1,4,4", "4,1,1", "-3,-3,-3", "0.3,0.9,0.9"] {
        let camera = format!("eye={eye} target=0,0,0 near=0.1 far=30");
        let blue = |scene: &Scene| -> HashSet<usize> {
            let dots = draw(scene, &format!("{camera} style=solid")).dots;
            (0..dots.len()).filter(|&dot| dots[dot].color.0[2] > dots[dot].color.0[0]).collect()
        };
        assert!(blue(&both) == blue(&later) && blue(&later).len() > 200, "{eye}");
        assert_eq!(lit(&draw(&both, &camera)), lit(&draw(&both, &format!("{camera} edges=all"))));
    }
}

#[test]
fn a_heap_of_triangles_that_all_cross_is_given_up_and_still_drawn() {
    let mut rng = fastrand::Rng::with_seed(3);
    let triangle = |_| {
        (0..3).map(|_| format!("v {} {} {}\n", rng.f64(), rng.f64(), rng.f64())).collect::<String>()
            + "f -3 -2 -1\n"
    };
    let heap = scene(&(0..4000).map(triangle).collect::<String>());
    assert!(heap.intersections().is_none() && lit(&draw(&heap, "")).len() > 500);
}
