//! From the state to the bytes of a frame: coarse while the picture moves, and sharp once it rests.

use std::time::{Duration, Instant};

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::draw::draw;
use super::state::State;
use super::still::{self, Still};
use crate::export::Press;
use crate::picture::Composer;
use crate::scene::Rgb;
use crate::terminal::grading::{self, Grade, Grader, Quality};
use crate::terminal::{Device, Display};

#[derive(Default)]
pub(super) struct Monitor {
    pub display: Display,
    composer: Composer,
    press: Press,
    buffer: Buffer,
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
        let resting = kept.is_some() && self.rest.take_if(|at| outlet.free && *at <= now).is_some();
        if let Some(grade) = kept.filter(|_| !resting) {
            self.draw(state, grade);
            if !self.display.needs_image(&self.buffer) {
                self.shown = Some((still, grade));
                return self.display.frame(&mut self.buffer, area, None, outlet.speed);
            }
        }

        let image = still.device.and_then(|device| self.image(state, device, area, outlet, resting));
        let grade = match &image {
            Some((quality, _)) => Grade::Pixels(*quality),
            None => {
                let shaded = state.screen.look(&state.setup).is_shaded().then_some(state.screen.colors);
                let grade = self.grader.characters(shaded, resting, outlet.speed);
                self.draw(state, grade);
                grade
            }
        };
        let writes = self.display.frame(
            &mut self.buffer,
            area,
            still.device.zip(image.map(|(_, bytes)| bytes)),
            outlet.speed,
        );
        if !matches!(grade, Grade::Pixels(_)) {
            self.grader.note(grade, writes.iter().map(Vec::len).sum(), Duration::ZERO);
        }
        let finest = if still.device.is_some() { Grade::Pixels(Quality::SHARP) } else { Grade::Cells };
        let pause = if steered { self.grader.pause(grade, outlet.speed) } else { Duration::ZERO };
        let certain = grade == finest && !still.device.is_some_and(|device| device.is_relayed());
        self.rest = (!resting && !certain).then(|| Instant::now() + pause);
        self.shown = Some((still, grade));
        writes
    }

    /// Draws the screen round an image, and encodes that as finely as there is time for, if at all.
    fn image(
        &mut self,
        state: &State,
        device: Device,
        area: Rect,
        outlet: Outlet,
        resting: bool,
    ) -> Option<(Quality, Vec<u8>)> {
        let (quality, start) =
            (if resting { Quality::SHARP } else { self.grader.moving(outlet.speed)? }, Instant::now());
        self.draw(state, Grade::Pixels(quality));
        let image = still::draw(state, &device, outlet.paper, quality.shrink, &mut self.press);
        let encode =
            |quality: Quality| self.display.encode(&device, &self.buffer, area, &image, quality.colors);
        if resting {
            return grading::sharpest(outlet.speed, encode);
        }
        let bytes = encode(quality);
        self.grader.note(Grade::Pixels(quality), bytes.len(), start.elapsed());
        (!grading::is_too_large(bytes.len(), outlet.speed)).then_some((quality, bytes))
    }

    fn draw(&mut self, state: &State, grade: Grade) {
        self.buffer.resize(Rect::new(0, 0, state.screen.columns, state.screen.rows));
        self.buffer.reset();
        draw(state, grade, &mut self.composer, &mut self.buffer);
    }
}
