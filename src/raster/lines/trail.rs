//! A line that has been broken into dots but not yet drawn, so that it can still be left out.

use super::visibility::Tester;
use super::walk;
use crate::raster::body::Body;
use crate::raster::buffer::{Buffer, SEEN, TRACED, key, nearness};
use crate::raster::plan::Plan;
use crate::raster::projector::Vertex;
use crate::scene::curve::Knot;

/// One dot of a trail.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mark {
    pub dot: [i32; 2],
    /// With [`SEEN`] unless a surface covers it.
    pub key: u64,
    /// Whether the line runs more up and down than across.
    pub steep: bool,
    /// Where in the dot the line passes, across its own direction, in 256ths.
    pub offset: u8,
}

impl Mark {
    pub fn is_seen(&self) -> bool {
        self.key & SEEN != 0
    }

    /// A mark on the surface at a dot, if there is one whose body `wants` it.
    pub fn on_surface(
        plan: &Plan<'_>,
        surfaces: &Buffer,
        dot: [i32; 2],
        wants: impl Fn(&Body<'_>) -> bool,
    ) -> Option<Self> {
        let under = Some(surfaces.get(dot)).filter(|&key| key != 0)?;
        let (body, face) = plan.face(under);
        let body = Some(&plan.bodies[body]).filter(|body| wants(body))?;
        // A line on a scan has to win against the points that it passes among.
        let above = nearness(under) + plan.dot_depth.at(nearness(under));
        let vertex = body.mesh.triangles.get(face).map_or(face as u32, |corners| corners[0]);
        Some(Self {
            dot,
            key: key(above, (body.first_vertex + vertex) | TRACED) | SEEN,
            steep: false,
            offset: 128,
        })
    }
}

/// What kind of line a trail is, in the order in which a draughtsman would put them down.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    /// The outline and the cuts, which are never left out.
    Outline,
    /// Where a surface passes well in front of another.
    Contour,
    /// Creases, borders and seams.
    Crease,
    /// Small steps in depth, and valleys.
    Detail,
}

#[derive(Clone, Debug)]
pub(super) struct Trail {
    pub rank: Rank,
    /// Its size in dots. Within a rank the larger goes first.
    pub size: f32,
    /// Whether it is on a simple shape, all of whose lines are meant.
    pub simple: bool,
    /// In order along the line.
    pub marks: Vec<Mark>,
}

impl Trail {
    /// A trail found in the depth buffer. Its direction is read from the dots before and after.
    pub fn through(rank: Rank, mut marks: Vec<Mark>) -> Self {
        for index in 0..marks.len() {
            let [from, to] =
                [index.saturating_sub(2), (index + 2).min(marks.len() - 1)].map(|it| marks[it].dot);
            marks[index].steep = from[1].abs_diff(to[1]) > from[0].abs_diff(to[0]);
        }
        Self { rank, size: marks.len() as f32, simple: false, marks }
    }
}

/// The dots of the line through some knots of a body.
pub(super) fn marks(body: &Body<'_>, knots: &[Knot], tester: &mut Tester<'_>) -> Vec<Mark> {
    let mut marks: Vec<Mark> = Vec::new();
    for &[from, to] in knots.array_windows() {
        let clip = [from, to].map(|knot| body.projector.transform(knot.position));
        let Some(ends) = body.projector.place_segment(clip) else { continue };
        let steep = walk::is_steep(ends);
        let numbers = [from, to].map(|knot| body.first_vertex + knot.vertex);
        let mut mark = |point: Vertex, end: usize| {
            let seen = if tester.sees(point) { SEEN } else { 0 };
            Mark {
                dot: point.dot(),
                key: key(point.nearness, numbers[end]) | seen,
                steep,
                offset: (if steep { point.x } else { point.y }) as u8,
            }
        };
        if marks.last().is_none_or(|last| last.dot != ends[0].dot()) {
            marks.push(mark(ends[0], 0));
        }
        let start = marks.len();
        if walk::has_middle(ends) {
            walk::walk(ends, |point, end| marks.push(mark(point, end)));
            if ends[0].dot()[usize::from(steep)] > ends[1].dot()[usize::from(steep)] {
                marks[start..].reverse();
            }
        } else if let [.., before, _] = marks[..]
            && ends[0].dot() != ends[1].dot()
            && (0..2).all(|axis| before.dot[axis].abs_diff(ends[1].dot()[axis]) == 1)
        {
            // Pieces shorter than a dot would climb like stairs, and make the line look thick.
            marks.pop();
        }
        let last = mark(ends[1], 1);
        match marks.last_mut().filter(|before| before.dot == last.dot) {
            Some(before) => before.key = before.key.max(last.key),
            None => marks.push(last),
        }
    }
    marks
}
