//! A key and its value in a scene file, which remember their line for the sake of errors.

use std::fmt::Display;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::load::error::Fault;
use crate::load::text::printable;
use crate::settings::Value;

pub(super) struct Field<'a> {
    /// In lower case, with hyphens for underscores.
    pub key: String,
    value: &'a Spanned<DeValue<'a>>,
    source: &'a str,
    offset: usize,
}

impl<'a> Field<'a> {
    /// The fields of a table, in the order of the file.
    pub fn all(source: &'a str, table: &'a DeTable<'a>) -> Result<Vec<Self>, Fault> {
        let spelling = |key: &str| key.to_lowercase().replace('_', "-").replace("colour", "color");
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
        Fault::on_line(self.source.as_bytes(), self.offset, cause)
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
            DeValue::Table(_) => toml::Table::new().into(),
        }
    }
}
