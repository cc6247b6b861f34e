//! What a picture is of, and what each of its panes shows: the scene, strokes, and text at points.

use std::ops::Range;
use std::sync::Arc;

use crate::color::Rgb;
use crate::inspect::pick::Pick;
use crate::inspect::trace::Tracer;
use crate::raster::{RenderInput, Stroke, StrokeStyle};
use crate::scene::{Object, Scene, Section};
use crate::settings::Panel;
use crate::setup::Setup;
use crate::viewing::{Mat4, Point, Vec3, Vec4, View};

/// A scene and all that decides how it is shown.
#[derive(Clone, Copy)]
pub(crate) struct Picture<'a> {
    pub scene: &'a Scene,
    /// What is drawn for it: the scene itself, or its coarse LOD.
    pub drawn: &'a Scene,
    pub setup: &'a Setup,
    /// Whether it shows labels, a marked vertex and the axes' gizmo by default, as the viewer does.
    pub is_annotated: bool,
    pub pick: Option<Pick>,
}

/// What one pane shows.
pub(crate) struct PaneContent<'a> {
    pub input: RenderInput<'a>,
    pub annotations: Vec<Annotation>,
    pub title: String,
    /// Whether the depth style is to have its scale, and a field its legend.
    pub shows_scale: bool,
    pub shows_legend: bool,
}

impl<'a> Picture<'a> {
    pub fn new(scene: &'a Scene, setup: &'a Setup) -> Self {
        Self { scene, drawn: scene, setup, is_annotated: false, pick: None }
    }

    pub fn tracer(&self, view: View) -> Tracer<'a> {
        Tracer::among(self.scene, self.drawn, self.setup, view)
    }

    /// The object of the selected vertex, or else the first.
    pub fn selected_object(&self) -> Option<&'a Object> {
        let vertex = self.scene.vertex(self.setup.selection.vertex.unwrap_or(0))?;
        Some(&self.scene.objects[vertex.object])
    }

    pub(super) fn section(&self) -> Option<Arc<Section>> {
        self.setup.section.map(|plane| self.drawn.section(plane))
    }

    /// The highlighted part, and those under it.
    pub(super) fn highlighted(&self) -> Range<usize> {
        self.setup.selection.part.map_or(0..0, |part| self.scene.parts.subtree(part))
    }

    /// Whether the user has asked about particular vertices, as the stepper always does.
    pub(super) fn is_following(&self) -> bool {
        let Setup { selection, aids, panel, stepper, .. } = self.setup;
        let is_named = selection.vertex.is_some() || aids.labels == Some(true);
        is_named || aids.projectors || *panel == Panel::Vertex || stepper.is_some()
    }
}

impl<'a> PaneContent<'a> {
    pub fn new(input: RenderInput<'a>, title: impl Into<String>) -> Self {
        Self { input, annotations: Vec::new(), title: title.into(), shows_scale: false, shows_legend: false }
    }

    /// Adds things that are placed in the world, and so are warped with the scene.
    pub(super) fn add(&mut self, Drawing { strokes, annotations }: Drawing) {
        let warp = self.input.warp;
        let warped = |stroke: Stroke| Stroke { ends: stroke.ends.map(|end| warp * end), ..stroke };
        self.input.strokes.extend(strokes.into_iter().map(warped));
        let warped = |annotation: Annotation| Annotation { at: warp * annotation.at, ..annotation };
        self.annotations.splice(0..0, annotations.into_iter().map(warped));
    }

    /// Adds things that are placed where the scene is after its warp.
    pub(super) fn add_unwarped(&mut self, Drawing { strokes, annotations }: Drawing) {
        self.input.strokes.extend(strokes);
        self.annotations.splice(0..0, annotations);
    }
}

/// What is drawn with a scene, and is no part of it.
#[derive(Default)]
pub(crate) struct Drawing {
    pub strokes: Vec<Stroke>,
    /// The earlier ones get the better places.
    pub annotations: Vec<Annotation>,
}

impl Drawing {
    pub fn line(&mut self, from: Vec3, to: Vec3, color: Rgb, style: StrokeStyle) {
        self.strokes.push(Stroke::new(from, to, color, style));
    }

    pub fn label(&mut self, at: Vec3, text: impl Into<String>, color: Rgb) {
        self.annotations.push(Annotation::new(at.extend(1.0), text, Some(color)));
    }

    /// A label, with a character on the point itself.
    pub fn mark(&mut self, at: Vec3, marker: char, text: impl Into<String>, color: Option<Rgb>) {
        self.annotations
            .push(Annotation { marker: Some(marker), ..Annotation::new(at.extend(1.0), text, color) });
    }

    /// The three axes of a frame, which are the first three columns of its matrix.
    pub fn axes(&mut self, frame: Mat4, names: [&str; 3], style: StrokeStyle) {
        for (axis, (name, color)) in names.into_iter().zip(Rgb::AXES).enumerate() {
            let tip = frame.w + frame[axis];
            self.strokes.push(Stroke { ends: [frame.w, tip], color, style });
            self.annotations.push(Annotation::new(tip, name, Some(color)));
        }
    }
}

/// Text that belongs beside a point.
#[derive(Clone, Debug)]
pub(crate) struct Annotation {
    pub at: Vec4,
    pub text: String,
    /// `None` is the colour of ordinary text.
    pub color: Option<Rgb>,
    /// A character that stands on the point itself.
    pub marker: Option<char>,
}

impl Annotation {
    pub fn new(at: Vec4, text: impl Into<String>, color: Option<Rgb>) -> Self {
        Self { at, text: text.into(), color, marker: None }
    }

    /// Its place as fractions from the left and the top, if it is in the picture.
    pub fn place(&self, view: &View) -> Option<[f64; 2]> {
        view.place(Point::homogeneous(self.at))
    }
}
