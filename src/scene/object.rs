//! An object: a mesh with a place in the world, a colour and a name.

use std::sync::Arc;

use cgmath::{InnerSpace, SquareMatrix, Zero};

use crate::color::Rgb;
use crate::mesh::{Bounds, MAX_COORDINATE, Mesh, MeshBuilder};
use crate::settings::Fit;
use crate::viewing::{self, Mat4, Point, Transform, Vec3, World};

/// Up to this many vertices, an object's extent is measured on every one.
const MEASURED: usize = 1 << 12;

/// How an object is coloured.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Paint {
    /// With its mesh's colours, if it has any.
    #[default]
    FromMesh,
    Flat(Rgb),
    /// Red, green and blue grow with x, y and z across these bounds of its model.
    Xyz(Bounds),
}

/// Words at a point of a mesh, such as the class of a box or the start of a path.
#[derive(Clone, Debug)]
pub(crate) struct Callout {
    pub at: Vec3,
    pub text: String,
    pub color: Rgb,
}

/// A model may come as several objects, which have its name and its model matrix in common.
#[derive(Clone, Debug)]
pub(crate) struct Object {
    pub name: String,
    /// The index of the model or shape, among those in the scene file, that it is or is a piece of.
    pub entry: usize,
    /// Its first part. The mesh's attributes count parts from this one.
    pub part: usize,
    pub mesh: Arc<Mesh>,
    /// The transform of this instance of a shared mesh, within its model.
    pub instance: Mat4,
    pub model: Transform<viewing::Object, World>,
    pub paint: Paint,
    /// The opacity of a flat paint.
    pub alpha: u8,
    /// Whether it lies on the surface of another object, and is to be drawn over that.
    pub is_decal: bool,
    pub callouts: Arc<[Callout]>,
    /// The vertices' labels, by their indices in the file.
    pub labels: Arc<[String]>,
    /// How many of the file's vertices come before its mesh's.
    pub vertices_before: usize,
    /// What the file calls its first vertex: 1 in OBJ, 0 elsewhere.
    pub first_number: usize,
}

impl Object {
    pub fn new(name: &str, mesh: Mesh) -> Self {
        Self {
            name: name.to_owned(),
            entry: 0,
            part: 0,
            mesh: mesh.into(),
            instance: Mat4::identity(),
            model: Transform::new(Mat4::identity()),
            paint: Paint::FromMesh,
            alpha: u8::MAX,
            is_decal: false,
            callouts: Arc::default(),
            labels: Arc::default(),
            vertices_before: 0,
            first_number: 0,
        }
    }

    /// The same object with only the parts that are `wanted`, by their offsets from its first part.
    pub fn with_parts(&self, wanted: impl Fn(usize) -> bool) -> Option<Self> {
        let (mesh, _) = MeshBuilder::from(&*self.mesh).keep_parts(wanted)?.finish()?;
        Some(Self { mesh: mesh.into(), ..self.clone() })
    }

    /// From the mesh's stored positions to the world.
    pub fn stored_to_world(&self) -> Mat4 {
        self.mesh_to_world() * self.mesh.placement()
    }

    pub fn mesh_to_world(&self) -> Mat4 {
        self.model.matrix() * self.instance
    }

    /// A vertex in object space, which is its model's.
    #[inline]
    pub fn position(&self, vertex: usize) -> Vec3 {
        (self.instance * self.mesh.position(vertex).extend(1.0)).truncate()
    }

    /// A vertex's index in the file, from 0.
    pub fn number(&self, vertex: usize) -> usize {
        self.vertices_before + self.mesh.number(vertex)
    }

    /// The part that a face belongs to.
    #[inline]
    pub fn part_of(&self, face: usize) -> usize {
        self.part + self.mesh.attributes.face.parts.of(face)
    }

    #[inline]
    pub fn part_at(&self, vertex: usize) -> usize {
        self.part + self.mesh.attributes.vertex.parts.of(vertex)
    }

    pub fn world(&self, vertex: usize) -> Vec3 {
        self.model.apply(Point::from(self.position(vertex))).xyz()
    }

    /// Whether its coordinates in the world are all small enough to compute with.
    pub fn is_within_limit(&self) -> bool {
        let extremes = self.mesh.extremes.map(|vertex| self.world(vertex));
        extremes.iter().all(|extreme| (0..3).all(|axis| extreme[axis].abs() <= MAX_COORDINATE))
    }

    /// The largest scale factor along any axis, from the mesh to the world.
    pub fn stretch(&self) -> f64 {
        let model = self.mesh_to_world();
        [model.x, model.y, model.z].map(|axis| axis.magnitude()).into_iter().fold(0.0, f64::max)
    }

    /// Whether a vertex is among those that `fit` takes in.
    pub(super) fn fits(&self, vertex: usize, fit: Fit) -> bool {
        fit == Fit::All || self.mesh.outliers.binary_search(&(vertex as u32)).is_err()
    }

    /// The world positions of the vertices that `fit` takes in.
    fn fitted(&self, fit: Fit) -> impl Iterator<Item = Vec3> {
        let vertices = 0..self.mesh.positions.len();
        let Mat4 { x, y, z, w } = self.mesh_to_world();
        // With many instances this is most of the time to load, and cgmath's own product is not inlined.
        let to_world =
            move |position: Vec3| (x * position.x + y * position.y + z * position.z + w).truncate();
        vertices
            .filter(move |&vertex| self.fits(vertex, fit))
            .map(move |vertex| to_world(self.mesh.position(vertex)))
    }

    /// The bounds in the world.
    pub fn bounds(&self, fit: Fit) -> Bounds {
        match fit {
            _ if !self.mesh_to_world().is_identity() => Bounds::of(self.fitted(fit)),
            Fit::Bulk => self.mesh.inliers,
            Fit::All => self.mesh.bounds,
        }
    }

    /// A distance from `centre` within which the object lies.
    pub(super) fn reach(&self, centre: Vec3, fit: Fit) -> f64 {
        let mesh = &self.mesh;
        // A model in several pieces is to have the radius that it would have in one.
        let piece =
            !self.instance.is_identity() || (self.model.matrix().is_identity() && centre != mesh.origin);
        if mesh.positions.len() <= MEASURED || (piece && mesh.outliers.is_empty()) {
            return self.fitted(fit).map(|position| (position - centre).magnitude()).fold(0.0, f64::max);
        }
        let is_whole = fit == Fit::All || mesh.outliers.is_empty();
        let radius = if is_whole { mesh.radius } else { mesh.inliers.size().magnitude() / 2.0 };
        (self.stored_to_world().w.truncate() - centre).magnitude() + radius * self.stretch()
    }

    /// A vertex's colour. With `None`, the renderer uses its default.
    #[inline]
    pub fn vertex_color(&self, vertex: u32) -> Option<Rgb> {
        match self.paint {
            Paint::Flat(color) => Some(color),
            Paint::FromMesh => self.mesh.attributes.vertex.colors.get(vertex as usize).copied().flatten(),
            Paint::Xyz(bounds) => {
                let share = (self.position(vertex as usize) - bounds.centre())
                    .zip(bounds.size(), |offset, size| offset / size.max(f64::MIN_POSITIVE));
                Some(Rgb::from_unit(share.map(|share| 0.6 + 0.8 * share).into()))
            }
        }
    }

    /// The colour of a whole face, if it has just one.
    #[inline]
    pub fn face_color(&self, face: usize) -> Option<Rgb> {
        match self.paint {
            Paint::Flat(color) => Some(color),
            Paint::FromMesh => self.mesh.attributes.face.colors.get(face).copied().flatten(),
            Paint::Xyz(_) => None,
        }
    }

    /// The colours at the corners of a face that has no [one colour](Self::face_color).
    #[inline]
    pub fn corner_colors(&self, face: usize) -> [Option<Rgb>; 3] {
        match self.mesh.attributes.face.corner_colors.get(face) {
            Some(&Some(colors)) if self.paint == Paint::FromMesh => colors,
            _ => self.mesh.triangles[face].map(|corner| self.vertex_color(corner)),
        }
    }

    /// A colour that stands for a whole face.
    pub fn main_color(&self, face: usize) -> Option<Rgb> {
        self.face_color(face).or_else(|| self.corner_colors(face)[0])
    }

    /// Whether colour can differ from one vertex to the next.
    pub fn is_multicolored(&self) -> bool {
        match self.paint {
            Paint::Flat(_) => false,
            Paint::FromMesh => !self.mesh.attributes.vertex.colors.is_empty(),
            Paint::Xyz(_) => true,
        }
    }
}

/// The sizes at which a camera's frustum may be drawn, as shares of the scene's radius.
pub(crate) const FRUSTUM: std::ops::RangeInclusive<f64> = 0.035..=0.14;

/// How much room something takes in the world.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent {
    pub bounds: Bounds,
    /// The radius of a sphere about the centre of `bounds` that holds it. It is never zero.
    pub radius: f64,
}

impl Extent {
    /// One that holds some objects, from the corners of their meshes' bounds. No vertex is read.
    pub(super) fn around(objects: &[Object], fit: Fit) -> Self {
        let corners = objects.iter().flat_map(|object| {
            let bounds = if fit == Fit::All { object.mesh.bounds } else { object.mesh.inliers };
            bounds.corners().map(|corner| (object.mesh_to_world() * corner.extend(1.0)).truncate())
        });
        let bounds = Bounds::of(corners);
        Self { bounds, radius: (bounds.size().magnitude() / 2.0).max(f64::MIN_POSITIVE) }
    }
    /// The extent of some objects, and of some more `points`.
    pub(super) fn of(objects: &[Object], points: &[Vec3], fit: Fit) -> Self {
        let lone = points.iter().map(|&point| Bounds::of([point]));
        let bounds = objects.iter().map(|object| object.bounds(fit)).chain(lone).reduce(Bounds::union);
        let bounds = bounds.unwrap_or(Bounds::of([Vec3::zero()]));
        let lone = points.iter().map(|point| (point - bounds.centre()).magnitude() * (1.0 + FRUSTUM.end()));
        let reaches = objects.iter().map(|object| object.reach(bounds.centre(), fit));
        let radius = reaches.chain(lone).fold(0.0, f64::max);
        let radius = if radius > 0.0 { radius } else { (bounds.centre().magnitude() * 1e-6).max(1.0) };
        Self { bounds, radius }
    }
}
