//! A lesson's marks, and its diagrams: the scene and the marks, framed closely and without the camera's view
//! volume.

use cgmath::{InnerSpace, SquareMatrix, VectorSpace};

use super::content::{Annotation, Drawing, PaneContent, Picture};
use super::target::Space;
use super::{frustum_gizmo, sketch};
use crate::lesson::{Diagram, MarkStyle, Step};
use crate::mesh::Bounds;
use crate::raster::{RenderInput, RenderOptions, Stroke, StrokeStyle};
use crate::settings::Style;
use crate::setup::Observer;
use crate::setup::marks::{self, Geometry};
use crate::viewing::rig::Rig;
use crate::viewing::{Camera, Convention, Lens, Mat4, Transform, Vec3, Vec4, View, Viewport};

/// The share of the pane's width and height that a diagram fills. The rest is room for labels.
const FILL: [f64; 2] = [0.86, 0.84];
/// A matrix that flattens the scene is applied only this far, because the renderer needs an inverse.
const NEARLY: f64 = 0.999;
/// A close observer stands at least this many of the scene's radii from it.
const CLOSE: f64 = 3.5;
/// Any other stands this many of the whole diagram's radii away.
const AFAR: f64 = 6.0;
/// A close observer backs away until nothing is further to the side than this, for each unit ahead.
const WIDEST: f64 = 1.1;

/// A step's marks, as those that move with the scene and those that are fixed.
pub(super) fn drawings(picture: &Picture<'_>, step: &Step, camera: View) -> [Drawing; 2] {
    let mut drawings = [Drawing::default(), Drawing::default()];
    if step.marks.is_empty() {
        return drawings;
    }
    let symbols = picture.setup.symbols(picture.scene, step, camera);
    let image = || {
        let lines = frustum_gizmo::image(picture, camera, camera.volume.view_plane, RenderOptions::default());
        lines.into_iter().map(|(ends, _)| ends).collect()
    };
    for mark in step.marks.iter() {
        // A formula can fail for some cameras, as an inverse may. Then there is nothing to draw.
        let Geometry { lines, points } =
            marks::geometry(&mark.shape, picture.scene, &symbols, image).unwrap_or_default();
        let label = mark.label.fill(&|name| symbols.get(name), &str::to_owned).plain();
        let drawing = &mut drawings[usize::from(mark.is_fixed)];
        let style = match mark.style {
            MarkStyle::Solid => Some(StrokeStyle::DepthTested),
            MarkStyle::Dotted => Some(StrokeStyle::Dotted),
            MarkStyle::OnTop => Some(StrokeStyle::OnTop),
            MarkStyle::None => None,
        };
        if !label.is_empty()
            && let Some(&[from, to]) = lines.get(lines.len() / 2)
        {
            drawing.annotations.push(Annotation::new(from.lerp(to, 0.5), &label, Some(mark.color)));
        }
        for (at, name) in points {
            let text = if label.is_empty() { name } else { label.clone() };
            drawing.annotations.push(Annotation {
                marker: style.map(|_| '●'),
                ..Annotation::new(at, text, Some(mark.color))
            });
        }
        if let Some(style) = style {
            drawing.strokes.extend(lines.into_iter().map(|ends| Stroke { ends, color: mark.color, style }));
        }
    }
    drawings
}

/// The diagram of the scene's step, without its marks. `None` if it has none, or has nothing to show.
pub(super) fn content<'a>(
    picture: &Picture<'a>,
    viewport: Viewport,
    camera: View,
    options: RenderOptions,
) -> Option<PaneContent<'a>> {
    let lesson = &picture.scene.lesson;
    let step = lesson.step();
    let (mut warp, mut view) = place(picture, step, viewport, camera)?;
    if step.diagram == Diagram::Plot {
        return Some(PaneContent::new(RenderInput::new(&sketch::EMPTY, view, options.for_observer()), ""));
    }
    if let Some((from, share)) = picture.setup.from_step
        && let Some(from) = lesson.steps.get(from).filter(|from| from.diagram != Diagram::Plot)
        && let Some((start_warp, start_view)) = place(picture, from, viewport, camera)
    {
        warp = start_warp.lerp(warp, share);
        view = mixed(start_view, view, warp * picture.scene.bounds.centre().extend(1.0), share)?;
    }
    let style = if options.style == Style::Depth { Style::Solid } else { options.style };
    let options = RenderOptions { style, ..options.for_observer() };
    // What the camera would clip is dim, as in any outside view. A transform may leave too little depth to
    // tell.
    let observed_camera = warp.is_identity().then_some(camera);
    let input = RenderInput { warp, observed_camera, ..RenderInput::new(picture.scene, view, options) };
    let mut content = PaneContent::new(input, "");
    let mut ray = Drawing::default();
    frustum_gizmo::draw_ray(picture, &mut ray);
    content.add(ray);
    Some(content)
}

/// The view that is a `share` of the way between two. Each is first scaled to give w = 1 at the `middle`.
fn mixed(from: View, to: View, middle: Vec4, share: f64) -> Option<View> {
    let [start, end] = [from, to].map(|view| {
        let to_clip = view.view.then(&view.projection).matrix();
        to_clip / (to_clip * middle).w.abs()
    });
    let view =
        View { projection: Transform::new(start.lerp(end, share) * to.view.inverse()?.matrix()), ..to };
    Some(if view.projection.inverse().is_some() { view } else { to })
}

/// The matrix that a step's diagram applies to the scene, and the view that frames the result.
fn place(picture: &Picture<'_>, step: &Step, viewport: Viewport, camera: View) -> Option<(Mat4, View)> {
    let Picture { scene, setup, .. } = *picture;
    if step.diagram == Diagram::None {
        return None;
    }
    let matrix = marks::transform(step, &setup.symbols(scene, step, camera)).ok()?;
    let matrix = matrix / (matrix * scene.bounds.centre().extend(1.0)).w;
    let is_flat = matrix.determinant().abs() < 1e-12 * matrix.x.magnitude2() * matrix.y.magnitude2();
    let warp = if is_flat { Mat4::identity().lerp(matrix, NEARLY) } else { matrix };

    let placed = |matrix: Mat4, points: Vec<Vec4>| -> Vec<Vec3> {
        let points = points.into_iter().map(|point| matrix * point).filter(|point| point.w > 1e-9);
        points.map(|point| point.truncate() / point.w).collect()
    };
    let ends = |drawing: Drawing| -> Vec<Vec4> {
        drawing
            .strokes
            .iter()
            .flat_map(|stroke| stroke.ends)
            .chain(drawing.annotations.iter().map(|it| it.at))
            .collect()
    };
    let [moving, fixed] = drawings(picture, step, camera);
    if step.diagram == Diagram::Plot {
        return Some((
            Mat4::identity(),
            plot(&placed(Mat4::identity(), [ends(moving), ends(fixed)].concat()), viewport)?,
        ));
    }
    let of_scene = placed(warp, scene.sample(500).map(|point| point.extend(1.0)).collect());
    let subject = Bounds::of(of_scene.iter().copied());
    let points = [of_scene, placed(warp, ends(moving)), placed(Mat4::identity(), ends(fixed))].concat();
    Some((warp, observe(picture, step.diagram, subject, &points, viewport)?))
}

/// The window round some points, by their x and y. With an `aspect` it has that shape.
fn window(points: impl Iterator<Item = Vec3>, aspect: Option<f64>, zoom: f64) -> [f64; 4] {
    let bounds = Bounds::of(points);
    let (middle, size) = (bounds.centre(), bounds.size());
    let least = 1e-6 * size.x.max(size.y);
    let [width, height] = [size.x.max(least) / FILL[0], size.y.max(least) / FILL[1]];
    let [width, height] =
        aspect.map_or([width, height], |aspect| [width.max(height * aspect), height.max(width / aspect)]);
    let [across, up] = [width, height].map(|side| side / 2.0 / zoom);
    [middle.x - across, middle.x + across, middle.y - up, middle.y + up]
}

fn plot(points: &[Vec3], viewport: Viewport) -> Option<View> {
    let reach = points.iter().map(|point| point.z.abs()).fold(1.0, f64::max);
    let camera = Camera::new(Vec3::unit_z() * 2.0 * reach, Vec3::unit_z() * -reach, Vec3::unit_y());
    let lens = Lens::orthographic(window(points.iter().copied(), None, 1.0)).with_depth(0.0, 4.0 * reach);
    View::new(&camera, &lens, Convention::OPENGL, viewport).ok()
}

/// The world observer's view of some points. A close one looks straight at the `subject`, and has its window
/// off to one side if the points are.
fn observe(
    picture: &Picture<'_>,
    diagram: Diagram,
    subject: Bounds,
    points: &[Vec3],
    viewport: Viewport,
) -> Option<View> {
    let Observer { right, up, zoom } = picture.setup.outside.observers[Space::World as usize];
    let Rig { vertical, convention, .. } = picture.setup.rig;
    let convention = Convention { handedness: convention.handedness, ..Convention::OPENGL };
    let whole = Bounds::of(points.iter().copied());
    let is_close = diagram == Diagram::Close && subject.size().magnitude() > 0.0;
    let (bounds, radii) = if is_close { (subject, CLOSE) } else { (whole, AFAR) };
    let mut distance = radii * bounds.size().magnitude() / 2.0;
    let camera = Camera::new(bounds.centre() + Vec3::unit_z() * distance, bounds.centre(), vertical);
    let mut rig = Rig { vertical, ..Rig::new(camera, Lens::perspective(45.0), convention) };
    rig.turn_to([right, up]);

    // Each point's x and y, and how far beyond the target it is.
    let frame = rig.camera.frame(convention.handedness).ok()?;
    let seen = |point: &Vec3| {
        Vec3::from([frame.u, frame.v, -rig.camera.back()].map(|axis| axis.dot(point - bounds.centre())))
    };
    let seen = Vec::from_iter(points.iter().map(seen));
    for point in &seen {
        distance = distance.max(point.x.abs().max(point.y.abs()) / WIDEST - 1.1 * point.z);
    }
    let depths = Bounds::of(seen.iter().copied());
    let (near, far) = (0.3 * (distance + depths.min.z), 3.0 * (distance + depths.max.z));
    let aspect = Some(viewport.aspect);
    let lens = match diagram {
        Diagram::Parallel => Lens::orthographic(window(seen.into_iter(), aspect, zoom)),
        _ => Lens::frustum(window(
            seen.into_iter().map(|point| point * near / (distance + point.z)),
            aspect,
            zoom,
        )),
    };
    rig.stand_at(distance);
    View::new(&rig.camera, &lens.with_depth(near, far), convention, viewport).ok()
}
