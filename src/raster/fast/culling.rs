//! Finding which clusters are on screen, and where.

use super::batch::Batch;
use crate::raster::buffer::Band;
use crate::raster::projector::{BEFORE_NEAR, Projector, SUB_BITS};
use crate::scene::clusters::{Cluster, Group, MAX_VERTICES};

/// A rectangle of the window, in 1/256ths of a dot, that holds a box.
#[derive(Clone, Copy, Debug)]
pub(super) struct Footprint {
    pub min: [i32; 2],
    pub max: [i32; 2],
    /// Nothing in the box is nearer than this.
    pub nearest: f32,
    /// Whether the box is wholly inside the view volume.
    pub inside: bool,
}

impl Footprint {
    /// From eight corners in a batch. `None` if they are all outside one plane.
    #[inline(always)]
    fn new(batch: &Batch, index: usize) -> Option<Self> {
        let extent = |values: &[i32; 8]| {
            values.iter().fold((i32::MAX, 0), |(low, high), &value| (low.min(value), high.max(value)))
        };
        let (any, all) = batch.outcode.as_chunks::<8>().0[index]
            .iter()
            .fold((0, !0), |(any, all), code| (any | code, all & code));
        let ((left, right), (top, bottom)) =
            (extent(&batch.x.as_chunks().0[index]), extent(&batch.y.as_chunks().0[index]));
        let nearest = batch.nearness.as_chunks::<8>().0[index]
            .iter()
            .fold(0, |most, nearness| most.max(nearness.to_bits()));
        // The margins allow for rounding.
        (all == 0).then_some(match any & BEFORE_NEAR {
            0 => Self {
                min: [left - 1, top - 1],
                max: [right + 1, bottom + 1],
                nearest: f32::from_bits(nearest + 8),
                inside: any == 0,
            },
            _ => Self { min: [0; 2], max: [1 << 30; 2], nearest: 1.0, inside: false },
        })
    }

    #[inline(always)]
    fn touches(&self, pass: &impl Pass) -> bool {
        let (band, margin) = (pass.band(), pass.margin(self));
        (self.min[1] - margin) >> SUB_BITS < band.bottom && (self.max[1] + margin) >> SUB_BITS >= band.top
    }

    /// Whether it is inside, and so small that the low byte of a column or row tells them all apart.
    #[inline(always)]
    pub fn is_compact(&self) -> bool {
        self.inside && (self.max[0] - self.min[0]).max(self.max[1] - self.min[1]) < 250 << SUB_BITS
    }
}

/// The groups that are on screen, nearest first, so that what is in front gets to hide the rest.
pub(super) fn on_screen<'a>(groups: &'a [Group], projector: &Projector) -> Vec<(Footprint, &'a Group)> {
    let mut batch = Batch::EMPTY;
    let place = |group: &'a Group| {
        let corners = group.bounds.corners();
        let [x, y, z] = [0, 1, 2].map(|axis| corners.map(|corner| corner[axis] as f32));
        batch.project(projector, [&x, &y, &z]);
        Some((Footprint::new(&batch, 0)?, group))
    };
    let mut found: Vec<(Footprint, &Group)> = groups.iter().filter_map(place).collect();
    found.sort_by(|a, b| b.0.nearest.total_cmp(&a.0.nearest));
    found
}

/// Something that draws clusters into a band.
pub(super) trait Pass {
    fn band(&self) -> &Band<'_>;
    /// How far beyond a footprint it may draw.
    #[inline(always)]
    fn margin(&self, _: &Footprint) -> i32 {
        0
    }
    /// Whether nothing within a footprint could change a dot.
    fn is_covered(&mut self, footprint: &Footprint) -> bool;
    fn draw(&mut self, cluster: Cluster<'_>, footprint: &Footprint);
}

/// Draws the clusters that touch the band and are not covered.
#[inline(always)]
pub(super) fn each_cluster(groups: &[(Footprint, &Group)], projector: &Projector, pass: &mut impl Pass) {
    let mut boxes = Batch::EMPTY;
    for (footprint, group) in groups {
        if !footprint.touches(pass) || pass.is_covered(footprint) {
            continue;
        }
        let [xs, ys, zs] = &group.corners;
        for start in (0..xs.len()).step_by(MAX_VERTICES) {
            boxes.project(projector, [&xs[start..], &ys[start..], &zs[start..]]);
            for index in 0..(xs.len() - start).min(MAX_VERTICES) / 8 {
                if let Some(footprint) = Footprint::new(&boxes, index)
                    && footprint.touches(pass)
                    && !pass.is_covered(&footprint)
                {
                    pass.draw(group.cluster(start / 8 + index), &footprint);
                }
            }
        }
    }
}
