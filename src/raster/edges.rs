//! Drawing edges, lines, points and strokes, tested against the surfaces.
//!
//! When every edge is drawn, each vertex lights its dot once, and edges light only the dots
//! between. On a fine mesh hardly any edge has one, so a frame costs little more than its vertices.

use fearless_simd::dispatch;

use super::Pen;
use super::band::{Band, Buffer, SEEN, key};
use super::culling::{Footprint, front_to_back};
use super::line::{self, Sample};
use super::plan::{Part, Plan};
use super::projector::{Batch, DOT, Projector, SUB_BITS, Vertex};
use super::visibility::{Tester, Visibility};
use crate::scene::clusters::MAX_TRIANGLES;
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
                dispatch!(plan.simd, _ => match &part.footprints {
                    None => plain(part, &mut nib),
                    Some(footprints) => clustered(plan, part, footprints, &mut nib),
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

    /// The depth test for a line: against the surfaces, then against other lines.
    #[inline(always)]
    fn plot(&mut self, sample: Sample, number: u32) {
        let (x, y) = (sample.x as i32, sample.y as i32);
        if !self.band.holds(y) {
            return;
        }
        let key = key(sample.nearness, number);
        let seen = self.pen == Pen::Over || self.tester.sees(sample.x, sample.y, sample.nearness);
        let key = match self.pen {
            Pen::Faint => key * u64::from(seen & (sample.step % 2 == 0)),
            _ if seen => key | SEEN,
            _ => key * u64::from(self.dashed & (sample.step & 2 == 0)),
        };
        let slot = self.band.at(x, y);
        *slot = key.max(*slot);
    }

    #[inline(always)]
    fn middle(&mut self, ends: [Vertex; 2], numbers: [u32; 2]) {
        let [a, b] = ends.map(|end| end.dot()[1]);
        if line::has_middle(ends[0], ends[1]) && a.max(b) >= self.band.top && a.min(b) < self.band.bottom {
            line::walk(
                ends,
                #[inline(always)]
                |sample, end| self.plot(sample, numbers[end]),
            );
        }
    }

    /// The textbook sequence for a line that has been transformed: clip, divide, viewport, walk.
    #[inline(never)]
    fn whole_line(&mut self, projector: &Projector, clip: [Point<Clip>; 2], numbers: [u32; 2]) {
        if let Some(kept) = projector.planes.segment(clip).filter(|kept| kept.iter().all(|end| end.w > 0.0)) {
            let ends = kept.map(|end| projector.divide_and_place(end));
            self.plot(Sample::at(ends[0], line::is_steep(ends)), numbers[0]);
            self.plot(Sample::at(ends[1], line::is_steep(ends)), numbers[1]);
            self.middle(ends, numbers);
        }
    }

    #[inline(always)]
    fn vertex(&mut self, vertex: Vertex, number: u32) {
        if vertex.outcode == 0 {
            self.plot(Sample::at(vertex, false), number);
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

#[inline(always)]
fn clustered(plan: &Plan<'_>, part: &Part<'_>, footprints: &[Footprint<'_>], nib: &mut Nib<'_, '_>) {
    let (mut batch, mut kept) = (Batch::EMPTY, [[0_u8; 2]; 4 * MAX_TRIANGLES]);
    for footprint in front_to_back(footprints, nib.band) {
        if is_covered(plan, footprint, nib) {
            continue;
        }
        let cluster = footprint.cluster;
        part.projector.project_all(cluster.columns(), &mut batch);
        for (local, index) in (0..=u8::MAX).zip(&cluster.vertices) {
            nib.vertex(batch.get(local), part.first_vertex + index);
        }
        if part.edges != Some(Edges::All) {
            continue;
        }
        let mut count = 0;
        for &edge in &cluster.edges {
            let [a, b] = edge.map(|end| batch.get(end));
            kept[count % kept.len()] = edge;
            count += usize::from(line::has_middle(a, b) | (a.outcode | b.outcode != 0));
        }
        for &[a, b] in &kept[..count] {
            nib.edge(
                part,
                [batch.get(a), batch.get(b)],
                [a, b].map(|end| cluster.vertices[usize::from(end)]),
            );
        }
    }
}

/// Whether a cluster is all behind the surfaces, or all behind lines that are already there.
#[inline(always)]
fn is_covered(plan: &Plan<'_>, footprint: &Footprint<'_>, nib: &mut Nib<'_, '_>) -> bool {
    let Footprint { min, max, nearest, .. } = *footprint;
    if plan.hides() && !nib.dashed {
        let corner = |position: i32| ((position + DOT / 2) >> SUB_BITS) as usize;
        return nib.tester.hides_all(min.map(corner), max.map(corner), nearest);
    }
    let (left, right) = ((min[0] >> SUB_BITS).max(0), (max[0] >> SUB_BITS).min(nib.band.width as i32 - 1));
    let (top, bottom) =
        ((min[1] >> SUB_BITS).max(nib.band.top), (max[1] >> SUB_BITS).min(nib.band.bottom - 1));
    let best = key(nearest, 0) | SEEN;
    (top..=bottom).all(|y| nib.band.span(y, left, right).iter().all(|&key| key > best))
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
