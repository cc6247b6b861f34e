//! PNG at any resolution. Several frames make an animated PNG.

use std::io::{self, Write};

use crate::parallel;
use crate::picture::{FRAME_TIME, ImageRenderer, Picture, PixelTarget};

pub(crate) fn write(pictures: &[Picture<'_>], target: PixelTarget, out: &mut dyn Write) -> io::Result<()> {
    let mut encoder = png::Encoder::new(out, target.width.into(), target.height.into());
    encoder.set_color(png::ColorType::Rgb);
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
