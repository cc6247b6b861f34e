//! Putting the dots of lines and points into the buffer, tested against the surfaces.

use std::hint::select_unpredictable;

use super::trail::Mark;
use super::visibility::Tester;
use super::walk;
use crate::raster::body::Body;
use crate::raster::buffer::{Band, SEEN, key};
use crate::raster::plan::Plan;
use crate::raster::projector::{Projector, Vertex};
use crate::raster::shot::Pen;
use crate::settings::Style;
use crate::viewing::{Clip, Point};

/// Puts dots into one band.
pub(in crate::raster) struct Nib<'a, 'b> {
    pub band: &'a mut Band<'b>,
    pub tester: Tester<'a>,
    pub covered: Covered,
    pub pen: Pen,
    /// In shaded cells, a line that will be shown in braille has one dot in each so many.
    pub stride: i32,
    /// The dashes and gaps of a broken line are each this many strides long.
    dash: i32,
}

/// What becomes of a line where a surface covers it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::raster) enum Covered {
    Drawn,
    Broken,
    Hidden,
}

impl<'a, 'b> Nib<'a, 'b> {
    pub fn new(plan: &Plan<'_>, tester: Tester<'a>, band: &'a mut Band<'b>) -> Self {
        let covered = match plan.shot.look.style {
            _ if !plan.hides() => Covered::Drawn,
            Style::Dashed => Covered::Broken,
            _ => Covered::Hidden,
        };
        // A page's lines are thickened afterwards, which eats into the gaps.
        let width = if plan.shot.look.page { plan.shot.look.line_width } else { 1.0 };
        Self { band, tester, covered, pen: Pen::Plain, stride: 1, dash: (3.0 * width) as i32 - 1 }
    }

    /// For lines that are no edges of the scene, and so are not worth showing broken.
    pub fn hide_what_is_covered(&mut self) {
        if self.covered == Covered::Broken {
            self.covered = Covered::Hidden;
        }
    }

    /// The depth test for a point of a line: against the surfaces, then against other lines.
    #[inline(always)]
    fn plot(&mut self, point: Vertex, steep: bool, number: u32) {
        let dot = point.dot();
        if self.band.holds(dot[1]) {
            let seen = match self.pen {
                Pen::Under => self.tester.is_clear_of_surfaces(dot, self.stride),
                Pen::Over => true,
                Pen::Plain | Pen::Faint => self.covered == Covered::Drawn || self.tester.sees(point),
            };
            self.put(dot, steep, key(point.nearness, number), seen);
        }
    }

    /// Puts down a mark that has already been tested against the surfaces.
    pub(super) fn mark(&mut self, mark: &Mark) {
        if self.band.holds(mark.dot[1]) {
            self.put(
                mark.dot,
                mark.steep,
                mark.key & !SEEN,
                mark.is_seen() || self.covered == Covered::Drawn,
            );
        }
    }

    #[inline(always)]
    fn put(&mut self, [x, y]: [i32; 2], steep: bool, key: u64, seen: bool) {
        // Dashes are measured on the screen, so lines that lie on one another break in the same places.
        let step = || if steep { y } else { x } / self.stride;
        let broken = match self.pen {
            Pen::Faint => seen && step() % self.dash == 0,
            _ => self.covered == Covered::Broken && step() / self.dash % 2 == 0,
        };
        let key = select_unpredictable(seen & (self.pen != Pen::Faint), key | SEEN, key * u64::from(broken));
        let slot = self.band.at(x, y);
        *slot = key.max(*slot);
    }

    #[inline(always)]
    fn middle(&mut self, ends: [Vertex; 2], numbers: [u32; 2]) {
        let [a, b] = [ends[0].dot()[1], ends[1].dot()[1]];
        let steep = walk::is_steep(ends);
        if walk::has_middle(ends) && a.max(b) >= self.band.top && a.min(b) < self.band.bottom {
            walk::walk(
                ends,
                #[inline(always)]
                |point, end| {
                    if self.stride == 1 || point.dot()[usize::from(steep)] % self.stride == self.stride / 2 {
                        self.plot(point, steep, numbers[end]);
                    }
                },
            );
        }
    }

    /// The textbook sequence for a line that has been transformed: clip, divide, viewport, walk.
    #[inline(never)]
    pub fn whole_line(&mut self, projector: &Projector, clip: [Point<Clip>; 2], numbers: [u32; 2]) {
        if let Some(ends) = projector.place_segment(clip) {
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
    pub fn edge(&mut self, body: &Body<'_>, ends: [Vertex; 2], indices: [u32; 2]) {
        let numbers = indices.map(|index| body.first_vertex + index);
        if ends[0].outcode | ends[1].outcode == 0 {
            self.middle(ends, numbers);
        } else if ends[0].outcode & ends[1].outcode == 0 {
            self.whole_line(&body.projector, indices.map(|index| body.clip(index)), numbers);
        }
    }
}
