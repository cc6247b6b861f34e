//! What is on screen, as the bytes of a file: the picture as PNG, SVG or text, or the whole screen as text.

use std::path::Path;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Modifier;
use unicode_width::UnicodeWidthStr;

use super::draw::draw;
use super::loaded::Lod;
use super::picture;
use super::state::{Mode, State};
use crate::cells::palette::Rendition;
use crate::color::{Background, Rgb};
use crate::export::format::Format;
use crate::export::{png, svg};
use crate::picture::{CellRenderer, CellTarget, ImageRenderer, Picture, PixelTarget};
use crate::settings::{ColorDepth, Panel, Size};
use crate::terminal::quality::QualityLevel;

/// An image is about this many pixels wide, unless its size is given.
const WIDTH: u16 = 1200;

/// The picture, in the format that a file's name asks for.
pub(super) fn picture(state: &State, path: &Path) -> Result<Vec<u8>, String> {
    let format = Format::of(path)?;
    let mut state = for_format(state, format);
    if let Some(size) = state.screen_flags.size {
        resize(&mut state, size);
    }
    let area = state.areas().image();
    if matches!(format, Format::Text | Format::Ansi) {
        if !state.screen.is_within_limit() {
            return Err(format!("the size is over the limit of {} cells", CellTarget::MOST_CELLS));
        }
        return Ok(text(&cells(&state), format));
    }
    let scaled = if state.screen_flags.size.is_some() { 0 } else { WIDTH / area.width.max(1) };
    let width = scaled.max(PixelTarget::CELL_WIDTH as u16);
    let cell = [width, (f64::from(width) * state.screen.cell_aspect).round() as u16];
    let [across, down] = [(area.width, cell[0]), (area.height, cell[1])]
        .map(|(cells, side)| f64::from(cells) * f64::from(side));
    if area.is_empty() || !PixelTarget::is_within_limit(across, down) {
        return Err(format!("an image cannot have {across}x{down} pixels"));
    }
    let paper = state.screen.background.paper().or(Background::Dark.paper()).unwrap_or(Rgb::BLACK);
    if format == Format::Svg {
        let (target, panes) = picture::pixel_layout(&state, cell, paper, 1.0);
        let layout = |_: &Picture<'_>| Ok((panes.clone(), state.view()?));
        let drawing = svg::drawing_of_panes(&[state.picture(Lod::Full)], target, layout);
        return drawing.map(String::into_bytes).map_err(|error| error.to_string());
    }
    let image = picture::image(&state, Lod::Full, cell, paper, 1.0, &mut ImageRenderer::default());
    let mut bytes = Vec::new();
    png::write_image(&image, &mut bytes).map_err(|error| error.to_string())?;
    Ok(bytes)
}

/// The picture with its border, its caption and the panels.
pub(super) fn screen(state: &State, path: &Path) -> Result<Vec<u8>, String> {
    let Ok(format @ (Format::Text | Format::Ansi)) = Format::of(path) else {
        return Err("the screen is saved as text, so the name must end in .txt or .ans".into());
    };
    let state = for_format(state, format);
    let mut buffer = Buffer::empty(state.screen_area());
    draw(&state, Some(&cells(&state)), &mut buffer);
    // The footer is about the keys, and not about the scene.
    let height = buffer.area.height - state.areas().status.height;
    buffer.resize(Rect { height, ..buffer.area });
    Ok(text(&buffer, format))
}

/// The state with nothing open over the picture. Plain text has no colours, so surfaces are dithered there.
fn for_format(state: &State, format: Format) -> State {
    let mut state = State { mode: Mode::Steering, message: None, ..state.clone() };
    if format == Format::Text {
        state.screen.colors = ColorDepth::None;
    }
    state
}

/// Makes the screen one on which the picture has a size.
fn resize(state: &mut State, Size(columns, rows): Size) {
    state.setup.panel = Panel::None;
    state.panels.caption = false;
    state.screen.columns = columns;
    state.screen.rows = rows;
    let picture = state.areas().image();
    state.screen.columns += columns - picture.width;
    state.screen.rows += rows - picture.height;
    if state.setup.framing.automatic {
        let aspect = state.picture_target().camera_viewport(state.setup.layout).aspect;
        state.setup.frame(&state.loaded.scene, aspect, 1);
    }
}

fn cells(state: &State) -> Buffer {
    picture::cells(state, Lod::Full, QualityLevel::Cells, &mut CellRenderer::default())
}

/// Each row ends in the terminal's own colours.
fn text(buffer: &Buffer, format: Format) -> Vec<u8> {
    let mut out = Vec::new();
    let mut current = Rendition::default();
    for row in buffer.content.chunks(usize::from(buffer.area.width).max(1)) {
        let mut column = 0;
        while let Some(cell) = row.get(column) {
            if format == Format::Ansi {
                let [bold, reversed] =
                    [Modifier::BOLD, Modifier::REVERSED].map(|it| cell.modifier.contains(it));
                current
                    .change(Rendition { foreground: cell.fg, background: cell.bg, bold, reversed }, &mut out);
            }
            out.extend(cell.symbol().as_bytes());
            column += cell.symbol().width().max(1);
        }
        current.change(Rendition::default(), &mut out);
        out.push(b'\n');
    }
    out
}
