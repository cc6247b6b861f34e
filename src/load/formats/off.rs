//! Geomview's OFF, as text or binary, and its relatives such as COFF, NOFF, 4OFF and nOFF.

use crate::color::Rgb;
use crate::load::text::{self, counted};
use crate::load::{ColorScale, Fault, Parsed, Scalar, Words, limits};
use crate::mesh::{MeshBuilder, Normal, normals};
use crate::viewing::AXES;

/// If a lower-case word starts with the keyword, the letters before OFF. A count may follow
/// without a space, as it does all through the ModelNet collection.
pub(super) fn keyword(word: &[u8]) -> Option<&[u8]> {
    let at = memchr::memmem::find(word, b"off")?;
    let valid = word[..at].iter().all(|letter| b"stcn4".contains(letter))
        && word[at + 3..].iter().all(u8::is_ascii_digit);
    valid.then_some(&word[..at])
}

/// Whether the first line is the keyword and `BINARY`.
pub(super) fn is_binary(bytes: &[u8]) -> bool {
    let mut words = Words::new(&bytes[..bytes.len().min(4096)], 0);
    words.seek_word()
        && words.word().is_some_and(|word| keyword(&word.to_ascii_lowercase()).is_some())
        && words.word().is_some_and(|word| word.eq_ignore_ascii_case(b"binary"))
}

/// What the keyword says that each vertex has.
struct Layout {
    /// How many coordinates, if the file gives that next.
    any_dimension: bool,
    w: bool,
    normal: bool,
    color: bool,
    uv: bool,
}

impl Layout {
    /// Reads the keyword, if there is one.
    fn new(words: &mut Words<'_>, text: &[u8]) -> Self {
        words.seek_word();
        let start = words.at;
        let length = keyword(&words.word().unwrap_or_default().to_ascii_lowercase()).map(<[u8]>::len);
        words.at = length.map_or(start, |length| start + length + "OFF".len());
        let prefix = &text[start..start + length.unwrap_or(0)];
        // N is for normals and n for a dimension. In a file that has lost its capitals, a dimension
        // shows by standing alone on its line.
        let mut ahead = Words::new(text, words.at);
        let alone = ahead.seek_word() && ahead.lenient_number().is_some() && !ahead.has_word();
        let any_dimension = prefix.ends_with(b"n") && text[words.at - 1] == b'F'
            || alone && matches!(prefix.last(), Some(b'n' | b'N'));
        let letters = prefix[..prefix.len() - usize::from(any_dimension)].to_ascii_lowercase();
        let has = |letter: u8| letters.contains(&letter);
        Self { any_dimension, w: has(b'4'), normal: has(b'n'), color: has(b'c'), uv: has(b's') }
    }
}

/// The numbers after the keyword: words, or big-endian integers and floats of four bytes.
enum Numbers<'a> {
    Text(Words<'a>),
    Binary(&'a [u8], usize),
}

impl Numbers<'_> {
    fn fault(&self, cause: String) -> Fault {
        match self {
            Self::Text(words) => words.fault(cause),
            Self::Binary(_, at) => Fault::at_byte(*at, cause),
        }
    }

    /// Moves to the start of a record, if there is another.
    fn has_more(&mut self) -> bool {
        match self {
            Self::Text(words) => words.seek_word(),
            Self::Binary(bytes, at) => *at + 4 <= bytes.len(),
        }
    }

    fn number(&mut self, scalar: Scalar, what: &str) -> Result<f64, Fault> {
        match self {
            Self::Text(words) => words.number(what),
            Self::Binary(bytes, at) => {
                let cause = || format!("the file ends where {what} should be; it is cut short");
                let number = scalar.read(&bytes[*at..], true).inspect(|_| *at += 4);
                number.ok_or_else(|| Fault::at_byte(bytes.len(), cause()))
            }
        }
    }

    fn whole(&mut self, what: &str) -> Result<u64, Fault> {
        text::whole(self.number(Scalar::I32, what)?, what).map_err(|cause| self.fault(cause))
    }

    fn count(&mut self, what: &str) -> Result<usize, Fault> {
        self.has_more();
        limits::count(self.whole(&format!("the number of {what}"))?, what).map_err(|cause| self.fault(cause))
    }

    /// The rest of a line. In binary it is `count` numbers or, with no count, as many as the file says next.
    fn rest(&mut self, numbers: &mut Vec<f64>, count: Option<usize>) -> Result<(), Fault> {
        numbers.clear();
        if let Self::Text(words) = self {
            while words.has_word() {
                numbers.push(words.number("a number")?);
            }
            return Ok(());
        }
        let count =
            count.map_or_else(|| self.whole("a face's number of colour channels"), |n| Ok(n as u64))?;
        (0..count).try_for_each(|_| self.number(Scalar::F32, "a number").map(|value| numbers.push(value)))
    }
}

/// The layout, the counts of dimensions, vertices and faces, and the numbers that follow.
fn header(bytes: &[u8]) -> Result<(Layout, [usize; 3], Numbers<'_>), Fault> {
    let mut words = Words::new(bytes, 0);
    let layout = Layout::new(&mut words, bytes);
    let mut numbers = match memchr::memchr(b'\n', &bytes[words.at..]) {
        Some(end) if is_binary(bytes) => Numbers::Binary(bytes, words.at + end + 1),
        _ => Numbers::Text(words),
    };
    let dimension = if layout.any_dimension { numbers.count("dimensions")? } else { 3 };
    let vertices = numbers.count("vertices")?;
    let faces = numbers.count("faces")?;
    // The count of edges is unused, and often wrong.
    match &mut numbers {
        Numbers::Text(words) => words.skip_line(),
        Numbers::Binary(..) => drop(numbers.whole("the number of edges")?),
    }
    if dimension == 0 {
        return Err(numbers.fault("vertices need at least one dimension".into()));
    }
    Ok((layout, [dimension, vertices, faces], numbers))
}

pub(super) fn check_header(head: &[u8]) -> Result<(), Fault> {
    // Comments may fill the head, and spaces that are not ASCII have yet to be replaced.
    let mut words = Words::new(head, 0);
    let is_whole = (0..6).all(|_| words.seek_word() && words.word().is_some_and(<[u8]>::is_ascii));
    if is_whole || is_binary(head) { header(head).map(drop) } else { Ok(()) }
}

pub(super) fn parse(bytes: &[u8]) -> Result<Parsed, Fault> {
    let (layout, [dimension, vertices, faces], mut numbers) = header(bytes)?;
    let mut parsed = Parsed::default();
    if dimension > 3 {
        parsed.warnings.push(format!("only the first 3 of {dimension} dimensions are shown"));
    }
    let (normals, alphas) = read_vertices(&mut numbers, &layout, dimension, vertices, &mut parsed.builder)?;
    let found = read_faces(&mut numbers, &mut parsed.builder)?;
    parsed.builder.set_normals(&normals);
    parsed.builder.set_alphas(&alphas);
    let disagreement =
        format!("the header counts {} but the file holds {found}", counted(faces, "face", "faces"));
    parsed.warnings.extend((found > faces).then(|| format!("{disagreement}; all were read")));
    parsed.shortfall = (found < faces).then(|| numbers.fault(disagreement));
    Ok(parsed)
}

/// Returns their normals and alphas.
fn read_vertices(
    numbers: &mut Numbers<'_>,
    layout: &Layout,
    dimension: usize,
    count: usize,
    builder: &mut MeshBuilder,
) -> Result<(Vec<Option<Normal>>, Vec<u8>), Fault> {
    let [normal, color, place] = [(layout.normal, dimension), (layout.color, 4), (layout.uv, 2)]
        .map(|(present, width)| if present { width } else { 0 });
    let mut normals = Vec::new();
    let mut alphas = Vec::new();
    let mut extra = Vec::new();
    let mut width = None;
    let mut scale = ColorScale::default();
    for index in 0..count {
        if !numbers.has_more() {
            let cause = format!("the file ends after {index} of {count} vertices; it is cut short");
            return Err(numbers.fault(cause));
        }
        let mut position = [0.0; 3];
        for axis in 0..dimension {
            let coordinate = numbers.number(Scalar::F32, AXES.get(axis).unwrap_or(&"a coordinate"))?;
            if let Some(slot) = position.get_mut(axis) {
                *slot = coordinate;
            }
        }
        let w = if layout.w { numbers.number(Scalar::F32, "w")? } else { 1.0 };
        numbers.rest(&mut extra, Some(normal + color + place))?;
        if *width.get_or_insert(extra.len()) != extra.len() && !layout.color {
            let cause = format!("vertex {index} is not as long as the first; is the count of {count} right?");
            return Err(numbers.fault(cause));
        }
        let channels = extra.get(normal..extra.len().saturating_sub(place)).unwrap_or_default();
        let channels = if layout.color { channels } else { &[] };
        let color = channels.first_chunk().map(|&rgb| scale.read(rgb, &mut builder.attributes.vertex.colors));
        builder.vertex(position.map(|x| x / w), color);
        normals.extend((normal == 3).then(|| extra.first_chunk().copied().and_then(normals::packed)));
        alphas.extend(layout.color.then(|| channels.get(3).copied().map_or(u8::MAX, Rgb::alpha)));
    }
    Ok((normals, alphas))
}

/// Reads to the end of the file, and counts them.
fn read_faces(numbers: &mut Numbers<'_>, builder: &mut MeshBuilder) -> Result<usize, Fault> {
    let mut found = 0;
    let mut corners = Vec::new();
    let mut extra = Vec::new();
    let vertices = builder.positions.len();
    while numbers.has_more() {
        corners.clear();
        for _ in 0..numbers.whole("a face's number of corners")? {
            let index = numbers.whole("a vertex number")?;
            if index >= vertices as u64 {
                return Err(numbers
                    .fault(format!("there is no vertex {index}; the file has {vertices}, counted from 0")));
            }
            corners.push(index as u32);
        }
        numbers.rest(&mut extra, None)?;
        let (color, alpha) = paint(&extra);
        match corners[..] {
            [] => {
                return Err(numbers
                    .fault(format!("a face has no corners; is the count of {vertices} vertices right?")));
            }
            [point] => builder.points.push(point),
            [from, to] => builder.line([from, to], color),
            _ => builder.face_with_alpha(&corners, color, alpha),
        }
        found += 1;
    }
    Ok(found)
}

/// A face's colour, and its alpha. The format lets each face have a scale of its own.
fn paint(numbers: &[f64]) -> (Option<Rgb>, u8) {
    let color = numbers.first_chunk().map(|&channels| Rgb::from_unit_or_bytes(channels));
    (color, numbers.get(3).copied().map_or(u8::MAX, Rgb::alpha))
}
