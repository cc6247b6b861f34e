//! Cutting what a terminal sends into characters and whole sequences, by the grammar of ECMA-48.
//!
//! A sequence's first bytes say where it will end. One that is not understood can therefore be
//! dropped whole, and no part of it is ever taken for a key.

pub(super) const ESCAPE: u8 = 0x1B;
const BELL: u8 = 0x07;
/// The string terminator, `ESC \`, as one byte.
const TERMINATOR: u8 = 0x9C;
/// What follows the escape of a device control, start of string, operating system command, privacy
/// message or application program command.
pub(super) const STRINGS: &[u8] = b"PX]^_";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    /// A control character too.
    Char(char),
    /// A character after an escape, which is how Alt is sent.
    Escaped(char),
    /// `CSI`, the parameter and intermediate bytes, and the final byte.
    Control(&'a [u8], u8),
    /// The same after `SS3`.
    Shifted(&'a [u8], u8),
    /// One of the [`STRINGS`], and its contents.
    Text(u8, &'a [u8]),
    /// The button, column and row of the oldest kind of mouse report.
    Mouse([u8; 3]),
    /// Something broken, or of no use.
    Noise,
}

/// The first token and its length, or `None` if it has not all come.
pub(super) fn next(bytes: &[u8]) -> Option<(usize, Token<'_>)> {
    // An escape and a letter can also be sent as one C1 control, bare or in UTF-8.
    let (start, introducer) = match *bytes {
        [] | [ESCAPE] => return None,
        [ESCAPE, ..0x20 | 0x80..0xC2, ..] => return Some((1, Token::Char(ESCAPE.into()))),
        [ESCAPE, letter, ..] => (2, letter),
        [control @ 0x80..0xA0, ..] => (1, control - 0x40),
        [0xC2, control @ 0x80..0xA0, ..] => (2, control - 0x40),
        _ => return character(bytes, Token::Char),
    };
    let rest = &bytes[start..];
    let (length, token) = match introducer {
        b'[' => control(rest)?,
        b'N' => finish(rest, 0, |_, _| Token::Noise)?,
        b'O' => finish(rest, rest.iter().position(|byte| !b"0123456789;".contains(byte))?, Token::Shifted)?,
        0x20..0x30 => {
            finish(rest, rest.iter().position(|byte| !(0x20..0x30).contains(byte))?, |_, _| Token::Noise)?
        }
        _ if STRINGS.contains(&introducer) => string(introducer, rest, bytes[0] != ESCAPE)?,
        _ if bytes[0] != ESCAPE => (0, Token::Noise),
        _ => return character(&bytes[1..], Token::Escaped).map(|(length, token)| (1 + length, token)),
    };
    Some((start + length, token))
}

fn character(bytes: &[u8], token: fn(char) -> Token<'static>) -> Option<(usize, Token<'static>)> {
    let bytes = &bytes[..bytes.len().min(4)];
    match bytes.utf8_chunks().next()?.valid().chars().next() {
        Some(letter) => Some((letter.len_utf8(), token(letter))),
        None => Some((str::from_utf8(bytes).err()?.error_len()?, Token::Noise)),
    }
}

/// Takes the byte at `end` as a final one. A control character is no part of a sequence, and
/// Ctrl-C must still get through.
fn finish<'a>(
    rest: &'a [u8],
    end: usize,
    token: fn(&'a [u8], u8) -> Token<'a>,
) -> Option<(usize, Token<'a>)> {
    Some(match *rest.get(end)? {
        last @ 0x20..0x7F => (end + 1, token(&rest[..end], last)),
        _ => (end, Token::Noise),
    })
}

fn control(rest: &[u8]) -> Option<(usize, Token<'_>)> {
    let digits = rest.iter().position(|byte| !byte.is_ascii_digit())?;
    match (digits, rest[digits]) {
        (0, b'M') => match rest.iter().take(4).position(|&byte| byte < 0x20) {
            Some(end) => Some((end, Token::Noise)),
            None => Some((4, Token::Mouse(*rest[1..].first_chunk()?))),
        },
        // The Linux console's function keys.
        (0, b'[') => finish(rest, 1, |_, _| Token::Noise),
        // rxvt ends a shifted key with `$`, which by the standard is not a final byte.
        (1..=2, b'$') => finish(rest, digits, Token::Control),
        _ => finish(rest, rest.iter().position(|byte| !(0x20..0x40).contains(byte))?, Token::Control),
    }
}

/// The one-byte terminator is also a part of many UTF-8 characters, so it ends only a string that
/// began with a `c1` control.
fn string(kind: u8, rest: &[u8], c1: bool) -> Option<(usize, Token<'_>)> {
    let ends = |&byte: &u8| matches!(byte, ..0x08 | 0x0E..0x20) || (c1 && byte == TERMINATOR);
    let end = rest.iter().position(ends)?;
    let text = Token::Text(kind, &rest[..end]);
    Some(match rest[end] {
        BELL | TERMINATOR => (end + 1, text),
        ESCAPE if *rest.get(end + 1)? == b'\\' => (end + 2, text),
        _ => (end, Token::Noise),
    })
}
