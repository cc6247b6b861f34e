//! From samples to pixels, and from pixels to the bytes that a terminal shows as an image.

mod deflate;
mod image;
pub(crate) mod iterm;
pub(crate) mod kitty;
mod palette;
mod png;
pub(crate) mod resolve;
pub(crate) mod sixel;

pub(crate) use image::Image;
pub(crate) use palette::Palette;
pub(crate) use resolve::resolve;

#[cfg(test)]
mod tests;
