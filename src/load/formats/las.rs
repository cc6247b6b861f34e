//! LAS surveys, 1.0 to 1.4, and LAZ, which is the same compressed. COPC is LAZ whose chunks form an octree.

#[cfg(feature = "laz")]
use super::laszip::{Chunks, Records};
use crate::color::Rgb;
use crate::load::{Fault, Parsed, Progress, Scalar, limits};
use crate::mesh::MeshBuilder;
use crate::parallel;

/// Setting up the decoder for a chunk takes as long as decoding this many points.
#[cfg(feature = "laz")]
const SETUP: usize = 256;
/// So many chunks are decoded side by side before they are added to the rest.
#[cfg(feature = "laz")]
const BATCH: usize = 32;

#[derive(Default)]
struct Points {
    positions: Vec<[f64; 3]>,
    colors: Vec<[u16; 3]>,
    classes: Vec<u8>,
    intensities: Vec<f32>,
}

impl Points {
    #[inline]
    fn add(&mut self, header: &Header<'_>, point: &[u8]) {
        let short = |at: usize| u16::from_le_bytes([point[at], point[at + 1]]);
        let steps = |axis: usize| f64::from(i32::from_le_bytes(point.as_chunks().0[axis]));
        self.positions.push([0, 1, 2].map(|axis| steps(axis) * header.scale[axis] + header.offset[axis]));
        self.intensities.push(short(12).into());
        self.classes.push(point[header.class.0] & header.class.1);
        self.colors.extend(header.color.map(|at| [0, 2, 4].map(|channel| short(at + channel))));
    }

    #[cfg(feature = "laz")]
    fn append(&mut self, more: Self) {
        self.positions.extend(more.positions);
        self.colors.extend(more.colors);
        self.classes.extend(more.classes);
        self.intensities.extend(more.intensities);
    }
}

pub(super) fn parse(bytes: &[u8], progress: &Progress) -> Result<Parsed, Fault> {
    let header = Header::parse(bytes)?;
    let points = match header.laszip {
        #[cfg(not(feature = "laz"))]
        Some(_) => {
            return Err(Fault::new("LAZ is not read, because clipspace was built without its `laz` feature"));
        }
        #[cfg(feature = "laz")]
        Some(record) => decompress(bytes, &header, record, progress)?,
        None => read(bytes, &header, progress)?,
    };
    // Colours are meant to have 16 bits, but many have 8. Room for them is often left unfilled.
    let shift = if points.colors.as_flattened().iter().any(|&channel| channel > 255) { 8 } else { 0 };
    let filled = points.colors.iter().any(|&color| color != [0; 3] && color != [u16::MAX; 3]);
    let mut builder = MeshBuilder { positions: points.positions, ..MeshBuilder::default() };
    if filled {
        let color = |color: &[u16; 3]| Some(Rgb(color.map(|channel| (channel >> shift) as u8)));
        builder.attributes.vertex.colors = points.colors.iter().map(color).collect();
    }
    builder.attributes.vertex.set_readings(points.classes, &points.intensities);
    Ok(builder.into())
}

fn read(bytes: &[u8], header: &Header<'_>, progress: &Progress) -> Result<Points, Fault> {
    let (records, mut points) = (&bytes[header.start..], Points::default());
    let records = records.get(..header.count * header.length).ok_or_else(|| {
        let (count, found) = (header.count, records.len() / header.length);
        let cause = format!("the header counts {count} points but the file holds {found}; it is cut short");
        Fault::at_byte(bytes.len(), cause)
    })?;
    points.positions.reserve_exact(header.count);
    for run in records.chunks(header.length * parallel::GRAIN) {
        progress.advance(run.len())?;
        run.chunks(header.length).for_each(|point| points.add(header, point));
    }
    Ok(points)
}

#[cfg(feature = "laz")]
fn decompress(
    bytes: &[u8],
    header: &Header<'_>,
    record: &[u8],
    progress: &Progress,
) -> Result<Points, Fault> {
    let Header { start, count, length, .. } = *header;
    let chunks = Chunks::find(bytes, Records { start, count, length }, record)?;
    // A long point takes longer to decode, though no more of it is kept.
    let work = (header.count + SETUP * chunks.list.len()) * header.length.div_ceil(80);
    progress.budget.spend(work as u64, limits::Price::Element, "compressed points")?;
    let mut points = Points::default();
    points.positions.reserve_exact(header.count);
    for batch in chunks.list.chunks(BATCH) {
        let decoded = parallel::map_if(header.count > parallel::GRAIN, batch, |chunk| {
            progress.advance(chunk.bytes.len())?;
            let mut decoded = Points::default();
            let valid = chunks.decode(chunk, length, |point| decoded.add(header, point));
            let damaged = || Fault::at_byte(chunk.start, "this chunk of compressed points is damaged");
            valid.then_some(decoded).ok_or_else(damaged)
        });
        decoded.into_iter().try_for_each(|chunk| chunk.map(|chunk| points.append(chunk)))?;
    }
    Ok(points)
}

/// The least length of a point in each format, and where its red, green and blue are if it has them.
const FORMATS: [(usize, Option<usize>); 11] = [
    (20, None),
    (28, None),
    (26, Some(20)),
    (34, Some(28)),
    (57, None),
    (63, Some(28)),
    (30, None),
    (36, Some(30)),
    (38, Some(30)),
    (59, None),
    (67, Some(30)),
];

/// The byte that holds the points' format. LAZ sets one of its two high bits.
const FORMAT: usize = 104;
const RECORD_HEADER: usize = 54;

struct Header<'a> {
    /// Where the points start, how many there are, and the length of each.
    start: usize,
    count: usize,
    length: usize,
    /// Where in a point its colour is, and its class with the bits that count.
    color: Option<usize>,
    class: (usize, u8),
    scale: [f64; 3],
    offset: [f64; 3],
    /// What LASzip says about how the points are compressed, if they are.
    laszip: Option<&'a [u8]>,
}

pub(super) fn is_compressed(bytes: &[u8]) -> bool {
    bytes.get(FORMAT).is_some_and(|format| format >> 6 != 0)
}

impl<'a> Header<'a> {
    fn parse(bytes: &'a [u8]) -> Result<Self, Fault> {
        let number = |at: usize, scalar: Scalar| {
            let short =
                || Fault::at_byte(bytes.len(), "the file ends inside the LAS header; it is cut short");
            bytes.get(at..).and_then(|rest| scalar.read(rest, false)).ok_or_else(short)
        };
        let whole = |at: usize, scalar: Scalar| number(at, scalar).map(|value| value as usize);
        let float = |at: usize| number(at, Scalar::F64);
        let triple = |at: usize| Ok::<_, Fault>([float(at)?, float(at + 8)?, float(at + 16)?]);
        let major = whole(24, Scalar::U8)?;
        let minor = whole(25, Scalar::U8)?;
        let size = whole(94, Scalar::U16)?;
        if major != 1 {
            let cause = format!("this is LAS {major}.{minor}, and only 1.0 to 1.4 are read");
            return Err(Fault::at_byte(24, cause));
        }
        let format = whole(FORMAT, Scalar::U8)? & 0x3F;
        let length = whole(105, Scalar::U16)?;
        let unknown = || Fault::at_byte(FORMAT, format!("unknown point format {format}"));
        let &(least, color) = FORMATS.get(format).ok_or_else(unknown)?;
        if length < least {
            let cause = format!("a point of format {format} needs {least} bytes, not {length}");
            return Err(Fault::at_byte(105, cause));
        }
        // 1.4 has a wider count, but some writers fill in only the old one.
        let wide = if minor >= 4 && size >= 255 { whole(247, Scalar::U64)? } else { 0 };
        let (at, count) = if wide > 0 { (247, wide) } else { (107, whole(107, Scalar::U32)?) };
        let count = limits::count(count as u64, "points").map_err(|cause| Fault::at_byte(at, cause))?;
        let start = whole(96, Scalar::U32)?;
        if size < 227 || !(size..=bytes.len()).contains(&start) {
            let cause = format!("the points cannot start at byte {start}; the file is damaged or cut short");
            return Err(Fault::at_byte(96, cause));
        }
        let mut records = &bytes[size..start];
        let mut laszip = None;
        while is_compressed(bytes)
            && let Some((head, rest)) = records.split_first_chunk::<RECORD_HEADER>()
            && let Some((data, rest)) = rest.split_at_checked(u16::from_le_bytes([head[20], head[21]]).into())
        {
            laszip = laszip.or(head[2..].starts_with(b"laszip encoded").then_some(data));
            records = rest;
        }
        if is_compressed(bytes) && laszip.is_none() {
            return Err(Fault::at_byte(size, "the points are compressed, but there is no LASzip record"));
        }
        let class = if format < 6 { (15, 0x1F) } else { (16, 0xFF) };
        Ok(Self { start, count, length, color, class, scale: triple(131)?, offset: triple(155)?, laszip })
    }
}
