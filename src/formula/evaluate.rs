//! Working out a formula, and showing how that was done.

use super::functions::FUNCTIONS;
use super::matrix::Matrix;
use super::parse::{Expression, parse};
use crate::figures::{fraction_or_decimal, significant};
use crate::settings::spelling::unknown;

/// The value of each name, or why it has none.
pub(crate) type Scope<'a> = &'a dyn Fn(&str) -> Result<Matrix, String>;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Formula {
    pub text: String,
    /// Its line in its file.
    pub line: usize,
    expression: Expression,
}

impl Formula {
    pub fn parse(text: &str, line: usize) -> Result<Self, String> {
        Ok(Self { text: text.trim().to_owned(), line, expression: parse(text)? })
    }

    pub fn value(&self, scope: Scope<'_>) -> Result<Matrix, String> {
        evaluate(&self.expression, scope)
    }

    /// Its value in some form. An error says where the formula is.
    pub fn value_as<T>(
        &self,
        scope: Scope<'_>,
        form: impl FnOnce(&Matrix) -> Result<T, String>,
    ) -> Result<T, String> {
        self.value(scope).and_then(|value| form(&value)).map_err(|cause| self.fault(&cause))
    }

    pub fn fault(&self, cause: &str) -> String {
        format!("line {}: `{:.60}`: {cause}", self.line, self.text)
    }

    /// The formula with a number in the place of each name, and then its result, which must be a number.
    pub(super) fn working(&self, scope: Scope<'_>) -> Result<String, String> {
        let result = fraction_or_decimal(self.value(scope)?.number()?, 4);
        let steps = with_values(&self.expression, scope);
        Ok(if steps == result { result } else { format!("{steps} = {result}") })
    }
}

/// The value of arithmetic on numbers alone, such as `20/21`.
pub(crate) fn constant(text: &str) -> Result<f64, String> {
    evaluate(&parse(text)?, &|name| Err(format!("`{name}` is not a number")))?.number()
}

fn evaluate(expression: &Expression, scope: Scope<'_>) -> Result<Matrix, String> {
    let all = |list: &[Expression]| {
        list.iter().map(|it| evaluate(it, scope)).collect::<Result<Vec<Matrix>, String>>()
    };
    match expression {
        Expression::Number(number) => Ok((*number).into()),
        Expression::Name(name) => scope(name),
        Expression::Call(name, arguments) => call(name, &all(arguments)?),
        Expression::Member(whole, letters) => evaluate(whole, scope)?.rows_named(letters),
        Expression::Negative(operand) => Ok(evaluate(operand, scope)?.map(|entry| -entry)),
        Expression::Binary(left, operator, right) => {
            apply(&evaluate(left, scope)?, *operator, &evaluate(right, scope)?)
        }
        Expression::Parentheses(list) => Matrix::stacked(&all(list)?),
        Expression::Matrix(rows) => {
            let rows = rows.iter().map(|row| Matrix::side_by_side(&all(row)?));
            Matrix::stacked(&rows.collect::<Result<Vec<Matrix>, String>>()?)
        }
    }
}

fn apply(left: &Matrix, operator: char, right: &Matrix) -> Result<Matrix, String> {
    match operator {
        '+' => left.plus(right),
        '-' => left.plus(&right.map(|entry| -entry)),
        '*' => left.times(right),
        '/' => right.number().map(|divisor| left.map(|entry| entry / divisor)),
        _ => Ok(left.number()?.powf(right.number()?).into()),
    }
}

fn call(name: &str, arguments: &[Matrix]) -> Result<Matrix, String> {
    match FUNCTIONS.iter().find(|function| function.0 == name) {
        Some(&(_, count, function)) if count == arguments.len() => function(arguments),
        Some(&(_, 1, _)) => Err(format!("{name} takes one argument")),
        Some(&(_, count, _)) => Err(format!("{name} takes {count} arguments")),
        None => Err(unknown("function", name, &Vec::from_iter(FUNCTIONS.iter().map(|function| function.0)))),
    }
}

/// Whether it is arithmetic on numbers, which a student could follow by hand.
fn has_steps(expression: &Expression, scope: Scope<'_>) -> bool {
    let is_number = |it: &Expression| evaluate(it, scope).is_ok_and(|value| value.number().is_ok());
    match expression {
        Expression::Binary(left, _, right) => is_number(left) && is_number(right),
        Expression::Call(_, arguments) => arguments.iter().all(is_number),
        Expression::Negative(operand) => has_steps(operand, scope),
        Expression::Parentheses(list) => list.len() == 1 && has_steps(&list[0], scope),
        _ => false,
    }
}

/// An expression whose value is a number, as text.
fn with_values(expression: &Expression, scope: Scope<'_>) -> String {
    let list = |list: &[Expression]| Vec::from_iter(list.iter().map(|it| with_values(it, scope))).join(", ");
    // A value that is negative or a fraction would be misread beside an operator.
    let operand = |operand: &Expression| match with_values(operand, scope) {
        text if !has_steps(operand, scope) && text.contains(['-', '/']) => format!("({text})"),
        text => text,
    };
    match expression {
        Expression::Number(number) => significant(*number, 12),
        _ if !has_steps(expression, scope) => fraction_or_decimal(
            evaluate(expression, scope).and_then(|value| value.number()).unwrap_or(f64::NAN),
            4,
        ),
        Expression::Binary(left, sign @ ('+' | '-'), right) => {
            format!("{} {sign} {}", with_values(left, scope), operand(right))
        }
        Expression::Binary(left, '*', right) => format!("{}·{}", operand(left), operand(right)),
        Expression::Binary(left, operator, right) => format!("{}{operator}{}", operand(left), operand(right)),
        Expression::Negative(negated) => format!("-{}", operand(negated)),
        Expression::Call(name, arguments) => format!("{name}({})", list(arguments)),
        Expression::Parentheses(inside) => format!("({})", list(inside)),
        Expression::Name(_) | Expression::Member(..) | Expression::Matrix(_) => String::new(),
    }
}
