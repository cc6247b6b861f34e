//! What has been found out about a scene: a few figures, and places to mark and to visit.

use cgmath::InnerSpace;

use crate::color::Rgb;
use crate::figures::list;
use crate::mesh::Bounds;
use crate::viewing::Vec3;

#[derive(Clone, Debug, Default)]
pub(crate) struct Findings {
    pub title: &'static str,
    /// Whether all is as it should be, and that in a few words.
    pub is_clean: bool,
    pub verdict: String,
    /// Names and values.
    pub summary: Vec<(&'static str, String)>,
    pub list: Vec<Finding>,
    /// If two versions of a model were compared, the part that each is. Both start hidden.
    pub versions: Option<[usize; 2]>,
}

/// Its positions are in the world.
#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub kind: &'static str,
    /// What there is to say of it, apart from its kind and where it is.
    pub detail: String,
    pub marker: char,
    pub color: Rgb,
    pub at: Vec3,
    pub bounds: Bounds,
    /// The direction from which it is best seen, or zero if there is none.
    pub facing: Vec3,
    /// They are drawn over everything.
    pub lines: Vec<[Vec3; 2]>,
    /// It is marked only while this part is shown.
    pub part: Option<usize>,
}

impl Finding {
    /// Where it is, to about a hundredth of its own size.
    pub fn place(&self) -> String {
        let size = self.bounds.size().magnitude();
        let step = if size > 0.0 { size / 100.0 } else { 1e-5 * self.at.magnitude() };
        let last = 10.0_f64.powf(step.log10().floor()).max(1e-300);
        list(&self.at.map(|coordinate| (coordinate / last).round() * last + 0.0)[..], 12)
    }
}
