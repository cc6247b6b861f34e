//! A zlib stream of an image's rows, made as quickly as can be. It is the data of a PNG with the "Up" filter.
//!
//! Each row is stored as its difference from the row above. That is zero where the image is empty, and small
//! where it is smooth. So the only matches are runs of zeros, and the rest is left to a Huffman code that is
//! fitted to a few of the rows. The `png` crate's fastest setting takes longer, and gives more bytes.

use std::collections::BinaryHeap;

use fearless_simd::{Level, dispatch};
use simd_adler32::Adler32;

/// The PNG filter type that starts each row.
const UP_FILTER: u8 = 2;
/// Bytes are tested for zero, and skipped, in blocks of this size.
const BLOCK: usize = 8;
/// The symbols of DEFLATE (RFC 1951): 256 bytes, the end of the block, and 29 for the lengths of matches.
const SYMBOLS: usize = 286;
const END: usize = 256;
const LONGEST_MATCH: usize = 258;
/// No code has more bits than this, so four can be written at once.
const LONGEST_CODE: u32 = 12;
/// The code is fitted to one row in this many.
const SAMPLED: usize = 23;

/// Compresses `rows` that are each `width` bytes long.
pub(super) fn compress(rows: &[u8], width: usize) -> Vec<u8> {
    let (height, mut difference) = (rows.len() / width, vec![0; width]);
    let mut counts = Counts([1; SYMBOLS]);
    for y in (height.min(SAMPLED) / 2..height).step_by(SAMPLED) {
        filter(rows, y, &mut difference);
        encode_row(&difference, &mut counts);
    }
    let code = HuffmanCode::new(&counts);

    let mut bytes = vec![0; 256];
    let mut end = BitWriter::new(&code, &mut bytes, Position::default()).header();
    let mut checksum = Adler32::new();
    dispatch!(Level::new(), _ => for y in 0..height {
        filter(rows, y, &mut difference);
        checksum.write(&[UP_FILTER]);
        checksum.write(&difference);
        bytes.resize(bytes.len().max(end.byte + 2 * width + 32), 0);
        let mut writer = BitWriter::new(&code, &mut bytes, end);
        encode_row(&difference, &mut writer);
        end = writer.at;
    });

    let mut writer = BitWriter::new(&code, &mut bytes, end);
    writer.symbol(END);
    let length = writer.at.byte + usize::from(writer.at.bit > 0);
    bytes.truncate(length);
    bytes.extend(checksum.finish().to_be_bytes());
    bytes
}

/// Subtracts the row above from a row.
#[inline(always)]
fn filter(rows: &[u8], y: usize, difference: &mut [u8]) {
    let (before, row) = rows.split_at(y * difference.len());
    let Some(above) = before.rchunks_exact(difference.len()).next() else {
        return difference.copy_from_slice(&row[..difference.len()]);
    };
    for ((difference, byte), above) in difference.iter_mut().zip(row).zip(above) {
        *difference = byte.wrapping_sub(*above);
    }
}

/// Something that is given the symbols of a stream.
trait Sink {
    fn symbol(&mut self, symbol: usize);
    /// Up to 56 bits that are not coded, the first of them lowest.
    fn bits(&mut self, bits: u64, count: u32);
    fn four_bytes(&mut self, bytes: [u8; 4]);
}

#[inline(always)]
fn encode_row(row: &[u8], sink: &mut impl Sink) {
    sink.symbol(UP_FILTER.into());
    let (mut blocks, rest) = row.as_chunks::<BLOCK>();
    while !blocks.is_empty() {
        // The background is passed over eight blocks at a time.
        let is_empty = |eight: &&[[u8; BLOCK]; 8]| {
            eight.iter().fold(0, |any, &block| any | u64::from_ne_bytes(block)) == 0
        };
        let skipped = 8 * blocks.as_chunks().0.iter().take_while(is_empty).count();
        let empty = skipped + blocks[skipped..].iter().take_while(|&&block| block == [0; BLOCK]).count();
        if empty > 0 {
            encode_zeros(BLOCK * empty, sink);
        }
        blocks = &blocks[empty..];
        while let [block, later @ ..] = blocks
            && *block != [0; BLOCK]
        {
            for &four in block.as_chunks().0 {
                sink.four_bytes(four);
            }
            blocks = later;
        }
    }
    for &byte in rest {
        sink.symbol(byte.into());
    }
}

/// One zero, and then matches at a distance of 1. That distance is the single bit 0.
#[inline(always)]
fn encode_zeros(count: usize, sink: &mut impl Sink) {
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

    fn four_bytes(&mut self, bytes: [u8; 4]) {
        bytes.into_iter().for_each(|byte| self.symbol(byte.into()));
    }
}

struct HuffmanCode {
    lengths: [u32; SYMBOLS],
    bits: [u32; SYMBOLS],
    /// For every two bytes, both codes end to end, with their length in the top byte.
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

        let mut pairs = Vec::with_capacity(END * END);
        dispatch!(Level::new(), _ => for second in 0..END {
            let both = |first: usize| bits[first] | bits[second] << lengths[first];
            pairs.extend((0..END).map(|first| both(first) | (lengths[first] + lengths[second]) << 24));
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
    pairs: &'a [u32],
    bytes: &'a mut [u8],
    at: Position,
}

impl<'a> BitWriter<'a> {
    #[inline(always)]
    fn new(code: &'a HuffmanCode, bytes: &'a mut [u8], at: Position) -> Self {
        Self { code, pairs: &code.pairs[..END * END], bytes, at }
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
    fn four_bytes(&mut self, bytes: [u8; 4]) {
        let both = u32::from_le_bytes(bytes) as usize;
        let (first, second) = (self.pairs[both & 0xFFFF], self.pairs[both >> 16]);
        let bits = u64::from(first & 0xFF_FFFF) | u64::from(second & 0xFF_FFFF) << (first >> 24);
        self.bits(bits, (first >> 24) + (second >> 24));
    }
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use super::*;

    #[test]
    fn zlib_reads_back_every_byte_and_every_length_of_run() {
        let mut rng = fastrand::Rng::with_seed(1);
        for width in [1, 15, 16, 17, 48, 2200, 4099] {
            let mut differences = vec![0_u8; 300 * width];
            for (index, row) in differences.chunks_mut(width).enumerate() {
                let noisy = (BLOCK * index).min(width);
                // The rows that are sampled are smooth, so the others use the longest codes.
                let most = if index % SAMPLED == SAMPLED / 2 { 1 } else { 255 };
                if index % 7 != 3 {
                    row[noisy..].iter_mut().for_each(|byte| *byte = rng.u8(..=most));
                }
            }
            let mut rows = differences.clone();
            (width..rows.len()).for_each(|index| rows[index] = rows[index].wrapping_add(rows[index - width]));

            let mut read = Vec::new();
            flate2::read::ZlibDecoder::new(&compress(&rows, width)[..]).read_to_end(&mut read).unwrap();
            assert!(read.into_iter().eq(differences.chunks(width).flat_map(|row| [&[2], row].concat())));
        }
    }
}
