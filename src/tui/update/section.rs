//! The keys that turn, slide and flip the section.

use cgmath::InnerSpace;

use crate::figures::significant;
use crate::settings::Axis;
use crate::tui::action::Cut;
use crate::tui::state::State;
use crate::viewing::{AXES, Vec3, Vec4, unit_plane};

/// The scene is crossed in about this many steps.
const STEPS: f64 = 40.0;

impl State {
    pub(super) fn cut(&mut self, cut: Cut) {
        let (bounds, back) = (self.scene().bounds, self.setup.rig.camera.back());
        // A new plane goes through the middle, and takes away the half that is towards the eye.
        let across = |axis: usize| {
            let mut normal = Vec3::new(0.0, 0.0, 0.0);
            normal[axis] = -back[axis].signum();
            normal.extend(-normal.dot(bounds.centre()))
        };
        let plane = self.setup.section.map(|plane| unit_plane(plane.into()));
        let plane = match (cut, plane) {
            (Cut::Turn, None) => Some(across(0)),
            (Cut::Turn, Some(plane)) => {
                Some(main_axis(plane.truncate()) + 1).filter(|&axis| axis < 3).map(across)
            }
            (_, None) => Some(across(main_axis(back))),
            (Cut::Flip, Some(plane)) => Some(-plane),
            (Cut::Slide(steps), Some(plane)) => {
                let normal = plane.truncate();
                let middle = -normal.dot(bounds.centre());
                let span = normal.map(f64::abs).dot(bounds.size());
                let share = (plane.w - middle) / span.max(f64::MIN_POSITIVE) + steps / STEPS;
                Some(normal.extend(middle + span * share.clamp(-0.5, 0.5)))
            }
        };
        self.setup.section = plane.map(Into::into);
        self.message = Some(plane.map_or("no section".to_owned(), |plane| {
            format!("the section keeps {}; 9 and 0 slide it, ! flips it", kept(plane))
        }));
    }
}

fn main_axis(direction: Vec3) -> usize {
    Axis::nearest(direction.into()) as usize % 3
}

/// What a plane keeps, as an inequality.
fn kept(plane: Vec4) -> String {
    let axis = main_axis(plane.truncate());
    if plane[axis].abs() == 1.0 {
        let relation = if plane[axis] > 0.0 { ">=" } else { "<=" };
        return format!("{} {relation} {}", AXES[axis], significant(-plane.w * plane[axis] + 0.0, 4));
    }
    let terms = [0, 1, 2].map(|axis| format!("{}{}", significant(plane[axis], 2), AXES[axis]));
    format!("{} >= {}", terms.join(" + ").replace("+ -", "- "), significant(-plane.w + 0.0, 4))
}
