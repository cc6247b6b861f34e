//! Picking: from a place in the picture back into the scene, by casting a ray.

use cgmath::{InnerSpace, Vector2, VectorSpace, Zero};

use super::trace::{State, Tracer};
use crate::scene::VertexId;
use crate::scene::ray::{Hit, Ray};
use crate::viewing::{Ndc, Plane, Point, Vec3, cell_centre};

/// Up to this many vertices, all are compared on screen. Above it, only those of the triangle that is hit.
const COMPARED: usize = 20_000;
/// A click that hits nothing still means a part, if it is within this many picture heights of a vertex.
const BESIDE: f64 = 0.04;
/// A line or a point is under a cell if it comes within this many cells of its centre.
const CLOSE: f64 = 0.75;

/// In the search for the nearest vertex, a distance in depth counts for this share of one across the picture.
const DEPTH_WEIGHT: f64 = 0.04;

/// Whether to look for the nearest vertex too.
#[derive(Clone, Copy)]
pub(crate) enum Snap {
    None,
    /// A visible vertex is preferred to any that is up to `tolerance` picture heights nearer.
    Vertex {
        tolerance: f64,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pick {
    /// From the near plane to the surface that it hits, or to behind the scene.
    pub ray: Ray,
    /// The object that the ray hits.
    pub object: Option<usize>,
    pub face: Option<usize>,
    /// The part that is picked, and where.
    pub part: Option<usize>,
    pub point: Vec3,
    /// The row of the nearest vertex, if that was asked for.
    pub row: Option<usize>,
    /// Whether that vertex is close enough to have been meant.
    pub is_at_vertex: bool,
}

/// Picks at a cell of a picture whose size is `cells`. A loose line or point is too thin to be hit, so one
/// that is close to the ray comes before any surface.
pub(crate) fn pick(tracer: &Tracer<'_>, cell: [u16; 2], cells: [u16; 2], snap: Snap) -> Option<Pick> {
    let scene = tracer.scene;
    let place = cell_centre(cell, cells);
    let (ray, hit) = cast(tracer, place)?;
    let point = ray.at(ray.reach);
    let mut pick = Pick {
        ray,
        object: hit.map(|hit| hit.object),
        face: hit.and_then(|hit| hit.face),
        part: hit.map(|hit| hit.part),
        point,
        row: None,
        is_at_vertex: false,
    };
    // In a large cloud, the nearest vertex stands in for a search of every point.
    let searches_clouds = matches!(snap, Snap::None) || scene.vertex_count() <= COMPARED;
    if let Some(close) = close_line_or_point(tracer, place, cells.map(f64::from), searches_clouds) {
        pick.object = Some(close.object);
        pick.face = None;
        pick.part = Some(close.part);
        pick.point = close.point;
        pick.ray.reach = (close.point - ray.start).dot(ray.step) / ray.step.magnitude2();
    } else if matches!(snap, Snap::None) && !tracer.is_inside(tracer.view.to_clip(point.into())) {
        pick.part = None;
    }
    if let Snap::Vertex { tolerance } = snap {
        let vertex = nearest_vertex(tracer, place, tolerance, hit, point);
        let beside = vertex.filter(|&vertex| gap(tracer, place, vertex).is_some_and(|gap| gap < BESIDE));
        pick.part = pick.part.or(beside.map(|vertex| scene.objects[vertex.object].part_at(vertex.index)));
        pick.is_at_vertex = beside.is_some();
        pick.row = vertex.map(|vertex| scene.row(vertex));
    }
    Some(pick)
}

/// The ray through a place, and the first surface that it meets before the far plane.
fn cast(tracer: &Tracer<'_>, place: [f64; 2]) -> Option<(Ray, Option<Hit>)> {
    let Tracer { scene, view, .. } = tracer;
    let ndc @ [x, y] = view.ndc_at(place);
    let volume = view.volume;
    // Far may be at infinity, so the ray is aimed at the middle of the depth range. A projection that
    // throws depth away cannot be inverted, but it still has projectors.
    let [near, far] = view.convention.depth_range.ends();
    let on_projector = |beyond_near: f64| view.world_on_projector(ndc, volume.near + beyond_near);
    let [start, ahead] = match [near, near.midpoint(far)].map(|z| view.unproject(Point::new(x, y, z))) {
        [Some(start), Some(middle)] => [start.xyz(), middle.xyz()],
        _ => [on_projector(0.0)?, on_projector(scene.radius)?],
    };
    let ray = Ray { start, step: ahead - start, reach: f64::MAX };
    let hit = tracer
        .cast(scene, &ray)
        .filter(|hit| !view.outside(view.to_clip(ray.at(hit.t).into())).contains(&Plane::Far));

    let behind_scene = view.depth(scene.bounds.centre().into()) + 1.5 * scene.radius;
    let end = volume.far.min(behind_scene.max(volume.near + scene.radius));
    let [from, to] = [start, ahead].map(|point| view.depth(point.into()));
    Some((Ray { reach: hit.map_or((end - from) / (to - from), |hit| hit.t), ..ray }, hit))
}

/// How many picture heights a vertex is from a place, unless it is clipped.
fn gap(tracer: &Tracer<'_>, place: [f64; 2], vertex: VertexId) -> Option<f64> {
    let position = tracer.scene.position(vertex);
    let clip = tracer.view.to_clip(position.into());
    if !tracer.is_inside(clip) || tracer.cuts_away(position) {
        return None;
    }
    let [across, down] = tracer.view.fraction(clip.divide()?);
    Some(((across - place[0]) * tracer.view.viewport.aspect).hypot(down - place[1]))
}

fn nearest_vertex(
    tracer: &Tracer<'_>,
    place: [f64; 2],
    tolerance: f64,
    hit: Option<Hit>,
    point: Vec3,
) -> Option<VertexId> {
    let scene = tracer.scene;
    let count = scene.vertex_count();
    if let Some(Hit { object, face: Some(face), .. }) = hit
        && count > COMPARED
    {
        let corners = scene.objects[object].mesh.triangles[face]
            .map(|index| VertexId { object, index: index as usize });
        let distance = |vertex: &VertexId| (scene.position(*vertex) - point).magnitude();
        return corners.into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
    }
    // Among very many vertices, a sample has one that is close enough.
    let stride = if count > 20 * COMPARED { count / (5 * COMPARED) } else { 1 };
    // Of two vertices in one place on screen, the nearer is the one that is seen. A ray cannot always tell,
    // because from straight above, the far rim of a bore is only grazed by its wall.
    let (view, depth) =
        (&tracer.view, tracer.view.depth(scene.bounds.centre().into()).max(tracer.view.volume.near));
    let height = view.world_on_projector([0.0, 1.0], depth).zip(view.world_on_projector([0.0, -1.0], depth));
    let per_depth =
        height.map_or(0.0, |(top, bottom)| DEPTH_WEIGHT / (top - bottom).magnitude().max(scene.radius));
    let with_gap = |vertex: VertexId| {
        Some((gap(tracer, place, vertex)? + per_depth * view.depth(scene.position(vertex).into()), vertex))
    };
    let mut nearest: Vec<(f64, VertexId)> = scene.vertices().step_by(stride).filter_map(with_gap).collect();
    nearest.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut close = nearest.iter().take(64).take_while(|(gap, _)| *gap < nearest[0].0 + tolerance);
    let visible = close.find(|(_, vertex)| tracer.vertex(*vertex).state == State::Visible);
    // A hidden vertex is meant only if it belongs to what the ray hits.
    let is_hit = |(_, vertex): &&(f64, VertexId)| hit.is_some_and(|hit| hit.object == vertex.object);
    let is_of_part = |it: &&(f64, VertexId)| {
        is_hit(it) && hit.is_some_and(|hit| hit.part == scene.objects[hit.object].part_at(it.1.index))
    };
    let of_hit = nearest.iter().find(is_of_part).or_else(|| nearest.iter().find(is_hit));
    visible.or(of_hit).or(nearest.first()).map(|&(_, vertex)| vertex)
}

/// A position on a loose line, or a loose point.
struct Close {
    object: usize,
    part: usize,
    point: Vec3,
}

/// The nearest visible line or point that is [close](CLOSE) to a place.
fn close_line_or_point(
    tracer: &Tracer<'_>,
    place: [f64; 2],
    cells: [f64; 2],
    searches_clouds: bool,
) -> Option<Close> {
    let Tracer { scene, view, .. } = tracer;
    let offset = |ndc: Point<Ndc>| {
        let [across, down] = view.fraction(ndc);
        Vector2::new((across - place[0]) * cells[0], (down - place[1]) * cells[1])
    };
    let mut close: Vec<Close> = Vec::new();
    for (index, object) in scene.objects.iter().enumerate() {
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
        let lines = mesh.lines.iter().enumerate().filter_map(|(line, &ends)| {
            Some((object.part + mesh.attributes.line.parts.of(line), nearest(ends)?))
        });
        let points = (0..if searches_clouds && mesh.is_cloud() { mesh.positions.len() as u32 } else { 0 })
            .chain(mesh.points.iter().copied());
        let points = points.filter(|&point| nearest([point; 2]).is_some()).map(|point| point as usize);
        let found = lines.chain(points.map(|point| (object.part_at(point), object.world(point))));
        close.extend(found.map(|(part, point)| Close { object: index, part, point }));
    }
    close.sort_by(|a, b| view.depth(a.point.into()).total_cmp(&view.depth(b.point.into())));
    close.into_iter().find(|close| tracer.point(String::new(), close.point).state == State::Visible)
}
