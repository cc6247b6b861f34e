//! Cameras are made here with cgmath or in closed form, printed, and read back.

mod conversion;
mod faults;
mod forms;
mod printing;
mod several;

use cgmath::{Deg, EuclideanSpace, InnerSpace, Point3, SquareMatrix};
use fastrand::Rng;
use serde_json::Value;

use super::{Paste, Pasted, Slot, explain, readings};
use crate::viewing::{Mat4, Vec3, from_rows, rows};

#[derive(Clone, Copy, Debug)]
struct Truth {
    eye: Vec3,
    target: Vec3,
    up: Vec3,
    fov: f64,
    aspect: f64,
    near: f64,
    far: f64,
    /// fx, fy, cx and cy.
    k: [f64; 4],
}

impl Truth {
    fn random(rng: &mut Rng) -> Self {
        let mut between = |low: f64, high: f64| low + (high - low) * rng.f64();
        let turn = between(0.0, 6.3);
        let distance = between(4.0, 15.0);
        let f = between(400.0, 2500.0);
        let height = between(0.1, 0.9);
        let k = [f, f * between(0.97, 1.03), between(300.0, 990.0), between(220.0, 550.0)];
        let target = Vec3::new(between(-1.0, 1.0), between(-1.0, 1.0), between(-1.0, 1.0));
        let (eye, up) = if rng.bool() {
            (Vec3::new(turn.cos(), height, turn.sin()), Vec3::unit_y())
        } else {
            (Vec3::new(turn.cos(), turn.sin(), height), Vec3::unit_z())
        };
        Self {
            eye: eye * distance,
            target,
            up,
            fov: f64::from(rng.u8(25..=100)),
            aspect: [1.0, 4.0 / 3.0, 1.6, 16.0 / 9.0, 21.0 / 9.0][rng.usize(..5)],
            near: [0.01, 0.1, 0.25, 0.3, 1.0][rng.usize(..5)],
            far: [20.0, 100.0, 250.0, 1000.0][rng.usize(..4)],
            k,
        }
    }

    fn all(count: u64) -> impl Iterator<Item = Self> {
        (0..count).map(|seed| Self::random(&mut Rng::with_seed(seed)))
    }

    fn view(&self) -> Mat4 {
        Mat4::look_at_rh(Point3::from_vec(self.eye), Point3::from_vec(self.target), self.up)
    }

    /// The view with OpenCV's axes.
    fn extrinsics(&self) -> Mat4 {
        scale(1.0, -1.0, -1.0) * self.view()
    }

    fn projection(&self) -> Mat4 {
        cgmath::perspective(Deg(self.fov), self.aspect, self.near, self.far)
    }

    fn intrinsics(&self) -> Mat4 {
        let [fx, fy, cx, cy] = self.k;
        from_rows([[fx, 0.0, cx, 0.0], [0.0, fy, cy, 0.0], [0.0, 0.0, 1.0, 0.0], [0.0, 0.0, 0.0, 1.0]])
    }
}

fn scale(x: f64, y: f64, z: f64) -> Mat4 {
    Mat4::from_nonuniform_scale(x, y, z)
}

fn inverse(matrix: Mat4) -> Mat4 {
    matrix.invert().unwrap()
}

/// Takes NDC depth from −1..1 to 0..1, or to 1..0.
fn depth_fix(reversed: bool) -> Mat4 {
    Mat4::from_translation(Vec3::unit_z() / 2.0) * scale(1.0, 1.0, if reversed { -0.5 } else { 0.5 })
}

/// The upper left of a matrix, a row to a line.
fn table(matrix: Mat4, [height, width]: [usize; 2], number: impl Fn(f64) -> String) -> String {
    let line = |row: &[f64; 4]| row[..width].iter().map(|&x| number(x)).collect::<Vec<_>>().join(" ") + "\n";
    rows(matrix)[..height].iter().map(line).collect()
}

fn printed(matrix: Mat4, decimals: usize) -> String {
    table(matrix, [4, 4], |x| format!("{x:.decimals$}"))
}

fn main_matrix(text: &str) -> Result<Pasted, String> {
    text.parse().map(|mut paste: Paste| paste.matrices.swap_remove(paste.main))
}

/// Every reading, as `explain` gives it in JSON.
#[track_caller]
fn explained(text: &str) -> Vec<Value> {
    let pasted = main_matrix(text).unwrap_or_else(|error| panic!("{error}: {text}"));
    explain(&pasted, &readings(&pasted))
        .iter()
        .map(|explanation| serde_json::to_value(explanation).unwrap())
        .collect()
}

#[track_caller]
fn likeliest(text: &str) -> Value {
    explained(text).remove(0)
}

fn matrix(value: &Value) -> Mat4 {
    from_rows(serde_json::from_value(value.clone()).unwrap())
}

fn is_near(value: &Value, expected: f64, share: f64) -> bool {
    value.as_f64().is_some_and(|value| (value / expected - 1.0).abs() <= share)
}

fn has_eye(reading: &Value, eye: Vec3, share: f64) -> bool {
    serde_json::from_value::<[f64; 3]>(reading["eye"].clone())
        .is_ok_and(|read_eye| (Vec3::from(read_eye) - eye).magnitude() <= share * eye.magnitude())
}
