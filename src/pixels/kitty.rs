//! kitty's graphics protocol: a PNG in base 64, in chunks that are application program commands.
//!
//! The terminal keeps each image under an id until it is deleted. Only the query asks for a reply.

use std::ops::Range;

use super::image::Image;
use super::palette::Palette;
use super::png;

/// Offers one pixel without showing it. A terminal that knows the protocol replies `OK`.
pub(crate) const QUERY: &[u8] = b"\x1b_Gi=31,s=1,v=1,a=q,t=d,f=24;AAAA\x1b\\";

/// With its keys, a chunk then stays within 4,096 bytes.
const CHUNK: usize = 3968;

/// The character that stands for a cell of an image.
const PLACEHOLDER: char = '\u{10EEEE}';
/// The combining marks that number rows and columns, as runs: a first code point and a count.
#[rustfmt::skip]
const NUMERALS: [(u32, u32); 86] = [
    (0x305, 1), (0x30D, 2), (0x310, 1), (0x312, 1), (0x33D, 3), (0x346, 1), (0x34A, 3), (0x350, 3),
    (0x357, 1), (0x35B, 1), (0x363, 13), (0x483, 5), (0x592, 4), (0x597, 3), (0x59C, 6), (0x5A8, 2),
    (0x5AB, 2), (0x5AF, 1), (0x5C4, 1), (0x610, 8), (0x657, 5), (0x65D, 2), (0x6D6, 7), (0x6DF, 4),
    (0x6E4, 1), (0x6E7, 2), (0x6EB, 2), (0x730, 1), (0x732, 2), (0x735, 2), (0x73A, 1), (0x73D, 1),
    (0x73F, 3), (0x743, 1), (0x745, 1), (0x747, 1), (0x749, 2), (0x7EB, 7), (0x7F3, 1), (0x816, 4),
    (0x81B, 9), (0x825, 3), (0x829, 5), (0x951, 1), (0x953, 2), (0xF82, 2), (0xF86, 2), (0x135D, 3),
    (0x17DD, 1), (0x193A, 1), (0x1A17, 1), (0x1A75, 8), (0x1B6B, 1), (0x1B6D, 7), (0x1CD0, 3), (0x1CDA, 2),
    (0x1CE0, 1), (0x1DC0, 2), (0x1DC3, 7), (0x1DCB, 2), (0x1DD1, 22), (0x1DFE, 1), (0x20D0, 2), (0x20D4, 4),
    (0x20DB, 2), (0x20E1, 1), (0x20E7, 1), (0x20E9, 1), (0x20F0, 1), (0x2CEF, 3), (0x2DE0, 32), (0xA66F, 1),
    (0xA67C, 2), (0xA6F0, 2), (0xA8E0, 18), (0xAAB0, 1), (0xAAB2, 2), (0xAAB7, 2), (0xAABE, 2), (0xAAC1, 1),
    (0xFE20, 7), (0x10A0F, 1), (0x10A38, 1), (0x1D185, 5), (0x1D1AA, 4), (0x1D242, 3),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    /// At the cursor, which moves past it as it would past text.
    Inline,
    /// At the cursor, which stays, and under an id. An image hides text unless it is beneath it.
    Over(u32),
    Beneath(u32),
    /// Wherever there are [placeholders](placeholder) for this id. A multiplexer takes those for
    /// text, and so moves and hides the image with its pane.
    Virtual(u32),
}

#[derive(Clone, Debug)]
pub(crate) struct Placement {
    pub place: Place,
    /// The columns and rows that it is stretched over, unless it has its own size.
    pub cells: Option<[usize; 2]>,
    /// The pixels that show, unless all do.
    pub source: Option<[Range<usize>; 2]>,
}

impl Placement {
    pub fn new(place: Place, cells: Option<[usize; 2]>) -> Self {
        Self { place, cells, source: None }
    }

    fn keys(&self) -> String {
        let place = match self.place {
            Place::Inline => String::new(),
            Place::Over(id) => format!("i={id},C=1,"),
            Place::Beneath(id) => format!("i={id},z=-1,C=1,"),
            Place::Virtual(id) => format!("i={id},U=1,"),
        };
        let cells = self.cells.map(|[columns, rows]| format!("c={columns},r={rows},"));
        let source = self.source.as_ref();
        let source = source.map(|[x, y]| format!("x={},y={},w={},h={},", x.start, y.start, x.len(), y.len()));
        [place].into_iter().chain(cells).chain(source).collect()
    }
}

/// Sends an image and shows it.
pub(crate) fn show(image: &Image, palette: Option<&Palette>, placement: &Placement) -> Vec<u8> {
    let mut keys = format!("a=T,f=100,{}", placement.keys());
    let text = png::to_base64(&png::encode(image, palette));
    let mut out = Vec::with_capacity(text.len() * 101 / 100 + 100);
    let mut chunks = text.as_bytes().chunks(CHUNK);
    while let Some(chunk) = chunks.next() {
        let head = format!("\x1b_G{}q=2,m={};", std::mem::take(&mut keys), u8::from(chunks.len() > 0));
        [head.as_bytes(), chunk, b"\x1b\\"].into_iter().for_each(|bytes| out.extend_from_slice(bytes));
    }
    out
}

/// Shows an image that has been sent in one more place.
pub(crate) fn show_again(placement: &Placement) -> Vec<u8> {
    format!("\x1b_Ga=p,{}q=2\x1b\\", placement.keys()).into_bytes()
}

/// Takes an image off the screen and out of the terminal's memory.
pub(crate) fn delete(id: u32) -> Vec<u8> {
    format!("\x1b_Ga=d,d=I,i={id},q=2\x1b\\").into_bytes()
}

/// The first of two ids that another program on the same terminal is unlikely to have. Only the top
/// and bottom bytes are used, which a placeholder can carry with 256 colours.
pub(crate) fn first_id() -> u32 {
    let process = std::process::id();
    (1 + process / 120 % 127) << 24 | (16 + process % 120 * 2)
}

/// The text for a cell of a virtual image, and the index of its foreground colour. A cell that
/// follows on from the one before needs no `place`, which is a column and a row.
pub(crate) fn placeholder(id: u32, place: Option<[u16; 2]>) -> (String, u8) {
    let numeral = |number: u16| {
        let mut all = NUMERALS.iter().flat_map(|&(first, count)| first..first + count);
        all.nth(number.into()).and_then(char::from_u32)
    };
    let numbers = place.into_iter().flat_map(|[column, row]| [row, column, (id >> 24) as u16]);
    ([PLACEHOLDER].into_iter().chain(numbers.map_while(numeral)).collect(), id as u8)
}
