//! XML as a stream of namespaced tags. Custom entities are never expanded, so they cannot multiply.

use std::borrow::Cow;
use std::collections::HashMap;

use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use super::limits::MAX_NESTING;
use super::{Fault, text};

/// What each prefix stands for, innermost last. The default namespace has an empty prefix.
#[derive(Default)]
pub(super) struct Namespaces(HashMap<String, Vec<String>>);

impl Namespaces {
    pub fn of(&self, prefix: &str) -> Option<&str> {
        self.0.get(prefix)?.last().map(String::as_str)
    }
}

/// A name, parted at its colon.
#[derive(Clone, Copy)]
pub(super) struct Name<'a> {
    pub prefix: &'a str,
    pub local: &'a str,
}

impl<'a> Name<'a> {
    fn new(name: &'a str) -> Self {
        let (prefix, local) = name.split_once(':').unwrap_or(("", name));
        Self { prefix, local }
    }
}

pub(super) struct Tag<'a> {
    pub name: Name<'a>,
    pub attributes: Vec<(Name<'a>, Cow<'a, str>)>,
    pub namespaces: &'a Namespaces,
    /// Where it ends in the text.
    pub offset: usize,
}

impl Tag<'_> {
    /// An attribute that has no prefix.
    #[inline]
    pub fn get(&self, key: &str) -> Option<&str> {
        let found = self.attributes.iter().find(|(name, _)| name.local == key && name.prefix.is_empty());
        found.map(|(_, value)| value.trim())
    }

    pub fn require(&self, key: &str) -> Result<&str, String> {
        self.get(key).ok_or_else(|| format!("<{}> has no `{key}`", self.name.local))
    }
}

pub(super) enum Step<'a> {
    Open(&'a Tag<'a>),
    Text(&'a str),
    Close,
}

/// The bytes of an XML file as text.
pub(super) fn decode(bytes: Vec<u8>) -> Result<String, Fault> {
    let text = text::decode(bytes).ok().and_then(|text| String::from_utf8(text.into_vec()).ok());
    text.ok_or_else(|| Fault::new("it is not text"))
}

/// A value with `&amp;` and its like decoded. An ampersand that begins nothing known is left as it is.
fn decoded(value: Cow<'_, str>) -> Cow<'_, str> {
    let changed = value.contains('&').then(|| unescape(&value).ok().map(Cow::into_owned)).flatten();
    changed.map_or(value, Cow::Owned)
}

fn attributes<'a>(start: &'a BytesStart<'_>) -> Vec<(Name<'a>, Cow<'a, str>)> {
    let mut all = start.attributes();
    all.with_checks(false)
        .map_while(Result::ok)
        .map(|attribute| (Name::new(attribute.key.into_inner()), decoded(attribute.value)))
        .collect()
}

/// Visits every step of a document. A fault is given its line.
pub(super) fn walk(xml: &str, mut visit: impl FnMut(Step<'_>) -> Result<(), String>) -> Result<(), Fault> {
    let mut reader = Reader::from_str(xml);
    let mut namespaces = Namespaces::default();
    // For each open element, the prefixes that it declares.
    let mut open: Vec<Vec<String>> = Vec::new();
    loop {
        let event = reader.read_event();
        let offset = reader.buffer_position() as usize;
        let closes = matches!(event, Ok(Event::Empty(_) | Event::End(_)));
        let mut step = match event {
            Ok(Event::Start(_)) if open.len() > MAX_NESTING => {
                Err(format!("nesting is deeper than the limit of {MAX_NESTING}"))
            }
            Ok(Event::Start(start) | Event::Empty(start)) => {
                let (attributes, mut declared) = (attributes(&start), Vec::new());
                for (name, uri) in &attributes {
                    if let ("xmlns", prefix) | (prefix @ "", "xmlns") = (name.prefix, name.local) {
                        let uris = namespaces.0.entry(prefix.to_owned()).or_default();
                        uris.push(uri.chars().take(200).collect());
                        declared.push(prefix.to_owned());
                    }
                }
                open.push(declared);
                let name = Name::new(start.name().into_inner());
                visit(Step::Open(&Tag { name, attributes, namespaces: &namespaces, offset }))
            }
            Ok(Event::Text(text)) => visit(Step::Text(&text)),
            Ok(Event::CData(text)) => visit(Step::Text(&text)),
            Ok(Event::GeneralRef(name)) => visit(Step::Text(&decoded(format!("&{};", &*name).into()))),
            Ok(Event::Eof) if open.is_empty() => return Ok(()),
            Ok(Event::Eof) => Err("the XML ends inside an element; it is cut short".into()),
            Ok(_) => Ok(()),
            Err(error) => Err(error.to_string()),
        };
        if closes {
            for prefix in open.pop().unwrap_or_default() {
                namespaces.0.entry(prefix).or_default().pop();
            }
            step = step.and_then(|()| visit(Step::Close));
        }
        step.map_err(|cause| Fault::on_line(xml.as_bytes(), offset, cause))?;
    }
}
