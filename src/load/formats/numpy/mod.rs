//! NumPy's arrays: telling from its shape how one holds points. An [archive] has several, with names.

pub(in crate::load) mod archive;
pub(in crate::load) mod array;
mod points;

use self::array::Array;
use crate::load::{Fault, Parsed, Progress};

pub(super) fn parse(bytes: &[u8], progress: &Progress) -> Result<Parsed, Fault> {
    Ok(points::read(&Array::parse(bytes.into())?, progress)?)
}
