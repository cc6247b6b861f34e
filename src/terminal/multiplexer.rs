//! tmux and screen, which stand between the program and the real terminal.
//!
//! They answer most queries themselves, and drop images. Both pass on what is wrapped in a device
//! control string, tmux only if `allow-passthrough` is on. The terminal's reply comes back as if it
//! were typed, to whichever pane has the keyboard by then.

use std::process::{Command, Stdio};

use super::environment::Environment;
use super::size::MADE_UP;

const QUESTIONS: &str = "#{pane_tty}|#{allow-passthrough}|#{pane_active}#{window_active}#{session_attached}|\
    #{SSH_CONNECTION}|#{status-position}|#{status}|#{pane_left}|#{pane_top}|#{client_cell_width}|#{client_cell_height}|\
    #{client_width}|#{client_height}|#{client_termfeatures}";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Tmux,
    Screen,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Multiplexer {
    pub kind: Kind,
    /// Whether it runs on this machine, with the terminal at the far end of an SSH connection.
    pub hides_link: bool,
    /// Whether a wrapped query would reach one terminal, and its reply this pane, if that is known.
    pub passes: Option<Result<(), &'static str>>,
    /// The real screen's columns and rows, and the pane's top left cell on it.
    pub screen: Option<[u16; 2]>,
    pub corner: Option<[u16; 2]>,
    /// A cell's size in pixels, which is zero if it has not been told the true one.
    pub cell: Option<[u16; 2]>,
    /// Whether it passes 24-bit colours on as they are.
    pub has_true_color: bool,
}

impl Kind {
    /// Wraps bytes to be passed on.
    pub fn wrap(self, bytes: &[u8]) -> Vec<u8> {
        let inside = match self {
            Self::Tmux => {
                [&b"tmux;"[..], &bytes.split(|&byte| byte == 0x1B).collect::<Vec<_>>().join(&b"\x1b\x1b"[..])]
                    .concat()
            }
            Self::Screen => bytes.to_vec(),
        };
        [&b"\x1bP"[..], &inside, b"\x1b\\"].concat()
    }
}

impl Multiplexer {
    pub fn new(kind: Kind, hides_link: bool) -> Self {
        Self { kind, hides_link, passes: None, screen: None, corner: None, cell: None, has_true_color: false }
    }

    /// A multiplexer that is known only by `TERM` is on the near side of an SSH connection.
    pub fn find(environment: &Environment) -> Option<Self> {
        let kind = if environment.is_screen() {
            Kind::Screen
        } else if environment.in_tmux || environment.names_tmux() {
            Kind::Tmux
        } else {
            return None;
        };
        let hides_link = environment.over_ssh && (environment.in_tmux || environment.in_screen);
        let found = Self::new(kind, hides_link);
        let answer = (kind == Kind::Tmux && environment.in_tmux).then(ask_tmux).flatten();
        match answer.as_deref().and_then(|answer| answer.split_once('|')) {
            // A terminal that was started from within tmux inherits its variables.
            Some((device, _)) if !environment.names_tmux() && is_another_terminal(device) => None,
            Some((_, answer)) => Some(found.told(answer)),
            None => Some(found),
        }
    }

    fn told(self, answer: &str) -> Self {
        let fields: Vec<&str> = answer.trim_end().split('|').collect();
        let &[passthrough, active, ssh, side, status, left, top, width, height, columns, rows, features] =
            &fields[..]
        else {
            return self;
        };
        let pair = |first: &str, second: &str| Some([first.parse::<u16>().ok()?, second.parse().ok()?]);
        // Before 3.3 there was no such option, and everything was passed.
        let passes = match (passthrough, active) {
            ("0" | "off", _) => Err("tmux needs `set -g allow-passthrough on`"),
            (_, "111") => Ok(()),
            _ => Err("under tmux, start in the active pane, with one client attached"),
        };
        let status_rows = if side == "top" { status.parse().unwrap_or((status == "on").into()) } else { 0 };
        let screen = pair(columns, rows);
        let made_up = screen.map(|cells| [0, 1].map(|axis| MADE_UP[axis] / cells[axis].max(1)));
        Self {
            // A session that was started at the machine may have been attached over SSH since.
            hides_link: self.hides_link || !ssh.is_empty(),
            passes: Some(passes),
            corner: pair(left, top).map(|[left, top]| [left, top.saturating_add(status_rows)]),
            screen,
            cell: pair(width, height).map(|cell| if Some(cell) == made_up { [0; 2] } else { cell }),
            has_true_color: features.split(',').any(|feature| feature == "RGB"),
            ..self
        }
    }
}

fn ask_tmux() -> Option<String> {
    let mut command = Command::new("tmux");
    let output = command.args(["display-message", "-p", QUESTIONS]).stdin(Stdio::null()).output().ok()?;
    if output.status.success() { String::from_utf8(output.stdout).ok() } else { None }
}

#[cfg(unix)]
fn is_another_terminal(device: &str) -> bool {
    let numbers = rustix::fs::stat(device).ok().zip(rustix::fs::fstat(std::io::stdout()).ok());
    numbers.is_some_and(|(named, ours)| named.st_rdev != ours.st_rdev)
}

#[cfg(not(unix))]
fn is_another_terminal(_: &str) -> bool {
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tmux_says_where_the_pane_is_and_whether_a_reply_would_reach_it() {
        let bare = Multiplexer::new(Kind::Tmux, false);
        let told = bare.told("on|111|::1 5 ::1 22|top|2|41|3|9|18|120|40|256,RGB,title\n");
        assert!(told.has_true_color);
        assert_eq!(bare.told("on|111||top|2|0|0|5|12|120|40|256").cell, Some([0, 0]));
        assert_eq!((told.hides_link, told.passes), (true, Some(Ok(()))));
        assert_eq!((told.corner, told.cell), (Some([41, 5]), Some([9, 18])));
        assert_eq!(bare.told("1|111||top|on|0|0|||||\n").corner, Some([0, 1]));
        for (closed, remedy) in [
            ("0|111", "passthrough"),
            ("off|011", "passthrough"),
            ("on|011", "active pane"),
            ("all|110", "one client"),
            ("on|112", "one client"),
        ] {
            let cause =
                bare.told(&format!("{closed}||bottom|on|0|0|9|18|80|24|")).passes.unwrap().unwrap_err();
            assert!(cause.contains(remedy) && format!(" no pixels: {cause}").len() <= 80, "{closed}");
        }
    }
}
