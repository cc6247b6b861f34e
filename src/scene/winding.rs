//! Making the faces of a closed surface agree on which side is out.

use super::Mesh;
use super::adjacency::Adjacency;

/// For each face, whether to turn it over. In each shell the majority stays as it is, so a cavity
/// stays a cavity. `None` if no choice agrees everywhere, as on a Klein bottle.
pub(crate) fn flips(mesh: &Mesh) -> Option<Vec<bool>> {
    let adjacency = Adjacency::new(mesh);
    let sides = |face: usize| {
        let [a, b, c] = adjacency.triangles[face];
        [[a, b], [b, c], [c, a]].into_iter().filter(move |_| a != b && b != c && c != a)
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
                let around = [from, to]
                    .map(|end| adjacency.faces_at(end))
                    .into_iter()
                    .min_by_key(|faces| faces.len())?;
                for other in around.iter().map(|&other| other as usize).filter(|&other| other != face) {
                    // Neighbours that agree run along their shared edge in opposite directions.
                    let Some(side) = sides(other).find(|&side| side == [from, to] || side == [to, from])
                    else {
                        continue;
                    };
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
