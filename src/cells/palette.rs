//! Fitting colours to what a terminal has, and the escape codes that select them.

use ratatui::style::Color;

use crate::scene::Rgb;
use crate::settings::ColorDepth;

/// The six levels of each channel in xterm's colour cube.
const LEVELS: [u8; 6] = [0, 95, 135, 175, 215, 255];

/// A colour in the cheapest form that the terminal can show.
pub(crate) fn fit(color: Option<Rgb>, depth: ColorDepth) -> Color {
    let Some(color) = color else { return Color::Reset };
    match depth {
        ColorDepth::None => Color::Reset,
        ColorDepth::Ansi16 => Color::Indexed(nearest_16(color)),
        ColorDepth::Ansi256 => Color::Indexed(nearest_256(color).0),
        ColorDepth::True => match nearest_256(color) {
            (index, exact) if exact == color => Color::Indexed(index),
            _ => Color::Rgb(color.0[0], color.0[1], color.0[2]),
        },
    }
}

/// The nearest of the 240 colours that themes leave alone: its index and its value.
pub(crate) fn nearest_256(color: Rgb) -> (u8, Rgb) {
    let level = |channel: u8| if channel < 48 { 0 } else { (channel.max(75) - 35) / 40 };
    let steps = color.0.map(level);
    let cube = Rgb(steps.map(|step| LEVELS[usize::from(step)]));
    // A tint that the cube would lose or exaggerate does better on the finer ramp of greys.
    if color.chroma() < 28 || cube.chroma() == 0 {
        let step = ((color.luma() * 255.0 - 3.0) / 10.0).min(23.0) as u8;
        return (232 + step, Rgb([8 + 10 * step; 3]));
    }
    (16 + 36 * steps[0] + 6 * steps[1] + steps[2], cube)
}

/// Themes change these sixteen, so only the hue can be relied on.
fn nearest_16(color: Rgb) -> u8 {
    if color.chroma() < 40 {
        return match color.luma() {
            ..0.15 => 0,
            ..0.6 => 8,
            ..0.85 => 7,
            _ => 15,
        };
    }
    let lowest = color.0.into_iter().min().unwrap_or(0);
    let strong = |channel: usize| u8::from(color.0[channel] - lowest >= color.chroma() / 2) << channel;
    strong(0) | strong(1) | strong(2)
}

/// How text is drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Rendition {
    pub foreground: Color,
    pub background: Color,
    pub bold: bool,
    pub reversed: bool,
}

impl Rendition {
    /// Appends the shortest code that changes this rendition to `next`, and becomes it.
    pub fn change(&mut self, next: Self, out: &mut Vec<u8>) {
        if *self == next {
            return;
        }
        out.extend(b"\x1b[");
        let start = out.len();
        let mut code = |numbers: &[u8]| {
            for &number in numbers {
                if out.len() > start {
                    out.push(b';');
                }
                push_number(out, number.into());
            }
        };
        if next != Self::default() {
            for (was, is, on, off) in [(self.bold, next.bold, 1, 22), (self.reversed, next.reversed, 7, 27)] {
                if was != is {
                    code(&[if is { on } else { off }]);
                }
            }
            for (was, is, base) in
                [(self.foreground, next.foreground, 30), (self.background, next.background, 40)]
            {
                match is {
                    _ if was == is => {}
                    Color::Indexed(index @ ..8) => code(&[base + index]),
                    Color::Indexed(index @ ..16) => code(&[base + 52 + index]),
                    Color::Indexed(index) => code(&[base + 8, 5, index]),
                    Color::Rgb(red, green, blue) => code(&[base + 8, 2, red, green, blue]),
                    _ => code(&[base + 9]),
                }
            }
        }
        out.push(b'm');
        *self = next;
    }
}

/// Appends a number in decimal. `write!` would be most of the time that a frame takes to encode.
pub(crate) fn push_number(out: &mut Vec<u8>, number: u16) {
    if number >= 10 {
        push_number(out, number / 10);
    }
    out.push(b'0' + (number % 10) as u8);
}
