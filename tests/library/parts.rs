//! Building and moving a program's own parts.

use super::*;

#[test]
fn a_placed_part_looks_as_if_it_had_been_built_there_and_the_rest_holds_still() {
    let parts = |z: f64| [square("far", 4.0, 0.0), square("near", 1.0, z).color(RED)];
    let mut scene = Scene::from_parts(parts(1.0)).unwrap();
    let mut state = square_on();
    for z in [-3.0, 8.5, 2.0] {
        scene.place_part("near", shift(0.0, 0.0, z - 1.0)).unwrap();
        let [moved, built] = [&scene, &Scene::from_parts(parts(z)).unwrap()]
            .map(|scene| SceneView::new(scene).to_text(40, 20, &mut state).unwrap());
        assert_eq!(moved, built, "at {z}");
    }
    let mut framing = ViewState::default();
    let mut corner =
        |scene: &Scene| Some(draw(scene, &mut framing)).map(|_| framing.cell_of([4.0, 4.0, 0.0]));
    let before = corner(&Scene::from_parts(parts(1.0)).unwrap());
    scene.place_part("near", shift(30.0, 0.0, 0.0)).unwrap();
    assert_eq!(corner(&scene), before);
    scene.reframe();
    assert!(corner(&scene) != before && framing.cell_of([30.0, 0.0, 1.0]).is_some());
}

#[test]
fn a_group_of_a_file_moves_by_itself_and_with_its_object() {
    let obj = "v 0 0 0\nv 2 0 0\nv 0 2 0\nv -2 0 0\no wing\ng right\nf 1 2 3\ng left\nf 1 3 4\n";
    let mut scene = Scene::from_bytes("wing", obj.as_bytes()).unwrap();
    let mut state = square_on();
    assert!(scene.part_names().eq(["wing", "right", "left"]));
    scene.place_part("left", shift(-3.0, 0.0, 0.0)).unwrap();
    scene.place_part("wing", Mat4::from_angle_z(Deg(180.0))).unwrap();
    draw(&scene, &mut state);
    assert_hits(&state, &scene, (7 + 19, 3 + 10), "right", [-0.25, -0.5, 0.0]);
    assert_hits(&state, &scene, (7 + 26, 3 + 10), "left", [3.25, -0.5, 0.0]);
    assert_eq!(state.pick(&scene, (7 + 21, 3 + 10)), None);
}

#[test]
fn a_cloud_can_start_empty_and_grow_where_it_was_placed() {
    let cloud = |count: u16| Part::points("cloud", (0..count).map(|step| [f32::from(step) + 0.25, 0.5, 0.0]));
    let mut scene = Scene::from_parts([cloud(0)]).unwrap();
    let mut state = square_on();
    assert_eq!(draw(&scene, &mut state), draw(&Scene::from_parts([]).unwrap(), &mut ViewState::default()));
    scene.place_part("cloud", shift(0.0, 2.0, 0.0)).unwrap();
    for count in 1..6 {
        scene.set_part(cloud(count)).unwrap();
        assert_eq!(inked(&draw(&scene, &mut state)), [(27, 10), (25 + 2 * count, 10)]);
    }
    scene.set_part(square("floor", 0.2, 0.0)).unwrap();
    scene.set_part(cloud(0)).unwrap();
    assert!(
        scene.part_names().eq(["cloud", "floor"]) && inked(&draw(&scene, &mut state)) == [(26, 12), (27, 13)]
    );
}

#[test]
fn bad_data_is_an_error_that_says_where_and_changes_nothing() {
    let three = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
    let mut scene = Scene::from_parts([square("a", 1.0, 0.0)]).unwrap();
    let before = draw(&scene, &mut square_on());
    for (part, cause) in [
        (Part::mesh("a", three, [[0, 1, 2], [0, 1, 3]]), "face 1 names position 3, but there are 3"),
        (Part::mesh("a", three, [[0, 1]]), "face 0 needs 3 indices, and has 2"),
        (Part::lines("a", three, [[0, u32::MAX]]), "line 0 names position 4294967295"),
        (Part::points("a", [[0.0; 3], [1.0, f32::NAN, 0.0]]), "position 1 is [1.0, NaN, 0.0]"),
        (Part::points("a", [[f64::INFINITY; 3]]), "position 0 is [inf"),
        (
            Part::points("a", [[2e30, 0.0, 0.0]]),
            "position 0 is [2e30, 0.0, 0.0], and must be finite and within ±1e30",
        ),
        (
            Part::points("a", three).vertex_colors([RED]),
            "it needs a colour for each position, 3 in all, and has 1",
        ),
        (square("a", 1.0, 0.0).face_colors([RED; 2]), "it needs a colour for each face, 1 in all, and has 2"),
    ] {
        let error = scene.set_part(part.clone()).unwrap_err();
        assert!(error.to_string().starts_with(&format!("part `a`: {cause}")), "{error}");
        assert_eq!(Scene::from_parts([part]).unwrap_err(), error);
    }
    assert!(Scene::from_parts([square("a", 1.0, 0.0), square("a", 2.0, 0.0)]).is_err());
    assert_eq!(scene.place_part("b\x1b", Mat4::identity()), Err(SceneError::NoSuchPart("b?".into())));
    assert!(scene.place_part("a", shift(f64::NAN, 0.0, 0.0)).is_err());
    assert!(scene.place_part("a", perspective(Deg(90.0), 1.0, 1.0, 2.0)).is_err());

    let (mut state, nan) = (square_on(), Mat4::from_scale(f64::NAN));
    assert_eq!(state.set_camera(camera(), Lens::perspective(200.0)), Err(CameraError::FieldOfView(200.0)));
    assert_eq!(state.set_matrices(nan, Mat4::identity(), Convention::OPENGL), Err(CameraError::SingularView));
    assert!(state.set_matrices(Mat4::identity(), nan, Convention::OPENGL).is_err());
    assert_eq!(draw(&scene, &mut state), before);
    assert_eq!(
        SceneView::new(&scene).to_rgb(u16::MAX, 9000, &mut state),
        Err(SceneError::TooLarge(u16::MAX, 9000))
    );
}

#[test]
fn flattened_parts_flat_projections_and_empty_areas_draw_without_a_panic() {
    let mut scene = Scene::open("shapes").unwrap();
    let names: Vec<String> = scene.part_names().map(str::to_owned).collect();
    for (name, scale) in names.iter().zip([0.0, 1e-30, 1e30, -1.0]) {
        scene.place_part(name, Mat4::from_scale(scale)).unwrap();
        for projection in [None, Some(Mat4::from_value(0.0)), Some(Mat4::identity())] {
            let mut state = ViewState::default();
            projection.inspect(|&it| state.set_matrices(Mat4::identity(), it, Convention::OPENGL).unwrap());
            for (style, [width, height]) in [
                (Style::Dashed, [0, 3]),
                (Style::Hidden, [9, 0]),
                (Style::Solid, [30, 9]),
                (Style::Wire, [1, 1]),
            ] {
                let view = SceneView::new(&scene).style(style);
                assert_eq!(
                    view.to_rgb(width, height, &mut state).unwrap().len(),
                    3 * usize::from(width * height)
                );
                assert!(view.to_svg(width, height, &mut state).unwrap().ends_with("</svg>\n"));
                assert!(
                    view.to_text(width, height, &mut state)
                        .unwrap()
                        .lines()
                        .all(|line| line.chars().count() == usize::from(width))
                );
                state.pick(&scene, (0, 0));
            }
        }
    }
}

#[test]
fn replacing_a_part_keeps_the_framing_that_was_asked_for() {
    let mut scene = Scene::from_parts([square("still", 1.0, 0.0), square("moved", 1.0, 0.5)]).unwrap();
    scene.place_part("moved", shift(25.0, 0.0, 0.0)).unwrap();
    scene.reframe();
    let before = draw(&scene, &mut ViewState::default());
    scene.set_part(square("still", 1.0, 0.0)).unwrap();
    assert_eq!(draw(&scene, &mut ViewState::default()), before);
}

#[test]
fn a_field_colours_a_part_and_must_have_a_value_for_each_position_or_face() {
    let part = || square("plate", 4.0, 0.0).field("heat", [1.5, 9.0, 9.0, 1.5]).face_field("zone", [3]);
    let scene = Scene::from_parts([part()]).unwrap();
    let text = |name: &str| SceneView::new(&scene).color_by(name).to_text(40, 20, &mut square_on());
    assert!(text("heat").unwrap().contains("heat 1.5") && text("zone").unwrap().contains("zone"));
    assert!(text("load").unwrap_err().to_string().contains("heat, zone"));
    let short = Scene::from_parts([part().field("load", [1.0])]).unwrap_err();
    assert!(short.to_string().contains("4 in all, and has 1"), "{short}");
}
