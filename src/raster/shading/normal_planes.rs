//! Setting up the normals of many triangles at once, with a triangle in each SIMD lane.
//!
//! Before it is normalized, an [interpolated](super::interpolants) normal is linear across the screen. So
//! each of its three components is a plane.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, f64x8, i32x8};

use super::fragments::LANES;
use super::item_shader::{ItemShader, packed_normal};
use crate::settings::Interpolation;

type Lanes<T> = [T; LANES];

/// A value that is linear across the screen.
#[derive(Clone, Copy, Default)]
pub(super) struct Plane<T> {
    pub per_column: T,
    pub per_row: T,
    /// The value at the top left dot.
    pub at_origin: T,
}

/// Up to eight triangles of one item.
#[derive(Clone, Copy, Default)]
pub(super) struct Block {
    vertices: Lanes<[u32; 3]>,
    /// For each corner, its stored x, y and z.
    positions: [[Lanes<f32>; 3]; 3],
    /// For each corner, its [packed normal](packed_normal).
    normals: [Lanes<u32>; 3],
    /// For each component of the normal in eye space.
    planes: [Plane<Lanes<f32>>; 3],
}

/// Sets up some of an item's `faces`, eight to a block.
#[inline(always)]
pub(super) fn set_up<S: Simd>(simd: S, shader: &ItemShader<'_>, faces: &[u32], blocks: &mut [Block]) {
    // Most of the time goes on waiting for memory. In short loops, many of those waits overlap.
    let mesh = shader.item.mesh;
    for (block, faces) in blocks.iter_mut().zip(faces.chunks(LANES)) {
        for (lane, &face) in faces.iter().enumerate() {
            block.vertices[lane % LANES] = mesh.triangles[face as usize];
            for (normals, normal) in block.normals.iter_mut().zip(shader.normals_at_corners(face as usize)) {
                normals[lane % LANES] = packed_normal(normal);
            }
        }
    }
    for (block, faces) in blocks.iter_mut().zip(faces.chunks(LANES)) {
        for (lane, vertices) in block.vertices.iter().enumerate().take(faces.len()) {
            for ([xs, ys, zs], &vertex) in block.positions.iter_mut().zip(vertices) {
                [xs[lane], ys[lane], zs[lane]] = mesh.positions[vertex as usize];
            }
        }
    }
    for block in &mut blocks[..faces.len().div_ceil(LANES)] {
        block.set_up(simd, shader);
    }
}

impl Block {
    /// The planes of the triangle in one lane.
    #[inline(always)]
    pub fn planes(&self, lane: usize) -> [Plane<f32>; 3] {
        let [x, y, z] = &self.planes;
        let of = |plane: &Plane<Lanes<f32>>| Plane {
            per_column: plane.per_column[lane],
            per_row: plane.per_row[lane],
            at_origin: plane.at_origin[lane],
        };
        [of(x), of(y), of(z)]
    }

    /// The normal is the first corner's, plus a share of the step to each of the others. Those steps are
    /// small, and so the rounding errors are too, even far from the origin.
    #[inline(always)]
    fn set_up<S: Simd>(&mut self, simd: S, shader: &ItemShader<'_>) {
        let [whole, of_b, of_c] = self.weights(simd, shader);
        let a = shader.eye_normals(i32x8::from_slice(simd, bytemuck::cast_slice(&self.normals[0])));
        let b = shader.eye_normals(i32x8::from_slice(simd, bytemuck::cast_slice(&self.normals[1])));
        let c = shader.eye_normals(i32x8::from_slice(simd, bytemuck::cast_slice(&self.normals[2])));
        for (axis, Plane { per_column, per_row, at_origin }) in self.planes.iter_mut().enumerate() {
            let (to_b, to_c) = (b[axis] - a[axis], c[axis] - a[axis]);
            for (term, lanes) in [per_column, per_row, at_origin].into_iter().enumerate() {
                to_b.mul_add(of_b[term], to_c.mul_add(of_c[term], a[axis] * whole[term])).store_slice(lanes);
            }
        }
    }

    /// The sum of the three barycentric weights over w, and then the last two, each as the terms of a plane.
    /// With corners as (x·w, y·w, w), a corner's weight is the cross product of the other two. That changes
    /// sign with the winding, and so lights the back of a face as if it were the front.
    #[inline(always)]
    fn weights<S: Simd>(&self, simd: S, shader: &ItemShader<'_>) -> [[f32x8<S>; 3]; 3] {
        let mut corners = [[f64x8::splat(simd, 0.0); 3]; 3];
        for (corner, [x, y, z]) in corners.iter_mut().zip(&self.positions) {
            let (x, y, z) = (widen(simd, x), widen(simd, y), widen(simd, z));
            for (coordinate, row) in corner.iter_mut().zip(shader.to_dots) {
                *coordinate = x.mul_add(row.x, y.mul_add(row.y, z.mul_add(row.z, row.w)));
            }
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
        let [a, b, c] = weights;
        let whole = [a[0] + b[0] + c[0], a[1] + b[1] + c[1], a[2] + b[2] + c[2]];
        // Any positive scale gives the same direction. This one keeps the numbers within the range of `f32`.
        let scale = (whole[0].abs() + whole[1].abs() + whole[2].abs()).recip();
        let mut narrowed = [[f32x8::splat(simd, 0.0); 3]; 3];
        for (narrowed, &term) in narrowed.as_flattened_mut().iter_mut().zip([whole, b, c].as_flattened()) {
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
