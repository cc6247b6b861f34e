//! Small diagrams made of strokes: the gizmo, the camera's frame and the depth plot.
//! They go through the same renderer as everything else.

use std::sync::LazyLock;

use cgmath::{SquareMatrix, Zero};

use super::content::{Drawing, PaneContent};
use super::target::CellTarget;
use crate::color::Rgb;
use crate::raster::{RenderInput, RenderOptions, Stroke, StrokeStyle};
use crate::scene::Scene;
use crate::settings::Style;
use crate::setup::Setup;
use crate::viewing::rig::Rig;
use crate::viewing::{AXES, Camera, Convention, Lens, Mat4, Vec3, Vec4, View, Viewport};

/// How far the gizmo's window reaches from its middle.
pub(super) const GIZMO: f64 = 1.45;

pub(super) static EMPTY: LazyLock<Scene> = LazyLock::new(|| Scene::new("", Vec::new()));

/// The world's axes, turned as the camera sees them.
pub(super) fn world_axes(camera: &View) -> Drawing {
    let mut drawing = Drawing::default();
    let (camera, mut shear) = (camera.upright(), Mat4::identity());
    [shear.z.x, shear.z.y] = camera.volume.shear.map(|shear| shear * camera.convention.handedness.forward());
    let mut turn = shear * camera.view.matrix();
    turn.w = Vec3::zero().extend(1.0);
    drawing.axes(turn, AXES, StrokeStyle::OnTop);
    drawing
}

/// The camera's u, v and w and its pyramid of vision, or a parallel camera's box, seen from a fixed place in
/// the world.
pub(crate) fn camera_frame(camera: &View, setup: &Setup) -> Drawing {
    let mut observer = Rig { camera: Camera::new(Vec3::unit_z(), Vec3::zero(), Vec3::unit_y()), ..setup.rig };
    observer.turn_to([95.0, 35.0]);
    let Ok(seen) = observer.camera.frame(camera.convention.handedness) else { return Drawing::default() };
    let Some(to_world) = camera.view.inverse() else { return Drawing::default() };
    let mut frame = seen.view_matrix().matrix() * to_world.matrix();
    frame.w = Vec3::zero().extend(1.0);
    let mut drawing = Drawing::default();
    let ahead = 1.25 * camera.convention.forward();
    let corners = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]]
        .map(|[x, y]| frame * Vec3::new(0.36 * x, 0.26 * y, ahead).extend(1.0));
    let start = |corner: Vec4| if camera.volume.parallel { corner - frame.z * ahead } else { frame.w };
    for (index, &corner) in corners.iter().enumerate() {
        let next = corners[(index + 1) % 4];
        for ends in [[corner, start(corner)], [corner, next], [start(corner), start(next)]] {
            drawing.strokes.push(Stroke { ends, color: Rgb::GREY, style: StrokeStyle::Dotted });
        }
    }
    drawing.axes(frame, ["u", "v", "w"], StrokeStyle::OnTop);
    drawing
}

/// A window with square units that reaches `half` above and below the origin.
pub(crate) fn window(target: &CellTarget, half: f64) -> [f64; 4] {
    let aspect = f64::from(target.columns) / (f64::from(target.rows.max(1)) * target.cell_aspect);
    [-half * aspect, half * aspect, -half, half]
}

/// A drawing as a pane, seen along −z through a `window` of left, right, bottom and top.
pub(super) fn content(
    drawing: Drawing,
    window: [f64; 4],
    viewport: Viewport,
    options: RenderOptions,
) -> Option<PaneContent<'static>> {
    let camera = Camera::new(Vec3::unit_z(), Vec3::zero(), Vec3::unit_y());
    let lens = Lens::orthographic(window).with_depth(-100.0, 100.0);
    let view = View::new(&camera, &lens, Convention::OPENGL, viewport).ok()?;
    let options = RenderOptions { style: Style::Wire, ..options };
    let mut content = PaneContent::new(RenderInput::new(&EMPTY, view, options), "");
    content.add(drawing);
    Some(content)
}
