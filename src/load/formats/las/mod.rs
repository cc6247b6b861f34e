//! LAS surveys, and LAZ, which is the same compressed. COPC is LAZ whose chunks form an octree,
//! and reads like any other.

#[cfg(feature = "laz")]
mod chunks;
mod header;

#[cfg(feature = "laz")]
use self::chunks::Chunks;
use self::header::Header;
pub(in crate::load) use self::header::is_compressed;
use crate::load::budget::Price;
use crate::load::error::Fault;
use crate::load::parsed::Parsed;
use crate::load::progress::Progress;
use crate::parallel;
use crate::scene::{MeshBuilder, Readings, Rgb};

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

pub(in crate::load) fn parse(bytes: &[u8], progress: &Progress) -> Result<Parsed, Fault> {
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
    let colors = points
        .colors
        .iter()
        .filter(|_| filled)
        .map(|color| Some(Rgb(color.map(|channel| (channel >> shift) as u8))));
    let vertex_colors = colors.collect();
    let readings = Readings::new(points.classes, &points.intensities);
    Ok(MeshBuilder { positions: points.positions, vertex_colors, readings, ..MeshBuilder::default() }.into())
}

fn read(bytes: &[u8], header: &Header<'_>, progress: &Progress) -> Result<Points, Fault> {
    let (records, mut points) = (&bytes[header.start..], Points::default());
    let records = records.get(..header.count * header.length).ok_or_else(|| {
        let (count, found) = (header.count, records.len() / header.length);
        Fault::at_byte(
            bytes.len(),
            format!("the header counts {count} points but the file holds {found}; it is cut short"),
        )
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
    progress.budget.spend(work as u64, Price::Element, "compressed points").map_err(Fault::new)?;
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
