//! A projection as a person states it, before the picture's shape and the scene are known.

use super::CameraError;
use super::pinhole::Pinhole;
use super::volume::Volume;

/// The vertical field of view when none is given, in degrees.
pub(crate) const DEFAULT_FOV: f64 = 35.0;

/// How much of the world fits across the picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Opening {
    /// A vertical angle in degrees. The width follows the picture's shape, and a parallel
    /// projection shows as much of the view plane as this angle would.
    Fov(f64),
    /// Left, right, bottom and top, as glFrustum and glOrtho take them.
    Window([f64; 4]),
    /// An image and its K. It is always in perspective.
    Pinhole(Pinhole),
}

/// A perspective or parallel projection.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lens {
    pub(crate) parallel: bool,
    pub(crate) opening: Opening,
    /// With a field of view, where the window's centre lies on the view plane.
    pub(crate) shift: [f64; 2],
    /// `None` follows the scene.
    pub(crate) near: Option<f64>,
    pub(crate) far: Option<f64>,
    /// `None` passes through the target.
    pub(crate) view_plane: Option<f64>,
    /// The projectors' angle to the view plane, and their bearing on it, in degrees.
    pub(crate) oblique: Option<[f64; 2]>,
}

impl Lens {
    /// Perspective with a vertical field of view in degrees, like gluPerspective.
    pub fn perspective(fov: f64) -> Self {
        Self {
            parallel: false,
            opening: Opening::Fov(fov),
            shift: [0.0; 2],
            near: None,
            far: None,
            view_plane: None,
            oblique: None,
        }
    }

    /// Perspective through `[left, right, bottom, top]` on the near plane, like glFrustum.
    /// Near is 1 until it is set.
    pub fn frustum(window: [f64; 4]) -> Self {
        Self { opening: Opening::Window(window), ..Self::perspective(DEFAULT_FOV) }
    }

    /// A parallel projection of `[left, right, bottom, top]`, like glOrtho.
    pub fn orthographic(window: [f64; 4]) -> Self {
        Self { parallel: true, ..Self::frustum(window) }
    }

    pub(crate) fn of_pinhole(pinhole: Pinhole) -> Self {
        Self { opening: Opening::Pinhole(pinhole), ..Self::perspective(DEFAULT_FOV) }
    }

    pub(crate) fn pinhole(&self) -> Option<Pinhole> {
        if let Opening::Pinhole(pinhole) = self.opening { Some(pinhole) } else { None }
    }

    /// Sets the distances to the near and far planes. In perspective, `far` may be infinite.
    #[must_use]
    pub fn with_depth(self, near: f64, far: f64) -> Self {
        Self { near: Some(near), far: Some(far), ..self }
    }

    /// Makes the projection parallel and oblique. The projectors meet the view plane at `alpha`
    /// degrees, and depth recedes at `theta` degrees from the horizontal.
    #[must_use]
    pub fn with_oblique(mut self, alpha: f64, theta: f64) -> Self {
        self.parallel = true;
        self.oblique = Some([alpha, theta]);
        self
    }

    /// Switches between perspective and parallel, keeping sizes on the view plane.
    pub(crate) fn set_parallel(&mut self, parallel: bool, distance: f64) {
        if parallel != self.parallel
            && let Opening::Window(window) = &mut self.opening
        {
            let near = self.near.filter(|&near| near > 0.0).unwrap_or(1.0);
            let ratio = self.view_plane.unwrap_or(distance) / near;
            *window = window.map(|side| if parallel { side * ratio } else { side / ratio });
        }
        if parallel && let Opening::Pinhole(pinhole) = self.opening {
            let [_, _, bottom, top] = pinhole.window();
            self.opening = Opening::Fov(2.0 * ((top - bottom) / 2.0).atan().to_degrees());
        }
        self.parallel = parallel;
        self.oblique = None;
        self.near = self.near.filter(|&near| parallel || near > 0.0);
        self.far = self.far.filter(|&far| if parallel { far.is_finite() } else { far > 0.0 });
    }

    /// The shear of an oblique projection: L = 1 / tan α, at the bearing θ.
    pub(crate) fn shear(&self) -> [f64; 2] {
        self.oblique.map_or([0.0; 2], |[alpha, theta]| {
            let length = (90.0 - alpha).to_radians().tan();
            [length * theta.to_radians().cos(), length * theta.to_radians().sin()]
        })
    }

    /// The view volume for a picture of this `aspect`, a target at `distance`, and a scene that
    /// lies between the two `depths` in front of the eye.
    pub(crate) fn volume(&self, aspect: f64, distance: f64, depths: [f64; 2]) -> Result<Volume, CameraError> {
        self.check()?;
        let view_plane = self.view_plane.unwrap_or(distance);
        let [near, far] = self.near_and_far(distance, depths);
        if near >= far {
            return Err(CameraError::NearNotBeforeFar(near, far));
        }
        let window = match self.opening {
            Opening::Window(window) => window,
            Opening::Pinhole(pinhole) => pinhole.window().map(|side| side * near),
            Opening::Fov(fov) => {
                let half = view_plane * (fov.to_radians() / 2.0).tan();
                let [x, y] = self.shift;
                let scale = if self.parallel { 1.0 } else { near / view_plane };
                [x - half * aspect, x + half * aspect, y - half, y + half].map(|side| side * scale)
            }
        };
        if window[0] == window[1] || window[2] == window[3] {
            return Err(CameraError::EmptyWindow);
        }
        Ok(Volume { parallel: self.parallel, window, near, far, shear: self.shear(), view_plane })
    }

    /// A plane that is not set is fitted to the scene, but never crosses one that is set.
    fn near_and_far(&self, distance: f64, [front, back]: [f64; 2]) -> [f64; 2] {
        let depth = back - front;
        // glFrustum's window is measured on the near plane, which therefore must not follow the scene.
        let pinned = (!self.parallel && matches!(self.opening, Opening::Window(_))).then_some(1.0);
        let near = self.near.or(pinned).unwrap_or_else(|| match (self.parallel, self.far) {
            (true, Some(far)) if far <= front => far - depth,
            (true, _) => front,
            (false, far) => {
                let near = front.max(distance.min(depth) / 100.0);
                far.filter(|&far| far > 0.0 && far <= near).map_or(near, |far| far / 2.0)
            }
        });
        [near, self.far.unwrap_or(if back > near { back } else { near + depth.max(near.abs()) })]
    }

    fn check(&self) -> Result<(), CameraError> {
        let finite = |name: &'static str, values: &[f64]| {
            values.iter().all(|value| value.is_finite()).then_some(()).ok_or(CameraError::NotFinite(name))
        };
        finite("near", self.near.as_slice())?;
        finite("far", self.far.filter(|&far| far != f64::INFINITY).as_slice())?;
        finite("view-plane", self.view_plane.as_slice())?;
        finite("shift", &self.shift)?;
        finite("oblique", self.oblique.as_slice().as_flattened())?;
        match self.opening {
            Opening::Window(window) => finite("the window", &window)?,
            Opening::Pinhole(Pinhole { focal: [fx, fy], .. }) if fx <= 0.0 || fy <= 0.0 => {
                return Err(CameraError::FocalLength);
            }
            Opening::Pinhole(pinhole) => finite("the intrinsics", &pinhole.window())?,
            Opening::Fov(fov) if fov > 0.0 && fov < 180.0 => {}
            Opening::Fov(fov) => return Err(CameraError::FieldOfView(fov)),
        }
        match *self {
            Self { parallel: false, near: Some(near), .. } if near <= 0.0 => {
                Err(CameraError::NearNotPositive(near))
            }
            Self { parallel: true, far: Some(f64::INFINITY), .. } => Err(CameraError::InfiniteParallel),
            Self { view_plane: Some(plane), .. } if plane <= 0.0 => Err(CameraError::ViewPlane(plane)),
            Self { oblique: Some([alpha, _]), .. } if alpha <= 0.0 || alpha > 90.0 => {
                Err(CameraError::ObliqueAngle(alpha))
            }
            _ => Ok(()),
        }
    }
}
