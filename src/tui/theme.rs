//! How the viewer's text and borders look.

use ratatui::style::{Color, Modifier, Style};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::cells::palette;
use crate::color::Rgb;
use crate::figures::padded;
use crate::picture::CellTarget;
use crate::settings::ColorDepth;

/// Ordinary text is in the terminal's own colour, so it suits any background.
#[derive(Clone, Copy)]
pub(super) struct Theme(pub CellTarget);

impl Theme {
    pub const STRONG: Style = Style::new().add_modifier(Modifier::BOLD);
    pub const SELECTED: Style = Style::new().add_modifier(Modifier::REVERSED);

    pub fn tint(self, color: Rgb) -> Style {
        Style::new()
            .fg(palette::fit(Some(self.0.background.legible(color)), self.0.colors.min(ColorDepth::Ansi256)))
    }

    pub fn muted(self) -> Style {
        self.tint(Rgb::GREY)
    }

    pub fn quiet(self, text: impl Into<String>) -> Span<'static> {
        Span::styled(text.into(), self.muted())
    }

    pub fn block(self, title: Line<'static>) -> Block<'static> {
        let grey = self.0.background.fade(Rgb::GREY, 0.4);
        let border = palette::fit(Some(grey), self.0.colors.min(ColorDepth::Ansi256));
        let title = title.patch_style(Style::new().fg(Color::Reset));
        Block::bordered().border_type(BorderType::Rounded).border_style(Style::new().fg(border)).title(title)
    }

    pub fn titled(self, title: &str) -> Block<'static> {
        self.block(Span::styled(format!(" {title} "), Self::STRONG).into())
    }
}

/// Breaks text into lines at spaces. A word that is too long is cut wherever it must be.
pub(super) fn wrap(text: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.width() + 1 + word.width() <= width => *line = format!("{line} {word}"),
            _ => lines.extend(pieces(word, width)),
        }
    }
    lines
}

/// Truncates text at its end, to fit a number of columns.
pub(super) fn truncated(text: &str, columns: usize) -> String {
    match columns {
        _ if text.width() <= columns => text.to_owned(),
        0 => String::new(),
        _ => start(text.chars(), columns - 1).chain(['…']).collect(),
    }
}

/// Truncates a name in its middle, because similar names differ at the end.
pub(super) fn shortened(name: &str, columns: usize) -> String {
    if name.width() <= columns {
        return name.to_owned();
    }
    let end: Vec<char> = start(name.chars().rev(), columns / 2).collect();
    let end: String = end.into_iter().rev().collect();
    truncated(name, columns - end.width()) + &end
}

/// Text that is cut or padded to fill an exact number of columns.
pub(super) fn fitted(text: &str, columns: usize) -> String {
    padded(&String::from_iter(start(text.chars(), columns)), columns)
}

/// The first letters, as many as fit in some columns.
fn start(letters: impl Iterator<Item = char>, mut columns: usize) -> impl Iterator<Item = char> {
    letters.map_while(move |letter| {
        columns = columns.checked_sub(letter.width().unwrap_or(0))?;
        Some(letter)
    })
}

/// Splits a word into pieces that fit a number of columns. Some characters take two.
fn pieces(word: &str, width: usize) -> Vec<String> {
    let mut pieces: Vec<String> = Vec::new();
    for letter in word.chars() {
        match pieces.last_mut() {
            Some(piece) if piece.width() + letter.width().unwrap_or(0) <= width => piece.push(letter),
            _ => pieces.push(letter.into()),
        }
    }
    pieces
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wide_characters_are_wrapped_by_the_columns_that_they_take() {
        assert_eq!(wrap("a 立方体の部品.obj is", 7), ["a", "立方体", "の部品.", "obj is"]);
    }
}
