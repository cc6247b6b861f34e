//! The screen's size, as the system has it.

/// More columns and rows than any screen has. A wild size must not be allocated.
const MOST: [u16; 2] = [2000, 1000];
/// The pixels that some SSH clients report, whatever their size.
pub(super) const MADE_UP: [u16; 2] = [640, 480];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Size {
    /// Columns and rows. A terminal that has never been given a size, such as a serial line, has none.
    pub cells: [u16; 2],
    pub pixels: [u16; 2],
}

impl Size {
    pub fn current() -> Self {
        let (cells, pixels) = match crossterm::terminal::window_size() {
            Ok(size) => ([size.columns, size.rows], [size.width, size.height]),
            Err(_) => (crossterm::terminal::size().map_or([80, 24], Into::into), [0; 2]),
        };
        let pixels = if pixels == MADE_UP { [0; 2] } else { pixels };
        Self { cells: [0, 1].map(|axis| cells[axis].min(MOST[axis])), pixels }
    }

    /// A cell's width and height in pixels, if they are believable. xterm counts its border in, so
    /// they are rounded down.
    pub fn cell(self) -> Option<[u16; 2]> {
        let [width, height] = [0, 1].map(|axis| self.pixels[axis].checked_div(self.cells[axis]));
        let (width, height) = (width?, height?);
        let is_plausible = (1.0..=3.5).contains(&(f64::from(height) / f64::from(width)));
        (is_plausible && (2..=128).contains(&width)).then_some([width, height])
    }
}
