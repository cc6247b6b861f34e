//! 3D boxes, as detectors and data sets have them. Each row is a centre, a length, a width, a height and a
//! yaw about z in radians, and then perhaps a label and a score.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use cgmath::{Matrix3, Rad};

use super::formats::numpy::array::Array;
use super::model::{BOXES, Model};
use super::text::{self, number, quoted};
use super::{Fault, Price, Progress, contents, limits};
use crate::color::Rgb;
use crate::figures::significant;
use crate::mesh::{MAX_COORDINATE, MeshBuilder};
use crate::scene::{Callout, Object, Paint, Part};
use crate::viewing::Vec3;

const FORM: &str = "a box is x, y, z, length, width, height and yaw, and then any label and score";
/// They stand out from the colours of height, which the points are likely to have.
const COLORS: [Rgb; 6] =
    [Rgb([255, 95, 215]), Rgb([255, 135, 0]), Rgb([175, 135, 255]), Rgb::RED, Rgb::CYAN, Rgb::YELLOW];

struct Row {
    numbers: [f64; 7],
    label: String,
    score: Option<f64>,
}

/// The boxes for the model at a path, with a part for each label. In a folder, theirs is the file that has
/// its name.
pub(super) fn load(given: &Path, model: Option<&Path>, progress: &Progress) -> Result<Model, Fault> {
    let file = if given.is_dir() { beside(given, model, progress) } else { Some(given.to_owned()) };
    let read = |file: &Path| {
        let bytes = contents::read(file, progress)?;
        if bytes.starts_with(Array::MAGIC) {
            return of_array(&Array::parse(bytes[..].into())?);
        }
        of_text(&text::decode(bytes).map_err(|_| Fault::new(format!("this is not text; {FORM}")))?)
    };
    let rows = file.map(|file| read(&file).map_err(|fault| fault.within(file.display()))).transpose()?;
    let rows = rows.unwrap_or_default();
    progress.budget.spend(rows.len() as u64, Price::Node, "boxes")?;
    let mut by_label: BTreeMap<&str, Vec<&Row>> = BTreeMap::new();
    rows.iter().for_each(|row| by_label.entry(&row.label).or_default().push(row));
    let mut boxes = Model { parts: vec![Part::new(BOXES, None)], ..Model::default() };
    for (label, rows) in by_label {
        boxes.parts.extend((!label.is_empty()).then(|| Part::new(label, Some(0))));
        boxes
            .objects
            .extend(object(label, &rows).map(|object| Object { part: boxes.parts.len() - 1, ..object }));
    }
    Ok(boxes)
}

/// A frame in which nothing was found may have no file.
fn beside(folder: &Path, model: Option<&Path>, progress: &Progress) -> Option<PathBuf> {
    let name = model?.file_name()?.to_string_lossy();
    let stems = [name.rsplit_once('.')?.0, name.split_once('.')?.0];
    let names =
        stems.into_iter().flat_map(|stem| ["txt", "csv", "npy"].map(|ending| format!("{stem}.{ending}")));
    let files = names.map(|name| folder.join(name)).filter(|file| Some(file.as_path()) != model);
    files.inspect(|file| progress.dependencies.add(file)).find(|file| file.is_file())
}

fn of_text(text: &[u8]) -> Result<Vec<Row>, Fault> {
    let mut rows = Vec::new();
    let ending = if text.contains(&b'\n') { b'\n' } else { b'\r' };
    for (line_number, line) in (1..).zip(text.split(|&byte| byte == ending)) {
        let line = line.split(|&byte| byte == b'#').next().unwrap_or_default();
        let has = |mark: &u8| line.contains(mark);
        let mark = [b';', b'\t', b','].into_iter().find(has).unwrap_or(b' ');
        let words = line.split(|&byte| byte == mark).map(|word| word.trim_ascii());
        let words =
            words.map(|word| word.strip_prefix(b"\"").and_then(|it| it.strip_suffix(b"\"")).unwrap_or(word));
        let words = Vec::from_iter(words.filter(|word| !word.is_empty()));
        // A header has no numbers.
        if words.is_empty() || (rows.is_empty() && words.iter().all(|word| number(word).is_none())) {
            continue;
        }
        rows.push(row(&words).map_err(|cause| Fault::at_line(line_number, format!("{cause}; {FORM}")))?);
    }
    Ok(rows)
}

fn of_array(array: &Array<'_>) -> Result<Vec<Row>, Fault> {
    let ([_, 7..=9] | [7..=9]) = array.shape[..] else {
        return Err(Fault::new(format!("the array is {}, and {FORM}", array.shape_text())));
    };
    let (rows, width, value) = array.matrix(array.shape.len() - 1);
    let of_row = |index: usize| {
        let words = Vec::from_iter((0..width).map(|column| value(index, column).to_string()));
        row(&Vec::from_iter(words.iter().map(String::as_bytes)))
            .map_err(|cause| Fault::new(format!("row {index}: {cause}")))
    };
    (0..rows).map(of_row).collect()
}

fn row(words: &[&[u8]]) -> Result<Row, String> {
    if words.len() >= 15 && number(words[0]).is_none() {
        return Err(
            "this is one of KITTI's labels, which are in a camera's frame and not the lidar's".to_owned()
        );
    }
    let (first, rest) =
        words.split_first_chunk::<7>().ok_or(format!("this row has {} values", words.len()))?;
    let mut numbers = [0.0; 7];
    for (value, word) in numbers.iter_mut().zip(first) {
        let finite = number(word).filter(|value| value.abs() <= MAX_COORDINATE / 4.0);
        *value = finite.ok_or_else(|| format!("expected a number, found {}", quoted(word)))?;
    }
    // A label is a word or a whole number, so a last number that follows one, or is a fraction, is a score.
    let score =
        rest.last().and_then(|word| number(word)).filter(|score| rest.len() > 1 || score.fract() != 0.0);
    let label = &rest[..rest.len() - usize::from(score.is_some())];
    if label.len() > 1 && label.iter().any(|word| number(word).is_some()) {
        return Err(format!("this row has {} values", words.len()));
    }
    let word =
        |word: &&[u8]| number(word).map_or(String::from_utf8_lossy(word).into(), |it| significant(it, 9));
    Ok(Row { numbers, label: limits::name(&Vec::from_iter(label.iter().map(word)).join(" ")), score })
}

/// A cross on one end of each box shows which way it faces.
fn object(label: &str, rows: &[&Row]) -> Option<Object> {
    // A label has the same colour in every file.
    let color = COLORS[label.bytes().map(usize::from).sum::<usize>() % COLORS.len()];
    let (mut builder, mut callouts) = (MeshBuilder::default(), Vec::new());
    for &&Row { numbers: [x, y, z, length, width, height, yaw], score, .. } in rows {
        let first = builder.positions.len() as u32;
        for corner in 0..8 {
            let [a, b, c] = [(1, length), (2, width), (4, height)]
                .map(|(bit, side)| if corner & bit == 0 { -side } else { side });
            let offset = Matrix3::from_angle_z(Rad(yaw)) * Vec3::new(a, b, c) / 2.0;
            builder.vertex((Vec3::new(x, y, z) + offset).into(), None);
            builder.lines.extend(
                [1, 2, 4]
                    .iter()
                    .filter(|&bit| corner & bit != 0)
                    .map(|bit| [first + corner - bit, first + corner]),
            );
        }
        builder.lines.extend([[1, 7], [3, 5]].map(|ends| ends.map(|end| first + end)));
        let text = format!("{label} {}", score.map_or(String::new(), |score| format!("{score:.2}")))
            .trim()
            .to_owned();
        callouts.extend((!text.is_empty()).then(|| Callout {
            at: Vec3::new(x, y, z + height.abs() / 2.0),
            text,
            color,
        }));
    }
    let (mesh, _) = builder.finish()?;
    Some(Object { paint: Paint::Flat(color), callouts: callouts.into(), ..Object::new(BOXES, mesh) })
}
