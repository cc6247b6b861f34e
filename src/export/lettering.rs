//! Where the words go on a page, so that none covers another or runs off the edge.

use super::page::PixelTarget;
use crate::picture::PaneContent;
use crate::scene::Rgb;
use crate::settings::Background;

/// A letter's width as a share of its size.
pub(super) const ADVANCE: f64 = 0.6;

/// Places are in pixels from the page's top left.
pub(super) struct Words {
    /// The left end of the baseline.
    pub at: [f64; 2],
    pub text: String,
    pub color: Rgb,
}

/// A sign that stands on a point.
pub(super) struct Marker {
    pub at: [f64; 2],
    pub glyph: char,
    pub color: Rgb,
}

/// The words and markers of a sheet that fills `width` by `height` pixels from a `corner`.
pub(super) fn arrange(
    content: &PaneContent<'_>,
    corner: [f64; 2],
    [width, height]: [f64; 2],
    target: PixelTarget,
    titled: bool,
) -> (Vec<Words>, Vec<Marker>) {
    let size = target.text_size;
    let plain =
        if content.input.options.background == Background::Light { Rgb([40; 3]) } else { Rgb([220; 3]) };
    let length = |text: &str| ADVANCE * size * text.chars().count() as f64;
    let (mut words, mut markers): (Vec<Words>, Vec<Marker>) = Default::default();
    let mut write = |[x, y]: [f64; 2], color: Rgb, text: &str| {
        let (gap, long) = (0.45 * size, length(text));
        let spots =
            [[gap, -gap], [gap, size + gap / 2.0], [-gap - long, -gap], [-gap - long, size + gap / 2.0]];
        let inside =
            |&[x, y]: &[f64; 2]| x >= 0.0 && x + long <= width && y >= 0.8 * size && y + 0.2 * size <= height;
        let free = |&[x, y]: &[f64; 2]| {
            words.iter().all(|other| {
                (other.at[1] - y).abs() > size
                    || other.at[0] > x + long
                    || other.at[0] + length(&other.text) < x
            })
        };
        let spots = spots.into_iter().map(|[dx, dy]| [x + dx, y + dy]).filter(inside);
        let at = spots.map(|[x, y]| [corner[0] + x, corner[1] + y]).find(free);
        words.extend(at.filter(|_| !text.is_empty()).map(|at| Words { at, text: text.to_owned(), color }));
    };
    if titled {
        write([0.0, 1.8 * size], Rgb::GREY, &content.title);
    }
    for annotation in &content.annotations {
        if let Some([across, down]) = annotation.place(&content.input.view) {
            let color =
                annotation.color.map_or(plain, |color| content.input.options.background.legible(color));
            let [x, y] = [across * width, down * height];
            write([x, y], color, &annotation.text);
            markers.extend(annotation.marker.map(|glyph| Marker {
                at: [corner[0] + x, corner[1] + y],
                glyph,
                color,
            }));
        }
    }
    (words, markers)
}
