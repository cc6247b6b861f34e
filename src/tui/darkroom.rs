//! Drawing the exact picture of a huge scene on other threads, so that keys never wait for it.

use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use ratatui::buffer::Buffer;

use super::background;
use super::loaded::Lod;
use super::state::State;
use super::still::{self, Still};
use crate::export::ImageRenderer;
use crate::picture::CellRenderer;
use crate::pixels::Image;
use crate::scene::Rgb;
use crate::terminal::grading::QualityLevel;

/// A scene that is drawn in less time than this needs no stand-in while it moves.
const QUICK: Duration = Duration::from_millis(25);

/// A picture at rest: as an image if it is to be one, and in cells in case the link has no time for that.
pub(super) struct Print {
    pub cells: (QualityLevel, Buffer),
    pub image: Option<Image>,
}

#[derive(Default)]
pub(super) struct Darkroom {
    job: Option<(Still, JoinHandle<(Print, Duration)>)>,
    /// The last picture that was drawn exactly, if that was quick.
    quick: Option<Still>,
}

impl Darkroom {
    /// The print of a still, once it is ready. Until then, this sees to it that it is being made.
    pub fn collect(
        &mut self,
        state: &State,
        still: &Still,
        paper: Rgb,
        level: QualityLevel,
    ) -> Option<Print> {
        if let Some((ordered, job)) = self.job.take_if(|(_, job)| job.is_finished()) {
            let (print, time) = job.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            if ordered == *still {
                self.note(state, still, time);
                return Some(print);
            }
        }
        self.job.get_or_insert_with(|| {
            let (state, device) = (state.clone(), still.device);
            let job = move || {
                let start = Instant::now();
                let image = device.map(|device| {
                    still::image(&state, Lod::Full, &device, paper, 1.0, &mut ImageRenderer::default())
                });
                let cells = (level, still::cells(&state, Lod::Full, level, &mut CellRenderer::default()));
                (Print { cells, image }, start.elapsed())
            };
            (still.clone(), background::start(job))
        });
        None
    }

    /// Notes how long the exact picture took.
    pub fn note(&mut self, state: &State, still: &Still, time: Duration) {
        self.quick = (time < QUICK && state.loaded.is_prepared()).then(|| still.clone());
    }

    /// How a picture that has just changed is to be drawn.
    pub fn haste(&self, state: &State, still: &Still) -> Lod {
        let quick = self.quick.as_ref().is_some_and(|last| last.is_of_the_same(still));
        if quick || !state.loaded.is_huge() { Lod::Full } else { Lod::Coarse }
    }
}
