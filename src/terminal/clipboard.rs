//! Setting the clipboard of the machine that the terminal runs on, with OSC 52.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::multiplexer::{Kind, Multiplexer};

/// screen drops a longer string that it is asked to pass on.
const SCREEN_PIECE: usize = 256;

/// The bytes that ask the terminal to copy some text. It does not say whether it has.
pub(crate) fn request(text: &str, multiplexer: Option<Multiplexer>) -> Vec<u8> {
    let request = format!("\x1b]52;c;{}\x07", STANDARD.encode(text)).into_bytes();
    match multiplexer.map(|multiplexer| multiplexer.kind) {
        None => request,
        // tmux takes the first with `set-clipboard on`, and passes on the second with `allow-passthrough on`.
        Some(Kind::Tmux) => [request.clone(), Kind::Tmux.wrap(&request)].concat(),
        Some(Kind::Screen) => {
            request.chunks(SCREEN_PIECE).flat_map(|piece| Kind::Screen.wrap(piece)).collect()
        }
    }
}
