//! The one kind of value that a formula has. A number is a 1×1 matrix, and a vector is a column.

use cgmath::{Matrix as _, Matrix4};

use crate::viewing::{Mat4, Vec3, Vec4};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Matrix {
    pub(super) rows: usize,
    /// Column by column.
    pub(super) entries: Vec<f64>,
    /// The labels of vertices follow them through a formula. Each list is empty or complete.
    pub(super) row_names: Vec<String>,
    pub(super) column_names: Vec<String>,
}

impl Matrix {
    /// The most rows, and the most columns.
    pub const LONGEST: usize = 64;

    pub(super) fn from_fn(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> f64) -> Self {
        let entries = (0..rows * columns).map(|index| entry(index % rows, index / rows)).collect();
        Self { rows, entries, row_names: Vec::new(), column_names: Vec::new() }
    }

    /// Points as columns, each under its name. There must be at least one.
    pub fn of_points(points: Vec<(String, Vec4)>) -> Self {
        let matrix = Self::from_fn(4, points.len(), |row, column| points[column].1[row]);
        Self { column_names: points.into_iter().map(|(name, _)| name).collect(), ..matrix }
    }

    pub(super) fn columns(&self) -> usize {
        self.entries.len() / self.rows
    }

    pub(super) fn at(&self, row: usize, column: usize) -> f64 {
        self.entries[column * self.rows + row]
    }

    /// What it is, for a message.
    pub(super) fn shape(&self) -> String {
        match (self.rows, self.columns()) {
            (1, 1) => "a number".to_owned(),
            (rows, 1) => format!("a vector of {rows}"),
            (rows, columns) => format!("a {rows}x{columns} matrix"),
        }
    }

    pub fn number(&self) -> Result<f64, String> {
        match self.entries[..] {
            [number] => Ok(number),
            _ => Err(format!("expected a number, found {}", self.shape())),
        }
    }

    /// The x, y and z of a point or a direction.
    pub(super) fn vector(&self) -> Result<Vec3, String> {
        match (self.columns(), &self.entries[..]) {
            (1, &[x, y, z] | &[x, y, z, _]) => Ok(Vec3::new(x, y, z)),
            _ => Err(format!("expected a vector of 3 or 4, found {}", self.shape())),
        }
    }

    pub fn square(&self) -> Result<Mat4, String> {
        if (self.rows, self.columns()) != (4, 4) {
            return Err(format!("expected a 4x4 matrix, found {}", self.shape()));
        }
        Ok(Matrix4::from([0, 1, 2, 3].map(|row| [0, 1, 2, 3].map(|column| self.at(row, column)))).transpose())
    }

    /// Each column as a homogeneous point. Without a z it is on z = 0, and without a w it has w = 1.
    pub fn points(&self) -> Result<Vec<Vec4>, String> {
        let point = |column: &[f64]| match *column {
            [x, y] => Ok(Vec4::new(x, y, 0.0, 1.0)),
            [x, y, z] => Ok(Vec4::new(x, y, z, 1.0)),
            [x, y, z, w] => Ok(Vec4::new(x, y, z, w)),
            _ => Err(format!("expected points of 2, 3 or 4 coordinates, found {}", self.shape())),
        };
        self.entries.chunks(self.rows).map(point).collect()
    }

    pub fn column_name(&self, column: usize) -> &str {
        self.column_names.get(column).map_or("", String::as_str)
    }

    pub(super) fn map(&self, change: impl Fn(f64) -> f64) -> Self {
        Self { entries: self.entries.iter().copied().map(change).collect(), ..self.clone() }
    }

    pub(super) fn transposed(&self) -> Self {
        Self {
            row_names: self.column_names.clone(),
            column_names: self.row_names.clone(),
            ..Self::from_fn(self.columns(), self.rows, |row, column| self.at(column, row))
        }
    }

    pub(super) fn plus(&self, other: &Self) -> Result<Self, String> {
        if (self.rows, self.columns()) != (other.rows, other.columns()) {
            return Err(format!("cannot add or subtract {} and {}", self.shape(), other.shape()));
        }
        let entries = self.entries.iter().zip(&other.entries).map(|(a, b)| a + b).collect();
        Ok(Self { entries, ..self.clone() })
    }

    pub(super) fn times(&self, other: &Self) -> Result<Self, String> {
        match (self.number(), other.number()) {
            (Ok(factor), _) => Ok(other.map(|entry| factor * entry)),
            (_, Ok(factor)) => Ok(self.map(|entry| factor * entry)),
            _ if self.columns() == other.rows => {
                let entry = |row: usize, column: usize| {
                    (0..other.rows).map(|index| self.at(row, index) * other.at(index, column)).sum()
                };
                Ok(Self {
                    row_names: self.row_names.clone(),
                    column_names: other.column_names.clone(),
                    ..Self::from_fn(self.rows, other.columns(), entry)
                })
            }
            _ => Err(format!("cannot multiply {} by {}", self.shape(), other.shape())),
        }
    }

    /// The rows that some of the letters x, y, z and w stand for.
    pub(super) fn rows_named(&self, letters: &str) -> Result<Self, String> {
        let row = |letter: char| {
            let row = "xyzw".find(letter).filter(|&row| row < self.rows);
            row.ok_or_else(|| format!("{} has no `{letter}`", self.shape()))
        };
        let rows = letters.chars().map(row).collect::<Result<Vec<usize>, String>>()?;
        let chosen = Self::from_fn(rows.len(), self.columns(), |row, column| self.at(rows[row], column));
        Ok(Self { column_names: self.column_names.clone(), ..chosen })
    }

    /// Some blocks, from left to right. There must be at least one.
    pub(super) fn side_by_side(blocks: &[Self]) -> Result<Self, String> {
        let rows = blocks[0].rows;
        if blocks.iter().any(|block| block.rows != rows) {
            return Err("the parts of a matrix must fit together".to_owned());
        }
        if blocks.iter().map(Self::columns).sum::<usize>() > Self::LONGEST {
            return Err(format!("a matrix may have up to {} rows and columns", Self::LONGEST));
        }
        let entries = blocks.iter().flat_map(|block| block.entries.iter().copied()).collect();
        let are_named = blocks.iter().all(|block| !block.column_names.is_empty());
        let column_names = if are_named {
            blocks.iter().flat_map(|block| block.column_names.clone()).collect()
        } else {
            Vec::new()
        };
        Ok(Self { rows, entries, row_names: blocks[0].row_names.clone(), column_names })
    }

    /// Some blocks, from top to bottom.
    pub(super) fn stacked(blocks: &[Self]) -> Result<Self, String> {
        Ok(Self::side_by_side(&Vec::from_iter(blocks.iter().map(Self::transposed)))?.transposed())
    }
}

impl From<f64> for Matrix {
    fn from(number: f64) -> Self {
        Self::from_fn(1, 1, |_, _| number)
    }
}

impl From<Vec4> for Matrix {
    fn from(vector: Vec4) -> Self {
        Self::from_fn(4, 1, |row, _| vector[row])
    }
}

impl From<Mat4> for Matrix {
    fn from(matrix: Mat4) -> Self {
        Self::from_fn(4, 4, |row, column| matrix[column][row])
    }
}
