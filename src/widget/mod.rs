//! What other programs are offered: scenes of their own data, a widget that draws them, and its camera.

pub(crate) mod blit;
mod error;
mod part;
mod scene_view;
mod state;

pub(crate) use blit::blit;
pub use error::SceneError;
pub use part::Part;
pub use scene_view::SceneView;
pub use state::{Hit, ViewState};
