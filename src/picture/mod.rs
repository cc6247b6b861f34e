//! Composing a whole picture: which views it has, what is drawn in each, and their labels.
//!
//! The viewer, the widget and every export format start from the same [`Sheet`]s.

mod aids;
mod cameras;
mod composer;
mod drawing;
pub(crate) mod guides;
mod inset;
mod labels;
mod medium;
mod observer;
mod outside;
mod panes;
mod rigging;
mod sheet;
pub(crate) mod sketch;
mod vertices;

pub(crate) use composer::Composer;
pub(crate) use drawing::Drawing;
pub(crate) use medium::{Medium, Repertoire};
pub(crate) use panes::{Pane, Space, Subject, panes};
pub(crate) use sheet::{Picture, Sheet};

use crate::raster::{Look, Pen, Shot, Stroke};
use crate::scene::Rgb;
use crate::settings::{Layout, cycle};
use crate::viewing::class::classify;
use crate::viewing::{CameraError, View, Viewport};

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
        sheet.shot.vertical = self.setup.rig.vertical;
        sheet.shot.section = self.section();
        (sheet.shot.scene, sheet.shot.marked) = (self.drawn, self.marked());
        let mut drawing = aids::draw(self.scene, self.setup, &sheet.shot.view);
        cameras::draw(self.setup, &sheet.shot, subject == Subject::Camera, &mut drawing);
        if !sheet.shot.look.spare || self.is_following() {
            drawing.notes.splice(0..0, vertices::notes(self, camera, subject));
        }
        if subject == Subject::Camera && self.setup.aids.guides {
            guides::draw(self.scene, self.setup, &camera, &mut drawing);
        }
        sheet.add(drawing);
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
}
