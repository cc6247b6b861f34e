//! From the state to the bytes of a frame: coarse while the picture moves, and sharp once it rests.

use std::time::{Duration, Instant};

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::darkroom::{Darkroom, Print};
use super::draw::draw;
use super::loaded::Haste;
use super::state::State;
use super::still::{self, Still};
use crate::export::Press;
use crate::picture::Composer;
use crate::pixels::Image;
use crate::scene::Rgb;
use crate::terminal::grading::{self, Grade, Grader, Quality};
use crate::terminal::{Device, Display};

/// How often to ask whether a print is ready, and how long a stand-in is still before one is ordered.
const POLL: Duration = Duration::from_millis(20);
const HURRIED_PAUSE: Duration = Duration::from_millis(60);

#[derive(Default)]
pub(super) struct Monitor {
    pub display: Display,
    composer: Composer,
    press: Press,
    darkroom: Darkroom,
    /// The whole screen, and the picture as it was last drawn in cells.
    buffer: Buffer,
    cells: Buffer,
    grader: Grader,
    /// The picture that is on screen, and its grade.
    shown: Option<(Still, Grade)>,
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

impl Monitor {
    /// The writes that bring the screen up to date, as [`Display::frame`] gives them.
    pub fn frame(&mut self, state: &State, outlet: Outlet, now: Instant) -> Vec<Vec<u8>> {
        let still = Still::new(state, outlet.device, outlet.paper);
        let area = still.area;
        // A picture that has only just appeared is not being moved.
        let steered = self.shown.as_ref().is_some_and(|(shown, _)| shown.is_of_the_same(&still));
        let kept = self.shown.take().filter(|(shown, _)| *shown == still).map(|(_, grade)| grade);
        let mut resting = kept.is_some() && self.rest.take_if(|at| outlet.free && *at <= now).is_some();
        let shaded = state.screen.look(&state.setup).is_shaded().then_some(state.screen.colors);
        let mut print = None;
        if resting && state.loaded.is_huge() {
            print = self.darkroom.collect(
                state,
                &still,
                outlet.paper,
                self.grader.characters(shaded, true, outlet.speed),
            );
            (resting, self.rest) = (print.is_some(), print.is_none().then(|| Instant::now() + POLL));
        }
        if let Some(grade) = kept.filter(|_| !resting) {
            self.draw(state, grade);
            if !self.display.needs_image(&self.buffer) {
                self.shown = Some((still, grade));
                return self.display.frame(&mut self.buffer, area, None, outlet.speed);
            }
        }

        let (haste, start) = (self.darkroom.haste(state, &still), Instant::now());
        let (cells, sharp) = print.map_or((None, None), |Print { cells, image }| (Some(cells), image));
        let image = still.device.and_then(|device| match resting {
            true => self.sharp_image(state, device, area, outlet, sharp),
            false => self.moving_image(state, haste, device, area, outlet),
        });
        let grade = match &image {
            Some((quality, _)) => Grade::Pixels(*quality),
            None => {
                let grade = self.grader.characters(shaded, resting, outlet.speed);
                let (grade, cells) =
                    cells.unwrap_or_else(|| (grade, still::cells(state, haste, grade, &mut self.composer)));
                self.cells = cells;
                self.draw(state, grade);
                grade
            }
        };
        if haste == Haste::None && !resting && state.loaded.is_huge() {
            self.darkroom.note(state, &still, start.elapsed());
        }
        let image = still.device.zip(image.map(|(_, bytes)| bytes));
        let writes = self.display.frame(&mut self.buffer, area, image, outlet.speed);
        if !matches!(grade, Grade::Pixels(_)) {
            self.grader.note(grade, writes.iter().map(Vec::len).sum(), Duration::ZERO);
        }
        let finest = if still.device.is_some() { Grade::Pixels(Quality::SHARP) } else { Grade::Cells };
        let pause = match (steered, grade == finest && haste == Haste::Hurried) {
            (false, _) => Duration::ZERO,
            (true, true) => HURRIED_PAUSE,
            (true, false) => self.grader.pause(grade, outlet.speed),
        };
        let certain = grade == finest
            && haste == Haste::None
            && !still.device.is_some_and(|device| device.is_relayed());
        self.rest = (!resting && !certain).then(|| Instant::now() + pause);
        self.shown = Some((still, grade));
        writes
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
        self.draw(state, Grade::Pixels(Quality::SHARP));
        let image = ready
            .unwrap_or_else(|| still::image(state, Haste::None, &device, outlet.paper, 1.0, &mut self.press));
        grading::sharpest(outlet.speed, |quality| {
            self.display.encode(&device, &self.buffer, area, &image, quality.colors)
        })
    }

    /// The same for an image that has just changed, which may be smaller too.
    fn moving_image(
        &mut self,
        state: &State,
        haste: Haste,
        device: Device,
        area: Rect,
        outlet: Outlet,
    ) -> Option<(Quality, Vec<u8>)> {
        let (quality, start) = (self.grader.moving(outlet.speed)?, Instant::now());
        self.draw(state, Grade::Pixels(quality));
        let image = still::image(state, haste, &device, outlet.paper, quality.shrink, &mut self.press);
        let bytes = self.display.encode(&device, &self.buffer, area, &image, quality.colors);
        self.grader.note(Grade::Pixels(quality), bytes.len(), start.elapsed());
        (!grading::is_too_large(bytes.len(), outlet.speed)).then_some((quality, bytes))
    }

    fn draw(&mut self, state: &State, grade: Grade) {
        self.buffer.resize(Rect::new(0, 0, state.screen.columns, state.screen.rows));
        self.buffer.reset();
        draw(state, (!matches!(grade, Grade::Pixels(_))).then_some(&self.cells), &mut self.buffer);
    }
}
