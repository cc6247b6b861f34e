//! What went wrong with a file, and where.

use std::fmt;

use super::text::{line_at, printable};

/// Why a scene or a model could not be read. It prints as the file, the place and the cause.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{file}: {fault}")]
pub struct LoadError {
    file: String,
    fault: Fault,
}

impl LoadError {
    /// An error that was found in a file after it had been read. The `cause` says where.
    pub(crate) fn new(file: &str, cause: &str) -> Self {
        Fault::new(cause).in_file(file)
    }
}

/// A cause and its place, in a file that the caller knows.
#[derive(Clone, Debug)]
pub(crate) struct Fault(String);

impl Fault {
    pub fn new(cause: impl fmt::Display) -> Self {
        Self(printable(&cause.to_string()))
    }

    /// A fault on the line that holds byte `offset` of `text`.
    pub fn on_line(text: &[u8], offset: usize, cause: impl fmt::Display) -> Self {
        Self::at_line(line_at(text, offset), cause)
    }

    pub fn at_line(line: usize, cause: impl fmt::Display) -> Self {
        Self::new(format!("line {line}: {cause}"))
    }

    pub fn at_byte(offset: usize, cause: impl fmt::Display) -> Self {
        Self::new(format!("byte {offset}: {cause}"))
    }

    /// The same fault, inside a named part of the file.
    pub fn within(self, part: impl fmt::Display) -> Self {
        Self::new(format!("{part}: {self}"))
    }

    pub fn in_file(self, file: &str) -> LoadError {
        LoadError { file: printable(file), fault: self }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl From<String> for Fault {
    fn from(cause: String) -> Self {
        Self::new(cause)
    }
}

impl From<std::io::Error> for Fault {
    fn from(error: std::io::Error) -> Self {
        Self::new(error)
    }
}
