//! Point clouds.

use super::*;
use crate::testing::one_in;

/// Points spread evenly over a ball of radius 1, as an XYZ file.
fn ball(count: u32) -> String {
    let point = |index: u32| {
        let z = 1.0 - (2.0 * f64::from(index) + 1.0) / f64::from(count);
        let angle = 2.399_963 * f64::from(index);
        format!("{} {} {z}\n", (1.0 - z * z).sqrt() * angle.cos(), (1.0 - z * z).sqrt() * angle.sin())
    };
    (0..count).map(point).collect()
}

const LEVEL: &str = "eye=0,-6,0 target=0,0,0 ortho=-2,2,-1.2,1.2";

#[test]
fn a_scan_is_a_surface_without_gaps_at_any_density() {
    for count in [1000, 8000, 60_000] {
        let framebuffer = draw(&scene(&ball(count)), &format!("{LEVEL} style=solid"));
        for (index, dot) in framebuffer.dots.iter().enumerate() {
            let radius = ((index % 160) as f64 - 79.5).hypot((index / 160) as f64 - 47.5) / 40.0;
            assert!(if dot.tone > 0 { radius < 1.11 } else { radius > 0.98 }, "{count} points, at {radius}");
        }
    }
}

#[test]
fn a_scan_is_coloured_by_height_unless_it_has_colours_and_is_shaded_away_from_the_light() {
    let drawn = |text: &str| {
        let scene = scene(text);
        let input = RenderInput {
            vertical: crate::viewing::Vec3::unit_z(),
            ..input(&scene, &format!("{LEVEL} style=solid"), Viewport::new(160, 96))
        };
        Renderer::default().draw(&input).clone()
    };
    let plain = drawn(&ball(8000));
    let hues = [12, 35, 60, 84].map(|y| plain.get(80, y).color.hsv()[0]);
    assert!(hues.is_sorted() && hues[0] < 40.0 && hues[3] > 200.0, "{hues:?}");
    let grey = drawn(&ball(8000).replace('\n', " 200 200 200\n"));
    assert!(grey.dots.iter().all(|dot| dot.color.chroma() == 0));
    assert!(grey.get(104, 72).light() < 0.8 * grey.get(66, 34).light());
}

#[test]
fn a_scan_hides_its_own_far_side() {
    let [hidden, wire] = ["hidden", "wire"]
        .map(|style| lit(&draw(&scene(&ball(600)), &format!("{LEVEL} style={style}"))).len());
    assert!((0.45..0.75).contains(&(hidden as f64 / wire as f64)), "{hidden} of {wire}");
}

#[test]
fn far_outliers_do_not_change_the_picture_or_cost_the_bulk_its_precision() {
    let alone = scene(&ball(2000));
    for strays in ["40 0 0\n", "3e7 -2e7 1e7\n-900 5 5\n0 0 25\n"] {
        let spoilt = scene(&(ball(2000) + strays));
        assert_eq!((spoilt.outlier_count(), spoilt.bounds), (strays.lines().count(), alone.bounds));
        assert_eq!(
            spoilt.objects[0].mesh.stored(7) * spoilt.objects[0].mesh.scale,
            alone.objects[0].mesh.stored(7) * alone.objects[0].mesh.scale
        );
        assert!(extent(&draw(&spoilt, ""))[1] >= 85);
        let everything = lit(&draw(&spoilt, "fit=all style=solid"));
        assert!((2..100).contains(&everything.len()), "{}", everything.len());
    }
}

#[test]
fn a_thin_mast_belongs_to_the_bulk() {
    let mast: String = (0..30).map(|step| format!("0 0 {}\n", 1.0 + f64::from(step) / 20.0)).collect();
    assert_eq!(scene(&(ball(5000) + &mast)).outlier_count(), 0);
}

#[test]
fn clusters_and_threads_change_no_dot_of_a_scan() {
    let (plain, fast) = (scene(&ball(9000)), scene(&ball(9000)));
    fast.prepare();
    let pools = [1, 3].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
    for (camera, style) in one_in(3, in_every_style(&["", "eye=0.3,-1.4,0.2 fov=70"])) {
        let flags = format!("{camera} style={style}");
        assert!(
            pools[0].install(|| draw(&plain, &flags)) == pools[1].install(|| draw(&fast, &flags)),
            "{flags}"
        );
    }
}
