//! From a formula's text to its tree, by recursive descent.
//!
//! ```text
//! sum     = product {("+" | "-") product}
//! product = factor {("*" | "/") factor}
//! factor  = "-" factor | member ["^" factor]
//! member  = atom ["." letters]
//! atom    = number | name | name "(" list ")" | "(" list ")" | "[" list {";" list} "]"
//! list    = sum {"," sum}
//! ```

/// A formula may have this many characters, and be nested this deep. Both bound the depth of recursion.
const LONGEST: usize = 500;
const DEEPEST: usize = 24;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Expression {
    Number(f64),
    Name(String),
    Call(String, Vec<Expression>),
    /// Some of x, y, z and w.
    Member(Box<Expression>, String),
    Negative(Box<Expression>),
    Binary(Box<Expression>, char, Box<Expression>),
    /// One expression in parentheses, or the entries of a vector.
    Parentheses(Vec<Expression>),
    /// Row by row.
    Matrix(Vec<Vec<Expression>>),
}

/// Whether a formula could refer to something by this name.
pub(crate) fn is_name(text: &str) -> bool {
    text.starts_with(char::is_alphabetic) && text.chars().all(is_in_name)
}

fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || "_'′".contains(letter)
}

pub(super) fn parse(text: &str) -> Result<Expression, String> {
    if text.chars().count() > LONGEST {
        return Err(format!("a formula may have up to {LONGEST} characters"));
    }
    let text = text.replace('−', "-").replace(['×', '·'], "*").replace('÷', "/");
    let mut parser = Parser { rest: &text, depth: 0 };
    let expression = parser.sum()?;
    if parser.rest.trim().is_empty() { Ok(expression) } else { Err(parser.expected("one of + - * / ^")) }
}

struct Parser<'a> {
    rest: &'a str,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn sum(&mut self) -> Result<Expression, String> {
        self.chain("+-", Self::product)
    }

    fn product(&mut self) -> Result<Expression, String> {
        self.chain("*/", Self::factor)
    }

    /// Operands with any of some `operators` between them, which are applied from left to right.
    fn chain(
        &mut self,
        operators: &str,
        operand: fn(&mut Self) -> Result<Expression, String>,
    ) -> Result<Expression, String> {
        let mut left = operand(self)?;
        while let Some(operator) = self.take(operators) {
            left = Expression::Binary(left.into(), operator, operand(self)?.into());
        }
        Ok(left)
    }

    fn factor(&mut self) -> Result<Expression, String> {
        self.depth += 1;
        if self.depth > DEEPEST {
            return Err(format!("a formula may be nested up to {DEEPEST} deep"));
        }
        let factor = match self.take("-+") {
            Some('-') => Expression::Negative(self.factor()?.into()),
            Some(_) => self.factor()?,
            None => {
                let base = self.member()?;
                match self.take("^") {
                    Some(power) => Expression::Binary(base.into(), power, self.factor()?.into()),
                    None => base,
                }
            }
        };
        self.depth -= 1;
        Ok(factor)
    }

    fn member(&mut self) -> Result<Expression, String> {
        let atom = self.atom()?;
        if self.take(".").is_none() {
            return Ok(atom);
        }
        match self.take_while(is_in_name) {
            letters if (1..=4).contains(&letters.len()) => {
                Ok(Expression::Member(atom.into(), letters.to_owned()))
            }
            _ => Err("expected up to four of x, y, z and w after `.`".to_owned()),
        }
    }

    fn atom(&mut self) -> Result<Expression, String> {
        match self.take("([") {
            Some('(') => return Ok(Expression::Parentheses(self.list_to_parenthesis()?)),
            Some(_) => return self.matrix(),
            None => {}
        }
        if self.rest.starts_with(|first: char| first.is_ascii_digit() || first == '.') {
            let (number, length) =
                fast_float2::parse_partial(self.rest).map_err(|_| self.expected("a number"))?;
            self.rest = &self.rest[length..];
            return Ok(Expression::Number(number));
        }
        if !self.rest.starts_with(char::is_alphabetic) {
            return Err(self.expected("a number or a name"));
        }
        let name = self.take_while(is_in_name).replace('\'', "′");
        Ok(match self.take("(") {
            Some(_) => Expression::Call(name, self.list_to_parenthesis()?),
            None => Expression::Name(name),
        })
    }

    fn matrix(&mut self) -> Result<Expression, String> {
        let mut rows = vec![self.list()?];
        while self.take(";").is_some() {
            rows.push(self.list()?);
        }
        self.take("]").map(|_| Expression::Matrix(rows)).ok_or_else(|| self.expected("`,`, `;` or `]`"))
    }

    fn list(&mut self) -> Result<Vec<Expression>, String> {
        let mut list = vec![self.sum()?];
        while self.take(",").is_some() {
            list.push(self.sum()?);
        }
        Ok(list)
    }

    fn list_to_parenthesis(&mut self) -> Result<Vec<Expression>, String> {
        let list = self.list()?;
        self.take(")").map(|_| list).ok_or_else(|| self.expected("`)`"))
    }

    /// Skips any spaces, and then takes the next character if it is one of these.
    fn take(&mut self, wanted: &str) -> Option<char> {
        self.rest = self.rest.trim_start();
        let next = self.rest.chars().next().filter(|&next| wanted.contains(next))?;
        self.rest = &self.rest[next.len_utf8()..];
        Some(next)
    }

    fn take_while(&mut self, is_wanted: fn(char) -> bool) -> &'a str {
        let (taken, rest) =
            self.rest.split_at(self.rest.find(|letter| !is_wanted(letter)).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    fn expected(&self, what: &str) -> String {
        match self.rest.trim() {
            "" => format!("expected {what} at the end"),
            rest => format!("expected {what} before `{rest:.20}`"),
        }
    }
}
