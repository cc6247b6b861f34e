//! `check`: whether a surface is a sound solid, and where it is not.
//!
//! Counting the faces at each [edge](super::edges) finds holes and non-manifold edges. Their directions there
//! find flipped [patches](super::shells), and a shell's volume and [nesting] tell whether it is inside out.
//! Only the search for [crossings] compares faces that are not neighbours.

mod crossings;
mod defect;
mod nesting;
mod pinches;
mod report;

use std::collections::BTreeMap;

use cgmath::InnerSpace;

use self::crossings::Crossings;
use self::defect::{Defect, Kind};
use self::nesting::Facing;
use super::edges::{Edges, Join, Side};
use super::shells::{Shells, connected};
use super::surface::Surface;
use super::touching::Touching;
use crate::figures::short;
use crate::load::{Cancelled, Progress};
use crate::mesh::union_find::UnionFind;
use crate::parallel;
use crate::scene::Scene;
use crate::viewing::Vec3;

pub(crate) use report::{Check, Overhang};

/// A surface with all that has been worked out about it.
struct Examined {
    surface: Surface,
    edges: Edges,
    shells: Shells,
    facings: Vec<Facing>,
}

pub(crate) fn check(
    scene: &Scene,
    overhang: Option<Overhang>,
    progress: &Progress,
) -> Result<Check, Cancelled> {
    progress.begin("checking");
    let surface = Surface::new(scene, scene.bounds.centre());
    progress.add(0.05)?;
    let topology = || {
        let edges = Edges::new(&surface);
        let shells = Shells::new(&surface, &edges);
        let pinches = pinches::find(&surface, &edges, &shells);
        progress.add(0.1).map(|()| (edges, shells, pinches))
    };
    let (topology, crossings) =
        parallel::both(surface.face_count, topology, || crossings::find(&surface, progress));
    let ((edges, shells, pinches), crossings) = (topology?, crossings?);
    let facings = nesting::facings(&surface, &shells, &crossings, progress)?;
    let examined = Examined { surface, edges, shells, facings };

    let mut defects = examined.of_edges(&pinches);
    defects.extend(examined.misfacing());
    defects.extend(examined.intersections(&crossings));
    let mut overhang_area = 0.0;
    for (patch, area) in overhang.map_or(Vec::new(), |overhang| examined.overhangs(overhang)) {
        defects.push(patch);
        overhang_area += area;
    }
    defects.sort_by(|a, b| a.kind.cmp(&b.kind).then(b.size().total_cmp(&a.size())));
    progress.add(0.05)?;
    Ok(Check {
        scene: scene.clone(),
        origin: examined.surface.origin,
        shells: examined.shells.list.iter().filter(|shell| shell.area > 0.0).count(),
        defects,
        overhang: overhang.map(|overhang| (overhang, overhang_area)),
        is_complete: crossings.is_complete,
    })
}

impl Examined {
    /// Whether a face's front is where its back should be.
    fn is_misfacing(&self, face: u32) -> bool {
        let patch = self.shells.patch(face);
        patch.is_turned != (self.facings[patch.shell as usize] == Facing::InsideOut)
    }

    fn of_faces(&self, kind: Kind, faces: Vec<u32>) -> Defect {
        Defect::of_faces(kind, &self.surface, faces, |face| if self.is_misfacing(face) { -1.0 } else { 1.0 })
    }

    /// Holes, non-manifold edges and vertices, and the edges at which a surface with one side meets itself.
    fn of_edges(&self, pinches: &[Side]) -> Vec<Defect> {
        let side = |join: &Join| Side { ends: join.ends, face: join.faces[0] };
        let twists = Vec::from_iter(self.shells.twists.iter().map(side));
        let mut defects = Vec::new();
        for (kind, sides) in [
            (Kind::Hole, &self.edges.borders[..]),
            (Kind::NonManifold, &self.edges.non_manifold),
            (Kind::NonManifold, pinches),
            (Kind::Flipped, &twists),
        ] {
            defects.extend(connected(sides).iter().map(|sides| Defect::of_edges(kind, &self.surface, sides)));
        }
        defects
    }

    /// Flipped patches, shells that are inside out, and solids that are buried in other parts.
    fn misfacing(&self) -> Vec<Defect> {
        let Self { surface, edges, shells, facings } = self;
        let patch_of = |face: u32| shells.patch_of[face as usize];
        let mut outlines: BTreeMap<u32, Vec<[Vec3; 2]>> = BTreeMap::new();
        for Join { ends, faces } in &edges.disagreeing {
            for &face in faces.iter().filter(|&&face| self.is_misfacing(face)) {
                outlines.entry(patch_of(face)).or_default().push(ends.map(|end| surface.position(end)));
            }
        }
        let mut groups: BTreeMap<(Kind, u32), Vec<u32>> = BTreeMap::new();
        for face in 0..surface.face_count as u32 {
            let shell = shells.patch(face).shell;
            let key = match self.is_misfacing(face) {
                true if outlines.contains_key(&patch_of(face)) => (Kind::Flipped, patch_of(face)),
                true => (Kind::InsideOut, shell),
                false if facings[shell as usize] == Facing::Buried => (Kind::Intersection, shell),
                false => continue,
            };
            groups.entry(key).or_default().push(face);
        }
        let defect = |((kind, number), faces): ((Kind, u32), Vec<u32>)| {
            let defect = self.of_faces(kind, faces);
            match kind {
                Kind::Flipped => Defect { lines: outlines.remove(&number).unwrap_or_default(), ..defect },
                Kind::Intersection => Defect { extent: "inside another part".to_owned(), ..defect },
                _ => defect,
            }
        };
        groups.into_iter().map(defect).collect()
    }

    /// One for each curve along which the surface crosses itself.
    fn intersections(&self, crossings: &Crossings) -> Vec<Defect> {
        let length =
            crossings.list.iter().map(|crossing| 2.0 * (crossing.ends[1] - crossing.ends[0]).magnitude());
        let mut touching = Touching::new(self.surface.bounds, length.sum(), 0.0);
        crossings.list.iter().for_each(|crossing| touching.add(0, crossing.ends.into_iter()));
        let (numbers, count) = touching.groups();
        let mut curves = vec![Vec::new(); count];
        numbers.into_iter().zip(&crossings.list).for_each(|(number, it)| curves[number as usize].push(it));
        let defect = |curve: Vec<&crossings::Crossing>| {
            let mut faces = Vec::from_iter(curve.iter().flat_map(|crossing| crossing.faces));
            faces.sort_unstable();
            faces.dedup();
            let lines = curve.iter().map(|crossing| (crossing.ends, crossing.faces[0])).collect();
            let defect = Defect::of_lines(Kind::Intersection, &self.surface, lines);
            Defect { extent: format!("{} faces", faces.len()), ..defect }
        };
        curves.into_iter().map(defect).collect()
    }

    /// Each connected patch of faces that need support, with its area. Those that lie on the bed need none.
    fn overhangs(&self, Overhang { degrees, up }: Overhang) -> Vec<(Defect, f64)> {
        /// A chamfer of just the angle that is given is not to be caught by its rounding.
        const LEEWAY: f64 = 0.02;

        let surface = &self.surface;
        let vertices = surface.triangles[..surface.face_count].as_flattened().iter();
        let bed = vertices.map(|&vertex| surface.position(vertex).dot(up)).fold(f64::INFINITY, f64::min);
        let steepest = (degrees + LEEWAY).min(90.0).to_radians().sin();
        let needs_support = |number: u32| {
            surface.face(number).is_some_and(|face| {
                let downwards = if self.is_misfacing(number) { up } else { -up };
                let is_on_bed = face.corners.iter().all(|corner| corner.dot(up) <= bed + surface.tolerance);
                face.normal.dot(downwards) > steepest && !is_on_bed
            })
        };
        let is_marked = Vec::from_iter((0..surface.face_count as u32).map(needs_support));
        let joins = || self.edges.agreeing.iter().chain(&self.edges.disagreeing);
        let marked = |join: &Join| join.faces.map(|face| is_marked[face as usize]);
        let mut sets = UnionFind::new(surface.face_count);
        joins().filter(|join| marked(join) == [true; 2]).for_each(|join| sets.union(join.faces));
        let mut patches: BTreeMap<u32, (Vec<u32>, Vec<[Vec3; 2]>)> = BTreeMap::new();
        for face in (0..surface.face_count as u32).filter(|&face| is_marked[face as usize]) {
            patches.entry(sets.root(face)).or_default().0.push(face);
        }
        for join in joins().filter(|join| marked(join)[0] != marked(join)[1]) {
            let (_, outline) =
                patches.entry(sets.root(join.faces[usize::from(marked(join)[1])])).or_default();
            outline.push(join.ends.map(|end| surface.position(end)));
        }
        let patch = |(faces, lines): (Vec<u32>, Vec<[Vec3; 2]>)| {
            let area: f64 = faces.iter().map(|&face| surface.vector_area(face).magnitude()).sum();
            (
                Defect {
                    extent: format!("area {}", short(area)),
                    lines,
                    ..self.of_faces(Kind::Overhang, faces)
                },
                area,
            )
        };
        patches.into_values().map(patch).collect()
    }
}
