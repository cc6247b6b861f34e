//! Patches and shells. A *shell* is a connected piece of a surface, and a *patch* is a piece of that whose
//! faces all agree about which side is out.
//!
//! Going from one patch to the next turns the surface over. So a shell's patches fall into two sets, and
//! turning either set over makes it agree throughout, unless it has only one side, as a Möbius strip has.

use std::collections::HashMap;

use cgmath::{InnerSpace, Zero};

use super::edges::{Edges, Join, Side};
use super::surface::Surface;
use crate::mesh::Bounds;
use crate::mesh::union_find::UnionFind;
use crate::viewing::Vec3;

/// A shell has an inside if its holes come to no more than this share of its area.
const LEAKY: f64 = 0.1;
/// Nor has it one unless it is, on average, this many tolerances thick.
const THINNEST: f64 = 0.5;

#[derive(Clone, Copy)]
pub(super) struct Patch {
    pub shell: u32,
    /// Whether it disagrees with most of its shell, by area.
    pub is_turned: bool,
}

#[derive(Clone)]
pub(super) struct Shell {
    pub area: f64,
    /// The signed volume, with the faces as most of them are. It is negative if those face inwards.
    pub volume: f64,
    pub bounds: Bounds,
    pub largest_face: u32,
    pub is_solid: bool,
}

pub(super) struct Shells {
    /// For each face, the index of its patch.
    pub patch_of: Vec<u32>,
    pub patches: Vec<Patch>,
    /// A face that has no edges is a shell by itself, with no area.
    pub list: Vec<Shell>,
    /// The edges at which a shell with only one side disagrees with itself.
    pub twists: Vec<Join>,
}

impl Shells {
    pub fn new(surface: &Surface, edges: &Edges) -> Self {
        let mut sets = UnionFind::new(surface.face_count);
        edges.agreeing.iter().for_each(|join| sets.union(join.faces));
        let (patch_of, patch_count) = sets.into_numbers();
        let (patches, twists) = orient(&patch_of, patch_count, &edges.disagreeing);
        let mut shells = Self { patch_of, patches, list: Vec::new(), twists };
        shells.follow_the_majority(surface);
        shells.measure(surface, &edges.borders);
        shells
    }

    #[inline]
    pub fn patch(&self, face: u32) -> Patch {
        self.patches[self.patch_of[face as usize] as usize]
    }

    /// −1 for a face that disagrees with most of its shell, and otherwise 1.
    #[inline]
    pub fn sign(&self, face: u32) -> f64 {
        if self.patch(face).is_turned { -1.0 } else { 1.0 }
    }

    fn count(&self) -> usize {
        self.patches.iter().map(|patch| patch.shell as usize + 1).max().unwrap_or(0)
    }

    fn follow_the_majority(&mut self, surface: &Surface) {
        if self.patches.iter().any(|patch| patch.is_turned) {
            let mut balances = vec![0.0; self.count()];
            for face in 0..surface.face_count as u32 {
                balances[self.patch(face).shell as usize] +=
                    self.sign(face) * surface.vector_area(face).magnitude();
            }
            self.patches.iter_mut().for_each(|patch| patch.is_turned ^= balances[patch.shell as usize] < 0.0);
        }
    }

    fn measure(&mut self, surface: &Surface, borders: &[Side]) {
        let empty = Shell { area: 0.0, volume: 0.0, bounds: Bounds::EMPTY, largest_face: 0, is_solid: false };
        let mut list = vec![empty; self.count()];
        // For each shell, the area of its largest face, and the sum of its faces' vector areas.
        let mut sums = vec![(-1.0, Vec3::zero()); list.len()];
        for face in 0..surface.face_count as u32 {
            let index = self.patch(face).shell as usize;
            let (shell, (largest, sum)) = (&mut list[index], &mut sums[index]);
            let (corners, vector_area) = (surface.corners(face), surface.vector_area(face) * self.sign(face));
            let area = vector_area.magnitude();
            if area > *largest {
                *largest = area;
                shell.largest_face = face;
            }
            *sum += vector_area;
            shell.area += area;
            shell.volume += vector_area.dot(corners[0]) / 3.0;
            shell.bounds = corners.into_iter().fold(shell.bounds, Bounds::with);
        }
        let mut holes = vec![0.0; list.len()];
        for rim in connected(borders) {
            // Like the normal of a face, the sum round a rim is twice as long as the area inside it.
            let start = surface.position(rim[0].ends[0]);
            let swept = |side: &Side| {
                let [from, to] = side.ends.map(|end| surface.position(end) - start);
                from.cross(to) * self.sign(side.face)
            };
            holes[self.patch(rim[0].face).shell as usize] +=
                rim.iter().map(swept).sum::<Vec3>().magnitude() / 2.0;
        }
        for ((shell, (_, sum)), holes) in list.iter_mut().zip(sums).zip(holes) {
            // With holes, the volume depends on where it is measured from. The shell's own middle is the
            // fairest.
            shell.volume -= sum.dot(shell.bounds.centre()) / 3.0;
            let is_thick = shell.volume.abs() > THINNEST * surface.tolerance * shell.area;
            shell.is_solid = is_thick && holes.max(sum.magnitude()) <= LEAKY * shell.area;
        }
        self.twists.iter().for_each(|twist| list[self.patch(twist.faces[0]).shell as usize].is_solid = false);
        self.list = list;
    }
}

/// Gathers patches into shells by a depth-first search, turning each over from the one before.
fn orient(patch_of: &[u32], count: usize, disagreeing: &[Join]) -> (Vec<Patch>, Vec<Join>) {
    let patches_of = |join: &Join| join.faces.map(|face| patch_of[face as usize]);
    let mut links = Vec::from_iter(disagreeing.iter().map(patches_of).flat_map(|[a, b]| [[a, b], [b, a]]));
    links.sort_unstable();
    links.dedup();
    let mut patches: Vec<Option<Patch>> = vec![None; count];
    let (mut shell, mut waiting) = (0, Vec::new());
    for first in 0..count as u32 {
        if patches[first as usize].is_some() {
            continue;
        }
        waiting.push((first, false));
        while let Some((patch, is_turned)) = waiting.pop() {
            if patches[patch as usize].is_none() {
                patches[patch as usize] = Some(Patch { shell, is_turned });
                let from_here = links[links.partition_point(|link| link[0] < patch)..].iter();
                waiting
                    .extend(from_here.take_while(|link| link[0] == patch).map(|link| (link[1], !is_turned)));
            }
        }
        shell += 1;
    }
    let patches: Vec<Patch> = patches.into_iter().flatten().collect();
    let is_twist = |join: &&Join| {
        let [a, b] = patches_of(join).map(|patch| patches[patch as usize].is_turned);
        a == b
    };
    let twists = disagreeing.iter().filter(is_twist).copied().collect();
    (patches, twists)
}

/// Some edges, in sets that are connected through their ends.
pub(super) fn connected(sides: &[Side]) -> Vec<Vec<Side>> {
    let mut sets = UnionFind::new(sides.len());
    let mut first_at: HashMap<u32, u32> = HashMap::new();
    for (index, side) in (0..).zip(sides) {
        side.ends.iter().for_each(|&end| sets.union([index, *first_at.entry(end).or_insert(index)]));
    }
    let (numbers, count) = sets.into_numbers();
    let mut groups = vec![Vec::new(); count];
    numbers.into_iter().zip(sides).for_each(|(number, &side)| groups[number as usize].push(side));
    groups
}
