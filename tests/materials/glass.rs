//! What is seen through.

use super::*;

#[test]
fn panes_that_cross_are_laid_on_from_the_back_in_any_order() {
    let folder = Folder::new();
    let leaning = |lean: f32, color: [f64; 4]| (SQUARE.map(|[x, y, _]| [x, y, lean * x]), glass(color));
    let red = leaning(1.0, [1.0, 0.0, 0.0, 0.5]);
    let blue = leaning(-1.0, [0.0, 0.0, 1.0, 0.5]);
    for panes in [[red.clone(), blue.clone()], [blue, red]] {
        let (picture, _) =
            folder.write("a.gltf", gltf(&panes, "").to_string()).render(&format!("a.gltf {FACE_ON}"));
        // Over white, the nearer leaves ¾ of its light, the other ½, and green ¼. No seam shows on a
        // diagonal.
        for (x, _, pixel) in picture.enumerate_pixels() {
            assert_eq!(pixel.0, if x < 32 { [188, 137, 225] } else { [225, 137, 188] });
        }
    }
}

#[test]
fn a_mask_cuts_holes_and_an_opaque_material_ignores_alpha() {
    let folder = Folder::new();
    RgbaImage::from_fn(32, 32, |x, _| Rgba([230, 20, 20, if x < 16 { 100 } else { 160 }]))
        .save(folder.path("holes.png"))
        .unwrap();
    let behind = (
        SQUARE.map(|[x, y, _]| [x, y, -1.0]),
        json!({"pbrMetallicRoughness": {"baseColorFactor": [0, 1, 0, 0]}}),
    );
    for (mode, expected) in [("MASK", "grgr"), ("OPAQUE", "rrrr")] {
        let mut material = mapped(json!({"index": 0}));
        material["alphaMode"] = mode.into();
        folder.write("a.gltf", gltf(&[(SQUARE, material), behind.clone()], "holes.png").to_string());
        assert_eq!(quarters(&folder.render(&format!("a.gltf {FACE_ON}")).0), expected);
    }
}

#[test]
fn the_alpha_of_any_colour_lets_what_is_behind_show_through() {
    let folder = Folder::new();
    let rows = |z: u8, color: &str| {
        SQUARE.iter().map(|[x, y, _]| format!("{x} {y} {z} {color}\n")).collect::<String>()
    };
    let faces = "4 0 1 2 3\n4 4 5 6 7\n";
    let fields = "property float x\nproperty float y\nproperty float z\nproperty uchar red\nproperty uchar green\nproperty uchar blue\nproperty uchar alpha";
    let header = format!(
        "ply\nformat ascii 1.0\nelement vertex 8\n{fields}\nelement face 2\nproperty list uchar int vertex_indices\nend_header\n"
    );
    let colored =
        |front: u8, back: u8| rows(1, &format!("255 0 0 {front}")) + &rows(0, &format!("0 0 255 {back}"));
    let plane = |z: u8, color: &str| {
        format!(
            "[[object]]\nshape = 'plane'\nrotation = [90, 0, 0]\nposition = [0, 0, {z}]\ncolor = {color}\n"
        )
    };
    let mut document = gltf(
        &[
            (SQUARE.map(|[x, y, _]| [x, y, 1.0]), glass([1.0, 0.0, 0.0, 1.0])),
            (SQUARE, glass([0.0, 0.0, 1.0, 1.0])),
        ],
        "four.png",
    );
    let tints: Vec<u8> = [255, 255, 255, 128].repeat(4);
    document["buffers"]
        .as_array_mut()
        .unwrap()
        .push(json!({"uri": format!("data:;base64,{}", STANDARD.encode(tints))}));
    document["bufferViews"].as_array_mut().unwrap().push(json!({"buffer": 1, "byteLength": 16}));
    document["accessors"].as_array_mut().unwrap().push(
        json!({"bufferView": 1, "componentType": 5121, "normalized": true, "count": 4, "type": "VEC4"}),
    );
    document["meshes"][0]["primitives"][0]["attributes"]["COLOR_0"] = json!(4);
    let middle = |text: &str| folder.write("a", text).render(&format!("a {FACE_ON}")).0[(32, 32)].0;
    for text in [
        format!("{header}{}{faces}", colored(128, 255)),
        format!("COFF\n8 2 0\n{}{faces}", colored(128, 255)),
        format!("OFF\n8 2 0\n{}{}4 0 1 2 3 1 0 0 0.5\n4 4 5 6 7 0 0 1 1\n", rows(1, ""), rows(0, "")),
        colored(128, 255).lines().map(|row| format!("v {row}\n")).collect::<String>()
            + "f 1 2 3 4\nf 5 6 7 8\n",
        plane(1, "'#ff000080'") + &plane(0, "'#0000ff'"),
        plane(1, "[255, 0, 0, 0.5]") + &plane(0, "'#0000ff'"),
        document.to_string(),
    ] {
        // Half of each, which are equally bright.
        let [red, green, blue] = middle(&text);
        assert!(red.abs_diff(blue) <= 3 && red > green + 60, "{red} {green} {blue}: {text}");
    }
    let [red, _, blue] = middle(&format!("{header}{}{faces}", colored(0, 0)));
    assert!(red > blue + 100, "an alpha that is 0 throughout means nothing");
}
