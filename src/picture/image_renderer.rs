//! Drawing a picture into an image of pixels, with smooth edges.
//!
//! Opaque triangles get one sample a pixel, and more where an edge crosses it. A pane that also has lines,
//! points or transparency is drawn at twice the size and averaged down.

use std::sync::Once;

use ratatui::layout::{Rect, Size};

use super::compose::{Backend, compose, free_corner};
use super::font::{self, ADVANCE};
use super::labels::{self, Arrangement, LegendPlace, PixelMetrics};
use super::target::PixelTarget;
use super::{Pane, PaneContent, Picture, legend, sketch};
use crate::color::Rgb;
use crate::parallel;
use crate::pixels::{Image, resolve};
use crate::raster::{Output, RenderOptions, Renderer, has_only_plain_edges};
use crate::settings::Edges;
use crate::viewing::{CameraError, View, Viewport};

/// Up to this many pixels, an image is drawn at twice the size and averaged down.
const MOST_SUPERSAMPLED: u32 = 5_000_000;
/// The side of the gizmo, in letters.
const GIZMO: f64 = 8.0;

/// Each pixel of a marker is sampled this many times across and down.
const TEXT_SAMPLES: usize = 3;
/// A label gets a plate behind it if much of what it stands on is this close to it in luma.
const LEAST_CONTRAST: f32 = 0.2;

/// Keeps its buffers from one picture to the next.
#[derive(Debug, Default)]
pub(crate) struct ImageRenderer {
    renderer: Renderer,
}

impl ImageRenderer {
    /// Draws a picture that fills the image.
    pub fn render(&mut self, picture: &Picture<'_>, target: PixelTarget) -> Result<Image, CameraError> {
        let (panes, camera) = target.layout(picture.scene, picture.setup)?;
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
        let samples =
            if u32::from(target.width) * u32::from(target.height) <= MOST_SUPERSAMPLED { 2 } else { 1 };
        keep_freed_memory();
        let mut image = Image::new(target.width.into(), target.height.into(), target.paper);
        let solid_edges = picture.is_annotated.then_some(Edges::Feature);
        let options = RenderOptions { solid_edges, ..target.options(picture.setup, samples) };
        let mut backend =
            ImageBackend { renderer: &mut self.renderer, image: &mut image, target, options, samples };
        compose(picture, panes, camera, &mut backend)?;
        Ok(image)
    }
}

/// A frame frees a few megabytes that the next needs again. glibc would give them back to the system, and
/// fetching them takes a tenth of a frame. It keeps up to twice the largest block that has been freed, so one
/// is freed here. That block is never touched, and so takes no memory.
fn keep_freed_memory() {
    static DONE: Once = Once::new();
    DONE.call_once(|| drop(std::hint::black_box(Vec::<u8>::with_capacity(4 << 20))));
}

struct ImageBackend<'a> {
    renderer: &'a mut Renderer,
    image: &'a mut Image,
    target: PixelTarget,
    options: RenderOptions,
    /// How many dots go across each pixel.
    samples: u32,
}

impl ImageBackend<'_> {
    fn legend(&mut self, rows: &[legend::Row], metrics: &PixelMetrics) {
        for (row, LegendPlace { words, colors }) in metrics.place_legend(rows) {
            let [left, top, right, bottom] = colors.map(|side| side as usize);
            for x in left..right {
                self.image.fill([x..x + 1, top..bottom], row.dot(x - left, right - left).color);
            }
            let mut text = TextRasterizer { image: self.image, size: metrics.text_size };
            text.label(words[0], &row.before, self.target.text_color());
            text.label(words[1], &row.after, self.target.text_color());
        }
    }
}

impl Backend for ImageBackend<'_> {
    fn options(&self) -> RenderOptions {
        self.options
    }

    fn viewport(&self, area: Rect) -> Viewport {
        Viewport::new(u32::from(area.width) * self.samples, u32::from(area.height) * self.samples)
    }

    fn dividers(&mut self, panes: &[Pane]) {
        let [first, .., last] = panes else { return };
        let Image { width, height, paper, .. } = *self.image;
        let color = paper.mix(Rgb::GREY, 0.4);
        let middle = |end: u16, start: u16| (end < start).then(|| usize::from(end.midpoint(start)));
        if let Some(x) = middle(first.area.right(), last.area.x).filter(|&x| x < width) {
            self.image.fill([x..x + 1, 0..height], color);
        }
        if let Some(y) = middle(first.area.bottom(), last.area.y).filter(|&y| y < height) {
            self.image.fill([0..width, y..y + 1], color);
        }
    }

    fn pane(&mut self, content: &PaneContent<'_>, area: Rect, titled: bool) {
        let mut single = content.input.clone();
        single.view.viewport.width /= self.samples;
        single.view.viewport.height /= self.samples;
        single.options.output = Output::Image { samples: 1 };
        single.options.line_width /= f64::from(self.samples);
        let (input, samples) =
            if has_only_plain_edges(&single) { (&single, 1) } else { (&content.input, self.samples) };
        let (line_width, corner) =
            ((input.options.line_width.round() as usize).max(1), [area.x, area.y].map(usize::from));
        let depth_scale = parallel::stay_awake(input.work(), || {
            let framebuffer = self.renderer.draw(input);
            resolve(framebuffer, samples as usize, line_width, self.image, corner);
            framebuffer.depth_scale
        });
        let rows = legend::rows(content, depth_scale);
        if self.target.text_size == 0.0 {
            return;
        }
        let metrics = PixelMetrics { area, text_size: self.target.text_size };
        self.legend(&rows, &metrics);
        let Arrangement { labels, markers } =
            labels::arrange(content, &metrics, titled.then(|| metrics.title_anchor()));
        let color = |color: Option<Rgb>| color.unwrap_or(self.target.text_color());
        let mut text = TextRasterizer { image: self.image, size: metrics.text_size };
        markers
            .iter()
            .for_each(|marker| text.marker(metrics.start(marker.position), marker.text, color(marker.color)));
        labels
            .iter()
            .for_each(|label| text.label(metrics.start(label.position), label.text, color(label.color)));
    }

    fn gizmo(&mut self, camera: &View, area: Rect) {
        let side = (GIZMO * self.target.text_size) as u16;
        let Some(place) = gizmo_place(self.image, area, side) else { return };
        // The window is wider than in cells, to leave room for the letters.
        let window = [-1.4, 1.4, -1.4, 1.4].map(|side| side * sketch::GIZMO);
        if let Some(content) =
            sketch::content(sketch::world_axes(camera), window, self.viewport(place), self.options)
        {
            // With the scene's renderer, the buffers would be resized twice in every frame.
            ImageBackend { renderer: &mut Renderer::default(), image: self.image, ..*self }
                .pane(&content, place, false);
        }
    }
}

/// Where the gizmo's square goes: in a corner of an `area` in which the scene leaves its middle free.
fn gizmo_place(image: &Image, area: Rect, side: u16) -> Option<Rect> {
    if !(1..=area.width.min(area.height) / 2).contains(&side) {
        return None;
    }
    let middle = |start: u16| usize::from(start + side / 8)..usize::from(start + side - side / 8);
    free_corner(area, Size::new(side, side), |place| {
        middle(place.y).all(|y| middle(place.x).all(|x| image.pixel([x, y]) == image.paper))
    })
}

/// Draws text of one size into an image. The background is cleared round each letter, to part it from lines.
struct TextRasterizer<'a> {
    image: &'a mut Image,
    size: f64,
}

impl TextRasterizer<'_> {
    fn label(&mut self, [left, baseline]: [f64; 2], text: &str, color: Rgb) {
        let halo = (self.size / 10.0).max(1.0).round() as isize;
        let mut pixels: Vec<([isize; 2], f32)> = Vec::new();
        for (index, character) in text.chars().enumerate() {
            let [x, y] =
                [left + index as f64 * ADVANCE * self.size, baseline].map(|place| place.round() as isize);
            pixels.extend(
                font::letter(character, self.size)
                    .pixels()
                    .map(|([right, down], coverage)| ([x + right, y + down], coverage)),
            );
        }
        let paper = self.image.paper;
        let is_lost = |(at, _): &&([isize; 2], f32)| {
            self.image.get(*at).is_some_and(|under| (under.luma() - color.luma()).abs() < LEAST_CONTRAST)
        };
        if 3 * pixels.iter().filter(is_lost).count() > pixels.len() {
            self.plate([left, baseline], text.chars().count());
        }
        for &([x, y], coverage) in &pixels {
            for offset in [[-halo, 0], [halo, 0], [0, -halo], [0, halo]] {
                self.image.blend([x + offset[0], y + offset[1]], paper, 0.8 * coverage);
            }
        }
        pixels.into_iter().for_each(|(at, coverage)| self.image.blend(at, color, (1.2 * coverage).min(1.0)));
    }

    /// Clears a rectangle behind a count of `letters`.
    fn plate(&mut self, [left, baseline]: [f64; 2], letters: usize) {
        let span = |start: f64, from: f64, to: f64| {
            (start + from * self.size).round() as isize..(start + to * self.size).round() as isize
        };
        for y in span(baseline, -0.92, 0.28) {
            for x in span(left, -0.2, ADVANCE * letters as f64 + 0.2) {
                self.image.blend([x, y], self.image.paper, 0.85);
            }
        }
    }

    fn marker(&mut self, [x, y]: [f64; 2], glyph: char, color: Rgb) {
        let radius = 0.3 * self.size;
        self.stamp([x - radius, y - radius], [2.0 * radius; 2], color, |x, y| {
            let down = y / radius - 1.0;
            let [x, y] = [x, y].map(|place| (place / radius - 1.0).abs());
            let inside = match glyph {
                '▲' => y <= 1.0 && 2.0 * x <= 1.0 + down,
                '▼' => y <= 1.0 && 2.0 * x <= 1.0 - down,
                '□' => (0.55..=0.95).contains(&x.max(y)),
                '−' => y <= 0.25 && x <= 1.0,
                '◆' => x + y <= 1.0,
                '○' => (0.6..=1.0).contains(&x.hypot(y)),
                '×' => (x - y).abs() <= 0.3 && x.max(y) <= 1.0,
                '+' => x.min(y) <= 0.2 && x.max(y) <= 1.0,
                '•' => x.hypot(y) <= 0.6,
                _ => x.hypot(y) <= 0.85,
            };
            f64::from(u8::from(inside))
        });
    }

    /// Blends a colour into a rectangle, with the coverage that `ink` gives at each place from its corner.
    fn stamp(&mut self, corner: [f64; 2], size: [f64; 2], color: Rgb, ink: impl Fn(f64, f64) -> f64) {
        let halo = (self.size / 10.0).max(1.0);
        let limits = [self.image.width, self.image.height];
        let [columns, rows] = [0, 1].map(|axis| {
            (corner[axis] - halo) as usize
                ..limits[axis].min((corner[axis] + size[axis] + halo + 1.0) as usize)
        });
        for (row, column) in rows.flat_map(|row| columns.clone().map(move |column| (row, column))) {
            // The mean ink in a square of this `side` round the pixel's centre.
            let cover = |side: f64| {
                let offset = |index: usize| 0.5 + side * ((index as f64 + 0.5) / TEXT_SAMPLES as f64 - 0.5);
                let x = |index: usize| column as f64 + offset(index % TEXT_SAMPLES) - corner[0];
                let y = |index: usize| row as f64 + offset(index / TEXT_SAMPLES) - corner[1];
                let sample = |index: usize| ink(x(index), y(index));
                ((0..TEXT_SAMPLES * TEXT_SAMPLES).map(sample).sum::<f64>()
                    / (TEXT_SAMPLES * TEXT_SAMPLES) as f64) as f32
            };
            let at = [column as isize, row as isize];
            self.image.blend(at, self.image.paper, (4.0 * cover(3.0 * halo)).min(0.85));
            self.image.blend(at, color, (1.25 * cover(1.0)).min(1.0));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_gizmo_takes_the_first_free_corner_and_never_covers_the_scene() {
        let mut image = Image::new(130, 80, Rgb::WHITE);
        for [x, y] in [[0, 50], [70, 50], [0, 0], [70, 0]] {
            assert_eq!(gizmo_place(&image, Rect::new(0, 0, 100, 80), 30), Some(Rect::new(x, y, 30, 30)));
            image.fill([x, y].map(|start| usize::from(start) + 15..usize::from(start) + 16), Rgb::RED);
        }
        assert_eq!(gizmo_place(&image, Rect::new(0, 0, 100, 80), 30), None);
    }
}
