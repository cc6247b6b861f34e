//! A camera as computer vision states it: in pixels.
//!
//! With x right, y down and z ahead, a point is first divided by its depth, then bent by the lens,
//! and then scaled and shifted by K:
//!
//! ```text
//! (x, y) = (X/Z, Y/Z),   (x′, y′) = distort(x, y),   pixel = (fx x′ + s y′ + cx, fy y′ + cy)
//! ```
//!
//! K alone is a frustum whose window is the image. Distortion bends straight lines, which no
//! matrix can do, so pictures leave it out.

use cgmath::{InnerSpace, Matrix2, SquareMatrix, Vector2};

/// OpenCV's coefficients, in its order: k1, k2, p1, p2, k3, k4, k5, k6.
pub(crate) type Distortion = [f64; 8];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pinhole {
    pub focal: [f64; 2],
    /// From the image's top left corner.
    pub centre: [f64; 2],
    pub skew: f64,
    pub size: [f64; 2],
    /// `None` if the lens is of a kind that we cannot follow.
    pub distortion: Option<Distortion>,
}

impl Pinhole {
    /// Until its size is given, the image is taken to be centred on the axis.
    pub fn new([fx, fy, cx, cy]: [f64; 4]) -> Self {
        let side = |centre: f64, focal: f64| match 2.0 * centre {
            size if size >= 16.0 => size.round(),
            size if size > 0.0 => size,
            _ => focal,
        };
        let size = [side(cx, fx), side(cy, fy)];
        Self { focal: [fx, fy], centre: [cx, cy], skew: 0.0, size, distortion: Some([0.0; 8]) }
    }

    /// Stands in for a lens that has no focal length, such as a panorama's. It sees 90° across.
    pub fn unknown(size @ [width, height]: [f64; 2]) -> Self {
        Self { size, distortion: None, ..Self::new([width / 2.0, width / 2.0, width / 2.0, height / 2.0]) }
    }

    /// Whether it is in shares of the image's width and height, and not in pixels.
    pub fn is_normalised(&self) -> bool {
        self.centre.iter().all(|centre| (0.25..0.75).contains(centre))
            && self.focal[0].max(self.focal[1]) < 20.0
    }

    /// Sets the size of the image. Only a normalised camera is scaled to it.
    pub fn for_image(self, size: [f64; 2]) -> Self {
        let [x, y] = if self.is_normalised() { size } else { [1.0; 2] };
        let scaled = |[across, down]: [f64; 2]| [across * x, down * y];
        Self { focal: scaled(self.focal), centre: scaled(self.centre), skew: self.skew * x, size, ..self }
    }

    /// The rows of K.
    pub fn matrix(&self) -> [[f64; 3]; 3] {
        let Self { focal: [fx, fy], centre: [cx, cy], skew, .. } = *self;
        [[fx, skew, cx], [0.0, fy, cy], [0.0, 0.0, 1.0]]
    }

    /// The image's left, right, bottom and top, one unit in front of the eye and with y up.
    pub fn window(&self) -> [f64; 4] {
        let Self { focal: [fx, fy], centre: [cx, cy], size: [width, height], .. } = *self;
        [-cx / fx, (width - cx) / fx, (cy - height) / fy, cy / fy]
    }

    /// The camera that has such a window on an image of some size.
    pub fn from_window([left, right, bottom, top]: [f64; 4], size: [f64; 2]) -> Self {
        let [fx, fy] = [size[0] / (right - left), size[1] / (top - bottom)];
        Self { size, ..Self::new([fx, fy, -left * fx, top * fy]) }
    }

    /// Whether it has an image, and numbers that can be computed with.
    pub fn is_valid(&self) -> bool {
        let mut others = self.centre.iter().chain(self.distortion.iter().flatten());
        self.focal.iter().chain(&self.size).all(|length| (1e-9..1e9).contains(length))
            && others.all(|term| term.abs() < 1e9)
    }

    pub fn is_distorted(&self) -> bool {
        self.distortion != Some([0.0; 8])
    }

    /// Where the lens puts the point that K alone would put at a pixel.
    pub fn distort(&self, pixel: [f64; 2]) -> Option<[f64; 2]> {
        let distortion = self.distortion?;
        Some(if self.is_distorted() { self.to_pixel(bend(distortion, self.to_plane(pixel))) } else { pixel })
    }

    /// The inverse, by Newton's method. `None` beyond where the lens folds back on itself.
    pub fn undistort(&self, pixel: [f64; 2]) -> Option<[f64; 2]> {
        const STEP: f64 = 1e-7;
        let (distortion, goal) = (self.distortion?, self.to_plane(pixel));
        let mut point = goal;
        for _ in 0..50 {
            let here = bend(distortion, point);
            let [across, down] = [Vector2::unit_x(), Vector2::unit_y()]
                .map(|axis| (bend(distortion, point + axis * STEP) - here) / STEP);
            let slope = Matrix2::from_cols(across, down);
            if (here - goal).magnitude() < 1e-13 * goal.magnitude().max(1.0) {
                return (slope.determinant() > 0.0 && slope.trace() > 0.0).then(|| self.to_pixel(point));
            }
            point -= slope.invert()? * (here - goal);
        }
        None
    }

    fn to_plane(self, [u, v]: [f64; 2]) -> Vector2<f64> {
        let y = (v - self.centre[1]) / self.focal[1];
        Vector2::new((u - self.centre[0] - self.skew * y) / self.focal[0], y)
    }

    fn to_pixel(self, point: Vector2<f64>) -> [f64; 2] {
        let Self { focal: [fx, fy], centre: [cx, cy], skew, .. } = self;
        [fx * point.x + skew * point.y + cx, fy * point.y + cy]
    }
}

/// A radial stretch, which is a ratio of two polynomials in r², and a tangential shift.
fn bend([k1, k2, p1, p2, k3, k4, k5, k6]: Distortion, point: Vector2<f64>) -> Vector2<f64> {
    let (r2, Vector2 { x, y }) = (point.magnitude2(), point);
    let stretch = (1.0 + r2 * (k1 + r2 * (k2 + r2 * k3))) / (1.0 + r2 * (k4 + r2 * (k5 + r2 * k6)));
    point * stretch
        + Vector2::new(2.0 * p1 * x * y + p2 * (r2 + 2.0 * x * x), p1 * (r2 + 2.0 * y * y) + 2.0 * p2 * x * y)
}
