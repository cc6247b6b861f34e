//! What a picture is of, and what each of its panes shows.

use std::ops::Range;
use std::sync::Arc;

use super::drawing::{Drawing, Note};
use crate::inspect::pick::Pick;
use crate::inspect::trace::Tracer;
use crate::raster::{Shot, Stroke};
use crate::scene::{Scene, Section, Setup};
use crate::settings::Panel;
use crate::viewing::View;

/// A scene and all that decides how it is shown.
#[derive(Clone, Copy)]
pub(crate) struct Picture<'a> {
    pub scene: &'a Scene,
    /// What is drawn for it: the scene itself, or a coarse copy.
    pub drawn: &'a Scene,
    pub setup: &'a Setup,
    /// Whether a person is steering it. They get labels, a marked vertex and a gizmo unasked.
    pub interactive: bool,
    pub pick: Option<Pick>,
}

/// What one pane shows.
pub(crate) struct Sheet<'a> {
    pub shot: Shot<'a>,
    pub notes: Vec<Note>,
    pub title: String,
}

impl<'a> Picture<'a> {
    pub fn new(scene: &'a Scene, setup: &'a Setup) -> Self {
        Self { scene, drawn: scene, setup, interactive: false, pick: None }
    }

    pub fn tracer(&self, view: View) -> Tracer<'a> {
        Tracer::among(self.scene, self.drawn, self.setup, view)
    }

    pub(super) fn section(&self) -> Option<Arc<Section>> {
        self.setup.section.map(|plane| self.drawn.section(plane))
    }

    /// The highlighted part, and those under it.
    pub(super) fn marked(&self) -> Range<usize> {
        self.setup.part.map_or(0..0, |part| self.scene.parts.branch(part))
    }

    /// Whether someone has shown an interest in particular vertices.
    pub(super) fn is_following(&self) -> bool {
        let Setup { selected, aids, panel, .. } = self.setup;
        selected.is_some() || aids.projectors || aids.labels == Some(true) || *panel == Panel::Vertex
    }
}

impl<'a> Sheet<'a> {
    pub fn new(shot: Shot<'a>, title: impl Into<String>) -> Self {
        Self { shot, notes: Vec::new(), title: title.into() }
    }

    /// Adds things that are placed in the world, and so are warped with the scene.
    pub(super) fn add(&mut self, Drawing { strokes, notes }: Drawing) {
        let warp = self.shot.warp;
        let warped = |stroke: Stroke| Stroke { ends: stroke.ends.map(|end| warp * end), ..stroke };
        self.shot.strokes.extend(strokes.into_iter().map(warped));
        self.notes.splice(0..0, notes.into_iter().map(|note| Note { at: warp * note.at, ..note }));
    }
}
