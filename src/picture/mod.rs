//! Composing a whole picture: which views it has, what is drawn in each, and their labels.
//!
//! The viewer, the widget and every export format start from the same [`Sheet`]s.

mod aids;
mod cameras;
mod composer;
pub(crate) mod guides;
mod inset;
mod labels;
mod medium;
mod observer;
mod outside;
mod panes;
mod sheet;
pub(crate) mod sketch;

pub(crate) use composer::Composer;
pub(crate) use medium::{Medium, Repertoire};
pub(crate) use panes::{Pane, Space, Subject, panes};
pub(crate) use sheet::{Note, Picture, Sheet};

use crate::inspect::trace::State;
use crate::raster::{Look, Pen, Shot, Stroke};
use crate::scene::Rgb;
use crate::settings::Layout;
use crate::settings::cycle;
use crate::viewing::class::classify;
use crate::viewing::{CameraError, View, Viewport};

/// Up to this many vertices, even those without a label of their own are labelled.
const FEW_VERTICES: usize = 12;
/// More labels than this would bury the picture.
const MOST_LABELS: usize = 64;

impl<'a> Picture<'a> {
    /// What to draw in a pane with this `viewport`, when the camera has the view `camera`.
    pub fn sheet(
        &self,
        subject: Subject,
        viewport: Viewport,
        camera: View,
        look: Look,
    ) -> Result<Sheet<'a>, CameraError> {
        let interpolation = cycle(look.interpolation, (subject == Subject::Twin).into());
        let own =
            |title: &str| self.through(View { viewport, ..camera }, Look { interpolation, ..look }, title);
        let mut sheet = match subject {
            _ if self.setup.layout == Layout::Compare => own(&interpolation.to_string()),
            Subject::Camera | Subject::Twin => own(&classify(&camera, self.setup.rig.compass())),
            Subject::Outside(space) => outside::sheet(self, space, viewport, camera, look)
                .unwrap_or_else(|| own("no view volume to show")),
            Subject::Inset => inset::sheet(self, viewport, camera, look)?,
            Subject::Elevation(preset) => {
                let view = panes::elevation(self.scene, self.setup, preset, viewport)?;
                Sheet::new(Shot::new(self.scene, view, look), preset.to_string())
            }
        };
        (sheet.shot.vertical, sheet.shot.section) = (self.setup.rig.vertical, self.section());
        (sheet.shot.scene, sheet.shot.marked) = (self.drawn, self.marked());
        let (mut strokes, mut notes) = aids::draw(self.scene, self.setup, &sheet.shot.view);
        cameras::draw(self.setup, &sheet.shot, subject == Subject::Camera, &mut strokes, &mut notes);
        if !sheet.shot.look.spare || self.is_following() {
            notes.splice(0..0, self.vertex_notes(&camera, subject));
        }
        if subject == Subject::Camera && self.setup.aids.guides {
            guides::draw(self.scene, self.setup, &camera, &mut strokes, &mut notes);
        }
        sheet.add(strokes, notes);
        Ok(sheet)
    }

    /// What a camera sees. If its image has a shape of its own, that is outlined, and what is round it is dimmed.
    fn through(&self, camera: View, look: Look, title: &str) -> Sheet<'a> {
        let mut sheet = Sheet::new(Shot::new(self.scene, camera.widened(), look), title);
        let shrink = camera.letterbox();
        let depth = camera.volume.near + 1e-3 * camera.volume.near.abs().max(1e-3 * self.scene.radius);
        for axis in (0..2).filter(|&axis| shrink[axis][axis] < 0.99) {
            let end = |side: f64, end: f64| {
                camera.world_on_projector(if axis == 0 { [side, end] } else { [end, side] }, depth)
            };
            let border =
                |side: f64| Some(Stroke::new(end(side, -1.0)?, end(side, 1.0)?, Rgb::GREY, Pen::Over));
            sheet.shot.strokes.extend([-1.0, 1.0].into_iter().filter_map(border));
            sheet.shot.watched = Some(camera);
        }
        sheet
    }

    /// The selected vertex first, so that its label gets the best place.
    fn vertex_notes(&self, camera: &View, subject: Subject) -> Vec<Note> {
        let (scene, setup) = (self.scene, self.setup);
        let labelled = setup.aids.labels.unwrap_or(self.interactive);
        let few = scene.vertex_count() <= FEW_VERTICES;
        let has_labels = |object: usize| !scene.objects[object].labels.is_empty() || few;
        let selected =
            setup
                .selected
                .or((self.interactive && labelled && scene.vertex_count() > 0 && has_labels(0)).then_some(0));
        let selected = selected.and_then(|row| scene.vertex(row));
        let note = |vertex| Note::new(scene.position(vertex).extend(1.0), scene.label(vertex), None);
        let mut notes: Vec<Note> =
            selected.iter().map(|&vertex| Note { marker: Some('●'), ..note(vertex) }).collect();
        let asked = setup.aids.labels == Some(true);
        if !labelled || (subject != Subject::Camera && !asked) {
            return notes;
        }
        // Unasked, only the selected vertex's object is labelled, which keeps the picture calm.
        // Asked, bare numbers are shown only if there are no real labels.
        let tracer = self.tracer(*camera);
        let any_labels = (0..scene.objects.len()).any(has_labels);
        let objects = (0..scene.objects.len()).filter(|&object| {
            if asked {
                has_labels(object) || !any_labels
            } else {
                has_labels(object) && selected.is_some_and(|it| it.object == object)
            }
        });
        for object in objects.take(MOST_LABELS) {
            let own = &scene.objects[object];
            let vertices = own.mesh.positions.len();
            let count = if own.labels.is_empty() {
                vertices
            } else {
                own.labels.len().saturating_sub(own.after).min(vertices)
            };
            for vertex in (0..count)
                .step_by(count.div_ceil(MOST_LABELS).max(1))
                .map(|index| crate::scene::VertexId { object, index })
            {
                let hidden =
                    subject == Subject::Camera && matches!(tracer.vertex(vertex).state, State::Hidden(_));
                if Some(vertex) != selected
                    && !tracer.cuts_away(scene.position(vertex))
                    && notes.len() < 4 * MOST_LABELS
                    && !(hidden && setup.style.hides_vertices())
                {
                    let marker = own.mesh.is_cloud().then_some('•');
                    notes.push(Note { marker, color: hidden.then_some(Rgb::GREY), ..note(vertex) });
                }
            }
        }
        notes
    }
}
