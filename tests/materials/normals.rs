//! A file's own normals.

use super::*;

/// The brightness of the middle row, a quarter and three quarters of the way across.
fn sides(picture: &RgbImage) -> [i32; 2] {
    [16, 48].map(|x| picture[(x, 32)].0[1].into())
}

#[test]
fn valid_normals_bend_the_light_on_a_flat_square_and_others_are_ignored() {
    let folder = Folder::new();
    let render =
        |name: &str, text: String| sides(&folder.write(name, text).render(&format!("{name} {FACE_ON}")).0);
    let obj = |left: &str, right: &str| {
        render("a.obj", format!("{}vn {left}\nvn {right}\nf 1//1 2//2 3//-1 4//-2\n", vertices(&SQUARE)))
    };
    // The light is on the left, so the side that leans towards it is the brighter.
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
