//! Formulas over numbers, vectors and matrices, and text that quotes their values.
//!
//! A lesson states how a number is worked out, and never the number, so its text is right for any camera. The
//! expression crates have no matrices, and cannot print a formula with its values put in.

mod evaluate;
mod functions;
mod matrix;
mod parse;
mod template;
#[cfg(test)]
mod tests;
mod text;

pub(crate) use evaluate::{Formula, Scope, constant};
pub(crate) use matrix::Matrix;
pub(crate) use parse::is_name;
pub(crate) use template::Template;
pub(crate) use text::{Role, Span, Text};
