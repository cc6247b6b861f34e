//! Cutting a polygon into triangles.
//!
//! A convex polygon becomes a fan. A concave one is laid flat and has its ears cut off.

mod ears;

use cgmath::{InnerSpace, Vector2, Zero};
use earcut::Earcut;

use crate::viewing::Vec3;

/// Up to this many corners, work that grows as their square is soon done.
const MODEST: usize = 500;

/// Points in the plane that most nearly faces along a normal.
fn flatten(points: &[Vec3], normal: Vec3) -> impl Iterator<Item = Vector2<f64>> {
    let drop = (1..3).fold(0, |best, axis| if normal[axis].abs() > normal[best].abs() { axis } else { best });
    points.iter().map(move |point| Vector2::new(point[(drop + 1) % 3], point[(drop + 2) % 3]))
}

/// Whether some triangles have the area of a polygon with this normal. Laying a warped polygon flat
/// can put its corners in line, and a triangle of those would be lost.
fn covers(points: &[Vec3], order: &[usize], normal: Vec3) -> bool {
    let area = |triangle: &[usize; 3]| {
        let mut triangle = *triangle;
        triangle.sort_unstable();
        let [a, b, c] = triangle.map(|corner| points[corner]);
        (b - a).cross(c - a)
    };
    let covered = || order.as_chunks().0.iter().map(area).sum::<Vec3>();
    order.len() == 3 * (points.len() - 2) || (covered() - normal).magnitude2() <= 1e-12 * normal.magnitude2()
}

/// The triangles of a polygon whose holes begin at these indices among its points.
pub(crate) fn with_holes(points: &[Vec3], holes: &[usize]) -> Vec<[usize; 3]> {
    let outer = &points[..holes.first().copied().unwrap_or(points.len())];
    let normal: Vec3 = outer.windows(2).map(|pair| (pair[0] - outer[0]).cross(pair[1] - outer[0])).sum();
    let mut order = Vec::new();
    Earcut::new().earcut(flatten(points, normal).map(Into::into), holes, &mut order);
    let wound = |&[a, b, c]: &[usize; 3]| {
        if (points[b] - points[a]).cross(points[c] - points[a]).dot(normal) < 0.0 {
            [c, b, a]
        } else {
            [a, b, c]
        }
    };
    order.as_chunks().0.iter().map(wound).collect()
}

/// Holds the scratch space that one polygon after another reuses.
#[derive(Default)]
pub(super) struct Triangulator {
    earcut: Earcut<f64>,
    points: Vec<Vec3>,
    order: Vec<usize>,
    pieces: Vec<([usize; 3], u8)>,
}

impl Triangulator {
    /// The triangles of `ring`, as places in it, each with its diagonal marks. A polygon without area has none.
    pub fn split(&mut self, ring: &[u32], positions: &[[f64; 3]]) -> &[([usize; 3], u8)] {
        self.pieces.clear();
        let count = ring.len();
        let at = |corner: u32| Vec3::from(positions[corner as usize]);
        self.points.clear();
        self.points.extend(ring.iter().map(|&corner| at(corner) - at(ring[0])));
        let points = &self.points;
        let fan = || points.windows(2).map(|pair| pair[0].cross(pair[1]));
        if fan().all(|area| area.is_zero()) {
            return &[];
        }
        let normal: Vec3 = fan().sum();
        let turn = |i: usize| {
            (points[(i + 1) % count] - points[i]).cross(points[(i + 2) % count] - points[(i + 1) % count])
        };

        self.order.clear();
        if (0..count).any(|i| turn(i).dot(normal) <= 0.0) {
            if count <= MODEST {
                self.earcut.earcut(flatten(points, normal).map(Into::into), &[], &mut self.order);
            }
            if count > MODEST || !covers(points, &self.order, normal) {
                self.order.clear();
                ears::cut(flatten(points, normal).collect(), &mut self.order);
            }
        }
        if self.order.is_empty() {
            self.order.extend((2..count).flat_map(|i| [0, i - 1, i]));
        }
        for triangle in self.order.as_chunks_mut::<3>().0 {
            // Corners in the order of the ring wind the way that the polygon does.
            triangle.sort_unstable();
            let [a, b, c] = *triangle;
            // A side is an edge if the corners that it skips, if any, lie along it. A large
            // polygon's sides skip none.
            let cuts = |from: usize, to: usize| {
                let side = points[to % count] - points[from];
                (from + 1..to).any(|i| {
                    count > MODEST
                        || (points[i % count] - points[from]).cross(side).magnitude2()
                            > 1e-20 * side.magnitude2().powi(2)
                })
            };
            let marks = u8::from(cuts(a, b)) | u8::from(cuts(b, c)) << 1 | u8::from(cuts(c, a + count)) << 2;
            if ring[a] != ring[b] && ring[b] != ring[c] && ring[c] != ring[a] {
                self.pieces.push(([a, b, c], marks));
            }
        }
        &self.pieces
    }
}
