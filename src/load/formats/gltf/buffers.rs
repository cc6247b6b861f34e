//! glTF's buffers and their views, each fetched or decompressed when it is first needed.

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::meshopt;
use super::schema::{Document, Meshopt, entry};
use super::uri::{self, Uri};
use crate::load::budget::Price;
use crate::load::bytes::Bytes;
use crate::load::contents;
use crate::load::error::Fault;
use crate::load::file;
use crate::load::progress::Progress;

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

    /// The files that were read.
    pub fn files(self) -> impl Iterator<Item = PathBuf> + use<> {
        self.files.into_inner().into_keys()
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
        let name = match uri::parse(uri) {
            Uri::Data(text) => return uri::decode(text).map(|bytes| Rc::new(bytes.into())),
            Uri::File(name) => name,
        };
        let read = |path: PathBuf| -> Result<Rc<Bytes>, Fault> {
            let known = self.files.borrow().get(&path).cloned();
            let bytes = known.map_or_else(|| contents::read(&path, self.progress).map(Rc::new), Ok)?;
            self.files.borrow_mut().insert(path, Rc::clone(&bytes));
            Ok(bytes)
        };
        file::locate(&name, self.path).and_then(read).map_err(|fault| fault.within(&name).to_string())
    }

    fn decompress(&self, packed: &Meshopt) -> Result<Vec<u8>, String> {
        let source = self.range(packed.buffer, packed.byte_offset, packed.byte_length)?;
        self.spend(packed.count.saturating_mul(packed.byte_stride), Price::Byte, "bytes of meshopt data")?;
        meshopt::decode(packed, source)
    }
}
