//! Setting the camera, and going between points and cells.

use super::*;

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
fn the_widget_culls_by_the_winding_that_it_is_told_is_the_front() {
    use clipspace::{Cull, Winding};
    let scene = Scene::from_bytes("a.obj", b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n").unwrap();
    let is_drawn =
        |view: SceneView<'_>| !view.to_text(30, 12, &mut ViewState::default()).unwrap().trim().is_empty();
    let back = SceneView::new(&scene).cull(Cull::Back);
    let front = SceneView::new(&scene).cull(Cull::Front);
    assert_ne!(is_drawn(back.clone()), is_drawn(front.clone()));
    assert_eq!(is_drawn(back.front_face(Winding::Cw)), is_drawn(front));
}
