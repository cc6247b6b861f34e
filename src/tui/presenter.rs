//! From the state to the bytes of a frame, with progressive refinement.
//!
//! While the picture moves, each frame is only as fine as the link and the processor have time for. Once it
//! has been still for a moment it is drawn again at full quality. For a huge scene that is done on other
//! threads, so that keys never wait for it.

use std::time::{Duration, Instant};

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::draw::draw;
use super::loaded::Lod;
use super::picture::{self, FrameKey};
use super::{State, background};
use crate::color::Rgb;
use crate::picture::{CellRenderer, ImageRenderer};
use crate::pixels::Image;
use crate::settings::ColorDepth;
use crate::terminal::quality::{self, Quality, QualityController, QualityLevel};
use crate::terminal::{Device, Display};

/// How often to ask whether a background render has finished.
const POLL: Duration = Duration::from_millis(20);
/// How long a coarse LOD must be still before the full scene is drawn.
const LOD_PAUSE: Duration = Duration::from_millis(60);

/// Tells the time. The viewer's is `Instant::now`, and tests give one that they control.
pub(super) type Clock = fn() -> Instant;

/// What a frame needs to know of the terminal, and of the link to it.
#[derive(Clone, Copy)]
pub(super) struct Destination {
    pub device: Option<Device>,
    pub paper: Rgb,
    /// In bytes a second.
    pub speed: Option<f64>,
    pub is_ready_for_large_frame: bool,
}

/// A picture at full quality. Its cells may be drawn ahead too, in case the link has no time for an image.
struct Refined {
    image: Option<Image>,
    cells: Option<(QualityLevel, Buffer)>,
}

/// A picture that is being refined on other threads, which also say how long that took.
struct BackgroundRender {
    key: FrameKey,
    job: background::Job<(Refined, Duration)>,
}

impl BackgroundRender {
    fn start(state: &State, key: &FrameKey, level: QualityLevel, clock: Clock) -> Self {
        let state = state.clone();
        let FrameKey { device, paper, .. } = *key;
        let job = background::start(move || {
            let start = clock();
            let image = device.map(|device| {
                picture::image(&state, Lod::Full, device.cell, paper, 1.0, &mut ImageRenderer::default())
            });
            let cells = picture::cells(&state, Lod::Full, level, &mut CellRenderer::default());
            (Refined { image, cells: Some((level, cells)) }, clock() - start)
        });
        Self { key: key.clone(), job }
    }
}

pub(super) struct Presenter {
    pub display: Display,
    /// When the picture will have been still for long enough to be refined, if it can be.
    pub refine_at: Option<Instant>,
    clock: Clock,
    cell_renderer: CellRenderer,
    image_renderer: ImageRenderer,
    controller: QualityController,
    /// The whole screen, and the picture as it was last drawn in cells.
    screen: Buffer,
    cells: Buffer,
    /// The picture that is on screen, and its quality.
    shown: Option<(FrameKey, QualityLevel)>,
    background: Option<BackgroundRender>,
    /// The last picture of a huge scene that was drawn in full, if that took less than
    /// [`quality::DRAWING_TIME`]. It then needs no coarse LOD while it moves.
    quick: Option<FrameKey>,
}

impl Presenter {
    pub fn new(clock: Clock) -> Self {
        Self {
            display: Display::default(),
            refine_at: None,
            clock,
            cell_renderer: CellRenderer::default(),
            image_renderer: ImageRenderer::default(),
            controller: QualityController::default(),
            screen: Buffer::default(),
            cells: Buffer::default(),
            shown: None,
            background: None,
            quick: None,
        }
    }

    /// The writes that bring the screen up to date, as [`Display::frame`] gives them.
    pub fn frame(&mut self, state: &State, to: Destination) -> Vec<Vec<u8>> {
        let key = FrameKey::new(state, to.device, to.paper);
        // A picture that has only just appeared is not being steered, and is refined at once.
        let is_steered = self.shown.as_ref().is_some_and(|(shown, _)| shown.has_same_scene(&key));
        let mut refined = None;
        if let Some((_, level)) = self.shown.take().filter(|(shown, _)| *shown == key) {
            refined = self.refine(state, &key, to);
            // If only the text round the picture has changed, the picture is not drawn again.
            if refined.is_none() {
                self.draw_screen(state, level);
                if !self.display.needs_image(&self.screen) {
                    let writes = self.display.frame(&mut self.screen, key.area, None, to.speed);
                    self.shown = Some((key, level));
                    return writes;
                }
            }
        }

        let is_quick = self.quick.as_ref().is_some_and(|quick| quick.has_same_scene(&key));
        let lod = if is_quick || !state.loaded.is_huge() { Lod::Full } else { Lod::Coarse };
        let is_refined = refined.is_some();
        let (level, image) = match refined {
            Some(refined) => self.draw_refined(state, &key, refined, to),
            None => self.draw_moving(state, &key, lod, to),
        };
        let writes = self.display.frame(&mut self.screen, key.area, key.device.zip(image), to.speed);
        if !matches!(level, QualityLevel::Pixels(_)) {
            self.controller.note(level, writes.iter().map(Vec::len).sum(), Duration::ZERO);
        }
        let pause = if is_refined { None } else { self.pause(&key, level, lod, to) };
        self.refine_at = pause.map(|pause| (self.clock)() + if is_steered { pause } else { Duration::ZERO });
        self.shown = Some((key, level));
        writes
    }

    /// Returns the picture at full quality if it is due and ready. If it is due for a huge scene and not
    /// ready, this starts rendering it.
    fn refine(&mut self, state: &State, key: &FrameKey, to: Destination) -> Option<Refined> {
        let now = (self.clock)();
        self.refine_at.take_if(|at| to.is_ready_for_large_frame && *at <= now)?;
        if !state.loaded.is_huge() {
            let image = key.device.map(|device| {
                picture::image(state, Lod::Full, device.cell, to.paper, 1.0, &mut self.image_renderer)
            });
            return Some(Refined { image, cells: None });
        }
        if let Some(finished) = self.background.take_if(|render| render.job.is_finished()) {
            let (refined, time) = finished.job.result();
            if finished.key == *key {
                self.note_full_render(state, key, time);
                return Some(refined);
            }
        }
        let level = self.controller.resting_cells(shaded_colors(state), to.speed);
        self.background.get_or_insert_with(|| BackgroundRender::start(state, key, level, self.clock));
        self.refine_at = Some(now + POLL);
        None
    }

    /// Draws the screen with a picture at rest: as an image in as many colours as the link has time for, or
    /// in cells if it has time for none. Returns the image's bytes.
    fn draw_refined(
        &mut self,
        state: &State,
        key: &FrameKey,
        refined: Refined,
        to: Destination,
    ) -> (QualityLevel, Option<Vec<u8>>) {
        if let Some((device, image)) = key.device.zip(refined.image) {
            self.draw_screen(state, QualityLevel::Pixels(Quality::SHARP));
            let encode = |quality: Quality| {
                self.display.encode(&device, &self.screen, key.area, &image, quality.colors)
            };
            if let Some((quality, bytes)) = quality::sharpest(to.speed, encode) {
                return (QualityLevel::Pixels(quality), Some(bytes));
            }
        }
        let (level, cells) = refined.cells.unwrap_or_else(|| {
            let level = self.controller.resting_cells(shaded_colors(state), to.speed);
            (level, picture::cells(state, Lod::Full, level, &mut self.cell_renderer))
        });
        self.cells = cells;
        self.draw_screen(state, level);
        (level, None)
    }

    /// Draws a picture that has just changed. Its image may be smaller, too.
    fn draw_moving(
        &mut self,
        state: &State,
        key: &FrameKey,
        lod: Lod,
        to: Destination,
    ) -> (QualityLevel, Option<Vec<u8>>) {
        let start = (self.clock)();
        let mut drawn = None;
        if let Some(device) = key.device
            && let Some(quality) = self.controller.moving(to.speed)
        {
            let level = QualityLevel::Pixels(quality);
            self.draw_screen(state, level);
            let image =
                picture::image(state, lod, device.cell, to.paper, quality.shrink, &mut self.image_renderer);
            let bytes = self.display.encode(&device, &self.screen, key.area, &image, quality.colors);
            self.controller.note(level, bytes.len(), (self.clock)() - start);
            if !quality::is_too_large(bytes.len(), to.speed) {
                drawn = Some((level, Some(bytes)));
            }
        }
        let drawn = drawn.unwrap_or_else(|| {
            let level = self.controller.moving_cells(shaded_colors(state), to.speed);
            self.cells = picture::cells(state, lod, level, &mut self.cell_renderer);
            self.draw_screen(state, level);
            (level, None)
        });
        if lod == Lod::Full && state.loaded.is_huge() {
            self.note_full_render(state, key, (self.clock)() - start);
        }
        drawn
    }

    fn note_full_render(&mut self, state: &State, key: &FrameKey, time: Duration) {
        self.quick = (time < quality::DRAWING_TIME && state.loaded.is_prepared()).then(|| key.clone());
    }

    /// How long a picture must be still before it is refined. `None` if it is sure to be as good as it gets.
    fn pause(&self, key: &FrameKey, level: QualityLevel, lod: Lod, to: Destination) -> Option<Duration> {
        let finest =
            if key.device.is_some() { QualityLevel::Pixels(Quality::SHARP) } else { QualityLevel::Cells };
        // A multiplexer may drop an image that it is passing on, so there the last one is always sent again.
        let may_be_dropped = key.device.is_some_and(|device| device.is_relayed());
        match lod {
            Lod::Full if level == finest && !may_be_dropped => None,
            Lod::Coarse if level == finest => Some(LOD_PAUSE),
            _ => Some(self.controller.pause(level, to.speed)),
        }
    }

    fn draw_screen(&mut self, state: &State, level: QualityLevel) {
        self.screen.resize(Rect::new(0, 0, state.screen.columns, state.screen.rows));
        self.screen.reset();
        let cells = if let QualityLevel::Pixels(_) = level { None } else { Some(&self.cells) };
        draw(state, cells, &mut self.screen);
    }
}

/// The colours that the picture has in cells, if it is shaded there.
fn shaded_colors(state: &State) -> Option<ColorDepth> {
    state.screen.options(&state.setup).is_shaded().then_some(state.screen.colors)
}
