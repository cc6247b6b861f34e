//! A camera with its lens and convention: the part of a view that a person steers.

use cgmath::{Array, InnerSpace, Matrix, SquareMatrix};

use super::lens::Opening;
use super::pinhole::Pinhole;
use super::{Camera, CameraError, Convention, Lens, Mat4, Point, Transform, Vec3, View, Viewport};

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
        Rig::new(*camera, *lens, convention).view(viewport, camera.target, camera.distance())
    }
}

impl Rig {
    pub fn new(camera: Camera, lens: Lens, convention: Convention) -> Self {
        Self {
            camera,
            lens,
            convention,
            vertical: Vec3::unit_y(),
            view_matrix: None,
            projection_matrix: None,
            image: None,
        }
    }

    /// The view of a scene that fits in the sphere at `centre`.
    pub fn view(&self, viewport: Viewport, centre: Vec3, radius: f64) -> Result<View, CameraError> {
        let frame = self.camera.frame(self.convention.handedness)?;
        let turn = self.convention.turn();
        let view = Transform::new(self.view_matrix.unwrap_or(turn * frame.view_matrix().matrix()));
        let middle = view.apply(Point::from(centre)).z * self.convention.forward();
        let reach = radius * view.matrix().row(2).truncate().magnitude();
        let volume = self.lens.volume(
            self.aspect(viewport.aspect),
            self.camera.distance(),
            [middle - reach, middle + reach],
        )?;
        let (pinhole, mut skew) = (self.lens.pinhole(), Mat4::identity());
        skew.y.x = pinhole.map_or(0.0, |pinhole| -turn.y.y * pinhole.skew / pinhole.focal[0]);
        let projection =
            Transform::new(self.projection_matrix.unwrap_or(volume.matrix(self.convention).matrix() * skew));
        if !view.then(&projection).matrix().is_finite() {
            return Err(CameraError::NotFinite("the projection matrix"));
        }
        Ok(View {
            view,
            projection,
            viewport,
            convention: self.convention,
            volume,
            image: self.pixels(),
            pinhole,
        })
    }

    /// The size of its image, if it has one.
    pub fn pixels(&self) -> Option<[f64; 2]> {
        self.lens.pinhole().map(|pinhole| pinhole.size).or(self.image)
    }

    /// The shape of what the camera sees, in a picture of this shape.
    pub(super) fn aspect(&self, picture: f64) -> f64 {
        self.image.map_or(picture, |[width, height]| width / height)
    }

    /// Changes the convention. The user's matrices go if they were made for other axes.
    pub fn set_convention(&mut self, convention: Convention) {
        if convention.to_opengl() != self.convention.to_opengl() {
            (self.view_matrix, self.projection_matrix) = (None, None);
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
                let plane = lens.view_plane.filter(|_| lens.parallel).unwrap_or(distance);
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
        if let (false, Opening::Window(_)) = (self.lens.parallel, self.lens.opening) {
            self.zoom(near / self.lens.near.unwrap_or(1.0));
        }
        self.lens_mut().near = Some(near);
    }
}
