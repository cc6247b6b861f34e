//! The one table of key bindings. Input, the help overlay, the hint line and the docs all read it.

use crossterm::event::KeyCode::{
    BackTab, Char, Delete, Down, End, Enter, Esc, Home, Left, PageDown, PageUp, Right, Tab, Up,
};
use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::action::{Action, Choice, Cut, Move, Switch};
use crate::settings::Layout;

/// Keys that do one job between them.
pub(super) struct Binding {
    pub label: &'static str,
    pub help: &'static str,
    keys: &'static [(KeyCode, Action)],
}

pub(super) struct Group {
    pub title: &'static str,
    pub bindings: &'static [Binding],
}

macro_rules! bind {
    ($label:literal, $help:literal, $($($key:expr),+ => $action:expr);+) => {
        Binding { label: $label, help: $help, keys: &[$($(($key, $action)),+),+] }
    };
}

const fn go(movement: Move) -> Action {
    Action::Move(movement)
}

#[rustfmt::skip]
pub(super) const GROUPS: [Group; 6] = [
    Group { title: "Camera", bindings: &[
        bind!("←↓↑→ hjkl", "orbit (or drag)",
            Left, Char('h') => go(Move::Orbit(-1.0, 0.0)); Right, Char('l') => go(Move::Orbit(1.0, 0.0));
            Down, Char('j') => go(Move::Orbit(0.0, -1.0)); Up, Char('k') => go(Move::Orbit(0.0, 1.0))),
        bind!("H J K L", "pan (or Shift-arrows)",
            Char('H') => go(Move::Pan(-1.0, 0.0)); Char('L') => go(Move::Pan(1.0, 0.0));
            Char('J') => go(Move::Pan(0.0, -1.0)); Char('K') => go(Move::Pan(0.0, 1.0))),
        bind!("y u i o", "look left, down, up, right",
            Char('y') => go(Move::Look(-1.0, 0.0)); Char('o') => go(Move::Look(1.0, 0.0));
            Char('u') => go(Move::Look(0.0, -1.0)); Char('i') => go(Move::Look(0.0, 1.0))),
        bind!("+ -", "dolly in, out (or scroll)", Char('+'), Char('=') => go(Move::Dolly(-1.0)); Char('-'), Char('_') => go(Move::Dolly(1.0))),
        bind!("< > Space", "roll, spin",
            Char('<') => go(Move::Roll(-1.0)); Char('>') => go(Move::Roll(1.0)); Char(' ') => Action::Toggle(Switch::Spin)),
        bind!("f E r", "fit, with outliers, reset", Char('f') => go(Move::Fit); Char('E') => go(Move::FitAll); Char('r') => Action::Reset),
        bind!("U", "which axis is up", Char('U') => go(Move::UpAxis)),
        bind!("$ %", "through the file's cameras", Char('$') => Action::Camera(-1); Char('%') => Action::Camera(1)),
        bind!("Enter", "nudge or type in values", Enter => Action::Edit),
    ] },
    Group { title: "Projection", bindings: &[
        bind!("p P", "next, previous projection", Char('p') => go(Move::Projection(1)); Char('P') => go(Move::Projection(-1))),
        bind!("t", "perspective or parallel", Char('t') => go(Move::Parallel)),
        bind!("z Z", "narrow, widen field of view", Char('z') => go(Move::Zoom(-1.0)); Char('Z') => go(Move::Zoom(1.0))),
        bind!("d D", "dolly zoom out, in", Char('d') => go(Move::DollyZoom(1.0)); Char('D') => go(Move::DollyZoom(-1.0))),
        bind!("[ ]", "near plane in, out", Char('[') => go(Move::Near(-1.0)); Char(']') => go(Move::Near(1.0))),
        bind!("{ } I", "far plane in, out, infinite", Char('{') => go(Move::Far(-1.0)); Char('}') => go(Move::Far(1.0)); Char('I') => go(Move::InfiniteFar)),
        bind!("c C b", "API, depth range and bits", Char('c') => go(Move::Convention); Char('C') => go(Move::DepthRange); Char('b') => Action::DepthBits),
    ] },
    Group { title: "Picture", bindings: &[
        bind!("/ *", "shaded or lines, materials", Char('/') => Action::Toggle(Switch::Shading); Char('*') => Action::Materials),
        bind!("s S", "next, previous style", Char('s') => Action::Style(1); Char('S') => Action::Style(-1)),
        bind!("e g X", "edges, glyphs, pixels",
            Char('e') => Action::Edges; Char('g') => Action::Glyphs; Char('X') => Action::Toggle(Switch::Pixels)),
        bind!("A G B", "axes, grid, bounding box",
            Char('A') => Action::Toggle(Switch::Axes); Char('G') => Action::Toggle(Switch::Grid); Char('B') => Action::Toggle(Switch::Bounds)),
        bind!("a V", "labels, vanishing points", Char('a') => Action::Toggle(Switch::Labels); Char('V') => Action::Toggle(Switch::Guides)),
        bind!("F T", "hide panels, caption", Char('F') => Action::Toggle(Switch::Panels); Char('T') => Action::Toggle(Switch::Caption)),
    ] },
    Group { title: "Looking inside", bindings: &[
        bind!("Tab", "next panel", Tab => Action::Panel(1); BackTab => Action::Panel(-1)),
        bind!(", . ( )", "vertex, page (PgUp, PgDn)",
            Char(',') => Action::Vertex(-1); Char('.') => Action::Vertex(1); Home => Action::Vertex(isize::MIN); End => Action::Vertex(isize::MAX);
            Char('('), PageUp => Action::Page(-1); Char(')'), PageDown => Action::Page(1)),
        bind!("1 2 3 4", "camera, world, eye, NDC",
            Char('1') => Action::Layout(Layout::Camera); Char('2') => Action::Layout(Layout::World);
            Char('3') => Action::Layout(Layout::Eye); Char('4') => Action::Layout(Layout::Ndc)),
        bind!("5 6 7", "all four, multiview, pair",
            Char('5') => Action::Layout(Layout::Four); Char('6') => Action::Layout(Layout::Multiview); Char('7') => Action::Layout(Layout::Pair)),
        bind!("v 8", "next of those views, inset", Char('v') => Action::NextLayout; Char('8') => Action::Toggle(Switch::Inset)),
        bind!("w", "steer camera or observer", Char('w') => Action::Steer),
        bind!("m R", "morph, image on view plane", Char('m') => Action::Morph; Char('R') => Action::Toggle(Switch::Projectors)),
        bind!("x #", "cast a ray (click), measure", Char('x') => Action::Cursor; Char('#') => Action::Measure),
        bind!("| 9 0 !", "section: axis, slide, flip",
            Char('|') => Action::Section(Cut::Turn); Char('!') => Action::Section(Cut::Flip);
            Char('9') => Action::Section(Cut::Slide(-1.0)); Char('0') => Action::Section(Cut::Slide(1.0))),
        bind!("; '", "previous, next part (click)", Char(';') => Action::Part(Choice::Step(-1)); Char('\'') => Action::Part(Choice::Step(1))),
        bind!("\\ @ ^", "hide it, alone, frame it",
            Char('\\'), Delete => Action::Part(Choice::Hide); Char('@') => Action::Part(Choice::Alone); Char('^') => Action::Part(Choice::Frame)),
    ] },
    Group { title: "Scenes", bindings: &[
        bind!("n N O", "next, previous scene, list", Char('n') => Action::Scene(1); Char('N') => Action::Scene(-1); Char('O') => Action::Picker),
        bind!("W Y", "save view, show as command", Char('W') => Action::Save; Char('Y') => Action::Command),
    ] },
    Group { title: "Program", bindings: &[
        bind!("M", "free the mouse to select", Char('M') => Action::Toggle(Switch::Mouse)),
        bind!("? Esc", "help, cancel", Char('?') => Action::Help; Esc => Action::Cancel),
        bind!("q", "quit (or Ctrl-C)", Char('q') => Action::Quit),
    ] },
];

/// What the hint line offers, with the action whose key it shows. The last are dropped last.
const HINTS: [(&str, Action); 9] = [
    ("orbit", go(Move::Orbit(-1.0, 0.0))),
    ("dolly", go(Move::Dolly(-1.0))),
    ("projection", go(Move::Projection(1))),
    ("style", Action::Style(1)),
    ("panel", Action::Panel(1)),
    ("views", Action::NextLayout),
    ("scene", Action::Scene(1)),
    ("help", Action::Help),
    ("quit", Action::Quit),
];

pub(super) fn bindings() -> impl Iterator<Item = &'static (KeyCode, Action)> {
    GROUPS.iter().flat_map(|group| group.bindings).flat_map(|binding| binding.keys)
}

/// Each hint's key and word. With a model on screen, the word for its other `look` comes first.
pub(super) fn hints(
    look: Option<&'static str>,
    has_parts: bool,
    has_cameras: bool,
) -> Vec<(String, &'static str)> {
    let key = |action: Action| match bindings().find(|(_, bound)| *bound == action).map(|&(key, _)| key) {
        Some(Left) => "←↑↓→".to_owned(),
        Some(Char('+')) => "+/-".to_owned(),
        key => key.map(|key| key.to_string()).unwrap_or_default(),
    };
    let mut hints = HINTS.to_vec();
    hints.splice(5..5, has_parts.then_some(("parts", Action::Part(Choice::Step(1)))));
    hints.splice(2..2, look.map(|word| (word, Action::Toggle(Switch::Shading))));
    hints.splice(2..2, has_cameras.then_some(("cameras", Action::Camera(1))));
    hints.into_iter().map(|(word, action)| (key(action), word)).collect()
}

/// Modified arrows are a convenience. Some terminals swallow them, so each has a plain key too.
pub(super) fn action(key: KeyEvent) -> Option<Action> {
    let plain = bindings().find(|(bound, _)| *bound == key.code).map(|(_, action)| action.clone());
    match (key.code, plain.clone()) {
        (Char(_), _) => plain,
        (_, Some(Action::Move(Move::Orbit(x, y)))) if key.modifiers.contains(KeyModifiers::SHIFT) => {
            Some(go(Move::Pan(x, y)))
        }
        (_, Some(Action::Move(Move::Orbit(x, y)))) if !key.modifiers.is_empty() => Some(go(Move::Look(x, y))),
        _ => plain,
    }
}
