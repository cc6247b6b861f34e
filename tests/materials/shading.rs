//! Smooth edges, ambient occlusion and finishes.

use std::f32::consts::TAU;

use super::*;

/// A plate at y = 0, and on it a boss that is 1 in radius and 1.5 high, with a bore of half that radius.
fn bored_boss() -> String {
    let mut text = vertices(&[[-3.0, 0.0, 2.5], [3.0, 0.0, 2.5], [3.0, 0.0, -2.5], [-3.0, 0.0, -2.5]]);
    text += "f 1 2 3 4\n";
    let outline = [[1.0, 0.0], [1.0, 1.5], [0.5, 1.5], [0.5, 0.0]];
    for (step, &[lower, upper]) in
        (0..72).flat_map(|step| outline.array_windows().map(move |ends| (step, ends)))
    {
        let corner = |[radius, y]: [f32; 2], next: i32| {
            let (sin, cos) = (TAU * ((step + next) % 72) as f32 / 72.0).sin_cos();
            [radius * sin, y, radius * cos]
        };
        text += &vertices(&[corner(lower, 0), corner(lower, 1), corner(upper, 1), corner(upper, 0)]);
        text += "f -4 -3 -2 -1\n";
    }
    text
}

/// A parallel view from 30° up, with 125 pixels to a unit in a picture of 1000×700.
const FROM_ABOVE: &str = "--eye 0,5,8.660254 --target 0,0,0 --up 0,1,0 --ortho -4,4,-2.8,2.8";

#[test]
fn occlusion_darkens_the_foot_of_a_boss_smoothly_and_leaves_its_top_alone() {
    let folder = Folder::new();
    let (picture, _) =
        folder.write("a.obj", bored_boss()).render(&format!("a.obj {FROM_ABOVE} --pixels 1000x700"));
    // The x and z of the point at a height that a pixel shows.
    let point = |(x, y): (u32, u32), height: f32| {
        [(x as f32 - 499.5) / 125.0, 2.0 * ((y as f32 - 349.5) / 125.0 + 0.866 * height)]
    };
    let is_top = |pixel| (0.5..1.0).contains(&f32::hypot(point(pixel, 1.5)[0], point(pixel, 1.5)[1]));
    let is_plate = |pixel| {
        let [x, z] = point(pixel, 0.0);
        x.abs() < 3.0 && z.abs() < 2.5 && x.hypot(z - z.clamp(-2.6, 0.0)) > 1.0
    };
    let round = |(x, y): (u32, u32), reach: u32, step: usize| {
        let rows = (y - reach..=y + reach).step_by(step);
        rows.flat_map(move |y| (x - reach..=x + reach).step_by(step).map(move |x| (x, y)))
    };
    let pixels = || (150..520).flat_map(|y| (110..890).map(move |x| (x, y)));
    let level = |pixel: (u32, u32)| f32::from(picture[pixel][1]);

    let top = Vec::from_iter(
        pixels().filter(|&pixel| round(pixel, 2, 2).all(is_top)).map(|pixel| picture[pixel][1]),
    );
    assert!(top.len() > 10_000 && top.iter().max().unwrap() - top.iter().min().unwrap() <= 4);
    let ripple = |pixel| (level(pixel) - round(pixel, 4, 1).map(level).sum::<f32>() / 81.0).abs();
    let worst = pixels().filter(|&pixel| round(pixel, 8, 8).all(is_plate)).map(ripple).fold(0.0, f32::max);
    assert!(worst <= 3.0, "{worst}");
    assert!(level((500, 416)) < 0.85 * level((200, 416)), "{}", level((500, 416)));
}

#[test]
fn occlusion_leaves_no_specks_on_the_tops_of_thin_ribs() {
    // The ribs are 9 pixels wide, and run at an angle to the grid that occlusion is worked out on.
    let (sin, cos) = 0.4_f32.sin_cos();
    let mut text = String::new();
    for rib in -8..8 {
        let start = 0.2 * rib as f32;
        let profile =
            [[start, 0.0], [start, 0.5], [start + 0.07, 0.5], [start + 0.07, 0.0], [start + 0.2, 0.0]];
        for &[from, to] in profile.array_windows() {
            let corner = |[across, y]: [f32; 2], along: f32| {
                [across * cos + along * sin, y, along * cos - across * sin]
            };
            text += &vertices(&[corner(from, -2.0), corner(from, 2.0), corner(to, 2.0), corner(to, -2.0)]);
            text += "f -4 -3 -2 -1\n";
        }
    }
    let (picture, _) =
        Folder::new().write("a.obj", text).render(&format!("a.obj {FROM_ABOVE} --pixels 1000x700"));
    let is_top = |&(x, y): &(u32, u32)| {
        let [x, z] = [(x as f32 - 499.5) / 125.0, 2.0 * ((y as f32 - 349.5) / 125.0 + 0.866 * 0.5)];
        let (across, along) = (x * cos - z * sin, x * sin + z * cos);
        across.abs() < 1.4 && along.abs() < 1.9 && (0.012..0.058).contains(&across.rem_euclid(0.2))
    };
    let pixels = (0..700).flat_map(|y| (0..1000).map(move |x| (x, y)));
    let tops = Vec::from_iter(pixels.filter(is_top).map(|pixel| picture[pixel][1]));
    let spread = tops.iter().max().unwrap() - tops.iter().min().unwrap();
    assert!(tops.len() > 10_000 && spread <= 4, "{spread}");
}

#[test]
fn edges_are_as_near_to_sixteen_samples_a_pixel_as_four_are() {
    let folder = Folder::new();
    // Thin triangles that meet in the middle, with edges at every angle.
    let spokes = (0..23).map(|spoke| {
        let rim = |turn: f32| [(TAU * turn / 23.0).cos(), (TAU * turn / 23.0).sin(), 0.0];
        vertices(&[[0.0; 3], rim(spoke as f32), rim(spoke as f32 + 0.4)]) + "f -3 -2 -1\n"
    });
    folder.write("a.obj", spokes.collect::<String>());
    let draw = |side: u32| {
        folder.render(&format!("a.obj {}", FACE_ON.replace("64x64", &format!("{side}x{side}")))).0
    };
    let picture = draw(200);
    let (paper, ink) = (f32::from(picture[(0, 0)][1]), f32::from(picture[(180, 95)][1]));
    let cover = |x: u32, y: u32, side: u32| {
        let is_inside = |sample: &u32| {
            let place =
                |pixel: u32, step: u32| (pixel as f32 + (step as f32 + 0.5) / side as f32) / 100.0 - 1.0;
            let [x, y] = [place(x, sample % side), -place(y, sample / side)];
            (y.atan2(x) / TAU * 23.0).rem_euclid(1.0) < 0.4
        };
        (0..side * side).filter(is_inside).count() as f32 / (side * side) as f32
    };
    let error = |of: &dyn Fn(u32, u32) -> f32| -> f32 {
        (0..130 * 130)
            .map(|it| (35 + it % 130, 35 + it / 130))
            .map(|(x, y)| (of(x, y) - cover(x, y, 4)).powi(2))
            .sum()
    };
    let drawn = error(&|x, y| (f32::from(picture[(x, y)][1]) - paper) / (ink - paper));
    let with_four = error(&|x, y| cover(x, y, 2));
    assert!(drawn <= with_four, "{drawn} and {with_four}");
}

/// The green of a square of a material, which is turned about x so that it looks up or down.
fn tilted(material: Value, rise: f32) -> u8 {
    let corners = SQUARE.map(|[x, y, _]| [x, y, -rise * y]);
    let folder = Folder::new();
    folder.write(
        "a.gltf",
        gltf(&[(corners, json!({"pbrMetallicRoughness": material}))], "four.png").to_string(),
    );
    folder.render(&format!("a.gltf {FACE_ON} --background dark")).0[(32, 32)][1]
}

#[test]
fn polished_metal_has_more_contrast_between_sky_and_floor_than_paint() {
    let contrast = |metalness: f64| {
        let material = json!({"baseColorFactor": [0.4, 0.4, 0.4, 1], "metallicFactor": metalness, "roughnessFactor": 0.2});
        tilted(material.clone(), 0.15) - tilted(material, -0.15)
    };
    assert!(contrast(1.0) > 2 * contrast(0.0), "{} and {}", contrast(1.0), contrast(0.0));
}

#[test]
fn a_black_part_shows_on_a_dark_background() {
    assert!(
        [-2.0, 0.0, 2.0]
            .map(|rise| tilted(json!({"baseColorFactor": [0, 0, 0, 1]}), rise))
            .iter()
            .all(|&it| it > 28)
    );
}
