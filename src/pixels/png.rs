//! An image as a PNG, which is how both kitty and iTerm2 take one compressed.

use base64::Engine;
use base64::engine::general_purpose::PAD;
use png::{ColorType, Encoder, EncodingError, Filter};

use super::deflate::{self, Channels};
use super::image::Image;
use super::palette::Palette;

/// With all its colours it is made as fast as can be. If those are only greys, as for a model with no colours
/// of its own, it has one byte a pixel. With a palette it is made small.
pub(super) fn encode(image: &Image, palette: Option<&Palette>) -> Vec<u8> {
    let mut bytes = Vec::new();
    write(image, palette, &mut bytes).expect("an image has pixels, and memory takes all that is written");
    bytes
}

/// Both protocols send the file in base 64.
pub(super) fn to_base64(file: &[u8]) -> String {
    #[cfg(target_arch = "x86_64")]
    let engine = base64::engine::Simd::standard(PAD);
    #[cfg(not(target_arch = "x86_64"))]
    let engine = base64::engine::GeneralPurpose::new(&base64::alphabet::STANDARD, PAD);
    engine.encode(file)
}

fn write(image: &Image, palette: Option<&Palette>, out: &mut Vec<u8>) -> Result<(), EncodingError> {
    let mut encoder = Encoder::new(out, image.width as u32, image.height as u32);
    let Some(palette) = palette else {
        let data = if image.is_grey() {
            encoder.set_color(ColorType::Indexed);
            encoder.set_palette(Vec::from_iter((0..=u8::MAX).flat_map(|level| [level; 3])));
            deflate::compress(image, Channels::Grey)
        } else {
            encoder.set_color(ColorType::Rgb);
            deflate::compress(image, Channels::Rgb)
        };
        return encoder.write_header()?.write_chunk(png::chunk::IDAT, &data);
    };
    encoder.set_color(ColorType::Indexed);
    encoder.set_palette(palette.colors.iter().flat_map(|color| color.0).collect::<Vec<u8>>());
    encoder.set_filter(Filter::NoFilter);
    // The paper is the first colour.
    let mut indices = vec![0; image.width * image.height];
    for (indices, row) in indices.chunks_mut(image.width).zip(&image.rows) {
        for (index, &pixel) in indices[row.columns()].iter_mut().zip(&row.pixels) {
            *index = palette.index(pixel);
        }
    }
    encoder.write_header()?.write_image_data(&indices)
}
