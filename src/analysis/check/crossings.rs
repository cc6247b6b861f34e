//! Where a surface passes through itself.
//!
//! Parts may rest on one another, so touching is not enough. Two faces cross if each passes through the
//! other, if one sinks behind the other from a side that lies on it, or if they overlap in one plane and face
//! the same way.

use std::collections::HashSet;

use cgmath::{InnerSpace, VectorSpace};

use crate::analysis::surface::Surface;
use crate::load::{Cancelled, Progress};
use crate::mesh::candidates::{self, Candidates};
use crate::mesh::triangle::{Intersection, Triangle};
use crate::parallel;
use crate::viewing::Vec3;

/// The search is taken in runs of this many of its steps, of eight faces each.
const RUN: usize = 256;
/// A heap of faces that all cross one another would take quadratic time. So a run stops once it has tested
/// this many pairs for each of its steps, if it has found some that cross.
const EFFORT: usize = 1500;

/// A piece of the curve along which two faces cross.
pub(super) struct Crossing {
    pub faces: [u32; 2],
    pub ends: [Vec3; 2],
}

pub(super) struct Crossings {
    pub list: Vec<Crossing>,
    /// Whether every pair of faces was tested.
    pub is_complete: bool,
    pub candidates: Candidates,
}

/// The search is this share of all that `check` does.
const SHARE: f64 = 0.6;

pub(super) fn find(surface: &Surface, progress: &Progress) -> Result<Crossings, Cancelled> {
    let normals = parallel::convert(&surface.triangles[..surface.face_count], |triangle| {
        Triangle::new(triangle.map(|vertex| surface.position(vertex))).map(|face| face.normal)
    });
    let mut list = Vec::new();
    let faces = (0..surface.face_count as u32).filter(|&face| normals[face as usize].is_some());
    // A face that one part has twice is non-manifold, and is reported as that.
    let distinct = candidates::distinct(surface, faces, |faces @ [later, earlier]| {
        if surface.parts[later as usize] != surface.parts[earlier as usize] {
            list.extend(outline(&surface.corners(later)).map(|ends| Crossing { faces, ends }));
        }
    });
    progress.add(0.05)?;
    let candidates = Candidates::new(surface, &distinct, surface.positions.len());
    progress.add(0.15)?;

    let face = |face: u32| Some(Triangle { corners: surface.corners(face), normal: normals[face as usize]? });
    let steps = candidates.steps();
    let runs =
        parallel::map_if(steps > RUN * 4, parallel::ranges(steps, steps.div_ceil(RUN).max(1)), |mut run| {
            progress.add(SHARE * run.len() as f64 / steps as f64)?;
            let (mut found, mut tested) = (Vec::new(), 0);
            while (tested < EFFORT * RUN || found.is_empty())
                && !progress.is_cancelled()
                && let Some(step) = run.next()
            {
                let _boxes = candidates.step(step, |faces| {
                    tested += 1;
                    if !share_an_edge(surface, faces)
                        && found.len() < EFFORT * RUN / 64
                        && let [Some(first), Some(second)] = faces.map(face)
                    {
                        examine(&first, &second, surface.tolerance, |ends| {
                            found.push(Crossing { faces, ends })
                        });
                    }
                });
                #[cfg(test)]
                crate::testing::count_steps(_boxes);
            }
            let is_complete = run.is_empty() && found.len() < EFFORT * RUN / 64;
            Ok((found, is_complete))
        });
    let mut is_complete = true;
    for run in runs {
        let (found, is_run_complete) = run?;
        list.extend(found);
        is_complete &= is_run_complete;
    }
    progress.add(0.0).map(|()| Crossings { list, is_complete, candidates })
}

impl Crossings {
    /// The pairs of shells that cross, each with the lower number first.
    pub fn between(&self, shell_of: impl Fn(u32) -> u32) -> HashSet<[u32; 2]> {
        let pairs = self.list.iter().map(|crossing| crossing.faces.map(&shell_of));
        pairs.map(|[a, b]| [a.min(b), a.max(b)]).collect()
    }
}

#[inline]
fn share_an_edge(surface: &Surface, faces: [u32; 2]) -> bool {
    let [first, second] = faces.map(|face| surface.triangles[face as usize]);
    first.iter().filter(|vertex| second.contains(vertex)).count() >= 2
}

/// Gives `found` each line along which two faces cross.
#[inline]
fn examine(first: &Triangle, second: &Triangle, tolerance: f64, mut found: impl FnMut([Vec3; 2])) {
    let sinks =
        |face: &Triangle, behind: &Triangle| face.corners.iter().any(|&at| behind.height(at) < -tolerance);
    match first.intersect(second, tolerance) {
        Some(Intersection::Seam(ends, [false, false])) => found(ends),
        Some(Intersection::Seam(ends, [true, false])) if sinks(first, second) => found(ends),
        Some(Intersection::Seam(ends, [false, true])) if sinks(second, first) => found(ends),
        Some(Intersection::Coplanar)
            if first.normal.dot(second.normal) > 0.0 && first.overlaps(second, tolerance) =>
        {
            outline(&overlap(first, second)).for_each(found);
        }
        _ => {}
    }
}

/// What is left of one triangle when it is clipped to the sides of another in its plane.
fn overlap(first: &Triangle, second: &Triangle) -> Vec<Vec3> {
    second.sides().fold(first.corners.to_vec(), |polygon, (start, inward)| {
        let mut kept = Vec::new();
        for ends @ [from, to] in outline(&polygon) {
            let [before, after] = ends.map(|end| inward.dot(end - start));
            kept.extend((before >= 0.0).then_some(from));
            kept.extend((before * after < 0.0).then(|| from.lerp(to, before / (before - after))));
        }
        kept
    })
}

fn outline(polygon: &[Vec3]) -> impl Iterator<Item = [Vec3; 2]> {
    polygon.iter().zip(polygon.iter().cycle().skip(1)).map(|(&from, &to)| [from, to])
}
