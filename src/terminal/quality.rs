//! Adaptive quality: choosing how fine a picture the link and the processor have time for.
//!
//! While a picture moves, frames are as fine as they can be and still come several times a second. Once it
//! rests, it is sent sharp. The cost of a frame is predicted from that of the last.

use std::time::Duration;

use crate::settings::ColorDepth;

/// From the coarsest up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum QualityLevel {
    /// Lines in place of shaded cells, which take several times the bytes.
    Lines,
    /// Shaded cells in 256 colours, in place of true colour.
    Indexed,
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

    const fn new(shrink: f64, colors: Option<usize>) -> Self {
        Self { shrink, colors }
    }

    /// Roughly in proportion to the bytes that it takes. Most go on edges, which shrink more slowly than
    /// areas.
    fn weight(self) -> f64 {
        self.colors.map_or(16.0, |colors| (colors as f64).log2() - 2.0) / self.shrink.powf(1.5)
    }
}

/// From the finest down.
const MOVING: [Quality; 10] = [
    Quality::SHARP,
    Quality::new(1.5, None),
    Quality::new(1.5, Some(128)),
    Quality::new(2.0, None),
    Quality::new(2.0, Some(128)),
    Quality::new(2.0, Some(32)),
    Quality::new(3.0, None),
    Quality::new(3.0, Some(128)),
    FIRST,
    Quality::new(4.0, Some(16)),
];
/// What to begin with when nothing is known, and the speed to assume.
const FIRST: Quality = Quality::new(3.0, Some(32));
const ASSUMED_SPEED: f64 = 100_000.0;
/// The most seconds on the link for a moving image, for the coarsest, and for moving shaded cells.
const MOVING_TIME: f64 = 0.15;
const COARSEST_TIME: f64 = 0.3;
const SHADED_TIME: f64 = 0.45;
/// The share of true colour's bytes that cells take in 256 colours.
const INDEXED_SHARE: f64 = 0.4;
/// The longest to spend drawing a moving picture. That leaves time to send it before a held key repeats.
pub(crate) const DRAWING_TIME: Duration = Duration::from_millis(25);
/// The colours to try for a picture at rest, each with the most seconds that it may take on the link.
const RESTING: [(Option<usize>, f64); 5] =
    [(None, 0.3), (Some(256), 1.5), (Some(64), 1.5), (Some(32), 1.5), (Some(16), 2.0)];
/// How long a picture must be still to be at rest. A costly frame holds up the keys, so it waits
/// until one that is held down would have begun to repeat.
const PAUSE: Duration = Duration::from_millis(120);
const LONG_PAUSE: Duration = Duration::from_millis(550);

/// A `speed` is in bytes a second, if it is known.
#[derive(Debug, Default)]
pub(crate) struct QualityController {
    /// The last moving image's quality, its bytes, and the seconds that it took to draw.
    image: Option<(Quality, f64, f64)>,
    /// The bytes of the last picture in cells.
    cells: f64,
}

impl QualityController {
    /// Notes what a frame cost.
    pub fn note(&mut self, level: QualityLevel, bytes: usize, drawing: Duration) {
        match level {
            QualityLevel::Lines => {}
            QualityLevel::Indexed => self.cells = bytes as f64 / INDEXED_SHARE,
            QualityLevel::Cells => self.cells = bytes as f64,
            QualityLevel::Pixels(quality) => {
                self.image = Some((quality, bytes as f64, drawing.as_secs_f64()))
            }
        }
    }

    /// The level for cells that have just changed. There is a choice only if they are `shaded` in colour.
    pub fn moving_cells(&self, shaded: Option<ColorDepth>, speed: Option<f64>) -> QualityLevel {
        let room = speed.unwrap_or(f64::INFINITY) * SHADED_TIME;
        match shaded {
            Some(ColorDepth::True) if self.cells > room && INDEXED_SHARE * self.cells <= room => {
                QualityLevel::Indexed
            }
            Some(_) if self.cells > room => QualityLevel::Lines,
            _ => QualityLevel::Cells,
        }
    }

    /// The quality for cells at rest, which are always shaded if they are meant to be.
    pub fn resting_cells(&self, shaded: Option<ColorDepth>, speed: Option<f64>) -> QualityLevel {
        let room = speed.unwrap_or(f64::INFINITY) * RESTING[1].1;
        let is_too_large = shaded == Some(ColorDepth::True) && self.cells > room;
        if is_too_large { QualityLevel::Indexed } else { QualityLevel::Cells }
    }

    /// The quality for an image that has just changed, unless the link is too slow for any.
    pub fn moving(&self, speed: Option<f64>) -> Option<Quality> {
        let speed = speed.unwrap_or(ASSUMED_SPEED);
        let Some((last, bytes, drawing)) = self.image else { return Some(FIRST) };
        let sending = |quality: Quality| bytes * quality.weight() / last.weight() / speed;
        // A mesh can take too long at any size, and then nothing is gained by shrinking it further.
        let quick = |quality: Quality| {
            let predicted = drawing * (last.shrink / quality.shrink).powi(2);
            quality.shrink >= FIRST.shrink || predicted <= DRAWING_TIME.as_secs_f64()
        };
        let finest = MOVING.into_iter().find(|&quality| sending(quality) <= MOVING_TIME && quick(quality));
        finest.or(MOVING.last().copied().filter(|&coarsest| sending(coarsest) <= COARSEST_TIME))
    }

    /// How long to wait after a frame of this `level`, before the finest.
    pub fn pause(&self, level: QualityLevel, speed: Option<f64>) -> Duration {
        let sharp = |(last, bytes, _): (Quality, f64, f64)| {
            bytes * Quality::new(1.0, Some(256)).weight() / last.weight()
        };
        let cheap = self.image.map_or(0.0, sharp) <= COARSEST_TIME * speed.unwrap_or(f64::INFINITY);
        if cheap && matches!(level, QualityLevel::Pixels(_)) { PAUSE } else { LONG_PAUSE }
    }
}

/// Whether a moving image has come out too large to send, in spite of the prediction.
pub(crate) fn is_too_large(bytes: usize, speed: Option<f64>) -> bool {
    bytes as f64 > 2.0 * COARSEST_TIME * speed.unwrap_or(ASSUMED_SPEED)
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

    /// The quality that moving images come to, if a sharp one has 600 KB and takes so long to draw.
    fn steady(speed: f64, seconds: f64) -> Option<Quality> {
        let mut controller = QualityController::default();
        for _ in 0..5 {
            let quality = controller.moving(Some(speed))?;
            let bytes = 6e5 * quality.weight() / Quality::SHARP.weight();
            let drawing = Duration::from_secs_f64(seconds * quality.shrink.powi(-2));
            controller.note(QualityLevel::Pixels(quality), bytes as usize, drawing);
        }
        controller.moving(Some(speed))
    }

    #[test]
    fn moving_images_grow_coarser_with_a_slower_link_or_processor() {
        assert_eq!(steady(1e8, 0.02), Some(Quality::SHARP));
        assert_eq!(steady(1e8, 0.09), Some(Quality::new(2.0, None)));
        assert_eq!(steady(1e8, 0.12), Some(Quality::new(3.0, None)));
        assert_eq!(steady(1e8, 5.0), Some(Quality::new(3.0, None)));
        assert_eq!(steady(1e5, 0.02), Some(Quality::new(4.0, Some(16))));
        assert_eq!(steady(2e4, 0.02), None);
    }

    #[test]
    fn shaded_cells_give_up_true_colour_and_then_move_as_lines() {
        let mut controller = QualityController::default();
        controller.note(QualityLevel::Cells, 50_000, Duration::ZERO);
        let speeds = [1e6, 1e5, 16e3].map(Some);
        assert_eq!(
            speeds.map(|speed| controller.moving_cells(Some(ColorDepth::True), speed)),
            [QualityLevel::Cells, QualityLevel::Indexed, QualityLevel::Lines]
        );
        assert_eq!(
            speeds.map(|speed| controller.resting_cells(Some(ColorDepth::True), speed)),
            [QualityLevel::Cells, QualityLevel::Cells, QualityLevel::Indexed]
        );
        assert_eq!(controller.moving_cells(None, Some(1e3)), QualityLevel::Cells);
    }

    #[test]
    fn a_resting_picture_gives_up_colours_and_never_pixels() {
        let chosen = |speed: Option<f64>| {
            Some(sharpest(speed, |quality| vec![0; 1000 * quality.colors.unwrap_or(999)])?.0)
        };
        assert_eq!(chosen(None), Some(Quality::SHARP));
        assert_eq!(chosen(Some(1e5)), Some(Quality::new(1.0, Some(64))));
        assert_eq!(chosen(Some(1e3)), None);
    }
}
