//! One stage of the pipeline seen from outside, or the way from one stage to the next.
//!
//! Like any outside view it is the scene under a *warp*. Here that is the matrix from the world to the stage,
//! and then one that only shows it: upright, receding, and of a size that fits.

use cgmath::{InnerSpace, Matrix, Matrix3, One, Quaternion, SquareMatrix, VectorSpace, Zero};

use super::content::{Drawing, PaneContent, Picture};
use super::frustum_gizmo::{FrustumGizmo, draw_volume};
use super::outside::{is_small, observe};
use super::space::Region;
use super::target::Space;
use crate::color::Rgb;
use crate::inspect::clipper::{self, Clipping, Corner};
use crate::inspect::stages::Stages;
use crate::mesh::Bounds;
use crate::raster::{Detail, RenderInput, RenderOptions, StrokeStyle};
use crate::settings::{Stage, Style};
use crate::setup::Stepper;
use crate::setup::glide::eased;
use crate::viewing::{Mat4, Plane, Transform, Vec3, View, Viewport, linear_part};

/// A space whose depth is out of all proportion is drawn at least this deep, for its width or height.
const DEPTH: f64 = 0.7;
/// What is left of its depth when the window lies flat in front of the observer.
const FLAT: f64 = 0.02;
/// Object space is shown for this many times the object's own size.
const OBJECT_ROOM: f64 = 1.4;

/// How one stage is shown.
#[derive(Clone, Copy)]
struct Placed {
    /// From the world to where it is drawn.
    warp: Mat4,
    region: Region,
    observer: View,
}

/// `None` if the camera has no view volume to draw.
pub(super) fn content<'a>(
    picture: &Picture<'a>,
    stepper: Stepper,
    viewport: Viewport,
    camera: View,
    options: RenderOptions,
) -> Option<PaneContent<'a>> {
    let gizmo = FrustumGizmo::new(picture, camera)?;
    let stages =
        Stages::new(camera, picture.selected_object().map_or(Mat4::one(), |object| object.model.matrix()));
    let (from, share) = stepper.from.unwrap_or((stepper.stage, 1.0));
    let share = eased(share);
    let end = place(&gizmo, &stages, stepper.stage, viewport)?;
    let start = if from == stepper.stage { end } else { place(&gizmo, &stages, from, viewport)? };
    let warp = between(start.warp, end.warp, share);
    let mixed = |matrix: fn(&View) -> Mat4| matrix(&start.observer).lerp(matrix(&end.observer), share);
    let view = View {
        view: Transform::new(mixed(|view| view.view.matrix())),
        projection: Transform::new(mixed(|view| view.projection.matrix())),
        ..end.observer
    };
    let (stage, region) = if share < 0.5 { (from, start.region) } else { (stepper.stage, end.region) };

    let mut drawing = Drawing::default();
    let drawn = gizmo.corners.map(|corner| corner.extend(1.0));
    let is_box = stage >= Stage::Ndc;
    let is_small = is_small(viewport, options) && picture.scene.triangle_count > 1;
    let is_cut_short = !is_box && gizmo.reach < camera.volume.far;
    let corners = if is_box { gizmo.true_corners().unwrap_or(drawn) } else { drawn };
    draw_volume(corners, is_cut_short, is_small, &mut drawing);
    if !is_box {
        gizmo.draw_camera(stage == Stage::World && !is_small, &mut drawing);
    }
    let style = if options.style == Style::Depth { Style::Solid } else { options.style };
    let is_simplified = is_small && stage != Stage::Object && !is_box;
    let detail = if is_simplified { Detail::Simplified } else { Detail::Full };
    let options = RenderOptions { style, detail, ..options.for_observer() };
    let input =
        RenderInput { warp, observed_camera: Some(camera), ..RenderInput::new(picture.scene, view, options) };
    let mut content = PaneContent::new(input, stage.to_string());
    content.add(drawing);

    let mut fixed = Drawing::default();
    if stepper.stage == Stage::Clip && stepper.from.is_none() {
        draw_clipper(&gizmo, stepper, &end, &mut fixed);
    } else if stage.is_space() {
        region.draw_grid(&mut fixed);
    }
    if stage.is_space() {
        let [x, y, z, _] = stages.coordinates(stage);
        region.draw_axes([x, y, z], &mut fixed);
    }
    content.add_unwarped(fixed);
    Some(content)
}

fn place(gizmo: &FrustumGizmo<'_>, stages: &Stages, stage: Stage, viewport: Viewport) -> Option<Placed> {
    let (camera, setup) = (gizmo.camera, gizmo.picture.setup);
    let mut to_space = stages.world_to(stage);
    if stage < Stage::Ndc {
        // Clip space has four dimensions. It is drawn without w.
        [to_space.x.w, to_space.y.w, to_space.z.w, to_space.w.w] = [0.0, 0.0, 0.0, 1.0];
    }
    // Halfway between two warps is only halfway there if both give the scene about the same w.
    to_space = to_space / (to_space * gizmo.corners[0].lerp(gizmo.corners[7], 0.5).extend(1.0)).w.abs();
    let in_space = |point: &Vec3| {
        let point = to_space * point.extend(1.0);
        point.truncate() / point.w
    };
    let points = Vec::from_iter(shown_points(gizmo, stage).iter().map(in_space));
    let bounds = Bounds::of(points.iter().copied());

    let upright = orientation(gizmo, stages, stage, bounds.size());
    let size = Bounds::of(bounds.corners().map(|corner| (upright * corner.extend(1.0)).truncate())).size();
    let fit = Mat4::from_scale(2.0 / size.x.max(size.y).max(size.z));
    let axis_length = match stage {
        Stage::Object => 0.52,
        Stage::World => 0.36,
        _ => 0.27,
    };
    let mut region = Region {
        bounds,
        to_picture: fit * upright * Mat4::from_translation(-bounds.centre()),
        vertical: Vec3::unit_y(),
        axis_length,
    };
    let observer_of = |region: &Region| {
        let mut shown =
            Vec::from_iter(points.iter().map(|point| (region.to_picture * point.extend(1.0)).truncate()));
        shown.extend(if stage.is_space() {
            region.draw_axes([""; 3], &mut Drawing::default()).to_vec()
        } else {
            Vec::new()
        });
        let bearing = setup.outside.observers[Space::Eye as usize];
        observe(
            &shown,
            &[Vec3::new(-2.0, -2.0, -2.0), Vec3::new(2.0, 2.0, 2.0)],
            Vec3::unit_y(),
            bearing,
            camera.convention,
            viewport,
        )
        .ok()
    };
    if !stage.is_space() {
        let mut to_observer = observer_of(&region)?.view.matrix().invert()?;
        to_observer.w = Vec3::zero().extend(1.0);
        region.to_picture = to_observer * Mat4::from_nonuniform_scale(1.0, 1.0, FLAT) * region.to_picture;
    }
    Some(Placed { warp: region.to_picture * to_space, observer: observer_of(&region)?, region })
}

/// The points of the world that a stage's picture must hold.
fn shown_points(gizmo: &FrustumGizmo<'_>, stage: Stage) -> Vec<Vec3> {
    let scene = gizmo.picture.scene;
    if let (Stage::Object, Some(selected)) = (stage, gizmo.picture.selected_object()) {
        let pieces = scene.objects.iter().filter(|object| object.entry == selected.entry);
        let corners = pieces
            .flat_map(|it| it.mesh.inliers.corners().map(|corner| it.mesh_to_world() * corner.extend(1.0)));
        let corners = Vec::from_iter(corners.map(|corner| corner.truncate()));
        let bounds = Bounds::of(corners.iter().copied());
        if bounds.size().magnitude() > 0.0 {
            return corners.iter().map(|&corner| bounds.centre().lerp(corner, OBJECT_ROOM)).collect();
        }
    }
    let mut points = gizmo.corners.to_vec();
    if stage < Stage::Ndc {
        points.extend(gizmo.camera.view.inverse().map(|to_world| to_world.matrix().w.truncate()));
        points.extend(scene.sample(500));
    }
    points
}

/// Turns a space so that up is up and the view recedes, whichever way its axes run. It has this `size`.
fn orientation(gizmo: &FrustumGizmo<'_>, stages: &Stages, stage: Stage, size: Vec3) -> Mat4 {
    let (camera, convention) = (gizmo.camera, gizmo.camera.convention);
    let [near, far] = convention.depth_range.ends();
    let forward = convention.handedness.forward();
    let away = forward * (far - near).signum();
    let deepened = |side: f64| away * (DEPTH * side / size.z).max(1.0);
    let [x, y, z] = match stage {
        Stage::Object | Stage::World => {
            let [right, up, _] = gizmo.picture.setup.rig.compass();
            return Matrix3::from_cols(right, up, right.cross(up)).transpose().into();
        }
        Stage::Eye => return convention.turn(),
        _ if !stages.has(stage) => return convention.turn(),
        Stage::Facing | Stage::Centre => [1.0, 1.0, forward],
        Stage::Scale => [1.0, convention.y_sign(), forward],
        Stage::Depth | Stage::Clip => [1.0, convention.y_sign(), deepened(size.y)],
        Stage::Ndc => [1.0, convention.y_sign(), away],
        Stage::Window | Stage::Fragments | Stage::Cells => {
            let Viewport { width, height, aspect } = camera.viewport;
            [aspect * f64::from(height) / f64::from(width), convention.y_sign(), deepened(size.y)]
        }
    };
    Mat4::from_nonuniform_scale(x, y, z)
}

/// The warp that is a `share` of the way from one to another. Blending two matrices keeps lines straight, but
/// would shrink a scene that has to turn, so any turn between them is taken out and made by itself.
fn between(from: Mat4, to: Mat4, share: f64) -> Mat4 {
    let change =
        from.invert().map(|inverse| to * inverse).filter(|it| it.row(3).truncate().magnitude() < 1e-9);
    let linear = change.map(linear_part);
    let Some(linear) = linear.filter(|linear| linear.determinant() > 0.0) else {
        return from.lerp(to, share);
    };
    // Averaging a matrix with its inverse transpose leads to the nearest rotation.
    let rotation =
        (0..40).fold(linear, |it, _| it.invert().map_or(it, |inverse| (it + inverse.transpose()) / 2.0));
    let turn = Matrix3::from(Quaternion::one().slerp(rotation.into(), share));
    Mat4::from(turn) * from.lerp(Mat4::from(rotation.transpose()) * to, share)
}

/// The primitive that is being clipped: its whole outline, what is left of it, and the plane that has just
/// cut it.
fn draw_clipper(gizmo: &FrustumGizmo<'_>, stepper: Stepper, placed: &Placed, drawing: &mut Drawing) {
    let tracer = gizmo.picture.tracer(gizmo.camera);
    let Some(clipping) = Clipping::of(&tracer, clipper::chosen(&tracer, gizmo.picture.setup)) else { return };
    let at = |corner: &Corner| (placed.region.to_picture * corner.clip.xyz().extend(1.0)).truncate();
    let mut outline = |corners: &[Corner], color: Rgb, style: StrokeStyle| {
        for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            drawing.line(at(from), at(to), color, style);
        }
    };
    let step = clipping.step(stepper.plane);
    let left = step.map_or(&clipping.polygon, |step| &step.after);
    outline(&clipping.corners, Rgb::PINK, StrokeStyle::Dotted);
    outline(left, Rgb::PINK, StrokeStyle::OnTop);
    if step.is_none() {
        clipping
            .fan()
            .skip(1)
            .for_each(|[a, b, _]| drawing.line(at(a), at(b), Rgb::YELLOW, StrokeStyle::OnTop));
    }
    left.iter().for_each(|corner| drawing.mark(at(corner), '●', &corner.name, Some(Rgb::PINK)));
    for gone in clipping.corners.iter().filter(|corner| left.iter().all(|kept| kept.name != corner.name)) {
        drawing.mark(at(gone), '×', &gone.name, Some(Rgb::GREY));
    }
    if let Some(plane) = step.and_then(|step| step.plane) {
        let corners = side_of_volume(plane, gizmo.camera.convention.y_down);
        let corners = corners.map(|corner| (placed.warp * gizmo.corners[corner].extend(1.0)).truncate());
        (0..4).for_each(|side| {
            drawing.line(corners[side], corners[(side + 1) % 4], Rgb::GREEN, StrokeStyle::OnTop)
        });
        drawing.label(corners[2], plane.to_string(), Rgb::GREEN);
    }
}

/// The indices of the view volume's corners that go round one of its sides.
fn side_of_volume(plane: Plane, y_down: bool) -> [usize; 4] {
    match (plane, y_down) {
        (Plane::Left, _) => [0, 2, 6, 4],
        (Plane::Right, _) => [1, 3, 7, 5],
        (Plane::Bottom, false) | (Plane::Top, true) => [0, 1, 5, 4],
        (Plane::Bottom, true) | (Plane::Top, false) => [2, 3, 7, 6],
        (Plane::Near, _) => [0, 1, 3, 2],
        (Plane::Far, _) => [4, 5, 7, 6],
    }
}
