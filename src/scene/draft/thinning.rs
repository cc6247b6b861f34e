//! Taking things out of a draft, each with all that is said about it.

use std::ops::Range;

use super::MeshBuilder;

/// Drops the entries of a list that `keep` marks false.
fn retain<T>(list: &mut Vec<T>, keep: &[bool]) {
    let mut keep = keep.iter();
    list.retain(|_| keep.next() == Some(&true));
}

impl MeshBuilder {
    pub(super) fn keep_triangles(&mut self, keep: &[bool]) {
        retain(&mut self.triangles, keep);
        retain(&mut self.face_colors, keep);
        retain(&mut self.diagonals, keep);
        retain(&mut self.bindings, keep);
        retain(&mut self.normals, keep);
        self.grouping.triangles.retain(keep);
    }

    pub(super) fn keep_lines(&mut self, keep: &[bool]) {
        retain(&mut self.lines, keep);
        retain(&mut self.line_colors, keep);
        self.grouping.lines.retain(keep);
    }

    pub(super) fn keep_points(&mut self, keep: &[bool]) {
        retain(&mut self.points, keep);
        self.grouping.points.retain(keep);
    }

    /// A run of its triangles, with the run of vertices that they use.
    pub fn excerpt(&self, triangles: Range<usize>) -> Self {
        fn run<T: Clone>(list: &[T], range: &Range<usize>) -> Vec<T> {
            list[range.start.min(list.len())..range.end.min(list.len())].to_vec()
        }
        let corners = self.triangles[triangles.clone()].as_flattened().iter().copied();
        let first = corners.clone().min().unwrap_or(0);
        let last = corners.max().unwrap_or(0);
        let vertices = first as usize..last as usize + 1;
        let mut excerpt = Self {
            positions: run(&self.positions, &vertices),
            vertex_colors: run(&self.vertex_colors, &vertices),
            triangles: run(&self.triangles, &triangles),
            face_colors: run(&self.face_colors, &triangles),
            bindings: run(&self.bindings, &triangles),
            ..Self::default()
        };
        excerpt.indices_mut().for_each(|index| *index -= first);
        excerpt
    }

    /// Nothing may use the vertices that go.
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
        retain(&mut self.positions, keep);
        retain(&mut self.vertex_colors, keep);
        retain(&mut self.readings.classes, keep);
        retain(&mut self.readings.intensities, keep);
        self.grouping.vertices.retain(keep);
    }

    /// Leaves only what belongs to the parts that are `wanted`. The draft has no polygons.
    pub fn keep_parts(mut self, wanted: impl Fn(usize) -> bool) -> Option<Self> {
        let [vertices, triangles, _, lines, points] = self.counts();
        let grouping = self.grouping.clone();
        let keep = |parts: &mut dyn Iterator<Item = usize>| parts.map(&wanted).collect::<Vec<bool>>();
        if self.has_only_vertices() {
            self.keep_vertices(&keep(&mut grouping.vertices.each(vertices)));
            return Some(self);
        }
        self.keep_triangles(&keep(&mut grouping.triangles.each(triangles)));
        self.keep_lines(&keep(&mut grouping.lines.each(lines)));
        self.keep_points(&keep(&mut grouping.points.each(points)));
        (!self.has_only_vertices()).then_some(self)
    }
}
