//! Pasted cameras: what one is, what is wrong with it, and how else it could be written.
//!
//! ```text
//! text ─tokens→ words and numbers ─forms→ candidates ─paste→ matrices ─ranking→ readings ─diagnosis→ faults and repairs
//! ```

mod adopt;
pub(crate) mod colmap;
mod composed;
pub(crate) mod convert;
pub(crate) mod diagnosis;
mod engines;
mod explanation;
mod faults;
mod fields;
mod forms;
mod hints;
mod paste;
mod pasted;
mod pose;
mod product;
mod projection;
mod ranking;
mod reading;
mod slots;
mod tokens;

pub(crate) use adopt::{adopt, adopt_as_it_stands, adopt_projection};
pub(crate) use explanation::{Explanation, explain};
pub(crate) use faults::size_misfit;
pub(crate) use hints::{Order, Role};
pub(crate) use paste::Paste;
pub(crate) use pasted::Pasted;
pub(crate) use ranking::readings;
pub(crate) use reading::{EyeAxes, Kind, Reading};
pub(crate) use slots::Slot;

#[cfg(test)]
mod tests;
