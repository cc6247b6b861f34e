//! Maps, glass, normals and colours, in PNGs of files that the tests write.
#![cfg(feature = "cli")]

mod colors;
mod fields;
mod glass;
mod normals;
mod shading;
mod sides;
#[path = "../support/sizes.rs"]
mod sizes;
mod textures;

use std::fs;
use std::io::{Cursor, Write};
use std::path::PathBuf;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use image::codecs::png::PngDecoder;
use image::{DynamicImage, Rgb, RgbImage, Rgba, RgbaImage};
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
        // `image::open` would compile every decoder into this test.
        let png = PngDecoder::new(Cursor::new(fs::read(self.path("out.png")).unwrap())).unwrap();
        (DynamicImage::from_decoder(png).unwrap().into_rgb8(), warnings)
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
