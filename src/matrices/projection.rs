//! Reading a matrix as a projection.
//!
//! The zeros give the kind, and the bottom row gives a perspective's handedness. Nothing in the
//! numbers gives the depth range: every range yields some near and far. People choose round
//! numbers, so the reading with the roundest near and far comes first.

use strum::VariantArray;

use super::hints::Order;
use super::pasted::linear_error;
use super::reading::{Depth, Kind, Projection, Reading};
use crate::viewing::volume::Volume;
use crate::viewing::{Convention, DepthRange, Handedness, Mat4, Vec3, from_rows, rows};

/// The oddness of a reading that has no planes to judge it by, or only far-fetched ones.
const UNJUDGED: u32 = 30;

/// A number, and how far it may be out.
#[derive(Clone, Copy)]
struct Estimate {
    value: f64,
    error: f64,
}

/// A projection's rows, with the errors of the two entries that give depth.
#[derive(Clone, Copy)]
pub(super) struct Sparse {
    pub rows: [[f64; 4]; 4],
    pub errors: [f64; 2],
}

/// A matrix whose x and y rows mix in nothing but z, or only a shift if it is parallel.
fn sparse(blank: &Reading) -> Option<Sparse> {
    let rows @ [x, y, _, w] = rows(blank.matrix);
    let size = x[0].abs().min(y[1].abs());
    let clean = [x[1], y[0], w[0], w[1]].iter().all(|entry| entry.abs() <= 1e-6 * size);
    let errors = if blank.is_typed() { [0.0; 2] } else { [blank.errors.z.z, blank.errors.w.z] };
    (size > 0.0 && clean && (w[2] != 0.0 || w[3] != 0.0)).then_some(Sparse { rows, errors })
}

impl Sparse {
    fn is_tilted(&self) -> bool {
        let [x, y, z, _] = self.rows;
        z[0].abs().max(z[1].abs()) > 1e-6 * x[0].abs().min(y[1].abs())
    }

    /// Whether its eye is at the origin, if it has one.
    fn is_centred(&self) -> bool {
        let [x, y, _, w] = self.rows;
        w[2] == 0.0 || [x[3], y[3], w[3]] == [0.0; 3]
    }
}

/// The forms that libraries produce.
pub(super) fn as_standard(blank: &Reading) -> Vec<Reading> {
    let standard = |sparse: &Sparse| match sparse.rows[3] {
        [_, _, 0.0, w] => w == 1.0 && !sparse.is_tilted(),
        [_, _, z, _] => (z.abs() - 1.0).abs() < 1e-6 && sparse.is_centred(),
    };
    sparse(blank).filter(standard).map_or(Vec::new(), |sparse| read(blank, sparse))
}

/// A projection that has been scaled, or has lost its depth or had it spoilt. One whose eye is merely
/// elsewhere is a product.
pub(super) fn as_unusual(blank: &Reading) -> Vec<Reading> {
    let unusual = |sparse: &Sparse| {
        let [_, _, z, w] = sparse.rows;
        !sparse.is_tilted()
            && (sparse.is_centred() || z[2] * w[3] == z[3] * w[2] || has_transposed_fix(blank))
    };
    let Some(sparse) = sparse(blank).filter(unusual) else { return Vec::new() };
    read(blank, sparse).into_iter().filter_map(|reading| with_own_eye(reading, sparse)).collect()
}

/// A textbook's perspective may have its eye away from the origin, and so has a view in it.
fn with_own_eye(reading: Reading, sparse: Sparse) -> Option<Reading> {
    let [x, y, _, w] = sparse.rows;
    if sparse.is_centred() || has_transposed_fix(&reading) {
        return Some(reading);
    }
    let z = -w[3] / w[2];
    let eye = Vec3::new(-(x[2] * z + x[3]) / x[0], -(y[2] * z + y[3]) / y[1], z);
    let convention = reading.convention?;
    reading.seen_by(Mat4::from_translation(-eye), convention)
}

/// A textbook's 3×4 projection has rows for x, y and w, and none for depth.
pub(super) fn as_three_rows(blank: &Reading) -> Vec<Reading> {
    let [x, y, w, _] = rows(blank.matrix);
    let whole = Reading { matrix: from_rows([x, y, [0.0; 4], w]), ..blank.clone() };
    // Equal factors on all three axes are a model matrix's.
    let is_projection = w == [0.0, 0.0, 0.0, 1.0] || (w[2] != 0.0 && w[2] != x[0]);
    let fits = blank.order == Order::RowMajor && x[0].abs() == y[1].abs() && is_projection;
    if fits { as_unusual(&whole) } else { Vec::new() }
}

/// The upper left 3×3 of a perspective matrix has its window. Its last entry is a little beyond ±1.
pub(super) fn as_corner(blank: &Reading) -> Vec<Reading> {
    let [x, y, z, _] = rows(blank.matrix);
    let is_corner = ((1.0..1.5).contains(&z[2].abs()) && z[2] != 1.0) && z[..2] == [0.0; 2];
    let whole =
        Reading { matrix: from_rows([x, y, [0.0; 4], [0.0, 0.0, z[2].signum(), 0.0]]), ..blank.clone() };
    // A diagonal one is the same in either order.
    let is_repeat = blank.order == Order::ColumnMajor && [x[2], y[2]] == [0.0; 2];
    let found = if is_corner && !is_repeat { as_standard(&whole) } else { Vec::new() };
    let without_depth = |reading: Reading| {
        let projection =
            reading.projection.map(|projection| Projection { depth: Depth::Missing, ..projection });
        Reading { matrix: blank.matrix, projection, ..reading }
    };
    found.into_iter().map(without_depth).collect()
}

/// The fix from depth −1..1 to 0..1 adds half of w to half of z. Transposed, it adds half of z to w,
/// so the new w less the new z is the bottom row that the matrix had.
pub(super) fn has_transposed_fix(reading: &Reading) -> bool {
    let [.., z, w] = rows(reading.matrix);
    let slack = 3.0 * linear_error(reading.errors).min(0.005) + 1e-6;
    let (slope, offset) = ((w[2] - z[2]).abs(), w[3] - z[3]);
    let was_standard = ((slope - 1.0).abs() < slack && offset.abs() < slack && w[3] != 0.0)
        || (slope < slack && (offset - 1.0).abs() < slack && w[2] != 0.0 && (w[2].abs() - 1.0).abs() > 0.1);
    sparse(reading).is_some() && was_standard
}

/// The inverse of a perspective projection makes z of w, and w of z and w. So does a product whose
/// depth is reversed and endless, but that has near, which is above 0, beside a row of length 1.
pub(super) fn is_inverse(blank: &Reading) -> bool {
    sparse(blank).is_some_and(|Sparse { rows: [_, _, z, w], .. }| {
        let is_product = z[3] > 0.0 && w[2] == -1.0;
        z.map(f64::abs) == [0.0, 0.0, 0.0, 1.0] && w[2] < 0.0 && w[3] > 0.0 && !is_product
    })
}

/// Each handedness and depth range that a projection could be in.
pub(super) fn read(blank: &Reading, sparse: Sparse) -> Vec<Reading> {
    let ([.., w], mut found) = (sparse.rows, Vec::new());
    let parallel = w[2] == 0.0;
    for &handedness in
        Handedness::VARIANTS.iter().filter(|handedness| parallel || w[2] * handedness.forward() > 0.0)
    {
        for &range in DepthRange::VARIANTS {
            let Some((projection, oddness)) = judge(sparse, handedness, range) else { continue };
            let Volume { shear, window, .. } = projection.volume;
            let kind = match (parallel, shear == [0.0; 2]) {
                (false, _) => Kind::Perspective,
                (true, true) => Kind::Orthographic,
                (true, false) => Kind::Oblique,
            };
            let y_down = window[2] > window[3] && window[0] < window[1] && range != DepthRange::MinusOneToOne;
            let convention = Some(Convention::new(handedness, range, y_down));
            found.push(Reading { kind, convention, projection: Some(projection), oddness, ..blank.clone() });
        }
    }
    found
}

/// The projection in one convention, and how odd that would be. One without planes is given only once.
fn judge(sparse: Sparse, handedness: Handedness, range: DepthRange) -> Option<(Projection, u32)> {
    let parallel = sparse.rows[3][2] == 0.0;
    let (mut volume, spans) =
        if parallel { parallel_volume } else { perspective_volume }(sparse, handedness, range);
    if volume.near.is_nan() || sparse.is_tilted() {
        volume.window = volume.window.map(|side| if parallel { side } else { side / volume.view_plane });
        volume.near = f64::NAN;
        volume.far = f64::NAN;
        volume.view_plane = if parallel { 0.0 } else { 1.0 };
        let depth = if sparse.is_tilted() { Depth::Tilted } else { Depth::Flat };
        let projection = Projection { volume, depth, certain: false, stretched: false };
        let oddness = UNJUDGED + u32::from(sparse.is_tilted());
        return (range == DepthRange::default()).then_some((projection, oddness));
    }
    let (near, far) = (volume.near, volume.far);
    // Depth may level off short of its end, so that nothing is ever too far.
    let endless = !parallel && near > 0.0 && near.is_finite() && far < 0.0;
    volume.far = if endless { f64::INFINITY } else { far };
    // Swapping near and far in 0..1 gives exactly a reversed matrix, which is listed anyway.
    let swapped = !parallel && near > far && far > 0.0 && range == DepthRange::MinusOneToOne;
    if !(swapped || (near < volume.far && (parallel || near > 0.0))) {
        return None;
    }
    let lengths = [digits(near, spans[0]), digits(volume.far, spans[1])];
    let nearer = if swapped { spans[1] } else { spans[0] };
    let certain = lengths.iter().all(|&count| count <= 2)
        && nearer[1] - nearer[0] <= 3e-5 * nearer[1].abs()
        && spans.iter().all(|[low, high]| high - low <= 0.02 * high.abs() && high.is_finite());
    let [left, right, bottom, top] = volume.window;
    let flipped = bottom > top && left < right && range == DepthRange::MinusOneToOne && !parallel;
    let unusual = [
        swapped,
        flipped,
        near < 0.0 && near != -far,
        parallel && range == DepthRange::Reversed,
        swapped && near.is_infinite(),
    ];
    let far_fetched = (endless && spans[1][0].is_infinite()) || ((swapped || flipped) && !certain);
    let oddness = 1
        + 2 * (lengths[0] + lengths[1])
        + 3 * unusual.map(u32::from).iter().sum::<u32>()
        + UNJUDGED * u32::from(far_fetched);
    Some((Projection { volume, depth: Depth::Planes(range, spans), certain, stretched: false }, oddness))
}

/// The least and the greatest quotient. One that may be negative may also be endless.
fn span(top: Estimate, bottom: Estimate) -> [f64; 2] {
    let [dividend, divisor] = [top, bottom].map(|it| if top.value < 0.0 { -it.value } else { it.value });
    [(dividend - top.error, divisor + bottom.error), (dividend + top.error, divisor - bottom.error)]
        .map(|(top, bottom)| if bottom > 0.0 { top.max(0.0) / bottom } else { f64::INFINITY })
}

/// Solves NDC depth = a + b/d for the distances d at which it reaches the ends of the range.
fn perspective_volume(sparse: Sparse, handedness: Handedness, range: DepthRange) -> (Volume, [[f64; 2]; 2]) {
    let Sparse { rows: [x, y, z, w], errors } = sparse;
    let scale = w[2].abs();
    let a = z[2] / w[2];
    let b = (z[3] - a * w[3]) / scale;
    let [near, far] = range.ends().map(|end| match end - a {
        _ if b == 0.0 => f64::NAN,
        gap if gap.abs() < 1e-12 => f64::INFINITY,
        gap => b / gap,
    });
    let plane = if near.is_finite() { near } else { 1.0 };
    let side = |row: [f64; 4], axis: usize, end: f64| {
        plane * (end * scale - row[2] * handedness.forward()) / row[axis]
    };
    let window = [side(x, 0, -1.0), side(x, 0, 1.0), side(y, 1, -1.0), side(y, 1, 1.0)];
    let top = Estimate { value: b, error: errors[1] / scale };
    let spans = range.ends().map(|end| span(top, Estimate { value: end - a, error: errors[0] / scale }));
    (Volume { parallel: false, window, near, far, shear: [0.0; 2], view_plane: plane }, spans)
}

/// The view plane is taken to pass through the eye: moving it would only shift the window.
fn parallel_volume(sparse: Sparse, handedness: Handedness, range: DepthRange) -> (Volume, [[f64; 2]; 2]) {
    let Sparse { rows: [x, y, z, w], errors } = sparse;
    let forward = handedness.forward();
    let planes @ [near, far] =
        range.ends().map(|end| if z[2] == 0.0 { f64::NAN } else { (end * w[3] - z[3]) / (z[2] * forward) });
    let side = |row: [f64; 4], axis: usize, end: f64| (end * w[3] - row[3]) / row[axis];
    let window = [side(x, 0, -1.0), side(x, 0, 1.0), side(y, 1, -1.0), side(y, 1, 1.0)];
    let shear = [x[2] * forward / x[0], y[2] * forward / y[1]];
    let slack = |plane: f64| (errors[1] + plane.abs() * errors[0]) / (z[2].abs() - errors[0]).max(0.0);
    let spans = planes.map(|plane| [plane - slack(plane), plane + slack(plane)]);
    (Volume { parallel: true, window, near, far, shear, view_plane: 0.0 }, spans)
}

/// How many significant digits it takes to write a number that is within a span, or very near a value.
fn digits(value: f64, [low, high]: [f64; 2]) -> u32 {
    if !value.is_normal() || value.abs() < 1e-12 || high.is_infinite() || (low <= 0.0 && high >= 0.0) {
        return 0;
    }
    let power = 10.0_f64.powf(value.abs().log10().floor());
    let fits = |round: f64| (low..=high).contains(&round) || (round / value - 1.0).abs() < 2e-5;
    let rounded = |count: &u32| {
        let unit = power / 10.0_f64.powi(*count as i32 - 1);
        fits((value / unit).round() * unit)
    };
    // Of two equally short numbers, 0.1 and 0.2 say, the power of ten is the likelier choice.
    let is_power_of_ten = [1.0, 10.0].iter().any(|ten| fits(ten * power * value.signum()));
    if is_power_of_ten { 0 } else { (1..5).find(rounded).unwrap_or(5) }
}
