//! A shot's lines without dots, for drawings that can be enlarged or plotted.

use cgmath::{SquareMatrix, VectorSpace};

use super::cuts;
use super::occluders::Occluders;
use crate::parallel;
use crate::raster::body::DrawItem;
use crate::raster::projector::VertexStage;
use crate::raster::shot::{RenderInput, RenderOptions, StrokeStyle};
use crate::scene::Rgb;
use crate::scene::curve::{Polyline, PolylineVertex};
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
pub(crate) fn segments(input: &RenderInput<'_>) -> Vec<Segment> {
    let style = if input.options.style.shows_surfaces() { Style::Hidden } else { input.options.style };
    let input = RenderInput { options: RenderOptions { style, ..input.options }, ..input.clone() };
    let items: Vec<DrawItem<'_>> = DrawItem::all(&input).collect();
    let occluders =
        Occluders::new(&input, if matches!(style, Style::Wire | Style::Points) { &[] } else { &items });
    let background = input.options.background;

    let mut found = Vec::new();
    for (index, item) in items.iter().enumerate() {
        let seams = item
            .shows_seams
            .then(|| input.scene.intersections())
            .flatten()
            .map_or(&[][..], |all| &all[index].seams);
        let observed =
            input.observed_camera.map(|camera| VertexStage::new(&camera, item.object.stored_to_world()));
        let lines = lines(&input, item, seams);
        let pieces = parallel::map(lines.chunks(parallel::GRAIN / 8), |lines| {
            let mut found = Vec::new();
            for &(points, silhouette) in lines {
                let color = background.line_color(item.color(points[0].vertex));
                // On a fine mesh a silhouette zigzags in depth, half hidden by its own neighbours.
                let lift = if silhouette { item.edge_length().min(8.0) } else { 0.0 };
                let [from, to]: [Vec4; 2] = points.map(|point| *item.vertex_stage.transform(point.position));
                for (shares, clipped) in stretches(observed.as_ref(), points) {
                    let color = if clipped { background.clipped() } else { color };
                    let clip = shares
                        .map(|share| Point::homogeneous(if share < 1.0 { from.lerp(to, share) } else { to }));
                    for (ends, hidden) in occluders.split(&item.vertex_stage, clip, lift) {
                        let segment = Segment { ends, color, broken: hidden || clipped, silhouette };
                        found
                            .extend((!hidden || (style == Style::Dashed && !item.is_cap)).then_some(segment));
                    }
                }
            }
            found
        });
        found.extend(pieces.into_iter().flatten());
    }
    let vertex_stage = VertexStage::new(&input.view, Mat4::identity());
    let matrix = vertex_stage.matrix();
    for stroke in &input.strokes {
        let pieces =
            occluders.split(&vertex_stage, stroke.ends.map(|end| Point::homogeneous(matrix * end)), 0.0);
        let color = background.legible(stroke.color);
        let broken = stroke.style == StrokeStyle::Dotted;
        let kept = pieces.into_iter().filter(|&(_, hidden)| !hidden || stroke.style == StrokeStyle::OnTop);
        found.extend(kept.map(|(ends, _)| Segment { ends, color, broken, silhouette: false }));
    }
    found
}

/// A line as shares of its length, and whether a `watched` camera would clip each stretch.
fn stretches(observed: Option<&VertexStage>, points: [PolylineVertex; 2]) -> Vec<([f64; 2], bool)> {
    let inside =
        |camera: &VertexStage| camera.planes.interval(points.map(|point| camera.transform(point.position)));
    let [enter, leave] = observed.map_or(Some([0.0, 1.0]), inside).unwrap_or([1.0; 2]);
    let all = [([0.0, enter], true), ([enter, leave], false), ([leave, 1.0], true)];
    all.into_iter().filter(|([from, to], _)| from < to).collect()
}

/// Each line of a body once, and whether it is a silhouette.
fn lines(
    input: &RenderInput<'_>,
    item: &DrawItem<'_>,
    seams: &[Polyline],
) -> Vec<([PolylineVertex; 2], bool)> {
    let mesh = item.mesh;
    let cuts =
        cuts::of(input, item).into_iter().chain(cuts::hatch(input, item)).map(|points| (points, false));
    if item.is_cap {
        return cuts.collect();
    }
    if mesh.is_cloud() || input.options.style == Style::Points {
        return (0..mesh.positions.len() as u32)
            .map(|vertex| ([mesh.polyline_vertex(vertex); 2], false))
            .chain(cuts)
            .collect();
    }
    let pieces = |polylines: &[Polyline]| -> Vec<[PolylineVertex; 2]> {
        polylines.iter().flat_map(|polyline| polyline.vertices.array_windows().copied()).collect()
    };
    let mut edges: Vec<[u32; 2]> = mesh.points.iter().map(|&point| [point; 2]).collect();
    let mut colored: Vec<[PolylineVertex; 2]> = Vec::new();
    for (line, &ends) in mesh.lines.iter().enumerate() {
        match item.line_ends(line) {
            ids if ids == ends => edges.push(ends),
            [vertex, _] => {
                colored.push(ends.map(|end| PolylineVertex { vertex, ..mesh.polyline_vertex(end) }))
            }
        }
    }
    if item.is_outlined() {
        edges.extend(pieces(item.creases(input.options)).iter().map(|piece| piece.map(|point| point.vertex)));
    } else {
        edges.extend((0..mesh.triangles.len()).flat_map(|face| mesh.sides(face)));
    }
    edges.iter_mut().for_each(|edge| edge.sort_unstable());
    edges.sort_unstable();
    edges.dedup();
    let silhouettes = item.is_outlined().then(|| item.silhouettes()).into_iter().flatten();
    let others = silhouettes.filter(|ends| edges.binary_search(ends).is_err()).map(|ends| (ends, true));
    let creases = edges.iter().map(|&ends| (ends, false)).chain(others);
    creases
        .map(|(ends, silhouette)| (ends.map(|end| mesh.polyline_vertex(end)), silhouette))
        .chain(pieces(seams).into_iter().chain(colored).map(|points| (points, false)))
        .chain(cuts)
        .collect()
}
