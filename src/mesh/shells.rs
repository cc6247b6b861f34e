//! Shells, which are a mesh's connected pieces: whether each is a closed solid, and which side of it is out.

use std::collections::HashMap;

use cgmath::{InnerSpace, Zero};

use super::Geometry;
use super::topology::Adjacency;
use super::union_find::UnionFind;
use crate::viewing::Vec3;

/// A shell is still a solid if its holes come to no more than this share of its area. Exported parts
/// are full of cracks, which have many open edges and no area.
const LEAKY: f64 = 0.03;

/// For each face, a number that all of its shell share, if that shell is closed.
pub(super) fn find(mesh: &Geometry) -> Vec<Option<u32>> {
    let (adjacency, count) = (Adjacency::new(mesh), mesh.positions.len());
    let mut shells = UnionFind::new(count);
    let mut rims = UnionFind::new(count);
    let mut open = Vec::new();
    adjacency.edges(0..count, |ends @ [low, high], sides| {
        shells.union(ends);
        if sides.len() % 2 == 1 {
            rims.union(ends);
            let forward = 2 * sides.iter().filter(|side| side.forward).count() > sides.len();
            open.push(if forward { ends } else { [high, low] });
        }
    });
    // Like the normal of a face, the sum round a rim is twice as long as the area inside it.
    let mut holes: HashMap<u32, Vec3> = HashMap::new();
    for ends in open {
        let rim = rims.root(ends[0]);
        let [from, to] = ends.map(|end| mesh.stored(end) - mesh.stored(rim));
        *holes.entry(rim).or_insert(Vec3::zero()) += from.cross(to);
    }
    let faces: Vec<u32> = adjacency.triangles.iter().map(|triangle| shells.root(triangle[0])).collect();
    let mut allowances = vec![0.0; count];
    for (face, &shell) in faces.iter().enumerate() {
        allowances[shell as usize] += LEAKY * mesh.face_normal(face).magnitude();
    }
    for (rim, hole) in holes {
        allowances[shells.root(rim) as usize] -= hole.magnitude();
    }
    faces.into_iter().map(|shell| (allowances[shell as usize] > 0.0).then_some(shell)).collect()
}

/// For each face, whether to turn it over. In each shell the majority stays as it is, so a cavity
/// stays a cavity. `None` if no choice agrees everywhere, as on a Klein bottle.
pub(crate) fn flips(mesh: &Geometry) -> Option<Vec<bool>> {
    let adjacency = Adjacency::new(mesh);
    let sides = |face: usize| {
        let [a, b, c] = adjacency.triangles[face];
        let count = if a == b || b == c || c == a { 0 } else { 3 };
        [[a, b], [b, c], [c, a]].into_iter().take(count)
    };
    let mut flips: Vec<Option<bool>> = vec![None; mesh.triangles.len()];
    for start in 0..flips.len() {
        if flips[start].is_some() {
            continue;
        }
        flips[start] = Some(false);
        let (mut shell, mut next) = (vec![start], 0);
        while let Some(&face) = shell.get(next) {
            for [from, to] in sides(face) {
                // Search round the less busy end, in case the other is the hub of a large fan.
                let [first, second] = [from, to].map(|end| adjacency.faces_at(end));
                let around = std::cmp::min_by_key(first, second, |faces| faces.len());
                for other in around.iter().map(|&other| other as usize).filter(|&other| other != face) {
                    // Neighbours that agree run along their shared edge in opposite directions.
                    let shared = sides(other).find(|&side| side == [from, to] || side == [to, from]);
                    let Some(side) = shared else { continue };
                    let flip = flips[face]? != (side == [from, to]);
                    match flips[other].replace(flip) {
                        None => shell.push(other),
                        Some(earlier) if earlier != flip => return None,
                        Some(_) => {}
                    }
                }
            }
            next += 1;
        }
        if 2 * shell.iter().filter(|&&face| flips[face] == Some(true)).count() > shell.len() {
            shell.iter().for_each(|&face| flips[face] = flips[face].map(|flip| !flip));
        }
    }
    flips.into_iter().collect()
}
