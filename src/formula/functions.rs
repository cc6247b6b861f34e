//! The functions that a formula can call. Angles are in degrees.

use cgmath::{InnerSpace, SquareMatrix};

use super::matrix::Matrix;
use crate::viewing::Mat4;

/// A name, how many arguments it takes, and what it does with them.
type Function = (&'static str, usize, fn(&[Matrix]) -> Result<Matrix, String>);

pub(super) const FUNCTIONS: &[Function] = &[
    ("sin", 1, |it| Ok(it[0].map(|angle| angle.to_radians().sin()))),
    ("cos", 1, |it| Ok(it[0].map(|angle| angle.to_radians().cos()))),
    ("tan", 1, |it| Ok(it[0].map(|angle| angle.to_radians().tan()))),
    ("asin", 1, |it| Ok(it[0].map(|sine| sine.asin().to_degrees()))),
    ("acos", 1, |it| Ok(it[0].map(|cosine| cosine.acos().to_degrees()))),
    ("atan", 1, |it| Ok(it[0].map(|slope| slope.atan().to_degrees()))),
    ("sqrt", 1, |it| Ok(it[0].map(f64::sqrt))),
    ("abs", 1, |it| Ok(it[0].map(f64::abs))),
    ("floor", 1, |it| Ok(it[0].map(f64::floor))),
    ("min", 2, |it| Ok(it[0].number()?.min(it[1].number()?).into())),
    ("max", 2, |it| Ok(it[0].number()?.max(it[1].number()?).into())),
    ("length", 1, |it| Ok(it[0].vector()?.magnitude().into())),
    ("normalize", 1, |it| Ok(it[0].vector()?.normalize().extend(0.0).into())),
    ("dot", 2, |it| Ok(it[0].vector()?.dot(it[1].vector()?).into())),
    ("cross", 2, |it| Ok(it[0].vector()?.cross(it[1].vector()?).extend(0.0).into())),
    ("divide", 1, |it| Ok(divide(&it[0]))),
    ("column", 2, |it| column(&it[0], it[1].number()?)),
    ("transpose", 1, |it| Ok(it[0].transposed())),
    ("det", 1, |it| Ok(it[0].square()?.determinant().into())),
    ("inverse", 1, |it| Ok(it[0].square()?.invert().ok_or("this matrix has no inverse")?.into())),
    ("translate", 3, |it| Ok(Mat4::from_translation(Matrix::stacked(it)?.vector()?).into())),
    ("scale", 3, |it| Ok(Mat4::from_diagonal(Matrix::stacked(it)?.vector()?.extend(1.0)).into())),
];

/// The homogeneous divide: each column over its last entry.
fn divide(points: &Matrix) -> Matrix {
    let columns = points.entries.chunks(points.rows);
    let entries = columns.flat_map(|column| column.iter().map(|entry| entry / column[column.len() - 1]));
    Matrix { entries: entries.collect(), ..points.clone() }
}

/// One column, counted from 1.
fn column(matrix: &Matrix, number: f64) -> Result<Matrix, String> {
    if number.fract() != 0.0 || !(1.0..=matrix.columns() as f64).contains(&number) {
        return Err(format!("{} has no column {number}", matrix.shape()));
    }
    Ok(Matrix::from_fn(matrix.rows, 1, |row, _| matrix.at(row, number as usize - 1)))
}
