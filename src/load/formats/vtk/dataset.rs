//! What VTK's formats all describe: a grid with fields, which may come in pieces. It is checked here, once.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use super::numbers::Numbers;
use crate::color::Rgb;
use crate::load::text::counted;
use crate::load::{Price, Progress, Recorder, Scalar, limits, recorder};
use crate::mesh::volume::shapes::{self, Form, POLYHEDRON, polyhedron_faces};
use crate::mesh::volume::{Cells, Grid, Points, Volume};
use crate::mesh::weld::Welder;
use crate::mesh::{Column, Fields, MeshBuilder, outer_surface};
use crate::viewing::Mat4;

/// The array that marks cells as copies from another piece, as refined elsewhere, or as hidden.
const GHOSTS: &str = "vtkGhostType";
const NOT_DRAWN: u8 = 1 | 8 | 32;
/// The most numbers that list one polyhedron's faces. The work on a cell grows with the square of that.
const LARGEST_POLYHEDRON: usize = 10_000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum On {
    Points,
    Cells,
}

/// What is known of an array before its numbers are read.
pub(super) struct Attribute<'a> {
    pub on: On,
    pub name: &'a str,
    pub components: usize,
    pub scalar: Scalar,
}

/// Cells as they are being listed.
#[derive(Default)]
pub(super) struct CellList {
    pub kinds: Vec<u8>,
    pub ends: Vec<u32>,
    pub nodes: Vec<u32>,
}

impl CellList {
    pub fn add(&mut self, kind: u8, nodes: impl IntoIterator<Item = u32>) {
        self.kinds.push(kind);
        self.nodes.extend(nodes);
        self.ends.push(self.nodes.len() as u32);
    }

    /// Adds cells of one `kind`, whose `nodes` have these `ends`.
    pub fn add_all(&mut self, kind: u8, ends: &[u32], nodes: Vec<u32>) -> Result<(), String> {
        let last = ends.last().map_or(0, |&last| last as usize);
        if !ends.is_sorted() || last > nodes.len() || self.nodes.len() + last > u32::MAX as usize {
            return Err("the cells' offsets do not fit their connectivity".to_owned());
        }
        let before = self.nodes.len() as u32;
        self.ends.extend(ends.iter().map(|end| before + end));
        self.kinds.resize(self.ends.len(), kind);
        if before == 0 {
            self.nodes = nodes
        } else {
            self.nodes.extend(nodes)
        }
        self.nodes.truncate(before as usize + last);
        Ok(())
    }

    pub fn nodes_of(&self, cell: usize) -> &[u32] {
        &self.nodes
            [cell.checked_sub(1).map_or(0, |before| self.ends[before] as usize)..self.ends[cell] as usize]
    }
}

impl From<CellList> for Cells {
    fn from(CellList { kinds, ends, nodes }: CellList) -> Self {
        Self::Listed { kinds, ends, nodes }
    }
}

/// Points along each axis, which are the `sides` of a lattice. They need no data, so they are charged to the
/// budget.
pub(super) fn lattice(sides: [f64; 3], progress: &Progress) -> Result<[usize; 3], String> {
    let sides = sides.map(|side| side.max(0.0));
    limits::count(sides.iter().map(|side| side.max(1.0)).product::<f64>() as u64, "points")?;
    let [x, y, z] = sides;
    progress.budget.spend((4.0 * (x * y + y * z + z * x)) as u64, Price::Copy, "faces of a grid")?;
    progress.budget.spend((4.0 * x * y * z) as u64, Price::Byte, "bytes for a grid")?;
    Ok(sides.map(|side| side as usize))
}

/// The points of an image whose indices begin at `first`, and are placed by a `transform`.
pub(super) fn image(first: [f64; 3], sides: [usize; 3], transform: Mat4) -> Points {
    let axes = [0, 1, 2].map(|axis| (0..sides[axis]).map(|step| first[axis] + step as f64).collect());
    Points::Lattice(Box::new((axes, transform)))
}

#[derive(Default)]
pub(super) struct Dataset {
    pieces: Vec<Grid>,
    /// How many points and cells come before the last piece, and how many that has.
    before: [usize; 2],
    counts: [usize; 2],
    fields: [Vec<Recorder>; 2],
    places: HashMap<(On, String, usize), usize>,
    hidden: Vec<bool>,
    colors: Vec<Option<Rgb>>,
    /// The kinds of cell that are left out, and how many cells are drawn by their corners alone.
    unknown: BTreeSet<u8>,
    straightened: usize,
}

impl Dataset {
    pub fn add_piece(&mut self, points: Points, cells: Cells) -> Result<(), String> {
        let (count, mut scratch) = (points.count(), [0; 8]);
        let listed = match cells {
            Cells::Structured(sides) if sides.iter().product::<usize>() != count => {
                return Err(format!("there are {count} points for a grid of {sides:?}"));
            }
            Cells::Structured(_) => 0,
            Cells::Listed { .. } => cells.count(),
        };
        for cell in 0..listed {
            let (kind, nodes) = cells.get(cell, &mut scratch);
            match shapes::form(kind, nodes.len()) {
                Some(form) => {
                    self.check(form, nodes, count).map_err(|cause| format!("cell {cell}: {cause}"))?
                }
                None => _ = self.unknown.insert(kind),
            }
        }
        self.before = [0, 1].map(|on| self.before[on] + self.counts[on]);
        self.counts = [count, cells.count()];
        limits::count(
            (self.before[0] + count).max(self.before[1] + cells.count()) as u64,
            "points or cells",
        )?;
        self.pieces.push(Grid { points, cells });
        Ok(())
    }

    #[inline]
    fn check(&mut self, form: Form, nodes: &[u32], points: usize) -> Result<(), String> {
        match form {
            Form::Flat(shape) | Form::Solid(shape) if nodes.len() < shape.nodes() => {
                return Err(format!("it needs {} points, and has {}", shape.nodes(), nodes.len()));
            }
            Form::Flat(shape) | Form::Solid(shape) => {
                self.straightened += usize::from(shape.edges.is_empty() && nodes.len() > shape.corners)
            }
            Form::Polyhedron if nodes.len() > LARGEST_POLYHEDRON => {
                return Err(format!(
                    "its faces take {} numbers, which is over the limit of {LARGEST_POLYHEDRON}",
                    nodes.len()
                ));
            }
            Form::Polyhedron
                if Some(polyhedron_faces(nodes).count()) != nodes.first().map(|&it| it as usize) =>
            {
                return Err("its faces do not add up".to_owned());
            }
            _ => {}
        }
        let mut greatest = None;
        form.each_point(nodes, |point| greatest = greatest.max(Some(point)));
        match greatest {
            Some(point) if point as usize >= points => {
                Err(format!("it names a point that does not exist; there are {points}, counted from 0"))
            }
            _ => Ok(()),
        }
    }

    pub fn count(&self, on: On) -> usize {
        self.counts[on as usize]
    }

    /// Adds an array to the last piece. It is `read` only if it is needed. Bytes in threes or fours are also
    /// a colour.
    pub fn add_field<'a>(
        &mut self,
        Attribute { on, name, components, scalar }: Attribute<'_>,
        progress: &Progress,
        read: impl FnOnce() -> Result<Numbers<'a>, String>,
    ) -> Result<(), String> {
        let (before, rows) = (self.before[on as usize], self.count(on));
        let read = || read()?.expect(rows.saturating_mul(components));
        if components == 0 || rows == 0 || (name == GHOSTS && on == On::Points) {
            return Ok(());
        }
        if name == GHOSTS {
            let marks = read()?;
            self.hidden.resize(before, false);
            self.hidden.extend((0..rows).map(|cell| marks.at(cell) as u8 & NOT_DRAWN != 0));
            return Ok(());
        }
        let is_color = on == On::Points
            && scalar == Scalar::U8
            && (3..=4).contains(&components)
            && self.colors.len() <= before;
        let fields = &mut self.fields[on as usize];
        let place = *self.places.entry((on, name.to_owned(), components)).or_insert_with(|| {
            fields.push(Recorder::new(name, components, scalar, rows, progress));
            fields.len() - 1
        });
        if fields[place].is_needed() || is_color {
            let numbers = read()?;
            let skipped = fields[place].skip_to(before);
            progress.budget.spend(
                8 * skipped as u64,
                Price::Byte,
                "bytes for the pieces that lack a field",
            )?;
            fields[place].add_all(rows, |row, component| numbers.at(row * components + component));
            let color =
                |row: usize| Some(Rgb([0, 1, 2].map(|channel| numbers.at(row * components + channel) as u8)));
            Column::append(
                &mut self.colors,
                before,
                &(0..if is_color { rows } else { 0 }).map(color).collect(),
            );
        }
        Ok(())
    }

    pub fn finish(mut self, warnings: &mut Vec<String>, progress: &Progress) -> Result<MeshBuilder, String> {
        let grid = if self.pieces.len() == 1 { self.pieces.remove(0) } else { join(&self.pieces, progress)? };
        let [points, cells] = self.fields.map(recorder::finish);
        let hidden = if self.hidden.contains(&true) { self.hidden.into() } else { Arc::default() };
        let mut builder =
            outer_surface::build(&Volume { grid: grid.into(), hidden }, Fields { points, cells });
        builder.attributes.vertex.colors = self.colors.gather(&builder.numbers);
        warnings.extend(
            self.unknown.iter().map(|kind| format!("left out the cells of type {kind}, which is not read")),
        );
        let count = counted(self.straightened, "cell of a higher order is", "cells of a higher order are");
        warnings.extend((self.straightened > 0).then(|| format!("{count} drawn with straight edges")));
        Ok(builder)
    }
}

/// The pieces as one grid. Each has its own copy of the points where they meet, and only the first copy is
/// used, so that the faces between them are not taken for outer ones.
fn join(pieces: &[Grid], progress: &Progress) -> Result<Grid, String> {
    let count: usize = pieces.iter().map(|piece| piece.points.count().max(piece.cells.count())).sum();
    progress.budget.spend(count as u64, Price::Copy, "points and cells of pieces")?;
    let (mut positions, mut list) = (Vec::<[f64; 3]>::new(), CellList::default());
    let (mut welder, mut firsts) = (Welder::<u64>::new(count), Vec::<u32>::new());
    for Grid { points, cells } in pieces {
        let mut renumbered = Vec::with_capacity(points.count());
        for position in (0..points.count() as u32).map(|point| -> [f64; 3] { points.at(point).into() }) {
            let index = welder.index(position.map(|coordinate| (coordinate + 0.0).to_bits())) as usize;
            firsts.extend((index == firsts.len()).then_some(positions.len() as u32));
            renumbered.push(firsts[index]);
            positions.push(position);
        }
        let (mut scratch, new) = ([0; 8], |node: &u32| renumbered.get(*node as usize).copied().unwrap_or(0));
        for cell in 0..cells.count() {
            match cells.get(cell, &mut scratch) {
                (POLYHEDRON, nodes) => {
                    let faces = polyhedron_faces(nodes)
                        .flat_map(|it| [it.len() as u32].into_iter().chain(it.iter().map(new)));
                    list.add(POLYHEDRON, nodes[..1].iter().copied().chain(faces));
                }
                (kind, nodes) => list.add(kind, nodes.iter().map(new)),
            }
        }
    }
    Ok(Grid { points: Points::Listed(positions), cells: list.into() })
}
