//! A shot's lines without dots, for drawings that can be enlarged or plotted.

use cgmath::{SquareMatrix, VectorSpace};

use super::cuts;
use super::occluders::Occluders;
use crate::parallel;
use crate::raster::body::Body;
use crate::raster::projector::Projector;
use crate::raster::shot::{Look, Pen, Shot};
use crate::scene::Rgb;
use crate::scene::curve::{Curve, Knot};
use crate::settings::Style;
use crate::viewing::{Mat4, Point, Vec4};

/// A piece of a line, with its ends in dots from the top left. A point has both ends the same.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Segment {
    pub ends: [[f64; 2]; 2],
    pub color: Rgb,
    /// Whether it is hidden, or only a guide, and so is to be drawn broken.
    pub broken: bool,
    /// Whether it is a silhouette, which on a scanned surface may be a mere speck.
    pub silhouette: bool,
}

/// Every line of a shot. Styles that show surfaces are drawn as `hidden`.
pub(crate) fn segments(shot: &Shot<'_>) -> Vec<Segment> {
    let style = if shot.look.style.shows_surfaces() { Style::Hidden } else { shot.look.style };
    let shot = Shot { look: Look { style, ..shot.look }, ..shot.clone() };
    let bodies: Vec<Body<'_>> = Body::all(&shot).collect();
    let occluders =
        Occluders::new(&shot, if matches!(style, Style::Wire | Style::Points) { &[] } else { &bodies });
    let background = shot.look.background;

    let mut found = Vec::new();
    for (index, body) in bodies.iter().enumerate() {
        let seams =
            body.seamed.then(|| shot.scene.crossings()).flatten().map_or(&[][..], |all| &all[index].seams);
        let watched = shot.watched.map(|camera| Projector::new(&camera, body.object.stored_to_world()));
        let lines = lines(&shot, body, seams);
        let pieces = parallel::map(lines.chunks(parallel::GRAIN / 8), |lines| {
            let mut found = Vec::new();
            for &(knots, silhouette) in lines {
                let color = background.line_color(body.color(knots[0].vertex));
                // On a fine mesh a silhouette zigzags in depth, half hidden by its own neighbours.
                let lift = if silhouette { body.edge_length().min(8.0) } else { 0.0 };
                let [from, to]: [Vec4; 2] = knots.map(|knot| *body.projector.transform(knot.position));
                for (shares, clipped) in stretches(watched.as_ref(), knots) {
                    let color = if clipped { background.clipped() } else { color };
                    let clip = shares
                        .map(|share| Point::homogeneous(if share < 1.0 { from.lerp(to, share) } else { to }));
                    for (ends, hidden) in occluders.split(&body.projector, clip, lift) {
                        let segment = Segment { ends, color, broken: hidden || clipped, silhouette };
                        found
                            .extend((!hidden || (style == Style::Dashed && !body.is_cap)).then_some(segment));
                    }
                }
            }
            found
        });
        found.extend(pieces.into_iter().flatten());
    }
    let projector = Projector::new(&shot.view, Mat4::identity());
    let matrix = projector.matrix();
    for stroke in &shot.strokes {
        let pieces =
            occluders.split(&projector, stroke.ends.map(|end| Point::homogeneous(matrix * end)), 0.0);
        let color = background.legible(stroke.color);
        let broken = stroke.pen == Pen::Faint;
        let kept = pieces.into_iter().filter(|&(_, hidden)| !hidden || stroke.pen == Pen::Over);
        found.extend(kept.map(|(ends, _)| Segment { ends, color, broken, silhouette: false }));
    }
    found
}

/// A line as shares of its length, and whether a `watched` camera would clip each stretch.
fn stretches(watched: Option<&Projector>, knots: [Knot; 2]) -> Vec<([f64; 2], bool)> {
    let inside =
        |camera: &Projector| camera.planes.interval(knots.map(|knot| camera.transform(knot.position)));
    let [enter, leave] = watched.map_or(Some([0.0, 1.0]), inside).unwrap_or([1.0; 2]);
    let all = [([0.0, enter], true), ([enter, leave], false), ([leave, 1.0], true)];
    all.into_iter().filter(|([from, to], _)| from < to).collect()
}

/// Each line of a body once, and whether it is a silhouette.
fn lines(shot: &Shot<'_>, body: &Body<'_>, seams: &[Curve]) -> Vec<([Knot; 2], bool)> {
    let mesh = body.mesh;
    let cuts = cuts::of(shot, body).into_iter().chain(cuts::hatch(shot, body)).map(|knots| (knots, false));
    if body.is_cap {
        return cuts.collect();
    }
    if mesh.is_cloud() || shot.look.style == Style::Points {
        return (0..mesh.positions.len() as u32)
            .map(|vertex| ([mesh.knot(vertex); 2], false))
            .chain(cuts)
            .collect();
    }
    let pieces = |curves: &[Curve]| -> Vec<[Knot; 2]> {
        curves.iter().flat_map(|curve| curve.knots.array_windows().copied()).collect()
    };
    let mut edges: Vec<[u32; 2]> = mesh.points.iter().map(|&point| [point; 2]).collect();
    let mut colored: Vec<[Knot; 2]> = Vec::new();
    for (line, &ends) in mesh.lines.iter().enumerate() {
        match body.line_ends(line) {
            numbers if numbers == ends => edges.push(ends),
            [vertex, _] => colored.push(ends.map(|end| Knot { vertex, ..mesh.knot(end) })),
        }
    }
    if body.is_outlined() {
        edges.extend(pieces(body.creases(shot.look)).iter().map(|piece| piece.map(|knot| knot.vertex)));
    } else {
        edges.extend((0..mesh.triangles.len()).flat_map(|face| mesh.sides(face)));
    }
    edges.iter_mut().for_each(|edge| edge.sort_unstable());
    edges.sort_unstable();
    edges.dedup();
    let silhouettes = body.is_outlined().then(|| body.silhouettes()).into_iter().flatten();
    let others = silhouettes.filter(|ends| edges.binary_search(ends).is_err()).map(|ends| (ends, true));
    let own = edges.iter().map(|&ends| (ends, false)).chain(others);
    own.map(|(ends, silhouette)| (ends.map(|end| mesh.knot(end)), silhouette))
        .chain(pieces(seams).into_iter().chain(colored).map(|knots| (knots, false)))
        .chain(cuts)
        .collect()
}
