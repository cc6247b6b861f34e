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
    assert_eq!(image.pixels, [[100; 3], [175, 25, 55], [100; 3]]);
}

#[test]
fn a_line_is_as_thick_on_every_row() {
    for row in 2..60 {
        let mut framebuffer = Framebuffer::new(9, 64, vec![Dot::EMPTY; 9 * 64]);
        framebuffer.dots[9 * row..][..9].fill(Dot::line(Rgb::BLACK, 1.0));
        let mut image = Image::new(9, 64, Rgb::WHITE);
        resolve(&framebuffer, 1, 5, &mut image, [0, 0]);
        let inked: Vec<usize> = (0..64).filter(|y| image.pixels[9 * y + 4] == [0; 3]).collect();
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
