//! From triangles to the nearest triangle at each dot.
//!
//! [`draw_triangle`] is the pipeline, and [`fill`] calls it for every triangle. A scan has no
//! triangles, and makes its surface of [`disc`]s.

pub(super) mod disc;
mod lanes;
pub(super) mod overlays;
pub(super) mod triangle;

use super::body::Body;
use super::buffer::Band;
use super::depth::Quantizer;
use super::projector::Vertex;

pub(super) fn fill(body: &Body<'_>, band: &mut Band<'_>, quantizer: Quantizer) {
    for (face, triangle) in (0..).zip(&body.mesh.triangles) {
        draw_triangle(body, face, corners(body, triangle), band, quantizer);
    }
    if let Some(splats) = &body.splats {
        for (point, &centre) in (0..).zip(body.vertices) {
            disc::fill(band, splats, centre, point, body.first_face + point);
        }
    }
}

/// Draws a triangle whose corners have been transformed.
#[inline(always)]
pub(super) fn draw_triangle(
    body: &Body<'_>,
    face: u32,
    corners: [Vertex; 3],
    band: &mut Band<'_>,
    quantizer: Quantizer,
) {
    let [a, b, c] = corners;
    if body.is_glass(face as usize) {
        return;
    }
    if a.outcode | b.outcode | c.outcode == 0 {
        // Wholly inside: the divide and the viewport are already done.
        triangle::fill(band, corners, body.first_face + face, quantizer);
    } else if a.outcode & b.outcode & c.outcode == 0 {
        // Not wholly beyond any one plane, so it has to be cut.
        clip_and_draw(body, face, band, quantizer);
    }
}

#[inline(never)]
fn clip_and_draw(body: &Body<'_>, face: u32, band: &mut Band<'_>, quantizer: Quantizer) {
    for corners in clip_and_place(body, face) {
        triangle::fill(band, corners, body.first_face + face, quantizer);
    }
}

/// The textbook sequence in full, as far as the window. Clipping leaves a fan of triangles.
fn clip_and_place(body: &Body<'_>, face: u32) -> impl Iterator<Item = [Vertex; 3]> {
    let projector = &body.projector;
    let clip = body.corners(face as usize);
    let polygon = projector.planes.triangle(clip);
    let window: Vec<Vertex> = polygon.into_iter().map(|corner| projector.divide_and_place(corner)).collect();
    (2..window.len()).map(move |last| [window[0], window[last - 1], window[last]])
}

#[inline(always)]
pub(super) fn corners(body: &Body<'_>, &[a, b, c]: &[u32; 3]) -> [Vertex; 3] {
    [body.vertices[a as usize], body.vertices[b as usize], body.vertices[c as usize]]
}
