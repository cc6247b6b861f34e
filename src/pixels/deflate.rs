//! A zlib stream of an image's rows, made as quickly as can be. It is the data of a PNG with the "Up" filter.
//!
//! Each row is stored as its difference from the row above. That is zero where the image is empty, and small
//! where it is smooth. So the only matches are runs of zeros, and the rest is left to a Huffman code that is
//! fitted to a few of the rows. The `png` crate's fastest setting takes longer, and gives more bytes.

use std::collections::BinaryHeap;

use fearless_simd::{Level, dispatch};
use simd_adler32::Adler32;

use super::image::Image;

/// The PNG filter type that starts each row.
const UP_FILTER: u8 = 2;
/// Bytes are tested for zero, and skipped, in blocks of this size.
const BLOCK: usize = 8;
/// The symbols of DEFLATE (RFC 1951): 256 bytes, the end of the block, and 29 for the lengths of matches.
const SYMBOLS: usize = 286;
const END: usize = 256;
const LONGEST_MATCH: usize = 258;
/// No code has more bits than this, so two fit in three bytes.
const LONGEST_CODE: u32 = 12;
/// The modulus of the Adler-32 checksum.
const ADLER: u64 = 65_521;
/// The code is fitted to one row in this many.
const SAMPLED: usize = 23;

/// What is stored for each pixel.
#[derive(Clone, Copy, Default)]
pub(super) enum Channels {
    #[default]
    Rgb,
    /// Its red alone, which is enough if it is grey.
    Grey,
}

pub(super) fn compress(image: &Image, channels: Channels) -> Vec<u8> {
    let (height, mut row) = (image.height, FilteredRow { channels, ..FilteredRow::default() });
    let mut counts = Counts([1; SYMBOLS]);
    for y in (height.min(SAMPLED) / 2..height).step_by(SAMPLED) {
        row.filter(image, y);
        row.encode(&mut counts);
    }
    let code = HuffmanCode::new(&counts);

    let mut bytes = vec![0; 256];
    let mut end = BitWriter::new(&code, &mut bytes, Position::default()).header();
    let mut checksum = Adler32::new();
    dispatch!(Level::new(), _ => for y in 0..height {
        row.filter(image, y);
        row.add_to(&mut checksum);
        bytes.resize(bytes.len().max(end.byte + 6 * image.width + 32), 0);
        let mut writer = BitWriter::new(&code, &mut bytes, end);
        row.encode(&mut writer);
        end = writer.at;
    });

    let mut writer = BitWriter::new(&code, &mut bytes, end);
    writer.symbol(END);
    let length = writer.at.byte + usize::from(writer.at.bit > 0);
    bytes.truncate(length);
    bytes.extend(checksum.finish().to_be_bytes());
    bytes
}

/// A row's difference from the row above. Where both are only paper, its zeros are counted and not stored.
#[derive(Default)]
struct FilteredRow {
    channels: Channels,
    zeros_before: usize,
    difference: Vec<u8>,
    zeros_after: usize,
    /// The pixels of the row and of the one above, in the columns that are stored.
    here: Vec<[u8; 3]>,
    above: Vec<[u8; 3]>,
}

impl FilteredRow {
    #[inline(always)]
    fn filter(&mut self, image: &Image, y: usize) {
        let columns = if y == 0 { 0..image.width } else { image.drawn_columns(y - 1..y + 1) };
        self.here.clear();
        image.read(columns.clone(), y, &mut self.here);
        self.above.clear();
        match y.checked_sub(1) {
            Some(above) => image.read(columns.clone(), above, &mut self.above),
            None => self.above.resize(columns.len(), [0; 3]),
        }
        let size = match self.channels {
            Channels::Rgb => 3,
            Channels::Grey => 1,
        };
        self.zeros_before = size * columns.start;
        self.zeros_after = size * (image.width - columns.end);
        self.difference.resize(size * columns.len(), 0);
        match self.channels {
            Channels::Rgb => {
                let pairs = self.here.as_flattened().iter().zip(self.above.as_flattened());
                for (difference, (here, above)) in self.difference.iter_mut().zip(pairs) {
                    *difference = here.wrapping_sub(*above);
                }
            }
            Channels::Grey => {
                for (difference, (here, above)) in
                    self.difference.iter_mut().zip(self.here.iter().zip(&self.above))
                {
                    *difference = here[0].wrapping_sub(above[0]);
                }
            }
        }
    }

    fn add_to(&self, checksum: &mut Adler32) {
        // A zero leaves the low sum as it is, and adds that to the high one.
        let add_zeros = |checksum: &mut Adler32, count: usize| {
            let (low, high) = (u64::from(checksum.finish() & 0xFFFF), u64::from(checksum.finish() >> 16));
            let high = (high + low * count as u64) % ADLER;
            *checksum = Adler32::from_checksum((high << 16 | low) as u32);
        };
        checksum.write(&[UP_FILTER]);
        add_zeros(checksum, self.zeros_before);
        checksum.write(&self.difference);
        add_zeros(checksum, self.zeros_after);
    }

    #[inline(always)]
    fn encode(&self, sink: &mut impl Sink) {
        sink.symbol(UP_FILTER.into());
        let (mut blocks, rest) = self.difference.as_chunks::<BLOCK>();
        let mut zeros = self.zeros_before;
        loop {
            let empty = blocks.iter().take_while(|&&block| block == [0; BLOCK]).count();
            encode_zeros(std::mem::take(&mut zeros) + BLOCK * empty, sink);
            blocks = &blocks[empty..];
            while let [block, later @ ..] = blocks
                && *block != [0; BLOCK]
            {
                sink.block(*block);
                blocks = later;
            }
            if blocks.is_empty() {
                break;
            }
        }
        for &byte in rest {
            sink.symbol(byte.into());
        }
        encode_zeros(self.zeros_after, sink);
    }
}

/// Something that is given the symbols of a stream.
trait Sink {
    fn symbol(&mut self, symbol: usize);
    /// Up to 56 bits that are not coded, the first of them lowest.
    fn bits(&mut self, bits: u64, count: u32);
    fn block(&mut self, bytes: [u8; BLOCK]);
}

/// One zero, and then matches at a distance of 1. That distance is the single bit 0.
#[inline(always)]
fn encode_zeros(count: usize, sink: &mut impl Sink) {
    if count == 0 {
        return;
    }
    sink.symbol(0);
    for _ in 0..(count - 1) / LONGEST_MATCH {
        sink.symbol(SYMBOLS - 1);
        sink.bits(0, 1);
    }
    let length = (count - 1) % LONGEST_MATCH;
    let Some(beyond_shortest) = length.checked_sub(3) else {
        for _ in 0..length {
            sink.symbol(0);
        }
        return;
    };
    // The three leading bits choose the symbol, and the rest follow as they are.
    let extra_bits = (beyond_shortest >> 2).max(1).ilog2();
    sink.symbol(END + 1 + 4 * extra_bits as usize + (beyond_shortest >> extra_bits));
    sink.bits((beyond_shortest % (1 << extra_bits)) as u64, extra_bits + 1);
}

/// How often each symbol is used.
struct Counts([u64; SYMBOLS]);

impl Sink for Counts {
    fn symbol(&mut self, symbol: usize) {
        self.0[symbol] += 1;
    }

    fn bits(&mut self, _: u64, _: u32) {}

    fn block(&mut self, bytes: [u8; BLOCK]) {
        bytes.into_iter().for_each(|byte| self.symbol(byte.into()));
    }
}

struct HuffmanCode {
    lengths: [u32; SYMBOLS],
    bits: [u32; SYMBOLS],
    /// For every two bytes, both codes end to end, above a byte that has their length.
    pairs: Vec<u32>,
}

impl HuffmanCode {
    fn new(Counts(counts): &Counts) -> Self {
        // All codes start at their longest. A code that is one bit shorter takes twice the room, so each step
        // shortens the one that saves the most bits for its room, until the code is complete.
        let mut lengths = [LONGEST_CODE; SYMBOLS];
        let mut room = (1 << LONGEST_CODE) - SYMBOLS;
        let mut savings = BinaryHeap::from_iter(counts.iter().map(|count| count << LONGEST_CODE).zip(0..));
        while let Some((saving, symbol)) = savings.pop() {
            if let Some(left) = room.checked_sub(1 << (LONGEST_CODE - lengths[symbol])) {
                room = left;
                lengths[symbol] -= 1;
                savings.push((saving / 2, symbol));
            }
        }

        // In a canonical code, shorter codes come first, and then lower symbols.
        let (mut bits, mut next) = ([0; SYMBOLS], 0_u32);
        for length in 1..=LONGEST_CODE {
            for symbol in (0..SYMBOLS).filter(|&symbol| lengths[symbol] == length) {
                bits[symbol] = next.reverse_bits() >> (32 - length);
                next += 1;
            }
            next *= 2;
        }

        let mut pairs = vec![0; END * END];
        let by_second = pairs.as_chunks_mut::<END>().0;
        dispatch!(Level::new(), _ => for (second, pairs) in by_second.iter_mut().enumerate() {
            let (later_bits, later_length) = (bits[second], lengths[second]);
            for (pair, (first_bits, length)) in pairs.iter_mut().zip(bits.iter().zip(&lengths)) {
                *pair = (first_bits | later_bits << length) << 8 | (length + later_length);
            }
        });
        Self { lengths, bits, pairs }
    }
}

/// Where the next bit goes, and the bits that its byte already has.
#[derive(Clone, Copy, Default)]
struct Position {
    byte: usize,
    bit: u32,
    pending: u64,
}

struct BitWriter<'a> {
    code: &'a HuffmanCode,
    pairs: &'a [u32; END * END],
    bytes: &'a mut [u8],
    at: Position,
}

impl<'a> BitWriter<'a> {
    #[inline(always)]
    fn new(code: &'a HuffmanCode, bytes: &'a mut [u8], at: Position) -> Self {
        Self { code, pairs: &code.pairs.as_chunks().0[0], bytes, at }
    }

    /// Writes zlib's header, and that of one block, which lists the length of every code.
    fn header(mut self) -> Position {
        self.bits(0x0178, 16);
        // It is the last block, and has its own codes: one for every symbol, and two for distances.
        self.bits(0b101, 3);
        self.bits(SYMBOLS as u64 - 257, 5);
        self.bits(2 - 1, 5);
        // Their lengths have a code too. Its three symbols for repeats are unused, and 0 to 15 take four bits
        // each.
        self.bits(19 - 4, 4);
        (0..19).for_each(|index| self.bits(if index < 3 { 0 } else { 4 }, 3));
        for length in self.code.lengths.into_iter().chain([1, 1]) {
            self.bits((length.reverse_bits() >> 28).into(), 4);
        }
        self.at
    }
}

impl Sink for BitWriter<'_> {
    #[inline(always)]
    fn symbol(&mut self, symbol: usize) {
        self.bits(self.code.bits[symbol].into(), self.code.lengths[symbol]);
    }

    /// It always stores eight bytes, which spares a branch.
    #[inline(always)]
    fn bits(&mut self, bits: u64, count: u32) {
        let Position { byte, bit, pending } = self.at;
        let (pending, end) = (pending | bits << bit, bit + count);
        self.bytes[byte..byte + 8].copy_from_slice(&pending.to_le_bytes());
        self.at = Position { byte: byte + end as usize / 8, bit: end % 8, pending: pending >> (end & 56) };
    }

    #[inline(always)]
    fn block(&mut self, bytes: [u8; BLOCK]) {
        let pair = |index: usize| self.pairs[usize::from(u16::from_le_bytes(bytes.as_chunks().0[index]))];
        let pairs = [pair(0), pair(1), pair(2), pair(3)];
        // A shift takes its count from the low bits, so the lengths need not be picked out to be added.
        let (mut bits, mut count) = (0, 0_u32);
        for pair in pairs {
            bits |= u64::from(pair >> 8).wrapping_shl(count);
            count = count.wrapping_add(pair);
        }
        if count & 255 <= 56 {
            return self.bits(bits, count & 255);
        }
        std::hint::cold_path();
        for byte in bytes {
            self.symbol(byte.into());
        }
    }
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use super::*;
    use crate::color::Rgb;

    #[test]
    fn zlib_reads_back_every_byte_and_every_length_of_run() {
        let mut rng = fastrand::Rng::with_seed(1);
        for width in [1, 5, 6, 16, 733, 1366] {
            let mut image = Image::new(width, 400, Rgb([250, 3, 77]));
            for y in (0..400).filter(|y| y % 7 < 5) {
                // The rows that are sampled are smooth, so the others use the longest codes.
                let is_near_a_sample = (y % SAMPLED).abs_diff(SAMPLED / 2) <= 1;
                let most = if is_near_a_sample { 1 } else { 255 };
                let first = rng.usize(..width);
                for x in (first..width.min(first + 20)).chain((first + 20 + y..width).take(y % 50)) {
                    image.fill([x..x + 1, y..y + 1], Rgb([0; 3].map(|_| rng.u8(..=most))));
                }
            }
            let pixels = image.to_pixels();
            let reds = Vec::from_iter(pixels.iter().map(|pixel| pixel[0]));
            for (channels, bytes) in [(Channels::Rgb, pixels.into_flattened()), (Channels::Grey, reds)] {
                let length = bytes.len() / image.height;
                let above = |index: usize| index.checked_sub(length).map_or(0, |index| bytes[index]);
                let differences =
                    Vec::from_iter((0..bytes.len()).map(|index| bytes[index].wrapping_sub(above(index))));

                let mut read = Vec::new();
                flate2::read::ZlibDecoder::new(&compress(&image, channels)[..])
                    .read_to_end(&mut read)
                    .unwrap();
                assert!(read.into_iter().eq(differences.chunks(length).flat_map(|row| [&[2], row].concat())));
            }
        }
    }
}
