//! The viewing pipeline for one line or triangle, in plain scalar code. Start reading at [`Pipeline::draw`].
//!
//! ```text
//! object ─transform→ clip ─clip→ clip ─divide→ NDC ─viewport→ window ─cull, rasterize→ fragments ─depth test→
//! ```
//!
//! The renderer draws small clipped triangles with `draw`, sends larger ones through its clipper, divide and
//! viewport, and steps along every line with [`dda`]. The code in `fast` is tested against `draw`: it must
//! cover the same dots with the same ids, at a depth that differs by no more than 10⁻⁶.

use cgmath::{Matrix, SquareMatrix};

use super::window::{DOT, DepthQuantizer, RASTER, WindowVertex, raster_projection};
use crate::settings::Winding;
use crate::viewing::clipping::Planes;
use crate::viewing::{Clip, Mat4, Ndc, Object, Plane, Point, Transform, Vec4, View, Window};

/// What a primitive contributes to one dot of the picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Fragment {
    /// The column and the row.
    pub dot: [i32; 2],
    /// Reversed-Z depth: 1 on the near plane and 0 on the far.
    pub nearness: f32,
    pub id: u32,
    /// Whether its triangle winds counterclockwise in the picture.
    pub is_ccw: bool,
}

/// Keeps one fragment for each dot.
pub(super) trait DepthBuffer {
    fn read(&self, dot: [i32; 2]) -> Option<Fragment>;
    fn write(&mut self, fragment: Fragment);
}

/// Is shown the result of each step. `()` ignores them all.
pub(super) trait StepObserver {
    fn transformed(&mut self, _vertices: &[Point<Clip>]) {}
    /// A triangle has been cut by one side of the view volume or, with `None`, by a section.
    fn cut(&mut self, _plane: Option<Plane>, _polygon: &[Point<Clip>]) {}
    fn clipped(&mut self, _vertices: &[Point<Clip>]) {}
    fn divided(&mut self, _vertices: &[Point<Ndc>]) {}
    fn placed(&mut self, _vertices: &[Point<Window>]) {}
    /// A fragment has been made. A triangle's comes with its edge functions, in square subpixels.
    fn rasterized(&mut self, _fragment: Fragment, _edges: [i64; 3]) {}
    /// A fragment has been compared with the one that was `stored` at its dot.
    fn tested(&mut self, _fragment: Fragment, _stored: Option<Fragment>, _passed: bool) {}
}

impl StepObserver for () {}

/// The state that stays the same for all the primitives of one object.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pipeline {
    /// Projection × view × model.
    pub to_clip: Transform<Object, Clip>,
    pub planes: Planes,
    /// The window's width and height, in dots.
    pub size: [f64; 2],
    /// Triangles are rasterized only from the first of these dots up to, but not including, the second.
    pub scissor: [[i32; 2]; 2],
    /// Triangles that wind this way are thrown away.
    pub cull: Option<Winding>,
    /// Without the test, every fragment replaces the one that is there.
    pub tests_depth: bool,
    pub quantizer: DepthQuantizer,
}

impl Pipeline {
    pub fn new(view: &View, model: Mat4) -> Self {
        Self {
            to_clip: Transform::new(raster_projection(view) * view.view.matrix() * model),
            planes: Planes::new(RASTER),
            size: [view.viewport.width, view.viewport.height].map(f64::from),
            scissor: [[0; 2], [i32::MAX; 2]],
            cull: None,
            tests_depth: true,
            quantizer: DepthQuantizer::new(0),
        }
    }

    /// Adds the plane of a section, given in object space. A plane goes to clip space by the inverse
    /// transpose.
    pub fn add_section(&mut self, plane: Vec4) {
        if let Some(inverse) = self.to_clip.matrix().invert() {
            self.planes = self.planes.with_section(inverse.transpose() * plane);
        }
    }

    /// Draws a line, given two vertices and an id for each, or a triangle, given three vertices and one id.
    pub fn draw(
        &self,
        vertices: &[Point<Object>],
        ids: &[u32],
        buffer: &mut impl DepthBuffer,
        observer: &mut impl StepObserver,
    ) {
        let transformed: Vec<Point<Clip>> = vertices.iter().map(|&vertex| self.transform(vertex)).collect();
        observer.transformed(&transformed);

        let clipped: Vec<Point<Clip>> = self.clip(&transformed, observer);
        observer.clipped(&clipped);

        let ndc: Vec<Point<Ndc>> = clipped.into_iter().map(perspective_divide).collect();
        observer.divided(&ndc);

        let window: Vec<Point<Window>> = ndc.into_iter().map(|vertex| self.viewport(vertex)).collect();
        observer.placed(&window);

        self.rasterize(&window, ids, |fragment, edges| {
            observer.rasterized(fragment, edges);
            self.depth_test(fragment, buffer, observer);
        });
    }

    /// Multiplies a vertex by the model, view and projection matrices.
    pub fn transform(&self, vertex: Point<Object>) -> Point<Clip> {
        self.to_clip.apply(vertex)
    }

    /// Keeps what is inside the view volume: a shorter line, a convex polygon, or nothing.
    pub fn clip(&self, vertices: &[Point<Clip>], observer: &mut impl StepObserver) -> Vec<Point<Clip>> {
        match *vertices {
            [from, to] => self.planes.segment_in_front([from, to]).map_or(Vec::new(), Vec::from),
            _ => self.planes.polygon(vertices, |plane, polygon| observer.cut(plane, polygon)),
        }
    }

    /// Stretches x and y from ±1 to the size of the window. Clamping only takes back rounding error, and
    /// moves the right and bottom edges into the last column and row.
    pub fn viewport(&self, ndc: Point<Ndc>) -> Point<Window> {
        let clamp = |value: f64, limit: f64| value.max(0.0).min(limit);
        let stretch = |ndc: f64, size: f64| clamp((ndc + 1.0) * size / 2.0, size - 1.0 / f64::from(DOT));
        Point::new(stretch(ndc.x, self.size[0]), stretch(ndc.y, self.size[1]), clamp(ndc.z, 1.0))
    }

    /// Finds the fragments of a line, or of a convex polygon as a fan of triangles.
    fn rasterize(&self, vertices: &[Point<Window>], ids: &[u32], mut emit: impl FnMut(Fragment, [i64; 3])) {
        let vertices: Vec<WindowVertex> = vertices.iter().copied().map(WindowVertex::snap).collect();
        if let [from, to] = vertices[..] {
            // Each fragment of a line takes the id of the end that it is closer to.
            let mut plot = |point: WindowVertex, end: usize| {
                emit(
                    Fragment { dot: point.dot(), nearness: point.nearness, id: ids[end], is_ccw: false },
                    [0; 3],
                );
            };
            plot(from, 0);
            dda([from, to], &mut plot);
            plot(to, 1);
            return;
        }
        for last in 2..vertices.len() {
            let triangle = [vertices[0], vertices[last - 1], vertices[last]];
            if !self.culls(triangle) {
                rasterize_triangle(triangle, ids[0], self.scissor, &mut emit);
            }
        }
    }

    /// The sign of a triangle's area says which way it winds. Rows run down, which reverses the sign.
    #[inline(always)]
    pub fn culls(&self, [a, b, c]: [WindowVertex; 3]) -> bool {
        self.cull.is_some_and(|culled| culled == Winding::of_area(-edge(a, b, [c.x, c.y]) as f64))
    }

    /// Stores a fragment if it is nearer than the one that is there. The lower id wins a tie, so the result
    /// does not depend on the order of drawing.
    fn depth_test(
        &self,
        fragment: Fragment,
        buffer: &mut impl DepthBuffer,
        observer: &mut impl StepObserver,
    ) {
        let fragment = Fragment { nearness: self.quantizer.apply(fragment.nearness), ..fragment };
        let stored = buffer.read(fragment.dot);
        let passed = match stored {
            None => true,
            Some(_) if !self.tests_depth => true,
            Some(stored) if stored.nearness != fragment.nearness => fragment.nearness > stored.nearness,
            Some(stored) => (fragment.id, fragment.is_ccw) < (stored.id, stored.is_ccw),
        };
        if passed {
            buffer.write(fragment);
        }
        observer.tested(fragment, stored, passed);
    }
}

/// Divides by w, which is what makes distant things small. The view volume becomes a box.
pub(super) fn perspective_divide(clip: Point<Clip>) -> Point<Ndc> {
    Point::from(clip.xyz() * (1.0 / clip.w))
}

/// An *edge function*: twice the signed area of the triangle between one side and a point.
#[inline(always)]
fn edge(from: WindowVertex, to: WindowVertex, [x, y]: [i32; 2]) -> i64 {
    i64::from(to.x - from.x) * i64::from(y - from.y) - i64::from(to.y - from.y) * i64::from(x - from.x)
}

/// Tests the centre of each dot in the bounding box against the three edge functions. Over the whole area
/// they are the point's barycentric weights.
fn rasterize_triangle(
    [a, b, c]: [WindowVertex; 3],
    id: u32,
    [first, end]: [[i32; 2]; 2],
    emit: &mut impl FnMut(Fragment, [i64; 3]),
) {
    let area = edge(a, b, [c.x, c.y]);
    if area == 0 {
        return;
    }
    let per_area = 1.0 / area.abs() as f32;
    let to_b = (b.nearness - a.nearness) * per_area;
    let to_c = (c.nearness - a.nearness) * per_area;
    let nearest = a.nearness.max(b.nearness).max(c.nearness);
    // The box is half-open, so a centre on a level or upright side goes to only one of the triangles there.
    let next_centre = |position: i32| (position + DOT / 2 - 1) / DOT;
    let between = |[p, q, r]: [i32; 3], axis: usize| {
        next_centre(p.min(q).min(r)).max(first[axis])..next_centre(p.max(q).max(r)).min(end[axis])
    };
    for row in between([a.y, b.y, c.y], 1) {
        for column in between([a.x, b.x, c.x], 0) {
            let centre = [column * DOT + DOT / 2, row * DOT + DOT / 2];
            // A triangle that winds the other way has its signs reversed.
            let weights = [edge(b, c, centre), edge(c, a, centre), edge(a, b, centre)]
                .map(|weight| weight * area.signum());
            if weights.iter().all(|&weight| weight >= 0) {
                let nearness = (a.nearness + to_b * weights[1] as f32 + to_c * weights[2] as f32).max(0.0);
                let nearness = nearness.min(nearest);
                emit(Fragment { dot: [column, row], nearness, id, is_ccw: area < 0 }, weights);
            }
        }
    }
}

/// A digital differential analyser (DDA). It visits one point in each column between the ends of a line, or
/// in each row if the line is steep, with the index of the closer end. The points are on the true line, and
/// not on one between the centres of the ends' dots, so an edge that turns slowly does not jump.
#[inline(always)]
pub(super) fn dda(ends: [WindowVertex; 2], mut visit: impl FnMut(WindowVertex, usize)) {
    /// The slope is a fixed-point number in which this is 1.
    const ONE: i64 = 2_i64.pow(28);

    if ends[0].touches(ends[1]) {
        return;
    }
    // From here on, x is the longer direction, and it grows from a to b.
    let steep = ends[0].is_steep_to(ends[1]);
    let swap_axes = |point: WindowVertex| if steep { point.transposed() } else { point };
    let [from, to] = [swap_axes(ends[0]), swap_axes(ends[1])];
    let reversed = from.x > to.x;
    let [a, b] = if reversed { [to, from] } else { [from, to] };

    let length = b.x - a.x;
    let slope = i64::from(b.y - a.y) * ONE / i64::from(length);
    let depth_slope = (b.nearness - a.nearness) / length as f32;
    let along = |column: i32| column * DOT + DOT / 2 - a.x;
    let y_at = |column: i32| a.y + (slope * i64::from(along(column)) + ONE / 2).div_euclid(ONE) as i32;

    // An end's own column needs a second point only if the line climbs two rows before the next column.
    let [first, first_row] = a.dot();
    let [last, last_row] = b.dot();
    let row_at =
        |column: i32, if_none: i32| if first + 1 < last { y_at(column).div_euclid(DOT) } else { if_none };
    let needs_first = (row_at(first + 1, last_row) - first_row).abs() >= 2 && along(first) >= 0;
    let needs_last = (row_at(last - 1, first_row) - last_row).abs() >= 2 && along(last) <= length;

    for column in first + i32::from(!needs_first)..last + i32::from(needs_last) {
        let nearness = (a.nearness + depth_slope * along(column) as f32).abs();
        let point = WindowVertex { x: a.x + along(column), y: y_at(column), nearness, outcode: 0 };
        visit(swap_axes(point), usize::from((2 * along(column) > length) != reversed));
    }
}
