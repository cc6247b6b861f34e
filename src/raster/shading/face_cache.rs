//! The faces that have lately been set up for smooth shading. Most of a row's faces were in the row above.

use fearless_simd::Simd;

use super::fragments::LANES;
use super::interpolants::Interpolants;
use super::item_shader::ItemShader;
use super::lighting::bits;
use super::normal_planes::{self, Block, Plane};
use crate::raster::visibility_buffer::face_of;

/// With more faces than this, the cache is emptied.
const MOST_FACES: usize = 2048;
/// The hash table has two to the power of this many slots.
const HASH_BITS: u32 = 12;

pub(super) struct Face {
    /// For each component of its normal.
    pub normal: [Plane<f32>; 3],
    pub color: FaceColor,
}

#[derive(Clone, Copy)]
pub(super) enum FaceColor {
    /// The [`bits`] of its one colour.
    Uniform(u32),
    /// The index of its [interpolants](FaceCache::interpolants).
    Varying(u32),
}

/// Where to find the face with an id. Of two ids that share a slot, the later takes it.
#[derive(Clone, Copy, Default)]
struct Slot {
    id: u32,
    index: u32,
}

#[derive(Default)]
pub(super) struct FaceCache<'a> {
    table: Vec<Slot>,
    faces: Vec<Face>,
    pub interpolants: Vec<Interpolants<'a>>,
    /// The index in `faces` of each id that was last looked up.
    found: Vec<u32>,
    /// The ids among those that were not in the cache, and their faces' indices in the mesh.
    new_ids: Vec<u32>,
    new_faces: Vec<u32>,
    blocks: Vec<Block>,
}

impl<'a> FaceCache<'a> {
    /// Makes ready the faces of one item that have these `ids`.
    #[inline(always)]
    pub fn look_up<S: Simd>(
        &mut self,
        simd: S,
        shader: &ItemShader<'a>,
        ids: impl ExactSizeIterator<Item = u32>,
    ) {
        if self.table.is_empty() || self.faces.len() > MOST_FACES {
            self.clear();
        }
        self.found.resize(ids.len(), 0);
        self.new_ids.resize(ids.len(), 0);
        let (table, mut new) = (&mut self.table[..1 << HASH_BITS], 0);
        // Whether an id is new cannot be predicted, so there is no branch on it.
        for (id, found) in ids.zip(&mut self.found) {
            let slot = &mut table[(id.wrapping_mul(0x9E37_79B9) >> (32 - HASH_BITS)) as usize];
            let is_new = (slot.id != id) & (id != 0);
            *found = std::hint::select_unpredictable(is_new, (self.faces.len() + new) as u32, slot.index);
            *slot = Slot { id, index: *found };
            self.new_ids[new] = id;
            new += usize::from(is_new);
        }
        self.new_ids.truncate(new);
        self.set_up(simd, shader);
    }

    /// The face of each id that was last looked up. For the id 0 it is any face.
    #[inline(always)]
    pub fn found(&self) -> impl Iterator<Item = &Face> + Clone {
        self.found.iter().map(|&index| &self.faces[index as usize])
    }

    fn clear(&mut self) {
        self.table.clear();
        self.table.resize(1 << HASH_BITS, Slot::default());
        self.faces.clear();
        self.interpolants.clear();
    }

    #[inline(always)]
    fn set_up<S: Simd>(&mut self, simd: S, shader: &ItemShader<'a>) {
        let first = shader.item.first_id.face;
        self.new_faces.clear();
        self.new_faces.extend(self.new_ids.iter().map(|&id| face_of(id.into()) - first));
        let count = self.new_faces.len();
        if self.blocks.len() < count.div_ceil(LANES) {
            self.blocks.resize(count.div_ceil(LANES), Block::default());
        }
        normal_planes::set_up(simd, shader, &self.new_faces, &mut self.blocks);
        for index in 0..count {
            let color = match shader.uniform_color {
                Some(color) => FaceColor::Uniform(color),
                None => self.color(shader, self.new_ids[index], self.new_faces[index] as usize),
            };
            self.faces.push(Face { normal: self.blocks[index / LANES].planes(index % LANES), color });
        }
    }

    #[inline(never)]
    fn color(&mut self, shader: &ItemShader<'a>, id: u32, face: usize) -> FaceColor {
        if let Some(color) = shader.plain_color(face) {
            return FaceColor::Uniform(color);
        }
        let interpolants = shader.interpolants(id.into(), face);
        if let Some(color) = interpolants.uniform_color() {
            return FaceColor::Uniform(bits(color, interpolants.finish));
        }
        self.interpolants.push(interpolants);
        FaceColor::Varying(self.interpolants.len() as u32 - 1)
    }
}
