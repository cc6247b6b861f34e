//! From the state to the bytes of a frame: coarse while the picture moves, and sharp once it rests.

use std::time::{Duration, Instant};

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::darkroom::{Darkroom, Print};
use super::draw::draw;
use super::loaded::Lod;
use super::state::State;
use super::still::{self, Still};
use crate::export::ImageRenderer;
use crate::picture::CellRenderer;
use crate::pixels::Image;
use crate::scene::Rgb;
use crate::terminal::grading::{self, Quality, QualityController, QualityLevel};
use crate::terminal::{Device, Display};

/// How often to ask whether a print is ready, and how long a stand-in is still before one is ordered.
const POLL: Duration = Duration::from_millis(20);
const HURRIED_PAUSE: Duration = Duration::from_millis(60);

#[derive(Default)]
pub(super) struct Presenter {
    pub display: Display,
    composer: CellRenderer,
    press: ImageRenderer,
    darkroom: Darkroom,
    /// The whole screen, and the picture as it was last drawn in cells.
    buffer: Buffer,
    cells: Buffer,
    grader: QualityController,
    /// The picture that is on screen, and its grade.
    shown: Option<(Still, QualityLevel)>,
    /// When it will have been still for long enough to be drawn finer, if it can be.
    pub rest: Option<Instant>,
}

/// What a frame needs to know of the terminal.
#[derive(Clone, Copy)]
pub(super) struct Outlet {
    pub device: Option<Device>,
    pub paper: Rgb,
    /// In bytes a second.
    pub speed: Option<f64>,
    /// Whether the link is ready for a large frame.
    pub free: bool,
}

enum Pose {
    Moving,
    /// With its print, if it is of a huge scene.
    Resting(Option<Print>),
}

impl Presenter {
    /// The writes that bring the screen up to date, as [`Display::frame`] gives them.
    pub fn frame(&mut self, state: &State, outlet: Outlet, now: Instant) -> Vec<Vec<u8>> {
        let still = Still::new(state, outlet.device, outlet.paper);
        // A picture that has only just appeared is not being moved.
        let steered = self.shown.as_ref().is_some_and(|(shown, _)| shown.is_of_the_same(&still));
        let kept = self.shown.take().filter(|(shown, _)| *shown == still).map(|(_, level)| level);
        let pose = if kept.is_some() { self.settle(state, &still, outlet, now) } else { Pose::Moving };
        let resting = matches!(pose, Pose::Resting(_));

        // If only the words round the picture have changed, it is not drawn again.
        if let Some(level) = kept.filter(|_| !resting) {
            self.draw(state, level);
            if !self.display.needs_image(&self.buffer) {
                let writes = self.display.frame(&mut self.buffer, still.area, None, outlet.speed);
                self.shown = Some((still, level));
                return writes;
            }
        }

        let lod = self.darkroom.haste(state, &still);
        let (level, image) = self.expose(state, &still, pose, lod, outlet);
        let writes = self.display.frame(&mut self.buffer, still.area, still.device.zip(image), outlet.speed);
        if !matches!(level, QualityLevel::Pixels(_)) {
            self.grader.note(level, writes.iter().map(Vec::len).sum(), Duration::ZERO);
        }
        let pause = self.pause(&still, level, lod, outlet).filter(|_| !resting);
        self.rest = pause.map(|pause| Instant::now() + if steered { pause } else { Duration::ZERO });
        self.shown = Some((still, level));
        writes
    }

    /// Whether a picture that has not changed is now to be drawn at its finest. A huge one waits for its print.
    fn settle(&mut self, state: &State, still: &Still, outlet: Outlet, now: Instant) -> Pose {
        if self.rest.take_if(|at| outlet.free && *at <= now).is_none() {
            return Pose::Moving;
        }
        if !state.loaded.is_huge() {
            return Pose::Resting(None);
        }
        let print = self.darkroom.collect(state, still, outlet.paper, self.characters(state, true, outlet));
        if print.is_none() {
            self.rest = Some(Instant::now() + POLL);
            return Pose::Moving;
        }
        Pose::Resting(print)
    }

    /// Draws the screen with a new picture: as an image if there is time to send one, and otherwise in cells.
    fn expose(
        &mut self,
        state: &State,
        still: &Still,
        pose: Pose,
        lod: Lod,
        outlet: Outlet,
    ) -> (QualityLevel, Option<Vec<u8>>) {
        let start = Instant::now();
        let (resting, cells, sharp) = match pose {
            Pose::Moving => (false, None, None),
            Pose::Resting(None) => (true, None, None),
            Pose::Resting(Some(Print { cells, image })) => (true, Some(cells), image),
        };
        let image = match still.device {
            Some(device) if resting => self.sharp_image(state, device, still.area, outlet, sharp),
            Some(device) => self.moving_image(state, lod, device, still.area, outlet),
            None => None,
        };
        let exposed = if let Some((quality, bytes)) = image {
            (QualityLevel::Pixels(quality), Some(bytes))
        } else {
            let level = self.characters(state, resting, outlet);
            let (level, cells) =
                cells.unwrap_or_else(|| (level, still::cells(state, lod, level, &mut self.composer)));
            self.cells = cells;
            self.draw(state, level);
            (level, None)
        };
        if lod == Lod::Full && !resting && state.loaded.is_huge() {
            self.darkroom.note(state, still, start.elapsed());
        }
        exposed
    }

    /// How long a picture must be still before it is drawn again, unless it is sure to be as good as it gets.
    fn pause(&self, still: &Still, level: QualityLevel, lod: Lod, outlet: Outlet) -> Option<Duration> {
        let finest =
            if still.device.is_some() { QualityLevel::Pixels(Quality::SHARP) } else { QualityLevel::Cells };
        let may_be_dropped = still.device.is_some_and(|device| device.is_relayed());
        match lod {
            Lod::Full if level == finest && !may_be_dropped => None,
            Lod::Coarse if level == finest => Some(HURRIED_PAUSE),
            _ => Some(self.grader.pause(level, outlet.speed)),
        }
    }

    /// The best cells that the link has time for.
    fn characters(&self, state: &State, resting: bool, outlet: Outlet) -> QualityLevel {
        let shaded = state.screen.options(&state.setup).is_shaded().then_some(state.screen.colors);
        self.grader.characters(shaded, resting, outlet.speed)
    }

    /// Draws the screen round an image at rest, and encodes that in as many colours as there is time for, if any.
    fn sharp_image(
        &mut self,
        state: &State,
        device: Device,
        area: Rect,
        outlet: Outlet,
        ready: Option<Image>,
    ) -> Option<(Quality, Vec<u8>)> {
        self.draw(state, QualityLevel::Pixels(Quality::SHARP));
        let image = ready
            .unwrap_or_else(|| still::image(state, Lod::Full, &device, outlet.paper, 1.0, &mut self.press));
        grading::sharpest(outlet.speed, |quality| {
            self.display.encode(&device, &self.buffer, area, &image, quality.colors)
        })
    }

    /// The same for an image that has just changed, which may be smaller too.
    fn moving_image(
        &mut self,
        state: &State,
        lod: Lod,
        device: Device,
        area: Rect,
        outlet: Outlet,
    ) -> Option<(Quality, Vec<u8>)> {
        let quality = self.grader.moving(outlet.speed)?;
        let start = Instant::now();
        self.draw(state, QualityLevel::Pixels(quality));
        let image = still::image(state, lod, &device, outlet.paper, quality.shrink, &mut self.press);
        let bytes = self.display.encode(&device, &self.buffer, area, &image, quality.colors);
        self.grader.note(QualityLevel::Pixels(quality), bytes.len(), start.elapsed());
        (!grading::is_too_large(bytes.len(), outlet.speed)).then_some((quality, bytes))
    }

    fn draw(&mut self, state: &State, level: QualityLevel) {
        self.buffer.resize(Rect::new(0, 0, state.screen.columns, state.screen.rows));
        self.buffer.reset();
        draw(state, (!matches!(level, QualityLevel::Pixels(_))).then_some(&self.cells), &mut self.buffer);
    }
}
