//! The kinds of cell, with the numbers and the order of nodes that VTK gives them.

pub(crate) const VERTEX: u8 = 1;
pub(crate) const POLY_VERTEX: u8 = 2;
pub(crate) const POLY_LINE: u8 = 4;
pub(crate) const STRIP: u8 = 6;
pub(crate) const POLYGON: u8 = 7;
pub(crate) const PIXEL: u8 = 8;
pub(crate) const VOXEL: u8 = 11;
/// Its nodes are a count of faces and then, for each, a count of corners and those.
pub(crate) const POLYHEDRON: u8 = 42;

/// What a cell's nodes make.
#[derive(Clone, Copy)]
pub(crate) enum Form {
    Points,
    Line,
    /// A line whose two ends come first.
    Curve,
    Strip,
    Polygon,
    /// A polygon whose corners come first, and then the middles of its sides.
    QuadraticPolygon,
    Flat(Shape),
    Solid(Shape),
    Polyhedron,
}

/// Its corners are its first nodes.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub corners: usize,
    pub faces: &'static [&'static [u8]],
    /// The edges whose middles are the nodes after the corners.
    pub edges: &'static [[u8; 2]],
    /// How many of the first faces have their centres as the nodes after those.
    pub centres: usize,
}

const fn shape(corners: usize, faces: &'static [&'static [u8]], edges: &'static [[u8; 2]]) -> Shape {
    Shape { corners, faces, edges, centres: 0 }
}

const TRIANGLE: Shape = shape(3, &[&[0, 1, 2]], &[[0, 1], [1, 2], [2, 0]]);
const QUAD: Shape = shape(4, &[&[0, 1, 2, 3]], &[[0, 1], [1, 2], [2, 3], [3, 0]]);
const TETRAHEDRON: Shape = shape(
    4,
    &[&[0, 1, 3], &[1, 2, 3], &[2, 0, 3], &[0, 2, 1]],
    &[[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]],
);
const HEXAHEDRON: Shape = shape(
    8,
    &[&[0, 4, 7, 3], &[1, 2, 6, 5], &[0, 1, 5, 4], &[3, 7, 6, 2], &[0, 3, 2, 1], &[4, 5, 6, 7]],
    &[[0, 1], [1, 2], [2, 3], [3, 0], [4, 5], [5, 6], [6, 7], [7, 4], [0, 4], [1, 5], [2, 6], [3, 7]],
);
const WEDGE: Shape = shape(
    6,
    &[&[0, 3, 4, 1], &[1, 4, 5, 2], &[2, 5, 3, 0], &[0, 1, 2], &[3, 5, 4]],
    &[[0, 1], [1, 2], [2, 0], [3, 4], [4, 5], [5, 3], [0, 3], [1, 4], [2, 5]],
);
const PYRAMID: Shape = shape(
    5,
    &[&[0, 3, 2, 1], &[0, 1, 4], &[1, 2, 4], &[2, 3, 4], &[3, 0, 4]],
    &[[0, 1], [1, 2], [2, 3], [3, 0], [0, 4], [1, 4], [2, 4], [3, 4]],
);
/// Its faces are at the least and the greatest x, then y, and then z.
const LATTICE_CELL: Shape = shape(
    8,
    &[&[0, 4, 6, 2], &[1, 3, 7, 5], &[0, 1, 5, 4], &[2, 6, 7, 3], &[0, 2, 3, 1], &[4, 5, 7, 6]],
    &[],
);
#[rustfmt::skip]
const PENTAGONAL_PRISM: Shape = shape(10, &[
    &[0, 4, 3, 2, 1], &[5, 6, 7, 8, 9], &[0, 1, 6, 5], &[1, 2, 7, 6], &[2, 3, 8, 7], &[3, 4, 9, 8], &[4, 0, 5, 9],
], &[]);
#[rustfmt::skip]
const HEXAGONAL_PRISM: Shape = shape(12, &[
    &[0, 5, 4, 3, 2, 1], &[6, 7, 8, 9, 10, 11],
    &[0, 1, 7, 6], &[1, 2, 8, 7], &[2, 3, 9, 8], &[3, 4, 10, 9], &[4, 5, 11, 10], &[5, 0, 6, 11],
], &[]);

impl Shape {
    const fn linear(self) -> Self {
        Self { edges: &[], ..self }
    }

    /// How many nodes are drawn.
    pub fn nodes(self) -> usize {
        self.corners + self.edges.len() + self.centres
    }

    /// The node in the middle of the edge between two corners, if there is one.
    pub fn middle(self, [a, b]: [u8; 2]) -> Option<usize> {
        self.edges.iter().position(|&edge| edge == [a, b] || edge == [b, a]).map(|edge| self.corners + edge)
    }
}

/// The form of a cell of a `kind` with a count of `nodes`. Lagrange cells are 68 to 74, and Bézier cells 75
/// to 81.
#[inline(always)]
pub(crate) fn form(kind: u8, nodes: usize) -> Option<Form> {
    Some(match (kind, nodes) {
        (0 | VERTEX | POLY_VERTEX, _) => Form::Points,
        (3 | POLY_LINE, _) => Form::Line,
        (21 | 35 | 68 | 75, _) => Form::Curve,
        (STRIP, _) => Form::Strip,
        (5 | POLYGON | 9, _) => Form::Polygon,
        (36, _) => Form::QuadraticPolygon,
        (POLYHEDRON, _) => Form::Polyhedron,
        (PIXEL, _) => Form::Flat(shape(4, &[&[0, 1, 3, 2]], &[])),
        (22, _) | (69, 6) => Form::Flat(TRIANGLE),
        (34, _) | (69, 7) => Form::Flat(Shape { centres: 1, ..TRIANGLE }),
        (69 | 76, _) => Form::Flat(TRIANGLE.linear()),
        (23, _) => Form::Flat(QUAD),
        (28, _) | (70, 9) => Form::Flat(Shape { centres: 1, ..QUAD }),
        (30, _) => Form::Flat(Shape { edges: &[[0, 1], [2, 3]], ..QUAD }),
        (70 | 77, _) => Form::Flat(QUAD.linear()),
        (24, _) | (71, 10 | 15) => Form::Solid(TETRAHEDRON),
        (10 | 71 | 78, _) => Form::Solid(TETRAHEDRON.linear()),
        (VOXEL, _) => Form::Solid(LATTICE_CELL),
        (12 | 72 | 79, _) => Form::Solid(HEXAHEDRON.linear()),
        (25, _) => Form::Solid(HEXAHEDRON),
        (29, _) => Form::Solid(Shape { centres: 6, ..HEXAHEDRON }),
        (33, _) => Form::Solid(Shape { centres: 4, ..HEXAHEDRON }),
        (32, _) | (73, 18) => Form::Solid(Shape { centres: 3, ..WEDGE }),
        (13 | 73 | 80, _) => Form::Solid(WEDGE.linear()),
        (26, _) => Form::Solid(WEDGE),
        (31, _) => Form::Solid(Shape { edges: &WEDGE.edges[..6], ..WEDGE }),
        (14 | 74 | 81, _) => Form::Solid(PYRAMID.linear()),
        (27, _) => Form::Solid(PYRAMID),
        (37, _) => Form::Solid(Shape { centres: 5, ..PYRAMID }),
        (15, _) => Form::Solid(PENTAGONAL_PRISM),
        (16, _) => Form::Solid(HEXAGONAL_PRISM),
        _ => return None,
    })
}

impl Form {
    /// Visits the index and the corners of each face of a solid cell. Others have none.
    #[inline]
    pub fn each_face(self, nodes: &[u32], mut visit: impl FnMut(usize, &[u32])) {
        match self {
            Self::Solid(shape) => {
                let mut corners = [0; 6];
                for (index, face) in shape.faces.iter().enumerate() {
                    if let &&[a, b, c] = face {
                        visit(index, &[a, b, c].map(|node| nodes[usize::from(node)]));
                        continue;
                    }
                    corners
                        .iter_mut()
                        .zip(*face)
                        .for_each(|(corner, &node)| *corner = nodes[usize::from(node)]);
                    visit(index, &corners[..face.len()]);
                }
            }
            Self::Polyhedron => {
                polyhedron_faces(nodes).enumerate().for_each(|(index, face)| visit(index, face))
            }
            _ => {}
        }
    }

    pub fn is_solid(self) -> bool {
        matches!(self, Self::Solid(_) | Self::Polyhedron)
    }

    /// Visits each point that a cell uses. A polyhedron gives each several times.
    #[inline]
    pub fn each_point(self, nodes: &[u32], visit: impl FnMut(u32)) {
        match self {
            Self::Polyhedron => polyhedron_faces(nodes).flatten().copied().for_each(visit),
            _ => nodes.iter().copied().for_each(visit),
        }
    }
}

/// They stop short if the counts are wrong.
pub(crate) fn polyhedron_faces(nodes: &[u32]) -> impl Iterator<Item = &[u32]> {
    let mut rest = nodes.get(1..).unwrap_or_default();
    std::iter::from_fn(move || {
        let count = *rest.split_off_first()?;
        rest.split_off(..count as usize)
    })
}
