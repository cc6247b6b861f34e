//! One box, 2 by 3 by 4, written in every format.

use std::io::{Cursor, Write};

use base64::Engine;
use serde_json::{Value, json};

pub const QUADS: [[u32; 4]; 6] =
    [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];

pub fn corners() -> [[f32; 3]; 8] {
    std::array::from_fn(|i| [2.0 * (i & 1) as f32, 3.0 * (i >> 1 & 1) as f32, 4.0 * (i >> 2) as f32])
}

pub fn triangles() -> Vec<[u32; 3]> {
    QUADS.iter().flat_map(|&[a, b, c, d]| [[a, b, c], [a, c, d]]).collect()
}

pub fn vertex_lines(prefix: &str) -> String {
    corners().iter().map(|[x, y, z]| format!("{prefix}{x:.1} {y:.1} {z:.1}\n")).collect()
}

pub fn face_lines(prefix: &str, index: impl Fn(u32) -> String) -> String {
    QUADS.iter().map(|quad| format!("{prefix} {}\n", quad.map(&index).join(" "))).collect()
}

pub fn obj() -> String {
    vertex_lines("v ") + &face_lines("f", |index| (index + 1).to_string())
}

pub fn off() -> String {
    format!("OFF\n8 6 12\n{}{}", vertex_lines(""), face_lines("4", |index| index.to_string()))
}

pub fn text_ply() -> String {
    let header =
        "ply\nformat ascii 1.0\nelement vertex 8\nproperty float x\nproperty float y\nproperty float z\n";
    format!("{header}element face 6\nproperty list uchar int vertex_indices\nend_header\n{}", &off()[11..])
}

/// With an element and a property that are not used. `write` encodes a number as the type `scalar`.
pub fn binary_ply(order: &str, scalar: &str, write: impl Fn(f32) -> Vec<u8>) -> Vec<u8> {
    let header = format!(
        "ply\nformat binary_{order}_endian 1.0\nelement camera 1\nproperty list uchar uchar name\nelement vertex 8\nproperty {scalar} x\n\
         property uchar quality\nproperty {scalar} y\nproperty {scalar} z\nelement face 6\nproperty list {scalar} {scalar} vertex_index\nend_header\n"
    );
    let vertices =
        corners().into_iter().flat_map(|[x, y, z]| [write(x), vec![9], write(y), write(z)].concat());
    let faces = QUADS
        .into_iter()
        .flat_map(|quad| [4].into_iter().chain(quad))
        .flat_map(|number| write(number as f32));
    header.bytes().chain([2, 7, 7]).chain(vertices).chain(faces).collect()
}

/// The layout that has a fast path.
pub fn plain_ply() -> Vec<u8> {
    let header = text_ply()
        .split_inclusive("end_header\n")
        .next()
        .unwrap()
        .replace("ascii", "binary_little_endian")
        .replace("face 6", "face 12");
    let faces = triangles()
        .into_iter()
        .flat_map(|triangle| [3].into_iter().chain(triangle.map(u32::to_le_bytes).concat()));
    header.bytes().chain(corners().into_iter().flatten().flat_map(f32::to_le_bytes)).chain(faces).collect()
}

pub fn text_stl() -> String {
    let vertex =
        |index: u32| format!("vertex {}\n", corners()[index as usize].map(|x| format!("{x:.1}")).join(" "));
    let facets: String = triangles()
        .iter()
        .map(|triangle| {
            format!("facet normal 0 0 0\nouter loop\n{}endloop\nendfacet\n", triangle.map(vertex).concat())
        })
        .collect();
    format!("solid a vertex of a facet\n{facets}endsolid\n")
}

pub fn binary_stl(count: u32) -> Vec<u8> {
    let record = |triangle: [u32; 3]| {
        let numbers =
            [0.0; 3].into_iter().chain(triangle.into_iter().flat_map(|index| corners()[index as usize]));
        numbers.flat_map(f32::to_le_bytes).chain([0, 0])
    };
    format!("{:80}", "solid but binary")
        .bytes()
        .chain(count.to_le_bytes())
        .chain(triangles().into_iter().flat_map(record))
        .collect()
}

/// Positions interleaved with padding, then indices as bytes.
pub fn gltf() -> Value {
    let positions = corners().into_iter().flat_map(|[x, y, z]| [x, y, z, 99.0]).flat_map(f32::to_le_bytes);
    let buffer: Vec<u8> =
        positions.chain(triangles().into_iter().flatten().map(|index| index as u8)).collect();
    json!({
        "asset": {"version": "2.0"},
        "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1}]}],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "count": 8, "type": "VEC3"},
            {"bufferView": 1, "componentType": 5121, "count": 36, "type": "SCALAR"},
        ],
        "bufferViews": [{"buffer": 0, "byteLength": 128, "byteStride": 16}, {"buffer": 0, "byteOffset": 128, "byteLength": 36}],
        "buffers": [{"uri": format!("data:application/octet-stream;base64,{}", base64::engine::general_purpose::STANDARD.encode(buffer))}],
    })
}

pub fn glb() -> Vec<u8> {
    let mut document = gltf();
    let uri = document["buffers"][0]["uri"].take();
    let buffer = base64::engine::general_purpose::STANDARD
        .decode(uri.as_str().unwrap().split_once(',').unwrap().1)
        .unwrap();
    glb_of(&document, &buffer)
}

fn glb_of(document: &Value, buffer: &[u8]) -> Vec<u8> {
    let chunk = |kind: &[u8], data: &[u8]| [&(data.len() as u32).to_le_bytes(), kind, data].concat();
    let body = [chunk(b"JSON", document.to_string().as_bytes()), chunk(b"BIN\0", buffer)].concat();
    [b"glTF", &2_u32.to_le_bytes(), &(12 + body.len() as u32).to_le_bytes(), &body[..]].concat()
}

/// A model whose object 1 is the box, followed by `more` objects and the `build`.
pub fn model_xml(more: &str, build: &str) -> String {
    let vertices: String =
        corners().iter().map(|[x, y, z]| format!("<vertex x='{x}' y='{y}' z='{z}'/>\n")).collect();
    let faces: String =
        triangles().iter().map(|[a, b, c]| format!("<triangle v1='{a}' v2='{b}' v3='{c}'/>\n")).collect();
    format!(
        "<model unit='inch'><resources><basematerials id='9'><base displaycolor='#FF0000FF'/></basematerials><object id='1' pid='9' pindex='0'><mesh>\
         <vertices>{vertices}</vertices><triangles>{faces}</triangles></mesh></object>{more}</resources><build>{build}</build></model>"
    )
}

pub fn zip(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in parts {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

pub fn three_mf(more: &str, build: &str) -> Vec<u8> {
    zip(&[("3D/3dmodel.model", model_xml(more, build).as_bytes())])
}

pub fn texts() -> [String; 4] {
    [obj(), off(), text_ply(), text_stl()]
}

pub fn all() -> Vec<Vec<u8>> {
    let wide = binary_ply("big", "double", |number| f64::from(number).to_be_bytes().to_vec());
    let others = [
        plain_ply(),
        wide,
        binary_stl(12),
        gltf().to_string().into_bytes(),
        glb(),
        three_mf("", "<item objectid='1'/>"),
        binary_off(),
        collada().into_bytes(),
        draco(true),
        draco_glb(),
        meshopt_glb("EXT_meshopt_compression", 0),
        meshopt_glb("KHR_meshopt_compression", 1),
    ];
    texts().map(String::into_bytes).into_iter().chain(others).collect()
}

/// Adds numbers to a glTF as an accessor of floats in a buffer of its own, and gives its index.
pub fn accessor(document: &mut Value, kind: &str, numbers: &[f32]) -> usize {
    let width = [("SCALAR", 1), ("VEC2", 2), ("VEC3", 3), ("VEC4", 4), ("MAT4", 16)]
        .iter()
        .find(|entry| entry.0 == kind)
        .unwrap()
        .1;
    let view = view(document, &numbers.iter().flat_map(|number| number.to_le_bytes()).collect::<Vec<u8>>());
    push(
        document,
        "accessors",
        json!({"bufferView": view, "componentType": 5126, "count": numbers.len() / width, "type": kind}),
    )
}

pub fn view(document: &mut Value, bytes: &[u8]) -> usize {
    let uri = format!("data:;base64,{}", base64::engine::general_purpose::STANDARD.encode(bytes));
    let buffer = push(document, "buffers", json!({"uri": uri}));
    push(document, "bufferViews", json!({"buffer": buffer, "byteLength": bytes.len()}))
}

fn push(document: &mut Value, list: &str, entry: Value) -> usize {
    let list = document[list].as_array_mut().unwrap();
    list.push(entry);
    list.len() - 1
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn binary_off() -> Vec<u8> {
    let counts = [8, 6, 12].map(u32::to_be_bytes);
    let vertices = corners().into_iter().flatten().map(f32::to_be_bytes);
    let faces = QUADS.iter().flat_map(|&[a, b, c, d]| [4, a, b, c, d, 0]).map(u32::to_be_bytes);
    b"OFF BINARY\n".iter().copied().chain(counts.into_iter().chain(vertices).chain(faces).flatten()).collect()
}

/// The box as the geometry `box`, with these primitives, and a scene of these nodes.
pub fn collada_with(libraries: &str, primitives: &str, nodes: &str) -> String {
    format!(
        "<?xml version='1.0'?>\n<COLLADA xmlns='http://www.collada.org/2005/11/COLLADASchema'>{libraries}<library_geometries>\
         <geometry id='box'><mesh><source id='p'><float_array id='a' count='24'>{}</float_array><technique_common>\
         <accessor source='#a' count='8' stride='3'><param name='X'/><param name='Y'/><param name='Z'/></accessor></technique_common></source>\
         <source id='t'><float_array>0 0 1 0.25</float_array><technique_common><accessor count='2' stride='2'/></technique_common></source>\
         <vertices id='v'><input semantic='POSITION' source='#p'/></vertices>\n{primitives}</mesh></geometry></library_geometries>\
         <library_visual_scenes><visual_scene id='s'>{nodes}</visual_scene></library_visual_scenes>\
         <scene><instance_visual_scene url='#s'/></scene></COLLADA>",
        vertex_lines("")
    )
}

pub fn polylist() -> String {
    let corners = face_lines("", |index| format!("1 {index}"));
    format!(
        "<polylist material='m'><input semantic='TEXCOORD' source='#t' offset='0'/><input semantic='VERTEX' source='#v' offset='1'/>\
         <vcount>4 4 4 4 4 4</vcount><p>{corners}</p></polylist>"
    )
}

pub fn collada() -> String {
    collada_with(
        "",
        &polylist(),
        "<node><scale>1 1 1</scale><rotate>0 0 1 0</rotate><instance_geometry url='#box'/></node>",
    )
}

/// The box, or only its corners, coloured red.
pub fn draco(faces: bool) -> Vec<u8> {
    use draco_core::*;
    let (mut mesh, mut out) = (Mesh::new(), EncoderBuffer::new());
    let positions: Vec<u8> = corners().into_iter().flatten().flat_map(f32::to_le_bytes).collect();
    for (kind, scalar, bytes) in [
        (GeometryAttributeType::Position, DataType::Float32, positions),
        (GeometryAttributeType::Color, DataType::Uint8, [255, 0, 0].repeat(8)),
    ] {
        let mut attribute = PointAttribute::new();
        attribute.init(kind, 3, scalar, false, 8);
        attribute.buffer_mut().write(0, &bytes);
        mesh.add_attribute(attribute);
    }
    if faces {
        mesh.set_num_faces(12);
        (0..)
            .zip(triangles())
            .for_each(|(face, corners)| mesh.set_face(FaceIndex(face), corners.map(PointIndex)));
        let mut encoder = MeshEncoder::new();
        encoder.set_mesh(mesh);
        encoder.encode(&EncoderOptions::new(), &mut out).unwrap();
    } else {
        let mut encoder = PointCloudEncoder::new();
        encoder.set_point_cloud((*mesh).clone());
        encoder.encode(&EncoderOptions::new(), &mut out).unwrap();
    }
    out.data().to_vec()
}

pub fn draco_glb() -> Vec<u8> {
    let mut document = gltf();
    (0..2).for_each(|index| document["accessors"][index]["bufferView"] = Value::Null);
    document["meshes"][0]["primitives"][0]["extensions"] =
        json!({"KHR_draco_mesh_compression": {"bufferView": 0, "attributes": {"POSITION": 0}}});
    document["extensionsRequired"] = json!(["KHR_draco_mesh_compression"]);
    document["buffers"] = json!([{}]);
    document["bufferViews"] = json!([{"buffer": 0, "byteLength": draco(true).len()}]);
    glb_of(&document, &draco(true))
}

/// `version` is of the vertex codec: 0 for the first extension, and 1 for Khronos's.
pub fn meshopt_glb(extension: &str, version: u8) -> Vec<u8> {
    use optimesh::{indexcodec, vertexcodec};
    let mut document = gltf();
    let [mut vertices, mut indices] = [vec![0; 1000], vec![0; 1000]];
    // The exponential filter has a mantissa of 24 bits under an exponent of 8, which here is −1.
    let numbers = corners().into_iter().flatten().flat_map(|x| ((2.0 * x) as u32 | 0xFF << 24).to_le_bytes());
    let numbers = Vec::from_iter(numbers);
    let length = vertexcodec::encode_vertex_buffer_level(&mut vertices, &numbers, 8, 12, 2, version.into());
    vertices.truncate(length);
    let length = indexcodec::encode_index_buffer(&mut indices, triangles().as_flattened());
    indices.truncate(length);
    document["accessors"][1]["componentType"] = json!(5123);
    document["buffers"] = json!([{}, {"byteLength": 168}]);
    document["bufferViews"] = json!([
        {"buffer": 1, "byteLength": 96, "extensions": {extension: {"buffer": 0, "byteLength": vertices.len(), "byteStride": 12, "count": 8, "mode": "ATTRIBUTES", "filter": "EXPONENTIAL"}}},
        {"buffer": 1, "byteLength": 72, "extensions": {extension: {"buffer": 0, "byteOffset": vertices.len(), "byteLength": indices.len(), "byteStride": 2, "count": 36, "mode": "TRIANGLES"}}},
    ]);
    document["extensionsRequired"] = json!([extension]);
    glb_of(&document, &[vertices, indices].concat())
}
