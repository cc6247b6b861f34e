//! One file or folder for each model format.

pub(super) mod gltf;
pub(super) mod heightmap;
pub(super) mod obj;
pub(super) mod off;
pub(super) mod ply;
pub(super) mod stl;
pub(super) mod threemf;
pub(super) mod xyz;
