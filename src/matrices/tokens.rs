//! Cutting pasted text into numbers, words and marks.

/// A number, with how finely it was printed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Number {
    pub value: f64,
    /// The power of ten of its last digit.
    pub last: i32,
    /// Whether it was written with no point and no exponent, as an index or a count is.
    pub plain: bool,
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
        Self { value, last: -300, plain: false }
    }

    fn parse(word: &str) -> Option<Self> {
        let suffixes = ["_f32", "_f64", "f32", "f64", "f", "F", "d", "L", "h"];
        let bare = suffixes.iter().find_map(|suffix| word.strip_suffix(suffix)).unwrap_or(word);
        bare.trim_start_matches(['+', '-', '.']).chars().next().filter(char::is_ascii_digit)?;
        let value = bare.parse().ok().filter(|value: &f64| value.abs() < 1e60)?;
        let (digits, exponent) = bare.split_once(['e', 'E']).unwrap_or((bare, "0"));
        let decimals = digits.split_once('.').map_or(0, |(_, decimals)| decimals.len().min(99) as i32);
        let last = exponent.parse::<i32>().ok()?.clamp(-200, 200) - decimals;
        Some(Self { value, last, plain: !bare.contains(['.', 'e', 'E']) })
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
    let text = with_points(&without_comments(&text.replace(['−', '–'], "-").replace('\r', "\n")));
    let is_inside = |letter: char| letter.is_alphanumeric() || "+-._".contains(letter);
    let (mut tokens, mut rest) = (Vec::new(), text.as_str());
    while let Some(first) = rest.chars().next() {
        let quoted = rest.strip_prefix(['"', '\'']).and_then(|after| after.split_once([first, '\n']));
        let length = match quoted.filter(|(inside, _)| is_name(inside)) {
            Some((name, _)) => {
                tokens.push(Token::Word(name.to_owned()));
                name.len() + 2
            }
            None if is_inside(first) => {
                let word = &rest[..rest.find(|letter| !is_inside(letter)).unwrap_or(rest.len())];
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
    tokens
}

/// Whether a string is a key or a path, and not numbers that were put in quotes.
fn is_name(inside: &str) -> bool {
    inside.starts_with(|first: char| first.is_alphabetic() || "./_".contains(first))
        && !inside.contains(['(', '[', ','])
        && Number::parse(inside).is_none()
}

fn without_comments(text: &str) -> String {
    let mut pieces = text.split("/*");
    let mut code = pieces.next().unwrap_or_default().to_owned();
    code.extend(pieces.flat_map(|piece| [" ", piece.split_once("*/").map_or("", |(_, after)| after)]));
    let lines = code.lines().filter_map(|line| line.split("//").next()?.split('#').next());
    lines.collect::<Vec<_>>().join("\n")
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
