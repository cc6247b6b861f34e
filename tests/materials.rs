//! Maps and glass, in PNGs of files that the tests write.
#![cfg(feature = "cli")]

use std::fs;
use std::io::Write;
use std::path::PathBuf;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use image::{Rgb, RgbImage, Rgba, RgbaImage};
use serde_json::{Value, json};
use tempfile::TempDir;

const RED: [u8; 3] = [230, 20, 20];
const BLUE: [u8; 3] = [20, 20, 230];
const GREEN: [u8; 3] = [20, 230, 20];
const YELLOW: [u8; 3] = [230, 230, 20];

/// A square that faces +z, and a view that it just fills.
const SQUARE: [[f32; 3]; 4] = [[-1.0, -1.0, 0.0], [1.0, -1.0, 0.0], [1.0, 1.0, 0.0], [-1.0, 1.0, 0.0]];
const FACE_ON: &str = "--eye 0,0,5 --target 0,0,0 --up 0,1,0 --ortho -1,1,-1,1 --pixels 64x64";
const VTS: &str = "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n";

struct Folder(TempDir);

impl Folder {
    /// With `board.png`, which has 8×8 squares, and `four.png`: red and green above blue and yellow.
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        let board = RgbImage::from_fn(256, 256, |x, y| Rgb([RED, BLUE][(x / 32 + y / 32) as usize % 2]));
        board.save(folder.path("board.png")).unwrap();
        four().save(folder.path("four.png")).unwrap();
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        path
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        fs::write(self.path(name), contents).unwrap();
        self
    }

    /// The picture in `solid`, and the warnings.
    fn render(&self, arguments: &str) -> (RgbImage, String) {
        let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_clipspace"));
        command
            .current_dir(self.0.path())
            .args("render -o out.png --style solid".split(' '))
            .args(arguments.split(' '));
        let warnings = String::from_utf8(command.assert().success().get_output().stderr.clone()).unwrap();
        (image::open(self.path("out.png")).unwrap().into_rgb8(), warnings)
    }

    /// The square as an OBJ with these statements for its material.
    fn square(&self, statements: &str) -> (RgbImage, String) {
        self.write("a.mtl", format!("newmtl a\n{statements}\n"));
        self.write("a.obj", format!("mtllib a.mtl\n{}{VTS}usemtl a\nf 1/1 2/2 3/3 4/4\n", vertices(&SQUARE)));
        self.render(&format!("a.obj {FACE_ON}"))
    }
}

fn four() -> RgbImage {
    RgbImage::from_fn(32, 32, |x, y| Rgb([RED, GREEN, BLUE, YELLOW][(x / 16 + y / 16 * 2) as usize]))
}

fn vertices(corners: &[[f32; 3]]) -> String {
    corners.iter().map(|[x, y, z]| format!("v {x} {y} {z}\n")).collect()
}

/// A glTF of quadrilaterals, each with its material. The second UV set is the first turned half round.
fn gltf(quads: &[([[f32; 3]; 4], Value)], image: &str) -> Value {
    let uvs: [f32; 16] = [0.0, 1.0, 1.0, 1.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0];
    let numbers = uvs.iter().chain(quads.iter().flat_map(|(corners, _)| corners.as_flattened()));
    let bytes: Vec<u8> = numbers.flat_map(|number| number.to_le_bytes()).collect();
    let accessor = |offset: usize, kind: &str| json!({"bufferView": 0, "byteOffset": offset, "componentType": 5126, "count": 4, "type": kind});
    let accessors = [0, 32]
        .map(|offset| accessor(offset, "VEC2"))
        .into_iter()
        .chain((0..quads.len()).map(|quad| accessor(64 + 48 * quad, "VEC3")));
    let primitive = |quad: usize| json!({"attributes": {"POSITION": 2 + quad, "TEXCOORD_0": 0, "TEXCOORD_1": 1}, "mode": 6, "material": quad});
    json!({
        "asset": {"version": "2.0"},
        "buffers": [{"uri": format!("data:;base64,{}", STANDARD.encode(&bytes))}],
        "bufferViews": [{"buffer": 0, "byteLength": bytes.len()}],
        "accessors": Vec::from_iter(accessors),
        "images": [{"uri": image}],
        "textures": [{"source": 0, "sampler": 0}],
        "materials": Vec::from_iter(quads.iter().map(|(_, material)| material)),
        "meshes": [{"primitives": Vec::from_iter((0..quads.len()).map(primitive))}],
    })
}

fn mapped(info: Value) -> Value {
    json!({"pbrMetallicRoughness": {"baseColorTexture": info}})
}

fn glass(color: [f64; 4]) -> Value {
    json!({"alphaMode": "BLEND", "pbrMetallicRoughness": {"baseColorFactor": color}, "extensions": {"KHR_materials_unlit": {}}})
}

/// The initials of the colours in the middles of the picture's quarters, row by row. `-` is grey.
fn quarters(picture: &RgbImage) -> String {
    let initial = |(x, y): (u32, u32)| {
        let Rgb(color) = picture[(x, y)];
        let least = color.into_iter().min().unwrap();
        ['-', 'r', 'g', 'y', 'b', '?', '?', '?']
            [(0..3).map(|i| usize::from(color[i] - least > 40) << i).sum::<usize>()]
    };
    [(16, 16), (48, 16), (16, 48), (48, 48)].map(initial).into_iter().collect()
}

#[test]
fn a_chequered_floor_agrees_with_a_ray_cast_bare_and_behind_glass() {
    // The floor runs from under the eye, 1 below it, to 16 ahead.
    let floor = [[-8.0, -1.0, 0.0], [8.0, -1.0, 0.0], [8.0, -1.0, -16.0], [-8.0, -1.0, -16.0]];
    let pane = SQUARE.map(|[x, y, _]| [9.0 * x, 9.0 * y, -1.0]);
    let folder = Folder::new();
    let floor_material = mapped(json!({"index": 0}));
    let obj = format!("mtllib a.mtl\n{}{}{VTS}", vertices(&floor), vertices(&pane));
    let faces = "usemtl floor\nf 1/1 2/2 3/3 4/4\n";
    folder
        .write("a.mtl", "newmtl floor\nKd 0 0 0\nTr 1\nmap_Kd board.png\nnewmtl glass\nKd 1 1 1\nd 0.3\n")
        .write("bare.obj", format!("{obj}{faces}"))
        .write("glass.obj", format!("{obj}usemtl glass\nf 5 6 7 8\n{faces}"))
        .write("bare.gltf", gltf(&[(floor, floor_material.clone())], "board.png").to_string())
        .write(
            "glass.gltf",
            gltf(&[(pane, glass([1.0, 1.0, 1.0, 0.3])), (floor, floor_material)], "board.png").to_string(),
        );
    for name in ["bare.obj", "glass.obj", "bare.gltf", "glass.gltf"] {
        let (picture, _) = folder
            .render(&format!("{name} --eye 0,0,0 --target 0,0,-1 --fov 90 --near 0.1 --pixels 400x400"));
        let (mut right, mut all) = (0, 0);
        for (column, row, Rgb([red, _, blue])) in picture.enumerate_pixels() {
            let [across, down] = [column, row].map(|place| (f64::from(place) + 0.5) / 200.0 - 1.0);
            let (x, ahead) = (across / down, 1.0 / down);
            if x.abs() < 8.0 && (0.0..16.0).contains(&ahead) {
                let square = ((x + 8.0) / 2.0) as u32 + ((16.0 - ahead) / 2.0) as u32;
                right += u32::from((red > blue) == square.is_multiple_of(2) && red != blue);
                all += 1;
            }
        }
        println!("{name}: {right} of {all}");
        assert!(all > 60_000 && f64::from(right) >= 0.96 * f64::from(all), "{name}: {right} of {all}");
    }
}

#[test]
fn affine_interpolation_puts_the_middle_of_a_map_halfway_up_the_screen() {
    // The floor is 1 below the eye, from 1 to 3 ahead. Its middle is ½ down, and its ends are 1 and ⅓.
    let floor = [[-1.0, -1.0, -1.0], [1.0, -1.0, -1.0], [1.0, -1.0, -3.0], [-1.0, -1.0, -3.0]];
    let folder = Folder::new();
    folder.write("a.gltf", gltf(&[(floor, mapped(json!({"index": 0})))], "four.png").to_string());
    for (interpolation, down) in [("perspective", 0.5), ("affine", 2.0 / 3.0)] {
        let camera = "--eye 0,0,0 --target 0,0,-1 --fov 90 --near 0.1 --pixels 300x300";
        let (picture, _) = folder.render(&format!("a.gltf {camera} --interpolation {interpolation}"));
        // This column keeps to the left of the map, where red turns to blue, until past its middle.
        let middle = (215..300).find(|&row| picture[(90, row)].0[2] > picture[(90, row)].0[0]).unwrap();
        assert!((f64::from(middle) - 150.0 * (1.0 + down)).abs() <= 1.0, "{interpolation}: {middle}");
    }
}

#[test]
fn maps_are_found_as_people_save_them_in_every_format() {
    let folder = Folder::new();
    for name in ["my map.jpg", "Textures/Wood.webp", "art/skin.bmp", "plain.tga"] {
        four().save(folder.path(name)).unwrap();
    }
    for statement in [
        "my map.jpg",
        "-bm 1 -s 1 1 -o 0 0 0 -clamp off my map.jpg",
        r"textures\wood.WEBP",
        r"C:\Users\someone\art\skin.bmp",
        "/home/someone/PLAIN.TGA",
        "\"four.png\"",
    ] {
        let (picture, warnings) = folder.square(&format!("map_Kd {statement}"));
        assert_eq!((quarters(&picture).as_str(), warnings.as_str()), ("rgby", ""), "{statement}");
    }
    assert_eq!(quarters(&folder.square("map_Kd -o 0.5 four.png").0), "gryb");
    assert_eq!(quarters(&folder.square("map_Kd -clamp on -o 0.5 four.png").0), "ggyy");
    assert_eq!(quarters(&folder.render(&format!("a.obj {FACE_ON} --materials clay")).0), "----");
}

#[test]
fn a_map_that_is_missing_damaged_or_too_large_is_one_warning_and_the_model_draws() {
    let folder = Folder::new();
    let whole = fs::read(folder.path("board.png")).unwrap();
    // A TGA header for 16,384×16,384 pixels.
    folder.write("cut.png", &whole[..whole.len() / 2]).write("words.png", "no image");
    folder.write("vast.tga", [0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 64, 0, 64, 24, 0]);
    for name in ["gone.png", "cut.png", "words.png", "vast.tga"] {
        let (picture, warnings) = folder.square(&format!("Kd 0 0 0\nmap_Kd {name}"));
        assert!(warnings.lines().count() == 1 && warnings.contains(name), "{warnings}");
        assert!((60..240).contains(&picture[(32, 32)].0[0]), "{name}");
    }
    // Lines need no map, so it is not decoded.
    folder.square("map_Kd cut.png");
    assert_eq!(folder.render("a.obj --style hidden").1, "");
}

#[test]
fn gltf_maps_follow_their_uv_set_transform_and_wrap() {
    let folder = Folder::new();
    let embedded =
        format!("data:image/png;base64,{}", STANDARD.encode(fs::read(folder.path("four.png")).unwrap()));
    let moved =
        |transform: Value| mapped(json!({"index": 0, "extensions": {"KHR_texture_transform": transform}}));
    let glossy =
        json!({"extensions": {"KHR_materials_pbrSpecularGlossiness": {"diffuseTexture": {"index": 0}}}});
    let emissive = json!({"pbrMetallicRoughness": {"baseColorFactor": [0, 0, 0, 1]}, "emissiveFactor": [1, 1, 1], "emissiveTexture": {"index": 0}});
    for (material, wrap, expected) in [
        (mapped(json!({"index": 0})), 10497, "rgby"),
        (glossy, 10497, "rgby"),
        (emissive, 10497, "rgby"),
        (mapped(json!({"index": 0, "texCoord": 1})), 10497, "ybgr"),
        (moved(json!({"offset": [1, 0]})), 10497, "rgby"),
        (moved(json!({"offset": [1, 0]})), 33648, "gryb"),
        (moved(json!({"offset": [1, 0]})), 33071, "ggyy"),
        // Turned a quarter, it stays within the lower left quarter.
        (
            moved(json!({"offset": [0, 1], "rotation": std::f64::consts::FRAC_PI_2, "scale": [0.5, 0.5]})),
            33071,
            "bbbb",
        ),
    ] {
        let mut document = gltf(&[(SQUARE, material)], &embedded);
        document["samplers"] = json!([{"wrapS": wrap, "wrapT": wrap}]);
        let (picture, _) = folder.write("a.gltf", document.to_string()).render(&format!("a.gltf {FACE_ON}"));
        assert_eq!(quarters(&picture), expected, "{}", document["materials"]);
    }
    let mut mirrored = gltf(&[(SQUARE, mapped(json!({"index": 0})))], "four.png");
    mirrored["nodes"] = json!([{"mesh": 0, "scale": [-1, 1, 1]}]);
    assert_eq!(
        quarters(&folder.write("a.gltf", mirrored.to_string()).render(&format!("a.gltf {FACE_ON}")).0),
        "gryb"
    );
}

#[test]
fn a_3mf_has_its_texture() {
    let folder = Folder::new();
    let corners: String =
        SQUARE.iter().map(|[x, y, z]| format!(r#"<vertex x="{x}" y="{y}" z="{z}"/>"#)).collect();
    let places = ["0 0", "1 0", "1 1", "0 1"]
        .map(|uv| format!(r#"<m:tex2coord u="{}" v="{}"/>"#, &uv[..1], &uv[2..]))
        .concat();
    let model = format!(
        r#"<model><resources><m:texture2d id="1" path="/3D/Four.png"/><m:texture2dgroup id="2" texid="1">{places}</m:texture2dgroup>
        <object id="3"><mesh><vertices>{corners}</vertices><triangles><triangle v1="0" v2="1" v3="2" pid="2" p1="0" p2="1" p3="2"/>
        <triangle v1="0" v2="2" v3="3" pid="2" p1="0" p2="2" p3="3"/></triangles></mesh></object></resources>
        <build><item objectid="3"/></build></model>"#
    );
    let mut archive = zip::ZipWriter::new(fs::File::create(folder.path("a.3mf")).unwrap());
    for (name, bytes) in
        [("3D/a.model", model.into_bytes()), ("3D/four.png", fs::read(folder.path("four.png")).unwrap())]
    {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(&bytes).unwrap();
    }
    archive.finish().unwrap();
    assert_eq!(quarters(&folder.render(&format!("a.3mf {FACE_ON}")).0), "rgby");
}

#[test]
fn a_fine_pattern_is_the_even_mean_of_its_light() {
    let folder = Folder::new();
    RgbImage::from_fn(1000, 1000, |x, y| Rgb([255 * ((x + y) % 2) as u8; 3]))
        .save(folder.path("fine.png"))
        .unwrap();
    let mut unlit = mapped(json!({"index": 0}));
    unlit["extensions"] = json!({"KHR_materials_unlit": {}});
    let (picture, _) = folder
        .write("a.gltf", gltf(&[(SQUARE, unlit)], "fine.png").to_string())
        .render(&format!("a.gltf {FACE_ON}"));
    // Half the light is 0.735 in sRGB.
    assert!(picture.pixels().all(|pixel| pixel.0[0].abs_diff(188) <= 1));
}

#[test]
fn panes_that_cross_are_laid_on_from_the_back_in_any_order() {
    let folder = Folder::new();
    let leaning = |lean: f32, color: [f64; 4]| (SQUARE.map(|[x, y, _]| [x, y, lean * x]), glass(color));
    let red = leaning(1.0, [1.0, 0.0, 0.0, 0.5]);
    let blue = leaning(-1.0, [0.0, 0.0, 1.0, 0.5]);
    for panes in [[red.clone(), blue.clone()], [blue, red]] {
        let (picture, _) =
            folder.write("a.gltf", gltf(&panes, "").to_string()).render(&format!("a.gltf {FACE_ON}"));
        // Over white, the nearer leaves ¾ of its light, the other ½, and green ¼. No seam shows on a diagonal.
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

/// The brightness of the middle row, a quarter and three quarters of the way across.
fn sides(picture: &RgbImage) -> [i32; 2] {
    [16, 48].map(|x| picture[(x, 32)].0[1].into())
}

#[test]
fn sound_normals_bend_the_light_on_a_flat_square_and_others_are_ignored() {
    let folder = Folder::new();
    let render =
        |name: &str, text: String| sides(&folder.write(name, text).render(&format!("{name} {FACE_ON}")).0);
    let obj = |left: &str, right: &str| {
        render("a.obj", format!("{}vn {left}\nvn {right}\nf 1//1 2//2 3//-1 4//-2\n", vertices(&SQUARE)))
    };
    // The lamp is on the left, so the side that leans towards it is the brighter.
    let (flat, bent) = (obj("0 0 1", "0 0 1"), obj("-1 0 1", "1 0 1"));
    assert!(flat[0] == flat[1] && bent[0] > bent[1] + 25, "{flat:?} {bent:?}");
    assert_eq!(obj("1 0 -1", "-1 0 -1"), bent, "inside out");
    for stale in ["0 0 0", "nan nan nan", "1 0 0"] {
        assert_eq!(obj(stale, stale), flat, "{stale}");
    }
    let rows: String = SQUARE.iter().map(|[x, y, z]| format!("{x} {y} {z} {x} 0 1\n")).collect();
    let fields: String =
        ["x", "y", "z", "nx", "ny", "nz"].map(|name| format!("property float {name}\n")).concat();
    let ply = format!(
        "ply\nformat ascii 1.0\nelement vertex 4\n{fields}element face 1\nproperty list uchar int vertex_indices\nend_header\n"
    );
    assert_eq!(render("a.ply", format!("{ply}{rows}4 0 1 2 3\n")), bent);
    assert_eq!(render("a.off", format!("NOFF\n4 1 0\n{rows}4 0 1 2 3\n")), bent);
}

#[test]
fn a_mirrored_instance_is_lit_like_the_mesh_that_it_mirrors() {
    // A roof, many times over so that it is shared, whose normals lean further than its faces do.
    let roof = [
        [[-1.0, -1.0, 0.0], [0.0, -1.0, 0.5], [0.0, 1.0, 0.5], [-1.0, 1.0, 0.0]],
        [[0.0, -1.0, 0.5], [1.0, -1.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.5]],
    ];
    let leaning = [-1.0, 1.0].map(|x| [[x, 0.0, 1.0]; 4]);
    let mut document = gltf(
        &[roof, leaning].concat().into_iter().map(|quad| (quad, json!({}))).collect::<Vec<_>>(),
        "four.png",
    );
    let folder = Folder::new();
    let mut seen = Vec::new();
    for (normals, copies, scale) in
        [false, true].into_iter().flat_map(|own| [(own, 1, 1), (own, 1, -1), (own, 8, 1), (own, 8, -1)])
    {
        let side = |side: usize| {
            let attributes = if normals {
                json!({"POSITION": 2 + side, "NORMAL": 4 + side})
            } else {
                json!({"POSITION": 2 + side})
            };
            json!({"attributes": attributes, "mode": 6})
        };
        document["meshes"][0]["primitives"] = (0..2 * copies).map(|it| side(it % 2)).collect();
        document["nodes"] =
            json!([{"mesh": 0, "scale": [scale, 1, 1]}, {"mesh": 0, "translation": [9, 0, 0]}]);
        seen.push(sides(
            &folder.write("a.gltf", document.to_string()).render(&format!("a.gltf {FACE_ON}")).0,
        ));
    }
    assert!(seen[0][0] > seen[0][1] + 25 && seen[4][1] < seen[0][1] - 10, "{seen:?}");
    assert_eq!(seen, [[seen[0]; 4], [seen[4]; 4]].concat());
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

#[test]
fn parts_are_hidden_coloured_and_highlighted_by_name() {
    let folder = Folder::new();
    let halves = "v -1 -1 0\nv 0 -1 0\nv 0 1 0\nv -1 1 0\nv 1 -1 0\nv 1 1 0\ng left, front\nf 1 2 3 4\ng right\nf 2 5 6 3\n";
    let pair = |flags: &str| {
        let picture = folder.write("a.obj", halves).render(&format!("a.obj {FACE_ON} {flags}")).0;
        [16, 48].map(|x| picture[(x, 32)].0)
    };
    let ([clay, _], paper) = (pair("--materials file"), [255; 3]);
    assert_eq!(
        [pair("--hide l*"), pair("--only right"), pair("--hide RIGHT"), pair("--hide right --hide l*")],
        [[paper, clay], [paper, clay], [clay, paper], [paper; 2]]
    );
    let [left, right] = pair("--materials parts");
    assert!(left[2] > left[0] + 40 && right[0] > right[2] + 40, "{left:?} {right:?}");
    let [left, right] = pair("--part right");
    assert!(left == clay && right[0] > right[2] + 100, "{left:?} {right:?}");
}

#[test]
fn lines_that_meet_keep_their_own_colours_in_png_and_svg() {
    let folder = Folder::new();
    folder.write("a.obj", "newmtl r\nKd 1 0 0\nnewmtl b\nKd 0 0 1\nv -1 0 0\nv 0 0 0\nv 1 0 0\nusemtl r\nl 1 2\nusemtl b\nl 2 3\n");
    let picture = folder.render(&format!("a.obj {FACE_ON}")).0;
    let redness = |x: u32| {
        (28..36)
            .map(|y| i32::from(picture[(x, y)].0[0]) - i32::from(picture[(x, y)].0[2]))
            .sum::<i32>()
            .signum()
    };
    assert_eq!([4, 28, 36, 60].map(redness), [1, 1, -1, -1]);
    let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_clipspace"));
    command.current_dir(folder.0.path()).args(["render", "a.obj", "-o", "a.svg"]).assert().success();
    let svg = fs::read_to_string(folder.path("a.svg")).unwrap();
    assert!(svg.contains("#ff0000") && svg.contains("#0000ff"), "{svg}");
}
