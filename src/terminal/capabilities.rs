//! Asking the terminal what it can do, and choosing a kind of image from its answers.

use clap::ValueEnum;

use super::device::{Device, Protocol};
use super::environment::Environment;
use super::multiplexer::{Kind, Multiplexer};
use super::report::Answer;
use super::size::Size;
use crate::color::{Background, Rgb};
use crate::pixels::kitty;

const BACKGROUND: &[u8] = b"\x1b]11;?\x1b\\";
const ITERM: &[u8] = b"\x1b]1337;ReportCellSize\x1b\\";
/// Some terminals print the kitty query, and a tmux that nothing has told us of takes it for its
/// pane's title. So the title and the cursor are saved and restored, and the line is wiped.
const SAVE: &[u8] = b"\x1b[22;2t\x1b7";
const RESTORE: &[u8] = b"\x1b8\x1b[K\x1b[23;2t";
/// A cell's size, and the text area's.
const SIZES: &[u8] = b"\x1b[16t\x1b[14t";
/// The name, the sixel registers, the present and the greatest size of a sixel image, and the attributes.
const THE_REST: &[u8] = b"\x1b[>q\x1b[?1;1;0S\x1b[?2;1;0S\x1b[?2;4;0S\x1b[c";

/// Terminals that take iTerm2's images, and do not answer its query.
const ITERM_NAMES: [&str; 4] = ["iterm2", "wezterm", "mintty", "mlterm"];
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
    name: String,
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

    /// What to ask about images and, if it is wanted, about the `background`.
    pub fn questions(&self, graphics: Graphics, background: bool) -> Vec<u8> {
        let images = self.is_worth_asking(graphics);
        let strings = self.environment.can_be_sent_strings();
        let only = |asked: bool, bytes: &'static [u8]| if asked { bytes } else { b"" };
        let direct = only(strings && (background || images), BACKGROUND);
        match self.multiplexer {
            _ if !images => direct.to_vec(),
            Some(tmux) => {
                [direct, &tmux.kind.wrap(&[direct, kitty::QUERY, ITERM, THE_REST].concat())].concat()
            }
            None if strings => [direct, SAVE, kitty::QUERY, ITERM, RESTORE, SIZES, THE_REST].concat(),
            None => [SIZES, THE_REST].concat(),
        }
    }

    pub fn learn(&mut self, answer: Answer) {
        match answer {
            Answer::Background(color) => self.paper = Some(color),
            Answer::Cell(pixels) => self.cell = Size { cells: [1, 1], pixels }.cell(),
            Answer::TextArea(pixels) => self.implied_cell = Size { pixels, ..self.size }.cell(),
            Answer::Name(name) => {
                self.name = name.to_lowercase();
                if ITERM_NAMES.iter().any(|name| self.name.starts_with(name)) {
                    self.protocols.push(Protocol::Iterm);
                }
            }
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
        // tmux makes up a size for its panes when it has none.
        let told = self.multiplexer.and_then(|tmux| Some(Size { cells: [1, 1], pixels: tmux.cell? }));
        self.cell.or(told.unwrap_or(self.size).cell()).or(self.implied_cell)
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
            None if self.name.starts_with("tmux") => {
                return Err("tmux is in the way, and TERM does not say so");
            }
            _ => {}
        }
        let in_tmux = self.multiplexer.is_some();
        let forced = graphics.protocol();
        let corner = self.multiplexer.and_then(|tmux| tmux.corner);
        let works = |protocol: &Protocol| match protocol {
            Protocol::Kitty => !in_tmux || self.is_recent_kitty().unwrap_or(forced.is_some()),
            _ if forced.is_some() => true,
            _ if in_tmux && corner.is_none() => false,
            Protocol::Iterm => true,
            Protocol::Sixel => self.cell().is_some() && self.registers.is_none_or(|count| count >= 16),
        };
        let offered = forced.as_ref().map_or(&self.protocols[..], std::slice::from_ref);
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
            // Without a graphics card, an old kitty stops clearing its screen when an image is beneath text.
            layered: self.is_recent_kitty() != Some(false),
            pane: in_tmux.then_some(corner.unwrap_or_default()),
            ..Device::new(protocol)
        })
    }

    /// Whether it is kitty 0.28 or its like, which have placeholders. There is no query for those, so
    /// this goes by the name that the terminal gave.
    fn is_recent_kitty(&self) -> Option<bool> {
        match self.name.strip_prefix("kitty(0.") {
            Some(version) => Some(version.split('.').next()?.parse::<u32>().ok()? >= 28),
            None => ["kitty", "ghostty"].iter().any(|name| self.name.starts_with(name)).then_some(true),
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
    fn under_tmux_kitty_needs_placeholders_and_sixel_needs_the_panes_place() {
        let cell = Some([9, 18]);
        let tmux = Multiplexer { kind: Kind::Tmux, hides_link: false, passes: None, corner: None, cell };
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
