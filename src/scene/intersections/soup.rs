//! Every triangle of a scene in one list, in the world, with the vertices that coincide given one number.

use cgmath::SquareMatrix;

use crate::mesh::candidates::Triangles;
use crate::mesh::triangle::Triangle;
use crate::mesh::weld::Welder;
use crate::scene::Object;
use crate::viewing::Vec3;

/// Positions are good to this share of their object's radius: files round them, and so do we.
pub(crate) const TOLERANCE: f64 = 1e-5;

/// A triangle of the scene.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Face {
    pub object: u32,
    pub index: u32,
}

struct Entry {
    face: Face,
    /// Indices among the soup's positions. Through a mirror they are reversed, so that the front stays the
    /// front.
    corners: [u32; 3],
    normal: Vec3,
}

/// Positions are measured from a centre. Triangles without area are left out.
pub(super) struct Soup {
    positions: Vec<Vec3>,
    /// For each position, the number of its place.
    places: Vec<u32>,
    /// For each object.
    tolerances: Vec<f64>,
    entries: Vec<Entry>,
}

impl Soup {
    pub fn new(objects: &[Object], centre: Vec3) -> Self {
        let tolerances = Vec::from_iter(objects.iter().map(|it| TOLERANCE * it.mesh.radius * it.stretch()));
        let (mut positions, mut entries) = (Vec::<Vec3>::new(), Vec::new());
        let mut finest = f64::INFINITY;
        let is_searched = |placed: &Object| !placed.mesh.triangles.is_empty() && !placed.is_decal;
        for (object, placed) in (0..).zip(objects).filter(|(_, placed)| is_searched(placed)) {
            let (mesh, matrix, first) = (&placed.mesh, placed.stored_to_world(), positions.len() as u32);
            let world = |vertex: u32| (matrix * mesh.stored(vertex).extend(1.0)).truncate() - centre;
            positions.extend((0..mesh.positions.len() as u32).map(world));
            let is_mirrored = matrix.determinant() < 0.0;
            for (index, &[a, b, c]) in (0..).zip(&mesh.triangles) {
                let corners = if is_mirrored { [a, c, b] } else { [a, b, c] }.map(|corner| first + corner);
                if let Some(Triangle { normal, .. }) =
                    Triangle::new(corners.map(|corner| positions[corner as usize]))
                {
                    entries.push(Entry { face: Face { object, index }, corners, normal });
                    finest = finest.min(tolerances[object as usize]);
                }
            }
        }
        // A place is a cell of a fine grid. The offset keeps round numbers off the borders between cells.
        let cell =
            |position: &Vec3| position.map(|x| (8.0 * x / finest + 0.382).floor() as i64 as u64).into();
        let places = Welder::new(positions.len()).indices(&Vec::from_iter(positions.iter().map(cell)));
        Self { positions, places, tolerances, entries }
    }

    pub fn triangle_count(&self) -> usize {
        self.entries.len()
    }

    pub fn vertex_count(&self) -> usize {
        self.positions.len()
    }

    #[inline]
    pub fn face(&self, number: u32) -> Face {
        self.entries[number as usize].face
    }

    #[inline]
    pub fn tolerance(&self, number: u32) -> f64 {
        self.tolerances[self.face(number).object as usize]
    }

    #[inline]
    pub fn with_normal(&self, number: u32) -> Triangle {
        let Entry { corners, normal, .. } = self.entries[number as usize];
        Triangle { corners: corners.map(|corner| self.positions[corner as usize]), normal }
    }
}

impl Triangles for Soup {
    #[inline]
    fn triangle(&self, number: u32) -> ([Vec3; 3], f64) {
        (self.with_normal(number).corners, self.tolerance(number))
    }

    #[inline]
    fn vertices(&self, number: u32) -> [u32; 3] {
        self.entries[number as usize].corners.map(|corner| self.places[corner as usize])
    }
}
