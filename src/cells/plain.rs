//! ASCII substitutes for the characters that are not ASCII.

/// The nearest ASCII character.
pub(crate) fn to_ascii(glyph: char) -> char {
    match glyph {
        ' '..='~' => glyph,
        '─' | '−' => '-',
        '│' => '|',
        '╭' | '╮' | '╰' | '╯' | '┼' => '+',
        '←' => '<',
        '→' | '▸' | '≥' => '>',
        '↑' | '▲' => '^',
        '↓' | '▼' => 'v',
        '□' => '#',
        '●' | '◆' => '@',
        '•' | '·' => '*',
        '○' => 'o',
        '×' => 'x',
        '÷' => '/',
        '′' => '\'',
        '°' => ' ',
        '…' | '░' => '.',
        '█' => '#',
        '₁' => '1',
        '₂' => '2',
        'α' => 'a',
        'θ' => 't',
        _ => '?',
    }
}

/// Text with the signs spelled out that no one ASCII character could stand for.
pub(crate) fn spelled(text: &str) -> String {
    let signs =
        [('≤', "<="), ('≥', ">="), ('α', "alpha"), ('θ', "theta"), ('∞', "inf"), ('×', "*"), ('²', "^2")];
    signs.into_iter().fold(text.to_owned(), |text, (sign, words)| text.replace(sign, words))
}

/// Whether a character is one of the braille or block characters that pictures are made of.
pub(crate) fn is_pictorial(glyph: char) -> bool {
    matches!(glyph, '\u{2580}'..='\u{259F}' | '\u{2800}'..='\u{28FF}' | '\u{1CC00}'..='\u{1CEBF}' | '\u{1FB00}'..='\u{1FBFF}')
}
