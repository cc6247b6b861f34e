//! A cloud's splats as they are kept for drawing, and a sample of them for a coarse level of detail.

use std::mem::take;

use super::Column;
use super::attributes::VertexColumns;
use super::gaussian::{Gaussian, Harmonics};
use super::inliers::spread_sample;

/// Fewer than this stay in the processor's cache in any order.
const SORTED_FROM: usize = 1 << 16;

/// In a large cloud they are in the order of a Morton curve, so that those in one tile of a picture are close
/// in memory.
#[derive(Debug, Default)]
pub(crate) struct Splats {
    /// The vertex that each is at, and its stored position.
    pub vertices: Vec<u32>,
    pub centres: Vec<[f32; 3]>,
    pub gaussians: Vec<Gaussian>,
    pub harmonics: Vec<Harmonics>,
}

impl Splats {
    /// Takes them out of the `columns`. Most `positions` are within `reach` of the origin.
    pub(super) fn new(positions: &[[f32; 3]], reach: f32, columns: &mut VertexColumns) -> Self {
        let (mut gaussians, mut harmonics) = (take(&mut columns.gaussians), take(&mut columns.harmonics));
        if gaussians.len() != positions.len() {
            return Self::default();
        }
        let vertices = match positions.len() {
            count @ ..SORTED_FROM => Vec::from_iter(0..count as u32),
            _ => morton_order(positions, reach),
        };
        // They are moved round each cycle of the permutation, since a copy would double the memory.
        let mut is_placed = vec![false; vertices.len()];
        for start in 0..vertices.len() {
            let mut place = start;
            while !std::mem::replace(&mut is_placed[place], true) && vertices[place] as usize != start {
                let next = vertices[place] as usize;
                gaussians.swap(place, next);
                if !harmonics.is_empty() {
                    harmonics.swap(place, next);
                }
                place = next;
            }
        }
        Self {
            centres: vertices.iter().map(|&vertex| positions[vertex as usize]).collect(),
            vertices,
            gaussians,
            harmonics,
        }
    }

    /// Puts copies of them back, in the order of their vertices.
    pub(super) fn restore(&self, columns: &mut VertexColumns) {
        let mut places = vec![0; self.vertices.len()];
        (0..).zip(&self.vertices).for_each(|(place, &vertex)| places[vertex as usize] = place);
        columns.gaussians = self.gaussians.gather(&places);
        columns.harmonics = self.harmonics.gather(&places);
    }

    /// Picks about `most` splats, each with a factor for its covariance, which together cover as much as all
    /// do.
    ///
    /// This is importance sampling. A splat is kept with a chance in proportion to its area as seen from the
    /// middle of the cloud, and its area is divided by that chance. Large ones are kept as they are. Within
    /// the radius of the `core`, all count as equally far.
    pub fn thinned(&self, core: f32, most: usize) -> Vec<(u32, f32)> {
        let gaussians = &self.gaussians;
        let area = |index: usize| {
            let [x, y, z] = self.centres[index];
            gaussians[index].size().powi(2) / (core * core + f32::MIN_POSITIVE + x * x + y * y + z * z)
        };
        let sample = Vec::from_iter(spread_sample(gaussians.len(), 4096).map(area));
        let wanted = (most * sample.len()) as f32 / gaussians.len() as f32;
        // The least area that is sure to be kept is found by bisection, on the bits of a number that is not
        // negative.
        let kept = |least: f32| sample.iter().map(|area| (area / least).min(1.0)).sum::<f32>();
        let least = (0..31).rev().fold(1_u32, |bits, bit| {
            let more = bits | 1 << bit;
            if f32::from_bits(more).is_finite() && kept(f32::from_bits(more)) > wanted { more } else { bits }
        });
        let (mut chosen, mut owed) = (Vec::new(), 0.5);
        for index in 0..gaussians.len() {
            let chance = (area(index) / f32::from_bits(least)).min(1.0);
            owed += chance;
            if owed >= 1.0 {
                owed -= 1.0;
                chosen.push((index as u32, 1.0 / chance));
            }
        }
        chosen
    }
}

/// The indices of some positions, sorted by the interleaved bits of their cells in a grid. Cells grow beyond
/// `reach`.
fn morton_order(positions: &[[f32; 3]], reach: f32) -> Vec<u32> {
    let spread: [u32; 1024] =
        std::array::from_fn(|cell| (0..10).map(|bit| (cell as u32 >> bit & 1) << (3 * bit)).sum());
    let cell = |x: f32| spread[(512.0 + 511.0 * x / (x.abs() + reach)) as usize % 1024];
    let key = |(index, &[x, y, z]): (u64, &[f32; 3])| {
        u64::from(cell(x) | cell(y) << 1 | cell(z) << 2) << 32 | index
    };
    let mut keys = Vec::from_iter((0..).zip(positions).map(key));
    keys.sort_unstable();
    keys.iter().map(|&key| key as u32).collect()
}

#[test]
fn sorted_splats_keep_their_vertices_and_can_be_put_back() {
    let mut rng = fastrand::Rng::with_seed(1);
    let positions = Vec::from_iter((0..SORTED_FROM).map(|_| [0; 3].map(|_| rng.f32())));
    let gaussians =
        positions.iter().map(|&[x, ..]| Gaussian { covariance: [x; 6], ..Gaussian::default() }).collect();
    let mut columns = VertexColumns { gaussians, ..VertexColumns::default() };
    let splats = Splats::new(&positions, 1.0, &mut columns);
    let agree = |at: &[[f32; 3]], all: &[Gaussian]| {
        at.iter().map(|it| it[0]).eq(all.iter().map(|it| it.covariance[0]))
    };
    let steps: f32 = splats.centres.array_windows().map(|[a, b]| (a[0] - b[0]).abs()).sum();
    assert!(agree(&splats.centres, &splats.gaussians) && steps < 0.05 * SORTED_FROM as f32);
    splats.restore(&mut columns);
    assert!(agree(&positions, &columns.gaussians));
}
