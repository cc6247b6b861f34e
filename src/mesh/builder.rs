//! Geometry as a file gives it, on its way to being a [`Mesh`].
//!
//! A reader adds vertices, faces, lines and points. [`MeshBuilder::finish`] then triangulates the polygons,
//! drops what cannot be drawn, and packs the rest.

use std::collections::HashMap;
use std::ops::Range;

use cgmath::{InnerSpace, Matrix3, SquareMatrix};

use super::attributes::{Attributes, CornerColumns, PartRuns, PlainColumns};
use super::splats::Splats;
use super::triangulate::Triangulator;
use super::{Column, Geometry, Mesh, Normal, normals};
use crate::color::Rgb;
use crate::material::{CornerAttributes, FaceAttributes, Material};
use crate::parallel;
use crate::viewing::{Mat4, Vec3};

/// A coordinate beyond this is treated like NaN. Exporters write 1e38 to mean "no data".
pub(crate) const MAX_COORDINATE: f64 = 1e30;

/// A mesh under construction. Whoever fills it checks that every index names a vertex.
#[derive(Clone, Debug, Default)]
pub(crate) struct MeshBuilder {
    pub positions: Vec<[f64; 3]>,
    pub triangles: Vec<[u32; 3]>,
    /// The corners of all other polygons, end to end, and how many each polygon has.
    pub corners: Vec<u32>,
    pub polygons: Vec<u32>,
    pub lines: Vec<[u32; 2]>,
    pub points: Vec<u32>,
    pub attributes: Attributes,
    /// The materials of the whole file. A piece of a file has none of its own.
    pub materials: Vec<Material>,

    /// How many of the file's vertices are not here and, if any are not, the file's index of each that is.
    pub skipped: usize,
    pub numbers: Vec<u32>,
}

/// What [`MeshBuilder::finish`] found wrong.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Flaws {
    pub stray_vertices: usize,
    pub degenerate_faces: usize,
}

/// Sets an entry of a column that is only as long as its last value needs it to be.
fn set_sparse<T: Copy>(list: &mut Vec<Option<T>>, index: usize, entry: Option<T>) {
    if entry.is_some() {
        list.resize(index, None);
        list.push(entry);
    }
}

/// Three entries of a column, if it has them all.
fn at_all<T: Copy>(list: &[Option<T>], indices: [usize; 3]) -> Option<[T; 3]> {
    let [a, b, c] = indices.map(|index| list.get(index).copied().flatten());
    Some([a?, b?, c?])
}

/// Takes a mesh apart again, so that some of it can be removed or it can be joined to others.
impl From<&Mesh> for MeshBuilder {
    fn from(mesh: &Mesh) -> Self {
        let mut attributes = mesh.attributes.clone();
        mesh.splats.restore(&mut attributes.vertex);
        Self {
            positions: (0..mesh.positions.len()).map(|vertex| mesh.position(vertex).into()).collect(),
            triangles: mesh.triangles.clone(),
            lines: mesh.lines.clone(),
            points: mesh.points.clone(),
            attributes,
            materials: mesh.materials.clone(),
            skipped: mesh.number(mesh.positions.len() - 1) + 1 - mesh.positions.len(),
            numbers: mesh.numbers.clone(),
            ..Self::default()
        }
    }
}

impl MeshBuilder {
    #[inline]
    pub fn vertex(&mut self, position: [f64; 3], color: Option<Rgb>) {
        set_sparse(&mut self.attributes.vertex.colors, self.positions.len(), color);
        self.positions.push(position);
    }

    #[inline]
    pub fn face(&mut self, corners: &[u32], color: Option<Rgb>) {
        if let &[a, b, c] = corners {
            set_sparse(&mut self.attributes.face.colors, self.triangles.len(), color);
            self.triangles.push([a, b, c]);
        } else {
            self.corners.extend(corners);
            set_sparse(&mut self.attributes.polygon.colors, self.polygons.len(), color);
            self.polygons.push(corners.len() as u32);
        }
    }

    /// Adds a triangle that may have a material.
    pub fn triangle(&mut self, corners: [u32; 3], color: Option<Rgb>, binding: Option<FaceAttributes>) {
        set_sparse(&mut self.attributes.face.bindings, self.triangles.len(), binding);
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
        set_sparse(&mut self.attributes.line.colors, self.lines.len(), color);
        self.lines.push(ends);
    }

    /// Sets the colour of a vertex that has been added.
    pub fn color_vertex(&mut self, vertex: u32, color: Option<Rgb>) {
        self.attributes.vertex.colors.resize(self.positions.len(), None);
        self.attributes.vertex.colors[vertex as usize] = color;
    }

    /// Sets the colours of the corners of the face that is added next.
    pub fn color_next_corners(&mut self, colors: &[Option<Rgb>]) {
        let Attributes { face, corner, .. } = &mut self.attributes;
        if let &[a, b, c] = colors {
            set_sparse(&mut face.corner_colors, self.triangles.len(), Some([a, b, c]));
        } else {
            (self.corners.len()..)
                .zip(colors)
                .for_each(|(at, &color)| set_sparse(&mut corner.colors, at, color));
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

    /// Whether it has no faces, lines or points. Its vertices, if it has any, are then a cloud.
    pub fn has_only_vertices(&self) -> bool {
        self.triangles.is_empty()
            && self.polygons.is_empty()
            && self.lines.is_empty()
            && self.points.is_empty()
    }

    /// Its size: the count of its vertices, or of its faces, lines and points if that is more.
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
        self.attributes.begin_part(self.counts(), part);
    }

    /// The faces and lines that have been added since this was last called are all of one cell.
    #[inline]
    pub fn end_cell(&mut self, row: u32) {
        self.attributes.face.cells.resize(self.triangles.len(), row);
        self.attributes.polygon.cells.resize(self.polygons.len(), row);
        self.attributes.line.cells.resize(self.lines.len(), row);
    }

    /// Adds another piece of the same file, whose indices already count from the file's start.
    pub fn append(&mut self, piece: &Self) {
        let Attributes { vertex, face, polygon, corner, line, point_parts, .. } = &piece.attributes;
        self.attributes.vertex.append(self.positions.len(), vertex);
        self.attributes.face.append(self.triangles.len(), face);
        self.attributes.polygon.append(self.polygons.len(), polygon);
        self.attributes.corner.append(self.corners.len(), corner);
        self.attributes.line.append(self.lines.len(), line);
        self.attributes.point_parts.append(self.points.len(), point_parts);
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

    /// Adds geometry that has its own vertex indices, moved by a transform.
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
        let of_triangles = self.attributes.face.normals.iter_mut().flatten().flatten();
        for normal in of_triangles.chain(self.attributes.corner.normals.iter_mut().flatten()) {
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
        self.attributes.face.reverse_corners();
        let mut order: Vec<u32> = Vec::new();
        for &count in &self.polygons {
            let start = order.len() as u32;
            order.extend((start..start + count).rev());
        }
        self.corners = self.corners.gather(&order);
        self.attributes.corner = self.attributes.corner.gather(&order);
    }

    /// Gives each corner of each face the material, UV and alpha of its vertex.
    pub fn bind_by_vertex(&mut self, binding: impl Fn(u32) -> Option<CornerAttributes>) {
        let of_face = |face: &[u32; 3]| at_all(&face.map(&binding), [0, 1, 2]).map(FaceAttributes::new);
        self.attributes.face.bindings = self.triangles.iter().map(of_face).collect();
        self.attributes.corner.bindings = self.corners.iter().copied().map(binding).collect();
    }

    /// Takes a normal for each vertex.
    pub fn set_normals(&mut self, normals: &[Option<Normal>]) {
        if normals.iter().any(Option::is_some) {
            let of_triangle = |triangle: &[u32; 3]| at_all(normals, triangle.map(|vertex| vertex as usize));
            self.attributes.face.normals = self.triangles.iter().map(of_triangle).collect();
            self.attributes.corner.normals =
                self.corners.iter().map(|&vertex| *normals.get(vertex as usize)?).collect();
        }
    }

    /// Takes an alpha for each vertex, in a format that has no materials. Many programs leave
    /// alpha at 0, so it means something only if some lies between the two ends.
    pub fn set_alphas(&mut self, alphas: &[u8]) {
        if alphas.iter().any(|alpha| (1..u8::MAX).contains(alpha)) {
            self.materials = vec![Material::vertex_alpha()];
            let alpha = |vertex: u32| alphas.get(vertex as usize).copied().unwrap_or(u8::MAX);
            self.bind_by_vertex(|vertex| Some(CornerAttributes::with_alpha(0, alpha(vertex))));
            for binding in &mut self.attributes.face.bindings {
                binding.take_if(|binding| binding.alphas == [u8::MAX; 3]);
            }
        }
    }

    /// Adds a face, with a material, UV and normal for each corner that has them.
    pub fn face_with_attributes(
        &mut self,
        corners: &[u32],
        color: Option<Rgb>,
        bindings: &[Option<CornerAttributes>],
        normals: &[Option<Normal>],
    ) {
        let Attributes { face, corner, .. } = &mut self.attributes;
        if corners.len() == 3 {
            let binding = at_all(bindings, [0, 1, 2]).map(FaceAttributes::new);
            set_sparse(&mut face.bindings, self.triangles.len(), binding);
            set_sparse(&mut face.normals, self.triangles.len(), at_all(normals, [0, 1, 2]));
        } else {
            let indices = self.corners.len()..;
            indices
                .clone()
                .zip(bindings)
                .for_each(|(at, &entry)| set_sparse(&mut corner.bindings, at, entry));
            indices.zip(normals).for_each(|(at, &entry)| set_sparse(&mut corner.normals, at, entry));
        }
        self.face(corners, color);
    }

    /// Adds a face whose colour has an alpha, in a format that has no materials.
    #[inline]
    pub fn face_with_alpha(&mut self, corners: &[u32], color: Option<Rgb>, alpha: u8) {
        if !(1..u8::MAX).contains(&alpha) {
            return self.face(corners, color);
        }
        self.materials.resize(1, Material::vertex_alpha());
        let bindings = vec![Some(CornerAttributes::with_alpha(0, alpha)); corners.len()];
        self.face_with_attributes(corners, color, &bindings, &[]);
    }

    /// Copies the materials that it uses from all of a file's, and renumbers them.
    pub fn take_materials(&mut self, all: &[Material]) {
        let (mut used, mut indices) = (Vec::new(), HashMap::new());
        let Attributes { face, corner, .. } = &mut self.attributes;
        let of_triangles = face.bindings.iter_mut().flatten().map(|binding| &mut binding.material);
        let of_polygons = corner.bindings.iter_mut().flatten().map(|binding| &mut binding.material);
        for material in of_triangles.chain(of_polygons) {
            *material = *indices.entry(*material).or_insert_with(|| {
                used.push(all[*material as usize].clone());
                used.len() as u32 - 1
            });
        }
        self.materials = used;
    }

    pub fn keep_triangles(&mut self, keep: &[bool]) {
        Column::retain(&mut self.triangles, keep);
        self.attributes.face.retain(keep);
    }

    pub fn keep_lines(&mut self, keep: &[bool]) {
        Column::retain(&mut self.lines, keep);
        self.attributes.line.retain(keep);
    }

    pub fn keep_points(&mut self, keep: &[bool]) {
        Column::retain(&mut self.points, keep);
        self.attributes.point_parts.retain(keep);
    }

    /// A copy of a range of its triangles, with the range of vertices that they use.
    pub fn excerpt(&self, triangles: Range<usize>) -> Self {
        let corners = self.triangles[triangles.clone()].as_flattened().iter().copied();
        let first = corners.clone().min().unwrap_or(0);
        let vertices: Vec<u32> = (first..=corners.max().unwrap_or(0)).collect();
        let faces: Vec<u32> = triangles.map(|face| face as u32).collect();
        let mut excerpt = Self {
            positions: self.positions.gather(&vertices),
            triangles: self.triangles.gather(&faces),
            ..Self::default()
        };
        excerpt.attributes.vertex = self.attributes.vertex.gather(&vertices);
        excerpt.attributes.face = self.attributes.face.gather(&faces);
        excerpt.indices_mut().for_each(|index| *index -= first);
        excerpt
    }

    /// Removes the vertices that `keep` marks false. Nothing may still use them.
    pub fn keep_vertices(&mut self, keep: &[bool]) {
        if !keep.contains(&false) {
            return;
        }
        let kept: Vec<u32> = (0..).zip(keep).filter(|(_, keep)| **keep).map(|(vertex, _)| vertex).collect();
        let mut renumbered = vec![0; keep.len()];
        (0..).zip(&kept).for_each(|(new, &old)| renumbered[old as usize] = new);
        self.indices_mut().for_each(|index| *index = renumbered[*index as usize]);
        self.skipped += keep.len() - kept.len();
        self.numbers = kept.into_iter().map(|vertex| self.number(vertex)).collect();
        Column::retain(&mut self.positions, keep);
        self.attributes.vertex.retain(keep);
    }

    /// Keeps only what belongs to the parts that are `wanted`. There must be no polygons.
    pub fn keep_parts(mut self, wanted: impl Fn(usize) -> bool) -> Option<Self> {
        let [vertices, triangles, _, lines, points] = self.counts();
        let keep = |parts: &PartRuns, count: usize| parts.each(count).map(&wanted).collect::<Vec<bool>>();
        if self.has_only_vertices() {
            self.keep_vertices(&keep(&self.attributes.vertex.parts, vertices));
            return Some(self);
        }
        self.keep_triangles(&keep(&self.attributes.face.parts, triangles));
        self.keep_lines(&keep(&self.attributes.line.parts, lines));
        self.keep_points(&keep(&self.attributes.point_parts, points));
        (!self.has_only_vertices()).then_some(self)
    }

    /// Triangulates, drops what cannot be drawn, and packs the rest. `None` if nothing is left.
    pub fn finish(mut self) -> Option<(Mesh, Flaws)> {
        let cloud = self.has_only_vertices();
        let valid: Vec<bool> =
            parallel::convert(&self.positions, |position| position.iter().all(|x| x.abs() <= MAX_COORDINATE));
        let stray_vertices = valid.iter().filter(|&&valid| !valid).count();
        let degenerate_faces = self.drop_bad_triangles(&valid, stray_vertices > 0);
        let mut flaws = Flaws { stray_vertices, degenerate_faces };
        self.triangulate(&valid, &mut flaws);
        if flaws.stray_vertices > 0 {
            let all_valid = |vertices: &[u32]| vertices.iter().all(|&vertex| valid[vertex as usize]);
            self.keep_lines(&self.lines.iter().map(|line| all_valid(line)).collect::<Vec<_>>());
            self.keep_points(&self.points.chunks(1).map(all_valid).collect::<Vec<_>>());
        }

        let mut used = if cloud { valid } else { vec![false; valid.len()] };
        self.indices_mut().for_each(|index| used[*index as usize] = true);
        self.keep_vertices(&used);
        (!self.positions.is_empty()).then(|| (self.pack().into(), flaws))
    }

    /// Counts the triangles without area. One whose corners are distinct but in line stays,
    /// because it may be all that keeps a surface closed.
    fn drop_bad_triangles(&mut self, valid: &[bool], any_stray: bool) -> usize {
        let at = |corner: u32| Vec3::from(self.positions[corner as usize]);
        let flat =
            |&[a, b, c]: &[u32; 3]| usize::from((at(b) - at(a)).cross(at(c) - at(a)).magnitude2() == 0.0);
        let degenerate: usize = parallel::sum(&self.triangles, |part| part.iter().map(flat).sum());
        if degenerate > 0 || any_stray {
            let good = |&[a, b, c]: &[u32; 3]| {
                a != b && b != c && c != a && [a, b, c].iter().all(|&i| valid[i as usize])
            };
            self.keep_triangles(&self.triangles.iter().map(good).collect::<Vec<_>>());
        }
        degenerate
    }

    /// Turns the polygons into triangles, and marks their diagonals.
    fn triangulate(&mut self, valid: &[bool], flaws: &mut Flaws) {
        let corners = std::mem::take(&mut self.corners);
        let polygons = std::mem::take(&mut self.polygons);
        let CornerColumns { colors: corner_colors, bindings, normals } =
            std::mem::take(&mut self.attributes.corner);
        let PlainColumns { colors, cells, parts } = std::mem::take(&mut self.attributes.polygon);
        if !polygons.is_empty() {
            self.attributes.face.diagonals.resize(self.triangles.len(), 0);
        }
        let (mut triangulator, mut end) = (Triangulator::default(), 0);
        for (polygon, (&count, part)) in polygons.iter().zip(parts.each(polygons.len())).enumerate() {
            let color = colors.get(polygon).copied().flatten();
            let start = end;
            let ring = &corners[start..][..count as usize];
            end += ring.len();
            if ring.iter().any(|&corner| !valid[corner as usize]) {
                continue;
            }
            let pieces = triangulator.split(ring, &self.positions);
            flaws.degenerate_faces += usize::from(pieces.is_empty());
            self.attributes.face.parts.begin(self.triangles.len(), part);
            for (triangle, marks) in pieces {
                let at = triangle.map(|corner| start + corner);
                set_sparse(&mut self.attributes.face.normals, self.triangles.len(), at_all(&normals, at));
                if let Some(colors) = at_all(&corner_colors, at) {
                    self.color_next_corners(&colors.map(Some));
                }
                let binding = at_all(&bindings, at).map(FaceAttributes::new);
                self.triangle(at.map(|corner| corners[corner]), color, binding);
                self.attributes.face.diagonals.push(*marks);
                self.attributes.face.cells.extend(cells.get(polygon));
            }
        }
    }

    fn pack(mut self) -> Geometry {
        self.attributes.fill_out(self.positions.len(), &self.triangles);
        if self.attributes.face.bindings.is_empty() {
            self.materials = Vec::new();
        }
        let cloud = self.triangles.is_empty() && self.lines.is_empty();
        let mut geometry =
            Geometry::of_vertices(self.positions, cloud, !self.attributes.vertex.gaussians.is_empty());
        geometry.numbers = self.numbers;
        geometry.triangles = self.triangles;
        geometry.lines = self.lines;
        geometry.points = self.points;
        geometry.attributes = self.attributes;
        geometry.materials = self.materials;
        if !geometry.attributes.is_one_part() {
            // Each vertex goes to a part that uses it, wherever the file listed it.
            let mut parts: Vec<usize> =
                geometry.attributes.vertex.parts.each(geometry.positions.len()).collect();
            geometry.vertex_uses().for_each(|(part, vertex)| parts[vertex as usize] = part);
            geometry.attributes.vertex.parts = parts.into_iter().collect();
        }
        if cloud {
            geometry.points = Vec::new();
            geometry.splats =
                Splats::new(&geometry.positions, geometry.core_radius(), &mut geometry.attributes.vertex);
        }
        geometry
    }
}
