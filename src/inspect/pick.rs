//! From a place in the picture back into the scene.

use cgmath::InnerSpace;

use super::trace::{State, Tracer};
use crate::scene::VertexId;
use crate::scene::ray::Ray;
use crate::viewing::{Point, Vec3};

/// Up to this many vertices, all are compared on screen. Above it, only the hit triangle's are.
const COMPARED: usize = 20_000;
/// A click that hits nothing still means a part, if it is within this many picture heights of a vertex.
const BESIDE: f64 = 0.04;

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
    let (near, back) = (view.volume.near, view.depth(scene.bounds.centre().into()) + 1.5 * scene.radius);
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
            let spread = scene.vertices().step_by(scene.vertex_count().div_ceil(20 * COMPARED).max(1));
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
