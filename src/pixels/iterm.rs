//! iTerm2's inline images: a file in base 64, inside an operating system command.

use super::image::Image;
use super::palette::Palette;
use super::png;

/// Shows an image at the cursor, stretched over some `cells` or else at its own size.
pub(crate) fn show(image: &Image, palette: Option<&Palette>, cells: Option<[usize; 2]>) -> Vec<u8> {
    let file = png::encode(image, palette);
    let size = match cells {
        Some([columns, rows]) => format!("width={columns};height={rows}"),
        None => format!("width={}px;height={}px", image.width, image.height),
    };
    let keys = format!("inline=1;size={};{size};preserveAspectRatio=0", file.len());
    format!("\x1b]1337;File={keys}:{}\x07", png::to_base64(&file)).into_bytes()
}
