//! Matrices that have to be put together: from a quaternion and a translation, say, or from fx, fy, cx and
//! cy.

use cgmath::{InnerSpace, Matrix, Matrix3, Quaternion, Rad, SquareMatrix};

use super::colmap::{self, Model};
use super::fields::Field;
use super::hints::{Hints, Role};
use super::pasted::Pasted;
use super::tokens::{self, Number, Token};
use crate::figures::short;
use crate::viewing::pinhole::Pinhole;
use crate::viewing::{Api, Vec3};

const ROTATIONS: &str = "r rot rmat rotation basis q qvec quat quaternion orientation rvec rvecs wxyz xyzw";

const POSITIONS: &str = "pos position location origin";

/// A matrix that a text may hold.
pub(super) struct Candidate {
    pub pasted: Pasted,
    /// The numbers of the text that it accounts for.
    pub used: Vec<Number>,
    /// Whether the text sets it apart, so that it is worth explaining even if it is no camera.
    pub is_delimited: bool,
}

impl Candidate {
    fn noting(mut self, notes: impl IntoIterator<Item = String>) -> Self {
        self.pasted.notes.extend(notes);
        self
    }

    fn with_lens(mut self, lens: Pinhole) -> Self {
        self.pasted.lens = Some(lens);
        self
    }
}

/// Rows that were worked out from some printed numbers, and are about as fine as those.
fn composed(rows: &[f64], from: &[Number], hints: Hints) -> Candidate {
    let last = from.iter().map(|number| number.last).min().unwrap_or(0);
    let numbers = rows.iter().map(|&value| Number { last, ..Number::exact(value) }).collect();
    let pasted = Pasted { numbers, composed: true, hints, ..Pasted::default() };
    Candidate { pasted, used: from.to_vec(), is_delimited: true }
}

fn values(numbers: &[Number]) -> Vec<f64> {
    numbers.iter().map(|number| number.value).collect()
}

/// The rows of K[R|t].
fn times(k: &[f64], extrinsics: &[f64]) -> Vec<f64> {
    let entry = |at: usize| (0..3).map(|step| k[at / 4 * 3 + step] * extrinsics[4 * step + at % 4]).sum();
    (0..12).map(entry).collect()
}

/// K[R|t] for a camera whose principal point is the middle of its image. The columns of `axes` are its right,
/// down and ahead, in the world.
fn centred(
    axes: Matrix3<f64>,
    eye: Vec3,
    focal: [f64; 2],
    size: [f64; 2],
    from: &[Number],
) -> Option<Candidate> {
    let is_rotation = cgmath::abs_diff_eq!(axes * axes.transpose(), Matrix3::identity(), epsilon = 0.03);
    let lens = Pinhole { size, ..Pinhole::new([focal[0], focal[1], size[0] / 2.0, size[1] / 2.0]) };
    let rows =
        times(lens.matrix().as_flattened(), &rigid(axes.transpose(), (axes.transpose() * -eye).into()));
    (is_rotation && lens.is_valid()).then(|| composed(&rows, from, Hints::default()).with_lens(lens))
}

fn rigid(rotation: Matrix3<f64>, translation: [f64; 3]) -> Vec<f64> {
    (0..3).flat_map(|row| Into::<[f64; 4]>::into(rotation.row(row).extend(translation[row]))).collect()
}

/// `None` unless it has length 1.
fn quaternion([w, x, y, z]: [f64; 4]) -> Option<Matrix3<f64>> {
    let quaternion = Quaternion::new(w, x, y, z);
    ((quaternion.magnitude() - 1.0).abs() < 0.02).then(|| quaternion.normalize().into())
}

fn intrinsics(pinhole: Pinhole, from: &[Number]) -> Candidate {
    composed(pinhole.matrix().as_flattened(), from, Hints::default())
}

/// A line of COLMAP's cameras.txt or images.txt.
pub(super) fn colmap_line(line: &[Token]) -> Option<Candidate> {
    let model = line.iter().enumerate().find_map(|(at, token)| Some((at, Model::named(token.word()?)?)));
    if let Some((at, model)) = model {
        let numbers = tokens::numbers(&line[at..]);
        let used = numbers.get(..2 + model.parameters())?;
        let lens = model.pinhole([used[0].value, used[1].value], &values(&used[2..]))?;
        let note = format!("Note that {}.", colmap::unsupported(model.name()));
        return Some(
            intrinsics(lens, used).with_lens(lens).noting(lens.distortion.is_none().then_some(note)),
        );
    }
    let numbers: Vec<Number> = line.iter().map_while(Token::number).collect();
    let &[_, w, x, y, z, a, b, c, _] = values(&numbers).first_chunk()?;
    let is_whole = numbers.len() == 9 || numbers.len() == 10 && line.len() == 10;
    let has_ids = is_whole && numbers[0].plain && numbers[8].plain;
    if !has_ids || (line.len() == 9 && numbers[1..5].iter().all(|number| number.plain)) {
        return None;
    }
    let role = Some((Role::View, "QW QX QY QZ TX TY TZ".into()));
    let hints = Hints { role, axes: Some(Api::OpenCv), ..Hints::default() };
    let mut image = composed(&rigid(quaternion([w, x, y, z])?, [a, b, c]), &numbers[1..8], hints);
    image.pasted.label = line.last().and_then(Token::word).unwrap_or_default().to_owned();
    Some(image)
}

/// As librealsense prints them: `[ 848x480  p[421 238]  f[428 428]  Brown Conrady [0 0 0 0 0] ]`.
pub(super) fn realsense_line(line: &[Token]) -> Option<Candidate> {
    let starts = |at: usize, name: &str| {
        line.get(at).and_then(Token::word) == Some(name)
            && line.get(at + 1).is_some_and(|token| token.is("["))
    };
    let at = (0..line.len()).find(|&at| starts(at, "p") && starts(at + 5, "f"))?;
    let (before, after) = (tokens::numbers(&line[..at]), tokens::numbers(&line[at..]));
    let (size, [cx, cy, fx, fy]) = (before.last_chunk::<2>()?, after.first_chunk()?.map(|it| it.value));
    let terms = after.get(4..9).unwrap_or_default();
    let model = Vec::from_iter(line[at + 6..].iter().filter_map(Token::word)).join(" ");
    let is_opencv = model == "Brown Conrady" || terms.iter().all(|term| term.value == 0.0);
    let distortion =
        is_opencv.then(|| std::array::from_fn(|index| terms.get(index).map_or(0.0, |it| it.value)));
    let lens = Pinhole { size: size.map(|side| side.value), distortion, ..Pinhole::new([fx, fy, cx, cy]) };
    let note = format!(
        "Its distortion is {model:.40}, which is not OpenCV's, so no pixel can be worked out with it."
    );
    let used = [&size[..], &after[..4], if is_opencv { terms } else { &[] }].concat();
    Some(intrinsics(lens, &used).with_lens(lens).noting((!is_opencv).then_some(note)))
}

/// A row of LLFF's poses_bounds.npy: a 3×5 matrix, and then the nearest and the farthest depth. The matrix's
/// columns are the camera's down, right and back, its place, and the image's height, width and focal length.
pub(super) fn llff_row(numbers: &[Number]) -> Option<Candidate> {
    let row: [f64; 17] = values(numbers).try_into().ok()?;
    let [down, right, back, eye, lens] =
        [0, 1, 2, 3, 4].map(|at| Vec3::new(row[at], row[at + 5], row[at + 10]));
    let [near, far] = [row[15], row[16]].map(short);
    let note = format!(
        "It is a row of LLFF's poses_bounds, multiplied out as K[R|t]. Its scene lies at depths from {near} to {far}."
    );
    Some(
        centred(Matrix3::from_cols(right, down, -back), eye, [lens.z; 2], [lens.y, lens.x], numbers)?
            .noting([note]),
    )
}

/// An entry of a splat trainer's cameras.json, which has a pose with OpenCV's axes, and no principal point.
pub(super) fn splat_camera(fields: &[Field]) -> Option<Candidate> {
    let named = |key: &str| fields.iter().find(|field| field.key == key);
    let (rotation, position) = (named("rotation")?, named("position")?);
    let [fx, fy, width, height] = ["fx", "fy", "width", "height"].map(|key| scalar(fields, key));
    let lens = [fx?, fy?, width?, height?];
    let [fx, fy, width, height] = lens.map(|number| number.value);
    let axes = <&Matrix3<f64>>::from(&rotation.values::<9>()?).transpose();
    let used = [&rotation.numbers[..], &position.numbers, &lens].concat();
    let note =
        "It is a splat trainer's camera: a pose with OpenCV's axes, multiplied out as K[R|t].".to_owned();
    let camera = centred(axes, position.values::<3>()?.into(), [fx, fy], [width, height], &used)?;
    named("cx").is_none().then(|| camera.noting([note]))
}

/// A rotation as a matrix, a quaternion or an axis, with any translation and any K that go with it.
pub(super) fn rotation_and_translation(fields: &[Field], hints: &Hints) -> Option<Candidate> {
    let find = |names: &str, counts: &[usize]| {
        fields.iter().find(|field| field.is(names) && counts.contains(&field.numbers.len()))
    };
    let field = find(ROTATIONS, &[3, 4, 9])?;
    let shift = find(&format!("t p trans translation tvec tvecs {POSITIONS}"), &[3]);
    let mut notes = Vec::new();
    let translation = shift.and_then(Field::values);
    let rotation = match (field.values::<9>(), field.values::<4>(), field.values::<3>()) {
        (Some(rows), ..) if translation.is_some() => <&Matrix3<f64>>::from(&rows).transpose(),
        (_, Some(numbers), _) if field.letters.len() == 4 => quaternion(
            ['w', 'x', 'y', 'z'].map(|letter| field.letters.find(letter).map_or(0.0, |at| numbers[at])),
        )?,
        (_, Some(numbers), _) => unlabelled(numbers, field.is("q qvec"), hints, &mut notes)?,
        (.., Some(axis)) if field.is("rvec rvecs") => match Vec3::from(axis).magnitude() {
            0.0 => Matrix3::from_angle_x(Rad(0.0)),
            angle => Matrix3::from_axis_angle(Vec3::from(axis) / angle, Rad(angle)),
        },
        _ => return None,
    };
    let mut rows = rigid(rotation, translation.unwrap_or_default());
    // A position is no t, so then K stays a matrix of its own.
    let has_t = shift.is_some_and(|shift| !shift.is(POSITIONS));
    let k = if has_t { find("k intrinsic cameramatrix mtx", &[9]) } else { None };
    if let Some(k) = k {
        rows = times(&values(&k.numbers), &rows);
        notes.push("K, the rotation and the translation were multiplied together as K[R|t].".to_owned());
    }
    let mut candidate = composed(&rows, &field.numbers, hints.clone()).noting(notes);
    candidate.used.extend([shift, k].into_iter().flatten().flat_map(|field| &field.numbers));
    Some(candidate)
}

/// A quaternion whose order the text may give. If it does not, `w_first` is the guess.
fn unlabelled(
    numbers: [f64; 4],
    w_first: bool,
    hints: &Hints,
    notes: &mut Vec<String>,
) -> Option<Matrix3<f64>> {
    let [a, b, c, d] = numbers;
    let first = hints.w_first.unwrap_or(w_first);
    let order = if first { "w, x, y, z" } else { "x, y, z, w" };
    notes.extend(hints.w_first.is_none().then(|| {
        format!("The quaternion was taken as {order}. Write `wxyz` or `xyzw` beside it to say which.")
    }));
    quaternion(if first { [a, b, c, d] } else { [d, a, b, c] })
}

/// Four, seven or eight numbers with no names: a quaternion, a position before or after it, and a time
/// before both. Four that are no quaternion may be fx, fy, cx and cy.
pub(super) fn bare(numbers: &[Number], hints: &Hints) -> Option<Candidate> {
    let (mut notes, mut hints) = (Vec::new(), hints.clone());
    let rows = match values(numbers)[..] {
        [fx, fy, cx, cy] if quaternion([fx, fy, cx, cy]).is_none() => {
            return (fx.min(fy) > 0.0).then(|| intrinsics(Pinhole::new([fx, fy, cx, cy]), numbers));
        }
        [a, b, c, d] => rigid(unlabelled([a, b, c, d], false, &hints, &mut notes)?, [0.0; 3]),
        [a, b, c, d, x, y, z] if quaternion([d, x, y, z]).is_none() => {
            rigid(unlabelled([a, b, c, d], true, &hints, &mut notes)?, [x, y, z])
        }
        [x, y, z, a, b, c, d] | [_, x, y, z, a, b, c, d] => {
            hints.role.get_or_insert((Role::Pose, "TX TY TZ QX QY QZ QW".into()));
            hints.axes = hints.axes.or((numbers.len() == 8).then_some(Api::OpenCv));
            rigid(unlabelled([a, b, c, d], false, &hints, &mut notes)?, [x, y, z])
        }
        _ => return None,
    };
    Some(composed(&rows, &numbers[numbers.len().saturating_sub(7)..], hints).noting(notes))
}

fn scalar(fields: &[Field], names: &str) -> Option<Number> {
    let is_named = |key: &str| names.split(' ').any(|name| key == name || key == format!("camera{name}"));
    fields.iter().find(|field| is_named(&field.key))?.numbers.first().copied()
}

pub(super) fn named_intrinsics(fields: &[Field]) -> Option<Candidate> {
    let fx = scalar(fields, "fx flx f focal focallength")?;
    let numbers =
        [fx, scalar(fields, "fy fly").unwrap_or(fx), scalar(fields, "cx ppx")?, scalar(fields, "cy ppy")?];
    Some(intrinsics(Pinhole::new(numbers.map(|number| number.value)), &numbers))
}

/// The image's size and the distortion, if the text names either, and the numbers that say so. The lens's
/// other values mean nothing. Of several lists of coefficients, none is known to be the right one.
pub(super) fn lens(fields: &[Field]) -> Option<(Pinhole, Vec<Number>)> {
    let size = scalar(fields, "w width imagewidth").zip(scalar(fields, "h height imageheight"));
    let is_list =
        |field: &&Field| matches!(field.numbers.len(), 4 | 5 | 8) && field.is("d dist distcoeffs distortion");
    let terms = match Vec::from_iter(fields.iter().filter(is_list))[..] {
        [listed] => Vec::from_iter(listed.numbers.iter().copied().map(Some)),
        _ => ["k1", "k2", "p1", "p2", "k3"].map(|name| scalar(fields, name)).into(),
    };
    let term = |index: usize| terms.get(index).copied().flatten().map_or(0.0, |number| number.value);
    let distortion = Some(std::array::from_fn(term));
    let sides = size.map_or([0.0; 2], |(width, height)| [width.value, height.value]);
    let used =
        Vec::from_iter(size.into_iter().flat_map(<[Number; 2]>::from).chain(terms.iter().flatten().copied()));
    (!used.is_empty()).then_some((Pinhole { size: sides, distortion, ..Pinhole::new([1.0; 4]) }, used))
}
