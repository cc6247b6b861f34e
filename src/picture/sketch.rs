//! Small diagrams made of strokes: the gizmo, the camera's frame and the depth plot.
//! They go through the same renderer as everything else.

use cgmath::Zero;
use ratatui::layout::Rect;

use super::{Medium, Note, Sheet, aids, labels};
use crate::cells::{self, Grid};
use crate::raster::{Pen, Renderer, Shot, Stroke};
use crate::scene::{Rgb, Scene, Setup};
use crate::settings::{Glyphs, Style};
use crate::viewing::rig::Rig;
use crate::viewing::{Camera, Convention, Lens, Mat4, Vec3, View};

/// The world's axes, turned as the camera sees them.
pub(super) fn axes(camera: &View, setup: &Setup, medium: &Medium) -> Grid {
    let (mut strokes, mut notes) = (Vec::new(), Vec::new());
    let mut shear = Mat4::from_scale(1.0);
    [shear.z.x, shear.z.y] = camera.volume.shear.map(|shear| shear * camera.convention.handedness.forward());
    let mut turn = shear * camera.view.matrix();
    turn.w = Vec3::zero().extend(1.0);
    aids::axes(turn, ["x", "y", "z"], Pen::Over, &mut strokes, &mut notes);
    draw(strokes, notes, square(medium, 1.45), setup, medium)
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
    let (mut strokes, mut notes) = (Vec::new(), Vec::new());
    let ahead = 1.25 * camera.convention.handedness.forward();
    let corners = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]]
        .map(|[x, y]| frame * Vec3::new(0.36 * x, 0.26 * y, ahead).extend(1.0));
    for (index, &corner) in corners.iter().enumerate() {
        strokes.extend([frame.w, corners[(index + 1) % 4]].map(|end| Stroke {
            ends: [corner, end],
            color: Rgb::GREY,
            pen: Pen::Faint,
        }));
    }
    aids::axes(frame, ["u", "v", "w"], Pen::Over, &mut strokes, &mut notes);
    draw(strokes, notes, square(medium, 1.3), setup, medium)
}

/// A window with square units that reaches `half` above and below the origin.
fn square(medium: &Medium, half: f64) -> [f64; 4] {
    let aspect = f64::from(medium.columns) / (f64::from(medium.rows.max(1)) * medium.cell_aspect);
    [-half * aspect, half * aspect, -half, half]
}

/// Draws strokes by their x and y, through a `window` of left, right, bottom and top.
pub(crate) fn draw(
    strokes: Vec<Stroke>,
    notes: Vec<Note>,
    window: [f64; 4],
    setup: &Setup,
    medium: &Medium,
) -> Grid {
    let mut grid = Grid::default();
    grid.clear(medium.columns.into(), medium.rows.into());
    let glyphs = if setup.glyphs == Glyphs::Ascii { Glyphs::Ascii } else { Glyphs::Auto };
    let setup = Setup { style: Style::Wire, glyphs, ..setup.clone() };
    let area = Rect::new(0, 0, medium.columns, medium.rows);
    let camera = Camera::new(Vec3::unit_z(), Vec3::zero(), Vec3::unit_y());
    let lens = Lens::orthographic(window).with_depth(-100.0, 100.0);
    let Some(view) = View::new(&camera, &lens, Convention::OPENGL, medium.viewport(area, &setup))
        .ok()
        .filter(|_| !area.is_empty())
    else {
        return grid;
    };
    let (scene, look) = (Scene::new("", Vec::new()), medium.look(&setup));
    let sheet = Sheet { notes, ..Sheet::new(Shot { strokes, ..Shot::new(&scene, view, look) }, "") };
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
