//! Finding exactly which parts of a line are hidden.
//!
//! Along a line in the window, being inside a triangle's side and being behind its plane are all
//! linear conditions. So each triangle hides one interval of the line, and what no triangle hides
//! is seen. A grid of buckets keeps each line from meeting every triangle.

use cgmath::{InnerSpace, VectorSpace};

use super::visibility::CONTACT;
use crate::raster::body::DrawItem;
use crate::raster::depth::DotDepth;
use crate::raster::projector::VertexStage;
use crate::raster::shot::RenderInput;
use crate::viewing::{Clip, Point, Vec3};

/// The triangles on screen. Points are (x, y, nearness), with x and y in dots.
pub(super) struct Occluders {
    size: [f64; 2],
    dot_depth: DotDepth,
    triangles: Vec<[Vec3; 3]>,
    /// The grid has this many buckets along each side.
    side: usize,
    buckets: Vec<Vec<u32>>,
}

impl Occluders {
    pub fn new(input: &RenderInput<'_>, items: &[DrawItem<'_>]) -> Self {
        let count: usize = items.iter().map(|item| item.mesh.triangles.len()).sum();
        let side = (count / 4).isqrt().clamp(1, 512);
        let mut grid = Self {
            size: [input.view.viewport.width, input.view.viewport.height].map(f64::from),
            dot_depth: DotDepth::new(&input.view),
            triangles: Vec::new(),
            side,
            buckets: vec![Vec::new(); side * side],
        };
        for item @ DrawItem { mesh, vertex_stage, .. } in items {
            for triangle in &mesh.triangles {
                let polygon = vertex_stage.planes.triangle(triangle.map(|corner| item.clip_position(corner)));
                for fan in polygon.windows(2).skip(1) {
                    let corners = [polygon[0], fan[0], fan[1]].map(|corner| grid.to_window(corner));
                    for bucket in grid.buckets_under(&corners) {
                        grid.buckets[bucket].push(grid.triangles.len() as u32);
                    }
                    grid.triangles.push(corners);
                }
            }
        }
        grid
    }

    fn to_window(&self, clip: Point<Clip>) -> Vec3 {
        let ndc = clip.xyz() / clip.w;
        Vec3::new((ndc.x + 1.0) * self.size[0] / 2.0, (ndc.y + 1.0) * self.size[1] / 2.0, ndc.z)
    }

    fn buckets_under(&self, points: &[Vec3]) -> impl Iterator<Item = usize> + use<> {
        let side = self.side;
        let [columns, rows] = [0, 1].map(|axis| {
            let cells = || {
                points
                    .iter()
                    .map(|point| ((point[axis] / self.size[axis] * side as f64) as usize).min(side - 1))
            };
            cells().min().unwrap_or(0)..=cells().max().unwrap_or(0)
        });
        rows.flat_map(move |row| columns.clone().map(move |column| row * side + column))
    }

    /// Clips a line, and cuts it into pieces that are each seen or hidden. It counts as being
    /// `lift` dots nearer than it is.
    pub fn split(
        &self,
        vertex_stage: &VertexStage,
        clip: [Point<Clip>; 2],
        lift: f64,
    ) -> Vec<([[f64; 2]; 2], bool)> {
        let Some(kept) = vertex_stage.clip_segment(clip) else {
            return Vec::new();
        };
        let ends = kept.map(|end| self.to_window(end));
        let lifted = ends.map(|end| {
            end + Vec3::unit_z() * (f64::from(CONTACT) + lift) * f64::from(self.dot_depth.at(end.z as f32))
        });
        let mut near: Vec<u32> =
            self.buckets_under(&ends).flat_map(|bucket| self.buckets[bucket].iter().copied()).collect();
        near.sort_unstable();
        near.dedup();
        let mut hidden: Vec<[f64; 2]> = near
            .iter()
            .filter_map(|&index| hidden_interval(&self.triangles[index as usize], lifted))
            .collect();
        hidden.sort_by(|a, b| a[0].total_cmp(&b[0]));

        // A piece shorter than a twentieth of a dot is rounding, and goes with its neighbours.
        let speck = (0.05 / (ends[1] - ends[0]).truncate().magnitude()).min(0.25);
        let mut merged: Vec<[f64; 2]> = Vec::new();
        for [from, to] in hidden {
            match merged.last_mut() {
                Some(last) if from <= last[1] + speck => last[1] = last[1].max(to),
                _ => merged.push([if from < speck { 0.0 } else { from }, to]),
            }
        }
        merged.retain(|[from, to]| to - from > speck);
        let cuts: Vec<f64> = [0.0]
            .into_iter()
            .chain(merged.into_iter().flatten().map(|t| if t > 1.0 - speck { 1.0 } else { t }))
            .chain([1.0])
            .collect();
        let at = |t: f64| if t < 1.0 { ends[0].lerp(ends[1], t) } else { ends[1] }.truncate().into();
        let pieces = cuts.array_windows().enumerate().filter(|(_, [from, to])| from < to);
        pieces.map(|(index, &[from, to])| ([at(from), at(to)], index % 2 == 1)).collect()
    }
}

/// The part of a line, as shares of its length, that is inside a triangle and behind it.
fn hidden_interval(&[a, b, c]: &[Vec3; 3], ends: [Vec3; 2]) -> Option<[f64; 2]> {
    let normal = (b - a).cross(c - a);
    if normal.z.abs() < 1e-12 || normal.z.is_nan() {
        return None;
    }
    let turn = normal.z.signum();
    let inside = |from: Vec3, to: Vec3| {
        ends.map(|end| turn * (to - from).truncate().perp_dot((end - from).truncate()) + 1e-9)
    };
    let behind = ends.map(|end| turn * normal.dot(a - end));
    let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
    for [start, end] in [behind, inside(a, b), inside(b, c), inside(c, a)] {
        match (start > 0.0, end > 0.0) {
            (false, false) => return None,
            (false, true) => enter = enter.max(start / (start - end)),
            (true, false) => leave = leave.min(start / (start - end)),
            (true, true) => {}
        }
    }
    (enter < leave).then_some([enter, leave])
}
