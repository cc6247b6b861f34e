//! The code in which slicers save how a triangle was painted.
//!
//! It is hexadecimal, and read from its end. In each digit the low two bits count the sides that
//! are split. With none, the high two are the extruder, where 0 is the part's own and 3 says to add
//! the next digit. Otherwise they choose the corner to start from, and the pieces follow, last first.

use crate::scene::{PaintNode, PaintTree, Rgb};

/// A triangle is never split more often than this: its pieces would be smaller than `f32` can tell.
const DEEPEST: usize = 48;

/// `None` if the code is damaged. `color` gives each extruder's.
pub(super) fn decode(code: &str, color: impl Fn(usize) -> Rgb) -> Option<PaintTree> {
    let mut digits = code.chars().rev().map(|digit| digit.to_digit(16).map(|digit| digit as usize));
    let mut tiles = vec![PaintNode::Plain(Rgb::BLACK)];
    let mut pending = vec![(0, 0)];
    while let Some((index, depth)) = pending.pop() {
        let digit = digits.next()??;
        tiles[index] = match (digit & 3, digit >> 2) {
            (0, 3) => {
                let mut extruder = 3;
                loop {
                    let more = digits.next()??;
                    extruder += more;
                    if more < 15 {
                        break PaintNode::Plain(color(extruder));
                    }
                }
            }
            (0, extruder) => PaintNode::Plain(color(extruder)),
            _ if depth > DEEPEST => return None,
            (sides, corner) => {
                let first = tiles.len();
                tiles.resize(first + sides + 1, PaintNode::Plain(Rgb::BLACK));
                pending.extend((first..tiles.len()).map(|piece| (piece, depth + 1)));
                PaintNode::Split {
                    sides: sides as u8,
                    corner: if sides == 3 { 0 } else { corner as u8 % 3 },
                    first: first as u32,
                }
            }
        };
    }
    Some(PaintTree(tiles))
}
