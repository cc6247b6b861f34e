//! One object in one frame: where its vertices go, and what colour they are.

use std::ops::Range;

use cgmath::{InnerSpace, Matrix};

use super::projector::{VertexStage, WindowVertex};
use super::shot::{RenderInput, RenderOptions};
use super::splat::PointDiscs;
use crate::scene::clusters::ClusterGroup;
use crate::scene::curve::Polyline;
use crate::scene::{Material, Mesh, Object, Paint, Rgb};
use crate::settings::{Edges, Materials, Style};
use crate::viewing::{Clip, Point, Vec4};

/// `auto` draws every edge while lines are at least this many line widths apart.
const ROOM_BETWEEN_LINES: f64 = 3.6;
/// Above this many triangles, silhouettes are only found in the depth buffer.
pub(super) const MOST_FOR_MESH_SILHOUETTES: usize = 200_000;

/// The mean length of an edge, in dots, below which such a mesh is minute.
const SUBPIXEL_EDGE: f64 = 1.5;

/// How one object is drawn in this frame.
pub(super) struct DrawItem<'a> {
    pub object: &'a Object,
    pub mesh: &'a Mesh,
    pub vertex_stage: VertexStage,
    /// The numbers, among all in the scene, of its first triangle and its first vertex.
    pub first_face: u32,
    pub first_vertex: u32,
    /// `All`, `Feature`, or no edges of its faces.
    pub edges: Option<Edges>,
    /// Whether it shows where it is crossed and cut.
    pub shows_seams: bool,
    /// The plane of the section that cuts it, in stored coordinates.
    pub section: Option<Vec4>,
    pub is_cap: bool,
    /// The mean length of an edge, in dots, below which it is [minute](Self::is_minute).
    pub subpixel_below: f64,
    /// Whether its own colours and materials are left off.
    pub is_clay: bool,
    pub materials: Materials,
    /// The parts that are highlighted.
    pub highlighted: Range<usize>,
    /// The opacity of the whole. If it is not full, every face is seen through.
    pub alpha: u8,
    /// For each of its materials, whether it is seen through. Empty if none is.
    pub glass: Vec<bool>,
    /// The seams that are drawn as part of it. `None` if it has to find them in the depth buffer.
    pub seams: Option<&'a [Polyline]>,
    /// If it is a scan, how its points make a surface.
    pub discs: Option<PointDiscs<'a>>,
    /// For a scan, what takes a stored position to its share of the scene's height.
    pub height: Option<Vec4>,
    /// How many dots one stored unit covers, at the front of the object.
    pub scale: f64,
    /// The mesh's clusters or, if it has none, every vertex projected. Another thread may finish
    /// the clusters in mid-frame, so passes go by these two alone.
    pub clusters: &'a [ClusterGroup],
    pub vertices: &'a [WindowVertex],
}

impl<'a> DrawItem<'a> {
    /// The scene's objects, and after them the cap of a section, with nothing projected yet.
    pub fn all(input: &'a RenderInput<'_>) -> impl Iterator<Item = Self> {
        let cap = input.section.as_ref().and_then(|section| section.cap.as_ref());
        let objects = input.scene.objects.iter().map(|object| Self::new(input, object, false));
        objects.chain(cap.map(|cap| Self::new(input, cap, true)))
    }

    fn new(input: &RenderInput<'_>, object: &'a Object, is_cap: bool) -> Self {
        let mesh = &*object.mesh;
        let vertex_stage = VertexStage::new(&input.view, input.warp * object.stored_to_world());
        let section = input
            .section
            .as_ref()
            .filter(|_| !is_cap)
            .map(|section| object.stored_to_world().transpose() * section.clip_plane);
        let vertex_stage = section.map_or(vertex_stage, |plane| vertex_stage.cut_by(plane));
        let scale = dots_per_unit(&vertex_stage, mesh, input.view.viewport.height);
        let edges = if is_cap {
            None
        } else {
            choose_edges(
                RenderOptions { simplified: input.options.simplified || input.scene.is_lod, ..input.options },
                mesh,
                scale,
            )
        };
        let RenderOptions { style, seams, .. } = input.options;
        let seamed = seams.unwrap_or(edges.is_some() && input.options.edges != Edges::All)
            && !matches!(style, Style::Points | Style::Depth)
            && !mesh.triangles.is_empty()
            && !is_cap;
        let is_clay = matches!(input.options.materials, Materials::Clay | Materials::Parts) && !is_cap;
        let lit = style == Style::Solid && !is_clay;
        let materials = if lit && object.paint == Paint::FromMesh { &mesh.materials[..] } else { &[] };
        let marks_any = !mesh.grouping.is_single() || input.highlighted.contains(&object.part);
        let glass: Vec<bool> = materials.iter().map(Material::is_transparent).collect();
        Self {
            object,
            mesh,
            vertex_stage,
            first_face: 0,
            first_vertex: 0,
            edges,
            shows_seams: seamed,
            section,
            is_cap,
            subpixel_below: match input.scene.triangle_count {
                _ if input.scene.is_lod => f64::INFINITY,
                0..=MOST_FOR_MESH_SILHOUETTES => 0.0,
                _ => SUBPIXEL_EDGE,
            },
            is_clay,
            materials: input.options.materials,
            highlighted: if marks_any { input.highlighted.clone() } else { 0..0 },
            alpha: if lit { object.alpha } else { u8::MAX },
            glass: if glass.contains(&true) { glass } else { Vec::new() },
            discs: mesh.spacing().map(|spacing| PointDiscs::new(spacing, &vertex_stage, &input.view)),
            height: mesh.is_scan().then(|| height(input, object)),
            seams: Some(&[]),
            scale,
            clusters: &[],
            vertices: &[],
        }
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

    /// The mesh's origin in the window.
    pub fn origin_in_window(&self) -> WindowVertex {
        self.vertex_stage.project([0.0; 3])
    }

    /// What the ends of a loose line are numbered as: the line itself, which comes after all the
    /// vertices, if it may have a colour that they do not.
    pub fn line_ends(&self, line: usize) -> [u32; 2] {
        let has_color = self.mesh.line_colors.get(line).is_some_and(Option::is_some)
            && self.object.paint == Paint::FromMesh;
        let tinted = self.part_tint(|| self.object.part + self.mesh.grouping.lines.of(line)).is_some();
        if has_color || tinted {
            [(self.mesh.positions.len() + line) as u32; 2]
        } else {
            self.mesh.lines[line]
        }
    }

    /// A vertex's own colour or, on a scan that has none, that of its class, intensity or height.
    #[inline(always)]
    pub fn color(&self, vertex: u32) -> Option<Rgb> {
        if let Some(line) = (vertex as usize).checked_sub(self.mesh.positions.len()) {
            let line_color = || self.mesh.line_colors[line].filter(|_| !self.is_clay);
            return self
                .part_tint(|| self.object.part + self.mesh.grouping.lines.of(line))
                .or_else(line_color);
        }
        let readings = &self.mesh.readings;
        let by_height =
            || self.height.map(|up| Rgb::of_height(up.dot(self.mesh.stored(vertex).extend(1.0)) as f32));
        let asked = match self.materials {
            Materials::Classification => readings.class(vertex),
            Materials::Intensity => readings.intensity(vertex),
            Materials::Height => by_height(),
            Materials::File | Materials::Clay | Materials::Parts => None,
        };
        let read = || readings.class(vertex).or_else(|| readings.intensity(vertex)).or_else(by_height);
        let file_color =
            || (!self.is_clay).then(|| asked.or_else(|| self.object.vertex_color(vertex)).or_else(read))?;
        self.part_tint(|| self.object.part_at(vertex as usize)).or_else(file_color)
    }

    /// Whether any of it is coloured for the part that it is, whatever its own colours.
    #[inline(always)]
    pub fn is_tinted(&self) -> bool {
        self.materials == Materials::Parts || !self.highlighted.is_empty()
    }

    /// That colour, for a part. A cap has it paler, so that it still looks cut.
    #[inline(always)]
    pub fn part_tint(&self, part: impl FnOnce() -> usize) -> Option<Rgb> {
        let part = self.is_tinted().then(part)?;
        let color = if self.highlighted.contains(&part) {
            Rgb::HIGHLIGHT
        } else {
            (self.materials == Materials::Parts).then(|| Rgb::of_part(part))?
        };
        Some(if self.is_cap { color.mix(Rgb::WHITE, 0.35) } else { color })
    }

    #[inline(always)]
    pub fn has_transparency(&self) -> bool {
        self.alpha < u8::MAX || !self.glass.is_empty()
    }

    /// Whether a face is seen through, and so stays out of the depth buffer.
    #[inline(always)]
    pub fn is_transparent(&self, face: usize) -> bool {
        let binding = || self.mesh.bindings.get(face).copied().flatten();
        self.has_transparency()
            && (self.glass.is_empty()
                || binding().is_some_and(|binding| self.glass[binding.material as usize]))
    }

    /// How many numbers it takes in the depth buffer: one for each triangle, or each point of a scan.
    pub fn face_count(&self) -> usize {
        if self.discs.is_some() { self.mesh.positions.len() } else { self.mesh.triangles.len() }
    }
}

/// Measured from the centre, so that it holds still during an orbit and `auto` never flickers.
fn dots_per_unit(vertex_stage: &VertexStage, mesh: &Mesh, rows: u32) -> f64 {
    let (y, w) = (vertex_stage.matrix().row(1), vertex_stage.matrix().row(3));
    let reach = w.truncate().magnitude() * mesh.radius / mesh.scale;
    let across = (y.truncate() - w.truncate() * (y.w / w.w).clamp(-1.0, 1.0)).magnitude();
    across * f64::from(rows) / 2.0 / (w.w - reach / 2.0).max(reach / 20.0)
}

fn height(input: &RenderInput<'_>, object: &Object) -> Vec4 {
    let (up, bounds) = (input.vertical, input.scene.bounds);
    let span = up.dot(bounds.size()).abs().max(1e-3 * input.scene.radius);
    object.stored_to_world().transpose() * (up.extend(span / 2.0 - up.dot(bounds.centre())) / span)
}

fn choose_edges(options: RenderOptions, mesh: &Mesh, scale: f64) -> Option<Edges> {
    match (options.style, options.edges) {
        (Style::Points | Style::Depth, _) => None,
        _ if mesh.triangles.is_empty() => None,
        (_, Edges::All | Edges::Feature) => Some(options.edges),
        (Style::Solid, Edges::Auto) => options.outlined.then_some(Edges::Feature),
        (_, Edges::Auto) => {
            // The far side's lines need room too, if they are drawn, and so do the knots where six
            // triangles meet.
            let knotted = mesh.diagonals.is_empty() && !mesh.is_simple();
            let more = |needed: bool| if needed { 1.5 } else { 1.0 };
            let room = ROOM_BETWEEN_LINES * more(options.shows_covered_lines()) * more(knotted);
            let roomy = mesh.edge_stats().spacing * scale >= room * options.line_width;
            let triangulated = || mesh.diagonals.is_empty() && mesh.topology().has_filled_flats();
            Some(if roomy && !options.simplified && !triangulated() { Edges::All } else { Edges::Feature })
        }
    }
}
