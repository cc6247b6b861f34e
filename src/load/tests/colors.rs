//! The scale of a file's colours, and colours that are not simply a vertex's.

use super::samples::{collada_with, zip};
use super::{colors, load, warns};
use crate::color::Rgb;
use crate::scene::Scene;

fn ply(scalar: &str, rows: &[&str]) -> String {
    let channels = ["red", "green", "blue"].map(|name| format!("property {scalar} {name}\n")).concat();
    let points = String::from_iter(rows.iter().enumerate().map(|(x, row)| format!("{x} 0 0 {row}\n")));
    let places = "property float x\nproperty float y\nproperty float z";
    format!("ply\nformat ascii 1.0\nelement vertex {}\n{places}\n{channels}end_header\n{points}", rows.len())
}

/// The colours at the corners of each face.
fn corners(scene: &Scene) -> Vec<[[u8; 3]; 3]> {
    let object = &scene.objects[0];
    let of_face = |face: usize| match object.face_color(face) {
        Some(color) => [color.0; 3],
        None => object.corner_colors(face).map(|color| color.unwrap().0),
    };
    (0..object.mesh.triangles.len()).map(of_face).collect()
}

#[test]
fn one_scale_holds_for_all_of_a_files_colours() {
    // The first would be white if it were judged alone.
    for scalar in ["float", "double", "short", "ushort", "int", "uchar"] {
        let scene = load(ply(scalar, &["1 1 0", "200 40 7"]));
        assert_eq!(colors(&scene), [Some([1, 1, 0]), Some([200, 40, 7])], "{scalar}");
    }
    assert_eq!(colors(&load(ply("float", &["1 1 0", "0.2 0 0"]))), [Some([255, 255, 0]), Some([51, 0, 0])]);
    assert_eq!(
        colors(&load(ply("ushort", &["200 0 0", "65535 257 0"]))),
        [Some([1, 0, 0]), Some([255, 1, 0])]
    );
    assert_eq!(colors(&load("v 0 0 0 1 0 1\nv 1 0 0 9 250 3\n")), [Some([1, 0, 1]), Some([9, 250, 3])]);
}

#[test]
fn a_text_pcds_colour_is_the_bits_of_its_fields_type() {
    let cloud = |kind: &str, value: String| {
        let fields = format!("FIELDS x y z rgb\nSIZE 4 4 4 4\nTYPE F F F {kind}\nCOUNT 1 1 1 1");
        colors(&load(format!(
            "VERSION 0.7\n{fields}\nWIDTH 1\nHEIGHT 1\nPOINTS 1\nDATA ascii\n1 2 3 {value}\n"
        )))
    };
    // As a float, this is the whole number 14,557,264.
    assert_eq!(cloud("F", f32::from_bits(0x4B5E_2050).to_string()), [Some([0x5E, 0x20, 0x50])]);
    assert_eq!(cloud("F", format!("{:e}", f32::from_bits(0x0012_3456))), [Some([0x12, 0x34, 0x56])]);
    assert_eq!(cloud("U", 0x0012_3456.to_string()), [Some([0x12, 0x34, 0x56])]);
}

/// A square of two triangles, which have these attributes, after some groups of properties.
pub fn painted_square(resources: &str, [first, second]: [&str; 2]) -> String {
    let vertices =
        [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(x, y)| format!("<vertex x='{x}' y='{y}' z='0'/>")).concat();
    format!(
        "<model><resources>{resources}<object id='1'><mesh><vertices>{vertices}</vertices><triangles>\
         <triangle v1='0' v2='1' v3='2' {first}/><triangle v1='0' v2='2' v3='3' {second}/></triangles></mesh></object>\
         </resources><build><item objectid='1'/></build></model>"
    )
}

pub const GROUPS: &str = "<basematerials id='2'><base displaycolor='#FF0000'/><base displaycolor='#0000FF'/></basematerials>\
    <colorgroup id='3'><color color='#00FF00'/><color color='#FFFF00'/><color color='#00FF0080'/></colorgroup>\
    <compositematerials id='4' matid='2' matindices='0 1'><composite values='0.25 0.75'/></compositematerials>\
    <multiproperties id='5' pids='2 3'><multi pindices='0 2'/><multi pindices='1'/></multiproperties>";

fn three_mf_corners(faces: [&str; 2]) -> Vec<[[u8; 3]; 3]> {
    corners(&load(zip(&[("3D/3dmodel.model", painted_square(GROUPS, faces).as_bytes())])))
}

#[test]
fn a_corners_colour_stays_in_its_own_face() {
    let [green, yellow, red, blue] = [[0, 255, 0], [255, 255, 0], [255, 0, 0], [0, 0, 255]];
    assert_eq!(
        three_mf_corners(["pid='3' p1='0' p2='0' p3='1'", "pid='3' p1='1' p2='0' p3='0'"]),
        [[green, green, yellow], [yellow, green, green]]
    );
    let faces = "<source id='c'><float_array>1 0 0 0 0 1</float_array><technique_common><accessor count='2' stride='3'/>\
        </technique_common></source><triangles><input semantic='VERTEX' source='#v' offset='0'/>\
        <input semantic='COLOR' source='#c' offset='1'/><p>0 0 1 0 2 1  2 0 1 1 3 1</p></triangles>";
    let scene = load(collada_with("", faces, "<node><instance_geometry url='#box'/></node>"));
    assert_eq!(corners(&scene), [[red, red, blue], [red, blue, blue]]);
}

#[test]
fn mixtures_and_layers_of_3mf_are_blended_in_linear_light() {
    let light = |shares: [f32; 3]| [Rgb::from_linear(shares).0; 3];
    let half = 128.0 / 255.0;
    assert_eq!(
        three_mf_corners(["pid='4' p1='0'", "pid='5' p1='0'"]),
        [light([0.25, 0.0, 0.75]), light([1.0 - half, half, 0.0])]
    );
    // An index that is left out is 0, which is the opaque green.
    assert_eq!(three_mf_corners(["pid='5' p1='1'"; 2])[0], [[0, 255, 0]; 3]);
}

#[test]
fn a_ply_says_when_its_texture_is_missing() {
    let file = ply("uchar", &["1 2 3"]).replace("element", "comment TextureFile gone.png\nelement");
    warns(&load(file), "gone.png");
}
