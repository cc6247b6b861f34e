//! The chunks of a LAZ file, which are compressed one by one. The `laz` crate allocates whatever a chunk or
//! its table claims. So each chunk is found and checked here, and the crate is handed no more than its bytes.

use std::io::Cursor;

use laz::laszip::ChunkTable;
use laz::record::{LayeredPointRecordDecompressor, RecordDecompressor, SequentialPointRecordDecompressor};
use laz::{LazItem, LazItemType, LazVlr};

use crate::contain::contained;
use crate::load::Fault;

/// The decoder keeps several tables for each byte of a point, so a point may have no more than this.
const LONGEST: usize = 2048;
/// The first field of the LASzip record, for a file that is one chunk with no table.
const UNCHUNKED: u8 = 1;

/// Where a file's points start, how many there are, and the length of each once it is decompressed.
#[derive(Clone, Copy)]
pub(super) struct Records {
    pub start: usize,
    pub count: usize,
    pub length: usize,
}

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
    pub fn find(bytes: &'a [u8], records: Records, record: &[u8]) -> Result<Self, Fault> {
        let vlr = contained(|| LazVlr::from_buffer(record).ok()).flatten();
        let fits = |vlr: &LazVlr| {
            let checked = |item: &LazItem| size(item).filter(|&size| size == item.size()).map(usize::from);
            vlr.items().iter().map(checked).sum::<Option<usize>>() == Some(records.length)
                && records.length <= LONGEST
        };
        let damaged = || Fault::new("the LASzip record is damaged, or does not fit the points");
        let vlr = vlr.filter(fits).ok_or_else(damaged)?;
        let layers: usize = vlr.items().iter().map(layers).sum();
        // Chunks follow the eight bytes that say where their table is.
        let mut start = records.start + 8;
        let mut left = records.count;
        let mut list = Vec::new();
        let mut table = match record[0] {
            _ if layers > 0 => Vec::new(),
            UNCHUNKED => {
                start = records.start;
                vec![(bytes.len() - start, left)]
            }
            _ => table(bytes, records, &vlr).unwrap_or_default(),
        }
        .into_iter();
        while left > 0 {
            // A layered chunk has its first point, its count, the size of each layer, and the layers.
            let layered = || {
                let counted = start + records.length;
                let sizes: Option<usize> = (1..=layers).map(|layer| word(bytes, counted + 4 * layer)).sum();
                Some((records.length + 4 + 4 * layers + sizes?, word(bytes, counted)?))
            };
            let chunk = if layers > 0 { layered() } else { table.next() }.and_then(|(size, count)| {
                Some(Chunk { start, bytes: bytes.get(start..)?.get(..size)?, count: count.min(left) })
            });
            let chunk = chunk.ok_or_else(|| {
                let count = records.count;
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
        let source = Cursor::new(chunk.bytes);
        let decoded = contained(|| {
            let is_layered = self.items.iter().any(|item| layers(item) > 0);
            let mut decoder: Box<dyn RecordDecompressor<_>> = if is_layered {
                Box::new(LayeredPointRecordDecompressor::new(source))
            } else {
                Box::new(SequentialPointRecordDecompressor::new(source))
            };
            decoder.set_fields_from(&self.items).ok()?;
            let mut point = vec![0; length];
            for _ in 0..chunk.count {
                decoder.decompress_next(&mut point).ok()?;
                visit(&point);
            }
            Some(())
        });
        decoded.flatten().is_some()
    }
}

/// The bytes and the points in each chunk.
fn table(bytes: &[u8], records: Records, vlr: &LazVlr) -> Option<Vec<(usize, usize)>> {
    let offset = |at: usize| {
        let offset = i64::from_le_bytes(*bytes.get(at..)?.first_chunk()?);
        usize::try_from(offset).ok().filter(|&offset| offset > records.start)
    };
    // A writer that could not seek back puts the offset at the very end.
    let at = offset(records.start).or_else(|| offset(bytes.len() - 8))?;
    word(bytes, at.checked_add(4)?).filter(|&count| count <= bytes.len() / records.length)?;
    let variable = vlr.uses_variable_size_chunks();
    let table = contained(|| ChunkTable::read(&mut Cursor::new(&bytes[at..]), variable).ok())??;
    let count = |listed: u64| if variable { listed } else { vlr.chunk_size().into() } as usize;
    Some(table.as_ref().iter().map(|entry| (entry.byte_count as usize, count(entry.point_count))).collect())
}
