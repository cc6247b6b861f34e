//! From a place in the picture back into the scene.

use cgmath::{InnerSpace, Vector2, VectorSpace, Zero};

use super::trace::{State, Tracer};
use crate::scene::VertexId;
use crate::scene::ray::Ray;
use crate::viewing::{Ndc, Point, Vec3};

/// Up to this many vertices, all are compared on screen. Above it, only the hit triangle's are.
const COMPARED: usize = 20_000;
/// A click that hits nothing still means a part, if it is within this many picture heights of a vertex.
const BESIDE: f64 = 0.04;

/// A line or a point is under a cell if it comes within this many cells of its centre.
const CLOSE: f64 = 0.75;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pick {
    /// From the near plane to the surface that it hits, or to behind the scene.
    pub ray: Ray,
    /// The object that it hits.
    pub object: Option<usize>,
    pub part: Option<usize>,
    /// The row of the nearest vertex.
    pub row: Option<usize>,
}

/// Casts the ray through a place given as fractions of the picture, from its left and its top. A vertex
/// that can be seen is preferred to any that is up to `leeway` heights of the picture nearer.
pub(crate) fn pick(tracer: &Tracer<'_>, place: [f64; 2], leeway: f64) -> Option<Pick> {
    let Tracer { scene, view, .. } = tracer;
    let near = view.volume.near;
    let back = view.depth(scene.bounds.centre().into()) + 1.5 * scene.radius;
    let far = view.volume.far.min(back.max(near + scene.radius));
    let [start, end] = [near, far].map(|depth| view.world_on_projector(view.ndc_at(place), depth));
    let mut ray = Ray { start: start?, step: end? - start?, reach: 1.0 };
    let hit = scene.cast(&ray, tracer.section.as_deref());
    ray.reach = hit.map_or(1.0, |hit| hit.t);

    let gap = |position: Vec3| {
        let clip = view.to_clip(Point::from(position));
        let [across, down] =
            view.fraction(clip.divide().filter(|_| tracer.is_inside(clip) && !tracer.cuts_away(position))?);
        Some(((across - place[0]) * view.viewport.aspect).hypot(down - place[1]))
    };
    let vertex = match hit.and_then(|hit| Some((hit, hit.face?))).filter(|_| scene.vertex_count() > COMPARED)
    {
        Some((hit, face)) => {
            let corners = scene.objects[hit.object].mesh.triangles[face]
                .map(|index| VertexId { object: hit.object, index: index as usize });
            let distance = |vertex: &VertexId| (scene.position(*vertex) - ray.at(hit.t)).magnitude();
            corners.into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b)))
        }
        None => {
            // Among very many, a sample has one close enough.
            let stride =
                if scene.vertex_count() > 20 * COMPARED { scene.vertex_count() / (5 * COMPARED) } else { 1 };
            let spread = scene.vertices().step_by(stride);
            let mut nearest: Vec<(f64, VertexId)> =
                spread.filter_map(|vertex| Some((gap(scene.position(vertex))?, vertex))).collect();
            nearest.sort_by(|a, b| a.0.total_cmp(&b.0));
            // Of those that are about equally near, one that can be seen is the one meant.
            let mut close = nearest.iter().take(64).take_while(|(gap, _)| *gap < nearest[0].0 + leeway);
            close
                .find(|(_, vertex)| tracer.vertex(*vertex).state == State::Visible)
                .or(nearest.first())
                .map(|&(_, vertex)| vertex)
        }
    };
    // Lines and points have no surface to hit.
    let beside = vertex.filter(|&vertex| gap(scene.position(vertex)).is_some_and(|gap| gap < BESIDE));
    let part = hit.map(|hit| hit.part).or(beside.map(|it| scene.objects[it.object].part_at(it.index)));
    Some(Pick { ray, object: hit.map(|hit| hit.object), part, row: vertex.map(|vertex| scene.row(vertex)) })
}

/// The part and the point that are seen at a place in a picture of so many `cells`. A line or a point that is
/// close comes before a surface, which is much easier to hit.
pub(crate) fn under(tracer: &Tracer<'_>, place: [f64; 2], cells: [f64; 2]) -> Option<(usize, Vec3)> {
    let Tracer { scene, view, .. } = tracer;
    let offset = |ndc: Point<Ndc>| {
        let [across, down] = view.fraction(ndc);
        Vector2::new((across - place[0]) * cells[0], (down - place[1]) * cells[1])
    };
    let mut close: Vec<(usize, Vec3)> = Vec::new();
    for object in &scene.objects {
        let mesh = &object.mesh;
        let to_clip = view.view.then(&view.projection).matrix() * object.stored_to_world();
        // NDC is linear on the screen, so the nearest point of a line can be found there.
        let nearest = |ends: [u32; 2]| {
            let [from, to] = view
                .clip_segment(ends.map(|end| Point::homogeneous(to_clip * mesh.stored(end).extend(1.0))))?;
            let (from, to) = (from.divide()?, to.divide()?);
            let (start, along) = (offset(from), offset(to) - offset(from));
            let share =
                if along.is_zero() { 0.0 } else { (-start.dot(along) / along.magnitude2()).clamp(0.0, 1.0) };
            let point = || view.unproject(from.xyz().lerp(to.xyz(), share).into()).map(|point| point.xyz());
            ((start + along * share).magnitude() <= CLOSE).then(point)?
        };
        let lines =
            mesh.lines.iter().enumerate().filter_map(|(line, &ends)| {
                Some((object.part + mesh.grouping.lines.of(line), nearest(ends)?))
            });
        let points = (0..if mesh.is_cloud() { mesh.positions.len() as u32 } else { 0 })
            .chain(mesh.points.iter().copied());
        let points = points.filter(|&point| nearest([point; 2]).is_some()).map(|point| point as usize);
        close.extend(lines.chain(points.map(|point| (object.part_at(point), object.world(point)))));
    }
    close.sort_by(|a, b| view.depth(a.1.into()).total_cmp(&view.depth(b.1.into())));
    let seen =
        close.into_iter().find(|&(_, point)| tracer.point(String::new(), point).state == State::Visible);
    seen.or_else(|| {
        // Far may be at infinity, so the ray is aimed at the middle of the depth range.
        let [x, y] = view.ndc_at(place);
        let [near, far] = view.convention.depth_range.ends();
        let [start, middle] = [near, near.midpoint(far)].map(|depth| view.unproject(Point::new(x, y, depth)));
        let ray = Ray { start: start?.xyz(), step: middle?.xyz() - start?.xyz(), reach: f64::MAX };
        let hit = scene.cast(&ray, tracer.section.as_deref())?;
        tracer.is_inside(view.to_clip(ray.at(hit.t).into())).then(|| (hit.part, ray.at(hit.t)))
    })
}
