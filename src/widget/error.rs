//! What can be wrong with a program's own data.

use crate::setup::SetupError;
use crate::viewing::CameraError;

/// Why a scene could not be built, changed or drawn.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SceneError {
    /// A part's positions, indices, colours or transform are not valid.
    #[error("part `{part}`: {cause}")]
    #[non_exhaustive]
    BadPart {
        /// Its name.
        part: String,
        /// What is wrong, and where.
        cause: String,
    },
    /// The scene has no part with this name.
    #[error("no part is named `{0}`")]
    NoSuchPart(String),
    /// A picture was asked for that would not fit in memory.
    #[error("a picture of {0}x{1} is over the limit")]
    TooLarge(u16, u16),
    /// There is no view to draw through.
    #[error("impossible camera: {0}")]
    Camera(#[from] CameraError),
    /// The settings of a scene file name something that is no longer there.
    #[error("{0}")]
    Settings(String),
}

impl From<SetupError> for SceneError {
    fn from(error: SetupError) -> Self {
        match error {
            SetupError::Camera(error) => Self::Camera(error),
            SetupError::Settings(cause) => Self::Settings(cause),
        }
    }
}
