use serde_json::json;

use super::samples::*;
use super::{info, load, refused};
use crate::color::Rgb;
use crate::scene::Scene;

/// Checks that a file holds the box, and returns its warnings.
#[track_caller]
fn is_box(bytes: impl AsRef<[u8]>) -> String {
    let scene = load(bytes);
    let info = info(&scene);
    assert_eq!(
        json!([info["area"], info["volume"], info["vertices"], info["triangles"]]),
        json!([52.0, 24.0, 8, 12])
    );
    assert_eq!(info["bounds"], json!({"min": [0.0, 0.0, 0.0], "max": [2.0, 3.0, 4.0]}));
    scene.warnings().join("\n")
}

#[test]
fn every_format_is_told_by_its_content_and_gives_the_same_box() {
    all().into_iter().for_each(|bytes| assert_eq!(is_box(bytes), ""));
}

#[test]
fn text_may_have_any_encoding_line_ending_spacing_case_and_spelling_of_numbers() {
    for text in texts() {
        let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
            format!("{mark}{text}").encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
        };
        let spelled = ["2e0", "+2.", "2,0", "0.2D+01", "2.0f"].map(|two| text.replace("2.0", two));
        let spaced = [
            text.replace('\n', "\r\n"),
            text.replace('\n', "\r"),
            text.replace('\n', " \t\n\n  "),
            text.replace(' ', "\t "),
        ];
        let marked = [
            format!("\u{FEFF}{text}"),
            text.to_uppercase(),
            text.trim_end().to_owned(),
            format!("{text}\x1a"),
            text.replace(".0\n", ".0 # café\n"),
        ];
        let encoded = [
            utf16("\u{FEFF}", u16::to_le_bytes),
            utf16("\u{FEFF}", u16::to_be_bytes),
            utf16("", u16::to_le_bytes),
            [text.as_bytes(), b"# W\xfcrfel"].concat(),
        ];
        for variant in spelled.into_iter().chain(spaced).chain(marked).map(String::into_bytes).chain(encoded)
        {
            assert_eq!(is_box(&variant), "", "{}", String::from_utf8_lossy(&variant));
        }
    }
}

#[test]
fn obj_takes_every_form_of_index() {
    let forms: [fn(u32) -> String; 5] = [
        |i| format!("{}/1", i + 1),
        |i| format!("{}//0", i + 1),
        |i| format!("{}/2/3", i + 1),
        |i| format!("-{}/-1", 8 - i),
        |i| format!("\\\n{}", i + 1),
    ];
    forms.into_iter().for_each(|form| assert_eq!(is_box(vertex_lines("v ") + &face_lines("f", form)), ""));
}

#[test]
fn obj_indices_and_line_numbers_hold_across_the_pieces_of_a_large_file() {
    let padding = "# a line that only takes up room\n".repeat(70_000);
    is_box(
        vertex_lines("v ").replacen('\n', &format!("\n{padding}"), 1)
            + &padding
            + &face_lines("f", |i| format!("-{}", 8 - i)),
    );
    refused(obj() + &padding + "f 1 2 9\n", &["line 70015", "no vertex 9", "has 8"]);
}

#[test]
fn ply_takes_every_scalar_type_and_byte_order() {
    is_box(binary_ply("little", "uchar", |x| vec![x as u8]));
    is_box(binary_ply("big", "int16", |x| (x as i16).to_be_bytes().to_vec()));
    is_box(binary_ply("little", "uint", |x| (x as u32).to_le_bytes().to_vec()));
    is_box(binary_ply("big", "float32", |x| x.to_be_bytes().to_vec()));
}

#[test]
fn a_wrong_count_is_a_warning_where_the_geometry_is_plain() {
    let wrong = [binary_stl(0), binary_stl(5), binary_stl(999)];
    let texts = [
        off().replace("8 6", "8 4"),
        off().replace("8 6", "8 7"),
        text_ply().replace("face 6", "face 5"),
        text_ply().replace("face 6", "face 9"),
    ];
    wrong
        .into_iter()
        .chain(texts.map(String::into_bytes))
        .for_each(|bytes| assert!(is_box(bytes).contains("the header counts")));
    for vertices in ["7", "9"] {
        refused(text_ply().replace("vertex 8", &format!("vertex {vertices}")), &["line "]);
        refused(off().replace("8 6", &format!("{vertices} 6")), &["line "]);
    }
}

#[test]
fn flaws_are_counted_in_one_warning_each_and_the_rest_is_drawn() {
    let warnings = is_box(format!(
        "mtllib gone.mtl\n{}v nan 0 0\nv 1.#INF 0 0\nv 50 50 50\nf 1 2 9\nf 1 1 2\nf 3 3 3\nf 1 2\n",
        obj()
    ));
    assert_eq!(warnings.lines().count(), 3);
    assert!(
        ["1 material file", "2 vertices", "3 degenerate"].iter().all(|words| warnings.contains(words)),
        "{warnings}"
    );
}

#[test]
fn a_file_cut_anywhere_in_its_data_is_refused_with_a_place() {
    // OBJ has no counts, so only a cut in the middle of a statement shows.
    refused(&obj()[..obj().len() - 5], &["line 14", "cut short"]);
    for bytes in all().into_iter().skip(1) {
        for length in [bytes.len() / 2, bytes.len() * 3 / 4, bytes.len() - 40] {
            let message = Scene::from_bytes("test", &bytes[..length]).map(drop).unwrap_err().to_string();
            assert!(message.contains("line ") || message.contains("byte "), "{message}");
        }
    }
    refused(" \n", &["empty"]);
}

#[test]
fn colours_come_from_vertices_faces_and_materials() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("my paints.mtl"), "newmtl red paint\nKd 1 0 0\n").unwrap();
    std::fs::write(
        folder.path().join("box"),
        format!("mtllib C:\\work\\my paints.mtl\nusemtl red paint\n{}", obj()),
    )
    .unwrap();
    let mut document = gltf();
    document["materials"] = json!([{"pbrMetallicRoughness": {"baseColorFactor": [1, 0, 0, 1]}}]);
    document["meshes"][0]["primitives"][0]["material"] = json!(0);
    let ply = text_ply()
        .replace("float z\n", "float z\nproperty uchar red\nproperty uchar green\nproperty uchar blue\n")
        .replace(".0\n", ".0 255 0 0\n");
    let others = [
        load(obj().replace(".0\n", ".0 1 0 0\n")),
        load(ply),
        load(document.to_string()),
        load(three_mf("", "<item objectid='1'/>")),
        load("0 0 0 255 0 0"),
    ];
    for scene in others.into_iter().chain([Scene::open(folder.path().join("box")).unwrap()]) {
        assert_eq!(scene.objects[0].vertex_color(0), Some(Rgb([255, 0, 0])), "{}", scene.source.format);
    }
}

#[test]
fn references_to_urls_and_to_what_is_not_a_regular_file_are_not_followed() {
    assert!(
        is_box(format!("mtllib {}\n{}", std::env::temp_dir().display(), obj()))
            .contains("not a regular file")
    );
    let mut document = gltf();
    document["buffers"][0]["uri"] = json!("http://localhost/box.bin");
    refused(document.to_string(), &["URLs are not fetched"]);
}

#[test]
fn a_png_of_8_or_16_bits_is_a_height_field() {
    for (depth, pixels, lowest) in [
        (png::BitDepth::Eight, vec![51, 255, 255, 255], 0.1),
        (png::BitDepth::Sixteen, [vec![0, 1], vec![255; 6]].concat(), 0.5 / 65535.0),
    ] {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, 2, 2);
        encoder.set_depth(depth);
        encoder.write_header().unwrap().write_image_data(&pixels).unwrap();
        assert_eq!(
            info(&load(bytes))["bounds"],
            json!({"min": [-1.0, lowest, -1.0], "max": [1.0, 0.5, 1.0]})
        );
    }
}

#[test]
fn a_format_that_is_not_read_is_named_with_a_way_to_convert_it() {
    refused("ISO-10303-21;\nHEADER;\n", &["STEP", "FreeCAD"]);
    refused(b"Kaydara FBX Binary  \0\x1a\0\x01", &["FBX", "assimp export"]);
    refused(b"ASTM-E57\x01\0\0", &["E57", "CloudCompare"]);
}

#[test]
fn no_control_character_from_a_file_reaches_a_message() {
    assert!(!is_box(format!("mtllib \x1b[2J\u{9b}.mtl\n{}", obj())).contains(char::is_control));
    refused("v 1 2 \u{9b}31m\n", &["`?31m`"]);
}

#[test]
fn a_cloud_whose_normals_point_to_minus_y_is_turned_the_right_way_up() {
    let up_axis = |normals: [i8; 5]| {
        let names = ["x", "y", "z", "nx", "ny", "nz"].map(|name| format!("property float {name}\n")).concat();
        let rows: String =
            (0..).zip(normals).map(|(x, normal)| format!("{x} 0 {} 0 {normal} 0\n", x * x)).collect();
        crate::testing::scene(&format!("ply\nformat ascii 1.0\nelement vertex 5\n{names}end_header\n{rows}"))
            .settings
            .up_axis
    };
    assert_eq!(up_axis([-1, -1, 1, -1, -1]), Some(crate::settings::Axis::MinusY));
    assert_eq!([up_axis([-1, 1, -1, 1, -1]), up_axis([1; 5])], [None; 2]);
}

#[test]
fn what_exporters_add_to_a_sound_file_is_forgiven() {
    let ply = text_ply();
    let dragging = ply
        .lines()
        .map(|line| if line.starts_with("4 ") { format!("{line} 2 0.5 0.5\n") } else { format!("{line}\n") });
    assert!(is_box(dragging.collect::<String>()).contains("does not declare, after 6 faces"));
    assert_eq!(is_box(text_stl().replace("endfacet", "endfacet end of facet 7")), "");
    assert_eq!(
        is_box(format!("newmtl a\nNs 10\nillum 2\nKd 1 0 0\nmap_Bump b.png\nusemtl a\n{}", obj())),
        ""
    );
    assert_eq!(is_box(off().replace("OFF\n", "nOFF\n3\n")), "");
    let wide = format!(
        "nOFF 4 8 6 0\n{}{}",
        vertex_lines("").replace('\n', " 9\n"),
        face_lines("4", |index| index.to_string())
    );
    assert!(is_box(wide).contains("first 3 of 4 dimensions"));
    assert_eq!(info(&load("4nOFF\n2\n3 1 0\n0 0 1\n4 0 2\n0 1 1\n3 0 1 2"))["area"], 1.0);
}

#[test]
fn colours_survive_odd_names_bright_values_lines_and_headers() {
    let faces = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";
    let color = |library: &str, name: &str| {
        load(format!("{library}\n{faces}usemtl {name}\nf 1 2 3")).objects[0].face_color(0).unwrap().0
    };
    let library = "newmtl Paint #ff\nKd 1 0 0\nnewmtl Paint #0f\nKd 0 1 0\nnewmtl plain # a remark\nKd 0 0 1\nnewmtl hot\nKd 2 1 0\nnewmtl bytes\nKd 200 100 0";
    assert_eq!(
        ["Paint #ff", "Paint #0f", "plain", "hot #why", "bytes"].map(|name| color(library, name)),
        [[255, 0, 0], [0, 255, 0], [0, 0, 255], [255, 128, 0], [200, 100, 0]]
    );

    let ply = "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nelement edge 2\nproperty int vertex1\nproperty int vertex2\n\
               property uchar red\nproperty uchar green\nproperty uchar blue\nend_header\n0 0\n1 0\n0 1\n0 1 255 0 0\n1 2 0 0 255\n";
    let obj = format!("{library}\n{faces}usemtl Paint #ff\nl 1 2\nusemtl plain\nl 2 3");
    for text in [ply, &obj, "OFF\n3 2 0\n0 0 0\n1 0 0\n0 1 0\n2 0 1 255 0 0\n2 1 2 0 0 255"] {
        assert_eq!(
            load(text).objects[0].mesh.attributes.line.colors,
            [[255, 0, 0], [0, 0, 255]].map(|channels| Some(Rgb(channels)))
        );
    }

    let mut stl = binary_stl(12);
    stl[20..30].copy_from_slice(b"COLOR=\x10\x20\x30\xFF");
    stl[133] = 0x80;
    stl[182] = 31;
    assert_eq!(
        load(stl).objects[0].mesh.attributes.face.colors[..2],
        [[16, 32, 48], [255, 0, 0]].map(|channels| Some(Rgb(channels)))
    );
}

#[test]
fn a_solid_stays_closed_when_its_polygons_repeat_corners() {
    // Vertices 9 to 16 are copies of the first eight.
    let vertices = super::samples::vertex_lines("v ").repeat(2);
    for order in [&[0, 0, 1, 2, 3][..], &[0, 1, 2, 3, 0], &[0, 1, 5, 2, 3, 7], &[4, 0, 1, 1, 2, 6, 3]] {
        let face = |quad: &[u32; 4]| {
            let corners = order.iter().map(|&at| format!(" {}", quad[at % 4] + 1 + 8 * (at as u32 / 4)));
            format!("f{}\n", String::from_iter(corners))
        };
        let scene = load(vertices.clone() + &String::from_iter(super::samples::QUADS.iter().map(face)));
        assert_eq!(super::info(&scene)["closed"], true, "{order:?}");
        super::measures(&scene, "volume", 24.0);
    }
}
