//! Welding: merging vertices that are at the same position.
//!
//! An STL file repeats each vertex for every triangle, and other formats repeat it along UV seams. Until the
//! copies are merged, every edge looks like a border.

const FREE: u32 = u32::MAX;
/// A slot has an index in these bits. The rest hold more of its hash, so that few wrong positions are
/// fetched.
const INDEX: u32 = (1 << 29) - 1;

/// Gives each distinct position an index, by open addressing.
///
/// The standard `HashMap` would store each key a second time and hash it more slowly, and welding
/// is most of the time that a large STL takes to open.
pub(crate) struct Welder<Bits> {
    /// An [index](INDEX) into `positions`, or [`FREE`].
    slots: Vec<u32>,
    /// The bits of each coordinate, be it `f32` or `f64`.
    positions: Vec<[Bits; 3]>,
}

impl<Bits: Copy + Eq + Into<u64>> Welder<Bits> {
    /// A welder with room for about `expected` distinct positions. It grows if there are more.
    pub fn new(expected: usize) -> Self {
        Self {
            slots: vec![FREE; (2 * expected).next_power_of_two().max(16)],
            positions: Vec::with_capacity(expected),
        }
    }

    /// The index of `position`, which is added if it is new. The caller must first turn −0 into 0.
    #[inline(always)]
    pub fn index(&mut self, position: [Bits; 3]) -> u32 {
        let (slot, tag) = self.find(position);
        if self.slots[slot] != FREE {
            return self.slots[slot] & INDEX;
        }
        self.slots[slot] = tag | self.positions.len() as u32;
        self.positions.push(position);
        if 3 * self.positions.len() > 2 * self.slots.len() {
            self.grow();
        }
        self.positions.len() as u32 - 1
    }

    /// [`index`](Self::index) for each of many. In a large table nearly every look-up misses the
    /// cache. Touching a few slots ahead lets those misses overlap.
    pub fn indices(&mut self, positions: &[[Bits; 3]]) -> Vec<u32> {
        let mut indices = Vec::with_capacity(positions.len());
        for few in positions.chunks(32) {
            std::hint::black_box(
                few.iter().fold(0, |any, &position| any | self.slots[self.first_slot(position)]),
            );
            indices.extend(few.iter().map(|&position| self.index(position)));
        }
        indices
    }

    /// The index of a position that has been added.
    pub fn get(&self, position: [Bits; 3]) -> Option<u32> {
        let entry = self.slots[self.find(position).0];
        (entry != FREE).then_some(entry & INDEX)
    }

    pub fn positions(&self) -> &[[Bits; 3]] {
        &self.positions
    }

    /// The distinct positions, in the order of their indices.
    pub fn into_positions(self) -> Vec<[Bits; 3]> {
        self.positions
    }

    /// The first slot to try.
    #[inline(always)]
    fn first_slot(&self, position: [Bits; 3]) -> usize {
        (hash(position) >> (64 - self.slots.len().ilog2())) as usize
    }

    /// The slot that holds `position`, or the free one where it belongs, and its tag.
    #[inline(always)]
    fn find(&self, position: [Bits; 3]) -> (usize, u32) {
        let mut slot = self.first_slot(position);
        let tag = (hash(position) >> 2) as u32 & !INDEX;
        let holds =
            |entry: u32| entry & !INDEX == tag && self.positions[(entry & INDEX) as usize] == position;
        while self.slots[slot] != FREE && !holds(self.slots[slot]) {
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        (slot, tag)
    }

    #[cold]
    fn grow(&mut self) {
        self.slots = vec![FREE; 2 * self.slots.len()];
        for index in 0..self.positions.len() {
            let (slot, tag) = self.find(self.positions[index]);
            self.slots[slot] = tag | index as u32;
        }
    }
}

/// A multiplicative hash. Only its high bits are well mixed.
#[inline(always)]
fn hash<Bits: Copy + Into<u64>>(position: [Bits; 3]) -> u64 {
    position
        .iter()
        .fold(0, |hash: u64, &word| (hash.rotate_left(29) ^ word.into()).wrapping_mul(0x9E37_79B9_7F4A_7C15))
}

/// Merges most of the copies among fewer than 65,536 positions, and gives those that are left and an index
/// for each. Only the last position with each hash is remembered, so there is no search and no branch.
#[inline(always)]
pub(crate) fn roughly(all: impl ExactSizeIterator<Item = [u32; 3]>) -> (Vec<[u32; 3]>, Vec<u16>) {
    let mut last = vec![0_u16; 1 << 15];
    let mut positions = vec![[0; 3]; all.len()];
    let mut count = 0;
    let index = |position: [u32; 3]| {
        positions[usize::from(count)] = position;
        let slot = &mut last[(hash(position) >> 49) as usize];
        let [x, y, z] = positions[usize::from(*slot)];
        *slot = std::hint::select_unpredictable(
            (x ^ position[0]) | (y ^ position[1]) | (z ^ position[2]) == 0,
            *slot,
            count,
        );
        count += u16::from(*slot == count);
        *slot
    };
    let indices = all.map(index).collect();
    positions.truncate(count.into());
    (positions, indices)
}

/// For each position, the index of the first that equals it. `None` if all are distinct.
pub(super) fn first_copies(positions: &[[f32; 3]]) -> Option<Vec<u32>> {
    let bits: Vec<[u32; 3]> =
        positions.iter().map(|position| position.map(|x| (x + 0.0).to_bits())).collect();
    let mut welder = Welder::new(positions.len());
    let mut copies = welder.indices(&bits);
    if welder.positions.len() == positions.len() {
        return None;
    }
    let mut firsts = Vec::with_capacity(welder.positions.len());
    for (index, copy) in (0..).zip(&mut copies) {
        if *copy as usize == firsts.len() {
            firsts.push(index);
        }
        *copy = firsts[*copy as usize];
    }
    Some(copies)
}
