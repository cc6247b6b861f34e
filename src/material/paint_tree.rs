//! A triangle that is painted in pieces, as slicers paint one: a tree of subdivisions.
//!
//! The tree is looked up for each fragment, like a texture. Making triangles of the pieces would change the
//! model's counts, and open cracks where a split side meets one that is not.

use crate::color::Rgb;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum PaintNode {
    Plain(Rgb),
    /// Cut through the middles of a number of `sides`, into one more piece than that. Call the corners
    /// a, b and c, from `corner` on. One cut is through bc, and two are through ab and ca.
    Split {
        sides: u8,
        corner: u8,
        first: u32,
    },
}

/// The first node is the whole triangle. The children of a node come later, side by side.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PaintTree(pub Vec<PaintNode>);

impl PaintTree {
    /// The UVs that its triangle must have.
    pub const UVS: [[f32; 2]; 3] = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]];

    /// The colour at a UV. It descends the tree, carrying the point as barycentric weights in each piece.
    pub fn at(&self, [u, v]: [f32; 2]) -> Rgb {
        let (mut node, mut weights) = (self.0[0], [1.0 - u - v, u, v]);
        loop {
            let (sides, corner, first) = match node {
                PaintNode::Plain(color) => return color,
                PaintNode::Split { sides, corner, first } => (sides, usize::from(corner), first as usize),
            };
            let [a, b, c] = [0, 1, 2].map(|step| weights[(corner + step) % 3]);
            let (piece, inner) = match sides {
                1 if b >= c => (0, [a, b - c, 2.0 * c]),
                1 => (1, [2.0 * b, c - b, a]),
                _ if a >= 0.5 => (0, [2.0 * a - 1.0, 2.0 * b, 2.0 * c]),
                2 if a >= c => (1, [2.0 * (a - c), b - a + c, 2.0 * c]),
                2 => (2, [b, c - a, 2.0 * a]),
                _ if b >= 0.5 => (1, [2.0 * a, 2.0 * b - 1.0, 2.0 * c]),
                _ if c >= 0.5 => (2, [2.0 * b, 2.0 * c - 1.0, 2.0 * a]),
                _ => (3, [1.0 - 2.0 * c, 1.0 - 2.0 * a, 1.0 - 2.0 * b]),
            };
            node = self.0[first + piece];
            weights = inner;
        }
    }
}
