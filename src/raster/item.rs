//! One object in one frame: its vertex stage, and which of its lines there is room for at its size on screen.

use cgmath::{InnerSpace, Matrix};

use super::coloring::Coloring;
use super::pipeline::{Pipeline, perspective_divide};
use super::point_discs::PointDiscs;
use super::window::{DepthQuantizer, DotDepth, WindowVertex};
use super::{Detail, RenderInput, RenderOptions, VertexStage};
use crate::mesh::Mesh;
use crate::mesh::clusters::ClusterGroup;
use crate::mesh::polyline::{Polyline, PolylineVertex};
use crate::scene::Object;
use crate::settings::{Edges, Style, Winding};
use crate::viewing::{Clip, Point, Transform, Vec4};

/// `Edges::Auto` draws every edge while lines are at least this many line widths apart.
const ROOM_BETWEEN_LINES: f64 = 3.6;
/// Above this many triangles, silhouettes are only found in the depth buffer.
pub(super) const MOST_FOR_MESH_SILHOUETTES: usize = 200_000;

/// The mean length of an edge, in dots, below which a mesh in so large a scene is
/// [subpixel](DrawItem::is_subpixel).
const SUBPIXEL_EDGE: f64 = 1.5;

/// A decal is drawn this many dots nearer than it is, so that rounding cannot put it behind what it lies on.
const DECAL_OFFSET: f64 = 0.2;

/// One object, set up to be drawn in this frame.
pub(super) struct DrawItem<'a> {
    pub object: &'a Object,
    pub mesh: &'a Mesh,
    pub vertex_stage: VertexStage,
    /// How many dots one stored unit covers, at the front of the object.
    pub scale: f64,
    /// The plane of the section that cuts it, in stored coordinates.
    pub section: Option<Vec4>,
    /// Whether it is the cap that closes a section, and no object of the scene.
    pub is_cap: bool,
    pub coloring: Coloring<'a>,
    pub lines: ItemLines<'a>,
    /// If it is a scan, how large its points are drawn.
    pub discs: Option<PointDiscs<'a>>,
    /// Whether it is left to the pass for [splats](super::splats). Otherwise their centres are drawn, as a
    /// scan.
    pub is_splatted: bool,
    pub first_id: FirstIds,
    /// For each face, whether culling applies to it. Empty if it applies to all.
    cullable: &'a [bool],
    /// For each vertex, whether it has a face that is not culled. Empty if no line has to be culled.
    unculled_vertices: Vec<bool>,
    /// The mesh's clusters or, if it has none, every vertex in the window. Another thread may finish
    /// building the clusters in mid-frame, so passes use these two fields and never ask the mesh.
    pub clusters: &'a [ClusterGroup],
    pub vertices: &'a [WindowVertex],
}

/// The ids, among all in the frame, of an item's first face and first vertex.
#[derive(Clone, Copy, Default)]
pub(super) struct FirstIds {
    pub face: u32,
    pub vertex: u32,
}

/// Which lines are drawn on an item's surface.
pub(super) struct ItemLines<'a> {
    /// `All`, `Feature`, or no edges.
    pub edges: Option<Edges>,
    /// Whether lines show where other surfaces and clipping planes cut it.
    pub shows_seams: bool,
    /// The seams that are drawn as part of it. `None` if they have to be found in the depth buffer.
    pub seams: Option<&'a [Polyline]>,
    /// The mean length of an edge, in dots, below which the item is [subpixel](DrawItem::is_subpixel).
    subpixel_below: f64,
}

impl ItemLines<'_> {
    const NONE: Self = Self { edges: None, shows_seams: false, seams: Some(&[]), subpixel_below: 0.0 };

    fn new(input: &RenderInput<'_>, mesh: &Mesh, scale: f64) -> Self {
        let RenderInput { scene, options, .. } = *input;
        let detail = if scene.is_lod { Detail::Simplified } else { options.detail };
        let edges = choose_edges(RenderOptions { detail, ..options }, mesh, scale);
        let shows_seams = options.seams.unwrap_or(edges.is_some() && options.edges != Edges::All)
            && !matches!(options.style, Style::Points | Style::Depth)
            && !mesh.triangles.is_empty();
        let subpixel_below = match scene.triangle_count {
            _ if scene.is_lod => f64::INFINITY,
            0..=MOST_FOR_MESH_SILHOUETTES => 0.0,
            _ => SUBPIXEL_EDGE,
        };
        Self { edges, shows_seams, subpixel_below, ..Self::NONE }
    }
}

impl<'a> DrawItem<'a> {
    /// The scene's objects, and after them the cap of a section, with nothing projected yet.
    pub fn all(input: &'a RenderInput<'_>) -> impl Iterator<Item = Self> {
        let cap =
            input.section.as_ref().and_then(|section| input.cap_of_field.as_deref().or(section.cap.as_ref()));
        let objects = input.scene.objects.iter().map(|object| Self::new(input, object, false));
        objects.chain(cap.map(|cap| Self::new(input, cap, true)))
    }

    fn new(input: &'a RenderInput<'_>, object: &'a Object, is_cap: bool) -> Self {
        let mesh = &*object.mesh;
        let mut vertex_stage = VertexStage::new(&input.view, input.warp * object.stored_to_world());
        if object.is_decal && input.options.style.shows_surfaces() {
            let offset = DotDepth::new(&input.view).offset(DECAL_OFFSET);
            vertex_stage.pipeline.to_clip = Transform::new(offset * vertex_stage.matrix());
        }
        vertex_stage.pipeline.quantizer = DepthQuantizer::new(input.options.depth_bits);
        vertex_stage.pipeline.tests_depth = input.options.tests_depth;
        let (cull, cullable) =
            if is_cap { (None, &[][..]) } else { culling(input.options, mesh, &vertex_stage) };
        vertex_stage.pipeline.cull = cull;
        let section = match &input.section {
            Some(section) if !is_cap => Some(object.stored_to_world().transpose() * section.clip_plane),
            _ => None,
        };
        if let Some(plane) = section {
            vertex_stage.pipeline.add_section(plane);
        }
        let scale = dots_per_unit(&vertex_stage, mesh, input.view.viewport.height);
        let is_splatted = mesh.has_splats() && input.shows_splats();
        let mut item = Self {
            is_splatted,
            cullable,
            unculled_vertices: Vec::new(),
            object,
            mesh,
            vertex_stage,
            scale,
            section,
            is_cap,
            coloring: Coloring::new(input, object, is_cap),
            lines: if is_cap || object.is_decal {
                ItemLines::NONE
            } else {
                ItemLines::new(input, mesh, scale)
            },
            discs: if is_splatted { None } else { PointDiscs::new(input, mesh, &vertex_stage) },
            first_id: FirstIds::default(),
            clusters: &[],
            vertices: &[],
        };
        let has_lines =
            item.lines.edges.is_some() || item.lines.shows_seams || item.draws_vertices(input.options);
        if cull.is_some() && has_lines && !mesh.triangles.is_empty() {
            let (mut unculled, eye) = (vec![false; mesh.positions.len()], vertex_stage.eye());
            for face in (0..mesh.triangles.len()).filter(|&face| !item.is_culled_from(eye, face)) {
                mesh.triangles[face].iter().for_each(|&vertex| unculled[vertex as usize] = true);
            }
            item.unculled_vertices = unculled;
        }
        item
    }

    /// The pipeline as it is for one face.
    #[inline(always)]
    pub fn pipeline(&self, face: usize) -> Pipeline {
        let pipeline = self.vertex_stage.pipeline;
        if self.is_cullable(face) { pipeline } else { Pipeline { cull: None, ..pipeline } }
    }

    #[inline(always)]
    pub fn is_cullable(&self, face: usize) -> bool {
        self.cullable.get(face) != Some(&false)
    }

    #[inline(always)]
    pub fn is_culled(&self, face: usize) -> bool {
        self.vertex_stage.pipeline.cull.is_some() && self.is_culled_from(self.vertex_stage.eye(), face)
    }

    #[inline(always)]
    fn is_culled_from(&self, eye: Vec4, face: usize) -> bool {
        self.vertex_stage.pipeline.cull == Some(self.winding(eye, face)) && self.is_cullable(face)
    }

    /// The way that a face winds in the picture. That depends only on which side of it the `eye` is, and so
    /// holds for a face that has yet to be clipped too.
    #[inline(always)]
    fn winding(&self, eye: Vec4, face: usize) -> Winding {
        let corner = self.mesh.stored(self.mesh.triangles[face][0]);
        Winding::of_area(self.mesh.face_normal(face).dot(corner * eye.w - eye.truncate()))
    }

    /// The test of whether the eye is on the side of a face that its mesh has as the front.
    pub fn faces_eye(&self) -> impl Fn(usize) -> bool {
        let (eye, mirrors) = (self.vertex_stage.eye(), self.vertex_stage.mirrors());
        move |face: usize| (self.winding(eye, face) == Winding::Ccw) != mirrors
    }

    /// Whether a vertex is left after culling.
    #[inline(always)]
    pub fn shows_vertex(&self, vertex: u32) -> bool {
        self.unculled_vertices.get(vertex as usize).is_none_or(|&is_unculled| is_unculled)
    }

    /// Whether a piece of a crease or a seam is. It does not know its faces, so it goes by its ends.
    pub fn shows_piece(&self, ends: [PolylineVertex; 2]) -> bool {
        ends.iter().all(|end| self.shows_vertex(end.vertex))
    }

    #[inline(always)]
    pub fn quantizer(&self) -> DepthQuantizer {
        self.vertex_stage.pipeline.quantizer
    }

    /// A vertex in clip space.
    #[inline(always)]
    pub fn clip_position(&self, vertex: u32) -> Point<Clip> {
        self.vertex_stage.transform(self.mesh.positions[vertex as usize])
    }

    /// A face's corners in clip space.
    #[inline(always)]
    pub fn corners(&self, face: usize) -> [Point<Clip>; 3] {
        let [a, b, c] = self.mesh.triangles[face];
        [self.clip_position(a), self.clip_position(b), self.clip_position(c)]
    }

    /// What clipping and culling leave of a face, as a fan of triangles in the window.
    pub fn clipped_fan(&self, face: usize) -> impl Iterator<Item = [WindowVertex; 3]> + use<> {
        let pipeline = self.pipeline(face);
        let ndc = pipeline.clip(&self.corners(face), &mut ()).into_iter().map(perspective_divide);
        let window: Vec<WindowVertex> =
            ndc.map(|corner| WindowVertex::snap(pipeline.viewport(corner))).collect();
        let fan = (2..window.len()).map(move |last| [window[0], window[last - 1], window[last]]);
        fan.filter(move |&triangle| !pipeline.culls(triangle))
    }

    /// The mesh's origin in the window.
    pub fn origin_in_window(&self) -> WindowVertex {
        self.vertex_stage.project([0.0; 3])
    }

    /// How many ids it takes in the visibility buffer: one for each triangle, or for each point of a scan.
    pub fn face_count(&self) -> usize {
        if self.discs.is_some() { self.mesh.positions.len() } else { self.mesh.triangles.len() }
    }

    /// Whether each vertex is drawn as a dot. A lit scan needs none, unless it is so far off that
    /// its surface would not show.
    pub fn draws_vertices(&self, options: RenderOptions) -> bool {
        let size = |discs: PointDiscs<'_>| {
            self.mesh.inliers.size().magnitude() / self.mesh.scale
                * f64::from(discs.scale_at(self.origin_in_window().nearness))
        };
        let lit = |discs: PointDiscs<'_>| {
            options.style.shows_surfaces() && size(discs).abs() > 3.0 * options.line_width
        };
        (options.style == Style::Points && !self.is_cap)
            || (self.mesh.is_cloud() && !self.is_splatted && !self.discs.is_some_and(lit))
    }

    /// Whether it has any lines or points.
    pub fn has_lines(&self, options: RenderOptions) -> bool {
        self.lines.edges.is_some()
            || self.lines.shows_seams
            || self.section.is_some()
            || self.has_unconditional_lines(options)
    }

    /// Whether it has lines or points that are not subject to the ink budget.
    pub fn has_unconditional_lines(&self, options: RenderOptions) -> bool {
        let is_bare = self.mesh.lines.is_empty()
            && self.mesh.points.is_empty()
            && (!self.mesh.is_cloud() || self.is_splatted);
        !is_bare || self.is_cap || self.lines.edges == Some(Edges::All) || self.draws_vertices(options)
    }

    /// Whether it is drawn as so many points that they have to be shaded to show any shape.
    pub fn is_stippled(&self, options: RenderOptions) -> bool {
        self.discs.is_some() || (options.style == Style::Points && !self.mesh.is_simple() && !self.is_cap)
    }

    /// Whether its outline and contours are traced. They are for a dense scan too, as for a surface.
    pub fn has_contours(&self, options: RenderOptions) -> bool {
        let dense = |discs: PointDiscs<'_>| {
            f64::from(discs.usual_radius(self.origin_in_window().nearness)) < DENSE * options.line_width
        };
        let may_outline_scans =
            !options.is_full_color() && options.edges != Edges::All && options.style != Style::Points;
        self.is_outlined() || (may_outline_scans && self.discs.is_some_and(dense))
    }

    /// Whether it shows its outline and other features, and not every edge.
    pub fn is_outlined(&self) -> bool {
        self.lines.edges == Some(Edges::Feature)
    }

    /// The mean length of an edge on screen, in dots.
    pub fn edge_length(&self) -> f64 {
        self.mesh.edge_stats().edge * self.scale
    }

    /// The creases and borders that are long enough on screen to be lines and not specks.
    pub fn creases(&self, options: RenderOptions) -> &'a [Polyline] {
        if !self.is_outlined() || self.is_subpixel() {
            return &[];
        }
        let creases = self.mesh.creases();
        let in_line_widths =
            if self.mesh.topology().sculpted { SHORTEST_SCULPTED_RUN } else { SHORTEST_MACHINED_RUN };
        let shortest = in_line_widths * options.line_width / self.scale;
        &creases[..creases.partition_point(|crease| f64::from(crease.run) >= shortest.min(1.0))]
    }

    /// Whether the scene is so large and the mesh so fine that its creases are found in the depth
    /// buffer. Matching up its edges would take longer than reading the file did.
    pub fn is_subpixel(&self) -> bool {
        self.edge_length() < self.lines.subpixel_below
    }

    /// Whether valleys are to be looked for in the depth buffer.
    pub fn needs_valleys(&self) -> bool {
        self.lines.seams.is_none()
            || (self.is_outlined() && (self.is_subpixel() || self.mesh.topology().sculpted))
    }

    /// Whether ridges are to be looked for there too.
    pub fn has_creases_in_depth(&self) -> bool {
        self.is_outlined() && self.is_subpixel()
    }

    /// The edges between a face that is turned towards the eye and one that is turned away.
    pub fn silhouettes(&self) -> impl Iterator<Item = [u32; 2]> {
        let eye = self.vertex_stage.eye();
        let edges = self.mesh.bent_edges().iter();
        edges.filter(move |edge| edge.is_silhouette(self.mesh, eye)).map(|edge| edge.ends)
    }

    /// Whether occluded silhouettes are wanted, and the mesh is coarse enough for them to be found quickly.
    pub fn shows_covered_silhouettes(&self, options: RenderOptions) -> bool {
        options.shows_covered_lines()
            && self.is_outlined()
            && self.mesh.triangles.len() <= MOST_FOR_MESH_SILHOUETTES
            && self.edge_length() > 3.0
    }
}

/// The winding in the picture that is culled, and which faces that applies to. A file's front stays the front
/// through any mirror, whether that is in a model matrix or in the convention.
fn culling<'a>(options: RenderOptions, mesh: &'a Mesh, stage: &VertexStage) -> (Option<Winding>, &'a [bool]) {
    let single_sided = &mesh.attributes.face.single_sided;
    match options.single_sided_front {
        Some(front) if options.style == Style::Solid && !single_sided.is_empty() => {
            (Some(if stage.mirrors() { front } else { front.opposite() }), single_sided)
        }
        _ => (options.cull, &[]),
    }
}

/// The scale on screen. It is measured from the object's centre, so that it holds still during an orbit and
/// the choice of edges never flickers.
fn dots_per_unit(vertex_stage: &VertexStage, mesh: &Mesh, rows: u32) -> f64 {
    let (y, w) = (vertex_stage.matrix().row(1), vertex_stage.matrix().row(3));
    let reach = w.truncate().magnitude() * mesh.radius / mesh.scale;
    let across = (y.truncate() - w.truncate() * (y.w / w.w).clamp(-1.0, 1.0)).magnitude();
    across * f64::from(rows) / 2.0 / (w.w - reach / 2.0).max(reach / 20.0)
}

fn choose_edges(options: RenderOptions, mesh: &Mesh, scale: f64) -> Option<Edges> {
    match (options.style, options.edges) {
        (Style::Points | Style::Depth, _) => None,
        _ if mesh.triangles.is_empty() => None,
        (_, Edges::All | Edges::Feature) => Some(options.edges),
        (Style::Solid, Edges::Auto) => {
            // On a smooth or a textured surface, creases would look like scratches.
            let is_smooth = || {
                mesh.materials.iter().any(|material| material.map.is_some())
                    || (!mesh.is_simple() && mesh.edge_stats().edge * scale < SUBPIXEL_EDGE)
                    || mesh.topology().sculpted
            };
            if options.solid_edges.is_some() && options.is_image() && is_smooth() {
                None
            } else {
                options.solid_edges
            }
        }
        (_, Edges::Auto) => {
            // The far side's lines need room too, if they are drawn, and so do the vertices where six
            // triangles meet.
            let is_triangle_mesh = mesh.attributes.face.diagonals.is_empty() && !mesh.is_simple();
            let more = |needed: bool| if needed { 1.5 } else { 1.0 };
            let room = ROOM_BETWEEN_LINES * more(options.shows_covered_lines()) * more(is_triangle_mesh);
            let roomy = mesh.edge_stats().spacing * scale >= room * options.line_width;
            let triangulated =
                || mesh.attributes.face.diagonals.is_empty() && mesh.topology().has_filled_flats();
            let shows_all = roomy && !options.is_simplified() && !triangulated();
            Some(if shows_all { Edges::All } else { Edges::Feature })
        }
    }
}

/// A run of creases is drawn if it is this many line widths long.
const SHORTEST_MACHINED_RUN: f64 = 2.5;
const SHORTEST_SCULPTED_RUN: f64 = 9.0;
/// The radius of a point, in line widths, below which a scan is dense.
const DENSE: f64 = 1.6;
