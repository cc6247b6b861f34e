//! One `<Piece>` of VTK's XML, as a grid and its fields.

use cgmath::{Matrix, Matrix3};

use super::dataset::{self, Attribute, CellList, Dataset, On};
use super::document::{Document, Element, Piece};
use super::numbers::{self, Numbers};
use crate::load::text::quoted;
use crate::load::{Fault, Price, Progress};
use crate::mesh::volume::shapes::{POLY_LINE, POLY_VERTEX, POLYGON, POLYHEDRON, STRIP};
use crate::mesh::volume::{Cells, Points};
use crate::parallel;
use crate::viewing::{Mat4, Vec3};

pub(super) struct Reader<'a> {
    pub document: &'a Document<'a>,
    pub piece: &'a Piece,
    pub progress: &'a Progress,
}

impl<'a> Reader<'a> {
    pub fn read(&self, dataset: &mut Dataset) -> Result<(), Fault> {
        let on_line =
            |element: &Element, cause: String| Fault::on_line(self.document.bytes, element.offset, cause);
        let grid = self.grid().and_then(|(points, cells)| dataset.add_piece(points, cells));
        grid.map_err(|cause| on_line(&self.piece.element, cause))?;
        for (section, array) in &self.piece.arrays {
            self.progress.advance(0)?;
            let on = match section.as_str() {
                "PointData" => On::Points,
                "CellData" => On::Cells,
                _ => continue,
            };
            // Strings and bits are no values to colour by.
            let Ok(scalar) = numbers::scalar(array.get("type").unwrap_or_default()) else { continue };
            let name = array.get("Name").unwrap_or("unnamed");
            let added = array.count("NumberOfComponents").and_then(|components| {
                let attribute =
                    Attribute { on, name, components: components.unwrap_or(1).min(1 << 20), scalar };
                dataset.add_field(attribute, self.progress, || {
                    self.document.numbers(array, &self.progress.budget)
                })
            });
            added.map_err(|cause| on_line(array, format!("{}: {cause}", quoted(name))))?;
        }
        Ok(())
    }

    fn arrays(&self, section: &str) -> impl Iterator<Item = &'a Element> {
        self.piece.arrays.iter().filter(move |(parent, _)| parent == section).map(|(_, array)| array)
    }

    fn numbers(&self, array: Option<&Element>, name: &str) -> Result<Numbers<'a>, String> {
        let array = array.ok_or_else(|| format!("this piece has no {name}"))?;
        self.document.numbers(array, &self.progress.budget).map_err(|cause| format!("{name}: {cause}"))
    }

    fn named(&self, section: &str, name: &str) -> Option<&'a Element> {
        self.arrays(section)
            .find(|array| array.get("Name").is_some_and(|known| known.eq_ignore_ascii_case(name)))
    }

    fn indices(&self, section: &str, name: &str) -> Result<Vec<u32>, String> {
        Ok(self.numbers(self.named(section, name), name)?.indices())
    }

    fn points(&self, count: usize) -> Result<Points, String> {
        let read = || {
            self.numbers(self.arrays("Points").next(), "points")?
                .positions(count)
                .map_err(|it| format!("points: {it}"))
        };
        if count == 0 { Ok(Vec::new()) } else { read() }.map(Points::Listed)
    }

    fn grid(&self) -> Result<(Points, Cells), String> {
        let count = self.piece.element.count("NumberOfPoints")?.unwrap_or(0);
        let kind = self.document.root.get("type").unwrap_or_default();
        let cells = || match kind {
            "UnstructuredGrid" => self.cells(),
            _ => self.polygons(),
        };
        match kind {
            "UnstructuredGrid" | "PolyData" => {
                let (points, cells) = parallel::both(count, || self.points(count), cells);
                Ok((points?, cells?.into()))
            }
            "ImageData" | "RectilinearGrid" | "StructuredGrid" => self.structured(kind),
            other => Err(format!("a VTK file of the type {} is not read", quoted(other))),
        }
    }

    fn structured(&self, kind: &str) -> Result<(Points, Cells), String> {
        let whole = &self.document.grid;
        let extent = self.piece.element.numbers("Extent")?.or(whole.numbers("WholeExtent")?);
        let [x0, x1, y0, y1, z0, z1] = extent.ok_or("this piece has no Extent")?;
        let sides = dataset::lattice([x1 - x0 + 1.0, y1 - y0 + 1.0, z1 - z0 + 1.0], self.progress)?;
        let points = match kind {
            "StructuredGrid" => self.points(sides.iter().product())?,
            "RectilinearGrid" => {
                let [x, y, z] = [0, 1, 2].map(|axis| {
                    let numbers = self.numbers(self.arrays("Coordinates").nth(axis), "coordinates")?;
                    Ok::<_, String>(numbers.expect(sides[axis])?.all()[..sides[axis]].to_vec())
                });
                Points::Lattice(Box::new(([x?, y?, z?], Mat4::from_scale(1.0))))
            }
            _ => {
                let [x, y, z] = whole.numbers("Spacing")?.unwrap_or([1.0; 3]);
                let rows = whole
                    .numbers("Direction")?
                    .map(|[a, b, c, d, e, f, g, h, i]| Matrix3::new(a, b, c, d, e, f, g, h, i));
                let turn = rows.map_or(Mat4::from_scale(1.0), |rows| rows.transpose().into());
                let origin = Mat4::from_translation(Vec3::from(whole.numbers("Origin")?.unwrap_or([0.0; 3])));
                dataset::image([x0, y0, z0], sides, origin * turn * Mat4::from_nonuniform_scale(x, y, z))
            }
        };
        Ok((points, Cells::Structured(sides)))
    }

    /// Adds as many cells of a `section` as the piece's attribute with a `key` counts.
    fn add_cells(&self, section: &str, key: &str, kind: u8, list: &mut CellList) -> Result<(), String> {
        let count = self.piece.element.count(key)?.unwrap_or(0);
        if count == 0 {
            return Ok(());
        }
        let (ends, nodes) = parallel::both(
            count,
            || self.indices(section, "offsets"),
            || self.indices(section, "connectivity"),
        );
        let ends = ends?;
        // Some writers begin with the offset of the first cell's start.
        let ends = ends
            .get(usize::from(ends.len() == count + 1 && ends[0] == 0)..)
            .and_then(|ends| ends.get(..count));
        list.add_all(
            kind,
            ends.ok_or_else(|| format!("there are too few offsets for {count} cells"))?,
            nodes?,
        )
    }

    fn polygons(&self) -> Result<CellList, String> {
        let mut list = CellList::default();
        for (section, kind) in
            [("Verts", POLY_VERTEX), ("Lines", POLY_LINE), ("Polys", POLYGON), ("Strips", STRIP)]
        {
            self.add_cells(section, &format!("NumberOf{section}"), kind, &mut list)?;
        }
        Ok(list)
    }

    fn cells(&self) -> Result<CellList, String> {
        let mut list = CellList::default();
        self.add_cells("Cells", "NumberOfCells", 0, &mut list)?;
        if !list.kinds.is_empty() {
            let kinds = self.numbers(self.named("Cells", "types"), "types")?.expect(list.kinds.len())?;
            list.kinds.iter_mut().enumerate().for_each(|(cell, kind)| *kind = kinds.at(cell) as u8);
        }
        if list.kinds.contains(&POLYHEDRON) { self.with_faces(&list) } else { Ok(list) }
    }

    /// The same cells, with each polyhedron's faces in place of its points. Until VTK 9.4 those are in one
    /// stream, and from then on they are cells themselves.
    fn with_faces(&self, list: &CellList) -> Result<CellList, String> {
        let read = |ends: &str, nodes: &str| {
            let (mut ends, mut last, mut list) = (self.indices("Cells", ends)?, 0, CellList::default());
            // A cell that is no polyhedron ends at −1.
            ends.iter_mut().for_each(|end| {
                last = if *end == u32::MAX { last } else { *end };
                *end = last;
            });
            list.add_all(0, &ends, self.indices("Cells", nodes)?).map(|()| list)
        };
        let (cell_faces, faces) = match self.named("Cells", "faces") {
            Some(_) => (read("faceoffsets", "faces")?, None),
            None => (
                read("polyhedron_offsets", "polyhedron_to_faces")?,
                Some(read("face_offsets", "face_connectivity")?),
            ),
        };
        let (mut all, mut stream) = (CellList::default(), Vec::new());
        for (cell, &kind) in list.kinds.iter().enumerate() {
            let lacking = || format!("cell {cell} is a polyhedron, and lacks its faces");
            let of_cell =
                || (cell < cell_faces.ends.len()).then(|| cell_faces.nodes_of(cell)).ok_or_else(lacking);
            stream.clear();
            match (kind, &faces) {
                (POLYHEDRON, None) => stream.extend(of_cell()?),
                (POLYHEDRON, Some(faces)) => {
                    stream.push(of_cell()?.len() as u32);
                    for &face in of_cell()? {
                        let corners = ((face as usize) < faces.ends.len())
                            .then(|| faces.nodes_of(face as usize))
                            .ok_or_else(lacking)?;
                        self.progress.budget.spend(
                            4 * corners.len() as u64,
                            Price::Byte,
                            "bytes of faces",
                        )?;
                        stream.extend([corners.len() as u32].iter().chain(corners));
                    }
                }
                _ => stream.extend(list.nodes_of(cell)),
            }
            all.add(kind, stream.iter().copied());
        }
        Ok(all)
    }
}
