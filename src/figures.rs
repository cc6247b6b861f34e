//! Numbers for people: in steady columns, never `-0.00`, and readable at any magnitude.

/// What stands for a value that does not exist.
pub(crate) const ABSENT: &str = "-";

/// The largest finite magnitude among some values.
pub(crate) fn magnitude(values: &[f64]) -> f64 {
    values.iter().filter(|value| value.is_finite()).fold(0.0, |most, value| most.max(value.abs()))
}

/// A number right-aligned in `width` characters, the first of which is always a space or a sign.
/// It stands among numbers of the given `magnitude`, which decides how many decimals matter.
pub(crate) fn column(value: f64, width: usize, magnitude: f64) -> String {
    let decimals = if magnitude < 0.5 { 4 } else { 2 };
    let tiny = magnitude < 0.005 && value.abs() > 1e-9 * magnitude;
    let lengths = if tiny { 0 } else { decimals + 1 };
    let fixed = (0..lengths).rev().map(|decimals| unsigned_zero(format!("{value:.decimals$}")));
    let scientific = (0..=2).rev().map(|decimals| format!("{value:.decimals$e}"));
    let mut forms = fixed.chain(scientific);
    let text = match value {
        _ if value.is_nan() => ABSENT.to_owned(),
        _ => forms
            .find(|text| text.trim_start_matches('-').len() < width - 1)
            .unwrap_or_else(|| format!("{value:.0e}")),
    };
    format!("{text:>width$}")
}

/// Several numbers that belong together, as columns.
pub(crate) fn columns(values: &[f64], width: usize) -> String {
    values.iter().map(|&value| column(value, width, magnitude(values))).collect()
}

/// A number in running text, to a count of significant `digits` and without trailing zeros.
pub(crate) fn significant(value: f64, digits: usize) -> String {
    if !value.is_normal() {
        return if value.is_nan() {
            ABSENT.to_owned()
        } else {
            (if value.is_finite() { 0.0 } else { value }).to_string()
        };
    }
    let rounded: f64 = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    match value.abs() {
        size if size >= 10.0_f64.powi(digits as i32) && size < 1e9 => format!("{value:.0}"),
        1e-4..1e9 => rounded.to_string(),
        _ => format!("{rounded:e}"),
    }
}

/// [`significant`], with what is below the `noise` of rounding taken for zero.
pub(crate) fn above_noise(value: f64, noise: f64, digits: usize) -> String {
    significant(if value.abs() < noise { 0.0 } else { value }, digits)
}

/// A number in running text, to three digits.
pub(crate) fn short(value: f64) -> String {
    significant(value, 3)
}

/// Numbers in running text. One that is mere rounding beside the others is zero.
pub(crate) fn list(values: &[f64], digits: usize) -> String {
    let noise = 1e-12 * magnitude(values);
    values.iter().map(|&value| above_noise(value, noise, digits)).collect::<Vec<_>>().join(", ")
}

/// A number to 12 digits, which turns 19.999999999999996 back into 20.
pub(crate) fn rounded(value: f64) -> f64 {
    format!("{value:.11e}").parse().unwrap_or(value)
}

/// A value that is exactly a simple fraction, and no whole number, as a worked example would write it.
pub(crate) fn fraction(value: f64) -> Option<String> {
    let is_whole = |number: f64| (number - number.round()).abs() < 1e-10;
    let denominator = (1..=999_u16).map(f64::from).find(|denominator| is_whole(value * denominator))?;
    (value.abs() < 100.0 && denominator > 1.0)
        .then(|| format!("{}/{denominator}", (value * denominator).round()))
}

/// A fraction for a value whose decimals would not soon end, and otherwise a decimal.
pub(crate) fn fraction_or_decimal(value: f64, digits: usize) -> String {
    let decimal = above_noise(value, 1e-12, digits);
    let is_exact = decimal.parse::<f64>().is_ok_and(|rounded| (rounded - value).abs() < 1e-11);
    if is_exact { decimal } else { fraction(value).unwrap_or(decimal) }
}

fn unsigned_zero(text: String) -> String {
    if text.bytes().all(|byte| b"-0.".contains(&byte)) { text.replace('-', "") } else { text }
}

/// Text with spaces after it, to fill a number of `columns`. Some characters take two, which `format!` does
/// not know.
pub(crate) fn padded(text: &str, columns: usize) -> String {
    format!("{text}{}", " ".repeat(columns.saturating_sub(unicode_width::UnicodeWidthStr::width(text))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_column_keeps_its_width_and_its_value_from_1e_minus_9_to_1e9() {
        for exponent in -9..=9 {
            for (width, sign) in [(6, 1.0), (6, -1.0), (7, -1.0), (9, 1.0)] {
                let value = sign * 2.0 * 10.0_f64.powi(exponent);
                let text = column(value, width, value.abs());
                assert_eq!(text.len(), width, "{text}");
                assert!(text.starts_with(' '), "{text}");
                assert!(
                    (text.trim().parse::<f64>().unwrap() / value - 1.0).abs() < 0.01,
                    "{text} for {value}"
                );
            }
        }
    }

    #[test]
    fn zero_never_has_a_sign() {
        assert_eq!(columns(&[-0.001, -0.0, 1.0], 6), "  0.00  0.00  1.00");
        assert_eq!(short(-0.0), "0");
    }

    #[test]
    fn running_text_drops_needless_digits() {
        assert_eq!([3.4000001, 1234.6, 2e-7, f64::INFINITY].map(short), ["3.4", "1235", "2e-7", "inf"]);
        assert_eq!(list(&[1.0, 1e-17], 3), "1, 0");
    }
}
