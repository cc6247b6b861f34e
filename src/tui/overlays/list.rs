//! Drawing a list: the palette, every key, or the files.

use ratatui::buffer::Buffer;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Borders, Clear, Paragraph, Widget};
use unicode_width::UnicodeWidthStr;

use crate::color::Rgb;
use crate::figures::padded;
use crate::tui::action::ListKind;
use crate::tui::keymap::Keymap;
use crate::tui::list::{List, Row, Slot};
use crate::tui::theme::{Theme, shortened, truncated};

/// The widths of the columns, with the space after each.
struct Columns {
    name: usize,
    keys: usize,
    value: usize,
    help: usize,
}

pub(super) fn draw(list: &List, theme: Theme, buffer: &mut Buffer) {
    let screen = buffer.area;
    let (area, inside) = (list.area(screen), list.inside(screen));
    let count = if list.rows.is_empty() {
        String::new()
    } else {
        format!(" {}/{} ", list.chosen + 1, list.rows.len())
    };
    let block = match list.kind {
        ListKind::Palette => theme.titled("Commands").borders(Borders::TOP),
        ListKind::Keys => theme.titled("All keys and commands"),
        ListKind::Files => theme.titled("Files and lessons"),
    };
    let hints = (list.kind == ListKind::Palette && area.width >= 70).then(|| theme.quiet(palette_hints()));
    Clear.render(area, buffer);
    block.title(theme.quiet(count)).title(Line::from_iter(hints).right_aligned()).render(area, buffer);

    let page = list.page(screen);
    let rows = page
        .iter()
        .filter_map(|slot| if let &Slot::Row(index) = slot { Some(&list.rows[index]) } else { None });
    let columns = Columns::new(list.kind, &Vec::from_iter(rows), usize::from(inside.width).saturating_sub(2));
    let line = |slot: Slot| match slot {
        Slot::Usage(text) => Line::from(format!(" {text}")),
        Slot::Heading(text) => Line::styled(format!(" {text}"), theme.tint(Rgb::CYAN).patch(Theme::STRONG)),
        Slot::Row(index) => columns.line(&list.rows[index], index == list.chosen, theme),
    };
    let mut lines: Vec<Line<'static>> = page.into_iter().map(line).collect();
    lines.extend(list.rows.is_empty().then(|| theme.quiet(" Nothing matches.").into()));
    Paragraph::new(lines).render(inside, buffer);
}

fn palette_hints() -> String {
    let keys = |lines: &[&str]| Keymap::PALETTE.label(lines);
    let [complete, accept, cancel] = ["complete", "accept", "cancel"].map(|line| keys(&[line]));
    format!(
        " {} choose  {complete} completes  {accept} runs  {cancel} goes back ",
        keys(&["go-up", "go-down"])
    )
}

impl Columns {
    /// The columns are as wide as the `rows` in view need, and help has the rest of the `room`.
    fn new(kind: ListKind, rows: &[&Row], room: usize) -> Self {
        let widest = |text: fn(&Row) -> &str| rows.iter().map(|row| text(row).width()).max().unwrap_or(0);
        let spaced = |width: usize| if width == 0 { 0 } else { width + 2 };
        let keys = spaced(widest(|row| &row.keys)).min(room);
        let value = spaced(widest(|row| &row.value).min(room / 5)).min(room - keys);
        let for_help = if kind == ListKind::Files { 0 } else { widest(|row| row.help).min(room / 3) };
        let name = spaced(widest(|row| &row.name)).min((room - keys - value).saturating_sub(for_help));
        Self { name, keys, value, help: room - keys - value - name }
    }

    fn line(&self, row: &Row, is_chosen: bool, theme: Theme) -> Line<'static> {
        let name = shortened(&row.name, self.name.saturating_sub(2));
        let gap = " ".repeat(self.name.saturating_sub(name.width()));

        Line::from(vec![
            Span::raw(if is_chosen { "▸ " } else { "  " }),
            Span::styled(name, if is_chosen { Theme::SELECTED } else { Style::new() }),
            Span::raw(gap),
            Span::styled(padded(&row.keys, self.keys), Theme::STRONG),
            Span::styled(
                padded(&truncated(&row.value, self.value.saturating_sub(2)), self.value),
                theme.tint(Rgb::CYAN),
            ),
            Span::styled(
                truncated(row.help, self.help),
                if is_chosen { Style::new() } else { theme.muted() },
            ),
        ])
    }
}
