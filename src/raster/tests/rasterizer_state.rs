//! Culling, and drawing without the depth test.

use super::*;

/// A red square in front of a blue one that comes later. Seen from +z, the red winds counterclockwise and the
/// blue clockwise.
const SQUARES: &str = "
[[object]]
vertices = [[-1, -1, 1], [1, -1, 1], [1, 1, 1], [-1, 1, 1]]
faces = [[0, 1, 2, 3]]
color = '#ff0000'
[[object]]
vertices = [[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]]
faces = [[3, 2, 1, 0]]
color = '#0000ff'";

#[test]
fn the_face_that_is_seen_follows_the_cull_the_winding_and_the_depth_test() {
    let scene = scene(SQUARES);
    for (flags, is_red) in [
        ("", true),
        ("cull=back", true),
        ("cull=front", false),
        ("cull=back front-face=cw", false),
        ("cull=front front-face=cw", true),
        ("depth-test=false", false),
        ("depth-test=false cull=back", true),
        // Winding is as it is seen, whichever way NDC y runs. A left-handed world is seen in a mirror.
        ("cull=back convention=vulkan", true),
        ("cull=back convention=opencv", true),
        ("cull=back convention=direct3d", false),
    ] {
        // From close by, both squares are clipped.
        for eye in ["0,0,9", "0,0,1.5"] {
            let framebuffer = draw(&scene, &format!("style=solid eye={eye} {flags}"));
            let Rgb([red, _, blue]) = framebuffer.get(80, 40).color;
            assert_eq!(red > blue, is_red, "{flags} from {eye}");
        }
    }
}

#[test]
fn on_a_convex_solid_culling_back_faces_removes_just_the_hidden_lines() {
    for (shape, edges) in [("cube", "all"), ("cube", "feature"), ("octahedron", "all"), ("pyramid", "all")] {
        let scene = scene(&format!("[[object]]\nshape = '{shape}'"));
        let lines = |flags: &str| lit(&draw(&scene, &format!("eye=3,2.3,5 edges={edges} {flags}")));
        let (hidden, culled, all) =
            (lines("style=hidden"), lines("style=wire cull=back"), lines("style=wire"));
        let differing = |a: &[[usize; 2]], b: &[[usize; 2]]| a.iter().filter(|dot| !b.contains(dot)).count();
        assert!(differing(&hidden, &culled) + differing(&culled, &hidden) <= 6, "{shape} {edges}");
        assert!(all.len() > culled.len() + 40);
        if edges == "all" {
            assert_eq!(lines("style=hidden depth-test=false"), all);
            let length = |flags: &str| -> f64 {
                let segments = vector::segments(&input(
                    &scene,
                    &format!("eye=3,2.3,5 edges=all {flags}"),
                    Viewport::new(160, 96),
                ));
                segments
                    .iter()
                    .map(|it| (it.ends[1][0] - it.ends[0][0]).hypot(it.ends[1][1] - it.ends[0][1]))
                    .sum()
            };
            assert!((length("style=hidden") - length("style=wire cull=back")).abs() < 1.0, "{shape}");
        }
    }
}

#[test]
fn the_depth_styles_scale_runs_from_the_nearest_surface_to_the_furthest() {
    let apart = scene(&SQUARES.replace("color = '#0000ff'", "scale = 3"));
    let [near, far] = draw(&apart, "style=depth eye=0,0,5 fov=90 convention=opencv").depth_scale.unwrap();
    assert!((near - 4.0).abs() < 1e-3 && (far - 5.0).abs() < 1e-3, "{near} {far}");
}
