//! Matrices that have to be put together: from a quaternion and a translation, say, or from fx, fy, cx and cy.

use cgmath::{InnerSpace, Matrix, Matrix3, Quaternion, Rad};

use super::colmap::{self, Model};
use super::fields::Field;
use super::hints::{Hints, Role};
use super::pasted::Pasted;
use super::tokens::{self, Number, Token};
use crate::viewing::pinhole::Pinhole;
use crate::viewing::{Api, Vec3};

/// Rows that were worked out from some printed numbers, and are about as fine as those.
fn composed(rows: &[f64], from: &[Number], hints: Hints) -> Pasted {
    let last = from.iter().map(|number| number.last).min().unwrap_or(0);
    Pasted {
        numbers: rows.iter().map(|&value| Number { value, last, plain: false }).collect(),
        composed: true,
        hints,
        ..Pasted::default()
    }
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
    let line = tokens
        .split(|token| token.is("\n"))
        .find(|line| line.iter().any(|token| token.number().is_some()))?;
    let values =
        |tokens: &[Token]| tokens::numbers(tokens).iter().map(|number| number.value).collect::<Vec<f64>>();
    if let Some((at, model)) =
        line.iter().enumerate().find_map(|(at, token)| Some((at, Model::named(token.word()?)?)))
    {
        let numbers = values(&line[at..]);
        let (&size, parameters) = numbers.split_first_chunk()?;
        let lens = model.pinhole(size, parameters.get(..model.parameters())?)?;
        let notes =
            lens.distortion.is_none().then(|| format!("Note that {}.", colmap::unsupported(model.name())));
        return Some(Pasted {
            lens: Some(lens),
            notes: notes.into_iter().collect(),
            ..intrinsics(lens, &tokens::numbers(line))
        });
    }
    let numbers: Vec<Number> = line.iter().map_while(Token::number).collect();
    let (&[_, w, x, y, z, a, b, c, _], true) =
        (values(line).first_chunk()?, numbers.len() == 9 || numbers.len() == 10 && line.len() == 10)
    else {
        return None;
    };
    let hints = Hints {
        role: Some((Role::View, "QW QX QY QZ TX TY TZ".into())),
        axes: Some(Api::OpenCv),
        ..Hints::default()
    };
    let ids = numbers[0].plain
        && numbers[8].plain
        && (line.len() > 9 || numbers[1..5].iter().any(|number| !number.plain));
    Some(composed(&rigid(quaternion([w, x, y, z]).filter(|_| ids)?, [a, b, c]), &numbers, hints))
}

/// A rotation as a matrix, a quaternion or an axis, with any translation and any K that go with it.
pub(super) fn rotation_and_translation(fields: &[Field], text: &str) -> Option<Pasted> {
    let is_rotation = |field: &&Field| {
        field.is("r rot rmat rotation basis q qvec quat quaternion orientation rvec rvecs wxyz xyzw")
            && matches!(field.numbers.len(), 3 | 4 | 9)
    };
    let field = fields.iter().find(is_rotation)?;
    let shift = fields.iter().find(|candidate| {
        candidate.is("t p pos trans translation position location origin tvec tvecs")
            && candidate.numbers.len() == 3
    });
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
    if let Some(k) = fields
        .iter()
        .find(|candidate| candidate.is("k intrinsic cameramatrix mtx"))
        .and_then(Field::values::<9>)
        .filter(|_| translation.is_some())
    {
        rows = (0..12)
            .map(|at| (0..3).map(|step| k[at / 4 * 3 + step] * rows[4 * step + at % 4]).sum())
            .collect();
        notes.push("K, the rotation and the translation were multiplied together as K[R|t].".to_owned());
    }
    Some(Pasted { notes, ..composed(&rows, &field.numbers, Hints::new("", text)) })
}

/// A quaternion whose order only the text, or else a habit, can give.
fn unlabelled(
    [a, b, c, d]: [f64; 4],
    usually_first: bool,
    text: &str,
    notes: &mut Vec<String>,
) -> Option<Matrix3<f64>> {
    let letters: String =
        text.to_lowercase().chars().filter(|letter| letter.is_alphabetic() && *letter != 'q').collect();
    let said = ["xyzw", "wxyz"].iter().position(|order| letters.contains(order)).map(|order| order == 1);
    let first = said.unwrap_or(usually_first);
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
    fields
        .iter()
        .find(|field| names.split(' ').any(|name| field.key == name || field.key == format!("camera{name}")))?
        .numbers
        .first()
        .copied()
}

pub(super) fn named_intrinsics(fields: &[Field]) -> Option<Pasted> {
    let fx = scalar(fields, "fx flx f focal focallength")?;
    let numbers =
        [fx, scalar(fields, "fy fly").unwrap_or(fx), scalar(fields, "cx ppx")?, scalar(fields, "cy ppy")?];
    Some(intrinsics(Pinhole::new(numbers.map(|number| number.value)), &numbers))
}

/// The image's size and the distortion, if the text names either. Its other values mean nothing.
pub(super) fn lens(fields: &[Field]) -> Option<Pinhole> {
    let size = scalar(fields, "w width imagewidth")
        .zip(scalar(fields, "h height imageheight"))
        .map(|(w, h)| [w.value, h.value]);
    let listed = fields.iter().find(|candidate| {
        candidate.is("d dist distcoeffs distortion") && matches!(candidate.numbers.len(), 4 | 5 | 8)
    });
    let named = ["k1", "k2", "p1", "p2", "k3"].map(|name| scalar(fields, name));
    let bend = |index: usize| {
        listed
            .map_or(named.get(index).copied().flatten(), |field| field.numbers.get(index).copied())
            .map_or(0.0, |number| number.value)
    };
    let lens = Pinhole {
        size: size.unwrap_or([0.0; 2]),
        distortion: Some(std::array::from_fn(bend)),
        ..Pinhole::new([1.0; 4])
    };
    (size.is_some() || lens.is_distorted()).then_some(lens)
}
