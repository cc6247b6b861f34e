//! A picture measured in pixels, as PNG and SVG need it.

use crate::picture::{Medium, Picture, Sheet, panes};
use crate::raster::Look;
use crate::scene::Rgb;
use crate::settings::Background;
use crate::viewing::{CameraError, Viewport};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Page {
    pub width: u16,
    pub height: u16,
    pub background: Background,
}

impl Page {
    /// The page as a medium whose cells are single pixels.
    pub fn medium(&self) -> Medium {
        Medium { cell_aspect: 1.0, ..Medium::new(self.width, self.height) }
    }

    /// Pages are white unless dark is asked for.
    pub(super) fn paper(&self) -> Rgb {
        self.background.paper().unwrap_or(Rgb::WHITE)
    }

    /// In pixels. Lines thicken with the page, so that a large picture is not spidery.
    pub(super) fn line_width(&self) -> f64 {
        (f64::from(self.width.min(self.height)) / 500.0).max(1.0)
    }

    /// The size of lettering, in pixels.
    pub(super) fn text_size(&self) -> f64 {
        13.0 * self.line_width()
    }

    /// Each pane's top left pixel and its sheet, drawn with `detail` dots to a pixel.
    pub(super) fn sheets<'a>(
        &self,
        picture: &Picture<'a>,
        detail: u32,
    ) -> Result<Vec<([u16; 2], Sheet<'a>)>, CameraError> {
        let (setup, medium) = (picture.setup, self.medium());
        let look = Look {
            background: if self.background == Background::Dark {
                Background::Dark
            } else {
                Background::Light
            },
            tonal: true,
            samples: 1,
            line_width: self.line_width() * f64::from(detail),
            ..medium.look(setup)
        };
        let camera = setup.view(picture.scene, medium.camera_viewport(setup.layout))?;
        let panes = panes(setup.layout, &medium).into_iter().filter(|pane| !pane.area.is_empty());
        panes
            .map(|pane| {
                let viewport =
                    Viewport::new(u32::from(pane.area.width) * detail, u32::from(pane.area.height) * detail);
                Ok(([pane.area.x, pane.area.y], picture.sheet(pane.subject, viewport, camera, look)?))
            })
            .collect()
    }
}
