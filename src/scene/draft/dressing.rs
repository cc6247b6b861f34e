//! Giving a draft's faces their materials, normals and alpha.

use std::collections::HashMap;

use super::{MeshBuilder, at_all, set_sparse};
use crate::scene::geometry::Normal;
use crate::scene::{CornerAttributes, FaceAttributes, Material, Rgb};

impl MeshBuilder {
    /// Gives each corner of each face what its vertex has.
    pub fn bind_by_vertex(&mut self, corner_attributes: impl Fn(u32) -> Option<CornerAttributes>) {
        let binding = |triangle: &[u32; 3]| {
            at_all(&triangle.map(&corner_attributes), [0, 1, 2]).map(FaceAttributes::new)
        };
        self.bindings = self.triangles.iter().map(binding).collect();
        self.corner_bindings = self.corners.iter().map(|&vertex| corner_attributes(vertex)).collect();
    }

    /// Takes a normal for each vertex.
    pub fn set_normals(&mut self, normals: &[Option<Normal>]) {
        if normals.iter().any(Option::is_some) {
            let of_triangle = |triangle: &[u32; 3]| at_all(normals, triangle.map(|vertex| vertex as usize));
            self.normals = self.triangles.iter().map(of_triangle).collect();
            self.corner_normals = self.corners.iter().map(|&vertex| *normals.get(vertex as usize)?).collect();
        }
    }

    /// Takes an alpha for each vertex, in a format that has no materials. Many programs leave
    /// alpha at 0, so it means something only if some lies between the two ends.
    pub fn set_alphas(&mut self, alphas: &[u8]) {
        if alphas.iter().any(|alpha| (1..u8::MAX).contains(alpha)) {
            self.materials = vec![Material::vertex_alpha()];
            let alpha = |vertex: u32| alphas.get(vertex as usize).copied().unwrap_or(u8::MAX);
            self.bind_by_vertex(|vertex| {
                Some(CornerAttributes { alpha: alpha(vertex), ..CornerAttributes::new(0, [0.0; 2]) })
            });
            self.bindings
                .iter_mut()
                .for_each(|binding| *binding = binding.filter(|binding| binding.alphas != [u8::MAX; 3]));
        }
    }

    /// Adds a face with what each of its corners has.
    pub fn face_with_attributes(
        &mut self,
        corners: &[u32],
        color: Option<Rgb>,
        corner_bindings: &[Option<CornerAttributes>],
        normals: &[Option<Normal>],
    ) {
        if corners.len() == 3 {
            set_sparse(
                &mut self.bindings,
                self.triangles.len(),
                at_all(corner_bindings, [0, 1, 2]).map(FaceAttributes::new),
            );
            set_sparse(&mut self.normals, self.triangles.len(), at_all(normals, [0, 1, 2]));
        } else {
            (self.corners.len()..).zip(corner_bindings).for_each(|(corner, &corner_attributes)| {
                set_sparse(&mut self.corner_bindings, corner, corner_attributes)
            });
            (self.corners.len()..)
                .zip(normals)
                .for_each(|(corner, &normal)| set_sparse(&mut self.corner_normals, corner, normal));
        }
        self.face(corners, color);
    }

    /// Adds a face whose colour has an alpha, in such a format.
    #[inline]
    pub fn face_with_alpha(&mut self, corners: &[u32], color: Option<Rgb>, alpha: u8) {
        if !(1..u8::MAX).contains(&alpha) {
            return self.face(corners, color);
        }
        self.materials.resize(1, Material::vertex_alpha());
        self.face_with_attributes(
            corners,
            color,
            &vec![Some(CornerAttributes { alpha, ..CornerAttributes::new(0, [0.0; 2]) }); corners.len()],
            &[],
        );
    }

    /// Takes those of a file's materials that it uses.
    pub fn take_materials(&mut self, all: &[Material]) {
        let (mut used, mut indices) = (Vec::new(), HashMap::new());
        let of_triangles = self.bindings.iter_mut().flatten().map(|binding| &mut binding.material);
        for material in of_triangles.chain(
            self.corner_bindings
                .iter_mut()
                .flatten()
                .map(|corner_attributes| &mut corner_attributes.material),
        ) {
            *material = *indices.entry(*material).or_insert_with(|| {
                used.push(all[*material as usize].clone());
                used.len() as u32 - 1
            });
        }
        self.materials = used;
    }
}
