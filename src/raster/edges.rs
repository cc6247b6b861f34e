//! Drawing edges, lines, points and strokes, tested against the surfaces.
//!
//! When every edge is drawn, each vertex lights its dot once, and edges light only the dots
//! between. On a fine mesh hardly any edge has one, so a frame costs little more than its vertices.

use std::hint::select_unpredictable;

use fearless_simd::{Simd, dispatch};

use super::Pen;
use super::band::{Band, Buffer, SEEN, key};
use super::batch::{Batch, ones};
use super::culling::{self, Footprint, Pass};
use super::line;
use super::plan::{Part, Plan};
use super::projector::{Projector, SUB_BITS, Vertex};
use super::visibility::{Tester, Visibility};
use crate::scene::clusters::Cluster;
use crate::settings::{Edges, Style};
use crate::viewing::{Clip, Mat4, Point};

/// Whether the frame has any lines or points.
pub(super) fn any(plan: &Plan<'_>) -> bool {
    let draws = |part: &Part<'_>| {
        part.edges.is_some()
            || part.mesh.is_cloud()
            || !part.mesh.lines.is_empty()
            || !part.mesh.points.is_empty()
    };
    plan.shot.look.style == Style::Points || !plan.shot.strokes.is_empty() || plan.parts.iter().any(draws)
}

pub(super) fn draw(plan: &Plan<'_>, visibility: &Visibility<'_>, marks: &mut Buffer) {
    if !any(plan) {
        marks.keys.clear();
        return;
    }
    let loose: Vec<Vec<[u32; 2]>> = plan.parts.iter().map(|part| loose_lines(plan, part)).collect();
    marks.draw(plan.width, &plan.bands, |band| {
        for (part, loose) in plan.parts.iter().zip(&loose) {
            let mut nib = Nib::new(plan, visibility.tester(Some(part)), band);
            if part.edges == Some(Edges::All) || part.mesh.is_cloud() || plan.shot.look.style == Style::Points
            {
                let by_surfaces = plan.hides() && !nib.dashed;
                dispatch!(plan.simd, simd => if !part.vertices.is_empty() {
                    plain(part, &mut nib);
                } else {
                    let mut pass = Clustered { simd, part, nib: &mut nib, by_surfaces, batch: Batch::EMPTY };
                    culling::each_cluster(&part.groups, &part.projector, &mut pass);
                });
            }
            for &[a, b] in loose {
                let ends = [a.min(b), a.max(b)];
                let clip = ends.map(|end| part.projector.transform(part.mesh.positions[end as usize]));
                nib.whole_line(&part.projector, clip, ends.map(|end| part.first_vertex + end));
            }
        }
        strokes(plan, Nib::new(plan, visibility.tester(None), band));
    });
}

/// The lines that are not just the sides of triangles. A point is a line with both ends the same.
fn loose_lines(plan: &Plan<'_>, part: &Part<'_>) -> Vec<[u32; 2]> {
    let (look, mesh) = (plan.shot.look, part.mesh);
    let mut lines: Vec<[u32; 2]> = mesh.points.iter().map(|&point| [point; 2]).collect();
    if look.style == Style::Points {
        lines.extend(mesh.lines.as_flattened().iter().map(|&end| [end; 2]));
        return lines;
    }
    lines.extend(&mesh.lines);
    if part.edges == Some(Edges::Feature) {
        lines.extend(part.creases(look).iter().map(|crease| crease.ends));
        if part.shows_covered_silhouettes(look) {
            lines.extend(part.silhouettes());
        }
    }
    lines
}

/// Puts dots into one band.
struct Nib<'a, 'b> {
    band: &'a mut Band<'b>,
    tester: Tester<'a>,
    /// Whether hidden lines are drawn broken, and not left out.
    dashed: bool,
    pen: Pen,
}

impl<'a, 'b> Nib<'a, 'b> {
    fn new(plan: &Plan<'_>, tester: Tester<'a>, band: &'a mut Band<'b>) -> Self {
        Self { band, tester, dashed: plan.shot.look.style == Style::Dashed, pen: Pen::Plain }
    }

    /// The depth test for a point of a line: against the surfaces, then against other lines.
    #[inline(always)]
    fn plot(&mut self, point: Vertex, steep: bool, number: u32) {
        let [x, y] = point.dot();
        if !self.band.holds(y) {
            return;
        }
        // Dashes are measured on the screen, so lines that lie on one another break in the same places.
        let step = if steep { y } else { x };
        let (key, seen) = (key(point.nearness, number), self.pen == Pen::Over || self.tester.sees(point));
        let broken =
            if self.pen == Pen::Faint { seen & (step & 1 == 0) } else { self.dashed & (step & 2 == 0) };
        let key = select_unpredictable(seen & (self.pen != Pen::Faint), key | SEEN, key * u64::from(broken));
        let slot = self.band.at(x, y);
        *slot = key.max(*slot);
    }

    #[inline(always)]
    fn middle(&mut self, ends: [Vertex; 2], numbers: [u32; 2]) {
        let ([a, b], steep) = ([ends[0].dot()[1], ends[1].dot()[1]], line::is_steep(ends));
        if line::has_middle(ends) && a.max(b) >= self.band.top && a.min(b) < self.band.bottom {
            line::walk(
                ends,
                #[inline(always)]
                |point, end| self.plot(point, steep, numbers[end]),
            );
        }
    }

    /// The textbook sequence for a line that has been transformed: clip, divide, viewport, walk.
    #[inline(never)]
    fn whole_line(&mut self, projector: &Projector, clip: [Point<Clip>; 2], numbers: [u32; 2]) {
        if let Some(kept) = projector.planes.segment(clip).filter(|kept| kept.iter().all(|end| end.w > 0.0)) {
            let ends = kept.map(|end| projector.divide_and_place(end));
            self.plot(ends[0], line::is_steep(ends), numbers[0]);
            self.plot(ends[1], line::is_steep(ends), numbers[1]);
            self.middle(ends, numbers);
        }
    }

    #[inline(always)]
    fn vertex(&mut self, vertex: Vertex, number: u32) {
        if vertex.outcode == 0 {
            self.plot(vertex, false, number);
        }
    }

    /// An edge whose ends have been drawn. They are given lower index first.
    #[inline(always)]
    fn edge(&mut self, part: &Part<'_>, ends: [Vertex; 2], indices: [u32; 2]) {
        let numbers = indices.map(|index| part.first_vertex + index);
        if ends[0].outcode | ends[1].outcode == 0 {
            self.middle(ends, numbers);
        } else if ends[0].outcode & ends[1].outcode == 0 {
            self.whole_line(
                &part.projector,
                indices.map(|index| part.projector.transform(part.mesh.positions[index as usize])),
                numbers,
            );
        }
    }
}

#[inline(always)]
fn plain(part: &Part<'_>, nib: &mut Nib<'_, '_>) {
    for (number, &vertex) in (part.first_vertex..).zip(part.vertices) {
        nib.vertex(vertex, number);
    }
    if part.edges == Some(Edges::All) {
        // Each edge is drawn from both of its faces, which is cheaper than finding out which they are.
        for face in 0..part.mesh.triangles.len() {
            for [a, b] in part.mesh.sides(face) {
                let indices = [a.min(b), a.max(b)];
                nib.edge(part, indices.map(|index| part.vertices[index as usize]), indices);
            }
        }
    }
}

struct Clustered<'a, 'b, 'c, S> {
    simd: S,
    part: &'a Part<'a>,
    nib: &'a mut Nib<'b, 'c>,
    /// Whether it is surfaces that cover a cluster. Otherwise only nearer lines can.
    by_surfaces: bool,
    batch: Batch,
}

impl<S: Simd> Pass for Clustered<'_, '_, '_, S> {
    #[inline(always)]
    fn band(&self) -> &Band<'_> {
        self.nib.band
    }

    #[inline(always)]
    fn is_covered(&mut self, footprint: &Footprint) -> bool {
        if self.by_surfaces {
            return self.nib.tester.hides_all(footprint);
        }
        let [min, max] = [footprint.min, footprint.max].map(|[x, y]| [x >> SUB_BITS, y >> SUB_BITS]);
        self.nib.band.beats(min, max, key(footprint.nearest, 0) | SEEN)
    }

    #[inline(always)]
    fn draw(&mut self, cluster: Cluster<'_>, footprint: &Footprint) {
        let (part, nib, batch) = (self.part, &mut *self.nib, &mut self.batch);
        batch.project(&part.projector, cluster.columns);
        for (local, index) in cluster.vertices.iter().enumerate() {
            nib.vertex(batch.get(local as u8), part.first_vertex + index);
        }
        if part.edges == Some(Edges::All) {
            let dots = batch.bytes(self.simd, |position| position >> SUB_BITS);
            for block @ [a, b] in cluster.edges {
                // The padding joins vertex 0 to itself, which draws nothing.
                for i in ones(if footprint.is_compact() { dots.long_edges(block) } else { u64::MAX }) {
                    let indices = [cluster.vertices[usize::from(a[i])], cluster.vertices[usize::from(b[i])]];
                    nib.edge(part, [batch.get(a[i]), batch.get(b[i])], indices);
                }
            }
        }
    }
}

fn strokes(plan: &Plan<'_>, mut nib: Nib<'_, '_>) {
    let projector = Projector::new(&plan.shot.view, Mat4::from_scale(1.0));
    let matrix = projector.matrix();
    nib.dashed = false;
    for (number, stroke) in (plan.first_stroke..).zip(&plan.shot.strokes) {
        nib.pen = stroke.pen;
        nib.whole_line(&projector, stroke.ends.map(|end| Point::homogeneous(matrix * end)), [number; 2]);
    }
}
