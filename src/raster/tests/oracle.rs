//! Hidden lines against a ray caster that shares no code with the renderer. It knows only boxes,
//! and asks of many points along each edge whether the line to the eye passes through one.

use std::collections::HashSet;

use cgmath::{Deg, InnerSpace, Matrix, Matrix3};
use fastrand::Rng;

use super::*;
use crate::viewing::Vec3;

const WIDTH: u32 = 200;
const HEIGHT: u32 = 120;
const NEAR: f64 = 0.05;

struct Block {
    centre: Vec3,
    half: Vec3,
    angles: [f64; 3],
}

impl Block {
    fn rotation(&self) -> Matrix3<f64> {
        let [x, y, z] = self.angles.map(Deg);
        Matrix3::from_angle_z(z) * Matrix3::from_angle_y(y) * Matrix3::from_angle_x(x)
    }

    /// Whether the segment crosses a wall, apart from at its start.
    fn blocks(&self, inverse: &Matrix3<f64>, from: Vec3, to: Vec3) -> bool {
        let (start, step) = (inverse * (from - self.centre), inverse * (to - from));
        let (mut enter, mut leave) = (f64::MIN, f64::MAX);
        for axis in 0..3 {
            let [a, b] = [-self.half[axis], self.half[axis]].map(|side| (side - start[axis]) / step[axis]);
            (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
        }
        enter < leave && [enter, leave].iter().any(|t| (1e-7..1.0).contains(t))
    }
}

struct Trial {
    blocks: Vec<Block>,
    eye: Vec3,
    target: Vec3,
    fov: f64,
}

impl Trial {
    fn random(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let mut vector = |low: f64, high: f64| Vec3::from([0; 3].map(|_| low + (high - low) * rng.f64()));
        let blocks = (0..2 + seed % 5)
            .map(|_| Block {
                centre: vector(-1.2, 1.2),
                half: vector(0.2, 1.0),
                angles: vector(0.0, 360.0).into(),
            })
            .collect();
        let eye =
            if seed.is_multiple_of(2) { vector(-1.0, 1.0).normalize_to(7.0) } else { vector(-1.8, 1.8) };
        Self { blocks, eye, target: vector(-0.4, 0.4), fov: if seed.is_multiple_of(2) { 40.0 } else { 80.0 } }
    }

    fn scene(&self) -> Scene {
        let list = |vector: Vec3| format!("[{}, {}, {}]", vector.x, vector.y, vector.z);
        let mut text = format!(
            "eye = {}\ntarget = {}\nfov = {}\nnear = {NEAR}\nfar = 100\nedges = 'all'\n",
            list(self.eye),
            list(self.target),
            self.fov
        );
        for Block { centre, half, angles } in &self.blocks {
            text += &format!(
                "[[object]]\nshape = 'cube'\nposition = {}\nscale = {}\nrotation = {angles:?}\n",
                list(*centre),
                list(*half)
            );
        }
        scene(&text)
    }

    /// The dots that some visible point of an edge falls in.
    fn truth(&self) -> HashSet<[i32; 2]> {
        let ahead = (self.target - self.eye).normalize();
        let right = ahead.cross(Vec3::unit_y()).normalize();
        let (up, focal) = (right.cross(ahead), f64::from(HEIGHT) / 2.0 / (self.fov.to_radians() / 2.0).tan());
        let inverses: Vec<_> = self.blocks.iter().map(|block| block.rotation().transpose()).collect();
        let mut dots = HashSet::new();
        for (block, edge) in self.blocks.iter().flat_map(|block| (0..12).map(move |edge| (block, edge))) {
            let (axis, rotation) = (edge % 3, block.rotation());
            let mut local = block.half;
            local[(axis + 1) % 3] *= [1.0, -1.0][edge / 3 % 2];
            local[(axis + 2) % 3] *= [1.0, -1.0][edge / 6];
            local[axis] *= -1.0;
            while local[axis] <= block.half[axis] {
                let point = block.centre + rotation * local;
                let (offset, depth) = (point - self.eye, (point - self.eye).dot(ahead));
                local[axis] += 0.15 * depth.abs().max(NEAR) / focal;
                let (x, y) = (
                    f64::from(WIDTH) / 2.0 + focal * offset.dot(right) / depth,
                    f64::from(HEIGHT) / 2.0 - focal * offset.dot(up) / depth,
                );
                let in_view = depth >= NEAR
                    && (0.0..f64::from(WIDTH)).contains(&x)
                    && (0.0..f64::from(HEIGHT)).contains(&y);
                let on_near = self.eye + offset * (NEAR / depth);
                if in_view
                    && !self
                        .blocks
                        .iter()
                        .zip(&inverses)
                        .any(|(block, inverse)| block.blocks(inverse, point, on_near))
                {
                    dots.insert([x as i32, y as i32]);
                }
            }
        }
        dots
    }
}

/// The share of `dots` that are within one dot of one of `others`.
fn agreement(dots: &HashSet<[i32; 2]>, others: &HashSet<[i32; 2]>) -> f64 {
    let near = |[x, y]: &&[i32; 2]| (0..9).any(|step| others.contains(&[x + step % 3 - 1, y + step / 3 - 1]));
    if dots.is_empty() { 1.0 } else { dots.iter().filter(near).count() as f64 / dots.len() as f64 }
}

fn check(views: u64, draw: impl Fn(&Shot<'_>) -> HashSet<[i32; 2]>) {
    let (mut worst, mut total) = ([1.0_f64; 2], 0);
    for seed in 0..views {
        let trial = Trial::random(seed);
        let (drawn, truth) = (draw(&shot(&trial.scene(), "", Viewport::new(WIDTH, HEIGHT))), trial.truth());
        let scores = [agreement(&drawn, &truth), agreement(&truth, &drawn)];
        // An edge may show for less than a dot, between two samples. In a view with under a hundred
        // dots, that one dot is more than 1%.
        let least = 0.99_f64.min(1.0 - 1.001 / truth.len() as f64);
        assert!(scores[0] >= 0.99 && scores[1] >= least, "seed {seed}: {scores:?} of {} dots", truth.len());
        (worst, total) = ([worst[0].min(scores[0]), worst[1].min(scores[1])], total + truth.len() as u64);
    }
    assert!(total > 500 * views);
    println!(
        "worst of {views} views: {:.4} of drawn dots are true, {:.4} of true dots are drawn",
        worst[0], worst[1]
    );
}

#[test]
fn drawn_dots_and_truly_visible_edges_agree_in_every_view() {
    check(1000, |shot| {
        lit(Renderer::default().draw(shot)).into_iter().map(|dot| dot.map(|place| place as i32)).collect()
    });
}

#[test]
fn vector_lines_and_truly_visible_edges_agree_in_every_view() {
    let along = |segment: vector::Segment| {
        let [from, to] = segment.ends;
        (0..=500).map(move |step| {
            [0, 1].map(|axis| (from[axis] + (to[axis] - from[axis]) * f64::from(step) / 500.0) as i32)
        })
    };
    check(60, |shot| vector::segments(shot).into_iter().flat_map(along).collect());
}
