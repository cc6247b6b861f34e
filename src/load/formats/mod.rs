//! One file or folder for each model format.

pub(super) mod collada;
pub(super) mod colmap;
#[cfg_attr(not(feature = "draco"), path = "no_draco.rs")]
pub(super) mod draco;
pub(super) mod gltf;
pub(super) mod heightmap;
pub(super) mod las;
pub(super) mod nerf;
pub(super) mod obj;
pub(super) mod off;
pub(super) mod pcd;
pub(super) mod ply;
pub(super) mod stl;
pub(super) mod table;
pub(super) mod threemf;
