//! PLY, text and binary: vertices, faces, triangle strips and edges, with colours and normals.

mod header;

use std::borrow::Cow;

use self::header::{Element, Header, Property, Role, SLOTS};
use crate::color::Rgb;
use crate::load::progress::{Progress, STEP};
use crate::load::text::{self, counted};
use crate::load::{Contents, Fault, Parsed, Scalar, Words};
use crate::mesh::{MeshBuilder, Normal, normals};
use crate::settings::Axis;

/// The spherical harmonic of degree 0, which is 1 / (2√π).
const HARMONIC: f64 = 0.282_094_791_773_878_14;
/// In a list of triangle strips, −1 starts the next strip.
const RESTART: u32 = u32::MAX;

/// What the records have held so far.
#[derive(Default)]
struct Records {
    /// How many vertices the header promises.
    vertices: usize,
    builder: MeshBuilder,
    normals: Vec<Option<Normal>>,
    alphas: Vec<u8>,
    /// How many faces had more numbers than the header declares.
    overlong: usize,
    list: Vec<u32>,
}

pub(super) fn parse(contents: Contents<'_>, progress: &Progress) -> Result<Parsed, Fault> {
    let header = Header::parse(&contents.stretch(0..STEP)?)
        .or_else(|_| Header::parse(&contents.stretch(0..contents.len())?));
    if let Ok(header @ Header { big_endian: Some(big_endian), end, .. }) = &header {
        return read(header, Binary::new(&contents, *end, *big_endian, progress), progress);
    }
    let Ok(text) = text::decode(contents.whole()?) else {
        return Err(Fault::at_byte(header?.end, "the header says ascii, but the data is not text"));
    };
    let header = Header::parse(&text)?;
    read(&header, Words::new(&text, header.end), progress)
}

fn read(header: &Header, mut data: impl Data, progress: &Progress) -> Result<Parsed, Fault> {
    let named = || header.elements.iter().filter(|element| element.name == "vertex");
    let vertices = named().map(|element| element.count).sum();
    let mut records = Records { vertices, ..Records::default() };
    let mut parsed = Parsed::default();
    let mut last = None;
    'elements: for element in header.elements.iter().filter(|element| !element.properties.is_empty()) {
        for done in data.read_plain(element, &mut records)?..element.count {
            if !data.has_more() {
                let disagreement = disagreement(element, done);
                if records.builder.positions.len() < vertices {
                    return Err(data.fault(format!("{disagreement}; it is cut short")));
                }
                parsed.shortfall = Some(data.fault(disagreement));
                break 'elements;
            }
            if done % (1 << 16) == 0 {
                progress.advance(0)?;
            }
            records.read(element, &mut data)?;
        }
        last = Some(element);
    }
    // Photogrammetry keeps its first camera's axes, in which y is down. The ground then faces −y.
    let downward = records.normals.iter().flatten().filter(|normal| normal[1] < 0).count();
    let cloud = records.builder.triangles.is_empty() && records.builder.polygons.is_empty();
    let splats = named().any(|element| element.has("f_dc_0"));
    parsed.up_axis = (cloud && (splats || 4 * downward > 3 * vertices)).then_some(Axis::MinusY);
    if let (Some(element), true) = (last, data.has_more()) {
        parsed.warnings.extend(records.read_surplus(element, &mut data, header.big_endian.is_none()));
    }
    if records.overlong > 0 {
        let count = counted(records.overlong, "face", "faces");
        parsed.warnings.push(format!("ignored numbers that the header does not declare, after {count}"));
    }
    records.builder.set_normals(&records.normals);
    records.builder.set_alphas(&records.alphas);
    Ok(Parsed { builder: records.builder, ..parsed })
}

fn disagreement(element: &Element, found: usize) -> String {
    format!("the header counts {} {} elements but the file holds {found}", element.count, element.name)
}

impl Records {
    /// What follows the last element is more of the same, if it reads as that to the very end.
    fn read_surplus(&mut self, element: &Element, data: &mut impl Data, is_text: bool) -> Option<String> {
        let mut more = Self { vertices: self.vertices, ..Self::default() };
        let mut count = element.count;
        while data.has_more() && more.read(element, data).is_ok() {
            count += 1;
        }
        let are_polygons = more.builder.polygons.iter().all(|&corners| corners > 2);
        if !data.has_more() && count > element.count && are_polygons {
            self.builder.append(&more.builder);
            self.builder.materials.extend(more.builder.materials);
            return Some(format!("{}; all were read", disagreement(element, count)));
        }
        (is_text || count > element.count + 2).then(|| "ignored data after the last element".into())
    }

    #[inline]
    fn read(&mut self, element: &Element, data: &mut impl Data) -> Result<(), Fault> {
        let (strips, vertices) = (element.name == "tristrips", self.vertices);
        let index = |value: f64| match value {
            -1.0 if strips => Ok(RESTART),
            _ if value >= 0.0 && value < vertices as f64 && value.fract() == 0.0 => Ok(value as u32),
            _ => Err(format!("there is no vertex {value}; the file has {vertices}, counted from 0")),
        };
        let (mut slots, list) = ([None; SLOTS.len()], &mut self.list);
        list.clear();
        for property in &element.properties {
            let length = property.list.map_or(Ok(1.0), |scalar| data.number(scalar))?;
            if length < 0.0 || length.fract() != 0.0 {
                return Err(data.fault(format!("a list cannot have {length} entries")));
            }
            for _ in 0..length as u64 {
                let value = data.number(property.scalar)?;
                match property.role {
                    Role::Slot(slot @ 3..7) => slots[slot] = Some(value / property.scalar.full()),
                    Role::Slot(slot) => slots[slot] = Some(value),
                    Role::Corners => list.push(index(value).map_err(|cause| data.fault(cause))?),
                    Role::Unused => {}
                }
            }
        }
        // A valid face may drag its texture coordinates along. Elsewhere the counts are likely wrong.
        match data.end_record() {
            true if list.len() >= 3 => self.overlong += 1,
            true => {
                let cause = "this line has more numbers than the header declares; are its counts right?";
                return Err(data.fault(cause.into()));
            }
            false => {}
        }

        let [x, y, z, red, green, blue, alpha, from, to, nx, ny, nz, splat @ ..] = slots;
        let given = |three: [Option<f64>; 3]| {
            (three != [None; 3]).then(|| three.map(|channel| channel.unwrap_or(0.0)))
        };
        let splat = given(splat).map(|splat| Rgb::from_unit(splat.map(|weight| 0.5 + HARMONIC * weight)));
        let color = given([red, green, blue]).map(Rgb::from_unit_or_bytes).or(splat);
        let builder = &mut self.builder;
        match (element.name.as_str(), from.zip(to)) {
            ("vertex", _) => {
                builder.vertex(given([x, y, z]).unwrap_or_default(), color);
                self.normals.extend(given([nx, ny, nz]).map(normals::packed));
                self.alphas.extend(alpha.map(Rgb::alpha));
            }
            ("face", _) => builder.face_with_alpha(list, color, alpha.map_or(u8::MAX, Rgb::alpha)),
            ("tristrips", _) => {
                list.split(|&index| index == RESTART).for_each(|strip| builder.strip(strip, color))
            }
            ("edge", Some(ends)) => {
                let [from, to] =
                    <[f64; 2]>::from(ends).map(|end| index(end).map_err(|cause| data.fault(cause)));
                builder.line([from?, to?], color);
            }
            ("edge", None) => list.array_windows().for_each(|&ends| builder.line(ends, color)),
            _ => {}
        }
        Ok(())
    }
}

/// The data after the header, as a run of numbers.
trait Data {
    fn number(&mut self, scalar: Scalar) -> Result<f64, Fault>;
    /// Moves past the end of a record, and says whether that left anything unread.
    fn end_record(&mut self) -> bool;
    fn has_more(&mut self) -> bool;
    fn fault(&self, cause: String) -> Fault;
    /// Reads as many records as can be read without the general machinery, and counts them.
    fn read_plain(&mut self, _: &Element, _: &mut Records) -> Result<usize, Fault> {
        Ok(0)
    }
}

impl Data for Words<'_> {
    fn number(&mut self, _: Scalar) -> Result<f64, Fault> {
        self.seek_word();
        Words::number(self, "a number")
    }

    fn end_record(&mut self) -> bool {
        std::iter::from_fn(|| self.word()).count() > 0
    }

    fn has_more(&mut self) -> bool {
        self.seek_word()
    }

    fn fault(&self, cause: String) -> Fault {
        Words::fault(self, cause)
    }
}

/// How much binary data is in hand at a time.
const WINDOW: usize = 1 << 18;

struct Binary<'a> {
    contents: &'a Contents<'a>,
    progress: &'a Progress,
    big_endian: bool,
    /// The bytes in hand, where they start in the file, and how many of them have been read.
    window: Cow<'a, [u8]>,
    start: usize,
    at: usize,
}

impl<'a> Binary<'a> {
    pub fn new(contents: &'a Contents<'a>, start: usize, big_endian: bool, progress: &'a Progress) -> Self {
        Self { contents, progress, big_endian, window: Cow::default(), start, at: 0 }
    }

    /// Moves the window on to what has not been read.
    #[cold]
    fn slide(&mut self) -> Result<(), Fault> {
        self.progress.advance(self.at)?;
        self.start += std::mem::take(&mut self.at);
        self.window = self.contents.stretch(self.start..self.start + WINDOW)?;
        Ok(())
    }

    /// Reads up to `count` records of one size, for as long as `take` takes all that it is offered.
    fn records<const SIZE: usize>(
        &mut self,
        count: usize,
        mut take: impl FnMut(&[[u8; SIZE]]) -> usize,
    ) -> Result<usize, Fault> {
        let mut done = 0;
        loop {
            self.slide()?;
            let records = self.window.as_chunks::<SIZE>().0;
            let taken = take(&records[..records.len().min(count - done)]);
            done += taken;
            self.at = taken * SIZE;
            if taken < WINDOW / SIZE {
                return Ok(done);
            }
        }
    }
}

impl Data for Binary<'_> {
    #[inline]
    fn number(&mut self, scalar: Scalar) -> Result<f64, Fault> {
        if self.at + scalar.size() > self.window.len() {
            self.slide()?;
        }
        let value = scalar.read(&self.window[self.at..], self.big_endian);
        let value = value
            .ok_or_else(|| self.fault("the file ends in the middle of a record; it is cut short".into()))?;
        self.at += scalar.size();
        Ok(value)
    }

    fn end_record(&mut self) -> bool {
        false
    }

    fn has_more(&mut self) -> bool {
        self.start + self.at < self.contents.len()
    }

    fn fault(&self, cause: String) -> Fault {
        Fault::at_byte(self.start + self.at, cause)
    }

    /// Bare `f32` positions and bare triangles, which is what most large files hold.
    fn read_plain(&mut self, element: &Element, read: &mut Records) -> Result<usize, Fault> {
        let &mut Records { ref mut builder, vertices, .. } = read;
        let words = |record: &[u8]| [0, 1, 2].map(|word| u32::from_le_bytes(record.as_chunks().0[word]));
        let position = |(axis, property): (usize, &Property)| {
            property.role == Role::Slot(axis) && property.scalar == Scalar::F32
        };
        let most = element.count.min(self.contents.len() / 12);
        match (element.name.as_str(), &element.properties[..]) {
            _ if self.big_endian => Ok(0),
            ("vertex", properties @ [_, _, _]) if properties.iter().enumerate().all(position) => {
                builder.positions.reserve(most);
                self.records::<12>(element.count, |records| {
                    let position = |record: &[u8; 12]| words(record).map(|bits| f32::from_bits(bits).into());
                    builder.positions.extend(records.iter().map(position));
                    records.len()
                })
            }
            ("face", [Property { scalar: Scalar::I32 | Scalar::U32, list: Some(Scalar::U8), .. }]) => {
                builder.triangles.reserve(most);
                self.records::<13>(element.count, |records| {
                    let before = builder.triangles.len();
                    let triangles =
                        records.iter().take_while(|record| record[0] == 3).map(|record| words(&record[1..]));
                    let in_range = |&[a, b, c]: &[u32; 3]| (a.max(b).max(c) as usize) < vertices;
                    builder.triangles.extend(triangles.take_while(in_range));
                    builder.triangles.len() - before
                })
            }
            _ => Ok(0),
        }
    }
}
