//! Geometry as a file gives it, on its way to being a [`Mesh`].

mod coarse;
mod dressing;
mod finish;
mod thinning;

use cgmath::{InnerSpace, Matrix3, SquareMatrix};

use super::geometry::Normal;
use super::grouping::Grouping;
use super::normals;
use super::{CornerAttributes, FaceAttributes, Material, Mesh, Readings, Rgb};
use crate::viewing::{Mat4, Vec3};

/// A coordinate beyond this is as stray as NaN. Exporters write 1e38 to mean "no data".
pub(crate) const MAX_COORDINATE: f64 = 1e30;

/// A mesh under construction. Whoever fills it checks that every index names a vertex.
#[derive(Clone, Debug, Default)]
pub(crate) struct MeshBuilder {
    pub positions: Vec<[f64; 3]>,
    pub triangles: Vec<[u32; 3]>,
    /// The corners of all other polygons, end to end, and each one's corner count and colour.
    pub corners: Vec<u32>,
    pub polygons: Vec<(u32, Option<Rgb>)>,
    pub lines: Vec<[u32; 2]>,
    pub points: Vec<u32>,
    /// These may stop short of `positions`, `triangles` and `lines`.
    pub vertex_colors: Vec<Option<Rgb>>,
    pub face_colors: Vec<Option<Rgb>>,
    pub line_colors: Vec<Option<Rgb>>,
    /// So may these, of `triangles`.
    pub diagonals: Vec<u8>,
    pub bindings: Vec<Option<FaceAttributes>>,
    pub normals: Vec<Option<[Normal; 3]>>,
    /// And these, of `corners`.
    pub corner_bindings: Vec<Option<CornerAttributes>>,
    pub corner_normals: Vec<Option<Normal>>,
    /// Those of the whole file. A piece of it has none of its own.
    pub materials: Vec<Material>,
    pub grouping: Grouping,
    /// Only a cloud that is a whole file has any.
    pub readings: Readings,
    /// How many of the file's vertices are not here and, if any are not, the file's index of each that is.
    pub skipped: usize,
    pub numbers: Vec<u32>,
}

/// What tidying found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Flaws {
    pub stray_vertices: usize,
    pub degenerate_faces: usize,
}

/// Sets entry `index` of a list that is only as long as it needs to be.
fn set_sparse<T: Copy>(list: &mut Vec<Option<T>>, index: usize, entry: Option<T>) {
    if entry.is_some() {
        list.resize(index, None);
        list.push(entry);
    }
}

fn append_from<T: Copy + Default>(list: &mut Vec<T>, start: usize, more: &[T]) {
    if !more.is_empty() {
        list.resize(start, T::default());
        list.extend(more);
    }
}

/// Three entries of such a list, if it has them all.
fn at_all<T: Copy>(list: &[Option<T>], indices: [usize; 3]) -> Option<[T; 3]> {
    let [a, b, c] = indices.map(|index| list.get(index).copied().flatten());
    Some([a?, b?, c?])
}

/// A mesh taken apart again, to be thinned or joined to others.
impl From<&Mesh> for MeshBuilder {
    fn from(mesh: &Mesh) -> Self {
        Self {
            positions: (0..mesh.positions.len()).map(|vertex| mesh.position(vertex).into()).collect(),
            triangles: mesh.triangles.clone(),
            lines: mesh.lines.clone(),
            points: mesh.points.clone(),
            vertex_colors: mesh.vertex_colors.clone(),
            face_colors: mesh.face_colors.clone(),
            line_colors: mesh.line_colors.clone(),
            diagonals: mesh.diagonals.clone(),
            bindings: mesh.bindings.clone(),
            normals: mesh.given_normals.clone(),
            materials: mesh.materials.clone(),
            grouping: mesh.grouping.clone(),
            readings: mesh.readings.clone(),
            skipped: mesh.number(mesh.positions.len() - 1) + 1 - mesh.positions.len(),
            numbers: mesh.numbers.clone(),
            ..Self::default()
        }
    }
}

impl MeshBuilder {
    #[inline]
    pub fn vertex(&mut self, position: [f64; 3], color: Option<Rgb>) {
        set_sparse(&mut self.vertex_colors, self.positions.len(), color);
        self.positions.push(position);
    }

    #[inline]
    pub fn face(&mut self, corners: &[u32], color: Option<Rgb>) {
        if let &[a, b, c] = corners {
            set_sparse(&mut self.face_colors, self.triangles.len(), color);
            self.triangles.push([a, b, c]);
        } else {
            self.corners.extend(corners);
            self.polygons.push((corners.len() as u32, color));
        }
    }

    /// Adds a triangle that may have a material.
    pub fn triangle(&mut self, corners: [u32; 3], color: Option<Rgb>, binding: Option<FaceAttributes>) {
        set_sparse(&mut self.bindings, self.triangles.len(), binding);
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

    pub fn line(&mut self, ends: [u32; 2], color: Option<Rgb>) {
        set_sparse(&mut self.line_colors, self.lines.len(), color);
        self.lines.push(ends);
    }

    pub fn polyline(&mut self, vertices: &[u32]) {
        self.lines.extend(vertices.windows(2).map(|pair| [pair[0], pair[1]]));
    }

    /// Every vertex index, wherever it is used.
    pub fn indices_mut(&mut self) -> impl Iterator<Item = &mut u32> {
        let listed = self.corners.iter_mut().chain(&mut self.points);
        self.triangles.as_flattened_mut().iter_mut().chain(self.lines.as_flattened_mut()).chain(listed)
    }

    /// Whether it has no faces, lines or points. Its vertices, if it has any, are then a cloud.
    pub fn has_only_vertices(&self) -> bool {
        self.triangles.is_empty()
            && self.polygons.is_empty()
            && self.lines.is_empty()
            && self.points.is_empty()
    }

    /// Its size: the count of its vertices, or of all that joins them if that is more.
    pub fn elements(&self) -> usize {
        let faces = self.triangles.len() + self.corners.len().saturating_sub(2 * self.polygons.len());
        self.positions.len().max(faces + self.lines.len() + self.points.len())
    }

    /// How many vertices the file gave it.
    pub fn span(&self) -> usize {
        self.positions.len() + self.skipped
    }

    /// A vertex's index in the file.
    fn number(&self, vertex: u32) -> u32 {
        self.numbers.get(vertex as usize).copied().unwrap_or(vertex)
    }

    /// How many vertices, triangles, polygons, lines and points it has so far.
    pub fn counts(&self) -> [usize; 5] {
        [self.positions.len(), self.triangles.len(), self.polygons.len(), self.lines.len(), self.points.len()]
    }

    /// All that is added from now on belongs to this part.
    pub fn begin_part(&mut self, part: usize) {
        self.grouping.begin(self.counts(), part);
    }

    /// Adds another piece of the same file, whose indices already count from the file's start.
    pub fn append(&mut self, piece: &Self) {
        append_from(&mut self.vertex_colors, self.positions.len(), &piece.vertex_colors);
        append_from(&mut self.face_colors, self.triangles.len(), &piece.face_colors);
        append_from(&mut self.line_colors, self.lines.len(), &piece.line_colors);
        append_from(&mut self.diagonals, self.triangles.len(), &piece.diagonals);
        append_from(&mut self.bindings, self.triangles.len(), &piece.bindings);
        append_from(&mut self.normals, self.triangles.len(), &piece.normals);
        append_from(&mut self.corner_bindings, self.corners.len(), &piece.corner_bindings);
        append_from(&mut self.corner_normals, self.corners.len(), &piece.corner_normals);
        if self.skipped + piece.skipped > 0 {
            let before = u32::try_from(self.span()).unwrap_or(u32::MAX);
            self.numbers.extend(self.numbers.len() as u32..self.positions.len() as u32);
            let numbers = (0..piece.positions.len() as u32).map(|vertex| piece.number(vertex));
            self.numbers.extend(numbers.map(|number| number.saturating_add(before)));
            self.skipped += piece.skipped;
        }
        self.positions.extend(&piece.positions);
        self.triangles.extend(&piece.triangles);
        self.corners.extend(&piece.corners);
        self.polygons.extend(&piece.polygons);
        self.lines.extend(&piece.lines);
        self.points.extend(&piece.points);
    }

    /// Adds a separate draft, moved by a transform.
    pub fn place(&mut self, mut other: Self, transform: Mat4) {
        let base = self.positions.len() as u32;
        other.indices_mut().for_each(|index| *index += base);
        if !transform.is_identity() {
            other.transform(transform);
        }
        self.append(&other);
    }

    fn transform(&mut self, transform: Mat4) {
        for position in &mut self.positions {
            *position = (transform * Vec3::from(*position).extend(1.0)).truncate().into();
        }
        // Normals go by the inverse transpose, whose columns are these cross products over the determinant.
        let [x, y, z] = [transform.x, transform.y, transform.z].map(|column| column.truncate());
        let turn = Matrix3::from_cols(y.cross(z), z.cross(x), x.cross(y));
        let determinant = x.cross(y).dot(z);
        let of_triangles = self.normals.iter_mut().flatten().flatten();
        for normal in of_triangles.chain(self.corner_normals.iter_mut().flatten()) {
            let turned = turn * Vec3::from(normal.map(f64::from)) * determinant.signum();
            *normal = normals::packed(turned.into()).unwrap_or_default();
        }
        // A mirror image turns its faces inside out, which would subtract its volume.
        if determinant < 0.0 {
            self.reverse_winding();
        }
    }

    fn reverse_winding(&mut self) {
        self.triangles.iter_mut().for_each(|triangle| triangle.reverse());
        self.diagonals.iter_mut().for_each(|marks| *marks = *marks & 4 | (*marks & 1) << 1 | *marks >> 1 & 1);
        self.normals.iter_mut().flatten().for_each(|normals| normals.reverse());
        for binding in self.bindings.iter_mut().flatten() {
            binding.uvs.reverse();
            binding.alphas.reverse();
        }
        self.corner_bindings.resize(self.corners.len(), None);
        self.corner_normals.resize(self.corners.len(), None);
        let mut end = 0;
        for &(count, _) in &self.polygons {
            let ring = end..end + count as usize;
            end = ring.end;
            self.corners[ring.clone()].reverse();
            self.corner_bindings[ring.clone()].reverse();
            self.corner_normals[ring].reverse();
        }
    }
}
