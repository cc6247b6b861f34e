//! A list that is searched by typing: the palette, every key, or the files. This is its state and its layout.

use std::sync::Arc;

use ratatui::layout::{Margin, Position, Rect};
use tui_input::Input;

use super::action::ListKind;
use super::theme::wrap;

/// The palette has at least this many rows, and on a tall screen a quarter of it.
const PALETTE_ROWS: u16 = 6;
/// The other lists are no wider than this.
const WIDEST: u16 = 110;

#[derive(Clone, Debug)]
pub(super) struct List {
    pub kind: ListKind,
    pub input: Input,
    pub rows: Arc<[Row]>,
    pub chosen: usize,
    /// What the argument that is being typed means. It stands above the rows.
    pub usage: String,
    /// Which of the lines that were run before has been recalled, counted from the last.
    pub recalled: Option<usize>,
}

#[derive(Clone, Debug)]
pub(super) struct Row {
    pub name: String,
    pub keys: String,
    pub value: String,
    pub help: &'static str,
    /// Rows that follow one another under one heading are a group. An empty heading is not shown.
    pub heading: &'static str,
    pub target: Target,
}

/// What choosing a row means.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Target {
    /// A command line to run.
    Line(String),
    /// A command line whose effect is shown for as long as the row is chosen.
    Previewed(String),
    /// The start of a command line, to be finished in the palette.
    Start(String),
    /// An index in the playlist.
    Input(usize),
}

/// One line of a list on screen.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Slot {
    Usage(String),
    Heading(&'static str),
    Row(usize),
}

impl Row {
    pub fn new(name: String, target: Target) -> Self {
        Self { name, keys: String::new(), value: String::new(), help: "", heading: "", target }
    }
}

impl List {
    pub fn new(kind: ListKind, text: &str) -> Self {
        Self {
            kind,
            input: text.into(),
            rows: Arc::default(),
            chosen: 0,
            usage: String::new(),
            recalled: None,
        }
    }

    pub fn target(&self) -> Option<&Target> {
        self.rows.get(self.chosen).map(|row| &row.target)
    }

    /// Where it is with its border, above the last row of a screen. The size does not depend on the rows, so
    /// that typing never uncovers a part of an image, which would have to be sent again.
    pub fn area(&self, screen: Rect) -> Rect {
        let above = screen.height.saturating_sub(1);
        if self.kind == ListKind::Palette {
            let height = (PALETTE_ROWS.max(screen.height / 4) + 1).min(above);
            return Rect::new(0, above - height, screen.width, height);
        }
        let width = screen.width.min(WIDEST);
        Rect::new((screen.width - width) / 2, 0, width, above)
    }

    /// Where its lines are. The palette has a border only along its top.
    pub fn inside(&self, screen: Rect) -> Rect {
        let area = self.area(screen);
        match self.kind {
            ListKind::Palette => Rect { y: area.y + 1, height: area.height.saturating_sub(1), ..area },
            _ => area.inner(Margin::new(1, 1)),
        }
    }

    /// The lines that are in view: the usage, and the page that has the chosen row.
    pub fn page(&self, screen: Rect) -> Vec<Slot> {
        let inside = self.inside(screen);
        let usage = wrap(&self.usage, inside.width.saturating_sub(2).into());
        let mut page = Vec::from_iter(usage.into_iter().take((inside.height / 3).into()).map(Slot::Usage));
        let mut slots: Vec<Slot> = Vec::with_capacity(self.rows.len());
        let mut heading = "";
        for (index, row) in self.rows.iter().enumerate() {
            if row.heading != heading {
                heading = row.heading;
                slots.push(Slot::Heading(heading));
            }
            slots.push(Slot::Row(index));
        }
        let room = (usize::from(inside.height) - page.len()).max(1);
        let place = slots.iter().position(|slot| *slot == Slot::Row(self.chosen)).unwrap_or(0);
        page.extend(slots.into_iter().skip(place / room * room).take(room));
        page
    }

    /// The row that is at a place on the screen.
    pub fn row_at(&self, screen: Rect, at: Position) -> Option<usize> {
        let inside = Some(self.inside(screen)).filter(|inside| inside.contains(at))?;
        match self.page(screen).get(usize::from(at.y - inside.y))? {
            &Slot::Row(index) => Some(index),
            _ => None,
        }
    }
}
