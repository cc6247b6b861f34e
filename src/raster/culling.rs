//! Finding which clusters are on screen, and where.

use std::ops::Range;

use fearless_simd::{Level, dispatch};

use super::band::Band;
use super::projector::{BEFORE_NEAR, Batch, Projector, SUB_BITS};
use crate::parallel;
use crate::scene::Bounds;
use crate::scene::clusters::{Cluster, Clusters, GROUP, MAX_TRIANGLES};

/// A rectangle of the window, in 1/256ths of a dot, that holds a cluster.
#[derive(Clone, Copy, Debug)]
pub(super) struct Footprint<'a> {
    pub cluster: &'a Cluster,
    pub min: [i32; 2],
    pub max: [i32; 2],
    /// Nothing in the cluster is nearer than this.
    pub nearest: f32,
}

/// The clusters whose boxes are not wholly outside one plane of the view volume.
pub(super) fn on_screen<'a>(
    clusters: &'a Clusters,
    projector: &Projector,
    simd: Level,
) -> Vec<Footprint<'a>> {
    let ways = parallel::ways(clusters.all.len() * MAX_TRIANGLES / 4);
    let parts = parallel::map(parallel::ranges(clusters.groups.len(), ways), |groups| {
        let (mut batch, mut found) = (Batch::EMPTY, Vec::with_capacity(groups.len() * GROUP));
        dispatch!(simd, _ => for group in clusters.all.chunks(GROUP).take(groups.end).skip(groups.start) {
            project_boxes(group, projector, &mut batch, &mut found);
        });
        found
    });
    parts.concat()
}

/// Projects the eight corners of every box in a group as one batch.
#[inline(always)]
fn project_boxes<'a>(
    group: &'a [Cluster],
    projector: &Projector,
    batch: &mut Batch,
    found: &mut Vec<Footprint<'a>>,
) {
    let mut corners = [[[0.0; 8]; GROUP]; 3];
    for (index, Cluster { bounds: Bounds { min, max }, .. }) in group.iter().enumerate() {
        for (axis, corners) in corners.iter_mut().enumerate() {
            corners[index] = std::array::from_fn(
                |corner| if corner >> axis & 1 == 0 { min[axis] } else { max[axis] } as f32,
            );
        }
    }
    projector.project_all([0, 1, 2].map(|axis| corners[axis][..group.len()].as_flattened()), batch);
    for (index, cluster) in group.iter().enumerate() {
        let own = 8 * index..8 * index + 8;
        let (any, all) =
            batch.outcode[own.clone()].iter().fold((0, !0), |(any, all), code| (any | code, all & code));
        let extent = |values: &[i32]| {
            values.iter().fold((i32::MAX, 0), |(low, high), &value| (low.min(value), high.max(value)))
        };
        let ((left, right), (top, bottom)) = (extent(&batch.x[own.clone()]), extent(&batch.y[own.clone()]));
        let nearest =
            f32::from_bits(batch.nearness[own].iter().fold(0, |most, nearness| most.max(nearness.to_bits())));
        if all == 0 {
            // The margins allow for rounding.
            found.push(match any & BEFORE_NEAR {
                0 => Footprint {
                    cluster,
                    min: [left - 1, top - 1],
                    max: [right + 1, bottom + 1],
                    nearest: nearest * 1.000_001,
                },
                _ => Footprint { cluster, min: [0; 2], max: [1 << 30; 2], nearest: 1.0 },
            });
        }
    }
}

/// The footprints that touch a band, nearest first, so that what is in front gets to hide the rest.
pub(super) fn front_to_back<'a, 'b>(
    footprints: &'a [Footprint<'b>],
    band: &Band<'_>,
) -> impl Iterator<Item = &'a Footprint<'b>> + use<'a, 'b> {
    let touches = |footprint: &Footprint<'_>| {
        footprint.min[1] >> SUB_BITS < band.bottom && footprint.max[1] >> SUB_BITS >= band.top
    };
    let ranked = (0_u32..).zip(footprints).filter(|(_, footprint)| touches(footprint));
    let mut order: Vec<u64> = ranked
        .map(|(index, footprint)| u64::from(!footprint.nearest.to_bits()) << 32 | u64::from(index))
        .collect();
    order.sort_unstable();
    order.into_iter().map(|rank| &footprints[rank as u32 as usize])
}

/// Cuts the rows into `count` bands with about as many clusters in each.
pub(super) fn even_bands<'a>(
    footprints: impl Iterator<Item = &'a Footprint<'a>>,
    height: usize,
    count: usize,
) -> Vec<Range<usize>> {
    let mut loads = vec![1_usize; height];
    for footprint in footprints.filter(|_| count > 1) {
        let middle = (footprint.min[1] + footprint.max[1]) >> (SUB_BITS + 1);
        loads[(middle.max(0) as usize).min(height - 1)] += 16;
    }
    let total: usize = loads.iter().sum();
    let (mut bands, mut start, mut sum) = (Vec::new(), 0, 0);
    for (row, load) in loads.iter().enumerate() {
        sum += load;
        if sum * count >= total * (bands.len() + 1) || row + 1 == height {
            bands.push(start..row + 1);
            start = row + 1;
        }
    }
    bands
}
