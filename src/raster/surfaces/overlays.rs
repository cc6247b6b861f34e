//! Settling which of two faces in one plane is seen.
//!
//! Their depths differ only by rounding, so the depth test would pick one or the other dot by dot.
//! The later face is therefore drawn again a hair nearer, as OpenGL's polygon offset would put it.

use super::{clip_and_place, triangle};
use crate::raster::buffer::Band;
use crate::raster::facet::Facet;
use crate::raster::plan::Plan;
use crate::raster::projector::{DOT, Vertex};
use crate::scene::crossings::{Crossings, TOLERANCE};
use crate::settings::Style;

/// Each body's crossings, if the frame would show their overlays fighting. With few depth bits the
/// fight is real, and is left to be seen.
pub(in crate::raster) fn wanted<'a>(plan: &Plan<'a>) -> &'a [Crossings] {
    let colorful = plan.shot.scene.objects.len() > 1
        || plan.bodies.iter().any(|body| !body.is_cap && (body.is_dyed() || body.object.is_multicolored()));
    let shows = colorful && plan.shot.look.style == Style::Solid && plan.quantizer.is_exact();
    shows.then(|| plan.shot.scene.quick_crossings()).flatten().unwrap_or_default()
}

pub(in crate::raster) fn fill(plan: &Plan<'_>, crossings: &[Crossings], band: &mut Band<'_>) {
    let apart = 0.02 + 2.0 * TOLERANCE * plan.bodies.iter().map(|body| body.scale).fold(0.0, f64::max);
    for (body, crossings) in plan.bodies.iter().zip(crossings) {
        for &(face, layer) in crossings.overlays.iter().filter(|(face, _)| !body.is_glass(*face as usize)) {
            // Corners were rounded to 1/256 of a dot, which on a steep face is a long way in depth.
            let rounding = Facet::new(body, face as usize).steepness(&body.projector) * 3.0 / f64::from(DOT);
            let lift = |corner: Vertex| {
                let hair = rounding as f32
                    + apart as f32 * plan.dot_depth.at(corner.nearness)
                    + 1e-6 * corner.nearness;
                Vertex { nearness: corner.nearness + f32::from(layer) * hair, ..corner }
            };
            for corners in clip_and_place(body, face).filter(|_| rounding < 1.0) {
                band.claim(triangle::centres(corners));
                triangle::fill(band, corners.map(lift), body.first_face + face, plan.quantizer);
            }
        }
    }
}
