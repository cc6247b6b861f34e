//! A way of sending images to a terminal, with its limits.

use std::ops::Range;

use ratatui::layout::{Position, Rect};

use super::multiplexer::Kind;
use crate::pixels::kitty::{self, Placement};
use crate::pixels::{Image, Palette, iterm, sixel};

/// The best comes first. kitty's images are apart from the text; sixel's are large and cannot be stretched.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Protocol {
    Kitty,
    Iterm,
    Sixel,
}

/// Sizes are a width and a height in pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Device {
    pub(super) protocol: Protocol,
    pub cell: [u16; 2],
    /// The most colours in a sixel image.
    pub(super) registers: usize,
    /// The most that one sixel or iTerm2 image may cover.
    pub(super) largest: [u16; 2],
    /// Whether kitty's images can be put beneath text.
    pub(super) layered: bool,
    /// Under tmux, the pane's top left cell on the real screen.
    pub(super) pane: Option<[u16; 2]>,
}

impl Device {
    /// One with no limits, for bytes that go to a file or a pipe.
    pub fn new(protocol: Protocol) -> Self {
        Self { protocol, cell: [12, 24], registers: 256, largest: [u16::MAX; 2], layered: true, pane: None }
    }

    /// Bytes that are meant for the real terminal.
    pub(super) fn relay(&self, bytes: &[u8]) -> Vec<u8> {
        if self.is_relayed() { Kind::Tmux.wrap(bytes) } else { bytes.to_vec() }
    }

    /// Whether images go through tmux, which drops any that comes while it has a pane to redraw.
    pub fn is_relayed(&self) -> bool {
        self.pane.is_some()
    }

    /// Whether images are shown by kitty's placeholders. Under tmux, no other kind outlasts a scroll.
    pub fn is_virtual(&self) -> bool {
        self.protocol == Protocol::Kitty && self.is_relayed()
    }

    /// An image in kitty's protocol, with a limit on its `colors`.
    pub(super) fn whole(&self, image: &Image, colors: Option<usize>, placement: &Placement) -> Vec<u8> {
        let palette = colors.map(|most| Palette::new(image, most));
        let bytes = kitty::show(image, palette.as_ref(), placement);
        if !self.is_relayed() {
            return bytes;
        }
        // A backslash is no part of base 64, so each one ends a chunk.
        bytes.split_inclusive(|&byte| byte == b'\\').flat_map(|chunk| self.relay(chunk)).collect()
    }

    /// Parts of an image as sixel or iTerm2 images, each after the bytes that `travel` to its cell.
    /// The image is stretched over `cells` if they are given, and `windows` count from its corner.
    pub(super) fn tiles(
        &self,
        image: &Image,
        colors: Option<usize>,
        cells: Option<[usize; 2]>,
        windows: &[Rect],
        travel: impl Fn(Position) -> String,
    ) -> Vec<u8> {
        let image_size = [image.width, image.height];
        let size =
            cells.map_or(image_size, |cells| [0, 1].map(|axis| cells[axis] * usize::from(self.cell[axis])));
        let registers = (self.protocol == Protocol::Sixel).then_some(self.registers);
        let palette = colors.into_iter().chain(registers).min().map(|most| Palette::new(image, most));
        let show = |tile: Rect| match &palette {
            Some(palette) if self.protocol == Protocol::Sixel => {
                sixel::show(&image.part(self.pixels(tile, size, size), size), palette)
            }
            _ => {
                let cells = cells.map(|_| [tile.width, tile.height].map(usize::from));
                let part = image.part(self.pixels(tile, size, image_size), image_size);
                iterm::show(&part, palette.as_ref(), cells)
            }
        };
        let tiles = windows.iter().flat_map(|&window| self.divide(window));
        let placed = |tile: Rect| [travel(tile.as_position()).into_bytes(), show(tile)].concat();
        tiles.flat_map(|tile| self.relay(&placed(tile))).collect()
    }

    /// Cuts a window into tiles that are not too large.
    pub(super) fn divide(&self, window: Rect) -> impl Iterator<Item = Rect> {
        let [width, height] = [0, 1].map(|axis| (self.largest[axis] / self.cell[axis]).max(1));
        (window.top()..window.bottom()).step_by(height.into()).flat_map(move |y| {
            let columns = (window.left()..window.right()).step_by(width.into());
            columns.map(move |x| Rect::new(x, y, width, height).intersection(window))
        })
    }

    /// Which of an image's pixels some cells show, when it is shown at `size`.
    pub(super) fn pixels(&self, cells: Rect, size: [usize; 2], image_size: [usize; 2]) -> [Range<usize>; 2] {
        let sides = [[cells.left(), cells.right()], [cells.top(), cells.bottom()]];
        [0, 1].map(|axis| {
            let [start, end] =
                sides[axis].map(|side| usize::from(side) * usize::from(self.cell[axis]) * image_size[axis]);
            start / size[axis]..end.div_ceil(size[axis]).min(image_size[axis])
        })
    }
}
