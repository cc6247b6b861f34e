//! The grid, the axes, the bounding box, a dimension line, and the brackets round a part.

use cgmath::{InnerSpace, VectorSpace, Zero};

use super::content::{Annotation, Drawing};
use super::space::round_step;
use crate::color::Rgb;
use crate::figures::short;
use crate::inspect::measure::Measurement;
use crate::mesh::Bounds;
use crate::raster::StrokeStyle;
use crate::scene::Scene;
use crate::setup::Setup;
use crate::viewing::{AXES, Mat4, Point, Vec3, View};

/// A step of a dimension line is drawn if it is longer than this share of the picture's height.
const SHORTEST_STEP: f64 = 0.2;
/// The share of each edge of a part's bounds that a bracket takes.
const BRACKET: f64 = 0.16;

/// The aids that are switched on, in world coordinates.
pub(super) fn draw(scene: &Scene, setup: &Setup, view: &View) -> Drawing {
    let mut drawing = Drawing::default();
    if let Some(ends) = setup.aids.measure {
        dimension(scene, ends, view, &mut drawing);
    }
    if let Some(part) = setup.selection.part {
        brackets(scene, part, view, &mut drawing);
    }
    if setup.aids.grid {
        grid(scene, setup, &mut drawing);
    }
    if setup.aids.axes {
        // Far from the origin, the axes stand at the scene's corner, where they can be seen.
        let near = scene.bounds.centre().magnitude() < 1.4 * scene.radius;
        let origin = if near { Vec3::zero() } else { scene.bounds.min };
        let lengths = (scene.bounds.max - origin).map(|length| length.max(0.0) + 0.2 * scene.radius);
        let stretch = Mat4::from_nonuniform_scale(lengths.x, lengths.y, lengths.z);
        drawing.axes(Mat4::from_translation(origin) * stretch, AXES, StrokeStyle::DepthTested);
    }
    if setup.aids.bounds {
        bounding_box(scene.whole.bounds, view, &mut drawing);
    }
    drawing
}

/// Lines at round numbers, on the level of the scene's lowest point.
fn grid(scene: &Scene, setup: &Setup, drawing: &mut Drawing) {
    let step = round_step(scene.radius / 3.0);
    let [right, up, front] = setup.rig.compass();
    let floor = scene.bounds.corners().iter().map(|corner| corner.dot(up)).fold(f64::INFINITY, f64::min);
    let snapped = |axis: Vec3| axis * (scene.bounds.centre().dot(axis) / step).round() * step;
    let centre = snapped(right) + snapped(front) + up * floor;
    let count = (scene.radius / step).ceil() as i32;
    let reach = f64::from(count) * step;
    for line in -count..=count {
        for (along, across) in [(right, front), (front, right)] {
            let middle = centre + across * f64::from(line) * step;
            drawing.line(middle - along * reach, middle + along * reach, Rgb::GREY, StrokeStyle::Dotted);
        }
    }
    drawing.label(centre + front * reach, format!("grid {}", short(step)), Rgb::GREY);
}

/// Each dimension is written by whichever of its four edges is farthest out in the picture.
fn bounding_box(bounds: Bounds, view: &View, drawing: &mut Drawing) {
    let corners = bounds.corners();
    for [a, b] in Bounds::EDGES {
        drawing.line(corners[a], corners[b], Rgb::YELLOW, StrokeStyle::Dotted);
    }
    for (axis, edges) in Bounds::EDGES.chunks(4).enumerate() {
        let outward = |middle: &Vec3| {
            let place = view.to_clip(Point::from(*middle)).divide().map(|ndc| view.fraction(ndc));
            place.map_or(0.0, |[x, y]| (x - 0.5).hypot(y - 0.4))
        };
        let middles = edges.iter().map(|&[a, b]| (corners[a] + corners[b]) / 2.0);
        if let Some(middle) = middles.max_by(|a, b| outward(a).total_cmp(&outward(b))) {
            drawing.label(middle, format!("{} {}", AXES[axis], short(bounds.size()[axis])), Rgb::AXES[axis]);
        }
    }
}

/// The corners of a part's bounds, and its name by the highest. They show it without colour, and
/// when it is covered or hidden.
fn brackets(scene: &Scene, part: usize, view: &View, drawing: &mut Drawing) {
    let bounds = scene.parts.stats()[part].bounds;
    if bounds == Bounds::EMPTY {
        return;
    }
    corner_lines(bounds, Rgb::HIGHLIGHT, drawing);
    let names = bounds.corners().map(|corner| {
        Annotation::new(corner.extend(1.0), &scene.parts.list[part].name, Some(Rgb::HIGHLIGHT))
    });
    let placed = names.into_iter().filter_map(|annotation| Some((annotation.place(view)?[1], annotation)));
    drawing.annotations.extend(placed.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, annotation)| annotation));
}

/// The ends of each edge of a box.
pub(super) fn corner_lines(bounds: Bounds, color: Rgb, drawing: &mut Drawing) {
    let corners = bounds.corners();
    for [from, to] in Bounds::EDGES.into_iter().flat_map(|[a, b]| [[a, b], [b, a]]) {
        drawing.line(corners[from], corners[from].lerp(corners[to], BRACKET), color, StrokeStyle::OnTop);
    }
}

/// The line between two points, and those of its steps along x, y and z that have room for their words.
fn dimension(scene: &Scene, ends @ [from, to]: [Vec3; 2], view: &View, drawing: &mut Drawing) {
    let Measurement { distance, steps } = Measurement::new(scene, ends);
    let mut line = |from: Vec3, to: Vec3, text: String, color: Rgb| {
        drawing.line(from, to, color, StrokeStyle::OnTop);
        drawing.label((from + to) / 2.0, text, color);
    };
    line(from, to, distance, Rgb::PINK);
    let axes =
        Vec::from_iter((0..3).filter(|&axis| (to - from)[axis].abs() > 1e-6 * (to - from).magnitude()));
    let mut corner = from;
    // A line along one axis is its own only step.
    for &axis in if axes.len() > 1 { axes.as_slice() } else { &[] } {
        let start = corner;
        corner[axis] = to[axis];
        let [a, b] =
            [start, corner].map(|end| view.to_clip(end.into()).divide().map(|ndc| view.fraction(ndc)));
        if a.zip(b)
            .is_none_or(|(a, b)| ((a[0] - b[0]) * view.viewport.aspect).hypot(a[1] - b[1]) > SHORTEST_STEP)
        {
            line(start, corner, steps[axis].clone(), Rgb::AXES[axis]);
        }
    }
    for end in ends {
        drawing.mark(end, '◆', "", Some(Rgb::PINK));
    }
}

/// The words that objects have at some of their points.
pub(super) fn callouts(scene: &Scene, setup: &Setup, drawing: &mut Drawing) {
    /// Placing more would take long, and there would be no room for them.
    const MOST: usize = 150;

    let all =
        scene.objects.iter().flat_map(|object| object.callouts.iter().map(move |callout| (object, callout)));
    for (object, callout) in all.take(if setup.aids.labels == Some(false) { 0 } else { MOST }) {
        let at = (object.mesh_to_world() * callout.at.extend(1.0)).truncate();
        drawing.mark(at, '•', &callout.text, Some(callout.color));
    }
}
