//! Shaded cells: the block character and the two colours that come nearest to a cell's samples.
//!
//! A character parts its cell in two, and the best colour for each side is the mean of the samples
//! there. With sums of samples at hand, the error of every character can be worked out, and the
//! least taken. A side may also be left to the terminal's own background.

use std::ops::{Add, Sub};

use ratatui::symbols::braille::BRAILLE;

use super::cell::Cell;
use super::glyphs::{parts, patterns};
use super::mixing;
use crate::color::Rgb;
use crate::raster::Dot;
use crate::settings::Glyphs;

/// The error of painting one sample of background, or of leaving out one of the model, beyond that
/// of its colour. It is the square of a difference in one channel.
const MISPLACED: f32 = 130.0 * 130.0;
/// A character has to save this much error in each sample. A space has no seams, and fewer bytes.
const WORTHWHILE: f32 = 9.0;

/// The characters that fill one to seven eighths of a cell, each with the one that fills the rest, if Unicode
/// has it.
const FROM_LEFT: [(char, Option<char>); 7] =
    [('▏', None), ('▎', None), ('▍', None), ('▌', Some('▐')), ('▋', None), ('▊', None), ('▉', Some('▕'))];
const FROM_BELOW: [(char, Option<char>); 7] =
    [('▁', None), ('▂', None), ('▃', None), ('▄', Some('▀')), ('▅', None), ('▆', None), ('▇', Some('▔'))];

/// Some samples, as the sums of their red, green and blue and how many are covered, 16 bits each.
#[derive(Clone, Copy, Default)]
struct Sum(u64);

impl Sum {
    #[inline(always)]
    fn of(dot: Dot) -> Self {
        let [red, green, blue] = dot.color.0.map(u64::from);
        Self((red | green << 16 | blue << 32 | 1 << 48) * u64::from(dot.tone > 0))
    }

    #[inline(always)]
    fn covered(self) -> f32 {
        f32::from((self.0 >> 48) as u16)
    }

    #[inline(always)]
    fn color(self) -> [f32; 3] {
        [0, 16, 32].map(|shift| f32::from((self.0 >> shift) as u16))
    }
}

impl Add for Sum {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sub for Sum {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

/// What the cells are shown on.
#[derive(Clone, Copy)]
pub(super) struct Screen {
    pub glyphs: Glyphs,
    /// The background's colour, if it is known well enough for a rim to be blended with it.
    pub paper: Option<Rgb>,
    /// Whether there are only 256 colours.
    pub indexed: bool,
}

/// The search for one cell's best character.
struct GlyphFit {
    whole: Sum,
    count: usize,
    paper: [f32; 3],
    error: f32,
    /// The best so far: its samples and how many they are, and the characters for them and the rest.
    best: (Sum, usize, (char, Option<char>)),
}

/// The cell for `DOWN` rows of `ACROSS` samples.
#[inline(always)]
pub(super) fn cell<const ACROSS: usize, const DOWN: usize>(
    samples: [&[Dot; ACROSS]; DOWN],
    screen: Screen,
) -> Cell {
    let mut rows = [[Sum::default(); 2]; DOWN];
    let mut columns = [Sum::default(); ACROSS];
    let mut strongest = 0;
    for (samples, row) in samples.iter().zip(&mut rows) {
        for (x, &dot) in samples.iter().enumerate() {
            row[2 * x / ACROSS] = row[2 * x / ACROSS] + Sum::of(dot);
            columns[x] = columns[x] + Sum::of(dot);
            strongest = strongest.max(dot.tone);
        }
    }
    let whole = columns.iter().fold(Sum::default(), |sum, &column| sum + column);
    let lined = Dot { tone: strongest, ..Dot::EMPTY }.is_line();
    if whole.0 == 0 {
        return Cell::BLANK;
    } else if lined && screen.glyphs == Glyphs::Blocks {
        return line_cell(samples, screen);
    }

    let [across, down] = parts(screen.glyphs);
    let mut parts = [Sum::default(); 8];
    for (y, [left, right]) in rows.iter().enumerate() {
        let first = y * down / DOWN * across;
        parts[first] = parts[first] + *left;
        parts[first + across - 1] = parts[first + across - 1] + *right;
    }
    let parts = &mut parts[..across * down];
    let each = ACROSS * DOWN / (across * down);
    if lined {
        // A line would be lost in the mean, so it takes the whole of any part that it crosses.
        for (index, dot) in samples.iter().copied().flatten().enumerate().filter(|(_, dot)| dot.is_line()) {
            parts[index / ACROSS * down / DOWN * across + index % ACROSS * across / ACROSS] =
                Sum(Sum::of(*dot).0 * each as u64);
        }
    }
    let mut fit =
        GlyphFit::new(parts.iter().fold(Sum::default(), |sum, &part| sum + part), ACROSS * DOWN, screen);
    fit.try_patterns(parts, patterns(screen.glyphs));
    if screen.glyphs == Glyphs::Blocks {
        fit.try_eighths(columns, &FROM_LEFT);
        rows.reverse();
        fit.try_eighths(rows.map(|[left, right]| left + right), &FROM_BELOW);
    }
    fit.cell(screen)
}

/// No block is as thin as a line, so a line is drawn in braille, on the colour of what is behind it.
fn line_cell<const ACROSS: usize, const DOWN: usize>(
    samples: [&[Dot; ACROSS]; DOWN],
    screen: Screen,
) -> Cell {
    let mut bits = 0;
    let mut line = Dot::EMPTY;
    let mut behind = Sum::default();
    let mut count = 0;
    for (index, &dot) in samples.iter().copied().flatten().enumerate() {
        if dot.is_line() {
            bits |= 1 << (index / ACROSS * 4 / DOWN * 2 + index % ACROSS * 2 / ACROSS);
            line = if dot.tone > line.tone { dot } else { line };
        } else {
            behind = behind + Sum::of(dot);
            count += 1;
        }
    }
    let background = (2.0 * behind.covered() > count as f32)
        .then(|| screen.show(behind.color().map(|sum| sum / behind.covered())));
    Cell { background, ..Cell::new(BRAILLE[bits], line.color) }
}

impl Screen {
    fn show(self, color: [f32; 3]) -> Rgb {
        if self.indexed { mixing::nearest(rounded(color)) } else { rounded(color) }
    }
}

fn rounded(color: [f32; 3]) -> Rgb {
    Rgb(color.map(|channel| (channel + 0.5) as u8))
}

impl GlyphFit {
    #[inline(always)]
    fn new(whole: Sum, count: usize, screen: Screen) -> Self {
        // Where the background is not known, it is taken to change no mean.
        let mean = whole.color().map(|sum| sum / whole.covered());
        let paper = screen.paper.map_or(mean, |paper| paper.0.map(f32::from));
        let mut fit = Self { whole, count, paper, error: 0.0, best: (Sum::default(), 0, (' ', Some(' '))) };
        fit.error = fit.side(whole, count).0 - WORTHWHILE * count as f32;
        fit
    }

    /// The error of one side, less what all choices have in common, and whether it is to be painted.
    #[inline(always)]
    fn side(&self, sum: Sum, count: usize) -> (f32, bool) {
        let (covered, count) = (sum.covered(), count as f32);
        let [red, green, blue] = self.over_paper(sum);
        let painted = MISPLACED * (count - covered) - (red * red + green * green + blue * blue) / count;
        let clear = MISPLACED * covered;
        if painted <= clear { (painted, true) } else { (clear, false) }
    }

    /// The sum of how the samples differ from the paper.
    #[inline(always)]
    fn over_paper(&self, sum: Sum) -> [f32; 3] {
        let color = sum.color();
        [0, 1, 2].map(|channel| color[channel] - sum.covered() * self.paper[channel])
    }

    #[inline(always)]
    fn try_split(&mut self, sum: Sum, count: usize, glyphs: (char, Option<char>)) {
        let error = self.side(sum, count).0 + self.side(self.whole - sum, self.count - count).0;
        if error < self.error {
            self.error = error;
            self.best = (sum, count, glyphs);
        }
    }

    /// Tries every way to share out the parts. `table` has a character for each, a bit for a part.
    #[inline(always)]
    fn try_patterns(&mut self, parts: &[Sum], table: &[char]) {
        // In the order of a Gray code, each pattern differs from the last by one part.
        let mut sum = Sum::default();
        for step in 1..table.len() / 2 {
            let (pattern, part) = (step ^ step >> 1, step.trailing_zeros() as usize);
            sum = if pattern >> part & 1 == 1 { sum + parts[part] } else { sum - parts[part] };
            let count = pattern.count_ones() as usize * (self.count / parts.len());
            self.try_split(sum, count, (table[pattern], Some(table[table.len() - 1 - pattern])));
        }
    }

    /// Tries each cut between `N` strips that falls on an eighth.
    #[inline(always)]
    fn try_eighths<const N: usize>(&mut self, strips: [Sum; N], glyphs: &[(char, Option<char>); 7]) {
        let mut sum = Sum::default();
        for cut in 1..N {
            sum = sum + strips[cut - 1];
            if (8 * cut).is_multiple_of(N) {
                self.try_split(sum, self.count / N * cut, glyphs[8 * cut / N - 1]);
            }
        }
    }

    fn cell(&self, screen: Screen) -> Cell {
        let color = |sum: Sum, count: usize| {
            let over = self.over_paper(sum);
            (count > 0 && self.side(sum, count).1)
                .then(|| [0, 1, 2].map(|channel| self.paper[channel] + over[channel] / count as f32))
        };
        let (sum, count, glyphs) = self.best;
        let (first, rest) = (color(sum, count), color(self.whole - sum, self.count - count));
        if screen.indexed
            && screen.glyphs == Glyphs::Blocks
            && let Some(colors) = if count == 0 { rest } else { first }.zip(rest)
            && let Some(mix) =
                mixing::mixed([rounded(colors.0), rounded(colors.1)], count as f32 / self.count as f32)
        {
            return mix;
        }
        match (first.map(|it| screen.show(it)), rest.map(|it| screen.show(it)), glyphs) {
            (None, None, _) => Cell::BLANK,
            (None, background, _) if count == 0 => Cell { background, ..Cell::BLANK },
            (Some(first), background, (glyph, _)) => Cell { background, ..Cell::new(glyph, first) },
            (background, Some(rest), (_, Some(glyph))) => Cell { background, ..Cell::new(glyph, rest) },
            // Unicode has no upper three eighths, but the lower five in reverse video are the same.
            (_, foreground, (glyph, _)) => Cell { glyph, foreground, background: None, reversed: true },
        }
    }
}
