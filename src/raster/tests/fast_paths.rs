//! What is done only for speed, held against what is not.

use super::*;
use crate::mesh::MeshBuilder;
use crate::raster::fast::edge_pixels::EdgePixels;
use crate::raster::fast::edge_samples::{EdgeSamples, PATTERN};
use crate::raster::window::{DOT, DepthQuantizer, WindowVertex};
use crate::testing::{one_in, quick_or_long};
use crate::viewing::Mat4;

#[test]
fn clusters_and_threads_change_no_dot() {
    let pools =
        [1, 2, 5].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
    let cameras = [
        "",
        "eye=0.2,0.3,0.4 fov=100 near=0.2 far=1.1",
        "projection=cabinet depth-bits=7",
        "eye=1,1,2 fov=2 convention=direct3d",
    ];
    for side in one_in(2, [50, 150]) {
        let (plain, fast) = (crumpled(side), crumpled(side));
        fast.prepare();
        assert!(plain.objects[0].mesh.clusters().is_empty() && !fast.objects[0].mesh.clusters().is_empty());
        for (camera, style) in one_in(7, in_every_style(&cameras)) {
            for edges in [Edges::All, Edges::Feature] {
                let flags = format!("{camera} style={style} edges={edges}");
                let expected = pools[0].install(|| draw(&plain, &flags));
                assert!(!lit(&expected).is_empty(), "{flags}");
                pools.iter().for_each(|pool| {
                    assert!(pool.install(|| draw(&fast, &flags)) == expected, "side {side}: {flags}")
                });
            }
        }
    }
}

#[test]
fn lighting_one_dot_in_four_keeps_the_outline_and_the_colours() {
    let pools = [1, 7].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
    for scene in
        one_in(3, [Scene::open("shapes").unwrap(), crumpled(60), Scene::open("interpolation").unwrap()])
    {
        let mut input = input(&scene, "style=solid", Viewport::new(700, 450));
        // With three dots across a pixel, every one is lit.
        input.options.output = Output::Image { samples: 3 };
        let every = Renderer::default().draw(&input).clone();
        input.options.output = Output::Image { samples: 2 };
        let [one, many] =
            pools.each_ref().map(|pool| pool.install(|| Renderer::default().draw(&input).clone()));
        assert!(one == many && lit(&one) == lit(&every), "{}", scene.name());
        // The chequered floor has only flat colours and edges, so it loses nothing at all.
        assert_eq!(one == every, scene.name() == "interpolation");

        let green = |framebuffer: &Framebuffer, x: usize, y: usize| {
            f64::from(framebuffer.dots[y * 700 + x].color.0[1])
        };
        let error = |&[x, y]: &[usize; 2]| {
            let each = (0..4).map(|dot| [x + dot % 2, y + dot / 2]);
            each.map(|[x, y]| green(&one, x, y) - green(&every, x, y)).sum::<f64>().abs() / 4.0
        };
        let errors: Vec<f64> = lit(&one).iter().filter(|[x, y]| (x | y) & 1 == 0).map(error).collect();
        let mean = errors.iter().sum::<f64>() / errors.len() as f64;
        let large = errors.iter().filter(|error| **error > 10.0).count();
        assert!(mean < 1.5 && large * 1000 < errors.len(), "{}: {mean}, {large}", scene.name());
    }
}

#[test]
fn a_frame_leaves_nothing_behind_for_the_next() {
    let (scene, mut renderer) = (crumpled(20), Renderer::default());
    for (run, style) in
        (0..quick_or_long(24, 60)).zip(Style::VARIANTS.iter().chain(&[Style::Solid; 3]).cycle())
    {
        let flags = format!("style={style} eye=0,2,4 target={},0,0", run % 5 - 2);
        let mut input = input(&scene, &flags, Viewport::new([90, 62][run as usize / 19 % 2], 50));
        input.options.output = Output::Image { samples: if run % 4 == 0 { 1 } else { 2 } };
        assert!(renderer.draw(&input) == Renderer::default().draw(&input), "{flags}");
    }
}

/// A triangle of any shape in a picture of some `size`, with corners of nearness 0.2, 0.5 and 0.9.
fn random_triangle(rng: &mut fastrand::Rng, size: [i32; 2]) -> [WindowVertex; 3] {
    let extent = [rng.i32(1..=size[0]), rng.i32(1..=size[1]) >> rng.u8(..8)].map(|side| side.max(1));
    let origin = [0, 1].map(|axis| rng.i32(0..=size[axis] - extent[axis]));
    // Odd places keep every corner off the rows and columns of the centres and the samples.
    let mut place = |axis: usize| (origin[axis] * DOT + rng.i32(0..extent[axis] * DOT)) | 1;
    [0.2, 0.5, 0.9].map(|nearness| WindowVertex { x: place(0), y: place(1), nearness, outcode: 0 })
}

/// Holds the key at a place, in dots, against the barycentric weights of such a triangle there.
fn assert_drawn_where_inside(corners: [WindowVertex; 3], place: [f64; 2], key: u64) {
    let [x, y] = place.map(|dots| dots * f64::from(DOT));
    let [a, b, c] = corners.map(|corner| cgmath::vec2(f64::from(corner.x) - x, f64::from(corner.y) - y));
    let areas = [b.perp_dot(c), c.perp_dot(a), a.perp_dot(b)];
    let [u, v, w] = areas.map(|area| area / areas.iter().sum::<f64>());
    assert_eq!(key != 0, u >= 0.0 && v >= 0.0 && w >= 0.0, "{corners:?} at {place:?}");
    let error = f64::from(visibility_buffer::nearness(key)) - 0.2 * u - 0.5 * v - 0.9 * w;
    assert!(key == 0 || error.abs() < 1e-4, "{corners:?} at {place:?}: {error}");
    assert!(key == 0 || visibility_buffer::is_ccw(key) == (areas.iter().sum::<f64>() < 0.0));
}

#[test]
fn a_triangle_of_any_shape_covers_the_samples_that_are_inside_it() {
    let (mut rng, mut covered) = (fastrand::Rng::with_seed(4), 0);
    let runs = quick_or_long(30, 1000);
    for run in 0..runs {
        let corners = random_triangle(&mut rng, [[320, 40][run % 2], 200]);
        // The band has a quarter of its pixels marked, at random.
        let marks = Vec::from_iter((0..5 * 90).map(|_| rng.u64(..) & rng.u64(..)));
        let mut samples = EdgeSamples::new(EdgePixels::new(60..150, &marks), fearless_simd::Level::new());
        samples.fill_triangle(corners, 1);
        let marked = marks.iter().map(|word| word.count_ones() as usize).sum::<usize>();
        assert_eq!(samples.keys.len(), marked);
        for (index, keys) in samples.keys.iter().enumerate().step_by(quick_or_long(5, 1)) {
            let pixel @ [x, y] = samples.pixels.get(index);
            assert!(marks[(y - 60) * 5 + x / 64] >> (x % 64) & 1 == 1);
            for (sample, &key) in keys.iter().enumerate() {
                let place =
                    [0, 1].map(|axis| pixel[axis] as f64 + 0.5 + f64::from(PATTERN[axis][sample]) / 16.0);
                assert_drawn_where_inside(corners, place, key);
                covered += usize::from(key != 0);
            }
        }
    }
    assert!(covered > 5 * runs, "{covered}");
}

#[test]
fn a_triangle_of_any_shape_covers_the_centres_that_are_inside_it() {
    let mut rng = fastrand::Rng::with_seed(3);
    let mut buffer = VisibilityBuffer::default();
    for _ in 0..quick_or_long(25, 400) {
        let corners = random_triangle(&mut rng, [70, 1200]);
        buffer.draw(70, &[0..500, 500..1200], |band| {
            fast::fill::fill_triangle(band, corners, 1, DepthQuantizer::new(0))
        });
        for (index, &key) in (0..1200).flat_map(|y| buffer.row(y)).enumerate() {
            assert_drawn_where_inside(corners, [index % 70, index / 70].map(|dot| dot as f64 + 0.5), key);
        }
    }
}

/// Compares every style through some cameras, on one thread without clusters and on several with them.
#[track_caller]
fn assert_same_when_prepared(make: impl Fn() -> Scene, cameras: &[&str]) {
    let pools = [1, 3].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
    let (plain, fast) = (make(), make());
    fast.prepare();
    assert!(plain.objects[0].mesh.clusters().is_empty() && !fast.objects[0].mesh.clusters().is_empty());
    for (camera, style) in one_in(7, in_every_style(cameras)) {
        let flags = format!("{camera} style={style}");
        let expected = pools[0].install(|| draw(&plain, &flags));
        assert!(
            !lit(&expected).is_empty() && pools[1].install(|| draw(&fast, &flags)) == expected,
            "{flags}"
        );
    }
}

#[test]
fn scans_are_the_same_with_hundreds_of_points_in_a_dot_or_with_discs_among_other_things() {
    let make = || {
        let cloud = |seed: u64, count: usize| {
            let mut rng = fastrand::Rng::with_seed(seed);
            // Rounding makes many points tie for a dot.
            let place = |_| [0; 2].map(|_| f64::from(rng.i16(-300..300)) / 300.0);
            let positions =
                (0..count).map(place).map(|[x, z]| [x, 0.3 * (4.0 * x + seed as f64).sin() * z, z]);
            Object::new(
                "scan",
                MeshBuilder { positions: positions.collect(), ..MeshBuilder::default() }.finish().unwrap().0,
            )
        };
        Scene::new("scans", vec![cloud(1, 60_000), cloud(2, 3000), crumpled(12).objects.remove(0)])
    };
    let cameras =
        ["", "eye=9,20,30", "eye=0,0.5,1.2 fov=90", "eye=0,9,0.1 projection=orthographic depth-bits=6"];
    assert_same_when_prepared(make, &cameras);
}

#[test]
fn instances_are_the_same_whichever_is_drawn_first() {
    let make = || {
        let object = crumpled(30).objects.remove(0);
        let place = |index: u32| {
            Mat4::from_translation(
                [index % 3, index / 9, index / 3 % 3].map(|step| 1.5 * f64::from(step)).into(),
            )
        };
        Scene::new("heap", (0..27).map(|index| Object { instance: place(index), ..object.clone() }).collect())
    };
    assert_same_when_prepared(make, &["", "eye=-40,-30,-50", "eye=1,2,1 fov=100"]);
}

#[test]
fn a_coarse_copy_has_few_faces_or_points_and_nearly_the_same_outline() {
    let mesh = crumpled(200);
    let points = mesh.vertices().map(|vertex| mesh.position(vertex).into()).collect();
    let cloud = Scene::new(
        "",
        vec![Object::new(
            "",
            MeshBuilder { positions: points, ..MeshBuilder::default() }.finish().unwrap().0,
        )],
    );
    for scene in [mesh, cloud] {
        let coarse = scene.lod(6000);
        assert!((3000..=12_000).contains(&coarse.size()), "{}", coarse.size());
        let [whole, rough] = [&scene, &coarse].map(|shown| draw(shown, "style=solid eye=2,3,4 target=0,0,0"));
        let differing =
            whole.dots.iter().zip(&rough.dots).filter(|(a, b)| (a.tone > 0) != (b.tone > 0)).count();
        assert!(8 * differing < lit(&whole).len(), "{differing} of {}", lit(&whole).len());
    }
}

#[test]
fn a_large_picture_is_the_same_in_many_bands() {
    let pools = [1, 3].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
    let (plain, fast) = (crumpled(40), crumpled(40));
    fast.prepare();
    let cases = [
        ("style=solid", 2),
        ("style=solid edges=feature eye=1,1,1", 2),
        ("style=hidden edges=feature", 2),
        // With one sample a pixel the edges are smoothed, and the triangles are wide, narrow or clipped.
        ("style=solid", 1),
        ("style=solid eye=5,6,7", 1),
        ("style=solid eye=0.2,0.3,0.4 fov=100 near=0.2 far=1.1", 1),
    ];
    for (flags, samples) in one_in(6, cases.into_iter().rev()) {
        let [expected, drawn] = [(&plain, &pools[0]), (&fast, &pools[1])].map(|(scene, pool)| {
            let mut input = input(scene, flags, Viewport::new(750 * samples, 550 * samples));
            input.options.output = Output::Image { samples };
            pool.install(|| Renderer::default().draw(&input).clone())
        });
        assert!(drawn == expected && lit(&drawn).len() > 5000, "{flags}, {samples}");
    }
}
