//! The mathematics of viewing: cameras, projections, clipping and the viewport.
//!
//! A vertex passes through these spaces, and each has its own type:
//!
//! ```text
//! object ─model→ world ─view→ eye ─projection→ clip ─÷w→ NDC ─viewport→ window
//! ```
//!
//! Everything here is pure `f64` arithmetic on [`cgmath`] and needs no terminal.
//! Matrices multiply column vectors. Near and far are distances in front of the eye.
//!
//! ```
//! use clipspace::viewing::{Camera, Convention, Lens, Point, Vec3, View, Viewport};
//!
//! let camera = Camera::new(Vec3::new(0.0, 0.0, 5.0), Vec3::new(0.0, 0.0, 0.0), Vec3::unit_y());
//! let lens = Lens::perspective(90.0).with_depth(1.0, 10.0);
//! let view = View::new(&camera, &lens, Convention::OPENGL, Viewport::new(200, 100))?;
//!
//! // Five units away, a 90° lens shows five units above the axis.
//! let clip = view.to_clip(Point::new(0.0, 2.5, 0.0));
//! assert!(view.outside(clip).is_empty());
//! assert!((clip.divide().unwrap().y - 0.5).abs() < 1e-12);
//! # Ok::<(), clipspace::viewing::CameraError>(())
//! ```

mod camera;
pub(crate) mod clipping;
mod convention;
mod error;
pub(crate) mod lens;
pub(crate) mod pinhole;
pub(crate) mod preset;
pub(crate) mod rig;
mod space;
pub(crate) mod trs;
mod view;
mod viewport;
pub(crate) mod volume;

pub use camera::{Camera, Frame};
pub use clipping::Plane;
pub(crate) use convention::Api;
pub use convention::{Convention, DepthRange, Handedness};
pub use error::CameraError;
pub use lens::Lens;
pub(crate) use space::{AXES, from_rows, linear_part, rows, unit_plane};
pub use space::{Clip, Eye, Mat4, Ndc, Object, Point, Transform, Vec3, Vec4, Window, World};
pub use view::View;
pub use viewport::Viewport;
pub(crate) use viewport::{cell_at, cell_centre};

#[cfg(test)]
mod tests;
