//! Two questions about a model: is it broken, which is [`check`], and what has changed, which is [`diff`].
//!
//! Both work on one welded [`surface`], and give their answers as a scene with
//! [findings](crate::scene::Findings). The picture and the viewer know only those.

pub(crate) mod check;
pub(crate) mod diff;
mod edges;
pub(crate) mod request;
mod shells;
mod surface;
mod touching;

#[cfg(test)]
mod tests;
