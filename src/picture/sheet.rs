//! What a picture is of, and what each of its panes shows.

use std::ops::Range;
use std::sync::Arc;

use super::drawing::{Annotation, Drawing};
use crate::inspect::pick::Pick;
use crate::inspect::trace::Tracer;
use crate::raster::{RenderInput, Stroke};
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
pub(crate) struct PaneContent<'a> {
    pub input: RenderInput<'a>,
    pub annotations: Vec<Annotation>,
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
    pub(super) fn highlighted(&self) -> Range<usize> {
        self.setup.selection.part.map_or(0..0, |part| self.scene.parts.subtree(part))
    }

    /// Whether someone has shown an interest in particular vertices.
    pub(super) fn is_following(&self) -> bool {
        let Setup { selection, aids, panel, .. } = self.setup;
        selection.vertex.is_some() || aids.projectors || aids.labels == Some(true) || *panel == Panel::Vertex
    }
}

impl<'a> PaneContent<'a> {
    pub fn new(input: RenderInput<'a>, title: impl Into<String>) -> Self {
        Self { input, annotations: Vec::new(), title: title.into() }
    }

    /// Adds things that are placed in the world, and so are warped with the scene.
    pub(super) fn add(&mut self, Drawing { strokes, annotations }: Drawing) {
        let warp = self.input.warp;
        let warped = |stroke: Stroke| Stroke { ends: stroke.ends.map(|end| warp * end), ..stroke };
        self.input.strokes.extend(strokes.into_iter().map(warped));
        self.annotations.splice(
            0..0,
            annotations.into_iter().map(|annotation| Annotation { at: warp * annotation.at, ..annotation }),
        );
    }
}
