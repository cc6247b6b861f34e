//! Why a picture is empty, in one sentence.

use cgmath::InnerSpace;
use strum::VariantArray;

use super::clipper::{Clipping, Outcome};
use super::trace::{State, Trace, Tracer};
use crate::figures::{short, significant};
use crate::mesh::Bounds;
use crate::raster::Steps;
use crate::settings::Style;
use crate::viewing::{Plane, Vec3};

/// A scene of up to this size has every vertex and triangle looked at. A larger one goes by its bounds.
const EXAMINED: usize = 200_000;
/// The sample of vertices that tells at once that most pictures are not empty.
const SAMPLE: usize = 500;
const ALL_CULLED: &str = "Nothing is drawn: every triangle is culled";

/// `None` if something of the scene shows in this `style`, or if that cannot be told quickly.
pub(crate) fn of_scene(tracer: &Tracer<'_>, style: Style) -> Option<String> {
    let scene = tracer.scene;
    if scene.objects.is_empty() {
        return None;
    }
    let corners = scene.whole.bounds.corners();
    let examined = scene.vertices().take_while(|_| scene.triangle_count <= EXAMINED).take(EXAMINED);
    if scene
        .sample(SAMPLE)
        .chain(examined.map(|vertex| scene.position(vertex)))
        .any(|point| tracer.outcode(point) == 0)
    {
        return too_small(tracer, &corners)
            .or_else(|| if tracer.culls() { by_primitive(tracer, style) } else { None });
    }
    let subject = subject(scene.vertex_count(), "vertex", "vertices");
    if scene.size() > EXAMINED {
        return beyond_one_plane(tracer, &corners, &subject);
    }
    let points = Vec::from_iter(scene.vertices().map(|vertex| scene.position(vertex)));
    beyond_one_plane(tracer, &points, &subject).or_else(|| by_primitive(tracer, style))
}

/// Why none of the points and the triangles that were asked about is seen, if none is.
pub(crate) fn of_given(
    tracer: &Tracer<'_>,
    points: &[Trace],
    triangles: &[Clipping],
    corners: &[[Vec3; 3]],
) -> Option<String> {
    let has = |outcome: Outcome| triangles.iter().any(|clipping| clipping.outcome == outcome);
    if has(Outcome::Drawn) || points.iter().any(|point| point.state != State::Clipped) {
        return None;
    }
    if let Some(odd) = points.iter().find(|point| point.world.w <= 0.0) {
        return Some(format!("Every point is clipped. {} is {}.", odd.label, tracer.reason(odd)));
    }
    let positions = points.iter().map(|point| point.world.xyz() / point.world.w);
    let all = Vec::from_iter(positions.chain(corners.iter().flatten().copied()));
    let [one, many] = if triangles.is_empty() { ["point", "points"] } else { ["vertex", "vertices"] };
    let subject = subject(all.len(), one, many);
    let otherwise = || if has(Outcome::Culled) { culled(tracer) } else { outside(&subject) };
    Some(beyond_one_plane(tracer, &all, &subject).unwrap_or_else(otherwise))
}

/// "All 8 vertices are" or "The only vertex is".
fn subject(count: usize, one: &str, many: &str) -> String {
    match count {
        1 => format!("The only {one} is"),
        2 => format!("Both {many} are"),
        _ => format!("All {count} {many} are"),
    }
}

fn outside(subject: &str) -> String {
    format!("{subject} outside the view volume, on different sides of it.")
}

/// Whether a verdict blames culling, and not the framing.
pub(crate) fn blames_culling(verdict: &str) -> bool {
    verdict.starts_with(ALL_CULLED)
}

fn culled(tracer: &Tracer<'_>) -> String {
    let side = if tracer.cull == Some(tracer.front_face) { "faces the eye" } else { "faces away" };
    let by_file = if tracer.cull.is_none() { " and is single-sided" } else { "" };
    format!("{ALL_CULLED}, as each one in view {side}{by_file}.")
}

fn beyond_one_plane(tracer: &Tracer<'_>, points: &[Vec3], subject: &str) -> Option<String> {
    let (view, volume) = (&tracer.view, tracer.view.volume);
    let common = points.iter().map(|&point| tracer.outcode(point)).reduce(|all, outcode| all & outcode)?;
    let is_outside = |plane: &Plane| common >> *plane as u8 & 1 == 1;
    let depths = || points.iter().map(|&point| view.depth(point.into()));
    let (least, most) = (depths().fold(f64::MAX, f64::min), depths().fold(f64::MIN, f64::max));
    let place = match Plane::VARIANTS.iter().rev().find(|plane| is_outside(plane)) {
        _ if points.iter().all(|&point| view.to_clip(point.into()).w <= 0.0) => "behind the eye".to_owned(),
        Some(plane @ (Plane::Near | Plane::Far)) if !view.has_planes() => {
            format!("outside the {plane} plane")
        }
        Some(Plane::Far) => {
            format!("beyond the far plane, at {} where far is {}", short(least), short(volume.far))
        }
        Some(Plane::Near) => {
            format!("nearer than the near plane, at {} where near is {}", short(most), short(volume.near))
        }
        Some(Plane::Top) => "above the picture".to_owned(),
        Some(Plane::Bottom) => "below the picture".to_owned(),
        Some(side) => format!("{side} of the picture"),
        None if common != 0 => "cut away by the section".to_owned(),
        None => return None,
    };
    Some(format!("{subject} {place}."))
}

/// A scene that is just one point is no smaller than it should be.
fn too_small(tracer: &Tracer<'_>, corners: &[Vec3; 8]) -> Option<String> {
    let view = &tracer.view;
    let in_window = |corner: Vec3| {
        let clip = Some(view.to_clip(corner.into())).filter(|clip| clip.w > 0.0)?;
        Some(view.viewport_matrix().apply(clip.divide()?).xyz())
    };
    let size = Bounds::of(corners.map(in_window).into_iter().collect::<Option<Vec<Vec3>>>()?).size();
    let dots = size.x.max(size.y);
    let is_small = dots < 1.0 && (corners[7] - corners[0]).magnitude() > 0.0 && view.viewport.height > 8;
    is_small
        .then(|| format!("The whole scene is smaller than a dot: {} of one across.", significant(dots, 2)))
}

/// Looks for anything that clipping and culling leave, and stops at the first.
fn by_primitive(tracer: &Tracer<'_>, style: Style) -> Option<String> {
    let scene = tracer.scene;
    let section = tracer.section.as_ref();
    if scene.size() > EXAMINED || section.is_some_and(|section| section.cap.is_some()) {
        return None;
    }
    let is_left = |points: &[Vec3]| {
        points.iter().map(|&point| tracer.outcode(point)).fold(!0, |all, outcode| all & outcode) == 0
            && !Steps::of(points, &tracer.view, section.map(|section| section.clip_plane)).clipped.is_empty()
    };
    let (mut has_culled, mut has_bare_face) = (false, false);
    for object in &scene.objects {
        let (mesh, world) = (&object.mesh, |vertex: u32| object.world(vertex as usize));
        let are_all_dots = mesh.is_cloud() || style == Style::Points;
        let mut dots = (0..if are_all_dots { mesh.positions.len() as u32 } else { 0 })
            .chain(mesh.points.iter().copied());
        if dots.any(|dot| tracer.outcode(world(dot)) == 0)
            || mesh.lines.iter().any(|ends| is_left(&ends.map(world)))
        {
            return None;
        }
        for face in (0..mesh.triangles.len()).filter(|&face| is_left(&mesh.triangles[face].map(world))) {
            let is_cut_in_depth = || {
                mesh.triangles[face]
                    .iter()
                    .any(|&corner| tracer.outcode(world(corner)) >> Plane::Near as u8 != 0)
            };
            if !tracer.draws(object, face) {
                has_culled = true;
            } else if style.shows_surfaces()
                || is_cut_in_depth()
                || mesh.sides(face).any(|ends| is_left(&ends.map(world)))
            {
                return None;
            } else {
                has_bare_face = true;
            }
        }
    }
    Some(match (has_bare_face, has_culled) {
        (true, _) => "One face fills the picture, and none of its edges is in view.".to_owned(),
        (false, true) => culled(tracer),
        (false, false) => outside(&subject(scene.vertex_count(), "vertex", "vertices")),
    })
}
