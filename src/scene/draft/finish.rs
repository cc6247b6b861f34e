//! The tidying that makes a draft a [`Mesh`].

use cgmath::InnerSpace;

use super::{Flaws, MAX_COORDINATE, MeshBuilder, at_all, set_sparse};
use crate::parallel;
use crate::scene::polygon::Triangulator;
use crate::scene::{Bounds, FaceAttributes, Geometry, Mesh, bulk};
use crate::viewing::Vec3;

/// Up to this many vertices are also kept in full precision.
const EXACT_VERTICES: usize = 1 << 16;

impl MeshBuilder {
    /// Triangulates, drops what cannot be drawn, and packs the rest. `None` if nothing is left.
    pub fn finish(mut self) -> Option<(Mesh, Flaws)> {
        let cloud = self.has_only_vertices();
        let sound: Vec<bool> =
            parallel::convert(&self.positions, |position| position.iter().all(|x| x.abs() <= MAX_COORDINATE));
        let mut flaws =
            Flaws { stray_vertices: sound.iter().filter(|&&sound| !sound).count(), degenerate_faces: 0 };
        flaws.degenerate_faces = self.drop_bad_triangles(&sound, flaws.stray_vertices > 0);
        self.triangulate(&sound, &mut flaws);
        if flaws.stray_vertices > 0 {
            let all_sound = |vertices: &[u32]| vertices.iter().all(|&vertex| sound[vertex as usize]);
            self.keep_lines(&self.lines.iter().map(|line| all_sound(line)).collect::<Vec<_>>());
            self.keep_points(&self.points.chunks(1).map(all_sound).collect::<Vec<_>>());
        }

        let mut used = if cloud { sound } else { vec![false; sound.len()] };
        self.indices_mut().for_each(|index| used[*index as usize] = true);
        self.keep_vertices(&used);
        (!self.positions.is_empty()).then(|| (self.pack().into(), flaws))
    }

    /// Counts the triangles without area. One whose corners are distinct but in line stays,
    /// because it may be all that keeps a surface closed.
    fn drop_bad_triangles(&mut self, sound: &[bool], any_stray: bool) -> usize {
        let at = |corner: u32| Vec3::from(self.positions[corner as usize]);
        let flat =
            |&[a, b, c]: &[u32; 3]| usize::from((at(b) - at(a)).cross(at(c) - at(a)).magnitude2() == 0.0);
        let degenerate: usize = parallel::sum(&self.triangles, |part| part.iter().map(flat).sum());
        if degenerate > 0 || any_stray {
            let good = |&[a, b, c]: &[u32; 3]| {
                a != b && b != c && c != a && [a, b, c].iter().all(|&i| sound[i as usize])
            };
            self.keep_triangles(&self.triangles.iter().map(good).collect::<Vec<_>>());
        }
        degenerate
    }

    /// Turns the polygons into triangles, and marks their diagonals.
    fn triangulate(&mut self, sound: &[bool], flaws: &mut Flaws) {
        let corners = std::mem::take(&mut self.corners);
        let polygons = std::mem::take(&mut self.polygons);
        let corner_bindings = std::mem::take(&mut self.corner_bindings);
        let normals = std::mem::take(&mut self.corner_normals);
        let parts = std::mem::take(&mut self.grouping.polygons);
        if !polygons.is_empty() {
            self.diagonals.resize(self.triangles.len(), 0);
        }
        let (mut triangulator, mut end) = (Triangulator::default(), 0);
        for (&(count, color), part) in polygons.iter().zip(parts.each(polygons.len())) {
            let (start, ring) = (end, &corners[end..][..count as usize]);
            end += ring.len();
            if ring.iter().any(|&corner| !sound[corner as usize]) {
                continue;
            }
            let pieces = triangulator.split(ring, &self.positions);
            flaws.degenerate_faces += usize::from(pieces.is_empty());
            self.grouping.triangles.begin(self.triangles.len(), part);
            for (triangle, marks) in pieces {
                let places = triangle.map(|place| start + place);
                set_sparse(&mut self.normals, self.triangles.len(), at_all(&normals, places));
                self.triangle(
                    places.map(|place| corners[place]),
                    color,
                    at_all(&corner_bindings, places).map(FaceAttributes::new),
                );
                self.diagonals.push(*marks);
            }
        }
    }

    /// Gives each list that is in use an entry for every face or vertex.
    fn fill_out(&mut self) {
        if !self.face_colors.is_empty() {
            self.face_colors.resize(self.triangles.len(), None);
        }
        if self.bindings.iter().any(Option::is_some) {
            self.bindings.resize(self.triangles.len(), None);
        } else {
            (self.bindings, self.materials) = Default::default();
        }
        if !self.diagonals.is_empty() {
            self.diagonals.resize(self.triangles.len(), 0);
        }
        if !self.vertex_colors.is_empty() || !self.face_colors.is_empty() {
            self.vertex_colors.resize(self.positions.len(), None);
        }
        // Edges take their colour from their ends.
        for (triangle, color) in self.triangles.iter().zip(&self.face_colors).rev() {
            for &corner in triangle {
                self.vertex_colors[corner as usize] = self.vertex_colors[corner as usize].or(*color);
            }
        }
    }

    fn pack(mut self) -> Geometry {
        let (bounds, extremes) = extent(&self.positions);
        let cloud = self.triangles.is_empty() && self.lines.is_empty();
        let (inliers, outliers) =
            cloud.then(|| bulk::find(&self.positions, bounds)).flatten().unwrap_or((bounds, Vec::new()));
        // About the centre of the bulk, one far outlier costs the rest none of their precision.
        let origin = inliers.centre();
        let reach = bounds.size() / 2.0 + (bounds.centre() - origin).map(f64::abs);
        let half = reach.x.max(reach.y).max(reach.z);
        let scale = if half > 1e-100 { half.log2().ceil().exp2() } else { 1.0 };
        let store = |position: &[f64; 3]| {
            [0, 1, 2].map(|axis| ((position[axis] - origin[axis]) * scale.recip()) as f32)
        };
        let positions: Vec<[f32; 3]> = parallel::convert(&self.positions, store);
        let squares = positions.iter().map(|[x, y, z]| (x * x + y * y + z * z).to_bits());
        let radius = f64::from(f32::from_bits(squares.max().unwrap_or(0))).sqrt() * scale;

        self.fill_out();
        self.grouping.settle(positions.len(), &self.triangles, &self.lines, &self.points);
        if cloud {
            self.points = Vec::new();
        }
        Geometry {
            exact: if positions.len() <= EXACT_VERTICES { self.positions } else { Vec::new() },
            positions,
            origin,
            scale,
            numbers: self.numbers,
            triangles: self.triangles,
            diagonals: self.diagonals,
            lines: self.lines,
            points: self.points,
            vertex_colors: self.vertex_colors,
            face_colors: self.face_colors,
            line_colors: self.line_colors,
            bindings: self.bindings,
            materials: self.materials,
            given_normals: self.normals,
            grouping: self.grouping,
            readings: self.readings,
            bounds,
            outliers,
            inliers,
            radius,
            extremes,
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
