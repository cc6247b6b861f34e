//! Any size, any repertoire and any events.

use std::collections::HashSet;

use super::{SMALL, Session};
use crate::load::builtin;
use crate::picture::Repertoire;
use crate::settings::Panel;
use crate::testing::runs;
use crate::tui::action::Action;

#[test]
fn without_unicode_every_scene_and_panel_is_pure_ascii() {
    for name in builtin::names() {
        let mut session = Session::new(name, "", [160, 48]);
        session.state.screen.repertoire = Repertoire::Ascii;
        for key in "\t\t\t\t\t\t\t\t5?O\n".chars() {
            let screen = session.keys(&key.to_string()).screen();
            assert!(screen.is_ascii() && screen.matches('?').count() <= 2, "{screen}");
        }
    }
}

#[test]
fn every_size_from_nothing_up_can_be_drawn() {
    let mut session = Session::new("pipeline", "", SMALL);
    for (columns, rows) in (0..24)
        .chain([69, 70, 120])
        .flat_map(|columns| (0..9).chain([13, 14, 15]).map(move |rows| (columns, rows)))
    {
        session.act(Action::Resize(columns, rows));
        for key in ["1", "5", "x", "\x1b", "?", "O", "Y", "\x1b\t"] {
            assert_eq!(session.keys(key).buffer().content.len(), usize::from(columns * rows));
        }
    }
}

#[test]
fn random_events_leave_no_panic_and_no_nan() {
    let mut session = Session::new("cubes", "", SMALL);
    let mut rng = fastrand::Rng::with_seed(7);
    let mut panels = HashSet::new();
    for step in 0..runs(100_000) {
        session.random_event(&mut rng, [126, 30]);
        session.effects.clear();
        // As in the event loop, several events may arrive between two frames.
        if step % 8 == 0 {
            let screen = session.screen();
            assert!(!screen.contains("NaN") && !screen.contains("-0.00 "), "step {step}\n{screen}");
            panels.insert(session.state.setup.panel.to_string());
        }
    }
    assert_eq!(panels.len(), <Panel as strum::VariantArray>::VARIANTS.len());
}
