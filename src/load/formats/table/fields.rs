//! Splitting a row of a table into its fields.

use crate::load::text::number;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Separator {
    Mark(u8),
    /// Any run of blanks.
    Spaces,
}

/// In order of trust. Wherever a comma does not part the fields, it is a decimal comma.
pub(super) const SEPARATORS: [Separator; 5] = [
    Separator::Mark(b';'),
    Separator::Mark(b'|'),
    Separator::Mark(b'\t'),
    Separator::Mark(b','),
    Separator::Spaces,
];

/// What tables have where a value is not known.
const ABSENT: [&[u8]; 7] = [b"", b"-", b"na", b"n/a", b"null", b"none", b"<null>"];
const ERRORS: [&[u8]; 7] = [b"#N/A", b"#DIV/0!", b"#VALUE!", b"#REF!", b"#NAME?", b"#NUM!", b"#NULL!"];

/// Whether some text begins with what a spreadsheet puts in a cell that it could not work out.
pub(super) fn is_error(text: &[u8]) -> bool {
    ERRORS.iter().any(|error| text.starts_with(error))
}

pub(super) fn is_absent(field: &[u8]) -> bool {
    ABSENT.iter().any(|absent| field.eq_ignore_ascii_case(absent)) || is_error(field)
}

pub(super) fn is_number(field: &[u8]) -> bool {
    number(field).is_some()
}

impl Separator {
    /// The one under which a line has the most numbers, and its fields.
    pub fn best(line: &[u8]) -> (Self, Vec<&[u8]>) {
        let score = |(separator, fields): &(Self, Vec<&[u8]>)| {
            let numbers = fields.iter().filter(|field| is_number(field)).count();
            // The words of a note may be numbers too, so three columns are worth any count of words.
            let columns = *separator != Self::Spaces && numbers >= 3;
            (columns && fields.iter().all(|field| is_number(field) || !is_numbers(field)), numbers)
        };
        let all = SEPARATORS.into_iter().rev().map(|separator| (separator, separator.fields(line)));
        all.max_by_key(score).unwrap_or((Self::Spaces, Vec::new()))
    }

    pub fn fields(self, line: &[u8]) -> Vec<&[u8]> {
        let mut fields = Vec::new();
        self.split(line, &mut fields);
        fields
    }

    /// Nothing parts a field inside quotes, and `#` begins a comment where a word would begin.
    #[inline]
    pub fn split<'a>(self, line: &'a [u8], fields: &mut Vec<&'a [u8]>) {
        let parts = |byte: u8| match self {
            Self::Mark(mark) => byte == mark,
            Self::Spaces => byte <= b' ',
        };
        let follows_number =
            |text: &[u8]| text.ends_with(b" ") && text.len() < 100 && is_number(text.trim_ascii());
        fields.clear();
        let (mut start, mut quoted) = (0, false);
        for (at, &byte) in line.iter().enumerate() {
            match byte {
                b'"' => {
                    quoted = !quoted
                        && (line[at - usize::from(at > 0)] == b'"'
                            || line[start..at].iter().rev().all(|&byte| byte == b' '))
                }
                _ if quoted => {}
                b'#' if at > 0 && (self == Self::Spaces || follows_number(&line[start..at])) => {
                    return self.add(&line[start..at], fields);
                }
                _ if parts(byte) => {
                    self.add(&line[start..at], fields);
                    start = at + 1;
                }
                _ => {}
            }
        }
        self.add(&line[start..], fields);
    }

    #[inline]
    fn add<'a>(self, field: &'a [u8], fields: &mut Vec<&'a [u8]>) {
        // Spaces come in runs, but between two commas there is a field, however empty.
        match field.trim_ascii() {
            b"" | b"," if self == Self::Spaces => {}
            [b'"', inside @ .., b'"'] | [b'\'', inside @ .., b'\''] => fields.push(inside.trim_ascii()),
            field => fields.push(field),
        }
    }
}

/// Whether a field is several numbers with spaces between, and so was parted wrongly.
fn is_numbers(field: &[u8]) -> bool {
    let mut words = field.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    words.clone().count() > 1 && words.all(is_number)
}
