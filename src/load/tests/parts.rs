use std::sync::Arc;

use serde_json::{Value, json};

use super::samples::*;
use super::{info, load, measures, points, refused, tree};
use crate::scene::{Filter, Scene};
use crate::setup::arrange;
use crate::testing::settings;

/// A tetrahedron whose faces are in two objects, with a group that is taken up again.
pub const GROUPED: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nvn 0 0 -1\no hull\ng sides\nf 1 2 4\ng floor\nf 1//1 3//1 2//1\n\
                           g sides\nf 1 4 3\ng unused\no lid #2\ng lid #2\nf 2 3 4\nl 1 4\n";

fn chosen(scene: &Scene, flags: &str) -> Scene {
    arrange(scene, &settings(flags)).unwrap().unwrap_or(scene.clone())
}

/// The box with each triangle given three times, which makes it large enough to share.
fn instanced(nodes: Value) -> Scene {
    let mut document = gltf();
    document["meshes"][0]["primitives"] = json!(vec![document["meshes"][0]["primitives"][0].clone(); 3]);
    document["meshes"][0]["name"] = json!("crate");
    document["meshes"] = json!([document["meshes"][0], document["meshes"][0]]);
    document["nodes"] = nodes;
    document["scenes"] = json!([]);
    load(document.to_string())
}

#[test]
fn obj_objects_and_groups_are_a_tree_and_still_one_closed_surface() {
    let scene = load(GROUPED);
    assert_eq!(tree(&scene), ["hull 0", " sides 2", " floor 1", "lid #2 1"]);
    let info = info(&scene);
    assert_eq!(
        json!([info["objects"], info["vertices"], info["edges"], info["closed"]]),
        json!([1, 4, 7, true])
    );
    assert_eq!(
        info["parts"][2],
        json!({"name": "floor", "parent": 0, "vertices": 3, "triangles": 1, "lines": 0, "shown": true, "role": null,
               "bounds": {"min": [0.0, 0.0, 0.0], "max": [1.0, 1.0, 0.0]}})
    );
    measures(&chosen(&scene, "only=hull"), "area", 1.5);
    measures(&chosen(&scene, "only=hull hide=FL*"), "area", 1.0);
    let lid = chosen(&scene, "hide=sides hide=floor");
    measures(&lid, "area", 0.75_f64.sqrt());
    // A vertex keeps the number that its file gave it.
    let floorless = chosen(&scene, "only=floor");
    assert_eq!(
        floorless.vertices().map(|vertex| floorless.label(vertex)).collect::<Vec<_>>(),
        ["1", "2", "3"]
    );
    assert_eq!((lid.objects[0].mesh.lines.len(), floorless.objects[0].mesh.lines.len()), (1, 0));
}

#[test]
fn polygons_keep_their_parts_and_their_edges_when_others_are_hidden() {
    let faces: Vec<String> =
        face_lines("f", |index| (index + 1).to_string()).lines().map(str::to_owned).collect();
    let scene = load(format!(
        "{}g ends\n{}\ng rest\nf 1 1 1\n{}\n",
        vertex_lines("v "),
        faces[..2].join("\n"),
        faces[2..].join("\n")
    ));
    assert_eq!(tree(&scene), ["ends 4", "rest 8"]);
    assert_eq!(info(&chosen(&scene, "only=ends"))["edges"], 8);
    measures(&chosen(&scene, "hide=ends"), "area", 40.0);
}

#[test]
fn each_solid_of_a_text_stl_is_a_part_and_a_file_that_names_none_is_one() {
    let facet = |z: u8| {
        format!(
            "facet normal 0 0 1 outer loop vertex 0 0 {z} vertex 1 0 {z} vertex 0 1 {z} endloop endfacet\n"
        )
    };
    let text = format!(
        "solid left wing\n{}endsolid\nsolid empty\nendsolid\nsolid\n{}{}endsolid\n",
        facet(0),
        facet(1),
        facet(2)
    );
    assert_eq!(tree(&load(text)), ["left wing 1", "solid 2 2"]);
    assert_eq!(tree(&load(obj())), ["test 12"]);
}

#[test]
fn instances_share_a_mesh_and_are_measured_and_numbered_as_if_copied_out() {
    let scene = instanced(json!([
        {"name": "cart", "children": [1, 2, 3], "translation": [10, 0, 0]},
        {"mesh": 0},
        {"children": [4]},
        {"name": "camera"},
        {"mesh": 1, "scale": [-1, 2, 1], "translation": [-1, 0, 0]},
    ]));
    assert_eq!(tree(&scene), ["cart 0", " crate #1 36", " crate #2 36"]);
    assert!(Arc::ptr_eq(&scene.objects[0].mesh, &scene.objects[1].mesh));
    measures(&scene, "volume", 3.0 * (24.0 + 48.0));
    let last = scene.vertices().last().unwrap();
    assert_eq!(
        (scene.label(last), points(&scene)[47], info(&scene)["objects"].clone()),
        ("47".into(), [7.0, 6.0, 4.0], json!(1))
    );
    assert_eq!(scene.objects[1].position(last.index), [7.0, 6.0, 4.0].into());
    assert_eq!(info(&scene)["parts"][0]["bounds"], json!({"min": [7.0, 0.0, 0.0], "max": [12.0, 6.0, 4.0]}));
    assert_eq!(
        [chosen(&scene, "hide=crate"), chosen(&scene, "hide=*#1")].map(|filtered| filtered.triangle_count),
        [0, 36]
    );
}

#[test]
fn instances_that_touch_share_their_edges_as_one_surface_does() {
    // Two boxes side by side have in common one face's four edges. Its two diagonals are one as well.
    let edges = |gap: f64| {
        info(&instanced(json!([{"mesh": 0}, {"mesh": 0, "translation": [2.0 + gap, 0, 0]}])))["edges"].clone()
    };
    assert_eq!([edges(1.0), edges(0.0)], [36, 31]);
}

#[test]
fn primitives_on_one_long_accessor_take_only_the_vertices_that_they_use() {
    let mut document = gltf();
    let primitive = |face: usize| {
        let indices = accessor(&mut document, "SCALAR", &triangles()[face].map(|index| index as f32));
        json!({"attributes": {"POSITION": 0}, "indices": indices})
    };
    document["meshes"][0]["primitives"] = json!([0, 2].map(primitive));
    let scene = load(document.to_string());
    assert_eq!(
        scene.vertices().map(|vertex| scene.label(vertex)).collect::<Vec<_>>(),
        ["0", "2", "3", "12", "13", "15"]
    );
}

#[test]
fn a_scene_files_objects_are_parts_with_a_models_own_under_them() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("boat.obj"), GROUPED).unwrap();
    let text = "hide = ['post #2', 'lid*']\n[[object]]\nname = 'post'\nshape = 'cube'\ncopies = 2\n[[object]]\nmodel = 'boat.obj'";
    std::fs::write(folder.path().join("a.toml"), text).unwrap();
    let scene = Scene::open(folder.path().join("a.toml")).unwrap();
    assert_eq!(
        tree(&scene),
        ["post #1 12", "post #2 12", "boat.obj 0", " hull 0", "  sides 2", "  floor 1", " lid #2 1"]
    );
    assert_eq!(scene.label(scene.vertices().last().unwrap()), "3.4");
    // `hide` adds to the scene's own lists, and `only` starts afresh.
    assert_eq!(
        ["", "hide=hull", "only=post", "only=*"].map(|flags| chosen(&scene, flags).triangle_count),
        [15, 12, 24, 28]
    );
    refused(
        "\nonly = 'pots'\n[[object]]\nname = 'post'\nshape = 'cube'",
        &["line 2", "no part is named `pots`", "`post`"],
    );
}

#[test]
fn showing_a_part_again_leaves_those_beside_it_hidden_and_any_filter_can_be_saved() {
    let scene = load(GROUPED);
    let (parts, mut filter) = (&scene.parts, Filter::default());
    filter.hide(0);
    filter.show(parts, 2);
    assert_eq!(filter.shown(parts)[1..], [false, true, true]);
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        let part = rng.usize(..4);
        match rng.u8(..5) {
            0 => filter = Filter::alone(part),
            1 | 2 => filter.hide(part),
            _ => {
                filter.show(parts, part);
                assert!(filter.shown(parts)[part]);
            }
        }
        for scene_settings in ["", "hide=floor", "only=sides"].map(settings) {
            let again =
                Filter::new(parts, &filter.settings(parts, &scene_settings).over(&scene_settings)).unwrap();
            assert_eq!(again.shown(parts), filter.shown(parts));
        }
    }
}
