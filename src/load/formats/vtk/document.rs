//! The outline of one of VTK's XML files: its pieces, where their arrays are, and the other files that it
//! gathers.

use std::collections::HashMap;

use super::encoding::{Compressor, Encoding, Stream};
use super::numbers::{self, Numbers};
use crate::load::text::{number, quoted};
use crate::load::xml::{self, Step, Tag};
use crate::load::{Budget, Fault, Price, Scalar, Words};

/// An element's attributes, and where its tag ends.
#[derive(Default)]
pub(super) struct Element {
    attributes: HashMap<String, String>,
    pub offset: usize,
}

impl Element {
    fn new(tag: &Tag<'_>) -> Self {
        let attributes =
            tag.attributes.iter().map(|(name, value)| (name.local.to_owned(), value.trim().to_owned()));
        Self { attributes: attributes.collect(), offset: tag.offset }
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.attributes.get(key).map(String::as_str)
    }

    pub fn numbers<const N: usize>(&self, key: &str) -> Result<Option<[f64; N]>, String> {
        let parse = |text: &str| {
            let all: Option<Vec<f64>> = text.split_whitespace().map(|word| number(word.as_bytes())).collect();
            all.and_then(|all| all.try_into().ok()).ok_or_else(|| format!("{key} cannot be {}", quoted(text)))
        };
        self.get(key).map(parse).transpose()
    }

    pub fn count(&self, key: &str) -> Result<Option<usize>, String> {
        Ok(self.numbers(key)?.map(|[count]| count.min(1e12) as usize))
    }
}

#[derive(Default)]
pub(super) struct Piece {
    pub element: Element,
    /// Each with the name of the element that it is in.
    pub arrays: Vec<(String, Element)>,
}

pub(super) struct Document<'a> {
    pub bytes: &'a [u8],
    pub root: Element,
    /// The element that is named after the file's type.
    pub grid: Element,
    pub pieces: Vec<Piece>,
    /// The pieces of a parallel file, the blocks of a multi-block one, or the time steps of a collection.
    pub references: Vec<Element>,
    /// What follows the XML, and whether it is base64.
    appended: Option<(&'a [u8], bool)>,
}

impl<'a> Document<'a> {
    /// Raw data at its end is no XML, so the document is read only up to there.
    pub fn parse(bytes: &'a [u8], budget: &Budget) -> Result<Self, Fault> {
        let end = memchr::memmem::find(bytes, b"<AppendedData");
        let mut text = String::from_utf8_lossy(&bytes[..end.unwrap_or(bytes.len())]);
        if text.len() != end.unwrap_or(bytes.len()) {
            // Offsets in the text must be those in the file.
            let plain = bytes[..end.unwrap_or(bytes.len())]
                .iter()
                .map(|&it| if it.is_ascii() { char::from(it) } else { '?' });
            text = String::from_iter(plain).into();
        }
        let appended = end.and_then(|end| {
            let (tag, data) = bytes[end..].split_at(memchr::memchr(b'_', &bytes[end..])? + 1);
            Some((data, memchr::memmem::find(tag, b"base64").is_some()))
        });
        if end.is_some() {
            text += "</VTKFile>";
        }
        let (root, grid) = Default::default();
        let mut document = Self { bytes, root, grid, pieces: Vec::new(), references: Vec::new(), appended };
        let mut open: Vec<String> = Vec::new();
        xml::walk(&text, |step| {
            match step {
                Step::Open(tag) => {
                    budget.spend(1, Price::Node, "more elements")?;
                    document.take(tag, &open);
                    open.push(tag.name.local.to_owned());
                }
                Step::Close => drop(open.pop()),
                Step::Text(_) => {}
            }
            Ok(())
        })?;
        Ok(document)
    }

    /// Takes a tag, which is inside those that are `open`.
    fn take(&mut self, tag: &Tag<'_>, open: &[String]) {
        match (tag.name.local, open, self.pieces.last_mut()) {
            (_, [], _) => self.root = Element::new(tag),
            (name, [_], _) if Some(name) == self.root.get("type") => self.grid = Element::new(tag),
            ("Piece" | "DataSet", ..)
                if tag.get("Source").or(tag.get("file")).is_some_and(|it| !it.is_empty()) =>
            {
                self.references.push(Element::new(tag))
            }
            ("Piece", [_, _], _) => {
                self.pieces.push(Piece { element: Element::new(tag), arrays: Vec::new() })
            }
            ("DataArray" | "Array", [_, _, piece, section], Some(last)) if piece == "Piece" => {
                last.arrays.push((section.clone(), Element::new(tag)))
            }
            _ => {}
        }
    }

    fn encoding(&self) -> Result<Encoding, String> {
        let compressor = match self.root.get("compressor").unwrap_or_default() {
            "" => Compressor::None,
            "vtkZLibDataCompressor" => Compressor::Zlib,
            "vtkLZ4DataCompressor" => Compressor::Lz4,
            other => return Err(format!("{} is not read; save it with zlib or LZ4", quoted(other))),
        };
        let header = if self.root.get("header_type") == Some("UInt64") { Scalar::U64 } else { Scalar::U32 };
        Ok(Encoding { header, big_endian: self.root.get("byte_order") == Some("BigEndian"), compressor })
    }

    /// The text of an element, after any notes on it.
    fn text(&self, element: &Element) -> &'a [u8] {
        const NOTE_END: &[u8] = b"</InformationKey>";
        let is_empty = self.bytes[..element.offset].ends_with(b"/>");
        let mut rest = if is_empty { &[] } else { self.bytes[element.offset..].trim_ascii_start() };
        while rest.starts_with(b"<InformationKey")
            && let Some(end) = memchr::memmem::find(rest, NOTE_END)
        {
            rest = rest[end + NOTE_END.len()..].trim_ascii_start();
        }
        rest[..memchr::memchr(b'<', rest).unwrap_or(rest.len())].trim_ascii_end()
    }

    pub fn numbers(&self, array: &Element, budget: &Budget) -> Result<Numbers<'a>, String> {
        let scalar = numbers::scalar(array.get("type").unwrap_or_default())?;
        let bytes = match (array.get("format"), self.appended) {
            (Some("appended"), Some((data, is_base64))) => {
                let rest = data.get(array.count("offset")?.unwrap_or(0)..).unwrap_or_default();
                let bytes = Stream::new(rest, is_base64).decode(self.encoding()?, budget)?;
                // Any number of arrays could name the same offset.
                budget.spend(4 * bytes.len() as u64, Price::Byte, "bytes of arrays").map(|()| bytes)?
            }
            (Some("appended"), None) => {
                return Err("the file has no appended data; it is cut short".to_owned());
            }
            (Some("binary"), _) if memchr::memchr3(b'\n', b' ', b'\r', self.text(array)).is_some() => {
                let joined =
                    Vec::from_iter(self.text(array).iter().copied().filter(|it| !it.is_ascii_whitespace()));
                Stream::new(&joined, true).decode(self.encoding()?, budget)?.into_owned().into()
            }
            (Some("binary"), _) => Stream::new(self.text(array), true).decode(self.encoding()?, budget)?,
            _ => {
                let mut words = Words::new(self.text(array), 0);
                let all = std::iter::from_fn(|| words.seek_word().then(|| words.number("a number")));
                return all
                    .collect::<Result<_, _>>()
                    .map(Numbers::Text)
                    .map_err(|fault| format!("on its {fault}"));
            }
        };
        Ok(Numbers::Binary { bytes, scalar, big_endian: self.encoding()?.big_endian })
    }
}
