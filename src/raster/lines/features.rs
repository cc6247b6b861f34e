//! The lines that lie on the meshes themselves: creases, seams, cuts and covered silhouettes.

use super::cuts;
use super::trail::{self, Rank, Trail};
use super::visibility::Visibility;
use crate::parallel;
use crate::raster::part::Part;
use crate::raster::plan::Plan;
use crate::scene::curve::{self, Curve};

/// Curves are shared among threads in batches of this many.
const BATCH: usize = 512;

pub(super) fn trails(plan: &Plan<'_>, visibility: &Visibility<'_>) -> Vec<Trail> {
    plan.parts.iter().flat_map(|part| of_part(plan, part, visibility)).collect()
}

fn of_part(plan: &Plan<'_>, part: &Part<'_>, visibility: &Visibility<'_>) -> Vec<Trail> {
    let (look, simple) = (plan.shot.look, part.mesh.is_simple() && !plan.shot.look.spare);
    let silhouettes = if part.shows_covered_silhouettes(look) {
        curve::join(&part.silhouettes().collect::<Vec<_>>(), |vertex| part.mesh.knot(vertex))
    } else {
        Vec::new()
    };
    let kinds: [(Rank, &[Curve]); 3] = [
        (Rank::Crease, part.creases(look)),
        (Rank::Crease, part.seams.unwrap_or_default()),
        (Rank::Detail, &silhouettes),
    ];
    let batches =
        kinds.iter().flat_map(|&(rank, curves)| curves.chunks(BATCH).map(move |curves| (rank, curves)));
    let trace = |(rank, curves): (Rank, &[Curve])| -> Vec<Trail> {
        let mut tester = visibility.tester(Some(part));
        let trail = |curve: &Curve| {
            let marks = trail::marks(part, &curve.knots, &mut tester);
            Trail { rank, size: curve.reach * part.scale as f32, simple, marks }
        };
        curves.iter().map(trail).filter(|trail| !trail.marks.is_empty()).collect()
    };
    let mut trails: Vec<Trail> =
        parallel::map_if(plan.bands.len() > 1, batches, trace).into_iter().flatten().collect();
    let (mut tester, cuts) = (visibility.tester(Some(part)), cuts::of(plan.shot, part));
    let marks = cuts.iter().flat_map(|cut| trail::marks(part, cut, &mut tester)).collect();
    trails.push(Trail { rank: Rank::Outline, size: 0.0, simple, marks });
    trails
}
