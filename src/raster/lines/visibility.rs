//! The hidden-line test: whether a surface is in front of a point on a line.
//!
//! The depth buffer knows depths only at dot centres, and a line passes between them. Comparing with the
//! nearest centre makes an edge flicker against its own faces, and a depth bias makes hidden edges poke
//! through at corners. But the buffer also says *which* triangle is at each centre. So we take the four
//! centres round the point, and test exactly whether each one's triangle covers that very point.
//!
//! On a fine mesh the triangles are too small and too many for that, and a scan has none. There the test does
//! use a bias: a point is hidden if it is behind all four centres by a margin. So it does with a quantized
//! depth buffer.

use cgmath::InnerSpace;
use fearless_simd::dispatch;

use crate::parallel;
use crate::raster::triangle_setup::TriangleSetup;
use crate::raster::visibility_buffer::{self, VisibilityBuffer, id_of, nearness};
use crate::raster::window::{DOT, DepthQuantizer, DotDepth, SUBPIXEL_BITS, WindowVertex};
use crate::raster::{DrawItem, FrameContext};

/// How many dots behind all four centres a point must be to be hidden, on a fine mesh.
const FINE_MARGIN: f32 = 1.0;
/// On any mesh, a point this far behind them is hidden, and no triangle is tested.
const SURE_MARGIN: f32 = 4.0;
/// Nearer than this to a triangle, in dots, a point is on it.
pub(super) const CONTACT: f32 = 0.02;

/// What a point of a line was tested against, and how it fared. Each `nearness` is that of what it met.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum LineTest {
    /// The style, or the line, takes no notice of surfaces.
    Untested,
    /// It passed. The nearness is that of the furthest of the four dots round it, and 0 if one is empty.
    Clear { nearness: f32, is_exact: bool },
    /// It is behind all four dots round it.
    Behind { nearness: f32 },
    /// The triangle with this key covers the very point.
    Covered { key: u64, nearness: f32 },
}

pub(in crate::raster) struct Visibility<'a> {
    frame: &'a FrameContext<'a>,
    surfaces: &'a VisibilityBuffer,
    /// For each corner between dots, the least nearness of the four centres round it.
    min_depth: &'a [f32],
}

/// The test for one object's lines.
pub(in crate::raster) struct OcclusionTest<'a> {
    visibility: &'a Visibility<'a>,
    min_depth: &'a [f32],
    stride: usize,
    quantizer: DepthQuantizer,
    dot_depth: DotDepth,
    exact: bool,
    /// How many dots behind `min_depth` a point must be to be hidden with no further test.
    margin: f32,
    /// The triangles that were last set up. A line stays among the same few for many dots.
    cache: [Option<(u32, TriangleSetup)>; 8],
}

impl<'a> Visibility<'a> {
    pub fn new(
        frame: &'a FrameContext<'a>,
        surfaces: &'a VisibilityBuffer,
        min_depth: &'a mut Vec<f32>,
    ) -> Self {
        let (width, height) = (frame.width, frame.height);
        min_depth.resize(if frame.needs_surfaces() { (width + 1) * (height + 1) } else { 0 }, 0.0);
        let mut bands = frame.bands.clone();
        if let Some(last) = bands.last_mut() {
            last.end += 1;
        }
        parallel::map(visibility_buffer::split(min_depth, width + 1, &bands), |(rows, min_depth)| {
            dispatch!(frame.simd, _ => for (y, min_depth) in rows.zip(min_depth.chunks_mut(width + 1)) {
                            // Where there is nothing the nearness reads as 0, and nothing is behind that.
                let above = surfaces.row(y.saturating_sub(1));
                let below = surfaces.row(y.min(height - 1));
                let column = |x: usize| above[x].min(below[x]);
                for (x, corner) in min_depth[1..width].iter_mut().enumerate() {
                    *corner = nearness(column(x).min(column(x + 1)));
                }
                min_depth[0] = nearness(column(0));
                min_depth[width] = nearness(column(width - 1));
            });
        });
        Self { frame, surfaces, min_depth }
    }

    /// The test for an item's lines, or with `None` for strokes.
    pub fn test_for(&'a self, item: Option<&DrawItem<'_>>) -> OcclusionTest<'a> {
        // A machined part has few creases, and without the exact test those inside it would show through thin
        // walls.
        let machined =
            |item: &DrawItem<'_>| item.is_outlined() && !item.is_subpixel() && !item.mesh.topology().sculpted;
        let coarse = item.is_none_or(|item| {
            item.mesh.triangles.len() < 1000 || item.edge_length() > 12.0 || machined(item)
        });
        let &FrameContext { width, quantizer, dot_depth, .. } = self.frame;
        let min_depth = self.min_depth;
        let exact = coarse && quantizer.is_exact() && !self.frame.has_scans;
        let margin = match item.and_then(|item| Some((item, item.discs?))) {
            // On a slope, a point's neighbours stand in front of it by about their own width.
            Some((item, discs)) => FINE_MARGIN + 3.0 * discs.usual_radius(item.origin_in_window().nearness),
            None if exact => SURE_MARGIN,
            None => FINE_MARGIN,
        };
        let stride = width + 1;
        let cache = [None; 8];
        OcclusionTest { visibility: self, min_depth, stride, quantizer, dot_depth, exact, margin, cache }
    }
}

impl OcclusionTest<'_> {
    /// The nearness of a point brought forward by some `dots`, as the buffer would hold it.
    #[inline(always)]
    fn advanced(&self, nearness: f32, dots: f32) -> f32 {
        self.quantizer.apply(nearness + dots * self.dot_depth.at(nearness))
    }

    /// Whether a point can be seen.
    #[inline(always)]
    pub fn is_visible(&mut self, point: WindowVertex) -> bool {
        matches!(self.explain(point), LineTest::Untested | LineTest::Clear { .. })
    }

    #[inline(always)]
    pub fn explain(&mut self, point: WindowVertex) -> LineTest {
        if self.min_depth.is_empty() {
            return LineTest::Untested;
        }
        let corner = [nearest_corner(point.x), nearest_corner(point.y)];
        let min_depth = self.min_depth[corner[1] * self.stride + corner[0]];
        if self.advanced(point.nearness, self.margin) < min_depth {
            LineTest::Behind { nearness: min_depth }
        } else if self.exact {
            self.test_against_triangles(corner, point, min_depth)
        } else {
            LineTest::Clear { nearness: min_depth, is_exact: false }
        }
    }

    /// Whether there is no surface at a dot, or a `gap` away from it.
    pub fn is_clear_of_surfaces(&self, [x, y]: [i32; 2], gap: i32) -> bool {
        let round = (0..9).map(|step| [x + gap * (step % 3 - 1), y + gap * (step / 3 - 1)]);
        self.min_depth.is_empty() || round.into_iter().all(|dot| self.visibility.surfaces.get(dot) == 0)
    }

    /// Whether all that is within a rectangle of the window, and no nearer than `nearest`, is hidden.
    #[inline(always)]
    pub fn hides_all(&self, [min, max]: [[i32; 2]; 2], nearest: f32) -> bool {
        let [left, top] = min.map(nearest_corner);
        let [right, bottom] = max.map(nearest_corner);
        let best = self.advanced(nearest, self.margin);
        for row in self.min_depth.chunks(self.stride).take(bottom + 1).skip(top) {
            if row[left..self.stride.min(right + 1)].iter().any(|&min_depth| min_depth <= best) {
                return false;
            }
        }
        true
    }

    #[inline(never)]
    fn test_against_triangles(
        &mut self,
        corner: [usize; 2],
        point: WindowVertex,
        min_depth: f32,
    ) -> LineTest {
        let [right, below] = corner;
        let WindowVertex { x, y, nearness: depth, .. } = point;
        let Visibility { frame, surfaces, .. } = self.visibility;
        let columns = [right.saturating_sub(1), right.min(frame.width - 1)];
        let keys = [below.saturating_sub(1), below.min(frame.height - 1)]
            .map(|y| columns.map(|x| surfaces.row(y)[x]));
        let contact = f64::from(depth + CONTACT * frame.dot_depth.at(depth)) + 2e-7 * f64::from(depth);
        let (mut all_in_front, mut asked) = (true, None);
        for &key in keys.as_flattened().iter().filter(|&&key| key != 0 && nearness(key) > 0.0) {
            if asked.replace(id_of(key)) == Some(id_of(key)) {
                continue;
            }
            let vertex_stage = &frame.items[0].vertex_stage;
            let ndc = vertex_stage.ndc(x, y);
            let setup = self.triangle_setup(key);
            // The line's ends were rounded to 1/256 of a dot, and on a steep face that is a long way.
            let rounding = setup.steepness(vertex_stage) * 2.0 / f64::from(DOT);
            let plane = setup.plane.dot(ndc);
            let in_front = plane > contact + rounding && plane <= 1.0 && setup.kept.dot(ndc) >= 0.0;
            if in_front && setup.weights(ndc).iter().all(|&weight| weight >= 0.0) {
                return LineTest::Covered { key, nearness: plane as f32 };
            }
            all_in_front &= in_front;
        }
        // A sliver that misses all four centres may yet cover the point.
        if all_in_front && self.advanced(depth, CONTACT) < min_depth {
            LineTest::Behind { nearness: min_depth }
        } else {
            LineTest::Clear { nearness: min_depth, is_exact: true }
        }
    }

    fn triangle_setup(&mut self, key: u64) -> &TriangleSetup {
        let (frame, id) = (self.visibility.frame, id_of(key));
        let slot = &mut self.cache[id as usize / 2 % 8];
        slot.take_if(|(cached, _)| *cached != id);
        let build = || {
            let (item, face) = frame.face(key);
            (id, TriangleSetup::new(&frame.items[item], face))
        };
        &slot.get_or_insert_with(build).1
    }
}

/// The corner between dots that is nearest to a window position.
#[inline(always)]
fn nearest_corner(position: i32) -> usize {
    ((position + DOT / 2) >> SUBPIXEL_BITS) as usize
}
