//! The matrix of each stage of the pipeline, what it does in words, and its formula.

use cgmath::SquareMatrix;

use crate::settings::Stage;
use crate::viewing::{DepthRange, Mat4, Vec3, Vec4, View};

/// The stages between one object and the window.
pub(crate) struct Stages {
    view: View,
    model: Mat4,
    /// Whether the projection is the product of its four factors. One that a user brings may not be.
    has_factors: bool,
}

impl Stages {
    pub fn new(view: View, model: Mat4) -> Self {
        let built = view.volume.matrix(view.convention).matrix();
        let has_factors =
            cgmath::relative_eq!(built, view.projection.matrix(), epsilon = 1e-12, max_relative = 1e-9);
        Self { view, model, has_factors }
    }

    /// Whether a stage does anything of its own. Without factors, `Depth` stands for the whole projection.
    pub fn has(&self, stage: Stage) -> bool {
        self.has_factors || !matches!(stage, Stage::Facing | Stage::Centre | Stage::Scale)
    }

    /// The matrix that leads into a stage from the one before. Clipping and the divide have none.
    pub fn matrix(&self, stage: Stage) -> Option<Mat4> {
        let factor = |index: usize| self.view.volume.factors(self.view.convention)[index].1;
        Some(match stage {
            Stage::World => self.model,
            Stage::Eye => self.view.view_matrix().matrix(),
            _ if !self.has(stage) => Mat4::identity(),
            Stage::Depth if !self.has_factors => self.view.projection_matrix().matrix(),
            Stage::Facing => factor(0),
            Stage::Centre => factor(1),
            Stage::Scale => factor(2),
            Stage::Depth => factor(3),
            Stage::Window => self.view.viewport_matrix().matrix(),
            Stage::Object | Stage::Clip | Stage::Ndc | Stage::Fragments | Stage::Cells => return None,
        })
    }

    /// From the world to a stage's homogeneous coordinates.
    pub fn world_to(&self, stage: Stage) -> Mat4 {
        if stage == Stage::Object {
            return self.model.invert().unwrap_or(Mat4::identity());
        }
        let steps =
            Self::up_to(stage).filter(|&step| step > Stage::World).filter_map(|step| self.matrix(step));
        steps.fold(Mat4::identity(), |product, step| step * product)
    }

    /// A point of the object as it goes into a stage and as it comes out. After w = 0 has been divided by,
    /// its coordinates are not finite.
    pub fn follow(&self, point: Vec3, stage: Stage) -> [Vec4; 2] {
        Self::up_to(stage).fold([point.extend(1.0); 2], |[_, before], step| match step {
            Stage::Ndc => [before, before / before.w],
            _ => [before, self.matrix(step).map_or(before, |matrix| matrix * before)],
        })
    }

    fn up_to(stage: Stage) -> impl Iterator<Item = Stage> {
        <Stage as strum::VariantArray>::VARIANTS.iter().copied().take_while(move |&step| step <= stage)
    }

    /// What the coordinates that come out of a stage are called.
    pub fn coordinates(&self, stage: Stage) -> [&'static str; 4] {
        let has_d = self.has_factors && matches!(stage, Stage::Facing | Stage::Centre | Stage::Scale);
        ["x", "y", if has_d { "d" } else { "z" }, "w"]
    }

    pub fn sentence(&self, stage: Stage) -> &'static str {
        let is_parallel = self.view.volume.parallel;
        match stage {
            Stage::Object => "The object's own coordinates, which T, R and S will place.",
            Stage::World => "The model matrix M scales the object, turns it, and moves it into the world.",
            Stage::Eye => "T·R places the camera in the world. Its inverse brings the world to the camera.",
            _ if !self.has(stage) => "This projection came whole, and has no such factor.",
            Stage::Depth if !self.has_factors => {
                "Your projection matrix takes eye space to clip coordinates."
            }
            Stage::Facing => "z becomes d, the distance in front of the eye.",
            Stage::Centre if is_parallel => "The middle of the window moves onto the axis.",
            Stage::Centre => "A shear puts the middle of the window on the axis.",
            Stage::Scale if is_parallel => {
                "x and y are stretched until the sides of the box are at -1 and 1."
            }
            Stage::Scale => "x and y are stretched until the sides of the frustum are at -d and d.",
            Stage::Depth if is_parallel => "Near and far go to the ends of the depth range. w stays 1.",
            Stage::Depth => "d is copied to w, and z is set so that z/w runs over the depth range.",
            Stage::Clip => "Each plane in turn cuts away what is outside it.",
            Stage::Ndc if is_parallel => "w is 1, so the divide changes nothing.",
            Stage::Ndc => "The divide by w shrinks what is far away, and the frustum becomes a box.",
            Stage::Window => "The box is stretched over the picture's W by H dots, with depth from 0 to 1.",
            Stage::Fragments => {
                "Each triangle makes a fragment at every dot that it covers. The depth test keeps one."
            }
            Stage::Cells => "The dots of a cell become one character, and its colours.",
        }
    }

    /// A stage's equations, in the near and far distances n and f, and the window's sides l, r, b and t.
    pub fn formula(&self, stage: Stage) -> Vec<String> {
        let (volume, convention) = (self.view.volume, self.view.convention);
        let sign = |sign: f64| if sign < 0.0 { "-" } else { "" };
        let span = if volume.parallel { "2" } else { "2n" };
        let each_axis =
            |line: &dyn Fn(&str, &str, &str) -> String| vec![line("x", "r", "l"), line("y", "t", "b")];
        match stage {
            Stage::Object | Stage::Fragments | Stage::Cells => Vec::new(),
            Stage::World => vec!["M = T·R·S".into()],
            Stage::Eye => vec!["view = inverse(T·R)".into()],
            Stage::Facing | Stage::Centre | Stage::Scale | Stage::Depth if !self.has_factors => Vec::new(),
            Stage::Facing => {
                vec![
                    format!("y′ = {}y", sign(convention.turn().y.y)),
                    format!("d = {}z", sign(convention.forward())),
                ]
            }
            Stage::Centre if volume.shear != [0.0; 2] => {
                each_axis(&|x, high, low| format!("{x}′ = {x} + shear·(d - plane) - ({high} + {low})/2"))
            }
            Stage::Centre if volume.parallel => {
                each_axis(&|x, high, low| format!("{x}′ = {x} - ({high} + {low})/2"))
            }
            Stage::Centre => each_axis(&|x, high, low| format!("{x}′ = {x} - d·({high} + {low})/(2n)")),
            Stage::Scale => each_axis(&|x, high, low| {
                format!(
                    "{x}′ = {}{x}·{span}/({high} - {low})",
                    if x == "y" { sign(convention.y_sign()) } else { "" }
                )
            }),
            Stage::Depth => {
                vec![self.depth_formula(), format!("w′ = {}", if volume.parallel { "1" } else { "d" })]
            }
            Stage::Clip => {
                let least = if convention.depth_range == DepthRange::MinusOneToOne { "-w" } else { "0" };
                vec![format!("-w<=x<=w, -w<=y<=w, {least}<=z<=w")]
            }
            Stage::Ndc => vec!["x′, y′, z′ = x/w, y/w, z/w".into()],
            Stage::Window => {
                let is_halved = convention.depth_range == DepthRange::MinusOneToOne;
                let depth = format!("z′ = {}", if is_halved { "(z + 1)/2" } else { "z" });
                vec!["x′ = (x + 1)·W/2".into(), "y′ = (y + 1)·H/2".into(), depth]
            }
        }
    }

    /// With the far plane at infinity, it is the limit as f grows.
    fn depth_formula(&self) -> String {
        let volume = self.view.volume;
        let (top, limit) = match (volume.parallel, self.view.convention.depth_range) {
            (false, DepthRange::MinusOneToOne) => ("(d·(f + n) - 2f·n)", "d - 2n"),
            (false, DepthRange::ZeroToOne) => ("f·(d - n)", "d - n"),
            (false, DepthRange::Reversed) => ("n·(f - d)", "n"),
            (true, DepthRange::MinusOneToOne) => ("(2d - f - n)", "-1"),
            (true, DepthRange::ZeroToOne) => ("(d - n)", "0"),
            (true, DepthRange::Reversed) => ("(f - d)", "1"),
        };
        if volume.far.is_finite() { format!("z′ = {top}/(f - n)") } else { format!("z′ = {limit}") }
    }
}
