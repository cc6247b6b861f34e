//! Choosing a few colours to stand for all of an image's.
//!
//! Colours are counted in bins. The group of bins with the most error is then cut in two, again and
//! again. A lit model has few hues and many shades of each, so the bins are fine in brightness and
//! coarse in hue. Those of the usual quantizers are cubes, which leave a grey model 32 shades.

use super::image::Image;
use crate::color::Rgb;

const BINS: usize = 1 << 17;

/// The colours, of which the first is exactly the paper's, and the one that stands for each bin.
pub(crate) struct Palette {
    pub colors: Vec<Rgb>,
    indices: Vec<u8>,
}

/// A bin that has pixels in it.
struct Swatch {
    bin: usize,
    color: [f32; 3],
    weight: f32,
}

/// Seven bits of brightness, and five each of redness and blueness.
fn bin(pixel: [u8; 3]) -> usize {
    let [red, green, blue] = pixel.map(usize::from);
    let lean = |channel: usize| ((channel + 264 - green) / 16).min(31);
    ((red + 2 * green + blue) / 8) << 10 | lean(red) << 5 | lean(blue)
}

impl Palette {
    /// No more than `most` colours, which is from 2 to 256.
    pub fn new(image: &Image, most: usize) -> Self {
        let mut swatches = swatches(image);
        let mut groups: Vec<Group<'_>> =
            (!swatches.is_empty()).then(|| Group::new(&mut swatches)).into_iter().collect();
        while groups.len() < most - 1 {
            let divisible = groups.iter().enumerate().filter(|(_, group)| group.swatches.len() > 1);
            let worst = divisible.max_by(|a, b| a.1.error().total_cmp(&b.1.error()));
            let Some((worst, _)) = worst else { break };
            let halves = groups.swap_remove(worst).cut();
            groups.extend(halves);
        }
        groups.sort_by(|a, b| a.mean.iter().sum::<f32>().total_cmp(&b.mean.iter().sum()));
        let mut palette = Self { colors: vec![image.paper], indices: vec![0; BINS] };
        for group in groups {
            group.swatches.iter().for_each(|swatch| palette.indices[swatch.bin] = palette.colors.len() as u8);
            palette.colors.push(Rgb(group.mean.map(|channel| channel.round() as u8)));
        }
        palette
    }

    /// The index of the colour that stands for a pixel of the image.
    #[inline]
    pub fn index(&self, pixel: [u8; 3]) -> u8 {
        if pixel == self.colors[0].0 { 0 } else { self.indices[bin(pixel)] }
    }
}

/// A bin weighs as the root of its count, so that a small red label is not lost to a large grey wall.
fn swatches(image: &Image) -> Vec<Swatch> {
    let mut sums = vec![[0_u64; 4]; BINS];
    for &pixel in image.rows.iter().flat_map(|row| &row.pixels).filter(|&&pixel| pixel != image.paper.0) {
        let sum = &mut sums[bin(pixel)];
        let [red, green, blue] = pixel.map(u64::from);
        *sum = [sum[0] + red, sum[1] + green, sum[2] + blue, sum[3] + 1];
    }
    let swatch = |(bin, [red, green, blue, count]): (usize, [u64; 4])| Swatch {
        bin,
        color: [red, green, blue].map(|sum| sum as f32 / count as f32),
        weight: (count as f32).sqrt(),
    };
    sums.into_iter().enumerate().filter(|(_, sum)| sum[3] > 0).map(swatch).collect()
}

/// Swatches that are to share a colour.
struct Group<'a> {
    swatches: &'a mut [Swatch],
    mean: [f32; 3],
    /// The weighted sum of squared differences from the mean, in each channel.
    spread: [f32; 3],
}

impl<'a> Group<'a> {
    fn new(swatches: &'a mut [Swatch]) -> Self {
        let sum = |term: &dyn Fn(&Swatch) -> f32| {
            swatches.iter().map(|swatch| swatch.weight * term(swatch)).sum::<f32>()
        };
        let weight = sum(&|_| 1.0);
        let mean = [0, 1, 2].map(|channel| sum(&|swatch| swatch.color[channel]) / weight);
        let spread = [0, 1, 2].map(|channel| sum(&|swatch| (swatch.color[channel] - mean[channel]).powi(2)));
        Self { swatches, mean, spread }
    }

    fn error(&self) -> f32 {
        self.spread.iter().sum()
    }

    /// Cuts it at its mean, in the channel that it spreads furthest in.
    fn cut(self) -> [Self; 2] {
        let channel = (0..3).max_by(|&a, &b| self.spread[a].total_cmp(&self.spread[b])).unwrap_or(0);
        self.swatches.sort_unstable_by(|a, b| a.color[channel].total_cmp(&b.color[channel]));
        let middle = self.swatches.partition_point(|swatch| swatch.color[channel] < self.mean[channel]);
        let (low, high) = self.swatches.split_at_mut(middle.clamp(1, self.swatches.len() - 1));
        [Self::new(low), Self::new(high)]
    }
}
