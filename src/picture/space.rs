//! A space's own axes and grid, which tell one space from another when they are seen from outside.

use cgmath::{InnerSpace, Zero};

use super::content::Drawing;
use crate::color::Rgb;
use crate::figures::short;
use crate::mesh::Bounds;
use crate::raster::StrokeStyle;
use crate::viewing::{Mat4, Vec3};

/// The grid has about this many squares along its longer side.
const SQUARES: f64 = 3.5;

/// A round number that is close to a `rough` one.
pub(super) fn round_step(rough: f64) -> f64 {
    let power = 10.0_f64.powf(rough.log10().floor());
    power * [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power * 1.5 > rough).unwrap_or(10.0)
}

/// The part of a space that is shown.
#[derive(Clone, Copy)]
pub(super) struct Region {
    /// In the space's own coordinates.
    pub bounds: Bounds,
    /// From those to where it is drawn. The matrix is affine.
    pub to_picture: Mat4,
    /// Which way is up where it is drawn.
    pub vertical: Vec3,
    /// The axes' length, as a share of the largest side. They must reach out of what stands at the origin.
    pub axis_length: f64,
}

impl Region {
    fn place(&self, point: Vec3) -> Vec3 {
        (self.to_picture * point.extend(1.0)).truncate()
    }

    /// The largest side, as it is drawn.
    fn size(&self) -> f64 {
        let size = Bounds::of(self.bounds.corners().map(|corner| self.place(corner))).size();
        size.x.max(size.y).max(size.z)
    }

    /// The axes start at the origin or, if that is far off, at a corner. Returns their tips.
    pub fn draw_axes(&self, names: [&str; 3], drawing: &mut Drawing) -> [Vec3; 3] {
        let is_near = (self.place(Vec3::zero()) - self.place(self.bounds.centre())).magnitude() < self.size();
        let origin = self.place(if is_near { Vec3::zero() } else { self.bounds.min });
        let [x, y, z] =
            [0, 1, 2].map(|axis| self.to_picture[axis].normalize() * self.axis_length * self.size());
        drawing.axes(Mat4::from_cols(x, y, z, origin.extend(1.0)), names, StrokeStyle::DepthTested);
        [x, y, z].map(|axis| origin + axis.truncate())
    }

    /// Lines at round coordinates, on the level of the lowest point.
    pub fn draw_grid(&self, drawing: &mut Drawing) {
        let climb = |axis: usize| self.to_picture[axis].truncate().normalize().dot(self.vertical);
        let up = (0..3).max_by(|&a, &b| climb(a).abs().total_cmp(&climb(b).abs())).unwrap_or(1);
        let Bounds { min, max } = self.bounds;
        let level = [(up + 1) % 3, (up + 2) % 3];
        let steps = level.map(|axis| round_step(self.size() / SQUARES / self.to_picture[axis].magnitude()));
        if !steps.iter().all(|step| step.is_normal()) {
            return;
        }
        let mut corner = if climb(up) > 0.0 { min } else { max };
        for ([across, along], step) in [level, [level[1], level[0]]].into_iter().zip(steps) {
            let first = (min[across] / step - 1e-9).ceil();
            for line in (0..20)
                .map(|line| (first + f64::from(line)) * step)
                .take_while(|&at| at <= max[across] + 1e-9 * step)
            {
                corner[across] = line;
                let [from, to] = [min, max].map(|end| {
                    corner[along] = end[along];
                    self.place(corner)
                });
                drawing.line(from, to, Rgb::GREY, StrokeStyle::Dotted);
            }
        }
        if steps[0] == steps[1] {
            drawing.label(self.place(corner), format!("grid {}", short(steps[0])), Rgb::GREY);
        }
    }
}
