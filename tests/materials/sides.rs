//! Faces with one side, and faces that lie back to back.

use super::*;

fn painted(color: [f64; 4], is_double_sided: bool) -> Value {
    json!({"pbrMetallicRoughness": {"baseColorFactor": color}, "doubleSided": is_double_sided})
}

/// The square at some depth, facing −z.
fn turned(z: f32) -> [[f32; 3]; 4] {
    [3, 2, 1, 0].map(|corner| [SQUARE[corner][0], SQUARE[corner][1], z])
}

#[test]
fn a_single_sided_face_is_seen_only_from_its_front_through_any_mirror() {
    let folder = Folder::new();
    let seen = |is_double_sided: bool, scale: f64, flags: &str| {
        let shell = painted([0.0, 0.0, 1.0, 1.0], is_double_sided);
        let mut model =
            gltf(&[(SQUARE, painted([1.0, 0.0, 0.0, 1.0], false)), (turned(0.5), shell)], "four.png");
        model["nodes"] = json!([{"mesh": 0, "scale": [scale, 1, 1]}]);
        quarters(&folder.write("a.gltf", model.to_string()).render(&format!("a.gltf {FACE_ON}{flags}")).0)
    };
    for flags in [
        "",
        " --convention direct3d",
        " --convention vulkan",
        " --convention opencv",
        " --place 1=0,0,0,0,0,0,-1,1,1",
    ] {
        assert_eq!([seen(false, 1.0, flags), seen(false, -1.0, flags)], ["rrrr"; 2], "{flags}");
    }
    assert_eq!([seen(true, 1.0, ""), seen(false, 1.0, " --cull none")], ["bbbb"; 2]);
}

#[test]
fn of_two_faces_in_one_place_the_one_that_faces_the_eye_is_seen() {
    let folder = Folder::new();
    let materials = "newmtl r\nKd 1 0 0\nnewmtl b\nKd 0 0 1\n";
    let [front, back] = ["usemtl r\nf 1 2 3 4\n", "usemtl b\nf 1 4 3 2\n"];
    for faces in [[front, back], [back, front]] {
        folder.write("a.obj", format!("{materials}{}{}", vertices(&SQUARE), faces.concat()));
        let seen = |eye: &str| quarters(&folder.render(&format!("a.obj {FACE_ON} --eye {eye}")).0);
        assert_eq!([seen("1,1,5"), seen("1,-1,-5")], ["rrrr", "bbbb"]);
    }
}

#[test]
fn glass_that_transmits_shows_what_is_behind_it() {
    let folder = Folder::new();
    let seen = |factor: f64| {
        let pane = json!({"extensions": {"KHR_materials_transmission": {"transmissionFactor": factor}}});
        let quads = [(SQUARE, mapped(json!({"index": 0}))), (SQUARE.map(|[x, y, _]| [x, y, 1.0]), pane)];
        quarters(
            &folder
                .write("a.gltf", gltf(&quads, "four.png").to_string())
                .render(&format!("a.gltf {FACE_ON}"))
                .0,
        )
    };
    assert_eq!([seen(1.0), seen(0.0)], ["rgby", "----"]);
}
