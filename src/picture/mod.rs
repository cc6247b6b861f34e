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

pub(crate) use composer::CellRenderer;
pub(crate) use drawing::Drawing;
pub(crate) use medium::{CellTarget, Repertoire};
pub(crate) use panes::{Pane, Space, Subject, panes};
pub(crate) use sheet::{PaneContent, Picture};

use crate::raster::{RenderInput, RenderOptions, Stroke, StrokeStyle};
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
        options: RenderOptions,
    ) -> Result<PaneContent<'a>, CameraError> {
        let interpolation = cycle(options.interpolation, (subject == Subject::OtherInterpolation).into());
        let through_camera = |title: &str| {
            self.through(View { viewport, ..camera }, RenderOptions { interpolation, ..options }, title)
        };
        let mut content = match subject {
            _ if self.setup.layout == Layout::Compare => through_camera(&interpolation.to_string()),
            Subject::Camera | Subject::OtherInterpolation => {
                through_camera(&classify(&camera, self.setup.rig.compass()))
            }
            Subject::Outside(space) => outside::sheet(self, space, viewport, camera, options)
                .unwrap_or_else(|| through_camera("no view volume to show")),
            Subject::Inset => inset::sheet(self, viewport, camera, options)?,
            Subject::Elevation(preset) => {
                let view = panes::elevation(self.scene, self.setup, preset, viewport)?;
                PaneContent::new(RenderInput::new(self.scene, view, options), preset.to_string())
            }
        };
        content.input.vertical = self.setup.rig.vertical;
        content.input.section = self.section();
        (content.input.scene, content.input.highlighted) = (self.drawn, self.highlighted());
        let mut drawing = aids::draw(self.scene, self.setup, &content.input.view);
        cameras::draw(self.setup, &content.input, subject == Subject::Camera, &mut drawing);
        if !content.input.options.simplified || self.is_following() {
            drawing.annotations.splice(0..0, vertices::annotations(self, camera, subject));
        }
        if subject == Subject::Camera && self.setup.aids.guides {
            guides::draw(self.scene, self.setup, &camera, &mut drawing);
        }
        content.add(drawing);
        Ok(content)
    }

    /// What a camera sees. If its image has a shape of its own, that is outlined, and what is round it is dimmed.
    fn through(&self, camera: View, options: RenderOptions, title: &str) -> PaneContent<'a> {
        let mut content = PaneContent::new(RenderInput::new(self.scene, camera.widened(), options), title);
        let shrink = camera.letterbox();
        let depth = camera.volume.near + 1e-3 * camera.volume.near.abs().max(1e-3 * self.scene.radius);
        for axis in (0..2).filter(|&axis| shrink[axis][axis] < 0.99) {
            let end = |side: f64, end: f64| {
                camera.world_on_projector(if axis == 0 { [side, end] } else { [end, side] }, depth)
            };
            let border = |side: f64| {
                Some(Stroke::new(end(side, -1.0)?, end(side, 1.0)?, Rgb::GREY, StrokeStyle::OnTop))
            };
            content.input.strokes.extend([-1.0, 1.0].into_iter().filter_map(border));
            content.input.observed_camera = Some(camera);
        }
        content
    }
}
