//! What there is to look at: meshes, placed in the world as objects.

mod adjacency;
mod bounds;
mod bulk;
pub(crate) mod chain;
pub(crate) mod clusters;
mod color;
pub(crate) mod crossings;
pub(crate) mod curve;
mod draft;
pub(crate) mod grain;
mod material;
mod mesh;
mod normals;
mod object;
mod polygon;
pub(crate) mod ray;
mod scatter;
mod section;
mod setup;
pub(crate) mod shapes;
pub(crate) mod spacing;
mod texture;
pub(crate) mod topology;
pub(crate) mod weld;
pub(crate) mod winding;

use std::path::PathBuf;
use std::sync::OnceLock;

use cgmath::{InnerSpace, Zero};

pub(crate) use bounds::Bounds;
pub(crate) use color::Rgb;
pub(crate) use draft::{Draft, Flaws, MAX_COORDINATE};
pub(crate) use material::{Coat, Cover, Map, Material};
pub(crate) use mesh::Mesh;
pub(crate) use object::{Object, Paint};
pub(crate) use section::Section;
pub(crate) use setup::{DEFAULT_BEARING, Observer, Setup, SetupError};
pub(crate) use texture::{Encoded, Sampler, Texture, Wrap};

use self::crossings::Crossings;
use crate::settings::{Fit, Settings};
use crate::viewing::Vec3;

/// Up to this many triangles, crossings are found quickly enough for any picture.
const MOST_CROSSED: usize = 250_000;

/// Objects to draw, with the view that they open in.
///
/// Get one from [`Scene::open`] or [`Scene::from_bytes`].
#[derive(Clone, Debug)]
pub struct Scene {
    pub(crate) name: String,
    pub(crate) caption: String,
    pub(crate) objects: Vec<Object>,
    pub(crate) settings: Settings,
    /// The [`Extent`] of the bulk, which is everything but a cloud's far outliers.
    pub(crate) bounds: Bounds,
    pub(crate) radius: f64,
    pub(crate) whole: Extent,
    pub(crate) source: Source,
    pub(crate) crossings: OnceLock<Option<Vec<Crossings>>>,
    pub(crate) section: section::Cache,
}

/// How much room something takes in the world.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent {
    pub bounds: Bounds,
    /// Of a sphere about the centre of `bounds` that holds it. It is never zero.
    pub radius: f64,
}

impl Extent {
    fn of(objects: &[Object], fit: Fit) -> Self {
        let bounds = objects.iter().map(|object| object.bounds(fit)).reduce(Bounds::union);
        let bounds = bounds.unwrap_or(Bounds::of([Vec3::zero()]));
        let radius = objects.iter().map(|object| object.reach(bounds.centre(), fit)).fold(0.0, f64::max);
        Self {
            bounds,
            radius: if radius > 0.0 { radius } else { (bounds.centre().magnitude() * 1e-6).max(1.0) },
        }
    }
}

/// Where a scene came from.
#[derive(Clone, Debug, Default)]
pub(crate) struct Source {
    pub format: &'static str,
    pub unit: Option<String>,
    /// Every file that was read, to be watched for changes.
    pub files: Vec<PathBuf>,
    /// The `[[object]]` tables that build the objects again. Piped models have none.
    pub recipes: Vec<toml::Table>,
    pub warnings: Vec<String>,
}

impl Source {
    pub const SCENE_FILE: &'static str = "scene";

    pub fn is_model(&self) -> bool {
        self.format != Self::SCENE_FILE
    }
}

/// A vertex, by its object's index and its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct VertexId {
    pub object: usize,
    pub index: usize,
}

impl Scene {
    pub(crate) fn new(name: &str, objects: Vec<Object>) -> Self {
        let bulk @ Extent { bounds, radius } = Extent::of(&objects, Fit::Bulk);
        let strays = objects.iter().any(|object| !object.mesh.outliers.is_empty());
        let whole = if strays { Extent::of(&objects, Fit::All) } else { bulk };
        let (settings, source) = (Settings::default(), Source::default());
        Self {
            name: name.to_owned(),
            caption: String::new(),
            objects,
            settings,
            bounds,
            radius,
            whole,
            source,
            crossings: OnceLock::new(),
            section: section::Cache::default(),
        }
    }

    /// The built-in scene's name, or the file's.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What was wrong with the file but did not stop it from being drawn.
    pub fn warnings(&self) -> &[String] {
        &self.source.warnings
    }

    /// One warning for the maps that were found to be damaged only when a picture needed them.
    pub(crate) fn late_warning(&self) -> Option<String> {
        let mut maps = self.objects.iter().flat_map(|object| &object.mesh.materials).flat_map(Material::maps);
        maps.find_map(|Map { texture, .. }| {
            Some(format!("drawn without a map ({}: {})", texture.name, texture.fault()?))
        })
    }

    /// Builds now what would otherwise be built by the first frame that needs it, and the
    /// clusters that make every later frame of a large mesh several times faster.
    pub fn prepare(&self) {
        self.accelerate();
        for Object { mesh, .. } in &self.objects {
            mesh.creases();
            mesh.corner_normals();
            mesh.grain();
            mesh.spacing();
        }
        self.quick_crossings();
    }

    /// Each object's crossings, unless they are so many that the search was given up.
    pub(crate) fn crossings(&self) -> Option<&[Crossings]> {
        self.crossings.get_or_init(|| crossings::find(&self.objects, self.bounds.centre())).as_deref()
    }

    /// The [crossings](Self::crossings), unless the scene is so large that they would hold up a frame.
    pub(crate) fn quick_crossings(&self) -> Option<&[Crossings]> {
        (self.triangle_count() <= MOST_CROSSED).then(|| self.crossings())?
    }

    pub(crate) fn accelerate(&self) {
        self.objects.iter().for_each(|object| object.mesh.accelerate());
    }

    pub(crate) fn vertex_count(&self) -> usize {
        self.objects.iter().map(|object| object.mesh.positions.len()).sum()
    }

    pub(crate) fn triangle_count(&self) -> usize {
        self.objects.iter().map(|object| object.mesh.triangles.len()).sum()
    }

    pub(crate) fn outlier_count(&self) -> usize {
        self.objects.iter().map(|object| object.mesh.outliers.len()).sum()
    }

    /// The world positions of the clouds' far outliers.
    pub(crate) fn outliers(&self) -> impl Iterator<Item = Vec3> {
        self.objects
            .iter()
            .flat_map(|object| object.mesh.outliers.iter().map(|&index| object.world(index as usize)))
    }

    /// The vertex in a row of the list of all vertices.
    pub(crate) fn vertex(&self, row: usize) -> Option<VertexId> {
        let mut index = row;
        for (object, Object { mesh, .. }) in self.objects.iter().enumerate() {
            if index < mesh.positions.len() {
                return Some(VertexId { object, index });
            }
            index -= mesh.positions.len();
        }
        None
    }

    /// The inverse of [`vertex`](Self::vertex).
    pub(crate) fn row(&self, vertex: VertexId) -> usize {
        self.objects[..vertex.object].iter().map(|object| object.mesh.positions.len()).sum::<usize>()
            + vertex.index
    }

    /// All vertices, in the order of their rows.
    pub(crate) fn vertices(&self) -> impl Iterator<Item = VertexId> {
        let objects = self.objects.iter().enumerate();
        objects.flat_map(|(object, it)| {
            (0..it.mesh.positions.len()).map(move |index| VertexId { object, index })
        })
    }

    pub(crate) fn position(&self, vertex: VertexId) -> Vec3 {
        self.objects[vertex.object].world(vertex.index)
    }

    /// The scene's own label, or else the vertex's number in its file.
    pub(crate) fn label(&self, vertex: VertexId) -> String {
        let object = &self.objects[vertex.object];
        let number = object.mesh.number(vertex.index);
        match object.labels.get(number) {
            Some(label) if !label.is_empty() => label.clone(),
            _ if self.objects.len() > 1 => format!("{}.{}", vertex.object + 1, number + object.first_number),
            _ => (number + object.first_number).to_string(),
        }
    }

    /// A sample of the vertices as a scene of points, with the same extent.
    pub(crate) fn as_cloud(&self, most: usize) -> Option<Self> {
        let (mesh, _) =
            Draft { positions: self.sample(most).map(Into::into).collect(), ..Draft::default() }.finish()?;
        Some(Self {
            bounds: self.bounds,
            radius: self.radius,
            whole: self.whole,
            ..Self::new(
                &self.name,
                vec![Object { paint: Paint::Flat(Rgb([215; 3])), ..Object::new(&self.name, mesh) }],
            )
        })
    }

    /// World positions that stand for the bulk's shape: all of them, or about `most` spread evenly.
    pub(crate) fn sample(&self, most: usize) -> impl Iterator<Item = Vec3> {
        let stride = self.vertex_count().div_ceil(most).max(1);
        self.objects.iter().flat_map(move |object| {
            let spread = (0..object.mesh.positions.len()).step_by(stride);
            spread
                .chain(object.mesh.extremes)
                .filter(|&index| object.fits(index, Fit::Bulk))
                .map(|index| object.world(index))
        })
    }
}

#[cfg(test)]
mod tests;
