//! Everything that is known about a mesh's vertices, corners and faces, apart from where they are.
//!
//! The store is a structure of arrays: each attribute is a named [`Column`] with an entry for each
//! element. To add an attribute, add a line to one of the `columns!` tables. Appending, removing and
//! gathering elements then carry it along.

use super::field::Fields;
use super::gaussian::{Gaussian, Harmonics};
use super::inliers::spread_sample;
use super::volume::Volume;
use crate::color::Rgb;
use crate::material::{CornerAttributes, FaceAttributes, Finish};

/// A unit vector, scaled to 127.
pub(crate) type Normal = [i8; 3];

/// The values of one attribute. A column may stop short of the last element, and is empty if no element
/// has a value, so an attribute that a file lacks costs nothing.
pub(crate) trait Column {
    /// Adds the entries of more elements, the first of which has the index `start`.
    fn append(&mut self, start: usize, more: &Self);
    /// Removes the entries that `keep` marks false.
    fn retain(&mut self, keep: &[bool]);
    /// Copies the entries at some indices.
    fn gather(&self, indices: &[u32]) -> Self;
}

impl<T: Copy + Default> Column for Vec<T> {
    fn append(&mut self, start: usize, more: &Self) {
        if !more.is_empty() {
            self.resize(start, T::default());
            self.extend(more);
        }
    }

    fn retain(&mut self, keep: &[bool]) {
        let mut keep = keep.iter();
        Vec::retain(self, |_| keep.next() == Some(&true));
    }

    fn gather(&self, indices: &[u32]) -> Self {
        let entry = |&index: &u32| self.get(index as usize).copied().unwrap_or_default();
        let has_any = indices.iter().any(|&index| (index as usize) < self.len());
        if has_any { indices.iter().map(entry).collect() } else { Vec::new() }
    }
}

/// Declares a struct of columns that is itself a [`Column`].
macro_rules! columns {
    ($(#[$about:meta])* $name:ident { $($(#[$note:meta])* $column:ident: $type:ty,)+ }) => {
        $(#[$about])*
        #[derive(Clone, Debug, Default)]
        pub(crate) struct $name {
            $($(#[$note])* pub $column: $type,)+
        }

        impl Column for $name {
            fn append(&mut self, start: usize, more: &Self) {
                $(Column::append(&mut self.$column, start, &more.$column);)+
            }

            fn retain(&mut self, keep: &[bool]) {
                $(Column::retain(&mut self.$column, keep);)+
            }

            fn gather(&self, indices: &[u32]) -> Self {
                Self { $($column: self.$column.gather(indices),)+ }
            }
        }
    };
}

columns! {
    VertexColumns {
        colors: Vec<Option<Rgb>>,
        /// A scanner's classification, as LAS numbers it.
        classes: Vec<u8>,
        intensities: Vec<u8>,
        /// In a cloud of splats, until it is packed.
        gaussians: Vec<Gaussian>,
        harmonics: Vec<Harmonics>,
        /// The row of a cell that it is part of, if there are [fields](Fields) on cells.
        cells: Vec<u32>,
        /// Where parts meet, a vertex goes with one of them.
        parts: PartRuns,
    }
}

columns! {
    /// For triangles.
    FaceColumns {
        colors: Vec<Option<Rgb>>,
        /// For one that has no colour of its own, colours that come before those of its vertices.
        corner_colors: Vec<Option<[Option<Rgb>; 3]>>,
        /// Whether the file asks for its back to be culled.
        single_sided: Vec<bool>,
        finishes: Vec<Finish>,
        /// The material that is bound to each, with its corners' UVs.
        bindings: Vec<Option<FaceAttributes>>,
        /// The normals that the file gives for its corners.
        normals: Vec<Option<[Normal; 3]>>,
        /// Bit k is set if the side that leaves corner k is a diagonal of a polygon, and no edge in the file.
        diagonals: Vec<u8>,
        cells: Vec<u32>,
        parts: PartRuns,
    }
}

columns! {
    /// For the corners of polygons. Triangulation moves them to the [`FaceColumns`].
    CornerColumns {
        colors: Vec<Option<Rgb>>,
        bindings: Vec<Option<CornerAttributes>>,
        normals: Vec<Option<Normal>>,
    }
}

columns! {
    /// For polygons, or for loose lines. A line with no colour takes those of its ends.
    PlainColumns {
        colors: Vec<Option<Rgb>>,
        cells: Vec<u32>,
        parts: PartRuns,
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Attributes {
    pub vertex: VertexColumns,
    pub face: FaceColumns,
    pub polygon: PlainColumns,
    pub corner: CornerColumns,
    pub line: PlainColumns,
    pub point_parts: PartRuns,
    /// A vertex's row in these is its index in the file.
    pub fields: Fields,
    /// The solid cells that the mesh is the outer surface of.
    pub volume: Option<Volume>,
    /// Whether its splats were trained with a filter that keeps their weight, and not with one that swells
    /// them.
    pub is_antialiased: bool,
}

impl Attributes {
    /// Begins a part after the given counts of vertices, triangles, polygons, lines and points.
    pub fn begin_part(&mut self, [vertices, triangles, polygons, lines, points]: [usize; 5], part: usize) {
        self.vertex.parts.begin(vertices, part);
        self.face.parts.begin(triangles, part);
        self.polygon.parts.begin(polygons, part);
        self.line.parts.begin(lines, part);
        self.point_parts.begin(points, part);
    }

    /// Gives the columns that drawing indexes directly an entry for every element, unless they are empty.
    pub(super) fn fill_out(&mut self, vertices: usize, triangles: &[[u32; 3]]) {
        fn pad<T: Clone + Default>(column: &mut Vec<T>, count: usize) {
            if !column.is_empty() {
                column.resize(count, T::default());
            }
        }
        let Self { vertex, face, .. } = self;
        if face.bindings.iter().all(Option::is_none) {
            face.bindings = Vec::new();
        }
        if !face.single_sided.contains(&true) {
            face.single_sided = Vec::new();
        }
        pad(&mut face.bindings, triangles.len());
        pad(&mut face.colors, triangles.len());
        pad(&mut face.diagonals, triangles.len());
        pad(&mut face.single_sided, triangles.len());
        pad(&mut vertex.colors, vertices);
        if !face.cells.is_empty() {
            vertex.cells.resize(vertices, 0);
            for (triangle, &cell) in triangles.iter().zip(&face.cells) {
                triangle.iter().for_each(|&corner| vertex.cells[corner as usize] = cell);
            }
        }
        if !face.colors.is_empty() || !face.corner_colors.is_empty() {
            vertex.colors.resize(vertices, None);
            self.color_vertices_from_faces(triangles);
        }
    }

    /// Edges take their colour from their ends, so a vertex with none takes that of a face. A face that has
    /// no colour keeps what its corners had, or its neighbours' colours would bleed into it.
    fn color_vertices_from_faces(&mut self, triangles: &[[u32; 3]]) {
        let Self { vertex, face, .. } = self;
        let before = vertex.colors.clone();
        let given_colors = |face: &FaceColumns, index: usize| {
            let whole = face.colors.get(index).copied().flatten().map(|color| [Some(color); 3]);
            whole.or_else(|| face.corner_colors.get(index).copied().flatten())
        };
        for (index, triangle) in triangles.iter().enumerate().rev() {
            for (&corner, color) in triangle.iter().zip(given_colors(face, index).unwrap_or_default()) {
                vertex.colors[corner as usize] = vertex.colors[corner as usize].or(color);
            }
        }
        for (index, triangle) in triangles.iter().enumerate() {
            let colors = |column: &[Option<Rgb>]| triangle.map(|corner| column[corner as usize]);
            if given_colors(face, index).is_none() && colors(&before) != colors(&vertex.colors) {
                face.corner_colors.resize(triangles.len(), None);
                face.corner_colors[index] = Some(colors(&before));
            }
        }
    }

    fn part_columns(&self) -> [&PartRuns; 4] {
        [&self.vertex.parts, &self.face.parts, &self.line.parts, &self.point_parts]
    }

    /// Whether every element belongs to the object's first part.
    pub fn is_one_part(&self) -> bool {
        self.part_columns().iter().all(|runs| runs.0.is_empty())
    }

    /// Every part that may have an element. Some come more than once.
    pub fn parts(&self) -> impl Iterator<Item = usize> {
        let runs = self.part_columns().into_iter().flat_map(|runs| &runs.0);
        runs.map(|&(_, part)| part as usize).chain([0])
    }
}

impl FaceColumns {
    /// Lists every triangle's corners in the opposite order.
    pub fn reverse_corners(&mut self) {
        // Sides 0 and 1 change places, and side 2 stays.
        self.diagonals.iter_mut().for_each(|bits| *bits = *bits & 4 | (*bits & 1) << 1 | *bits >> 1 & 1);
        self.normals.iter_mut().flatten().for_each(|normals| normals.reverse());
        self.corner_colors.iter_mut().flatten().for_each(|colors| colors.reverse());
        for binding in self.bindings.iter_mut().flatten() {
            binding.uvs.reverse();
            binding.alphas.reverse();
        }
    }
}

impl VertexColumns {
    /// Stores a scanner's readings, with intensity stretched to fill a byte. A reading that is the same
    /// at every point says nothing, and is dropped.
    pub fn set_readings(&mut self, classes: Vec<u8>, intensities: &[f32]) {
        /// The share of the intensities, at each end, that is clamped. Otherwise a few glints would
        /// leave everything else dark.
        const TAIL: f64 = 0.02;

        let mut sample: Vec<f32> =
            spread_sample(intensities.len(), 4096).map(|point| intensities[point]).collect();
        sample.retain(|intensity| intensity.is_finite());
        sample.sort_unstable_by(f32::total_cmp);
        let skipped = (TAIL * sample.len() as f64) as usize;
        if let (Some(low), Some(high)) = (sample.get(skipped), sample.iter().nth_back(skipped))
            && low < high
        {
            self.intensities =
                intensities.iter().map(|value| ((value - low) / (high - low) * 255.0) as u8).collect();
        }
        // Classes 0 and 1 both mean that a point has none.
        if classes.iter().any(|&class| class.max(1) != classes[0].max(1)) {
            self.classes = classes;
        }
    }
}

/// The part that each element belongs to, run-length encoded as the first index and the part of each run.
/// Parts are counted from the object's first, which has every element before the first run.
///
/// Groups that share a surface stay in one mesh, so that no border or change of shading shows where they
/// meet.
#[derive(Clone, Debug, Default)]
pub(crate) struct PartRuns(Vec<(u32, u32)>);

impl PartRuns {
    /// The elements from `start` on belong to a part. No run may already begin later than that.
    pub fn begin(&mut self, start: usize, part: usize) {
        self.0.pop_if(|last| last.0 as usize == start);
        if self.0.last().map_or(0, |last| last.1 as usize) != part {
            self.0.push((start as u32, part as u32));
        }
    }

    #[inline]
    pub fn of(&self, element: usize) -> usize {
        let begun = &self.0[..self.0.partition_point(|&(start, _)| start as usize <= element)];
        begun.last().map_or(0, |&(_, part)| part as usize)
    }

    /// The part of each of the first `count` elements.
    pub fn each(&self, count: usize) -> impl Iterator<Item = usize> {
        let mut runs = self.0.iter().peekable();
        let mut part = 0;
        (0..count).map(move |element| {
            part = runs.next_if(|run| run.0 as usize == element).map_or(part, |run| run.1 as usize);
            part
        })
    }
}

impl Column for PartRuns {
    /// Until their own first run, the new elements continue the part that was last begun.
    fn append(&mut self, start: usize, more: &Self) {
        for &(offset, part) in &more.0 {
            self.begin(start + offset as usize, part as usize);
        }
    }

    fn retain(&mut self, keep: &[bool]) {
        if !self.0.is_empty() {
            *self =
                self.each(keep.len()).zip(keep).filter(|(_, keep)| **keep).map(|(part, _)| part).collect();
        }
    }

    fn gather(&self, indices: &[u32]) -> Self {
        indices.iter().map(|&index| self.of(index as usize)).collect()
    }
}

impl FromIterator<usize> for PartRuns {
    fn from_iter<Parts: IntoIterator<Item = usize>>(parts: Parts) -> Self {
        let mut runs = Self::default();
        parts.into_iter().enumerate().for_each(|(element, part)| runs.begin(element, part));
        runs
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rows(columns: &VertexColumns, count: usize) -> Vec<(u8, usize)> {
        let class = |vertex: usize| columns.classes.get(vertex).copied().unwrap_or(0);
        (0..count).map(|vertex| (class(vertex), columns.parts.of(vertex))).collect()
    }

    #[test]
    fn every_column_follows_its_elements_and_an_empty_one_stays_empty() {
        let piece = |classes: &[u8], parts: &[usize]| VertexColumns {
            classes: classes.to_vec(),
            parts: parts.iter().copied().collect(),
            ..VertexColumns::default()
        };
        // The classes of the first three vertices stop short.
        let mut all = piece(&[7], &[0, 1, 1]);
        all.append(3, &piece(&[8, 9], &[2, 3]));
        assert_eq!(rows(&all, 5), [(7, 0), (0, 1), (0, 1), (8, 2), (9, 3)]);
        assert_eq!(rows(&all.gather(&[2, 4]), 2), [(0, 1), (9, 3)]);
        all.retain(&[true, false, false, true, true]);
        assert_eq!(rows(&all, 3), [(7, 0), (8, 2), (9, 3)]);
        assert!(all.colors.is_empty() && all.gather(&[0, 1]).intensities.is_empty());
    }
}
