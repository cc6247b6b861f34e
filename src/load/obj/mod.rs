//! Wavefront OBJ: vertices, polygons, lines and points, with colours from vertices or materials,
//! and the materials' maps.
//!
//! The text is cut into pieces that are parsed side by side. A piece does not know how many
//! vertices came before it or which material is in force, so both are settled when they are joined.

mod mtl;
mod places;

use std::collections::HashMap;
use std::ops::Range;
use std::path::Path;

use self::mtl::{Definition, Libraries};
use self::places::Places;
use super::error::Fault;
use super::file::{Progress, STEP};
use super::maps::Maps;
use super::model::{Parsed, counted};
use super::text::{Words, quoted};
use crate::parallel;
use crate::scene::{Coat, Draft, Rgb};

/// A negative index is stored as this plus its distance from the piece's first vertex.
const RELATIVE: u32 = 3 << 30;
/// No index may be as large as this, which keeps the two kinds apart.
const TOO_LARGE: i64 = 1 << 29;

/// Statements that change nothing that is drawn here.
const IGNORED: &str = "vt vn vp vw vc g o s mg lod bevel c_interp d_interp usemap maplib shadow_obj trace_obj \
                       ctech stech cstype deg bmat step parm trim hole scrv sp end con t";

#[derive(Default)]
struct Piece {
    draft: Draft,
    libraries: Vec<String>,
    /// Each `usemtl`, after how many triangles and polygons it came.
    switches: Vec<(usize, usize, String)>,
    /// Where each statement that was not understood begins.
    skipped: Vec<usize>,
}

pub(super) fn parse(text: &[u8], path: Option<&Path>, progress: &Progress) -> Result<Parsed, Fault> {
    let pieces = parallel::map(cuts(text), |range| {
        progress.advance(range.len())?;
        parse_piece(text, range, None)
    });
    let pieces = pieces.into_iter().collect::<Result<Vec<Piece>, Fault>>()?;
    let total: usize = pieces.iter().map(|piece| piece.draft.positions.len()).sum();

    let mut whole = Piece::default();
    whole.draft.positions.reserve_exact(total);
    whole.draft.triangles.reserve_exact(pieces.iter().map(|piece| piece.draft.triangles.len()).sum());
    for mut piece in pieces {
        let (before, mut highest) = (whole.draft.positions.len() as u32, None);
        piece.draft.indices_mut().for_each(|index| {
            *index =
                if *index >= 1 << 31 { index.wrapping_sub(RELATIVE).wrapping_add(before) } else { *index };
            highest = highest.max(Some(*index));
        });
        if highest.is_some_and(|index| index as usize >= total) {
            // Read it all again in one piece, knowing the count, to find the line.
            parse_piece(text, 0..text.len(), Some(total))?;
            return Err(Fault::new("a face names a vertex that does not exist"));
        }
        let (triangles, polygons) = (whole.draft.triangles.len(), whole.draft.polygons.len());
        whole
            .switches
            .extend(piece.switches.into_iter().map(|(t, p, name)| (t + triangles, p + polygons, name)));
        whole.libraries.extend(piece.libraries);
        whole.skipped.extend(piece.skipped);
        whole.draft.append(&piece.draft);
    }

    let (libraries, mut maps) = (Libraries::load(&whole.libraries, path), Maps::default());
    let mut warnings: Vec<String> =
        libraries.warning(whole.switches.iter().map(|(.., name)| name.as_str())).into_iter().collect();
    apply_materials(&mut whole, text, &libraries, &mut maps, path);
    warnings.extend(maps.warning());
    if let Some(&first) = whole.skipped.first() {
        let mut words = Words::new(text, first);
        let (count, word) =
            (counted(whole.skipped.len(), "statement", "statements"), words.word().unwrap_or_default());
        let fault = words.fault(format!("{} is not a statement that can be drawn", quoted(word)));
        if total == 0 {
            return Err(fault);
        }
        warnings.push(format!("{fault}; skipped {count}"));
    }
    Ok(Parsed { warnings, files: [libraries.files, maps.files].concat(), ..whole.draft.into() })
}

/// Cuts the text after line ends that no backslash cancels.
fn cuts(text: &[u8]) -> Vec<Range<usize>> {
    let (mut ranges, mut start) = (Vec::new(), 0);
    while start < text.len() {
        let from = text.len().min(start + STEP);
        let mut ends = memchr::memchr_iter(b'\n', &text[from..]).map(|offset| from + offset + 1);
        let end = ends.find(|&end| !text[..end].trim_ascii_end().ends_with(b"\\")).unwrap_or(text.len());
        ranges.push(start..end);
        start = end;
    }
    ranges
}

/// With `total` given, the range is the whole file and indices are checked as they are read.
fn parse_piece(text: &[u8], range: Range<usize>, total: Option<usize>) -> Result<Piece, Fault> {
    let mut words = Words::new(&text[..range.end], range.start);
    let (mut piece, mut corners) = (Piece::default(), Vec::new());
    while words.seek_word() {
        let start = words.at;
        let draft = &mut piece.draft;
        match words.word().unwrap_or_default() {
            b"v" | b"V" => {
                let position = words.position()?;
                draft.vertex(position, vertex_color(&mut words)?);
            }
            &[kind @ (b'f' | b'F' | b'l' | b'L' | b'p' | b'P')] => {
                corners.clear();
                while words.has_word() {
                    corners.push(index(&mut words, draft.positions.len(), total)?);
                }
                match kind.to_ascii_lowercase() {
                    b'f' if corners.len() < 3 && words.at_end() => {
                        return Err(words.fault("the file ends in the middle of a face; it is cut short"));
                    }
                    b'f' => draft.face(&corners, None),
                    b'l' => draft.polyline(&corners),
                    _ => draft.points.extend(&corners),
                }
            }
            b"vt" | b"vn" => {}
            word if word.eq_ignore_ascii_case(b"usemtl") => {
                piece.switches.push((draft.triangles.len(), draft.polygons.len(), words.rest()))
            }
            word if word.eq_ignore_ascii_case(b"mtllib") => piece.libraries.push(words.rest()),
            word if word.starts_with(b"//")
                || IGNORED.split(' ').any(|ignored| word.eq_ignore_ascii_case(ignored.as_bytes())) => {}
            _ => piece.skipped.push(start),
        }
        words.skip_line();
    }
    Ok(piece)
}

/// After x, y and z may come a weight, which only curves use, or a colour.
#[inline]
fn vertex_color(words: &mut Words<'_>) -> Result<Option<Rgb>, Fault> {
    let (mut extra, mut count) = ([0.0; 3], 0);
    while count < 3 && words.has_word() && !words.on_slash() {
        extra[count] = words.number("a weight or a colour")?;
        count += 1;
    }
    Ok((count == 3).then(|| Rgb::from_unit_or_bytes(extra)))
}

/// Reads `v`, `v/t`, `v//n` or `v/t/n`, and keeps v. `seen` vertices came before in this piece.
#[inline]
fn index(words: &mut Words<'_>, seen: usize, total: Option<usize>) -> Result<u32, Fault> {
    let written = if let Some(plain) = words.digits() {
        if words.on_slash() {
            words.word();
        }
        i64::from(plain)
    } else {
        let word = words.word().unwrap_or_default();
        let vertex = word
            .split(|&byte| byte == b'/')
            .next()
            .and_then(super::text::number)
            .filter(|number| number.fract() == 0.0);
        vertex.ok_or_else(|| words.fault(format!("expected a vertex number, found {}", quoted(word))))? as i64
    };
    let (lowest, highest) =
        total.map_or((1 - TOO_LARGE, TOO_LARGE - 1), |total| (-(seen as i64), total as i64));
    match written {
        0 => Err(words.fault("there is no vertex 0: OBJ counts from 1")),
        _ if written < lowest || written > highest => {
            let count = total.map_or(String::new(), |total| format!("; the file has {total}"));
            Err(words.fault(format!("there is no vertex {written}{count}")))
        }
        1.. => Ok(written as u32 - 1),
        _ => Ok(RELATIVE.wrapping_add_signed((seen as i64 + written) as i32)),
    }
}

fn apply_materials(
    whole: &mut Piece,
    text: &[u8],
    libraries: &Libraries,
    maps: &mut Maps,
    path: Option<&Path>,
) {
    let (draft, mut indices) = (&mut whole.draft, HashMap::<&str, u32>::new());
    for (.., name) in &whole.switches {
        if let Some(definition) =
            libraries.definitions.get(name).filter(|_| !indices.contains_key(name.as_str()))
        {
            indices.insert(name, draft.materials.len() as u32);
            draft.materials.push(definition.material(maps, path));
        }
    }
    let mapped = draft.materials.iter().any(|material| material.maps().count() > 0);
    let places = if mapped { Places::read(text) } else { Places::default() };
    let mut end = (draft.triangles.len(), draft.polygons.len(), draft.corners.len());
    for (triangles, polygons, name) in whole.switches.iter().rev() {
        let corners =
            end.2 - draft.polygons[*polygons..end.1].iter().map(|polygon| polygon.0 as usize).sum::<usize>();
        let run = [*triangles..end.0, *polygons..end.1, corners..end.2];
        if let Some(&index) = indices.get(name.as_str()) {
            apply(draft, run, &libraries.definitions[name], index, &places);
        }
        end = (*triangles, *polygons, corners);
    }
}

/// Gives the material at an `index` to a run of triangles, and of polygons with their corners.
fn apply(
    draft: &mut Draft,
    [triangles, polygons, corners]: [Range<usize>; 3],
    definition: &Definition,
    index: u32,
    places: &Places,
) {
    let material = &draft.materials[index as usize];
    if let Some(color) = definition.color(material) {
        draft.face_colors.resize(draft.triangles.len(), None);
        draft.face_colors[triangles.clone()].fill(Some(color));
        draft.polygons[polygons].iter_mut().for_each(|polygon| polygon.1 = Some(color));
    }
    if material.is_plain() {
        return;
    }
    // A face that does not say where it lies in a map goes without.
    let place = |vt: Option<u32>| match material.maps().count() {
        0 => Some([0.0; 2]),
        _ => Some(definition.place(places.get(vt?)?)),
    };
    draft.coats.resize(draft.triangles.len(), None);
    for face in triangles {
        if let [Some(a), Some(b), Some(c)] =
            [0, 1, 2].map(|corner| place(places.of_triangles.get(face).map(|vts| vts[corner])))
        {
            draft.coats[face] = Some(Coat { material: index, places: [a, b, c] });
        }
    }
    draft.corner_coats.resize(draft.corners.len(), None);
    for corner in corners {
        draft.corner_coats[corner] =
            place(places.of_polygons.get(corner).copied()).map(|place| (index, place));
    }
}
