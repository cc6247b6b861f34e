//! Points and matrices that know which space they belong to.

use std::marker::PhantomData;
use std::ops::Deref;

use cgmath::{InnerSpace, Matrix, Matrix4, SquareMatrix, Vector3, Vector4};

/// The names of the three coordinates.
pub(crate) const AXES: [&str; 3] = ["x", "y", "z"];

/// A direction, or a position in the world.
pub type Vec3 = Vector3<f64>;
/// Homogeneous coordinates.
pub type Vec4 = Vector4<f64>;
/// A matrix that multiplies column vectors.
pub type Mat4 = Matrix4<f64>;

/// The space that a mesh's vertices are written in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Object {}
/// The space that all objects share.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum World {}
/// The camera's own space: the eye at the origin, with axes u, v and w.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Eye {}
/// The space after projection and before the divide, where clipping happens.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Clip {}
/// Normalized device coordinates: the view volume has become a box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ndc {}
/// Dots across and up the picture, with depth from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Window {}

/// A homogeneous point in the space `S`. Read it through `x`, `y`, `z` and `w`.
///
/// Mixing up two spaces does not compile:
///
/// ```compile_fail
/// use clipspace::viewing::{Eye, Point, View};
///
/// fn wrong(view: &View, point: Point<Eye>) {
///     view.outside(point); // takes a Point<Clip>
/// }
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point<S>(Vec4, PhantomData<S>);

impl<S> Point<S> {
    /// The point (x, y, z, 1).
    pub fn new(x: f64, y: f64, z: f64) -> Self {
        Self::homogeneous(Vec4::new(x, y, z, 1.0))
    }

    /// A point with any w. With w = 0 it lies at infinity, in the direction (x, y, z).
    pub fn homogeneous(coordinates: Vec4) -> Self {
        Self(coordinates, PhantomData)
    }

    /// The first three coordinates, not divided by w.
    pub fn xyz(&self) -> Vec3 {
        self.0.truncate()
    }
}

impl Point<Clip> {
    /// The perspective divide. A point in the plane of the eye has w = 0, and no NDC.
    pub fn divide(self) -> Option<Point<Ndc>> {
        let ndc = self.xyz() / self.w;
        ndc.x.hypot(ndc.y).hypot(ndc.z).is_finite().then(|| ndc.into())
    }
}

impl<S> From<Vec3> for Point<S> {
    fn from(position: Vec3) -> Self {
        Self::homogeneous(position.extend(1.0))
    }
}

impl<S> Deref for Point<S> {
    type Target = Vec4;

    fn deref(&self) -> &Vec4 {
        &self.0
    }
}

/// A matrix that carries points from the space `A` to the space `B`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Transform<A, B>(Mat4, PhantomData<(A, B)>);

impl<A, B> Transform<A, B> {
    /// Declares which spaces `matrix` maps between.
    pub fn new(matrix: Mat4) -> Self {
        Self(matrix, PhantomData)
    }

    /// The bare matrix.
    pub fn matrix(&self) -> Mat4 {
        self.0
    }

    /// Carries a point across.
    pub fn apply(&self, point: Point<A>) -> Point<B> {
        Point::homogeneous(self.0 * point.0)
    }

    /// This transform, followed by `next`.
    pub fn then<C>(&self, next: &Transform<B, C>) -> Transform<A, C> {
        Transform::new(next.0 * self.0)
    }

    /// The way back, unless the matrix is singular.
    pub fn inverse(&self) -> Option<Transform<B, A>> {
        self.0.invert().filter(Mat4::is_finite).map(Transform::new)
    }
}

/// The same plane Ax + By + Cz + D = 0, scaled so that the left side is a point's distance from it.
pub(crate) fn unit_plane(plane: Vec4) -> Vec4 {
    plane / plane.truncate().magnitude()
}

/// A matrix written as it is printed. cgmath's own constructors take columns.
pub(crate) fn from_rows(rows: [[f64; 4]; 4]) -> Mat4 {
    Mat4::from(rows).transpose()
}

/// The upper left 3×3, which leaves out the translation.
pub(crate) fn linear_part(matrix: Mat4) -> cgmath::Matrix3<f64> {
    cgmath::Matrix3::from_cols(matrix.x.truncate(), matrix.y.truncate(), matrix.z.truncate())
}

/// The rows of a matrix, without negative zeros.
pub(crate) fn rows(matrix: Mat4) -> [[f64; 4]; 4] {
    [0, 1, 2, 3].map(|row| matrix.row(row).map(|entry| entry + 0.0).into())
}
