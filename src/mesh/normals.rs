//! Normals that are smooth where the surface is, and sharp at its creases.
//!
//! A corner's normal is the mean over the faces at its vertex that bend away from its own face by less than a
//! crease. A file's own normals come first, if they are valid: many are zero, stale or inside out.

use cgmath::{InnerSpace, Vector3, Zero};

use super::topology::Adjacency;
use super::{Geometry, Normal};
use crate::parallel::{self, GRAIN};

/// At the hub of a large fan, this many faces are enough. All of them would take quadratic time.
const MOST_FACES: usize = 48;
/// A file's normal fits its face if the cosine between them, either way round, is above this.
const FITTING: f64 = 0.25;
/// A part's normals are valid if this share of its faces have ones that fit. On a ball, a normal that is the
/// same everywhere fits three quarters.
const SOUND: f64 = 0.85;

/// A direction as a [`Normal`]. `None` if it is zero or not finite.
#[inline]
pub(crate) fn packed(direction: [f64; 3]) -> Option<Normal> {
    let scale = 127.0 / Vector3::from(direction).magnitude();
    scale.is_normal().then(|| direction.map(|x| (x * scale + 0.5_f64.copysign(x)) as i8))
}

#[inline(never)]
pub(super) fn of_face(mesh: &Geometry, face: usize) -> Normal {
    mesh.face_normal(face).normalize_to(127.0).map(|x| x as i8).into()
}

pub(super) fn of_faces(mesh: &Geometry) -> Vec<Normal> {
    let mut normals = vec![[0; 3]; mesh.triangles.len()];
    parallel::map(normals.chunks_mut(GRAIN).enumerate(), |(part, normals)| {
        (part * GRAIN..).zip(normals).for_each(|(face, normal)| *normal = of_face(mesh, face));
    });
    normals
}

/// A normal for each triangle corner. `crease` gives the cosine below which two faces meet at a crease.
pub(super) fn at_corners(mesh: &Geometry, crease: impl FnOnce() -> f64) -> Vec<[Normal; 3]> {
    let given = valid_normals(mesh);
    if given.len() == mesh.triangles.len() && !given.contains(&None) {
        return given.into_iter().flatten().collect();
    }
    let mut normals = smoothed(mesh, crease() as f32);
    normals.iter_mut().zip(given).for_each(|(smooth, given)| *smooth = given.unwrap_or(*smooth));
    normals
}

/// The file's normals where they can be believed, each turned to its face's side.
fn valid_normals(mesh: &Geometry) -> Vec<Option<[Normal; 3]>> {
    let fitted = |(face, given): (usize, &Option<[Normal; 3]>)| {
        let (given, face_normal) = ((*given)?, mesh.face_normal(face).normalize());
        let cosine = given.iter().map(|normal| face_normal.dot(normal.map(f64::from).into())).sum::<f64>()
            / (3.0 * 127.0);
        let turned = given.map(|normal| normal.map(|x| if cosine < 0.0 { -x } else { x }));
        // A face without area is never drawn, and is no evidence against the rest.
        (cosine.abs() > FITTING || cosine.is_nan()).then_some(turned)
    };
    let mut normals: Vec<Option<[Normal; 3]>> =
        mesh.attributes.face.normals.iter().enumerate().map(fitted).collect();
    let parts = || mesh.attributes.face.parts.each(mesh.attributes.face.normals.len());
    let mut margins = vec![0.0; parts().max().map_or(0, |last| last + 1)];
    for ((part, given), fitted) in parts().zip(&mesh.attributes.face.normals).zip(&normals) {
        margins[part] += f64::from(u8::from(fitted.is_some())) - SOUND * f64::from(u8::from(given.is_some()));
    }
    parts().zip(&mut normals).filter(|(part, _)| margins[*part] < 0.0).for_each(|(_, normal)| *normal = None);
    normals
}

fn smoothed(mesh: &Geometry, crease: f32) -> Vec<[Normal; 3]> {
    let adjacency = Adjacency::new(mesh);
    let unit = |face: usize| {
        let normal = mesh.face_normal(face);
        if normal.is_zero() { Vector3::zero() } else { normal.normalize().map(|x| x as f32) }
    };
    let normals: Vec<Vector3<f32>> = (0..mesh.triangles.len()).map(unit).collect();
    let smooth = |face_normal: Vector3<f32>, vertex: u32| {
        let faces = adjacency.faces_at(vertex);
        let mut sum = face_normal * 1e-3;
        for &face in faces.iter().step_by(faces.len().div_ceil(MOST_FACES).max(1)) {
            // A neighbour that winds the other way counts, turned over.
            let cosine = normals[face as usize].dot(face_normal);
            if cosine.abs() > crease {
                sum += normals[face as usize] * cosine.signum();
            }
        }
        sum.normalize_to(127.0).map(|x| x as i8).into()
    };
    let mut corners = vec![[[0; 3]; 3]; normals.len()];
    let parts = corners.chunks_mut(GRAIN).zip(normals.chunks(GRAIN)).zip(adjacency.triangles.chunks(GRAIN));
    parallel::map(parts, |((corners, normals), triangles)| {
        for ((corners, &face_normal), triangle) in corners.iter_mut().zip(normals).zip(triangles) {
            *corners = triangle.map(|vertex| smooth(face_normal, vertex));
        }
    });
    corners
}
