//! Matrices that have to be put together: from a quaternion and a translation, say, or from fx, fy, cx and cy.

use cgmath::{InnerSpace, Matrix, Matrix3, Quaternion, Rad};

use super::colmap::{self, Model};
use super::fields::Field;
use super::hints::{Hints, Role};
use super::pasted::Pasted;
use super::tokens::{self, Number, Token};
use crate::viewing::pinhole::Pinhole;
use crate::viewing::{Api, Vec3};

const ROTATIONS: &str = "r rot rmat rotation basis q qvec quat quaternion orientation rvec rvecs wxyz xyzw";

/// Rows that were worked out from some printed numbers, and are about as fine as those.
fn composed(rows: &[f64], from: &[Number], hints: Hints) -> Pasted {
    let last = from.iter().map(|number| number.last).min().unwrap_or(0);
    let numbers = rows.iter().map(|&value| Number { value, last, plain: false }).collect();
    Pasted { numbers, composed: true, hints, ..Pasted::default() }
}

fn rigid(rotation: Matrix3<f64>, translation: [f64; 3]) -> Vec<f64> {
    (0..3).flat_map(|row| Into::<[f64; 4]>::into(rotation.row(row).extend(translation[row]))).collect()
}

/// `None` unless it has length 1.
fn quaternion([w, x, y, z]: [f64; 4]) -> Option<Matrix3<f64>> {
    let quaternion = Quaternion::new(w, x, y, z);
    ((quaternion.magnitude() - 1.0).abs() < 0.02).then(|| quaternion.normalize().into())
}

fn intrinsics(pinhole: Pinhole, from: &[Number]) -> Pasted {
    composed(pinhole.matrix().as_flattened(), from, Hints::default())
}

/// The first line of numbers, if it is one of COLMAP's cameras or images.
pub(super) fn colmap_line(tokens: &[Token]) -> Option<Pasted> {
    let mut lines = tokens.split(|token| token.is("\n"));
    let line = lines.find(|line| line.iter().any(|token| token.number().is_some()))?;
    let values =
        |tokens: &[Token]| tokens::numbers(tokens).iter().map(|number| number.value).collect::<Vec<f64>>();
    let model = line.iter().enumerate().find_map(|(at, token)| Some((at, Model::named(token.word()?)?)));
    if let Some((at, model)) = model {
        let numbers = values(&line[at..]);
        let (&size, parameters) = numbers.split_first_chunk()?;
        let lens = model.pinhole(size, parameters.get(..model.parameters())?)?;
        let note = format!("Note that {}.", colmap::unsupported(model.name()));
        let notes = if lens.distortion.is_none() { vec![note] } else { Vec::new() };
        return Some(Pasted { lens: Some(lens), notes, ..intrinsics(lens, &tokens::numbers(line)) });
    }
    let numbers: Vec<Number> = line.iter().map_while(Token::number).collect();
    let &[_, w, x, y, z, a, b, c, _] = values(line).first_chunk()?;
    let is_whole = numbers.len() == 9 || numbers.len() == 10 && line.len() == 10;
    let has_ids = is_whole && numbers[0].plain && numbers[8].plain;
    if !has_ids || (line.len() == 9 && numbers[1..5].iter().all(|number| number.plain)) {
        return None;
    }
    let role = Some((Role::View, "QW QX QY QZ TX TY TZ".into()));
    let hints = Hints { role, axes: Some(Api::OpenCv), ..Hints::default() };
    Some(composed(&rigid(quaternion([w, x, y, z])?, [a, b, c]), &numbers, hints))
}

/// A rotation as a matrix, a quaternion or an axis, with any translation and any K that go with it.
pub(super) fn rotation_and_translation(fields: &[Field], text: &str) -> Option<Pasted> {
    let find = |names: &str, counts: &[usize]| {
        fields.iter().find(|field| field.is(names) && counts.contains(&field.numbers.len()))
    };
    let field = find(ROTATIONS, &[3, 4, 9])?;
    let shift = find("t p pos trans translation position location origin tvec tvecs", &[3]);
    let mut notes = Vec::new();
    let translation = shift.and_then(Field::values);
    let rotation = match (field.values::<9>(), field.values::<4>(), field.values::<3>()) {
        (Some(rows), ..) if translation.is_some() => <&Matrix3<f64>>::from(&rows).transpose(),
        (_, Some(numbers), _) if field.letters.len() == 4 => quaternion(
            ['w', 'x', 'y', 'z'].map(|letter| field.letters.find(letter).map_or(0.0, |at| numbers[at])),
        )?,
        (_, Some(numbers), _) => unlabelled(numbers, field.is("q qvec"), text, &mut notes)?,
        (.., Some(axis)) if field.is("rvec rvecs") => match Vec3::from(axis).magnitude() {
            0.0 => Matrix3::from_angle_x(Rad(0.0)),
            angle => Matrix3::from_axis_angle(Vec3::from(axis) / angle, Rad(angle)),
        },
        _ => return None,
    };
    let mut rows = rigid(rotation, translation.unwrap_or_default());
    let k = fields.iter().find(|field| field.is("k intrinsic cameramatrix mtx")).and_then(Field::values::<9>);
    if let (Some(k), Some(_)) = (k, translation) {
        let entry = |at: usize| (0..3).map(|step| k[at / 4 * 3 + step] * rows[4 * step + at % 4]).sum();
        rows = (0..12).map(entry).collect();
        notes.push("K, the rotation and the translation were multiplied together as K[R|t].".to_owned());
    }
    Some(Pasted { notes, ..composed(&rows, &field.numbers, Hints::new("", text)) })
}

/// A quaternion whose order the text may give. If it does not, `w_first` is the guess.
fn unlabelled(numbers: [f64; 4], w_first: bool, text: &str, notes: &mut Vec<String>) -> Option<Matrix3<f64>> {
    let [a, b, c, d] = numbers;
    let letters: String =
        text.to_lowercase().chars().filter(|letter| letter.is_alphabetic() && *letter != 'q').collect();
    let said = ["xyzw", "wxyz"].iter().position(|order| letters.contains(order)).map(|order| order == 1);
    let first = said.unwrap_or(w_first);
    let order = if first { "w, x, y, z" } else { "x, y, z, w" };
    notes.extend(said.is_none().then(|| {
        format!("The quaternion was taken as {order}. Write `wxyz` or `xyzw` beside it to say which.")
    }));
    quaternion(if first { [a, b, c, d] } else { [d, a, b, c] })
}

/// Four, seven or eight numbers with no names: a quaternion, a position before or after it, and a time
/// before both. Four that are no quaternion may be fx, fy, cx and cy.
pub(super) fn bare(numbers: &[Number], text: &str) -> Option<Pasted> {
    let (mut notes, mut hints) = (Vec::new(), Hints::new("", text));
    let rows = match numbers.iter().map(|number| number.value).collect::<Vec<f64>>()[..] {
        [fx, fy, cx, cy] if quaternion([fx, fy, cx, cy]).is_none() => {
            return (fx.min(fy) > 0.0).then(|| intrinsics(Pinhole::new([fx, fy, cx, cy]), numbers));
        }
        [a, b, c, d] => rigid(unlabelled([a, b, c, d], false, text, &mut notes)?, [0.0; 3]),
        [a, b, c, d, x, y, z] if quaternion([d, x, y, z]).is_none() => {
            rigid(unlabelled([a, b, c, d], true, text, &mut notes)?, [x, y, z])
        }
        [x, y, z, a, b, c, d] | [_, x, y, z, a, b, c, d] => {
            hints.role.get_or_insert((Role::Pose, "TX TY TZ QX QY QZ QW".into()));
            hints.axes = hints.axes.or((numbers.len() == 8).then_some(Api::OpenCv));
            rigid(unlabelled([a, b, c, d], false, text, &mut notes)?, [x, y, z])
        }
        _ => return None,
    };
    Some(Pasted { notes, ..composed(&rows, numbers, hints) })
}

fn scalar(fields: &[Field], names: &str) -> Option<Number> {
    let is_named = |key: &str| names.split(' ').any(|name| key == name || key == format!("camera{name}"));
    fields.iter().find(|field| is_named(&field.key))?.numbers.first().copied()
}

pub(super) fn named_intrinsics(fields: &[Field]) -> Option<Pasted> {
    let fx = scalar(fields, "fx flx f focal focallength")?;
    let numbers =
        [fx, scalar(fields, "fy fly").unwrap_or(fx), scalar(fields, "cx ppx")?, scalar(fields, "cy ppy")?];
    Some(intrinsics(Pinhole::new(numbers.map(|number| number.value)), &numbers))
}

/// The image's size and the distortion, if the text names either. Its other values mean nothing.
pub(super) fn lens(fields: &[Field]) -> Option<Pinhole> {
    let size = scalar(fields, "w width imagewidth").zip(scalar(fields, "h height imageheight"));
    let size = size.map(|(w, h)| [w.value, h.value]);
    let mut lists = fields.iter().filter(|field| matches!(field.numbers.len(), 4 | 5 | 8));
    let listed = lists.find(|field| field.is("d dist distcoeffs distortion"));
    let named = ["k1", "k2", "p1", "p2", "k3"].map(|name| scalar(fields, name));
    let terms = listed.map_or(named.into(), |field| Vec::from_iter(field.numbers.iter().copied().map(Some)));
    let term = |index: usize| terms.get(index).copied().flatten().map_or(0.0, |number| number.value);
    let distortion = Some(std::array::from_fn(term));
    let lens = Pinhole { size: size.unwrap_or([0.0; 2]), distortion, ..Pinhole::new([1.0; 4]) };
    (size.is_some() || lens.is_distorted()).then_some(lens)
}
