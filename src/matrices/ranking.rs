//! Every way to read a matrix, likeliest first.

use super::pasted::Pasted;
use super::reading::{Depth, Kind, Reading};
use super::{pose, product, projection};
use crate::viewing::DepthRange;

/// GLM's depth is −1 to 1 unless a program says otherwise, so another range must be rounder by this much.
const AGAINST_GLM: u32 = 5;

/// Every consistent reading. There is always one, if only "unknown", which also comes before any that no real
/// camera has.
pub(crate) fn readings(pasted: &Pasted) -> Vec<Reading> {
    let blanks = Reading::blanks(pasted);
    let each =
        |read: &dyn Fn(&Reading) -> Vec<Reading>| blanks.iter().flat_map(read).collect::<Vec<Reading>>();
    let sized = |count: usize, read: fn(&Reading) -> Vec<Reading>| {
        if pasted.numbers.len() == count { each(&read) } else { Vec::new() }
    };
    let affine = || each(&|blank| pose::as_affine(blank, pasted));
    // A flattening onto a plane away from the origin is rarer than its transpose, a textbook's perspective.
    let is_offset_flattening = |reading: &Reading| {
        let is_flat = reading.projection.is_some_and(|it| it.volume.parallel && it.depth == Depth::Flat);
        is_flat && reading.matrix.w.z != 0.0 && !pasted.has_rounded_zeros()
    };
    let standard = || {
        Vec::from_iter(sized(16, projection::as_standard).into_iter().filter(|it| !is_offset_flattening(it)))
    };
    // From the forms that the zeros prove to those that nearly any numbers have.
    let tiers: [&dyn Fn() -> Vec<Reading>; 10] = [
        &|| each(&|blank| pose::as_pinhole(blank, pasted)),
        &|| {
            Vec::from_iter(
                affine()
                    .into_iter()
                    .filter(|it| pasted.hints.is_model && it.order == pasted.placement_orders()[0]),
            )
        },
        &|| [each(&|blank| pose::as_rigid(blank, pasted)), standard()].concat(),
        &|| sized(9, projection::as_corner),
        &|| sized(12, projection::as_three_rows),
        &|| blanks.iter().filter(|blank| projection::is_inverse(blank)).cloned().collect(),
        &|| [sized(16, projection::as_unusual), sized(16, product::as_perspective_with_a_one)].concat(),
        &|| [sized(16, product::as_parallel_product), affine()].concat(),
        &|| sized(16, product::as_product),
        &|| blanks[..1].to_vec(),
    ];
    let mut all = tiers.iter().map(|tier| tier()).find(|found| !found.is_empty()).unwrap_or_default();
    let is_against_glm = |reading: &Reading| {
        let depth = reading.projection.map(|projection| projection.depth);
        pasted.hints.is_glm
            && matches!(depth, Some(Depth::Planes(range, _)) if range != DepthRange::MinusOneToOne)
    };
    all.sort_by_key(|reading| {
        (
            reading.implausible_lens().is_some(),
            is_offset_flattening(reading),
            reading.oddness + AGAINST_GLM * u32::from(is_against_glm(reading)),
        )
    });
    if let Some(first) = all.first().filter(|first| first.implausible_lens().is_some()) {
        let unknown =
            Reading { kind: Kind::Unknown, order: first.order, ..Reading::of(first.matrix, first.errors) };
        all.insert(0, unknown);
    }
    all
}
