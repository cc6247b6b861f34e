//! Which keys run which commands: a keymap for each mode.
//!
//! A key is bound to a command's name, with its argument if it has one. A key that a mode's keymap lacks does
//! nothing there, unless the mode takes text and the key is a character.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use crate::lesson::{Step, Variable, VariableKind};

/// A command line, and the names of its keys with spaces between. The first key is the one that is shown.
pub(super) type Binding = (&'static str, &'static str);

#[derive(Clone, Copy)]
pub(super) struct Keymap {
    /// The first layer that has a key decides what it does.
    layers: &'static [&'static [Binding]],
    /// The layers of a lesson's step, which come before those.
    of_step: [&'static [Binding]; 2],
    pub takes_text: bool,
}

const ALWAYS: &[Binding] =
    &[("cancel", "Esc"), ("quit", "Ctrl-C Ctrl-\\"), ("suspend", "Ctrl-Z"), ("redraw", "Ctrl-L")];

/// Some terminals swallow an arrow that has a modifier, so each of those has a plain key too.
const VIEWER: &[Binding] = &[
    ("orbit-left", "Left h"),
    ("orbit-right", "Right l"),
    ("orbit-up", "Up k"),
    ("orbit-down", "Down j"),
    ("pan-left", "H Shift-Left"),
    ("pan-right", "L Shift-Right"),
    ("pan-up", "K Shift-Up"),
    ("pan-down", "J Shift-Down"),
    ("look-left", "y Ctrl-Left"),
    ("look-right", "o Ctrl-Right"),
    ("look-up", "i Ctrl-Up"),
    ("look-down", "u Ctrl-Down"),
    ("zoom-in", "+ ="),
    ("zoom-out", "- _"),
    ("roll-left", "<"),
    ("roll-right", ">"),
    ("spin", "Space"),
    ("fit", "f"),
    ("fit-outliers", "E"),
    ("reset", "r"),
    ("next-up-axis", "U"),
    ("next-camera", "%"),
    ("previous-camera", "$"),
    ("edit-camera", "Enter"),
    ("next-projection", "p"),
    ("previous-projection", "P"),
    ("parallel", "t"),
    ("narrow-fov", "z"),
    ("widen-fov", "Z"),
    ("dolly-zoom-out", "d"),
    ("dolly-zoom-in", "D"),
    ("near-in", "["),
    ("near-out", "]"),
    ("far-in", "{"),
    ("far-out", "}"),
    ("infinite-far", "I"),
    ("next-convention", "c"),
    ("next-depth-range", "C"),
    ("next-depth-bits", "b"),
    ("shading", "/"),
    ("next-materials", "*"),
    ("next-style", "s"),
    ("previous-style", "S"),
    ("next-edges", "e"),
    ("next-glyphs", "g"),
    ("pixels", "X"),
    ("axes", "A"),
    ("grid", "G"),
    ("bounds", "B"),
    ("next-labels", "a"),
    ("guides", "V"),
    ("panels", "F"),
    ("caption", "T"),
    ("next-panel", "Tab"),
    ("previous-panel", "Shift-Tab"),
    ("next-vertex", "."),
    ("previous-vertex", ","),
    ("first-vertex", "Home"),
    ("last-vertex", "End"),
    ("page-down", ") PgDn"),
    ("page-up", "( PgUp"),
    ("layout camera", "1"),
    ("layout world", "2"),
    ("layout eye", "3"),
    ("layout ndc", "4"),
    ("layout four", "5"),
    ("layout multiview", "6"),
    ("layout pair", "7"),
    ("next-layout", "v"),
    ("inset", "8"),
    ("steer", "w"),
    ("play-morph", "m"),
    ("projectors", "R"),
    ("ray", "x"),
    ("measure", "#"),
    ("next-section", "|"),
    ("section-in", "9"),
    ("section-out", "0"),
    ("flip-section", "!"),
    ("next-part", "'"),
    ("previous-part", ";"),
    ("hide", "\\ Delete"),
    ("only", "@"),
    ("frame-part", "^"),
    ("next-file", "n"),
    ("previous-file", "N"),
    ("files", "O"),
    ("save-scene", "W"),
    ("show-command", "Y"),
    ("mouse", "M"),
    ("commands", ": Ctrl-P"),
    ("help", "?"),
    ("quit", "q"),
];

const ARROWS: &[Binding] = &[
    ("go-left", "Left h"),
    ("go-right", "Right l"),
    ("go-up", "Up k"),
    ("go-down", "Down j"),
    ("accept", "Enter"),
];

const CURSOR: &[Binding] = &[
    ("jump-left", "H Shift-Left"),
    ("jump-right", "L Shift-Right"),
    ("jump-up", "K Shift-Up"),
    ("jump-down", "J Shift-Down"),
    ("accept", "Backspace"),
];

const FIELDS: &[Binding] = &[("go-right", "Tab"), ("go-left", "Shift-Tab")];

const TEXT: &[Binding] = &[
    ("accept", "Enter"),
    ("erase", "Backspace"),
    ("erase-next", "Delete"),
    ("erase-word", "Ctrl-W"),
    ("erase-line", "Ctrl-U"),
    ("text-left", "Left"),
    ("text-right", "Right"),
    ("text-start", "Home Ctrl-A"),
    ("text-end", "End Ctrl-E"),
];

const ROWS: &[Binding] = &[
    ("go-up", "Up Ctrl-P Shift-Tab"),
    ("go-down", "Down Ctrl-N"),
    ("previous-rows", "PgUp"),
    ("next-rows", "PgDn"),
];

const LIST: &[Binding] = &[("first-row", "Home"), ("last-row", "End"), ("go-down", "Tab")];

const PALETTE: &[Binding] = &[("complete", "Tab")];

const QUESTION: &[Binding] = &[("accept", "y Y"), ("cancel", "n N Enter")];

const HELP: &[Binding] =
    &[("all-keys", "Down j PgDn Tab /"), ("commands", ": Ctrl-P"), ("cancel", "Esc ? Enter"), ("quit", "q")];

const COMMAND: &[Binding] = &[
    ("copy-command", "c"),
    ("mouse", "M"),
    ("commands", ": Ctrl-P"),
    ("cancel", "Esc Y Enter"),
    ("quit", "q"),
];

const STEPPER: &[Binding] = &[("next-stage", "Tab"), ("previous-stage", "Shift-Tab")];

const CLIPPER: &[Binding] = &[
    ("next-plane", "p"),
    ("previous-plane", "P"),
    ("next-triangle", "."),
    ("previous-triangle", ","),
    ("next-cut", "c"),
    ("edge", "e"),
];

const INSPECTOR: &[Binding] = &[
    ("cell-left", "Left"),
    ("cell-right", "Right"),
    ("cell-up", "Up"),
    ("cell-down", "Down"),
    ("next-dot", "."),
    ("previous-dot", ","),
];

const FINDINGS: &[Binding] = &[("next-finding", "."), ("previous-finding", ",")];

const FILM: &[Binding] = &[("play", "Space")];

const VERSIONS: &[Binding] = &[("flick", "Space"), ("both-versions", "b"), ("deviation", "d")];

pub(super) const OF_QUESTION: &[Binding] = &[("answer", "Enter")];

pub(super) const OF_VARIABLE: &[Binding] = &[("increase", "+ ="), ("decrease", "- _")];

impl Keymap {
    pub const STEPPER: Self = Self::new(&[STEPPER, VIEWER, ALWAYS]);
    pub const CLIPPER: Self = Self::new(&[CLIPPER, STEPPER, VIEWER, ALWAYS]);
    pub const INSPECTOR: Self = Self::new(&[INSPECTOR, STEPPER, VIEWER, ALWAYS]);
    pub const CHECK: Self = Self::new(&[FINDINGS, VIEWER, ALWAYS]);
    pub const COMPARISON: Self = Self::new(&[FINDINGS, VERSIONS, VIEWER, ALWAYS]);
    pub const FILM: Self = Self::new(&[FILM, VIEWER, ALWAYS]);
    pub const STEERING: Self = Self::new(&[VIEWER, ALWAYS]);
    /// The cursor takes the arrows, and leaves every other key to the viewer.
    pub const CURSOR: Self = Self::new(&[ARROWS, CURSOR, VIEWER, ALWAYS]);
    pub const FIELDS: Self = Self { takes_text: true, ..Self::new(&[ARROWS, FIELDS, TEXT, ALWAYS]) };
    pub const PROMPT: Self = Self { takes_text: true, ..Self::new(&[TEXT, ALWAYS]) };
    pub const LIST: Self = Self { takes_text: true, ..Self::new(&[ROWS, LIST, TEXT, ALWAYS]) };
    pub const PALETTE: Self = Self { takes_text: true, ..Self::new(&[ROWS, PALETTE, TEXT, ALWAYS]) };
    pub const QUESTION: Self = Self::new(&[QUESTION, ALWAYS]);
    pub const HELP: Self = Self::new(&[HELP, ALWAYS]);
    pub const COMMAND: Self = Self::new(&[COMMAND, ALWAYS]);

    const fn new(layers: &'static [&'static [Binding]]) -> Self {
        Self { layers, of_step: [&[], &[]], takes_text: false }
    }

    /// Adds the keys for a step's question and its variable. A distance is changed by zooming, so it needs
    /// none.
    pub fn for_step(self, step: &Step) -> Self {
        let is_free = matches!(step.variable, Some(Variable { kind: VariableKind::Free(_), .. }));
        let of_question = if step.wording.question.is_some() { OF_QUESTION } else { &[] };
        Self { of_step: [of_question, if is_free { OF_VARIABLE } else { &[] }], ..self }
    }

    /// Each command line with each of its keys.
    pub fn bindings(self) -> impl Iterator<Item = (&'static str, &'static str)> {
        let rows = self.of_step.into_iter().chain(self.layers.iter().copied()).flatten();
        rows.flat_map(|&(line, keys)| keys.split(' ').map(move |key| (line, key)))
    }

    /// The command line that a key runs. An arrow with a modifier that is not bound runs the plain arrow's.
    pub fn line(self, event: KeyEvent) -> Option<&'static str> {
        let bound = |name: String| self.bindings().find(|&(_, key)| key == name).map(|(line, _)| line);
        let plain = || if let KeyCode::Char(_) = event.code { None } else { bound(name(event.code.into())) };
        bound(name(event)).or_else(plain)
    }

    /// A command line's keys, without any that an earlier layer takes.
    pub fn keys_of(self, line: &str) -> impl Iterator<Item = &'static str> {
        let is_first = move |key: &&str| {
            self.bindings().find(|(_, other)| other == key).is_some_and(|(it, _)| it == line)
        };
        self.bindings().filter(move |&(bound, _)| bound == line).map(|(_, key)| key).filter(is_first)
    }

    /// What to press for each of some commands, to be shown. One that has no key is typed in the palette.
    pub fn label(self, lines: &[&str]) -> String {
        let label = |line: &&str| match self.keys_of(line).next() {
            Some("Left") => "←".to_owned(),
            Some("Right") => "→".to_owned(),
            Some("Up") => "↑".to_owned(),
            Some("Down") => "↓".to_owned(),
            Some(key) => key.to_owned(),
            None => format!("{}{line}", key("commands")),
        };
        let labels: Vec<String> = lines.iter().map(label).collect();
        let are_arrows = labels.iter().all(|label| !label.is_ascii());
        labels.join(if are_arrows { "" } else { " " })
    }
}

/// What to press for a command while steering.
pub(super) fn key(line: &str) -> String {
    Keymap::STEERING.label(&[line])
}

/// A key's name, as the keymaps have it. On an arrow, Alt counts as Ctrl.
fn name(KeyEvent { code, modifiers, .. }: KeyEvent) -> String {
    let is_arrow = matches!(code, KeyCode::Left | KeyCode::Right | KeyCode::Up | KeyCode::Down);
    match code {
        _ if is_arrow && modifiers.contains(KeyModifiers::SHIFT) => format!("Shift-{code:?}"),
        _ if is_arrow && !modifiers.is_empty() => format!("Ctrl-{code:?}"),
        KeyCode::Char(letter) if modifiers.contains(KeyModifiers::CONTROL) => {
            format!("Ctrl-{}", letter.to_ascii_uppercase())
        }
        KeyCode::Char(letter) if modifiers.contains(KeyModifiers::ALT) => format!("Alt-{letter}"),
        KeyCode::Char(' ') => "Space".to_owned(),
        KeyCode::Char(letter) => letter.to_string(),
        KeyCode::BackTab => "Shift-Tab".to_owned(),
        KeyCode::PageUp => "PgUp".to_owned(),
        KeyCode::PageDown => "PgDn".to_owned(),
        _ => format!("{code:?}"),
    }
}
