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
        '↑' => '^',
        '↓' => 'v',
        '●' | '◆' => '@',
        '•' | '·' => '*',
        '○' => 'o',
        '×' => 'x',
        '÷' => '/',
        '′' => '\'',
        '°' => ' ',
        '…' | '░' => '.',
        '█' => '#',
        _ => '?',
    }
}

/// Whether a character is one of the braille or block characters that pictures are made of.
pub(crate) fn is_pictorial(glyph: char) -> bool {
    matches!(glyph, '\u{2580}'..='\u{259F}' | '\u{2800}'..='\u{28FF}' | '\u{1CC00}'..='\u{1CEBF}' | '\u{1FB00}'..='\u{1FBFF}')
}
