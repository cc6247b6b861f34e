//! A mesh with a place in the world, a colour and a name.

use std::sync::Arc;

use cgmath::{InnerSpace, SquareMatrix};

use super::{Bounds, Mesh, Rgb};
use crate::settings::Fit;
use crate::viewing::{self, Mat4, Point, Transform, Vec3, World};

/// Up to this many vertices, an object's extent is measured on every one.
const MEASURED: usize = 1 << 12;

/// How an object is coloured.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Paint {
    /// With its mesh's colours, if it has any.
    #[default]
    Own,
    Flat(Rgb),
    /// Red, green and blue grow with x, y and z across the mesh.
    Xyz,
}

#[derive(Clone, Debug)]
pub(crate) struct Object {
    pub name: String,
    pub mesh: Arc<Mesh>,
    pub model: Transform<viewing::Object, World>,
    pub paint: Paint,
    /// By the vertex's index in the file.
    pub labels: Vec<String>,
    /// What the file calls its first vertex: 1 in OBJ, 0 elsewhere.
    pub first_number: usize,
}

impl Object {
    pub fn new(name: &str, mesh: Mesh) -> Self {
        let model = Transform::new(Mat4::identity());
        Self {
            name: name.to_owned(),
            mesh: Arc::new(mesh),
            model,
            paint: Paint::Own,
            labels: Vec::new(),
            first_number: 0,
        }
    }

    /// From the mesh's stored positions to the world.
    pub fn stored_to_world(&self) -> Mat4 {
        self.model.matrix() * self.mesh.placement()
    }

    pub fn world(&self, vertex: usize) -> Vec3 {
        self.model.apply(Point::from(self.mesh.position(vertex))).xyz()
    }

    /// The most that the model matrix lengthens anything.
    pub fn stretch(&self) -> f64 {
        let model = self.model.matrix();
        [model.x, model.y, model.z].map(|axis| axis.magnitude()).into_iter().fold(0.0, f64::max)
    }

    /// Whether a vertex is among those that `fit` takes in.
    pub(super) fn fits(&self, vertex: usize, fit: Fit) -> bool {
        fit == Fit::All || self.mesh.outliers.binary_search(&(vertex as u32)).is_err()
    }

    /// The world positions of the vertices that `fit` takes in.
    fn fitted(&self, fit: Fit) -> impl Iterator<Item = Vec3> {
        (0..self.mesh.positions.len())
            .filter(move |&vertex| self.fits(vertex, fit))
            .map(|vertex| self.world(vertex))
    }

    /// The bounds in the world.
    pub(super) fn bounds(&self, fit: Fit) -> Bounds {
        match fit {
            _ if !self.model.matrix().is_identity() => Bounds::of(self.fitted(fit)),
            Fit::Bulk => self.mesh.bulk,
            Fit::All => self.mesh.bounds,
        }
    }

    /// A distance from `centre` within which the object lies.
    pub(super) fn reach(&self, centre: Vec3, fit: Fit) -> f64 {
        let mesh = &self.mesh;
        if mesh.positions.len() <= MEASURED {
            return self.fitted(fit).map(|position| (position - centre).magnitude()).fold(0.0, f64::max);
        }
        let radius = if fit == Fit::All || mesh.outliers.is_empty() {
            mesh.radius
        } else {
            mesh.bulk.size().magnitude() / 2.0
        };
        (self.model.apply(Point::from(mesh.origin)).xyz() - centre).magnitude() + radius * self.stretch()
    }

    /// `None` leaves the choice to the picture.
    #[inline]
    pub fn vertex_color(&self, vertex: u32) -> Option<Rgb> {
        match self.paint {
            Paint::Flat(color) => Some(color),
            Paint::Own => self.mesh.vertex_colors.get(vertex as usize).copied().flatten(),
            Paint::Xyz => {
                let share = (self.mesh.stored(vertex) * self.mesh.scale)
                    .zip(self.mesh.bulk.size(), |offset, size| offset / size.max(f64::MIN_POSITIVE));
                Some(Rgb::from_unit(share.map(|share| 0.6 + 0.8 * share).into()))
            }
        }
    }

    /// The colour of a whole face, if it has just one.
    #[inline]
    pub fn face_color(&self, face: usize) -> Option<Rgb> {
        match self.paint {
            Paint::Flat(color) => Some(color),
            Paint::Own => self.mesh.face_colors.get(face).copied().flatten(),
            Paint::Xyz => None,
        }
    }

    /// Whether colour can differ from one vertex to the next.
    pub fn is_multicolored(&self) -> bool {
        self.paint == Paint::Xyz || (self.paint == Paint::Own && !self.mesh.vertex_colors.is_empty())
    }
}
