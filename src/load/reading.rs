//! How a file is to be read, beyond what it says itself.

use std::path::PathBuf;

use crate::settings::{Columns, Settings};

/// What a scene is loaded for. That decides which of its fields are read at once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// Any may be asked for, so as many are kept as take little room.
    #[default]
    Browsing,
    /// Only the one that is shown.
    Picture,
    /// None, but the extremes of each are noted.
    Measuring,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Reading {
    pub purpose: Purpose,
    /// The field that is going to be shown, perhaps with a component.
    pub field: Option<String>,
    pub columns: Option<Columns>,
    /// A file of boxes that is to be drawn with the model, or a folder of them.
    pub boxes: Option<PathBuf>,
}

impl Reading {
    pub fn new(flags: &Settings, purpose: Purpose) -> Self {
        Self {
            purpose,
            field: flags.color_by.clone().and_then(|name| name.0),
            columns: flags.columns.clone(),
            boxes: flags.boxes.clone().and_then(|file| file.0).map(PathBuf::from),
        }
    }

    pub(super) fn shows(&self, name: &str) -> bool {
        self.field.as_deref().is_some_and(|shown| {
            let whole = shown.rsplit_once(':').map_or(shown, |(whole, _)| whole);
            [shown, whole].iter().any(|shown| shown.eq_ignore_ascii_case(name))
        })
    }
}
