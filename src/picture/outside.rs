//! Watching the pipeline from outside: world space, eye space and NDC, each through an observer.
//!
//! All three are the same drawing, of the scene with the camera and its view volume, under a
//! different *warp*: nothing, the view matrix, or the view and projection matrices together.

use cgmath::{SquareMatrix, VectorSpace};

use super::drawing::{Annotation, Drawing};
use super::observer::observe;
use super::panes::Space;
use super::rigging::{FrustumGizmo, VOLUME, draw_volume};
use super::sheet::{PaneContent, Picture};
use crate::raster::{RenderInput, RenderOptions};
use crate::settings::Style;
use crate::viewing::{Mat4, Vec3, Vec4, View, Viewport};

/// A pane is small if it has less room than a square of this many line widths.
const ROOMY: f64 = 125.0;

/// `None` if the camera has no view volume to draw, as some matrices that users bring have not.
pub(super) fn sheet<'a>(
    picture: &Picture<'a>,
    space: Space,
    viewport: Viewport,
    camera: View,
    options: RenderOptions,
) -> Option<PaneContent<'a>> {
    let (scene, setup) = (picture.scene, picture.setup);
    let gizmo = FrustumGizmo::new(picture, camera)?;
    let (warp, title) = match space {
        Space::World => (Mat4::identity(), "world space"),
        Space::Eye => (camera.upright().view.matrix(), "eye space"),
        Space::Ndc => (
            gizmo.morph(setup.outside.morph),
            if setup.outside.morph < 1.0 { "eye space to NDC" } else { "NDC" },
        ),
    };

    // A small pane gets less apparatus, all of it kept clear of the scene, and the scene gets the room.
    let [width, height] = [viewport.width, viewport.height].map(|side| f64::from(side) / options.line_width);
    let simplified = width * height < ROOMY * ROOMY && scene.triangle_count > 0;
    let mut drawing = Drawing::default();
    let shown = match space {
        Space::Ndc => draw_cube(&gizmo, simplified, &mut drawing),
        _ => draw_frustum(&gizmo, space, RenderOptions { simplified, ..options }, &mut drawing),
    };
    gizmo.draw_projectors(simplified, &mut drawing);
    let drawn = gizmo.corners.map(|corner| corner.extend(1.0));

    let warped = |points: &[Vec4]| -> Vec<Vec3> {
        let warped = points.iter().map(|point| warp * point).filter(|point| point.w > 0.0);
        warped.map(|point| point.truncate() / point.w).collect()
    };
    let vertical = if space == Space::World { setup.rig.vertical } else { Vec3::unit_y() };
    let observer = setup.outside.observers[space as usize];
    let view =
        observe(&warped(&shown), &warped(&drawn), vertical, observer, camera.convention, viewport).ok()?;
    if space != Space::Ndc {
        drawing.annotations.extend(name_plane("near", &drawn[..4], warp, &view));
        drawing
            .annotations
            .extend(name_plane("far", &drawn[4..], warp, &view).filter(|_| gizmo.reach == camera.volume.far));
    }
    if height < 48.0 {
        // In a tiny pane, words would bury the drawing.
        drawing.annotations.retain(|annotation| annotation.marker.is_some());
    }

    let style = if options.style == Style::Depth { Style::Solid } else { options.style };
    let options = RenderOptions { depth_bits: 0, style, simplified, ..options };
    let mut content = PaneContent::new(
        RenderInput { warp, observed_camera: Some(camera), ..RenderInput::new(scene, view, options) },
        title,
    );
    content.add(drawing);
    Some(content)
}

/// The view volume, which NDC makes a box. Returns what the observer must have in view.
fn draw_cube(gizmo: &FrustumGizmo<'_>, simplified: bool, drawing: &mut Drawing) -> Vec<Vec4> {
    let drawn = gizmo.corners.map(|corner| corner.extend(1.0));
    let corners = gizmo.true_corners();
    draw_volume(corners.unwrap_or(drawn), false, simplified, drawing);
    let Some(corners) = corners.filter(|_| gizmo.picture.setup.outside.morph >= 1.0) else {
        return drawn.to_vec();
    };
    let [near, far] = gizmo.camera.convention.depth_range.ends();
    drawing.annotations.push(Annotation::new(corners[0], format!("-1,-1,{near}"), Some(VOLUME)));
    drawing.annotations.push(Annotation::new(corners[7], format!("1,1,{far}"), Some(VOLUME)));
    [drawn, corners].concat()
}

/// The same before the projection, with the eye and the view plane.
fn draw_frustum(
    gizmo: &FrustumGizmo<'_>,
    space: Space,
    options: RenderOptions,
    drawing: &mut Drawing,
) -> Vec<Vec4> {
    let Picture { scene, setup, .. } = gizmo.picture;
    let mut shown = gizmo.corners.map(|corner| corner.extend(1.0));
    draw_volume(shown, gizmo.reach < gizmo.camera.volume.far, options.simplified, drawing);
    if options.simplified {
        // The far corners may run off the pane.
        let middle = shown[4].lerp(shown[7], 0.5);
        shown[4..].fill(middle);
    }
    let mut points = gizmo.draw_camera(space, options.simplified, drawing);
    if !options.simplified || setup.aids.projectors {
        points.extend(
            gizmo
                .draw_view_plane(RenderOptions { simplified: false, ..options }, drawing)
                .into_iter()
                .flatten(),
        );
    }
    points.extend(scene.sample(500));
    shown.into_iter().chain(points.into_iter().map(|point| point.extend(1.0))).collect()
}

/// A name for the plane with these four corners, at the lowest place on its rim that is in view.
fn name_plane(name: &str, corners: &[Vec4], warp: Mat4, view: &View) -> Option<Annotation> {
    let rim = [[0, 1], [1, 3], [3, 2], [2, 0]]
        .into_iter()
        .flat_map(|[a, b]| (0..8).map(move |step| corners[a].lerp(corners[b], f64::from(step) / 8.0)));
    let placed = rim.filter_map(|at| Some((Annotation::new(warp * at, "", None).place(view)?[1], at)));
    placed.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, at)| Annotation::new(at, name, Some(VOLUME)))
}
