//! Looking at the pipeline from outside: world space, eye space and NDC, each through an observer's camera.
//!
//! All three are the same drawing, of the scene with the camera and its view volume, under a different
//! *warp*: nothing, the view matrix, or the view and projection matrices together.
//!
//! The *inset* is a close view from over the camera's shoulder. Seen square on, a solid can look flat, and
//! the inset shows what it is and along which projectors it is flattened.

use cgmath::{InnerSpace, SquareMatrix, VectorSpace};

use super::content::{Annotation, Drawing, PaneContent, Picture};
use super::frustum_gizmo::{FrustumGizmo, VOLUME, draw_volume};
use super::space::Region;
use super::target::Space;
use crate::color::Rgb;
use crate::figures::short;
use crate::mesh::Bounds;
use crate::raster::{Detail, RenderInput, RenderOptions, StrokeStyle};
use crate::settings::{Layout, Style};
use crate::setup::Observer;
use crate::viewing::rig::Rig;
use crate::viewing::{AXES, Camera, CameraError, Convention, Lens, Mat4, Vec3, Vec4, View, Viewport};

/// A pane is small if it has less room than a square of this many line widths.
const ROOMY: f64 = 125.0;

pub(super) fn is_small(viewport: Viewport, options: RenderOptions) -> bool {
    f64::from(viewport.width) * f64::from(viewport.height) < (ROOMY * options.line_width).powi(2)
}

/// Eye space is told from the world by its axes and its grid. The world needs its own only beside that.
fn has_axes_and_grid(space: Space, layout: Layout) -> bool {
    space == Space::Eye || (space == Space::World && layout == Layout::Four)
}

/// `None` if the camera has no view volume to draw, as some matrices that users bring have not.
pub(super) fn content<'a>(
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
        Space::Ndc if setup.outside.morph < 1.0 => (gizmo.morph(setup.outside.morph), "eye space to NDC"),
        Space::Ndc => (gizmo.morph(setup.outside.morph), "NDC"),
    };

    // In a small pane the camera is simplified and kept clear of the scene, so that the scene gets the room.
    let simplified = is_small(viewport, options) && scene.triangle_count > 0;
    let detail = if simplified { Detail::Simplified } else { Detail::Full };
    let mut drawing = Drawing::default();
    let shown = match space {
        Space::Ndc => draw_cube(&gizmo, simplified, &mut drawing),
        _ => draw_frustum(&gizmo, space, RenderOptions { detail, ..options }, &mut drawing),
    };
    gizmo.draw_projectors(simplified, &mut drawing);
    let drawn = gizmo.corners.map(|corner| corner.extend(1.0));

    let warped = |points: &[Vec4]| -> Vec<Vec3> {
        let warped = points.iter().map(|point| warp * point).filter(|point| point.w > 0.0);
        warped.map(|point| point.truncate() / point.w).collect()
    };
    let vertical = if space == Space::World { setup.rig.vertical } else { Vec3::unit_y() };
    let observer = setup.outside.observers[space as usize];
    let mut shown = warped(&shown);
    let mut fixed = Drawing::default();
    if has_axes_and_grid(space, setup.layout) {
        let turn = if space == Space::Eye { camera.convention.turn() } else { Mat4::identity() };
        let bounds = Bounds::of(shown.iter().map(|point| (turn * point.extend(1.0)).truncate()));
        let region = Region {
            bounds,
            to_picture: turn,
            vertical,
            axis_length: if space == Space::World { 0.45 } else { 0.27 },
        };
        region.draw_grid(&mut fixed);
        fixed.annotations.clear();
        shown.extend(region.draw_axes(AXES, &mut fixed));
    }
    let view = observe(&shown, &warped(&drawn), vertical, observer, camera.convention, viewport).ok()?;
    if space != Space::Ndc {
        drawing.annotations.extend(name_plane("near", &drawn[..4], warp, &view));
        if gizmo.reach == camera.volume.far {
            drawing.annotations.extend(name_plane("far", &drawn[4..], warp, &view));
        }
    }
    if f64::from(viewport.height) < 48.0 * options.line_width {
        // In a tiny pane, words would bury the drawing.
        drawing.annotations.retain(|annotation| annotation.marker.is_some());
    }

    let style = if options.style == Style::Depth { Style::Solid } else { options.style };
    let options = RenderOptions { style, detail, ..options.for_observer() };
    let input = RenderInput { warp, observed_camera: Some(camera), ..RenderInput::new(scene, view, options) };
    let mut content = PaneContent::new(input, title);
    content.add_unwarped(fixed);
    content.add(drawing);
    Some(content)
}

/// The view volume, which NDC makes a box. Returns what the observer must have in view.
fn draw_cube(gizmo: &FrustumGizmo<'_>, simplified: bool, drawing: &mut Drawing) -> Vec<Vec4> {
    let drawn = gizmo.corners.map(|corner| corner.extend(1.0));
    let corners = gizmo.true_corners();
    draw_volume(corners.unwrap_or(drawn), false, simplified, drawing);
    let (Some(corners), 1.0..) = (corners, gizmo.picture.setup.outside.morph) else { return drawn.to_vec() };
    let [near, far] = gizmo.camera.convention.depth_range.ends();
    drawing.annotations.push(Annotation::new(corners[0], format!("-1,-1,{near}"), Some(VOLUME)));
    drawing.annotations.push(Annotation::new(corners[7], format!("1,1,{far}"), Some(VOLUME)));
    [drawn, corners].concat()
}

/// Draws the view volume before the projection, with the eye and the view plane. Returns what must be in
/// view.
fn draw_frustum(
    gizmo: &FrustumGizmo<'_>,
    space: Space,
    options: RenderOptions,
    drawing: &mut Drawing,
) -> Vec<Vec4> {
    let Picture { scene, setup, .. } = gizmo.picture;
    let mut shown = gizmo.corners.map(|corner| corner.extend(1.0));
    draw_volume(shown, gizmo.reach < gizmo.camera.volume.far, options.is_simplified(), drawing);
    if options.is_simplified() && !has_axes_and_grid(space, setup.layout) {
        // The far corners may run off the pane.
        let middle = shown[4].lerp(shown[7], 0.5);
        shown[4..].fill(middle);
    }

    let mut points = gizmo.draw_camera(space == Space::World && !options.is_simplified(), drawing);
    if !options.is_simplified() || setup.aids.projectors {
        let corners = gizmo.draw_view_plane(RenderOptions { detail: Detail::Full, ..options }, drawing);
        points.extend(corners.into_iter().flatten());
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

/// Where the inset is seen from, in eye space.
const OBSERVER: Observer = Observer { right: 20.0, up: 32.0, zoom: 1.0 };
/// Projectors are drawn for this many radii of the scene, unless they reach the eye sooner.
const LENGTH: f64 = 2.0;
/// Up to this many vertices each have a projector. Of more, the corners of the bounds do.
const FEW: usize = 12;

pub(super) fn inset<'a>(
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
        let ndc = camera.to_clip(point.into()).divide()?;
        if camera.depth(point.into()) > depth {
            camera.world_on_projector([ndc.x, ndc.y], depth)
        } else {
            None
        }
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
    let input = RenderInput::new(scene, view, RenderOptions { style, ..options.for_observer() });
    let mut content = PaneContent::new(RenderInput { warp, ..input }, "from outside");
    content.add(drawing);
    Ok(content)
}

/// A view that fills the picture with some points, and has a depth range wide enough for `others` too.
pub(super) fn observe(
    points: &[Vec3],
    others: &[Vec3],
    vertical: Vec3,
    Observer { right, up, zoom }: Observer,
    watched: Convention,
    viewport: Viewport,
) -> Result<View, CameraError> {
    let bounds = Bounds::of(points.iter().chain(others).copied());
    let centre = bounds.centre();
    let radius = bounds.size().magnitude() / 2.0;
    let camera = Camera::new(centre + Vec3::unit_z() * 4.0 * radius, centre, vertical);
    let convention = Convention { handedness: watched.handedness, ..Convention::OPENGL };
    let mut rig = Rig { vertical, ..Rig::new(camera, Lens::perspective(20.0), convention) };
    rig.turn_to([right, up]);
    rig.centre_on(points);
    let distance = rig.framing_distance(points.iter().copied(), viewport.aspect).unwrap_or(4.0 * radius);
    let stand_off = distance.max(4.0 * radius);
    rig.stand_at(stand_off);
    rig.zoom(distance / stand_off / zoom);
    rig.view(viewport, centre, 3.0 * radius)
}
