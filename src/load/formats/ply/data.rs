//! The numbers after a PLY header, from text or from binary data that is read a window at a time.

use std::borrow::Cow;

use super::header::{Element, Property, Role};
use crate::load::{Contents, Fault, Progress, Scalar, Words};
use crate::mesh::MeshBuilder;

/// The data after the header, as a run of numbers.
pub(super) trait Data {
    fn number(&mut self, scalar: Scalar) -> Result<f64, Fault>;
    /// Moves past the end of a record, and says whether that left anything unread.
    fn end_record(&mut self) -> bool;
    fn has_more(&mut self) -> bool;
    fn fault(&self, cause: String) -> Fault;
    /// Reads a record that has no lists.
    fn record(&mut self, element: &Element, row: &mut [f64]) -> Result<(), Fault> {
        if !self.floats(element, row) {
            for (value, property) in row.iter_mut().zip(&element.properties) {
                *value = self.number(property.scalar)?;
            }
        }
        if self.end_record() {
            Err(self.fault("this line has more numbers than the header declares".into()))
        } else {
            Ok(())
        }
    }
    /// Reads a whole row of floats at once, if the encoding allows that. Returns whether it did.
    fn floats(&mut self, _: &Element, _: &mut [f64]) -> bool {
        false
    }
    /// Reads as many records as can be read without the general machinery, and counts them. `vertices` is the
    /// number that the file has.
    fn read_plain(&mut self, _: &Element, _vertices: usize, _: &mut MeshBuilder) -> Result<usize, Fault> {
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

pub(super) struct Binary<'a> {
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

    #[inline]
    fn floats(&mut self, element: &Element, row: &mut [f64]) -> bool {
        let words = self.window[self.at..].as_chunks().0;
        let can = element.is_floats && !self.big_endian && words.len() >= row.len();
        if can {
            row.iter_mut().zip(words).for_each(|(value, &word)| *value = f32::from_le_bytes(word).into());
            self.at += 4 * row.len();
        }
        can
    }

    /// Bare `f32` positions and bare triangles, which is what most large files hold.
    fn read_plain(
        &mut self,
        element: &Element,
        vertices: usize,
        builder: &mut MeshBuilder,
    ) -> Result<usize, Fault> {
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
