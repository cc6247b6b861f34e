//! Vanishing points, the horizon, and lines that lead to them.
//!
//! These are at infinity, beyond any far plane. So they are worked out in NDC, and drawn on a
//! backdrop just behind the scene.

use cgmath::InnerSpace;

use super::content::Drawing;
use crate::color::Rgb;
use crate::mesh::Bounds;
use crate::raster::StrokeStyle;
use crate::scene::Scene;
use crate::setup::Setup;
use crate::viewing::preset::vanishing_points;
use crate::viewing::{AXES, Point, Vec3, View};

/// Guide lines for each axis.
const LINES: usize = 5;
/// In a scene with more vertices than this, the bounding box stands in for its edges.
const SEARCHED: usize = 2000;

pub(super) fn draw(scene: &Scene, setup: &Setup, view: &View, drawing: &mut Drawing) {
    let (near, far) = (view.volume.near, view.volume.far);
    let behind = 2.0 * (view.depth(scene.bounds.centre().into()) + scene.radius).max(near);
    let backdrop = |ndc: [f64; 2]| view.world_on_projector(ndc, behind.min(near + 0.99 * (far - near)));
    if let Some([Some(from), Some(to)]) = horizon(view, setup).map(|ends| ends.map(backdrop)) {
        drawing.line(from, to, Rgb::GREY, StrokeStyle::DepthTested);
    }
    for (axis, point) in vanishing_points(view).into_iter().enumerate() {
        let Some(point) = point.and_then(backdrop) else { continue };
        for edge in edges_along(scene, axis) {
            let ahead = edge.map(|end| view.to_clip(end.into())).into_iter().filter(|end| end.w > 0.0);
            let nearer = ahead.min_by(|a, b| a.w.total_cmp(&b.w)).and_then(Point::divide);
            if let Some(start) = nearer.and_then(|ndc| backdrop([ndc.x, ndc.y])) {
                drawing.line(start, point, Rgb::AXES[axis], StrokeStyle::Dotted);
            }
        }
        drawing.mark(point, '×', format!("V{}", AXES[axis]), Some(Rgb::AXES[axis]));
    }
}

/// Where the horizon crosses the picture's sides. It is the line through the vanishing points of
/// all level directions, and in homogeneous coordinates a line through two points is their cross product.
pub(crate) fn horizon(view: &View, setup: &Setup) -> Option<[[f64; 2]; 2]> {
    let [right, _, front] = setup.rig.compass().map(|axis| {
        let clip = view.to_clip(Point::homogeneous(axis.extend(0.0)));
        Vec3::new(clip.x, clip.y, clip.w)
    });
    let line = right.cross(front);
    let ends = [-1.0, 1.0].map(|side| {
        if line.y.abs() >= line.x.abs() {
            [side, -(line.z + line.x * side) / line.y]
        } else {
            [-(line.z + line.y * side) / line.x, side]
        }
    });
    ends.as_flattened().iter().all(|value| value.abs() < 1e6).then_some(ends)
}

/// The scene's longest edges that run along an axis.
fn edges_along(scene: &Scene, axis: usize) -> Vec<[Vec3; 2]> {
    let mut edges: Vec<[Vec3; 2]> = Vec::new();
    let searched = if scene.vertex_count() <= SEARCHED { scene.objects.as_slice() } else { &[] };
    for object in searched {
        let mesh = &object.mesh;
        let sides = (0..mesh.triangles.len()).flat_map(|face| mesh.sides(face)).filter(|[a, b]| a < b);
        let all =
            sides.chain(mesh.lines.iter().copied()).map(|ends| ends.map(|end| object.world(end as usize)));
        edges.extend(all.filter(|&[a, b]| (b - a).normalize()[axis].abs() > 1.0 - 1e-9));
    }
    if edges.is_empty() {
        let corners = scene.bounds.corners();
        edges.extend(Bounds::EDGES[4 * axis..][..4].iter().map(|ends| ends.map(|end| corners[end])));
    }
    let length = |[a, b]: &[Vec3; 2]| (b - a).magnitude();
    edges.sort_by(|a, b| length(b).total_cmp(&length(a)));
    edges.truncate(LINES);
    edges
}
