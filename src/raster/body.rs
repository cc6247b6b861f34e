//! One object in one frame: where its vertices go, and what colour they are.

use std::ops::Range;

use cgmath::{InnerSpace, Matrix};

use super::projector::{Projector, Vertex};
use super::shot::{Look, Shot};
use super::splat::Splats;
use crate::scene::clusters::Group;
use crate::scene::curve::Curve;
use crate::scene::{Material, Mesh, Object, Paint, Rgb};
use crate::settings::{Edges, Materials, Style};
use crate::viewing::{Clip, Point, Vec4};

/// `auto` draws every edge while lines are at least this many line widths apart.
const ROOM_BETWEEN_LINES: f64 = 3.6;
/// Above this many triangles, silhouettes are only found in the depth buffer.
pub(super) const MOST_HINGED: usize = 200_000;

/// The mean length of an edge, in dots, below which such a mesh is minute.
const MINUTE: f64 = 1.5;

/// How one object is drawn in this frame.
pub(super) struct Body<'a> {
    pub object: &'a Object,
    pub mesh: &'a Mesh,
    pub projector: Projector,
    /// The numbers, among all in the scene, of its first triangle and its first vertex.
    pub first_face: u32,
    pub first_vertex: u32,
    /// `All`, `Feature`, or no edges of its faces.
    pub edges: Option<Edges>,
    /// Whether it shows where it is crossed and cut.
    pub seamed: bool,
    /// The plane of the section that cuts it, in stored coordinates.
    pub section: Option<Vec4>,
    pub is_cap: bool,
    /// The mean length of an edge, in dots, below which it is [minute](Self::is_minute).
    pub minute: f64,
    /// Whether its own colours and materials are left off.
    pub is_clay: bool,
    pub materials: Materials,
    /// The parts that are highlighted.
    pub marked: Range<usize>,
    /// The opacity of the whole. If it is not full, every face is seen through.
    pub alpha: u8,
    /// For each of its materials, whether it is seen through. Empty if none is.
    pub glass: Vec<bool>,
    /// The seams that are drawn as part of it. `None` if it has to find them in the depth buffer.
    pub seams: Option<&'a [Curve]>,
    /// If it is a scan, how its points make a surface.
    pub splats: Option<Splats<'a>>,
    /// For a scan, what takes a stored position to its share of the scene's height.
    pub height: Option<Vec4>,
    /// How many dots one stored unit covers, at the front of the object.
    pub scale: f64,
    /// The mesh's clusters or, if it has none, every vertex projected. Another thread may finish
    /// the clusters in mid-frame, so passes go by these two alone.
    pub clusters: &'a [Group],
    pub vertices: &'a [Vertex],
}

impl<'a> Body<'a> {
    /// The scene's objects, and after them the cap of a section, with nothing projected yet.
    pub fn all(shot: &'a Shot<'_>) -> impl Iterator<Item = Self> {
        let cap = shot.section.as_ref().and_then(|section| section.cap.as_ref());
        let objects = shot.scene.objects.iter().map(|object| Self::new(shot, object, false));
        objects.chain(cap.map(|cap| Self::new(shot, cap, true)))
    }

    fn new(shot: &Shot<'_>, object: &'a Object, is_cap: bool) -> Self {
        let mesh = &*object.mesh;
        let projector = Projector::new(&shot.view, shot.warp * object.stored_to_world());
        let section = shot
            .section
            .as_ref()
            .filter(|_| !is_cap)
            .map(|it| object.stored_to_world().transpose() * it.blade);
        let projector = section.map_or(projector, |plane| projector.cut_by(plane));
        let scale = dots_per_unit(&projector, mesh, shot.view.viewport.height);
        let edges = if is_cap {
            None
        } else {
            choose_edges(Look { spare: shot.look.spare || shot.scene.is_coarse, ..shot.look }, mesh, scale)
        };
        let Look { style, seams, .. } = shot.look;
        let seamed = seams.unwrap_or(edges.is_some() && shot.look.edges != Edges::All)
            && !matches!(style, Style::Points | Style::Depth)
            && !mesh.triangles.is_empty()
            && !is_cap;
        let is_clay = matches!(shot.look.materials, Materials::Clay | Materials::Parts) && !is_cap;
        let lit = style == Style::Solid && !is_clay;
        let materials = if lit && object.paint == Paint::Own { &mesh.materials[..] } else { &[] };
        let marks_any = !mesh.grouping.is_single() || shot.marked.contains(&object.part);
        let glass: Vec<bool> = materials.iter().map(Material::is_see_through).collect();
        Self {
            object,
            mesh,
            projector,
            first_face: 0,
            first_vertex: 0,
            edges,
            seamed,
            section,
            is_cap,
            minute: match shot.scene.triangle_count {
                _ if shot.scene.is_coarse => f64::INFINITY,
                0..=MOST_HINGED => 0.0,
                _ => MINUTE,
            },
            is_clay,
            materials: shot.look.materials,
            marked: if marks_any { shot.marked.clone() } else { 0..0 },
            alpha: if lit { object.alpha } else { u8::MAX },
            glass: if glass.contains(&true) { glass } else { Vec::new() },
            splats: mesh.spacing().map(|spacing| Splats::new(spacing, &projector, &shot.view)),
            height: mesh.is_scan().then(|| height(shot, object)),
            seams: Some(&[]),
            scale,
            clusters: &[],
            vertices: &[],
        }
    }

    /// A vertex in clip space.
    #[inline(always)]
    pub fn clip(&self, vertex: u32) -> Point<Clip> {
        self.projector.transform(self.mesh.positions[vertex as usize])
    }

    /// A face's corners in clip space.
    #[inline(always)]
    pub fn corners(&self, face: usize) -> [Point<Clip>; 3] {
        let [a, b, c] = self.mesh.triangles[face];
        [self.clip(a), self.clip(b), self.clip(c)]
    }

    /// The mesh's origin in the window.
    pub fn middle(&self) -> Vertex {
        self.projector.project([0.0; 3])
    }

    /// What the ends of a loose line are numbered as: the line itself, which comes after all the
    /// vertices, if it may have a colour that they do not.
    pub fn line_ends(&self, line: usize) -> [u32; 2] {
        let own =
            self.mesh.line_colors.get(line).is_some_and(Option::is_some) && self.object.paint == Paint::Own;
        let dyed = self.dye(|| self.object.part + self.mesh.grouping.lines.of(line)).is_some();
        if own || dyed { [(self.mesh.positions.len() + line) as u32; 2] } else { self.mesh.lines[line] }
    }

    /// A vertex's own colour or, on a scan that has none, that of its class, intensity or height.
    #[inline(always)]
    pub fn color(&self, vertex: u32) -> Option<Rgb> {
        if let Some(line) = (vertex as usize).checked_sub(self.mesh.positions.len()) {
            let own = || self.mesh.line_colors[line].filter(|_| !self.is_clay);
            return self.dye(|| self.object.part + self.mesh.grouping.lines.of(line)).or_else(own);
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
        let own =
            || (!self.is_clay).then(|| asked.or_else(|| self.object.vertex_color(vertex)).or_else(read))?;
        self.dye(|| self.object.part_at(vertex as usize)).or_else(own)
    }

    /// Whether any of it is coloured for the part that it is, whatever its own colours.
    #[inline(always)]
    pub fn is_dyed(&self) -> bool {
        self.materials == Materials::Parts || !self.marked.is_empty()
    }

    /// That colour, for a part. A cap has it paler, so that it still looks cut.
    #[inline(always)]
    pub fn dye(&self, part: impl FnOnce() -> usize) -> Option<Rgb> {
        let part = self.is_dyed().then(part)?;
        let color = if self.marked.contains(&part) {
            Rgb::MARK
        } else {
            (self.materials == Materials::Parts).then(|| Rgb::of_part(part))?
        };
        Some(if self.is_cap { color.mix(Rgb::WHITE, 0.35) } else { color })
    }

    #[inline(always)]
    pub fn has_glass(&self) -> bool {
        self.alpha < u8::MAX || !self.glass.is_empty()
    }

    /// Whether a face is seen through, and so stays out of the depth buffer.
    #[inline(always)]
    pub fn is_glass(&self, face: usize) -> bool {
        let coat = || self.mesh.coats.get(face).copied().flatten();
        self.has_glass()
            && (self.glass.is_empty() || coat().is_some_and(|coat| self.glass[coat.material as usize]))
    }

    /// How many numbers it takes in the depth buffer: one for each triangle, or each point of a scan.
    pub fn face_count(&self) -> usize {
        if self.splats.is_some() { self.mesh.positions.len() } else { self.mesh.triangles.len() }
    }
}

/// Measured from the centre, so that it holds still during an orbit and `auto` never flickers.
fn dots_per_unit(projector: &Projector, mesh: &Mesh, rows: u32) -> f64 {
    let (y, w) = (projector.matrix().row(1), projector.matrix().row(3));
    let reach = w.truncate().magnitude() * mesh.radius / mesh.scale;
    let across = (y.truncate() - w.truncate() * (y.w / w.w).clamp(-1.0, 1.0)).magnitude();
    across * f64::from(rows) / 2.0 / (w.w - reach / 2.0).max(reach / 20.0)
}

fn height(shot: &Shot<'_>, object: &Object) -> Vec4 {
    let (up, bounds) = (shot.vertical, shot.scene.bounds);
    let span = up.dot(bounds.size()).abs().max(1e-3 * shot.scene.radius);
    object.stored_to_world().transpose() * (up.extend(span / 2.0 - up.dot(bounds.centre())) / span)
}

fn choose_edges(look: Look, mesh: &Mesh, scale: f64) -> Option<Edges> {
    match (look.style, look.edges) {
        (Style::Points | Style::Depth, _) => None,
        _ if mesh.triangles.is_empty() => None,
        (_, Edges::All | Edges::Feature) => Some(look.edges),
        (Style::Solid, Edges::Auto) => look.outlined.then_some(Edges::Feature),
        (_, Edges::Auto) => {
            // The far side's lines need room too, if they are drawn, and so do the knots where six
            // triangles meet.
            let knotted = mesh.diagonals.is_empty() && !mesh.is_simple();
            let more = |needed: bool| if needed { 1.5 } else { 1.0 };
            let room = ROOM_BETWEEN_LINES * more(look.shows_covered_lines()) * more(knotted);
            let roomy = mesh.grain().spacing * scale >= room * look.line_width;
            let triangulated = || mesh.diagonals.is_empty() && mesh.topology().has_filled_flats();
            Some(if roomy && !look.spare && !triangulated() { Edges::All } else { Edges::Feature })
        }
    }
}
