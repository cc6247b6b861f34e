//! Wavefront OBJ: polygons, lines and points in objects and groups, with normals, colours and materials.
//!
//! The text is cut into pieces that are parsed side by side.

mod groups;
mod mtl;
mod piece;

use std::collections::HashMap;
use std::ops::Range;
use std::path::Path;

use self::mtl::{Definition, Libraries};
use self::piece::{Piece, Switch, Table};
use crate::load::budget::Price;
use crate::load::error::Fault;
use crate::load::file::{Progress, STEP};
use crate::load::maps::Maps;
use crate::load::parsed::Parsed;
use crate::load::text::{Words, counted, quoted};
use crate::parallel;
use crate::scene::{Coat, Dab, Draft};

pub(in crate::load) fn parse(text: &[u8], path: Option<&Path>, progress: &Progress) -> Result<Parsed, Fault> {
    let Piece { mut draft, alphas, places, normals, libraries, switches, definitions, skipped } =
        read(text, progress)?;
    let [triangles, corners] = normals.reach();
    draft.normals = (0..triangles).map(|face| normals.of_triangle(face)).collect();
    draft.corner_normals = (0..corners).map(|corner| normals.of_corner(corner)).collect();
    draft.set_alphas(&alphas);

    let (parts, maps) = (groups::parts(&mut draft, &switches), Maps::new(&progress.budget));
    progress.budget.spend(parts.len() as u64, Price::Node, "parts").map_err(Fault::new)?;
    let mut parsed = Parsed { parts, maps, ..Parsed::default() };
    let mut libraries = Libraries::load(&libraries, path, &mut parsed.maps.files, progress);
    libraries.define(definitions.into_iter().map(|start| Words::new(text, start)), path);
    let uses = switches.iter().filter_map(|(counts, switch)| match switch {
        Switch::Material(name) => Some((*counts, name.as_str())),
        _ => None,
    });
    let uses: Vec<([usize; 5], &str)> = uses.collect();
    parsed.warnings.extend(libraries.warning(uses.iter().map(|&(_, name)| name)));
    let unplaced = apply_materials(&mut draft, &uses, &places, &libraries, &mut parsed.maps, path);
    if unplaced > 0 {
        let count = counted(unplaced, "face has", "faces have");
        parsed.warnings.push(format!("{count} a map, but no sound `vt` to say where it lies"));
    }
    if let Some(&first) = skipped.first() {
        let mut words = Words::new(text, first);
        let (count, word) =
            (counted(skipped.len(), "statement", "statements"), words.word().unwrap_or_default());
        let fault = words.fault(format!("{} is not a statement that can be drawn", quoted(word)));
        if draft.positions.is_empty() {
            return Err(fault);
        }
        parsed.warnings.push(format!("{fault}; skipped {count}"));
    }
    Ok(Parsed { draft, ..parsed })
}

/// The whole text as one piece, in which every vertex that is named exists.
fn read(text: &[u8], progress: &Progress) -> Result<Piece, Fault> {
    let pieces = parallel::map(cuts(text), |range| {
        progress.advance(range.len())?;
        Piece::parse(text, range, None)
    });
    let sound = || pieces.iter().flatten().map(|piece| &piece.draft);
    let (total, mut whole) = (sound().map(|draft| draft.positions.len()).sum(), Piece::default());
    whole.draft.positions.reserve_exact(total);
    whole.draft.triangles.reserve_exact(sound().map(|draft| draft.triangles.len()).sum());
    let mut highest = None;
    for piece in pieces {
        highest = highest.max(whole.append(piece?));
    }
    if highest.is_some_and(|index| index as usize >= total) {
        // Read it all again in one piece, knowing the count, to find the line.
        Piece::parse(text, 0..text.len(), Some(total))?;
        return Err(Fault::new("a face names a vertex that does not exist"));
    }
    Ok(whole)
}

/// Cuts the text after line ends that no backslash cancels.
fn cuts(text: &[u8]) -> Vec<Range<usize>> {
    let is_continued =
        |end: usize| text[..end - 1].iter().rev().find(|byte| !b" \t\r".contains(byte)) == Some(&b'\\');
    let (mut ranges, mut start) = (Vec::new(), 0);
    while start < text.len() {
        let from = text.len().min(start + STEP);
        let mut ends = memchr::memchr_iter(b'\n', &text[from..]).map(|offset| from + offset + 1);
        let end = ends.find(|&end| !is_continued(end)).unwrap_or(text.len());
        ranges.push(start..end);
        start = end;
    }
    ranges
}

/// Gives each material to all that follows its use. Counts the faces that had to go without their map.
fn apply_materials(
    draft: &mut Draft,
    uses: &[([usize; 5], &str)],
    places: &Table<[f32; 2]>,
    libraries: &Libraries,
    maps: &mut Maps,
    path: Option<&Path>,
) -> usize {
    let (mut indices, mut unplaced) = (HashMap::<&str, u32>::new(), 0);
    let (mut corner, mut polygon) = (0, 0);
    let ends = uses.iter().skip(1).map(|&(counts, _)| counts).chain([draft.counts()]);
    for (&(start, name), end) in uses.iter().zip(ends) {
        let Some(definition) = libraries.get(name) else { continue };
        let index = *indices.entry(name).or_insert_with(|| {
            draft.materials.push(definition.material(maps, path));
            draft.materials.len() as u32 - 1
        });
        let run: &[Range<usize>; 5] = &std::array::from_fn(|kind| start[kind]..end[kind]);
        let [_, _, polygons, ..] = run;
        corner += draft.polygons[polygon..polygons.start].iter().map(|it| it.0 as usize).sum::<usize>();
        polygon = polygons.start;
        paint(draft, run, definition, index);
        unplaced += coat(draft, run, corner, definition, index, places);
    }
    unplaced
}

/// Gives a material's colour to a run of triangles, polygons, lines and points.
fn paint(
    draft: &mut Draft,
    [_, triangles, polygons, lines, points]: &[Range<usize>; 5],
    definition: &Definition,
    index: u32,
) {
    let Some(color) = definition.color(&draft.materials[index as usize]) else { return };
    for (colors, range) in [(&mut draft.face_colors, triangles), (&mut draft.line_colors, lines)] {
        colors.resize(range.start, None);
        colors.resize(range.end, Some(color));
    }
    draft.polygons[polygons.clone()].iter_mut().for_each(|polygon| polygon.1 = Some(color));
    for &point in &draft.points[points.clone()] {
        draft.vertex_colors.resize(draft.positions.len(), None);
        draft.vertex_colors[point as usize].get_or_insert(color);
    }
}

/// Gives the rest of a material to a run of triangles, and of polygons that begin at a `corner`.
fn coat(
    draft: &mut Draft,
    [_, triangles, polygons, ..]: &[Range<usize>; 5],
    mut corner: usize,
    definition: &Definition,
    index: u32,
    places: &Table<[f32; 2]>,
) -> usize {
    let material = &draft.materials[index as usize];
    if material.is_plain() {
        return 0;
    }
    let (mapped, mut unplaced) = (material.maps().count() > 0, 0);
    let dab = |place: [f32; 2]| Dab::new(index, definition.place(place));
    draft.coats.resize(draft.triangles.len(), None);
    draft.dabs.resize(draft.corners.len(), None);
    for face in triangles.clone() {
        let own = if mapped { places.of_triangle(face) } else { Some([[0.0; 2]; 3]) };
        draft.coats[face] = own.map(|own| Coat::new(own.map(dab)));
        unplaced += usize::from(own.is_none());
    }
    for &(count, _) in &draft.polygons[polygons.clone()] {
        let ring = corner..corner + count as usize;
        corner = ring.end;
        for corner in ring.clone() {
            draft.dabs[corner] = if mapped { places.of_corner(corner) } else { Some([0.0; 2]) }.map(dab);
        }
        unplaced += usize::from(draft.dabs[ring].iter().any(Option::is_none));
    }
    unplaced
}
