//! The texture coordinates of an OBJ's faces. Most files have no use for theirs, so they are read
//! in a pass of their own, only when a material has a map.

use crate::load::text::{self, Words};

/// For each corner its `vt`, if it has one, in the order of a [`Draft`](crate::scene::Draft)'s corners.
#[derive(Default)]
pub(super) struct Places {
    table: Vec<Option<[f64; 2]>>,
    pub of_triangles: Vec<[u32; 3]>,
    pub of_polygons: Vec<u32>,
}

const NONE: u32 = u32::MAX;

impl Places {
    /// The faces have been checked already.
    pub fn read(text: &[u8]) -> Self {
        let (mut places, mut words, mut corners) = (Self::default(), Words::new(text, 0), Vec::new());
        while words.seek_word() {
            match words.word().unwrap_or_default() {
                word if word.eq_ignore_ascii_case(b"vt") => {
                    let u = words.number("u").ok();
                    let v = if words.has_word() { words.number("v").ok() } else { Some(0.0) };
                    places.table.push(u.zip(v).map(Into::into));
                }
                b"f" | b"F" => {
                    corners.clear();
                    corners.extend(
                        std::iter::from_fn(|| words.word()).map(|word| places.index(word).unwrap_or(NONE)),
                    );
                    match corners[..] {
                        [a, b, c] => places.of_triangles.push([a, b, c]),
                        _ => places.of_polygons.extend(&corners),
                    }
                }
                _ => {}
            }
            words.skip_line();
        }
        places
    }

    /// The t of `v/t` or `v/t/n`, from 0.
    fn index(&self, word: &[u8]) -> Option<u32> {
        let written = text::number(word.split(|&byte| byte == b'/').nth(1)?)? as i64;
        u32::try_from(if written < 0 { self.table.len() as i64 + written } else { written - 1 }).ok()
    }

    pub fn get(&self, index: u32) -> Option<[f64; 2]> {
        *self.table.get(index as usize)?
    }
}
