//! Points as the rows of a matrix of numbers, as an array or a raw scan has them.

use super::names::{Header, field_name};
use super::sample::{self, Column, RUN};
use crate::color::Rgb;
use crate::load::{ColorScale, Parsed, Progress, Recorder, Scalar, limits};
use crate::mesh::MeshBuilder;

/// No point has more values than this. A wider matrix is something else, such as an image.
pub(in crate::load::formats) const WIDEST: usize = 4096;

#[derive(Clone, Copy)]
pub(in crate::load::formats) struct Matrix<'a> {
    pub rows: usize,
    pub width: usize,
    /// At a row and a column.
    pub value: &'a dyn Fn(usize, usize) -> f64,
}

impl Matrix<'_> {
    /// The colour in three columns of each row. One scale holds for all.
    pub fn colors(self, columns: [usize; 3]) -> Vec<Option<Rgb>> {
        let channels = |row: usize| columns.map(|column| (self.value)(row, column));
        let scale = ColorScale::of_values((0..self.rows).flat_map(channels));
        (0..self.rows).map(|row| Some(scale.color(channels(row)))).collect()
    }

    /// Without `names`, the position comes first, and any three columns that look like a colour are taken for
    /// one.
    pub fn cloud(self, names: Option<Vec<String>>, progress: &Progress) -> Result<Parsed, String> {
        let Self { rows, width, value } = self;
        limits::count(rows as u64, "points")?;
        let header = names.map(Header::of_names);
        let mut notes = Vec::new();
        let (position, color) = match &header {
            Some(header) if header.names.len() != width => {
                return Err(format!(
                    "--columns names {}, but each point has {width} values",
                    header.names.len()
                ));
            }
            Some(header) => {
                let unplaced = || format!("none of {} are x, y and z", header.names.join(", "));
                (header.position().ok_or_else(unplaced)?.columns, header.color())
            }
            None => ([0, 1, 2], self.guess_color(&mut notes)),
        };
        let positions = (0..rows).map(|row| position.map(|column| value(row, column))).collect();
        let mut builder = MeshBuilder { positions, ..MeshBuilder::default() };
        builder.attributes.vertex.colors = color.map_or(Vec::new(), |columns| self.colors(columns));
        for column in
            (0..width).filter(|it| !position.contains(it) && color.is_none_or(|color| !color.contains(it)))
        {
            let Some(name) = field_name(header.as_ref().map(|header| &header.names[column]), column) else {
                continue;
            };
            let mut recorder = Recorder::new(&name, 1, Scalar::F64, rows, progress);
            recorder.add_all(rows, |row, _| value(row, column));
            builder.attributes.fields.points.push(recorder.finish());
        }
        Ok(Parsed { notes, ..builder.into() })
    }

    fn guess_color(self, notes: &mut Vec<String>) -> Option<[usize; 3]> {
        let rows = (0..self.rows).step_by(self.rows / RUN + 1);
        let column = |column: usize| rows.clone().map(|row| (self.value)(row, column)).collect();
        let columns: Vec<Column> = (3..self.width.min(12)).map(column).collect();
        let first = 3 + sample::color(&Vec::from_iter(&columns))?.0;
        notes.push(format!(
            "took columns {} to {} as the colour; --columns names them",
            first + 1,
            first + 3
        ));
        Some([first, first + 1, first + 2])
    }
}
