//! Telling what columns hold from their numbers, where no header says.

/// A column's numbers in a sample of the rows. NaN stands for anything else.
pub(super) type Column = Vec<f64>;

/// How the channels of a colour are written.
pub(super) fn full(channels: &[&Column]) -> f64 {
    match channels.iter().flat_map(|column| column.iter().copied()).fold(0.0, f64::max) {
        ..=1.001 => 1.0,
        ..=255.0 => 255.0,
        _ => 65535.0,
    }
}

fn is_constant(column: &Column) -> bool {
    column.iter().all(|value| *value == column[0])
}

/// Whether a column counts the rows, one at a time.
pub(super) fn is_count(column: &[f64]) -> bool {
    column.len() >= 3 && column[0].fract() == 0.0 && column.array_windows().all(|[a, b]| b - a == 1.0)
}

/// Whether three columns could be a colour: all bytes or all fractions, and not all black.
fn is_color(three: &[&Column]) -> bool {
    let values = || three.iter().flat_map(|column| column.iter().copied());
    let is_byte = |value: f64| value.fract() == 0.0 && value <= 255.0;
    values().all(|value| value >= 0.0)
        && values().any(|value| value > 0.0)
        && (values().all(is_byte) || values().all(|value| value <= 1.0))
}

/// How surely three columns are a normal, if their length is 1. Pure red and pure blue have that too.
fn as_normal(three: &[&Column]) -> Option<u8> {
    let lengths =
        || (0..three[0].len()).map(|row| three.iter().map(|column| column[row].powi(2)).sum::<f64>().sqrt());
    let unit = lengths().filter(|length| (length - 1.0).abs() < 0.02).count();
    let values = || three.iter().flat_map(|column| column.iter());
    match unit > 0 && 10 * unit >= 9 * lengths().filter(|length| *length > 0.0).count() {
        false => None,
        // Two dim channels and a full alpha come close to a length of 1.
        true if three[2].iter().all(|value| *value == 1.0) && values().any(|value| value.fract() != 0.0) => {
            None
        }
        true if values().any(|value| *value < 0.0) => Some(2),
        true if values().any(|value| value.fract() != 0.0) => Some(1),
        true => three.iter().all(|column| is_constant(column)).then_some(0),
    }
}

/// Among the columns after the position, the first of the three that are a colour. It is doubtful
/// if they could be a colour and its alpha, or an intensity and a colour.
pub(super) fn color(columns: &[&Column]) -> Option<(usize, bool)> {
    let normal =
        columns.windows(3).enumerate().filter_map(|(start, three)| Some((as_normal(three)?, start))).max();
    let clear = |start: usize| normal.is_none_or(|(_, normal)| start.abs_diff(normal) >= 3);
    let fits = |start: usize| clear(start) && columns.get(start..start + 3).is_some_and(is_color);
    let first = (0..columns.len()).find(|&start| fits(start))?;
    if !fits(first + 1) {
        return Some((first, false));
    }
    let (four, last) = (&columns[first..first + 4], columns[first + 3]);
    let opaque = is_constant(last) && last[0] == full(four);
    let flat = four[1..].iter().all(|column| is_constant(column));
    // Fractions beside bytes, or numbers that never pass 1 beside bytes, are no channel of theirs.
    let (wide, led) = (full(&four[1..]) > 1.0, full(&four[..1]) > 1.0);
    Some(match (opaque, is_constant(four[0])) {
        (true, false) if flat => (first + 1, false),
        (true, _) => (first, false),
        _ => (first + 1, !is_constant(four[0]) && wide == led),
    })
}
