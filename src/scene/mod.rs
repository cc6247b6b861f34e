//! A scene: a tree of named parts, whose meshes are placed in the world as objects.

pub(crate) mod camera;
mod cut_cells;
pub(crate) mod field_colors;
mod findings;
pub(crate) mod intersections;
pub(crate) mod labels;
mod motion;
mod object;
mod parts;
pub(crate) mod placement;
pub(crate) mod ray;
mod section;
mod source;
pub(crate) mod together;

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, OnceLock};

use self::intersections::Intersections;
use crate::lesson::Lesson;
use crate::mesh::bvh::Bvh;
use crate::mesh::{Bounds, Mesh, clusters, lod};
use crate::settings::{Fit, Materials, Settings};
use crate::viewing::{Mat4, Vec3};

pub(crate) use camera::SceneCamera;
pub(crate) use findings::{Finding, Findings};
pub(crate) use object::{Callout, Extent, FRUSTUM, Object, Paint};
pub(crate) use parts::{Filter, Part, Parts};
pub(crate) use placement::Placement;
pub(crate) use section::Section;
pub(crate) use source::Source;

/// Up to this many triangles, intersections are found quickly enough for any picture.
const MOST_INTERSECTED: usize = 250_000;

/// Up to this many triangles, the seams of a scene that moves can be found again for every frame.
const MOST_INTERSECTED_IN_MOTION: usize = 4000;

/// Up to this many vertices, its bounds are measured exactly too.
const MOST_MEASURED_IN_MOTION: usize = 100_000;

/// Objects to draw, with the view that they open in.
///
/// Get one from [`Scene::open`], [`Scene::from_bytes`] or [`Scene::from_parts`].
#[derive(Clone, Debug)]
pub struct Scene {
    pub(crate) name: String,
    pub(crate) caption: String,
    pub(crate) lesson: Lesson,
    pub(crate) parts: Arc<Parts>,
    pub(crate) filter: Filter,
    pub(crate) placement: Placement,
    /// The geometry of the parts that the filter shows. All else here is about these alone.
    pub(crate) objects: Vec<Object>,
    pub(crate) triangle_count: usize,
    /// Whether it is a [coarse LOD](Self::lod) of another scene. Its edges are then not the model's.
    pub(crate) is_lod: bool,
    pub(crate) settings: Settings,
    /// The [`Extent`] of everything but a cloud's far outliers. `whole` takes those in too.
    pub(crate) bounds: Bounds,
    pub(crate) radius: f64,
    pub(crate) whole: Extent,
    pub(crate) source: Source,
    pub(crate) findings: Option<Arc<Findings>>,
    /// If it is a frame of a film, some others. All are coloured alike.
    pub(crate) series: Option<Arc<Scene>>,
    pub(crate) intersections: intersections::Cache,
    /// Whether a picture goes without the intersections until another thread has found them.
    pub(crate) defers_intersections: bool,
    pub(crate) object_tree: Arc<OnceLock<Bvh>>,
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
    /// For each part that has been moved, the transform that is applied after that matrix.
    pub moves: BTreeMap<usize, Mat4>,
    /// The `moves` when it was last framed.
    pub framed_moves: BTreeMap<usize, Mat4>,
}

/// A vertex, by its object's index and its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct VertexId {
    pub object: usize,
    pub index: usize,
}

impl Scene {
    /// The size of the [coarse LOD](Self::lod) that is drawn while a huge scene moves.
    pub(crate) const LOD_SIZE: usize = 150_000;

    /// A scene in which each object is a part.
    pub(crate) fn new(name: &str, objects: Vec<Object>) -> Self {
        let list = objects.iter().map(|object| Part::new(&object.name, None)).collect();
        let objects = (0..).zip(objects).map(|(part, object)| Object { entry: part, part, ..object });
        Self::of_parts(name, Parts::new(list, objects.collect(), Vec::new()).into(), Filter::default())
    }

    pub(crate) fn of_parts(name: &str, parts: Arc<Parts>, filter: Filter) -> Self {
        let objects = parts.objects_of(&filter.shown(&parts)).into_iter();
        let objects = Vec::from_iter(objects.filter_map(|object| filter.labels.apply(object)));
        // If every part is hidden, the camera frames where they would be.
        let measured = if objects.is_empty() { &parts.objects } else { &objects };
        let eyes: Vec<Vec3> = parts.photograph_positions().collect();
        let bulk @ Extent { bounds, radius } = Extent::of(measured, &eyes, Fit::Bulk);
        let strays = objects.iter().any(|object| !object.mesh.outliers.is_empty());
        let whole = if strays { Extent::of(&objects, &eyes, Fit::All) } else { bulk };
        for (mesh, count) in instances(&objects) {
            let size = count * mesh.positions.len().max(mesh.triangles.len());
            if count > 1 && size >= clusters::MANY_INSTANCED {
                mesh.accelerate(count);
            }
        }
        let (settings, source) = (Settings::default(), Source::default());
        Self {
            parts,
            filter,
            placement: Placement::default(),
            name: name.to_owned(),
            caption: String::new(),
            lesson: Lesson::default(),
            triangle_count: triangle_count(&objects),
            objects,
            is_lod: false,
            motion: None,
            settings,
            bounds,
            radius,
            whole,
            source,
            findings: None,
            series: None,
            intersections: intersections::Cache::default(),
            defers_intersections: false,
            object_tree: Arc::default(),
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
            lesson: self.lesson.clone(),
            settings: self.settings.clone(),
            source: self.source.clone(),
            findings: self.findings.clone(),
            series: self.series.clone(),
            placement: self.placement.clone(),
            ..Self::of_parts(&self.name, parts, filter)
        }
    }

    /// The same scene with other objects in place of those that it shows.
    pub(crate) fn with_shown(&self, mut objects: Vec<Object>) -> Self {
        let hidden = Vec::from_iter(self.filter.shown(&self.parts).into_iter().map(|is_shown| !is_shown));
        if hidden.contains(&true) {
            objects.extend(self.parts.objects_of(&hidden));
            objects.sort_by_key(|object| object.entry);
        }
        self.with_parts(self.parts.with_objects(objects).into(), self.filter.clone())
    }

    /// The same scene with its objects elsewhere. It shares its meshes, and all that has been built for them.
    pub(crate) fn placed(&self, placement: Placement) -> Result<Self, String> {
        let in_file = &self.source.transforms;
        let objects = placement.apply(in_file, &self.objects)?;
        let parts = self.parts.with_objects(placement.apply(in_file, &self.parts.objects)?);
        let measured = if objects.is_empty() { &parts.objects } else { &objects };
        let eyes: Vec<Vec3> = parts.photograph_positions().collect();
        let is_quick = self.vertex_count() <= MOST_MEASURED_IN_MOTION || !eyes.is_empty();
        let extent = |fit: Fit| {
            if is_quick { Extent::of(measured, &eyes, fit) } else { Extent::around(measured, fit) }
        };
        let [Extent { bounds, radius }, whole] = [Fit::Bulk, Fit::All].map(extent);
        // Objects that have moved together cross where they did.
        let intersections = match self.triangle_count {
            _ if parts.entries() <= 1 || placement.places == self.placement.places => {
                self.intersections.clone()
            }
            0..=MOST_INTERSECTED_IN_MOTION => intersections::Cache::default(),
            _ => intersections::Cache::given_up(),
        };
        let section = section::Cache::default();
        Ok(Self {
            // They would mark the places that the objects have left.
            findings: None,
            parts: parts.into(),
            objects,
            placement,
            bounds,
            radius,
            whole,
            intersections,
            object_tree: Arc::default(),
            section,
            ..self.clone()
        })
    }

    /// A world with nothing in it, whose views take in a ball about the origin.
    pub(crate) fn empty(name: &str, radius: f64) -> Self {
        let bounds = Bounds::of([[-radius; 3].into(), [radius; 3].into()]);
        Self { bounds, radius, whole: Extent { bounds, radius }, ..Self::new(name, Vec::new()) }
    }

    /// Whether it is there to be looked at: a model, or a scene file of nothing but models, with no steps.
    pub(crate) fn shows_models(&self) -> bool {
        let are_models = self.source.object_tables.iter().all(|table| table.contains_key("model"));
        self.source.is_model() || (are_models && self.lesson.steps.is_empty())
    }

    /// How many parts come before the one that takes the first colour. A scene file's only object is left
    /// out, so that its parts have the colours that they have in the model.
    pub(crate) fn uncolored_parts(&self) -> usize {
        usize::from(!self.source.is_model() && self.parts.entries() == 1)
    }

    pub(crate) fn cameras(&self) -> &[SceneCamera] {
        &self.parts.cameras
    }

    /// The places that an analysis has marked.
    pub(crate) fn finding_list(&self) -> &[Finding] {
        self.findings.as_ref().map_or(&[], |findings| &findings.list)
    }

    /// If it is a comparison, the parts that are its two versions.
    pub(crate) fn versions(&self) -> Option<[usize; 2]> {
        self.findings.as_ref()?.versions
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

    /// One warning for the textures that were found to be damaged only when a picture needed them.
    pub(crate) fn late_warning(&self) -> Option<String> {
        let textures = self.source.textures.iter();
        let damaged = textures.filter_map(|texture| Some(format!("{}: {}", texture.name, texture.fault()?)));
        match &damaged.collect::<Vec<String>>()[..] {
            [] => None,
            [only] => Some(format!("drawn without a texture ({only})")),
            all => Some(format!("drawn without {} textures ({})", all.len(), all[0])),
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
            if !mesh.has_splats() {
                mesh.spacing();
            }
        }
        self.quick_intersections();
    }

    /// Builds now what the first section would.
    pub(crate) fn prepare_sections(&self) {
        let surfaces = self.objects.iter().filter(|object| !object.mesh.triangles.is_empty());
        surfaces.for_each(|object| _ = object.mesh.solids());
    }

    /// Each object's intersections, unless there are so many that the search was given up.
    pub(crate) fn intersections(&self) -> Option<&[Intersections]> {
        self.intersections.settle(&self.objects, self.bounds.centre());
        self.intersections.found()
    }

    /// The [intersections](Self::intersections), unless finding them would hold up a frame.
    pub(crate) fn quick_intersections(&self) -> Option<&[Intersections]> {
        match self.triangle_count {
            0..=MOST_INTERSECTED if self.defers_intersections => self.intersections.found(),
            0..=MOST_INTERSECTED => self.intersections(),
            _ => None,
        }
    }

    /// Whether pictures will have intersections that have yet to be found.
    pub(crate) fn awaits_intersections(&self) -> bool {
        self.triangle_count <= MOST_INTERSECTED && !self.intersections.is_settled()
    }

    /// Finds those now.
    pub(crate) fn settle_intersections(&self) {
        if self.awaits_intersections() {
            self.intersections();
        }
    }

    /// Finds the intersections if the scene has at most `triangles`, and they need only the usual work.
    pub(crate) fn try_intersections(&self, triangles: usize) {
        const USUAL_WORK: usize = 1000;
        if self.awaits_intersections() && self.triangle_count <= triangles {
            self.intersections.try_to_settle(&self.objects, self.bounds.centre(), USUAL_WORK * triangles);
        }
    }

    /// A tree of the objects for casting rays, if there are enough of them to need one.
    pub(crate) fn object_tree(&self) -> Option<&Bvh> {
        (self.objects.len() > ray::FEW_OBJECTS)
            .then(|| self.object_tree.get_or_init(|| ray::tree(&self.objects)))
    }

    /// Whether it has the data that this way of colouring needs.
    pub(crate) fn offers(&self, materials: Materials) -> bool {
        let mut meshes = self.objects.iter().map(|object| &object.mesh);
        match materials {
            Materials::File | Materials::Clay | Materials::Parts => true,
            Materials::Classification => meshes.any(|mesh| !mesh.attributes.vertex.classes.is_empty()),
            Materials::Intensity => meshes.any(|mesh| !mesh.attributes.vertex.intensities.is_empty()),
            Materials::Height => meshes.any(|mesh| mesh.is_scan()),
        }
    }

    pub(crate) fn accelerate(&self) {
        instances(&self.objects).for_each(|(mesh, count)| mesh.accelerate(count));
    }

    /// A coarse level of detail: the same objects, with only about `most` triangles or points among them.
    pub(crate) fn lod(&self, most: usize) -> Self {
        let share = most as f64 / self.size() as f64;
        let mut meshes: HashMap<*const Mesh, Arc<Mesh>> = HashMap::new();
        let mut objects = self.objects.clone();
        for Object { mesh, .. } in &mut objects {
            let coarse = meshes.entry(Arc::as_ptr(mesh)).or_insert_with(|| {
                lod::simplify(mesh, share).finish().map_or(Arc::clone(mesh), |(coarse, _)| coarse.into())
            });
            *mesh = Arc::clone(coarse);
        }
        Self {
            triangle_count: triangle_count(&objects),
            objects,
            is_lod: true,
            intersections: intersections::Cache::given_up(),
            object_tree: Arc::default(),
            section: section::Cache::default(),
            ..self.clone()
        }
    }

    /// The count of its triangles, or of its vertices if that is more.
    pub(crate) fn size(&self) -> usize {
        self.triangle_count.max(self.vertex_count())
    }

    /// The scene that an automatic camera frames. Moving a part does not change it, so the camera stays put.
    pub(crate) fn framed(&self) -> &Self {
        self.motion.as_ref().map_or(self, |motion| &motion.framed)
    }

    pub(crate) fn vertex_count(&self) -> usize {
        self.objects.iter().map(|object| object.mesh.positions.len()).sum()
    }

    /// The count of its triangles and its loose lines.
    pub(crate) fn primitive_count(&self) -> usize {
        self.objects.iter().map(|object| object.mesh.triangles.len() + object.mesh.lines.len()).sum()
    }

    pub(crate) fn splat_count(&self) -> usize {
        self.objects.iter().map(|object| object.mesh.splats.gaussians.len()).sum()
    }

    pub(crate) fn outlier_count(&self) -> usize {
        self.objects.iter().map(|object| object.mesh.outliers.len()).sum()
    }

    /// The world positions of the clouds' far outliers.
    pub(crate) fn outliers(&self) -> impl Iterator<Item = Vec3> {
        let objects = self.objects.iter();
        objects.flat_map(|object| object.mesh.outliers.iter().map(|&index| object.world(index as usize)))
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
        objects.flat_map(|(object, placed)| {
            (0..placed.mesh.positions.len()).map(move |index| VertexId { object, index })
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

    /// The row in this scene of a vertex of `other`, which is the same scene with other parts hidden.
    pub(crate) fn counterpart(&self, other: &Self, vertex: VertexId) -> Option<usize> {
        let key = |scene: &Self, VertexId { object, index }| {
            let object: &Object = &scene.objects[object];
            (object.entry, object.number(index))
        };
        let wanted = key(other, vertex);
        self.vertices().position(|candidate| key(self, candidate) == wanted)
    }

    /// A sample of about `most` world positions, spread evenly over the vertices that are not outliers.
    pub(crate) fn sample(&self, most: usize) -> impl Iterator<Item = Vec3> {
        self.sample_vertices(most).chain(self.parts.photograph_positions())
    }

    pub(crate) fn sample_vertices(&self, most: usize) -> impl Iterator<Item = Vec3> {
        let stride = self.vertex_count().div_ceil(most).max(1);
        self.objects.iter().flat_map(move |object| {
            // Instances of one mesh each give other vertices.
            let first = object.vertices_before.next_multiple_of(stride) - object.vertices_before;
            let spread = (first..object.mesh.positions.len()).step_by(stride).chain(object.mesh.extremes);
            spread.filter(|&index| object.fits(index, Fit::Bulk)).map(|index| object.world(index))
        })
    }
}

/// Each mesh once, with the count of the objects that place it.
fn instances(objects: &[Object]) -> impl Iterator<Item = (&Mesh, usize)> {
    let mut meshes: HashMap<*const Mesh, (&Mesh, usize)> = HashMap::new();
    for Object { mesh, .. } in objects {
        meshes.entry(Arc::as_ptr(mesh)).or_insert((mesh, 0)).1 += 1;
    }
    meshes.into_values()
}

fn triangle_count(objects: &[Object]) -> usize {
    objects.iter().map(|object| object.mesh.triangles.len()).sum()
}

#[cfg(test)]
mod tests;
