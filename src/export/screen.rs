//! A screen of characters as pixels or as SVG, the way that a terminal would draw it.

use quick_xml::escape::escape;
use ratatui::buffer::{Buffer, Cell};
use ratatui::style::Modifier;
use unicode_width::UnicodeWidthStr;

use crate::cells::palette;
use crate::color::Rgb;
use crate::picture::font::{self, ADVANCE};
use crate::pixels::Image;

/// How far down a cell the baseline is.
const BASELINE: f64 = 0.74;

/// Left, top, right and bottom, in pixels.
type Rectangle = [usize; 4];

/// The cells of a screen, their size in pixels, and its default background and text colours.
pub(crate) struct Screen<'a> {
    buffer: &'a Buffer,
    cell: [usize; 2],
    paper: Rgb,
    ink: Rgb,
}

/// What is drawn for a cell.
enum Element<'a> {
    Rectangle(Rectangle, Rgb),
    /// With the start of its baseline, and whether it is bold.
    Text(&'a str, [usize; 2], Rgb, bool),
}

impl<'a> Screen<'a> {
    pub fn new(buffer: &'a Buffer, cell: [u16; 2], paper: Rgb) -> Self {
        Self { buffer, cell: cell.map(usize::from), paper, ink: paper.ink() }
    }

    pub fn paint(&self, image: &mut Image) {
        let size = self.text_size();
        for element in self.elements() {
            match element {
                Element::Rectangle([left, top, right, bottom], color) => {
                    image.fill([left..right, top..bottom], color)
                }
                Element::Text(text, start, color, is_bold) => {
                    let letter = font::letter(text.chars().next().unwrap_or(' '), size);
                    for ([right, down], coverage) in letter.pixels() {
                        let [x, y] = [start[0] as isize + right, start[1] as isize + down];
                        image.blend([x, y], color, coverage);
                        image.blend([x + 1, y], color, if is_bold { 0.6 * coverage } else { 0.0 });
                    }
                }
            }
        }
    }

    /// Each letter is given its own place, so that columns line up in any font.
    pub fn svg(&self) -> Vec<String> {
        let mut elements =
            vec![format!(r#"<g font-family="monospace" font-size="{:.1}" stroke="none">"#, self.text_size())];
        let mut rest = self.elements().into_iter().peekable();
        while let Some(element) = rest.next() {
            elements.push(match element {
                Element::Rectangle([left, top, right, bottom], color) => {
                    format!(r#"<path fill="{color}" d="M{left} {top}H{right}V{bottom}H{left}z"/>"#)
                }
                Element::Text(first, [x, y], color, is_bold) => {
                    let (mut text, mut places) = (first.to_owned(), x.to_string());
                    let carries_on = |next: &Element<'_>| match *next {
                        Element::Text(_, [_, row], tint, bold) => (row, tint, bold) == (y, color, is_bold),
                        _ => false,
                    };
                    let mut last = x;
                    while let Some(Element::Text(letter, [x, _], ..)) = rest.next_if(carries_on) {
                        if x > last + self.cell[0] {
                            text.push(' ');
                            places += &format!(" {}", last + self.cell[0]);
                        }
                        text += letter;
                        places += &format!(" {x}");
                        last = x;
                    }
                    let weight = if is_bold { r#" font-weight="bold""# } else { "" };
                    format!(r#"<text x="{places}" y="{y}" fill="{color}"{weight}>{}</text>"#, escape(&text))
                }
            });
        }
        elements.push("</g>".to_owned());
        elements
    }

    fn text_size(&self) -> f64 {
        (self.cell[0] as f64 / ADVANCE).min(self.cell[1] as f64)
    }

    fn elements(&self) -> Vec<Element<'_>> {
        let [width, height] = self.cell;
        let mut elements = Vec::new();
        for (at, cell) in self.buffer.area.positions().zip(&self.buffer.content) {
            let [x, y] = [usize::from(at.x) * width, usize::from(at.y) * height];
            let [ink, paper] = self.colors(cell);
            elements.extend(
                (paper != self.paper).then_some(Element::Rectangle([x, y, x + width, y + height], paper)),
            );
            let placed = |[left, top, right, bottom]: Rectangle| {
                Element::Rectangle([x + left, y + top, x + right, y + bottom], ink)
            };
            match self.rectangles(cell.symbol().chars().next().unwrap_or(' ')) {
                Some(rectangles) => elements.extend(rectangles.into_iter().map(placed)),
                None if cell.symbol().trim().width() == 0 => {}
                None => {
                    let start = [x, y + (BASELINE * height as f64) as usize];
                    elements.push(Element::Text(
                        cell.symbol(),
                        start,
                        ink,
                        cell.modifier.contains(Modifier::BOLD),
                    ));
                }
            }
        }
        elements
    }

    /// A cell's foreground and background.
    fn colors(&self, cell: &Cell) -> [Rgb; 2] {
        let [ink, paper] =
            [palette::rgb(cell.fg).unwrap_or(self.ink), palette::rgb(cell.bg).unwrap_or(self.paper)];
        if cell.modifier.contains(Modifier::REVERSED) { [paper, ink] } else { [ink, paper] }
    }

    /// The shapes of a border or of braille, which must meet those in the next cell whatever the font.
    fn rectangles(&self, glyph: char) -> Option<Vec<Rectangle>> {
        let [width, height] = self.cell;
        if let Some(dots @ 0..=255) = u32::from(glyph).checked_sub(0x2800) {
            const PLACES: [[usize; 2]; 8] = [[0, 0], [0, 1], [0, 2], [1, 0], [1, 1], [1, 2], [0, 3], [1, 3]];
            let side = (width / 4).max(1);
            let dot = |[column, row]: [usize; 2]| {
                let [left, top] = [column * width / 2, row * height / 4];
                [left, top, left + side, (top + side).min(height)]
            };
            return Some((0..8).filter(|bit| dots >> bit & 1 == 1).map(|bit| dot(PLACES[bit])).collect());
        }
        let [x, y] = [width / 2, height / 2];
        let [left, right, up, down] =
            [[0, y, x + 1, y + 1], [x, y, width, y + 1], [x, 0, x + 1, y + 1], [x, y, x + 1, height]];
        Some(match glyph {
            '─' => vec![[0, y, width, y + 1]],
            '│' => vec![[x, 0, x + 1, height]],
            '╭' => vec![right, down],
            '╮' => vec![left, down],
            '╰' => vec![right, up],
            '╯' => vec![left, up],
            _ => return None,
        })
    }
}
