//! What is drawn with a scene, and is no part of it: strokes, and words at points.

use crate::raster::{Stroke, StrokeStyle};
use crate::scene::Rgb;
use crate::viewing::{Mat4, Point, Vec3, Vec4, View};

#[derive(Default)]
pub(crate) struct Drawing {
    pub strokes: Vec<Stroke>,
    /// The earlier get the better places.
    pub annotations: Vec<Annotation>,
}

impl Drawing {
    pub fn line(&mut self, from: Vec3, to: Vec3, color: Rgb, style: StrokeStyle) {
        self.strokes.push(Stroke::new(from, to, color, style));
    }

    pub fn label(&mut self, at: Vec3, text: impl Into<String>, color: Rgb) {
        self.annotations.push(Annotation::new(at.extend(1.0), text, Some(color)));
    }

    /// A label, with a character on the point itself.
    pub fn mark(&mut self, at: Vec3, marker: char, text: impl Into<String>, color: Option<Rgb>) {
        self.annotations
            .push(Annotation { marker: Some(marker), ..Annotation::new(at.extend(1.0), text, color) });
    }

    /// The three axes of a frame, which are the first three columns of its matrix.
    pub fn axes(&mut self, frame: Mat4, names: [&str; 3], style: StrokeStyle) {
        for (axis, (name, color)) in names.into_iter().zip(Rgb::AXES).enumerate() {
            let tip = frame.w + frame[axis];
            self.strokes.push(Stroke { ends: [frame.w, tip], color, style });
            self.annotations.push(Annotation::new(tip, name, Some(color)));
        }
    }
}

/// Words that belong beside a point.
#[derive(Clone, Debug)]
pub(crate) struct Annotation {
    pub at: Vec4,
    pub text: String,
    /// `None` is the colour of ordinary text.
    pub color: Option<Rgb>,
    /// A character that stands on the point itself.
    pub marker: Option<char>,
}

impl Annotation {
    pub fn new(at: Vec4, text: impl Into<String>, color: Option<Rgb>) -> Self {
        Self { at, text: text.into(), color, marker: None }
    }

    /// Its place as fractions from the left and the top, if it is in the picture.
    pub fn place(&self, view: &View) -> Option<[f64; 2]> {
        view.place(Point::homogeneous(self.at))
    }
}
