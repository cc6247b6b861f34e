//! A cluster's vertices in the window, and the SIMD code that culls its small triangles and short edges.
//!
//! In a fine mesh most triangles cover no dot centre, and most edges have no dot between their ends. Both can
//! be told from one byte of each vertex's column and row, 64 at a time.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x16, i32x16, u8x64, u32x16};

use crate::mesh::clusters::{BLOCK, LANES, MAX_VERTICES};
use crate::raster::vertex_stage::VertexStage;
use crate::raster::visibility_buffer::Band;
use crate::raster::window::{SUBPIXEL_BITS, WindowVertex};

/// If a cluster covers no more dots than this, it is quicker to find the nearest vertex in each dot than to
/// test each vertex.
const FEW_DOTS: i64 = 12;

pub(super) struct Batch {
    pub x: [i32; MAX_VERTICES],
    pub y: [i32; MAX_VERTICES],
    pub nearness: [f32; MAX_VERTICES],
    pub outcode: [u32; MAX_VERTICES],
}

impl Batch {
    pub const EMPTY: Self = Self {
        x: [0; MAX_VERTICES],
        y: [0; MAX_VERTICES],
        nearness: [0.0; MAX_VERTICES],
        outcode: [0; MAX_VERTICES],
    };

    /// [`VertexStage::project`] for a batch of vertices. Outcodes are skipped if all are known to be
    /// `inside`.
    #[inline(always)]
    pub fn project(&mut self, vertex_stage: &VertexStage, columns: [&[f32]; 3], inside: bool) {
        if inside {
            self.fill(
                columns,
                #[inline(always)]
                |position| vertex_stage.place_inside(vertex_stage.transform(position)),
            );
        } else {
            self.fill(
                columns,
                #[inline(always)]
                |position| vertex_stage.project(position),
            );
        }
    }

    #[inline(always)]
    fn fill(&mut self, [xs, ys, zs]: [&[f32]; 3], project: impl Fn([f32; 3]) -> WindowVertex) {
        let count = xs.len().min(ys.len()).min(zs.len()).min(MAX_VERTICES) / LANES * LANES;
        for i in 0..count {
            let vertex = project([xs[i], ys[i], zs[i]]);
            self.x[i] = vertex.x;
            self.y[i] = vertex.y;
            self.nearness[i] = vertex.nearness;
            self.outcode[i] = vertex.outcode;
        }
    }

    #[inline(always)]
    pub fn get(&self, index: u8) -> WindowVertex {
        let index = usize::from(index) % MAX_VERTICES;
        let Self { x, y, nearness, outcode } = self;
        WindowVertex { x: x[index], y: y[index], nearness: nearness[index], outcode: outcode[index] }
    }

    /// Whether a triangle that is inside the view volume has any part in some rows.
    #[inline(always)]
    pub fn reaches(&self, corners: [u8; 3], rows: &Range<i32>) -> bool {
        let [a, b, c] = corners.map(|corner| self.y[usize::from(corner) % MAX_VERTICES] >> SUBPIXEL_BITS);
        (a.min(b).min(c) < rows.end) & (a.max(b).max(c) >= rows.start)
    }

    /// The depth test for vertices that are inside, each in its own dot. They lie between two `corners`, and
    /// are no nearer than `nearest`. `key` is given a nearness and one of the `indices`, which are in order.
    #[inline(always)]
    pub fn scatter(
        &self,
        band: &mut Band<'_>,
        [min @ [left, top], max @ [right, bottom]]: [[i32; 2]; 2],
        nearest: f32,
        indices: &[u32],
        key: impl Fn(f32, u32) -> u64,
    ) {
        let mut places = [0; MAX_VERTICES];
        let first = band.top;
        let stride = band.stride as i32;
        let place = |x: i32, y: i32| (y - first).wrapping_mul(stride).wrapping_add(x) as u32;
        for (i, offset) in places.iter_mut().enumerate() {
            *offset = place(self.x[i] >> SUBPIXEL_BITS, self.y[i] >> SUBPIXEL_BITS);
        }
        if i64::from(right + 1 - left) * i64::from(bottom + 1 - top) > FEW_DOTS {
            let keys = &mut *band.keys;
            for ((&place, &depth), &index) in places.iter().zip(&self.nearness).zip(indices) {
                if let Some(slot) = keys.get_mut(place as usize) {
                    *slot = key(depth, index).max(*slot);
                }
            }
            return;
        }
        // The lanes that have no vertex are in no dot.
        places[indices.len()..].fill(u32::MAX);
        dispatch!(band.simd, simd => band.all(
            min,
            max,
            #[inline(always)]
            |y, columns, slots| {
                for (x, slot) in columns.zip(slots).filter(|(_, slot)| key(nearest, 0) >= **slot) {
                    if let Some(i) = self.nearest_at(simd, &places, place(x as i32, y as i32)) {
                        *slot = key(self.nearness[i], indices[i]).max(*slot);
                    }
                }
                true
            },
        ));
    }

    /// The nearest vertex at an offset in the band. The first wins a tie.
    #[inline(always)]
    fn nearest_at<S: Simd>(&self, simd: S, places: &[u32; MAX_VERTICES], place: u32) -> Option<usize> {
        // A vertex that is elsewhere ranks below any that is here, even one on the far plane.
        let elsewhere = i32x16::splat(simd, -1);
        let (mut ranks, mut best) = ([elsewhere; MAX_VERTICES / 16], elsewhere);
        for (i, rank) in ranks.iter_mut().enumerate() {
            let here = u32x16::from_slice(simd, &places[16 * i..][..16]).simd_eq(place);
            let nearness = f32x16::from_slice(simd, &self.nearness[16 * i..][..16]);
            *rank = here.select(fearless_simd::Bytes::bitcast(nearness), elsewhere);
            best = best.max(*rank);
        }
        let (best, mut winners) = (best.reduce_max(), 0_u128);
        for (i, rank) in ranks.iter().enumerate() {
            winners |= u128::from(rank.simd_eq(best).to_bitmask()) << (16 * i);
        }
        (best >= 0).then_some(winners.trailing_zeros() as usize % MAX_VERTICES)
    }

    /// The low byte of a function of each x and each y.
    #[inline(always)]
    pub fn bytes<S: Simd>(&self, simd: S, id: impl Fn(i32) -> i32) -> Bytes<S> {
        let mut bytes = [[0; MAX_VERTICES]; 2];
        for (bytes, positions) in bytes.iter_mut().zip([&self.x, &self.y]) {
            for (byte, &position) in bytes.iter_mut().zip(positions) {
                *byte = id(position) as u8;
            }
        }
        let [x, y] = &bytes;
        Bytes {
            simd,
            x: [u8x64::from_slice(simd, &x[..BLOCK]), u8x64::from_slice(simd, &x[BLOCK..])],
            y: [u8x64::from_slice(simd, &y[..BLOCK]), u8x64::from_slice(simd, &y[BLOCK..])],
        }
    }
}

/// A byte for each vertex's column and one for its row.
pub(super) struct Bytes<S: Simd> {
    simd: S,
    x: [u8x64<S>; 2],
    y: [u8x64<S>; 2],
}

impl<S: Simd> Bytes<S> {
    #[inline(always)]
    fn fetch(&self, vertices: &[u8; BLOCK]) -> [u8x64<S>; 2] {
        let vertices = u8x64::from_slice(self.simd, vertices);
        [self.x[0].concat_swizzle_dyn(self.x[1], vertices), self.y[0].concat_swizzle_dyn(self.y[1], vertices)]
    }

    /// A bit for each triangle whose corners share neither a column nor a row.
    #[inline(always)]
    pub fn spread_triangles(&self, [a, b, c]: &[[u8; BLOCK]; 3]) -> u64 {
        let [ax, ay] = self.fetch(a);
        let [bx, by] = self.fetch(b);
        let [cx, cy] = self.fetch(c);
        !((ax.simd_eq(bx) & ax.simd_eq(cx)) | (ay.simd_eq(by) & ay.simd_eq(cy))).to_bitmask()
    }

    /// The columns and the rows that each triangle reaches. No vertex may be before the `first` column or
    /// row, or more than 255 after it.
    #[inline(always)]
    pub fn extents(&self, [a, b, c]: &[[u8; BLOCK]; 3], first: [i32; 2]) -> [Extents<S>; 2] {
        let [ax, ay] = self.fetch(a);
        let [bx, by] = self.fetch(b);
        let [cx, cy] = self.fetch(c);
        [Extents::new([ax, bx, cx], first[0] as u8), Extents::new([ay, by, cy], first[1] as u8)]
    }

    /// A bit for each edge whose ends are two or more columns or rows apart.
    #[inline(always)]
    pub fn long_edges(&self, [a, b]: &[[u8; BLOCK]; 2]) -> u64 {
        let ([ax, ay], [bx, by]) = (self.fetch(a), self.fetch(b));
        ((ax - bx + 1).simd_gt(2) | (ay - by + 1).simd_gt(2)).to_bitmask()
    }
}

/// For each triangle of a block, the low byte of its first column or row, and how many more it has.
pub(super) struct Extents<S: Simd> {
    starts: u8x64<S>,
    lengths: u8x64<S>,
}

impl<S: Simd> Extents<S> {
    #[inline(always)]
    fn new([a, b, c]: [u8x64<S>; 3], first: u8) -> Self {
        let (a, b, c) = (a - first, b - first, c - first);
        let least = a.min(b).min(c);
        Self { starts: least + first, lengths: a.max(b).max(c) - least }
    }

    #[inline(always)]
    pub fn shorter_than(&self, length: u8) -> u64 {
        self.lengths.simd_lt(length).to_bitmask()
    }

    #[inline(always)]
    pub fn containing(&self, place: i32) -> u64 {
        (u8x64::splat(self.starts.simd, place as u8) - self.starts).simd_le(self.lengths).to_bitmask()
    }
}
