//! Highlighting a part, and hiding it, showing it alone or framing it.

use crate::scene::{Bounds, Filter};
use crate::settings::Panel;
use crate::tui::action::Choice;
use crate::tui::loaded::Loaded;
use crate::tui::state::State;

impl State {
    pub(super) fn choose(&mut self, choice: Choice) {
        let (scene, mut filter) = (self.scene(), self.scene().filter.clone());
        match (choice, self.setup.selection.part) {
            (Choice::Step(steps), part) => {
                let count = scene.parts.list.len().max(1) as isize;
                let from = part.map_or(-steps.signum().max(0), |part| part as isize);
                if self.setup.panel != Panel::None && self.setup.panel != Panel::Parts {
                    self.show_panel(Panel::Parts);
                }
                self.highlight((from + steps).rem_euclid(count) as usize);
            }
            (Choice::Hide, Some(part)) => {
                let shown = filter.shown(&scene.parts)[scene.parts.subtree(part)].contains(&true);
                if shown {
                    filter.hide(part)
                } else {
                    filter.show(&scene.parts, part)
                }
                // What is left stays where it is on screen.
                self.setup.framing.automatic = false;
                self.filter(filter);
                self.highlight(part);
            }
            (Choice::Alone, Some(part)) if filter != Filter::alone(part) => {
                self.filter(Filter::alone(part));
                self.frame(None);
                self.message =
                    Some(format!("{} alone; @ shows all again", self.scene().parts.list[part].name));
            }
            (Choice::Alone, _) if filter != Filter::default() => {
                self.filter(Filter::default());
                self.frame(None);
            }
            (Choice::Frame, Some(part)) => self.frame(Some(scene.parts.stats()[part].bounds)),
            _ => self.message = Some("first choose a part, with a click or with ; and '".into()),
        }
    }

    /// Highlights a part, and says what can be done with it.
    pub(super) fn highlight(&mut self, part: usize) {
        let (parts, filter) = (&self.scene().parts, &self.scene().filter);
        let Some(chosen) = parts.list.get(part) else { return };
        let shown = filter.shown(parts)[parts.subtree(part)].contains(&true);
        let keys = if shown {
            ": \\ hides, @ shows alone, ^ frames, Esc lets go"
        } else {
            " is hidden: \\ shows it, @ alone"
        };
        self.message = Some(format!("{:.30}{keys}", chosen.name));
        self.setup.selection.part = Some(part);
    }

    /// Shows other parts. The selected vertex stays selected, if it is still there.
    fn filter(&mut self, filter: Filter) {
        let Some(scene) = self.scene().filtered(filter) else { return };
        let selected = self.setup.selection.vertex.and_then(|row| self.scene().vertex(row));
        self.setup.selection.vertex = selected.and_then(|vertex| scene.counterpart(self.scene(), vertex));
        (self.loaded, self.pointer.pick) = (Loaded::new(scene), None);
    }

    /// Frames some bounds or, with `None`, all that is shown.
    fn frame(&mut self, bounds: Option<Bounds>) {
        if let (Ok(view), false) = (self.view(), bounds == Some(Bounds::EMPTY)) {
            self.change(|state| state.fit(&view, bounds));
        }
    }
}
