//! What follows a PLY header, as text or as binary.

use super::header::{Element, Property, Role};
use crate::load::error::Fault;
use crate::load::scalar::Scalar;
use crate::load::text::Words;
use crate::scene::Draft;

/// The data after the header, as a run of numbers.
pub(super) trait Data {
    fn number(&mut self, scalar: Scalar) -> Result<f64, Fault>;
    /// Moves past the end of a record, and says whether that left anything unread.
    fn end_record(&mut self) -> bool;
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

pub(super) struct Binary<'a> {
    pub bytes: &'a [u8],
    pub at: usize,
    pub big_endian: bool,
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

    fn end_record(&mut self) -> bool {
        false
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
