//! The fewest bytes that turn one screen into the next.
//!
//! Only changed cells are sent. A wireframe's cells are scattered and its colours few, so it is
//! often cheaper to paint one colour at a time than to go row by row. Both are tried.

use std::collections::HashMap;

use ratatui::buffer::{Buffer, Cell};
use ratatui::style::{Color, Modifier};
use unicode_width::UnicodeWidthStr;

use crate::cells::palette::{Rendition, push_number};

pub(super) const BEGIN_SYNCHRONIZED: &[u8] = b"\x1b[?2026h";
pub(super) const END_SYNCHRONIZED: &[u8] = b"\x1b[?2026l";

/// The symbol of a cell that is a window on an image. No text has it.
pub(crate) const WINDOW: &str = "";

/// Knows what the terminal shows.
#[derive(Debug, Default)]
pub(super) struct DiffEncoder {
    shown: Option<Buffer>,
    rendition: Rendition,
}

impl DiffEncoder {
    /// The next frame will clear the screen and start again.
    pub fn forget(&mut self) {
        self.shown = None;
    }

    /// The bytes that show `next`, after those of an `image`. There are none if it is already shown.
    /// Text where there is now a window is left to the image to cover, unless it is to be `erased`.
    pub fn frame(&mut self, next: &Buffer, image: &[u8], erased: bool) -> Vec<u8> {
        let mut out = BEGIN_SYNCHRONIZED.to_vec();
        let shown = self.shown.take().filter(|shown| shown.area == next.area);
        let cleared = shown.is_none();
        if cleared {
            out.extend(b"\x1b[m\x1b[2J");
            self.rendition = Rendition::default();
        }
        out.extend(image);
        let mut shown = shown.unwrap_or_else(|| Buffer::empty(next.area));
        let (mut changes, mut whole_rows) = changes(&shown, next);
        for cells in [&mut changes, &mut whole_rows] {
            cells.retain(|&index| (erased && !cleared) || next.content[index].symbol() != WINDOW);
        }
        shown.content.clone_from(&next.content);
        self.shown = Some(shown);
        if !cleared && image.is_empty() && changes.is_empty() && whole_rows.is_empty() {
            return Vec::new();
        }

        let [by_row, by_color] = [changes.clone(), by_color(changes, next)].map(|order| {
            let mut painter =
                Painter { out: Vec::new(), screen: next, cursor: None, rendition: self.rendition };
            order.into_iter().for_each(|index| painter.paint(index));
            painter
        });
        let mut painter = if by_color.out.len() < by_row.out.len() { by_color } else { by_row };
        whole_rows.into_iter().for_each(|index| painter.paint(index));
        self.rendition = painter.rendition;
        out.extend([&painter.out, END_SYNCHRONIZED].concat());
        out
    }
}

fn rendition(cell: &Cell) -> Rendition {
    let bold = cell.modifier.contains(Modifier::BOLD);
    let reversed = cell.modifier.contains(Modifier::REVERSED);
    Rendition { foreground: cell.fg, background: cell.bg, bold, reversed }
}

/// A space shows only its background, unless it is reversed.
fn is_space(cell: &Cell) -> bool {
    cell.symbol() == " " && !cell.modifier.contains(Modifier::REVERSED)
}

fn width(cell: &Cell) -> usize {
    if cell.symbol().len() == 1 { 1 } else { cell.symbol().width().max(1) }
}

/// The cells to repaint. Writing over half of a wide character wipes the other half, so a changed
/// row that has or had one is listed apart, whole and in order.
fn changes(shown: &Buffer, next: &Buffer) -> (Vec<usize>, Vec<usize>) {
    let columns = usize::from(next.area.width).max(1);
    let (mut changes, mut whole_rows) = (Vec::new(), Vec::new());
    for (row, (old, new)) in shown.content.chunks(columns).zip(next.content.chunks(columns)).enumerate() {
        let same = |a: &Cell, b: &Cell| {
            a.symbol() == b.symbol()
                && if is_space(a) && is_space(b) { a.bg == b.bg } else { rendition(a) == rendition(b) }
        };
        let before = changes.len();
        changes.extend((0..columns).filter(|&x| !same(&old[x], &new[x])).map(|x| row * columns + x));
        if changes.len() > before && old.iter().chain(new).any(|cell| width(cell) > 1) {
            changes.truncate(before);
            let starts =
                std::iter::successors(Some(0), |&x| Some(x + width(&new[x])).filter(|&x| x < columns));
            whole_rows.extend(starts.map(|x| row * columns + x));
        }
    }
    (changes, whole_rows)
}

/// Groups the changes by rendition. A plain space suits any, so it goes with the change next to it.
fn by_color(changes: Vec<usize>, screen: &Buffer) -> Vec<usize> {
    let mut groups: HashMap<Rendition, usize> = HashMap::new();
    let rendition_at = |&index: &usize| {
        Some(&screen.content[index]).filter(|cell| !is_space(cell) || cell.bg != Color::Reset).map(rendition)
    };
    let mut ranked = Vec::with_capacity(changes.len());
    let mut current = Rendition::default();
    for run in changes.chunk_by(|a, b| b - a < 4) {
        current = run.iter().find_map(rendition_at).unwrap_or(current);
        for index in run {
            current = rendition_at(index).unwrap_or(current);
            let count = groups.len();
            ranked.push((*groups.entry(current).or_insert(count), *index));
        }
    }
    ranked.sort_unstable();
    ranked.into_iter().map(|(_, index)| index).collect()
}

struct Painter<'a> {
    out: Vec<u8>,
    screen: &'a Buffer,
    /// Column and row, where they are certain.
    cursor: Option<(u16, u16)>,
    rendition: Rendition,
}

impl Painter<'_> {
    /// The least change of rendition that shows a cell rightly.
    fn needs(&self, cell: &Cell) -> Rendition {
        if is_space(cell) {
            Rendition { background: cell.bg, reversed: false, ..self.rendition }
        } else {
            rendition(cell)
        }
    }

    fn paint(&mut self, index: usize) {
        let cell = &self.screen.content[index];
        let (x, y) = self.screen.pos_of(index);
        self.travel(x, y);
        self.rendition.change(self.needs(cell), &mut self.out);
        self.out.extend(if cell.symbol() == WINDOW { " " } else { cell.symbol() }.as_bytes());
        // Terminals disagree about where the cursor is after the last column or a wide character.
        self.cursor = (x + 1 < self.screen.area.width && width(cell) == 1).then_some((x + 1, y));
    }

    /// Moves the cursor by the shortest of the ways to get there.
    fn travel(&mut self, x: u16, y: u16) {
        if self.cursor == Some((x, y)) {
            return;
        }
        let start = self.out.len();
        self.out.extend(b"\x1b[");
        push_number(&mut self.out, y + 1);
        if x > 0 {
            self.out.push(b';');
            push_number(&mut self.out, x + 1);
        }
        self.out.push(b'H');
        let Some((from_x, from_y)) = self.cursor.filter(|&(_, from_y)| from_y <= y) else { return };

        let absolute = self.out.len() - start;
        match y - from_y {
            0 => {}
            // In raw mode a line feed keeps the column, except on Windows.
            rows @ ..4 if cfg!(unix) => self.out.extend(std::iter::repeat_n(b'\n', rows.into())),
            rows => self.step(rows, b'B'),
        }
        let passed = (from_x..x).map(|x| &self.screen[(x, y)]);
        if x >= from_x
            && x - from_x < 4
            && passed.clone().all(|cell| cell.symbol().len() == 1 && self.needs(cell) == self.rendition)
            && self.is_narrow(from_x, y)
        {
            // Writing a few cells again is shorter than skipping them.
            self.out.extend(passed.map(|cell| cell.symbol().as_bytes()[0]).collect::<Vec<u8>>());
        } else if x > from_x {
            self.step(x - from_x, b'C');
        } else if from_x - x < 4 {
            self.out.extend(std::iter::repeat_n(b'\x08', (from_x - x).into()));
        } else {
            self.step(from_x - x, b'D');
        }
        if self.out.len() - start - absolute < absolute {
            self.out.drain(start..start + absolute);
        } else {
            self.out.truncate(start + absolute);
        }
    }

    /// Whether a cell is not the second half of a wide character.
    fn is_narrow(&self, x: u16, y: u16) -> bool {
        x == 0 || width(&self.screen[(x - 1, y)]) == 1
    }

    fn step(&mut self, count: u16, direction: u8) {
        self.out.extend(b"\x1b[");
        if count > 1 {
            push_number(&mut self.out, count);
        }
        self.out.push(direction);
    }
}
