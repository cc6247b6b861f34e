//! One camera, one projection and one viewport: everything between the world and the window.
//!
//! Past construction, a view works from its matrices alone. What it says therefore holds just as
//! well for matrices that came from someone else's program.

use cgmath::{Array, InnerSpace, Matrix, Matrix2, SquareMatrix, Vector2};

use super::clipping::Planes;
use super::pinhole::Pinhole;
use super::volume::Volume;
use super::{
    Camera, CameraError, Clip, Convention, Eye, Lens, Mat4, Ndc, Plane, Point, Transform, Vec3, Vec4,
    Viewport, Window, World,
};

/// The matrices that carry a point from the world to the window.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    pub(crate) view: Transform<World, Eye>,
    pub(crate) projection: Transform<Eye, Clip>,
    pub(crate) viewport: Viewport,
    pub(crate) convention: Convention,
    /// The volume that the projection was built from, or read as.
    pub(crate) volume: Volume,
    /// The size in pixels of an image with a fixed shape, which takes only the middle of the viewport.
    pub(crate) image: Option<[f64; 2]>,
    pub(crate) pinhole: Option<Pinhole>,
}

impl View {
    /// Checks a camera and a lens, and builds their matrices.
    ///
    /// If the lens has no near and far, they are a hundredth of the way to the target and twice
    /// as far as it.
    pub fn new(
        camera: &Camera,
        lens: &Lens,
        convention: Convention,
        viewport: Viewport,
    ) -> Result<Self, CameraError> {
        let view =
            Transform::new(convention.turn() * camera.frame(convention.handedness)?.view_matrix().matrix());
        let depths = depth_span(view, convention, camera.target, camera.distance());
        let volume = lens.volume(viewport.aspect, camera.distance(), depths)?;
        Self::of_volume(view, volume, lens.pinhole(), convention, viewport).checked()
    }

    /// Builds the projection matrix of a view volume, with the skew of a pinhole camera if there is one.
    pub(super) fn of_volume(
        view: Transform<World, Eye>,
        volume: Volume,
        pinhole: Option<Pinhole>,
        convention: Convention,
        viewport: Viewport,
    ) -> Self {
        let mut skew = Mat4::identity();
        skew.y.x = pinhole.map_or(0.0, |pinhole| -convention.turn().y.y * pinhole.skew / pinhole.focal[0]);
        let projection = Transform::new(volume.matrix(convention).matrix() * skew);
        let image = pinhole.map(|pinhole| pinhole.size);
        Self { view, projection, viewport, convention, volume, image, pinhole }
    }

    /// Fails if the matrices have overflowed.
    pub(super) fn checked(self) -> Result<Self, CameraError> {
        let is_finite = self.view.then(&self.projection).matrix().is_finite();
        if is_finite { Ok(self) } else { Err(CameraError::NotFinite("the projection matrix")) }
    }

    /// The view matrix.
    pub fn view_matrix(&self) -> Transform<World, Eye> {
        self.view
    }

    /// The projection matrix.
    pub fn projection_matrix(&self) -> Transform<Eye, Clip> {
        self.projection
    }

    /// The viewport matrix.
    pub fn viewport_matrix(&self) -> Transform<Ndc, Window> {
        Transform::new(self.viewport.matrix(self.convention).matrix() * self.letterbox())
    }

    /// Shrinks NDC x or y to the share of the viewport that the image takes.
    pub(crate) fn letterbox(&self) -> Mat4 {
        let image_aspect =
            self.image.map(|[width, height]| self.pinhole.map_or(width / height, |_| self.volume.aspect()));
        let ratio = image_aspect.map_or(1.0, |image_aspect| image_aspect / self.viewport.aspect);
        Mat4::from_nonuniform_scale(ratio.min(1.0), ratio.recip().min(1.0), 1.0)
    }

    /// The view that fills the viewport, with this one's image in its middle.
    pub(crate) fn widened(&self) -> Self {
        let projection = Transform::new(self.letterbox() * self.projection.matrix());
        Self { projection, image: None, pinhole: None, ..*self }
    }

    /// The view that shows all of this one in another viewport, with nothing stretched.
    pub(crate) fn fitted(&self, viewport: Viewport) -> Self {
        Self { viewport, image: Some([self.viewport.aspect, 1.0]), ..self.widened() }.widened()
    }

    /// The same picture, from an eye space in which y is up.
    pub(crate) fn upright(&self) -> Self {
        let turn = self.convention.turn();
        let convention = Convention { turned: false, ..self.convention };
        let view = turn * self.view.matrix();
        let projection = self.projection.matrix() * turn;
        Self { view: Transform::new(view), projection: Transform::new(projection), convention, ..*self }
    }

    /// The image's size or, if it has none, the picture's in dots.
    pub(crate) fn pixels(&self) -> [f64; 2] {
        self.image.unwrap_or([self.viewport.width, self.viewport.height].map(f64::from))
    }

    /// Where an NDC position is from the image's top left corner, after any distortion.
    pub(crate) fn pixel(&self, ndc: Point<Ndc>) -> Option<[f64; 2]> {
        let [width, height] = self.pixels();
        let plain = [(1.0 + ndc.x) / 2.0 * width, (1.0 - ndc.y * self.convention.y_sign()) / 2.0 * height];
        self.pinhole.map_or(Some(plain), |pinhole| pinhole.distort(plain))
    }

    /// The world point that is seen at a [pixel](Self::pixel), `depth` ahead along the line of sight.
    pub(crate) fn world_at_pixel(&self, pixel: [f64; 2], depth: f64) -> Option<Vec3> {
        let [x, y] = self.pinhole.map_or(Some(pixel), |pinhole| pinhole.undistort(pixel))?;
        let [width, height] = self.pixels();
        let ndc = [2.0 * x / width - 1.0, (1.0 - 2.0 * y / height) * self.convention.y_sign()];
        self.world_on_projector(ndc, depth)
    }

    /// A world point's clip coordinates.
    pub fn to_clip(&self, point: Point<World>) -> Point<Clip> {
        self.projection.apply(self.view.apply(point))
    }

    /// The sides of the view volume that a point lies beyond. None means that it is inside.
    pub fn outside(&self, point: Point<Clip>) -> Vec<Plane> {
        Planes::new(self.convention).outside(point)
    }

    /// The part of a segment that is inside the view volume.
    pub fn clip_segment(&self, ends: [Point<Clip>; 2]) -> Option<[Point<Clip>; 2]> {
        Planes::new(self.convention).segment(ends)
    }

    /// The world point that lands on `ndc`, unless it is at infinity or the matrices are singular.
    pub fn unproject(&self, ndc: Point<Ndc>) -> Option<Point<World>> {
        let eye = self.projection.inverse()?.apply(Point::homogeneous(*ndc));
        let world = self.view.inverse()?.apply(eye);
        Some(world.xyz() / world.w).filter(Vec3::is_finite).map(Point::from)
    }

    /// The eye-space point, `depth` in front of the eye, on the projector through NDC `(x, y)`.
    pub(crate) fn on_projector(&self, [x, y]: [f64; 2], depth: f64) -> Option<Point<Eye>> {
        // clip.x = x·w and clip.y = y·w are two linear equations in the eye's x and y. They leave
        // out the depth row, so they can be solved even if that row is zero.
        let matrix = self.projection.matrix();
        let a = matrix.row(0) - matrix.row(3) * x;
        let b = matrix.row(1) - matrix.row(3) * y;
        let z = depth * self.convention.forward();
        let known = Vector2::new(a.z * z + a.w, b.z * z + b.w);
        let solved = Matrix2::new(a.x, b.x, a.y, b.y).invert()? * -known;
        solved.is_finite().then(|| Point::new(solved.x, solved.y, z))
    }

    /// Like [`on_projector`](Self::on_projector), in world coordinates.
    pub(crate) fn world_on_projector(&self, ndc: [f64; 2], depth: f64) -> Option<Vec3> {
        let world = self.view.inverse()?.apply(self.on_projector(ndc, depth)?);
        Some(world.xyz() / world.w).filter(Vec3::is_finite)
    }

    /// How far in front of the eye a point is.
    pub(crate) fn depth(&self, point: Point<World>) -> f64 {
        self.view.apply(point).z * self.convention.forward()
    }

    /// Whether the projection matrix has the volume's near and far planes. The user's own may have none, and
    /// then they only say how much of the volume to draw.
    pub(crate) fn has_planes(&self) -> bool {
        let Volume { near, far, .. } = self.volume;
        let [at_near, beyond] = [near, far.min(near + 1e6 * near.abs().max(1.0))].map(|distance| {
            let clip = self.projection.apply(Point::new(0.0, 0.0, distance * self.convention.forward()));
            clip.z / clip.w
        });
        (at_near - at_near.round()).abs() < 0.03 && at_near.abs() < 1.5 && (beyond - at_near).abs() > 0.5
    }

    /// Where an NDC position falls in the picture, as fractions from its left and its top.
    pub(crate) fn fraction(&self, ndc: Point<Ndc>) -> [f64; 2] {
        let shrink = self.letterbox();
        [(1.0 + ndc.x * shrink.x.x) / 2.0, (1.0 - ndc.y * shrink.y.y * self.convention.y_sign()) / 2.0]
    }

    /// The [`fraction`](Self::fraction) of a world point, unless it is clipped.
    pub(crate) fn place(&self, point: Point<World>) -> Option<[f64; 2]> {
        let clip = self.to_clip(point);
        if self.outside(clip).is_empty() { Some(self.fraction(clip.divide()?)) } else { None }
    }

    /// The inverse of [`fraction`](Self::fraction).
    pub(crate) fn ndc_at(&self, [across, down]: [f64; 2]) -> [f64; 2] {
        let shrink = self.letterbox();
        [(2.0 * across - 1.0) / shrink.x.x, (1.0 - 2.0 * down) / shrink.y.y * self.convention.y_sign()]
    }

    /// Where all projectors meet: the eye (w = 1), or for a parallel projection the unit
    /// direction towards the viewer (w = 0). It is the one point that gives x = y = w = 0.
    pub(crate) fn centre_of_projection(&self) -> Vec4 {
        let matrix = self.view.then(&self.projection).matrix();
        let [x, y, w] = [0, 1, 3].map(|row| matrix.row(row));
        let (a, b, c) = (x.truncate(), y.truncate(), w.truncate());
        let eye = -(b.cross(c) * x.w + c.cross(a) * y.w + a.cross(b) * w.w) / a.cross(b).dot(c);
        if eye.is_finite() {
            return eye.extend(1.0);
        }
        let along = a.cross(b).normalize().extend(0.0);
        // The depth test decides what is in front. Only if it cannot does eye space.
        let [near, far] = self.convention.depth_range.ends();
        let recedes = matrix.row(2).dot(along) * (far - near) * w.w;
        along * -if recedes == 0.0 { self.depth(Point::homogeneous(along)) } else { recedes }.signum()
    }
}

/// How far in front of the eye a sphere begins and ends.
pub(super) fn depth_span(
    view: Transform<World, Eye>,
    convention: Convention,
    centre: Vec3,
    radius: f64,
) -> [f64; 2] {
    let middle = view.apply(Point::from(centre)).z * convention.forward();
    let reach = radius * view.matrix().row(2).truncate().magnitude();
    [middle - reach, middle + reach]
}
