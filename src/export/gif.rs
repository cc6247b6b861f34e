//! GIF. Each frame has a palette of its own, and holds only what differs from the frame before.

use std::io::{self, Write};
use std::ops::Range;
use std::time::Duration;

use gif::{DisposalMethod, Encoder, Frame, Repeat};

use crate::pixels::{Image, Palette};

/// The last of a frame's 256 colours lets the frame before show through.
const UNCHANGED: u8 = 255;

/// The images must be of one size. Each comes with how long it lasts.
pub(crate) fn write(
    mut frames: impl Iterator<Item = io::Result<(Image, Duration)>>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let Some(first) = frames.next().transpose()? else { return Ok(()) };
    let mut encoder =
        Encoder::new(out, first.0.width as u16, first.0.height as u16, &[]).map_err(io::Error::other)?;
    encoder.set_repeat(Repeat::Infinite).map_err(io::Error::other)?;
    let mut before: Option<Image> = None;
    for next in [Ok(first)].into_iter().chain(frames) {
        let (image, duration) = next?;
        encoder.write_frame(&frame(&image, before.as_ref(), duration)).map_err(io::Error::other)?;
        before = Some(image);
    }
    encoder.into_inner().map(drop).map_err(io::Error::other)
}

fn frame(image: &Image, before: Option<&Image>, duration: Duration) -> Frame<'static> {
    let is_changed =
        |x: usize, y: usize| before.is_none_or(|before| before.pixel([x, y]) != image.pixel([x, y]));
    let rows = extent(image.height, |y| (0..image.width).any(|x| is_changed(x, y)));
    let columns = extent(image.width, |x| rows.clone().any(|y| is_changed(x, y)));
    let palette = Palette::new(image, UNCHANGED.into());
    let index = |x: usize, y: usize| {
        if is_changed(x, y) { palette.index(image.pixel([x, y]).0) } else { UNCHANGED }
    };
    let mut colors = Vec::from_iter(palette.colors.iter().flat_map(|color| color.0));
    colors.resize(3 * 256, 0);
    Frame {
        delay: (duration.as_millis() / 10) as u16,
        dispose: DisposalMethod::Keep,
        transparent: before.map(|_| UNCHANGED),
        left: columns.start as u16,
        top: rows.start as u16,
        width: columns.len() as u16,
        height: rows.len() as u16,
        palette: Some(colors),
        buffer: rows.clone().flat_map(|y| columns.clone().map(move |x| index(x, y))).collect(),
        ..Frame::default()
    }
}

/// From the first index that is wanted to the last. A frame cannot be empty, so with none it is the first
/// alone.
fn extent(count: usize, is_wanted: impl Fn(usize) -> bool) -> Range<usize> {
    let first = (0..count).find(|&index| is_wanted(index)).unwrap_or(0);
    first..(first..count).rfind(|&index| is_wanted(index)).unwrap_or(first) + 1
}
