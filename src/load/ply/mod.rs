//! PLY, text and binary: vertices, faces, triangle strips and edges, with colours.

mod header;

use self::header::{Element, Header, Property, Role};
use super::error::Fault;
use super::file::Progress;
use super::model::Parsed;
use super::scalar::Scalar;
use super::text::{self, Words};
use crate::scene::{Draft, Rgb};
use crate::settings::Axis;

/// The data after the header, as a run of numbers.
trait Data {
    fn number(&mut self, scalar: Scalar) -> Result<f64, Fault>;
    /// Checks that a record ended where it should.
    fn end_record(&mut self) -> Result<(), Fault>;
    fn has_more(&mut self) -> bool;
    fn fault(&self, cause: String) -> Fault;
    /// Reads as many records as can be read without the general machinery, and counts them.
    fn read_plain(&mut self, _element: &Element, _vertices: usize, _draft: &mut Draft) -> usize {
        0
    }
}

impl Data for Words<'_> {
    fn number(&mut self, _: Scalar) -> Result<f64, Fault> {
        self.seek_word();
        Words::number(self, "a number")
    }

    fn end_record(&mut self) -> Result<(), Fault> {
        if self.has_word() {
            Err(Words::fault(
                self,
                "this line has more numbers than the header declares; are its counts right?",
            ))
        } else {
            Ok(())
        }
    }

    fn has_more(&mut self) -> bool {
        self.seek_word()
    }

    fn fault(&self, cause: String) -> Fault {
        Words::fault(self, cause)
    }
}

struct Binary<'a> {
    bytes: &'a [u8],
    at: usize,
    big_endian: bool,
}

impl Data for Binary<'_> {
    #[inline]
    fn number(&mut self, scalar: Scalar) -> Result<f64, Fault> {
        let value = scalar.read(&self.bytes[self.at..], self.big_endian);
        let value = value
            .ok_or_else(|| self.fault("the file ends in the middle of a record; it is cut short".into()))?;
        self.at += scalar.size();
        Ok(value)
    }

    fn end_record(&mut self) -> Result<(), Fault> {
        Ok(())
    }

    fn has_more(&mut self) -> bool {
        self.at < self.bytes.len()
    }

    fn fault(&self, cause: String) -> Fault {
        Fault::at_byte(self.at, cause)
    }

    /// Bare `f32` positions and bare triangles, which is what most large files hold.
    fn read_plain(&mut self, element: &Element, vertices: usize, draft: &mut Draft) -> usize {
        let rest = &self.bytes[self.at..];
        let words = |record: &[u8]| {
            [0, 4, 8]
                .map(|at| u32::from_le_bytes([record[at], record[at + 1], record[at + 2], record[at + 3]]))
        };
        let position = |(axis, property): (usize, &Property)| {
            property.role == Role::Slot(axis) && property.scalar == Scalar::F32
        };
        let (count, size) = match (element.name.as_str(), &element.properties[..]) {
            _ if self.big_endian => (0, 0),
            ("vertex", properties @ [_, _, _]) if properties.iter().enumerate().all(position) => {
                let records = rest.as_chunks::<12>().0.iter().take(element.count);
                let count = records.len();
                draft
                    .positions
                    .extend(records.map(|record| words(record).map(|bits| f64::from(f32::from_bits(bits)))));
                (count, 12)
            }
            ("face", [Property { scalar: Scalar::I32 | Scalar::U32, list: Some(Scalar::U8), .. }]) => {
                let (records, before) =
                    (rest.as_chunks::<13>().0.iter().take(element.count), draft.triangles.len());
                draft.triangles.reserve(records.len());
                let triangles = records.take_while(|record| record[0] == 3).map(|record| words(&record[1..]));
                draft
                    .triangles
                    .extend(triangles.take_while(|&[a, b, c]| (a.max(b).max(c) as usize) < vertices));
                (draft.triangles.len() - before, 13)
            }
            _ => (0, 0),
        };
        self.at += count * size;
        count
    }
}

pub(super) fn parse(bytes: &[u8], progress: &Progress) -> Result<Parsed, Fault> {
    let header = Header::parse(bytes);
    if let Ok(header @ Header { big_endian: Some(big_endian), end, .. }) = &header {
        return read(header, Binary { bytes, at: *end, big_endian: *big_endian }, progress);
    }
    let Ok(text) = text::decode(bytes.to_vec()) else {
        return Err(Fault::at_byte(header?.end, "the header says ascii, but the data is not text"));
    };
    let header = Header::parse(&text)?;
    read(&header, Words::new(&text, header.end), progress)
}

fn read(header: &Header, mut data: impl Data, progress: &Progress) -> Result<Parsed, Fault> {
    let vertices =
        header.elements.iter().filter(|element| element.name == "vertex").map(|element| element.count).sum();
    let elements = header.elements.iter().filter(|element| !element.properties.is_empty());
    let (mut parsed, mut list) = (Parsed::default(), Vec::new());
    let (mut last, mut downward) = (None, 0);
    for element in elements {
        for done in data.read_plain(element, vertices, &mut parsed.draft)..element.count {
            if !data.has_more() {
                let disagreement = format!(
                    "the header counts {} {} elements but the file holds {done}",
                    element.count, element.name
                );
                if parsed.draft.positions.len() < vertices {
                    return Err(data.fault(format!("{disagreement}; it is cut short")));
                }
                return Ok(Parsed { shortfall: Some(data.fault(disagreement)), ..parsed });
            }
            if done % (1 << 16) == 0 {
                progress.advance(0)?;
            }
            record(element, &mut data, vertices, &mut list, &mut parsed.draft)
                .map(|down| downward += usize::from(down))?;
        }
        last = Some(element);
    }
    // Photogrammetry keeps its first camera's axes, in which y is down. The ground then faces −y.
    let cloud = parsed.draft.triangles.is_empty() && parsed.draft.polygons.is_empty();
    parsed.up_axis = (cloud && 4 * downward > 3 * vertices).then_some(Axis::MinusY);
    // What follows the last element is more of the same, if it reads as that to the very end.
    if let (Some(element), true) = (last, data.has_more()) {
        let (mut more, mut count) = (Draft::default(), element.count);
        while data.has_more() && record(element, &mut data, vertices, &mut list, &mut more).is_ok() {
            count += 1;
        }
        if !data.has_more() && count > element.count && more.polygons.iter().all(|&(corners, _)| corners > 2)
        {
            parsed.draft.append(&more);
            parsed.warnings.push(format!(
                "the header counts {} {} elements but the file holds {count}; all were read",
                element.count, element.name
            ));
        } else if header.big_endian.is_none() || count > element.count + 2 {
            parsed.warnings.push("ignored data after the last element".into());
        }
    }
    Ok(parsed)
}

/// Reads one record into the draft, and says whether it has a normal that points towards −y.
#[inline]
fn record(
    element: &Element,
    data: &mut impl Data,
    vertices: usize,
    list: &mut Vec<u32>,
    draft: &mut Draft,
) -> Result<bool, Fault> {
    /// In a list of triangle strips, −1 starts the next strip.
    const RESTART: u32 = u32::MAX;
    let strips = element.name == "tristrips";
    let index = |value: f64| match value {
        -1.0 if strips => Ok(RESTART),
        _ if value >= 0.0 && value < vertices as f64 && value.fract() == 0.0 => Ok(value as u32),
        _ => Err(format!("there is no vertex {value}; the file has {vertices}, counted from 0")),
    };
    let (mut slots, mut colored) = ([0.0; 9], false);
    list.clear();
    for property in &element.properties {
        let length = property.list.map_or(Ok(1.0), |scalar| data.number(scalar))?;
        if length < 0.0 || length.fract() != 0.0 {
            return Err(data.fault(format!("a list cannot have {length} entries")));
        }
        for _ in 0..length as u64 {
            let value = data.number(property.scalar)?;
            match property.role {
                Role::Slot(slot @ 3..6) => (slots[slot], colored) = (value / property.scalar.full(), true),
                Role::Slot(slot) => slots[slot] = value,
                Role::Corners => list.push(index(value).map_err(|cause| data.fault(cause))?),
                Role::Unused => {}
            }
        }
    }
    data.end_record()?;
    let [x, y, z, red, green, blue, from, to, normal_y] = slots;
    let color = colored.then(|| Rgb::from_unit_or_bytes([red, green, blue]));
    match element.name.as_str() {
        "vertex" => draft.vertex([x, y, z], color),
        "face" => draft.face(list, color),
        "tristrips" => list.split(|&index| index == RESTART).for_each(|strip| draft.strip(strip, color)),
        "edge" if element.property(Role::Slot(7)).is_some() => {
            let [from, to] = [from, to].map(|end| index(end).map_err(|cause| data.fault(cause)));
            draft.lines.push([from?, to?]);
        }
        "edge" => draft.polyline(list),
        _ => {}
    }
    Ok(normal_y < 0.0)
}
