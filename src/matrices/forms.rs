//! The ways in which a text may hold a camera.
//!
//! Nothing here knows one library from another. Some forms are told by their names, such as a rotation
//! with a translation. Otherwise ever more of what is not the matrix is taken away: indices, then
//! whatever lies outside one field or one pair of brackets, then offsets and counts.

use cgmath::{InnerSpace, Matrix, Matrix3, Quaternion, Rad};

use super::colmap::{self, Model};
use super::fields::{self, Field};
use super::pasted::{Hints, Pasted, Role};
use super::tokens::{self, Number, Token};
use crate::viewing::pinhole::Pinhole;
use crate::viewing::{Api, Vec3};

/// More candidates than this come only from a whole file of cameras, of which the first will do.
const MOST: usize = 64;

fn is_matrix(numbers: &[Number]) -> bool {
    matches!(numbers.len(), 9 | 12 | 16)
}

/// Likeliest first. It is an error if NaN or the like stands among the numbers.
pub(super) fn candidates(text: &str, all: &[Token]) -> Result<Vec<Pasted>, String> {
    let tokens = without_indices(all);
    let (fields, numbers) = (fields::split(&tokens), tokens::numbers(&tokens));
    let plain = |label: &str, numbers: Vec<Number>| Pasted {
        numbers,
        hints: Hints::new(label, text),
        ..Pasted::default()
    };
    let complaint = tokens::complaint(all).filter(|_| !is_matrix(&numbers) || all.iter().any(is_not_finite));
    let mut found: Vec<Pasted> =
        [colmap_line(&tokens), rotation_and_translation(&fields, text)].into_iter().flatten().collect();
    if let (Some(complaint), true) =
        (complaint, found.is_empty() && !fields.iter().any(|it| it.numbers.len() == 16))
    {
        return Err(complaint);
    }
    let wholes =
        [without_counters(&tokens), numbers.clone(), tokens::numbers(all), without_aliases(&numbers)];
    found.extend(wholes.into_iter().filter(|it| is_matrix(it)).map(|numbers| plain("", numbers)));
    let matrices: Vec<&Field> = fields.iter().filter(|field| is_matrix(&field.numbers)).collect();
    for field in matrices.iter().take(MOST) {
        let note =
            format!("The text has {} matrices. This is the one after `{:.40}`.", matrices.len(), field.label);
        found.push(Pasted {
            notes: (matrices.len() > 1).then_some(note).into_iter().collect(),
            ..plain(&field.label, field.numbers.clone())
        });
    }
    let fractions: Vec<Number> = numbers.iter().copied().filter(|number| !number.plain).collect();
    let parts = bracketed(&tokens).into_iter().chain(tabled(&tokens)).chain([fractions]);
    found.extend(parts.filter(|it| is_matrix(it)).take(MOST).map(|numbers| plain("", numbers)));
    found.extend(named_intrinsics(&fields).into_iter().chain(bare(&numbers, text)));
    let lens = lens(&fields);
    found.iter_mut().for_each(|pasted| pasted.lens = pasted.lens.or(lens));
    Ok(found)
}

fn is_not_finite(token: &Token) -> bool {
    token.word().is_some_and(|word| word.parse::<f64>().is_ok())
}

/// Takes out subscripts, lengths, template arguments, and numbers that are keys.
fn without_indices(tokens: &[Token]) -> Vec<Token> {
    let is_index =
        |token: &Token| token.number().is_some_and(|it| it.plain && (0.0..=64.0).contains(&it.value));
    let (mut kept, mut at) = (Vec::<Token>::new(), 0);
    while let Some(token) = tokens.get(at) {
        let inside = tokens[at + 1..]
            .iter()
            .take(6)
            .take_while(|it| is_index(it) || it.is(",;") || it.word().is_some())
            .count();
        let (held, after) = (&tokens[at + 1..][..inside], &tokens[at + 1 + inside..]);
        let is_subscript = token.is("[(<")
            && after.first().is_some_and(|it| it.is("])>"))
            && (1..=2).contains(&tokens::numbers(held).len());
        // `np.float32(1)` is a number, though `Array(16)` is not.
        let is_cast = token.is("(")
            && kept
                .last()
                .and_then(Token::word)
                .is_some_and(|word| word.ends_with(|it: char| it.is_ascii_digit()));
        let is_key = is_index(token) && tokens.get(at + 1).is_some_and(|next| next.is(":="));
        if is_subscript && !is_cast {
            at += inside + 2;
        } else {
            kept.extend((!is_key).then(|| token.clone()));
            at += 1 + usize::from(is_key);
        }
    }
    kept
}

fn lines(tokens: &[Token]) -> Vec<Vec<Number>> {
    tokens.split(|token| token.is("\n")).map(tokens::numbers).filter(|line| !line.is_empty()).collect()
}

/// Whether whole numbers rise by even steps, as row numbers and byte offsets do.
fn is_counter(numbers: &[Number]) -> bool {
    let step = |pair: &[Number]| pair[1].value - pair[0].value;
    numbers.len() >= 3
        && numbers.iter().all(|it| it.plain)
        && step(numbers) > 0.0
        && numbers.windows(2).all(|pair| step(pair) == step(numbers))
}

/// The numbers of a table without a heading that counts its columns, or columns that count its rows.
fn without_counters(tokens: &[Token]) -> Vec<Number> {
    let mut lines = lines(tokens);
    // Among whole numbers alone, a counter could be part of the matrix.
    if lines.iter().flatten().all(|number| number.plain) || lines.len() < 3 {
        return Vec::new();
    }
    lines.drain(..usize::from(is_counter(&lines[0]) && lines.len() > 3));
    let width = lines[0].len();
    let counts = |column: usize| {
        is_counter(&lines.iter().filter_map(|line| line.get(column).copied()).collect::<Vec<_>>())
    };
    let counters: Vec<bool> = (0..width.min(MOST)).map(counts).collect();
    // A table of three rows and four columns ends in a translation, which may well be 1, 2, 3.
    let is_kept = |column: usize| {
        counters.get(column) != Some(&true) || (width == 4 && column == 3 && lines[0][3].value < 16.0)
    };
    let even = lines.iter().all(|line| line.len() == width);
    lines
        .iter()
        .filter(|_| even)
        .flat_map(|line| line.iter().zip(0..).filter(|(_, column)| is_kept(*column)).map(|it| *it.0))
        .collect()
}

/// A debugger prints each member of a union, so x comes again as r and as s.
fn without_aliases(numbers: &[Number]) -> Vec<Number> {
    let (threes, rest) = numbers.as_chunks::<3>();
    let repeated = rest.is_empty() && threes.iter().all(|[x, r, s]| x == r && x == s);
    threes.iter().filter(|_| repeated).map(|three| three[0]).collect()
}

/// What each pair of brackets holds, outermost first.
fn bracketed(tokens: &[Token]) -> Vec<Vec<Number>> {
    let (mut open, mut seen, mut found) = (Vec::new(), Vec::new(), Vec::new());
    for token in tokens {
        seen.extend(token.number());
        if token.is("[({") {
            open.push(seen.len());
        } else if let Some(start) =
            open.pop_if(|_| token.is("])}")).filter(|&start| is_matrix(&seen[start..]))
        {
            found.push(seen[start..].to_vec());
        }
    }
    found.sort_by_key(|numbers| std::cmp::Reverse(numbers.len()));
    found
}

/// Runs of lines that are as long as one another, and the last three or four numbers of each of
/// theirs, which leaves behind a log's timestamps.
fn tabled(tokens: &[Token]) -> Vec<Vec<Number>> {
    let lines = lines(tokens);
    let runs = lines.chunk_by(|a, b| a.len() == b.len());
    let ends = |run: &[Vec<Number>], count: usize| {
        run.iter().flat_map(|line| line[line.len().saturating_sub(count)..].to_vec()).collect()
    };
    let single = (lines.len() == 1).then(|| [16, 12, 9].map(|count| ends(&lines, count)));
    // One line is cut only if what goes is a label's worth of whole numbers.
    let is_label = |rest: &Vec<Number>| {
        lines[0].len() <= rest.len() + 8
            && lines[0][..lines[0].len() - rest.len()].iter().all(|it| it.plain)
            && rest.iter().all(|it| !it.plain)
    };
    let mut found: Vec<Vec<Number>> = runs
        .filter(|run| run.len() <= 4)
        .flat_map(|run| [run.concat(), ends(run, 4), ends(run, 3)])
        .collect();
    found.extend(single.into_iter().flatten().filter(is_label));
    found
}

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
fn colmap_line(tokens: &[Token]) -> Option<Pasted> {
    let line =
        tokens.split(|token| token.is("\n")).find(|line| line.iter().any(|it| it.number().is_some()))?;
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
    let ids =
        numbers[0].plain && numbers[8].plain && (line.len() > 9 || numbers[1..5].iter().any(|it| !it.plain));
    Some(composed(&rigid(quaternion([w, x, y, z]).filter(|_| ids)?, [a, b, c]), &numbers, hints))
}

/// A rotation as a matrix, a quaternion or an axis, with any translation and any K that go with it.
fn rotation_and_translation(fields: &[Field], text: &str) -> Option<Pasted> {
    let is_rotation = |field: &&Field| {
        field.is("r rot rmat rotation basis q qvec quat quaternion orientation rvec rvecs wxyz xyzw")
            && matches!(field.numbers.len(), 3 | 4 | 9)
    };
    let field = fields.iter().find(is_rotation)?;
    let shift = fields.iter().find(|it| {
        it.is("t p pos trans translation position location origin tvec tvecs") && it.numbers.len() == 3
    });
    let (mut notes, translation) = (Vec::new(), shift.and_then(Field::values));
    let rotation = match (field.values::<9>(), field.values::<4>(), field.values::<3>()) {
        (Some(rows), ..) if translation.is_some() => <&Matrix3<f64>>::from(&rows).transpose(),
        (_, Some(numbers), _) if field.letters.len() == 4 => {
            quaternion(['w', 'x', 'y', 'z'].map(|it| field.letters.find(it).map_or(0.0, |at| numbers[at])))?
        }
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
        .find(|it| it.is("k intrinsic cameramatrix mtx"))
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
fn bare(numbers: &[Number], text: &str) -> Option<Pasted> {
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

fn named_intrinsics(fields: &[Field]) -> Option<Pasted> {
    let fx = scalar(fields, "fx flx f focal focallength")?;
    let numbers =
        [fx, scalar(fields, "fy fly").unwrap_or(fx), scalar(fields, "cx ppx")?, scalar(fields, "cy ppy")?];
    Some(intrinsics(Pinhole::new(numbers.map(|number| number.value)), &numbers))
}

/// The image's size and the distortion, if the text names either. Its other values mean nothing.
fn lens(fields: &[Field]) -> Option<Pinhole> {
    let size = scalar(fields, "w width imagewidth")
        .zip(scalar(fields, "h height imageheight"))
        .map(|(w, h)| [w.value, h.value]);
    let listed = fields
        .iter()
        .find(|it| it.is("d dist distcoeffs distortion") && matches!(it.numbers.len(), 4 | 5 | 8));
    let named = ["k1", "k2", "p1", "p2", "k3"].map(|name| scalar(fields, name));
    let bend = |index: usize| {
        listed
            .map_or(named.get(index).copied().flatten(), |it| it.numbers.get(index).copied())
            .map_or(0.0, |it| it.value)
    };
    let lens = Pinhole {
        size: size.unwrap_or([0.0; 2]),
        distortion: Some(std::array::from_fn(bend)),
        ..Pinhole::new([1.0; 4])
    };
    (size.is_some() || lens.is_distorted()).then_some(lens)
}
