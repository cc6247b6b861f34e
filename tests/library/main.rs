//! The crate as another program uses it. This also passes with no features.

mod camera;
mod formats;
mod parts;

use clipspace::cgmath::{Deg, InnerSpace, SquareMatrix, perspective};
use clipspace::viewing::{Camera, CameraError, Convention, Lens, Mat4, Vec3, View, Viewport};
use clipspace::{Glyphs, Part, Scene, SceneError, SceneView, Style, ViewState};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::widgets::StatefulWidget;

/// These are the examples of the first release. They must compile, and must never change.
#[allow(dead_code)]
#[path = "../release-1"]
mod first_release {
    mod project;
    mod widget;
}

/// So must those of the second.
#[allow(dead_code)]
#[path = "../release-2"]
mod second_release {
    mod attitude;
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
