//! How much any file may ask for, whatever its [budget](super::budget).

/// The size of a file, before and after it is decompressed.
pub(super) const MAX_BYTES: u64 = 4 << 30;
/// Vertices, and faces, after every instance has been copied out.
pub(super) const MAX_ELEMENTS: u64 = 64_000_000;
/// How deep nodes, components and XML elements may nest.
pub(super) const MAX_NESTING: usize = 1000;
/// The pixels in one map, and in all of a model's.
pub(super) const MAX_MAP: u64 = 1 << 26;
pub(super) const MAX_MAPS: u64 = 1 << 28;
/// The objects in a scene file, copies included.
pub(super) const MAX_OBJECTS: usize = 10_000;

/// The characters in the name of a part.
const MAX_NAME: usize = 200;

/// Passes a count that is within the limit.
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
