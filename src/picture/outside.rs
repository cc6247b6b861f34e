//! Watching the pipeline from outside: world space, eye space and NDC, each through an observer.
//!
//! All three are the same drawing, of the scene with the camera and its view volume, under a
//! different *warp*: nothing, the view matrix, or the view and projection matrices together.

use cgmath::{SquareMatrix, VectorSpace};

use super::drawing::{Drawing, Note};
use super::observer::observe;
use super::panes::Space;
use super::rigging::{Rigging, VOLUME, draw_volume};
use super::sheet::{Picture, Sheet};
use crate::raster::{Look, Shot};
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
    look: Look,
) -> Option<Sheet<'a>> {
    let (scene, setup) = (picture.scene, picture.setup);
    let rigging = Rigging::new(picture, camera)?;
    let (warp, title) = match space {
        Space::World => (Mat4::identity(), "world space"),
        Space::Eye => (camera.upright().view.matrix(), "eye space"),
        Space::Ndc => {
            (rigging.morph(setup.morph), if setup.morph < 1.0 { "eye space to NDC" } else { "NDC" })
        }
    };

    // A small pane gets less apparatus, all of it kept clear of the scene, and the scene gets the room.
    let [width, height] = [viewport.width, viewport.height].map(|side| f64::from(side) / look.line_width);
    let spare = width * height < ROOMY * ROOMY && scene.triangle_count > 0;
    let mut drawing = Drawing::default();
    let shown = match space {
        Space::Ndc => draw_cube(&rigging, spare, &mut drawing),
        _ => draw_frustum(&rigging, space, Look { spare, ..look }, &mut drawing),
    };
    rigging.draw_projectors(spare, &mut drawing);
    let drawn = rigging.corners.map(|corner| corner.extend(1.0));

    let warped = |points: &[Vec4]| -> Vec<Vec3> {
        let warped = points.iter().map(|point| warp * point).filter(|point| point.w > 0.0);
        warped.map(|point| point.truncate() / point.w).collect()
    };
    let vertical = if space == Space::World { setup.rig.vertical } else { Vec3::unit_y() };
    let observer = setup.observers[space as usize];
    let view =
        observe(&warped(&shown), &warped(&drawn), vertical, observer, camera.convention, viewport).ok()?;
    if space != Space::Ndc {
        drawing.notes.extend(name_plane("near", &drawn[..4], warp, &view));
        drawing.notes.extend(
            name_plane("far", &drawn[4..], warp, &view).filter(|_| rigging.reach == camera.volume.far),
        );
    }
    if height < 48.0 {
        // In a tiny pane, words would bury the drawing.
        drawing.notes.retain(|note| note.marker.is_some());
    }

    let style = if look.style == Style::Depth { Style::Solid } else { look.style };
    let look = Look { depth_bits: 0, style, spare, ..look };
    let mut sheet = Sheet::new(Shot { warp, watched: Some(camera), ..Shot::new(scene, view, look) }, title);
    sheet.add(drawing);
    Some(sheet)
}

/// The view volume, which NDC makes a box. Returns what the observer must have in view.
fn draw_cube(rigging: &Rigging<'_>, spare: bool, drawing: &mut Drawing) -> Vec<Vec4> {
    let drawn = rigging.corners.map(|corner| corner.extend(1.0));
    let corners = rigging.true_corners();
    draw_volume(corners.unwrap_or(drawn), false, spare, drawing);
    let Some(corners) = corners.filter(|_| rigging.picture.setup.morph >= 1.0) else { return drawn.to_vec() };
    let [near, far] = rigging.camera.convention.depth_range.ends();
    drawing.notes.push(Note::new(corners[0], format!("-1,-1,{near}"), Some(VOLUME)));
    drawing.notes.push(Note::new(corners[7], format!("1,1,{far}"), Some(VOLUME)));
    [drawn, corners].concat()
}

/// The same before the projection, with the eye and the view plane.
fn draw_frustum(rigging: &Rigging<'_>, space: Space, look: Look, drawing: &mut Drawing) -> Vec<Vec4> {
    let Picture { scene, setup, .. } = rigging.picture;
    let mut shown = rigging.corners.map(|corner| corner.extend(1.0));
    draw_volume(shown, rigging.reach < rigging.camera.volume.far, look.spare, drawing);
    if look.spare {
        // The far corners may run off the pane.
        let middle = shown[4].lerp(shown[7], 0.5);
        shown[4..].fill(middle);
    }
    let mut points = rigging.draw_camera(space, look.spare, drawing);
    if !look.spare || setup.aids.projectors {
        points.extend(rigging.draw_view_plane(Look { spare: false, ..look }, drawing).into_iter().flatten());
    }
    points.extend(scene.sample(500));
    shown.into_iter().chain(points.into_iter().map(|point| point.extend(1.0))).collect()
}

/// A name for the plane with these four corners, at the lowest place on its rim that is in view.
fn name_plane(name: &str, corners: &[Vec4], warp: Mat4, view: &View) -> Option<Note> {
    let rim = [[0, 1], [1, 3], [3, 2], [2, 0]]
        .into_iter()
        .flat_map(|[a, b]| (0..8).map(move |step| corners[a].lerp(corners[b], f64::from(step) / 8.0)));
    let placed = rim.filter_map(|at| Some((Note::new(warp * at, "", None).place(view)?[1], at)));
    placed.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, at)| Note::new(at, name, Some(VOLUME)))
}
