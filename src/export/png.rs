//! PNG at any resolution. Several frames make an animated PNG.

use std::io::{self, Write};

use crate::parallel;
use crate::picture::{FRAME_TIME, ImageRenderer, Picture, PixelTarget};
use crate::pixels::Image;

pub(crate) fn write(pictures: &[Picture<'_>], target: PixelTarget, out: &mut dyn Write) -> io::Result<()> {
    let mut encoder = encoder(target.width.into(), target.height.into(), out);
    if pictures.len() > 1 {
        encoder.set_animated(pictures.len() as u32, 0)?;
        encoder.set_frame_delay(FRAME_TIME.as_millis() as u16, 1000)?;
    }
    let mut writer = encoder.write_header()?;
    let mut renderer = ImageRenderer::default();
    let images = pictures.iter().map(|picture| renderer.render(picture, target).map_err(io::Error::other));
    parallel::ahead(images, |images| {
        for image in images {
            writer.write_image_data(image?.pixels.as_flattened())?;
        }
        io::Result::Ok(())
    })?;
    Ok(writer.finish()?)
}

/// Writes an image that has been drawn already.
pub(crate) fn write_image(image: &Image, out: &mut dyn Write) -> io::Result<()> {
    let mut writer = encoder(image.width as u32, image.height as u32, out).write_header()?;
    writer.write_image_data(image.pixels.as_flattened())?;
    Ok(writer.finish()?)
}

fn encoder(width: u32, height: u32, out: &mut dyn Write) -> png::Encoder<'static, &mut dyn Write> {
    let mut encoder = png::Encoder::new(out, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder
}
