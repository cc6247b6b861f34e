//! The basic shapes. Each fits the cube from −1 to 1, stands along y and faces +z.

use std::f64::consts::{PI, TAU};

use cgmath::SquareMatrix;
use strum::{Display, VariantArray};

use super::MeshBuilder;
use super::gaussian::Gaussian;
use crate::color::Rgb;
use crate::material::{CornerAttributes, Material, Sampler, Texture, TextureMap};
use crate::viewing::Mat4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Shape {
    Cube,
    Plane,
    Grid,
    Pyramid,
    Tetrahedron,
    Octahedron,
    Sphere,
    Cylinder,
    Cone,
    Torus,
    House,
    Terrain,
    Chequers,
    Splat,
}

/// Round shapes have this many sides.
const SIDES: u32 = 16;

impl Shape {
    pub fn builder(self) -> MeshBuilder {
        let arc = |steps: u32, angle: f64| {
            (0..=steps).map(move |i| (f64::from(i) * angle / f64::from(steps)).sin_cos())
        };
        match self {
            Self::Cube => cube(),
            Self::Plane => height_field(2, 2, |_, _| 0.0),
            Self::Grid => height_field(9, 9, |_, _| 0.0),
            Self::Pyramid => {
                let base = [[-1.0, 1.0], [1.0, 1.0], [1.0, -1.0], [-1.0, -1.0]].map(|[x, z]| [x, -1.0, z]);
                let faces: [&[u32]; 5] = [&[3, 2, 1, 0], &[0, 1, 4], &[1, 2, 4], &[2, 3, 4], &[3, 0, 4]];
                solid(&[&base[..], &[[0.0, 1.0, 0.0]]].concat(), &faces)
            }
            Self::Tetrahedron => solid(
                &[[1.0, 1.0, 1.0], [1.0, -1.0, -1.0], [-1.0, 1.0, -1.0], [-1.0, -1.0, 1.0]],
                &[&[0, 1, 2], &[0, 3, 1], &[0, 2, 3], &[1, 3, 2]],
            ),
            Self::Octahedron => lathe(&[[0.0, -1.0], [1.0, 0.0], [0.0, 1.0]], 4),
            Self::Sphere => lathe(&arc(8, PI).map(|(sin, cos)| [sin, -cos]).collect::<Vec<_>>(), SIDES),
            Self::Cylinder => capped(&[[1.0, -1.0], [1.0, 1.0]]),
            Self::Cone => capped(&[[1.0, -1.0], [0.0, 1.0]]),
            Self::Torus => {
                lathe(&arc(10, TAU).map(|(sin, cos)| [0.7 + 0.3 * cos, 0.3 * sin]).collect::<Vec<_>>(), SIDES)
            }
            Self::House => house(),
            Self::Splat => splat(),
            Self::Chequers => chequers(),
            Self::Terrain => {
                height_field(15, 15, |column, row| hills(column as f64 / 7.0 - 1.0, row as f64 / 7.0 - 1.0))
            }
        }
    }
}

/// One white Gaussian. Three times its scale reaches from −1 to 1.
fn splat() -> MeshBuilder {
    let mut builder = solid(&[[0.0; 3]], &[]);
    builder.attributes.vertex.gaussians.push(Gaussian::new([1.0 / 3.0; 3], [0.0; 4], 1.0, [1.0; 3]));
    builder
}

fn solid(positions: &[[f64; 3]], faces: &[&[u32]]) -> MeshBuilder {
    let mut builder = MeshBuilder { positions: positions.to_vec(), ..MeshBuilder::default() };
    faces.iter().for_each(|face| builder.face(face, None));
    builder
}

/// A level square with a texture of 4×4 squares.
fn chequers() -> MeshBuilder {
    let corners = [[-1.0, 0.0, 1.0], [1.0, 0.0, 1.0], [1.0, 0.0, -1.0], [-1.0, 0.0, -1.0]];
    let mut builder = solid(&corners, &[&[0, 1, 2, 3]]);
    let uvs = [[0.0, 1.0], [1.0, 1.0], [1.0, 0.0], [0.0, 0.0]];
    builder.attributes.corner.bindings = uvs.map(|uv| Some(CornerAttributes::new(0, uv))).to_vec();
    let texture = Texture::from_fn(4, |x, y| [Rgb([255, 215, 135]), Rgb([0, 60, 135])][(x + y) % 2]).into();
    let map = TextureMap { texture, sampler: Sampler { nearest: true, ..Sampler::default() } };
    builder.materials = vec![Material { map: Some(map), unlit: true, ..Material::default() }];
    builder
}

/// The front face anticlockwise from its bottom left, then the back face in the same order.
fn cube() -> MeshBuilder {
    let square = |z: f64| [[-1.0, -1.0, z], [1.0, -1.0, z], [1.0, 1.0, z], [-1.0, 1.0, z]];
    let faces: [&[u32]; 6] =
        [&[0, 1, 2, 3], &[7, 6, 5, 4], &[1, 5, 6, 2], &[4, 0, 3, 7], &[3, 2, 6, 7], &[4, 5, 1, 0]];
    solid(&[square(1.0), square(-1.0)].concat(), &faces)
}

/// Every side differs: a door in front, two windows on the right, one on the left, and a chimney.
fn house() -> MeshBuilder {
    let gable = |z: f64| [[-0.8, -1.0, z], [0.8, -1.0, z], [0.8, 0.2, z], [0.0, 1.0, z], [-0.8, 0.2, z]];
    let mut house = solid(&[gable(1.0), gable(-1.0)].concat(), &[&[0, 1, 2, 3, 4], &[9, 8, 7, 6, 5]]);
    for corner in 0..5 {
        let next = (corner + 1) % 5;
        house.face(&[corner, corner + 5, next + 5, next], None);
    }
    let window = |x: f64, z: f64| {
        [[x, -0.55, z - 0.22], [x, -0.55, z + 0.22], [x, -0.1, z + 0.22], [x, -0.1, z - 0.22]]
    };
    let door = [[-0.5, -1.0, 1.0], [0.0, -1.0, 1.0], [0.0, -0.1, 1.0], [-0.5, -0.1, 1.0]];
    for outline in [door, window(0.8, 0.45), window(0.8, -0.45), window(-0.8, 0.0)] {
        let first = house.positions.len() as u32;
        house.positions.extend(outline);
        house.polyline(&[0, 1, 2, 3, 0].map(|corner| first + corner));
    }
    // The chimney's foot follows the roof, on which y = 1 − x.
    let mut chimney = cube();
    for [x, y, z] in &mut chimney.positions {
        *x = 0.45 + 0.15 * *x;
        *z = -0.5 + 0.15 * *z;
        *y = if *y > 0.0 { 1.0 } else { 1.0 - *x };
    }
    house.place(chimney, Mat4::identity());
    house
}

/// A surface of revolution about y, from a profile of radii and heights. A closed profile makes a ring.
fn lathe(profile: &[[f64; 2]], sides: u32) -> MeshBuilder {
    let mut builder = MeshBuilder::default();
    let mut rings: Vec<Vec<u32>> = Vec::new();
    for &[radius, y] in profile {
        if !rings.is_empty() && (radius - profile[0][0]).hypot(y - profile[0][1]) < 1e-9 {
            rings.push(rings[0].clone());
            continue;
        }
        let first = builder.positions.len() as u32;
        let count = if radius < 1e-9 { 1 } else { sides };
        for (sin, cos) in (0..count).map(|i| (TAU * f64::from(i) / f64::from(sides)).sin_cos()) {
            let position = [radius * sin, y, radius * cos];
            builder.vertex(position.map(|x| if x.abs() < 1e-9 { 0.0 } else { x }), None);
        }
        rings.push((0..=sides).map(|i| first + i % count).collect());
    }
    for pair in rings.windows(2) {
        for i in 0..sides as usize {
            let mut corners = vec![pair[0][i], pair[0][i + 1], pair[1][i + 1], pair[1][i]];
            corners.dedup();
            builder.face(&corners, None);
        }
    }
    builder
}

/// A lathed wall of one band, closed by a polygon wherever it is open.
fn capped(profile: &[[f64; 2]; 2]) -> MeshBuilder {
    let mut builder = lathe(profile, SIDES);
    builder.face(&(0..SIDES).rev().collect::<Vec<_>>(), None);
    if profile[1][0] > 0.0 {
        builder.face(&(SIDES..2 * SIDES).collect::<Vec<_>>(), None);
    }
    builder
}

/// A grid of quads, with its longer side from −1 to 1. Row 0 is at the back, as on a map.
pub(crate) fn height_field(columns: usize, rows: usize, height: impl Fn(usize, usize) -> f64) -> MeshBuilder {
    let mut builder = MeshBuilder::default();
    let span = (columns.max(rows) - 1) as f64;
    let place = |index: usize, count: usize| (2.0 * index as f64 - (count - 1) as f64) / span;
    for row in 0..rows {
        for column in 0..columns {
            builder.vertex([place(column, columns), height(column, row), place(row, rows)], None);
            if row > 0 && column > 0 {
                let here = row * columns + column;
                let corners = [here - columns - 1, here - 1, here, here - columns];
                builder.face(&corners.map(|corner| corner as u32), None);
            }
        }
    }
    builder
}

fn hills(x: f64, z: f64) -> f64 {
    let hill = |a: f64, b: f64, width: f64| (-((x - a).powi(2) + (z - b).powi(2)) / (width * width)).exp();
    0.8 * hill(-0.35, -0.3, 0.4) + 0.45 * hill(0.5, 0.05, 0.32) - 0.22 * hill(-0.15, 0.55, 0.35)
        + 0.03 * (5.0 * x + 3.0 * z).sin()
}
