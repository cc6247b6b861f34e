//! What follows a PLY header, as text or as binary.

use std::borrow::Cow;

use super::header::{Element, Property, Role};
use crate::load::binary::Scalar;
use crate::load::contents::Contents;
use crate::load::error::Fault;
use crate::load::progress::Progress;
use crate::load::words::Words;
use crate::mesh::MeshBuilder;

/// The data after the header, as a run of numbers.
pub(super) trait Data {
    fn number(&mut self, scalar: Scalar) -> Result<f64, Fault>;
    /// Moves past the end of a record, and says whether that left anything unread.
    fn end_record(&mut self) -> bool;
    fn has_more(&mut self) -> bool;
    fn fault(&self, cause: String) -> Fault;
    /// Reads as many records as can be read without the general machinery, and counts them.
    fn read_plain(
        &mut self,
        _element: &Element,
        _vertices: usize,
        _draft: &mut MeshBuilder,
    ) -> Result<usize, Fault> {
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
        (self.start, self.at) = (self.start + self.at, 0);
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
            (done, self.at) = (done + taken, taken * SIZE);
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
    fn read_plain(
        &mut self,
        element: &Element,
        vertices: usize,
        builder: &mut MeshBuilder,
    ) -> Result<usize, Fault> {
        let words = |record: &[u8]| {
            let word =
                |at: usize| u32::from_le_bytes([record[at], record[at + 1], record[at + 2], record[at + 3]]);
            [word(0), word(4), word(8)]
        };
        let position = |(axis, property): (usize, &Property)| {
            property.role == Role::Slot(axis) && property.scalar == Scalar::F32
        };
        let most = element.count.min(self.contents.len() / 12);
        match (element.name.as_str(), &element.properties[..]) {
            _ if self.big_endian => Ok(0),
            ("vertex", properties @ [_, _, _]) if properties.iter().enumerate().all(position) => {
                builder.positions.reserve(most);
                self.records::<12>(element.count, |records| {
                    builder.positions.extend(
                        records
                            .iter()
                            .map(|record| words(record).map(|bits| f64::from(f32::from_bits(bits)))),
                    );
                    records.len()
                })
            }
            ("face", [Property { scalar: Scalar::I32 | Scalar::U32, list: Some(Scalar::U8), .. }]) => {
                builder.triangles.reserve(most);
                self.records::<13>(element.count, |records| {
                    let before = builder.triangles.len();
                    let triangles =
                        records.iter().take_while(|record| record[0] == 3).map(|record| words(&record[1..]));
                    builder
                        .triangles
                        .extend(triangles.take_while(|&[a, b, c]| (a.max(b).max(c) as usize) < vertices));
                    builder.triangles.len() - before
                })
            }
            _ => Ok(0),
        }
    }
}
