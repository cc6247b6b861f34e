//! Choosing which views are on screen, and which of them has the arrows.

use crate::picture::{Space, Subject};
use crate::settings::{Layout, cycle};
use crate::tui::state::{Mode, State};

impl State {
    /// Shows a layout until [`go_back`](Self::go_back), unless another is chosen first.
    pub(super) fn visit(&mut self, layout: Layout) {
        let left = self.navigation.left.unwrap_or(self.setup.layout);
        self.show(layout);
        self.navigation.left = Some(left).filter(|&left| left != layout);
    }

    /// Ends a [visit](Self::visit), unless the cursor or the projectors still need it.
    pub(super) fn go_back(&mut self) {
        let needed = self.setup.aids.projectors || matches!(self.mode, Mode::Cursor(_));
        if let Some(layout) = self.navigation.left.filter(|_| !needed) {
            self.show(layout);
        }
    }

    pub(super) fn show(&mut self, layout: Layout) {
        (self.setup.layout, self.navigation.left) = (layout, None);
        self.steer_by_layout();
        self.refit();
        self.message = self
            .navigation
            .observer
            .map(|_| "the arrows move the observer; w hands them to the camera".into());
    }

    pub(super) fn next_steering(&mut self) {
        let choices: Vec<Option<Space>> = [None]
            .into_iter()
            .chain(self.areas().panes.iter().filter_map(|pane| pane.subject.space()).map(Some))
            .collect();
        let place = choices.iter().position(|&choice| choice == self.navigation.observer).unwrap_or(0);
        self.navigation.observer = choices[(place + 1) % choices.len()];
        let names = ["world", "eye-space", "NDC"];
        self.message = Some(self.navigation.observer.map_or("the arrows move the camera".into(), |space| {
            format!("the arrows move the {} observer", names[space as usize])
        }));
    }

    /// Plays the morph from its start, or pauses it, or carries on from a pause.
    pub(super) fn morph(&mut self) {
        if !self.areas().panes.iter().any(|pane| pane.subject == Subject::Outside(Space::Ndc)) {
            self.show(Layout::Ndc);
        }
        self.navigation.morphing ^= true;
        if self.navigation.morphing {
            self.setup.outside.morph %= 1.0;
        }
    }

    /// The comparison that follows the pair is for its lesson. Most scenes would look the same in both halves.
    pub(super) fn next_layout(&mut self) {
        self.show(if self.setup.layout == Layout::Pair {
            Layout::Camera
        } else {
            cycle(self.setup.layout, 1)
        });
    }

    /// An outside view that is alone on screen takes the arrows.
    pub(super) fn steer_by_layout(&mut self) {
        self.navigation.observer = match self.areas().panes[..] {
            [only] => only.subject.space(),
            _ => None,
        };
    }
}
