//! Asking the terminal what it can do, and choosing a kind of image from its answers.

use clap::ValueEnum;

use super::device::{Device, Protocol};
use super::environment::Environment;
use super::known::{Images, Known};
use super::multiplexer::{Kind, Multiplexer};
use super::report::Answer;
use super::size::Size;
use crate::color::{Background, Rgb};
use crate::pixels::kitty;
use crate::settings::{ColorDepth, Settings};

const BACKGROUND: &[u8] = b"\x1b]11;?\x1b\\";
const ITERM: &[u8] = b"\x1b]1337;ReportCellSize\x1b\\";
/// XTGETTCAP for `RGB` and for `Tc`, and DECRQSS for a colour that has just been set. No one of them, nor the
/// name, works in every terminal that has true colour.
const TRUE_COLOR: &[u8] = b"\x1bP+q524742\x1b\\\x1bP+q5463\x1b\\\x1b[48;2;1;2;3m\x1bP$qm\x1b\\\x1b[m";
/// Some terminals print those or the kitty query, and a tmux that nothing has told us of takes that for its
/// pane's title. So the title and the cursor are saved and restored, and the line is wiped.
const SAVE: &[u8] = b"\x1b[22;2t\x1b7";
const RESTORE: &[u8] = b"\x1b8\x1b[K\x1b[23;2t";
/// A cell's size, and the text area's.
const SIZES: &[u8] = b"\x1b[16t\x1b[14t";
const NAME: &[u8] = b"\x1b[>q";
/// The sixel registers, and the present and the greatest size of a sixel image.
const SIXEL_LIMITS: &[u8] = b"\x1b[?1;1;0S\x1b[?2;1;0S\x1b[?2;4;0S";
const ATTRIBUTES: &[u8] = b"\x1b[c";

/// What a cell is taken to be when nothing says. A sixel image cannot be stretched, so it errs small.
const USUAL_CELL: [u16; 2] = [10, 20];
const SMALL_CELL: [u16; 2] = [8, 16];
/// tmux drops a sequence over 1 MiB, and a pixel never takes much more than four bytes.
const LARGEST_IN_TMUX: [u16; 2] = [480, 480];

/// The kind of image that is asked for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum Graphics {
    Auto,
    Kitty,
    Sixel,
    Iterm,
    #[default]
    None,
}

impl Graphics {
    pub fn protocol(self) -> Option<Protocol> {
        match self {
            Self::Kitty => Some(Protocol::Kitty),
            Self::Sixel => Some(Protocol::Sixel),
            Self::Iterm => Some(Protocol::Iterm),
            Self::Auto | Self::None => None,
        }
    }
}

/// All that is known of the terminal.
#[derive(Clone, Debug, Default)]
pub(crate) struct Capabilities {
    pub environment: Environment,
    pub size: Size,
    pub multiplexer: Option<Multiplexer>,
    paper: Option<Rgb>,
    /// A cell's size as the terminal gave it, and as its text area implies.
    cell: Option<[u16; 2]>,
    implied_cell: Option<[u16; 2]>,
    known: Known,
    has_true_color: bool,
    protocols: Vec<Protocol>,
    registers: Option<u16>,
    largest: Option<[u16; 2]>,
    /// Whether the last question has been answered.
    pub complete: bool,
}

impl Capabilities {
    /// What is known before the terminal is asked.
    pub fn current() -> Self {
        let environment = Environment::current();
        let multiplexer = Multiplexer::find(&environment);
        Self { multiplexer, environment, size: Size::current(), ..Self::default() }
    }

    /// Takes the size afresh, and returns the questions whose answers may have changed with it.
    pub fn measure(&mut self, graphics: Graphics) -> &'static [u8] {
        self.size = Size::current();
        match (self.device(graphics), self.multiplexer) {
            (Ok(_), None) => return SIZES,
            (Ok(_), Some(old)) => {
                self.multiplexer =
                    Multiplexer::find(&self.environment).map(|new| Multiplexer { passes: old.passes, ..new })
            }
            _ => {}
        }
        b""
    }

    /// Whether there is any use in asking about images.
    pub fn is_worth_asking(&self, graphics: Graphics) -> bool {
        let open = |multiplexer: Multiplexer| {
            multiplexer.kind == Kind::Tmux && multiplexer.passes.is_none_or(|passes| passes.is_ok())
        };
        graphics != Graphics::None && !self.environment.is_console() && self.multiplexer.is_none_or(open)
    }

    /// The colours to draw in, unless others are `given`.
    pub fn colors(&self, given: &Settings) -> ColorDepth {
        // A multiplexer reduces them to what it believes that the terminal has.
        let has_true_color = self.multiplexer.map_or(self.has_true_color, |it| it.has_true_color);
        match self.environment.colors(given) {
            ColorDepth::Ansi16 | ColorDepth::Ansi256 if has_true_color && given.palette.is_none() => {
                ColorDepth::True
            }
            colors => colors,
        }
    }

    /// Whether asking might give more [colours](Self::colors).
    pub fn may_have_more_colors(&self, given: &Settings) -> bool {
        let with_yes = Self { has_true_color: true, ..self.clone() };
        self.environment.can_be_sent_strings() && with_yes.colors(given) != self.colors(given)
    }

    /// What to ask about images and, if they are wanted, about the `background` and about `colors`.
    pub fn questions(&self, graphics: Graphics, background: bool, colors: bool) -> Vec<u8> {
        let images = self.is_worth_asking(graphics);
        let strings = self.environment.can_be_sent_strings();
        let only = |asked: bool, bytes: &'static [u8]| if asked { bytes } else { b"" };
        let direct = only(strings && (background || images), BACKGROUND);
        let protocols = [only(images, kitty::QUERY), only(images, ITERM)].concat();
        let last = [NAME, only(images, SIXEL_LIMITS), ATTRIBUTES].concat();
        match self.multiplexer {
            _ if !images && !colors => direct.to_vec(),
            Some(tmux) => {
                let sizes = only(self.cell().is_none(), SIZES);
                [direct, &tmux.kind.wrap(&[direct, &protocols, sizes, &last].concat())].concat()
            }
            None if strings => {
                [direct, SAVE, &protocols, only(colors, TRUE_COLOR), RESTORE, only(images, SIZES), &last]
                    .concat()
            }
            None => [SIZES, &last].concat(),
        }
    }

    pub fn learn(&mut self, answer: Answer) {
        match answer {
            Answer::Background(color) => self.paper = Some(color),
            Answer::Cell(pixels) => self.cell = Size { cells: [1, 1], pixels }.cell(),
            Answer::TextArea(pixels) => {
                let cells = self.multiplexer.map_or(self.size.cells, |tmux| tmux.screen.unwrap_or_default());
                self.implied_cell = Size { cells, pixels }.cell();
            }
            Answer::Name(name) => {
                self.known = Known::of(&name);
                self.has_true_color |= self.known.has_true_color;
            }
            Answer::TrueColor => self.has_true_color = true,
            Answer::Kitty => self.protocols.push(Protocol::Kitty),
            Answer::Iterm => self.protocols.push(Protocol::Iterm),
            Answer::Registers(count) => self.registers = Some(count),
            Answer::Largest(size) => self.largest = self.largest.max(Some(size)),
            Answer::Attributes { sixel } => {
                self.protocols.extend(sixel.then_some(Protocol::Sixel));
                self.complete = true;
            }
        }
    }

    /// A cell's width and height in pixels.
    pub fn cell(&self) -> Option<[u16; 2]> {
        // tmux makes up a size for its panes when it has none. What it has of its client's is kept up to
        // date.
        match self.multiplexer.and_then(|tmux| tmux.cell) {
            Some(pixels) => Size { cells: [1, 1], pixels }.cell().or(self.cell).or(self.implied_cell),
            None => self.cell.or(self.size.cell()).or(self.implied_cell),
        }
    }

    pub fn cell_aspect(&self) -> Option<f64> {
        self.cell().map(|[width, height]| f64::from(height) / f64::from(width))
    }

    /// Dark or light, by the terminal's word or else by the environment's.
    pub fn background(&self) -> Background {
        self.paper.map_or(self.environment.background(), Background::of)
    }

    /// The colour for an image's paper: the terminal's own, unless another kind is `asked` for.
    /// Where nothing is known it is dark, as most terminals are.
    pub fn paper(&self, asked: Background) -> Rgb {
        let kind = if asked == Background::Auto { self.background() } else { asked };
        let reported = if kind == self.background() { self.paper } else { None };
        reported.or(kind.paper()).or(Background::Dark.paper()).unwrap_or_default()
    }

    /// How to send images, or why none can be.
    pub fn device(&self, graphics: Graphics) -> Result<Device, &'static str> {
        match self.multiplexer {
            _ if graphics == Graphics::None => return Err("--graphics is none"),
            Some(Multiplexer { kind: Kind::Screen, .. }) => return Err("screen does not pass images on"),
            Some(Multiplexer { passes: Some(Err(cause)), .. }) => return Err(cause),
            _ => {}
        }
        let in_tmux = self.multiplexer.is_some();
        let forced = graphics.protocol();
        let images = self.known.images;
        let corner = self.multiplexer.and_then(|tmux| tmux.corner);
        let works = |protocol: &Protocol| match protocol {
            Protocol::Kitty if !in_tmux || images == Images::Placeholders => true,
            Protocol::Kitty => forced.is_some() && images != Images::KittyOverText,
            _ if forced.is_some() => true,
            _ if in_tmux && corner.is_none() => false,
            Protocol::Iterm => true,
            Protocol::Sixel => self.cell().is_some() && self.registers.is_none_or(|count| count >= 16),
        };
        let offered = forced.map_or_else(|| self.offered(), |protocol| Ok(vec![protocol]))?;
        let protocol = match offered.iter().copied().filter(works).min() {
            Some(protocol) => protocol,
            None if in_tmux && offered.contains(&Protocol::Kitty) => {
                return Err("under tmux they need kitty 0.28");
            }
            None => return Err("the terminal has offered none"),
        };
        let sixel = protocol == Protocol::Sixel;
        let largest = self.largest.filter(|size| sixel && !size.contains(&0)).unwrap_or([u16::MAX; 2]);
        Ok(Device {
            cell: self.cell().unwrap_or(if sixel { SMALL_CELL } else { USUAL_CELL }),
            registers: self.registers.map_or(256, |count| count.clamp(2, 256)).into(),
            largest: [0, 1]
                .map(|axis| largest[axis].min(if in_tmux { LARGEST_IN_TMUX[axis] } else { u16::MAX })),
            layered: !matches!(images, Images::KittyOverText | Images::OnlyIterm),
            pane: in_tmux.then_some(corner.unwrap_or_default()),
            ..Device::new(protocol)
        })
    }

    /// The protocols that it has offered, corrected by what is known of it.
    fn offered(&self) -> Result<Vec<Protocol>, &'static str> {
        match self.known.images {
            Images::None(cause) => Err(cause),
            Images::OnlyIterm if !self.protocols.is_empty() => Ok(vec![Protocol::Iterm]),
            Images::AlsoIterm => Ok([&self.protocols[..], &[Protocol::Iterm]].concat()),
            _ => Ok(self.protocols.clone()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIXEL: Answer = Answer::Attributes { sixel: true };
    const CELL: Answer = Answer::Cell([9, 18]);

    fn chosen(multiplexer: Option<Multiplexer>, answers: &[Answer]) -> Option<Protocol> {
        let mut capabilities = Capabilities { multiplexer, ..Capabilities::default() };
        answers.iter().cloned().for_each(|answer| capabilities.learn(answer));
        capabilities.device(Graphics::Auto).ok().map(|device| device.protocol)
    }

    #[test]
    fn the_best_protocol_that_was_offered_is_chosen() {
        assert_eq!(chosen(None, &[Answer::Kitty, Answer::Iterm, CELL, SIXEL]), Some(Protocol::Kitty));
        assert_eq!(chosen(None, &[Answer::Name("WezTerm 2024".into()), CELL, SIXEL]), Some(Protocol::Iterm));
        assert_eq!(chosen(None, &[CELL, SIXEL]), Some(Protocol::Sixel));
        assert_eq!(chosen(None, &[CELL, Answer::Attributes { sixel: false }]), None);
        assert_eq!(chosen(None, &[Answer::Cell([0, 0]), SIXEL]), None);
        assert_eq!(chosen(None, &[Answer::Name("tmux 3.5a".into()), CELL, SIXEL]), None);
    }

    #[test]
    fn what_is_known_of_a_terminal_outranks_what_it_offers() {
        let named =
            |name: &str, answers: &[Answer]| chosen(None, &[answers, &[Answer::Name(name.into())]].concat());
        for name in ["xterm.js(6.0.0)", "WezTerm 20240203-110809", "iTerm2 3.5.11"] {
            assert_eq!(named(name, &[Answer::Kitty, CELL, SIXEL]), Some(Protocol::Iterm), "{name}");
        }
        assert_eq!(named("iTerm2 3.6.6", &[Answer::Kitty, CELL, SIXEL]), Some(Protocol::Kitty));
        // Its images are an add-on, which may be off.
        assert_eq!(named("xterm.js(6.0.0)", &[CELL, Answer::Attributes { sixel: false }]), None);
        assert_eq!(named("Zellij(4102)", &[CELL, SIXEL]), None);
        assert_eq!(named("Zellij(4500)", &[CELL, SIXEL]), Some(Protocol::Sixel));
    }

    #[test]
    fn under_tmux_the_terminal_is_asked_for_a_cell_size_that_tmux_lacks() {
        let tmux =
            Multiplexer { cell: Some([0, 0]), screen: Some([160, 48]), ..Multiplexer::new(Kind::Tmux, true) };
        let size = Size { cells: [80, 47], pixels: [80 * 4, 47 * 10] };
        let mut terminal = Capabilities { multiplexer: Some(tmux), size, ..Capabilities::default() };
        assert!(terminal.questions(Graphics::Auto, false, false).windows(4).any(|it| it == b"[16t"));
        terminal.learn(Answer::TextArea([1440, 960]));
        assert_eq!(terminal.cell(), Some([9, 20]));
    }

    #[test]
    fn under_tmux_kitty_needs_placeholders_and_sixel_needs_the_panes_place() {
        let tmux = Multiplexer { cell: Some([9, 18]), ..Multiplexer::new(Kind::Tmux, false) };
        let kitty = |version: &str| [Answer::Kitty, Answer::Name(format!("kitty({version})"))];
        assert_eq!(chosen(Some(tmux), &kitty("0.26.5")), None);
        assert_eq!(chosen(Some(tmux), &kitty("0.28.0")), Some(Protocol::Kitty));
        assert_eq!(chosen(Some(tmux), &[SIXEL]), None);
        let placed = Multiplexer { corner: Some([0, 0]), ..tmux };
        assert_eq!(chosen(Some(placed), &[SIXEL]), Some(Protocol::Sixel));
    }

    #[test]
    fn a_border_in_the_windows_size_does_not_count_towards_a_cell() {
        let size = Size { cells: [80, 24], pixels: [80 * 9 + 19, 24 * 18 + 4] };
        assert_eq!(Capabilities { size, ..Capabilities::default() }.cell(), Some([9, 18]));
    }
}
