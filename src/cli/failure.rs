//! Telling the user what went wrong.

use std::io::{self, Write};

use crate::load::LoadError;
use crate::load::text::printable;
use crate::setup::SetupError;
use crate::viewing::CameraError;

/// Why a command did not succeed.
#[derive(Debug, thiserror::Error)]
pub(super) enum Failure {
    /// Exit code 1.
    #[error("{0}")]
    Input(String),
    /// Exit code 2.
    #[error("{0}")]
    Usage(String),
    #[error("cannot write the output: {0}")]
    Output(#[from] io::Error),
}

impl From<LoadError> for Failure {
    fn from(error: LoadError) -> Self {
        Self::Input(error.to_string())
    }
}

/// A scene file's own settings are checked as it loads, so what is wrong now came from the flags.
impl From<SetupError> for Failure {
    fn from(error: SetupError) -> Self {
        Self::Usage(error.to_string())
    }
}

impl From<CameraError> for Failure {
    fn from(error: CameraError) -> Self {
        SetupError::from(error).into()
    }
}

pub(super) fn complain(kind: &str, message: &str) {
    // If standard error is closed, there is nobody left to tell.
    let _ = writeln!(io::stderr(), "{kind}: {}", printable(message));
}
