//! A COLMAP model, as text or binary: its cameras' lenses, each image's pose, and the points.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use cgmath::{InnerSpace, Quaternion, SquareMatrix};

use crate::color::Rgb;
use crate::load::reconstruction::{self, COLMAP};
use crate::load::text::{self, printable, quoted};
use crate::load::{Fault, Parsed, Progress, Scalar, Words, contents, file};
use crate::matrices::colmap::{Model, unsupported};
use crate::mesh::MeshBuilder;
use crate::scene::SceneCamera;
use crate::viewing::pinhole::Pinhole;
use crate::viewing::{Api, Convention, Lens, Mat4};

/// A file's records. In text each is a line. In binary their count comes first, and all is little-endian.
enum Records<'a> {
    Text(Words<'a>),
    Binary { bytes: &'a [u8], at: usize, left: Option<u64> },
}

impl Records<'_> {
    fn fault(&self, cause: impl std::fmt::Display) -> Fault {
        match self {
            Self::Text(words) => words.fault(cause),
            Self::Binary { at, .. } => Fault::at_byte(*at, cause),
        }
    }

    fn short(&self) -> Fault {
        self.fault("the file ends in the middle of a record; it is cut short")
    }

    /// Moves to the next record, if there is one.
    fn next(&mut self) -> Result<bool, Fault> {
        let count = match self {
            Self::Text(words) => return Ok(words.seek_word()),
            Self::Binary { left: Some(left), .. } => *left,
            Self::Binary { .. } => self.number(Scalar::U64, "a count")? as u64,
        };
        if let Self::Binary { left, .. } = self {
            *left = Some(count.saturating_sub(1));
        }
        Ok(count > 0)
    }

    #[inline]
    fn number(&mut self, scalar: Scalar, what: &str) -> Result<f64, Fault> {
        match self {
            Self::Text(words) => words.number(what),
            Self::Binary { bytes, at, .. } => {
                let value = scalar.read(&bytes[*at..], false).inspect(|_| *at += scalar.size());
                value.ok_or_else(|| self.short())
            }
        }
    }

    #[inline]
    fn numbers<const N: usize>(&mut self, scalar: Scalar, what: &str) -> Result<[f64; N], Fault> {
        let mut numbers = [0.0; N];
        numbers.iter_mut().try_for_each(|number| self.number(scalar, what).map(|value| *number = value))?;
        Ok(numbers)
    }

    fn name(&mut self) -> Result<String, Fault> {
        match self {
            Self::Text(words) => Ok(words.line()),
            Self::Binary { bytes, at, .. } => {
                let name = memchr::memchr(0, &bytes[*at..]).map(|length| &bytes[*at..][..length]);
                name.inspect(|name| *at += name.len() + 1)
                    .map(|name| String::from_utf8_lossy(name).into())
                    .ok_or_else(|| self.short())
            }
        }
    }

    /// Passes over the rest of a line or, in binary, a count and that many items of a `size`.
    #[inline]
    fn skip_list(&mut self, size: usize) -> Result<(), Fault> {
        let count = if let Self::Binary { .. } = self { self.number(Scalar::U64, "a count")? } else { 0.0 };
        let length = (count as usize).saturating_mul(size);
        match self {
            Self::Text(words) => words.skip_line(),
            Self::Binary { bytes, at, .. } if length <= bytes.len() - *at => *at += length,
            Self::Binary { .. } => return Err(self.short()),
        }
        Ok(())
    }
}

/// `file` is any of the model's. Without its cameras or its images, the points are still worth showing.
pub(super) fn parse(file: &Path, progress: &Progress) -> Result<Parsed, Fault> {
    let paths = COLMAP.map(|name| reconstruction::beside(file, name));
    paths.iter().for_each(|path| progress.dependencies.add(path));
    let [lenses_path, images_path, points_path] = &paths;
    let mut parsed = Parsed::default();
    let lack = if let Some(path) = [images_path, lenses_path].into_iter().find(|path| !path.exists()) {
        Some(format!("{} is missing", file::name(path)))
    } else {
        let lenses = read(lenses_path, progress, lenses)?;
        parsed = read(images_path, progress, |records| images(records, &lenses))?;
        parsed.cameras.is_empty().then(|| format!("{} lists no images", file::name(images_path)))
    };
    if points_path.exists() {
        parsed.builder = read(points_path, progress, points)?;
    }
    match lack {
        Some(lack) if parsed.builder.positions.is_empty() => {
            return Err(Fault::new(format!("this COLMAP model has no points, and {lack}")));
        }
        Some(lack) => parsed.warnings.push(format!("drawn without its cameras ({lack})")),
        None => {}
    }
    // The photographs are in `images`, beside the model's folder or one of those that lead to it.
    let folders = ["", "..", "../..", "../../.."].map(|up| file.with_file_name(up).join("images"));
    for folder in folders.iter().filter(|folder| folder.is_dir()) {
        parsed.cameras.iter().for_each(|camera| progress.dependencies.add_unread(folder.join(&camera.name)));
    }
    parsed.up_axis = reconstruction::up_axis(&parsed.cameras);
    Ok(parsed)
}

fn read<T>(
    path: &Path,
    progress: &Progress,
    parse: impl FnOnce(&mut Records<'_>) -> Result<T, Fault>,
) -> Result<T, Fault> {
    let parsed = contents::read(path, progress).and_then(|bytes| {
        if file::extension(path) == "bin" {
            // An empty file has not even a count of its records.
            return parse(&mut Records::Binary { bytes: &bytes, at: 0, left: bytes.is_empty().then_some(0) });
        }
        let text = text::decode(bytes).map_err(|_| Fault::new("it is not text"))?;
        parse(&mut Records::Text(Words::new(&text, 0)))
    });
    parsed.map_err(|fault| fault.within(path.file_name().unwrap_or_default().display()))
}

/// COLMAP's models are numbered from 0. A number beyond this is damage, and not a model that is new to us.
const MOST_MODELS: f64 = 100.0;

#[derive(Default)]
struct Lenses {
    /// Each camera's lens and the name of its model, by its id.
    by_id: HashMap<u32, (Pinhole, String)>,
    /// In binary, nothing after an unknown model can be found. This stands in for all that is lost so.
    after_unknown: Option<(Pinhole, String)>,
}

fn lenses(records: &mut Records<'_>) -> Result<Lenses, Fault> {
    let mut lenses = Lenses::default();
    while records.next()? {
        let id = records.number(Scalar::U32, "a camera's id")? as u32;
        let (model, name) = model(records)?;
        let size = records.numbers(Scalar::U64, "the image's size")?;
        let parameters = (0..model.map_or(0, Model::parameters))
            .map(|_| records.number(Scalar::F64, "a parameter"))
            .collect::<Result<Vec<f64>, Fault>>()?;
        let lens = model.map_or(Some(Pinhole::unknown(size)), |model| model.pinhole(size, &parameters));
        let lens = lens.filter(Pinhole::is_valid);
        let lens = lens.ok_or_else(|| records.fault("a size or a focal length is not a number above 0"))?;
        match records {
            Records::Text(words) => words.skip_line(),
            Records::Binary { .. } if model.is_none() => {
                return Ok(Lenses { after_unknown: Some((lens, name)), ..lenses });
            }
            Records::Binary { .. } => {}
        }
        lenses.by_id.insert(id, (lens, name));
    }
    Ok(lenses)
}

/// A camera's model, unless it is one that we do not know, and its name.
fn model(records: &mut Records<'_>) -> Result<(Option<Model>, String), Fault> {
    let (model, name) = match records {
        Records::Text(words) => {
            let word = words.word().unwrap_or_default();
            if !word.first().is_some_and(u8::is_ascii_alphabetic) {
                return Err(words.fault(format!("expected a camera model, found {}", quoted(word))));
            }
            let name = String::from_utf8_lossy(word).into_owned();
            (Model::named(&name), name)
        }
        Records::Binary { .. } => match records.number(Scalar::U32, "a model")? {
            id @ ..MOST_MODELS => (Model::with_id(id as usize), format!("number {id}")),
            id => return Err(records.fault(format!("there is no camera model {id}"))),
        },
    };
    Ok((model, model.map_or(name, |model| model.name().to_owned())))
}

/// Each image as a camera, with a warning for each model of distortion that is not supported.
fn images(records: &mut Records<'_>, lenses: &Lenses) -> Result<Parsed, Fault> {
    let mut cameras = Vec::new();
    let mut models = BTreeSet::new();
    while records.next()? {
        records.number(Scalar::U32, "an image's id")?;
        let [w, x, y, z, shift @ ..] = records.numbers::<7>(Scalar::F64, "a pose")?;
        let id = records.number(Scalar::U32, "a camera's id")?;
        let known = lenses.by_id.get(&(id as u32)).or(lenses.after_unknown.as_ref());
        let &(lens, ref model) = known.ok_or_else(|| records.fault(format!("there is no camera {id}")))?;
        let view = Mat4::from_translation(shift.into()) * Mat4::from(Quaternion::new(w, x, y, z).normalize());
        let name = printable(&records.name()?);
        let scene_camera = |pose: Mat4| {
            let pose = pose * Convention::OPENCV.to_opengl();
            let lens = Lens::of_pinhole(lens);
            SceneCamera { name, alias: None, pose, lens, image: None, api: Api::OpenCv, is_photograph: true }
                .moved(Mat4::identity())
        };
        let camera = view.invert().and_then(scene_camera);
        cameras.push(camera.ok_or_else(|| records.fault("this pose is no rotation and translation"))?);
        models.extend(lens.distortion.is_none().then_some(model.as_str()));
        // The next line lists where points were seen. It may be empty or, in a file made by hand, missing.
        if let Records::Text(words) = records {
            let start = words.at;
            if words.seek_word() && is_image(words.raw_line()) {
                words.at = start;
            }
        } else {
            records.skip_list(24)?;
        }
    }
    cameras.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(Parsed { cameras, warnings: models.into_iter().map(unsupported).collect(), ..Parsed::default() })
}

/// An image's line has ten words or more, and a name among them. A line of points has numbers in threes.
fn is_image(line: &[u8]) -> bool {
    let words: Vec<&[u8]> =
        line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).take(64).collect();
    words.len() == 10 || words.iter().skip(9).any(|word| text::number(word).is_none())
}

fn points(records: &mut Records<'_>) -> Result<MeshBuilder, Fault> {
    let mut builder = MeshBuilder::default();
    while records.next()? {
        records.number(Scalar::U64, "a point's id")?;
        let position = records.numbers(Scalar::F64, "a coordinate")?;
        let color = records.numbers(Scalar::U8, "a colour")?;
        builder.vertex(position, Some(Rgb(color.map(|channel| channel as u8))));
        records.number(Scalar::F64, "an error")?;
        records.skip_list(8)?;
    }
    // Points that were never given colours are all black.
    if builder.attributes.vertex.colors.iter().all(|&color| color == Some(Rgb::BLACK)) {
        builder.attributes.vertex.colors.clear();
    }
    Ok(builder)
}
