//! Geomview's OFF, and its relatives COFF, NOFF, STOFF and 4OFF.

use super::error::Fault;
use super::limits;
use super::model::{Parsed, counted};
use super::text::Words;
use crate::scene::Rgb;

/// If a lower-case word starts with the keyword, the letters before OFF. A count may follow
/// without a space, as it does all through the ModelNet collection.
pub(super) fn keyword(word: &[u8]) -> Option<&[u8]> {
    let at = memchr::memmem::find(word, b"off")?;
    let sound = word[..at].iter().all(|letter| b"stcn4".contains(letter))
        && word[at + 3..].iter().all(u8::is_ascii_digit);
    sound.then_some(&word[..at])
}

pub(super) fn parse(text: &[u8]) -> Result<Parsed, Fault> {
    let mut words = Words::new(text, 0);
    words.seek_word();
    let start = words.at;
    let first = words.word().unwrap_or_default().to_ascii_lowercase();
    let prefix = keyword(&first);
    words.at = prefix.map_or(start, |prefix| start + prefix.len() + 3);
    let has = |letter: u8| prefix.is_some_and(|prefix| prefix.contains(&letter));

    let mut count = |what: &str| {
        words.seek_word();
        let claimed = words.whole(&format!("the number of {what}"))?;
        limits::count(claimed, what).map_err(|cause| words.fault(cause))
    };
    let (vertices, faces) = (count("vertices")?, count("faces")?);
    // The count of edges is unused, and often wrong.
    words.skip_line();

    let (mut parsed, mut extra) = (Parsed::default(), Vec::new());
    let mut width = None;
    for index in 0..vertices {
        if !words.seek_word() {
            return Err(
                words.fault(format!("the file ends after {index} of {vertices} vertices; it is cut short"))
            );
        }
        let position = words.position()?;
        let w = if has(b'4') { words.number("w")? } else { 1.0 };
        rest_of_line(&mut words, &mut extra)?;
        if *width.get_or_insert(extra.len()) != extra.len() && !has(b'c') {
            return Err(words.fault(format!(
                "vertex {index} is not as long as the first; is the count of {vertices} right?"
            )));
        }
        let color = extra.get(if has(b'n') { 3 } else { 0 }..).filter(|_| has(b'c')).and_then(color);
        parsed.draft.vertex(position.map(|x| x / w), color);
    }

    let (mut found, mut corners) = (0, Vec::new());
    while words.seek_word() {
        corners.clear();
        for _ in 0..words.whole("a face's number of corners")? {
            let index = words.whole("a vertex number")?;
            if index >= vertices as u64 {
                return Err(words
                    .fault(format!("there is no vertex {index}; the file has {vertices}, counted from 0")));
            }
            corners.push(index as u32);
        }
        rest_of_line(&mut words, &mut extra)?;
        match corners[..] {
            [] => {
                return Err(
                    words.fault(format!("a face has no corners; is the count of {vertices} vertices right?"))
                );
            }
            [point] => parsed.draft.points.push(point),
            [_, _] => parsed.draft.polyline(&corners),
            _ => parsed.draft.face(&corners, color(&extra)),
        }
        found += 1;
    }
    let disagreement =
        format!("the header counts {} but the file holds {found}", counted(faces, "face", "faces"));
    parsed.shortfall = (found < faces).then(|| words.fault(&disagreement));
    parsed.warnings.extend((found > faces).then(|| format!("{disagreement}; all were read")));
    Ok(parsed)
}

fn rest_of_line(words: &mut Words<'_>, numbers: &mut Vec<f64>) -> Result<(), Fault> {
    numbers.clear();
    while words.has_word() {
        numbers.push(words.number("a number")?);
    }
    Ok(())
}

fn color(numbers: &[f64]) -> Option<Rgb> {
    numbers.first_chunk().map(|&channels| Rgb::from_unit_or_bytes(channels))
}
