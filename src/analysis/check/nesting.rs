//! Which way each shell should face. One that is inside an odd number of others is a cavity, and faces
//! inwards.

use std::collections::HashMap;

use super::crossings::Crossings;
use crate::analysis::shells::Shells;
use crate::analysis::surface::{SKEW, Surface};
use crate::load::{Cancelled, Progress};
use crate::parallel;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Facing {
    /// Most of its faces are as they should be, or it has no inside to go by.
    Right,
    InsideOut,
    /// It is a solid, and lies wholly within the material of another part.
    Buried,
}

pub(super) fn facings(
    surface: &Surface,
    shells: &Shells,
    crossings: &Crossings,
    progress: &Progress,
) -> Result<Vec<Facing>, Cancelled> {
    let shell_of = |face: u32| shells.patch(face).shell;
    let crossed = crossings.between(shell_of);
    let part = |shell: u32| surface.parts[shells.list[shell as usize].largest_face as usize];
    let facing = |index: u32| {
        progress.add(0.0)?;
        let shell = &shells.list[index as usize];
        if !shell.is_solid {
            return Ok(Facing::Right);
        }
        let Some(face) = surface.face(shell.largest_face) else { return Ok(Facing::Right) };
        // The ray starts just inside the shell's material, so that a shell that only touches it does not
        // count.
        let behind = face.normal * (-3.0 * surface.tolerance * shells.sign(shell.largest_face));
        let start = surface.centroid(shell.largest_face) + behind;
        let mut is_inside: HashMap<u32, bool> = HashMap::new();
        crossings.candidates.along(start, SKEW, |face| {
            if shell_of(face) != index && surface.crossing(face, start) != 0 {
                *is_inside.entry(shell_of(face)).or_default() ^= true;
            }
        });
        is_inside.retain(|&other, is_inside| {
            let outer = &shells.list[other as usize];
            let holds_it = outer.is_solid && outer.bounds.contains(&shell.bounds, surface.tolerance);
            *is_inside && holds_it && !crossed.contains(&[index.min(other), index.max(other)])
        });
        let size = |shell: &u32| shells.list[*shell as usize].volume.abs();
        let innermost = is_inside.keys().copied().min_by(|a, b| size(a).total_cmp(&size(b)).then(a.cmp(b)));
        Ok(match (is_inside.len() % 2 == 1, shell.volume < 0.0) {
            (false, false) | (true, true) => Facing::Right,
            (true, false) if innermost.map(part) != Some(part(index)) => Facing::Buried,
            _ => Facing::InsideOut,
        })
    };
    parallel::map_if(shells.list.len() > 1000, 0..shells.list.len() as u32, facing).into_iter().collect()
}
