//! Deciding whether a point on a line is hidden.
//!
//! The depth buffer knows depths only at dot centres, and a line passes between them. Comparing
//! with the nearest centre makes an edge flicker against its own faces; adding a bias makes hidden
//! edges poke through at corners. But the buffer also says *which* triangle is at each centre. So
//! we take the four centres round the point, and ask each one's triangle exactly whether it covers
//! that very point.
//!
//! On a fine mesh the triangles are too small and too many to ask. There a point is hidden if it is
//! behind all four centres.

use cgmath::InnerSpace;
use fearless_simd::dispatch;

use crate::parallel;
use crate::raster::body::Body;
use crate::raster::buffer::{self, Buffer, nearness, number};
use crate::raster::depth::{DotDepth, Quantizer};
use crate::raster::facet::Facet;
use crate::raster::plan::Plan;
use crate::raster::projector::{DOT, SUB_BITS, Vertex};

/// How many dots behind all four centres a point must be to be hidden, on a fine mesh.
const FINE_MARGIN: f32 = 1.0;
/// On any mesh, a point this far behind them is hidden without asking.
const SURE_MARGIN: f32 = 4.0;
/// Nearer than this to a triangle, in dots, a point is on it.
pub(super) const CONTACT: f32 = 0.02;

pub(super) struct Visibility<'a> {
    plan: &'a Plan<'a>,
    surfaces: &'a Buffer,
    /// For each corner between dots, the least nearness of the four centres round it.
    floor: &'a [f32],
}

/// The test for one object's lines.
pub(in crate::raster) struct Tester<'a> {
    visibility: &'a Visibility<'a>,
    floor: &'a [f32],
    stride: usize,
    quantizer: Quantizer,
    dot_depth: DotDepth,
    exact: bool,
    /// The margin beyond which the floor alone decides.
    margin: f32,
    /// Facets lately used. A line stays among the same few triangles for many dots.
    cache: [Option<(u32, Facet)>; 8],
}

impl<'a> Visibility<'a> {
    pub fn new(plan: &'a Plan<'a>, surfaces: &'a Buffer, floor: &'a mut Vec<f32>) -> Self {
        let (width, height) = (plan.width, plan.height);
        floor.resize(if plan.needs_surfaces() { (width + 1) * (height + 1) } else { 0 }, 0.0);
        let mut bands = plan.bands.clone();
        if let Some(last) = bands.last_mut() {
            last.end += 1;
        }
        parallel::map(buffer::split(floor, width + 1, &bands), |(rows, floor)| {
            dispatch!(plan.simd, _ => for (y, floor) in rows.zip(floor.chunks_mut(width + 1)) {
                            // Where there is nothing the nearness reads as 0, and nothing is behind that.
            let above = surfaces.row(y.saturating_sub(1));
            let below = surfaces.row(y.min(height - 1));
                            let column = |x: usize| above[x].min(below[x]);
                            for (x, corner) in floor[1..width].iter_mut().enumerate() {
                                *corner = nearness(column(x).min(column(x + 1)));
                            }
            floor[0] = nearness(column(0));
            floor[width] = nearness(column(width - 1));
                        });
        });
        Self { plan, surfaces, floor }
    }

    /// The test for a body's lines, or with `None` for strokes.
    pub fn tester(&'a self, body: Option<&Body<'_>>) -> Tester<'a> {
        // A machine's few creases are worth the asking, or those inside would show through thin walls.
        let machined =
            |body: &Body<'_>| body.is_outlined() && !body.is_minute() && !body.mesh.topology().sculpted;
        let coarse = body.is_none_or(|body| {
            body.mesh.triangles.len() < 1000 || body.edge_length() > 12.0 || machined(body)
        });
        let &Plan { width, quantizer, dot_depth, .. } = self.plan;
        let floor = self.floor;
        let exact = coarse && quantizer.is_exact() && !self.plan.has_scans;
        let margin = match body.and_then(|body| Some((body, body.splats?))) {
            // On a slope, a point's neighbours stand in front of it by about their own width.
            Some((body, splats)) => FINE_MARGIN + 3.0 * splats.usual_radius(body.middle().nearness),
            None if exact => SURE_MARGIN,
            None => FINE_MARGIN,
        };
        Tester {
            visibility: self,
            floor,
            stride: width + 1,
            quantizer,
            dot_depth,
            exact,
            margin,
            cache: [None; 8],
        }
    }
}

impl Tester<'_> {
    /// The nearness of a point brought forward by so many dots, as the buffer would hold it.
    #[inline(always)]
    fn advanced(&self, nearness: f32, dots: f32) -> f32 {
        self.quantizer.apply(nearness + dots * self.dot_depth.at(nearness))
    }

    /// Whether a point can be seen.
    #[inline(always)]
    pub fn sees(&mut self, point: Vertex) -> bool {
        if self.floor.is_empty() {
            return true;
        }
        let corner = [nearest_corner(point.x), nearest_corner(point.y)];
        let floor = self.floor[corner[1] * self.stride + corner[0]];
        let in_front = self.advanced(point.nearness, self.margin) >= floor;
        if self.exact && in_front { self.ask_triangles(corner, point, floor) } else { in_front }
    }

    /// Whether there is no surface at a dot, or a `gap` away from it.
    pub fn is_clear_of_surfaces(&self, [x, y]: [i32; 2], gap: i32) -> bool {
        let round = (0..9).map(|step| [x + gap * (step % 3 - 1), y + gap * (step / 3 - 1)]);
        self.floor.is_empty() || round.into_iter().all(|dot| self.visibility.surfaces.get(dot) == 0)
    }

    /// Whether all that is within a rectangle of the window, and no nearer than `nearest`, is hidden.
    #[inline(always)]
    pub fn hides_all(&self, [min, max]: [[i32; 2]; 2], nearest: f32) -> bool {
        let [left, top] = min.map(nearest_corner);
        let [right, bottom] = max.map(nearest_corner);
        let best = self.advanced(nearest, self.margin);
        for row in self.floor.chunks(self.stride).take(bottom + 1).skip(top) {
            if row[left..self.stride.min(right + 1)].iter().any(|&floor| floor <= best) {
                return false;
            }
        }
        true
    }

    #[inline(never)]
    fn ask_triangles(
        &mut self,
        [right, below]: [usize; 2],
        Vertex { x, y, nearness: own, .. }: Vertex,
        floor: f32,
    ) -> bool {
        let Visibility { plan, surfaces, .. } = self.visibility;
        let columns = [right.saturating_sub(1), right.min(plan.width - 1)];
        let keys = [below.saturating_sub(1), below.min(plan.height - 1)]
            .map(|y| columns.map(|x| surfaces.row(y)[x]));
        let contact = f64::from(own + CONTACT * plan.dot_depth.at(own)) + 2e-7 * f64::from(own);
        let (mut all_in_front, mut asked) = (true, None);
        for &key in keys.as_flattened().iter().filter(|&&key| key != 0 && nearness(key) > 0.0) {
            if asked.replace(number(key)) == Some(number(key)) {
                continue;
            }
            let projector = &plan.bodies[0].projector;
            let ndc = projector.ndc(x, y);
            let facet = self.facet(key);
            // The line's ends were rounded to 1/256 of a dot, and on a steep face that is a long way.
            let rounding = facet.steepness(projector) * 2.0 / f64::from(DOT);
            let plane = facet.plane.dot(ndc);
            let in_front = plane > contact + rounding && plane <= 1.0 && facet.kept.dot(ndc) >= 0.0;
            if in_front && facet.weights(ndc).iter().all(|&weight| weight >= 0.0) {
                return false;
            }
            all_in_front &= in_front;
        }
        // A sliver that misses all four centres may yet cover the point.
        !(all_in_front && self.advanced(own, CONTACT) < floor)
    }

    fn facet(&mut self, key: u64) -> &Facet {
        let (plan, number) = (self.visibility.plan, number(key));
        let slot = &mut self.cache[number as usize / 2 % 8];
        slot.take_if(|(cached, _)| *cached != number);
        let build = || {
            let (body, face) = plan.face(key);
            (number, Facet::new(&plan.bodies[body], face))
        };
        &slot.get_or_insert_with(build).1
    }
}

/// The corner between dots that is nearest to a window position.
#[inline(always)]
fn nearest_corner(position: i32) -> usize {
    ((position + DOT / 2) >> SUB_BITS) as usize
}
