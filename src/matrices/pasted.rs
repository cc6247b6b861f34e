//! The numbers of a matrix as they were written, and what the text round them said.

use std::fmt;

use cgmath::{InnerSpace, Matrix, SquareMatrix, Zero};

use super::hints::{Hints, Order, words};
use super::tokens::Number;
use crate::viewing::pinhole::Pinhole;
use crate::viewing::{Mat4, rows};

/// Most programs work in `f32`, so however many digits they print, this share of each is noise.
const SINGLE: f64 = 1.2e-7;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Pasted {
    /// What the text calls it, if anything.
    pub label: String,
    /// 9, 12 or 16.
    pub numbers: Vec<Number>,
    /// Whether they were put together from other numbers, and so are certainly rows.
    pub composed: bool,
    /// The order that the user has said they are in.
    pub order: Option<Order>,
    pub hints: Hints,
    /// The size and distortion that came with a K.
    pub lens: Option<Pinhole>,
    /// How the text was taken, where that needs saying.
    pub notes: Vec<String>,
}

impl Pasted {
    pub fn from_matrix(matrix: Mat4) -> Self {
        let numbers = rows(matrix).as_flattened().iter().copied().map(Number::exact).collect();
        Self { numbers, ..Self::default() }
    }

    /// The orders to try, likeliest first.
    pub fn orders(&self) -> Vec<Order> {
        let mut orders = vec![Order::RowMajor, Order::ColumnMajor];
        orders.sort_by_key(|&order| order != self.hints.order);
        if self.composed { vec![Order::RowMajor] } else { self.order.map_or(orders, |order| vec![order]) }
    }

    /// A 3×3 or 3×4 matrix is padded with the identity.
    pub fn matrix(&self, order: Order) -> Mat4 {
        self.arranged(order, Mat4::identity(), |number| number.value)
    }

    /// How far each entry may be from the number that was meant. Trailing zeros are often left off,
    /// so all are taken to be printed to as many decimals, or as many digits, as any is.
    pub fn errors(&self, order: Order) -> Mat4 {
        let size = |number: &Number| number.value.abs().log10().floor().max(-300.0) as i32;
        let last = self.numbers.iter().map(|number| number.last).min().unwrap_or(0);
        let nonzero = self.numbers.iter().filter(|number| number.value != 0.0);
        let digits = nonzero.map(|number| size(number) - number.last).max().unwrap_or(0);
        self.arranged(order, Mat4::zero(), |number| {
            let printed = if last >= 0 { 0.0 } else { 0.5 * 10.0_f64.powi(last.max(size(number) - digits)) };
            printed + SINGLE * number.value.abs()
        })
    }

    fn arranged(&self, order: Order, mut matrix: Mat4, entry: impl Fn(&Number) -> f64) -> Mat4 {
        let count = self.numbers.len();
        let run = if count == 9 || (count == 12 && order == Order::ColumnMajor) { 3 } else { 4 };
        for (index, number) in self.numbers.iter().enumerate() {
            matrix[index / run][index % run] = entry(number);
        }
        if order == Order::RowMajor { matrix.transpose() } else { matrix }
    }

    /// The likeliest way to read a matrix that is known to be a view or a pose.
    pub fn placement(&self) -> Mat4 {
        self.matrix(self.placement_orders()[0])
    }

    /// The orders that make it a placement equally well, likeliest first. There is at least one.
    pub fn placement_orders(&self) -> Vec<Order> {
        // Either order of 12 numbers is affine, but only one is likely to be rigid.
        let fitting = [is_rigid, is_affine].map(|fits| {
            let orders = self.orders().into_iter();
            Vec::from_iter(orders.filter(|&order| fits(self.matrix(order), self.errors(order))))
        });
        fitting.into_iter().find(|orders| !orders.is_empty()).unwrap_or_else(|| self.orders())
    }

    /// Whether its label has any of some parts in it, whatever its case and punctuation.
    pub fn is_named(&self, parts: &[&str]) -> bool {
        let name = words(&self.label).concat();
        parts.iter().any(|part| name.contains(part))
    }

    pub(super) fn is_rigid(&self) -> bool {
        self.orders().into_iter().any(|order| is_rigid(self.matrix(order), self.errors(order)))
    }

    /// Whether its zeros are printed with decimals, so that any of them may be a small number, rounded.
    pub(super) fn has_rounded_zeros(&self) -> bool {
        self.zeros().all(|zero| zero.last < 0)
    }

    pub(super) fn zeros(&self) -> impl Iterator<Item = &Number> {
        self.numbers.iter().filter(|number| number.value == 0.0)
    }

    /// It as a model matrix, or why it cannot be one.
    pub fn model(&self) -> Result<Mat4, &'static str> {
        let mut affine =
            self.orders().into_iter().filter(|&order| is_affine(self.matrix(order), self.errors(order)));
        affine.next().ok_or("its last row must be 0, 0, 0, 1")?;
        let mut matrix = self.placement();
        [matrix.x.w, matrix.y.w, matrix.z.w, matrix.w.w] = [0.0, 0.0, 0.0, 1.0];
        Ok(matrix)
    }
}

pub(super) fn is_affine(matrix: Mat4, errors: Mat4) -> bool {
    (0..4).all(|column| {
        (matrix[column].w - f64::from(u8::from(column == 3))).abs() <= (errors[column].w + 1e-6).min(1e-4)
    })
}

/// The most that the entries of the upper left 3×3 may be out by.
pub(super) fn linear_error(errors: Mat4) -> f64 {
    (0..9).map(|entry| errors[entry / 3][entry % 3]).fold(0.0, f64::max)
}

/// Whether the axes have length 1 and are at right angles. A hundredth is allowed for drift.
pub(super) fn is_rigid(matrix: Mat4, errors: Mat4) -> bool {
    let axes = [0, 1, 2].map(|row| matrix.row(row).truncate());
    let error = linear_error(errors).min(0.05);
    let fits = |i: usize| {
        (axes[i].magnitude() - 1.0).abs() < 0.01_f64.max(1.8 * error)
            && axes[i].dot(axes[(i + 1) % 3]).abs() < 0.01_f64.max(3.6 * error)
    };
    is_affine(matrix, errors) && (0..3).all(fits)
}

impl fmt::Display for Pasted {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let numbers: Vec<String> = self.numbers.iter().map(|number| format!("{:?}", number.value)).collect();
        out.write_str(&numbers.join(","))
    }
}
