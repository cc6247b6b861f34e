//! What a scanner recorded at each point besides its place and colour, and the colours that show it.

use super::Rgb;
use super::scatter::spread_sample;

/// This share of the intensities, at each end, is beyond black or white. A few glints would
/// otherwise leave all else dark.
const TAIL: f64 = 0.02;
const SAMPLE: usize = 4096;

/// Each list is empty, or has an entry for each point.
#[derive(Clone, Debug, Default)]
pub(crate) struct Readings {
    /// As LAS numbers them.
    pub classes: Vec<u8>,
    pub intensities: Vec<u8>,
}

impl Readings {
    /// A list that is the same throughout says nothing, and is dropped.
    pub fn new(classes: Vec<u8>, intensities: &[f32]) -> Self {
        let mut sample: Vec<f32> =
            spread_sample(intensities.len(), SAMPLE).map(|point| intensities[point]).collect();
        sample.retain(|intensity| intensity.is_finite());
        sample.sort_unstable_by(f32::total_cmp);
        let skipped = (TAIL * sample.len() as f64) as usize;
        let range = sample.get(skipped).zip(sample.iter().nth_back(skipped)).filter(|(low, high)| low < high);
        let stretched = |(low, high): (&f32, &f32)| {
            intensities.iter().map(|intensity| ((intensity - low) / (high - low) * 255.0) as u8).collect()
        };
        // Classes 0 and 1 both mean that a point has none.
        let telling = classes.iter().any(|&class| class.max(1) != classes[0].max(1));
        Self {
            classes: if telling { classes } else { Vec::new() },
            intensities: range.map_or(Vec::new(), stretched),
        }
    }

    /// In the colours that surveyors are used to.
    #[inline]
    pub fn class(&self, point: u32) -> Option<Rgb> {
        Some(Rgb(match *self.classes.get(point as usize)? {
            0 | 1 => [175, 180, 190],
            // Ground, then low, middling and high plants, then buildings.
            2 => [200, 150, 90],
            3 => [170, 220, 110],
            4 => [95, 195, 85],
            5 => [40, 160, 75],
            6 => [240, 100, 80],
            // Noise, water, roads, and wires with their towers.
            7 | 18 => [240, 90, 240],
            9 => [80, 150, 255],
            11 => [120, 120, 130],
            13..=16 => [250, 220, 60],
            other => Rgb::of_part(other.into()).0,
        }))
    }

    #[inline]
    pub fn intensity(&self, point: u32) -> Option<Rgb> {
        Some(Rgb([60; 3]).mix(Rgb([250; 3]), f32::from(*self.intensities.get(point as usize)?) / 255.0))
    }
}
