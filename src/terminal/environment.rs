//! What the environment says that the terminal can show.

use crate::color::Background;
use crate::settings::{ColorDepth, ColorWhen, Settings};

/// Terminals that have true colour, though SSH has dropped the COLORTERM that says so.
const TRUE_COLOR_TERMS: [&str; 7] =
    ["direct", "truecolor", "kitty", "alacritty", "wezterm", "foot", "ghostty"];

#[derive(Clone, Debug, Default)]
pub(crate) struct Environment {
    term: String,
    colorterm: String,
    no_color: bool,
    locale: String,
    colorfgbg: String,
    /// Whether each of these has set its variable.
    pub(super) in_tmux: bool,
    pub(super) in_screen: bool,
    pub over_ssh: bool,
}

impl Environment {
    pub fn current() -> Self {
        Self::new(|name| std::env::var_os(name).unwrap_or_default().to_string_lossy().into_owned())
    }

    /// An empty variable counts as one that is not set.
    fn new(variable: impl Fn(&str) -> String) -> Self {
        let locale =
            ["LC_ALL", "LC_CTYPE", "LANG"].map(&variable).into_iter().find(|value| !value.is_empty());
        Self {
            term: variable("TERM"),
            colorterm: variable("COLORTERM").to_lowercase(),
            no_color: !variable("NO_COLOR").is_empty(),
            locale: locale.unwrap_or_default().to_lowercase(),
            colorfgbg: variable("COLORFGBG"),
            in_tmux: !variable("TMUX").is_empty(),
            in_screen: !variable("STY").is_empty(),
            over_ssh: !variable("SSH_CONNECTION").is_empty(),
        }
    }

    pub fn is_dumb(&self) -> bool {
        self.term == "dumb"
    }

    /// The Linux console's fonts have no braille.
    pub fn is_console(&self) -> bool {
        self.term == "linux" || self.term.starts_with("linux-")
    }

    pub fn has_unicode(&self) -> bool {
        (cfg!(windows) || self.locale.replace('-', "").contains("utf8")) && !self.is_console()
    }

    /// tmux has used screen's names in `TERM`, so only the other variables tell them apart.
    pub(super) fn is_screen(&self) -> bool {
        !self.names_tmux() && (self.term.starts_with("screen") || self.in_screen)
    }

    pub(super) fn names_tmux(&self) -> bool {
        self.term.starts_with("tmux") || (self.term.starts_with("screen") && self.in_tmux && !self.in_screen)
    }

    /// Whether it is safe to ask a question that is a control string. Old terminals would print it.
    /// screen passes it on, and the reply may come after the program has ended.
    pub(super) fn can_be_sent_strings(&self) -> bool {
        !self.is_console() && !self.term.starts_with("vt") && !self.is_screen()
    }

    /// Whether the user has asked for no colour, as against the terminal having none.
    pub fn refuses_color(&self, given: &Settings) -> bool {
        Self { term: "xterm".into(), ..self.clone() }.colors(given) == ColorDepth::None
    }

    pub fn colors(&self, given: &Settings) -> ColorDepth {
        let detected = match self.term.as_str() {
            "dumb" => ColorDepth::None,
            _ if self.is_console() => ColorDepth::Ansi16,
            term if ["truecolor", "24bit"].contains(&self.colorterm.as_str())
                || TRUE_COLOR_TERMS.iter().any(|name| term.contains(name)) =>
            {
                // screen inherits the variable, and garbles such colours.
                if self.is_screen() { ColorDepth::Ansi256 } else { ColorDepth::True }
            }
            term if term.contains("256") => ColorDepth::Ansi256,
            term if term.starts_with("vt") || term.ends_with("-m") || term.ends_with("-mono") => {
                ColorDepth::None
            }
            "" => ColorDepth::Ansi256,
            _ => ColorDepth::Ansi16,
        };
        match (given.color.unwrap_or_default(), given.palette) {
            (ColorWhen::Never, _) => ColorDepth::None,
            (_, Some(palette)) => palette,
            (ColorWhen::Auto, None) if self.no_color => ColorDepth::None,
            (ColorWhen::Always, None) if detected == ColorDepth::None => ColorDepth::Ansi256,
            _ => detected,
        }
    }

    /// What COLORFGBG says of the background.
    pub(super) fn background(&self) -> Background {
        match self.colorfgbg.rsplit(';').next().and_then(|index| index.parse::<u8>().ok()) {
            Some(7 | 15) => Background::Light,
            Some(0 | 8) => Background::Dark,
            _ => Background::Auto,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn environment(text: &str) -> Environment {
        let value = |name: &str| text.split(' ').find_map(|pair| pair.strip_prefix(name)?.strip_prefix('='));
        Environment::new(|name| value(name).unwrap_or_default().to_owned())
    }

    #[test]
    fn colour_depth_follows_term_colorterm_and_no_color() {
        for (text, expected) in [
            ("TERM=xterm-256color COLORTERM=truecolor", ColorDepth::True),
            ("TERM=xterm-kitty", ColorDepth::True),
            ("TERM=tmux-256color", ColorDepth::Ansi256),
            ("TERM=screen STY=1.tty COLORTERM=truecolor", ColorDepth::Ansi256),
            ("TERM=xterm-256color STY=1.tty COLORTERM=truecolor", ColorDepth::Ansi256),
            ("TERM=screen-256color TMUX=socket COLORTERM=truecolor", ColorDepth::True),
            ("TERM=xterm", ColorDepth::Ansi16),
            ("TERM=linux COLORTERM=truecolor", ColorDepth::Ansi16),
            ("TERM=vt100", ColorDepth::None),
            ("TERM=xterm-256color NO_COLOR=1", ColorDepth::None),
            ("TERM=xterm-256color NO_COLOR=", ColorDepth::Ansi256),
        ] {
            assert_eq!(environment(text).colors(&Settings::default()), expected, "{text}");
        }
    }

    #[test]
    fn flags_beat_the_environment() {
        let plain = environment("TERM=xterm NO_COLOR=1");
        let always = Settings { color: Some(ColorWhen::Always), ..Settings::default() };
        let true_color = Settings { palette: Some(ColorDepth::True), ..Settings::default() };
        assert_eq!(
            [plain.colors(&always), plain.colors(&true_color)],
            [ColorDepth::Ansi16, ColorDepth::True]
        );
    }

    #[cfg(unix)]
    #[test]
    fn the_first_locale_variable_that_is_set_decides() {
        assert!(environment("LANG=en_GB.utf8").has_unicode());
        assert!(!environment("LC_ALL=C LANG=en_GB.UTF-8").has_unicode());
        assert!(!environment("TERM=xterm").has_unicode());
    }
}
