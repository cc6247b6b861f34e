//! Exact hidden-line removal, with no dots, for drawings that can be enlarged or plotted.
//!
//! Along a line in the window, being inside a triangle's side and being behind its plane are all linear
//! conditions. So each triangle hides one interval of the line, and what no triangle hides is visible. A
//! uniform grid keeps each line from being tested against every triangle.

use cgmath::{InnerSpace, SquareMatrix, VectorSpace};

use super::cuts;
use super::visibility::CONTACT;
use crate::color::Rgb;
use crate::mesh::polyline::{Polyline, PolylineVertex};
use crate::parallel;
use crate::raster::window::DotDepth;
use crate::raster::{DrawItem, RenderInput, RenderOptions, StrokeStyle, VertexStage};
use crate::settings::Style;
use crate::viewing::{Clip, Mat4, Point, Vec3, Vec4};

/// A piece of a line, with its ends in dots from the top left. A point has both ends the same.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Segment {
    pub ends: [[f64; 2]; 2],
    pub color: Rgb,
    /// Whether it is hidden, or only a guide, and so is to be drawn broken.
    pub broken: bool,
    /// Whether it is a silhouette, which on a scanned surface may be only noise.
    pub silhouette: bool,
}

/// Every line of a picture. Styles that show surfaces are drawn as `hidden`.
pub(crate) fn segments(input: &RenderInput<'_>) -> Vec<Segment> {
    let style = if input.options.style.shows_surfaces() { Style::Hidden } else { input.options.style };
    let input = RenderInput { options: RenderOptions { style, ..input.options }, ..input.clone() };
    let items: Vec<DrawItem<'_>> = DrawItem::all(&input).collect();
    let occluders = Occluders::new(&input, if input.options.hides_lines() { &items } else { &[] });
    let background = input.options.background;

    let mut found = Vec::new();
    for (index, item) in items.iter().enumerate() {
        let intersections = if item.lines.shows_seams { input.scene.intersections() } else { None };
        let seams = intersections.map_or(&[][..], |all| &all[index].seams);
        let observed =
            input.observed_camera.map(|camera| VertexStage::new(&camera, item.object.stored_to_world()));
        let lines = lines(&input, item, seams);
        let pieces = parallel::map(lines.chunks(parallel::GRAIN / 8), |lines| {
            let mut found = Vec::new();
            for &(points, silhouette) in lines {
                let color = background.line_color(item.coloring.color(points[0].vertex));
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

/// Cuts a line into intervals of its length, each with whether an `observed` camera would clip it.
fn stretches(observed: Option<&VertexStage>, points: [PolylineVertex; 2]) -> Vec<([f64; 2], bool)> {
    let inside = |camera: &VertexStage| {
        camera.pipeline.planes.interval(points.map(|point| camera.transform(point.position)))
    };
    let [enter, leave] = observed.map_or(Some([0.0, 1.0]), inside).unwrap_or([1.0; 2]);
    let all = [([0.0, enter], true), ([enter, leave], false), ([leave, 1.0], true)];
    all.into_iter().filter(|([from, to], _)| from < to).collect()
}

/// Each line of an item once, and whether it is a silhouette.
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
        let points =
            (0..mesh.positions.len() as u32).map(|vertex| ([mesh.polyline_vertex(vertex); 2], false));
        return points.chain(cuts).collect();
    }
    let pieces = |polylines: &[Polyline]| -> Vec<[PolylineVertex; 2]> {
        let all = polylines.iter().flat_map(|polyline| polyline.vertices.array_windows().copied());
        all.filter(|&ends| item.shows_piece(ends)).collect()
    };
    let mut edges: Vec<[u32; 2]> = mesh.points.iter().map(|&point| [point; 2]).collect();
    let mut colored: Vec<[PolylineVertex; 2]> = Vec::new();
    for (line, &ends) in mesh.lines.iter().enumerate() {
        match item.coloring.line_ids(line) {
            ids if ids == ends => edges.push(ends),
            [vertex, _] => {
                colored.push(ends.map(|end| PolylineVertex { vertex, ..mesh.polyline_vertex(end) }))
            }
        }
    }
    if item.is_outlined() {
        edges.extend(pieces(item.creases(input.options)).iter().map(|piece| piece.map(|point| point.vertex)));
    } else {
        let faces = (0..mesh.triangles.len()).filter(|&face| !item.is_culled(face));
        edges.extend(faces.flat_map(|face| mesh.sides(face)));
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

/// The triangles on screen. Points are (x, y, nearness), with x and y in dots.
pub(super) struct Occluders {
    size: [f64; 2],
    dot_depth: DotDepth,
    triangles: Vec<[Vec3; 3]>,
    /// The grid has this many buckets along each side.
    side: usize,
    /// In each, the triangle that comes nearest is first, and none is a copy of another.
    buckets: Vec<Vec<u32>>,
}

impl Occluders {
    pub fn new(input: &RenderInput<'_>, items: &[DrawItem<'_>]) -> Self {
        let count: usize = items.iter().map(|item| item.mesh.triangles.len()).sum();
        let side = (count / 4).isqrt().clamp(1, 512);
        let mut grid = Self {
            size: [input.view.viewport.width, input.view.viewport.height].map(f64::from),
            dot_depth: DotDepth::new(&input.view),
            triangles: Vec::new(),
            side,
            buckets: vec![Vec::new(); side * side],
        };
        for item @ DrawItem { mesh, vertex_stage, .. } in items {
            for face in (0..mesh.triangles.len()).filter(|&face| !item.is_culled(face)) {
                let polygon = vertex_stage.pipeline.clip(&item.corners(face), &mut ());
                for fan in polygon.windows(2).skip(1) {
                    grid.triangles.push([polygon[0], fan[0], fan[1]].map(|corner| grid.to_window(corner)));
                }
            }
        }
        for index in 0..grid.triangles.len() {
            for bucket in grid.buckets_under(grid.triangles[index]) {
                grid.buckets[bucket].push(index as u32);
            }
        }
        let triangle = |index: &u32| &grid.triangles[*index as usize];
        let bits =
            |index: &u32| triangle(index).map(|corner| [corner.x, corner.y, corner.z].map(f64::to_bits));
        parallel::map_if(count > parallel::GRAIN, grid.buckets.chunks_mut(side), |row| {
            for bucket in row {
                let by_depth = |a: &u32, b: &u32| nearest(triangle(b)).total_cmp(&nearest(triangle(a)));
                bucket.sort_unstable_by(|a, b| by_depth(a, b).then_with(|| bits(a).cmp(&bits(b))));
                bucket.dedup_by_key(|index| *triangle(index));
            }
        });
        grid
    }

    fn to_window(&self, clip: Point<Clip>) -> Vec3 {
        let ndc = clip.xyz() / clip.w;
        Vec3::new((ndc.x + 1.0) * self.size[0] / 2.0, (ndc.y + 1.0) * self.size[1] / 2.0, ndc.z)
    }

    /// The buckets that a line or a triangle touches, row by row. The box round a long diagonal one has far
    /// more.
    fn buckets_under<const N: usize>(&self, corners: [Vec3; N]) -> impl Iterator<Item = usize> + use<N> {
        const MARGIN: f64 = 1e-6;
        let side = self.side;
        let corners = corners.map(|corner| [0, 1].map(|axis| corner[axis] / self.size[axis] * side as f64));
        let span = move |values: &mut dyn Iterator<Item = f64>| {
            let [low, high] =
                values.fold([f64::MAX, f64::MIN], |[low, high], it| [low.min(it), high.max(it)]);
            ((low - MARGIN) as usize).min(side - 1)..=((high + MARGIN) as usize).min(side - 1)
        };
        let rows = span(&mut corners.iter().map(|corner| corner[1]));
        let is_short = rows.end().saturating_sub(*rows.start()) < 2;
        let all_columns = span(&mut corners.iter().map(|corner| corner[0]));
        rows.flat_map(move |row| {
            // Where each side enters and leaves the row. A level side's ends are those of its neighbours.
            let crossings = (0..N).filter_map(|index| {
                let [[x0, y0], [x1, y1]] = [corners[index], corners[(index + 1) % N]];
                let shares = [row as f64 - MARGIN, (row + 1) as f64 + MARGIN].map(|y| (y - y0) / (y1 - y0));
                let is_met = shares[0].max(shares[1]) >= 0.0 && shares[0].min(shares[1]) <= 1.0;
                is_met.then(|| shares.map(|share| x0 + (x1 - x0) * share.clamp(0.0, 1.0)))
            });
            let columns = if is_short { all_columns.clone() } else { span(&mut crossings.flatten()) };
            columns.map(move |column| row * side + column)
        })
    }

    /// The parts of a line that triangles hide, as shares of its length, in no order.
    fn hidden_intervals(&self, ends: [Vec3; 2]) -> Vec<[f64; 2]> {
        let farthest = ends[0].z.min(ends[1].z);
        let mut hidden = Vec::new();
        for bucket in self.buckets_under(ends) {
            let triangles = self.buckets[bucket].iter().map(|&index| &self.triangles[index as usize]);
            for triangle in triangles.take_while(|triangle| nearest(triangle) > farthest) {
                #[cfg(test)]
                crate::testing::count_steps(1);
                match hidden_interval(triangle, ends) {
                    Some(all @ [0.0, 1.0]) => return vec![all],
                    some => hidden.extend(some),
                }
            }
        }
        hidden
    }

    /// Clips a line, and cuts it into pieces that are each seen or hidden. It counts as being
    /// `lift` dots nearer than it is.
    pub fn split(
        &self,
        stage: &VertexStage,
        clip: [Point<Clip>; 2],
        lift: f64,
    ) -> Vec<([[f64; 2]; 2], bool)> {
        let Some(kept) = stage.pipeline.planes.segment_in_front(clip) else { return Vec::new() };
        let ends = kept.map(|end| self.to_window(end));
        let lifted = ends.map(|end| {
            end + Vec3::unit_z() * (f64::from(CONTACT) + lift) * f64::from(self.dot_depth.at(end.z as f32))
        });
        let mut hidden = self.hidden_intervals(lifted);
        hidden.sort_by(|a, b| a[0].total_cmp(&b[0]));

        // A piece shorter than a twentieth of a dot is rounding, and goes with its neighbours.
        let shortest = (0.05 / (ends[1] - ends[0]).truncate().magnitude()).min(0.25);
        let mut merged: Vec<[f64; 2]> = Vec::new();
        for [from, to] in hidden {
            match merged.last_mut() {
                Some(last) if from <= last[1] + shortest => last[1] = last[1].max(to),
                _ => merged.push([if from < shortest { 0.0 } else { from }, to]),
            }
        }
        merged.retain(|[from, to]| to - from > shortest);
        let inner = merged.into_iter().flatten().map(|t| if t > 1.0 - shortest { 1.0 } else { t });
        let cuts: Vec<f64> = [0.0].into_iter().chain(inner).chain([1.0]).collect();
        let at = |t: f64| if t < 1.0 { ends[0].lerp(ends[1], t) } else { ends[1] }.truncate().into();
        let pieces = cuts.array_windows().enumerate().filter(|(_, [from, to])| from < to);
        pieces.map(|(index, &[from, to])| ([at(from), at(to)], index % 2 == 1)).collect()
    }
}

fn nearest([a, b, c]: &[Vec3; 3]) -> f64 {
    a.z.max(b.z).max(c.z)
}

/// The part of a line, as shares of its length, that is inside a triangle and behind it.
fn hidden_interval(&[a, b, c]: &[Vec3; 3], ends: [Vec3; 2]) -> Option<[f64; 2]> {
    let normal = (b - a).cross(c - a);
    if normal.z.abs() < 1e-12 || normal.z.is_nan() {
        return None;
    }
    let turn = normal.z.signum();
    let inside = |from: Vec3, to: Vec3| {
        ends.map(|end| turn * (to - from).truncate().perp_dot((end - from).truncate()) + 1e-9)
    };
    let behind = ends.map(|end| turn * normal.dot(a - end));
    let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
    for [start, end] in [behind, inside(a, b), inside(b, c), inside(c, a)] {
        match (start > 0.0, end > 0.0) {
            (false, false) => return None,
            (false, true) => enter = enter.max(start / (start - end)),
            (true, false) => leave = leave.min(start / (start - end)),
            (true, true) => {}
        }
    }
    (enter < leave).then_some([enter, leave])
}
