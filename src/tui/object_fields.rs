//! The nine numbers that place an object, which can be selected, nudged and typed in like the camera's.

use crate::settings::Value;
use crate::viewing::AXES;
use crate::viewing::trs::Trs;

pub(super) const FACTORS: [&str; 3] = ["position", "rotation", "scale"];
/// A nudge turns an object by this many degrees.
const TURN: f64 = 5.0;

/// One number: the index of one of the [`FACTORS`], and an axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ObjectField {
    pub factor: usize,
    pub axis: usize,
}

impl ObjectField {
    pub const COUNT: usize = 9;

    /// The one with this index in reading order, counting round and round.
    pub fn nth(index: usize) -> Self {
        Self { factor: index / 3 % 3, axis: index % 3 }
    }

    pub fn name(self) -> String {
        format!("{} {}", FACTORS[self.factor], AXES[self.axis])
    }

    pub fn get(self, mut trs: Trs) -> f64 {
        factor(&mut trs, self.factor)[self.axis]
    }

    /// Moves the value to a round number, in steps that suit a scene of this `radius`. A scale skips zero.
    pub fn nudge(self, trs: &mut Trs, radius: f64, steps: i32) {
        let value = self.get(*trs);
        let tenth = |size: f64| 10.0_f64.powf(size.log10().floor() - 1.0);
        let step = [tenth(radius), TURN, tenth(value.abs().max(1.0))][self.factor];
        let count = (value / step).round() + f64::from(steps);
        let count = if self.factor == 2 && count == 0.0 { steps.signum().into() } else { count };
        factor(trs, self.factor)[self.axis] = count * step;
    }

    /// Takes a typed number, or all three with commas between.
    pub fn enter(self, trs: &mut Trs, text: &str) -> Result<(), String> {
        if text.contains(',') {
            return enter_factor(trs, self.factor, text);
        }
        factor(trs, self.factor)[self.axis] = f64::parse(text)?;
        Ok(())
    }
}

/// Takes three typed numbers. A scale may be just one.
pub(super) fn enter_factor(trs: &mut Trs, index: usize, text: &str) -> Result<(), String> {
    let uniform = if index == 2 { f64::parse(text).ok() } else { None };
    *factor(trs, index) = uniform.map_or_else(|| Value::parse(text), |scale| Ok([scale; 3]))?;
    Ok(())
}

pub(super) fn factor(trs: &mut Trs, index: usize) -> &mut [f64; 3] {
    match index {
        0 => &mut trs.position,
        1 => &mut trs.rotation,
        _ => &mut trs.scale,
    }
}
