//! A close view of the scene from over the camera's shoulder, with projectors leading to the eye.
//!
//! Seen square on, a solid can look flat. This shows what it is, and along which lines it is flattened.

use cgmath::InnerSpace;

use super::drawing::Drawing;
use super::observer::observe;
use super::sheet::{PaneContent, Picture};
use crate::figures::short;
use crate::raster::{RenderInput, RenderOptions, StrokeStyle};
use crate::scene::{Observer, Rgb};
use crate::settings::Style;
use crate::viewing::{CameraError, Vec3, View, Viewport};

/// In eye space, where the eye is straight towards the viewer.
const OBSERVER: Observer = [20.0, 32.0, 1.0];
/// Projectors are drawn for this many radii of the scene, unless they reach the eye sooner.
const LENGTH: f64 = 2.0;
/// Up to this many vertices each have a projector. Of more, the corners of the bounds do.
const FEW: usize = 12;

pub(super) fn sheet<'a>(
    picture: &Picture<'a>,
    viewport: Viewport,
    camera: View,
    options: RenderOptions,
) -> Result<PaneContent<'a>, CameraError> {
    let (scene, warp) = (picture.scene, camera.view.matrix());
    let mut points: Vec<Vec3> = if scene.vertex_count() <= FEW {
        scene.vertices().map(|vertex| scene.position(vertex)).collect()
    } else {
        scene.bounds.corners().to_vec()
    };
    let centre = camera.depth(scene.bounds.centre().into());
    let depth = (centre - LENGTH * scene.radius).max(0.0);
    let end = |point: Vec3| {
        let ndc = camera.to_clip(point.into()).divide().filter(|_| camera.depth(point.into()) > depth)?;
        camera.world_on_projector([ndc.x, ndc.y], depth)
    };
    let mut drawing = Drawing::default();
    // The projectors of the far side run beside those of the near, and would only blur them.
    for &point in points.iter().filter(|&&point| camera.depth(point.into()) <= centre) {
        if let Some(end) = end(point) {
            drawing.line(point, end, Rgb::PINK, StrokeStyle::Behind);
        }
    }
    match end(scene.bounds.centre()) {
        Some(eye) if depth == 0.0 => drawing.mark(eye, '◆', "eye", None),
        Some(at) => {
            let front = points.iter().map(|&point| camera.depth(point.into())).fold(centre, f64::min);
            let beyond = at + (at - scene.bounds.centre()).normalize() * scene.radius;
            drawing.mark(beyond, '↓', format!("eye: {} away", short(front)), None);
        }
        None => {}
    }
    points.extend(drawing.strokes.iter().map(|stroke| stroke.ends[1].truncate()));
    points.extend(drawing.annotations.iter().map(|annotation| annotation.at.truncate()));

    let warped: Vec<Vec3> = points.iter().map(|point| (warp * point.extend(1.0)).truncate()).collect();
    let view = observe(&warped, &[], Vec3::unit_y(), OBSERVER, camera.convention, viewport)?;
    let style = if options.shows_covered_lines() { Style::Hidden } else { options.style };
    let mut content = PaneContent::new(
        RenderInput {
            warp,
            ..RenderInput::new(scene, view, RenderOptions { depth_bits: 0, style, ..options })
        },
        "from outside",
    );
    content.add(drawing);
    Ok(content)
}
