//! Normals that are smooth where the surface is, and sharp at its creases.
//!
//! A corner's normal is the mean over the faces at its vertex that bend away from its own face by
//! less than a crease. Normals in files are ignored: too many are zero, stale or inside out.

use cgmath::{InnerSpace, Vector3, Zero};

use super::Mesh;
use super::adjacency::Adjacency;
use crate::parallel::{self, GRAIN};

/// At the hub of a large fan, this many faces are enough. All of them would take quadratic time.
const MOST_FACES: usize = 48;

#[inline(never)]
pub(super) fn of_face(mesh: &Mesh, face: usize) -> [i8; 3] {
    mesh.face_normal(face).normalize_to(127.0).map(|x| x as i8).into()
}

pub(super) fn of_faces(mesh: &Mesh) -> Vec<[i8; 3]> {
    let mut normals = vec![[0; 3]; mesh.triangles.len()];
    parallel::map(normals.chunks_mut(GRAIN).enumerate(), |(part, normals)| {
        (part * GRAIN..).zip(normals).for_each(|(face, normal)| *normal = of_face(mesh, face));
    });
    normals
}

pub(super) fn at_corners(mesh: &Mesh) -> Vec<[[i8; 3]; 3]> {
    let adjacency = Adjacency::new(mesh);
    let unit = |face: usize| {
        let normal = mesh.face_normal(face);
        if normal.is_zero() { Vector3::zero() } else { normal.normalize().map(|x| x as f32) }
    };
    let normals: Vec<Vector3<f32>> = (0..mesh.triangles.len()).map(unit).collect();
    let crease = mesh.topology().crease() as f32;
    let smooth = |own: Vector3<f32>, vertex: u32| {
        let faces = adjacency.faces_at(vertex);
        let mut sum = own * 1e-3;
        for &face in faces.iter().step_by(faces.len().div_ceil(MOST_FACES).max(1)) {
            // A neighbour that winds the other way counts, turned over.
            let cosine = normals[face as usize].dot(own);
            if cosine.abs() > crease {
                sum += normals[face as usize] * cosine.signum();
            }
        }
        sum.normalize_to(127.0).map(|x| x as i8).into()
    };
    let mut corners = vec![[[0; 3]; 3]; normals.len()];
    let parts = corners.chunks_mut(GRAIN).zip(normals.chunks(GRAIN)).zip(adjacency.triangles.chunks(GRAIN));
    parallel::map(parts, |((corners, normals), triangles)| {
        for ((corners, &own), triangle) in corners.iter_mut().zip(normals).zip(triangles) {
            *corners = triangle.map(|vertex| smooth(own, vertex));
        }
    });
    corners
}
