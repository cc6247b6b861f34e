//! The textures of a PLY file, as MeshLab and photogrammetry programs write them.
//!
//! Each `TextureFile` comment names an image, and a face's `texnumber` chooses among them. The UVs are a list
//! in each face, or two properties of each vertex.

use std::path::Path;

use crate::load::Textures;
use crate::load::text::counted;
use crate::material::{CornerAttributes, Material, Sampler};

#[derive(Default)]
pub(super) struct Texturing {
    /// One for each image that is named. It has no texture if that could not be opened.
    pub materials: Vec<Material>,
    pub vertex_uvs: Vec<[f64; 2]>,
    /// How many faces had to go without their texture.
    unplaced: usize,
}

impl Texturing {
    pub fn new(names: &[String], path: Option<&Path>, textures: &mut Textures) -> Self {
        let stem = path.and_then(Path::file_stem).unwrap_or_default().to_string_lossy();
        // MeshLab reads `<this>` as the model's own name.
        let open = |name: &String| textures.file(&name.replace("<this>", &stem), None, Sampler::default());
        let materials = names.iter().map(open).map(|map| Material { map, ..Material::default() }).collect();
        Self { materials, ..Self::default() }
    }

    /// The material and the UV of each of a face's `corners`, if it has a texture. `uvs` are the face's own.
    pub fn bind(
        &mut self,
        corners: &[u32],
        uvs: &[f64],
        number: Option<f64>,
    ) -> Option<Vec<Option<CornerAttributes>>> {
        // A negative number is a face that has no texture.
        let number = Some(number.unwrap_or(0.0)).filter(|number| *number >= 0.0)? as usize;
        let material = self.materials.get(number);
        if material.is_some_and(|material| material.map.is_none()) {
            return None;
        }
        let corner_uvs = uvs.as_chunks::<2>().0;
        let binding = |(index, &vertex): (usize, &u32)| {
            let &[u, v] = if corner_uvs.is_empty() {
                self.vertex_uvs.get(vertex as usize)
            } else {
                corner_uvs.get(index)
            }?;
            // PLY measures v from the bottom.
            material.map(|_| CornerAttributes::new(number as u32, [u as f32, (1.0 - v) as f32]))
        };
        let bindings = Vec::from_iter(corners.iter().enumerate().map(binding));
        if bindings.iter().any(Option::is_none) {
            self.unplaced += 1;
            return None;
        }
        Some(bindings)
    }

    pub fn warning(&self, has_faces: bool) -> Option<String> {
        if !has_faces && !self.materials.is_empty() {
            return Some("its texture is not drawn, because it has no faces".to_owned());
        }
        let count = counted(self.unplaced, "face has", "faces have");
        (self.unplaced > 0)
            .then(|| format!("{count} a texture, but no valid UVs (`texcoord`, or `s` and `t`)"))
    }
}
