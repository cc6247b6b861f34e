//! PNG at any resolution. Several frames make an animated PNG.

use std::io::{self, Write};
use std::time::Duration;

use crate::pixels::Image;

/// The images must be of one size. Each comes with how long it lasts.
pub(crate) fn write(
    frames: impl ExactSizeIterator<Item = io::Result<(Image, Duration)>>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let count = frames.len() as u32;
    let mut frames = frames.peekable();
    let (width, height) = match frames.peek() {
        Some(Ok((image, _))) => (image.width as u32, image.height as u32),
        _ => return frames.try_for_each(|frame| frame.map(drop)),
    };
    let mut encoder = png::Encoder::new(out, width, height);
    encoder.set_color(png::ColorType::Rgb);
    if count > 1 {
        encoder.set_animated(count, 0)?;
    }
    let mut writer = encoder.write_header()?;
    for frame in frames {
        let (image, duration) = frame?;
        if count > 1 {
            writer.set_frame_delay(duration.as_millis() as u16, 1000)?;
        }
        writer.write_image_data(image.to_pixels().as_flattened())?;
    }
    Ok(writer.finish()?)
}

pub(crate) fn bytes(image: Image) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    write([Ok((image, Duration::ZERO))].into_iter(), &mut bytes).map(|()| bytes)
}
