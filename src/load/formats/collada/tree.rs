//! A COLLADA document as a tree, because its elements refer to one another in any order.

use std::collections::HashMap;

use crate::load::text::{self, quoted};
use crate::load::xml::{self, Step};
use crate::load::{Budget, Fault, Price};

#[derive(Default)]
struct Entry {
    name: String,
    attributes: Vec<(String, String)>,
    text: String,
    children: Vec<usize>,
    offset: usize,
}

pub(super) struct Tree<'a> {
    xml: &'a str,
    /// The first holds the root.
    entries: Vec<Entry>,
    /// Exporters give one id to elements of different kinds, so they are kept by name too.
    ids: HashMap<(String, String), usize>,
    pub budget: &'a Budget,
}

#[derive(Clone, Copy)]
pub(super) struct Element<'a> {
    pub tree: &'a Tree<'a>,
    pub index: usize,
}

impl<'a> Tree<'a> {
    pub fn parse(xml: &'a str, budget: &'a Budget) -> Result<Self, Fault> {
        let mut entries = vec![Entry::default()];
        let mut ids = HashMap::new();
        let mut open = vec![0];
        xml::walk(xml, |step| {
            let (parent, index) = (open.last().copied().unwrap_or(0), entries.len());
            match step {
                Step::Open(tag) => {
                    budget.spend(1, Price::Record, "more elements")?;
                    let attributes = tag.attributes.iter().take(16);
                    let attributes =
                        attributes.map(|(name, value)| (name.local.into(), value.trim().into())).collect();
                    let name = tag.name.local.to_owned();
                    // All arrays are alike to what refers to them.
                    let kind = if name.ends_with("_array") { "array" } else { &name };
                    if let Some(id) = tag.get("id") {
                        ids.entry((kind.to_owned(), id.to_owned())).or_insert(index);
                    }
                    entries.push(Entry { name, attributes, offset: tag.offset, ..Entry::default() });
                    entries[parent].children.push(index);
                    open.push(index);
                }
                Step::Text(text) if entries[parent].children.is_empty() => entries[parent].text += text,
                Step::Text(_) => {}
                Step::Close => drop(open.pop()),
            }
            Ok(())
        })?;
        Ok(Self { xml, entries, ids, budget })
    }

    pub fn root(&self) -> Option<Element<'_>> {
        Element { tree: self, index: 0 }.child("COLLADA")
    }

    /// The element of a kind with an id, which may be written as a URL.
    pub fn find(&self, kind: &str, id: &str) -> Option<Element<'_>> {
        let id = id.trim().trim_start_matches('#');
        let decoded = percent_encoding::percent_decode_str(id).decode_utf8_lossy();
        let index =
            [id, &decoded].into_iter().find_map(|id| self.ids.get(&(kind.to_owned(), id.to_owned())))?;
        Some(Element { tree: self, index: *index })
    }
}

impl<'a> Element<'a> {
    fn entry(self) -> &'a Entry {
        &self.tree.entries[self.index]
    }

    pub fn name(self) -> &'a str {
        &self.entry().name
    }

    pub fn text(self) -> &'a str {
        self.entry().text.trim()
    }

    pub fn get(self, key: &str) -> Option<&'a str> {
        self.entry().attributes.iter().find(|(name, _)| name == key).map(|(_, value)| value.as_str())
    }

    pub fn children(self) -> impl Iterator<Item = Self> + Clone {
        self.entry().children.iter().map(move |&index| Self { index, ..self })
    }

    pub fn all(self, name: &str) -> impl Iterator<Item = Self> + Clone {
        self.children().filter(move |child| child.name() == name)
    }

    pub fn child(self, name: &str) -> Option<Self> {
        self.all(name).next()
    }

    /// The element that some names lead down to.
    pub fn down(self, path: &[&str]) -> Option<Self> {
        path.iter().try_fold(self, |element, name| element.child(name))
    }

    pub fn fault(self, cause: impl std::fmt::Display) -> Fault {
        let cause = format!("<{:.40}>: {cause}", self.name());
        Fault::on_line(self.tree.xml.as_bytes(), self.entry().offset, cause)
    }

    /// Charges the budget for what it makes us build.
    pub fn spend(self, count: usize, price: Price, what: &str) -> Result<(), Fault> {
        self.tree.budget.spend(count as u64, price, what).map_err(|cause| self.fault(cause))
    }

    /// The element of a kind that an attribute refers to.
    pub fn follow(self, key: &str, kind: &str) -> Result<Self, Fault> {
        let url = self.get(key).ok_or_else(|| self.fault(format!("it has no `{key}`")))?;
        let missing = || self.fault(format!("there is no {kind} {} in this file", quoted(url)));
        self.tree.find(kind, url).ok_or_else(missing)
    }

    pub fn whole(self, key: &str, default: usize) -> Result<usize, Fault> {
        let Some(word) = self.get(key) else { return Ok(default) };
        let value = text::number(word.as_bytes()).and_then(|value| text::whole(value, key).ok());
        let value = value.ok_or_else(|| self.fault(format!("{} is no {key}", quoted(word))))?;
        Ok(value.min(u32::MAX.into()) as usize)
    }

    pub fn numbers(self) -> Result<Vec<f64>, Fault> {
        self.spend(self.entry().text.len(), Price::Unpacked, "bytes of numbers")?;
        let fault = |word: &str| self.fault(format!("{} is not a number", quoted(word)));
        self.text()
            .split_ascii_whitespace()
            .map(|word| text::number(word.as_bytes()).ok_or_else(|| fault(word)))
            .collect()
    }

    pub fn exactly<const N: usize>(self) -> Result<[f64; N], Fault> {
        self.numbers()?
            .try_into()
            .map_err(|found: Vec<f64>| self.fault(format!("expected {N} numbers, found {}", found.len())))
    }
}
