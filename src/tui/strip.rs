//! The strip along the top of the stepper, which shows the stages and where it is among them.

use ratatui::text::{Line, Span};
use strum::VariantArray;

use super::theme::Theme;
use crate::color::Rgb;
use crate::settings::Stage;

/// The stages that fit in a `width`, each with its text. The present one is in brackets, and always among
/// them.
fn items(present: Stage, width: usize) -> Vec<(Stage, String)> {
    let gap = if width >= 110 { " → " } else { " " };
    let text = |stage: Stage| {
        let gap = if stage == Stage::Object { " " } else { gap };
        if stage == present { format!("{gap}[{stage}]") } else { format!("{gap}{stage}") }
    };
    let mut items = Vec::from_iter(Stage::VARIANTS.iter().map(|&stage| (stage, text(stage))));
    while items.len() > 1 && items.iter().map(|(_, text)| text.chars().count()).sum::<usize>() > width {
        let place = items.iter().position(|&(stage, _)| stage == present).unwrap_or(0);
        items.remove(if 2 * place >= items.len() { 0 } else { items.len() - 1 });
    }
    items
}

pub(super) fn line(present: Stage, width: usize, theme: Theme) -> Line<'static> {
    let span = |(stage, text): (Stage, String)| {
        if stage == present {
            Span::styled(text, theme.tint(Rgb::CYAN).patch(Theme::STRONG))
        } else {
            theme.quiet(text)
        }
    };
    items(present, width).into_iter().map(span).collect()
}

/// The stage whose name is at a column.
pub(super) fn stage_at(present: Stage, width: usize, column: u16) -> Option<Stage> {
    let mut end = 0;
    let reaches_it = |(_, text): &(Stage, String)| {
        end += text.chars().count();
        usize::from(column) < end
    };
    items(present, width).into_iter().find(reaches_it).map(|(stage, _)| stage)
}
