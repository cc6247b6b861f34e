//! Random crossing boxes, and a ray caster for them that shares no code with the renderer.

use std::collections::HashSet;

use cgmath::{Deg, InnerSpace, Matrix, Matrix3};
use fastrand::Rng;

use super::*;
use crate::viewing::Vec3;

pub const WIDTH: u32 = 200;
pub const HEIGHT: u32 = 120;
const NEAR: f64 = 0.05;
const CAP: usize = 6;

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
        let start = inverse * (from - self.centre);
        let step = inverse * (to - from);
        let (mut enter, mut leave) = (f64::MIN, f64::MAX);
        for axis in 0..3 {
            let [a, b] = [-self.half[axis], self.half[axis]].map(|side| (side - start[axis]) / step[axis]);
            enter = enter.max(a.min(b));
            leave = leave.min(a.max(b));
        }
        enter < leave && [enter, leave].iter().any(|t| (1e-7..1.0).contains(t))
    }
}

fn list(vector: Vec3) -> String {
    format!("[{}, {}, {}]", vector.x, vector.y, vector.z)
}

pub struct Trial {
    blocks: Vec<Block>,
    eye: Vec3,
    target: Vec3,
    fov: f64,
    planes: [f64; 2],
    /// The normal and the constant of a section.
    section: (Vec3, f64),
}

impl Trial {
    pub fn random(seed: u64) -> Self {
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
        Self {
            blocks,
            eye,
            target: vector(-0.4, 0.4),
            fov: if seed.is_multiple_of(2) { 40.0 } else { 80.0 },
            planes: [NEAR, 100.0],
            section: (Vec3::unit_x(), 1e9),
        }
    }

    /// The same with the near and far planes among the boxes.
    pub fn cut(self, seed: u64) -> Self {
        let mut rng = Rng::with_seed(!seed);
        let distance = (self.target - self.eye).magnitude();
        Self { planes: [(distance - 0.2 - rng.f64()).max(0.3), distance.max(1.0) + 0.2 + rng.f64()], ..self }
    }

    /// The same with a section among the boxes, and its coefficients.
    pub fn sectioned(self, seed: u64) -> (Self, [f64; 4]) {
        let mut rng = Rng::with_seed(!seed);
        let normal = Vec3::from([0; 3].map(|_| 2.0 * rng.f64() - 1.0)) - self.eye / 10.0;
        let constant = rng.f64() - 0.3;
        (Self { section: (normal, constant), ..self }, normal.extend(constant).into())
    }

    fn camera(&self) -> String {
        let [near, far] = self.planes;
        format!(
            "eye = {}\ntarget = {}\nfov = {}\nnear = {near}\nfar = {far}\n",
            list(self.eye),
            list(self.target),
            self.fov
        )
    }

    /// The camera's right, up and ahead, and its focal length in dots.
    fn frame(&self) -> ([Vec3; 3], f64) {
        let ahead = (self.target - self.eye).normalize();
        let right = ahead.cross(Vec3::unit_y()).normalize();
        ([right, right.cross(ahead), ahead], f64::from(HEIGHT) / 2.0 / (self.fov.to_radians() / 2.0).tan())
    }

    /// All the boxes as one mesh of triangles.
    pub fn welded(&self) -> Scene {
        let (mut vertices, mut faces) = (Vec::new(), Vec::new());
        for block in &self.blocks {
            let first = vertices.len();
            for [a, b, c, d] in
                [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]]
            {
                faces.extend([[a, b, c], [a, c, d]].map(|face| face.map(|corner| first + corner)));
            }
            let corner = |bits: usize| {
                Vec3::from([0, 1, 2].map(|axis| block.half[axis] * [-1.0, 1.0][bits >> axis & 1]))
            };
            vertices.extend((0..8).map(|bits| list(block.centre + block.rotation() * corner(bits))));
        }
        scene(&format!(
            "{}[[object]]\nvertices = [{}]\nfaces = {faces:?}",
            self.camera(),
            vertices.join(", ")
        ))
    }

    /// The dots in which rays, `across` of them each way, do not all meet the same face.
    pub fn border_dots(&self, across: usize) -> HashSet<[i32; 2]> {
        let ([right, up, ahead], focal) = self.frame();
        let [width, height] = [WIDTH, HEIGHT].map(|side| side as usize * across);
        let local = |block: &Block| {
            let inverse = block.rotation().transpose();
            (block.half, [self.eye - block.centre, right, up, ahead].map(|vector| inverse * vector))
        };
        let blocks: Vec<_> = self.blocks.iter().map(local).collect();
        let face = |ray: usize| {
            let [x, y] = [(ray % width, width), (ray / width, height)]
                .map(|(place, size)| (place as f64 + 0.5 - size as f64 / 2.0) / across as f64 / focal);
            let mut first = (self.planes[1], None);
            // A section is one more side of every box. All boxes share it, as they do their cap.
            let (normal, constant) = self.section;
            let rate = normal.dot(ahead + right * x - up * y);
            let cut = (-(normal.dot(self.eye) + constant) / rate, CAP);
            for (index, &(half, [eye, right, up, ahead])) in blocks.iter().enumerate() {
                let step = ahead + right * x - up * y;
                let mut enter = (f64::MIN, 0);
                let mut leave = (f64::MAX, 0);
                for axis in 0..3 {
                    let [a, b] = [-half[axis], half[axis]].map(|side| (side - eye[axis]) / step[axis]);
                    let [nearer, further] =
                        if a < b { [(a, axis), (b, axis + 3)] } else { [(b, axis + 3), (a, axis)] };
                    enter = if nearer.0 > enter.0 { nearer } else { enter };
                    leave = if further.0 < leave.0 { further } else { leave };
                }
                if rate > 0.0 && cut.0 > enter.0 {
                    enter = cut;
                } else if rate < 0.0 && cut.0 < leave.0 {
                    leave = cut;
                }
                let (depth, side) = if enter.0 >= self.planes[0] { enter } else { leave };
                if enter.0 < leave.0 && depth >= self.planes[0] && depth < first.0 {
                    first = (depth, Some((if side == CAP { 0 } else { index }, side)));
                }
            }
            first.1
        };
        let faces: Vec<_> = (0..width * height).map(face).collect();
        let differs = |&ray: &usize| {
            (ray % width + 1 < width && faces[ray] != faces[ray + 1])
                || faces.get(ray + width).is_some_and(|below| *below != faces[ray])
        };
        (0..faces.len())
            .filter(differs)
            .map(|ray| [ray % width / across, ray / width / across].map(|place| place as i32))
            .collect()
    }

    /// Each box as an object of its own, with every edge drawn.
    pub fn scene(&self) -> Scene {
        let mut text = self.camera() + "edges = 'all'\n";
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
    pub fn edge_dots(&self) -> HashSet<[i32; 2]> {
        let ([right, up, ahead], focal) = self.frame();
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
                let x = f64::from(WIDTH) / 2.0 + focal * offset.dot(right) / depth;
                let y = f64::from(HEIGHT) / 2.0 - focal * offset.dot(up) / depth;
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
pub fn agreement(dots: &HashSet<[i32; 2]>, others: &HashSet<[i32; 2]>) -> f64 {
    let near = |[x, y]: &&[i32; 2]| (0..9).any(|step| others.contains(&[x + step % 3 - 1, y + step / 3 - 1]));
    if dots.is_empty() { 1.0 } else { dots.iter().filter(near).count() as f64 / dots.len() as f64 }
}

pub fn raster_dots(input: &RenderInput<'_>) -> HashSet<[i32; 2]> {
    lit(Renderer::default().draw(input)).into_iter().map(|dot| dot.map(|place| place as i32)).collect()
}

pub fn vector_dots(input: &RenderInput<'_>) -> HashSet<[i32; 2]> {
    let along = |segment: vector::Segment| {
        let [from, to] = segment.ends;
        (0..=500).map(move |step| {
            [0, 1].map(|axis| (from[axis] + (to[axis] - from[axis]) * f64::from(step) / 500.0) as i32)
        })
    };
    vector::segments(input).into_iter().flat_map(along).collect()
}
