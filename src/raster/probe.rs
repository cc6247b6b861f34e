//! The working behind one cell: every fragment that arrives at its dots, and what becomes of each.
//!
//! After a frame has been drawn as usual, the primitives that touch the cell go through the plain
//! [`Pipeline`] once more, with an observer. Which fragment *won* is read from the frame's own buffers.

use std::collections::HashSet;

use cgmath::SquareMatrix;

use super::frame::FrameContext;
use super::item::DrawItem;
use super::lines::{LineTest, Visibility};
use super::pipeline::{DepthBuffer, Fragment, Pipeline, StepObserver, dda};
use super::vertex_stage::OUTSIDE_NEAR;
use super::visibility_buffer::{TRACED, VISIBLE, VisibilityBuffer, face_of, id_of, key, nearness};
use super::window::{DOT, WindowVertex};
use super::{Dot, RenderInput, Renderer, VertexStage};
use crate::mesh::polyline::PolylineVertex;
use crate::parallel;
use crate::settings::Edges;
use crate::viewing::{Clip, Mat4, Point};

/// A cell is inspected as the dots of a braille character. These are its columns and rows.
pub(crate) const DOTS: [usize; 2] = [2, 4];

/// What a fragment is a piece of. An `object` one past the scene's last is the cap of a section.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Primitive {
    Triangle {
        object: usize,
        face: usize,
    },
    /// An edge or a loose line, by the vertices at its ends.
    Line {
        object: usize,
        ends: [u32; 2],
    },
    Point {
        object: usize,
        vertex: u32,
    },
    /// A line that was found in the depth buffer, such as an outline, or that a plane cuts on a surface.
    Traced {
        object: usize,
    },
    /// A line that is no part of the scene.
    Stroke,
}

/// What became of a fragment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Outcome {
    /// A triangle's, with its edge functions in square dots, and whether the plain depth test left it on top.
    Tested { edges: [f64; 3], is_on_top: bool },
    /// A transparent triangle's, which is kept out of the depth buffer.
    Transparent { edges: [f64; 3] },
    /// A line's or a point's, against the surfaces. The triangle is the one that covers it, if one was found.
    Line(LineTest, Option<Primitive>),
    /// A scan's disc, which is the nearest surface there.
    Disc,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ProbedFragment {
    pub primitive: Primitive,
    /// Reversed-Z depth as it was interpolated, and as the depth buffer would hold it.
    pub nearness: f32,
    pub stored: f32,
    pub outcome: Outcome,
    /// Whether the frame kept it: as the dot's surface, or as its line.
    pub won: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct ProbedDot {
    /// In the order in which they arrive: triangles, and then lines and points.
    pub fragments: Vec<ProbedFragment>,
    pub shaded: Dot,
}

/// The samples of the framebuffer that one cell has.
#[derive(Clone, Copy)]
struct CellSamples {
    corner: [i32; 2],
    size: [i32; 2],
}

impl CellSamples {
    /// The sample at the middle of a dot. In braille it is the dot.
    fn middle(self, dot: usize) -> [i32; 2] {
        let place = [dot % DOTS[0], dot / DOTS[0]];
        [0, 1].map(|axis| {
            self.corner[axis] + (2 * place[axis] as i32 + 1) * self.size[axis] / (2 * DOTS[axis] as i32)
        })
    }

    /// Whether a sample is in a dot, or is the one that the dot is in.
    fn shares(self, dot: usize, sample: [i32; 2]) -> bool {
        let place = [dot % DOTS[0], dot / DOTS[0]];
        let middle = self.middle(dot);
        (0..2).all(|axis| {
            let within = (sample[axis] - self.corner[axis]) * DOTS[axis] as i32;
            sample[axis] == middle[axis] || within.div_euclid(self.size[axis]) == place[axis] as i32
        })
    }

    fn all(self) -> impl Iterator<Item = [i32; 2]> {
        let Self { corner: [left, top], size: [across, down] } = self;
        (0..across * down).map(move |index| [left + index % across, top + index / across])
    }

    /// Whether a primitive with these vertices may reach the cell.
    fn is_near(self, vertices: &[WindowVertex]) -> bool {
        let (any, all) = vertices.iter().fold((0, !0), |(any, all), it| (any | it.outcode, all & it.outcode));
        let spans = |axis: usize| {
            let dots = || vertices.iter().map(|vertex| vertex.dot()[axis]);
            dots().any(|dot| dot >= self.corner[axis])
                && dots().any(|dot| dot < self.corner[axis] + self.size[axis])
        };
        all == 0 && (any & OUTSIDE_NEAR != 0 || (spans(0) && spans(1)))
    }
}

/// Inspects a cell's dots in reading order, in the frame that a renderer has just drawn from an `input`. A
/// cell has `samples` across and down.
pub(crate) fn probe(
    input: &RenderInput<'_>,
    cell: [u16; 2],
    samples: [usize; 2],
    renderer: &mut Renderer,
) -> Vec<ProbedDot> {
    let size = samples.map(|count| count as i32);
    let cell = CellSamples { corner: [0, 1].map(|axis| i32::from(cell[axis]) * size[axis]), size };

    let Renderer { scratch, surfaces, line_buffer, min_depth, framebuffer, .. } = renderer;
    let frame = FrameContext::new(input, scratch);
    let shaded = |[x, y]: [i32; 2]| framebuffer.get(x as isize, y as isize);
    let dots = (0..DOTS[0] * DOTS[1])
        .map(|dot| ProbedDot { shaded: shaded(cell.middle(dot)), fragments: Vec::new() });
    let mut probe = Probe { frame: &frame, cell, dots: dots.collect() };
    let nearby = Vec::from_iter(frame.items.iter().map(|item| Nearby::new(item, cell)));
    if frame.needs_surfaces() {
        probe.triangles(&nearby, surfaces);
    }
    if frame.has_lines() {
        probe.lines(&nearby, &Visibility::new(&frame, surfaces, min_depth), line_buffer);
    }
    probe.dots
}

/// What tells which of an item's primitives may reach the cell.
struct Nearby {
    /// Every vertex, which a mesh with clusters has not had transformed.
    vertices: Vec<WindowVertex>,
    /// The triangles that may reach it, in order.
    faces: Vec<usize>,
}

impl Nearby {
    fn new(item: &DrawItem<'_>, cell: CellSamples) -> Self {
        let project = |positions: &[[f32; 3]]| {
            Vec::from_iter(positions.iter().map(|&at| item.vertex_stage.project(at)))
        };
        let vertices = parallel::map(item.mesh.positions.chunks(parallel::GRAIN), project).concat();
        let near_faces = |(chunk, triangles): (usize, &[[u32; 3]])| {
            let numbered = (chunk * parallel::GRAIN..).zip(triangles);
            let near =
                numbered.filter(|(_, triangle)| cell.is_near(&triangle.map(|at| vertices[at as usize])));
            Vec::from_iter(near.map(|(face, _)| face))
        };
        let faces =
            parallel::map(item.mesh.triangles.chunks(parallel::GRAIN).enumerate(), near_faces).concat();
        Self { vertices, faces }
    }
}

/// A depth buffer of one cell's dots.
#[derive(Default)]
struct CellBuffer(Vec<Fragment>);

impl DepthBuffer for CellBuffer {
    fn read(&self, dot: [i32; 2]) -> Option<Fragment> {
        self.0.iter().find(|fragment| fragment.dot == dot).copied()
    }

    fn write(&mut self, fragment: Fragment) {
        self.0.retain(|stored| stored.dot != fragment.dot);
        self.0.push(fragment);
    }
}

/// Notes each fragment, with its edge functions.
#[derive(Default)]
struct Arrivals(Vec<(Fragment, [i64; 3])>);

impl StepObserver for Arrivals {
    fn rasterized(&mut self, fragment: Fragment, edges: [i64; 3]) {
        self.0.push((fragment, edges));
    }
}

struct Probe<'a> {
    frame: &'a FrameContext<'a>,
    cell: CellSamples,
    dots: Vec<ProbedDot>,
}

impl Probe<'_> {
    fn triangles(&mut self, nearby: &[Nearby], surfaces: &VisibilityBuffer) {
        let (frame, cell) = (self.frame, self.cell);
        let (mut buffer, mut arrivals) = (CellBuffer::default(), Arrivals::default());
        let scissor = [cell.corner, [0, 1].map(|axis| cell.corner[axis] + cell.size[axis])];
        for (item, nearby) in frame.items.iter().zip(nearby) {
            for &face in &nearby.faces {
                let corners = item.mesh.triangles[face].map(|vertex| item.mesh.stored(vertex).into());
                let mut unused = CellBuffer::default();
                let buffer = if item.coloring.is_transparent(face) { &mut unused } else { &mut buffer };
                let pipeline = Pipeline { scissor, ..item.pipeline(face) };
                pipeline.draw(&corners, &[item.first_id.face + face as u32], buffer, &mut arrivals);
            }
        }
        for (index, dot) in self.dots.iter_mut().enumerate() {
            let sample = cell.middle(index);
            let kept = Some(surfaces.get(sample)).filter(|&key| key != 0);
            // A centre on a diagonal of a clipped polygon's fan is met twice.
            let mut met = HashSet::new();
            for &(fragment, edges) in
                arrivals.0.iter().filter(|(it, _)| it.dot == sample && met.insert(it.id))
            {
                let (object, face) = frame.face_with_id(fragment.id);
                let edges = edges.map(|edge| edge as f64 / f64::from(DOT * DOT));
                let is_on_top = buffer.read(sample).is_some_and(|top| top.id == fragment.id);
                let is_transparent = frame.items[object].coloring.is_transparent(face);
                dot.fragments.push(ProbedFragment {
                    primitive: Primitive::Triangle { object, face },
                    nearness: fragment.nearness,
                    stored: frame.quantizer.apply(fragment.nearness),
                    outcome: if is_transparent {
                        Outcome::Transparent { edges }
                    } else {
                        Outcome::Tested { edges, is_on_top }
                    },
                    won: kept.map(face_of) == Some(fragment.id),
                });
            }
            if let Some((key, (object, vertex))) = kept.map(|key| (key, frame.face(key)))
                && frame.items[object].discs.is_some()
            {
                let primitive = Primitive::Point { object, vertex: vertex as u32 };
                let nearness = nearness(key);
                dot.fragments.push(ProbedFragment {
                    primitive,
                    nearness,
                    stored: nearness,
                    outcome: Outcome::Disc,
                    won: true,
                });
            }
        }
    }

    fn lines(&mut self, nearby: &[Nearby], visibility: &Visibility<'_>, line_buffer: &VisibilityBuffer) {
        let frame = self.frame;
        for (object, (item, nearby)) in frame.items.iter().zip(nearby).enumerate() {
            let mut test = visibility.test_for(Some(item));
            for (primitive, ends, ids) in self.segments(object, item, nearby) {
                let clip = ends.map(|end| item.vertex_stage.transform(end.position));
                let ids = ids.map(|id| item.first_id.vertex + id);
                self.line(primitive, &item.vertex_stage, clip, ids, line_buffer, |point| test.explain(point));
            }
        }
        let vertex_stage = VertexStage::new(&frame.input.view, Mat4::identity());
        let mut test = visibility.test_for(None);
        for (id, stroke) in (frame.first_stroke..).zip(&frame.input.strokes) {
            let clip = stroke.ends.map(|end| Point::homogeneous(vertex_stage.matrix() * end));
            let explain =
                |point| if stroke.style.is_depth_tested() { test.explain(point) } else { LineTest::Untested };
            self.line(Primitive::Stroke, &vertex_stage, clip, [id; 2], line_buffer, explain);
        }
        self.traced_lines(line_buffer);
    }

    /// An item's edges, lines and points that may reach the cell, each with its ends and their ids.
    fn segments(
        &self,
        object: usize,
        item: &DrawItem<'_>,
        nearby: &Nearby,
    ) -> Vec<(Primitive, [PolylineVertex; 2], [u32; 2])> {
        let (mesh, options) = (item.mesh, self.frame.input.options);
        let is_near = |ends: &[u32; 2]| self.cell.is_near(&ends.map(|end| nearby.vertices[end as usize]));
        let mut found: Vec<([u32; 2], [u32; 2])> = Vec::new();
        if item.lines.edges == Some(Edges::All) {
            let faces = nearby.faces.iter().copied().filter(|&face| !item.is_culled(face));
            let sides =
                faces.flat_map(|face| mesh.sides(face)).filter(is_near).map(|[a, b]| [a.min(b), a.max(b)]);
            found.extend(sides.map(|ends| (ends, ends)));
        }
        let loose = mesh.lines.iter().enumerate().filter(|(_, ends)| is_near(ends));
        found.extend(loose.map(|(line, &ends)| (ends, item.coloring.line_ids(line))));
        let all = 0..if item.draws_vertices(options) { mesh.positions.len() as u32 } else { 0 };
        let points = all.chain(mesh.points.iter().copied()).map(|point| [point; 2]);
        found.extend(points.filter(is_near).map(|ends| (ends, ends)));
        found.sort_unstable();
        found.dedup();
        let primitive = |ends: [u32; 2]| match ends {
            [vertex, other] if vertex == other => Primitive::Point { object, vertex },
            _ => Primitive::Line { object, ends },
        };
        let mut segments = Vec::from_iter(
            found
                .into_iter()
                .map(|(ends, ids)| (primitive(ends), ends.map(|end| mesh.polyline_vertex(end)), ids)),
        );
        let creases = item.creases(options).iter().map(|polyline| (polyline, true));
        let seams = item.lines.seams.unwrap_or_default().iter().map(|polyline| (polyline, false));
        for (polyline, is_edge) in creases.chain(seams) {
            for &ends in polyline.vertices.array_windows().filter(|&&ends| item.shows_piece(ends)) {
                if self.cell.is_near(&ends.map(|end| item.vertex_stage.project(end.position))) {
                    let ids = ends.map(|end| end.vertex);
                    segments.push((
                        if is_edge { primitive(ids) } else { Primitive::Traced { object } },
                        ends,
                        ids,
                    ));
                }
            }
        }
        segments
    }

    /// Rasterizes a line, and notes one fragment of it in each dot that it crosses.
    fn line(
        &mut self,
        primitive: Primitive,
        vertex_stage: &VertexStage,
        clip: [Point<Clip>; 2],
        ids: [u32; 2],
        line_buffer: &VisibilityBuffer,
        mut explain: impl FnMut(WindowVertex) -> LineTest,
    ) {
        let Some(ends) = vertex_stage.place_segment(clip) else { return };
        let mut points = vec![(ends[0], 0), (ends[1], 1)];
        dda(ends, |point, end| points.push((point, end)));
        let is_kept = |&(point, end): &(WindowVertex, usize)| {
            line_buffer.get(point.dot()) & !VISIBLE == key(point.nearness, ids[end])
        };
        for (index, dot) in self.dots.iter_mut().enumerate() {
            let within = points.iter().filter(|(point, _)| self.cell.shares(index, point.dot()));
            let Some(sample @ &(point, _)) = within.min_by_key(|sample| !is_kept(sample)) else { continue };
            let test = if self.frame.hides_lines() { explain(point) } else { LineTest::Untested };
            let cover =
                if let LineTest::Covered { key, .. } = test { Some(self.frame.face(key)) } else { None };
            // Edges that meet at a vertex all bring the same fragment to its dot.
            let won = is_kept(sample)
                && !dot.fragments.iter().any(|other| other.won && matches!(other.outcome, Outcome::Line(..)));
            dot.fragments.push(ProbedFragment {
                primitive,
                nearness: point.nearness,
                stored: self.frame.quantizer.apply(point.nearness),
                outcome: Outcome::Line(
                    test,
                    cover.map(|(object, face)| Primitive::Triangle { object, face }),
                ),
                won,
            });
        }
    }

    /// Adds the lines in the frame's buffer that no primitive accounts for.
    fn traced_lines(&mut self, line_buffer: &VisibilityBuffer) {
        for (index, dot) in self.dots.iter_mut().enumerate() {
            let is_explained =
                dot.fragments.iter().any(|it| it.won && matches!(it.outcome, Outcome::Line(..)));
            let keys = self
                .cell
                .all()
                .filter(|&sample| self.cell.shares(index, sample))
                .map(|at| line_buffer.get(at));
            if !is_explained && let Some(key @ 1..) = keys.max() {
                let primitive = self
                    .frame
                    .line_owner(id_of(key) & !TRACED)
                    .map_or(Primitive::Stroke, |object| Primitive::Traced { object });
                let nearness = nearness(key);
                let outcome = Outcome::Line(LineTest::Untested, None);
                dot.fragments.push(ProbedFragment {
                    primitive,
                    nearness,
                    stored: nearness,
                    outcome,
                    won: true,
                });
            }
        }
    }
}
