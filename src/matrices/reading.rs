//! One way to understand a matrix.

use cgmath::{InnerSpace, SquareMatrix};

use super::hints::Order;
use super::pasted::{Pasted, linear_error};
use crate::viewing::pinhole::Pinhole;
use crate::viewing::volume::Volume;
use crate::viewing::{Camera, Convention, DepthRange, Mat4};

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

    /// Whether it has both a lens and a view in it.
    pub fn is_product(self) -> bool {
        matches!(self, Self::ViewProjection | Self::CameraMatrix)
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
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Projection {
    /// Near and far are NaN unless there are planes. The window is then one unit from the eye.
    pub volume: Volume,
    pub depth: Depth,
    /// Whether its near and far are so round, to so many digits, that this cannot be chance.
    pub certain: bool,
    /// Whether a model matrix has stretched it, so that its window means nothing.
    pub stretched: bool,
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
    pub pinhole: Option<Pinhole>,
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
            oddness: 0,
        }
    }

    /// The same with a view matrix, whose eye space is the convention's.
    pub(super) fn seen_by(self, view: Mat4, convention: Convention) -> Option<Self> {
        let to_world = view.invert()? * convention.to_opengl();
        let eye = to_world.w.truncate() / to_world.w.w;
        let back = to_world.z.truncate().normalize();
        let camera = Camera::new(eye, eye - back, to_world.y.truncate());
        Some(Self { convention: Some(convention), view: Some((view, camera)), ..self })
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
