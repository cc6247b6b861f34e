//! A whole screen: text, with an image showing through the cells that are [windows](WINDOW).
//!
//! An image never covers text. Where an overlay lies on it, it is shown in rectangles that go round.
//! kitty is sent it once and shows parts of it, and the other protocols are sent each part.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Color;

use super::device::{Device, Protocol};
use super::diff::{BEGIN_SYNCHRONIZED, DiffEncoder, END_SYNCHRONIZED, WINDOW};
use crate::pixels::Image;
use crate::pixels::kitty::{self, Place, Placement};

/// tmux redraws a pane from its text alone, so it is asked to say when the pane is returned to.
const FOCUS_ON: &[u8] = b"\x1b[?1004h";
const FOCUS_OFF: &[u8] = b"\x1b[?1004l";

/// In seconds.
const BLANK_TIME: f64 = 0.4;

/// Knows what the terminal shows.
#[derive(Debug, Default)]
pub(crate) struct Display {
    encoder: DiffEncoder,
    /// The cells in which an image shows.
    windows: Vec<Rect>,
    /// The device that an image has been sent to, and which of the two kitty ids is next.
    used: Option<Device>,
    turn: u32,
}

impl Display {
    /// The next frame will clear the screen and start again.
    pub fn forget(&mut self) {
        self.encoder.forget();
        self.windows.clear();
    }

    /// Whether a screen has its windows elsewhere than the last image was made for.
    pub fn needs_image(&self, screen: &Buffer) -> bool {
        windows(screen) != self.windows
    }

    /// The bytes that stretch an image over an `area` of a screen, for the next [frame](Self::frame).
    pub fn encode(
        &self,
        device: &Device,
        screen: &Buffer,
        area: Rect,
        image: &Image,
        colors: Option<usize>,
    ) -> Vec<u8> {
        let id = kitty::first_id();
        let cells = [area.width, area.height].map(usize::from);
        let [left, top] = device.pane.unwrap_or_default().map(u32::from);
        let travel = |Position { x, y }| {
            format!("\x1b[{};{}H", top + u32::from(area.y + y) + 1, left + u32::from(area.x + x) + 1)
        };
        let within = |cells: Rect| Rect { x: cells.x - area.x, y: cells.y - area.y, ..cells };
        let windows: Vec<Rect> = windows(screen).into_iter().map(within).collect();
        if device.is_virtual() {
            // Its placeholders would all have to be sent again for another id.
            let [begin, end] = [BEGIN_SYNCHRONIZED, END_SYNCHRONIZED].map(|bytes| device.relay(bytes));
            [begin, device.whole(image, colors, &Placement::new(Place::Virtual(id), Some(cells))), end]
                .concat()
        } else if device.protocol == Protocol::Kitty {
            let size = [0, 1].map(|axis| cells[axis] * usize::from(device.cell[axis]));
            let place = if device.layered { Place::Beneath } else { Place::Over }(id + self.turn);
            let show = |(index, &window): (usize, &Rect)| {
                let source = (window.as_size() != area.as_size())
                    .then(|| device.pixels(window, size, [image.width, image.height]));
                let placement =
                    Placement { place, cells: Some([window.width, window.height].map(usize::from)), source };
                let shown = match index {
                    0 => device.whole(image, colors, &placement),
                    _ => kitty::show_again(&placement),
                };
                [travel(window.as_position()).into_bytes(), shown]
            };
            // The last image stays until the whole of this one has come.
            let pieces = windows.iter().enumerate().flat_map(show).chain([kitty::delete(id + 1 - self.turn)]);
            pieces.collect::<Vec<_>>().concat()
        } else {
            device.tiles(image, colors, Some(cells), &windows, travel)
        }
    }

    /// The writes that show a screen, with a fresh `image` in its `area` if there is one. There are
    /// none if it is already shown, and a second is to follow the first after a moment. The link's
    /// `speed` is in bytes a second.
    pub fn frame(
        &mut self,
        screen: &mut Buffer,
        area: Rect,
        image: Option<(Device, Vec<u8>)>,
        speed: Option<f64>,
    ) -> Vec<Vec<u8>> {
        let windows = windows(screen);
        let (moved, mut bytes) = (windows != self.windows, Vec::new());
        let is_stale = |old: &Device| windows.is_empty() || image.as_ref().is_some_and(|(new, _)| new != old);
        if let Some(old) = self.used.take_if(|old| is_stale(old)) {
            self.encoder.forget();
            bytes = cleanup_for(&old);
        }
        self.windows = windows;
        if !self.windows.is_empty()
            && let Some((device, image)) = image
        {
            let first = self.used.replace(device).is_none();
            // Characters are cleared from under an image, unless that would leave a blank for long.
            if first && speed.is_none_or(|speed| image.len() as f64 <= BLANK_TIME * speed) {
                self.encoder.forget();
            }
            bytes.extend(if first && device.is_relayed() && !device.is_virtual() { FOCUS_ON } else { b"" });
            bytes.extend(image);
            self.turn ^= 1;
        }
        let writes = match self.used {
            Some(device) if device.is_virtual() => {
                self.fill_with_placeholders(screen, area);
                vec![[bytes, self.encoder.frame(screen, b"", false)].concat()]
            }
            // tmux passes an image on at once, and may hold back the text that should go before it.
            Some(device) if device.is_relayed() && moved => {
                vec![self.encoder.frame(screen, b"", true), bytes]
            }
            device => {
                let is_kitty = device.is_some_and(|device| device.protocol == Protocol::Kitty);
                vec![self.encoder.frame(screen, &bytes, is_kitty)]
            }
        };
        writes.into_iter().filter(|write| !write.is_empty()).collect()
    }

    /// What must be sent on leaving, for the terminal to keep nothing of ours.
    pub fn cleanup(&self) -> Vec<u8> {
        self.used.as_ref().map(cleanup_for).unwrap_or_default()
    }

    fn fill_with_placeholders(&self, screen: &mut Buffer, area: Rect) {
        let id = kitty::first_id();
        for window in &self.windows {
            for at in window.positions() {
                let place = (at.x == window.x).then_some([at.x - area.x, at.y - area.y]);
                let (text, color) = kitty::placeholder(id, place);
                screen[at].set_symbol(&text).set_fg(Color::Indexed(color));
            }
        }
    }
}

fn cleanup_for(device: &Device) -> Vec<u8> {
    match device.protocol {
        Protocol::Kitty => [0, 1].map(|turn| device.relay(&kitty::delete(kitty::first_id() + turn))).concat(),
        _ if device.is_relayed() => FOCUS_OFF.to_vec(),
        _ => Vec::new(),
    }
}

/// A screen's window cells, as rectangles from the top down.
fn windows(screen: &Buffer) -> Vec<Rect> {
    let mut windows: Vec<Rect> = Vec::new();
    for (y, row) in (0..).zip(screen.content.chunks(usize::from(screen.area.width).max(1))) {
        let mut x = 0;
        for run in row.chunk_by(|a, b| (a.symbol() == WINDOW) == (b.symbol() == WINDOW)) {
            let width = run.len() as u16;
            match windows.iter_mut().find(|above| (above.x, above.width, above.bottom()) == (x, width, y)) {
                _ if run[0].symbol() != WINDOW => {}
                Some(above) => above.height += 1,
                None => windows.push(Rect::new(x, y, width, 1)),
            }
            x += width;
        }
    }
    windows
}
