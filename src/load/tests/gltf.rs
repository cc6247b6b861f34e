use serde_json::{Value, json};

use super::samples::{accessor, glb, gltf};
use super::{info, load, measures, points, refused, tree, warns};
use crate::setup::arrange;

/// The box's four low corners go with a joint that stays, and its high ones are shared evenly with one
/// that has risen by 2 since it was bound.
pub fn skinned() -> Value {
    let mut document = gltf();
    let weights: Vec<f32> = (0..8)
        .flat_map(|corner| if corner < 4 { [1.0, 0.0, 0.0, 0.0] } else { [0.5, 0.5, 0.0, 0.0] })
        .collect();
    let unbind = |z: f32| [1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, -z, 1.0];
    let attributes = [("JOINTS_0", [0.0, 1.0, 0.0, 0.0].repeat(8)), ("WEIGHTS_0", weights)];
    for (name, numbers) in attributes {
        document["meshes"][0]["primitives"][0]["attributes"][name] =
            json!(accessor(&mut document, "VEC4", &numbers));
    }
    let matrices = accessor(&mut document, "MAT4", [unbind(0.0), unbind(4.0)].as_flattened());
    document["skins"] = json!([{"joints": [1, 2], "inverseBindMatrices": matrices}]);
    document["nodes"] = json!([{"mesh": 0, "skin": 0, "scale": [9, 9, 9]}, {"children": [2], "translation": [1, 0, 0]}, {"translation": [0, 0, 6]}]);
    document
}

#[test]
fn a_skin_is_posed_by_its_joints_and_not_by_its_own_node() {
    assert_eq!(
        info(&load(skinned().to_string()))["bounds"],
        json!({"min": [1.0, 0.0, 0.0], "max": [3.0, 3.0, 5.0]})
    );
    let mut document = skinned();
    document["skins"][0]["joints"] = json!([1]);
    refused(document.to_string(), &["mesh 0", "no joint 1"]);
}

#[test]
fn a_nodes_morph_weights_come_before_its_meshs() {
    let mut document = gltf();
    let targets = [[1.0, 0.0, 0.0], [0.0, 10.0, 0.0]]
        .map(|step| json!({"POSITION": accessor(&mut document, "VEC3", &step.repeat(8))}));
    document["meshes"][0]["primitives"][0]["targets"] = json!(targets);
    document["meshes"][0]["weights"] = json!([0.5, 0.25]);
    document["nodes"] = json!([{"mesh": 0}, {"mesh": 0, "weights": [-2, 0]}]);
    document["scenes"] = json!([]);
    let points = points(&load(document.to_string()));
    assert_eq!([points[0], points[8]], [[0.5, 2.5, 0.0], [-2.0, 0.0, 0.0]]);
}

#[test]
fn an_invisible_node_hides_all_under_it_and_stays_a_part() {
    let mut document = gltf();
    let hidden = json!({"name": "spare", "children": [2], "translation": [9, 0, 0], "extensions": {"KHR_node_visibility": {"visible": false}}});
    document["nodes"] = json!([{"name": "a", "mesh": 0}, hidden, {"name": "b", "mesh": 0}]);
    document["scenes"] = json!([]);
    let scene = load(document.to_string());
    assert_eq!(tree(&scene), ["a 12", "spare 0", " b 12"]);
    measures(&scene, "volume", 24.0);
    measures(&arrange(&scene, &crate::testing::settings("only=*")).unwrap().unwrap(), "volume", 48.0);
}

#[test]
fn whole_numbers_may_be_written_with_a_point_or_an_exponent() {
    let text = gltf()
        .to_string()
        .replace(":8,", ":8.0,")
        .replace(":36", ":3.6e1")
        .replace(":0", ":0.0")
        .replace("[0]", "[0.0]");
    measures(&load(&text), "volume", 24.0);
    refused(text.replace(":8.0,", ":8.5,"), &["8.5"]);
}

#[test]
fn version_1_is_told_what_it_is() {
    for asset in [json!({"version": "1.0"}), json!({"version": 1}), json!({})] {
        refused(
            json!({"asset": asset, "scene": "main", "meshes": {"box": {}}}).to_string(),
            &["this is glTF 1", "gltf-pipeline"],
        );
    }
    let mut binary = glb();
    binary[4] = 1;
    refused(binary, &["this is glTF 1"]);
}

#[test]
fn a_required_extension_that_is_not_read_is_named_whether_or_not_the_file_loads() {
    let mut document = gltf();
    document["extensionsRequired"] = json!(["KHR_mesh_quantization"]);
    assert_eq!(load(document.to_string()).warnings(), [""; 0]);
    document["extensionsRequired"] = json!(["KHR_mesh_quantization", "ACME_voxels"]);
    warns(&load(document.to_string()), "`ACME_voxels`");
    document["accessors"][0]["count"] = json!(99);
    refused(document.to_string(), &["accessor 0", "`ACME_voxels`"]);
}

#[test]
fn gltf_nodes_place_instances_without_losing_precision() {
    let mut document = gltf();
    let quarter_turn = [0.0, 0.0, 0.5_f64.sqrt(), 0.5_f64.sqrt()];
    document["nodes"] = json!([{"translation": [5400000.125, 0, 0], "children": [1, 2]}, {"mesh": 0, "scale": [1, 1, -2]}, {"mesh": 0, "rotation": quarter_turn, "translation": [-1, 0, 0]}]);
    let info = info(&load(document.to_string()));
    assert!(
        (info["bounds"]["min"][0].as_f64().unwrap() - 5399996.125).abs() < 1e-6
            && info["bounds"]["min"][2] == -8.0
    );
    assert!((info["volume"].as_f64().unwrap() - 72.0).abs() < 1e-6);
}

#[test]
fn gltf_has_seven_primitive_modes_and_sparse_accessors() {
    for (mode, lines, triangles) in
        [(0, 0, 0), (1, 2, 0), (2, 4, 0), (3, 3, 0), (4, 0, 1), (5, 0, 2), (6, 0, 2)]
    {
        let mut document = gltf();
        document["accessors"][0]["count"] = json!(4);
        document["meshes"][0]["primitives"][0] = json!({"attributes": {"POSITION": 0}, "mode": mode});
        let mesh = &load(document.to_string()).objects[0].mesh;
        assert_eq!((mesh.lines.len(), mesh.triangles.len()), (lines, triangles), "mode {mode}");
    }
    // The first index is 0, and the 12 bytes from offset 4 read as (0, 0, 99).
    let mut document = gltf();
    document["accessors"][0]["sparse"] = json!({"count": 1, "indices": {"bufferView": 1, "componentType": 5121}, "values": {"bufferView": 0, "byteOffset": 4}});
    assert_eq!(info(&load(document.to_string()))["bounds"]["max"], json!([2.0, 3.0, 99.0]));
}

#[test]
fn only_the_scene_that_is_shown_gives_its_cameras_and_an_empty_default_gives_way() {
    let mut document = gltf();
    document["cameras"] = json!([{"type": "perspective", "perspective": {"yfov": 1, "znear": 0.1}}]);
    document["nodes"] = json!([{"mesh": 0}, {"camera": 0, "name": "here"}, {"camera": 0, "name": "there"}]);
    document["scenes"] = json!([{"nodes": [2]}, {"nodes": [0, 1]}]);
    for default in [0, 1] {
        document["scene"] = json!(default);
        let scene = load(document.to_string());
        assert!(scene.cameras().iter().map(|camera| &camera.name).eq(["here"]));
        assert_eq!(scene.warnings().concat().contains("is empty, so scene 1 is shown"), default == 0);
    }
}
