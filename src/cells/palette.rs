//! Fitting colours to what a terminal has, and the escape codes that select them.

use std::sync::atomic::{AtomicU8, Ordering};

use ratatui::style::Color;

use crate::color::Rgb;
use crate::settings::ColorDepth;

/// The six levels of each channel in xterm's colour cube.
const LEVELS: [u8; 6] = [0, 95, 135, 175, 215, 255];

/// A colour in the cheapest form that the terminal can show.
pub(crate) fn fit(color: Option<Rgb>, depth: ColorDepth) -> Color {
    let Some(color) = color else { return Color::Reset };
    match depth {
        ColorDepth::None => Color::Reset,
        ColorDepth::Ansi16 => Color::Indexed(nearest_16(color)),
        ColorDepth::Ansi256 => Color::Indexed(exact_256(color).unwrap_or_else(|| nearest_256(color))),
        ColorDepth::True => {
            exact_256(color).map_or(Color::Rgb(color.0[0], color.0[1], color.0[2]), Color::Indexed)
        }
    }
}

/// The colour that [`fit`] has written in true colour or as one of the 240, or `None` for the terminal's own.
pub(crate) fn rgb(color: Color) -> Option<Rgb> {
    match color {
        Color::Rgb(red, green, blue) => Some(Rgb([red, green, blue])),
        Color::Indexed(grey @ 232..) => Some(Rgb([8 + 10 * (grey - 232); 3])),
        Color::Indexed(index @ 16..) => Some(in_cube(index - 16)),
        _ => None,
    }
}

fn in_cube(index: u8) -> Rgb {
    Rgb([index / 36, index / 6 % 6, index % 6].map(|step| LEVELS[usize::from(step)]))
}

/// The colour's own index among the 240 that themes leave alone, if it is one of them.
fn exact_256(Rgb([red, green, blue]): Rgb) -> Option<u8> {
    let step = |channel: u8| LEVELS.iter().position(|&level| level == channel).map(|step| step as u8);
    let grey = red == green && red == blue && red % 10 == 8 && red < 240;
    if grey { Some(232 + red / 10) } else { Some(16 + 36 * step(red)? + 6 * step(green)? + step(blue)?) }
}

/// The nearest colour among those 240. The search is slow, so its answers are kept.
fn nearest_256(color: Rgb) -> u8 {
    static KNOWN: [AtomicU8; 1 << 18] = [const { AtomicU8::new(0) }; 1 << 18];
    if is_nearly_grey(color) {
        return 232 + ((color.luma() * 255.0 - 3.0) / 10.0).min(23.0) as u8;
    }
    let coarse = color.0.map(|channel| channel >> 2);
    let known = &KNOWN[coarse.iter().fold(0, |index, &channel| index << 6 | usize::from(channel))];
    if known.load(Ordering::Relaxed) == 0 {
        known.store(nearest_in_cube(Rgb(coarse.map(|channel| channel << 2 | 2))), Ordering::Relaxed);
    }
    known.load(Ordering::Relaxed)
}

/// A faint tint does better on the ramp of greys, which has four times the steps of the cube.
fn is_nearly_grey(color: Rgb) -> bool {
    color.chroma() < 24
}

/// The nearest in RGB would turn the shaded sides of a teal thing and a green one the same dark
/// teal. So an error in hue counts for much more than one in saturation or brightness.
fn nearest_in_cube(color: Rgb) -> u8 {
    let [hue, saturation, value] = color.hsv();
    // Below this the cube has only six hues, and a shadow must not be pulled to one of them.
    let value = value.max(0.46);
    let cost = |index: &u8| {
        let entry = in_cube(*index);
        let [other_hue, other_saturation, other_value] = entry.hsv();
        let turn = (hue - other_hue + 540.0) % 360.0 - 180.0;
        // A dark yellow looks olive, so a golden one had better lean to brown.
        let turn = if other_hue == 60.0 && turn < 0.0 { 2.0 * turn } else { turn };
        let errors = [turn / 7.0, (saturation - other_saturation) / 0.2, (value - other_value) / 0.07];
        let error: f32 = errors.map(|error| error * error).iter().sum();
        if entry.chroma() == 0 { u32::MAX } else { (100.0 * error) as u32 }
    };
    16 + (0..216).min_by_key(cost).unwrap_or(0)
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
    // A green with some blue in it is still green, but a red with as much green is yellow.
    let share = if color.0[1] - lowest == color.chroma() { 0.6 } else { 0.45 };
    let strong = |channel: usize| {
        u8::from(f32::from(color.0[channel] - lowest) >= share * f32::from(color.chroma())) << channel
    };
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
