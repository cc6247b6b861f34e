//! STL, text and binary: a soup of triangles, welded as it is read. Its normals are ignored.

pub(in crate::load) mod binary;
pub(in crate::load) mod text;
