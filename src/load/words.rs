//! Reading text a word at a time.

use super::error::Fault;
use super::text::{number, quoted, uncommented, whole};

/// A cursor over lines of words. `#` starts a comment, and a backslash joins two lines.
#[derive(Clone)]
pub(super) struct Words<'a> {
    text: &'a [u8],
    pub at: usize,
}

impl<'a> Words<'a> {
    pub fn new(text: &'a [u8], at: usize) -> Self {
        Self { text, at }
    }

    pub fn fault(&self, cause: impl std::fmt::Display) -> Fault {
        // At the very end, the last line that has anything on it is the one to look at.
        Fault::on_line(self.text, self.at.min(self.text.trim_ascii_end().len()), cause)
    }

    pub fn at_end(&self) -> bool {
        self.at >= self.text.len()
    }

    /// Skips blanks, and says whether this line has another word.
    #[inline]
    pub fn has_word(&mut self) -> bool {
        loop {
            match self.text.get(self.at) {
                None | Some(b'\n' | b'\r' | b'#') => return false,
                Some(..=b' ') => self.at += 1,
                Some(b'\\') => match self.continuation() {
                    Some(next) => self.at = next,
                    None => return true,
                },
                Some(_) => return true,
            }
        }
    }

    /// If the cursor is on a backslash that ends its line, where the next line starts.
    fn continuation(&self) -> Option<usize> {
        let rest = self.text[self.at..].strip_prefix(b"\\")?;
        let blanks = rest.iter().take_while(|byte| b" \t".contains(byte)).count();
        let ending =
            [&b"\r\n"[..], b"\n", b"\r"].into_iter().find(|ending| rest[blanks..].starts_with(ending))?;
        Some(self.at + 1 + blanks + ending.len())
    }

    /// Moves to the next word, on this line or a later one. False at the end of the text.
    #[inline]
    pub fn seek_word(&mut self) -> bool {
        while !self.has_word() {
            if self.at_end() {
                return false;
            }
            self.skip_line();
        }
        true
    }

    /// Moves past the end of this line.
    #[inline]
    pub fn skip_line(&mut self) {
        let rest = &self.text[self.at..];
        self.at += match rest.first() {
            Some(b'\n') => 1,
            _ => memchr::memchr2(b'\n', b'\r', rest).map_or(rest.len(), |end| end + 1),
        };
    }

    /// The next word on this line.
    #[inline]
    pub fn word(&mut self) -> Option<&'a [u8]> {
        if !self.has_word() {
            return None;
        }
        let start = self.at;
        while let Some(&byte) = self.text.get(self.at) {
            let comment = byte == b'#' && self.text[self.at - 1] != b'.';
            if byte <= b' ' || comment || (byte == b'\\' && self.continuation().is_some()) {
                break;
            }
            self.at += 1;
        }
        Some(&self.text[start..self.at])
    }

    /// All that is left of this line, comment and all.
    pub fn line(&mut self) -> String {
        String::from_utf8_lossy(self.raw_line()).trim().to_owned()
    }

    pub fn raw_line(&mut self) -> &'a [u8] {
        let rest = &self.text[self.at..];
        let line = &rest[..memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len())];
        self.at += line.len();
        line
    }

    /// The rest of the line, as a [name](uncommented) that may hold spaces.
    pub fn rest(&mut self) -> String {
        uncommented(&self.line()).to_owned()
    }

    /// The next word on this line, which must be a number.
    #[inline]
    pub fn number(&mut self, what: &str) -> Result<f64, Fault> {
        if self.has_word()
            && let Ok((value, length)) = fast_float2::parse_partial(&self.text[self.at..])
            && self.text.get(self.at + length).is_none_or(|&next| next <= b' ')
        {
            self.at += length;
            return Ok(value);
        }
        self.odd_number(what)
    }

    #[cold]
    fn odd_number(&mut self, what: &str) -> Result<f64, Fault> {
        let cause = match self.word().map(|word| number(word).ok_or(word)) {
            Some(Ok(number)) => return Ok(number),
            Some(Err(word)) => format!("expected {what}, found {}", quoted(word)),
            None if self.at_end() => format!("the file ends where {what} should be; it is cut short"),
            None => format!("the line ends where {what} should be"),
        };
        Err(self.fault(cause))
    }

    /// The next word on this line, if there is one and it is a number. Making a fault would mean
    /// counting lines, which is too slow to do and throw away.
    #[inline]
    pub fn lenient_number(&mut self) -> Option<f64> {
        number(self.word()?)
    }

    #[inline]
    pub fn position(&mut self) -> Result<[f64; 3], Fault> {
        Ok([self.number("x")?, self.number("y")?, self.number("z")?])
    }

    /// The next word on this line, which must be a whole number that is not negative.
    pub fn whole(&mut self, what: &str) -> Result<u64, Fault> {
        whole(self.number(what)?, what).map_err(|cause| self.fault(cause))
    }

    /// Plain digits, if that is what comes next, with the cursor left just after them.
    #[inline]
    pub fn digits(&mut self) -> Option<u32> {
        let (mut value, mut at) = (0_u32, self.at);
        while let Some(digit @ b'0'..=b'9') = self.text.get(at) {
            value = value.wrapping_mul(10).wrapping_add(u32::from(digit - b'0'));
            at += 1;
        }
        let plain = (1..10).contains(&(at - self.at))
            && self.text.get(at).is_none_or(|&next| next <= b' ' || next == b'/');
        plain.then(|| {
            self.at = at;
            value
        })
    }

    /// Whether the cursor is in the middle of a word, on a slash.
    #[inline]
    pub fn on_slash(&self) -> bool {
        self.text.get(self.at) == Some(&b'/')
    }
}
