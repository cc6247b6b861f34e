//! The figures that the panels and the commands both show.

pub(crate) mod cell;
pub(crate) mod clipper;
pub(crate) mod info;
pub(crate) mod measure;
pub(crate) mod pick;
mod rim;
pub(crate) mod stages;
mod surface;
pub(crate) mod trace;
pub(crate) mod values;
pub(crate) mod verdict;

#[cfg(test)]
mod tests;
