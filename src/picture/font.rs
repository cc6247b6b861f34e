//! The letters of images: Hack, a monospaced font that has Greek, Cyrillic, arrows and mathematical signs.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use ab_glyph::{Font, FontRef, PxScale, point};

use crate::cells::plain::to_ascii;

/// A letter's width as a share of its size.
pub(crate) const ADVANCE: f64 = 0.6;
/// Up to this many letters are kept.
const KEPT: usize = 4096;

/// How much of each pixel a letter covers.
#[derive(Default)]
pub(crate) struct Letter {
    /// Its top left corner, from the start of the baseline.
    pub corner: [isize; 2],
    pub width: usize,
    pub coverage: Vec<f32>,
}

impl Letter {
    /// Each pixel's place from the start of the baseline, and its coverage.
    pub fn pixels(&self) -> impl Iterator<Item = ([isize; 2], f32)> {
        let place = |index: usize| {
            [self.corner[0] + (index % self.width) as isize, self.corner[1] + (index / self.width) as isize]
        };
        self.coverage
            .iter()
            .enumerate()
            .map(move |(index, &coverage)| (place(index), coverage))
            .filter(|it| it.1 > 0.0)
    }
}

/// A letter at a `size` in pixels. One that the font lacks is drawn as the nearest in ASCII.
pub(crate) fn letter(character: char, size: f64) -> Arc<Letter> {
    type Cache = HashMap<(char, u64), Arc<Letter>>;
    static CACHE: LazyLock<Mutex<Cache>> = LazyLock::new(Mutex::default);
    let mut cache = CACHE.lock().unwrap_or_else(PoisonError::into_inner);
    if cache.len() >= KEPT {
        cache.clear();
    }
    Arc::clone(
        cache
            .entry((character, size.to_bits()))
            .or_insert_with(|| rasterize(character, size).unwrap_or_default().into()),
    )
}

fn rasterize(character: char, size: f64) -> Option<Letter> {
    static FONT: LazyLock<Option<FontRef<'static>>> =
        LazyLock::new(|| FontRef::try_from_slice(epaint_default_fonts::HACK_REGULAR).ok());
    let font = FONT.as_ref()?;
    let id = [character, to_ascii(character)].map(|it| font.glyph_id(it)).into_iter().find(|id| id.0 != 0)?;
    let scale = PxScale::from(size as f32 * font.height_unscaled() / font.units_per_em()?);
    let outline = font.outline_glyph(id.with_scale_and_position(scale, point(0.0, 0.0)))?;
    let bounds = outline.px_bounds();
    let width = bounds.width() as usize;
    let mut coverage = vec![0.0; width * bounds.height() as usize];
    outline.draw(|x, y, share| coverage[y as usize * width + x as usize] = share.min(1.0));
    Some(Letter { corner: [bounds.min.x as isize, bounds.min.y as isize], width, coverage })
}
