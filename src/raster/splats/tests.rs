//! The tiles against the plain version, and that against closed forms.

use std::f32::consts::PI;

use cgmath::Vector3;

use super::*;
use crate::color::{Background, Rgb};
use crate::mesh::MeshBuilder;
use crate::mesh::gaussian::{Gaussian, Harmonics, harmonics};
use crate::raster::tests::input;
use crate::raster::{Output, RenderInput, Renderer};
use crate::scene::{Object, Scene};
use crate::testing::{cost, one_in, quick_or_long, scene};
use crate::viewing::Viewport;

const AHEAD: &str = "eye=0,0,5 target=0,0,0 near=0.2 far=inf";

/// So many splats of any shape in the cube from −1 to 1, with scales up to a `size`.
fn cloud(count: usize, size: f32, seed: u64) -> Object {
    let (mut rng, mut builder) = (fastrand::Rng::with_seed(seed), MeshBuilder::default());
    let mut any = || 2.0 * rng.f32() - 1.0;
    for _ in 0..count {
        builder.positions.push([0; 3].map(|_| any().into()));
        let (scales, rotation) = ([0; 3].map(|_| size * any().powi(2)), [0; 4].map(|_| any()));
        let columns = &mut builder.attributes.vertex;
        columns.gaussians.push(Gaussian::new(
            scales,
            rotation,
            any().abs(),
            [0; 3].map(|_| 0.5 + 0.3 * any()),
        ));
        columns.harmonics.push(Harmonics::new(&[0; 3].map(|_| [0; 15].map(|_| 0.15 * any()))));
    }
    Object::new("splats", builder.finish().unwrap().0)
}

fn on_black<'a>(scene: &'a Scene, flags: &str, output: Output, [width, height]: [u32; 2]) -> RenderInput<'a> {
    let mut input = input(scene, &format!("style=solid {flags}"), Viewport::new(width, height));
    input.options.output = output;
    input.options.background = Background::Dark;
    input.options.paper = Some(Rgb::BLACK);
    input
}

fn image(scene: &Scene, flags: &str, size: [u32; 2]) -> Framebuffer {
    Renderer::default().draw(&on_black(scene, flags, Output::Image { samples: 1 }, size)).clone()
}

#[test]
fn the_tiles_draw_what_the_plain_version_does() {
    let scene = Scene::new("", vec![cloud(450, 0.2, 1), cloud(12, 0.9, 2)]);
    let views = [
        AHEAD,
        "eye=0.2,0.3,0.9 near=0.2 fov=100",
        "projection=cabinet",
        "convention=vulkan eye=3,2,1 depth-test=false",
    ];
    let outputs = [
        Output::Image { samples: 1 },
        Output::Image { samples: 2 },
        Output::ColorCells { samples: 2 },
        Output::Dithered,
    ];
    for (index, flags) in
        one_in(3, views.into_iter().chain(["eye=-2,1,2 far=3.2"]).enumerate().skip(quick_or_long(1, 0)))
    {
        let mut input = on_black(&scene, flags, outputs[index % 4], [[250, 202], [130, 70]][index.min(1)]);
        input.section = (index == 4).then(|| scene.section([1.0, 1.0, 0.0, 0.3]));
        let fast = Renderer::default().draw(&input).clone();
        let mut scratch = Default::default();
        let frame = FrameContext::new(&input, &mut scratch);
        let window = Window::new(&frame);
        let plain = plain::draw(&Source::all(&frame, window), window.samples);
        let mut errors = Vec::new();
        for (sample, (color, transmittance)) in plain.into_iter().enumerate() {
            let [x, y] = [sample % window.samples[0], sample / window.samples[0]]
                .map(|it| (it * window.step) as isize);
            let dot = fast.get(x, y);
            assert!(dot.tone > 0 || transmittance > 0.79, "{flags}: nothing at {x}, {y}");
            let error = |channel: usize| {
                (f32::from(dot.color.0[channel]) - (255.0 * color[channel]).min(255.0)).abs()
            };
            errors.extend((0..3).filter(|_| dot.tone > 0).map(error));
        }
        let mean = errors.iter().sum::<f32>() / errors.len() as f32;
        assert!(
            errors.len() > 2000 && mean < 0.5 && errors.iter().all(|&error| error < 4.0),
            "{flags}: {mean}"
        );
    }
}

#[test]
fn a_splat_on_the_axis_is_a_gaussian_as_wide_as_the_focal_length_makes_it() {
    // The focal length is 50 pixels, so scales of 0.5 and 0.2 at a distance of 5 are 5 and 2 pixels.
    let splat = scene(
        "[[object]]\nshape = 'splat'\nscale = [0.6, 1.5, 9]\nrotation = [0, 0, 90]\ncolor = [200, 0, 0]",
    );
    let picture = image(&splat, &format!("{AHEAD} fov=90"), [100, 100]);
    for [x, y] in [[54, 50], [41, 49], [50, 52], [55, 47]] {
        let [across, down] = [x, y].map(|it| it as f32 - 49.5);
        let expected = 200.0 * (-0.5 * (across * across / 25.3 + down * down / 4.3)).exp();
        assert!((f32::from(picture.get(x, y).color.0[0]) - expected).abs() < 1.0, "{x}, {y}: {expected}");
    }
}

#[test]
fn the_harmonics_are_orthonormal_and_are_of_the_direction_away_from_the_eye() {
    let spiral = |index: usize| {
        let (z, turn) = ((index as f32 + 0.5) / 1000.0 - 1.0, 2.399_963 * index as f32);
        harmonics((1.0 - z * z).sqrt() * turn.cos(), (1.0 - z * z).sqrt() * turn.sin(), z)
    };
    for (a, b) in (0..15).flat_map(|a| (0..15).map(move |b| (a, b))) {
        let integral = (0..2000).map(spiral).map(|all| all[a] * all[b]).sum::<f32>() * 4.0 * PI / 2000.0;
        assert!((integral - f32::from(a == b)).abs() < 0.002, "{a} and {b}: {integral}");
    }
    // The second is √(3/4π)·z, and an eye on +z looks along −z.
    let mut builder = crate::mesh::shapes::Shape::Splat.builder();
    let mut weights = [[0.0; 15]; 3];
    weights[0][1] = 1.0;
    builder.attributes.vertex.harmonics.push(Harmonics::new(&weights));
    let scene = Scene::new("", vec![Object::new("splat", builder.finish().unwrap().0)]);
    for flags in [AHEAD, "projection=front"] {
        let Rgb([red, green, _]) = image(&scene, flags, [65, 65]).get(32, 32).color;
        assert!((f32::from(red) / f32::from(green) - (1.0 - (0.75 / PI).sqrt())).abs() < 0.01, "{flags}");
    }
}

#[test]
fn surfaces_and_lines_hide_splats_and_are_hidden_by_them() {
    for other in
        ["shape = 'cube'\nscale = [0.5, 0.5, 0.1]", "vertices = [[-1, 0, 0], [1, 0, 0]]\nedges = [[0, 1]]"]
    {
        let text = format!(
            "[[object]]\n{other}\ncolor = 'blue'\n[[object]]\nshape = 'splat'\nscale = 6\nposition = [0, 0, 1]\ncolor = [255, 0, 0]"
        );
        let middle = |eye: &str| {
            image(&scene(&text), &format!("eye={eye} target=0,0,0 near=1 far=20"), [65, 65])
                .get(32, 32)
                .color
                .0
        };
        let ([red, _, blue], [hidden, _, seen]) = (middle("0,0,5"), middle("0,0,-5"));
        assert!(red > 245 && blue < 10 && seen > hidden + 50, "{other}: {red} {blue}, {hidden} {seen}");
    }
}

#[test]
fn in_cells_tiny_splats_keep_their_weight_wherever_they_fall() {
    // A sheet of 120×120 splats, each a tenth of a dot across. Their integrals come to 0.7 of its area.
    let scale = (0.7 / (2.0 * PI * 0.9)).sqrt() / 60.0;
    let mut builder = MeshBuilder::default();
    builder.positions.extend(
        (0..14_400).map(|it| [f64::from(it % 120) / 60.0 - 1.0, f64::from(it / 120) / 60.0 - 1.0, 0.0]),
    );
    builder.attributes.vertex.gaussians = vec![Gaussian::new([scale; 3], [0.0; 4], 0.9, [1.0; 3]); 14_400];
    let sheet = Scene::new("", vec![Object::new("sheet", builder.finish().unwrap().0)]);
    for shift in [0.0, 0.03, 0.05] {
        let flags = format!("eye={shift},0,5 target={shift},0,0 ortho=-2,2,-2,2");
        let picture = Renderer::default()
            .draw(&on_black(&sheet, &flags, Output::ColorCells { samples: 1 }, [40, 40]))
            .clone();
        let cover = f32::from(picture.get(20, 20).color.0[0]) / 255.0;
        // Each also has the dilation that it would in an image of 1,000 rows.
        let weight = 0.7 * (1.0 + 0.3 * (0.04 / (10.0 * scale)).powi(2));
        assert!((cover - (1.0 - (-weight).exp())).abs() < 0.02, "{cover}");
        assert_eq!([picture.get(8, 20).tone, picture.get(31, 20).tone], [0, 0]);
    }
}

#[test]
fn a_coarse_level_of_detail_looks_like_the_whole() {
    let whole = Scene::new("", vec![cloud(20_000, 0.02, 3)]);
    let coarse = whole.lod(2000);
    assert!((1700..2300).contains(&coarse.splat_count()), "{}", coarse.splat_count());
    let light = |scene: &Scene| {
        let dots = image(scene, AHEAD, [400, 400]).dots.into_iter();
        dots.map(|dot| Vector3::from(dot.color.0.map(f32::from))).sum::<Vector3<f32>>().x
    };
    assert!((0.75..1.1).contains(&(light(&coarse) / light(&whole))), "{}", light(&coarse) / light(&whole));
}

#[test]
fn splats_that_each_fill_the_picture_take_no_memory_for_each_tile() {
    let scene = Scene::new("", vec![cloud(5000, 50.0, 4)]);
    let input = on_black(&scene, AHEAD, Output::Image { samples: 1 }, [640, 640]);
    let peak = cost(|| _ = Renderer::default().draw(&input)).peak_bytes;
    // The frame's own buffers take 12 bytes a dot, and an entry in each of 400 tiles would take 16 MB.
    assert!(peak < 12 * 640 * 640 + 3_000_000, "{peak}");
}
