//! The bytes of each protocol are decoded and compared in `tests/terminal/graphics.rs`.

use super::*;
use crate::color::Rgb;
use crate::raster::{Dot, Framebuffer};

#[test]
fn a_pixel_is_the_mean_of_its_samples_and_of_what_was_there() {
    let mut framebuffer = Framebuffer::new(4, 2, vec![Dot::EMPTY; 8]);
    [0, 1, 4].into_iter().for_each(|dot| framebuffer.dots[dot] = Dot::surface(Rgb([200, 0, 40]), 1.0));
    let mut image = Image::new(3, 1, Rgb([100; 3]));
    resolve(&framebuffer, 2, 1, &mut image, [1, 0]);
    assert_eq!(image.to_pixels(), [[100; 3], [175, 25, 55], [100; 3]]);
}

#[test]
fn a_line_is_as_thick_on_every_row() {
    for row in 2..60 {
        let mut framebuffer = Framebuffer::new(9, 64, vec![Dot::EMPTY; 9 * 64]);
        framebuffer.dots[9 * row..][..9].fill(Dot::line(Rgb::BLACK, 1.0));
        let mut image = Image::new(9, 64, Rgb::WHITE);
        resolve(&framebuffer, 1, 5, &mut image, [0, 0]);
        let inked: Vec<usize> = (0..64).filter(|&y| image.pixel([4, y]) == Rgb::BLACK).collect();
        assert_eq!(inked, Vec::from_iter(row - 2..=row + 2));
    }
}

#[test]
fn a_palette_keeps_the_paper_a_ramp_of_grey_and_a_small_red_label() {
    let mut image = Image::new(256, 100, Rgb([16, 16, 20]));
    (0..256).for_each(|x| image.fill([x..x + 1, 10..90], Rgb([x as u8; 3])));
    image.fill([0..10, 0..10], Rgb::RED);
    // Fourteen greys evenly spread would each stand for 18 levels.
    for (most, tolerance) in [(256, 1), (16, 18)] {
        let palette = Palette::new(&image, most);
        let shown = |pixel: [u8; 3]| palette.colors[usize::from(palette.index(pixel))];
        assert!(palette.colors.len() <= most);
        assert_eq!([shown(image.paper.0), shown(Rgb::RED.0)], [image.paper, Rgb::RED]);
        assert!((0..=255).all(|grey: u8| shown([grey; 3]).0[1].abs_diff(grey) <= tolerance));
    }
}

#[test]
fn an_image_drawn_in_any_order_has_the_pixels_that_a_plain_array_would() {
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..200 {
        let paper = Rgb([9, 8, 7]);
        let (mut image, mut plain) = (Image::new(70, 9, paper), [[paper.0; 70]; 9]);
        for _ in 0..rng.usize(..6) {
            let [columns, rows] = [70, 9].map(|side| {
                let start = rng.usize(..=side);
                start..rng.usize(start..=side)
            });
            let color = Rgb([0; 3].map(|_| rng.u8(..)));
            plain[rows.clone()].iter_mut().for_each(|row| row[columns.clone()].fill(color.0));
            if rng.bool() {
                image.fill([columns, rows], color);
            } else {
                image.paste(&Image::new(columns.len(), rows.len(), color), [columns.start, rows.start]);
            }
        }
        assert_eq!(image.to_pixels(), plain.as_flattened());
        let tripled = (4..20).flat_map(|y| (50..190).map(move |x| plain[y / 3][x / 3]));
        assert_eq!(image.part([50..190, 4..20], [210, 27]).to_pixels(), Vec::from_iter(tripled));
    }
}

#[test]
fn a_grey_image_is_sent_with_one_byte_a_pixel_and_one_tint_anywhere_is_kept() {
    let cases = [
        ([255; 3], [7; 3], 1),
        ([255; 3], [7, 7, 8], 3),
        ([255; 3], [7, 8, 7], 3),
        ([16, 16, 20], [7; 3], 3),
    ];
    for (paper, last, bytes_a_pixel) in cases {
        let mut image = Image::new(300, 20, Rgb(paper));
        (0..256).for_each(|x| image.fill([x + 20..x + 21, 3..x % 15 + 4], Rgb([x as u8; 3])));
        image.fill([299..300, 19..20], Rgb(last));

        let mut decoder = ::png::Decoder::new(std::io::Cursor::new(png::encode(&image, None)));
        decoder.set_transformations(::png::Transformations::EXPAND);
        let (mut reader, mut read) = (decoder.read_info().unwrap(), vec![0; 3 * 300 * 20]);
        reader.next_frame(&mut read).unwrap();
        assert_eq!(reader.info().bytes_per_pixel(), bytes_a_pixel);
        assert_eq!(read, image.to_pixels().as_flattened());
    }
}
