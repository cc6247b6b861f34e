//! A grid of cells, as a simulation has them. What is drawn is its [outer surface](super::outer_surface), and
//! the polygons in which a section cuts its cells.

pub(crate) mod shapes;

use std::sync::Arc;

use cgmath::{InnerSpace, VectorSpace, Zero};

use self::shapes::{Form, PIXEL, POLY_LINE, VERTEX, VOXEL};
use crate::parallel;
use crate::viewing::{Mat4, Vec3, Vec4};

#[derive(Debug)]
pub(crate) enum Points {
    Listed(Vec<[f64; 3]>),
    /// Every combination of some x, y and z, with x changing fastest, under a transform.
    Lattice(Box<([Vec<f64>; 3], Mat4)>),
}

#[derive(Debug)]
pub(crate) enum Cells {
    /// The nodes of all are end to end. Whoever lists them checks that each has enough, and that those exist.
    Listed { kinds: Vec<u8>, ends: Vec<u32>, nodes: Vec<u32> },
    /// The cells of a lattice, given by its count of points along each axis.
    Structured([usize; 3]),
}

#[derive(Debug)]
pub(crate) struct Grid {
    pub points: Points,
    pub cells: Cells,
}

#[derive(Clone, Debug)]
pub(crate) struct Volume {
    pub grid: Arc<Grid>,
    /// For each cell, whether it is left out. It is empty if none is.
    pub hidden: Arc<[bool]>,
}

/// A corner of a cut: on the edge between two points, a share of the way along.
#[derive(Clone, Copy)]
pub(crate) struct Crossing {
    pub ends: [u32; 2],
    pub share: f64,
    pub position: Vec3,
}

impl Points {
    pub fn count(&self) -> usize {
        match self {
            Self::Listed(all) => all.len(),
            Self::Lattice(lattice) => lattice.0.iter().map(Vec::len).product(),
        }
    }

    #[inline]
    pub fn at(&self, point: u32) -> Vec3 {
        match (self, point as usize) {
            (Self::Listed(all), point) => all[point].into(),
            (Self::Lattice(lattice), point) => {
                let ([x, y, z], transform) = &**lattice;
                let row = point / x.len();
                (transform * Vec4::new(x[point % x.len()], y[row % y.len()], z[row / y.len()], 1.0))
                    .truncate()
            }
        }
    }
}

impl Cells {
    pub fn count(&self) -> usize {
        match self {
            Self::Listed { kinds, .. } => kinds.len(),
            Self::Structured(sides) => {
                sides.iter().map(|&side| if side > 1 { side - 1 } else { side }).product()
            }
        }
    }

    /// A cell's kind and its nodes, which are put in `scratch` if they have to be worked out.
    #[inline(always)]
    pub fn get<'a>(&'a self, cell: usize, scratch: &'a mut [u32; 8]) -> (u8, &'a [u32]) {
        let sides = match self {
            Self::Listed { kinds, ends, nodes } => {
                let start = if cell == 0 { 0 } else { ends[cell - 1] };
                return (kinds[cell], &nodes[start as usize..ends[cell] as usize]);
            }
            Self::Structured(sides) => sides,
        };
        // Each axis that has any length doubles the nodes.
        let (mut rest, mut stride, mut count) = (cell, 1, 1);
        scratch[0] = 0;
        for &side in sides.iter().filter(|&&side| side > 1) {
            for node in 0..count {
                scratch[node] += (rest % (side - 1) * stride) as u32;
                scratch[node + count] = scratch[node] + stride as u32;
            }
            rest /= side - 1;
            stride *= side;
            count *= 2;
        }
        ([VERTEX, POLY_LINE, PIXEL, VOXEL][count.ilog2() as usize], &scratch[..count])
    }
}

impl Volume {
    pub fn is_hidden(&self, cell: usize) -> bool {
        self.hidden.get(cell) == Some(&true)
    }

    /// Visits each cell that is not hidden.
    #[inline]
    pub fn each_cell(&self, mut visit: impl FnMut(usize, Form, &[u32])) {
        let mut scratch = [0; 8];
        for cell in (0..self.grid.cells.count()).filter(|&cell| !self.is_hidden(cell)) {
            let (kind, nodes) = self.grid.cells.get(cell, &mut scratch);
            if let Some(form) = shapes::form(kind, nodes.len()) {
                visit(cell, form, nodes);
            }
        }
    }

    /// The mean of a cell's points.
    pub fn centre(&self, form: Form, nodes: &[u32]) -> Vec3 {
        let mut sum = Vec4::zero();
        form.each_point(nodes, |point| sum += self.grid.points.at(point).extend(1.0));
        sum.truncate() / sum.w
    }

    /// Visits each solid cell that a plane cuts, with the corners of the cut in order round it. A cell is
    /// taken to be convex, and to have straight edges.
    pub fn slice(&self, plane: Vec4, mut visit: impl FnMut(usize, &[Crossing])) {
        let points = &self.grid.points;
        let height = |point: u32| plane.dot(points.at(point).extend(1.0));
        let runs = parallel::ranges(points.count(), parallel::ways(points.count()));
        let is_above =
            parallel::map(runs, |run| Vec::from_iter(run.map(|it| height(it as u32) >= 0.0))).concat();
        let mut cut: Vec<Crossing> = Vec::new();
        self.each_cell(|cell, form, nodes| {
            let mut sides = [false; 2];
            form.each_point(nodes, |point| sides[usize::from(is_above[point as usize])] = true);
            if sides != [true; 2] {
                return;
            }
            cut.clear();
            form.each_face(nodes, |_, face| {
                for (&from, &to) in face.iter().zip(face.iter().cycle().skip(1)) {
                    if is_above[from as usize] != is_above[to as usize] {
                        let ends @ [low, high] = [from.min(to), from.max(to)];
                        let share = height(low) / (height(low) - height(high));
                        cut.push(Crossing {
                            ends,
                            share,
                            position: points.at(low).lerp(points.at(high), share),
                        });
                    }
                }
            });
            cut.sort_unstable_by_key(|crossing| crossing.ends);
            cut.dedup_by_key(|crossing| crossing.ends);
            if cut.len() >= 3 && cut.iter().all(|crossing| crossing.position.magnitude2().is_finite()) {
                sort_round(&mut cut, plane.truncate());
                visit(cell, &cut);
            }
        });
    }

    /// The cell whose centre is nearest to a place, and the nearest of its points.
    pub fn nearest(&self, place: Vec3) -> Option<(usize, u32)> {
        let (mut least, mut nearest) = (f64::INFINITY, None);
        self.each_cell(|cell, form, nodes| {
            let gap = (self.centre(form, nodes) - place).magnitude2();
            if gap < least {
                let mut points = Vec::new();
                form.each_point(nodes, |point| points.push(point));
                let to_point = |point: &u32| (self.grid.points.at(*point) - place).magnitude2();
                least = gap;
                nearest = points
                    .into_iter()
                    .min_by(|a, b| to_point(a).total_cmp(&to_point(b)))
                    .map(|it| (cell, it));
            }
        });
        nearest
    }
}

/// Sorts the corners of a convex polygon by their angles about its middle.
fn sort_round(corners: &mut [Crossing], normal: Vec3) {
    let middle = corners.iter().map(|corner| corner.position).sum::<Vec3>() / corners.len() as f64;
    let across = corners[0].position - middle;
    let up = normal.normalize().cross(across);
    let angle =
        |corner: &Crossing| (corner.position - middle).dot(up).atan2((corner.position - middle).dot(across));
    corners.sort_unstable_by(|a, b| angle(a).total_cmp(&angle(b)));
}
