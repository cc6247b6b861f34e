//! The meshes that show a comparison: the later version, with its changes coloured, and what has gone of the
//! earlier, which can be seen through.
//!
//! Each has the field `distance`, which is negative where material was removed.

use std::collections::HashMap;

use cgmath::{InnerSpace, Zero};

use super::distances::Distances;
use super::piece::Piece;
use super::regions::{Change, Kind};
use crate::color::Rgb;
use crate::mesh::{Field, Mesh, MeshBuilder, Normal, normals};
use crate::scene::Object;
use crate::viewing::Vec3;

pub(crate) const FIELD: &str = "distance";
/// The opacity of the surface that has gone.
const GONE: u8 = 80;
/// A point that has no colour would be coloured by its height.
const UNCHANGED_POINT: Rgb = Rgb([165; 3]);

/// The field's colours are to span a `range`. The later version is the first part, and the earlier the
/// second.
pub(super) fn objects([before, after]: [(&Distances<'_>, &[Change]); 2], range: [f64; 2]) -> Vec<Object> {
    let (distances, changes) = after;
    let faces = distances.surface.triangles.len();
    let (mut of_faces, mut of_pieces) = (vec![None; faces], HashMap::new());
    for &Change { element, kind } in changes {
        match of_faces.get_mut(element) {
            Some(of_face) => *of_face = Some(kind),
            None => _ = of_pieces.insert(element, kind),
        }
    }
    let mut whole = Builder::new(distances);
    // The index of each face in the mesh, which has none of those that repeat a vertex.
    let mut indices = Vec::with_capacity(faces);
    for (face, kind) in (0..).zip(of_faces) {
        indices.push(whole.mesh.triangles.len());
        whole.add_face(face, kind);
    }
    let whole = whole.finish(range);

    // A face that has changed only in part is drawn again, piece by piece.
    let is_far = |vertex: &u32| distances.vertices[*vertex as usize].distance > distances.threshold;
    let mut decal = Builder::new(distances);
    for (element, piece) in distances.pieces() {
        let kind = of_pieces.get(&element).copied();
        if kind.is_some() || distances.surface.triangles[piece.face as usize].iter().any(is_far) {
            let smooth =
                whole.as_ref().and_then(|mesh| mesh.corner_normals().get(indices[piece.face as usize]));
            decal.add_piece(piece, kind, smooth);
        }
    }

    // A scan is held against the surface that it should lie on, so all of that is drawn.
    let is_scan = distances.surface.face_count == 0 && faces > 0;
    let (distances, changes) = before;
    let (mut gone, mut scratch) = (Builder::new(distances), None);
    let reference =
        (is_scan && distances.surface.face_count > 0).then(|| Builder::plain(distances)).flatten();
    for &Change { element, kind } in changes.iter().filter(|change| change.kind != Kind::Added) {
        if element < distances.surface.triangles.len() {
            gone.add_face(element as u32, Some(kind))
        } else {
            gone.add_piece(distances.element(element, &mut scratch), Some(kind), None)
        }
    }
    let object = |mesh: Mesh| Object::new("", mesh);
    let decal = decal.finish(range).map(|mesh| Object { is_decal: true, ..object(mesh) });
    let alpha = |mesh: &Mesh| if mesh.is_cloud() { u8::MAX } else { GONE };
    let gone = gone.finish(range).map(|mesh| Object { part: 1, alpha: alpha(&mesh), ..object(mesh) });
    let reference = reference.map(|mesh| Object { part: 1, ..object(mesh) });
    let gone = gone.map(|gone| Object { is_decal: reference.is_some(), ..gone });
    whole.map(object).into_iter().chain(decal).chain(reference).chain(gone).collect()
}

struct Builder<'a> {
    distances: &'a Distances<'a>,
    mesh: MeshBuilder,
    values: Vec<f64>,
}

impl<'a> Builder<'a> {
    /// It starts with all of a version's vertices. Those that nothing uses are dropped at the end.
    fn new(distances: &'a Distances<'a>) -> Self {
        let surface = distances.surface;
        let positions = surface.positions.iter().map(|position| (position + surface.origin).into()).collect();
        let values = distances.vertices.iter().map(|nearest| distances.shown(nearest.distance)).collect();
        Self { distances, mesh: MeshBuilder { positions, ..MeshBuilder::default() }, values }
    }

    /// All of a version's faces, with no colours and no field.
    fn plain(distances: &'a Distances<'a>) -> Option<Mesh> {
        let mut builder = Self::new(distances);
        (0..distances.surface.face_count as u32).for_each(|face| builder.add_face(face, None));
        builder.mesh.finish().map(|(mesh, _)| mesh)
    }

    fn add_face(&mut self, face: u32, kind: Option<Kind>) {
        let surface = self.distances.surface;
        let corners @ [a, b, _] = surface.triangles[face as usize];
        let color = kind.map(|kind| kind.marker().1);
        if kind == Some(Kind::Removed) {
            corners
                .iter()
                .for_each(|&corner| self.values[corner as usize] = -self.values[corner as usize].abs());
        }
        match (face as usize) < surface.face_count {
            true if surface.is_proper(face) => self.mesh.face(&corners, color),
            true => {}
            false if a != b => self.mesh.line([a, b], color),
            false => {
                self.mesh.points.push(a);
                self.mesh.color_vertex(a, color.or(Some(UNCHANGED_POINT)));
            }
        }
    }

    /// It is shaded like the face that it lies on, if that has `smooth` normals. None of its sides is an
    /// edge.
    fn add_piece(&mut self, piece: &Piece, kind: Option<Kind>, smooth: Option<&[Normal; 3]>) {
        let (first, color) = (self.mesh.positions.len() as u32, kind.map(|kind| kind.marker().1));
        let surface = self.distances.surface;
        for corner in &piece.corners {
            self.mesh.vertex((corner.at + surface.origin).into(), None);
            let distance = self.distances.shown(corner.distance());
            self.values.push(if kind == Some(Kind::Removed) { -distance } else { distance });
        }
        let count = piece.corners.len() as u32;
        if piece.face as usize >= surface.face_count {
            return (1..count).for_each(|index| self.mesh.line([first + index - 1, first + index], color));
        }
        let normal =
            |index: u32| interpolated(surface.corners(piece.face), smooth?, piece.corners[index as usize].at);
        for last in 2..count {
            let corners = [0, last - 1, last];
            self.mesh.attributes.face.diagonals.resize(self.mesh.triangles.len(), 0);
            self.mesh.attributes.face.diagonals.push(0b111);
            self.mesh.face_with_attributes(
                &corners.map(|index| first + index),
                color,
                &[],
                &corners.map(normal),
            );
        }
    }

    fn finish(mut self, range: [f64; 2]) -> Option<Mesh> {
        if self.mesh.has_only_vertices() {
            return None;
        }
        let mut field = Field::new(FIELD, 1, self.values);
        field.range = Some(range);
        self.mesh.attributes.fields.points.push(field);
        self.mesh.finish().map(|(mesh, _)| mesh)
    }
}

/// The normal at a point of a triangle. Each corner's weight is the area across from it.
fn interpolated(corners: [Vec3; 3], normals: &[Normal; 3], point: Vec3) -> Option<Normal> {
    let mut sum = Vec3::zero();
    for (corner, normal) in normals.iter().enumerate() {
        let [from, to] = [1, 2].map(|step| corners[(corner + step) % 3] - point);
        sum += Vec3::from(normal.map(f64::from)) * from.cross(to).magnitude();
    }
    normals::packed(sum.into())
}
