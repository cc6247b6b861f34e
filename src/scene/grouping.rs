//! Which part each of a mesh's triangles, lines and points belongs to.
//!
//! Groups that share a surface stay in one mesh, so that no border or change of shading shows
//! where they meet.

/// For a list, the index at which each run of items begins and the part that they belong to.
/// Before the first run, that is part 0.
#[derive(Clone, Debug, Default)]
pub(crate) struct Runs(Vec<(u32, u32)>);

impl Runs {
    /// The items from `start` on belong to a part. No run may begin later than that.
    pub fn begin(&mut self, start: usize, part: usize) {
        self.0.pop_if(|last| last.0 as usize == start);
        if self.0.last().map_or(0, |last| last.1 as usize) != part {
            self.0.push((start as u32, part as u32));
        }
    }

    #[inline]
    pub fn of(&self, item: usize) -> usize {
        let begun = &self.0[..self.0.partition_point(|&(start, _)| start as usize <= item)];
        begun.last().map_or(0, |&(_, part)| part as usize)
    }

    /// The part of each of so many items.
    pub fn each(&self, count: usize) -> impl Iterator<Item = usize> {
        let (mut runs, mut part) = (self.0.iter().peekable(), 0);
        (0..count).map(move |item| {
            part = runs.next_if(|run| run.0 as usize == item).map_or(part, |run| run.1 as usize);
            part
        })
    }

    pub(super) fn retain(&mut self, keep: &[bool]) {
        if !self.0.is_empty() {
            *self =
                self.each(keep.len()).zip(keep).filter(|(_, keep)| **keep).map(|(part, _)| part).collect();
        }
    }
}

impl FromIterator<usize> for Runs {
    fn from_iter<Parts: IntoIterator<Item = usize>>(parts: Parts) -> Self {
        let mut runs = Self::default();
        parts.into_iter().enumerate().for_each(|(item, part)| runs.begin(item, part));
        runs
    }
}

/// Parts are counted from the object's own.
#[derive(Clone, Debug, Default)]
pub(crate) struct Grouping {
    /// Where parts meet, a vertex goes with one of them.
    pub vertices: Runs,
    pub triangles: Runs,
    pub polygons: Runs,
    pub lines: Runs,
    pub points: Runs,
}

impl Grouping {
    /// Begins a part after so many of each kind, in the order of the fields.
    pub fn begin(&mut self, counts: [usize; 5], part: usize) {
        let Self { vertices, triangles, polygons, lines, points } = self;
        for (runs, count) in [vertices, triangles, polygons, lines, points].into_iter().zip(counts) {
            runs.begin(count, part);
        }
    }

    /// Whether all belongs to the object's own part.
    pub fn is_single(&self) -> bool {
        [&self.vertices, &self.triangles, &self.lines, &self.points].iter().all(|runs| runs.0.is_empty())
    }

    /// Every part that may have something, some more than once.
    pub(super) fn parts(&self) -> impl Iterator<Item = usize> {
        let all = [&self.vertices, &self.triangles, &self.lines, &self.points];
        all.into_iter().flat_map(|runs| runs.0.iter().map(|&(_, part)| part as usize)).chain([0])
    }

    /// Each corner and end, as its part and its vertex.
    pub(super) fn uses<'a>(
        &'a self,
        triangles: &'a [[u32; 3]],
        lines: &'a [[u32; 2]],
        points: &'a [u32],
    ) -> impl Iterator<Item = (usize, u32)> {
        let of = |runs: &'a Runs, vertices: &'a [u32], each: usize| {
            let items = runs.each(vertices.len() / each).zip(vertices.chunks(each));
            items.flat_map(|(part, vertices)| vertices.iter().map(move |&vertex| (part, vertex)))
        };
        of(&self.triangles, triangles.as_flattened(), 3)
            .chain(of(&self.lines, lines.as_flattened(), 2))
            .chain(of(&self.points, points, 1))
    }

    /// Gives each vertex to a part that uses it, wherever the file listed it.
    pub(super) fn settle(
        &mut self,
        count: usize,
        triangles: &[[u32; 3]],
        lines: &[[u32; 2]],
        points: &[u32],
    ) {
        if !self.is_single() {
            let mut parts: Vec<usize> = self.vertices.each(count).collect();
            self.uses(triangles, lines, points).for_each(|(part, vertex)| parts[vertex as usize] = part);
            self.vertices = parts.into_iter().collect();
        }
    }
}
