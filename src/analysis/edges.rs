//! Sorting a surface's edges by how many faces meet there: two that join, one at a border, or too many.

use std::borrow::Cow;

use super::surface::Surface;
use crate::mesh::topology::{Adjacency, HalfEdge};
use crate::parallel;

/// An edge with two faces.
#[derive(Clone, Copy)]
pub(super) struct Join {
    pub ends: [u32; 2],
    pub faces: [u32; 2],
}

/// An edge, with its ends in the order of one of its faces.
#[derive(Clone, Copy)]
pub(super) struct Side {
    pub ends: [u32; 2],
    pub face: u32,
}

#[derive(Default)]
pub(super) struct Edges {
    /// Faces that agree about which side is out run along their edge in opposite directions.
    pub agreeing: Vec<Join>,
    pub disagreeing: Vec<Join>,
    pub borders: Vec<Side>,
    pub non_manifold: Vec<Side>,
}

impl Edges {
    pub fn new(surface: &Surface) -> Self {
        let vertices = surface.positions.len();
        let adjacency =
            Adjacency::of_welded(Cow::Borrowed(&surface.triangles[..surface.face_count]), vertices);
        let pieces = parallel::map(parallel::ranges(vertices, parallel::ways(vertices)), |range| {
            let mut edges = Self { agreeing: Vec::with_capacity(3 * range.len()), ..Self::default() };
            adjacency.edges(range, |ends, sides| match sides {
                [_] | [_, _] => edges.add(ends, sides),
                _ => edges.add_by_part(ends, sides, &surface.parts),
            });
            edges
        });
        pieces.into_iter().reduce(Self::and).unwrap_or_default()
    }

    fn and(mut self, other: Self) -> Self {
        self.agreeing.extend(other.agreeing);
        self.disagreeing.extend(other.disagreeing);
        self.borders.extend(other.borders);
        self.non_manifold.extend(other.non_manifold);
        self
    }

    #[inline]
    fn add(&mut self, ends @ [low, high]: [u32; 2], sides: &[HalfEdge]) {
        let side =
            |side: &HalfEdge| Side { ends: if side.forward { ends } else { [high, low] }, face: side.face };
        match sides {
            [] => {}
            [only] => self.borders.push(side(only)),
            [a, b] if a.forward != b.forward => self.agreeing.push(Join { ends, faces: [a.face, b.face] }),
            [a, b] => self.disagreeing.push(Join { ends, faces: [a.face, b.face] }),
            [first, ..] => self.non_manifold.push(side(first)),
        }
    }

    /// The parts of an assembly may touch along an edge. So a part that has just two faces there keeps them
    /// to itself.
    fn add_by_part(&mut self, ends: [u32; 2], sides: &[HalfEdge], parts: &[u32]) {
        let part = |side: &HalfEdge| parts[side.face as usize];
        let mut sides = sides.to_vec();
        sides.sort_by_key(part);
        let mut rest = Vec::new();
        for of_part in sides.chunk_by(|a, b| part(a) == part(b)) {
            if of_part.len() == 2 { self.add(ends, of_part) } else { rest.extend(of_part) }
        }
        self.add(ends, &rest);
    }
}
