//! Text as people really save it: any encoding, line ending, spacing and spelling of numbers.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::bytes::Bytes;

/// Turns text into UTF-8, or gives back the bytes if they are not text.
pub(crate) fn decode(bytes: impl Into<Bytes>) -> Result<Bytes, Bytes> {
    let bytes: Bytes = bytes.into();
    let head = &bytes[..bytes.len().min(512)];
    // Without a byte-order mark, UTF-16 shows as ASCII with a zero in every other byte.
    let wide = |zero: usize| {
        let pairs = head.as_chunks::<2>().0;
        let ascii = pairs.iter().filter(|pair| pair[zero] == 0 && pair[1 - zero] != 0).count();
        pairs.len() > 3 && 10 * ascii > 8 * pairs.len()
    };
    let utf32 = |read: fn([u8; 4]) -> u32| -> String {
        bytes.as_chunks::<4>().0.iter().map(|&word| char::from_u32(read(word)).unwrap_or('?')).collect()
    };
    let marked = Encoding::for_bom(head).map(|(encoding, _)| encoding);
    let converted = match marked.or(wide(1).then_some(UTF_16LE)).or(wide(0).then_some(UTF_16BE)) {
        _ if head.starts_with(&[0xFF, 0xFE, 0, 0]) => Some(utf32(u32::from_le_bytes)),
        _ if head.starts_with(&[0, 0, 0xFE, 0xFF]) => Some(utf32(u32::from_be_bytes)),
        Some(encoding) => Some(encoding.decode(&bytes).0.into_owned()),
        None if trim_padding(head).iter().any(|&byte| byte < 7) => return Err(bytes),
        None if bytes.is_ascii() => return Ok(unpadded(bytes)),
        None => str::from_utf8(&bytes).is_err().then(|| WINDOWS_1252.decode(&bytes).0.into_owned()),
    };
    let mut text = converted.map_or(bytes, |text| text.into_bytes().into());
    blank_odd_spaces(&mut text);
    Ok(unpadded(text))
}

/// What [`decode`] would make of a stretch of text, if that is in UTF-8 already.
pub(super) fn tidy(mut text: Cow<'_, [u8]>) -> Option<Cow<'_, [u8]>> {
    if !text.is_ascii() {
        str::from_utf8(&text).ok()?;
        blank_odd_spaces(text.to_mut());
    }
    Some(text)
}

/// Each odd space becomes as many plain ones as it had bytes, so that nothing has to move.
fn blank_odd_spaces(text: &mut [u8]) {
    for space in ["\u{A0}", "\u{2009}", "\u{200B}", "\u{202F}", "\u{3000}", "\u{FEFF}"] {
        let places: Vec<usize> = memchr::memmem::find_iter(text, space).collect();
        places.into_iter().for_each(|at| text[at..at + space.len()].fill(b' '));
    }
}

/// Old tools end a file with NULs or Ctrl-Z.
fn trim_padding(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.iter().rposition(|byte| ![0, 0x1A].contains(byte)).map_or(0, |last| last + 1)]
}

fn unpadded(mut bytes: Bytes) -> Bytes {
    let length = trim_padding(&bytes).len();
    bytes.truncate(length);
    bytes
}

/// Makes text from a file safe to show: nothing in it can command a terminal or reorder a line.
pub(crate) fn printable(text: &str) -> String {
    let safe = |c: char| match c {
        '\t' | '\n' | '\r' | '\u{2028}' | '\u{2029}' => ' ',
        '\u{200E}' | '\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => '?',
        _ if c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}') => '?',
        _ => c,
    };
    text.chars().map(safe).collect()
}

/// "1 face" or "3 faces".
pub(crate) fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

/// A word from a file, short enough to quote in a message.
pub(super) fn quoted(word: impl AsRef<[u8]>) -> String {
    let word = word.as_ref();
    let more = if word.len() > 40 { "..." } else { "" };
    format!("`{}{more}`", String::from_utf8_lossy(&word[..word.len().min(40)]))
}

/// The number, from 1, of the line that holds byte `offset`.
pub(super) fn line_at(text: &[u8], offset: usize) -> usize {
    #[cfg(test)]
    crate::testing::count_steps(offset);
    let ends = memchr::memchr2_iter(b'\n', b'\r', &text[..offset.min(text.len())]);
    1 + ends.filter(|&at| text[at] == b'\n' || text.get(at + 1) != Some(&b'\n')).count()
}

/// Reads a number in any spelling: `1e-3`, Fortran's `1D-3`, C's `1.5f`, a decimal comma,
/// grouped thousands, or Microsoft's `1.#QNAN`.
pub(super) fn number(word: &[u8]) -> Option<f64> {
    if let Ok(number) = fast_float2::parse(word) {
        return Some(number);
    }
    let word = str::from_utf8(word).ok()?.to_ascii_lowercase().replace('−', "-");
    let unsigned = word.trim_start_matches(['-', '+']);
    if ["1.#", "nan(", "qnan", "snan"].iter().any(|start| unsigned.starts_with(start)) {
        return Some(f64::NAN);
    }
    let word = word.trim_end_matches([',', ';']).trim_end_matches('f');
    ungrouped(word).as_deref().unwrap_or(word).replacen(',', ".", 1).replacen('d', "e", 1).parse().ok()
}

/// Removes the thousands separators from `1,234.5` or `1.234,5`. Only the decimal mark identifies them.
fn ungrouped(word: &str) -> Option<String> {
    let (whole, fraction) = word.split_at(word.rfind([',', '.'])?);
    let mark = if fraction.starts_with('.') { ',' } else { '.' };
    let mut groups = whole.trim_start_matches(['-', '+']).split(mark);
    let valid = whole.contains(mark)
        && (1..=3).contains(&groups.next()?.len())
        && groups.all(|group| group.len() == 3);
    valid.then(|| whole.replace(mark, "") + fraction)
}

/// A count or an index, which some programs write as `3.0`.
pub(super) fn whole(value: f64, what: &str) -> Result<u64, String> {
    let is_whole = value >= 0.0 && value.fract() == 0.0;
    if is_whole { Ok(value as u64) } else { Err(format!("expected {what}, found {value}")) }
}

/// A name without its quotes and the comment after it. In `Box #25`, the number is no comment.
pub(super) fn uncommented(line: &str) -> &str {
    let comment = line.match_indices('#').map(|(at, _)| at).find(|&at| {
        line[..at].ends_with(char::is_whitespace)
            && !line[at + 1..].starts_with(|next: char| next.is_ascii_digit())
    });
    line[..comment.unwrap_or(line.len())].trim().trim_matches('"')
}
