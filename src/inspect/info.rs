//! A scene's counts and measures.

use cgmath::InnerSpace;
use serde::Serialize;

use super::figures::{list, significant};
use crate::parallel;
use crate::scene::{Object, Scene, winding};
use crate::viewing::Vec3;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Extent {
    min: [f64; 3],
    max: [f64; 3],
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Info {
    name: String,
    format: &'static str,
    unit: Option<String>,
    objects: usize,
    vertices: usize,
    triangles: usize,
    /// Polygon edges and loose lines, without the diagonals that triangulation adds.
    edges: usize,
    bounds: Extent,
    area: f64,
    /// Only a closed surface with an inside and an outside has one.
    volume: Option<f64>,
    closed: bool,
    open_edges: usize,
}

impl Info {
    pub fn new(scene: &Scene) -> Self {
        let meshes = || scene.objects.iter().map(|object| &*object.mesh);
        let open_edges = meshes().map(|mesh| mesh.topology().open_edges).sum();
        let closed = scene.triangle_count() > 0 && open_edges == 0;
        Self {
            name: scene.name.clone(),
            format: scene.source.format,
            unit: scene.source.unit.clone(),
            objects: scene.objects.len(),
            vertices: scene.vertex_count(),
            triangles: scene.triangle_count(),
            edges: meshes().map(|mesh| mesh.topology().edges + mesh.lines.len()).sum(),
            bounds: Extent { min: scene.whole.bounds.min.into(), max: scene.whole.bounds.max.into() },
            area: scene
                .objects
                .iter()
                .map(|object| total(object, |_, [a, b, c]| (b - a).cross(c - a).magnitude() / 2.0))
                .sum::<f64>()
                + 0.0,
            volume: closed.then(|| scene.objects.iter().map(volume).sum()).flatten(),
            closed,
            open_edges,
        }
    }

    /// Names and values to show, with numbers to so many digits.
    pub fn rows(&self, digits: usize) -> Vec<(&'static str, String)> {
        let Extent { min, max } = self.bounds;
        let size = [0, 1, 2].map(|axis| max[axis] - min[axis]);
        // Far from the origin, a corner needs more digits to say as much.
        let offset =
            super::figures::magnitude(&max) / super::figures::magnitude(&size).max(f64::MIN_POSITIVE);
        let corner_digits = (digits + offset.max(1.0).log10() as usize).min(15);
        let closed = match (self.closed, self.open_edges) {
            (true, _) => "yes".to_owned(),
            (false, 0) => "no, it has no faces".to_owned(),
            (false, open) => format!("no, {open} open edges"),
        };
        let no_volume = if self.closed { "unknown: no one side is out" } else { "none" };
        let mut rows = vec![
            ("format", self.format.to_owned()),
            ("vertices", self.vertices.to_string()),
            ("triangles", self.triangles.to_string()),
            ("edges", self.edges.to_string()),
            ("size", list(&size, digits).replace(", ", " x ")),
            ("min", list(&min, corner_digits)),
            ("max", list(&max, corner_digits)),
            ("area", significant(self.area, digits)),
            ("volume", self.volume.map_or(no_volume.to_owned(), |volume| significant(volume, digits))),
            ("closed", closed),
        ];
        rows.extend(self.unit.clone().map(|unit| ("unit", unit)));
        rows
    }
}

/// A sum of signed tetrahedra, one from a nearby point to each face.
fn volume(object: &Object) -> Option<f64> {
    let flips =
        if object.mesh.topology().miswound_edges > 0 { winding::flips(&object.mesh)? } else { Vec::new() };
    let sign = |face: usize| if flips.get(face) == Some(&true) { -1.0 } else { 1.0 };
    Some(total(object, |face, [a, b, c]| sign(face) * a.dot(b.cross(c))).abs() / 6.0)
}

/// Adds up a measure of each face, whose corners are given from the object's first vertex.
fn total(object: &Object, measure: impl Fn(usize, [Vec3; 3]) -> f64 + Sync) -> f64 {
    let (triangles, origin) = (&object.mesh.triangles, object.world(0));
    let of =
        |face: usize| measure(face, triangles[face].map(|corner| object.world(corner as usize) - origin));
    let parts = parallel::ranges(triangles.len(), triangles.len() / parallel::GRAIN + 1);
    parallel::map(parts, |faces| faces.map(of).sum::<f64>()).into_iter().sum()
}
