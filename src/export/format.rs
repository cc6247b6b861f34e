//! The kinds of file that a picture can be saved as.

use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Text,
    Ansi,
    Png,
    Gif,
    Svg,
}

impl Format {
    pub fn is_image(self) -> bool {
        matches!(self, Self::Png | Self::Gif | Self::Svg)
    }

    /// The one that a file's name asks for.
    pub fn of(path: &Path) -> Result<Self, &'static str> {
        match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
            "txt" => Ok(Self::Text),
            "ans" => Ok(Self::Ansi),
            "png" => Ok(Self::Png),
            "gif" => Ok(Self::Gif),
            "svg" => Ok(Self::Svg),
            _ => Err("the output's name must end in .txt, .ans, .png, .gif or .svg"),
        }
    }
}
