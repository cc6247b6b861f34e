//! Merging vertices that stand at the same place.
//!
//! An STL file repeats each vertex for every triangle, and other formats repeat it along texture
//! seams. Until the copies are merged, every edge looks like a border.

/// Gives each distinct position an index, by open addressing.
///
/// The standard `HashMap` would store each key a second time and hash it more slowly, and welding
/// is most of the time that a large STL takes to open.
pub(crate) struct Welder<Bits> {
    /// One more than an index into `positions`, or 0 for none.
    slots: Vec<u32>,
    /// The bits of each coordinate, be it `f32` or `f64`.
    pub positions: Vec<[Bits; 3]>,
}

impl<Bits: Copy + Eq + Into<u64>> Welder<Bits> {
    /// A welder with room for about `expected` distinct positions. It grows if there are more.
    pub fn new(expected: usize) -> Self {
        Self {
            slots: vec![0; (2 * expected).next_power_of_two().max(16)],
            positions: Vec::with_capacity(expected),
        }
    }

    /// The index of `position`, which is new if it has not been seen. Add zero to each coordinate
    /// first, to turn −0 into 0.
    #[inline]
    pub fn index(&mut self, position: [Bits; 3]) -> u32 {
        let slot = self.find(position);
        if self.slots[slot] != 0 {
            return self.slots[slot] - 1;
        }
        self.positions.push(position);
        self.slots[slot] = self.positions.len() as u32;
        if 3 * self.positions.len() > 2 * self.slots.len() {
            self.grow();
        }
        self.positions.len() as u32 - 1
    }

    /// The slot that holds `position`, or the empty one where it belongs.
    #[inline]
    fn find(&self, position: [Bits; 3]) -> usize {
        let mix = |hash: u64, word: &Bits| {
            (hash.rotate_left(29) ^ (*word).into()).wrapping_mul(0x9E37_79B9_7F4A_7C15)
        };
        let mut slot = (position.iter().fold(0, mix) >> (64 - self.slots.len().ilog2())) as usize;
        while self.slots[slot] != 0 && self.positions[self.slots[slot] as usize - 1] != position {
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        slot
    }

    #[cold]
    fn grow(&mut self) {
        self.slots = vec![0; 2 * self.slots.len()];
        for index in 0..self.positions.len() {
            let slot = self.find(self.positions[index]);
            self.slots[slot] = index as u32 + 1;
        }
    }
}

/// For each position, the index of the first that equals it. `None` if all are distinct.
pub(super) fn first_copies(positions: &[[f32; 3]]) -> Option<Vec<u32>> {
    let mut welder = Welder::new(positions.len());
    let mut firsts = Vec::with_capacity(positions.len());
    let first = |(index, &position): (u32, &[f32; 3])| {
        let distinct = welder.index(position.map(|x| (x + 0.0).to_bits())) as usize;
        if distinct == firsts.len() {
            firsts.push(index);
        }
        firsts[distinct]
    };
    let copies: Vec<u32> = (0..).zip(positions).map(first).collect();
    (firsts.len() < positions.len()).then_some(copies)
}
