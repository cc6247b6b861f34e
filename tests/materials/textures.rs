//! Where a map is found, and where it lies.

use super::sizes::one_in;
use super::*;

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
    for name in one_in(3, ["bare.obj", "glass.obj", "bare.gltf", "glass.gltf"]) {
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
fn a_plys_texture_is_placed_by_face_or_by_vertex() {
    let folder = Folder::new();
    let head = "ply\nformat ascii 1.0\ncomment TextureFile four.png\nelement vertex 4\n\
                property float x\nproperty float y\nproperty float z\n";
    let face = "element face 1\nproperty list uchar int vertex_indices\n";
    let by_face = format!(
        "{head}{face}property list uchar float texcoord\nend_header\n{}4 0 1 2 3 8 0 0 1 0 1 1 0 1\n",
        vertices(&SQUARE).replace("v ", "")
    );
    let by_vertex = format!(
        "{head}property float s\nproperty float t\n{face}end_header\n\
         -1 -1 0 0 0\n1 -1 0 1 0\n1 1 0 1 1\n-1 1 0 0 1\n4 0 1 2 3\n"
    );
    for file in [by_face, by_vertex] {
        let (picture, warnings) = folder.write("a.ply", file).render(&format!("a.ply {FACE_ON}"));
        assert_eq!([quarters(&picture), warnings], ["rgby", ""]);
    }
}
