//! Setting up the normals of many triangles at once, with a triangle in each SIMD lane.
//!
//! A face of one colour needs nothing interpolated but its normal. That is the same arithmetic as in
//! [`interpolants`](super::interpolants), and eight at a time it costs less than looking the result up.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, f64x8, i32x8};

use super::item_shader::ItemShader;
use crate::raster::visibility_buffer::is_ccw;
use crate::settings::Interpolation;

const LANES: usize = 8;
type Lanes<T> = [T; LANES];

/// Up to eight triangles of one item.
#[derive(Clone, Copy, Default)]
struct Block {
    item: usize,
    /// For each corner, its stored x, y and z.
    positions: [[Lanes<f32>; 3]; 3],
    /// For each corner, the three bytes of its normal.
    normals: [Lanes<i32>; 3],
    /// −1 for a triangle that is lit from its other side, and otherwise 1.
    sides: Lanes<f32>,
    /// A place on screen in each triangle, from which its plane is measured.
    origins: [Lanes<f32>; 2],
    /// For each axis of the normal in eye space: its change across, its change down, and its value at the
    /// origin.
    planes: [[Lanes<f32>; 3]; 3],
}

/// The blocks are kept from one use to the next.
#[derive(Default)]
pub(super) struct RunNormals {
    blocks: Vec<Block>,
    /// The slots in use. A block's last lanes are skipped where the next triangle is another item's.
    count: usize,
}

impl RunNormals {
    pub fn clear(&mut self) {
        self.count = 0;
    }

    /// Adds a face of the item at an index, which is seen at an `origin` with a `key`. Returns its slot.
    #[inline(always)]
    pub fn push(
        &mut self,
        item: usize,
        shader: &ItemShader<'_>,
        face: usize,
        key: u64,
        origin: [f32; 2],
    ) -> usize {
        if !self.count.is_multiple_of(LANES) && self.blocks[self.count / LANES].item != item {
            self.count = self.count.next_multiple_of(LANES);
        }
        if self.count / LANES == self.blocks.len() {
            self.blocks.push(Block::default());
        }
        let (block, lane) = (&mut self.blocks[self.count / LANES], self.count % LANES);
        let (mesh, normals) = (shader.item.mesh, shader.normals_at_corners(face));
        for (corner, vertex) in mesh.triangles[face].into_iter().enumerate() {
            let position = mesh.positions[vertex as usize];
            (0..3).for_each(|axis| block.positions[corner][axis][lane] = position[axis]);
            let [x, y, z] = normals[corner];
            block.normals[corner][lane] = i32::from_le_bytes([x as u8, y as u8, z as u8, 0]);
        }
        block.item = item;
        block.sides[lane] = if is_ccw(key) { -1.0 } else { 1.0 };
        block.origins[0][lane] = origin[0];
        block.origins[1][lane] = origin[1];
        self.count += 1;
        self.count - 1
    }

    /// Works out the plane of every triangle that has been added.
    #[inline(always)]
    pub fn set_up<S: Simd>(&mut self, simd: S, shaders: &[ItemShader<'_>]) {
        for block in &mut self.blocks[..self.count.div_ceil(LANES)] {
            block.set_up(simd, &shaders[block.item]);
        }
    }

    /// For each axis of a slot's normal: its change across, its change down, and its value at the origin.
    #[inline(always)]
    pub fn plane(&self, slot: usize) -> [[f32; 3]; 3] {
        let (planes, lane) = (&self.blocks[slot / LANES].planes, slot % LANES);
        std::array::from_fn(
            #[inline(always)]
            |axis| [planes[axis][0][lane], planes[axis][1][lane], planes[axis][2][lane]],
        )
    }
}

impl Block {
    #[inline(always)]
    fn set_up<S: Simd>(&mut self, simd: S, shader: &ItemShader<'_>) {
        let weights = self.weights(simd, shader);
        let mut planes = [[f32x8::splat(simd, 0.0); 3]; 3];
        for (bytes, weights) in self.normals.iter().zip(weights) {
            let bytes = i32x8::from_slice(simd, bytes);
            let x: f32x8<S> = (bytes << 24 >> 24).to_float();
            let y: f32x8<S> = (bytes << 16 >> 24).to_float();
            let z: f32x8<S> = (bytes << 8 >> 24).to_float();
            for (axis, plane) in planes.iter_mut().enumerate() {
                let matrix = shader.normal_matrix;
                let in_eye_space = x.mul_add(matrix.x[axis], y.mul_add(matrix.y[axis], z * matrix.z[axis]));
                (0..3).for_each(
                    #[inline(always)]
                    |term| plane[term] = in_eye_space.mul_add(weights[term], plane[term]),
                );
            }
        }
        for (lanes, plane) in self.planes.as_flattened_mut().iter_mut().zip(planes.as_flattened()) {
            plane.store_slice(lanes);
        }
    }

    /// For each corner, its barycentric weight over w: the change across, the change down, and the value at
    /// the origin. With corners as (x, y, w) from the origin, that is the cross product of the other two.
    #[inline(always)]
    fn weights<S: Simd>(&self, simd: S, shader: &ItemShader<'_>) -> [[f32x8<S>; 3]; 3] {
        let origin = [widen(simd, &self.origins[0]), widen(simd, &self.origins[1])];
        let mut corners = [[origin[0]; 3]; 3];
        for (corner, [x, y, z]) in corners.iter_mut().zip(&self.positions) {
            let (x, y, z) = (widen(simd, x), widen(simd, y), widen(simd, z));
            for (coordinate, row) in corner.iter_mut().zip(shader.to_dots) {
                *coordinate = x.mul_add(row.x, y.mul_add(row.y, z.mul_add(row.z, row.w)));
            }
            *corner = [corner[0] - origin[0] * corner[2], corner[1] - origin[1] * corner[2], corner[2]];
        }
        let mut weights = corners;
        for (corner, weight) in weights.iter_mut().enumerate() {
            let (b, c) = (corners[(corner + 1) % 3], corners[(corner + 2) % 3]);
            *weight = [b[1] * c[2] - b[2] * c[1], b[2] * c[0] - b[0] * c[2], b[0] * c[1] - b[1] * c[0]];
            if shader.interpolation == Interpolation::Affine {
                let w = corners[corner][2];
                *weight = [weight[0] * w, weight[1] * w, weight[2] * w];
            }
        }
        let scale = widen(simd, &self.sides) / (weights[0][2] + weights[1][2] + weights[2][2]);
        let mut narrowed = [[f32x8::splat(simd, 0.0); 3]; 3];
        for (narrowed, &term) in narrowed.as_flattened_mut().iter_mut().zip(weights.as_flattened()) {
            let (low, high) = (term * scale).split();
            *narrowed = low.narrow(high);
        }
        narrowed
    }
}

#[inline(always)]
fn widen<S: Simd>(simd: S, lanes: &Lanes<f32>) -> f64x8<S> {
    let (low, high) = f32x8::from_slice(simd, lanes).widen();
    low.combine(high)
}
