//! What is read and written with no terminal.

use super::*;

#[test]
fn text_svg_and_pixels_need_no_terminal() {
    let halves = Part::mesh("flag", [[-5, -5, 0], [5, -5, 0], [5, 5, 0], [-5, 5, 0]], [[0, 1, 2], [0, 2, 3]]);
    let scene = Scene::from_parts([halves.face_colors([RED, [0, 0, 255]])]).unwrap();
    let mut state = square_on();
    let view = SceneView::new(&scene);
    let text = view.clone().glyphs(Glyphs::Ascii).to_text(40, 20, &mut state).unwrap();
    assert!(text.is_ascii() && text.lines().count() == 20 && text.contains("|") && !text.contains('\x1b'));
    assert!(view.clone().true_color().to_ansi(40, 20, &mut state).unwrap().contains("\x1b[38;2;"));
    // The square is half as wide as the picture, so its corners are 50 pixels in.
    let drawing = view.to_svg(200, 200, &mut state).unwrap();
    assert!(
        ["50 50", "150 50", "50 150", "150 150"]
            .iter()
            .all(|corner| drawing.contains(&format!("L{corner}")) || drawing.contains(&format!("M{corner}"))),
        "{drawing}"
    );

    let pixels = view.style(Style::Solid).to_rgb(200, 100, &mut state).unwrap();
    let at = |point: [f64; 3]| {
        state.cell_of(point).map(|at| pixels.as_chunks::<3>().0[usize::from(at.y * 200 + at.x)]).unwrap()
    };
    let [lower, upper, paper] = [[3.0, -3.0, 0.0], [-3.0, 3.0, 0.0], [8.0, 0.0, 0.0]].map(at);
    assert!(lower[0] > 150 && lower[2] < 60 && upper[2] > 150 && upper[0] < 60 && paper == [255; 3]);
}

#[test]
fn the_first_releases_formats_need_no_feature_and_a_missing_one_is_named() {
    let gltf = r#"{"asset":{"version":"2.0"},"meshes":[{"primitives":[{"attributes":{"POSITION":0}}]}],"nodes":[{"mesh":0}],
        "accessors":[{"bufferView":0,"componentType":5121,"count":3,"type":"VEC3"}],"bufferViews":[{"buffer":0,"byteLength":9}],
        "buffers":[{"uri":"data:;base64,AAAAAQAAAAEA"}]}"#;
    for text in [
        "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n",
        "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n",
        "solid\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\nendfacet\nendsolid\n",
        "ply\nformat ascii 1.0\nelement vertex 2\nproperty float x\nproperty float y\nend_header\n0 0\n1 0\n",
        "0 0 0\n1 0 0\n",
        gltf,
    ] {
        let scene = Scene::from_bytes("model", text.as_bytes()).unwrap();
        let mut state = square_on();
        draw(&scene, &mut state);
        assert!(state.pick(&scene, (27, 12)).is_some(), "{text}");
    }
    let error = Scene::from_bytes("model", b"DRACO").unwrap_err().to_string();
    assert_eq!(error.contains("`draco` feature"), !cfg!(feature = "draco"), "{error}");
}
