//! Walking along a line, one dot at a time.
//!
//! A line lights the dots that hold its ends, and between them one dot in each column, or each row
//! if it is steep. Those dots follow the true line, not one between the ends' centres, so a slowly
//! turning edge creeps and does not jump.

use super::projector::{DOT, Vertex};

/// A point on a line, with its position in dots.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sample {
    pub x: f32,
    pub y: f32,
    pub nearness: f32,
    /// The column or row along the line's longer direction. Dashes are measured in it, so that
    /// lines that lie on one another are broken in the same places.
    pub step: i32,
}

impl Sample {
    #[inline(always)]
    pub fn at(vertex: Vertex, steep: bool) -> Self {
        Self {
            x: vertex.x as f32 / DOT as f32,
            y: vertex.y as f32 / DOT as f32,
            nearness: vertex.nearness,
            step: vertex.dot()[usize::from(steep)],
        }
    }
}

#[inline(always)]
pub(super) fn is_steep([a, b]: [Vertex; 2]) -> bool {
    (a.y - b.y).abs() > (a.x - b.x).abs()
}

/// Whether there is any dot between the dots of two vertices.
#[inline(always)]
pub(super) fn has_middle(a: Vertex, b: Vertex) -> bool {
    let ([ax, ay], [bx, by]) = (a.dot(), b.dot());
    ((ax - bx + 1) as u32 > 2) | ((ay - by + 1) as u32 > 2)
}

/// Visits the dots between a line's ends, with the index of the nearer end.
#[inline(always)]
pub(super) fn walk(ends: [Vertex; 2], mut visit: impl FnMut(Sample, usize)) {
    let steep = is_steep(ends);
    // From here on, x is the longer direction and grows from a to b.
    let [a, b] = ends.map(|end| if steep { Vertex { x: end.y, y: end.x, ..end } } else { end });
    let flipped = a.x > b.x;
    let (a, b) = if flipped { (b, a) } else { (a, b) };
    let ([first, first_row], [last, last_row]) = (a.dot(), b.dot());
    let (from, to) = (Sample::at(a, false), Sample::at(b, false));

    let per_column = 1.0 / (to.x - from.x);
    let share = |column: i32| (column as f32 + 0.5 - from.x) * per_column;
    let y_at = |share: f32| from.y + (to.y - from.y) * share;
    // An end's own column is needed only if the line climbs two rows before the next centre.
    let row =
        |column: i32, otherwise: i32| if first + 1 < last { y_at(share(column)) as i32 } else { otherwise };
    let start = first + i32::from((row(first + 1, last_row) - first_row).abs() < 2);
    let stop = last - i32::from((row(last - 1, first_row) - last_row).abs() < 2);

    for column in start..stop + 1 {
        let share = share(column);
        if (0.0..=1.0).contains(&share) {
            let (along, across) = (column as f32 + 0.5, y_at(share));
            let (x, y) = if steep { (across, along) } else { (along, across) };
            let nearness = from.nearness + (to.nearness - from.nearness) * share;
            visit(Sample { x, y, nearness, step: column }, usize::from((share > 0.5) != flipped));
        }
    }
}
