//! The lines that lie on the meshes themselves: creases, seams, cuts and covered silhouettes.

use super::cuts;
use super::trail::{self, Rank, Trail};
use super::visibility::Visibility;
use crate::parallel;
use crate::raster::body::Body;
use crate::raster::plan::Plan;
use crate::scene::curve::{self, Curve};

/// Curves are shared among threads in batches of this many.
const BATCH: usize = 512;

pub(super) fn trails(plan: &Plan<'_>, visibility: &Visibility<'_>) -> Vec<Trail> {
    plan.bodies.iter().flat_map(|body| of_body(plan, body, visibility)).collect()
}

fn of_body(plan: &Plan<'_>, body: &Body<'_>, visibility: &Visibility<'_>) -> Vec<Trail> {
    let look = plan.shot.look;
    let simple = body.mesh.is_simple() && !plan.shot.look.spare;
    let silhouettes = if body.shows_covered_silhouettes(look) {
        curve::join(&body.silhouettes().collect::<Vec<_>>(), |vertex| body.mesh.knot(vertex))
    } else {
        Vec::new()
    };
    let kinds: [(Rank, &[Curve]); 3] = [
        (Rank::Crease, body.creases(look)),
        (Rank::Crease, body.seams.unwrap_or_default()),
        (Rank::Detail, &silhouettes),
    ];
    let cuts = cuts::of(plan.shot, body);
    if cuts.is_empty() && kinds.iter().all(|(_, curves)| curves.is_empty()) {
        return Vec::new();
    }
    let batches =
        kinds.iter().flat_map(|&(rank, curves)| curves.chunks(BATCH).map(move |curves| (rank, curves)));
    let trace = |(rank, curves): (Rank, &[Curve])| -> Vec<Trail> {
        let mut tester = visibility.tester(Some(body));
        let trail = |curve: &Curve| {
            let marks = trail::marks(body, &curve.knots, &mut tester);
            Trail { rank, size: curve.reach * body.scale as f32, simple, marks }
        };
        curves.iter().map(trail).filter(|trail| !trail.marks.is_empty()).collect()
    };
    let mut trails: Vec<Trail> =
        parallel::map_if(plan.bands.len() > 1, batches, trace).into_iter().flatten().collect();
    let mut tester = visibility.tester(Some(body));
    let marks = cuts.iter().flat_map(|cut| trail::marks(body, cut, &mut tester)).collect();
    trails.push(Trail { rank: Rank::Outline, size: 0.0, simple, marks });
    trails
}
