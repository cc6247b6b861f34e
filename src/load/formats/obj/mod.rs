//! Wavefront OBJ: polygons, lines and points in objects and groups, with normals, colours and materials.
//!
//! The text is cut into pieces that are parsed side by side.

mod mtl;
mod piece;

use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::Range;
use std::path::Path;

use self::mtl::{Definition, Libraries};
use self::piece::{Piece, Switch, Table};
use crate::color::Rgb;
use crate::load::contents::{CHANGED, Contents};
use crate::load::text::{self, counted, quoted};
use crate::load::{Fault, Parsed, Price, Progress, Textures, Words, limits};
use crate::material::{CornerAttributes, FaceAttributes};
use crate::mesh::{Attributes, MeshBuilder};
use crate::parallel;
use crate::scene::Part;

/// The bytes in a piece. With what is made of them, they fit in a core's own cache.
const PIECE: usize = 1 << 18;

pub(super) fn parse(
    contents: Contents<'_>,
    path: Option<&Path>,
    progress: &Progress,
) -> Result<Parsed, Fault> {
    let Some(whole) = read(&contents, progress) else { return parse_whole(contents, path, progress) };
    let Piece { mut builder, alphas, uvs, normals, libraries, switches, definitions, skipped, .. } = whole;
    let needed = !definitions.is_empty() || !skipped.is_empty();
    let text = &text::tidy(contents.stretch(0..if needed { contents.len() } else { 0 })?)
        .ok_or_else(|| Fault::new(CHANGED))?;
    let [triangles, corners] = normals.reach();
    builder.attributes.face.normals = (0..triangles).map(|face| normals.of_triangle(face)).collect();
    builder.attributes.corner.normals = (0..corners).map(|corner| normals.of_corner(corner)).collect();
    builder.set_alphas(&alphas);

    let parts = parts(&mut builder, &switches);
    let textures = Textures::new(progress, path);
    progress.budget.spend(parts.len() as u64, Price::Node, "parts")?;
    let mut parsed = Parsed { parts, textures, ..Parsed::default() };
    let mut libraries = Libraries::load(&libraries, path, progress);
    libraries.define(definitions.into_iter().map(|start| Words::new(text, start)), path);
    libraries.mention_images(&parsed.textures);
    let uses = switches.iter().filter_map(|(counts, switch)| match switch {
        Switch::Material(name) => Some((*counts, name.as_str())),
        _ => None,
    });
    let uses: Vec<([usize; 5], &str)> = uses.collect();
    parsed.warnings.extend(libraries.warning(uses.iter().map(|&(_, name)| name)));
    let mut seen = std::collections::HashSet::new();
    parsed.materials =
        uses.iter().filter(|(_, name)| seen.insert(name)).map(|&(_, name)| name.to_owned()).collect();
    let unplaced = apply_materials(&mut builder, &uses, &uvs, &libraries, &mut parsed.textures);
    if unplaced > 0 {
        let count = counted(unplaced, "face has", "faces have");
        parsed.warnings.push(format!("{count} a texture, but no valid UVs (`vt`)"));
    }
    if let Some(&first) = skipped.first() {
        let mut words = Words::new(text, first);
        let count = counted(skipped.len(), "statement", "statements");
        let word = words.word().unwrap_or_default();
        let fault = words.fault(format!("{} is not a statement that can be drawn", quoted(word)));
        if builder.positions.is_empty() {
            return Err(fault);
        }
        parsed.warnings.push(format!("{fault}; skipped {count}"));
    }
    Ok(Parsed { builder, ..parsed })
}

/// All the text as one piece, unless it has a fault or is not in UTF-8.
fn read(contents: &Contents<'_>, progress: &Progress) -> Option<Piece> {
    let (mut whole, mut highest) = (Piece::default(), None);
    let parse = |stretch: Option<(usize, Cow<'_, [u8]>)>| {
        let (start, text) = stretch?;
        progress.advance(text.len()).ok()?;
        Some((start, Piece::parse(&text::tidy(text)?, None).ok()?))
    };
    let join = |piece: Option<(usize, Piece)>| {
        piece.map(|(start, piece)| highest = highest.max(whole.append(piece, start))).ok_or(())
    };
    parallel::in_order(contents.len() > 2 * PIECE, stretches(contents), parse, join).ok()?;
    highest.is_none_or(|index| (index as usize) < whole.builder.positions.len()).then_some(whole)
}

/// For text that could not be [read]: converts it if it is still on the disk, or else finds the line at
/// fault.
fn parse_whole(contents: Contents<'_>, path: Option<&Path>, progress: &Progress) -> Result<Parsed, Fault> {
    progress.advance(0)?;
    let Contents::Held(text) = contents else {
        let text = text::decode(contents.whole()?).map_err(|_| Fault::new(CHANGED))?;
        return parse(Contents::Held(text), path, progress);
    };
    Piece::parse(&text, Some(Piece::parse(&text, None)?.builder.positions.len()))?;
    Err(Fault::new("a face names a vertex that does not exist"))
}

/// The text and where it starts, cut after line ends that no backslash cancels. `None` is a failure to read.
fn stretches<'a>(contents: &'a Contents<'_>) -> impl Iterator<Item = Option<(usize, Cow<'a, [u8]>)>> + Send {
    let stretch_at = |start: usize| {
        let mut size = PIECE;
        loop {
            let mut text = contents.stretch(start..start + size).ok()?;
            let is_continued =
                |feed: usize| text[..feed].iter().rev().find(|byte| !b" \t\r".contains(byte)) == Some(&b'\\');
            let feed = memchr::memrchr_iter(b'\n', &text).find(|&feed| !is_continued(feed));
            match (&mut text, feed) {
                (text, _) if text.len() < size => {}
                (Cow::Borrowed(text), Some(feed)) => *text = &text[..=feed],
                (Cow::Owned(text), Some(feed)) => text.truncate(feed + 1),
                (_, None) => {
                    size *= 2;
                    continue;
                }
            }
            return Some((start, text));
        }
    };
    let mut start = 0;
    std::iter::from_fn(move || {
        let stretch = (start < contents.len()).then(|| stretch_at(start))?;
        start += stretch.as_ref().map_or(contents.len(), |(_, text)| text.len());
        Some(stretch)
    })
}

/// Gives each material to all that follows its use. Counts the faces that had to go without their texture.
fn apply_materials(
    builder: &mut MeshBuilder,
    uses: &[([usize; 5], &str)],
    uvs: &Table<[f32; 2]>,
    libraries: &Libraries,
    textures: &mut Textures,
) -> usize {
    let (mut indices, mut unplaced) = (HashMap::<&str, u32>::new(), 0);
    let (mut corner, mut polygon) = (0, 0);
    let ends = uses.iter().skip(1).map(|&(counts, _)| counts).chain([builder.counts()]);
    for (&(start, name), end) in uses.iter().zip(ends) {
        let Some(definition) = libraries.get(name) else { continue };
        let index = *indices.entry(name).or_insert_with(|| {
            builder.materials.push(definition.material(textures));
            builder.materials.len() as u32 - 1
        });
        let run: &[Range<usize>; 5] = &std::array::from_fn(|kind| start[kind]..end[kind]);
        let [_, _, polygons, ..] = run;
        corner +=
            builder.polygons[polygon..polygons.start].iter().map(|&corners| corners as usize).sum::<usize>();
        polygon = polygons.start;
        if let Some(color) = definition.color(&builder.materials[index as usize]) {
            paint(builder, run, color);
        }
        unplaced += bind_material(builder, run, corner, definition, index, uvs);
    }
    unplaced
}

/// Gives a material's colour to a run of triangles, polygons, lines and points.
fn paint(builder: &mut MeshBuilder, [_, triangles, polygons, lines, points]: &[Range<usize>; 5], color: Rgb) {
    let Attributes { face, polygon, line, .. } = &mut builder.attributes;
    for (colors, range) in
        [(&mut face.colors, triangles), (&mut polygon.colors, polygons), (&mut line.colors, lines)]
    {
        colors.resize(range.start, None);
        colors.resize(range.end, Some(color));
    }

    for &point in &builder.points[points.clone()] {
        builder.attributes.vertex.colors.resize(builder.positions.len(), None);
        builder.attributes.vertex.colors[point as usize].get_or_insert(color);
    }
}

/// Gives the rest of a material to a run of triangles, and of polygons that begin at a `corner`.
fn bind_material(
    builder: &mut MeshBuilder,
    [_, triangles, polygons, ..]: &[Range<usize>; 5],
    mut corner: usize,
    definition: &Definition,
    index: u32,
    uvs: &Table<[f32; 2]>,
) -> usize {
    let material = &builder.materials[index as usize];
    if material.is_plain() {
        return 0;
    }
    let (mapped, mut unplaced) = (material.maps().count() > 0, 0);
    let corner_attributes = |place: [f32; 2]| CornerAttributes::new(index, definition.uv(place));
    builder.attributes.face.bindings.resize(builder.triangles.len(), None);
    builder.attributes.corner.bindings.resize(builder.corners.len(), None);
    for face in triangles.clone() {
        let corner_uvs = if mapped { uvs.of_triangle(face) } else { Some([[0.0; 2]; 3]) };
        builder.attributes.face.bindings[face] =
            corner_uvs.map(|corner_uvs| FaceAttributes::new(corner_uvs.map(corner_attributes)));
        unplaced += usize::from(corner_uvs.is_none());
    }
    for &count in &builder.polygons[polygons.clone()] {
        let ring = corner..corner + count as usize;
        corner = ring.end;
        for corner in ring.clone() {
            builder.attributes.corner.bindings[corner] =
                if mapped { uvs.of_corner(corner) } else { Some([0.0; 2]) }.map(corner_attributes);
        }
        unplaced += usize::from(builder.attributes.corner.bindings[ring].iter().any(Option::is_none));
    }
    unplaced
}

/// What OBJ calls the group that has no name.
const DEFAULT: &str = "default";

/// The objects and groups that have anything in them, as parts, to which the builder's faces are assigned. A
/// group belongs to the object that it is in, and may be taken up again later.
fn parts(builder: &mut MeshBuilder, switches: &[([usize; 5], Switch)]) -> Vec<Part> {
    let named = switches.iter().filter(|(_, switch)| !matches!(switch, Switch::Material(_)));
    let ends = named.clone().map(|&(counts, _)| counts).chain([builder.counts()]);
    // Vertices belong to no part, unless the file has nothing else.
    let counted = if builder.has_only_vertices() { 0..1 } else { 1..5 };

    // Each object's name and groups, and each run's start, object and group.
    let (mut objects, mut runs) = (vec![("", Vec::new())], Vec::new());
    let (mut known, mut group) = (HashMap::new(), "");
    for (switch, end) in [None].into_iter().chain(named.map(Some)).zip(ends) {
        match switch {
            Some((_, Switch::Object(name))) => {
                objects.push((name, Vec::new()));
                group = "";
            }
            Some((_, Switch::Group(name))) => group = name,
            _ => {}
        }
        let start = switch.map_or([0; 5], |&(counts, _)| counts);
        let object = objects.len() - 1;
        if start[counted.clone()] != end[counted.clone()] {
            let (name, groups) = &mut objects[object];
            let group_name =
                if group == *name || (group == DEFAULT && !name.is_empty()) { "" } else { group };
            known.entry((object, group_name)).or_insert_with(|| {
                groups.push(group_name);
                0
            });
            runs.push((start, (object, group_name)));
        }
    }
    if runs.iter().all(|&(_, (object, group))| objects[object].0.is_empty() && group.is_empty()) {
        return Vec::new();
    }

    let mut parts = Vec::new();
    for (object, (name, groups)) in objects.iter().enumerate().filter(|(_, (_, groups))| !groups.is_empty()) {
        let parent = (!name.is_empty()).then_some(parts.len());
        parts.extend(parent.map(|_| Part::new(&limits::name(name), None)));
        for &group in groups {
            if parent.is_none() || !group.is_empty() {
                parts.push(Part::new(&limits::name(if group.is_empty() { DEFAULT } else { group }), parent));
            }
            let part = if group.is_empty() { parent } else { None };
            known.insert((object, group), part.unwrap_or(parts.len() - 1));
        }
    }
    runs.into_iter().for_each(|(start, key)| builder.attributes.begin_part(start, known[&key]));
    parts
}
