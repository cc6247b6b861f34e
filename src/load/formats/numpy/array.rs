//! One array in NumPy's format: a header that is a Python dictionary, and then the numbers.

use std::borrow::Cow;

use crate::load::text::quoted;
use crate::load::{Fault, Scalar};

/// One of the numbers that each element has. Only in a structured array is there more than one.
pub(in crate::load) struct Member {
    pub name: String,
    pub scalar: Scalar,
    big_endian: bool,
    offset: usize,
}

pub(in crate::load) struct Header {
    pub shape: Vec<usize>,
    pub members: Vec<Member>,
    /// The bytes in an element, and where the first starts.
    size: usize,
    start: usize,
    is_fortran: bool,
}

pub(in crate::load) struct Array<'a> {
    header: Header,
    bytes: Cow<'a, [u8]>,
}

impl std::ops::Deref for Array<'_> {
    type Target = Header;

    fn deref(&self) -> &Header {
        &self.header
    }
}

impl Header {
    /// It needs only the file's first bytes.
    pub fn parse(bytes: &[u8]) -> Result<Self, Fault> {
        let short =
            || Fault::at_byte(bytes.len(), "the file ends inside the array's header; it is cut short");
        let scalar = if *bytes.get(6).ok_or_else(short)? == 1 { Scalar::U16 } else { Scalar::U32 };
        let length = bytes.get(8..).and_then(|rest| scalar.read(rest, false)).ok_or_else(short)? as usize;
        let start = 8 + scalar.size() + length;
        let text =
            String::from_utf8_lossy(bytes.get(start - length..start).ok_or_else(short)?).replace('"', "'");
        let header = || {
            let entry = |key: &str| {
                let (_, after) = text.rsplit_once(&format!("'{key}'")).ok_or(format!("it has no `{key}`"))?;
                Ok::<_, String>(after.trim_start_matches([':', ' ']))
            };
            let (members, size) = members(entry("descr")?)?;
            let is_fortran = entry("fortran_order")?.starts_with("True");
            Ok::<_, String>(Self { shape: tuple(entry("shape")?)?, members, size, start, is_fortran })
        };
        header().map_err(|cause| Fault::at_byte(start - length, cause))
    }

    pub fn shape_text(&self) -> String {
        match &self.shape[..] {
            [] => "one number".to_owned(),
            [count] => format!("a list of {count}"),
            shape => Vec::from_iter(shape.iter().map(usize::to_string)).join("×"),
        }
    }

    pub fn count(&self) -> usize {
        self.shape.iter().fold(1, |count: usize, &side| count.saturating_mul(side))
    }

    pub fn is_structured(&self) -> bool {
        !self.members[0].name.is_empty()
    }
}

impl<'a> Array<'a> {
    pub const MAGIC: &'static [u8] = b"\x93NUMPY";

    pub fn parse(bytes: Cow<'a, [u8]>) -> Result<Self, Fault> {
        let header = Header::parse(&bytes)?;
        if header.count().saturating_mul(header.size) > bytes.len() - header.start {
            let cause = format!(
                "the array is {}, which is more than the file holds; it is cut short",
                header.shape_text()
            );
            return Err(Fault::at_byte(bytes.len(), cause));
        }
        Ok(Self { header, bytes })
    }

    /// The array as a matrix whose columns run along an `axis`: its rows, its width, and its values. The
    /// other axes make the rows, with the last changing fastest. Past the last axis, the columns are an
    /// element's members.
    pub fn matrix(&self, axis: usize) -> (usize, usize, impl Fn(usize, usize) -> f64) {
        let Header { shape, members, size, start, is_fortran } = &self.header;
        let stride = |axis: usize| {
            let faster = if *is_fortran { &shape[..axis] } else { &shape[axis + 1..] };
            faster.iter().fold(*size, |stride, &side| stride.saturating_mul(side))
        };
        let others =
            Vec::from_iter((0..shape.len()).rev().filter(|&it| it != axis).map(|it| (shape[it], stride(it))));
        let rows = if self.count() == 0 { 0 } else { others.iter().map(|&(side, _)| side).product() };
        let across = (axis < shape.len()).then(|| stride(axis));
        let value = move |mut row: usize, column: usize| {
            let member = &members[if across.is_some() { 0 } else { column }];
            let mut at = start + member.offset + column * across.unwrap_or(0);
            if let [(_, stride)] = others[..] {
                at += row * stride;
            } else {
                for &(side, stride) in &others {
                    at += row % side * stride;
                    row /= side;
                }
            }
            member.scalar.read(&self.bytes[at..], member.big_endian).unwrap_or(f64::NAN)
        };
        (rows, shape.get(axis).copied().unwrap_or(members.len()), value)
    }

    /// Its numbers, by their places in C's order.
    pub fn flat(&self) -> impl Fn(usize) -> f64 {
        let (_, _, value) = self.matrix(self.shape.len());
        move |index: usize| value(index, 0)
    }
}

/// The numbers of a Python tuple at the start of some text.
fn tuple(text: &str) -> Result<Vec<usize>, String> {
    let inside = text.strip_prefix('(').and_then(|rest| rest.split_once(')')).map(|(inside, _)| inside);
    let sides = inside.ok_or("expected a shape")?.split(',').map(|side| side.trim().trim_end_matches('L'));
    sides
        .filter(|side| !side.is_empty())
        .map(|side| side.parse().map_err(|_| format!("{} is no length", quoted(side))))
        .collect()
}

/// The members of an element and its size, from a type such as `'<f4'` or
/// `[('x', '<f4'), ('rgb', '|u1', (3,))]`.
fn members(text: &str) -> Result<(Vec<Member>, usize), String> {
    let Some(list) = text.strip_prefix('[') else {
        let code = text.split('\'').nth(1).unwrap_or_default();
        let (scalar, size) = element_type(code)?;
        let scalar =
            scalar.ok_or_else(|| format!("its type is {}, which is not a real number", quoted(code)))?;
        return Ok((
            vec![Member { name: String::new(), scalar, big_endian: code.starts_with('>'), offset: 0 }],
            size,
        ));
    };
    let (mut members, mut offset) = (Vec::new(), 0_usize);
    let list = list.split_once(")]").map_or(list, |(inside, _)| inside);
    for entry in list.split("('").skip(1) {
        let [name, ", ", code, rest] = entry.splitn(4, '\'').collect::<Vec<_>>()[..] else {
            return Err("a structured array with nested members is not read".to_owned());
        };
        let (scalar, size) = element_type(code)?;
        let sides = rest.find('(').map_or(Ok(Vec::new()), |at| tuple(&format!("{})", &rest[at..])))?;
        let count = sides.iter().fold(1, |count: usize, &side| count.saturating_mul(side));
        for (index, scalar) in (0..count.min(64)).zip(std::iter::from_fn(|| scalar)) {
            let name = if sides.is_empty() { name.to_owned() } else { format!("{name}_{index}") };
            let offset = offset.saturating_add(index * size);
            members.extend((!name.is_empty()).then(|| Member {
                name,
                scalar,
                big_endian: code.starts_with('>'),
                offset,
            }));
        }
        offset = offset.saturating_add(size.saturating_mul(count));
    }
    if members.is_empty() { Err("its elements have no numbers".to_owned()) } else { Ok((members, offset)) }
}

/// The kind of number that a code stands for, if it is one, and its size.
fn element_type(code: &str) -> Result<(Option<Scalar>, usize), String> {
    use Scalar::{F16, F32, F64, I8, I16, I32, I64, U8, U16, U32, U64};
    let bare = code.trim_start_matches(['<', '>', '|', '=']);
    if bare.starts_with('O') {
        return Err(
            "it holds Python objects as a pickle, which is never run; save plain arrays, with `numpy.savez`"
                .into(),
        );
    }
    let codes = ["b1", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f2", "f4", "f8"];
    let scalar = codes
        .iter()
        .position(|&known| known == bare)
        .map(|it| [U8, I8, U8, I16, U16, I32, U32, I64, U64, F16, F32, F64][it]);
    let digits: String = bare.chars().skip(1).take_while(char::is_ascii_digit).collect();
    let size: u32 = digits.parse().map_err(|_| format!("{} is no type", quoted(code)))?;
    Ok((scalar, size as usize * if bare.starts_with('U') { 4 } else { 1 }))
}
