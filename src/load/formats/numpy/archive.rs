//! An .npz, which is a zip of arrays. Their names say which are the points, the faces and the colours, and
//! any other that has a row for each point or face is a field.

use std::io::{Cursor, Read};

use zip::ZipArchive;

use super::array::{Array, Header};
use super::points;
use crate::load::formats::table::matrix::Matrix;
use crate::load::text::quoted;
use crate::load::{Fault, Parsed, Price, Progress, Recorder, contents, limits};
use crate::mesh::MeshBuilder;

/// The names of each, the surest first.
const POINTS: &str = "points vertices xyz verts positions pos coords coord coordinates pts point_cloud pointcloud \
                      pcd pc cloud nodes means v x";
const FACES: &str = "faces triangles tris face tri f cells indices";
const LINES: &str = "lines edges";
const COLORS: &str = "colors colours rgb color colour rgba vertex_colors rgbs";
/// An array's header is within this many bytes.
const HEAD: u64 = 1 << 16;

/// Whether it is a zip whose first file is an array.
pub(in crate::load) fn has_array(bytes: &[u8]) -> bool {
    contents::first_in_zip(bytes).is_some_and(|name| name.ends_with(b".npy"))
}

struct Entry {
    name: String,
    index: usize,
    header: Header,
}

struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// Those that have yet to be used.
    entries: Vec<Entry>,
    progress: &'a Progress,
}

impl Archive<'_> {
    /// The first bytes of a file, at most `most`.
    fn unzip(&mut self, index: usize, most: u64) -> Result<Vec<u8>, Fault> {
        let file = self.zip.by_index(index).map_err(Fault::new)?;
        let (size, mut bytes) = (file.size().min(most), Vec::new());
        self.progress.budget.spend(size, Price::Unpacked, "unzipped bytes")?;
        contents::check_size(size)?;
        self.progress.advance(0)?;
        // To ask for a byte more than there is has the checksum tested.
        file.take(size + u64::from(size < most)).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn read(&mut self, entry: &Entry) -> Result<Array<'static>, Fault> {
        self.unzip(entry.index, u64::MAX)
            .and_then(|bytes| Array::parse(bytes.into()))
            .map_err(|it| it.within(&entry.name))
    }

    /// Takes the array that has the surest of some `names`, among those that fit.
    fn take(&mut self, names: &str, fits: impl Fn(&Header) -> bool) -> Option<Entry> {
        let is = |entry: &Entry, name: &str| entry.name.eq_ignore_ascii_case(name) && fits(&entry.header);
        let place = names
            .split_whitespace()
            .find_map(|name| self.entries.iter().position(|entry| is(entry, name)))?;
        Some(self.entries.remove(place))
    }

    fn points(&mut self) -> Result<Option<Parsed>, Fault> {
        let could_be =
            |header: &Header| header.shape.len() > 1 && points::column_axis(header, None).is_some();
        if let Some(entry) = self.take(POINTS, |header| could_be(header) || header.is_structured()) {
            let array = self.read(&entry)?;
            return Ok(Some(
                points::read(&array, self.progress).map_err(|it| Fault::new(it).within(entry.name))?,
            ));
        }
        if let [Some(x), Some(y), Some(z)] = ["x", "y", "z"].map(|axis| self.take(axis, |_| true)) {
            let (x, y, z) = (self.read(&x)?, self.read(&y)?, self.read(&z)?);
            if x.count() != y.count() || x.count() != z.count() {
                return Err(Fault::new("x, y and z have different lengths"));
            }
            let (axes, rows) = ([x.flat(), y.flat(), z.flat()], x.count());
            return Ok(Some(
                Matrix { rows, width: 3, value: &|row, axis| axes[axis](row) }.cloud(None, self.progress)?,
            ));
        }
        let is_real =
            |entry: &&Entry| could_be(&entry.header) && !entry.header.members[0].scalar.is_integer();
        let candidates = Vec::from_iter(self.entries.iter().filter(is_real).map(|entry| entry.index));
        let Some(place) = self.entries.iter().position(|it| Some(&it.index) == candidates.first()) else {
            return Ok(None);
        };
        let entry = self.entries.remove(place);
        let mut parsed = points::read(&self.read(&entry)?, self.progress)?;
        let warning =
            format!("took {} as the points; to choose another, call it `points`", quoted(&entry.name));
        parsed.warnings.extend((candidates.len() > 1).then_some(warning));
        Ok(Some(parsed))
    }

    /// Adds the faces or else the lines, and counts them.
    fn cells(&mut self, builder: &mut MeshBuilder) -> Result<usize, Fault> {
        let has_sides = |header: &Header, sides: &[usize]| {
            header.shape.len() == 2
                && !header.is_structured()
                && header.shape.iter().any(|side| sides.contains(side))
        };
        let faces = self.take(FACES, |header| has_sides(header, &[3, 4]));
        let sides: &[usize] = if faces.is_some() { &[3, 4] } else { &[2] };
        let Some(entry) = faces.or_else(|| self.take(LINES, |header| has_sides(header, &[2]))) else {
            return Ok(0);
        };
        let array = self.read(&entry)?;
        let (rows, width, value) = array.matrix(usize::from(sides.contains(&array.shape[1])));
        let count = builder.positions.len();
        for row in 0..limits::count(rows as u64, "faces")? {
            let corner = |column: usize| match value(row, column) {
                index if (0.0..count as f64).contains(&index) && index.fract() == 0.0 => Ok(index as u32),
                index => Err(format!(
                    "{}: row {row}: there is no point {index}; there are {count}, counted from 0",
                    entry.name
                )),
            };
            let corners = (0..width).map(corner).collect::<Result<Vec<u32>, String>>()?;
            if width == 2 {
                builder.polyline(&corners)
            } else {
                builder.face(&corners, None)
            }
            builder.end_cell(row as u32);
        }
        Ok(rows)
    }

    /// Makes a field of an array, if it has a row for each point or cell. Returns whether it has.
    fn field(
        &mut self,
        entry: &Entry,
        [points, cells]: [usize; 2],
        builder: &mut MeshBuilder,
    ) -> Result<bool, Fault> {
        let is_of_cells = ["face", "cell", "tri"].iter().any(|word| entry.name.to_lowercase().contains(word));
        let choices =
            if is_of_cells { [(cells, true), (points, false)] } else { [(points, false), (cells, true)] };
        let fitting = choices
            .into_iter()
            .find_map(|(rows, is_on_cells)| Some((rows, is_on_cells, rows_of(&entry.header, rows)?)));
        let Some((rows, is_on_cells, (components, is_transposed))) = fitting else { return Ok(false) };
        let mut recorder =
            Recorder::new(&entry.name, components, entry.header.members[0].scalar, rows, self.progress);
        if recorder.is_needed() {
            let array = self.read(entry)?;
            let flat = array.flat();
            recorder.add_all(rows, |row, it| {
                flat(if is_transposed { it * rows + row } else { row * components + it })
            });
        }
        let fields = &mut builder.attributes.fields;
        let list = if is_on_cells { &mut fields.cells } else { &mut fields.points };
        list.push(recorder.finish());
        Ok(true)
    }
}

/// If an array has the given count of `rows`: how many numbers each has, and whether the rows run along its
/// last axis.
fn rows_of(header: &Header, rows: usize) -> Option<(usize, bool)> {
    let is_plain = !header.is_structured() && rows > 0 && header.count() > 0;
    let mut leading = header.shape.iter().scan(1, |count: &mut usize, &side| {
        *count = count.saturating_mul(side);
        Some(*count)
    });
    let is_transposed = !leading.any(|count| count == rows);
    let fits = !is_transposed || matches!(header.shape[..], [_, last] if last == rows);
    (is_plain && fits)
        .then(|| (header.count() / rows, is_transposed))
        .filter(|(components, _)| *components <= 4096)
}

pub(in crate::load) fn parse(bytes: &[u8], progress: &Progress) -> Result<Parsed, Fault> {
    let mut archive = Archive { zip: contents::open_zip(bytes)?, entries: Vec::new(), progress };
    let names = Vec::from_iter(archive.zip.file_names().map(|name| name.unwrap_or_default().into_owned()));
    let mut unread = Vec::new();
    for (index, name) in names.iter().enumerate() {
        let name = limits::name(name.trim_end_matches(".npy"));
        match archive.unzip(index, HEAD).and_then(|head| Header::parse(&head)) {
            Ok(header) => archive.entries.push(Entry { name, index, header }),
            Err(fault) => unread.push(fault.within(name)),
        }
    }
    let listed = |entries: &[Entry]| {
        Vec::from_iter(entries.iter().take(8).map(|it| format!("{} ({})", it.name, it.header.shape_text())))
            .join(", ")
    };
    let no_points =
        Fault::new(format!("no array is points, which are N×3; there are {}", listed(&archive.entries)));
    let mut parsed = archive.points()?.ok_or_else(|| unread.first().cloned().unwrap_or(no_points))?;
    let builder = &mut parsed.builder;
    let counts @ [points, _] = [builder.positions.len(), archive.cells(builder)?];
    if let Some(entry) = archive.take(COLORS, |header| matches!(rows_of(header, points), Some((3 | 4, _)))) {
        let (array, (width, is_transposed)) =
            (archive.read(&entry)?, rows_of(&entry.header, points).unwrap_or_default());
        let flat = array.flat();
        let value =
            |row: usize, it: usize| flat(if is_transposed { it * points + row } else { row * width + it });
        builder.attributes.vertex.colors = Matrix { rows: points, width, value: &value }.colors([0, 1, 2]);
    }
    let mut left = Vec::new();
    for entry in std::mem::take(&mut archive.entries) {
        if !archive.field(&entry, counts, builder)? {
            left.push(entry);
        }
    }
    let note = format!("left out what has no row for each point or face: {}", listed(&left));
    parsed.notes.extend((!left.is_empty()).then_some(note));
    parsed.warnings.extend(unread.iter().take(8).map(|fault| format!("left out {fault}")));
    Ok(parsed)
}
