//! The picture in pixels, against the same picture in cells.

use super::{advance, test_time};
use std::collections::HashSet;
use std::time::Duration;

use super::{Session, device, emulator};
use crate::color::Rgb;
use crate::picture::ImageRenderer;
use crate::terminal::Graphics;
use crate::testing::quick_or_long;
use crate::tui::loaded::{Loaded, Lod};
use crate::tui::picture;
use crate::tui::presenter::{Destination, Presenter};
use crate::tui::state::Pixels;

/// The mouse and the panels go by cells, so they are right in pixels only if this holds.
#[test]
fn lines_cross_the_same_cells_in_pixels_as_in_braille_at_every_size_of_image() {
    for flags in ["layout=multiview", "layout=pair", "layout=multiview projection=cabinet"] {
        let mut session = Session::new("lab-cube", &format!("style=wire labels=false {flags}"), [151, 50]);
        let (areas, buffer) = (session.state.areas(), session.buffer());
        let pane =
            areas.panes.iter().find(|pane| pane.subject == crate::picture::Subject::Camera).unwrap().area;
        // Titles are in the top rows.
        let cells: Vec<_> = pane.positions().filter(|at| at.y > pane.y + 1).map(|at| [at.x, at.y]).collect();
        let has_text =
            |&[x, y]: &[u16; 2]| buffer[(areas.picture.x + x, areas.picture.y + y)].symbol() != " ";
        let braille: HashSet<_> = cells.iter().copied().filter(has_text).collect();
        for shrink in [1, 3] {
            let device = device(Graphics::Kitty, [6, 12]);
            let image = picture::image(
                &session.state,
                Lod::Full,
                device.cell,
                Rgb::BLACK,
                shrink as f64,
                &mut ImageRenderer::default(),
            );
            let [across, down] = [6 / shrink, 12 / shrink];
            let has_ink = |&[x, y]: &[u16; 2]| {
                let (left, top) = (usize::from(x) * across, usize::from(y) * down);
                (top..top + down).any(|y| (left..left + across).any(|x| image.pixel([x, y]) != Rgb::BLACK))
            };
            let inked: HashSet<_> = cells.iter().copied().filter(has_ink).collect();
            let shared = inked.intersection(&braille).count();
            assert!(
                shared > 60 && 10 * shared > 8 * inked.len().max(braille.len()),
                "{flags}, {shrink}: {shared}"
            );
        }
    }
}

#[test]
fn random_events_on_links_of_any_speed_come_to_rest_and_leave_the_text_right() {
    for (seed, graphics) in (0..).zip([Graphics::Kitty, Graphics::Sixel, Graphics::Iterm]) {
        let mut session = Session::new(quick_or_long("cubes", "shapes"), "", [90, 26]);
        let mut rng = fastrand::Rng::with_seed(seed);
        session.state.pixels = Pixels { obstacle: None, choice: Some(true) };
        let (mut presenter, mut images) = (Presenter::new(test_time), 0);
        let (mut terminal, mut size) = (emulator(90, 26), [90, 26]);
        let events = quick_or_long(8, 600);
        for _ in 0..events {
            session.random_event(&mut rng, [90, 26]);
            session.state.pixels.choice = Some(rng.u8(..8) > 0);
            let state = &session.state;
            let speed = [None, Some(2e3), Some(5e4), Some(1e8)][rng.usize(..4)];
            if std::mem::replace(&mut size, [state.screen.columns, state.screen.rows]) != size {
                terminal = emulator(size[0], size[1]);
            }
            let to = Destination {
                device: Some(device(graphics, [2, 4])),
                paper: Rgb::BLACK,
                speed,
                is_ready_for_large_frame: true,
            };
            let frame_later = |presenter: &mut Presenter| {
                advance(Duration::from_secs(60));
                presenter.frame(state, to).concat()
            };
            let bytes = [0, 1].map(|_| frame_later(&mut presenter)).concat();
            assert!(presenter.refine_at.is_none() && frame_later(&mut presenter).is_empty());
            images +=
                usize::from(bytes.windows(2).any(|pair| matches!(pair, b"\x1b_" | b"\x1bP" | b"\x1b]")));

            terminal.process(&bytes);
            let (area, intended) = (state.areas().image(), session.buffer());
            for at in intended.area.positions().filter(|&at| !area.contains(at)) {
                assert_eq!(
                    terminal.screen().cell(at.y, at.x).unwrap().contents().trim(),
                    intended[at].symbol().trim()
                );
            }
        }
        assert!(images > events / 10, "{images}");
    }
}

#[test]
fn a_huge_scene_moves_as_its_stand_in_and_comes_to_rest_as_itself() {
    let mut session = Session::new("shapes", "style=solid", [90, 26]);
    let exact = session.keys("→").screen();
    let scene = session.state.scene().clone();
    session.state.loaded = Loaded::with(scene.clone(), Some(scene.lod(100)));
    let (mut presenter, mut terminal) = (Presenter::new(test_time), emulator(90, 26));
    let to = Destination { device: None, paper: Rgb::BLACK, speed: None, is_ready_for_large_frame: true };
    let mut is_exact = |presenter: &mut Presenter| {
        advance(Duration::from_secs(60));
        terminal.process(&presenter.frame(&session.state, to).concat());
        terminal.screen().rows(0, 90).zip(exact.lines()).all(|(shown, wanted)| shown.trim_end() == wanted)
    };
    assert!(!is_exact(&mut presenter) && presenter.refine_at.is_some());
    while presenter.refine_at.is_some() {
        assert_eq!(is_exact(&mut presenter), presenter.refine_at.is_none());
        std::thread::sleep(Duration::from_millis(5));
    }
}
