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
                return self.display.frame(&mut self.buffer, area, None);
            }
        }

        let finest = if still.device.is_some() { Grade::Pixels(Quality::SHARP) } else { Grade::Cells };
        let shaded = state.screen.look(&state.setup).is_shaded();
        let mut grade =
            if resting { finest } else { self.grader.moving(still.device.is_some(), shaded, outlet.speed) };
        self.draw(state, grade);
        let (mut image, mut drawing) = (None, now.elapsed());
        if let (Grade::Pixels(quality), Some(device)) = (grade, still.device) {
            let pixels = still::draw(state, &device, outlet.paper, quality.shrink, &mut self.press);
            let drawn = now.elapsed();
            let mut encode = |quality: Quality| {
                let start = Instant::now();
                let bytes = self.display.encode(&device, &self.buffer, area, &pixels, quality.colors);
                drawing = drawn + start.elapsed();
                bytes
            };
            let encoded = if resting {
                grading::sharpest(outlet.speed, encode)
            } else {
                Some((quality, encode(quality)))
            };
            grade = encoded.as_ref().map_or(Grade::Cells, |&(quality, _)| Grade::Pixels(quality));
            image = encoded.map(|(_, bytes)| (device, bytes));
            if image.is_none() {
                self.draw(state, grade);
            }
        }
        let writes = self.display.frame(&mut self.buffer, area, image);
        if !resting || grade == Grade::Cells {
            self.grader.note(grade, writes.iter().map(Vec::len).sum(), drawing);
        }
        let pause = if steered { self.grader.pause(grade, outlet.speed) } else { Duration::ZERO };
        self.rest = (!resting && grade != finest).then(|| Instant::now() + pause);
        self.shown = Some((still, grade));
        writes
    }

    fn draw(&mut self, state: &State, grade: Grade) {
        self.buffer.resize(Rect::new(0, 0, state.screen.columns, state.screen.rows));
        self.buffer.reset();
        draw(state, grade, &mut self.composer, &mut self.buffer);
    }
}
