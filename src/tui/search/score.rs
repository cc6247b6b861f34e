//! How well what has been typed matches a command.

/// Words that people put round what they mean. They count where they match, and need not.
const FILLER: [&str; 14] =
    ["a", "the", "of", "to", "as", "my", "is", "it", "show", "set", "toggle", "change", "view", "mode"];

/// Whether a slip of the fingers or an abbreviation still matches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Spelling {
    Exact,
    Forgiven,
}

pub(super) struct Query {
    typed: String,
    words: Vec<String>,
    spelling: Spelling,
}

/// What a command can be found by.
pub(super) struct Candidate<'a> {
    pub name: &'a str,
    /// With commas between.
    pub aliases: &'a str,
    pub help: &'a str,
    pub keys: &'a [&'a str],
}

impl Query {
    pub fn new(text: &str, spelling: Spelling) -> Self {
        Self { typed: text.trim().to_owned(), words: words(text), spelling }
    }

    /// More is better. The whole of a name comes first, then a key, then the start of a name, and then
    /// whatever has all the words somewhere.
    pub fn score(&self, candidate: &Candidate<'_>) -> Option<u32> {
        let has_key = candidate.keys.contains(&self.typed.as_str());
        if self.words.is_empty() {
            return has_key.then_some(8000);
        }
        let phrase = self.words.join(" ");
        let name = words(candidate.name).join(" ");
        let aliases: Vec<String> = candidate.aliases.split(',').map(|alias| words(alias).join(" ")).collect();
        if name == phrase || aliases.contains(&phrase) {
            Some(9000)
        } else if has_key {
            Some(8000)
        } else if name.starts_with(&phrase) {
            Some(7000)
        } else if aliases.iter().any(|alias| alias.starts_with(&phrase)) {
            Some(6000)
        } else {
            self.score_words(candidate)
        }
    }

    fn score_words(&self, candidate: &Candidate<'_>) -> Option<u32> {
        let fields = [(candidate.name, 5), (candidate.aliases, 4), (candidate.help, 2)];
        let fields = fields.map(|(text, weight)| (words(text), weight));
        let is_filler = |word: &String| FILLER.contains(&word.as_str());
        let has_more_than_filler = !self.words.iter().all(is_filler);
        let mut total = 0;
        for word in &self.words {
            let in_field = |(known, weight): &(Vec<String>, u32)| {
                known.iter().map(|known| weight * self.likeness(word, known)).max().unwrap_or(0)
            };
            let is_short_for = self.spelling == Spelling::Forgiven && abbreviates(word, candidate.name);
            let best = fields.iter().map(in_field).max().unwrap_or(0).max(is_short_for.into());
            if best == 0 && !(is_filler(word) && has_more_than_filler) {
                return None;
            }
            total += best;
        }
        Some(total.min(5000))
    }

    /// From 0, for words that are not alike, to 10.
    fn likeness(&self, word: &str, known: &str) -> u32 {
        let ending = word.strip_prefix(known);
        if word == known {
            10
        } else if known.starts_with(word) || matches!(ending, Some("s" | "es" | "d" | "ed" | "ing")) {
            8
        } else if self.spelling == Spelling::Exact || word.len() < 3 {
            0
        } else if is_slip_for(word, known) {
            3
        } else {
            2 * u32::from(known.contains(word))
        }
    }
}

/// In lower case, with one spelling of colour.
fn words(text: &str) -> Vec<String> {
    let text = text.to_lowercase().replace("colour", "color");
    text.split(|letter: char| !letter.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(Into::into)
        .collect()
}

/// A word may have one letter wrong, missing, extra or swapped, and a long word two.
fn is_slip_for(word: &str, known: &str) -> bool {
    let allowed = if word.len() >= 8 { 2 } else { 1 };
    word.len().abs_diff(known.len()) <= allowed
        && word.chars().next() == known.chars().next()
        && strsim::osa_distance(word, known) <= allowed
}

fn abbreviates(word: &str, name: &str) -> bool {
    word.len() >= 2 && word.chars().next() == name.chars().next() && has_in_order(name, word)
}

/// Whether a text has all of some letters, in their order.
pub(super) fn has_in_order(text: &str, letters: &str) -> bool {
    let mut rest = text.chars();
    letters.chars().all(|letter| rest.any(|found| found == letter))
}
