//! Niantic's SPZ: a header, and then six streams of bytes with one attribute of every splat in each.
//!
//! Up to version 3 the whole file is in gzip, and has been unpacked by now. In version 4 each stream is in
//! Zstandard.

use std::borrow::Cow;

use crate::load::splats::{self, Cloud, Splat, channel, from_smallest_three};
use crate::load::{Fault, Parsed, Price, Progress, limits};

pub(super) const MAGIC: &[u8] = b"NGSP";
/// What a colour's weight is multiplied by, so that more than the visible range fits a byte.
const COLOR_SCALE: f32 = 0.15;

pub(super) fn parse(bytes: &[u8], progress: &Progress) -> Result<Parsed, Fault> {
    let short = || Fault::at_byte(bytes.len(), "the file is cut short");
    let header: &[u8; 16] = bytes.first_chunk().ok_or_else(short)?;
    let [_, version, count, _] = [0, 1, 2, 3].map(|word| u32::from_le_bytes(header.as_chunks().0[word]));
    let [.., degree, fraction_bits, flags, _] = *header;
    if !(2..=4).contains(&version) {
        return Err(Fault::at_byte(4, format!("this is version {version} of SPZ, and only 2 to 4 are read")));
    }
    if degree > 4 || fraction_bits > 30 {
        return Err(Fault::at_byte(
            12,
            "the header's degree of harmonics or count of fractional bits is too large",
        ));
    }
    let (count, weights) = (limits::count(count.into(), "splats")?, usize::from(degree + 1).pow(2) - 1);
    let widths = [9, 1, 3, 3, if version == 2 { 3 } else { 4 }, 3 * weights];
    let sizes = widths.map(|width| width * count);
    let streams = if version == 4 {
        unpack(bytes, sizes, progress)?
    } else {
        let mut rest = &bytes[16..];
        sizes
            .iter()
            .map(|&size| rest.split_off(..size).map(Cow::from))
            .collect::<Option<_>>()
            .ok_or_else(short)?
    };
    let (mut cloud, unit) = (Cloud::new(count, degree > 0, progress)?, 0.5_f64.powi(fraction_bits.into()));
    for index in 0..count {
        let [position, alpha, color, scales, rotation, harmonics] =
            std::array::from_fn(|stream| &streams[stream][index * widths[stream]..][..widths[stream]]);
        let coordinate =
            |at: usize| i32::from_le_bytes([0, position[at], position[at + 1], position[at + 2]]) >> 8;
        let mut splat = Splat {
            position: [0, 3, 6].map(|at| f64::from(coordinate(at)) * unit),
            scales: [0, 1, 2].map(|axis| (f32::from(scales[axis]) / 16.0 - 10.0).exp()),
            rotation: quaternion(rotation),
            opacity: f32::from(alpha[0]) / 255.0,
            color: [0, 1, 2].map(|it| channel((f32::from(color[it]) / 255.0 - 0.5) / COLOR_SCALE)),
            ..Splat::default()
        };
        for (at, &byte) in harmonics.iter().enumerate().take(45) {
            splat.harmonics[at % 3][at / 3] = f32::from(byte) / 128.0 - 1.0;
        }
        cloud.add(&splat);
    }
    cloud.builder.attributes.is_antialiased = flags & 1 == 1;
    let notes = Vec::from_iter((degree > 3).then(|| "left out the harmonics of degree 4".to_owned()));
    Ok(Parsed { notes, up_axis: splats::up_axis(&cloud.builder.positions), ..cloud.builder.into() })
}

/// From x, y and z in version 2. Later ones have the smallest three components, each as a sign and 9 bits.
fn quaternion(bytes: &[u8]) -> [f32; 4] {
    let [x, y, z, w] = match bytes.first_chunk().map(|&word| u32::from_le_bytes(word)) {
        None => from_smallest_three(3, [0, 1, 2].map(|axis| f32::from(bytes[axis]) / 127.5 - 1.0)),
        Some(word) => {
            let component = |shift: u32| {
                let size = (word >> shift & 511) as f32 / 511.0 * std::f32::consts::FRAC_1_SQRT_2;
                if word >> shift & 512 == 0 { size } else { -size }
            };
            from_smallest_three(word as usize >> 30, [20, 10, 0].map(component))
        }
    };
    [w, x, y, z]
}

/// The streams of version 4, which should have these `sizes`. A table gives the packed size of each that is
/// not empty.
fn unpack(bytes: &[u8], sizes: [usize; 6], progress: &Progress) -> Result<Vec<Cow<'static, [u8]>>, Fault> {
    let short = || Fault::at_byte(bytes.len(), "the file is cut short");
    let start =
        u32::from_le_bytes(*bytes.get(16..).and_then(<[u8]>::first_chunk).ok_or_else(short)?) as usize;
    let mut rest = bytes.get(start..).ok_or_else(short)?;
    let mut table =
        rest.split_off(..16 * usize::from(bytes[15])).ok_or_else(short)?.as_chunks::<8>().0.iter().step_by(2);
    let mut stream = |size: usize| {
        if size == 0 {
            return Ok(Cow::default());
        }
        let at = bytes.len() - rest.len();
        let length =
            u64::from_le_bytes(*table.next().ok_or_else(|| Fault::at_byte(15, "there are too few streams"))?);
        let packed = rest.split_off(..length as usize).ok_or_else(short)?;
        progress.budget.spend(4 * size as u64, Price::Byte, "decompressed bytes")?;
        progress.advance(0)?;
        decompress(packed, size).map(Cow::from).map_err(|cause| Fault::at_byte(at, cause))
    };
    sizes.into_iter().map(&mut stream).collect()
}

#[cfg(feature = "zstd")]
fn decompress(packed: &[u8], size: usize) -> Result<Vec<u8>, String> {
    use std::io::Read;

    let mut bytes = vec![0; size];
    let read = || ruzstd::decoding::StreamingDecoder::new(packed).ok()?.read_exact(&mut bytes).ok();
    crate::contain::contained(read).flatten().ok_or("a stream's Zstandard data is damaged or cut short")?;
    Ok(bytes)
}

#[cfg(not(feature = "zstd"))]
fn decompress(_: &[u8], _: usize) -> Result<Vec<u8>, String> {
    Err("version 4 of SPZ needs Zstandard, and clipspace was built without its `zstd` feature".to_owned())
}
