//! What there is to look at: a tree of named parts, whose meshes are placed in the world as objects.

mod adjacency;
mod bounds;
mod bulk;
pub(crate) mod chain;
pub(crate) mod clusters;
mod color;
pub(crate) mod crossings;
pub(crate) mod curve;
mod draft;
mod filter;
pub(crate) mod grain;
mod grouping;
mod material;
mod mesh;
mod mosaic;
pub(crate) mod normals;
mod object;
mod parts;
pub(crate) mod polygon;
pub(crate) mod ray;
mod readings;
mod scatter;
mod section;
mod setup;
pub(crate) mod shapes;
pub(crate) mod spacing;
mod station;
mod texture;
pub(crate) mod topology;
pub(crate) mod weld;
pub(crate) mod winding;

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use cgmath::{InnerSpace, Zero};

pub(crate) use bounds::Bounds;
pub(crate) use color::Rgb;
pub(crate) use draft::{Draft, Flaws, MAX_COORDINATE};
pub(crate) use filter::Filter;
pub(crate) use material::{Coat, Cover, Dab, Map, Material};
pub(crate) use mesh::Mesh;
pub(crate) use mosaic::{Mosaic, Tile};
pub(crate) use object::{Object, Paint};
pub(crate) use parts::{Part, Parts};
pub(crate) use readings::Readings;
pub(crate) use section::Section;
pub(crate) use setup::{DEFAULT_BEARING, Observer, Setup, SetupError};
pub(crate) use station::Station;
pub(crate) use texture::{Encoded, Sampler, Texture, Wrap};

use self::crossings::Crossings;
use crate::settings::{Fit, Materials, Settings};
use crate::viewing::Vec3;

/// Up to this many triangles, crossings are found quickly enough for any picture.
const MOST_CROSSED: usize = 250_000;
/// The least and the most that a camera is drawn, as shares of the scene's radius.
pub(crate) const FRUSTUM: [f64; 2] = [0.035, 0.14];

/// Objects to draw, with the view that they open in.
///
/// Get one from [`Scene::open`] or [`Scene::from_bytes`].
#[derive(Clone, Debug)]
pub struct Scene {
    pub(crate) name: String,
    pub(crate) caption: String,
    pub(crate) parts: Arc<Parts>,
    pub(crate) filter: Filter,
    /// The geometry of the parts that the filter shows. All else here is about these alone.
    pub(crate) objects: Vec<Object>,
    pub(crate) triangle_count: usize,
    /// Whether it is a [coarse](Self::coarse) copy, whose edges mean nothing.
    pub(crate) is_coarse: bool,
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
    /// Of some objects, and some more `points`.
    fn of(objects: &[Object], points: &[Vec3], fit: Fit) -> Self {
        let lone = points.iter().map(|&point| Bounds::of([point]));
        let bounds = objects.iter().map(|object| object.bounds(fit)).chain(lone).reduce(Bounds::union);
        let bounds = bounds.unwrap_or(Bounds::of([Vec3::zero()]));
        let lone = points.iter().map(|point| (point - bounds.centre()).magnitude() * (1.0 + FRUSTUM[1]));
        let radius =
            objects.iter().map(|object| object.reach(bounds.centre(), fit)).chain(lone).fold(0.0, f64::max);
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
    /// Every map, each once.
    pub textures: Vec<Arc<Texture>>,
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
    /// A scene in which each object is a part.
    pub(crate) fn new(name: &str, objects: Vec<Object>) -> Self {
        let list = objects.iter().map(|object| Part::new(&object.name, None)).collect();
        let objects = (0..).zip(objects).map(|(part, object)| Object { entry: part, part, ..object });
        Self::of_parts(name, Parts::new(list, objects.collect(), Vec::new()).into(), Filter::default())
    }

    pub(crate) fn of_parts(name: &str, parts: Arc<Parts>, filter: Filter) -> Self {
        let objects = parts.objects_of(&filter.shown(&parts));
        // With nothing to show, the camera still needs somewhere to be.
        let measured = if objects.is_empty() { &parts.objects } else { &objects };
        let eyes: Vec<Vec3> = parts.surveyed().collect();
        let bulk @ Extent { bounds, radius } = Extent::of(measured, &eyes, Fit::Bulk);
        let strays = objects.iter().any(|object| !object.mesh.outliers.is_empty());
        let whole = if strays { Extent::of(&objects, &eyes, Fit::All) } else { bulk };
        for (mesh, count) in instances(&objects) {
            if count > 1 && count * mesh.positions.len().max(mesh.triangles.len()) >= clusters::THRONG {
                mesh.accelerate(count);
            }
        }
        let (settings, source) = (Settings::default(), Source::default());
        Self {
            parts,
            filter,
            name: name.to_owned(),
            caption: String::new(),
            triangle_count: objects.iter().map(|object| object.mesh.triangles.len()).sum(),
            objects,
            is_coarse: false,
            settings,
            bounds,
            radius,
            whole,
            source,
            crossings: OnceLock::new(),
            section: section::Cache::default(),
        }
    }

    /// The same scene with other parts shown, or `None` if the filter is its own.
    pub(crate) fn filtered(&self, filter: Filter) -> Option<Self> {
        (filter != self.filter).then(|| Self {
            caption: self.caption.clone(),
            settings: self.settings.clone(),
            source: self.source.clone(),
            ..Self::of_parts(&self.name, Arc::clone(&self.parts), filter)
        })
    }

    /// [`filtered`](Self::filtered) as `flags` say, on top of the scene's own settings.
    pub(crate) fn chosen(&self, flags: &Settings) -> Result<Option<Self>, SetupError> {
        Filter::new(&self.parts, &flags.over(&self.settings))
            .map(|filter| self.filtered(filter))
            .map_err(SetupError::Settings)
    }

    /// A world with nothing in it, whose views take in a ball about the origin.
    pub(crate) fn empty(name: &str, radius: f64) -> Self {
        let bounds = Bounds::of([[-radius; 3].into(), [radius; 3].into()]);
        Self { bounds, radius, whole: Extent { bounds, radius }, ..Self::new(name, Vec::new()) }
    }

    /// Whether it has parts, and shows none.
    pub(crate) fn is_all_hidden(&self) -> bool {
        self.objects.is_empty() && !self.parts.objects.is_empty()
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
        let damaged =
            self.source.textures.iter().filter_map(|it| Some(format!("{}: {}", it.name, it.fault()?)));
        match &damaged.collect::<Vec<String>>()[..] {
            [] => None,
            [only] => Some(format!("drawn without a map ({only})")),
            all => Some(format!("drawn without {} maps ({})", all.len(), all[0])),
        }
    }

    /// Builds now what would otherwise be built by the first frame that needs it, and the
    /// clusters that make every later frame of a large mesh several times faster.
    pub fn prepare(&self) {
        self.accelerate();
        for Object { mesh, .. } in &self.objects {
            if !self.is_coarse {
                mesh.creases();
            }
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
        (self.triangle_count <= MOST_CROSSED).then(|| self.crossings())?
    }

    /// Whether colouring it in this way would show anything of its own.
    pub(crate) fn offers(&self, materials: Materials) -> bool {
        let mut meshes = self.objects.iter().map(|object| &object.mesh);
        match materials {
            Materials::File | Materials::Clay | Materials::Parts => true,
            Materials::Classification => meshes.any(|mesh| !mesh.readings.classes.is_empty()),
            Materials::Intensity => meshes.any(|mesh| !mesh.readings.intensities.is_empty()),
            Materials::Height => meshes.any(|mesh| mesh.is_scan()),
        }
    }

    pub(crate) fn accelerate(&self) {
        instances(&self.objects).for_each(|(mesh, count)| mesh.accelerate(count));
    }

    pub(crate) fn vertex_count(&self) -> usize {
        self.objects.iter().map(|object| object.mesh.positions.len()).sum()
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
        let number = object.number(vertex.index);
        match object.labels.get(number) {
            Some(label) if !label.is_empty() => label.clone(),
            _ if self.parts.entries() > 1 => format!("{}.{}", object.entry + 1, number + object.first_number),
            _ => (number + object.first_number).to_string(),
        }
    }

    /// The row of the vertex with a [label](Self::label).
    pub(crate) fn labelled(&self, label: &str) -> Option<usize> {
        self.vertices().position(|vertex| self.label(vertex) == label)
    }

    /// The row here of a vertex of the same scene under another filter.
    pub(crate) fn counterpart(&self, other: &Self, vertex: VertexId) -> Option<usize> {
        let key = |scene: &Self, VertexId { object, index }| {
            let object: &Object = &scene.objects[object];
            (object.entry, object.number(index))
        };
        let wanted = key(other, vertex);
        self.vertices().position(|own| key(self, own) == wanted)
    }

    /// The same objects in the same places, with only about `most` triangles or points among them.
    pub(crate) fn coarse(&self, most: usize) -> Self {
        let share = most as f64 / self.size() as f64;
        let mut meshes: HashMap<*const Mesh, Arc<Mesh>> = HashMap::new();
        let mut coarse = |mesh: &Arc<Mesh>| {
            let make = || Draft::coarse(mesh, share).finish().map_or(Arc::clone(mesh), |(own, _)| own.into());
            Arc::clone(meshes.entry(Arc::as_ptr(mesh)).or_insert_with(make))
        };
        let objects: Vec<Object> = self
            .objects
            .iter()
            .map(|object| Object { mesh: coarse(&object.mesh), ..object.clone() })
            .collect();
        Self {
            triangle_count: objects.iter().map(|object| object.mesh.triangles.len()).sum(),
            objects,
            is_coarse: true,
            crossings: None.into(),
            section: section::Cache::default(),
            ..self.clone()
        }
    }

    /// The count of its triangles, or of its vertices if that is more.
    pub(crate) fn size(&self) -> usize {
        self.triangle_count.max(self.vertex_count())
    }

    /// World positions that stand for the bulk's shape: all of them, or about `most` spread evenly.
    pub(crate) fn sample(&self, most: usize) -> impl Iterator<Item = Vec3> {
        let stride = self.vertex_count().div_ceil(most).max(1);
        self.objects
            .iter()
            .flat_map(move |object| {
                // Instances of one mesh each give other vertices.
                let spread = (object.after.next_multiple_of(stride) - object.after
                    ..object.mesh.positions.len())
                    .step_by(stride);
                spread
                    .chain(object.mesh.extremes)
                    .filter(|&index| object.fits(index, Fit::Bulk))
                    .map(|index| object.world(index))
            })
            .chain(self.parts.surveyed())
    }
}

/// Each mesh once, with the count of the objects that place it.
fn instances(objects: &[Object]) -> impl Iterator<Item = (&Mesh, usize)> {
    let mut meshes: HashMap<*const Mesh, (&Mesh, usize)> = HashMap::new();
    objects
        .iter()
        .for_each(|Object { mesh, .. }| meshes.entry(Arc::as_ptr(mesh)).or_insert((mesh, 0)).1 += 1);
    meshes.into_values()
}

#[cfg(test)]
mod tests;
