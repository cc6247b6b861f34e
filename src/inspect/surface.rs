//! The edges, area and volume of a scene.
//!
//! A model is measured as one surface, so parts that close it only between them still close it.
//! That takes a copy of every instance, which a large model is spared where they touch nothing.

use std::collections::HashMap;
use std::sync::Arc;

use cgmath::{InnerSpace, SquareMatrix};

use crate::mesh::{Bounds, Mesh, MeshBuilder, shells};
use crate::parallel;
use crate::scene::{Object, Scene};
use crate::settings::Fit;
use crate::viewing::{Mat4, Vec3};

/// Up to this many triangles, all of a model's pieces are joined.
const SMALL: usize = 1 << 20;
/// Above this many in the pieces that touch, a copy would take gigabytes, and each is measured alone.
const MOST_JOINED: usize = 12_000_000;
/// The search for pieces that touch gives up after trying this many pairs for each.
const PAIRS: usize = 2000;

#[derive(Clone, Copy, Debug)]
pub(super) struct AreaAndVolume {
    pub edges: usize,
    pub open_edges: usize,
    pub area: f64,
    /// It means something only without open edges.
    pub volume: Option<f64>,
}

impl AreaAndVolume {
    const NONE: Self = Self { edges: 0, open_edges: 0, area: 0.0, volume: Some(0.0) };

    pub fn of(scene: &Scene) -> Self {
        let mut known: HashMap<*const Mesh, (Arc<Mesh>, Self)> = HashMap::new();
        // Instances that are only moved, turned and evenly scaled need their mesh measured only once.
        let mut measure = |shell: &Object| {
            let scale = if shell.model.matrix().is_identity() { even_scale(shell.instance) } else { None };
            let Some(scale) = scale else { return Self::of_shell(shell) };
            let bare = Object { instance: Mat4::identity(), ..shell.clone() };
            let entry = known.entry(Arc::as_ptr(&shell.mesh));
            let (_, unscaled) = *entry.or_insert_with(|| (Arc::clone(&shell.mesh), Self::of_shell(&bare)));
            let volume = unscaled.volume.map(|volume| volume * scale.powi(3));
            Self { area: unscaled.area * scale.powi(2), volume, ..unscaled }
        };
        let entries = scene.objects.chunk_by(|a, b| a.entry == b.entry).map(|pieces| {
            let whole = shells(pieces).iter().map(&mut measure).fold(Self::NONE, Self::and);
            Self { volume: whole.volume.map(f64::abs), ..whole }
        });
        entries.fold(Self::NONE, Self::and)
    }

    fn of_shell(object: &Object) -> Self {
        let topology = object.mesh.topology();
        Self {
            edges: topology.edges + object.mesh.lines.len(),
            open_edges: topology.open_edges,
            area: total(object, |_, [a, b, c]| (b - a).cross(c - a).magnitude() / 2.0),
            volume: (topology.open_edges == 0).then(|| volume(object)).flatten(),
        }
    }

    fn and(self, other: Self) -> Self {
        Self {
            edges: self.edges + other.edges,
            open_edges: self.open_edges + other.open_edges,
            area: self.area + other.area,
            volume: self.volume.zip(other.volume).map(|(a, b)| a + b),
        }
    }
}

/// What a transform multiplies every length by, if it does.
fn even_scale(transform: Mat4) -> Option<f64> {
    let [x, y, z] = [transform.x, transform.y, transform.z].map(|column| column.truncate());
    let square = x.magnitude2();
    let errors = [y.magnitude2() - square, z.magnitude2() - square, x.dot(y), y.dot(z), z.dot(x)];
    errors.iter().all(|error| error.abs() <= 1e-12 * square).then(|| square.sqrt())
}

/// A model's pieces, with those that may share an edge joined into one.
fn shells(pieces: &[Object]) -> Vec<Object> {
    let size = |piece: &Object| {
        piece.mesh.triangles.len().max(piece.mesh.positions.len() / 2).max(piece.mesh.lines.len())
    };
    let small = pieces.iter().map(size).sum::<usize>() <= SMALL;
    let touching = (!small && pieces.len() > 1).then(|| touching(pieces)).flatten();
    let touches = |index: usize| pieces.len() > 1 && touching.as_ref().is_none_or(|touching| touching[index]);
    let affordable =
        (0..pieces.len()).filter(|&piece| touches(piece)).map(|piece| size(&pieces[piece])).sum::<usize>()
            <= MOST_JOINED;
    let (mut joined, mut shells) = (MeshBuilder::default(), Vec::new());
    for (index, piece) in pieces.iter().enumerate() {
        if affordable && touches(index) {
            joined.place(geometry(&piece.mesh), piece.instance);
        } else {
            shells.push(piece.clone());
        }
    }
    let as_piece = |mesh: Mesh| Object { mesh: mesh.into(), instance: Mat4::identity(), ..pieces[0].clone() };
    shells.extend(joined.finish().map(|(mesh, _)| as_piece(mesh)));
    shells
}

fn geometry(mesh: &Mesh) -> MeshBuilder {
    let MeshBuilder { positions, triangles, lines, attributes, .. } = mesh.into();
    let mut bare = MeshBuilder { positions, triangles, lines, ..MeshBuilder::default() };
    bare.attributes.face.diagonals = attributes.face.diagonals;
    bare
}

/// For each piece, whether its bounds meet another's. `None` if they are too crowded to tell quickly.
fn touching(pieces: &[Object]) -> Option<Vec<bool>> {
    let mut boxes: Vec<(Bounds, usize)> =
        pieces.iter().map(|piece| piece.bounds(Fit::All)).zip(0..).collect();
    let whole = boxes.iter().fold(Bounds::EMPTY, |whole, (bounds, _)| whole.union(*bounds));
    let axis = whole.longest_axis();
    let slack = 1e-6 * whole.size().magnitude();
    boxes.sort_by(|a, b| a.0.min[axis].total_cmp(&b.0.min[axis]));
    let mut touching = vec![false; pieces.len()];
    let mut pairs = PAIRS * pieces.len();
    for (place, (piece_bounds, index)) in boxes.iter().enumerate() {
        let reaches = |from: &Bounds, to: &Bounds, axis: usize| from.max[axis] + slack >= to.min[axis];
        let later = boxes[place + 1..].iter();
        for (other, neighbour) in later.take_while(|(other, _)| reaches(piece_bounds, other, axis)) {
            pairs = pairs.checked_sub(1)?;
            if (0..3).all(|axis| reaches(piece_bounds, other, axis) && reaches(other, piece_bounds, axis)) {
                touching[*index] = true;
                touching[*neighbour] = true;
            }
        }
    }
    Some(touching)
}

/// A sum of signed tetrahedra, one from a nearby point to each face. A mirror does not change its sign.
fn volume(object: &Object) -> Option<f64> {
    let flips =
        if object.mesh.topology().miswound_edges > 0 { shells::flips(&object.mesh)? } else { Vec::new() };
    let sign = |face: usize| if flips.get(face) == Some(&true) { -1.0 } else { 1.0 };
    let mirror = object.instance.determinant().signum();
    Some(total(object, |face, [a, b, c]| sign(face) * a.dot(b.cross(c))) * mirror / 6.0)
}

/// Adds up a measure of each face, whose corners are given from the object's first vertex.
fn total(object: &Object, measure: impl Fn(usize, [Vec3; 3]) -> f64 + Sync) -> f64 {
    let (triangles, origin) = (&object.mesh.triangles, object.world(0));
    let of =
        |face: usize| measure(face, triangles[face].map(|corner| object.world(corner as usize) - origin));
    let parts = parallel::ranges(triangles.len(), triangles.len() / parallel::GRAIN + 1);
    parallel::map(parts, |faces| faces.map(of).sum::<f64>()).into_iter().sum()
}
