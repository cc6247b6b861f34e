//! What kind of change each piece is, and the regions that the pieces of both versions make together.

use cgmath::{InnerSpace, Zero};
use serde::Serialize;

use super::distances::Distances;
use super::piece::Piece;
use crate::analysis::touching::Touching;
use crate::color::Rgb;
use crate::mesh::Bounds;
use crate::viewing::Vec3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, strum::IntoStaticStr)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub(super) enum Kind {
    Added,
    Removed,
    /// Where there is no inside, nothing can be said to have been added or removed.
    Changed,
}

impl Kind {
    pub fn marker(self) -> (char, Rgb) {
        match self {
            Self::Added => ('+', Rgb([40, 205, 150])),
            Self::Removed => ('−', Rgb([255, 90, 70])),
            Self::Changed => ('◆', Rgb([255, 175, 0])),
        }
    }
}

/// One element of a version that has changed.
#[derive(Clone, Copy)]
pub(super) struct Change {
    pub element: usize,
    pub kind: Kind,
}

/// The changes in one version. Its surface has the kind `outside` where it is outside the other, and that is
/// `None` if there is no telling.
pub(super) fn changes(distances: &Distances<'_>, outside: Option<Kind>) -> Vec<Change> {
    distances.filter_map(|element, piece| {
        if piece.furthest().distance() <= distances.threshold {
            return None;
        }
        let sample = if piece.centre.distance() > distances.threshold / 4.0 {
            &piece.centre
        } else {
            piece.furthest()
        };
        let kind = match outside {
            None => Kind::Changed,
            Some(kind) if !distances.target.contains(sample.at, sample.nearest) => kind,
            Some(Kind::Added) => Kind::Removed,
            Some(_) => Kind::Added,
        };
        Some(Change { element, kind })
    })
}

#[derive(Clone, Debug)]
pub(super) struct Region {
    pub kind: Kind,
    pub bounds: Bounds,
    /// The greatest distance, and where that is.
    pub max: f64,
    pub max_at: Vec3,
    /// The sum of its faces' normals, each as long as its area, and the sum of those areas.
    pub vector_area: Vec3,
    pub area: f64,
}

/// The furthest first. Pieces that come within a `gap` of one another touch.
pub(super) fn regions(versions: [(&Distances<'_>, &[Change]); 2], bounds: Bounds, gap: f64) -> Vec<Region> {
    let each = |visit: &mut dyn FnMut(Kind, &Piece)| {
        let mut scratch = None;
        for (distances, changes) in versions {
            changes
                .iter()
                .for_each(|change| visit(change.kind, distances.element(change.element, &mut scratch)));
        }
    };
    let mut length = 0.0;
    each(&mut |_, piece| {
        length += piece.sides().map(|(from, to)| (to.at - from.at).magnitude()).sum::<f64>()
    });
    let mut touching = Touching::new(bounds, length, gap);
    each(&mut |kind, piece| touching.add(kind as u32, piece.points()));
    let (numbers, count) = touching.groups();

    let zero = Vec3::zero();
    let empty = Region {
        kind: Kind::Changed,
        bounds: Bounds::EMPTY,
        max: 0.0,
        max_at: zero,
        vector_area: zero,
        area: 0.0,
    };
    let (mut regions, mut numbers) = (vec![empty; count], numbers.into_iter());
    each(&mut |kind, piece| {
        let region = &mut regions[numbers.next().unwrap_or(0) as usize];
        region.kind = kind;
        region.bounds = piece.points().fold(region.bounds, Bounds::with);
        if piece.furthest().distance() > region.max {
            region.max = piece.furthest().distance();
            region.max_at = piece.furthest().at;
        }
        let swept =
            piece.sides().map(|(from, to)| (from.at - piece.centre.at).cross(to.at - piece.centre.at));
        let vector_area = swept.sum::<Vec3>() / 2.0;
        region.vector_area += vector_area;
        region.area += vector_area.magnitude();
    });
    regions.sort_by(|a, b| b.max.total_cmp(&a.max).then(b.area.total_cmp(&a.area)));
    regions
}
