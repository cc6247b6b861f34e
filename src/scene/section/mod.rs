//! A plane that cuts the scene open, and the cap that closes the solids that it cuts.
//!
//! The cutting itself is only clipping, and is the renderer's. But a mesh is a hollow shell, and
//! once cut it looks like one. So the loops in which the plane meets each solid are filled in.

mod sweep;

use std::sync::{Arc, Mutex, PoisonError};

use cgmath::{InnerSpace, Matrix, SquareMatrix, Vector2, VectorSpace};

use self::sweep::{Edge, Trapezoid};
use super::curve::PolylineVertex;
use super::extent::Extent;
use super::{Bounds, MeshBuilder, Object, Rgb};
use crate::viewing::{Vec3, Vec4, unit_plane};

/// Lengths here are shares of the scene's radius. The picture is cut this far beyond the plane, so
/// that rounding does not decide the fate of a face that lies in it.
const LEEWAY: f64 = 1e-6;
/// Trapezoids overlap by this much, or cracks would open where the corner of one meets the side of another.
const OVERLAP: f64 = 1e-4;
/// Hatch lines are never closer than this, however near the camera comes.
const FINEST_HATCH: f64 = 1e-3;
/// A solid with more cracks than this in one plane gets no cap.
const MOST_CRACKS: usize = 4000;
/// What is cut is tinted, in turn with each of these.
const TINTS: [Rgb; 2] = [Rgb([255, 170, 135]), Rgb([255, 220, 150])];

#[derive(Debug)]
pub(crate) struct Section {
    /// The points that are kept have no negative dot product with it. Its normal has length 1.
    pub plane: Vec4,
    /// The plane that pictures are cut by.
    pub clip_plane: Vec4,
    /// Its mesh has four vertices and two triangles for each of `pieces`.
    pub cap: Option<Object>,
    pieces: Vec<Piece>,
    radius: f64,
}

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
        known.unwrap_or_else(|| {
            let section = Arc::new(Section::new(objects, extent, plane));
            last().insert(section).clone()
        })
    }
}

impl Section {
    fn new(objects: &[Object], Extent { bounds, radius }: Extent, plane: Vec4) -> Self {
        let normal = plane.truncate();
        let clip_plane = plane + Vec4::unit_w() * LEEWAY * radius;
        let origin = bounds.centre() - normal * clip_plane.dot(bounds.centre().extend(1.0));
        // The plane's own axes run at 45° to the world's, as hatching does.
        let level =
            if normal.y.abs() < 0.9 { Vec3::unit_y() } else { Vec3::unit_x() }.cross(normal).normalize();
        let axes =
            [level + normal.cross(level), normal.cross(level) - level].map(|axis| axis.normalize_to(radius));
        let flatten =
            |point: Vec3| Vector2::from(axes.map(|axis| axis.dot(point - origin) / (radius * radius)));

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
            for Trapezoid { solid, heights, sides } in sweep::trapezoids(edges.collect()) {
                if solid % 2 == turn {
                    let Slice { object, part, color, .. } = &slices[solid];
                    let first = builder.positions.len() as u32;
                    builder.begin_part(*part);
                    let color = Some(color.map_or(TINTS[turn], |base| base.mix(TINTS[turn], 0.6)));
                    for (side, base) in [(0, 0), (1, 0), (1, 1), (0, 1)] {
                        let height = heights[base] + [-OVERLAP, OVERLAP][base];
                        builder.vertex(
                            (origin + axes[turn] * sides[side][base] + axes[1 - turn] * height).into(),
                            color,
                        );
                    }
                    [[0, 1, 2], [0, 2, 3]]
                        .iter()
                        .for_each(|face| builder.face(&face.map(|corner| first + corner), color));
                    pieces.push(Piece { heights, object: *object });
                }
            }
        }
        let cap =
            builder.finish().map(|(mesh, _)| mesh).filter(|mesh| mesh.triangles.len() == 2 * pieces.len());
        Self { plane, clip_plane, cap: cap.map(|mesh| Object::new("cap", mesh)), pieces, radius }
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
                    PolylineVertex {
                        position: from.lerp(to, share).map(|x| x as f32).into(),
                        vertex: 4 * index,
                    }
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
        cuts.extend(mesh.solids()[face].filter(|_| ends[0] != ends[1]).map(|solid| (solid, face, ends)));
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
            color: object.face_color(face).or_else(|| object.vertex_color(mesh.triangles[face][0])),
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
