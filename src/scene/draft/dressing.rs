//! Giving a draft's faces their materials, normals and alpha.

use std::collections::HashMap;

use super::{Draft, at_all, paint};
use crate::scene::geometry::Normal;
use crate::scene::{Coat, Dab, Material, Rgb};

impl Draft {
    /// Gives each corner of each face what its vertex has.
    pub fn coat_by_vertex(&mut self, dab: impl Fn(u32) -> Option<Dab>) {
        let coat = |triangle: &[u32; 3]| at_all(&triangle.map(&dab), [0, 1, 2]).map(Coat::new);
        self.coats = self.triangles.iter().map(coat).collect();
        self.dabs = self.corners.iter().map(|&vertex| dab(vertex)).collect();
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
            self.materials = vec![Material::tinted_glass()];
            let alpha = |vertex: u32| alphas.get(vertex as usize).copied().unwrap_or(u8::MAX);
            self.coat_by_vertex(|vertex| Some(Dab { alpha: alpha(vertex), ..Dab::new(0, [0.0; 2]) }));
            self.coats.iter_mut().for_each(|coat| *coat = coat.filter(|coat| coat.alphas != [u8::MAX; 3]));
        }
    }

    /// Adds a face with what each of its corners has.
    pub fn dressed_face(
        &mut self,
        corners: &[u32],
        color: Option<Rgb>,
        dabs: &[Option<Dab>],
        normals: &[Option<Normal>],
    ) {
        if corners.len() == 3 {
            paint(&mut self.coats, self.triangles.len(), at_all(dabs, [0, 1, 2]).map(Coat::new));
            paint(&mut self.normals, self.triangles.len(), at_all(normals, [0, 1, 2]));
        } else {
            (self.corners.len()..).zip(dabs).for_each(|(corner, &dab)| paint(&mut self.dabs, corner, dab));
            (self.corners.len()..)
                .zip(normals)
                .for_each(|(corner, &it)| paint(&mut self.corner_normals, corner, it));
        }
        self.face(corners, color);
    }

    /// Adds a face whose colour has an alpha, in such a format.
    #[inline]
    pub fn tinted_face(&mut self, corners: &[u32], color: Option<Rgb>, alpha: u8) {
        if !(1..u8::MAX).contains(&alpha) {
            return self.face(corners, color);
        }
        self.materials.resize(1, Material::tinted_glass());
        self.dressed_face(
            corners,
            color,
            &vec![Some(Dab { alpha, ..Dab::new(0, [0.0; 2]) }); corners.len()],
            &[],
        );
    }

    /// Takes those of a file's materials that it uses.
    pub fn take_materials(&mut self, all: &[Material]) {
        let (mut own, mut indices) = (Vec::new(), HashMap::new());
        let of_triangles = self.coats.iter_mut().flatten().map(|coat| &mut coat.material);
        for material in of_triangles.chain(self.dabs.iter_mut().flatten().map(|dab| &mut dab.material)) {
            *material = *indices.entry(*material).or_insert_with(|| {
                own.push(all[*material as usize].clone());
                own.len() as u32 - 1
            });
        }
        self.materials = own;
    }
}
