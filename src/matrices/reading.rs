//! One way to understand a matrix.

use std::ops::Range;

use cgmath::{InnerSpace, Matrix, SquareMatrix};

use super::hints::Order;
use super::pasted::{Pasted, linear_error};
use crate::figures::significant;
use crate::viewing::pinhole::Pinhole;
use crate::viewing::volume::Volume;
use crate::viewing::{Api, Camera, Convention, DepthRange, Mat4};

/// What real cameras have, with room for the mistakes that can be named. The angles are in degrees.
const FOVS: Range<f64> = 0.1..179.9;
const ASPECTS: Range<f64> = 0.005..200.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Kind {
    Perspective,
    Orthographic,
    Oblique,
    View,
    CameraToWorld,
    ViewProjection,
    Intrinsics,
    /// P = K[R|t].
    CameraMatrix,
    Affine,
    Unknown,
}

impl Kind {
    pub fn is_camera(self) -> bool {
        !matches!(self, Self::Affine | Self::Unknown)
    }
}

/// What a projection does with depth.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Depth {
    /// The least and the greatest that near, and then far, could be for all that the digits say.
    Planes(DepthRange, [[f64; 2]; 2]),
    /// Every point gets the same.
    Flat,
    /// The near plane is tilted, as for a mirror or a portal.
    Tilted,
    /// A parallel view does not show where its eye is, so there is nothing to measure from.
    Unplaced,
    /// Only the upper left 3×3 was given.
    Missing,
}

/// Whose eye space a matrix is written for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub(crate) enum EyeAxes {
    #[default]
    OpenCv,
    OpenGl,
    /// OpenGL's axes, for a K whose image has its rows counted from the bottom.
    #[strum(to_string = "opengl")]
    OpenGlRowsUp,
    Direct3d,
    PyTorch3d,
}

impl EyeAxes {
    /// The convention that has them, once x and y are multiplied by the `signs`.
    pub fn api(self) -> Api {
        match self {
            Self::OpenCv | Self::PyTorch3d => Api::OpenCv,
            Self::OpenGl | Self::OpenGlRowsUp => Api::OpenGl,
            Self::Direct3d => Api::Direct3d,
        }
    }

    pub fn signs(self) -> [f64; 2] {
        match self {
            Self::OpenGlRowsUp => [1.0, -1.0],
            Self::PyTorch3d => [-1.0; 2],
            _ => [1.0; 2],
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Projection {
    /// Near and far are NaN unless there are planes. The window is then one unit from the eye.
    pub volume: Volume,
    pub depth: Depth,
    /// Whether its near and far are so round that this cannot be chance.
    pub certain: bool,
    /// Whether a model matrix has stretched it, so that its window means nothing.
    pub stretched: bool,
}

impl Projection {
    /// Its volume, for measuring angles, if it has any. The window lies on the view plane, which stands in
    /// for a near plane that is missing.
    pub fn perspective(&self) -> Option<Volume> {
        (!self.stretched && !self.volume.parallel)
            .then_some(Volume { near: self.volume.view_plane, ..self.volume })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Reading {
    pub kind: Kind,
    pub order: Order,
    pub matrix: Mat4,
    /// How far each entry may be out.
    pub errors: Mat4,
    /// Only its axes mean anything, unless there is a projection.
    pub convention: Option<Convention>,
    /// The view matrix in it, and the same as a camera with its target one unit ahead.
    pub view: Option<(Mat4, Camera)>,
    pub projection: Option<Projection>,
    /// Its focal lengths are positive, whatever the `lens_axes`.
    pub pinhole: Option<Pinhole>,
    /// What K's signs are for, in an image whose y is down.
    pub lens_axes: EyeAxes,
    /// Lower is likelier.
    pub oddness: u32,
}

impl Reading {
    /// The matrix in each order, with nothing understood yet.
    pub(super) fn blanks(pasted: &Pasted) -> Vec<Self> {
        let blank = |order: Order| Self { order, ..Self::of(pasted.matrix(order), pasted.errors(order)) };
        pasted.orders().into_iter().map(blank).collect()
    }

    pub(super) fn of(matrix: Mat4, errors: Mat4) -> Self {
        let (kind, order) = (Kind::Unknown, Order::RowMajor);
        Self {
            kind,
            order,
            matrix,
            errors,
            convention: None,
            view: None,
            projection: None,
            pinhole: None,
            lens_axes: EyeAxes::OpenCv,
            oddness: 0,
        }
    }

    /// Adds a view matrix, whose eye space is the convention's.
    pub(super) fn seen_by(self, view: Mat4, convention: Convention) -> Option<Self> {
        let to_world = view.invert()? * convention.to_opengl();
        let eye = to_world.w.truncate() / to_world.w.w;
        let back = to_world.z.truncate().normalize();
        let camera = Camera::new(eye, eye - back, to_world.y.truncate());
        Some(Self { convention: Some(convention), view: Some((view, camera)), ..self })
    }

    /// Whether it has both a lens and a view in it.
    pub fn is_product(&self) -> bool {
        self.view.is_some() && (self.projection.is_some() || self.pinhole.is_some())
    }

    /// Whether its order says anything of how the user's code stores matrices. A K seldom comes from that
    /// code.
    pub fn shows_order(&self, pasted: &Pasted) -> bool {
        let is_told = pasted.composed || pasted.order.is_some();
        !is_told
            && !matches!(self.kind, Kind::Unknown | Kind::Intrinsics)
            && self.matrix != self.matrix.transpose()
    }

    /// Whether it is only the upper left 3×3 of a projection.
    pub fn is_corner(&self) -> bool {
        self.projection.is_some_and(|projection| projection.depth == Depth::Missing)
    }

    /// What no real camera has, if its perspective has such a thing.
    pub(super) fn implausible_lens(&self) -> Option<String> {
        let volume = self.projection?.perspective()?;
        let (fov, aspect) = (volume.fov(), volume.aspect());
        if !FOVS.contains(&fov) {
            return Some(format!("a field of view of {} degrees", significant(fov, 4)));
        }
        (!ASPECTS.contains(&aspect)).then(|| format!("an aspect of {}", significant(aspect, 3)))
    }

    /// Whether it has one decimal or none. Such numbers were typed, and are meant exactly.
    pub(super) fn is_typed(&self) -> bool {
        linear_error(self.errors) >= 0.04
    }

    /// Whether the print was so coarse that a small entry may have been lost altogether.
    pub(super) fn is_coarse(&self) -> bool {
        (0..9).all(|entry| self.errors[entry / 3][entry % 3] > 1e-5)
    }
}
