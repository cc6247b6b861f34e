//! A picture measured in pixels, as PNG, SVG and a terminal's images need it.

use std::time::Duration;

use crate::picture::{CellTarget, Pane, PaneContent, Picture, panes};
use crate::raster::RenderOptions;
use crate::scene::Rgb;
use crate::settings::{Background, Size};
use crate::viewing::{CameraError, View, Viewport};

/// How long each frame of a turntable lasts.
pub(crate) const FRAME_TIME: Duration = Duration::from_millis(60);

/// Lengths are in pixels.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PixelTarget {
    pub width: u16,
    pub height: u16,
    pub paper: Rgb,
    pub line_width: f64,
    pub text_size: f64,
}

impl PixelTarget {
    /// The most pixels along a side, and in all.
    pub const LONGEST: f64 = Size::LONGEST as f64;
    pub const MOST: f64 = (1 << 27) as f64;

    pub fn is_within_limit(width: f64, height: f64) -> bool {
        width.max(height) <= Self::LONGEST && width * height <= Self::MOST
    }

    /// It is white unless it is to be dark. Lines thicken with it, so that a large one is not spidery.
    pub fn new(width: u16, height: u16, background: Background) -> Self {
        let line_width = (f64::from(width.min(height)) / 500.0).max(1.0);
        let paper = background.paper().unwrap_or(Rgb::WHITE);
        Self { width, height, paper, line_width, text_size: 13.0 * line_width }
    }

    /// The page as a medium whose cells are single pixels.
    pub fn as_cells(&self) -> CellTarget {
        let background = Background::of(self.paper);
        CellTarget { cell_aspect: 1.0, background, ..CellTarget::new(self.width, self.height) }
    }

    /// The panes of a picture that has the page to itself, and its camera.
    pub(super) fn layout(&self, picture: &Picture<'_>) -> Result<(Vec<Pane>, View), CameraError> {
        let (setup, target) = (picture.setup, self.as_cells());
        Ok((panes(setup.layout, &target), setup.view(picture.scene, target.camera_viewport(setup.layout))?))
    }

    /// How a picture is drawn with `detail` dots to a pixel.
    pub(super) fn options(&self, picture: &Picture<'_>, detail: u32) -> RenderOptions {
        RenderOptions {
            full_color: true,
            outlined: picture.interactive,
            page: true,
            averaged: detail == 2,
            samples: 1,
            line_width: (self.line_width * f64::from(detail)).max(1.0),
            ..self.as_cells().options(picture.setup)
        }
    }

    /// Each pane's top left pixel and its sheet.
    pub(super) fn sheets<'a>(
        &self,
        picture: &Picture<'a>,
        panes: &[Pane],
        camera: View,
        detail: u32,
    ) -> Result<Vec<([u16; 2], PaneContent<'a>)>, CameraError> {
        let content = |&Pane { subject, area }: &Pane| {
            let viewport = Viewport::new(u32::from(area.width) * detail, u32::from(area.height) * detail);
            Ok(([area.x, area.y], picture.sheet(subject, viewport, camera, self.options(picture, detail))?))
        };
        panes.iter().filter(|pane| !pane.area.is_empty()).map(content).collect()
    }
}
