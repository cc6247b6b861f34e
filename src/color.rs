//! Colours: sRGB and linear light, ramps, palettes, colour maps, and contrast with a dark or a light
//! background.

use std::sync::LazyLock;

use strum::{Display, VariantArray};

/// How many steps of linear light are told apart. The darkest step of sRGB is a little over one of these.
const LINEAR_STEPS: usize = 4096;

static LINEAR: LazyLock<[f32; 256]> = LazyLock::new(|| {
    let decode =
        |share: f32| if share <= 0.04045 { share / 12.92 } else { ((share + 0.055) / 1.055).powf(2.4) };
    std::array::from_fn(|channel| decode(channel as f32 / 255.0))
});
static SRGB: LazyLock<[u8; LINEAR_STEPS + 1]> = LazyLock::new(|| {
    std::array::from_fn(|step| Rgb::from_light([step as f64 / LINEAR_STEPS as f64; 3]).0[0])
});

/// Decodes an sRGB channel to linear light, from 0 to 1.
#[inline]
pub(super) fn to_linear(channel: u8) -> f32 {
    LINEAR[usize::from(channel)]
}

#[inline]
pub(super) fn to_srgb(light: f32) -> u8 {
    SRGB[((light * LINEAR_STEPS as f32 + 0.5) as usize).min(LINEAR_STEPS)]
}

/// An sRGB colour.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, bytemuck::Pod, bytemuck::Zeroable,
)]
#[repr(transparent)]
pub(crate) struct Rgb(pub [u8; 3]);

impl Rgb {
    // Middle tones, which show on black and on white. All are in xterm's 256-colour palette.
    pub const RED: Self = Self([255, 95, 95]);
    pub const ORANGE: Self = Self([255, 135, 0]);
    pub const YELLOW: Self = Self([215, 175, 0]);
    pub const GREEN: Self = Self([0, 175, 95]);
    pub const CYAN: Self = Self([0, 175, 215]);
    pub const BLUE: Self = Self([95, 135, 255]);
    pub const PURPLE: Self = Self([175, 95, 255]);
    pub const PINK: Self = Self([255, 95, 175]);
    pub const GREY: Self = Self([138, 138, 138]);
    pub const BLACK: Self = Self([0; 3]);
    pub const WHITE: Self = Self([255; 3]);

    /// The colour of a part that is selected.
    pub const HIGHLIGHT: Self = Self([255, 175, 0]);

    /// The customary colours of x, y and z.
    pub const AXES: [Self; 3] = [Self::RED, Self::GREEN, Self::BLUE];

    pub const NAMED: [(&'static str, Self); 12] = [
        ("red", Self::RED),
        ("orange", Self::ORANGE),
        ("yellow", Self::YELLOW),
        ("green", Self::GREEN),
        ("cyan", Self::CYAN),
        ("blue", Self::BLUE),
        ("purple", Self::PURPLE),
        ("pink", Self::PINK),
        ("grey", Self::GREY),
        ("gray", Self::GREY),
        ("black", Self::BLACK),
        ("white", Self::WHITE),
    ];

    /// Reads `#rgb`, `#rrggbb` or `#rrggbbaa` as a colour and its alpha. An alpha of 0 is taken to be a
    /// mistake, and means opaque.
    pub fn from_hex(text: &str) -> Option<(Self, u8)> {
        let digits: Option<Vec<u8>> =
            text.strip_prefix('#')?.chars().map(|c| Some(c.to_digit(16)? as u8)).collect();
        match digits?[..] {
            [r, g, b] => Some((Self([r * 17, g * 17, b * 17]), u8::MAX)),
            [r, s, g, h, b, c] | [r, s, g, h, b, c, 0, 0] => {
                Some((Self([r * 16 + s, g * 16 + h, b * 16 + c]), u8::MAX))
            }
            [r, s, g, h, b, c, a, z] => Some((Self([r * 16 + s, g * 16 + h, b * 16 + c]), a * 16 + z)),
            _ => None,
        }
    }

    /// From channels that run from 0 to 1.
    pub fn from_unit(channels: [f64; 3]) -> Self {
        Self(channels.map(|channel| (channel * 255.0).round() as u8))
    }

    /// From linear light, by sRGB's own formula.
    pub fn from_light(light: [f64; 3]) -> Self {
        Self::from_unit(light.map(|light| {
            if light <= 0.003_130_8 { 12.92 * light } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 }
        }))
    }

    /// Encodes linear light through a table, which is quick enough for every fragment.
    #[inline]
    pub fn from_linear(light: [f32; 3]) -> Self {
        Self([to_srgb(light[0]), to_srgb(light[1]), to_srgb(light[2])])
    }

    #[inline]
    pub fn linear(self) -> [f32; 3] {
        [to_linear(self.0[0]), to_linear(self.0[1]), to_linear(self.0[2])]
    }

    /// From channels that run from 0 to 1 or, if any is well above 1, from 0 to 255.
    pub fn from_unit_or_bytes(channels: [f64; 3]) -> Self {
        let full = if channels.iter().any(|&channel| channel > 1.5) { 255.0 } else { 1.0 };
        Self::from_unit(channels.map(|channel| channel / full))
    }

    /// An alpha that runs from 0 to 1 or, if it is above 1, to 255.
    pub fn alpha(value: f64) -> u8 {
        if value > 1.0 { value } else { 255.0 * value }.round() as u8
    }

    /// The colour `share` of the way to `other`.
    pub fn mix(self, other: Self, share: f32) -> Self {
        let share = (share * 256.0) as i32;
        Self([0, 1, 2].map(|i| {
            (i32::from(self.0[i]) + (((i32::from(other.0[i]) - i32::from(self.0[i])) * share) >> 8)) as u8
        }))
    }

    /// The colour of ordinary text on paper of this colour.
    pub fn ink(self) -> Self {
        if Background::of(self) == Background::Light { Self([40; 3]) } else { Self([220; 3]) }
    }

    /// Apparent brightness, from 0 to 1.
    pub fn luma(self) -> f32 {
        let [r, g, b] = self.0.map(f32::from);
        (0.299 * r + 0.587 * g + 0.114 * b) / 255.0
    }

    /// The hue in degrees, and the saturation and value from 0 to 1.
    pub fn hsv(self) -> [f32; 3] {
        let [r, g, b] = self.0.map(f32::from);
        let chroma = f32::from(self.chroma());
        let value = r.max(g).max(b);
        let (sixth, lean) = if value == r {
            (6.0, g - b)
        } else if value == g {
            (2.0, b - r)
        } else {
            (4.0, r - g)
        };
        [60.0 * (sixth + lean / chroma.max(1.0)) % 360.0, chroma / value.max(1.0), value / 255.0]
    }

    /// The colour of a height from 0 to 1: blue, through green and yellow, to red.
    pub fn of_height(share: f32) -> Self {
        const RAMP: [Rgb; 6] = [
            Rgb([95, 115, 255]),
            Rgb([40, 190, 235]),
            Rgb([60, 215, 130]),
            Rgb([225, 220, 70]),
            Rgb([255, 160, 60]),
            Rgb::RED,
        ];
        let place = share.clamp(0.0, 0.9999) * (RAMP.len() - 1) as f32;
        RAMP[place as usize].mix(RAMP[place as usize + 1], place.fract())
    }

    /// A colour for each part index. Neighbours differ widely, and none is the highlight colour.
    pub fn of_part(index: usize) -> Self {
        const WHEEL: [[u8; 3]; 11] = [
            [105, 165, 245],
            [240, 125, 115],
            [120, 205, 130],
            [190, 145, 240],
            [225, 215, 150],
            [90, 205, 210],
            [240, 150, 200],
            [175, 205, 95],
            [140, 140, 225],
            [195, 150, 120],
            [185, 200, 215],
        ];
        Self(WHEEL[index % WHEEL.len()])
    }

    /// The colour that surveyors use for a LAS class.
    #[inline]
    pub fn of_class(class: u8) -> Self {
        Self(match class {
            0 | 1 => [175, 180, 190],
            // Ground, then low, middling and high plants, then buildings.
            2 => [200, 150, 90],
            3 => [170, 220, 110],
            4 => [95, 195, 85],
            5 => [40, 160, 75],
            6 => [240, 100, 80],
            // Noise, water, roads, and wires with their towers.
            7 | 18 => [240, 90, 240],
            9 => [80, 150, 255],
            11 => [120, 120, 130],
            13..=16 => [250, 220, 60],
            other => Self::of_part(other.into()).0,
        })
    }

    /// The grey for a scanner's intensity.
    #[inline]
    pub fn of_intensity(intensity: u8) -> Self {
        Self([105; 3]).mix(Self([255; 3]), f32::from(intensity) / 255.0)
    }

    /// The gap between the strongest channel and the weakest. Greys have none.
    pub fn chroma(self) -> u8 {
        let [r, g, b] = self.0;
        r.max(g).max(b) - r.min(g).min(b)
    }
}

impl std::fmt::Display for Rgb {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [r, g, b] = self.0;
        write!(out, "#{r:02x}{g:02x}{b:02x}")
    }
}

/// The colours that values run through, from the lowest to the highest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Colormap {
    /// Viridis, or blue-red for values on both sides of zero, or labels.
    #[default]
    Auto,
    Viridis,
    Plasma,
    Inferno,
    Magma,
    Cividis,
    Turbo,
    Grey,
    /// These two diverge from a pale middle.
    BlueRed,
    RedBlue,
    /// A colour of its own for each whole number.
    Labels,
}

impl Colormap {
    pub fn is_diverging(self) -> bool {
        matches!(self, Self::BlueRed | Self::RedBlue)
    }

    /// The colour a `share` of the way along it.
    fn at(self, share: f64) -> Rgb {
        // The ends of a diverging map are too dark to tell apart in a terminal.
        let inner = 0.06 + 0.88 * share;
        let (gradient, place) = match self {
            Self::Auto | Self::Viridis | Self::Labels => (colorous::VIRIDIS, share),
            Self::Plasma => (colorous::PLASMA, share),
            Self::Inferno => (colorous::INFERNO, share),
            Self::Magma => (colorous::MAGMA, share),
            Self::Cividis => (colorous::CIVIDIS, share),
            Self::Turbo => (colorous::TURBO, share),
            Self::Grey => (colorous::GREYS, 1.0 - inner),
            Self::BlueRed => (colorous::RED_BLUE, 1.0 - inner),
            Self::RedBlue => (colorous::RED_BLUE, inner),
        };
        Rgb(gradient.eval_continuous(place).into_array())
    }
}

/// A colour map laid over a range of values. Those beyond the range have the colours of its ends.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ColorScale {
    pub range: [f64; 2],
    table: [Rgb; 256],
    /// The colour of NaN, which the map does not have.
    pub missing: Rgb,
    /// If there are any, these values take the colours of the table in turn, and the range is not used.
    pub labels: Vec<f64>,
}

/// All are in xterm's 256-colour palette, and show on black and on white.
#[rustfmt::skip]
const LABEL_COLORS: [[u8; 3]; 20] = [
    [95, 135, 255], [255, 135, 0], [0, 175, 95], [255, 95, 95], [175, 95, 255], [215, 215, 0], [0, 215, 215],
    [255, 135, 215], [175, 135, 95], [175, 255, 135], [0, 95, 175], [255, 215, 175], [175, 0, 95], [135, 135, 0],
    [175, 175, 255], [0, 135, 135], [175, 95, 0], [135, 215, 255], [95, 95, 175], [215, 0, 0],
];

impl ColorScale {
    pub fn new(map: Colormap, range: [f64; 2]) -> Self {
        let has_purples = matches!(map, Colormap::Plasma | Colormap::Inferno | Colormap::Magma);
        let missing = if has_purples { Rgb([0, 215, 135]) } else { Rgb([255, 0, 215]) };
        Self {
            range,
            table: std::array::from_fn(|step| map.at(step as f64 / 255.0)),
            missing,
            labels: Vec::new(),
        }
    }

    /// For some whole numbers in order. Each has the same colour in any file, unless an earlier one has taken
    /// that. Negative ones usually mean noise, and are grey.
    pub fn of_labels(labels: Vec<f64>) -> Self {
        let mut is_taken = [false; LABEL_COLORS.len()];
        let color = |label: f64| {
            let preferred = label as usize % LABEL_COLORS.len();
            let mut choices = (preferred..LABEL_COLORS.len()).chain(0..preferred);
            let chosen = choices.find(|&index| !is_taken[index]).unwrap_or(preferred);
            is_taken[chosen] |= label >= 0.0;
            if label < 0.0 { Rgb::GREY } else { Rgb(LABEL_COLORS[chosen]) }
        };
        Self::of_labels_in(labels, color)
    }

    pub fn of_labels_in(labels: Vec<f64>, mut color: impl FnMut(f64) -> Rgb) -> Self {
        let mut scale = Self::new(Colormap::Labels, [0.0, 1.0]);
        scale.table.iter_mut().zip(&labels).for_each(|(entry, &label)| *entry = color(label));
        Self { labels, ..scale }
    }

    /// Where a value is in the range: from 0 to 1, if it is within it.
    #[inline(always)]
    pub fn share(&self, value: f64) -> f32 {
        if !self.labels.is_empty() {
            let place = self.labels.partition_point(|&label| label < value);
            return if self.labels.get(place) == Some(&value) {
                f32::from(place as u8) / 255.0
            } else {
                f32::NAN
            };
        }
        let [low, high] = self.range;
        // An infinite share could not be interpolated.
        ((value - low) / (high - low)).clamp(-1e9, 1e9) as f32
    }

    pub fn of_value(&self, value: f64) -> Rgb {
        self.color(self.share(value))
    }

    #[inline(always)]
    pub fn color(&self, share: f32) -> Rgb {
        if share.is_nan() { self.missing } else { self.table[usize::from((share * 255.0 + 0.5) as u8)] }
    }
}

/// What is behind the picture. With `Auto` it is not known, and colours must suit both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Background {
    #[default]
    Auto,
    Dark,
    Light,
}

impl Background {
    /// Whether a background of this colour is dark or light.
    pub(crate) fn of(paper: Rgb) -> Self {
        if paper.luma() < 0.5 { Self::Dark } else { Self::Light }
    }

    /// The colour that the background is assumed to have, unless it is not known.
    pub(crate) fn paper(self) -> Option<Rgb> {
        match self {
            Self::Auto => None,
            Self::Dark => Some(Rgb([16, 16, 20])),
            Self::Light => Some(Rgb::WHITE),
        }
    }

    /// The colour of lines that have none of their own.
    pub(crate) fn ink(self) -> Rgb {
        match self {
            Self::Auto => Rgb::CYAN,
            Self::Dark => Rgb([95, 215, 255]),
            Self::Light => Rgb([0, 95, 175]),
        }
    }

    /// The colour in which to draw a line that may have one of its own.
    pub(crate) fn line_color(self, paint: Option<Rgb>) -> Rgb {
        paint.map_or(self.ink(), |color| self.legible(color))
    }

    /// The colour of lines that a camera, seen from outside, would clip.
    pub(crate) fn clipped(self) -> Rgb {
        self.fade(Rgb::GREY, 0.4)
    }

    /// The colour of surfaces that have none of their own. It is grey, because 256-colour
    /// terminals have 24 shades of grey and only six of anything else.
    pub(crate) fn clay(self) -> Rgb {
        match self {
            Self::Dark => Rgb([240; 3]),
            Self::Auto | Self::Light => Rgb([215; 3]),
        }
    }

    /// Darkens or lightens a line's colour until it stands out.
    pub(crate) fn legible(self, color: Rgb) -> Rgb {
        let (darkest, lightest) = match self {
            Self::Auto => (0.35, 0.68),
            Self::Dark => (0.4, 1.0),
            Self::Light => (0.0, 0.4),
        };
        match color.luma() {
            luma if luma < darkest => color.mix(Rgb::WHITE, (darkest - luma) / (1.0 - luma)),
            luma if luma > lightest => color.mix(Rgb::BLACK, 1.0 - lightest / luma),
            _ => color,
        }
    }

    /// Moves a colour `share` of the way to the dimmest that can still be seen.
    pub(crate) fn fade(self, color: Rgb, share: f32) -> Rgb {
        let haze = match self {
            Self::Auto => 110,
            Self::Dark => 45,
            Self::Light => 205,
        };
        color.mix(Rgb([haze; 3]), share)
    }
}
