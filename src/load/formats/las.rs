//! LAS surveys, and LAZ, which is the same compressed. COPC is LAZ whose chunks form an octree,
//! and reads like any other.
//!
//! The header of a LAS file, 1.0 to 1.4, and the one record after it that matters.
//!
//! The chunks of a LAZ file, which are compressed one by one.
//!
//! The `laz` crate allocates whatever a chunk or its table claims. So each chunk is found and
//! checked here, and the crate is handed no more than its bytes.

use std::io::Cursor;

use laz::laszip::ChunkTable;
use laz::record::{LayeredPointRecordDecompressor, RecordDecompressor, SequentialPointRecordDecompressor};
use laz::{LazItem, LazItemType, LazVlr};

use crate::color::Rgb;
use crate::contain::contained;
use crate::load::{Fault, Parsed, Price, Progress, Scalar, limits};
use crate::mesh::MeshBuilder;
use crate::parallel;

/// Setting up the decoder for a chunk takes as long as decoding this many points.
const SETUP: usize = 256;
/// So many chunks are decoded side by side before they are added to the rest.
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
        Some(record) => decompress(&Chunks::find(bytes, &header, record)?, &header, progress)?,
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
fn decompress(chunks: &Chunks<'_>, header: &Header<'_>, progress: &Progress) -> Result<Points, Fault> {
    // A long point takes longer to decode, though no more of it is kept.
    let work = (header.count + SETUP * chunks.list.len()) * header.length.div_ceil(80);
    progress.budget.spend(work as u64, Price::Element, "compressed points")?;
    let mut points = Points::default();
    points.positions.reserve_exact(header.count);
    for batch in chunks.list.chunks(BATCH) {
        let decoded = parallel::map_if(header.count > parallel::GRAIN, batch, |chunk| {
            progress.advance(chunk.bytes.len())?;
            let mut chunk_points = Points::default();
            let sound = chunks.decode(chunk, header.length, |point| chunk_points.add(header, point));
            sound
                .then_some(chunk_points)
                .ok_or_else(|| Fault::at_byte(chunk.start, "this chunk of compressed points is damaged"))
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

pub(super) struct Header<'a> {
    /// Where the points start, how many there are, and the length of each.
    pub start: usize,
    pub count: usize,
    pub length: usize,
    /// Where in a point its colour is, and its class with the bits that count.
    pub color: Option<usize>,
    pub class: (usize, u8),
    pub scale: [f64; 3],
    pub offset: [f64; 3],
    /// What LASzip says about how the points are compressed, if they are.
    pub laszip: Option<&'a [u8]>,
}

pub(super) fn is_compressed(bytes: &[u8]) -> bool {
    bytes.get(FORMAT).is_some_and(|format| format >> 6 != 0)
}

impl<'a> Header<'a> {
    pub fn parse(bytes: &'a [u8]) -> Result<Self, Fault> {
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

/// The decoder keeps several tables for each byte of a point, so a point may have no more than this.
const LONGEST: usize = 2048;
/// The first field of the LASzip record, for a file that is one chunk with no table.
const UNCHUNKED: u8 = 1;

pub(super) struct Chunk<'a> {
    /// Where it is in the file.
    pub start: usize,
    pub bytes: &'a [u8],
    pub count: usize,
}

pub(super) struct Chunks<'a> {
    items: Vec<LazItem>,
    pub list: Vec<Chunk<'a>>,
}

fn word(bytes: &[u8], at: usize) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?) as usize)
}

/// How many bytes the decoder will read for an item, whatever the record says.
fn size(item: &LazItem) -> Option<u16> {
    Some(match item.item_type() {
        LazItemType::Byte(count) | LazItemType::Byte14(count) => return (count > 0).then_some(count),
        LazItemType::Point10 => 20,
        LazItemType::Point14 => 30,
        LazItemType::GpsTime | LazItemType::RGBNIR14 => 8,
        LazItemType::RGB12 | LazItemType::RGB14 => 6,
        LazItemType::WavePacket13 | LazItemType::WavePacket14 => 29,
    })
}

/// How many layers an item of LAS 1.4 is kept in. The older items have none.
fn layers(item: &LazItem) -> usize {
    match item.item_type() {
        LazItemType::Point14 => 9,
        LazItemType::RGB14 | LazItemType::WavePacket14 => 1,
        LazItemType::RGBNIR14 => 2,
        LazItemType::Byte14(count) => count.into(),
        _ => 0,
    }
}

impl<'a> Chunks<'a> {
    pub fn find(bytes: &'a [u8], header: &Header<'_>, record: &[u8]) -> Result<Self, Fault> {
        let vlr = contained(|| LazVlr::from_buffer(record).ok()).flatten();
        let fits = |vlr: &LazVlr| {
            let checked = |item: &LazItem| size(item).filter(|&size| size == item.size()).map(usize::from);
            vlr.items().iter().map(checked).sum::<Option<usize>>() == Some(header.length)
                && header.length <= LONGEST
        };
        let vlr = vlr
            .filter(fits)
            .ok_or_else(|| Fault::new("the LASzip record is damaged, or does not fit the points"))?;
        let layers: usize = vlr.items().iter().map(layers).sum();
        // Chunks follow the eight bytes that say where their table is.
        let mut start = header.start + 8;
        let mut left = header.count;
        let mut list = Vec::new();
        let mut table = match record[0] {
            _ if layers > 0 => Vec::new(),
            UNCHUNKED => {
                start = header.start;
                vec![(bytes.len() - start, left)]
            }
            _ => table(bytes, header, &vlr).unwrap_or_default(),
        }
        .into_iter();
        while left > 0 {
            // A layered chunk has its first point, its count, the size of each layer, and the layers.
            let layered = || {
                let counted = start + header.length;
                let sizes: Option<usize> = (1..=layers).map(|layer| word(bytes, counted + 4 * layer)).sum();
                Some((header.length + 4 + 4 * layers + sizes?, word(bytes, counted)?))
            };
            let chunk = if layers > 0 { layered() } else { table.next() }.and_then(|(size, count)| {
                Some(Chunk { start, bytes: bytes.get(start..)?.get(..size)?, count: count.min(left) })
            });
            let chunk = chunk.ok_or_else(|| {
                let count = header.count;
                let cause = format!("{left} of {count} points are missing; the file is damaged or cut short");
                Fault::at_byte(start.min(bytes.len()), cause)
            })?;
            start += chunk.bytes.len();
            left -= chunk.count;
            list.push(chunk);
        }
        Ok(Self { items: vlr.items().clone(), list })
    }

    /// Visits each point of a chunk. False if it is damaged.
    pub fn decode(&self, chunk: &Chunk<'_>, length: usize, mut visit: impl FnMut(&[u8])) -> bool {
        let decoded = contained(|| {
            let source = Cursor::new(chunk.bytes);
            let mut decoder: Box<dyn RecordDecompressor<_>> =
                if self.items.iter().any(|item| layers(item) > 0) {
                    Box::new(LayeredPointRecordDecompressor::new(source))
                } else {
                    Box::new(SequentialPointRecordDecompressor::new(source))
                };
            decoder.set_fields_from(&self.items).ok()?;
            let mut point = vec![0; length];
            (0..chunk.count)
                .try_for_each(|_| decoder.decompress_next(&mut point).ok().map(|()| visit(&point)))
        });
        decoded.flatten().is_some()
    }
}

/// The bytes and the points in each chunk.
fn table(bytes: &[u8], header: &Header<'_>, vlr: &LazVlr) -> Option<Vec<(usize, usize)>> {
    let offset = |at: usize| {
        let offset = i64::from_le_bytes(*bytes.get(at..)?.first_chunk()?);
        usize::try_from(offset).ok().filter(|&offset| offset > header.start)
    };
    // A writer that could not seek back puts the offset at the very end.
    let at = offset(header.start).or_else(|| offset(bytes.len() - 8))?;
    word(bytes, at.checked_add(4)?).filter(|&count| count <= bytes.len() / header.length)?;
    let variable = vlr.uses_variable_size_chunks();
    let table = contained(|| ChunkTable::read(&mut Cursor::new(&bytes[at..]), variable).ok())??;
    let count = |listed: u64| if variable { listed } else { vlr.chunk_size().into() } as usize;
    Some(table.as_ref().iter().map(|entry| (entry.byte_count as usize, count(entry.point_count))).collect())
}
