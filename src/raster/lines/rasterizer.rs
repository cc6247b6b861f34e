//! Writing the fragments of lines and points into the line buffer, tested against the surfaces.

use std::hint::select_unpredictable;

use super::chain::LineFragment;
use super::visibility::OcclusionTest;
use crate::raster::visibility_buffer::{Band, VISIBLE, key};
use crate::raster::window::WindowVertex;
use crate::raster::{DrawItem, FrameContext, StrokeStyle, VertexStage, pipeline};
use crate::settings::Style;
use crate::viewing::{Clip, Point};

/// Draws lines into one band.
pub(in crate::raster) struct LineRasterizer<'a, 'b> {
    pub band: &'a mut Band<'b>,
    pub occlusion: OcclusionTest<'a>,
    pub covered: WhenOccluded,
    pub style: StrokeStyle,
    /// In shaded cells, a line that will be shown in braille draws only one fragment in this many.
    pub stride: i32,
    /// Dashes and gaps are each this many strides long.
    dash: i32,
}

/// What becomes of a line where a surface is in front of it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::raster) enum WhenOccluded {
    Drawn,
    Dashed,
    Hidden,
}

impl<'a, 'b> LineRasterizer<'a, 'b> {
    pub fn new(frame: &FrameContext<'_>, occlusion: OcclusionTest<'a>, band: &'a mut Band<'b>) -> Self {
        let covered = match frame.input.options.style {
            _ if !frame.hides_lines() => WhenOccluded::Drawn,
            Style::Dashed => WhenOccluded::Dashed,
            _ => WhenOccluded::Hidden,
        };
        // An image's lines are thickened afterwards, which narrows the gaps.
        let width = if frame.input.options.is_image() { frame.input.options.line_width } else { 1.0 };
        let dash = (3.0 * width) as i32 - 1;
        Self { band, occlusion, covered, style: StrokeStyle::DepthTested, stride: 1, dash }
    }

    /// Turns dashing off, for lines that are not edges of the scene.
    pub fn hide_what_is_covered(&mut self) {
        if self.covered == WhenOccluded::Dashed {
            self.covered = WhenOccluded::Hidden;
        }
    }

    /// The depth test for a point of a line: against the surfaces, then against other lines.
    #[inline(always)]
    fn plot(&mut self, point: WindowVertex, steep: bool, id: u32) {
        let dot = point.dot();
        if self.band.holds(dot[1]) {
            let visible = match self.style {
                StrokeStyle::Behind => self.occlusion.is_clear_of_surfaces(dot, self.stride),
                StrokeStyle::OnTop => true,
                StrokeStyle::DepthTested | StrokeStyle::Dotted => {
                    self.covered == WhenOccluded::Drawn || self.occlusion.is_visible(point)
                }
            };
            self.put(dot, steep, key(point.nearness, id), visible);
        }
    }

    /// Writes a fragment that has already been tested against the surfaces.
    pub(super) fn fragment(&mut self, fragment: &LineFragment) {
        if self.band.holds(fragment.dot[1]) {
            let visible = fragment.is_visible() || self.covered == WhenOccluded::Drawn;
            self.put(fragment.dot, fragment.steep, fragment.key & !VISIBLE, visible);
        }
    }

    #[inline(always)]
    fn put(&mut self, [x, y]: [i32; 2], steep: bool, key: u64, visible: bool) {
        // Dashes are measured on the screen, so lines that lie on one another break in the same places.
        let step = || if steep { y } else { x } / self.stride;
        let broken = match self.style {
            StrokeStyle::Dotted => visible && step() % self.dash == 0,
            _ => self.covered == WhenOccluded::Dashed && step() / self.dash % 2 == 0,
        };
        let is_solid = visible & (self.style != StrokeStyle::Dotted);
        let key = select_unpredictable(is_solid, key | VISIBLE, key * u64::from(broken));
        let slot = self.band.at(x, y);
        *slot = key.max(*slot);
    }

    #[inline(always)]
    fn between_ends(&mut self, ends: [WindowVertex; 2], ids: [u32; 2]) {
        let [a, b] = [ends[0].dot()[1], ends[1].dot()[1]];
        let steep = ends[0].is_steep_to(ends[1]);
        if !ends[0].touches(ends[1]) && a.max(b) >= self.band.top && a.min(b) < self.band.bottom {
            pipeline::dda(
                ends,
                #[inline(always)]
                |point, end| {
                    if self.stride == 1 || point.dot()[usize::from(steep)] % self.stride == self.stride / 2 {
                        self.plot(point, steep, ids[end]);
                    }
                },
            );
        }
    }

    /// Draws a line that has been transformed: clip, divide, viewport, rasterize.
    #[inline(never)]
    pub fn line(&mut self, vertex_stage: &VertexStage, clip: [Point<Clip>; 2], ids: [u32; 2]) {
        if let Some(ends) = vertex_stage.place_segment(clip) {
            self.plot(ends[0], ends[0].is_steep_to(ends[1]), ids[0]);
            self.plot(ends[1], ends[0].is_steep_to(ends[1]), ids[1]);
            self.between_ends(ends, ids);
        }
    }

    #[inline(always)]
    pub fn vertex(&mut self, vertex: WindowVertex, id: u32) {
        if vertex.outcode == 0 {
            self.plot(vertex, false, id);
        }
    }

    /// Draws an edge whose ends have been drawn already. They are given with the lower index first.
    #[inline(always)]
    pub fn edge(&mut self, item: &DrawItem<'_>, ends: [WindowVertex; 2], indices: [u32; 2]) {
        let ids = indices.map(|index| item.first_id.vertex + index);
        if ends[0].outcode | ends[1].outcode == 0 {
            self.between_ends(ends, ids);
        } else if ends[0].outcode & ends[1].outcode == 0 {
            self.line(&item.vertex_stage, indices.map(|index| item.clip_position(index)), ids);
        }
    }
}
