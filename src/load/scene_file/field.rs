//! A key and its value in a scene file, which remember their line for the sake of errors.

use std::fmt::Display;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::color::Rgb;
use crate::formula::{Formula, Template};
use crate::load::error::Fault;
use crate::load::text::printable;
use crate::settings::Value;
use crate::settings::spelling::unknown;

/// A piece of a lesson's text may have this many bytes.
const LONGEST_TEXT: usize = 4000;

/// A file's text, with where its lines end.
pub(super) struct Document<'a> {
    text: &'a str,
    line_ends: Vec<usize>,
}

impl<'a> Document<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, line_ends: memchr::memchr_iter(b'\n', text.as_bytes()).collect() }
    }

    fn line(&self, offset: usize) -> usize {
        1 + self.line_ends.partition_point(|&end| end < offset)
    }
}

/// A table's fields, by key.
pub(super) struct Keys<'a>(pub Vec<Field<'a>>);

impl<'a> Keys<'a> {
    pub fn get(&self, key: &str) -> Option<&Field<'a>> {
        self.0.iter().find(|field| field.key == key)
    }
}

pub(super) struct Field<'a> {
    /// In lower case, with hyphens for underscores.
    pub key: String,
    value: &'a Spanned<DeValue<'a>>,
    source: &'a Document<'a>,
    offset: usize,
}

impl<'a> Field<'a> {
    /// The fields of a table, in the order of the file.
    pub fn all(source: &'a Document<'a>, table: &'a DeTable<'a>) -> Result<Vec<Self>, Fault> {
        Self::spelled(source, table, |key| key.to_lowercase().replace('_', "-").replace("colour", "color"))
    }

    fn spelled(
        source: &'a Document<'a>,
        table: &'a DeTable<'a>,
        spelling: fn(&str) -> String,
    ) -> Result<Vec<Self>, Fault> {
        let mut fields = Vec::new();
        for (key, value) in table {
            fields.push(Self { key: spelling(key.get_ref()), value, source, offset: key.span().start });
        }
        fields.sort_by_key(|field| field.offset);
        let mut seen = std::collections::HashSet::new();
        match fields.iter().find(|field| !seen.insert(&field.key)) {
            Some(again) => Err(again.fault("it is given twice")),
            None => Ok(fields),
        }
    }

    /// A fault on this field's line.
    pub fn place(&self, cause: impl Display) -> Fault {
        Fault::at_line(self.source.line(self.offset), cause)
    }

    /// A fault in this field's value.
    pub fn fault(&self, cause: impl Display) -> Fault {
        self.place(format!("{}: {cause}", self.key))
    }

    pub fn is_list(&self) -> bool {
        self.value.get_ref().is_array()
    }

    /// The entries of a list. A table stands for a list of one.
    pub fn items(&self) -> Result<Vec<Self>, Fault> {
        let item = |value: &'a Spanned<_>| Self {
            key: self.key.clone(),
            value,
            offset: value.span().start,
            ..*self
        };
        match self.value.get_ref() {
            DeValue::Array(items) => Ok(items.iter().map(item).collect()),
            DeValue::Table(_) => Ok(vec![item(self.value)]),
            other => Err(self.fault(format!("expected a list, found a {}", other.type_str()))),
        }
    }

    /// The fields of a table.
    pub fn fields(&self) -> Result<Vec<Self>, Fault> {
        let table = self.value.get_ref().as_table().ok_or_else(|| self.fault("expected a table"))?;
        Self::all(self.source, table)
    }

    /// The fields of a table whose keys are the user's own names, in which letter case counts.
    pub fn fields_as_spelled(&self) -> Result<Vec<Self>, Fault> {
        let table = self.value.get_ref().as_table().ok_or_else(|| self.fault("expected a table"))?;
        Self::spelled(self.source, table, str::to_owned)
    }

    /// The fields of a table that may have only these keys.
    pub fn keys(&self, known: &[&str]) -> Result<Keys<'a>, Fault> {
        let fields = self.fields()?;
        match fields.iter().find(|field| !known.contains(&field.key.as_str())) {
            Some(field) => Err(field.place(unknown("key", &field.key, known))),
            None => Ok(Keys(fields)),
        }
    }

    /// The value as it would be written after a flag.
    pub fn text(&self) -> Result<String, Fault> {
        Ok(match self.plain() {
            toml::Value::String(text) => text,
            toml::Value::Float(number) => number.text(),
            toml::Value::Array(_) => {
                self.items()?.iter().map(Self::text).collect::<Result<Vec<_>, _>>()?.join(",")
            }
            toml::Value::Table(_) => {
                return Err(self.fault("expected a value such as a number or a name, found a table"));
            }
            other => other.to_string(),
        })
    }

    /// The value as text that is safe to show.
    pub fn name(&self) -> Result<String, Fault> {
        Ok(printable(&self.text()?))
    }

    pub fn value<T: Value>(&self) -> Result<T, Fault> {
        T::parse(&self.text()?).map_err(|cause| self.fault(cause))
    }

    /// A colour, and its alpha. A mistake is compared with some `others` too, which the caller would have
    /// taken.
    pub fn color(&self, others: &[&str]) -> Result<(Rgb, u8), Fault> {
        if self.is_list() && self.items()?.len() == 4 {
            let [red, green, blue, alpha] = self.value()?;
            return Ok((Rgb::from_unit_or_bytes([red, green, blue]), Rgb::alpha(alpha)));
        }
        if self.is_list() {
            return self.value().map(|channels| (Rgb::from_unit_or_bytes(channels), u8::MAX));
        }
        let text = self.text()?.to_lowercase();
        let named = Rgb::NAMED.iter().find(|(name, _)| *name == text).map(|&(_, color)| (color, u8::MAX));
        named.or(Rgb::from_hex(&text)).ok_or_else(|| {
            let names =
                Rgb::NAMED.iter().map(|&(name, _)| name).chain(others.iter().copied()).chain(["#rrggbb"]);
            self.place(unknown("color", &text, &Vec::from_iter(names)))
        })
    }

    /// A list, such as `[1, 2, "D"]`, is a vector.
    pub fn formula(&self) -> Result<Formula, Fault> {
        let text = if self.is_list() { format!("({})", self.name()?) } else { self.name()? };
        Formula::parse(&text, self.source.line(self.offset))
            .map_err(|cause| self.fault(format!("`{text:.60}`: {cause}")))
    }

    /// Text that is safe to show, and keeps its line breaks.
    pub fn template(&self) -> Result<Template, Fault> {
        let text = Vec::from_iter(self.text()?.trim_end().lines().map(printable)).join("\n");
        if text.len() > LONGEST_TEXT {
            return Err(self.fault(format!("text may have up to {LONGEST_TEXT} bytes")));
        }
        // Each pair of braces is looked for in the file after the last, because the text may have several
        // lines.
        let mut unread = self.value.span();
        let line_of = |braces: &str| {
            let found = self.source.text.get(unread.clone()).and_then(|rest| rest.find(braces));
            unread.start += found.map_or(0, |start| start + 1);
            self.source.line(unread.start.saturating_sub(1).max(self.offset))
        };
        Template::parse(&text, line_of)
            .map_err(|(line, cause)| Fault::at_line(line, format!("{}: {cause}", self.key)))
    }

    /// The value without its place, to be written out again.
    pub fn plain(&self) -> toml::Value {
        match self.value.get_ref() {
            DeValue::String(text) => text.as_ref().into(),
            DeValue::Integer(number) => i64::from_str_radix(number.as_str(), number.radix())
                .map_or(number.as_str().into(), Into::into),
            DeValue::Float(number) => number.as_str().parse::<f64>().unwrap_or(f64::NAN).into(),
            DeValue::Boolean(switch) => (*switch).into(),
            DeValue::Datetime(moment) => moment.to_string().into(),
            DeValue::Array(_) => {
                self.items().unwrap_or_default().iter().map(Self::plain).collect::<Vec<_>>().into()
            }
            DeValue::Table(_) => {
                let fields = self.fields().unwrap_or_default().into_iter();
                toml::Table::from_iter(fields.map(|field| (field.key.clone(), field.plain()))).into()
            }
        }
    }
}
