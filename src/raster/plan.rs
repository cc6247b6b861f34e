//! The decisions made once a frame: which edges each object shows, and how the work is shared.

use std::ops::Range;

use cgmath::{InnerSpace, Matrix};
use fearless_simd::{Level, dispatch};

use super::culling::{self, Footprint};
use super::projector::{Projector, Vertex, raster_projection};
use super::{Look, Shot};
use crate::parallel;
use crate::scene::clusters::Group;
use crate::scene::topology::Crease;
use crate::scene::{Mesh, Object};
use crate::settings::{Edges, Style};
use crate::viewing::View;

/// `auto` draws every edge while lines are at least this many line widths apart.
const ROOM_BETWEEN_LINES: f64 = 3.6;
/// A run of creases is drawn if it reaches this many dots: on a machined part, and on anything else.
const SHORTEST_RUN: [f64; 2] = [2.5, 9.0];
/// Above this many triangles, silhouettes are only found in the depth buffer.
const MOST_HINGED: usize = 200_000;

/// The mean length of an edge, in dots, below which such a mesh is minute.
const MINUTE: f64 = 1.5;

/// Memory that plans reuse.
#[derive(Debug, Default)]
pub(super) struct Scratch {
    vertices: Vec<Vec<Vertex>>,
}

/// How much nearness changes over a depth as great as a dot is wide. It is linear in nearness.
#[derive(Clone, Copy, Debug)]
pub(super) struct DotDepth {
    at_far: f32,
    growth: f32,
}

impl DotDepth {
    pub fn new(view: &View) -> Self {
        let matrix = raster_projection(view);
        let [y, z, w] = [1, 2, 3].map(|row| matrix.row(row).truncate());
        let at = |nearness: f64| {
            (z - w * nearness).magnitude() * 2.0 / (y.magnitude() * f64::from(view.viewport.height))
        };
        let [at_far, at_near] = [at(0.0), at(1.0)].map(|depth| if depth.is_finite() { depth } else { 0.0 });
        Self { at_far: at_far as f32, growth: (at_near - at_far) as f32 }
    }

    #[inline(always)]
    pub fn at(self, nearness: f32) -> f32 {
        self.at_far + self.growth * nearness
    }
}

/// Rounds nearness as a fixed-point depth buffer would.
#[derive(Clone, Copy, Debug)]
pub(super) struct Quantizer {
    /// Zero leaves nearness as it is.
    steps: f32,
    step: f32,
}

impl Quantizer {
    pub fn new(bits: u8) -> Self {
        let steps = f32::from(bits).exp2() - 1.0;
        Self { steps, step: steps.recip() }
    }

    pub fn is_exact(self) -> bool {
        self.steps == 0.0
    }

    #[inline(always)]
    pub fn apply(self, nearness: f32) -> f32 {
        if self.is_exact() { nearness } else { (nearness * self.steps).round_ties_even() * self.step }
    }
}

/// How one object is drawn in this frame.
pub(super) struct Part<'a> {
    pub object: &'a Object,
    pub mesh: &'a Mesh,
    pub projector: Projector,
    /// The numbers, among all in the scene, of its first triangle and its first vertex.
    pub first_face: u32,
    pub first_vertex: u32,
    /// `All`, `Feature`, or no edges of its faces.
    pub edges: Option<Edges>,
    /// How many dots one stored unit covers, at the front of the object.
    pub scale: f64,
    /// If the mesh has clusters, the groups on screen. Otherwise every vertex, projected.
    /// Another thread may finish the clusters in mid-frame, so passes go by these two alone.
    pub groups: Vec<(Footprint, &'a Group)>,
    pub vertices: &'a [Vertex],
}

impl<'a> Part<'a> {
    /// A part with nothing projected yet.
    pub fn new(shot: &Shot<'_>, object: &'a Object) -> Self {
        let mesh = &*object.mesh;
        let projector = Projector::new(&shot.view, shot.warp * object.stored_to_world());
        // Measured from the centre, so that it holds still during an orbit and `auto` never flickers.
        let (y, w) = (projector.matrix().row(1), projector.matrix().row(3));
        let reach = w.truncate().magnitude() * mesh.radius / mesh.scale;
        let across = (y.truncate() - w.truncate() * (y.w / w.w).clamp(-1.0, 1.0)).magnitude();
        let scale =
            across * f64::from(shot.view.viewport.height) / 2.0 / (w.w - reach / 2.0).max(reach / 20.0);
        let edges = choose_edges(shot.look, mesh, scale);
        Self {
            object,
            mesh,
            projector,
            first_face: 0,
            first_vertex: 0,
            edges,
            scale,
            groups: Vec::new(),
            vertices: &[],
        }
    }

    /// The mean length of an edge on screen, in dots.
    pub fn edge_length(&self) -> f64 {
        self.mesh.grain().edge * self.scale
    }

    /// The creases and borders that are long enough on screen to be lines and not specks.
    pub fn creases(&self, look: Look) -> &'a [Crease] {
        if self.is_minute() {
            return &[];
        }
        let creases = &self.mesh.topology().creases;
        let shortest =
            SHORTEST_RUN[usize::from(self.mesh.topology().sculpted)] * look.line_width / self.scale;
        &creases[..creases.partition_point(|crease| f64::from(crease.run) >= shortest.min(1.0))]
    }

    /// Whether the mesh is so large and so fine that its creases are found in the depth buffer.
    /// Matching up its edges would take longer than reading the file did.
    pub fn is_minute(&self) -> bool {
        self.mesh.triangles.len() > MOST_HINGED && self.edge_length() < MINUTE
    }

    /// Whether folds are to be looked for in the depth buffer.
    pub fn has_folds(&self) -> bool {
        self.edges == Some(Edges::Feature) && (self.is_minute() || self.mesh.topology().sculpted)
    }

    /// The edges at which the surface folds out of sight.
    pub fn silhouettes(&self) -> impl Iterator<Item = [u32; 2]> {
        let eye = self.projector.eye();
        self.mesh
            .hinges()
            .iter()
            .filter(move |hinge| hinge.is_silhouette(self.mesh, eye))
            .map(|hinge| hinge.ends)
    }

    /// Whether silhouettes that are covered should be looked for, and can be at a fair price.
    pub fn shows_covered_silhouettes(&self, look: Look) -> bool {
        matches!(look.style, Style::Wire | Style::Dashed)
            && self.mesh.triangles.len() <= MOST_HINGED
            && self.edge_length() > 3.0
    }
}

fn choose_edges(look: Look, mesh: &Mesh, scale: f64) -> Option<Edges> {
    match (look.style, look.edges) {
        (Style::Points | Style::Depth, _) => None,
        _ if mesh.triangles.is_empty() => None,
        (_, Edges::All | Edges::Feature) => Some(look.edges),
        (Style::Solid, Edges::Auto) => (!look.tonal).then_some(Edges::Feature),
        (_, Edges::Auto) => {
            let roomy = mesh.grain().spacing * scale >= ROOM_BETWEEN_LINES * look.line_width;
            let triangulated = || mesh.diagonals.is_empty() && mesh.topology().has_filled_flats();
            Some(if roomy && !triangulated() { Edges::All } else { Edges::Feature })
        }
    }
}

pub(super) struct Plan<'a> {
    pub shot: &'a Shot<'a>,
    pub parts: Vec<Part<'a>>,
    pub width: usize,
    pub height: usize,
    /// The rows that each thread draws.
    pub bands: Vec<Range<usize>>,
    pub dot_depth: DotDepth,
    pub quantizer: Quantizer,
    /// The best vector instructions that this processor has.
    pub simd: Level,
    /// Strokes are numbered after all the vertices.
    pub first_stroke: u32,
}

impl<'a> Plan<'a> {
    pub fn new(shot: &'a Shot<'a>, scratch: &'a mut Scratch) -> Self {
        let (width, height) = (shot.view.viewport.width as usize, shot.view.viewport.height as usize);
        let simd = Level::new();
        scratch.vertices.resize(shot.scene.objects.len(), Vec::new());
        let (mut first_face, mut first_vertex, mut parts) = (0, 0, Vec::new());
        for (object, vertices) in shot.scene.objects.iter().zip(&mut scratch.vertices) {
            let part = Part::new(shot, object);
            let clusters = part.mesh.clusters();
            project(
                &part.projector,
                if clusters.is_empty() { &part.mesh.positions } else { &[] },
                vertices,
                simd,
            );
            parts.push(Part {
                first_face,
                first_vertex,
                groups: culling::on_screen(clusters, &part.projector),
                vertices,
                ..part
            });
            first_face += object.mesh.triangles.len() as u32;
            first_vertex += object.mesh.positions.len() as u32;
        }
        let footprints = parts.iter().flat_map(|part| &part.groups).map(|(footprint, _)| footprint);
        let bands = culling::even_bands(footprints, height, parallel::ways(shot.work()));
        let (dot_depth, quantizer) = (DotDepth::new(&shot.view), Quantizer::new(shot.look.depth_bits));
        Self { shot, parts, width, height, bands, dot_depth, quantizer, simd, first_stroke: first_vertex }
    }

    /// Whether surfaces hide lines in this style.
    pub fn hides(&self) -> bool {
        !matches!(self.shot.look.style, Style::Wire | Style::Points)
    }

    /// Whether any outline is to be found in the depth buffer.
    pub fn outlines(&self) -> bool {
        self.parts.iter().any(|part| part.edges == Some(Edges::Feature))
    }

    /// The index of the part whose triangle is in a key, and the triangle's index there.
    #[inline(always)]
    pub fn face(&self, key: u64) -> (usize, usize) {
        let number = super::band::number(key) >> 1;
        let part = self.parts[1..].partition_point(|part| part.first_face <= number);
        (part, (number - self.parts[part].first_face) as usize)
    }
}

/// Transforms each vertex once, however many triangles share it.
fn project(projector: &Projector, positions: &[[f32; 3]], vertices: &mut Vec<Vertex>, simd: Level) {
    vertices.resize(positions.len(), Vertex::default());
    parallel::map(
        vertices.chunks_mut(parallel::GRAIN).zip(positions.chunks(parallel::GRAIN)),
        |(vertices, positions)| {
            dispatch!(simd, _ => for (vertex, &position) in vertices.iter_mut().zip(positions) {
                *vertex = projector.project(position);
            });
        },
    );
}
