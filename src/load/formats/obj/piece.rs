//! One stretch of an OBJ's text, parsed by itself.
//!
//! A piece does not know how many vertices came before it, or which material and group are in
//! force. All that is settled when the pieces are joined.

use crate::color::Rgb;
use crate::load::text::{self, quoted};
use crate::load::{ColorScale, Fault, Words};
use crate::mesh::{MeshBuilder, Normal, normals};

/// A negative index is stored as this plus its distance from the piece's first vertex.
const RELATIVE: u32 = 3 << 30;
/// No index may be as large as this, which keeps the two kinds apart.
const TOO_LARGE: i64 = 1 << 29;
/// In place of a `vt` or `vn` that a corner does not give.
const NONE: u32 = 1 << 30;

/// Statements that change nothing that is drawn here.
const IGNORED: &str = "vp vw vc s mg lod bevel c_interp d_interp usemap maplib shadow_obj trace_obj \
                       ctech stech cstype deg bmat step parm trim hole scrv sp end con t";
/// Those of a material library, besides any that begin with `map_`.
const MATERIAL: &str = "newmtl ka kd ks ke tf ns ni d tr illum sharpness bump disp decal refl norm \
                        pr pm ps pc pcr aniso anisor";

pub(super) enum Switch {
    Material(String),
    Object(String),
    Group(String),
}

/// The `vt` or `vn` statements, and which of them each corner names. Both lists of corners may stop short of
/// the builder's.
#[derive(Default)]
pub(super) struct Table<T> {
    entries: Vec<Option<T>>,
    of_triangles: Vec<u32>,
    of_polygons: Vec<u32>,
}

#[derive(Default)]
pub(super) struct Piece {
    pub builder: MeshBuilder,
    color_scale: ColorScale,
    pub alphas: Vec<u8>,
    pub uvs: Table<[f32; 2]>,
    pub normals: Table<Normal>,
    pub libraries: Vec<String>,
    /// Each with the builder's [counts](MeshBuilder::counts) where it came.
    pub switches: Vec<([usize; 5], Switch)>,
    /// Where each statement of a material begins, and each that was not understood.
    pub definitions: Vec<usize>,
    pub skipped: Vec<usize>,
}

/// An index from 0, once it is known how many came `before` its piece.
fn settled(index: u32, before: usize) -> u32 {
    if index >= 1 << 31 { index.wrapping_sub(RELATIVE).wrapping_add(before as u32) } else { index }
}

/// An index as a piece keeps it, when `seen` have come before it in the piece.
#[inline]
fn stored(written: i64, seen: usize) -> u32 {
    if written > 0 {
        written as u32 - 1
    } else {
        RELATIVE.wrapping_add_signed((seen as i64 + written) as i32)
    }
}

impl<T: Copy> Table<T> {
    /// Takes the indices of the face that is about to be added to a builder.
    #[inline]
    fn add(&mut self, indices: &[u32], builder: &MeshBuilder) {
        if indices.iter().any(|&index| index != NONE) {
            let (list, start) = match indices.len() {
                3 => (&mut self.of_triangles, 3 * builder.triangles.len()),
                _ => (&mut self.of_polygons, builder.corners.len()),
            };
            list.resize(start, NONE);
            list.extend(indices);
        }
    }

    /// Adds the table of a piece that is about to be appended to a builder.
    fn append(&mut self, more: Self, builder: &MeshBuilder) {
        let lists = [
            (&mut self.of_triangles, 3 * builder.triangles.len()),
            (&mut self.of_polygons, builder.corners.len()),
        ];
        for ((list, start), indices) in lists.into_iter().zip([more.of_triangles, more.of_polygons]) {
            if !indices.is_empty() {
                list.resize(start, NONE);
                list.extend(indices.into_iter().map(|index| settled(index, self.entries.len())));
            }
        }
        self.entries.extend(more.entries);
    }

    fn get(&self, index: Option<&u32>) -> Option<T> {
        *self.entries.get(*index? as usize)?
    }

    pub fn of_triangle(&self, face: usize) -> Option<[T; 3]> {
        let [a, b, c] = [0, 1, 2].map(|corner| self.get(self.of_triangles.get(3 * face + corner)));
        Some([a?, b?, c?])
    }

    pub fn of_corner(&self, corner: usize) -> Option<T> {
        self.get(self.of_polygons.get(corner))
    }

    /// How many triangles, and how many corners of polygons, it may have something for.
    pub fn reach(&self) -> [usize; 2] {
        [self.of_triangles.len() / 3, self.of_polygons.len()]
    }
}

impl Piece {
    /// With `total` given, the text is the whole file and indices are checked as they are read.
    pub fn parse(text: &[u8], total: Option<usize>) -> Result<Self, Fault> {
        let mut words = Words::new(text, 0);
        let (mut piece, mut corners) = (Self::default(), Default::default());
        let among = |word: &[u8], list: &str| {
            list.split(' ').any(|keyword| word.eq_ignore_ascii_case(keyword.as_bytes()))
        };
        while words.seek_word() {
            let (start, counts) = (words.at, piece.builder.counts());
            match words.word().unwrap_or_default() {
                b"v" | b"V" => piece.vertex(&mut words)?,
                b"f" if total.is_none()
                    && let Some(triangle) = plain_triangle(&mut words) =>
                {
                    piece.builder.triangles.push(triangle)
                }
                &[kind @ (b'f' | b'F' | b'l' | b'L' | b'p' | b'P')] => {
                    piece.element(kind.to_ascii_lowercase(), &mut words, &mut corners, total)?
                }
                [b'v' | b'V', b't' | b'T'] => {
                    let [u, v] = [(); 2].map(|()| words.lenient_number());
                    piece.uvs.entries.push(u.map(|u| [u as f32, v.unwrap_or(0.0) as f32]));
                }
                [b'v' | b'V', b'n' | b'N'] => {
                    let direction = [(); 3].map(|()| words.lenient_number().unwrap_or(f64::NAN));
                    piece.normals.entries.push(normals::packed(direction));
                }
                b"o" | b"O" => piece.switches.push((counts, Switch::Object(words.rest()))),
                b"g" | b"G" => piece.switches.push((counts, Switch::Group(words.rest()))),
                word if among(word, "usemtl") => {
                    piece.switches.push((counts, Switch::Material(words.line())))
                }
                word if among(word, "mtllib") => piece.libraries.push(words.rest()),
                word if word.starts_with(b"//") || among(word, IGNORED) => {}
                word if among(word, MATERIAL) || word.get(..4).is_some_and(|start| among(start, "map_")) => {
                    piece.definitions.push(start)
                }
                _ => piece.skipped.push(start),
            }
            words.skip_line();
        }
        Ok(piece)
    }

    /// After x, y and z may come a weight, which only curves use, or a colour with or without alpha.
    #[inline]
    fn vertex(&mut self, words: &mut Words<'_>) -> Result<(), Fault> {
        let position = words.position()?;
        let mut channels = [0.0; 3];
        let mut count = 0;
        while count < 3 && words.has_word() && !words.on_slash() {
            channels[count] = words.number("a weight or a colour")?;
            count += 1;
        }
        if count == 3
            && let Some(alpha) = words.lenient_number()
            && !words.has_word()
        {
            self.alphas.resize(self.builder.positions.len(), u8::MAX);
            self.alphas.push(Rgb::alpha(alpha));
        }
        let earlier = &mut self.builder.attributes.vertex.colors;
        let color = (count == 3).then(|| self.color_scale.read(channels, earlier));
        self.builder.vertex(position, color);
        Ok(())
    }

    /// A face, a line or some points. `corners` is room for their vertices, places and normals.
    #[inline]
    fn element(
        &mut self,
        kind: u8,
        words: &mut Words<'_>,
        corners: &mut [Vec<u32>; 3],
        total: Option<usize>,
    ) -> Result<(), Fault> {
        corners.iter_mut().for_each(Vec::clear);
        let ([vertices, uvs, normals], builder) = (corners, &mut self.builder);
        while words.has_word() {
            let (vertex, rest) = vertex_index(words, builder.positions.len(), total)?;
            vertices.push(vertex);
            if !rest.is_empty() {
                let mut fields = rest.split(|&byte| byte == b'/').skip(1).map(whole);
                for (list, seen) in
                    [(&mut *uvs, self.uvs.entries.len()), (&mut *normals, self.normals.entries.len())]
                {
                    let written =
                        fields.next().flatten().filter(|written| (1..TOO_LARGE).contains(&written.abs()));
                    list.resize(vertices.len() - 1, NONE);
                    list.push(written.map_or(NONE, |written| stored(written, seen)));
                }
            }
        }
        match kind {
            b'f' if vertices.len() < 3 && words.at_end() => {
                return Err(words.fault("the file ends in the middle of a face; it is cut short"));
            }
            b'f' => {
                if uvs.len() == vertices.len() {
                    self.uvs.add(uvs, builder);
                    self.normals.add(normals, builder);
                }
                builder.face(vertices, None);
            }
            b'l' => builder.polyline(vertices),
            _ => builder.points.extend(&*vertices),
        }
        Ok(())
    }

    /// Adds the piece that follows from byte `start`, and returns the highest vertex that it names.
    pub fn append(&mut self, mut more: Self, start: usize) -> Option<u32> {
        let (before, mut highest) = (self.builder.counts(), None);
        more.builder.indices_mut().for_each(|index| {
            *index = settled(*index, before[0]);
            highest = highest.max(Some(*index));
        });
        if !more.alphas.is_empty() {
            self.alphas.resize(before[0], u8::MAX);
            self.alphas.extend(more.alphas);
        }
        self.color_scale.grow_to(more.color_scale, &mut self.builder.attributes.vertex.colors);
        more.color_scale.grow_to(self.color_scale, &mut more.builder.attributes.vertex.colors);
        self.uvs.append(more.uvs, &self.builder);
        self.normals.append(more.normals, &self.builder);
        let later = |counts: [usize; 5]| std::array::from_fn(|kind| before[kind] + counts[kind]);
        self.switches.extend(more.switches.into_iter().map(|(counts, switch)| (later(counts), switch)));
        self.libraries.extend(more.libraries);
        self.definitions.extend(more.definitions.iter().map(|at| start + at));
        self.skipped.extend(more.skipped.iter().map(|at| start + at));
        self.builder.append(&more.builder);
        highest
    }
}

#[inline]
fn whole(field: &[u8]) -> Option<i64> {
    if (1..10).contains(&field.len()) && field.iter().all(u8::is_ascii_digit) {
        return Some(field.iter().fold(0, |value, digit| 10 * value + i64::from(digit - b'0')));
    }
    let number = (!field.is_empty()).then(|| text::number(field))?;
    number.filter(|number| number.fract() == 0.0).map(|number| number.clamp(-1e18, 1e18) as i64)
}

/// Reads the rest of the line if it is three bare vertex numbers, as most of a large file's lines are.
#[inline]
fn plain_triangle(words: &mut Words<'_>) -> Option<[u32; 3]> {
    let mut ahead = words.clone();
    let mut vertex = || {
        let number = if ahead.has_word() { ahead.digits()? } else { 0 };
        ((1..TOO_LARGE).contains(&number.into()) && !ahead.on_slash()).then(|| number - 1)
    };
    let triangle = [vertex()?, vertex()?, vertex()?];
    (!ahead.has_word()).then(|| {
        *words = ahead;
        triangle
    })
}

/// Reads `v`, `v/t`, `v//n` or `v/t/n` as v and the rest. `seen` vertices came before in this piece.
#[inline]
fn vertex_index<'a>(
    words: &mut Words<'a>,
    seen: usize,
    total: Option<usize>,
) -> Result<(u32, &'a [u8]), Fault> {
    let (written, rest) = if let Some(plain) = words.digits() {
        (i64::from(plain), if words.on_slash() { words.word().unwrap_or_default() } else { &[] })
    } else {
        let word = words.word().unwrap_or_default();
        let (vertex, rest) = word.split_at(memchr::memchr(b'/', word).unwrap_or(word.len()));
        let fault = || words.fault(format!("expected a vertex number, found {}", quoted(word)));
        (whole(vertex).ok_or_else(fault)?, rest)
    };
    let (lowest, highest) =
        total.map_or((1 - TOO_LARGE, TOO_LARGE - 1), |total| (-(seen as i64), total as i64));
    match written {
        0 => Err(words.fault("there is no vertex 0: OBJ counts from 1")),
        _ if written < lowest || written > highest => {
            let count = total.map_or(String::new(), |total| format!("; the file has {total}"));
            Err(words.fault(format!("there is no vertex {written}{count}")))
        }
        _ => Ok((stored(written, seen), rest)),
    }
}
