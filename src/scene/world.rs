//! A scene: objects that stand in one world, and what is worked out from them all together.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, OnceLock};

use super::crossings::{self, Intersections};
use super::extent::Extent;
use super::section::{self, Section};
use super::{Bounds, Filter, Mesh, MeshBuilder, Object, Part, Parts, SceneCamera, Source, clusters};
use crate::settings::{Fit, Materials, Settings};
use crate::viewing::{Mat4, Vec3};

/// Up to this many triangles, crossings are found quickly enough for any picture.
const MOST_CROSSED: usize = 250_000;

/// Objects to draw, with the view that they open in.
///
/// Get one from [`Scene::open`], [`Scene::from_bytes`] or [`Scene::from_parts`].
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
    pub(crate) is_lod: bool,
    pub(crate) settings: Settings,
    /// The [`Extent`] of the bulk, which is everything but a cloud's far outliers.
    pub(crate) bounds: Bounds,
    pub(crate) radius: f64,
    pub(crate) whole: Extent,
    pub(crate) source: Source,
    pub(crate) intersections: OnceLock<Option<Vec<Intersections>>>,
    pub(crate) section: section::Cache,
    pub(crate) motion: Option<Motion>,
}

/// How a scene's parts have been moved.
#[derive(Clone, Debug)]
pub(crate) struct Motion {
    /// The scene as it was when it was last framed.
    pub framed: Arc<Scene>,
    /// Each object's model matrix before any move.
    pub rest_matrices: Vec<Mat4>,
    /// For each part that has been moved, what carries it on from there.
    pub moves: BTreeMap<usize, Mat4>,
}

impl Scene {
    /// The size of the [coarse](Self::coarse) copy that moves in place of a huge scene.
    pub(crate) const LOD_SIZE: usize = 150_000;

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
        let eyes: Vec<Vec3> = parts.photograph_positions().collect();
        let bulk @ Extent { bounds, radius } = Extent::of(measured, &eyes, Fit::Bulk);
        let strays = objects.iter().any(|object| !object.mesh.outliers.is_empty());
        let whole = if strays { Extent::of(&objects, &eyes, Fit::All) } else { bulk };
        for (mesh, count) in instances(&objects) {
            if count > 1 && count * mesh.positions.len().max(mesh.triangles.len()) >= clusters::MANY_INSTANCED
            {
                mesh.accelerate(count);
            }
        }
        let (settings, source) = (Settings::default(), Source::default());
        Self {
            parts,
            filter,
            name: name.to_owned(),
            caption: String::new(),
            triangle_count: triangle_count(&objects),
            objects,
            is_lod: false,
            motion: None,
            settings,
            bounds,
            radius,
            whole,
            source,
            intersections: OnceLock::new(),
            section: section::Cache::default(),
        }
    }

    /// The same scene with other parts shown, or `None` if the filter is its own.
    pub(crate) fn filtered(&self, filter: Filter) -> Option<Self> {
        (filter != self.filter).then(|| self.with_parts(Arc::clone(&self.parts), filter))
    }

    pub(super) fn with_parts(&self, parts: Arc<Parts>, filter: Filter) -> Self {
        Self {
            caption: self.caption.clone(),
            settings: self.settings.clone(),
            source: self.source.clone(),
            ..Self::of_parts(&self.name, parts, filter)
        }
    }

    /// A world with nothing in it, whose views take in a ball about the origin.
    pub(crate) fn empty(name: &str, radius: f64) -> Self {
        let bounds = Bounds::of([[-radius; 3].into(), [radius; 3].into()]);
        Self { bounds, radius, whole: Extent { bounds, radius }, ..Self::new(name, Vec::new()) }
    }

    pub(crate) fn cameras(&self) -> &[SceneCamera] {
        &self.parts.cameras
    }

    /// The section that keeps the points with Ax + By + Cz + D ≥ 0.
    pub(crate) fn section(&self, coefficients: [f64; 4]) -> Arc<Section> {
        self.section.get(&self.objects, Extent { bounds: self.bounds, radius: self.radius }, coefficients)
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
        let damaged = self
            .source
            .textures
            .iter()
            .filter_map(|texture| Some(format!("{}: {}", texture.name, texture.fault()?)));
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
            if !self.is_lod {
                mesh.creases();
            }
            mesh.corner_normals();
            mesh.edge_stats();
            mesh.spacing();
        }
        self.quick_intersections();
    }

    /// Builds now what the first section would.
    pub(crate) fn prepare_sections(&self) {
        self.objects
            .iter()
            .filter(|object| !object.mesh.triangles.is_empty())
            .for_each(|object| _ = object.mesh.solids());
    }

    /// Each object's crossings, unless they are so many that the search was given up.
    pub(crate) fn intersections(&self) -> Option<&[Intersections]> {
        self.intersections.get_or_init(|| crossings::find(&self.objects, self.bounds.centre())).as_deref()
    }

    /// The [crossings](Self::crossings), unless the scene is so large that they would hold up a frame.
    pub(crate) fn quick_intersections(&self) -> Option<&[Intersections]> {
        (self.triangle_count <= MOST_CROSSED).then(|| self.intersections())?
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

    /// The same objects in the same places, with only about `most` triangles or points among them.
    pub(crate) fn lod(&self, most: usize) -> Self {
        let share = most as f64 / self.size() as f64;
        let mut meshes: HashMap<*const Mesh, Arc<Mesh>> = HashMap::new();
        let mut coarse = |mesh: &Arc<Mesh>| {
            let make = || {
                MeshBuilder::coarse(mesh, share)
                    .finish()
                    .map_or(Arc::clone(mesh), |(simplified, _)| simplified.into())
            };
            Arc::clone(meshes.entry(Arc::as_ptr(mesh)).or_insert_with(make))
        };
        let objects: Vec<Object> = self
            .objects
            .iter()
            .map(|object| Object { mesh: coarse(&object.mesh), ..object.clone() })
            .collect();
        Self {
            triangle_count: triangle_count(&objects),
            objects,
            is_lod: true,
            intersections: None.into(),
            section: section::Cache::default(),
            ..self.clone()
        }
    }

    /// The count of its triangles, or of its vertices if that is more.
    pub(crate) fn size(&self) -> usize {
        self.triangle_count.max(self.vertex_count())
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

fn triangle_count(objects: &[Object]) -> usize {
    objects.iter().map(|object| object.mesh.triangles.len()).sum()
}
