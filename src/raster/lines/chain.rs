//! A line that has been rasterized but not yet drawn, so that the ink budget can still leave it out.

use super::visibility::OcclusionTest;
use crate::mesh::polyline::PolylineVertex;
use crate::raster::visibility_buffer::{TRACED, VISIBLE, VisibilityBuffer, key, nearness};
use crate::raster::window::WindowVertex;
use crate::raster::{DrawItem, FrameContext, pipeline};

/// One dot of a line.
#[derive(Clone, Copy, Debug)]
pub(super) struct LineFragment {
    pub dot: [i32; 2],
    /// Its depth and id, with [`VISIBLE`] unless a surface is in front of it.
    pub key: u64,
    /// Whether the line runs more up and down than across.
    pub steep: bool,
    /// Where in the dot the line passes, across its own direction, in subpixels.
    pub offset: u8,
}

impl LineFragment {
    pub fn is_visible(&self) -> bool {
        self.key & VISIBLE != 0
    }

    /// A fragment on the surface at a dot, if there is a surface and its item passes a test.
    pub fn on_surface(
        frame: &FrameContext<'_>,
        surfaces: &VisibilityBuffer,
        dot: [i32; 2],
        wants: impl Fn(&DrawItem<'_>) -> bool,
    ) -> Option<Self> {
        let under = Some(surfaces.get(dot)).filter(|&key| key != 0)?;
        let (item, face) = frame.face(under);
        let item = Some(&frame.items[item]).filter(|item| wants(item))?;
        // A line on a scan has to win against the points that it passes among.
        let above = nearness(under) + frame.dot_depth.at(nearness(under));
        let vertex = item.mesh.triangles.get(face).map_or(face as u32, |corners| corners[0]);
        let key = key(above, (item.first_id.vertex + vertex) | TRACED) | VISIBLE;
        Some(Self { dot, key, steep: false, offset: 128 })
    }
}

/// What kind of line a chain is, from the most important to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Priority {
    /// The outline and the cuts, which are never left out.
    Outline,
    /// Where a surface passes well in front of another.
    Contour,
    /// Creases, borders and seams.
    Crease,
    /// Small steps in depth, and valleys.
    Detail,
}

#[derive(Clone, Debug)]
pub(super) struct PixelChain {
    pub priority: Priority,
    /// Its size in dots. Among those of one priority, the larger goes first.
    pub size: f32,
    /// Whether it is on a simple shape such as a box, all of whose lines matter.
    pub simple: bool,
    /// In order along the line.
    pub fragments: Vec<LineFragment>,
}

impl PixelChain {
    /// A chain that was found in the depth buffer. Its direction at each dot comes from its neighbours.
    pub fn through(priority: Priority, mut fragments: Vec<LineFragment>) -> Self {
        for index in 0..fragments.len() {
            let [from, to] = [index.saturating_sub(2), (index + 2).min(fragments.len() - 1)]
                .map(|neighbour| fragments[neighbour].dot);
            fragments[index].steep = from[1].abs_diff(to[1]) > from[0].abs_diff(to[0]);
        }
        Self { priority, size: fragments.len() as f32, simple: false, fragments }
    }
}

/// The fragments of a polyline on an item, each tested against the surfaces.
pub(super) fn rasterize(
    item: &DrawItem<'_>,
    points: &[PolylineVertex],
    occlusion: &mut OcclusionTest<'_>,
) -> Vec<LineFragment> {
    let mut fragments: Vec<LineFragment> = Vec::new();
    for &[from, to] in points.array_windows().filter(|&&ends| item.shows_piece(ends)) {
        let clip = [from, to].map(|point| item.vertex_stage.transform(point.position));
        let Some(ends) = item.vertex_stage.place_segment(clip) else { continue };
        let steep = ends[0].is_steep_to(ends[1]);
        let ids = [from, to].map(|point| item.first_id.vertex + point.vertex);
        let mut fragment = |point: WindowVertex, end: usize| {
            let visible = if occlusion.is_visible(point) { VISIBLE } else { 0 };
            let offset = (if steep { point.x } else { point.y }) as u8;
            LineFragment { dot: point.dot(), key: key(point.nearness, ids[end]) | visible, steep, offset }
        };
        if fragments.last().is_none_or(|last| last.dot != ends[0].dot()) {
            fragments.push(fragment(ends[0], 0));
        }
        let start = fragments.len();
        if !ends[0].touches(ends[1]) {
            pipeline::dda(ends, |point, end| fragments.push(fragment(point, end)));
            if ends[0].dot()[usize::from(steep)] > ends[1].dot()[usize::from(steep)] {
                fragments[start..].reverse();
            }
        } else if let [.., before, _] = fragments[..]
            && ends[0].dot() != ends[1].dot()
            && (0..2).all(|axis| before.dot[axis].abs_diff(ends[1].dot()[axis]) == 1)
        {
            // Pieces shorter than a dot would climb like stairs, and make the line look thick.
            fragments.pop();
        }
        let last = fragment(ends[1], 1);
        match fragments.last_mut().filter(|before| before.dot == last.dot) {
            Some(before) => before.key = before.key.max(last.key),
            None => fragments.push(last),
        }
    }
    fragments
}
