//! The current view as a command for a POSIX shell.

use unicode_width::UnicodeWidthStr;

use crate::analysis::request::{Request, Task};
use crate::load::Input;
use crate::load::text::printable;
use crate::scene::Scene;
use crate::settings::{Setting, Settings, Value};
use crate::setup::Setup;
use crate::setup::change::without_live;

/// The words of a command, before any is quoted.
#[derive(Clone, Debug)]
pub(crate) struct Command(Vec<String>);

impl Command {
    /// The one that gives the same picture again, of an input or of an analysis of it. `None` if no command
    /// could.
    pub fn new(input: &Input, request: Option<&Request>, scene: &Scene, setup: &Setup) -> Option<Self> {
        let mut words = vec!["clipspace".to_owned()];
        let option = |name: &str, value: Option<f64>| {
            value.map(|value| [name.to_owned(), value.text()]).into_iter().flatten()
        };
        let request = if scene.findings.is_some() { request } else { None };
        match request {
            None => words.extend(arguments(input)),
            Some(Request { task: Task::Check(overhang), .. }) => {
                words.push("check".to_owned());
                words.extend(arguments(input).into_iter().chain(option("--overhang", *overhang)));
                words.push("--view".to_owned());
            }
            Some(Request { task: Task::Diff(before, tolerance), arrangement }) => {
                words.push("diff".to_owned());
                words.extend(
                    [before, input].into_iter().flat_map(arguments).chain(option("--tolerance", *tolerance)),
                );
                words.push("--view".to_owned());
                words.extend(flags(arrangement));
            }
            Some(Request { task: Task::LastSave, .. }) => return None,
        }
        words.extend(flags(&without_live(scene, setup, setup.settings(scene))));
        Some(Self(words.iter().map(|word| printable(word)).collect()))
    }

    /// It in lines of at most `width` columns, each but the last ending in a backslash. A word that is
    /// longer is quoted in pieces, which the shell joins again.
    pub fn folded(&self, width: usize) -> Vec<String> {
        let room = width.saturating_sub(" \\".len());
        let mut lines: Vec<String> = Vec::new();
        let mut line = String::new();
        for word in &self.0 {
            if !line.is_empty() {
                line.push(' ');
                if line.width() + quoted(word).width() > room {
                    lines.push(std::mem::take(&mut line) + "\\");
                }
            }
            let mut piece = String::new();
            for letter in word.chars() {
                if !piece.is_empty() && quoted(&format!("{piece}{letter}")).width() > room {
                    lines.push(quoted(&std::mem::take(&mut piece)) + "\\");
                }
                piece.push(letter);
            }
            line += &quoted(&piece);
        }
        lines.push(line);
        lines
    }
}

impl std::fmt::Display for Command {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(&self.0.iter().map(|word| quoted(word)).collect::<Vec<String>>().join(" "))
    }
}

fn arguments(input: &Input) -> Vec<String> {
    vec![match input {
        Input::Builtin(name) => (*name).to_owned(),
        // A name that begins with a hyphen would be taken for a flag.
        Input::File(path) if path.to_string_lossy().starts_with('-') => format!("./{}", path.display()),
        Input::File(path) | Input::Awaited(path) => path.display().to_string(),
        Input::Piped(_) => "-".to_owned(),
        Input::Together(members) => {
            return members.iter().flat_map(arguments).chain(["--together".to_owned()]).collect();
        }
    }]
}

fn flags(settings: &Settings) -> Vec<String> {
    let mut words = Vec::new();
    for (Setting { name, placeholder, .. }, values) in settings.entries() {
        for value in values {
            match (*placeholder, value.as_str()) {
                ("", "true") => words.push(format!("--{name}")),
                ("", _) => words.push(format!("--{name}={value}")),
                _ => words.extend([format!("--{name}"), value]),
            }
        }
    }
    words
}

/// `shlex` would quote commas and equals signs too, and so every list of numbers.
fn quoted(word: &str) -> String {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "+,-./=".contains(letter);
    if word.starts_with(|first: char| first != '=') && word.chars().all(is_plain) {
        return word.to_owned();
    }
    // It refuses only a NUL, which no printable word has.
    shlex::try_quote(word).unwrap_or_default().into_owned()
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_shell_gets_the_same_words_at_any_width() {
        let words = [
            "it's a  \"$(long)\" name!",
            "",
            "=ls",
            "立方体\\の`部品`",
            &"-1.25,".repeat(30),
            "--axes=false",
        ];
        let command = Command(["printf", "%s|"].iter().chain(&words).map(|word| word.to_string()).collect());
        for width in [12, 13, 20, 31, 80, 500] {
            let lines = command.folded(width);
            let output = std::process::Command::new("sh").args(["-c", &lines.join("\n")]).output().unwrap();
            assert_eq!(String::from_utf8(output.stdout).unwrap(), words.join("|") + "|");
            assert!(lines.iter().all(|line| line.width() <= width), "{lines:?}");
        }
        assert_eq!(command.folded(500), [command.to_string()]);
    }
}
