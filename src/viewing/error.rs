//! The ways in which a camera can be impossible.

/// Why no view can be made from a camera and a lens.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum CameraError {
    /// The named value is NaN, infinite or too large to compute with.
    #[error("{0} must be finite, and not NaN")]
    NotFinite(&'static str),
    /// There is no direction to look in.
    #[error("the eye is on the target, so the camera has no direction to look in")]
    EyeOnTarget,
    /// The up vector does not say which way is up.
    #[error("up is zero or parallel to the view direction; choose an up that points across it")]
    UpAlongView,
    /// The field of view is not an angle that a flat picture can show.
    #[error("fov must be between 0 and 180 degrees, not {0}")]
    FieldOfView(f64),
    /// A perspective projection divides by distance, so it cannot start at the eye.
    #[error("near must be greater than 0 in perspective, not {0}")]
    NearNotPositive(f64),
    /// The view volume has no depth.
    #[error("near ({0}) must be less than far ({1})")]
    NearNotBeforeFar(f64, f64),
    /// Depth is linear in a parallel projection, so it cannot cover an endless range.
    #[error("far must be finite in a parallel projection")]
    InfiniteParallel,
    /// The view volume has no width or no height.
    #[error("the window is empty: left must differ from right, and bottom from top")]
    EmptyWindow,
    /// The view plane is not in front of the eye.
    #[error("view-plane must be greater than 0, not {0}")]
    ViewPlane(f64),
    /// The projectors would never reach the view plane.
    #[error("the oblique angle ALPHA must be above 0 and at most 90 degrees, not {0}")]
    ObliqueAngle(f64),
    /// A pinhole camera's image would be empty or mirrored.
    #[error("the intrinsics' focal lengths FX and FY must be greater than 0")]
    FocalLength,
    /// A view matrix that flattens space has no eye.
    #[error("the view matrix is singular, so it describes no camera")]
    SingularView,
}
