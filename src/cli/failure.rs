//! How a command ended, and telling the user what went wrong.

use std::io::{self, Write};

use crate::load::LoadError;
use crate::load::text::printable;
use crate::setup::SetupError;
use crate::viewing::CameraError;

/// How a command that did its work ended. Each is its exit code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    Success = 0,
    /// It found defects or differences.
    Found = 3,
}

impl Outcome {
    pub fn of(is_clean: bool) -> Self {
        if is_clean { Self::Success } else { Self::Found }
    }
}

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

impl Failure {
    /// Whether it is only that the reader has all that it wants, as `head` has.
    pub fn is_broken_pipe(&self) -> bool {
        matches!(self, Self::Output(error) if error.kind() == io::ErrorKind::BrokenPipe)
    }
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
