//! A greyscale PNG as a height field: black is low and white is high.

use std::io::Cursor;

use crate::load::{Budget, Fault, Parsed, Price, limits};
use crate::mesh::shapes::height_field;

/// How high white stands, where the image's longer side runs from −1 to 1.
const RELIEF: f64 = 0.5;

pub(super) fn parse(bytes: &[u8], budget: &Budget) -> Result<Parsed, Fault> {
    let mut cursor = Cursor::new(bytes);
    let decoded = decode(&mut cursor, budget);
    let (frame, pixels) = decoded.map_err(|cause| Fault::at_byte(cursor.position() as usize, cause))?;
    let depth = frame.bit_depth as usize / 8;
    let samples = frame.color_type.samples();
    let channels = if samples < 3 { 1 } else { 3 };
    let height = |column: usize, row: usize| {
        let pixel = &pixels[row * frame.line_size + column * samples * depth..][..channels * depth];
        let level = |sample: &[u8]| f64::from(u16::from_be_bytes([sample[0], sample[depth - 1]])) / 65535.0;
        RELIEF * pixel.chunks(depth).map(level).sum::<f64>() / channels as f64
    };
    let builder = height_field(frame.width as usize, frame.height as usize, height);
    Ok(Parsed { is_terrain: true, ..builder.into() })
}

fn decode(cursor: &mut Cursor<&[u8]>, budget: &Budget) -> Result<(png::OutputInfo, Vec<u8>), String> {
    let broken = |error: png::DecodingError| format!("the PNG is damaged or cut short: {error}");
    let mut decoder = png::Decoder::new(cursor);
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut reader = decoder.read_info().map_err(broken)?;
    let (width, height) = reader.info().size();
    if width < 2 || height < 2 {
        return Err(format!("a height field needs at least 2x2 pixels, not {width}x{height}"));
    }
    let triangles = limits::count((u64::from(width) * u64::from(height)).saturating_mul(2), "triangles")?;
    budget.spend(triangles as u64 / 2 * 3, Price::Grid, "vertices and triangles")?;
    let mut pixels = vec![0; reader.output_buffer_size().unwrap_or(0)];
    let frame = reader.next_frame(&mut pixels).map_err(broken)?;
    Ok((frame, pixels))
}
