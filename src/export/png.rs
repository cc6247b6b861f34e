//! PNG at any resolution. Several frames make an animated PNG.

use std::io::{self, Write};

use super::page::{FRAME_TIME, Page};
use super::press::Press;
use crate::parallel;
use crate::picture::Picture;

pub(crate) fn write(pictures: &[Picture<'_>], page: Page, out: &mut dyn Write) -> io::Result<()> {
    let mut encoder = png::Encoder::new(out, page.width.into(), page.height.into());
    encoder.set_color(png::ColorType::Rgb);
    if pictures.len() > 1 {
        encoder.set_animated(pictures.len() as u32, 0)?;
        encoder.set_frame_delay(FRAME_TIME.as_millis() as u16, 1000)?;
    }
    let mut writer = encoder.write_header()?;
    let mut press = Press::default();
    let images = pictures.iter().map(|picture| press.draw(picture, page).map_err(io::Error::other));
    parallel::ahead(images, |images| {
        for image in images {
            writer.write_image_data(image?.pixels.as_flattened())?;
        }
        io::Result::Ok(())
    })?;
    Ok(writer.finish()?)
}
