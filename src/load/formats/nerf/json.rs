//! JSON as the writers of `transforms.json` leave it: with comments, which Instant NGP allows, and with
//! Python's words for numbers that are not finite.

/// The same text as standard JSON, with the same lines. Comments become spaces, and those words become
/// strings.
pub(super) fn standardize(text: &[u8]) -> Vec<u8> {
    let mut standard = Vec::with_capacity(text.len());
    let mut rest = text;
    while let Some(&first) = rest.first() {
        let until =
            |end: &[u8]| memchr::memmem::find(&rest[2..], end).map_or(rest.len(), |at| 2 + at + end.len());
        let length = match rest {
            [b'"', ..] => string_length(rest),
            [b'/', b'/', ..] => until(b"\n"),
            [b'/', b'*', ..] => until(b"*/"),
            _ => 0,
        };
        let words: [&[u8]; 3] = [b"NaN", b"Infinity", b"-Infinity"];
        let word = words.into_iter().find(|word| rest.starts_with(word));
        let (token, after) = rest.split_at(word.map_or(length.max(1), <[u8]>::len));
        if word.is_some() {
            standard.extend([b"\"", token, b"\""].concat());
        } else if first == b'/' && length > 0 {
            standard.extend(token.iter().map(|&byte| if byte == b'\n' { byte } else { b' ' }));
        } else {
            standard.extend(token);
        }
        rest = after;
    }
    standard
}

/// The length of the string that some text begins with, quotes included.
fn string_length(text: &[u8]) -> usize {
    let mut at = 1;
    while at < text.len() && text[at] != b'"' {
        at += if text[at] == b'\\' { 2 } else { 1 };
    }
    text.len().min(at + 1)
}
