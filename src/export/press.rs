//! Drawing a picture's panes on one image.

use ratatui::layout::Rect;

use super::lettering;
use super::page::PixelTarget;
use super::print::Printer;
use crate::picture::{Pane, PaneContent, Picture, sketch};
use crate::pixels::{Image, resolve};
use crate::raster::Renderer;
use crate::scene::Rgb;
use crate::settings::Layout;
use crate::viewing::{CameraError, View};

/// Up to this many pixels, a page is drawn at twice the size and averaged down to smooth its lines.
const SMOOTHED: u32 = 5_000_000;
/// The side of the gizmo, in letters.
const GIZMO: f64 = 8.0;

/// Draws pictures as pixels, reusing its buffers.
#[derive(Debug, Default)]
pub(crate) struct ImageRenderer {
    renderer: Renderer,
}

impl ImageRenderer {
    /// Draws a picture that has the page to itself.
    pub fn render(&mut self, picture: &Picture<'_>, target: PixelTarget) -> Result<Image, CameraError> {
        let (panes, camera) = target.layout(picture)?;
        self.render_panes(picture, target, &panes, camera)
    }

    /// The panes are measured in pixels.
    pub fn render_panes(
        &mut self,
        picture: &Picture<'_>,
        target: PixelTarget,
        panes: &[Pane],
        camera: View,
    ) -> Result<Image, CameraError> {
        let detail = if u32::from(target.width) * u32::from(target.height) <= SMOOTHED { 2 } else { 1 };
        let mut image = Image::new(target.width.into(), target.height.into(), target.paper);
        rule(panes, target, &mut image);
        for (corner, content) in target.sheets(picture, panes, camera, detail)? {
            self.lay(&content, corner, target, detail, panes.len() > 1, &mut image);
        }
        let side = (GIZMO * target.text_size) as u16;
        if picture.interactive
            && picture.setup.layout == Layout::Camera
            && let Some(corner) = panes.first().and_then(|pane| free_corner(&image, pane.area, side))
            && let Some(gizmo) =
                sketch::gizmo_sheet(&camera, u32::from(side) * detail, target.options(picture, detail))
        {
            // Buffers of another size would be cleared and grown again for each frame.
            Self::default().lay(&gizmo, corner, target, detail, false, &mut image);
        }
        Ok(image)
    }

    fn lay(
        &mut self,
        content: &PaneContent<'_>,
        corner: [u16; 2],
        target: PixelTarget,
        detail: u32,
        titled: bool,
        image: &mut Image,
    ) {
        let framebuffer = self.renderer.draw(&content.input);
        let detail = detail as usize;
        resolve(
            framebuffer,
            detail,
            content.input.options.line_width.round() as usize,
            image,
            corner.map(usize::from),
        );
        let size = [framebuffer.width, framebuffer.height].map(|side| (side / detail) as f64);
        let (words, markers) = lettering::arrange(content, corner.map(f64::from), size, target, titled);
        let mut printer = Printer { image, size: target.text_size };
        markers.iter().for_each(|marker| printer.marker(marker));
        words.iter().for_each(|words| printer.words(words));
    }
}

/// Where the gizmo's square goes: in the first corner of an `area` in which the scene leaves its middle free.
fn free_corner(image: &Image, area: Rect, side: u16) -> Option<[u16; 2]> {
    if !(1..=area.width.min(area.height) / 2).contains(&side) {
        return None;
    }
    let middle = |start: u16| usize::from(start + side / 8)..usize::from(start + side - side / 8);
    let is_free = |&[x, y]: &[u16; 2]| {
        let mut rows = image.pixels.chunks(image.width).take(middle(y).end).skip(middle(y).start);
        rows.all(|row| row[middle(x)].iter().all(|&pixel| pixel == image.paper.0))
    };
    let (right, bottom) = (area.right() - side, area.bottom() - side);
    [[area.x, bottom], [right, bottom], [area.x, area.y], [right, area.y]].into_iter().find(is_free)
}

/// Draws lines down the middle of the gaps between panes.
fn rule(panes: &[Pane], target: PixelTarget, image: &mut Image) {
    let [first, .., last] = panes else { return };
    let color = target.paper.mix(Rgb::GREY, 0.4);
    let middle = |end: u16, start: u16| (end < start).then(|| usize::from(end.midpoint(start)));
    if let Some(x) = middle(first.area.right(), last.area.x).filter(|&x| x < image.width) {
        image.fill([x..x + 1, 0..image.height], color);
    }
    if let Some(y) = middle(first.area.bottom(), last.area.y).filter(|&y| y < image.height) {
        image.fill([0..image.width, y..y + 1], color);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_gizmo_takes_the_first_free_corner_and_never_covers_the_scene() {
        let mut image = Image::new(130, 80, Rgb::WHITE);
        for corner @ [x, y] in [[0, 50], [70, 50], [0, 0], [70, 0]] {
            assert_eq!(free_corner(&image, Rect::new(0, 0, 100, 80), 30), Some(corner));
            image.fill([x, y].map(|start| usize::from(start) + 15..usize::from(start) + 16), Rgb::RED);
        }
        assert_eq!(free_corner(&image, Rect::new(0, 0, 100, 80), 30), None);
    }
}
