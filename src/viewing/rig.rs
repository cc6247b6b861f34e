//! A camera with its lens and convention: the part of a view that a person steers.
//!
//! It can also *frame* a scene. A point that lies x to the side of the target and z behind it is in the
//! picture when |x| ≤ slope · (distance + z), where the slope is the tangent of half the field of view. Each
//! point therefore needs a least distance, and the camera takes the greatest of them.

use cgmath::{Array, InnerSpace, SquareMatrix};

use super::lens::Opening;
use super::pinhole::Pinhole;
use super::preset::Preset;
use super::view::depth_span;
use super::{Camera, CameraError, Convention, Handedness, Lens, Mat4, Transform, Vec3, View, Viewport};

/// Everything that decides a view, apart from the picture's size and the scene's extent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Rig {
    pub camera: Camera,
    pub lens: Lens,
    pub convention: Convention,
    /// The world's vertical, which the camera orbits about.
    pub vertical: Vec3,
    /// The user's own matrices. Each is used as it is, while `camera` or `lens` holds the nearest
    /// description of it, and steering carries on from that.
    pub view_matrix: Option<Mat4>,
    pub projection_matrix: Option<Mat4>,
    /// The width and height of the image in pixels, for a lens that has none of its own.
    pub image: Option<[f64; 2]>,
}

impl Rig {
    pub fn new(camera: Camera, lens: Lens, convention: Convention) -> Self {
        let vertical = Vec3::unit_y();
        Self { camera, lens, convention, vertical, view_matrix: None, projection_matrix: None, image: None }
    }

    /// The view of a scene that fits in the sphere at `centre`.
    pub fn view(&self, viewport: Viewport, centre: Vec3, radius: f64) -> Result<View, CameraError> {
        let frame = self.camera.frame(self.convention.handedness)?;
        let turn = self.convention.turn();
        let view = Transform::new(self.view_matrix.unwrap_or(turn * frame.view_matrix().matrix()));
        let depths = depth_span(view, self.convention, centre, radius);
        let volume = self.lens.volume(self.aspect(viewport.aspect), self.camera.distance(), depths)?;
        let built = View::of_volume(view, volume, self.lens.pinhole(), self.convention, viewport);
        let projection = self.projection_matrix.map_or(built.projection, Transform::new);
        View { projection, image: self.pixels(), ..built }.checked()
    }

    /// The size of its image, if it has one.
    pub fn pixels(&self) -> Option<[f64; 2]> {
        self.lens.pinhole().map(|pinhole| pinhole.size).or(self.image)
    }

    /// The shape of what the camera sees, in a picture of this shape.
    fn aspect(&self, picture: f64) -> f64 {
        self.image.map_or(picture, |[width, height]| width / height)
    }

    /// Changes the convention. The user's matrices go if they were made for other axes.
    pub fn set_convention(&mut self, convention: Convention) {
        if convention.to_opengl() != self.convention.to_opengl() {
            self.view_matrix = None;
            self.projection_matrix = None;
        }
        self.convention = convention;
    }

    /// Uses the user's view matrix, with the target level with `centre` where that is in front.
    pub fn adopt_view_matrix(&mut self, matrix: Mat4, centre: Vec3) -> Result<(), CameraError> {
        let to_world = matrix.invert().ok_or(CameraError::SingularView)? * self.convention.turn();
        let eye = to_world.w.truncate() / to_world.w.w;
        let ahead = to_world.z.truncate().normalize() * self.convention.handedness.forward();
        if !(eye + ahead).is_finite() {
            return Err(CameraError::SingularView);
        }
        let distance = Some((centre - eye).dot(ahead)).filter(|&distance| distance > 1e-9);
        self.camera = Camera::new(eye, eye + ahead * distance.unwrap_or(1.0), to_world.y.truncate());
        self.view_matrix = Some(matrix);
        Ok(())
    }

    /// The camera, to be changed. The user's view matrix no longer applies.
    pub fn camera_mut(&mut self) -> &mut Camera {
        self.view_matrix = None;
        &mut self.camera
    }

    /// The lens, to be changed. The user's projection matrix no longer applies.
    pub fn lens_mut(&mut self) -> &mut Lens {
        self.projection_matrix = None;
        &mut self.lens
    }

    /// A turn to the right on screen has the opposite sign in a left-handed world.
    fn rightwards(&self, degrees: f64) -> f64 {
        -self.convention.handedness.forward() * degrees.to_radians()
    }

    /// Carries the eye right and up round the target, in degrees.
    pub fn orbit(&mut self, right: f64, up: f64) {
        let (vertical, yaw) = (self.vertical, self.rightwards(right));
        self.camera_mut().orbit(vertical, yaw, up.to_radians());
    }

    /// Turns the head right and up, in degrees.
    pub fn look(&mut self, right: f64, up: f64) {
        let (vertical, yaw) = (self.vertical, self.rightwards(-right));
        self.camera_mut().look(vertical, yaw, up.to_radians());
    }

    /// Tilts the camera clockwise, in degrees.
    pub fn roll(&mut self, clockwise: f64) {
        let angle = self.rightwards(-clockwise);
        self.camera_mut().roll(angle);
    }

    /// Half the picture's height at the target, in world units.
    pub fn half_height(&self) -> f64 {
        let (lens, distance) = (&self.lens, self.camera.distance());
        match lens.opening {
            Opening::Fov(fov) => {
                let plane = if lens.parallel { lens.view_plane.unwrap_or(distance) } else { distance };
                plane * (fov.to_radians() / 2.0).tan()
            }
            Opening::Pinhole(pinhole) => distance * pinhole.size[1] / pinhole.focal[1] / 2.0,
            Opening::Window([_, _, bottom, top]) => {
                let scale = if lens.parallel { 1.0 } else { distance / lens.near.unwrap_or(1.0) };
                (top - bottom).abs() / 2.0 * scale
            }
        }
    }

    /// Slides the camera right and up, in picture heights.
    pub fn pan(&mut self, right: f64, up: f64) {
        if let Ok(frame) = self.camera.frame(self.convention.handedness) {
            let offset = (frame.u * right + frame.v * up) * 2.0 * self.half_height();
            self.camera_mut().translate(offset);
        }
    }

    /// Moves to `factor` times the distance. Distance does not show in a parallel projection, so
    /// there the window is scaled to match.
    pub fn dolly(&mut self, factor: f64) {
        self.camera_mut().dolly(factor);
        match (self.lens.parallel, self.lens.opening) {
            (true, Opening::Window(_)) => self.zoom(factor),
            (true, Opening::Fov(_)) if self.lens.view_plane.is_some() => self.zoom(factor),
            _ => {}
        }
    }

    /// Widens the window by `factor`, with the eye held still.
    pub fn zoom(&mut self, factor: f64) {
        let lens = self.lens_mut();
        lens.opening = match lens.opening {
            Opening::Fov(fov) => {
                Opening::Fov(2.0 * ((fov.to_radians() / 2.0).tan() * factor).atan().to_degrees())
            }
            Opening::Window(window) => Opening::Window(window.map(|side| side * factor)),
            Opening::Pinhole(pinhole) => Opening::Pinhole(Pinhole {
                focal: pinhole.focal.map(|focal| focal / factor),
                skew: pinhole.skew / factor,
                ..pinhole
            }),
        };
    }

    /// Backs away while zooming in, so that the target keeps its size and only perspective changes.
    pub fn dolly_zoom(&mut self, factor: f64) {
        let retreat = self.camera.distance() * (factor - 1.0);
        if let Some(near) = self.lens.near {
            self.set_near(near + retreat);
        }
        self.dolly(factor);
        self.zoom(1.0 / factor);
        self.lens.far = self.lens.far.map(|far| far + retreat);
        self.lens.view_plane = self.lens.view_plane.map(|plane| plane + retreat);
    }

    /// Moves the near plane, and keeps the sides of the view volume where they are.
    pub fn set_near(&mut self, near: f64) {
        if !self.lens.parallel
            && let Opening::Window(_) = self.lens.opening
        {
            self.zoom(near / self.lens.near.unwrap_or(1.0));
        }
        self.lens_mut().near = Some(near);
    }

    /// The world's right, up and front. The front is the side from which x runs to the right.
    pub fn compass(&self) -> [Vec3; 3] {
        let up = self.vertical;
        let right = if up.x.abs() > 0.5 { Vec3::unit_y() } else { Vec3::unit_x() };
        [right, up, right.cross(up) * -self.convention.handedness.forward()]
    }

    /// Stands the camera upright at a [bearing](Preset::bearing), at the distance that it has.
    pub fn turn_to(&mut self, bearing: [f64; 2]) {
        // Right angles must give exact zeros, or a front view would be very slightly trimetric.
        let exact = |value: f64| if value.abs() < 1e-15 { 0.0 } else { value };
        let [(sin_a, cos_a), (sin_e, cos_e)] = bearing.map(|angle| {
            let (sin, cos) = angle.to_radians().sin_cos();
            (exact(sin), exact(cos))
        });
        let [right, up, front] = self.compass();
        let level = right * sin_a + front * cos_a;
        let camera = self.camera_mut();
        camera.eye = camera.target + (level * cos_e + up * sin_e).normalize() * camera.distance();
        camera.up = if cos_e == 0.0 { -level * sin_e } else { up };
    }

    /// Switches to a named projection.
    pub fn apply(&mut self, preset: Preset) {
        let distance = self.camera.distance();
        self.lens_mut().set_parallel(preset.is_parallel(), distance);
        self.lens.oblique = preset.oblique();
        if let Some(bearing) = preset.bearing() {
            self.turn_to(bearing);
        }
    }

    /// The least distance from the target at which every point is in a picture of this `aspect`,
    /// or `None` if distance changes nothing.
    pub fn framing_distance(&self, points: impl Iterator<Item = Vec3>, aspect: f64) -> Option<f64> {
        let frame = self.camera.frame(self.convention.handedness).ok()?;
        let lens = &self.lens;
        let slopes = match lens.opening {
            Opening::Fov(_) if lens.parallel && lens.view_plane.is_some() => return None,
            Opening::Fov(fov) => [self.aspect(aspect), 1.0].map(|side| side * (fov.to_radians() / 2.0).tan()),
            Opening::Pinhole(pinhole) => {
                let [left, right, bottom, top] = pinhole.window();
                [[left, right], [bottom, top]].map(|[low, high]| high.min(-low).max((high - low) / 8.0))
            }
            Opening::Window(_) if lens.parallel => return None,
            Opening::Window([left, right, bottom, top]) => {
                [right - left, top - bottom].map(|side| side.abs() / 2.0 / lens.near.unwrap_or(1.0))
            }
        };
        let [per_x, per_y] = slopes.map(|slope| 1.0 / (slope * FILL));
        let ahead = if self.convention.handedness == Handedness::Left { frame.w } else { -frame.w };
        let [shear_x, shear_y] = lens.shear();
        let across = frame.u + ahead * shear_x;
        let up = frame.v + ahead * shear_y;
        let needs = points.map(|point| {
            let offset = point - self.camera.target;
            let side = (offset.dot(across).abs() * per_x).max(offset.dot(up).abs() * per_y);
            let behind = offset.dot(ahead);
            // A point straight ahead asks for no room at the side, yet must stay before the eye.
            if lens.parallel { side } else { (side - behind).max(-1.25 * behind) }
        });
        Some(needs.fold(0.0, f64::max)).filter(|distance| distance.is_normal())
    }

    /// Raises or lowers the camera until the points leave equal room above and below. Seen from
    /// above in perspective, the near side of a thing hangs lower than its far side rises.
    pub fn level_with(&mut self, points: &[Vec3], aspect: f64) {
        let Ok(frame) = self.camera.frame(self.convention.handedness) else { return };
        let (back, slant) = (self.camera.back(), frame.v.dot(self.vertical));
        if slant < 0.5 || self.lens.parallel {
            return;
        }
        // The distance and the height depend on each other, but two rounds come close enough.
        for _ in 0..2 {
            let Some(distance) = self.framing_distance(points.iter().copied(), aspect) else { return };
            let offsets = points.iter().map(|point| point - self.camera.target);
            let heights = offsets.map(|offset| offset.dot(frame.v) / (1.0 - offset.dot(back) / distance));
            let lift = self.vertical * midrange(heights) * 0.9 / slant;
            self.camera_mut().translate(lift);
        }
    }

    /// Slides the camera sideways until the points reach equally far left and right, up and down.
    pub fn centre_on(&mut self, points: &[Vec3]) {
        let Ok(frame) = self.camera.frame(self.convention.handedness) else { return };
        for axis in [frame.u, frame.v] {
            let middle = midrange(points.iter().map(|point| (point - self.camera.target).dot(axis)));
            self.camera_mut().translate(axis * middle);
        }
    }

    /// Puts the eye at `distance` from the target, in the direction that it has.
    pub fn stand_at(&mut self, distance: f64) {
        let camera = self.camera_mut();
        camera.eye = camera.target + camera.back() * distance;
    }
}

/// The share of the picture that the scene fills.
const FILL: f64 = 0.92;

/// Halfway between the least and the greatest.
fn midrange(values: impl Iterator<Item = f64>) -> f64 {
    let (least, most) =
        values.fold((f64::MAX, f64::MIN), |(least, most), value| (least.min(value), most.max(value)));
    least.midpoint(most)
}
