//! The distance from every point of one surface to another, by branch and bound.
//!
//! Each face is sampled at its corners and its centre. But the greatest distance can lie anywhere on it, as
//! it does over a new hole. So the [pieces](Piece) whose upper bounds leave room for a surprise are split,
//! the worst first.

use std::collections::BinaryHeap;

use cgmath::InnerSpace;
use serde::Serialize;

use super::piece::{self, Piece, Sample};
use super::target::Target;
use crate::analysis::surface::Surface;
use crate::load::{Cancelled, Progress};
use crate::mesh::bvh::Nearest;
use crate::parallel;

/// The greatest distance is sought to this share of itself, and that of each region to `REGION_ACCURACY`.
const ACCURACY: f64 = 0.005;
const REGION_ACCURACY: f64 = 0.02;
/// A piece's mean is sampled, and not worked out from its corners, if its bound is this many times what they
/// have seen. With more than `MOST_SAMPLED` elements, each is too small for that to repay the time.
const ROUGH: f64 = 1.5;
const MOST_SAMPLED: usize = 400_000;
/// No piece is split for the sake of a region's outline once it is this share of the scene's diagonal.
const FINEST: f64 = 1.0 / 1500.0;
/// The most splits in each of the three searches. They bound the time where every face has been remeshed.
const SPLITS_FOR_MAXIMUM: usize = 40_000;
const SPLITS_FOR_REGIONS: usize = 25_000;
const FINAL_SPLITS: usize = 5000;
/// This many pieces are split side by side, and this many faces sampled in one run.
const BATCH: usize = 512;
const RUN: usize = 4096;

/// The shares of a whole comparison's time that sampling and refining take, one way.
const SAMPLING_SHARE: f64 = 0.25;
const REFINING_SHARE: f64 = 0.1;

pub(super) struct Distances<'a> {
    pub surface: &'a Surface,
    pub target: &'a Target,
    pub vertices: Vec<Nearest>,
    /// For each face, what is nearest to its centre, and its upper bound.
    faces: Vec<(Nearest, f64)>,
    /// The *elements* are the faces and then these pieces of them.
    pieces: Vec<Piece>,
    /// For each element, whether smaller ones have taken its place.
    is_split: Vec<bool>,
    max: f64,
    /// What is further than this has changed.
    pub threshold: f64,
}

/// They are NaN or infinite if either version is nothing.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Statistics {
    pub max: f64,
    pub mean: f64,
    pub rms: f64,
}

impl<'a> Distances<'a> {
    pub fn new(
        surface: &'a Surface,
        target: &'a Target,
        tolerance: f64,
        progress: &Progress,
    ) -> Result<Self, Cancelled> {
        let vertices = in_runs(
            surface.positions.len(),
            progress,
            SAMPLING_SHARE / 3.0,
            |vertex, last: Option<&Nearest>| {
                target.nearest(surface.position(vertex), last.copied().unwrap_or_default())
            },
        )?;
        let faces = in_runs(surface.triangles.len(), progress, SAMPLING_SHARE * 2.0 / 3.0, |face, _| {
            let [a, b, c] = surface.triangles[face as usize];
            let first = vertices[a as usize];
            if a == b && a == c {
                return (first, first.distance);
            }
            let nearest = target.nearest(surface.centroid(face), first);
            (nearest, piece::bound(surface.corners(face).into_iter(), nearest, target))
        })?;
        let sampled = vertices.iter().chain(faces.iter().map(|(nearest, _)| nearest));
        let max = sampled.map(|nearest| nearest.distance).fold(f64::NAN, f64::max);
        // Unless the target has these very points, one that falls in a gap between its own has not changed.
        let matched = faces.iter().filter(|(nearest, _)| nearest.distance <= tolerance).count();
        let is_resampled = 2 * matched < faces.len() || surface.face_count > 0;
        let threshold = if is_resampled { tolerance.max(target.gap) } else { tolerance };
        let is_split = vec![false; faces.len()];
        let mut distances =
            Self { surface, target, vertices, faces, pieces: Vec::new(), is_split, max, threshold };
        if max.is_finite() {
            distances.refine(progress)?;
        }
        Ok(distances)
    }

    fn refine(&mut self, progress: &Progress) -> Result<(), Cancelled> {
        let (threshold, target, noise) = (self.threshold, self.target, self.target.noise);
        let finest = FINEST * self.surface.bounds.size().magnitude();
        let may_be_greatest = |piece: &Piece, max: f64| piece.bound > (1.0 + ACCURACY) * max + 4.0 * noise;
        // First, wherever the greatest distance could be hiding.
        self.split_worst(SPLITS_FOR_MAXIMUM, progress, |piece, max| {
            may_be_greatest(piece, max).then_some(piece.bound)
        })?;
        // Then wherever a change could be hiding, or has an outline that is still rough.
        self.split_worst(SPLITS_FOR_REGIONS, progress, |piece, _| {
            if piece.bound <= threshold {
                return None;
            }
            let (seen, size) = (piece.furthest().distance(), piece.size());
            let error = (piece.bound - seen).max(piece.curvature());
            // Where the distance rises from below the threshold, a band of about this width has not changed.
            let has_unchanged_corner = piece.corners.iter().any(|corner| corner.distance() <= threshold);
            let band = if has_unchanged_corner { size * threshold / seen } else { 0.0 };
            // An unchanged corner that rests on some other triangle may end a long strip that has not changed
            // either.
            let rests_elsewhere = |corner: &Sample| {
                corner.distance() <= threshold
                    && target.distance2(piece.centre.nearest.number, corner.at).sqrt() > threshold + finest
            };
            let is_rough = error > (REGION_ACCURACY * seen).max(threshold / 4.0)
                || band > 8.0 * finest
                || piece.corners.iter().any(rests_elsewhere);
            let is_worth_it = if seen <= threshold { size > threshold } else { size > finest && is_rough };
            is_worth_it.then_some(error.max(threshold) * size)
        })?;
        // If the first search ran out, the places that are nearly the furthest are the likeliest.
        self.split_worst(FINAL_SPLITS, progress, |piece, max| {
            may_be_greatest(piece, max).then(|| piece.furthest().distance())
        })
    }

    /// Splits at most `most` pieces in order of their `urgency`, which is given the greatest distance so far.
    fn split_worst(
        &mut self,
        most: usize,
        progress: &Progress,
        urgency: impl Fn(&Piece, f64) -> Option<f64> + Sync,
    ) -> Result<(), Cancelled> {
        // The bits of numbers that are not negative are in the same order as the numbers.
        let entry = |index: usize, piece: &Piece, max: f64| Some((urgency(piece, max)?.to_bits(), index));
        let mut waiting = BinaryHeap::from(self.filter_map(|index, piece| entry(index, piece, self.max)));
        let mut left = most;
        while left > 0 && !waiting.is_empty() {
            // A batch that is small at first lets the greatest distance be found before much is split in
            // vain.
            let count = BATCH.min(left).min(8 + (most - left) / 4);
            let batch =
                Vec::from_iter(std::iter::from_fn(|| waiting.pop()).take(count).map(|(_, index)| index));
            let runs = parallel::map_if(batch.len() == BATCH, batch.chunks(BATCH / 8), |run| {
                let mut scratch = None;
                let split = |&index: &usize| {
                    let piece = self.element(index, &mut scratch);
                    Some((index, urgency(piece, self.max).and_then(|_| piece.split(self.target))?))
                };
                Vec::from_iter(run.iter().filter_map(split))
            });
            for (index, halves) in runs.into_iter().flatten() {
                left -= 1;
                self.is_split[index] = true;
                for half in halves {
                    self.max = self.max.max(half.furthest().distance());
                    waiting.extend(entry(self.is_split.len(), &half, self.max));
                    self.is_split.push(false);
                    self.pieces.push(half);
                }
            }
            progress.add(0.0)?;
        }
        progress.add(REFINING_SHARE / 3.0)
    }

    /// A distance as it is coloured. What is only a gap between the target's points is none.
    pub fn shown(&self, distance: f64) -> f64 {
        if distance <= self.threshold.min(self.target.gap) { 0.0 } else { distance }
    }

    /// A face is made into a piece in `scratch`, whose memory is used again for the next.
    pub fn element<'b>(&'b self, index: usize, scratch: &'b mut Option<Piece>) -> &'b Piece {
        let Some(&(nearest, bound)) = self.faces.get(index) else {
            return &self.pieces[index - self.faces.len()];
        };
        let mut corners = scratch.take().map_or(Vec::new(), |piece| piece.corners);
        let sample = |vertex: u32| Sample {
            at: self.surface.position(vertex),
            nearest: self.vertices[vertex as usize],
        };
        corners.clear();
        corners.extend(self.surface.triangles[index].iter().copied().map(sample));
        let centre = Sample { at: self.surface.centroid(index as u32), nearest };
        scratch.insert(Piece { face: index as u32, corners, centre, bound })
    }

    /// The pieces that have not been split again, each with its index among the elements.
    pub fn pieces(&self) -> impl Iterator<Item = (usize, &Piece)> {
        (self.faces.len()..).zip(&self.pieces).filter(|&(index, _)| !self.is_split[index])
    }

    /// What comes of each element that has not been split, given with its index.
    pub fn filter_map<T: Send>(&self, work: impl Fn(usize, &Piece) -> Option<T> + Sync) -> Vec<T> {
        self.fold(Vec::new, |found, index, piece| found.extend(work(index, piece)))
            .into_iter()
            .flatten()
            .collect()
    }

    fn fold<T: Send>(
        &self,
        start: impl Fn() -> T + Sync,
        add: impl Fn(&mut T, usize, &Piece) + Sync,
    ) -> Vec<T> {
        let count = self.is_split.len();
        parallel::map(parallel::ranges(count, count / parallel::GRAIN + 1), |run| {
            let (mut result, mut scratch) = (start(), None);
            for index in run.filter(|&index| !self.is_split[index]) {
                add(&mut result, index, self.element(index, &mut scratch));
            }
            result
        })
    }

    /// Faces count by their area. If there are none, each point and each line counts once.
    pub fn statistics(&self) -> Statistics {
        let add = |sums: &mut [[f64; 3]; 2], index: usize, piece: &Piece| {
            let is_rough = self.is_split.len() <= MOST_SAMPLED
                && piece.bound > (ROUGH * piece.furthest().distance()).max(4.0 * self.target.noise);
            let (area, [mean, mean_square]) =
                if is_rough { piece.sampled_means(self.target, index) } else { piece.means() };
            for (sums, weight) in sums.iter_mut().zip([area, 1.0]) {
                *sums = [sums[0] + weight, sums[1] + weight * mean, sums[2] + weight * mean_square];
            }
        };
        let runs = self.fold(|| [[0.0; 3]; 2], add);
        let total = |way: usize| [0, 1, 2].map(|power| runs.iter().map(|sums| sums[way][power]).sum::<f64>());
        let [weight, sum, squares] = total(usize::from(self.surface.face_count == 0 || total(0)[0] == 0.0));
        Statistics { max: self.max, mean: sum / weight, rms: (squares / weight).sqrt() }
    }
}

/// Does some `work` for each of a `count` of things, which is that `share` of the whole. It is given the
/// result before.
fn in_runs<T: Send>(
    count: usize,
    progress: &Progress,
    share: f64,
    work: impl Fn(u32, Option<&T>) -> T + Sync,
) -> Result<Vec<T>, Cancelled> {
    let runs = parallel::map(parallel::ranges(count, count / RUN + 1), |run| {
        progress.add(share * run.len() as f64 / count as f64)?;
        let mut results = Vec::with_capacity(run.len());
        run.for_each(|index| results.push(work(index as u32, results.last())));
        Ok(results)
    });
    let mut all = Vec::with_capacity(count);
    runs.into_iter().try_for_each(|run| run.map(|results| all.extend(results))).map(|()| all)
}
