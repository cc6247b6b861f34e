//! What a picture is drawn on: so many cells, of such a shape, with these colours and characters.

use ratatui::layout::Rect;

use crate::raster::RenderOptions;
use crate::scene::Setup;
use crate::settings::{Background, ColorDepth, Glyphs};
use crate::viewing::Viewport;

/// Up to each number of cells, how many samples a shaded dot has across and down. A small picture
/// has the finest detail in each dot, and the most time to spare.
const SAMPLES: [(usize, usize); 2] = [(3000, 4), (60_000, 2)];

/// The characters that can be relied on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Repertoire {
    Unicode,
    Ascii,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct CellTarget {
    pub columns: u16,
    pub rows: u16,
    pub cell_aspect: f64,
    pub colors: ColorDepth,
    pub background: Background,
    pub repertoire: Repertoire,
}

impl CellTarget {
    pub const MOST_CELLS: usize = 4_000_000;

    /// Plain text.
    pub fn new(columns: u16, rows: u16) -> Self {
        Self {
            columns,
            rows,
            cell_aspect: 2.0,
            colors: ColorDepth::None,
            background: Background::Auto,
            repertoire: Repertoire::Unicode,
        }
    }

    pub fn is_within_limit(&self) -> bool {
        usize::from(self.columns) * usize::from(self.rows) <= Self::MOST_CELLS
    }

    pub fn sized(&self, area: Rect) -> Self {
        Self { columns: area.width, rows: area.height, ..*self }
    }

    /// What `auto` comes to. Sextants and octants are never chosen, because many fonts lack them.
    pub fn glyphs(&self, setup: &Setup) -> Glyphs {
        match (setup.appearance.glyphs, self.repertoire) {
            (Glyphs::Auto, Repertoire::Ascii) => Glyphs::Ascii,
            (Glyphs::Auto, _)
                if setup.appearance.style.shows_surfaces() && self.colors >= ColorDepth::Ansi256 =>
            {
                Glyphs::Blocks
            }
            (Glyphs::Auto, _) => Glyphs::Braille,
            (chosen, _) => chosen,
        }
    }

    /// Whether words, markers and borders must be ASCII.
    pub fn is_plain(&self, setup: &Setup) -> bool {
        self.repertoire == Repertoire::Ascii || setup.appearance.glyphs == Glyphs::Ascii
    }

    pub fn options(&self, setup: &Setup) -> RenderOptions {
        let glyphs = self.glyphs(setup);
        let full_color = glyphs.are_blocks() && self.colors >= ColorDepth::Ansi256;
        let options = RenderOptions {
            style: setup.appearance.style,
            edges: setup.appearance.edges,
            seams: setup.appearance.seams,
            interpolation: setup.appearance.interpolation,
            materials: setup.appearance.materials,
            depth_bits: setup.appearance.depth_bits,
            background: self.background,
            full_color,
            outlined: !full_color,
            page: false,
            averaged: false,
            line_width: if glyphs == Glyphs::Ascii { 2.5 } else { 1.0 },
            samples: 1,
            simplified: false,
        };
        if !options.is_shaded() {
            return options;
        }
        let cells = usize::from(self.columns) * usize::from(self.rows);
        let samples = SAMPLES.iter().find(|&&(most, _)| cells <= most).map_or(1, |&(_, samples)| samples);
        RenderOptions { samples, line_width: samples as f64, ..options }
    }

    /// The dots that are drawn for an area.
    pub fn viewport(&self, area: Rect, setup: &Setup) -> Viewport {
        let [across, down] = self.glyphs(setup).samples(self.options(setup)).map(|dots| dots as u32);
        let cells = Viewport::of_cells(area.width, area.height, self.cell_aspect);
        Viewport { width: cells.width / 2 * across, height: cells.height / 4 * down, ..cells }
    }
}
