//! Wavefront OBJ: vertices, polygons, lines and points, with colours from vertices or materials.
//!
//! The text is cut into pieces that are parsed side by side. A piece does not know how many
//! vertices came before it or which material is in force, so both are settled when they are joined.

use std::ops::Range;
use std::path::Path;

use super::error::Fault;
use super::file::{Progress, STEP};
use super::model::{Parsed, counted};
use super::mtl::Materials;
use super::text::{Words, quoted};
use crate::parallel;
use crate::scene::{Draft, Rgb};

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

    let materials = Materials::load(&whole.libraries, path);
    let mut warnings: Vec<String> =
        materials.warning(whole.switches.iter().map(|(.., name)| name.as_str())).into_iter().collect();
    apply_materials(&mut whole, &materials);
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
    Ok(Parsed { warnings, files: materials.files, ..whole.draft.into() })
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

fn apply_materials(whole: &mut Piece, materials: &Materials) {
    let draft = &mut whole.draft;
    let mut end = (draft.triangles.len(), draft.polygons.len());
    for (triangles, polygons, name) in whole.switches.iter().rev() {
        if let Some(color) = materials.color(name) {
            draft.face_colors.resize(draft.triangles.len(), None);
            draft.face_colors[*triangles..end.0].fill(Some(color));
            draft.polygons[*polygons..end.1].iter_mut().for_each(|polygon| polygon.1 = Some(color));
        }
        end = (*triangles, *polygons);
    }
}
