//! Choosing the lower panel, and moving about in it.

use crate::settings::{Panel, cycle};
use crate::tui::panels;
use crate::tui::state::State;

impl State {
    /// If the panel has been crowded out, the first step only brings it back.
    pub(super) fn step_panel(&mut self, steps: isize) {
        let crowded_out =
            self.setup.panel != Panel::None && !self.panels.asked && self.areas().panel.is_empty();
        self.show_panel(cycle(self.setup.panel, if crowded_out { 0 } else { steps }));
    }

    pub(super) fn show_panel(&mut self, panel: Panel) {
        if self.setup.panel != Panel::None {
            self.panels.last = self.setup.panel;
        }
        self.setup.panel = panel;
        self.panels.scroll = 0;
        self.panels.asked = true;
        if panel != Panel::None && self.areas().panel.is_empty() {
            self.message = Some("the panels need a terminal of 70x14".into());
        }
        self.refit();
    }

    pub(super) fn select(&mut self, row: usize) {
        self.setup.selection.vertex = self.scene().vertex_count().checked_sub(1).map(|last| row.min(last));
        self.stretch_dimension();
    }

    /// A table scrolls by moving its selection.
    pub(super) fn scroll_panel(&mut self, lines: isize) {
        if matches!(self.setup.panel, Panel::Clip | Panel::Plane) {
            self.select(self.selected().saturating_add_signed(lines));
        } else if self.setup.panel == Panel::Parts {
            let last = self.scene().parts.list.len().saturating_sub(1);
            self.highlight(
                self.setup.selection.part.map_or(0, |part| part.saturating_add_signed(lines).min(last)),
            );
        } else {
            self.panels.scroll = self.panels.scroll.saturating_add_signed(lines).min(panels::overflow(self));
        }
    }
}
