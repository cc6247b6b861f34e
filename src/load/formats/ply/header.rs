//! A PLY header, which declares the elements that follow and their properties.

use crate::load::text::quoted;
use crate::load::{Fault, Scalar, Words, limits};

/// The properties that are kept. The last three are the base colour of a Gaussian splat.
pub(super) const SLOTS: [&str; 18] = [
    "x",
    "y",
    "z",
    "red",
    "green",
    "blue",
    "alpha",
    "vertex1",
    "vertex2",
    "nx",
    "ny",
    "nz",
    "u",
    "v",
    "texnumber",
    "f_dc_0",
    "f_dc_1",
    "f_dc_2",
];

/// What a property is used for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// A number kept in one of a record's [`SLOTS`].
    Slot(usize),
    Corners,
    /// The UVs of a face's corners.
    Uvs,
    /// One of its element's fields.
    Field(usize),
    Unused,
}

#[derive(Clone, Debug)]
pub(super) struct Property {
    pub name: String,
    pub role: Role,
    pub scalar: Scalar,
    /// The type of a list's length.
    pub list: Option<Scalar>,
}

impl Property {
    fn parse(words: &mut Words<'_>) -> Result<Self, String> {
        let kind = next(words);
        let (list, scalar) = if kind == "list" {
            (Some(scalar(&next(words))?), scalar(&next(words))?)
        } else {
            (None, scalar(&kind)?)
        };
        let name = String::from_utf8_lossy(words.word().unwrap_or_default()).into_owned();
        Ok(Self { role: role(&name.to_lowercase(), list.is_some()), name, scalar, list })
    }
}

#[derive(Debug)]
pub(super) struct Element {
    pub name: String,
    pub count: usize,
    pub properties: Vec<Property>,
    /// Whether every property is one `f32`.
    pub is_floats: bool,
}

impl Element {
    pub fn has(&self, name: &str) -> bool {
        self.scalar(name).is_some()
    }

    pub fn lacks_position(&self) -> bool {
        self.name == "vertex" && !(self.has("x") && self.has("y"))
    }

    /// What to say when the file holds another count of them.
    pub fn disagreement(&self, found: usize) -> String {
        format!("the header counts {} {} elements but the file holds {found}", self.count, self.name)
    }

    /// The type of the property that fills one of the [`SLOTS`].
    pub fn scalar(&self, name: &str) -> Option<Scalar> {
        Some(self.property(Role::Slot(SLOTS.iter().position(|&slot| slot == name)?))?.scalar)
    }

    /// The properties that are fields, in their order.
    pub fn fields(&self) -> impl Iterator<Item = &Property> {
        self.properties.iter().filter(|property| matches!(property.role, Role::Field(_)))
    }

    /// Makes a field of each number that has no other use. UVs have none unless there is a texture.
    fn find_fields(&mut self, is_textured: bool) {
        let is_free = |property: &&mut Property| match property.role {
            Role::Slot(slot) => !is_textured && matches!(SLOTS[slot], "u" | "v"),
            role => role == Role::Unused && property.list.is_none(),
        };
        self.properties
            .iter_mut()
            .filter(is_free)
            .enumerate()
            .for_each(|(index, it)| it.role = Role::Field(index));
    }

    pub fn property(&self, role: Role) -> Option<&Property> {
        self.properties.iter().find(|property| property.role == role)
    }
}

pub(super) struct Header {
    /// Whether binary data is big-endian. `None` for text.
    pub big_endian: Option<bool>,
    pub elements: Vec<Element>,
    /// The names of the images that its `TextureFile` comments give.
    pub textures: Vec<String>,
    pub comments: Vec<String>,
    /// Where the data starts.
    pub end: usize,
}

impl Header {
    pub fn parse(bytes: &[u8]) -> Result<Self, Fault> {
        let mut words = Words::new(bytes, 0);
        let (mut format, mut elements) = (None, Vec::<Element>::new());
        let (mut textures, mut comments) = (Vec::new(), Vec::new());
        loop {
            if !words.seek_word() {
                return Err(words.fault("the file ends before `end_header`; it is cut short"));
            }
            match next(&mut words).as_str() {
                "format" => {
                    format = Some(match next(&mut words).as_str() {
                        "ascii" => None,
                        "binary_little_endian" => Some(false),
                        "binary_big_endian" => Some(true),
                        other => return Err(words.fault(format!("unknown format {}", quoted(other)))),
                    });
                }
                "element" => {
                    let name = next(&mut words);
                    let count = limits::count(words.whole("a count")?, &format!("{name} elements"))
                        .map_err(|cause| words.fault(cause))?;
                    elements.push(Element { name, count, properties: Vec::new(), is_floats: true });
                }
                "property" => {
                    let property = Property::parse(&mut words).map_err(|cause| words.fault(cause))?;
                    let orphaned = || words.fault("a property comes before any element");
                    let element = elements.last_mut().ok_or_else(orphaned)?;
                    element.is_floats &= property.scalar == Scalar::F32 && property.list.is_none();
                    element.properties.push(property);
                }
                "comment" => match (next(&mut words), words.line()) {
                    (first, name) if first.trim_end_matches(':') == "texturefile" => {
                        textures.push(name.trim_matches('"').to_owned())
                    }
                    (first, rest) => comments.push(format!("{first} {rest}")),
                },
                "end_header" => break,
                _ => {}
            }
            words.skip_line();
        }
        let big_endian = format.ok_or_else(|| words.fault("the header has no `format` line"))?;
        let is_packed = |element: &Element| element.properties.iter().any(|it| it.name == "packed_position");
        if elements.iter().any(|element| element.lacks_position() && !is_packed(element)) {
            return Err(words.fault("the vertices have no x and y"));
        }
        let lacks_corners =
            |element: &Element| element.count > 0 && element.property(Role::Corners).is_none();
        if elements.iter().any(|element| element.name == "face" && lacks_corners(element)) {
            return Err(words.fault("the faces have no `vertex_indices` list"));
        }
        elements.iter_mut().for_each(|element| element.find_fields(!textures.is_empty()));
        // After a CR, an LF belongs to the header, unless the header's lines end in CR alone.
        let only_returns = !bytes[..words.at].contains(&b'\n');
        words.skip_line();
        let feed = bytes[words.at - 1] == b'\r' && bytes.get(words.at) == Some(&b'\n') && !only_returns;
        Ok(Self { big_endian, elements, textures, comments, end: words.at + usize::from(feed) })
    }
}

/// The next word on the line, in lower case.
fn next(words: &mut Words<'_>) -> String {
    String::from_utf8_lossy(words.word().unwrap_or_default()).to_lowercase()
}

fn scalar(name: &str) -> Result<Scalar, String> {
    Ok(match name {
        "char" | "int8" => Scalar::I8,
        "uchar" | "uint8" => Scalar::U8,
        "short" | "int16" => Scalar::I16,
        "ushort" | "uint16" => Scalar::U16,
        "int" | "int32" => Scalar::I32,
        "uint" | "uint32" => Scalar::U32,
        "int64" => Scalar::I64,
        "uint64" => Scalar::U64,
        "float" | "float32" => Scalar::F32,
        "double" | "float64" => Scalar::F64,
        _ => return Err(format!("unknown type {}", quoted(name))),
    })
}

fn role(name: &str, list: bool) -> Role {
    let name = match name.trim_start_matches("diffuse_") {
        "r" => "red",
        "g" => "green",
        "b" => "blue",
        "normal_x" => "nx",
        "normal_y" => "ny",
        "normal_z" => "nz",
        "s" | "texture_u" | "texture_s" => "u",
        "t" | "texture_v" | "texture_t" => "v",
        other => other,
    };
    match (name, list) {
        ("vertex_indices" | "vertex_index", true) => Role::Corners,
        ("texcoord", true) => Role::Uvs,
        (_, true) => Role::Unused,
        (_, false) => SLOTS.iter().position(|&slot| slot == name).map_or(Role::Unused, Role::Slot),
    }
}
