//! Choosing how fine a picture the link and the processor have time for.
//!
//! While a picture moves, frames are as fine as still come several times a second. Once it rests,
//! it is sent sharp. The cost of a frame is foretold from that of the last.

use std::time::Duration;

/// From the coarsest up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Grade {
    /// Lines in place of shaded cells, which take several times the bytes.
    Lines,
    Cells,
    Pixels(Quality),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Quality {
    /// How many of the screen's pixels go across one of the image's.
    pub shrink: f64,
    /// `None` keeps them all.
    pub colors: Option<usize>,
}

impl Quality {
    pub const SHARP: Self = Self { shrink: 1.0, colors: None };

    const fn new(shrink: f64, colors: usize) -> Self {
        Self { shrink, colors: Some(colors) }
    }

    /// Roughly in proportion to the bytes that it takes. Most go on edges, which shrink more slowly than areas.
    fn weight(self) -> f64 {
        self.colors.map_or(16.0, |colors| (colors as f64).log2() - 2.0) / self.shrink.powf(1.5)
    }
}

const MOVING: [Quality; 6] = [
    Quality::SHARP,
    Quality::new(1.5, 256),
    Quality::new(2.0, 128),
    Quality::new(2.0, 32),
    Quality::new(3.0, 32),
    Quality::new(4.0, 16),
];
/// What to begin with, when nothing is known.
const FIRST: Quality = MOVING[4];
/// The most seconds on the link for a moving image, for the coarsest, and for moving shaded cells.
const MOVING_TIME: f64 = 0.15;
const COARSEST_TIME: f64 = 0.3;
const SHADED_TIME: f64 = 0.45;
/// The most seconds to spend drawing a moving image.
const DRAWING_TIME: f64 = 0.04;
/// The colours to try for a picture at rest, each with the most seconds that it may take on the link.
const RESTING: [(Option<usize>, f64); 5] =
    [(None, 0.3), (Some(256), 1.5), (Some(64), 1.5), (Some(32), 1.5), (Some(16), 4.0)];
/// How long a picture must be still to be at rest. A costly frame holds up the keys, so it waits
/// until one that is held down would have begun to repeat.
const PAUSE: Duration = Duration::from_millis(120);
const LONG_PAUSE: Duration = Duration::from_millis(550);

/// A `speed` is in bytes a second, if it is known.
#[derive(Debug, Default)]
pub(crate) struct Grader {
    /// The last moving image's quality, its bytes, and the seconds that it took to draw.
    image: Option<(Quality, f64, f64)>,
    /// The bytes of the last picture in cells.
    cells: f64,
}

impl Grader {
    /// Notes what a frame cost.
    pub fn note(&mut self, grade: Grade, bytes: usize, drawing: Duration) {
        match grade {
            Grade::Lines => {}
            Grade::Cells => self.cells = bytes as f64,
            Grade::Pixels(quality) => self.image = Some((quality, bytes as f64, drawing.as_secs_f64())),
        }
    }

    /// The grade for a picture that has just changed, if it is to be in `pixels`, or is `shaded`.
    pub fn moving(&self, pixels: bool, shaded: bool, speed: Option<f64>) -> Grade {
        let speed = speed.unwrap_or(f64::INFINITY);
        let cells = if shaded && self.cells > SHADED_TIME * speed { Grade::Lines } else { Grade::Cells };
        let Some((last, bytes, drawing)) = self.image.filter(|_| pixels) else {
            return if pixels { Grade::Pixels(FIRST) } else { cells };
        };
        let sending = |quality: Quality| bytes * quality.weight() / last.weight() / speed;
        // A mesh can take too long at any size, and then nothing is gained by shrinking it further.
        let quick = |quality: Quality| {
            quality.shrink >= FIRST.shrink || drawing * (last.shrink / quality.shrink).powi(2) <= DRAWING_TIME
        };
        let finest = MOVING.into_iter().find(|&quality| sending(quality) <= MOVING_TIME && quick(quality));
        finest
            .or(MOVING.last().copied().filter(|&it| sending(it) <= COARSEST_TIME))
            .map_or(cells, Grade::Pixels)
    }

    /// How long to wait after a frame of this `grade`, before the finest.
    pub fn pause(&self, grade: Grade, speed: Option<f64>) -> Duration {
        let sharp =
            |(last, bytes, _): (Quality, f64, f64)| bytes * Quality::new(1.0, 256).weight() / last.weight();
        let cheap = self.image.map_or(0.0, sharp) <= COARSEST_TIME * speed.unwrap_or(f64::INFINITY);
        if cheap && matches!(grade, Grade::Pixels(_)) { PAUSE } else { LONG_PAUSE }
    }
}

/// Encodes a picture at rest, in as many colours as the link has time for. It may have time for none.
pub(crate) fn sharpest(
    speed: Option<f64>,
    mut encode: impl FnMut(Quality) -> Vec<u8>,
) -> Option<(Quality, Vec<u8>)> {
    RESTING.into_iter().find_map(|(colors, seconds)| {
        let quality = Quality { colors, ..Quality::SHARP };
        let bytes = encode(quality);
        speed.is_none_or(|speed| bytes.len() as f64 <= seconds * speed).then_some((quality, bytes))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The grade that moving frames come to, if a sharp one has 600 KB and takes so long to draw.
    fn steady(speed: f64, seconds: f64) -> Grade {
        let (mut grader, mut grade) = (Grader::default(), Grade::Cells);
        for _ in 0..5 {
            grade = grader.moving(true, true, Some(speed));
            let (bytes, shrink) = match grade {
                Grade::Pixels(quality) => (6e5 * quality.weight() / Quality::SHARP.weight(), quality.shrink),
                _ => (12e3, 8.0),
            };
            grader.note(grade, bytes as usize, Duration::from_secs_f64(seconds / (shrink * shrink)));
        }
        grade
    }

    #[test]
    fn moving_frames_grow_coarser_with_a_slower_link_or_processor() {
        assert_eq!(steady(1e8, 0.02), Grade::Pixels(Quality::SHARP));
        assert_eq!(steady(1e8, 0.12), Grade::Pixels(Quality::new(2.0, 128)));
        assert_eq!(steady(1e8, 5.0), Grade::Pixels(Quality::new(3.0, 32)));
        assert_eq!(steady(1e5, 0.02), Grade::Pixels(Quality::new(4.0, 16)));
        assert_eq!([3e4, 16e3].map(|speed| steady(speed, 0.02)), [Grade::Cells, Grade::Lines]);
    }

    #[test]
    fn a_resting_picture_gives_up_colours_and_never_pixels() {
        let chosen = |speed: Option<f64>| {
            sharpest(speed, |quality| vec![0; 1000 * quality.colors.unwrap_or(999)])
                .map(|(quality, _)| quality)
        };
        assert_eq!(chosen(None), Some(Quality::SHARP));
        assert_eq!(chosen(Some(1e5)), Some(Quality::new(1.0, 64)));
        assert_eq!(chosen(Some(1e3)), None);
    }
}
