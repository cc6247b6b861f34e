//! glTF's buffers, views and accessors. Each is fetched, or decompressed with meshopt, when it is first
//! needed, and every offset is checked.

use std::borrow::Cow;
use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;

use super::schema::{Accessor, Document, Meshopt, entry};
use crate::load::bytes::Bytes;
use crate::load::{Array, Fault, Price, Progress, Scalar, contents, limits};

type Lazy<T> = OnceCell<Result<T, String>>;

pub(super) struct Buffers<'a> {
    pub document: &'a Document,
    pub progress: &'a Progress,
    binary: Option<&'a [u8]>,
    path: Option<&'a Path>,
    fetched: Vec<Lazy<Rc<Bytes>>>,
    decompressed: Vec<Lazy<Vec<u8>>>,
    files: RefCell<HashMap<PathBuf, Rc<Bytes>>>,
}

impl<'a> Buffers<'a> {
    pub fn new(
        document: &'a Document,
        binary: Option<&'a [u8]>,
        path: Option<&'a Path>,
        progress: &'a Progress,
    ) -> Self {
        let fetched = document.buffers.iter().map(|_| OnceCell::new()).collect();
        let decompressed = document.buffer_views.iter().map(|_| OnceCell::new()).collect();
        Self { document, progress, binary, path, fetched, decompressed, files: RefCell::default() }
    }

    pub fn spend(&self, count: usize, price: Price, what: &str) -> Result<(), String> {
        self.progress.advance(0).map_err(|fault| fault.to_string())?;
        self.progress.budget.spend(count as u64, price, what)
    }

    /// The bytes of a view, or as many of them as there are.
    pub fn view(&self, index: usize) -> Result<&[u8], String> {
        let view = entry(&self.document.buffer_views, index, "buffer view")?;
        match view.extensions.meshopt.as_ref().or(view.extensions.first_meshopt.as_ref()) {
            Some(packed) => {
                let decompressed = self.decompressed[index].get_or_init(|| self.decompress(packed));
                decompressed.as_deref().map_err(|cause| format!("buffer view {index}: {cause}"))
            }
            None => self.range(view.buffer, view.byte_offset, view.byte_length),
        }
    }

    fn range(&self, buffer: usize, start: usize, length: usize) -> Result<&[u8], String> {
        let bytes: &[u8] = match &entry(&self.document.buffers, buffer, "buffer")?.uri {
            Some(uri) => {
                self.fetched[buffer].get_or_init(|| self.fetch(uri)).as_ref().map_err(String::clone)?
            }
            None => self.binary.ok_or("its buffer has no data")?,
        };
        let rest = bytes.get(start..).unwrap_or_default();
        Ok(&rest[..length.min(rest.len())])
    }

    fn fetch(&self, uri: &str) -> Result<Rc<Bytes>, String> {
        let name = match parse(uri) {
            Uri::Data(text) => return decode_base64(text).map(|bytes| Rc::new(bytes.into())),
            Uri::File(name) => name,
        };
        let read = |path: PathBuf| -> Result<Rc<Bytes>, Fault> {
            let known = self.files.borrow().get(&path).cloned();
            let bytes = known.map_or_else(|| contents::read(&path, self.progress).map(Rc::new), Ok)?;
            self.files.borrow_mut().insert(path, Rc::clone(&bytes));
            Ok(bytes)
        };
        let bytes = self.progress.dependencies.locate(&name, self.path).and_then(read);
        bytes.map_err(|fault| fault.within(&name).to_string())
    }

    fn decompress(&self, packed: &Meshopt) -> Result<Vec<u8>, String> {
        let source = self.range(packed.buffer, packed.byte_offset, packed.byte_length)?;
        self.spend(packed.count.saturating_mul(packed.byte_stride), Price::Byte, "bytes of meshopt data")?;
        super::meshopt::decode(packed, source)
    }

    /// An accessor whose elements have at least `width` components.
    pub fn array(&self, index: usize, width: usize) -> Result<Array<'_>, String> {
        let accessor = entry(&self.document.accessors, index, "accessor")?;
        self.elements(accessor, width).map_err(|cause| format!("accessor {index}: {cause}"))
    }

    /// The array of an accessor whose count sizes the mesh. One with no data is charged to the budget here.
    pub fn leading_array(&self, index: usize, width: usize) -> Result<Array<'_>, String> {
        let array = self.array(index, width)?;
        let replaced = array.sparse.as_ref().map_or(0, |sparse| sparse.0.len());
        let given = if array.bytes.is_empty() { replaced } else { array.count };
        let paid = self.spend(array.count - given, Price::Node, "elements with no data");
        paid.map(|()| array).map_err(|cause| format!("accessor {index}: {cause}"))
    }

    fn elements(&self, accessor: &Accessor, least: usize) -> Result<Array<'_>, String> {
        let width = KINDS.iter().find(|(kind, _)| *kind == accessor.kind).map_or(0, |&(_, width)| width);
        if width < least {
            return Err(format!("its type `{:.20}` has too few components", accessor.kind));
        }
        let scalar = scalar(accessor)?;
        let count = limits::count(accessor.count, "elements")?;
        let mut array = match accessor.buffer_view {
            Some(_) => self.run(accessor, scalar, width, count)?,
            None => Array::packed(&[][..], scalar, width, count),
        };
        if let Some(sparse) = &accessor.sparse {
            let replaced = limits::count(sparse.count, "sparse elements")?;
            let places = self.run(&sparse.indices, self::scalar(&sparse.indices)?, 1, replaced)?;
            self.spend(replaced, Price::Element, "sparse elements")?;
            let within = |[place]: [f64; 1]| match place {
                0.0.. if place < count as f64 => Ok(place as usize),
                _ => Err(format!("sparse index {place} is out of range")),
            };
            let places = places.all().map(within).zip(0..).map(|(place, index)| Ok((place?, index)));
            let values = self.run(&sparse.values, scalar, width, replaced)?;
            array.sparse = Some(Box::new((places.collect::<Result<_, String>>()?, values)));
        }
        Ok(Array { normalized: accessor.normalized, ..array })
    }

    fn run(&self, place: &Accessor, scalar: Scalar, width: usize, count: usize) -> Result<Array<'_>, String> {
        let index = place.buffer_view.ok_or("it has no buffer view")?;
        let (bytes, size) = (self.view(index)?, scalar.size() * width);
        let stride = self.document.buffer_views[index].byte_stride.max(size);
        let length = stride.saturating_mul(count.saturating_sub(1)).saturating_add(size.min(size * count));
        let end = place.byte_offset.saturating_add(length);
        let part_bytes = bytes.get(place.byte_offset..end).ok_or_else(|| {
            format!("it runs to byte {end} of buffer view {index}, but the data ends at byte {}", bytes.len())
        })?;
        Ok(Array { stride, ..Array::packed(part_bytes, scalar, width, count) })
    }
}

const KINDS: [(&str, usize); 5] = [("SCALAR", 1), ("VEC2", 2), ("VEC3", 3), ("VEC4", 4), ("MAT4", 16)];

fn scalar(accessor: &Accessor) -> Result<Scalar, String> {
    let kinds = [Scalar::I8, Scalar::U8, Scalar::I16, Scalar::U16, Scalar::I32, Scalar::U32, Scalar::F32];
    let kind = accessor.component_type.checked_sub(5120).and_then(|index| kinds.get(index as usize));
    kind.copied().ok_or_else(|| format!("unknown component type {}", accessor.component_type))
}

pub(super) enum Uri<'a> {
    /// In base 64.
    Data(&'a str),
    File(Cow<'a, str>),
}

pub(super) fn parse(uri: &str) -> Uri<'_> {
    match uri.strip_prefix("data:").and_then(|rest| rest.split_once(',')) {
        Some((_, data)) => Uri::Data(data),
        None => Uri::File(percent_encoding::percent_decode_str(uri).decode_utf8_lossy()),
    }
}

pub(super) fn decode_base64(data: &str) -> Result<Vec<u8>, String> {
    let decoded = STANDARD_NO_PAD.decode(data.trim_end_matches('='));
    decoded.map_err(|error| format!("its data is not valid base64: {error}"))
}
