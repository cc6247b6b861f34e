//! Decoders for the three kinds of image, written from their specifications.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Image {
    pub width: usize,
    pub height: usize,
    pub pixels: Vec<[u8; 3]>,
}

/// An image in a stream of bytes, with the keys that came with it and the offset that it starts at.
#[derive(Clone, Debug)]
pub struct Sent {
    pub image: Image,
    pub keys: String,
    pub at: usize,
}

impl Image {
    pub fn from_png(bytes: &[u8]) -> Self {
        let mut decoder = png::Decoder::new(std::io::Cursor::new(bytes));
        decoder.set_transformations(png::Transformations::EXPAND);
        let mut reader = decoder.read_info().unwrap();
        let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
        let info = reader.next_frame(&mut pixels).unwrap();
        Self {
            width: info.width as usize,
            height: info.height as usize,
            pixels: pixels.as_chunks().0.to_vec(),
        }
    }

    /// The mean difference in a channel.
    pub fn difference(&self, other: &Self) -> f64 {
        assert_eq!((self.width, self.height), (other.width, other.height));
        let pairs = self.pixels.as_flattened().iter().zip(other.pixels.as_flattened());
        pairs.map(|(a, b)| f64::from(a.abs_diff(*b))).sum::<f64>() / (3 * self.pixels.len()) as f64
    }
}

/// The whole control strings that begin with an `opening`, and their offsets.
pub fn strings<'a>(bytes: &'a [u8], opening: &'a str) -> impl Iterator<Item = (usize, &'a str)> {
    memchr::memmem::find_iter(bytes, opening).filter_map(move |at| {
        let rest = &bytes[at + opening.len()..];
        Some((at, str::from_utf8(&rest[..memchr::memchr2(0x07, 0x1B, rest)?]).unwrap()))
    })
}

/// Every image, of whichever kind.
pub fn all(bytes: &[u8]) -> Vec<Sent> {
    let png = |text: &str| Image::from_png(&STANDARD.decode(text).unwrap());
    let (mut found, mut first, mut text) = (Vec::new(), None, String::new());
    for (at, command) in strings(bytes, "\x1b_G") {
        let Some((keys, chunk)) = command.split_once(';').filter(|(keys, _)| !keys.contains("a=q")) else {
            continue;
        };
        assert!(command.len() + 5 <= 4096 && chunk.len().is_multiple_of(4));
        // The bytes may begin in the middle of an image.
        if first.is_none() && !keys.starts_with("a=T") {
            continue;
        }
        let (at, first_keys) = *first.get_or_insert((at, keys));
        text += chunk;
        if !keys.contains("m=1") {
            found.push(Sent { image: png(&std::mem::take(&mut text)), keys: first_keys.into(), at });
            first = None;
        }
    }
    for (at, file) in strings(bytes, "\x1b]1337;File=") {
        let (keys, text) = file.split_once(':').unwrap();
        found.push(Sent { image: png(text), keys: keys.into(), at });
    }
    found.extend(strings(bytes, "\x1bP0;1;0q").map(|(at, text)| Sent {
        image: sixel(text),
        keys: String::new(),
        at,
    }));
    found
}

fn sixel(mut text: &str) -> Image {
    let mut image = Image::default();
    let mut registers = [[0; 3]; 256];
    let mut ink = 0;
    let mut x = 0;
    let mut y = 0;
    let mut repeats = 1;
    while let Some(&command) = text.as_bytes().first() {
        let end = 1 + text[1..]
            .find(|letter: char| !letter.is_ascii_digit() && letter != ';')
            .unwrap_or(text.len() - 1);
        let numbers: Vec<usize> = text[1..end].split_terminator(';').map(|it| it.parse().unwrap()).collect();
        match (command, &numbers[..]) {
            (b'"', &[1, 1, width, height]) => {
                image = Image { width, height, pixels: vec![[255, 0, 255]; width * height] }
            }
            (b'#', &[index, 2, red, green, blue]) => {
                registers[index] = [red, green, blue].map(|percent| ((percent * 255 + 50) / 100) as u8)
            }
            (b'#', &[index]) => ink = index,
            (b'!', &[count]) => repeats = count,
            (b'$', []) => x = 0,
            (b'-', []) => (x, y) = (0, y + 6),
            (b'?'..=b'~', []) => {
                for row in (0..6).filter(|row| (command - b'?') >> row & 1 == 1) {
                    image.pixels[(y + row) * image.width..][..image.width][x..x + repeats]
                        .fill(registers[ink]);
                }
                (x, repeats) = (x + repeats, 1);
            }
            _ => panic!("`{}` is not sixel", &text[..end]),
        }
        text = &text[end..];
    }
    image
}
