//! Text STL. It is read word by word, because some files have all on one line.

use crate::load::error::Fault;
use crate::load::limits;
use crate::load::parsed::Parsed;
use crate::load::text::{number, quoted};
use crate::load::words::Words;
use crate::scene::weld::Welder;
use crate::scene::{MeshBuilder, Part};

pub(in crate::load) fn parse(text: &[u8]) -> Result<Parsed, Fault> {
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
            (in_facet, in_name) = (true, false);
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
            (in_facet, in_name) = (false, is("endfacet"));
        } else if is("endsolid") || is("end") && !in_facet || starts_with(word, "solid") {
            (in_solid, in_name) = (!word[0].eq_ignore_ascii_case(&b'e'), true);
            solid = Some(if in_solid { &text[words.at - word.len() + "solid".len()..] } else { &[] });
        } else if !(in_facet && corners.is_empty() || is("color") || number(word).is_some()) {
            return Err(
                words.fault(format!("expected `facet`, `vertex` or `endloop`, found {}", quoted(word)))
            );
        }
    }
    if in_facet {
        return Err(words.fault("the file ends in the middle of a facet; it is cut short"));
    }
    builder.positions = welder.into_positions().iter().map(|bits| bits.map(f64::from_bits)).collect();
    Ok(Parsed {
        shortfall: in_solid.then(|| words.fault("the file ends without `endsolid`")),
        parts,
        ..builder.into()
    })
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
    Some(limits::name(&line[..line.to_ascii_lowercase().find("facet normal").unwrap_or(line.len())]))
        .filter(|name| !name.is_empty())
        .unwrap_or_else(|| format!("solid {}", index + 1))
}
