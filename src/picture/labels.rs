//! Placing labels, in cells or in pixels.
//!
//! The method is greedy. Each label in turn tries a few spots round its point, and takes the one that covers
//! the least ink and no earlier label. A label that finds no room is left out.

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthChar;

use super::content::PaneContent;
use super::font::ADVANCE;
use super::legend::Row;
use crate::cells::{Cell, Grid};
use crate::color::Rgb;
use crate::viewing::cell_at;

/// In cells, a label is cut to this many columns.
const LONGEST: usize = 24;
/// In pixels, a legend's ramp of colours is as long as this many letters.
const RAMP: usize = 12;

/// How text is measured in one pane.
pub(crate) trait TextMetrics {
    /// The room that a label or a marker takes.
    type Position: Copy;

    /// The position of a point, given as fractions of the pane from its left and its top.
    fn anchor(&self, place: [f64; 2]) -> Self::Position;
    /// The spots round an anchor where some text would fit in the pane, the best first.
    fn candidates(&self, anchor: Self::Position, text: &str) -> impl Iterator<Item = Self::Position>;
    fn is_too_close(&self, label: Self::Position, other: Self::Position) -> bool;
    fn covers(&self, _label: Self::Position, _marker: Self::Position) -> bool {
        false
    }
    /// How much of the picture a label would hide.
    fn ink(&self, _label: Self::Position) -> usize {
        0
    }
}

/// A label's text, or a marker's character, with its position. With no colour it has that of ordinary text.
pub(crate) struct Placed<Position, Text> {
    pub position: Position,
    pub text: Text,
    pub color: Option<Rgb>,
}

pub(crate) struct Arrangement<'a, Position> {
    pub labels: Vec<Placed<Position, &'a str>>,
    pub markers: Vec<Placed<Position, char>>,
}

/// Places a pane's annotations, after its title if that is given an anchor.
pub(crate) fn arrange<'a, M: TextMetrics>(
    content: &'a PaneContent<'_>,
    metrics: &M,
    title: Option<M::Position>,
) -> Arrangement<'a, M::Position> {
    let mut wanted = Vec::from_iter(title.map(|position| Placed {
        position,
        text: &*content.title,
        color: Some(Rgb::GREY),
    }));
    let mut markers = Vec::new();
    for annotation in &content.annotations {
        let Some(place) = annotation.place(&content.input.view) else { continue };
        let position = metrics.anchor(place);
        let color = annotation.color.map(|color| content.input.options.background.legible(color));
        wanted.push(Placed { position, text: &annotation.text, color });
        markers.extend(annotation.marker.map(|text| Placed { position, text, color }));
    }
    let mut labels: Vec<Placed<M::Position, &str>> = Vec::new();
    for label in wanted.into_iter().filter(|label| !label.text.is_empty()) {
        let is_free = |&position: &M::Position| {
            !labels.iter().any(|other| metrics.is_too_close(position, other.position))
                && !markers.iter().any(|marker| metrics.covers(position, marker.position))
        };
        let best = metrics
            .candidates(label.position, label.text)
            .filter(is_free)
            .min_by_key(|&position| metrics.ink(position));
        labels.extend(best.map(|position| Placed { position, ..label }));
    }
    Arrangement { labels, markers }
}

/// Some characters take two, and some none.
pub(super) fn columns(text: &str) -> usize {
    text.chars().filter_map(char::width).sum()
}

/// A pane of cells, with its picture already in the grid.
pub(super) struct CellMetrics<'a> {
    pub grid: &'a Grid,
    pub area: Rect,
    /// Where its title is, which labels keep clear of.
    pub title: Rect,
}

impl TextMetrics for CellMetrics<'_> {
    type Position = Rect;

    fn anchor(&self, place: [f64; 2]) -> Rect {
        let [column, row] = cell_at(place, [self.area.width, self.area.height]);
        Rect::new(self.area.x + column, self.area.y + row, 1, 1)
    }

    fn candidates(&self, Rect { x, y, .. }: Rect, text: &str) -> impl Iterator<Item = Rect> {
        let width = columns(text).min(LONGEST) as i16;
        let (left, middle) = (-width, -width / 2);
        let beside = [(1, 0), (left, 0), (middle, -1), (middle, 1)];
        let further = [(1, -1), (left, -1), (1, 1), (left, 1), (2, 0), (left - 1, 0)];
        let positions = beside.into_iter().chain(further).filter_map(move |(right, down)| {
            Some(Rect::new(x.checked_add_signed(right)?, y.checked_add_signed(down)?, width as u16, 1))
        });
        let is_clear = |position: Rect| self.title.is_empty() || !self.is_too_close(position, self.title);
        positions.filter(move |&position| self.area.union(position) == self.area && is_clear(position))
    }

    /// Two labels with no space between them would read as one.
    fn is_too_close(&self, label: Rect, other: Rect) -> bool {
        other.intersects(Rect { x: label.x.saturating_sub(1), width: label.width + 2, ..label })
    }

    fn covers(&self, label: Rect, marker: Rect) -> bool {
        label.intersects(marker)
    }

    fn ink(&self, label: Rect) -> usize {
        let indices = label.positions().map(|at| usize::from(at.y) * self.grid.columns + usize::from(at.x));
        indices.filter(|&index| self.grid.cells[index] != Cell::BLANK).count()
    }
}

/// A pane of pixels, and the size of its letters.
pub(crate) struct PixelMetrics {
    pub area: Rect,
    pub text_size: f64,
}

/// Where one row of a legend goes, in the whole image.
pub(crate) struct LegendPlace {
    /// The starts of the baselines of the words before its colours, and of those after.
    pub words: [[f64; 2]; 2],
    /// The left, top, right and bottom of its colours.
    pub colors: [f64; 4],
}

/// The line that text stands on, in pixels from the top left of its pane.
#[derive(Clone, Copy)]
pub(crate) struct Baseline {
    x: f64,
    y: f64,
    length: f64,
}

impl PixelMetrics {
    pub fn title_anchor(&self) -> Baseline {
        Baseline { x: 0.0, y: 1.8 * self.text_size, length: 0.0 }
    }

    /// The rows of a legend that there is room for, each with its place.
    pub fn place_legend<'a>(&self, rows: &'a [Row]) -> impl Iterator<Item = (&'a Row, LegendPlace)> {
        let Self { area, text_size: size } = *self;
        (0..).zip(rows).filter_map(move |(index, row)| {
            let letters = [columns(&row.before), row.letters(RAMP), columns(&row.after)];
            let [before, colors, after] = letters.map(|letters| letters as f64 * ADVANCE * size);
            let right = f64::from(area.right()) - after;
            let left = right - colors;
            let baseline = f64::from(area.bottom()) - (0.6 + 1.3 * f64::from(index)) * size;
            let words = [[left - before, baseline], [right, baseline]];
            let fits =
                size > 0.0 && left - before >= area.x.into() && baseline >= f64::from(area.y) + 7.0 * size;
            fits.then_some((
                row,
                LegendPlace { words, colors: [left, baseline - 0.75 * size, right, baseline] },
            ))
        })
    }

    /// Where a baseline begins in the whole image.
    pub fn start(&self, baseline: Baseline) -> [f64; 2] {
        [f64::from(self.area.x) + baseline.x, f64::from(self.area.y) + baseline.y]
    }
}

impl TextMetrics for PixelMetrics {
    type Position = Baseline;

    fn anchor(&self, [across, down]: [f64; 2]) -> Baseline {
        let [width, height] = [self.area.width, self.area.height].map(f64::from);
        Baseline { x: across * width, y: down * height, length: 0.0 }
    }

    fn candidates(&self, anchor: Baseline, text: &str) -> impl Iterator<Item = Baseline> {
        let size = self.text_size;
        let gap = 0.45 * size;
        let length = ADVANCE * size * columns(text) as f64;
        let [width, height] = [self.area.width, self.area.height].map(f64::from);
        let offsets =
            [[gap, -gap], [gap, size + gap / 2.0], [-gap - length, -gap], [-gap - length, size + gap / 2.0]];
        let positions =
            offsets.into_iter().map(move |[dx, dy]| Baseline { x: anchor.x + dx, y: anchor.y + dy, length });
        positions.filter(move |&Baseline { x, y, .. }| {
            x >= 0.0 && x + length <= width && y >= 0.8 * size && y + 0.2 * size <= height
        })
    }

    fn is_too_close(&self, label: Baseline, other: Baseline) -> bool {
        (other.y - label.y).abs() <= self.text_size
            && other.x <= label.x + label.length
            && other.x + other.length >= label.x
    }
}
