//! A coarse copy of a mesh, to be drawn when there is no time for the mesh itself.
//!
//! Space is cut into cubes, and the vertices in each become one, at their mean. Most
//! triangles then have two corners in one place, and go. A cloud is simply sampled.

use cgmath::Zero;

use super::MeshBuilder;
use crate::scene::grouping::{Grouping, Runs};
use crate::scene::scatter::spread_sample;
use crate::scene::weld::Welder;
use crate::scene::{Mesh, Readings};
use crate::viewing::Vec4;

/// The entries of a list at some indices, unless it is empty.
fn pick<T: Copy>(list: &[T], indices: &[u32]) -> Vec<T> {
    indices.iter().filter_map(|&index| list.get(index as usize).copied()).collect()
}

fn parts(runs: &Runs, indices: &[u32]) -> Runs {
    indices.iter().map(|&index| runs.of(index as usize)).collect()
}

impl MeshBuilder {
    /// With about a `share` of the mesh's triangles, lines or points.
    pub fn coarse(mesh: &Mesh, share: f64) -> Self {
        let most = |count: usize| (count as f64 * share).ceil() as usize;
        if mesh.is_cloud() {
            let mut points: Vec<u32> = spread_sample(mesh.positions.len(), most(mesh.positions.len()))
                .map(|point| point as u32)
                .collect();
            points.sort_unstable();
            return Self::of_vertices(mesh, &points);
        }
        let (kept, places) = cubes(mesh, share);
        let mut sums = vec![Vec4::zero(); kept.len()];
        (0..).zip(&places).for_each(|(vertex, &cube)| sums[cube as usize] += mesh.stored(vertex).extend(1.0));
        let moved = |vertex: u32| places[vertex as usize];
        // Triangles that are large and many, as in a heap of sticks, are left to be sampled too.
        let thinned = |all: Vec<u32>, count: usize| -> Vec<u32> {
            all.iter().copied().step_by(all.len().div_ceil(2 * most(count).max(1)).max(1)).collect()
        };
        let faces = (0..).zip(&mesh.triangles).filter_map(|(face, &[a, b, c])| {
            (moved(a) != moved(b) && moved(b) != moved(c) && moved(c) != moved(a)).then_some(face)
        });
        let faces = thinned(faces.collect(), mesh.triangles.len());
        let lines =
            (0..).zip(&mesh.lines).filter_map(|(line, &[a, b])| (moved(a) != moved(b)).then_some(line));
        let lines = thinned(lines.collect(), mesh.lines.len());
        let points = thinned((0..mesh.points.len() as u32).collect(), mesh.points.len());
        let Grouping { triangles: of_faces, lines: of_lines, points: of_points, .. } = &mesh.grouping;
        Self {
            positions: sums
                .iter()
                .map(|sum| (mesh.origin + sum.truncate() / sum.w * mesh.scale).into())
                .collect(),
            triangles: pick(&mesh.triangles, &faces).iter().map(|corners| corners.map(moved)).collect(),
            lines: pick(&mesh.lines, &lines).iter().map(|ends| ends.map(moved)).collect(),
            points: pick(&mesh.points, &points).into_iter().map(moved).collect(),
            face_colors: pick(&mesh.face_colors, &faces),
            line_colors: pick(&mesh.line_colors, &lines),
            bindings: pick(&mesh.bindings, &faces),
            materials: mesh.materials.clone(),
            grouping: Grouping {
                triangles: parts(of_faces, &faces),
                lines: parts(of_lines, &lines),
                points: parts(of_points, &points),
                ..Grouping::default()
            },
            ..Self::of_vertices(mesh, &kept)
        }
    }

    fn of_vertices(mesh: &Mesh, vertices: &[u32]) -> Self {
        let Readings { classes, intensities } = &mesh.readings;
        Self {
            positions: vertices.iter().map(|&vertex| mesh.position(vertex as usize).into()).collect(),
            vertex_colors: pick(&mesh.vertex_colors, vertices),
            readings: Readings { classes: pick(classes, vertices), intensities: pick(intensities, vertices) },
            grouping: Grouping { vertices: parts(&mesh.grouping.vertices, vertices), ..Grouping::default() },
            ..Self::default()
        }
    }
}

/// The first vertex in each cube, and for every vertex the index of its cube.
fn cubes(mesh: &Mesh, share: f64) -> (Vec<u32>, Vec<u32>) {
    // On a surface, a quarter of the triangles are twice as long. Stored positions are within ±1.
    let side = if mesh.triangles.is_empty() {
        1e-3
    } else {
        (mesh.edge_stats().edge / share.sqrt()).clamp(1e-6, 0.1)
    } as f32;
    let mut welder = Welder::new((mesh.positions.len() as f64 * share) as usize);
    let mut kept = Vec::new();
    let place = |(vertex, position): (u32, &[f32; 3])| {
        let cube = welder.index(position.map(|coordinate| ((coordinate + 1.0) / side) as u32));
        kept.extend((cube as usize == kept.len()).then_some(vertex));
        cube
    };
    let places = (0..).zip(&mesh.positions).map(place).collect();
    (kept, places)
}
