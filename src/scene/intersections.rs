//! Where the scene's surfaces pass through one another, or are coplanar and overlap.
//!
//! No edge of any mesh marks the *seam* where two surfaces cross, yet the eye needs a line there. Seams do
//! not depend on the view, so they are found once, from the pairs of triangles whose boxes overlap in a BVH.
//! The same pairs show which faces are coplanar, where rounding alone would otherwise decide the depth test.
//!
//! Each pair is tested by the interval overlap method. Each triangle cuts the other's plane in a segment.
//! Both segments lie on the line that the planes share, and the triangles cross where the two overlap.

use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering};

use cgmath::{InnerSpace, SquareMatrix, VectorSpace};

use super::Object;
use crate::color::Rgb;
use crate::mesh::Bounds;
use crate::mesh::bvh::{Aabb, Bvh};
use crate::mesh::polyline::{self, Polyline, PolylineVertex};
use crate::parallel;
use crate::viewing::Vec3;

/// Positions are good to this share of their object's radius: files round them, and so do we.
pub(crate) const TOLERANCE: f64 = 1e-5;
/// The search gives up after this much work, and this much more for each triangle. Trying a pair of
/// boxes is 1. A heap of triangles that all cross one another would take quadratic time.
const EFFORT: [usize; 2] = [40_000_000, 100];
/// The work of keeping one seam or one overlap.
const KEEPING: usize = 100;
/// More layers than this are not told apart.
const MOST_LAYERS: u8 = 16;

/// The intersections that are drawn as part of one object.
#[derive(Clone, Debug, Default)]
pub(crate) struct Intersections {
    pub seams: Vec<Polyline>,
    /// The faces that lie on earlier coplanar ones of another colour or part, and how many layers are under
    /// each.
    pub coplanar: Vec<(u32, u8)>,
}

/// A triangle of the scene.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Face {
    object: u32,
    index: u32,
}

#[derive(Default)]
struct Found {
    /// Each with the face that it is drawn as part of.
    seams: Vec<(Face, [Vec3; 2])>,
    /// The later face, then the earlier.
    overlaps: Vec<[Face; 2]>,
}

/// Every triangle in the world, measured from a centre.
struct Soup<'a> {
    objects: &'a [Object],
    centre: Vec3,
    /// For each object.
    positions: Vec<Vec<Vec3>>,
    tolerances: Vec<f64>,
    faces: Vec<(Face, Vec3)>,
}

/// The intersections of each object, or `None` if there are too many to find.
pub(super) fn find(objects: &[Object], centre: Vec3) -> Option<Vec<Intersections>> {
    let soup = Soup::new(objects, centre);
    let tree = Bvh::new((0..soup.faces.len() as u32).map(|number| soup.item(number)).collect());
    let spent = AtomicUsize::new(0);
    let effort = EFFORT[0] + EFFORT[1] * soup.faces.len();
    let ways = if soup.faces.len() < parallel::GRAIN / 8 { 1 } else { 32 };
    let pieces = parallel::map(parallel::ranges(tree.leaves(), ways), |leaves| {
        let mut found = Found::default();
        for leaf in leaves.take_while(|_| spent.load(Ordering::Relaxed) <= effort) {
            let kept = |found: &Found| found.seams.len() + found.overlaps.len();
            let before = kept(&found);
            let tried = tree.pairs(leaf, |pair| soup.examine(pair, &mut found));
            spent.fetch_add(tried + KEEPING * (kept(&found) - before), Ordering::Relaxed);
        }
        found
    });
    if spent.into_inner() > effort {
        return None;
    }
    let (mut seams, mut overlaps) = (Vec::new(), Vec::new());
    for piece in pieces {
        seams.extend(piece.seams);
        overlaps.extend(piece.overlaps);
    }
    let mut intersections = vec![Intersections::default(); objects.len()];
    seams.sort_by_key(|&(face, _)| face);
    for object_seams in seams.chunk_by(|a, b| a.0.object == b.0.object) {
        intersections[object_seams[0].0.object as usize].seams = soup.curves(object_seams);
    }
    for (face, layer) in layers(overlaps) {
        intersections[face.object as usize].coplanar.push((face.index, layer));
    }
    Some(intersections)
}

/// Puts each face one layer above the highest that it lies on, as a painter would.
fn layers(mut overlaps: Vec<[Face; 2]>) -> HashMap<Face, u8> {
    overlaps.sort_unstable();
    let mut layers: HashMap<Face, u8> = HashMap::new();
    for [later, earlier] in overlaps {
        let above = layers.get(&earlier).map_or(1, |layer| MOST_LAYERS.min(layer + 1));
        layers.entry(later).and_modify(|layer| *layer = above.max(*layer)).or_insert(above);
    }
    layers
}

impl<'a> Soup<'a> {
    fn new(objects: &'a [Object], centre: Vec3) -> Self {
        let place = |object: &Object| {
            let count = if object.mesh.triangles.is_empty() { 0 } else { object.mesh.positions.len() };
            let matrix = object.stored_to_world();
            let world = |vertex: u32| (matrix * object.mesh.stored(vertex).extend(1.0)).truncate();
            (0..count as u32).map(|vertex| world(vertex) - centre).collect()
        };
        let tolerances =
            objects.iter().map(|object| TOLERANCE * object.mesh.radius * object.stretch()).collect();
        let positions = objects.iter().map(place).collect();
        let mut soup = Self { objects, centre, positions, tolerances, faces: Vec::new() };
        for (object, Object { mesh, .. }) in (0..).zip(objects) {
            for face in (0..mesh.triangles.len() as u32).map(|index| Face { object, index }) {
                let [a, b, c] = soup.corners(face);
                let normal = (b - a).cross(c - a).normalize();
                soup.faces.extend(normal.magnitude2().is_normal().then_some((face, normal)));
            }
        }
        soup
    }

    #[inline]
    fn indices(&self, face: Face) -> [u32; 3] {
        self.objects[face.object as usize].mesh.triangles[face.index as usize]
    }

    #[inline]
    fn corners(&self, face: Face) -> [Vec3; 3] {
        self.indices(face).map(|corner| self.positions[face.object as usize][corner as usize])
    }

    fn item(&self, number: u32) -> Aabb {
        let (face, _) = self.faces[number as usize];
        let bounds = Bounds::of(self.corners(face));
        let margin = self.tolerances[face.object as usize];
        let min = bounds.min.map(|side| ((side - margin) as f32).next_down()).into();
        Aabb { min, max: bounds.max.map(|side| ((side + margin) as f32).next_up()).into(), number }
    }

    /// A face's colour, and its part, which may be given a colour of its own.
    fn color(&self, face: Face) -> (Option<Rgb>, usize) {
        let object = &self.objects[face.object as usize];
        let index = face.index as usize;
        (
            object.face_color(index).or_else(|| object.vertex_color(self.indices(face)[0])),
            object.part_of(index),
        )
    }

    #[inline]
    fn examine(&self, pair: [u32; 2], found: &mut Found) {
        let [(a, _), (b, _)] = pair.map(|number| self.faces[number as usize]);
        let [first, second] = pair.map(|number| {
            let (face, normal) = self.faces[number as usize];
            Triangle { corners: self.corners(face), normal }
        });
        let tolerances = [a, b].map(|face| self.tolerances[face.object as usize]);
        let tolerance = tolerances[0].max(tolerances[1]);
        match first.intersect(&second, tolerance) {
            // These are neighbours, and their mesh knows whether it has a crease there.
            Some(Intersection::Seam(_, [true, true])) if a.object == b.object => {}
            Some(Intersection::Seam(ends, along_side)) => {
                // A seam closes the outline of the smaller object, and so takes its colour.
                let claim = |side: usize, face: Face| (along_side[side], -tolerances[side], face);
                found.seams.push((if claim(0, a) > claim(1, b) { a } else { b }, ends));
            }
            Some(Intersection::Coplanar)
                if self.color(a) != self.color(b) && first.overlaps(&second, tolerance) =>
            {
                found.overlaps.push([a.max(b), a.min(b)]);
            }
            _ => {}
        }
    }

    /// Joins one object's seams, in its stored coordinates. Ends that agree to the tolerance are one.
    fn curves(&self, seams: &[(Face, [Vec3; 2])]) -> Vec<Polyline> {
        let object = &self.objects[seams[0].0.object as usize];
        let Some(to_stored) = object.stored_to_world().invert() else { return Vec::new() };
        let (mut points, mut numbers): (Vec<PolylineVertex>, HashMap<[i64; 3], u32>) = Default::default();
        let mut pieces: Vec<[u32; 2]> = Vec::new();
        for &(face, ends) in seams {
            let [a, b] = ends.map(|end| {
                let stored = (to_stored * (end + self.centre).extend(1.0)).truncate();
                *numbers.entry(stored.map(|x| (x / TOLERANCE).round() as i64).into()).or_insert_with(|| {
                    points.push(PolylineVertex {
                        position: stored.map(|x| x as f32).into(),
                        vertex: self.indices(face)[0],
                    });
                    points.len() as u32 - 1
                })
            });
            pieces.extend((a != b).then_some([a.min(b), a.max(b)]));
        }
        pieces.sort_unstable();
        pieces.dedup();
        polyline::join(&pieces, |index| points[index as usize])
    }
}

/// Planes that are closer than this sine, about 0.06°, are one plane that was rounded two ways.
const PARALLEL: f64 = 1e-3;

#[derive(Clone, Copy)]
pub(super) struct Triangle {
    pub corners: [Vec3; 3],
    /// Of length 1.
    pub normal: Vec3,
}

#[derive(Debug, PartialEq)]
pub(super) enum Intersection {
    /// The seam's ends and, for each triangle, whether it runs along one of that triangle's sides.
    Seam([Vec3; 2], [bool; 2]),
    /// They lie in one plane, and may or may not [overlap](Triangle::overlaps).
    Coplanar,
}

impl Triangle {
    /// A point within `tolerance` of a plane is on it.
    #[inline]
    pub fn intersect(&self, other: &Self, tolerance: f64) -> Option<Intersection> {
        let heights = self.heights_over(other, tolerance)?;
        let others = other.heights_over(self, tolerance)?;
        if heights == [0.0; 3] || others == [0.0; 3] {
            return (self.normal.dot(other.normal).abs() > 0.99).then_some(Intersection::Coplanar);
        }
        let direction = self.normal.cross(other.normal);
        let first = self.section(heights, direction)?;
        let second = other.section(others, direction)?;
        let from = if (first[0] - second[0]).dot(direction) > 0.0 { first[0] } else { second[0] };
        let to = if (first[1] - second[1]).dot(direction) < 0.0 { first[1] } else { second[1] };
        let sine = direction.magnitude();
        let along_side =
            [heights, others].map(|heights| heights.iter().filter(|&&height| height == 0.0).count() == 2);
        (sine > PARALLEL && (to - from).dot(direction) > tolerance * sine)
            .then_some(Intersection::Seam([from, to], along_side))
    }

    /// The corners' heights over the other's plane. `None` if at most one corner reaches it.
    #[inline]
    fn heights_over(&self, other: &Self, tolerance: f64) -> Option<[f64; 3]> {
        let height = |corner: Vec3| other.normal.dot(corner - other.corners[0]);
        let heights @ [a, b, c] =
            self.corners.map(height).map(|height| if height.abs() > tolerance { height } else { 0.0 });
        let count = |test: fn(f64) -> bool| u8::from(test(a)) + u8::from(test(b)) + u8::from(test(c));
        let above = count(|height| height > 0.0);
        let below = count(|height| height < 0.0);
        (above * below > 0 || above + below < 2).then_some(heights)
    }

    /// Where the heights are zero, in the order of `direction`.
    fn section(&self, heights: [f64; 3], direction: Vec3) -> Option<[Vec3; 2]> {
        let mut points = [(0, 1), (1, 2), (2, 0)].into_iter().filter_map(|(from, to)| {
            let (a, b) = (heights[from], heights[to]);
            let share = if a == 0.0 { Some(0.0) } else { (a * b < 0.0).then(|| a / (a - b)) };
            Some(self.corners[from].lerp(self.corners[to], share?))
        });
        let (a, b) = (points.next()?, points.next()?);
        Some(if (b - a).dot(direction) < 0.0 { [b, a] } else { [a, b] })
    }

    /// Whether two triangles in one plane share any area: no side of either has the other outside it.
    pub fn overlaps(&self, other: &Self, tolerance: f64) -> bool {
        let parts = |inner: &Self, other: &Self| {
            (0..3).any(|side| {
                let (from, to) = (inner.corners[side], inner.corners[(side + 1) % 3]);
                let inward = inner.normal.cross(to - from).normalize();
                other.corners.iter().all(|corner| (corner - from).dot(inward) <= tolerance)
            })
        };
        !parts(self, other) && !parts(other, self)
    }
}
