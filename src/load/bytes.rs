//! A file's contents in memory.

use std::io;
use std::ops::{Deref, DerefMut};

use memmap2::MmapMut;

enum Store {
    Heap(Vec<u8>),
    Pages(MmapMut),
}

pub(crate) struct Bytes {
    store: Store,
    length: usize,
}

impl Bytes {
    /// Room for a large file. It asks for huge pages, because faulting in small ones takes longer
    /// than reading the file into them.
    pub fn zeroed(length: usize) -> io::Result<Self> {
        let pages = MmapMut::map_anon(length)?;
        // It is only advice, and small pages work too.
        #[cfg(target_os = "linux")]
        let _ = pages.advise(memmap2::Advice::HugePage);
        Ok(Self { store: Store::Pages(pages), length })
    }

    pub fn into_vec(self) -> Vec<u8> {
        match self.store {
            Store::Heap(mut bytes) => {
                bytes.truncate(self.length);
                bytes
            }
            Store::Pages(_) => self.to_vec(),
        }
    }

    pub fn truncate(&mut self, length: usize) {
        self.length = self.length.min(length);
    }
}

impl From<Vec<u8>> for Bytes {
    fn from(bytes: Vec<u8>) -> Self {
        Self { length: bytes.len(), store: Store::Heap(bytes) }
    }
}

impl Deref for Bytes {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match &self.store {
            Store::Heap(bytes) => &bytes[..self.length],
            Store::Pages(pages) => &pages[..self.length],
        }
    }
}

impl DerefMut for Bytes {
    fn deref_mut(&mut self) -> &mut [u8] {
        match &mut self.store {
            Store::Heap(bytes) => &mut bytes[..self.length],
            Store::Pages(pages) => &mut pages[..self.length],
        }
    }
}
