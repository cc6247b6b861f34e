//! LAS surveys, 1.0 to 1.4, and LAZ, which is the same compressed. COPC is LAZ whose chunks form an octree.

mod dimensions;
mod header;
#[cfg(feature = "laz")]
mod laszip;
mod units;

use self::dimensions::Dimension;
use self::header::{FLAGS, Header};
#[cfg(feature = "laz")]
use self::laszip::{Chunks, Records};
use self::units::Units;
use crate::color::Rgb;
use crate::load::text::counted;
use crate::load::{Fault, Parsed, Progress, recorder};
use crate::mesh::{Column, MeshBuilder};
use crate::parallel;

pub(super) use header::is_compressed;

/// Setting up the decoder for a chunk takes as long as decoding this many points.
#[cfg(feature = "laz")]
const SETUP: usize = 256;
/// This many chunks are decoded side by side before they are added to the rest.
#[cfg(feature = "laz")]
const BATCH: usize = 32;

#[derive(Clone, Default)]
struct Points {
    positions: Vec<[f64; 3]>,
    colors: Vec<[u16; 3]>,
    classes: Vec<u8>,
    intensities: Vec<f32>,
    /// False for a point that is withheld.
    kept: Vec<bool>,
    /// Those whose values are needed.
    dimensions: Vec<Dimension>,
}

impl Points {
    #[inline]
    fn add(&mut self, header: &Header, point: &[u8]) {
        let short = |at: usize| u16::from_le_bytes([point[at], point[at + 1]]);
        let steps = |axis: usize| f64::from(i32::from_le_bytes(point.as_chunks().0[axis]));
        self.positions.push([0, 1, 2].map(|axis| steps(axis) * header.scale[axis] + header.offset[axis]));
        self.intensities.push(short(12).into());
        self.classes.push(point[header.class.0] & header.class.1);
        let is_kept = point[FLAGS] & header.withheld == 0;
        self.kept.push(is_kept);
        self.dimensions.iter_mut().for_each(|dimension| dimension.add(point, is_kept));
        self.colors.extend(header.color.map(|at| [0, 2, 4].map(|channel| short(at + channel))));
    }

    #[cfg(feature = "laz")]
    fn append(&mut self, more: Self) {
        self.positions.extend(more.positions);
        self.colors.extend(more.colors);
        self.classes.extend(more.classes);
        self.intensities.extend(more.intensities);
        self.kept.extend(more.kept);
        self.dimensions
            .iter_mut()
            .zip(more.dimensions)
            .for_each(|(dimension, more)| dimension.recorder.append(more.recorder));
    }
}

pub(super) fn check_header(head: &[u8]) -> Result<(), Fault> {
    Header::parse(head).map(drop)
}

pub(super) fn parse(bytes: &[u8], progress: &Progress) -> Result<Parsed, Fault> {
    let header = Header::parse(bytes)?;
    let records = header.records(bytes)?;
    let laszip = records.iter().find(|record| record.user.starts_with(b"laszip encoded"));
    let all = dimensions::all(&header, &records, progress);
    let needed = all.iter().filter(|dimension| dimension.recorder.is_needed()).cloned().collect();
    let empty = Points { dimensions: needed, ..Points::default() };
    let mut points = match laszip {
        _ if !is_compressed(bytes) => read(bytes, &header, empty, progress)?,
        None => {
            return Err(Fault::at_byte(
                header.start,
                "the points are compressed, but there is no LASzip record",
            ));
        }
        #[cfg(not(feature = "laz"))]
        Some(_) => {
            return Err(Fault::new("LAZ is not read, because clipspace was built without its `laz` feature"));
        }
        #[cfg(feature = "laz")]
        Some(record) => decompress(bytes, &header, record.data, &empty, progress)?,
    };
    let mut builder = MeshBuilder { positions: points.positions, ..MeshBuilder::default() };
    let mut filled = points.dimensions.into_iter();
    let latest = |it: Dimension| if it.recorder.is_needed() { filled.next().unwrap_or(it) } else { it };
    builder.attributes.fields.points = recorder::finish(all.into_iter().map(latest).map(|it| it.recorder));
    let units = Units::new(&records);
    let mut warnings = Vec::from_iter(units.warning());
    if points.kept.contains(&false) {
        builder.keep_vertices(&points.kept);
        Column::retain(&mut points.colors, &points.kept);
        Column::retain(&mut points.classes, &points.kept);
        Column::retain(&mut points.intensities, &points.kept);
        if builder.positions.is_empty() {
            return Err(Fault::at_byte(header.start, "every point is withheld, which LAS counts as deleted"));
        }
        let count = counted(builder.skipped, "withheld point", "withheld points");
        warnings.push(format!("skipped {count}, which LAS counts as deleted"));
    }
    // Colours are meant to have 16 bits, but many have 8. Room for them is often left unfilled.
    let shift = if points.colors.as_flattened().iter().any(|&channel| channel > 255) { 8 } else { 0 };
    let filled = points.colors.iter().any(|&color| color != [0; 3] && color != [u16::MAX; 3]);
    if filled {
        let color = |color: &[u16; 3]| Some(Rgb(color.map(|channel| (channel >> shift) as u8)));
        builder.attributes.vertex.colors = points.colors.iter().map(color).collect();
    }
    builder.attributes.vertex.set_readings(points.classes, &points.intensities);
    Ok(Parsed { unit: units.horizontal, warnings, ..builder.into() })
}

fn read(bytes: &[u8], header: &Header, mut points: Points, progress: &Progress) -> Result<Points, Fault> {
    let records = &bytes[header.start..];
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
    header: &Header,
    record: &[u8],
    empty: &Points,
    progress: &Progress,
) -> Result<Points, Fault> {
    let Header { start, count, length, .. } = *header;
    let chunks = Chunks::find(bytes, Records { start, count, length }, record)?;
    // A long point takes longer to decode, though no more of it is kept.
    let work = (header.count + SETUP * chunks.list.len()) * header.length.div_ceil(80);
    progress.budget.spend(work as u64, crate::load::Price::Element, "compressed points")?;
    let mut points = empty.clone();
    points.positions.reserve_exact(header.count);
    for batch in chunks.list.chunks(BATCH) {
        let decoded = parallel::map_if(header.count > parallel::GRAIN, batch, |chunk| {
            progress.advance(chunk.bytes.len())?;
            let mut decoded = empty.clone();
            let valid = chunks.decode(chunk, length, |point| decoded.add(header, point));
            let damaged = || Fault::at_byte(chunk.start, "this chunk of compressed points is damaged");
            valid.then_some(decoded).ok_or_else(damaged)
        });
        decoded.into_iter().try_for_each(|chunk| chunk.map(|chunk| points.append(chunk)))?;
    }
    Ok(points)
}
