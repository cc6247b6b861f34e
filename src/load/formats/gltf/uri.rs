//! What a URI in a glTF file stands for.

use std::borrow::Cow;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;

pub(super) enum Uri<'a> {
    /// In base 64.
    Data(&'a str),
    File(Cow<'a, str>),
}

pub(super) fn parse(uri: &str) -> Uri<'_> {
    match uri.strip_prefix("data:").and_then(|rest| rest.split_once(',')) {
        Some((_, data)) => Uri::Data(data),
        None => Uri::File(percent_encoding::percent_decode_str(uri).decode_utf8_lossy()),
    }
}

pub(super) fn decode(data: &str) -> Result<Vec<u8>, String> {
    STANDARD_NO_PAD
        .decode(data.trim_end_matches('='))
        .map_err(|error| format!("its data is not sound base64: {error}"))
}
