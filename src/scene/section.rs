//! A section: a plane that cuts the scene open, and the cap that closes the solids that it cuts.
//!
//! The cutting itself is only clipping, and is done by the renderer. But a mesh is a hollow shell, and once
//! cut it looks like one. So the loops in which the plane meets each solid are filled in.
//!
//! They are filled by a trapezoidal decomposition, with a sweep line. Between two heights at which nothing
//! begins, ends or crosses, the edges keep their order from left to right, and each leads into its solid or
//! out of it. Loops may therefore nest, touch and overlap, as those of an assembly do. Ear clipping would
//! allow none of that.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use cgmath::{InnerSpace, Matrix, SquareMatrix, Vector2, VectorSpace};

use super::field_colors::FieldColors;
use super::object::Extent;
use super::{Object, cut_cells};
use crate::color::Rgb;
use crate::mesh::polyline::PolylineVertex;
use crate::mesh::{Bounds, MeshBuilder};
use crate::viewing::{Vec3, Vec4, unit_plane};

/// Lengths here are shares of the scene's radius. The picture is cut this far beyond the plane, so
/// that rounding does not decide whether a face that lies in it is kept.
const LEEWAY: f64 = 1e-6;
/// Trapezoids overlap by this much, or cracks would open where the corner of one meets the side of another.
const OVERLAP: f64 = 1e-4;
/// Hatch lines are never closer than this, however near the camera comes.
const FINEST_HATCH: f64 = 1e-3;
/// A solid with more cracks than this in one plane gets no cap.
const MOST_CRACKS: usize = 4000;
/// The caps of neighbouring solids take these tints in turn.
const TINTS: [Rgb; 2] = [Rgb([255, 170, 135]), Rgb([255, 220, 150])];

#[derive(Debug)]
pub(crate) struct Section {
    /// The points that are kept have no negative dot product with it. Its normal has length 1.
    pub plane: Vec4,
    /// The same plane moved by [`LEEWAY`], which is the one that the renderer clips against.
    pub clip_plane: Vec4,
    /// Its mesh has four vertices and two triangles for each of `pieces`.
    pub cap: Option<Object>,
    pieces: Vec<Piece>,
    radius: f64,
    /// The cap through volumes, for the field that was last shown.
    cut_cells: Mutex<Option<CapOfField>>,
}

type CapOfField = (Arc<FieldColors>, Option<Arc<Object>>);

/// One trapezoid of the cap. Hatch lines run parallel to its bases, at multiples of their spacing.
#[derive(Debug)]
struct Piece {
    heights: [f64; 2],
    object: usize,
}

/// The last section that was asked for. It stays the same through an orbit.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cache(Arc<Mutex<Option<Arc<Section>>>>);

/// Where one closed solid meets the plane.
struct Slice {
    object: usize,
    part: usize,
    color: Option<Rgb>,
    edges: Vec<[Vector2<f64>; 2]>,
    /// Whether its faces wind outwards. A shell that winds against the one round it is a cavity.
    outward: bool,
    /// The area of its bounds.
    size: f64,
}

impl Cache {
    /// The section of some objects that keeps the points with Ax + By + Cz + D ≥ 0.
    pub(super) fn get(&self, objects: &[Object], extent: Extent, coefficients: [f64; 4]) -> Arc<Section> {
        let plane = unit_plane(coefficients.into());
        let last = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known = last().clone().filter(|section| section.plane == plane);
        let section = known.unwrap_or_else(|| Arc::new(Section::new(objects, extent, plane)));
        last().insert(section).clone()
    }
}

impl Section {
    fn new(objects: &[Object], Extent { bounds, radius }: Extent, plane: Vec4) -> Self {
        let normal = plane.truncate();
        let clip_plane = plane + Vec4::unit_w() * LEEWAY * radius;
        let origin = bounds.centre() - normal * clip_plane.dot(bounds.centre().extend(1.0));
        // The plane's own axes run at 45° to the world's, as hatching does.
        let up = if normal.y.abs() < 0.9 { Vec3::unit_y() } else { Vec3::unit_x() };
        let level = up.cross(normal).normalize();
        let rising = normal.cross(level);
        let axes = [level + rising, rising - level].map(|axis| axis.normalize_to(radius));
        let flatten = |point: Vec3| axes.map(|axis| axis.dot(point - origin) / (radius * radius)).into();

        let objects = objects.iter().enumerate();
        let mut slices: Vec<Slice> =
            objects.flat_map(|(index, object)| slices(object, index, clip_plane, flatten)).collect();
        slices.sort_by(|a, b| b.size.total_cmp(&a.size));
        let (mut builder, mut pieces) = (MeshBuilder::default(), Vec::new());
        // Solids take turns at the two directions of hatching, and each direction has its own sweep.
        for turn in 0..2 {
            let edges = slices.iter().enumerate().flat_map(|(solid, slice)| {
                let turned = move |end: Vector2<f64>| [end[turn], end[1 - turn]];
                slice.edges.iter().map(move |ends| Edge::new(ends.map(turned), solid, slice.outward))
            });
            for Trapezoid { solid, heights, sides } in trapezoids(edges.collect()) {
                if solid % 2 == turn {
                    let Slice { object, part, color, .. } = &slices[solid];
                    let first = builder.positions.len() as u32;
                    builder.begin_part(*part);
                    let color = Some(color.map_or(TINTS[turn], |base| base.mix(TINTS[turn], 0.6)));
                    for (side, base) in [(0, 0), (1, 0), (1, 1), (0, 1)] {
                        let height = heights[base] + [-OVERLAP, OVERLAP][base];
                        let position = origin + axes[turn] * sides[side][base] + axes[1 - turn] * height;
                        builder.vertex(position.into(), color);
                    }
                    builder.face(&[first, first + 1, first + 2], color);
                    builder.face(&[first, first + 2, first + 3], color);
                    pieces.push(Piece { heights, object: *object });
                }
            }
        }
        let cap = builder.finish().filter(|(mesh, _)| mesh.triangles.len() == 2 * pieces.len());
        let cap = cap.map(|(mesh, _)| Object::new("cap", mesh));
        Self { plane, clip_plane, cap, pieces, radius, cut_cells: Mutex::default() }
    }

    /// If it cuts volumes that have a field, the cap that shows its values inside them.
    pub fn cap_of_field(&self, objects: &[Object], colors: &Arc<FieldColors>) -> Option<Arc<Object>> {
        let last = || self.cut_cells.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, cap)) = last().as_ref().filter(|(known, _)| Arc::ptr_eq(known, colors)) {
            return cap.clone();
        }
        let cap = cut_cells::cap(objects, self.clip_plane, colors).map(Arc::new);
        last().insert((Arc::clone(colors), cap)).1.clone()
    }

    /// How far a point is on the side that is kept. Rounding does not remove one that is in the plane.
    pub fn margin(&self, point: Vec3) -> f64 {
        let margin = self.plane.dot(point.extend(1.0));
        if margin.abs() <= 1e-14 * (point.magnitude() + self.plane.w.abs()) { 0.0 } else { margin }
    }

    /// The index of the object that a face of the cap closes.
    pub fn owner(&self, face: usize) -> usize {
        self.pieces[face / 2].object
    }

    /// Lines across the cap, about `gap` apart in the world. They keep their places as the gap
    /// changes, and every other one comes or goes.
    pub fn hatch(&self, gap: f64) -> Vec<[PolylineVertex; 2]> {
        let Some(Object { mesh, .. }) = &self.cap else { return Vec::new() };
        let spacing = (gap / self.radius).max(FINEST_HATCH).log2().round().exp2();
        let lines = |(index, &Piece { heights: [low, high], .. }): (u32, &Piece)| {
            ((low / spacing).ceil() as i32..(high / spacing).ceil() as i32).map(move |line| {
                let share = (f64::from(line) * spacing - low + OVERLAP) / (high - low + 2.0 * OVERLAP);
                [[0, 3], [1, 2]].map(|side| {
                    let [from, to] = side.map(|corner| mesh.stored(4 * index + corner));
                    let position = from.lerp(to, share).map(|x| x as f32).into();
                    PolylineVertex { position, vertex: 4 * index }
                })
            })
        };
        (0..).zip(&self.pieces).flat_map(lines).collect()
    }
}

/// The closed loops in which a plane meets each of an object's solids.
fn slices(
    object: &Object,
    index: usize,
    clip_plane: Vec4,
    flatten: impl Fn(Vec3) -> Vector2<f64>,
) -> Vec<Slice> {
    let (mesh, to_world) = (&object.mesh, object.stored_to_world());
    let mut cuts: Vec<(u32, usize, [Vector2<f64>; 2])> = Vec::new();
    mesh.slice(to_world.transpose() * clip_plane, |face, ends| {
        let ends = ends.map(|(point, _)| flatten((to_world * point.extend(1.0)).truncate()));
        if let Some(solid) = mesh.solids()[face]
            && ends[0] != ends[1]
        {
            cuts.push((solid, face, ends));
        }
    });
    cuts.sort_unstable_by_key(|&(solid, face, _)| (solid, face));
    let slice = |cuts: &[(u32, usize, [Vector2<f64>; 2])]| {
        let edges: Vec<_> = cuts.iter().map(|cut| cut.2).collect();
        let extent = Bounds::of(cuts.iter().map(|cut| cut.2[0].extend(0.0))).size();
        let area: f64 = cuts.iter().map(|&(.., [from, to])| from.perp_dot(to)).sum();
        let face = cuts[0].1;
        Slice {
            object: index,
            part: object.part_of(face),
            color: object.main_color(face),
            edges: bridges(&edges).map_or(Vec::new(), |bridges| [edges, bridges].concat()),
            outward: area * to_world.determinant() > 0.0,
            size: extent.x * extent.y,
        }
    };
    cuts.chunk_by(|a, b| a.0 == b.0).map(slice).collect()
}

/// The edges that close some loops where they cross a crack, by joining each loose end to the nearest.
fn bridges(edges: &[[Vector2<f64>; 2]]) -> Option<Vec<[Vector2<f64>; 2]>> {
    let mut ends = edges.as_flattened().to_vec();
    ends.sort_unstable_by_key(|end| [end.x, end.y].map(|place| (place + 0.0).to_bits()));
    let mut loose: Vec<_> =
        ends.chunk_by(|a, b| a == b).filter(|same| same.len() % 2 == 1).map(|same| same[0]).collect();
    let few = loose.len() <= 2 * MOST_CRACKS;
    let bridge = || {
        let from = loose.pop()?;
        let gap = |index: &usize| (loose[*index] - from).magnitude2();
        let nearest = (0..loose.len()).min_by(|a, b| gap(a).total_cmp(&gap(b)))?;
        Some([from, loose.swap_remove(nearest)])
    };
    few.then(|| std::iter::from_fn(bridge).collect())
}

/// Lengths are shares of the scene's radius, and those under this one are rounding.
const TINY: f64 = 1e-6;
/// The sweep gives up after passing this many edges, which takes about a second.
const EFFORT: usize = 30_000_000;

struct Edge {
    /// The lower end comes first.
    ends: [[f64; 2]; 2],
    /// Solids are numbered from the largest, so each comes after any that it is inside.
    solid: usize,
    outward: bool,
}

impl Edge {
    fn new([a, b]: [[f64; 2]; 2], solid: usize, outward: bool) -> Self {
        Self { ends: if a[1] < b[1] { [a, b] } else { [b, a] }, solid, outward }
    }

    fn x(&self, y: f64) -> f64 {
        let [[x0, y0], [x1, y1]] = self.ends;
        x0 + (x1 - x0) * ((y - y0) / (y1 - y0)).clamp(0.0, 1.0)
    }
}

struct Trapezoid {
    solid: usize,
    /// The heights of its lower base and its upper.
    heights: [f64; 2],
    /// The x of its left side and of its right, at each of those heights.
    sides: [[f64; 2]; 2],
}

/// A stretch of the sweep line: the indices of the edges to its left and right, and its solid.
type Span = ([usize; 2], usize);

/// Fills some loops with trapezoids. It gives up, and returns none, if that takes too long.
fn trapezoids(mut edges: Vec<Edge>) -> Vec<Trapezoid> {
    edges.retain(|edge| edge.ends[0][1] < edge.ends[1][1]);
    edges.sort_by(|a, b| a.ends[0][1].total_cmp(&b.ends[0][1]));
    let mut found = Vec::new();
    let mut active = Vec::<usize>::new();
    let mut next = 0;
    let mut effort = 0;
    // Each span that is still growing, and the height that it began at.
    let mut growing: Vec<(Span, f64)> = Vec::new();
    let mut y = edges.first().map_or(f64::INFINITY, |edge| edge.ends[0][1]);
    while y.is_finite() {
        // What begins or ends within rounding of this height is taken to do so here.
        let above = y + TINY;
        let begun = next + edges[next..].partition_point(|edge| edge.ends[0][1] <= above);
        active.extend(std::mem::replace(&mut next, begun)..begun);
        active.retain(|&edge| edges[edge].ends[1][1] > above);
        let ends = active.iter().map(|&edge| edges[edge].ends[1][1]);
        let top = ends.chain(edges.get(next).map(|edge| edge.ends[0][1])).fold(f64::INFINITY, f64::min);
        let order = |edge: &usize| [edges[*edge].x(above), edges[*edge].x(top)];
        active.sort_by(|a, b| order(a).partial_cmp(&order(b)).unwrap_or(std::cmp::Ordering::Equal));

        let mut spans = spans(&edges, &active);
        spans.sort_unstable();
        let ended = growing.extract_if(.., |(span, _)| spans.binary_search(span).is_err());
        for (([left, right], solid), low) in ended {
            let sides = [left, right].map(|edge| [low, y].map(|height| edges[edge].x(height)));
            let wide = (0..2).any(|base| sides[1][base] - sides[0][base] > TINY);
            found.extend(wide.then_some(Trapezoid { solid, heights: [low, y], sides }));
        }
        let began = |span: &Span| {
            growing.binary_search_by_key(span, |entry| entry.0).map_or(y, |index| growing[index].1)
        };
        growing = spans.iter().map(|span| (*span, began(span))).collect();

        let crossing = |[left, right]: &[usize; 2]| {
            let [before, after] = [0, 1].map(|at| order(right)[at] - order(left)[at]);
            (after < -TINY).then(|| above + (top - above) * before / (before - after))
        };
        y = active.array_windows().filter_map(crossing).fold(top, f64::min);
        effort += active.len();
        if effort > EFFORT || above == above - TINY {
            return Vec::new();
        }
    }
    found
}

/// The spans of the sweep line that are inside a solid. Where solids overlap, the smallest is shown.
fn spans(edges: &[Edge], active: &[usize]) -> Vec<Span> {
    let (mut inside, mut spans): (BTreeMap<usize, bool>, Vec<Span>) = Default::default();
    for &[left, right] in active.array_windows() {
        let Edge { solid, outward, .. } = edges[left];
        if inside.remove(&solid).is_none() {
            inside.insert(solid, outward);
        }
        let deeper = |round: Option<(usize, bool)>, (&solid, &outward): (&usize, &bool)| {
            round.is_none_or(|(_, outer)| outer == outward).then_some((solid, outward))
        };
        match (inside.iter().fold(None, deeper), spans.last_mut()) {
            (Some((solid, _)), Some(([_, end], last))) if (*end, *last) == (left, solid) => *end = right,
            (filled, _) => spans.extend(filled.map(|(solid, _)| ([left, right], solid))),
        }
    }
    spans
}
