//! Cutting pasted text into numbers, words and marks.

/// A number, with how finely it was printed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Number {
    pub value: f64,
    /// The power of ten of its last digit.
    pub last: i32,
    /// Whether it was written with no point and no exponent, as an index or a count is.
    pub plain: bool,
    /// Its index among the text's tokens, by which it is accounted for.
    pub place: usize,
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        (self.value, self.last, self.plain) == (other.value, other.last, other.plain)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    Number(Number),
    Word(String),
    /// Punctuation, or the end of a line.
    Mark(char),
}

impl Number {
    /// One that was worked out, and not printed.
    pub fn exact(value: f64) -> Self {
        Self { value, last: -300, plain: false, place: 0 }
    }

    fn parse(word: &str) -> Option<Self> {
        let suffixes = ["_f32", "_f64", "f32", "f64", "f", "F", "d", "L", "h"];
        let bare = suffixes.iter().find_map(|suffix| word.strip_suffix(suffix)).unwrap_or(word);
        bare.trim_start_matches(['+', '-', '.']).chars().next().filter(char::is_ascii_digit)?;
        let value = bare.parse().ok().filter(|value: &f64| value.abs() < 1e60)?;
        let (digits, exponent) = bare.split_once(['e', 'E']).unwrap_or((bare, "0"));
        let decimals = digits.split_once('.').map_or(0, |(_, decimals)| decimals.len().min(99) as i32);
        let last = exponent.parse::<i32>().ok()?.clamp(-200, 200) - decimals;
        Some(Self { value, last, plain: !bare.contains(['.', 'e', 'E']), place: 0 })
    }
}

impl Token {
    pub fn number(&self) -> Option<Number> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }

    pub fn word(&self) -> Option<&str> {
        if let Self::Word(word) = self { Some(word) } else { None }
    }

    pub fn is(&self, marks: &str) -> bool {
        matches!(self, Self::Mark(mark) if marks.contains(*mark))
    }
}

pub(super) fn numbers(tokens: &[Token]) -> Vec<Number> {
    tokens.iter().filter_map(Token::number).collect()
}

/// Comments are left out. A quoted string with letters in it is one word, whatever digits it has.
pub(super) fn split(text: &str) -> Vec<Token> {
    split_code(&with_points(&code_and_comments(text).0))
}

pub(super) fn numbers_in_comments(text: &str) -> Vec<Number> {
    numbers(&split_code(&code_and_comments(text).1))
}

fn split_code(text: &str) -> Vec<Token> {
    let (mut tokens, mut rest) = (Vec::new(), text);
    while let Some(first) = rest.chars().next() {
        let quoted = rest.strip_prefix(['"', '\'']).and_then(|after| after.split_once([first, '\n']));
        let word = first_word(rest);
        let length = match quoted.filter(|(inside, _)| is_name(inside)) {
            Some((name, _)) => {
                tokens.push(Token::Word(name.to_owned()));
                name.len() + 2
            }
            None if let Some((number, length)) = fraction(rest, tokens.last()) => {
                tokens.push(Token::Number(number));
                length
            }
            None if let Some(sides) = image_size(word) => {
                for (name, side) in ["width", "height"].into_iter().zip(sides) {
                    tokens.extend([Token::Word(name.into()), Token::Mark(':'), Token::Number(side)]);
                }
                word.len()
            }
            None if !word.is_empty() => {
                tokens.push(Number::parse(word).map_or_else(|| Token::Word(word.to_owned()), Token::Number));
                word.len()
            }
            None => {
                let silent = (first.is_whitespace() && first != '\n') || "\"'".contains(first);
                tokens.extend((!silent).then_some(Token::Mark(first)));
                first.len_utf8()
            }
        };
        rest = &rest[length..];
    }
    for (place, token) in tokens.iter_mut().enumerate() {
        if let Token::Number(number) = token {
            number.place = place;
        }
    }
    tokens
}

fn first_word(text: &str) -> &str {
    let is_inside = |letter: char| letter.is_alphanumeric() || "+-._".contains(letter);
    &text[..text.find(|letter| !is_inside(letter)).unwrap_or(text.len())]
}

/// The fraction that the text starts with, and its length. A slash with spaces round it may also end a row,
/// so it divides only in a list that has commas. One of several slashes is in a date.
fn fraction(text: &str, before: Option<&Token>) -> Option<(Number, usize)> {
    let top = first_word(text);
    let dividend = Number::parse(top)?.value;
    let rest = text[top.len()..].trim_start_matches(' ').strip_prefix('/')?.trim_start_matches(' ');
    let bottom = first_word(rest);
    let after = &rest[bottom.len()..];
    let length = text.len() - after.len();
    let follows = |marks: &str| before.is_some_and(|token| token.is(marks));
    let is_listed = follows("[({,") && after.trim_start().starts_with([',', ']', ')', '}']);
    let is_fraction =
        !after.starts_with('/') && !follows("/") && (is_listed || !text[..length].contains(' '));
    let value = dividend / Number::parse(bottom)?.value;
    (is_fraction && value.abs() < 1e60).then_some((Number::exact(value), length))
}

/// Such as `848x480`, and not the `4x4` of a type.
fn image_size(word: &str) -> Option<[Number; 2]> {
    let side = |text: &str| Number::parse(text).filter(|side| side.plain && side.value >= 16.0);
    let (width, height) = word.split_once('x')?;
    Some([side(width)?, side(height)?])
}

/// Whether a string is a key or a path, and not numbers that were put in quotes.
fn is_name(inside: &str) -> bool {
    inside.starts_with(|first: char| first.is_alphabetic() || "./_".contains(first))
        && !inside.contains(['(', '[', ','])
        && Number::parse(inside).is_none()
}

/// The code keeps the text's lines.
fn code_and_comments(text: &str) -> (String, String) {
    let text = with_line_feeds(text).replace(['−', '–'], "-");
    let mut pieces = text.split("/*");
    let (mut outside, mut comments) = (pieces.next().unwrap_or_default().to_owned(), String::new());
    for (comment, after) in pieces.map(|piece| piece.split_once("*/").unwrap_or((piece, ""))) {
        comments.extend([comment, "\n"]);
        outside.extend(comment.matches('\n').chain([" ", after]));
    }
    let mut code = Vec::new();
    for line in outside.lines() {
        let start = [line.find("//"), line.find('#')].into_iter().flatten().min().unwrap_or(line.len());
        code.push(&line[..start]);
        comments.extend([&line[start..], "\n"]);
    }
    (code.join("\n"), comments)
}

pub(super) fn with_line_feeds(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// Makes decimal commas points. They are that if no number has a point, none has two commas, and
/// one has several digits after its comma.
fn with_points(text: &str) -> String {
    let is_gap = |letter: char| !(letter.is_ascii_digit() || ",.-".contains(letter));
    let runs = || text.split(is_gap).map(|run| run.trim_matches(','));
    let decimals = || runs().filter_map(|run| run.split_once(',')).map(|(_, decimals)| decimals);
    let has_point = runs().any(|run| run.trim_matches('.').contains('.'));
    let likely = decimals().any(|digits| digits.len() > 1) || decimals().count() >= 9;
    if has_point || !likely || decimals().any(|digits| digits.contains(',') || digits.starts_with('-')) {
        return text.to_owned();
    }
    let letters: Vec<char> = format!(" {text} ").chars().collect();
    let mend =
        |&[a, b, c]: &[char; 3]| if b == ',' && a.is_ascii_digit() && c.is_ascii_digit() { '.' } else { b };
    letters.array_windows().map(mend).collect()
}

/// What is wrong with the first word that stands where a number was meant, if one does.
pub(super) fn complaint(tokens: &[Token]) -> Option<String> {
    tokens.iter().enumerate().find_map(|(index, token)| {
        let word = token.word()?;
        let entry = || numbers(&tokens[..index]).len() + 1;
        let unsigned = word.trim_start_matches(['+', '-']).to_ascii_lowercase();
        if ["nan", "inf", "infinity"].contains(&unsigned.as_str()) {
            let advice =
                "look for a division by zero, such as near = far, a zero aspect, or up along the view";
            return Some(format!("entry {} is {word}: {advice}", entry()));
        }
        let numeric = unsigned.contains(|letter: char| letter.is_ascii_digit())
            && unsigned.chars().all(|letter| letter.is_ascii_digit() || ".e+-".contains(letter));
        (numeric && !unsigned.starts_with('e'))
            .then(|| format!("entry {}, `{word:.40}`, is not a usable number", entry()))
    })
}
