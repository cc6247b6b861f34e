//! From triangles to the nearest triangle at each dot.
//!
//! [`draw_triangle`] is the pipeline, and [`fill`] calls it for every triangle. A scan has no
//! triangles, and makes its surface of [`disc`]s.

pub(super) mod disc;
mod lanes;
pub(super) mod overlays;
pub(super) mod triangle;

use super::body::DrawItem;
use super::buffer::Band;
use super::depth::DepthQuantizer;
use super::projector::WindowVertex;

pub(super) fn fill(item: &DrawItem<'_>, band: &mut Band<'_>, quantizer: DepthQuantizer) {
    for (face, triangle) in (0..).zip(&item.mesh.triangles) {
        draw_triangle(item, face, corners(item, triangle), band, quantizer);
    }
    if let Some(discs) = &item.discs {
        for (point, &centre) in (0..).zip(item.vertices) {
            disc::fill(band, discs, centre, point, item.first_face + point);
        }
    }
}

/// Draws a triangle whose corners have been transformed.
#[inline(always)]
pub(super) fn draw_triangle(
    item: &DrawItem<'_>,
    face: u32,
    corners: [WindowVertex; 3],
    band: &mut Band<'_>,
    quantizer: DepthQuantizer,
) {
    let [a, b, c] = corners;
    if item.is_transparent(face as usize) {
        return;
    }
    if a.outcode | b.outcode | c.outcode == 0 {
        // Wholly inside: the divide and the viewport are already done.
        triangle::fill(band, corners, item.first_face + face, quantizer);
    } else if a.outcode & b.outcode & c.outcode == 0 {
        // Not wholly beyond any one plane, so it has to be cut.
        clip_and_draw(item, face, band, quantizer);
    }
}

#[inline(never)]
fn clip_and_draw(item: &DrawItem<'_>, face: u32, band: &mut Band<'_>, quantizer: DepthQuantizer) {
    for corners in clip_and_place(item, face) {
        triangle::fill(band, corners, item.first_face + face, quantizer);
    }
}

/// The textbook sequence in full, as far as the window. Clipping leaves a fan of triangles.
fn clip_and_place(item: &DrawItem<'_>, face: u32) -> impl Iterator<Item = [WindowVertex; 3]> {
    let vertex_stage = &item.vertex_stage;
    let clip = item.corners(face as usize);
    let polygon = vertex_stage.planes.triangle(clip);
    let window: Vec<WindowVertex> =
        polygon.into_iter().map(|corner| vertex_stage.divide_and_place(corner)).collect();
    (2..window.len()).map(move |last| [window[0], window[last - 1], window[last]])
}

#[inline(always)]
pub(super) fn corners(item: &DrawItem<'_>, &[a, b, c]: &[u32; 3]) -> [WindowVertex; 3] {
    [item.vertices[a as usize], item.vertices[b as usize], item.vertices[c as usize]]
}
