//! STL: a soup of triangles, welded as it is read. Its normals are ignored.
//!
//! A binary file has an 80-byte header, a count, and 50 bytes for each triangle. The header may begin with
//! "solid" just as a text file does, so only the size tells the two apart.

use std::cmp::Ordering;

use crate::color::Rgb;
use crate::load::text::{number, quoted};
use crate::load::{Contents, Fault, Parsed, Progress, Words, limits};
use crate::mesh::MeshBuilder;
use crate::mesh::weld::{self, Welder};
use crate::parallel;
use crate::scene::Part;

const HEADER: usize = 84;
const RECORD: usize = 50;
type Record = [u8; RECORD];
/// Triangles that are welded together first.
const BATCH: usize = 1 << 13;

/// The count of triangles, read as little-endian and as big-endian.
fn counts(bytes: &[u8]) -> Option<[u64; 2]> {
    let word: [u8; 4] = bytes.get(80..HEADER)?.try_into().ok()?;
    Some([u32::from_le_bytes(word), u32::from_be_bytes(word)].map(u64::from))
}

fn fills(length: usize, count: u64) -> bool {
    length as u64 == HEADER as u64 + RECORD as u64 * count
}

/// Whether a file that begins with `head` has the `length` that it would as a binary STL.
pub(in crate::load) fn has_exact_size(head: &[u8], length: usize) -> bool {
    counts(head).is_some_and(|counts| counts.iter().any(|&count| fills(length, count)))
}

/// For a file with the wrong size: whether its first triangle is made of ordinary numbers.
pub(in crate::load) fn looks_valid(bytes: &[u8]) -> bool {
    let ordinary = |&word: &[u8; 4]| {
        let size = f32::from_le_bytes(word).abs();
        size == 0.0 || (1e-25..1e12).contains(&size)
    };
    let corners = bytes.get(HEADER + 12..HEADER + 48);
    corners.is_some_and(|corners| {
        corners.iter().any(|&byte| byte != 0) && corners.as_chunks::<4>().0.iter().all(ordinary)
    })
}

pub(in crate::load) fn parse_binary(contents: Contents<'_>, progress: &Progress) -> Result<Parsed, Fault> {
    let (head, length) = (contents.stretch(0..HEADER)?, contents.len());
    let [little, big] =
        counts(&head).ok_or_else(|| Fault::at_byte(length, "the file ends inside the 84-byte STL header"))?;
    let big_endian = !fills(length, little) && fills(length, big);
    let claimed = limits::count(if big_endian { big } else { little }, "triangles")
        .map_err(|cause| Fault::at_byte(80, cause))?;
    let mut parsed = Parsed::default();
    let held = reconcile(claimed, length, &mut parsed)?;

    // Magics puts the colour of the whole in the header, as red, green, blue and alpha.
    let materialise = memchr::memmem::find(&head[..80], b"COLOR=").map(|at| &head[at + "COLOR=".len()..80]);
    let whole = materialise.and_then(<[u8]>::first_chunk).filter(|&channels| channels != b"    ");
    let whole =
        whole.map(|&[red, green, blue, _]| Rgb([red, green, blue])).filter(|&color| color != Rgb::BLACK);
    let color = |record: &Record| {
        facet_color(u16::from_le_bytes([record[48], record[49]]), materialise.is_some()).or(whole)
    };

    // Batches are welded side by side, each in a table that fits the cache, and then to one another.
    let (builder, mut welder) = (&mut parsed.builder, Welder::new(held / 2 + 2));
    builder.triangles.reserve_exact(held);
    let read = |first: usize| {
        let bytes = contents.stretch(HEADER + first * RECORD..HEADER + held.min(first + BATCH) * RECORD)?;
        progress.advance(bytes.len()).map(|()| Batch::new(bytes.as_chunks().0, big_endian, color))
    };
    parallel::in_order(held > 2 * BATCH, (0..held).step_by(BATCH), read, |batch| {
        batch.map(|Batch { positions, corners, colors }| {
            if !colors.is_empty() {
                builder.attributes.face.colors.resize(builder.triangles.len(), None);
                builder.attributes.face.colors.extend(colors);
            }
            let indices = welder.indices(&positions);
            let welded = |corners: &[u16; 3]| corners.map(|corner| indices[usize::from(corner)]);
            builder.triangles.extend(corners.as_chunks().0.iter().map(welded));
        })
    })?;
    builder.positions =
        parallel::convert(&welder.into_positions(), |bits| bits.map(|bits| f64::from(f32::from_bits(bits))));
    Ok(parsed)
}

/// How many triangles to read, from a file of some `length` whose header may have `claimed` another count.
fn reconcile(claimed: usize, length: usize, parsed: &mut Parsed) -> Result<usize, Fault> {
    let held = (length - HEADER) / RECORD;
    let exact = (length - HEADER).is_multiple_of(RECORD);
    let disagreement = format!("the header counts {claimed} triangles but the file holds {held}");
    match (claimed.cmp(&held), exact) {
        (Ordering::Equal, true) => {}
        (Ordering::Less, true) => parsed.warnings.push(format!("{disagreement}; all were read")),
        (Ordering::Greater, true) => parsed.shortfall = Some(Fault::at_byte(length, disagreement)),
        (_, false) if claimed > held || claimed == 0 => {
            let cause = format!("{disagreement} and part of another; it is cut short");
            return Err(Fault::at_byte(length, cause));
        }
        (_, false) => {
            let surplus = length - HEADER - claimed * RECORD;
            parsed.warnings.push(format!("ignored {surplus} bytes after the last triangle"));
            return Ok(claimed);
        }
    }
    Ok(held)
}

/// Some triangles, with most of their corners welded.
struct Batch {
    positions: Vec<[u32; 3]>,
    corners: Vec<u16>,
    /// Empty if none has a colour.
    colors: Vec<Option<Rgb>>,
}

impl Batch {
    fn new(records: &[Record], big_endian: bool, color: impl Fn(&Record) -> Option<Rgb> + Copy) -> Self {
        let (positions, corners) = weld::roughly((0..3 * records.len()).map(|corner| {
            let words = &records[corner / 3].as_chunks::<4>().0[3 + 3 * (corner % 3)..][..3];
            let read = |word: [u8; 4]| {
                (if big_endian { f32::from_be_bytes(word) } else { f32::from_le_bytes(word) } + 0.0).to_bits()
            };
            [read(words[0]), read(words[1]), read(words[2])]
        }));
        let colored = records.iter().any(|record| color(record).is_some());
        let colors = if colored { records.iter().map(color).collect() } else { Vec::new() };
        Self { positions, corners, colors }
    }
}

/// Two vendors put 15 bits of colour in the spare bytes, in opposite orders and with opposite flags.
#[inline]
fn facet_color(attribute: u16, materialise: bool) -> Option<Rgb> {
    let shifts = if materialise { [0, 5, 10] } else { [10, 5, 0] };
    (attribute != 0 && (attribute >> 15 == 0) == materialise)
        .then(|| Rgb(shifts.map(|shift| ((attribute >> shift & 31) * 255 / 31) as u8)))
}

/// Reads word by word, because some files are all on one line.
pub(in crate::load) fn parse_text(text: &[u8]) -> Result<Parsed, Fault> {
    let mut words = Words::new(text, 0);
    let mut welder = Welder::new(text.len() / 500);
    let (mut builder, mut corners) = (MeshBuilder::default(), Vec::new());
    let (mut in_facet, mut in_solid, mut in_name) = (false, false, false);
    // A solid becomes a part at its first facet, so an empty one makes none.
    let (mut parts, mut solid) = (Vec::new(), Some(&text[..0]));
    loop {
        in_name &= words.has_word();
        if !words.seek_word() {
            break;
        }
        let word = words.word().unwrap_or_default();
        let is = |keyword: &str| word.eq_ignore_ascii_case(keyword.as_bytes());
        if is("facet") && (!in_name || begins_facet(&text[words.at..])) {
            if !corners.is_empty() {
                return Err(words.fault("a facet begins before the last one has ended"));
            }
            in_facet = true;
            in_name = false;
        } else if in_name && !is("endsolid") {
            // A solid's name may hold any words at all, and so may a remark after a facet.
        } else if is("vertex") {
            in_facet = true;
            corners.push(welder.index(words.position()?.map(|x| (x + 0.0).to_bits())));
        } else if is("endloop") || is("endfacet") {
            if in_facet {
                if let Some(header) = solid.take() {
                    builder.begin_part(parts.len());
                    parts.push(Part::new(&solid_name(header, parts.len()), None));
                }
                builder.face(&corners, None);
            }
            corners.clear();
            in_facet = false;
            in_name = is("endfacet");
        } else if is("endsolid") || is("end") && !in_facet || starts_with(word, "solid") {
            in_solid = !starts_with(word, "end");
            in_name = true;
            solid = Some(if in_solid { &text[words.at - word.len() + "solid".len()..] } else { &[] });
        } else if !(in_facet && corners.is_empty() || is("color") || number(word).is_some()) {
            let found = quoted(word);
            return Err(words.fault(format!("expected `facet`, `vertex` or `endloop`, found {found}")));
        }
    }
    if in_facet {
        return Err(words.fault("the file ends in the middle of a facet; it is cut short"));
    }
    builder.positions = welder.into_positions().iter().map(|bits| bits.map(f64::from_bits)).collect();
    let shortfall = in_solid.then(|| words.fault("the file ends without `endsolid`"));
    Ok(Parsed { shortfall, parts, ..builder.into() })
}

fn starts_with(text: &[u8], word: &str) -> bool {
    text.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word.as_bytes()))
}

/// Whether what comes after the word `facet` shows that it is no part of a name.
fn begins_facet(after: &[u8]) -> bool {
    ["norma", "outer"].iter().any(|word| starts_with(after.trim_ascii_start(), word))
}

/// The words after `solid`. A file that is all on one line goes straight on to its first facet.
fn solid_name(after: &[u8], index: usize) -> String {
    let line = Words::new(&after[..after.len().min(1000)], 0).rest();
    let name = limits::name(&line[..line.to_ascii_lowercase().find("facet normal").unwrap_or(line.len())]);
    if name.is_empty() { format!("solid {}", index + 1) } else { name }
}
