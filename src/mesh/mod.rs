//! One mesh or point cloud. A [`MeshBuilder`] collects what a file gives and packs it as [`Geometry`], and a
//! [`Mesh`] adds everything that is derived from that.

mod attributes;
mod bounds;
mod builder;
pub(crate) mod bvh;
pub(crate) mod candidates;
pub(crate) mod clusters;
mod derived;
pub(crate) mod field;
pub(crate) mod gaussian;
pub(crate) mod geometry;
mod inliers;
pub(crate) mod lod;
pub(crate) mod normals;
mod obb;
pub(crate) mod outer_surface;
pub(crate) mod polyline;
pub(crate) mod shapes;
pub(crate) mod shells;
pub(crate) mod spacing;
pub(crate) mod splats;
pub(crate) mod topology;
pub(crate) mod triangle;
pub(crate) mod triangulate;
pub(crate) mod union_find;
pub(crate) mod volume;
pub(crate) mod weld;

pub(crate) use attributes::{Attributes, Column, Normal};
pub(crate) use bounds::Bounds;
pub(crate) use builder::{Flaws, MAX_COORDINATE, MeshBuilder};
pub(crate) use derived::Mesh;
pub(crate) use field::{Field, Fields};
pub(crate) use geometry::Geometry;
