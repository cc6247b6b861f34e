//! The figures that the panels and the commands both show.

pub(crate) mod info;
pub(crate) mod measure;
pub(crate) mod pick;
mod surface;
pub(crate) mod trace;
