//! What other threads tell the event loop.

use std::sync::Arc;

use super::loaded::Loaded;
use crate::load::{LoadError, Progress};
use crate::terminal::Report;

pub(super) enum Message {
    Terminal(Report),
    Loaded { index: usize, outcome: Result<Arc<Loaded>, LoadError>, progress: Arc<Progress> },
    Prepared,
    FileChanged,
}
