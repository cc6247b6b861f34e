//! What the plain [`Pipeline`] makes of one line or triangle, up to the window, in a view's own convention.

use cgmath::SquareMatrix;

use super::pipeline::{DepthBuffer, Fragment, Pipeline, StepObserver};
use super::window::RASTER;
use crate::viewing::{Clip, Mat4, Plane, Point, Vec3, Vec4, View, Window};

#[derive(Clone, Debug, Default)]
pub(crate) struct Steps {
    pub transformed: Vec<Point<Clip>>,
    /// Each plane that cuts a triangle, with what it leaves. `None` is the section.
    pub cuts: Vec<(Option<Plane>, Vec<Point<Clip>>)>,
    pub clipped: Vec<Point<Clip>>,
    /// In dots from the top left.
    pub placed: Vec<Point<Window>>,
}

impl Steps {
    /// Runs vertices in the world through the pipeline. A `section` is a plane in the world too.
    pub fn of(vertices: &[Vec3], view: &View, section: Option<Vec4>) -> Self {
        let mut pipeline = Pipeline { scissor: [[0; 2]; 2], ..Pipeline::new(view, Mat4::identity()) };
        if let Some(plane) = section {
            pipeline.add_section(plane);
        }
        let mut recorder =
            Recorder { steps: Self::default(), to_convention: RASTER.clip_to(view.convention) };
        pipeline.draw(
            &Vec::from_iter(vertices.iter().map(|&at| at.into())),
            &[0; 2],
            &mut NoBuffer,
            &mut recorder,
        );
        recorder.steps
    }
}

struct Recorder {
    steps: Steps,
    to_convention: Mat4,
}

impl Recorder {
    fn converted(&self, vertices: &[Point<Clip>]) -> Vec<Point<Clip>> {
        vertices.iter().map(|&vertex| Point::homogeneous(self.to_convention * *vertex)).collect()
    }
}

impl StepObserver for Recorder {
    fn transformed(&mut self, vertices: &[Point<Clip>]) {
        self.steps.transformed = self.converted(vertices);
    }

    fn cut(&mut self, plane: Option<Plane>, polygon: &[Point<Clip>]) {
        self.steps.cuts.push((plane, self.converted(polygon)));
    }

    fn clipped(&mut self, vertices: &[Point<Clip>]) {
        self.steps.clipped = self.converted(vertices);
    }

    fn placed(&mut self, vertices: &[Point<Window>]) {
        self.steps.placed = vertices.to_vec();
    }
}

struct NoBuffer;

impl DepthBuffer for NoBuffer {
    fn read(&self, _: [i32; 2]) -> Option<Fragment> {
        None
    }

    fn write(&mut self, _: Fragment) {}
}
