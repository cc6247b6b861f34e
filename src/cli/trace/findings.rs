//! All that `trace` has found, in whatever format it is to be printed.

use crate::inspect::cell::CellReport;
use crate::inspect::clipper::Clipping;
use crate::inspect::trace::{Record, State, Trace, Tracer};
use crate::setup::review::Account;
use crate::viewing::Mat4;

pub(super) struct Findings<'a> {
    pub tracer: Tracer<'a>,
    /// The kind of projection, in words.
    pub class: String,
    pub model_matrix: Option<Mat4>,
    /// How each of the user's matrices was read.
    pub accounts: Vec<Account>,
    /// Where the view came from, if neither the user nor the scene gave one.
    pub framing: Option<String>,
    pub warnings: Vec<String>,
    /// Why nothing is seen, if nothing is.
    pub verdict: Option<String>,
    pub points: Vec<Trace>,
    pub triangles: Vec<Clipping>,
    pub cells: Vec<CellReport>,
}

impl Findings<'_> {
    /// The scene's vertices are listed only if nothing else was asked about.
    pub fn lists_vertices(&self) -> bool {
        self.points.is_empty() && self.triangles.is_empty() && self.cells.is_empty()
    }

    /// They are worked out one at a time, so that a large mesh needs no memory for them. `states` has those
    /// of the vertices, if they are known already.
    pub fn traces(&self, states: &[State]) -> impl Iterator<Item = Trace> {
        let tracer = &self.tracer;
        let vertices = tracer.scene.vertices().take_while(|_| self.lists_vertices()).enumerate();
        let traced = vertices.map(move |(row, vertex)| match states.get(row) {
            Some(&state) => tracer.vertex_in(vertex, state),
            None => tracer.vertex(vertex),
        });
        self.points.iter().cloned().chain(traced)
    }

    /// Those after the model matrix.
    pub fn matrices(&self) -> [(&'static str, Mat4); 3] {
        let view = &self.tracer.view;
        [
            ("view", view.view_matrix().matrix()),
            ("projection", view.projection_matrix().matrix()),
            ("viewport", view.viewport_matrix().matrix()),
        ]
    }
}

/// Each stage's name, the names of its coordinates, and their values if it has any.
pub(super) fn stages<'a>(record: &'a Record<'_>) -> [(&'static str, &'static str, Option<&'a [f64]>); 7] {
    [
        ("object", "xyz", Some(&record.object)),
        ("world", "xyz", Some(&record.world)),
        ("eye", "xyz", Some(&record.eye)),
        ("clip", "xyzw", Some(&record.clip)),
        ("ndc", "xyz", record.ndc.as_ref().map(|ndc| &ndc[..])),
        ("window", "xyz", record.window.as_ref().map(|window| &window[..])),
        ("plane", "xy", record.plane.as_ref().map(|plane| &plane[..])),
    ]
}
