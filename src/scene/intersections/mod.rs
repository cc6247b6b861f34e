//! Where the scene's surfaces pass through one another, or are coplanar and overlap.
//!
//! No edge of any mesh marks the *seam* where two surfaces cross, yet the eye needs a line there. Seams do
//! not depend on the view, so they are found once, from the pairs of triangles that are [close](Candidates).
//! The same pairs show which faces are coplanar, where rounding alone would otherwise decide the depth test.

mod soup;

use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use cgmath::{InnerSpace, SquareMatrix};

use self::soup::{Face, Soup};
use super::Object;
use crate::mesh::candidates::{self, Candidates};
use crate::mesh::polyline::{self, Polyline, PolylineVertex};
use crate::mesh::triangle::Intersection;
use crate::parallel;
use crate::viewing::Vec3;

pub(crate) use soup::TOLERANCE;

/// The search gives up after this much work, and this much more for each triangle. Testing a pair of
/// boxes is 1. A heap of triangles that all cross one another would take quadratic time.
const BASE_EFFORT: usize = 150_000_000;
const EFFORT_PER_TRIANGLE: usize = 2500;
/// The work of testing a pair of triangles, and of keeping one seam or one overlap.
const TESTING: usize = 15;
const KEEPING: usize = 300;
/// More layers than this are not told apart.
const MOST_LAYERS: u8 = 16;

/// The intersections that are drawn as part of one object.
#[derive(Clone, Debug, Default)]
pub(crate) struct Intersections {
    pub seams: Vec<Polyline>,
    pub coplanar: Vec<CoplanarFace>,
}

/// A face that overlaps a coplanar one of another colour, material or part, and is to be seen in front of it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CoplanarFace {
    pub face: u32,
    /// How many layers are under it.
    pub layer: u8,
    /// Whether it lies back to back with another, which is the one to be seen from behind.
    pub is_backed: bool,
}

/// Each object's intersections once they have been looked for, or `None` if that was given up.
/// Clones share the result.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cache(Arc<OnceLock<Option<Vec<Intersections>>>>);

impl Cache {
    /// For a scene that is not to be searched.
    pub fn given_up() -> Self {
        Self(Arc::new(None.into()))
    }

    pub fn is_settled(&self) -> bool {
        self.0.get().is_some()
    }

    pub fn found(&self) -> Option<&[Intersections]> {
        self.0.get()?.as_deref()
    }

    /// Searches, unless that has been done.
    pub fn settle(&self, objects: &[Object], centre: Vec3) {
        self.0.get_or_init(|| find(objects, centre, usize::MAX));
    }

    /// Searches if that takes no more than some `effort`. Otherwise the search is left to be done.
    pub fn try_to_settle(&self, objects: &[Object], centre: Vec3, effort: usize) {
        if !self.is_settled()
            && let found @ Some(_) = find(objects, centre, effort)
        {
            self.0.get_or_init(|| found);
        }
    }
}

#[derive(Default)]
struct Found {
    /// Each with the face that it is drawn as part of.
    seams: Vec<(Face, [Vec3; 2])>,
    /// Of faces that face the same way: the later, then the earlier.
    overlaps: Vec<[Face; 2]>,
    /// The faces that overlap one that faces the other way.
    backed: Vec<Face>,
}

impl Found {
    fn count(&self) -> usize {
        self.seams.len() + self.overlaps.len() + self.backed.len()
    }

    #[inline]
    fn examine(&mut self, objects: &[Object], soup: &Soup, pair: [u32; 2]) {
        let [a, b] = pair.map(|number| soup.face(number));
        let [first, second] = pair.map(|number| soup.with_normal(number));
        let tolerances = pair.map(|number| soup.tolerance(number));
        let tolerance = tolerances[0].max(tolerances[1]);
        match first.intersect(&second, tolerance) {
            // These are neighbours, and their mesh knows whether it has a crease there.
            Some(Intersection::Seam(_, [true, true])) if a.object == b.object => {}
            Some(Intersection::Seam(ends, along_side)) => {
                // A seam closes the outline of the smaller object, and so takes its colour.
                let claim = |side: usize, face: Face| (along_side[side], -tolerances[side], face);
                self.seams.push((if claim(0, a) > claim(1, b) { a } else { b }, ends));
            }
            Some(Intersection::Coplanar)
                if !look_alike(objects, [a, b]) && first.overlaps(&second, tolerance) =>
            {
                if first.normal.dot(second.normal) > 0.0 {
                    self.overlaps.push([a.max(b), a.min(b)])
                } else {
                    self.backed.extend([a, b])
                }
            }
            _ => {}
        }
    }
}

/// Whether two faces have one colour, one material and one part, which may be given a colour of its own.
fn look_alike(objects: &[Object], faces: [Face; 2]) -> bool {
    let [a, b] = faces.map(|Face { object, index }| {
        let (object, index) = (&objects[object as usize], index as usize);
        let binding = object.mesh.attributes.face.bindings.get(index).copied().flatten();
        (object.main_color(index), binding.map(|binding| binding.material), object.part_of(index))
    });
    a == b
}

/// The intersections of each object, or `None` if there are too many to find, or to find within
/// `most_effort`.
fn find(objects: &[Object], centre: Vec3, most_effort: usize) -> Option<Vec<Intersections>> {
    let soup = Soup::new(objects, centre);
    let mut all = Found::default();
    // Copies of one triangle would all be paired with one another. Only the last is seen, so it stands for
    // them.
    let numbers = candidates::distinct(&soup, 0..soup.triangle_count() as u32, |pair| {
        let faces = pair.map(|number| soup.face(number));
        all.overlaps.extend((!look_alike(objects, faces)).then_some(faces));
    });
    let candidates = Candidates::new(&soup, &numbers, soup.vertex_count());
    let (spent, effort) =
        (AtomicUsize::new(0), most_effort.min(BASE_EFFORT + EFFORT_PER_TRIANGLE * numbers.len()));
    let ways = if numbers.len() < parallel::GRAIN / 8 { 1 } else { 32 };
    let pieces = parallel::map(parallel::ranges(candidates.steps(), ways), |steps| {
        let mut found = Found::default();
        for step in steps.take_while(|_| spent.load(Ordering::Relaxed) <= effort) {
            let (before, mut tested) = (found.count(), 0);
            let boxes = candidates.step(step, |pair| {
                tested += 1;
                found.examine(objects, &soup, pair);
            });
            let work = boxes + TESTING * tested + KEEPING * (found.count() - before);
            #[cfg(test)]
            crate::testing::count_steps(work);
            spent.fetch_add(work, Ordering::Relaxed);
        }
        found
    });
    if spent.into_inner() > effort {
        return None;
    }
    for piece in pieces {
        all.seams.extend(piece.seams);
        all.overlaps.extend(piece.overlaps);
        all.backed.extend(piece.backed);
    }
    let mut intersections = vec![Intersections::default(); objects.len()];
    all.seams.sort_by_key(|&(face, _)| face);
    for seams in all.seams.chunk_by(|a, b| a.0.object == b.0.object) {
        let object = seams[0].0.object as usize;
        intersections[object].seams = curves(&objects[object], centre, seams);
    }
    for (face, coplanar) in layers(all.overlaps, &all.backed) {
        intersections[face.object as usize].coplanar.push(coplanar);
    }
    Some(intersections)
}

/// Puts each face one layer above the highest that it lies on, as a painter would. One that is `backed` lies
/// on that back.
fn layers(mut overlaps: Vec<[Face; 2]>, backed: &[Face]) -> HashMap<Face, CoplanarFace> {
    let lowest = |face: Face, is_backed: bool| CoplanarFace { face: face.index, layer: 1, is_backed };
    let mut layers: HashMap<Face, CoplanarFace> =
        backed.iter().map(|&face| (face, lowest(face, true))).collect();
    overlaps.sort_unstable();
    for [later, earlier] in overlaps {
        let above = layers.get(&earlier).map_or(1, |earlier| MOST_LAYERS.min(earlier.layer + 1));
        let later = layers.entry(later).or_insert(lowest(later, false));
        later.layer = later.layer.max(above);
    }
    layers
}

/// Joins one object's seams, in its stored coordinates. Ends that agree to the tolerance are one.
fn curves(object: &Object, centre: Vec3, seams: &[(Face, [Vec3; 2])]) -> Vec<Polyline> {
    let Some(to_stored) = object.stored_to_world().invert() else { return Vec::new() };
    let (mut points, mut numbers): (Vec<PolylineVertex>, HashMap<[i64; 3], u32>) = Default::default();
    let mut pieces: Vec<[u32; 2]> = Vec::new();
    for &(face, ends) in seams {
        let [a, b] = ends.map(|end| {
            let stored = (to_stored * (end + centre).extend(1.0)).truncate();
            *numbers.entry(stored.map(|x| (x / TOLERANCE).round() as i64).into()).or_insert_with(|| {
                let vertex = object.mesh.triangles[face.index as usize][0];
                points.push(PolylineVertex { position: stored.map(|x| x as f32).into(), vertex });
                points.len() as u32 - 1
            })
        });
        pieces.extend((a != b).then_some([a.min(b), a.max(b)]));
    }
    pieces.sort_unstable();
    pieces.dedup();
    polyline::join(&pieces, |index| points[index as usize])
}
