//! A lower level of detail (LOD), to be drawn when there is no time for the mesh itself.
//!
//! The method is vertex clustering: space is cut into cubes, and the vertices in each become one, at
//! their mean. Most triangles then have two corners in one place, and go. A cloud is simply sampled.

use cgmath::Zero;

use super::inliers::spread_sample;
use super::weld::Welder;
use super::{Column, Mesh, MeshBuilder, gaussian};
use crate::viewing::Vec4;

/// A copy with about a `share` of the mesh's triangles, lines or points.
pub(crate) fn simplify(mesh: &Mesh, share: f64) -> MeshBuilder {
    let wanted = |count: usize| (count as f64 * share).ceil() as usize;
    let mut builder = MeshBuilder::default();
    if mesh.is_cloud() {
        let count = mesh.positions.len();
        let (mut points, growths): (Vec<u32>, Vec<f32>) = match mesh.has_splats() {
            true => gaussian::thinned(mesh, wanted(count)).into_iter().unzip(),
            false => (spread_sample(count, wanted(count)).map(|point| point as u32).collect(), Vec::new()),
        };
        points.sort_unstable();
        points.dedup();
        builder.positions = points.iter().map(|&point| mesh.position(point as usize).into()).collect();
        builder.attributes.vertex = mesh.attributes.vertex.gather(&points);
        for (gaussian, growth) in builder.attributes.vertex.gaussians.iter_mut().zip(growths) {
            gaussian.covariance = gaussian.covariance.map(|entry| entry * growth);
        }
        builder.attributes.is_antialiased = mesh.attributes.is_antialiased;
        share_fields(mesh, &points, &mut builder);
        return builder;
    }
    let (firsts, cubes) = cluster_vertices(mesh, share);
    let mut sums = vec![Vec4::zero(); firsts.len()];
    (0..).zip(&cubes).for_each(|(vertex, &cube)| sums[cube as usize] += mesh.stored(vertex).extend(1.0));
    let moved = |vertex: u32| cubes[vertex as usize];
    // If too many elements survive, as the long triangles in a heap of sticks do, they are sampled too.
    let thinned = |all: Vec<u32>, count: usize| -> Vec<u32> {
        all.iter().copied().step_by(all.len().div_ceil(2 * wanted(count).max(1)).max(1)).collect()
    };
    let faces = (0..).zip(&mesh.triangles).filter_map(|(face, &[a, b, c])| {
        (moved(a) != moved(b) && moved(b) != moved(c) && moved(c) != moved(a)).then_some(face)
    });
    let faces = thinned(faces.collect(), mesh.triangles.len());
    let lines = (0..).zip(&mesh.lines).filter_map(|(line, &[a, b])| (moved(a) != moved(b)).then_some(line));
    let lines = thinned(lines.collect(), mesh.lines.len());
    let points = thinned((0..mesh.points.len() as u32).collect(), mesh.points.len());

    builder.positions =
        sums.iter().map(|sum| (mesh.origin + sum.truncate() / sum.w * mesh.scale).into()).collect();
    builder.triangles = mesh.triangles.gather(&faces);
    builder.lines = mesh.lines.gather(&lines);
    builder.points = mesh.points.gather(&points);
    builder.indices_mut().for_each(|vertex| *vertex = moved(*vertex));
    builder.materials = mesh.materials.clone();
    builder.attributes.vertex = mesh.attributes.vertex.gather(&firsts);
    share_fields(mesh, &firsts, &mut builder);
    builder.attributes.face = mesh.attributes.face.gather(&faces);
    builder.attributes.line = mesh.attributes.line.gather(&lines);
    builder.attributes.point_parts = mesh.attributes.point_parts.gather(&points);
    // These describe the triangles as they were before their corners moved.
    builder.attributes.face.normals = Vec::new();
    builder.attributes.face.diagonals = Vec::new();
    builder
}

/// Gives the copy the mesh's fields. Each of its vertices has the row of one of the mesh's `vertices`.
fn share_fields(mesh: &Mesh, vertices: &[u32], builder: &mut MeshBuilder) {
    builder.attributes.fields = mesh.attributes.fields.clone();
    builder.numbers = vertices.iter().map(|&vertex| mesh.number(vertex as usize) as u32).collect();
}

/// The first vertex in each cube, and the index of every vertex's cube.
fn cluster_vertices(mesh: &Mesh, share: f64) -> (Vec<u32>, Vec<u32>) {
    // A surface with a quarter of the triangles has edges twice as long. Stored positions are within ±1.
    let edge = || (mesh.edge_stats().edge / share.sqrt()).clamp(1e-6, 0.1);
    let side = if mesh.triangles.is_empty() { 1e-3 } else { edge() };
    let mut welder = Welder::new((mesh.positions.len() as f64 * share) as usize);
    let mut firsts = Vec::new();
    let cube_of = |(vertex, position): (u32, &[f32; 3])| {
        let cube = welder.index(position.map(|coordinate| ((coordinate + 1.0) / side as f32) as u32));
        if cube as usize == firsts.len() {
            firsts.push(vertex);
        }
        cube
    };
    let cubes = (0..).zip(&mesh.positions).map(cube_of).collect();
    (firsts, cubes)
}
