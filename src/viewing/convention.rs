//! What graphics APIs disagree on: handedness, the depth range and the direction of y.

use strum::{Display, VariantArray};

use super::{Mat4, from_rows};

/// Which way the camera looks in its own space.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub enum Handedness {
    /// The camera looks along −z.
    #[default]
    Right,
    /// The world is left-handed, and the camera looks along +z.
    Left,
}

impl Handedness {
    /// The sign of z in front of a camera whose y is up.
    pub(crate) fn forward(self) -> f64 {
        match self {
            Self::Right => -1.0,
            Self::Left => 1.0,
        }
    }
}

/// The NDC depths of the near and far planes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, VariantArray)]
#[non_exhaustive]
pub enum DepthRange {
    /// −1 at near and 1 at far.
    #[default]
    #[strum(to_string = "-1,1")]
    MinusOneToOne,
    /// 0 at near and 1 at far.
    #[strum(to_string = "0,1")]
    ZeroToOne,
    /// 1 at near and 0 at far, which suits a floating-point depth buffer.
    #[strum(to_string = "1,0")]
    Reversed,
}

impl DepthRange {
    /// NDC depth at near, then at far.
    pub fn ends(self) -> [f64; 2] {
        match self {
            Self::MinusOneToOne => [-1.0, 1.0],
            Self::ZeroToOne => [0.0, 1.0],
            Self::Reversed => [1.0, 0.0],
        }
    }
}

/// The choices that change a projection's numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Convention {
    /// Which way the camera looks.
    pub handedness: Handedness,
    /// NDC depth at near and far.
    pub depth_range: DepthRange,
    /// Whether NDC y grows towards the bottom of the picture.
    pub y_down: bool,
    /// Whether eye space is turned half round its x axis, so that y is down and z runs the other way.
    pub(crate) turned: bool,
}

impl Convention {
    /// Right-handed, depth −1 to 1, y up.
    pub const OPENGL: Self = Self::new(Handedness::Right, DepthRange::MinusOneToOne, false);
    /// Left-handed, depth 0 to 1, y up.
    pub const DIRECT3D: Self = Self::new(Handedness::Left, DepthRange::ZeroToOne, false);
    /// Right-handed, depth 0 to 1, y down.
    pub const VULKAN: Self = Self::new(Handedness::Right, DepthRange::ZeroToOne, true);
    /// Right-handed, depth 0 to 1, y up. XNA's is the same.
    pub const WEBGPU: Self = Self::new(Handedness::Right, DepthRange::ZeroToOne, false);

    /// Right-handed, with the camera looking along +z and y down, in eye space as in NDC. Depth is 0 to 1.
    pub const OPENCV: Self = Self { turned: true, ..Self::VULKAN };

    /// Any other combination.
    pub const fn new(handedness: Handedness, depth_range: DepthRange, y_down: bool) -> Self {
        Self { handedness, depth_range, y_down, turned: false }
    }

    /// The sign of eye-space z in front of the camera.
    pub(crate) fn forward(self) -> f64 {
        self.handedness.forward() * self.turn().z.z
    }

    /// Between eye space and one in which y is up. It is its own inverse.
    pub(crate) fn turn(self) -> Mat4 {
        let sign = if self.turned { -1.0 } else { 1.0 };
        Mat4::from_nonuniform_scale(1.0, sign, sign)
    }

    /// Between eye space and OpenGL's. It too is its own inverse.
    pub(crate) fn to_opengl(self) -> Mat4 {
        Mat4::from_nonuniform_scale(1.0, self.turn().y.y, -self.forward())
    }

    /// The sign of NDC y at the top of the picture.
    pub(crate) fn y_sign(self) -> f64 {
        if self.y_down { -1.0 } else { 1.0 }
    }

    /// Rewrites clip coordinates of this convention as those of `other`.
    pub(crate) fn clip_to(self, other: Self) -> Mat4 {
        let [near, far] = self.depth_range.ends();
        let [new_near, new_far] = other.depth_range.ends();
        let stretch = (new_far - new_near) / (far - near);
        from_rows([
            [1.0, 0.0, 0.0, 0.0],
            [0.0, self.y_sign() * other.y_sign(), 0.0, 0.0],
            [0.0, 0.0, stretch, new_near - stretch * near],
            [0.0, 0.0, 0.0, 1.0],
        ])
    }
}

/// A convention by the name of the API that uses it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, VariantArray)]
#[strum(serialize_all = "lowercase")]
pub(crate) enum Api {
    #[default]
    OpenGl,
    Direct3d,
    Vulkan,
    WebGpu,
    Xna,
    OpenCv,
}

impl Api {
    pub fn convention(self) -> Convention {
        match self {
            Self::OpenGl => Convention::OPENGL,
            Self::Direct3d => Convention::DIRECT3D,
            Self::OpenCv => Convention::OPENCV,
            Self::Vulkan => Convention::VULKAN,
            Self::WebGpu | Self::Xna => Convention::WEBGPU,
        }
    }
}
