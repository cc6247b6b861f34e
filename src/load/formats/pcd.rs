//! The Point Cloud Library's PCD: as text, binary, or binary that is compressed a field at a time.

use std::borrow::Cow;
use std::collections::HashMap;

use crate::color::Rgb;
use crate::load::text::{self, quoted};
use crate::load::{Array, Budget, Fault, Parsed, Price, Progress, Recorder, Scalar, Words, limits, recorder};
use crate::mesh::MeshBuilder;
use crate::settings::Axis;

/// The fields that are read, each by any of its names.
const WANTED: [&[&str]; 6] = [&["x"], &["y"], &["z"], &["rgb", "rgba"], &["intensity"], &["label"]];
const COLOR: usize = 3;

/// Whether the first lines are those of a header.
pub(super) fn has_header(bytes: &[u8]) -> bool {
    let mut words = Words::new(&bytes[..bytes.len().min(4096)], 0);
    let mut first_word = || {
        let word = words.seek_word().then(|| words.word())??.to_ascii_lowercase();
        // A scene file has a version too.
        let valid = !words.line().contains('=');
        valid.then_some(word)
    };
    let first = first_word().unwrap_or_default();
    let [fields, next] =
        if first == b"version" { [first_word(), first_word()] } else { [Some(first), first_word()] }
            .map(Option::unwrap_or_default);
    matches!(&fields[..], b"fields" | b"columns")
        && matches!(&next[..], b"size" | b"type" | b"count" | b"width" | b"points")
}

struct Field {
    name: String,
    scalar: Scalar,
    /// How many numbers it has.
    count: usize,
    /// Its index among those that are [`WANTED`].
    slot: Option<usize>,
}

struct Header {
    fields: Vec<Field>,
    points: usize,
    /// Whether its points are the pixels of a depth camera.
    organized: bool,
    encoding: String,
    end: usize,
}

impl Header {
    fn parse(bytes: &[u8]) -> Result<Self, Fault> {
        let mut words = Words::new(bytes, 0);
        let mut lines = HashMap::<String, Vec<String>>::new();
        let lower = |word: &[u8]| String::from_utf8_lossy(word).to_lowercase();
        while !lines.contains_key("data") {
            let key = words.seek_word().then(|| words.word()).flatten();
            let key = lower(key.ok_or_else(|| words.fault("the file ends before `DATA`; it is cut short"))?);
            let is_names = matches!(key.as_str(), "fields" | "columns");
            let word =
                |word: &[u8]| if is_names { String::from_utf8_lossy(word).into_owned() } else { lower(word) };
            lines.insert(key, std::iter::from_fn(|| words.word()).map(word).collect());
            words.line();
        }
        let list = |key: &str| lines.get(key).map_or(&[][..], Vec::as_slice);
        let whole = |key: &str, index: usize, default: u64| match list(key).get(index) {
            Some(word) => word.parse().map_err(|_| format!("{} is no {}", quoted(word), key.to_uppercase())),
            None => Ok(default),
        };
        let field = |(index, name): (usize, &String)| {
            let scalar =
                scalar(list("type").get(index).map_or("f", String::as_str), whole("size", index, 4)?)?;
            let count = limits::count(whole("count", index, 1)?, "numbers in a field")?;
            let slot = WANTED.iter().position(|names| count > 0 && names.contains(&&*name.to_lowercase()));
            Ok(Field { name: name.clone(), scalar, count, slot })
        };
        let header = || {
            let names = list("fields").iter().chain(list("columns"));
            let fields: Vec<Field> = names.enumerate().map(field).collect::<Result<_, String>>()?;
            if (0..2).any(|axis| fields.iter().all(|field| field.slot != Some(axis))) {
                return Err("the points have no x and y".to_owned());
            }
            let (width, height) = (whole("width", 0, 0)?, whole("height", 0, 1)?);
            let points = limits::count(whole("points", 0, width.saturating_mul(height))?, "points")?;
            let end = words.at + if bytes[words.at..].starts_with(b"\r\n") { 2 } else { 1 };
            let organized = width.min(height) > 1;
            Ok(Self { fields, points, organized, encoding: list("data").concat(), end: end.min(bytes.len()) })
        };
        header().map_err(|cause| words.fault(format!("in the header, {cause}")))
    }

    fn short(&self, found: usize) -> String {
        format!("the header counts {} points but the file holds {found}; it is cut short", self.points)
    }
}

fn scalar(kind: &str, size: u64) -> Result<Scalar, String> {
    Ok(match (kind, size) {
        ("i", 1) => Scalar::I8,
        ("u", 1) => Scalar::U8,
        ("i", 2) => Scalar::I16,
        ("u", 2) => Scalar::U16,
        ("i", 4) => Scalar::I32,
        ("u", 4) => Scalar::U32,
        ("i", 8) => Scalar::I64,
        ("u", 8) => Scalar::U64,
        ("f", 4) => Scalar::F32,
        ("f", 8) => Scalar::F64,
        _ => return Err(format!("there is no type {} of {size} bytes", quoted(kind))),
    })
}

struct Cloud {
    /// For each of the header's fields, unless it is a position, a colour or padding.
    recorders: Vec<Option<Recorder>>,
    builder: MeshBuilder,
    intensities: Vec<f32>,
    labels: Vec<u8>,
}

impl Cloud {
    fn new(header: &Header, progress: &Progress) -> Self {
        let recorder = |Field { name, scalar, count, slot }: &Field| {
            let is_value = slot.is_none_or(|slot| slot > COLOR) && *count > 0 && name != "_";
            is_value.then(|| Recorder::new(name, *count, *scalar, header.points, progress))
        };
        let recorders = header.fields.iter().map(recorder).collect();
        Self { recorders, builder: MeshBuilder::default(), intensities: Vec::new(), labels: Vec::new() }
    }

    #[inline]
    fn add(&mut self, [x, y, z, color, intensity, label]: [Option<f64>; WANTED.len()]) {
        let color = color.map(|packed| Rgb([16, 8, 0].map(|shift| (packed as u32 >> shift) as u8)));
        self.builder.vertex([x, y, z].map(|coordinate| coordinate.unwrap_or(0.0)), color);
        self.intensities.extend(intensity.map(|value| value as f32));
        self.labels.extend(label.map(|value| value as u64 as u8));
    }
}

pub(super) fn check_header(head: &[u8]) -> Result<(), Fault> {
    let is_whole = memchr::memmem::find(head, b"\nDATA ").is_some_and(|end| head[..end].is_ascii());
    if is_whole { Header::parse(head).map(drop) } else { Ok(()) }
}

pub(super) fn parse(bytes: &[u8], progress: &Progress) -> Result<Parsed, Fault> {
    let header = Header::parse(bytes)?;
    let cloud = Cloud::new(&header, progress);
    let (Cloud { mut builder, intensities, labels, recorders }, warnings) = match header.encoding.as_str() {
        "ascii" => read_text(bytes, &header, cloud)?,
        "binary" | "binary_compressed" => (read_binary(bytes, &header, cloud, &progress.budget)?, Vec::new()),
        other => return Err(Fault::at_byte(header.end, format!("unknown encoding {}", quoted(other)))),
    };
    builder.attributes.vertex.set_readings(labels, &intensities);
    builder.attributes.fields.points = recorder::finish(recorders.into_iter().flatten());
    if builder.attributes.vertex.colors.iter().all(|&color| color == Some(Rgb::BLACK)) {
        builder.attributes.vertex.colors.clear();
    }
    // NaN is how a camera says that it saw nothing there, and is no fault.
    let seen: Vec<bool> =
        builder.positions.iter().map(|position| !position.iter().any(|x| x.is_nan())).collect();
    builder.keep_vertices(&seen);
    let in_front = header.organized && builder.positions.iter().all(|&[_, _, z]| z >= 0.0);
    Ok(Parsed { up_axis: in_front.then_some(Axis::MinusY), warnings, ..builder.into() })
}

/// A colour is four bytes. Text has the number that they would be in the type of their field.
fn packed_color(value: f64, scalar: Scalar) -> u32 {
    // Some writers declare a float and print the integer. With a full alpha, no float is likely to be as
    // large.
    const OPAQUE: std::ops::RangeInclusive<f64> = 0xFF00_0000_u32 as f64..=u32::MAX as f64;
    let is_integer = match scalar {
        Scalar::F32 | Scalar::F64 => OPAQUE.contains(&value),
        _ => value.fract() == 0.0 && value.abs() <= u32::MAX.into(),
    };
    if is_integer { value as i64 as u32 } else { (value as f32).to_bits() }
}

fn read_text(bytes: &[u8], header: &Header, mut cloud: Cloud) -> Result<(Cloud, Vec<String>), Fault> {
    let mut words = Words::new(bytes, header.end);
    let mut row = Vec::new();
    while words.seek_word() {
        let mut slots = [None; WANTED.len()];
        for (field, recorder) in header.fields.iter().zip(&mut cloud.recorders) {
            row.clear();
            for index in 0..field.count {
                let value = words.number("a number")?;
                row.push(value);
                if let (Some(slot), 0) = (field.slot, index) {
                    slots[slot] =
                        Some(if slot == COLOR { packed_color(value, field.scalar).into() } else { value });
                }
            }
            recorder.iter_mut().for_each(|recorder| recorder.add_row(&row));
        }
        if words.has_word() {
            return Err(words.fault("this line has more numbers than the header declares"));
        }
        cloud.add(slots);
    }
    let found = cloud.builder.positions.len();
    if found < header.points {
        return Err(words.fault(header.short(found)));
    }
    let count = text::counted(header.points, "point", "points");
    let surplus = format!("the header counts {count} but the file holds {found}; all were read");
    Ok((cloud, (found > header.points).then_some(surplus).into_iter().collect()))
}

fn read_binary(bytes: &[u8], header: &Header, mut cloud: Cloud, budget: &Budget) -> Result<Cloud, Fault> {
    let width = |field: &Field| field.scalar.size() * field.count;
    let length = header.fields.iter().map(width).sum::<usize>();
    let compressed = header.encoding != "binary";
    let mut data = Cow::from(&bytes[header.end..]);
    if compressed {
        data = decompress(&data, budget).map_err(|cause| Fault::at_byte(header.end, cause))?.into();
    }
    if data.len() / length < header.points {
        return Err(Fault::at_byte(bytes.len(), header.short(data.len() / length)));
    }
    let (mut arrays, mut before): ([Option<Array<'_>>; WANTED.len()], usize) = Default::default();
    for (field, recorder) in header.fields.iter().zip(&mut cloud.recorders) {
        let (start, stride) =
            if compressed { (before * header.points, width(field)) } else { (before, length) };
        if let Some(slot) = field.slot {
            let scalar = if slot == COLOR { Scalar::U32 } else { field.scalar };
            let values = data.get(start..).unwrap_or_default();
            arrays[slot] = Some(Array { stride, ..Array::packed(values, scalar, 1, header.points) });
        }
        let value = |point: usize, component: usize| {
            field.scalar.read(&data[start + point * stride + component * field.scalar.size()..], false)
        };
        if let Some(recorder) = recorder {
            recorder.add_all(header.points, |point, component| value(point, component).unwrap_or(f64::NAN));
        }
        before += width(field);
    }
    (0..header.points).for_each(|point| {
        cloud.add(arrays.each_ref().map(|array| array.as_ref().map(|array| array.get::<1>(point)[0])))
    });
    Ok(cloud)
}

/// The two sizes, and then LZF.
fn decompress(data: &[u8], budget: &Budget) -> Result<Vec<u8>, String> {
    let short = "the compressed points are cut short";
    let size = |at: usize| {
        data.get(at..).and_then(|rest| Scalar::U32.read(rest, false)).map(|size| size as usize).ok_or(short)
    };
    let (packed, unpacked) = (size(0)?, size(4)?);
    let packed = data[8..].get(..packed).ok_or(short)?;
    budget.spend(unpacked as u64, Price::Unpacked, "decompressed bytes")?;
    let whole = lzf::decompress(packed, unpacked).ok().filter(|bytes| bytes.len() == unpacked);
    whole.ok_or_else(|| "the compressed points are damaged".to_owned())
}
