//! Mistakes that leave their mark in a camera's numbers, and the numbers that were meant.

use cgmath::{InnerSpace, Matrix, Matrix3, SquareMatrix};

use crate::figures::{short, significant};
use crate::viewing::pinhole::Pinhole;
use crate::viewing::volume::Volume;
use crate::viewing::{Mat4, from_rows};

/// The fields of view that people choose most.
const USUAL: [u8; 17] = [30, 35, 40, 45, 50, 55, 60, 65, 70, 72, 75, 80, 85, 90, 100, 110, 120];
/// The shapes that most windows have.
const ASPECTS: [f64; 9] = [1.0, 1.25, 4.0 / 3.0, 1.5, 1.6, 16.0 / 9.0, 2.0, 21.0 / 9.0, 9.0 / 16.0];
/// How far from the middle a principal point may be, as a share of the image's side. Less is allowed when it
/// is out by one factor in both directions, which a lens does not do by chance.
const OFF_CENTRE: f64 = 0.1;
const OFF_CENTRE_EVENLY: f64 = 0.06;

/// If the field of view is a round one in the wrong unit: a sentence, what would mend the x and y
/// rows, and whether there are digits enough to be sure.
pub(super) fn wrong_unit(volume: &Volume, error: f64) -> Option<(String, f64, bool)> {
    let [left, right, bottom, top] = volume.window;
    let slope = (top - bottom).abs() / 2.0 / volume.view_plane * (right - left).signum();
    let fov = 2.0 * slope.abs().atan().to_degrees();
    let slack = 2.0 * error * slope.abs() + 3e-6;
    let is = |half_angle: f64| (half_angle.tan() / slope - 1.0).abs() < slack;
    let is_round = slope > 0.0
        && (is((fov * 2.0).round().to_radians() / 4.0) || is((fov.to_radians() * 20.0).round() / 40.0));
    if volume.parallel || (top + bottom).abs() > (1e-6 + slack) * top.abs() || is_round || slack > 2e-3 {
        return None;
    }
    // With many digits, any whole number of degrees can be told from chance.
    let mut angles =
        (10..=150).filter(|degrees| USUAL.contains(degrees) || slack < 1e-5 || slope < 0.0).map(f64::from);
    let factor = |degrees: f64| slope / (degrees.to_radians() / 2.0).tan();
    let sure = |degrees: f64| slack < 1e-5 || (slack < 1e-4 && USUAL.contains(&(degrees as u8)));
    // An angle in degrees, taken as radians, wraps round to some odd angle of either sign.
    if let Some(degrees) = angles.clone().find(|degrees| is(degrees / 2.0)) {
        let sentence = format!(
            "Degrees were probably passed as radians: {degrees} radians gives this field of view of \
             {} degrees.",
            short(fov)
        );
        return Some((sentence, factor(degrees), sure(degrees)));
    }
    let degrees = angles.find(|degrees| is(degrees.to_radians().to_radians() / 2.0))?;
    let sentence = format!(
        "Radians were probably passed as degrees: the field of view is {} degrees, where {degrees} \
         may be meant.",
        short(fov)
    );
    Some((sentence, factor(degrees), sure(degrees)))
}

/// If the aspect is a round angle and the field of view is a window's shape: a sentence, and what would mend
/// the x row and the y row.
pub(super) fn swapped_arguments(volume: &Volume, error: f64) -> Option<(String, [f64; 2])> {
    let [left, right, bottom, top] = volume.window.map(|side| side / volume.view_plane);
    let (slope, aspect) = ((top - bottom).abs() / 2.0, volume.aspect());
    let fov = 2.0 * slope.atan();
    let slack = 2.0 * error * slope * (1.0 + aspect) + 3e-6;
    let is = |value: f64, round: f64| (value / round - 1.0).abs() < slack;
    if volume.parallel || (left + right).abs() + (bottom + top).abs() > 1e-6 * slope || slack > 1e-3 {
        return None;
    }
    let is_round =
        is(fov.to_degrees(), (2.0 * fov.to_degrees()).round() / 2.0) || is(fov, (20.0 * fov).round() / 20.0);
    // A function takes its angle in radians or in degrees.
    [1.0, 1.0_f64.to_radians()].into_iter().find_map(|unit| {
        let degrees =
            USUAL.into_iter().map(f64::from).find(|degrees| is(aspect * unit, degrees.to_radians()))?;
        let shape = fov / unit;
        let is_shape = ASPECTS.iter().any(|&usual| is(shape, usual))
            || (slack < 1e-4 && !is_round && (0.4..3.0).contains(&shape));
        let sentence = format!(
            "The field of view and the aspect are swapped: it was probably meant to be {degrees} \
             degrees at an aspect of {}.",
            significant(shape, 4)
        );
        let meant = (degrees.to_radians() / 2.0).tan();
        is_shape.then(|| (sentence, [slope * aspect / (meant * shape), slope / meant]))
    })
}

/// P·V for the matrix V·P, and the near plane that it has. The product hides a little of the depth row in the
/// translation, so near is taken to be the round number that fits.
pub(super) fn reordered(product: Mat4) -> (Mat4, f64) {
    let [x, y, z, w] = [product.x, product.y, product.z, product.w].map(|column| column.truncate());
    let (forward, offset) = (product.z.w, -w.magnitude());
    let (right, back) = (x.normalize(), w / offset);
    let up = back.cross(right);
    // The offset is −2fn/(f − n), a little more than twice near.
    let half = -offset / 2.0;
    let power = 10.0_f64.powf((half * (1.0 + 1e-6)).log10().floor());
    let floors = [power, power / 10.0].map(|unit| (half / unit + 1e-6).floor() * unit);
    let near = floors.into_iter().find(|near| half / near < 1.12).unwrap_or(half);
    let slope = forward * (-offset / near - 1.0);
    let mut view = Mat4::from(Matrix3::from_cols(right, up, back));
    view.w = ((z - back * slope) / forward).extend(1.0);
    let projection = from_rows([
        [x.magnitude(), 0.0, 0.0, 0.0],
        [0.0, y.dot(up), 0.0, 0.0],
        [0.0, 0.0, slope, offset],
        [0.0, 0.0, forward, 0.0],
    ]);
    (projection * view, near)
}

/// If K is not for an image of its size: a sentence, and the K that is.
pub(crate) fn size_misfit(pinhole: Pinhole) -> Option<(String, Pinhole)> {
    let Pinhole { focal: [fx, fy], centre: [cx, cy], size: [width, height], skew, .. } = pinhole;
    let factors @ [across, down] = [width / (2.0 * cx), height / (2.0 * cy)];
    let [off_x, off_y] = factors.map(|factor| (0.5 / factor - 0.5).abs());
    let is_even = (across / down - 1.0).abs() < OFF_CENTRE_EVENLY && off_x.min(off_y) > OFF_CENTRE_EVENLY;
    if cx.min(cy) <= 0.0 || !(is_even || off_x.max(off_y) > OFF_CENTRE) {
        return None;
    }
    let scaled = |x: f64, y: f64| Pinhole {
        focal: [fx * x, fy * y],
        centre: [cx * x, cy * y],
        skew: skew * x,
        ..pinhole
    };
    let is_turned = (cx / height - 0.5).abs().max((cy / width - 0.5).abs()) < OFF_CENTRE / 2.0;
    let (remedy, meant) = if is_even {
        let mean = (across * down).sqrt();
        let usual =
            [1.5, 2.0, 3.0, 4.0, 6.0, 8.0, 16.0].into_iter().flat_map(|factor| [factor, 1.0 / factor]);
        let factor = usual.into_iter().find(|factor| (mean / factor - 1.0).abs() < 0.04).unwrap_or(mean);
        let remedy =
            format!("If the image was scaled or binned, multiply fx, fy, cx and cy by {}.", short(factor));
        (remedy, scaled(factor, factor))
    } else if is_turned {
        let turned = Pinhole { focal: [fy, fx], centre: [cy, cx], ..pinhole };
        ("The width and the height may be swapped. If not, swap x and y in K.".to_owned(), turned)
    } else if off_x.min(off_y) > OFF_CENTRE / 2.0 {
        let [x, y] = factors.map(short);
        let remedy = format!(
            "If the image was resized, multiply fx and cx by {x}, and fy and cy by {y}. If it was \
             cropped, subtract the crop's corner from cx and cy."
        );
        (remedy, scaled(across, down))
    } else {
        let centre = if off_x > off_y { [width / 2.0, cy] } else { [cx, height / 2.0] };
        let remedy =
            "If the image was cropped, subtract the crop's corner from cx and cy, unless that has been done.";
        (remedy.to_owned(), Pinhole { centre, ..pinhole })
    };
    let [cx, cy, width, height] = [cx, cy, width, height].map(|value| significant(value, 5));
    let [fit_x, fit_y] = pinhole.centre.map(|centre| significant((2.0 * centre).round(), 6));
    let fault = format!(
        "K does not fit a {width}x{height} image: its principal point, {cx}, {cy}, is the middle of \
         one of about {fit_x}x{fit_y}."
    );
    Some((format!("{fault} {remedy}"), meant))
}

/// A matrix that has the K of one pinhole as its first factor, with another's in its place.
pub(super) fn with_other_k(matrix: Mat4, [from, to]: [Pinhole; 2]) -> Option<Mat4> {
    let padded = |pinhole: Pinhole| Mat4::from(Matrix3::from(pinhole.matrix()).transpose());
    Some(padded(to) * padded(from).invert()? * matrix)
}
