//! An image as a PNG, which is how both kitty and iTerm2 take one compressed.

use png::{ColorType, Encoder, EncodingError, Filter};

use super::deflate;
use super::image::Image;
use super::palette::Palette;

/// With all its colours it is made as fast as can be. With a palette it is made small.
pub(super) fn encode(image: &Image, palette: Option<&Palette>) -> Vec<u8> {
    let mut bytes = Vec::new();
    write(image, palette, &mut bytes).expect("an image has pixels, and memory takes all that is written");
    bytes
}

fn write(image: &Image, palette: Option<&Palette>, out: &mut Vec<u8>) -> Result<(), EncodingError> {
    let mut encoder = Encoder::new(out, image.width as u32, image.height as u32);
    let Some(palette) = palette else {
        encoder.set_color(ColorType::Rgb);
        let data = deflate::compress(image.pixels.as_flattened(), 3 * image.width);
        return encoder.write_header()?.write_chunk(png::chunk::IDAT, &data);
    };
    encoder.set_color(ColorType::Indexed);
    encoder.set_palette(palette.colors.iter().flat_map(|color| color.0).collect::<Vec<u8>>());
    encoder.set_filter(Filter::NoFilter);
    let indices: Vec<u8> = image.pixels.iter().map(|&pixel| palette.index(pixel)).collect();
    encoder.write_header()?.write_image_data(&indices)
}
