//! Putting the dots of lines and points into the buffer, tested against the surfaces.

use std::hint::select_unpredictable;

use super::visibility::Tester;
use super::walk;
use crate::raster::buffer::{Band, SEEN, key};
use crate::raster::part::Part;
use crate::raster::plan::Plan;
use crate::raster::projector::{Projector, Vertex};
use crate::raster::shot::Pen;
use crate::settings::Style;
use crate::viewing::{Clip, Point};

/// Puts dots into one band.
pub(in crate::raster) struct Nib<'a, 'b> {
    pub band: &'a mut Band<'b>,
    pub tester: Tester<'a>,
    /// Whether hidden lines are drawn broken, and not left out.
    pub dashed: bool,
    pub pen: Pen,
}

impl<'a, 'b> Nib<'a, 'b> {
    pub fn new(plan: &Plan<'_>, tester: Tester<'a>, band: &'a mut Band<'b>) -> Self {
        Self { band, tester, dashed: plan.shot.look.style == Style::Dashed, pen: Pen::Plain }
    }

    /// The depth test for a point of a line: against the surfaces, then against other lines.
    #[inline(always)]
    fn plot(&mut self, point: Vertex, steep: bool, number: u32) {
        let [x, y] = point.dot();
        if !self.band.holds(y) {
            return;
        }
        // Dashes are measured on the screen, so lines that lie on one another break in the same places.
        let step = if steep { y } else { x };
        let (key, seen) = (key(point.nearness, number), self.pen == Pen::Over || self.tester.sees(point));
        let broken =
            if self.pen == Pen::Faint { seen & (step & 1 == 0) } else { self.dashed & (step & 2 == 0) };
        let key = select_unpredictable(seen & (self.pen != Pen::Faint), key | SEEN, key * u64::from(broken));
        let slot = self.band.at(x, y);
        *slot = key.max(*slot);
    }

    #[inline(always)]
    fn middle(&mut self, ends: [Vertex; 2], numbers: [u32; 2]) {
        let ([a, b], steep) = ([ends[0].dot()[1], ends[1].dot()[1]], walk::is_steep(ends));
        if walk::has_middle(ends) && a.max(b) >= self.band.top && a.min(b) < self.band.bottom {
            walk::walk(
                ends,
                #[inline(always)]
                |point, end| self.plot(point, steep, numbers[end]),
            );
        }
    }

    /// The textbook sequence for a line that has been transformed: clip, divide, viewport, walk.
    #[inline(never)]
    pub fn whole_line(&mut self, projector: &Projector, clip: [Point<Clip>; 2], numbers: [u32; 2]) {
        if let Some(kept) = projector.planes.segment(clip).filter(|kept| kept.iter().all(|end| end.w > 0.0)) {
            let ends = kept.map(|end| projector.divide_and_place(end));
            self.plot(ends[0], walk::is_steep(ends), numbers[0]);
            self.plot(ends[1], walk::is_steep(ends), numbers[1]);
            self.middle(ends, numbers);
        }
    }

    #[inline(always)]
    pub fn vertex(&mut self, vertex: Vertex, number: u32) {
        if vertex.outcode == 0 {
            self.plot(vertex, false, number);
        }
    }

    /// An edge whose ends have been drawn. They are given lower index first.
    #[inline(always)]
    pub fn edge(&mut self, part: &Part<'_>, ends: [Vertex; 2], indices: [u32; 2]) {
        let numbers = indices.map(|index| part.first_vertex + index);
        if ends[0].outcode | ends[1].outcode == 0 {
            self.middle(ends, numbers);
        } else if ends[0].outcode & ends[1].outcode == 0 {
            self.whole_line(&part.projector, indices.map(|index| part.clip(index)), numbers);
        }
    }
}
