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

use super::band::{self, Buffer, nearness, number};
use super::facet::Facet;
use super::plan::{Part, Plan};
use super::projector::DOT;
use crate::parallel;

/// How many dots behind all four centres a point must be to be hidden, on a fine mesh.
const FINE_MARGIN: f32 = 1.0;
/// On any mesh, a point this far behind them is hidden without asking.
const SURE_MARGIN: f32 = 4.0;
/// Nearer than this to a triangle, in dots, a point is on it.
const CONTACT: f32 = 0.02;

pub(super) struct Visibility<'a> {
    plan: &'a Plan<'a>,
    surfaces: &'a Buffer,
    /// For each corner between dots, the least nearness of the four centres round it.
    floor: &'a [f32],
}

/// The test for one object's lines.
pub(super) struct Tester<'a> {
    visibility: &'a Visibility<'a>,
    exact: bool,
    /// Facets lately used. A line stays among the same few triangles for many dots.
    cache: [Option<(u32, Facet)>; 8],
}

impl<'a> Visibility<'a> {
    pub fn new(plan: &'a Plan<'a>, surfaces: &'a Buffer, floor: &'a mut Vec<f32>) -> Self {
        let (width, height) = (plan.width, plan.height);
        floor.resize(
            if plan.hides() && super::edges::any(plan) { (width + 1) * (height + 1) } else { 0 },
            0.0,
        );
        let mut bands = plan.bands.clone();
        bands.last_mut().into_iter().for_each(|last| last.end += 1);
        parallel::map(band::split(floor, width + 1, &bands), |(rows, floor)| {
            // Where there is nothing the nearness reads as 0, and nothing is behind that.
            let mut columns = vec![0_u32; width];
            for (y, floor) in rows.zip(floor.chunks_mut(width + 1)) {
                let (above, below) = (surfaces.row(y.saturating_sub(1)), surfaces.row(y.min(height - 1)));
                for ((column, above), below) in columns.iter_mut().zip(above).zip(below) {
                    *column = ((above >> 32) as u32).min((below >> 32) as u32);
                }
                for ((corner, left), right) in floor[1..].iter_mut().zip(&columns).zip(&columns[1..]) {
                    *corner = f32::from_bits(*left.min(right));
                }
                (floor[0], floor[width]) = (f32::from_bits(columns[0]), f32::from_bits(columns[width - 1]));
            }
        });
        Self { plan, surfaces, floor }
    }

    /// The test for a part's lines, or with `None` for strokes.
    pub fn tester(&'a self, part: Option<&Part<'_>>) -> Tester<'a> {
        let coarse = part.is_none_or(|part| part.mesh.triangles.len() < 1000 || part.edge_length() > 12.0);
        Tester { visibility: self, exact: coarse && self.plan.quantizer.is_exact(), cache: [None; 8] }
    }
}

impl Tester<'_> {
    /// The nearness of a point brought forward by so many dots, as the buffer would hold it.
    #[inline(always)]
    fn advanced(&self, nearness: f32, dots: f32) -> f32 {
        let plan = self.visibility.plan;
        plan.quantizer.apply(nearness + dots * plan.dot_depth.at(nearness))
    }

    /// The margin beyond which the floor alone decides.
    #[inline(always)]
    fn margin(&self) -> f32 {
        if self.exact { SURE_MARGIN } else { FINE_MARGIN }
    }

    /// Whether a point can be seen. Its position is in dots.
    #[inline(always)]
    pub fn sees(&mut self, x: f32, y: f32, nearness: f32) -> bool {
        let Visibility { plan, floor, .. } = self.visibility;
        let corner = [(x + 0.5) as u32 as usize, (y + 0.5) as u32 as usize];
        let Some(&floor) = floor.get(corner[1] * (plan.width + 1) + corner[0]) else { return true };
        let in_front = self.advanced(nearness, self.margin()) >= floor;
        if self.exact && in_front { self.ask_triangles(corner, [x, y], nearness, floor) } else { in_front }
    }

    /// Whether all that is in a rectangle of corners, and no nearer than `nearest`, is hidden.
    #[inline(always)]
    pub fn hides_all(&self, [left, top]: [usize; 2], [right, bottom]: [usize; 2], nearest: f32) -> bool {
        let Visibility { plan, floor, .. } = self.visibility;
        let best = self.advanced(nearest, self.margin());
        let row = |y: usize| &floor[y * (plan.width + 1)..][left..=right.min(plan.width)];
        (top..=bottom.min(plan.height)).all(|y| row(y).iter().all(|&floor| floor > best))
    }

    #[inline(never)]
    fn ask_triangles(&mut self, [right, below]: [usize; 2], [x, y]: [f32; 2], own: f32, floor: f32) -> bool {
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
            let projector = &plan.parts[0].projector;
            let (ndc, [per_x, per_y]) = (projector.ndc(x, y), projector.ndc_per_dot());
            let facet = self.facet(number(key));
            // The line's ends were rounded to 1/256 of a dot, and on a steep face that is a long way.
            let rounding = (facet.plane.x.abs() * per_x + facet.plane.y.abs() * per_y) * 1.5 / f64::from(DOT);
            let plane = facet.plane.dot(ndc);
            let in_front = plane > contact + rounding && plane <= 1.0;
            if in_front && facet.weights(ndc).iter().all(|&weight| weight >= 0.0) {
                return false;
            }
            all_in_front &= in_front;
        }
        // A sliver that misses all four centres may yet cover the point.
        !(all_in_front && self.advanced(own, CONTACT) < floor)
    }

    fn facet(&mut self, number: u32) -> &Facet {
        let plan = self.visibility.plan;
        let slot = &mut self.cache[number as usize % 8];
        slot.take_if(|(cached, _)| *cached != number);
        let build = || {
            let (part, face) = plan.face(number);
            (number, Facet::new(&plan.parts[part], face))
        };
        &slot.get_or_insert_with(build).1
    }
}
