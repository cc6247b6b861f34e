//! A lower level of detail (LOD), to be drawn when there is no time for the mesh itself.
//!
//! The method is vertex clustering: space is cut into cubes, and the vertices in each become one, at
//! their mean. Most triangles then have two corners in one place, and go. A cloud is simply sampled.

use cgmath::Zero;

use super::inliers::spread_sample;
use super::weld::Welder;
use super::{Column, Mesh, MeshBuilder};
use crate::parallel;
use crate::viewing::Vec4;

/// A copy with about a `share` of the mesh's triangles, lines or points.
pub(crate) fn simplify(mesh: &Mesh, share: f64) -> MeshBuilder {
    let wanted = |count: usize| (count as f64 * share).ceil() as usize;
    if mesh.has_splats() {
        return with_splats(mesh, wanted(mesh.positions.len()));
    } else if mesh.is_cloud() {
        let count = mesh.positions.len();
        let mut points: Vec<u32> = spread_sample(count, wanted(count)).map(|point| point as u32).collect();
        points.sort_unstable();
        points.dedup();
        return with_points(mesh, &points);
    }
    let mut builder = MeshBuilder::default();
    let (firsts, cubes) = cluster_vertices(mesh, share);
    let moved = |vertex: u32| cubes[vertex as usize];
    let is_kept =
        |&[a, b, c]: &[u32; 3]| moved(a) != moved(b) && moved(b) != moved(c) && moved(c) != moved(a);
    let (means, faces) = parallel::both(
        mesh.triangles.len(),
        || mean_positions(mesh, &cubes, firsts.len()),
        || (0..).zip(&mesh.triangles).filter(|(_, corners)| is_kept(corners)).map(|(face, _)| face).collect(),
    );
    // If too many elements survive, as the long triangles in a heap of sticks do, they are sampled too.
    let thinned = |all: Vec<u32>, count: usize| -> Vec<u32> {
        all.iter().copied().step_by(all.len().div_ceil(2 * wanted(count).max(1)).max(1)).collect()
    };
    let faces = thinned(faces, mesh.triangles.len());
    let lines = (0..).zip(&mesh.lines).filter_map(|(line, &[a, b])| (moved(a) != moved(b)).then_some(line));
    let lines = thinned(lines.collect(), mesh.lines.len());
    let points = thinned((0..mesh.points.len() as u32).collect(), mesh.points.len());

    builder.positions = means;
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

fn with_points(cloud: &Mesh, points: &[u32]) -> MeshBuilder {
    let positions = points.iter().map(|&point| cloud.position(point as usize).into()).collect();
    let mut builder = MeshBuilder { positions, ..MeshBuilder::default() };
    builder.attributes.vertex = cloud.attributes.vertex.gather(points);
    share_fields(cloud, points, &mut builder);
    builder
}

fn with_splats(cloud: &Mesh, most: usize) -> MeshBuilder {
    let splats = &cloud.splats;
    let mut chosen = splats.thinned(cloud.core_radius(), most);
    chosen.sort_unstable_by_key(|&(splat, _)| splats.vertices[splat as usize]);
    let (chosen, growths): (Vec<u32>, Vec<f32>) = chosen.into_iter().unzip();
    let mut builder = with_points(cloud, &splats.vertices.gather(&chosen));
    let columns = &mut builder.attributes.vertex;
    columns.gaussians = splats.gaussians.gather(&chosen);
    columns.harmonics = splats.harmonics.gather(&chosen);
    for (gaussian, growth) in columns.gaussians.iter_mut().zip(growths) {
        gaussian.covariance = gaussian.covariance.map(|entry| entry * growth);
    }
    builder.attributes.is_antialiased = cloud.attributes.is_antialiased;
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
    let cubes_in_a_unit = side.recip() as f32;
    let mut welder = Welder::new((mesh.positions.len() as f64 * share) as usize);
    let mut firsts = Vec::new();
    let cube_of = |(vertex, position): (u32, &[f32; 3])| {
        let cube = welder.index(position.map(|coordinate| ((coordinate + 1.0) * cubes_in_a_unit) as u32));
        if cube as usize == firsts.len() {
            firsts.push(vertex);
        }
        cube
    };
    let cubes = (0..).zip(&mesh.positions).map(cube_of).collect();
    (firsts, cubes)
}

/// The mean position of the vertices in each of a `count` of cubes.
fn mean_positions(mesh: &Mesh, cubes: &[u32], count: usize) -> Vec<[f64; 3]> {
    let mut sums = vec![Vec4::zero(); count];
    (0..).zip(cubes).for_each(|(vertex, &cube)| sums[cube as usize] += mesh.stored(vertex).extend(1.0));
    sums.iter().map(|sum| (mesh.origin + sum.truncate() / sum.w * mesh.scale).into()).collect()
}
