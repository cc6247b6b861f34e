//! Filling the depth buffer with every triangle.
//!
//! [`draw_triangle`] is the pipeline. The plain path calls it for every triangle. The clustered
//! path calls it for fewer, leaving out only those that could not have changed a dot.

use fearless_simd::dispatch;

use super::band::{Band, Buffer, key};
use super::culling::{Footprint, front_to_back};
use super::plan::{Part, Plan, Quantizer};
use super::projector::{Batch, Vertex};
use super::triangle::{self, first_centre, last_centre};
use crate::scene::clusters::{MAX_TRIANGLES, MAX_VERTICES};

pub(super) fn fill(plan: &Plan<'_>, buffer: &mut Buffer) {
    if !plan.hides() && !plan.outlines() {
        buffer.keys.clear();
        return;
    }
    buffer.draw(plan.width, &plan.bands, |band| {
        for part in plan.parts.iter().filter(|part| !part.mesh.triangles.is_empty()) {
            dispatch!(plan.simd, _ => match &part.footprints {
                None => plain(part, band, plan.quantizer),
                Some(footprints) => clustered(part, footprints, band, plan.quantizer),
            });
        }
    });
}

/// Draws a triangle whose corners have been transformed.
#[inline(always)]
fn draw_triangle(
    part: &Part<'_>,
    face: u32,
    corners: [Vertex; 3],
    band: &mut Band<'_>,
    quantizer: Quantizer,
) {
    let [a, b, c] = corners;
    if a.outcode | b.outcode | c.outcode == 0 {
        // Wholly inside: the divide and the viewport are already done.
        triangle::fill(band, corners, part.first_face + face, quantizer);
    } else if a.outcode & b.outcode & c.outcode == 0 {
        // Not wholly beyond any one plane, so it has to be cut.
        clip_and_draw(part, face, band, quantizer);
    }
}

/// The textbook sequence in full.
#[inline(never)]
fn clip_and_draw(part: &Part<'_>, face: u32, band: &mut Band<'_>, quantizer: Quantizer) {
    let Part { mesh, projector, .. } = part;
    let clip =
        mesh.triangles[face as usize].map(|corner| projector.transform(mesh.positions[corner as usize]));
    let polygon = projector.planes.triangle(clip);
    let window: Vec<Vertex> = polygon.into_iter().map(|corner| projector.divide_and_place(corner)).collect();
    for fan in window.windows(2).skip(1) {
        triangle::fill(band, [window[0], fan[0], fan[1]], part.first_face + face, quantizer);
    }
}

#[inline(always)]
fn plain(part: &Part<'_>, band: &mut Band<'_>, quantizer: Quantizer) {
    for (face, &[a, b, c]) in (0..).zip(&part.mesh.triangles) {
        let corners = [part.vertices[a as usize], part.vertices[b as usize], part.vertices[c as usize]];
        draw_triangle(part, face, corners, band, quantizer);
    }
}

#[inline(always)]
fn clustered(part: &Part<'_>, footprints: &[Footprint<'_>], band: &mut Band<'_>, quantizer: Quantizer) {
    let (mut batch, mut gaps, mut kept) = (Batch::EMPTY, [0_u64; MAX_VERTICES], [0_u8; MAX_TRIANGLES]);
    for footprint in front_to_back(footprints, band) {
        if is_covered(footprint, band, quantizer) {
            continue;
        }
        let cluster = footprint.cluster;
        part.projector.project_all(cluster.columns(), &mut batch);

        // Most triangles of a fine mesh slip between two columns or two rows of dot centres. Number
        // those gaps, and a triangle whose corners share one can be dropped without a branch. A
        // corner that is on a centre line, or outside, gets a number that no other has.
        for (i, gap) in gaps.iter_mut().enumerate().take(cluster.columns()[0].len()) {
            let number = |position: i32| {
                let between = first_centre(position) != last_centre(position) && batch.outcode[i] == 0;
                u64::from(if between { first_centre(position) as u32 } else { !(i as u32) })
            };
            *gap = number(batch.x[i]) << 32 | number(batch.y[i]);
        }
        let mut count = 0;
        for (index, corners) in cluster.triangles.iter().enumerate() {
            let [a, b, c] = corners.map(|corner| gaps[usize::from(corner)]);
            let differ = (a ^ b) | (a ^ c);
            kept[count % MAX_TRIANGLES] = index as u8;
            count += usize::from((differ >> 32 != 0) & (differ as u32 != 0));
        }

        for &index in &kept[..count] {
            let [a, b, c] = cluster.triangles[usize::from(index)];
            draw_triangle(
                part,
                cluster.faces[usize::from(index)],
                [batch.get(a), batch.get(b), batch.get(c)],
                band,
                quantizer,
            );
        }
    }
}

/// Whether every dot centre in a footprint already holds something nearer than all of the cluster.
#[inline(always)]
fn is_covered(footprint: &Footprint<'_>, band: &mut Band<'_>, quantizer: Quantizer) -> bool {
    let (left, right) =
        (first_centre(footprint.min[0]), last_centre(footprint.max[0]).min(band.width as i32 - 1));
    let (top, bottom) =
        (first_centre(footprint.min[1]).max(band.top), last_centre(footprint.max[1]).min(band.bottom - 1));
    let best = key(quantizer.apply(footprint.nearest), 0);
    left > right || (top..=bottom).all(|y| band.span(y, left, right).iter().all(|&key| key > best))
}
