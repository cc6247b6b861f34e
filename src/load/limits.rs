//! How much a file may make us build: fixed limits, and one budget.
//!
//! A few bytes can ask for gigabytes: by a count with no data behind it, by instances of instances, or by
//! compression. So whatever is not in proportion to the file by nature is paid for here before it is
//! allocated, out of an allowance that grows with the bytes that were really read.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The size of a file, before and after it is decompressed.
pub(super) const MAX_BYTES: u64 = 4 << 30;
/// Vertices, and faces, after every instance has been copied out.
pub(super) const MAX_ELEMENTS: u64 = 64_000_000;
/// How deep nodes, components and XML elements may nest.
pub(super) const MAX_NESTING: usize = 1000;
/// The pixels in one texture, and in all of a model's.
pub(super) const MAX_TEXELS: u64 = 1 << 26;
pub(super) const MAX_MODEL_TEXELS: u64 = 1 << 28;
/// The objects in a scene file, copies included.
pub(super) const MAX_OBJECTS: usize = 10_000;

/// The characters in the name of a part.
const MAX_NAME: usize = 200;

/// Returns a count if it is within the limit.
pub(super) fn count(claimed: u64, what: &str) -> Result<usize, String> {
    if claimed > MAX_ELEMENTS {
        return Err(format!("{claimed} {what} is over the limit of {MAX_ELEMENTS}"));
    }
    Ok(claimed as usize)
}

/// A part's name, safe to show and no longer than is of any use.
pub(super) fn name(text: &str) -> String {
    super::text::printable(&text.chars().take(MAX_NAME).collect::<String>()).trim().to_owned()
}

/// What any file may spend, in MiB, unless the variable says otherwise.
const ALLOWANCE: u64 = 512;
const VARIABLE: &str = "CLIPSPACE_BUDGET";
/// What each byte that is read adds to that.
const EARNED: u64 = 200;

/// The prices, which are about the bytes that each thing comes to by the time that it is drawn.
#[derive(Clone, Copy)]
pub(super) enum Price {
    Byte = 1,
    Texel = 6,
    /// A byte that is decompressed, and then parsed.
    Unpacked = 10,
    /// A vertex or a triangle of a regular grid.
    Grid = 24,
    /// Any other vertex, triangle, line or point.
    Element = 32,
    /// One that is copied from another.
    Copy = 64,
    /// A Gaussian splat, with its harmonics.
    Splat = 140,
    /// An object of JSON, or an element of XML.
    Record = 300,
    /// A part or an instance, and an element that is claimed with no data at all.
    Node = 700,
}

#[derive(Debug)]
struct Account {
    granted: u64,
    spent: u64,
    files: HashSet<PathBuf>,
}

/// Clones draw on the same account.
#[derive(Clone, Debug)]
pub(super) struct Budget(Arc<Mutex<Account>>);

impl Default for Budget {
    fn default() -> Self {
        let allowance =
            std::env::var(VARIABLE).ok().and_then(|text| text.trim().parse().ok()).unwrap_or(ALLOWANCE);
        let granted = allowance.saturating_mul(1 << 20);
        Self(Arc::new(Mutex::new(Account { granted, spent: 0, files: HashSet::new() })))
    }
}

impl Budget {
    fn account(&self) -> MutexGuard<'_, Account> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Records the size of an input. A file counts once, however often it is named.
    pub fn earn(&self, bytes: u64, file: Option<&Path>) {
        let mut account = self.account();
        if file.is_none_or(|file| account.files.insert(file.canonicalize().unwrap_or(file.to_owned()))) {
            account.granted = account.granted.saturating_add(bytes.saturating_mul(EARNED));
        }
    }

    /// How many things of a price there is still room for.
    pub fn room(&self, price: Price) -> u64 {
        let account = self.account();
        (account.granted - account.spent) / price as u64
    }

    pub fn spend(&self, count: u64, price: Price, what: &str) -> Result<(), String> {
        let mut account = self.account();
        let spent = account.spent.saturating_add(count.saturating_mul(price as u64));
        if spent > account.granted {
            let limit = account.granted >> 20;
            return Err(format!(
                "{count} {what} would pass the limit of {limit} MiB for a file of this size; set \
                 {VARIABLE} to more MiB if it is meant"
            ));
        }
        account.spent = spent;
        Ok(())
    }
}
