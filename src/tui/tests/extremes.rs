//! Any size, any repertoire and any events.

use std::collections::HashSet;

use super::{SMALL, Session};
use crate::load::builtin;
use crate::picture::Repertoire;
use crate::settings::Panel;
use crate::testing::{one_in, quick_or_long};
use crate::tui::action::Action;
use crate::tui::areas::Areas;

#[test]
fn without_unicode_every_scene_and_panel_is_pure_ascii() {
    for name in one_in(13, builtin::names()) {
        let mut session = Session::new(name, "", [160, 48]);
        session.state.screen.repertoire = Repertoire::Ascii;
        for key in "\t\t\t\t\t\t\t\t5?↓\x1b:\x1bO\n".chars() {
            let screen = session.keys(&key.to_string()).screen();
            assert!(screen.is_ascii() && screen.matches('?').count() <= 2, "{screen}");
        }
    }
}

#[test]
fn at_every_size_from_nothing_up_the_areas_fit_and_are_drawn_in() {
    let mut session = Session::new("pipeline", "", SMALL);
    let first = session.keys("5").screen();
    let heights = || (0..9).chain([13, 14, 15]);
    let sizes = (0..24).chain([69, 70, 120]).flat_map(|columns| heights().map(move |rows| (columns, rows)));
    for (columns, rows) in one_in(107, sizes) {
        session.act(Action::Resize(columns, rows));
        // The overlays only have to survive.
        for key in [
            "x",
            "\x1b",
            "?",
            "↓",
            "\x1bO",
            "\x1b:",
            "style ",
            "\x1bW",
            "\x1bY",
            "\x1b:fov x\n",
            ":stages\n",
            ":clipper\np",
            ":inspect\n",
            "\t",
            "\x1b",
        ] {
            session.keys(key).buffer();
        }
        for key in ["1", "5"] {
            let buffer = session.keys(key).buffer();
            let Areas { strip, frame, picture, caption, notices, camera, panel, status, .. } =
                session.state.areas();
            let at = format!("{key} at {columns}x{rows}:\n{}", session.screen());
            let areas = Vec::from_iter(
                [strip, frame, caption, notices, camera, panel, status]
                    .into_iter()
                    .filter(|area| !area.is_empty()),
            );
            for (index, area) in areas.iter().enumerate() {
                assert_eq!(area.intersection(buffer.area), *area, "{at}");
                assert!(!areas[..index].iter().any(|other| other.intersects(*area)), "{at}");
            }
            let is_inked = picture.positions().any(|place| buffer[place].symbol() != " ");
            assert!(is_inked || picture.width < 3 || picture.height < 3, "{at}");
            if columns >= 20 && rows >= 6 {
                let corners =
                    [(0, 0), (frame.right() - 1, frame.bottom() - 1)].map(|place| buffer[place].symbol());
                assert!(corners == ["╭", "╯"] && session.screen().ends_with("q quit\n"), "{at}");
            }
        }
    }
    assert_eq!(session.act(Action::Resize(SMALL[0], SMALL[1])).keys("r5").screen(), first);
}

#[test]
fn random_events_leave_no_panic_and_no_nan() {
    let mut session = Session::new("cubes", "", SMALL);
    let mut rng = fastrand::Rng::with_seed(7);
    let mut panels = HashSet::new();
    let (events, each_panel) = quick_or_long((240, 8), (100_000, 400));
    for step in 0..events {
        session.random_event(&mut rng, [126, 30]);
        session.effects.clear();
        if step % each_panel == 0 {
            let all = <Panel as strum::VariantArray>::VARIANTS;
            session.keys("\x1b").run(&format!("panel {}", all[step / each_panel % all.len()]));
        }
        // As in the event loop, several events may arrive between two frames.
        if step % 8 == 0 {
            let screen = session.screen();
            assert!(!screen.contains("NaN") && !screen.contains("-0.00 "), "step {step}\n{screen}");
            panels.insert(session.state.setup.panel.to_string());
        }
    }
    assert_eq!(panels.len(), <Panel as strum::VariantArray>::VARIANTS.len());
}
