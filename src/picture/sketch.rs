//! Small diagrams made of strokes: the gizmo, the camera's frame and the depth plot.
//! They go through the same renderer as everything else.

use std::sync::LazyLock;

use cgmath::{SquareMatrix, Zero};
use ratatui::layout::Rect;

use super::{Drawing, Medium, Sheet, labels};
use crate::cells::{self, Grid};
use crate::raster::{Look, Pen, Renderer, Shot, Stroke};
use crate::scene::{Rgb, Scene, Setup};
use crate::settings::{Glyphs, Style};
use crate::viewing::rig::Rig;
use crate::viewing::{AXES, Camera, Convention, Lens, Mat4, Vec3, View, Viewport};

/// How far the gizmo's window reaches from its middle.
const GIZMO: f64 = 1.45;

static EMPTY: LazyLock<Scene> = LazyLock::new(|| Scene::new("", Vec::new()));

/// The world's axes, turned as the camera sees them.
fn turned_axes(camera: &View) -> Drawing {
    let mut drawing = Drawing::default();
    let (camera, mut shear) = (camera.upright(), Mat4::identity());
    [shear.z.x, shear.z.y] = camera.volume.shear.map(|shear| shear * camera.convention.handedness.forward());
    let mut turn = shear * camera.view.matrix();
    turn.w = Vec3::zero().extend(1.0);
    drawing.axes(turn, AXES, Pen::Over);
    drawing
}

pub(super) fn gizmo(camera: &View, setup: &Setup, medium: &Medium) -> Grid {
    draw(turned_axes(camera), square(medium, GIZMO), setup, medium)
}

/// The gizmo for a square of so many dots a `side`, with more room round it for letters.
pub(crate) fn gizmo_sheet(camera: &View, side: u32, look: Look) -> Option<Sheet<'static>> {
    sheet(
        turned_axes(camera),
        [-1.4, 1.4, -1.4, 1.4].map(|side| side * GIZMO),
        Viewport::new(side, side),
        look,
    )
}

/// The camera's u, v and w and its pyramid of vision, seen from a fixed place in the world.
pub(crate) fn frame(camera: &View, setup: &Setup, medium: &Medium) -> Grid {
    let mut observer = Rig { camera: Camera::new(Vec3::unit_z(), Vec3::zero(), Vec3::unit_y()), ..setup.rig };
    observer.turn_to([95.0, 35.0]);
    let (Ok(seen), Some(to_world)) =
        (observer.camera.frame(camera.convention.handedness), camera.view.inverse())
    else {
        return Grid::default();
    };
    let mut frame = seen.view_matrix().matrix() * to_world.matrix();
    frame.w = Vec3::zero().extend(1.0);
    let mut drawing = Drawing::default();
    let ahead = 1.25 * camera.convention.forward();
    let corners = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]]
        .map(|[x, y]| frame * Vec3::new(0.36 * x, 0.26 * y, ahead).extend(1.0));
    for (index, &corner) in corners.iter().enumerate() {
        drawing.strokes.extend([frame.w, corners[(index + 1) % 4]].map(|end| Stroke {
            ends: [corner, end],
            color: Rgb::GREY,
            pen: Pen::Faint,
        }));
    }
    drawing.axes(frame, ["u", "v", "w"], Pen::Over);
    draw(drawing, square(medium, 1.3), setup, medium)
}

/// A window with square units that reaches `half` above and below the origin.
fn square(medium: &Medium, half: f64) -> [f64; 4] {
    let aspect = f64::from(medium.columns) / (f64::from(medium.rows.max(1)) * medium.cell_aspect);
    [-half * aspect, half * aspect, -half, half]
}

/// Draws a drawing by its x and y, through a `window` of left, right, bottom and top.
pub(crate) fn draw(drawing: Drawing, window: [f64; 4], setup: &Setup, medium: &Medium) -> Grid {
    let mut grid = Grid::default();
    grid.clear(medium.columns.into(), medium.rows.into());
    let glyphs = if setup.glyphs == Glyphs::Ascii { Glyphs::Ascii } else { Glyphs::Auto };
    let setup = Setup { style: Style::Wire, glyphs, ..setup.clone() };
    let area = Rect::new(0, 0, medium.columns, medium.rows);
    let viewport = medium.viewport(area, &setup);
    let look = medium.look(&setup);
    let Some(sheet) = sheet(drawing, window, viewport, look).filter(|_| !area.is_empty()) else {
        return grid;
    };
    cells::encode(
        Renderer::default().draw(&sheet.shot),
        medium.glyphs(&setup),
        look,
        medium.colors,
        &mut grid,
        [0, 0],
    );
    labels::place(&sheet, area, &mut grid);
    grid
}

fn sheet(drawing: Drawing, window: [f64; 4], viewport: Viewport, look: Look) -> Option<Sheet<'static>> {
    let camera = Camera::new(Vec3::unit_z(), Vec3::zero(), Vec3::unit_y());
    let lens = Lens::orthographic(window).with_depth(-100.0, 100.0);
    let view = View::new(&camera, &lens, Convention::OPENGL, viewport).ok()?;
    let look = Look { style: Style::Wire, ..look };
    let mut sheet = Sheet::new(Shot::new(&EMPTY, view, look), "");
    sheet.add(drawing);
    Some(sheet)
}
