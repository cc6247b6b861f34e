//! Polygon offset, to settle which of two coplanar faces is seen.
//!
//! Their depths differ only by rounding, so they would z-fight. The later face is therefore drawn again, very
//! slightly nearer. Of two that lie back to back, it is the one that faces the eye.

use super::fast::fill;
use super::triangle_setup::TriangleSetup;
use super::visibility_buffer::Band;
use super::window::{DOT, WindowVertex};
use super::{DrawItem, FrameContext};
use crate::parallel;
use crate::scene::intersections::{CoplanarFace, Intersections, TOLERANCE};
use crate::settings::Style;

/// More faces than this are worth a second thread.
const MANY: usize = 1000;

/// Each item's intersections, if the frame would show coplanar faces z-fighting. With few depth bits the
/// fighting is what was asked for, and is left to be seen.
fn wanted<'a>(frame: &FrameContext<'a>) -> &'a [Intersections] {
    let varies = |item: &DrawItem<'_>| {
        item.coloring.is_tinted() || item.object.is_multicolored() || !item.mesh.materials.is_empty()
    };
    let colorful =
        frame.input.scene.objects.len() > 1 || frame.items.iter().any(|item| !item.is_cap && varies(item));
    let shows = colorful
        && frame.input.options.style == Style::Solid
        && frame.quantizer.is_exact()
        && frame.input.options.tests_depth;
    shows.then(|| frame.input.scene.quick_intersections()).flatten().unwrap_or_default()
}

/// The corners and the id of a triangle that is to be drawn again.
pub(super) type Lifted = ([WindowVertex; 3], u32);

pub(super) fn fill(frame: &FrameContext<'_>, lifted: &[Lifted], band: &mut Band<'_>) {
    for &(corners, id) in lifted {
        band.mark_dirty(fill::centres(corners));
        fill::fill_triangle(band, corners, id, frame.quantizer);
    }
}

pub(super) fn lift(frame: &FrameContext<'_>) -> Vec<Lifted> {
    let apart = 0.02 + 2.0 * TOLERANCE * frame.items.iter().map(|item| item.scale).fold(0.0, f64::max);
    let items = frame.items.iter().zip(wanted(frame)).filter(|(_, found)| !found.coplanar.is_empty());
    let count: usize = items.clone().map(|(_, found)| found.coplanar.len()).sum();
    let of_item = |(item, found): (&DrawItem<'_>, &Intersections)| {
        let (faces_eye, mut lifted) = (item.faces_eye(), Vec::new());
        for &CoplanarFace { face, layer, is_backed } in &found.coplanar {
            if item.coloring.is_transparent(face as usize) || (is_backed && !faces_eye(face as usize)) {
                continue;
            }
            // Corners were rounded to 1/256 of a dot, which on a steep face is a long way in depth.
            let rounding =
                TriangleSetup::new(item, face as usize).steepness(&item.vertex_stage) * 3.0 / f64::from(DOT);
            if rounding >= 1.0 || rounding.is_nan() {
                continue;
            }
            let lift = |corner: WindowVertex| {
                let WindowVertex { nearness, .. } = corner;
                let offset = rounding as f32 + apart as f32 * frame.dot_depth.at(nearness) + 1e-6 * nearness;
                WindowVertex { nearness: nearness + f32::from(layer) * offset, ..corner }
            };
            let fan = item.clipped_fan(face as usize);
            lifted.extend(fan.map(|corners| (corners.map(lift), item.first_id.face + face)));
        }
        lifted
    };
    parallel::map_if(count > MANY, items, of_item).concat()
}
