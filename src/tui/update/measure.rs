//! Choosing the two ends of a dimension line. Each is the vertex that is selected at the time.

use crate::inspect::measure::Measurement;
use crate::picture::Subject;
use crate::settings::Layout;
use crate::tui::state::{Measuring, Mode, State};
use crate::viewing::Vec3;

impl State {
    /// Begins to measure or, if there is a line or a part of one, takes that away.
    pub(super) fn toggle_measuring(&mut self) {
        self.mode = Mode::Steering;
        if self.pointer.measuring.take().is_some() | self.setup.aids.measure.take().is_some() {
            return;
        }
        if !self.areas().panes.iter().any(|pane| pane.subject == Subject::Camera) {
            self.show(Layout::Camera);
        }
        self.pointer.measuring = Some(Measuring::First);
        self.aim_at_centre();
    }

    pub(in crate::tui) fn is_choosing_an_end(&self) -> bool {
        self.pointer.measuring.is_some() && matches!(self.mode, Mode::Steering | Mode::Cursor(_))
    }

    pub(super) fn take_end(&mut self) {
        let Some(point) = self.selected_point() else { return };
        let first = self.pointer.measuring == Some(Measuring::First);
        self.pointer.measuring = first.then_some(Measuring::Second(point));
        self.stretch_dimension();
        if !first {
            let measured = self.setup.aids.measure.map(|ends| Measurement::new(self.scene(), ends));
            self.mode = Mode::Steering;
            self.message = measured.map(|measurement| format!("{measurement}; # takes it away"));
        }
    }

    /// While the second end is being chosen, the line follows the selection.
    pub(super) fn stretch_dimension(&mut self) {
        if let Some(Measuring::Second(first)) = self.pointer.measuring {
            self.setup.aids.measure = self.selected_point().map(|second| [first, second]);
        }
    }

    fn selected_point(&self) -> Option<Vec3> {
        self.scene().vertex(self.selected()).map(|vertex| self.scene().position(vertex))
    }
}
