//! `diff`: how far two versions of a model are from one another, and where. Only their surfaces count, and
//! not how those are cut into triangles.
//!
//! The [distances] are measured both ways, because a part that was added is far from the old surface while
//! all of that may lie on the new one. The greater of the two maxima is the Hausdorff distance.

mod distances;
mod meshes;
mod piece;
mod regions;
mod report;
mod target;

use cgmath::InnerSpace;

use self::distances::Distances;
use self::regions::Kind;
use self::target::Target;
use crate::load::{Cancelled, Progress};
use crate::mesh::Bounds;
use crate::parallel;
use crate::scene::Scene;
use crate::settings::Fit;

pub(crate) use meshes::FIELD;
pub(crate) use report::{Comparison, PARTS};

/// The tolerance unless one is given, and the distance that is only rounding, as shares of the diagonal.
const TOLERANCE: f64 = 1e-4;
const NOISE: f64 = 5e-8;

/// Whether a comparison is to be drawn, which takes more work than to describe it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wanted {
    Figures,
    Picture,
}

/// A version that does not exist is a scene with no objects.
pub(crate) fn compare(
    versions: [Scene; 2],
    tolerance: Option<f64>,
    wanted: Wanted,
    progress: &Progress,
) -> Result<Comparison, Cancelled> {
    progress.begin("comparing");
    let bounds_of =
        |scene: &Scene| scene.objects.iter().map(|it| it.bounds(Fit::All)).fold(Bounds::EMPTY, Bounds::union);
    let bounds = versions.each_ref().map(bounds_of);
    let whole = if bounds == [Bounds::EMPTY; 2] { versions[0].bounds } else { bounds[0].union(bounds[1]) };
    let (origin, diagonal) = (whole.centre(), whole.size().magnitude());
    let tolerance = tolerance.unwrap_or(TOLERANCE * diagonal).max(4.0 * NOISE * diagonal);
    let size = versions[0].size() + versions[1].size();
    let target = |scene: &Scene| progress.add(0.05).map(|()| Target::new(scene, origin, NOISE * diagonal));
    let (a, b) = parallel::both(size, || target(&versions[0]), || target(&versions[1]));
    let (a, b) = (a?, b?);
    progress.add(0.1)?;

    let have_insides = a.is_empty() || b.is_empty() || (a.has_inside && b.has_inside);
    let one_way = |from, to, outside: Kind| {
        let distances = Distances::new(from, to, tolerance, progress)?;
        let changes = regions::changes(&distances, have_insides.then_some(outside));
        Ok((distances.statistics(), distances, changes))
    };
    let (there, back) = parallel::both(
        size,
        || one_way(&a.surface, &b, Kind::Removed),
        || one_way(&b.surface, &a, Kind::Added),
    );
    let ((a_to_b, of_a, changes_in_a), (b_to_a, of_b, changes_in_b)) = (there?, back?);
    let both = [(&of_a, changes_in_a.as_slice()), (&of_b, changes_in_b.as_slice())];
    let regions = regions::regions(both, whole.moved(-origin), a.gap.max(b.gap));
    progress.add(0.1)?;

    // The gaps between a scan's points are no change, and are not to use up the colours.
    let furthest = regions.first().map_or(a_to_b.max.max(b_to_a.max), |region| region.max);
    let furthest = if furthest.is_finite() { furthest.max(tolerance) } else { diagonal };
    let range = [if have_insides { -furthest } else { 0.0 }, furthest.max(f64::MIN_POSITIVE)];
    Ok(Comparison {
        objects: if wanted == Wanted::Picture { meshes::objects(both, range) } else { Vec::new() },
        volumes: [a.volume(), b.volume()],
        statistics: [a_to_b, b_to_a],
        have_insides,
        versions,
        bounds,
        origin,
        tolerance,
        regions,
    })
}
