//! Geometry as a file gives it, and the tidying that makes it a [`Mesh`].

use cgmath::InnerSpace;
use rayon::prelude::*;

use super::mesh::Derived;
use super::polygon::Triangulator;
use super::{Bounds, Coat, Material, Mesh, Rgb, bulk};
use crate::parallel::GRAIN;
use crate::viewing::{Mat4, Vec3};

/// A coordinate beyond this is as stray as NaN. Exporters write 1e38 to mean "no data".
pub(crate) const MAX_COORDINATE: f64 = 1e30;

/// Up to this many vertices are also kept in full precision.
const EXACT_VERTICES: usize = 1 << 16;

/// A mesh under construction. Whoever fills it checks that every index names a vertex.
#[derive(Clone, Debug, Default)]
pub(crate) struct Draft {
    pub positions: Vec<[f64; 3]>,
    pub triangles: Vec<[u32; 3]>,
    /// The corners of all other polygons, end to end, and each one's corner count and colour.
    pub corners: Vec<u32>,
    pub polygons: Vec<(u32, Option<Rgb>)>,
    pub lines: Vec<[u32; 2]>,
    pub points: Vec<u32>,
    /// These may stop short of `positions` and `triangles`.
    pub vertex_colors: Vec<Option<Rgb>>,
    pub face_colors: Vec<Option<Rgb>>,
    /// So may these, of `triangles` and `corners`. A corner has a material's index and a place in its maps.
    pub coats: Vec<Option<Coat>>,
    pub corner_coats: Vec<Option<(u32, [f32; 2])>>,
    /// Those of the whole file. A piece or a part of it has none of its own.
    pub materials: Vec<Material>,
}

/// What tidying found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Flaws {
    pub stray_vertices: usize,
    pub degenerate_faces: usize,
}

/// Sets entry `index` of a list that is only as long as it needs to be.
fn paint<T: Copy>(list: &mut Vec<Option<T>>, index: usize, entry: Option<T>) {
    if entry.is_some() {
        list.resize(index, None);
        list.push(entry);
    }
}

fn append_from<T: Copy>(list: &mut Vec<Option<T>>, start: usize, more: &[Option<T>]) {
    if !more.is_empty() {
        list.resize(start, None);
        list.extend(more);
    }
}

/// Drops the entries of a list that `keep` marks false.
fn retain<T>(list: &mut Vec<T>, keep: &[bool]) {
    let mut keep = keep.iter();
    list.retain(|_| keep.next() == Some(&true));
}

impl Draft {
    #[inline]
    pub fn vertex(&mut self, position: [f64; 3], color: Option<Rgb>) {
        paint(&mut self.vertex_colors, self.positions.len(), color);
        self.positions.push(position);
    }

    #[inline]
    pub fn face(&mut self, corners: &[u32], color: Option<Rgb>) {
        if let &[a, b, c] = corners {
            paint(&mut self.face_colors, self.triangles.len(), color);
            self.triangles.push([a, b, c]);
        } else {
            self.corners.extend(corners);
            self.polygons.push((corners.len() as u32, color));
        }
    }

    /// Adds a triangle that may have a material.
    pub fn coated(&mut self, corners: [u32; 3], color: Option<Rgb>, coat: Option<Coat>) {
        paint(&mut self.coats, self.triangles.len(), coat);
        self.face(&corners, color);
    }

    /// Adds a triangle strip. Triangles that repeat a vertex only stitch strips together.
    pub fn strip(&mut self, vertices: &[u32], color: Option<Rgb>) {
        for (index, &[a, b, c]) in vertices.array_windows().enumerate() {
            if a != b && b != c && c != a {
                self.face(&if index % 2 == 0 { [a, b, c] } else { [b, a, c] }, color);
            }
        }
    }

    pub fn polyline(&mut self, vertices: &[u32]) {
        self.lines.extend(vertices.windows(2).map(|pair| [pair[0], pair[1]]));
    }

    /// Every vertex index, wherever it is used.
    pub fn indices_mut(&mut self) -> impl Iterator<Item = &mut u32> {
        let listed = self.corners.iter_mut().chain(&mut self.points);
        self.triangles.as_flattened_mut().iter_mut().chain(self.lines.as_flattened_mut()).chain(listed)
    }

    /// Adds another piece of the same file, whose indices already count from the file's start.
    pub fn append(&mut self, piece: &Self) {
        append_from(&mut self.vertex_colors, self.positions.len(), &piece.vertex_colors);
        append_from(&mut self.face_colors, self.triangles.len(), &piece.face_colors);
        append_from(&mut self.coats, self.triangles.len(), &piece.coats);
        append_from(&mut self.corner_coats, self.corners.len(), &piece.corner_coats);
        self.positions.extend(&piece.positions);
        self.triangles.extend(&piece.triangles);
        self.corners.extend(&piece.corners);
        self.polygons.extend(&piece.polygons);
        self.lines.extend(&piece.lines);
        self.points.extend(&piece.points);
    }

    /// Adds a transformed copy of a separate part.
    pub fn place(&mut self, part: &Self, transform: Mat4) {
        let (mut copy, base) = (part.clone(), self.positions.len() as u32);
        copy.indices_mut().for_each(|index| *index += base);
        for position in &mut copy.positions {
            *position = (transform * Vec3::from(*position).extend(1.0)).truncate().into();
        }
        // A mirror image turns its faces inside out, which would subtract its volume.
        if transform.x.truncate().cross(transform.y.truncate()).dot(transform.z.truncate()) < 0.0 {
            copy.triangles.iter_mut().for_each(|triangle| triangle.reverse());
            copy.coats.iter_mut().flatten().for_each(|coat| coat.places.reverse());
        }
        self.append(&copy);
    }

    /// Triangulates, drops what cannot be drawn, and packs the rest. `None` if nothing is left.
    pub fn finish(mut self) -> Option<(Mesh, Flaws)> {
        let cloud = self.triangles.is_empty()
            && self.polygons.is_empty()
            && self.lines.is_empty()
            && self.points.is_empty();
        let sound: Vec<bool> =
            self.positions.iter().map(|p| p.iter().all(|x| x.abs() <= MAX_COORDINATE)).collect();
        let mut flaws =
            Flaws { stray_vertices: sound.iter().filter(|&&sound| !sound).count(), degenerate_faces: 0 };
        flaws.degenerate_faces = self.drop_bad_triangles(&sound, flaws.stray_vertices > 0);
        let diagonals = self.triangulate(&sound, &mut flaws);
        self.lines.retain(|line| line.iter().all(|&end| sound[end as usize]));
        self.points.retain(|&point| sound[point as usize]);

        let mut used = if cloud { sound } else { vec![false; sound.len()] };
        self.indices_mut().for_each(|index| used[*index as usize] = true);
        let numbers = self.drop_vertices(&used);
        (!self.positions.is_empty()).then(|| (self.pack(diagonals, numbers), flaws))
    }

    /// Counts the triangles without area. One whose corners are distinct but in line stays,
    /// because it may be all that keeps a surface closed.
    fn drop_bad_triangles(&mut self, sound: &[bool], any_stray: bool) -> usize {
        let at = |corner: u32| Vec3::from(self.positions[corner as usize]);
        let flat =
            |&[a, b, c]: &[u32; 3]| usize::from((at(b) - at(a)).cross(at(c) - at(a)).magnitude2() == 0.0);
        let degenerate: usize = crate::parallel::sum(&self.triangles, |part| part.iter().map(flat).sum());
        if degenerate > 0 || any_stray {
            let good = |&[a, b, c]: &[u32; 3]| {
                a != b && b != c && c != a && [a, b, c].iter().all(|&i| sound[i as usize])
            };
            let keep: Vec<bool> = self.triangles.iter().map(good).collect();
            retain(&mut self.triangles, &keep);
            retain(&mut self.face_colors, &keep);
            retain(&mut self.coats, &keep);
        }
        degenerate
    }

    /// Turns the polygons into triangles, and returns the diagonal marks of all triangles.
    fn triangulate(&mut self, sound: &[bool], flaws: &mut Flaws) -> Vec<u8> {
        let (corners, polygons) = (std::mem::take(&mut self.corners), std::mem::take(&mut self.polygons));
        let mut diagonals = vec![0; if polygons.is_empty() { 0 } else { self.triangles.len() }];
        let corner_coats = std::mem::take(&mut self.corner_coats);
        let (mut triangulator, mut start) = (Triangulator::default(), 0);
        for (count, color) in polygons {
            let ring = &corners[start..start + count as usize];
            let coats = corner_coats.get(start..).unwrap_or_default();
            start += ring.len();
            if ring.iter().any(|&corner| !sound[corner as usize]) {
                continue;
            }
            let pieces = triangulator.split(ring, &self.positions);
            flaws.degenerate_faces += usize::from(pieces.is_empty());
            for (triangle, marks) in pieces {
                let coat = match triangle.map(|place| coats.get(place).copied().flatten()) {
                    [Some((material, a)), Some((_, b)), Some((_, c))] => {
                        Some(Coat { material, places: [a, b, c] })
                    }
                    _ => None,
                };
                self.coated(triangle.map(|place| ring[place]), color, coat);
                diagonals.push(*marks);
            }
        }
        diagonals
    }

    /// Removes the vertices not `used`, and returns the old index of each that is left.
    fn drop_vertices(&mut self, used: &[bool]) -> Vec<u32> {
        if !used.contains(&false) {
            return Vec::new();
        }
        let numbers: Vec<u32> =
            (0..).zip(used).filter(|(_, used)| **used).map(|(number, _)| number).collect();
        let mut renumbered = vec![0; used.len()];
        (0..).zip(&numbers).for_each(|(new, &old)| renumbered[old as usize] = new);
        self.indices_mut().for_each(|index| *index = renumbered[*index as usize]);
        retain(&mut self.positions, used);
        retain(&mut self.vertex_colors, used);
        numbers
    }

    fn pack(mut self, diagonals: Vec<u8>, numbers: Vec<u32>) -> Mesh {
        let (bounds, extremes) = extent(&self.positions);
        let cloud = self.triangles.is_empty() && self.lines.is_empty();
        let (bulk, outliers) =
            cloud.then(|| bulk::find(&self.positions, bounds)).flatten().unwrap_or((bounds, Vec::new()));
        // About the centre of the bulk, one far outlier costs the rest none of their precision.
        let origin = bulk.centre();
        let reach = bounds.size() / 2.0 + (bounds.centre() - origin).map(f64::abs);
        let half = reach.x.max(reach.y).max(reach.z);
        let scale = if half > 1e-100 { half.log2().ceil().exp2() } else { 1.0 };
        let store = |position: &[f64; 3]| {
            [0, 1, 2].map(|axis| ((position[axis] - origin[axis]) * scale.recip()) as f32)
        };
        let positions: Vec<[f32; 3]> = if self.positions.len() > GRAIN {
            self.positions.par_iter().with_min_len(GRAIN).map(store).collect()
        } else {
            self.positions.iter().map(store).collect()
        };
        let squares = positions.iter().map(|[x, y, z]| (x * x + y * y + z * z).to_bits());
        let radius = f64::from(f32::from_bits(squares.max().unwrap_or(0))).sqrt() * scale;

        if !self.face_colors.is_empty() {
            self.face_colors.resize(self.triangles.len(), None);
        }
        if !self.coats.is_empty() {
            self.coats.resize(self.triangles.len(), None);
        }
        if !self.vertex_colors.is_empty() {
            self.vertex_colors.resize(positions.len(), None);
        } else if !self.face_colors.is_empty() {
            // Edges take their colour from their ends.
            self.vertex_colors = vec![None; positions.len()];
            for (triangle, color) in self.triangles.iter().zip(&self.face_colors) {
                triangle.iter().for_each(|&corner| self.vertex_colors[corner as usize] = *color);
            }
        }
        if cloud {
            self.points = Vec::new();
        }
        Mesh {
            exact: if positions.len() <= EXACT_VERTICES { self.positions } else { Vec::new() },
            positions,
            origin,
            scale,
            numbers,
            triangles: self.triangles,
            diagonals,
            lines: self.lines,
            points: self.points,
            vertex_colors: self.vertex_colors,
            face_colors: self.face_colors,
            coats: self.coats,
            materials: self.materials,
            bounds,
            outliers,
            bulk,
            radius,
            extremes,
            derived: Derived::default(),
        }
    }
}

/// The bounds of some positions, and the index of one on each side.
fn extent(positions: &[[f64; 3]]) -> (Bounds, [usize; 6]) {
    let (mut bounds, mut extremes) = (Bounds::EMPTY, [0; 6]);
    for (index, position) in positions.iter().enumerate() {
        for (axis, &coordinate) in position.iter().enumerate() {
            if coordinate < bounds.min[axis] {
                (bounds.min[axis], extremes[axis]) = (coordinate, index);
            }
            if coordinate > bounds.max[axis] {
                (bounds.max[axis], extremes[axis + 3]) = (coordinate, index);
            }
        }
    }
    (bounds, extremes)
}
