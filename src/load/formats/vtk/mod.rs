//! VTK's files, legacy and XML, and those that gather others: the pieces of a parallel file make one grid,
//! the blocks of a multi-block file are parts, and a collection has time steps.

mod dataset;
mod document;
mod encoding;
mod legacy;
mod numbers;
mod piece;

use std::path::{Path, PathBuf};

use cgmath::SquareMatrix;

use self::dataset::Dataset;
use self::document::{Document, Element};
use crate::load::assembly::{Assembly, Placement};
use crate::load::bytes::Bytes;
use crate::load::text::{self, number};
use crate::load::{Fault, Parsed, Price, Progress, contents, file, limits};
use crate::scene::Part;
use crate::viewing::Mat4;

/// A collection of blocks of parallel files is three deep.
const DEEPEST: usize = 4;

pub(super) fn has_header(start: &[u8]) -> bool {
    let is_legacy = start.get(..14).is_some_and(|first| first.eq_ignore_ascii_case(b"# vtk DataFile"));
    is_legacy
        || (start.starts_with(b"<")
            && memchr::memmem::find(&start[..start.len().min(2048)], b"<VTKFile").is_some())
}

struct Blocks<'a> {
    /// Each with its name.
    list: Vec<(String, Dataset)>,
    warnings: Vec<String>,
    progress: &'a Progress,
}

pub(super) fn parse(bytes: Bytes, path: Option<&Path>, progress: &Progress) -> Result<Parsed, Fault> {
    let mut blocks = Blocks { list: vec![Default::default()], warnings: Vec::new(), progress };
    blocks.read(&bytes, path, 0)?;
    drop(bytes);
    let (mut assembly, mut vertices_before) = (Assembly { parts: Vec::new(), pieces: Vec::new() }, 0);
    for (name, dataset) in blocks.list {
        let builder = dataset.finish(&mut blocks.warnings, progress)?;
        if !builder.positions.is_empty() {
            let placement =
                Placement { transform: Mat4::identity(), part: assembly.pieces.len(), vertices_before };
            vertices_before += builder.span();
            limits::count(vertices_before as u64, "points")?;
            assembly.parts.extend((!name.is_empty()).then(|| Part::new(&name, None)));
            assembly.pieces.push((builder, vec![placement]));
        }
    }
    assembly.parts.resize_with(if assembly.pieces.len() > 1 { assembly.pieces.len() } else { 0 }, || {
        Part::new("block", None)
    });
    Ok(Parsed { warnings: blocks.warnings, ..assembly.into() })
}

impl Blocks<'_> {
    /// Adds a file's pieces to the last block, and any blocks of its own after that.
    fn read(&mut self, bytes: &[u8], path: Option<&Path>, depth: usize) -> Result<(), Fault> {
        let bytes = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
        let Some((_, dataset)) = self.list.last_mut() else { return Ok(()) };
        if !has_header(bytes.trim_ascii_start()) {
            return Err(Fault::at_byte(0, "this is not a VTK file"));
        }
        if !bytes.trim_ascii_start().starts_with(b"<") {
            return legacy::read(bytes, dataset, self.progress);
        }
        let document = Document::parse(bytes, &self.progress.budget)?;
        for piece in &document.pieces {
            piece::Reader { document: &document, piece, progress: self.progress }.read(dataset)?;
        }
        let steps = by_time(&document.references);
        if steps.len() > 1 {
            self.warnings
                .push(format!("this is the first of {} time steps; --play runs through them", steps.len()));
        }
        for reference in steps.first().into_iter().flatten() {
            let name = reference.get("Source").or(reference.get("file")).unwrap_or_default();
            if reference.get("Source").is_none() {
                let title = reference.get("name").filter(|title| !title.is_empty()).map(limits::name);
                self.list.push((title.unwrap_or_else(|| file::name(Path::new(name))), Dataset::default()));
            }
            self.read_other(name, path, depth).map_err(|fault| fault.within(name))?;
        }
        Ok(())
    }

    fn read_other(&mut self, name: &str, referrer: Option<&Path>, depth: usize) -> Result<(), Fault> {
        if depth == DEEPEST {
            return Err(Fault::new(format!("files refer to one another more than {DEEPEST} deep")));
        }
        self.progress.budget.spend(100, Price::Node, "more files")?;
        let path = self.progress.dependencies.locate(name, referrer)?;
        let bytes = contents::read(&path, self.progress)?;
        self.progress.budget.spend(bytes.len() as u64, Price::Unpacked, "bytes of pieces")?;
        self.read(&bytes, Some(&path), depth + 1)
    }
}

/// The references at each time, from the earliest.
fn by_time(references: &[Element]) -> Vec<Vec<&Element>> {
    let time =
        |element: &Element| element.get("timestep").and_then(|time| number(time.as_bytes())).unwrap_or(0.0);
    let mut sorted = Vec::from_iter(references);
    sorted.sort_by(|a, b| time(a).total_cmp(&time(b)));
    sorted.chunk_by(|a, b| time(a) == time(b)).map(<[_]>::to_vec).collect()
}

/// The files of each time step, if a file is a collection that can be read and has any.
pub(in crate::load) fn steps(path: &Path) -> Option<Vec<Vec<PathBuf>>> {
    let progress = Progress::default();
    let bytes =
        (file::extension(path) == "pvd" && path.is_file()).then(|| contents::read(path, &progress))?.ok()?;
    let bytes = text::decode(bytes).ok()?;
    let document = Document::parse(&bytes, &progress.budget).ok()?;
    let file = |reference: &Element| {
        let guesses = file::guesses(reference.get("file").unwrap_or_default(), Some(path));
        guesses.iter().find(|guess| guess.is_file()).cloned()
    };
    // A step that a simulation has listed and not yet written is left out.
    let steps =
        by_time(&document.references).into_iter().filter_map(|step| step.into_iter().map(file).collect());
    Some(Vec::from_iter(steps)).filter(|steps| !steps.is_empty())
}
