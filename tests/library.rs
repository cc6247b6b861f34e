//! The crate as another program uses it. This also passes with no features.

use clipspace::cgmath::{Deg, InnerSpace, SquareMatrix, perspective};
use clipspace::viewing::{Camera, CameraError, Convention, Lens, Mat4, Vec3, View, Viewport};
use clipspace::{Glyphs, Part, Scene, SceneError, SceneView, Style, ViewState};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::widgets::StatefulWidget;

/// These are the examples of the first release. They must compile, and must never change.
#[allow(dead_code)]
#[path = "release-1"]
mod first_release {
    mod project;
    mod widget;
}

const AREA: Rect = Rect::new(7, 3, 40, 20);
const RED: [u8; 3] = [255, 0, 0];

fn square(name: &str, half: f64, z: f64) -> Part {
    Part::mesh(name, [[-half, -half, z], [half, -half, z], [half, half, z], [-half, half, z]], [[0, 1, 2, 3]])
}

fn shift(x: f64, y: f64, z: f64) -> Mat4 {
    Mat4::from_translation(Vec3::new(x, y, z))
}

fn camera() -> Camera {
    Camera::new(Vec3::new(0.0, 0.0, 10.0), Vec3::new(0.0, 0.0, 0.0), Vec3::unit_y())
}

/// In `AREA`, which is square, it shows −10 to 10 at z = 0: two columns and one row for each unit.
fn square_on() -> ViewState {
    let mut state = ViewState::default();
    state.set_camera(camera(), Lens::perspective(90.0)).unwrap();
    state
}

fn draw(scene: &Scene, state: &mut ViewState) -> Buffer {
    let mut buffer = Buffer::empty(Rect::new(0, 0, 60, 30));
    SceneView::new(scene).render(AREA, &mut buffer, state);
    buffer
}

/// The first and last cell that anything is drawn in.
fn inked(buffer: &Buffer) -> [(u16, u16); 2] {
    let cells: Vec<Position> = buffer.area.positions().filter(|&at| buffer[at].symbol() != " ").collect();
    [cells[0].into(), cells[cells.len() - 1].into()]
}

#[track_caller]
fn assert_hits(state: &ViewState, scene: &Scene, cell: (u16, u16), part: &str, point: [f64; 3]) {
    let hit = state.pick(scene, cell).unwrap();
    assert!(hit.part == part && (hit.point - Vec3::from(point)).magnitude() < 1e-5, "{hit:?}");
}

#[test]
fn a_square_is_drawn_in_the_cells_that_its_corners_are_said_to_be_in() {
    let scene = Scene::from_parts([square("wall", 4.2, 0.0)]).unwrap();
    let mut state = square_on();
    let corners = [(7 + 11, 3 + 5), (7 + 28, 3 + 14)];
    assert_eq!(inked(&draw(&scene, &mut state)), corners);
    assert_eq!(
        [[-4.2, 4.2, 0.0], [4.2, -4.2, 0.0]].map(|point| state.cell_of(point)),
        corners.map(|cell| Some(cell.into()))
    );
    assert_eq!(
        [[11.0, 0.0, 0.0], [0.0, 0.0, 12.0], [f64::NAN; 3]].map(|point| state.cell_of(point)),
        [None; 3]
    );
    assert!(state.sees(&scene, [1.0, 1.0, 0.0]) && !state.sees(&scene, [1.0, 1.0, -1.0]));
    assert_eq!(state.camera(), Some(camera()));
}

#[test]
fn a_camera_a_view_and_matrices_in_any_convention_give_one_picture() {
    let scene = Scene::from_parts([square("far", 4.2, 0.0), square("near", 1.1, 3.0)]).unwrap();
    let expected = draw(&scene, &mut square_on());
    let lens = Lens::perspective(90.0).with_depth(1.0, 20.0);
    let mut state = ViewState::default();
    state
        .set_matrices(shift(0.0, 0.0, -10.0), perspective(Deg(90.0), 1.0, 1.0, 20.0), Convention::OPENGL)
        .unwrap();
    assert_eq!(draw(&scene, &mut state), expected);
    for convention in [Convention::OPENGL, Convention::VULKAN] {
        // A tall view is widened to the area, and not stretched.
        for width in [500, 200] {
            state
                .set_view(View::new(&camera(), &lens, convention, Viewport::new(width, 500)).unwrap())
                .unwrap();
            assert_eq!(draw(&scene, &mut state), expected);
            assert_hits(&state, &scene, (27, 13), "near", [0.175, -0.35, 3.0]);
        }
    }
    state.orbit(90.0, 0.0);
    draw(&scene, &mut state);
    assert!((state.camera().unwrap().eye - Vec3::new(8.5, 0.0, 1.5)).magnitude() < 1e-9);
}

#[test]
fn a_dolly_to_twice_the_distance_halves_the_picture_however_the_camera_was_set() {
    let scene = Scene::from_parts([square("wall", 4.2, 0.0)]).unwrap();
    for lens in [Lens::perspective(90.0), Lens::orthographic([-10.0, 10.0, -10.0, 10.0])] {
        let view = View::new(&camera(), &lens.with_depth(1.0, 30.0), Convention::OPENGL, Viewport::new(9, 9))
            .unwrap();
        let mut states: [ViewState; 3] = Default::default();
        states[0].set_camera(camera(), lens).unwrap();
        states[1].set_view(view).unwrap();
        states[2]
            .set_matrices(view.view_matrix().matrix(), view.projection_matrix().matrix(), Convention::OPENGL)
            .unwrap();
        for state in &mut states {
            state.dolly(2.0);
            assert_eq!(inked(&draw(&scene, state)), [(7 + 15, 3 + 7), (7 + 24, 3 + 12)], "{lens:?}");
        }
    }
}

#[test]
fn the_view_that_is_read_back_draws_the_same_picture() {
    let scene = Scene::open("shapes").unwrap();
    let mut state = ViewState::default();
    let mut other = ViewState::default();
    assert!(
        state.view().is_none() && state.cell_of([0.0; 3]).is_none() && state.pick(&scene, (9, 9)).is_none()
    );
    state.orbit(40.0, 10.0);
    let expected = draw(&scene, &mut state);
    other.set_view(state.view().unwrap()).unwrap();
    assert_eq!(draw(&scene, &mut other), expected);
}

#[test]
fn a_pick_finds_the_nearest_surface_or_a_line_or_point_that_is_not_hidden() {
    let rail = Part::lines("rail", [[-9.0, 0.5, 0.0], [9.0, 0.5, 0.0]], [[0, 1]]);
    let scene = Scene::from_parts([
        square("back", 16.0, -10.0),
        square("front", 1.0, 5.0),
        rail,
        Part::points("star", [[6.2, 6.4, 0.0]]),
    ])
    .unwrap();
    let mut state = square_on();
    draw(&scene, &mut state);
    assert_hits(&state, &scene, (7 + 20, 3 + 9), "front", [0.125, 0.25, 5.0]);
    assert_hits(&state, &scene, (7 + 10, 3 + 9), "rail", [-4.75, 0.5, 0.0]);
    assert_hits(&state, &scene, (7 + 10, 3 + 14), "back", [-9.5, -9.0, -10.0]);
    assert_hits(&state, &scene, (7 + 32, 3 + 3), "star", [6.2, 6.4, 0.0]);
    assert_eq!([(7, 3), (0, 0), (59, 29)].map(|cell| state.pick(&scene, cell)), [None, None, None]);
}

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
