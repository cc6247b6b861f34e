//! What particular terminals need, where no question would tell. They are known by the name that they give.

/// What is known of one terminal's images.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Images {
    /// They work as it says that they do.
    #[default]
    AsOffered,
    /// kitty's, with the placeholders that tmux needs.
    Placeholders,
    /// kitty's, but not beneath text.
    KittyOverText,
    /// iTerm2's, though it may not say so.
    AlsoIterm,
    /// iTerm2's, in place of any that it offers.
    OnlyIterm,
    /// None, whatever it offers, for this reason.
    None(&'static str),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Known {
    pub images: Images,
    pub has_true_color: bool,
}

/// A version as one number: 3.6.3 is 30603.
type Version = u32;
const ANY: Version = Version::MAX;

/// The start of a name, the first version that the row is not for, its images, and whether it has true
/// colour. The first row that fits is taken.
const TABLE: [(&str, Version, Images, bool); 15] = [
    // Without a graphics card it stops clearing its screen when an image is beneath text.
    ("kitty", 2800, Images::KittyOverText, true),
    // There is no query for placeholders.
    ("kitty", ANY, Images::Placeholders, true),
    ("ghostty", ANY, Images::Placeholders, true),
    // It drops a kitty image that comes in chunks.
    ("iterm2", 30603, Images::OnlyIterm, true),
    ("iterm2", ANY, Images::AlsoIterm, true),
    // It drops a kitty image that has no placement id when text is written over it.
    ("wezterm", ANY, Images::OnlyIterm, true),
    // VS Code's. It shows nothing for a kitty image beneath text.
    ("xterm.js", ANY, Images::OnlyIterm, true),
    // These two take iTerm2's images, and do not answer its query.
    ("mintty", ANY, Images::AlsoIterm, true),
    ("mlterm", ANY, Images::AlsoIterm, true),
    // It offers sixel whatever terminal is outside it. It passes colours on as they are, so those are unknown
    // too.
    ("zellij", 4500, Images::None("Zellij needs to be 0.45 or later"), false),
    // A name that comes from tmux itself means that our questions were not wrapped for the real terminal.
    ("tmux", ANY, Images::None("tmux is in the way, and TERM does not say so"), false),
    // In some versions these answer neither question about colour.
    ("konsole", ANY, Images::AsOffered, true),
    ("vte", ANY, Images::AsOffered, true),
    ("foot", ANY, Images::AsOffered, true),
    ("contour", ANY, Images::AsOffered, true),
];

impl Known {
    /// `name` is the answer to XTVERSION, such as `kitty(0.26.5)` or `iTerm2 3.5.14`.
    pub fn of(name: &str) -> Self {
        let name = name.to_lowercase();
        let row = TABLE.iter().find(|(start, fixed, ..)| {
            name.strip_prefix(start).is_some_and(|rest| *fixed == ANY || version(rest) < *fixed)
        });
        row.map_or(Self::default(), |&(_, _, images, has_true_color)| Self { images, has_true_color })
    }
}

/// Zellij gives its version as one number already. One that is not given counts as recent.
fn version(text: &str) -> Version {
    let numbers =
        text.split(|letter: char| !letter.is_ascii_digit()).filter_map(|digits| digits.parse().ok());
    match numbers.take(3).collect::<Vec<Version>>()[..] {
        [] => ANY,
        [whole] => whole,
        ref parts => parts.iter().zip([10_000, 100, 1]).map(|(part, unit)| part.min(&99) * unit).sum(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_holds_up_to_the_version_that_mended_the_fault() {
        for (name, images) in [
            ("iTerm2 3.5.14", Images::OnlyIterm),
            ("iTerm2 3.6.2", Images::OnlyIterm),
            ("iTerm2 3.6.3beta1", Images::AlsoIterm),
            ("iTerm2 3.10.0", Images::AlsoIterm),
            ("kitty(0.9.1)", Images::KittyOverText),
            ("kitty(1.0)", Images::Placeholders),
            ("Zellij(4500)", Images::AsOffered),
            ("Zellij(0.45.1)", Images::AsOffered),
            ("XTerm(379)", Images::AsOffered),
            ("xterm.js(6.1.0-beta.9)", Images::OnlyIterm),
        ] {
            assert_eq!(Known::of(name).images, images, "{name}");
        }
        assert!(
            ["Zellij(4301)", "Zellij(0.44.3)"]
                .iter()
                .all(|it| matches!(Known::of(it).images, Images::None(_)))
        );
    }
}
