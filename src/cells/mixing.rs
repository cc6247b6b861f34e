//! The colours of shaded cells where there are only 256: the nearest to the eye, or a mix of two.
//!
//! Distances are measured in Oklab, where they are about as people see them. The palette has few dark or dull
//! colours, so a shade character may mix two of its colours.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicU16, Ordering::Relaxed};

use cgmath::{InnerSpace, Vector2, Vector3};
use ratatui::style::Color;

use super::cell::Cell;
use super::palette;
use crate::color::Rgb;

/// The characters, and the share of a cell that each covers. Fonts give the lighter two a little less than
/// terminals that draw their own.
const SHADES: [(char, f32); 3] = [('░', 0.22), ('▒', 0.47), ('▓', 0.75)];
/// Colours that are further apart than this are not mixed.
const WIDEST: f32 = 0.3;
/// The pattern of a mix can be seen. It counts as an error of this share of its variance.
const PATTERN: f32 = 0.08;
/// A mix is not considered if its lightness is off by more than this.
const TOLERANCE: f32 = 0.04;
/// The weights of squared errors, where that of lightness has 1. A wrong hue makes blotches, so it counts for
/// more. So does a loss of chroma from a colour that is `DULL` already, which would make it grey.
const CHROMA: f32 = 2.0;
const HUE: f32 = 6.0;
const GREYING: f32 = 12.0;
const DULL: f32 = 0.04;
const PLAIN: usize = 240;

/// Lightness, and the two axes of chroma.
pub(super) fn oklab(color: Rgb) -> Vector3<f32> {
    let [red, green, blue] = color.linear();
    let long = (0.412_221 * red + 0.536_333 * green + 0.051_446 * blue).cbrt();
    let medium = (0.211_903 * red + 0.680_700 * green + 0.107_397 * blue).cbrt();
    let short = (0.088_302 * red + 0.281_719 * green + 0.629_979 * blue).cbrt();
    Vector3::new(
        0.210_454 * long + 0.793_618 * medium - 0.004_072 * short,
        1.977_998 * long - 2.428_592 * medium + 0.450_594 * short,
        0.025_904 * long + 0.782_772 * medium - 0.808_676 * short,
    )
}

fn chroma(place: Vector3<f32>) -> Vector2<f32> {
    Vector2::new(place.y, place.z)
}

/// One thing that a cell can look like.
struct Swatch {
    /// The character, and its foreground and background.
    shade: (char, Rgb, Rgb),
    place: Vector3<f32>,
    pattern_error: f32,
}

/// The palette's own colours, and then the mixes from dark to light.
static SWATCHES: LazyLock<Vec<Swatch>> = LazyLock::new(|| {
    let colors = (16..=255).filter_map(|index| palette::rgb(Color::Indexed(index)));
    let plain = |color: Rgb| Swatch { shade: (' ', color, color), place: oklab(color), pattern_error: 0.0 };
    let mut all = Vec::from_iter(colors.map(plain));
    // The duller of two is always the foreground. Then a font that covers too little errs the same way in
    // every cell.
    all.sort_by_key(|swatch| chroma(swatch.place).magnitude().to_bits());
    for (paper, ink) in (0..PLAIN).flat_map(|paper| (0..paper).map(move |ink| (paper, ink))) {
        let apart = (all[paper].place - all[ink].place).magnitude2();
        if apart >= WIDEST * WIDEST {
            continue;
        }
        let [ink, paper] = [ink, paper].map(|index| all[index].shade.1);
        all.extend(SHADES.map(|(glyph, share)| Swatch {
            shade: (glyph, ink, paper),
            place: oklab(paper.mix(ink, share)),
            pattern_error: PATTERN * share * (1.0 - share) * apart + 1e-4,
        }));
    }
    all[PLAIN..].sort_by_key(|swatch| swatch.place.x.to_bits());
    all
});

/// The measure of how wrong a swatch looks in place of a colour.
fn error_from(color: Rgb) -> impl Fn(&Swatch) -> f32 {
    let wanted = oklab(color);
    let strength = chroma(wanted).magnitude();
    let (hue, greying) =
        (chroma(wanted) / strength.max(DULL / 2.0), GREYING * (DULL / strength.max(DULL)).powi(2));
    move |swatch: &Swatch| {
        let (lighter, shift) = (swatch.place.x - wanted.x, chroma(swatch.place - wanted));
        let of_chroma = CHROMA * shift.magnitude2() + greying * shift.dot(hue).min(0.0).powi(2);
        lighter * lighter + of_chroma + HUE * shift.perp_dot(hue).powi(2) + swatch.pattern_error
    }
}

/// The best swatch for a colour, which may be a mix if it `mixes`. The search is slow, so its answers are
/// kept.
fn best(color: Rgb, mixes: bool) -> &'static Swatch {
    static KNOWN: [[AtomicU16; 2]; 1 << 18] = [const { [const { AtomicU16::new(0) }; 2] }; 1 << 18];
    let (all, coarse) = (SWATCHES.as_slice(), color.0.map(|channel| channel >> 2));
    let known = &KNOWN[coarse.iter().fold(0, |index, &channel| index << 6 | usize::from(channel))]
        [usize::from(mixes)];
    if known.load(Relaxed) == 0 {
        let color = Rgb(coarse.map(|channel| channel << 2 | 2));
        let (error, lightness) = (error_from(color), oklab(color).x);
        let darker = |by: f32| PLAIN + all[PLAIN..].partition_point(|swatch| swatch.place.x < lightness - by);
        let mixes = if mixes { darker(TOLERANCE)..darker(-TOLERANCE) } else { 0..0 };
        let best = (0..PLAIN).chain(mixes).min_by_key(|&index| error(&all[index]).to_bits());
        known.store(best.map_or(1, |index| index as u16 + 1), Relaxed);
    }
    &all[usize::from(known.load(Relaxed)) - 1]
}

/// The nearest of the palette's colours.
pub(super) fn nearest(color: Rgb) -> Rgb {
    best(color, false).shade.1
}

/// A mix for a cell that has two colours, the first of them over a `share` of it, if that is nearer than two
/// plain ones.
pub(super) fn mixed(colors: [Rgb; 2], share: f32) -> Option<Cell> {
    let mix @ &Swatch { shade: (glyph, ink, paper), .. } = best(colors[1].mix(colors[0], share), true);
    let gain = |color: Rgb| {
        let error = error_from(color);
        error(best(color, false)) - error(mix)
    };
    let is_better = glyph != ' ' && share * gain(colors[0]) + (1.0 - share) * gain(colors[1]) > 0.0;
    is_better.then(|| Cell { background: Some(paper), ..Cell::new(glyph, ink) })
}
