//! VTK's legacy format: sections that each begin with a line of words, and then have text or big-endian
//! numbers.

use percent_encoding::percent_decode;

use super::dataset::{self, Attribute, CellList, Dataset, On};
use super::numbers::{self, Numbers};
use crate::load::text::quoted;
use crate::load::{Fault, Progress, Scalar, Words};
use crate::mesh::volume::shapes::{POLY_LINE, POLY_VERTEX, POLYGON, STRIP};
use crate::mesh::volume::{Cells, Points};
use crate::viewing::{Mat4, Vec3};

/// The sections of a file of polygons. Its cells are numbered in this order, whichever comes first.
const SECTIONS: [(&str, u8); 5] = [
    ("vertices", POLY_VERTEX),
    ("lines", POLY_LINE),
    ("polygons", POLYGON),
    ("triangle_strips", STRIP),
    ("cells", 0),
];

struct Reader<'a> {
    bytes: &'a [u8],
    words: Words<'a>,
    is_binary: bool,
    /// How many the last array had. Each may have a name after it, on a line that may be empty.
    components: usize,
    progress: &'a Progress,
}

/// The sections that give the grid.
#[derive(Default)]
struct Geometry {
    points: Option<Vec<[f64; 3]>>,
    sides: Option<[usize; 3]>,
    origin: [f64; 3],
    spacing: Option<[f64; 3]>,
    axes: [Vec<f64>; 3],
    /// For each of the [`SECTIONS`], where its cells end and their nodes.
    cells: [(Vec<u32>, Vec<u32>); 5],
    kinds: Option<Vec<u32>>,
}

pub(super) fn read(bytes: &[u8], dataset: &mut Dataset, progress: &Progress) -> Result<(), Fault> {
    let mut reader = Reader {
        bytes,
        words: Words::new(bytes, bytes.len() - bytes.trim_ascii_start().len()),
        is_binary: false,
        components: 1,
        progress,
    };
    reader.end_line();
    reader.end_line();
    reader.is_binary = match reader.keyword().as_deref() {
        Some("ascii") => false,
        Some("binary") => true,
        _ => return Err(reader.fault("expected ASCII or BINARY")),
    };
    let (mut geometry, mut keyword) = (Geometry::default(), reader.keyword());
    while let Some(word) = keyword.as_deref().filter(|word| !["point_data", "cell_data"].contains(word)) {
        reader.geometry(word, &mut geometry)?;
        keyword = reader.keyword();
    }
    geometry
        .finish()
        .and_then(|(points, cells)| dataset.add_piece(points, cells))
        .map_err(|cause| reader.fault(cause))?;
    let mut on = On::Points;
    while let Some(word) = keyword {
        if let Some(kind) = word.strip_suffix("_data") {
            on = if kind == "cell" { On::Cells } else { On::Points };
            let (claimed, found) = (reader.count()?, dataset.count(on));
            if claimed != found {
                return Err(
                    reader.fault(format!("there are values for {claimed} {kind}s, and the grid has {found}"))
                );
            }
        } else {
            reader.attribute(&word, on, dataset)?;
        }
        keyword = reader.keyword();
    }
    Ok(())
}

impl<'a> Reader<'a> {
    fn fault(&self, cause: impl std::fmt::Display) -> Fault {
        if self.is_binary { Fault::at_byte(self.words.at, cause) } else { self.words.fault(cause) }
    }

    fn end_line(&mut self) {
        self.words.raw_line();
        let rest = &self.bytes[self.words.at..];
        self.words.at += if rest.starts_with(b"\r\n") { 2 } else { rest.len().min(1) };
    }

    /// The next word as it is written. What is known about an array may come first, and ends with an empty
    /// line.
    fn name(&mut self) -> Option<String> {
        loop {
            let word = self.words.seek_word().then(|| self.words.word())??;
            if word != b"METADATA" {
                return Some(percent_decode(word).decode_utf8_lossy().into_owned());
            }
            self.end_line();
            while let line @ [_, ..] = self.words.raw_line().trim_ascii() {
                let most = self.components.min(self.bytes.len() - self.words.at);
                let names = if line == b"COMPONENT_NAMES" { most } else { 0 };
                (0..=names).for_each(|_| self.end_line());
            }
        }
    }

    fn keyword(&mut self) -> Option<String> {
        self.name().map(|word| word.to_lowercase())
    }

    fn word(&mut self) -> Result<String, Fault> {
        self.name().ok_or_else(|| self.fault("the file ends inside a section; it is cut short"))
    }

    fn count(&mut self) -> Result<usize, Fault> {
        Ok(self.words.whole("a count")?.min(1 << 40) as usize)
    }

    fn scalar(&mut self) -> Result<Scalar, Fault> {
        numbers::scalar(&self.word()?).map_err(|cause| self.fault(cause))
    }

    fn numbers(&mut self, count: usize, scalar: Scalar) -> Result<Numbers<'a>, Fault> {
        self.progress.advance(0)?;
        if !self.is_binary {
            let next = |_| {
                self.words.seek_word();
                self.words.number("a number")
            };
            return (0..count).map(next).collect::<Result<_, _>>().map(Numbers::Text);
        }
        self.end_line();
        let bytes = self.bytes[self.words.at..].get(..count.saturating_mul(scalar.size()));
        let bytes = bytes
            .ok_or_else(|| self.fault(format!("{count} numbers should follow; the file is cut short")))?;
        self.words.at += bytes.len();
        Ok(Numbers::Binary { bytes: bytes.into(), scalar, big_endian: true })
    }

    fn geometry(&mut self, keyword: &str, geometry: &mut Geometry) -> Result<(), Fault> {
        let axis = ["x_coordinates", "y_coordinates", "z_coordinates"].iter().position(|&it| it == keyword);
        match keyword {
            "dataset" => drop(self.word()?),
            "field" => self.arrays(None)?,
            "origin" => geometry.origin = self.words.position()?,
            "spacing" | "aspect_ratio" => geometry.spacing = Some(self.words.position()?),
            "dimensions" => {
                let sides = dataset::lattice(self.words.position()?, self.progress);
                geometry.sides = Some(sides.map_err(|cause| self.fault(cause))?);
            }
            "points" => {
                let (count, scalar) = (self.count()?, self.scalar()?);
                self.components = 3;
                geometry.points =
                    Some(self.numbers(3 * count, scalar)?.positions(count).map_err(|it| self.fault(it))?);
            }
            "cell_types" => {
                let count = self.count()?;
                geometry.kinds = Some(self.numbers(count, Scalar::I32)?.indices());
            }
            _ if let Some(axis) = axis => {
                let (count, scalar) = (self.count()?, self.scalar()?);
                geometry.axes[axis] = self.numbers(count, scalar)?.all();
            }
            _ if let Some(section) = SECTIONS.iter().position(|(name, _)| *name == keyword) => {
                geometry.cells[section] = self.cells()?
            }
            _ => return Err(self.fault(format!("unknown section {}", quoted(keyword)))),
        }
        Ok(())
    }

    /// From version 5.1 they are offsets and a connectivity. Before it, each cell is its count and then its
    /// nodes.
    fn cells(&mut self) -> Result<(Vec<u32>, Vec<u32>), Fault> {
        let (count, size) = (self.count()?, self.count()?);
        if self.bytes[self.words.at..]
            .trim_ascii_start()
            .get(..7)
            .is_some_and(|it| it.eq_ignore_ascii_case(b"offsets"))
        {
            let mut list = |count: usize| {
                self.word()?;
                let scalar = self.scalar()?;
                self.numbers(count, scalar).map(|numbers| numbers.indices())
            };
            return Ok((list(count)?.get(1..).unwrap_or_default().to_vec(), list(size)?));
        }
        let (all, mut ends, mut nodes) = (self.numbers(size, Scalar::I32)?.indices(), Vec::new(), Vec::new());
        let mut rest = &all[..];
        for cell in 0..count {
            let of_cell = rest.split_off_first().and_then(|&length| rest.split_off(..length as usize));
            nodes.extend(
                of_cell.ok_or_else(|| self.fault(format!("cell {cell} runs past the end of its section")))?,
            );
            ends.push(nodes.len() as u32);
        }
        Ok((ends, nodes))
    }

    fn attribute(&mut self, keyword: &str, on: On, dataset: &mut Dataset) -> Result<(), Fault> {
        if keyword == "field" {
            return self.arrays(Some((on, dataset)));
        }
        let (name, rows) = (self.word()?, dataset.count(on));
        let (components, kind) = match keyword {
            "scalars" => {
                let kind = self.word()?;
                let components = if self.words.has_word() { self.count()? } else { 1 };
                if self.bytes[self.words.at..]
                    .trim_ascii_start()
                    .get(..12)
                    .is_some_and(|it| it.eq_ignore_ascii_case(b"lookup_table"))
                {
                    self.word().and_then(|_| self.word())?;
                }
                (components, kind)
            }
            "vectors" | "normals" => (3, self.word()?),
            "tensors" => (9, self.word()?),
            "tensors6" => (6, self.word()?),
            "global_ids" | "pedigree_ids" | "edge_flags" => (1, self.word()?),
            "texture_coordinates" => (self.count()?, self.word()?),
            // These are bytes in a binary file, and fractions in text.
            "lookup_table" | "color_scalars" => {
                let components = self.count()?;
                let count = if keyword == "lookup_table" { 4 } else { rows }.saturating_mul(components);
                let mut numbers = self.numbers(count, Scalar::U8)?;
                if let Numbers::Text(fractions) = &mut numbers {
                    fractions.iter_mut().for_each(|fraction| *fraction = (*fraction * 255.0).round());
                }
                let attribute = Attribute { on, name: &name, components, scalar: Scalar::U8 };
                let added = (keyword == "color_scalars")
                    .then(|| dataset.add_field(attribute, self.progress, || Ok(numbers)));
                return added.unwrap_or(Ok(())).map_err(|cause| self.fault(cause));
            }
            _ => return Err(self.fault(format!("unknown section {}", quoted(keyword)))),
        };
        self.array(&name, [components, rows], &kind, Some((on, dataset)))
    }

    /// A section of named arrays. Before the grid they are about the whole file, and have no dataset `to` go
    /// to.
    fn arrays(&mut self, mut to: Option<(On, &mut Dataset)>) -> Result<(), Fault> {
        self.word()?;
        for _ in 0..self.count()? {
            let name = self.word()?;
            if name != "NULL_ARRAY" {
                let (shape, kind) = ([self.count()?, self.count()?], self.word()?);
                self.array(&name, shape, &kind, to.as_mut().map(|(on, dataset)| (*on, &mut **dataset)))?;
            }
        }
        Ok(())
    }

    fn array(
        &mut self,
        name: &str,
        [components, rows]: [usize; 2],
        kind: &str,
        to: Option<(On, &mut Dataset)>,
    ) -> Result<(), Fault> {
        self.components = components;
        let count = components.saturating_mul(rows);
        if kind.ends_with("string") {
            self.skip_strings(count);
            return Ok(());
        }
        if kind == "bit" && self.is_binary {
            return self.numbers(count.div_ceil(8), Scalar::U8).map(drop);
        }
        let scalar =
            numbers::scalar(if kind == "bit" { "char" } else { kind }).map_err(|cause| self.fault(cause))?;
        let numbers = self.numbers(count, scalar)?;
        let Some((on, dataset)) = to.filter(|(on, dataset)| dataset.count(*on) == rows) else {
            return Ok(());
        };
        let attribute = Attribute { on, name, components, scalar };
        dataset.add_field(attribute, self.progress, || Ok(numbers)).map_err(|cause| self.fault(cause))
    }

    /// In text each is a line. In binary each follows its length, whose first two bits say how many bytes
    /// that has.
    fn skip_strings(&mut self, count: usize) {
        self.end_line();
        for _ in 0..count {
            let rest = &self.bytes[self.words.at..];
            match rest.first() {
                None => return,
                Some(first) if self.is_binary => {
                    let size = 8 >> (first >> 6);
                    let digits = rest.iter().take(size).skip(1);
                    let length =
                        digits.fold(usize::from(first & 63), |length, &byte| length << 8 | usize::from(byte));
                    self.words.at += length.saturating_add(size).min(rest.len());
                }
                Some(_) => self.end_line(),
            }
        }
    }
}

impl Geometry {
    fn finish(self) -> Result<(Points, Cells), String> {
        let points = match (self.points, self.sides) {
            (Some(points), _) => Points::Listed(points),
            (None, Some(_)) if self.axes.iter().any(|axis| !axis.is_empty()) => {
                Points::Lattice(Box::new((self.axes, Mat4::from_scale(1.0))))
            }
            (None, Some(sides)) => {
                let [x, y, z] = self.spacing.unwrap_or([1.0; 3]);
                let scale = Mat4::from_nonuniform_scale(x, y, z);
                dataset::image([0.0; 3], sides, Mat4::from_translation(Vec3::from(self.origin)) * scale)
            }
            (None, None) => return Err("the file ends without any points".to_owned()),
        };
        if let Some(sides) = self.sides {
            return Ok((points, Cells::Structured(sides)));
        }
        let (mut list, untyped) = (CellList::default(), self.cells[4].0.len());
        for ((ends, nodes), (_, kind)) in self.cells.into_iter().zip(SECTIONS) {
            list.add_all(kind, &ends, nodes)?;
        }
        let kinds = self.kinds.unwrap_or_default();
        if kinds.len() != untyped {
            return Err(format!(
                "there are {untyped} cells, and {} types for them; it may be cut short",
                kinds.len()
            ));
        }
        list.kinds.truncate(list.ends.len() - untyped);
        list.kinds.extend(kinds.into_iter().map(|kind| kind.min(255) as u8));
        Ok((points, list.into()))
    }
}
