//! What is on screen, as the bytes of a file: the picture alone, or with its caption and the panels.

use std::path::Path;
use std::time::Duration;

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
use crate::export::screen::Screen;
use crate::export::{gif, png, svg};
use crate::picture::{CellRenderer, CellTarget, ImageRenderer, PixelTarget};
use crate::pixels::Image;
use crate::settings::{ColorDepth, Panel, Size};
use crate::terminal::quality::QualityLevel;
use crate::viewing::CameraError;

/// An image is about this many pixels wide, unless its size is given.
const WIDTH: u16 = 1200;

/// The picture, in the format that a file's name asks for.
pub(super) fn picture(state: &State, path: &Path) -> Result<Vec<u8>, String> {
    let format = Format::of(path)?;
    let mut state = for_format(state, format);
    if let Some(size) = state.screen_flags.size {
        resize(&mut state, size);
    }
    if !format.is_image() {
        if !state.screen.is_within_limit() {
            return Err(format!("the size is over the limit of {} cells", CellTarget::MOST_CELLS));
        }
        return Ok(text(&cells(&state), format));
    }
    let (cell, paper) = (cell_size(&state, state.areas().image())?, paper(&state));
    if format == Format::Svg {
        let (page, elements) = picture_as_svg(&state, cell, paper).map_err(|error| error.to_string())?;
        return Ok(svg::document(state.scene().name(), page, &[(elements, Duration::ZERO)]).into_bytes());
    }
    encoded(picture::image(&state, Lod::Full, cell, paper, 1.0, &mut ImageRenderer::default()), format)
}

/// The picture with its border, its caption and the panels.
pub(super) fn screen(state: &State, path: &Path) -> Result<Vec<u8>, String> {
    let format = Format::of(path)?;
    let mut state = for_format(state, format);
    if !format.is_image() {
        return Ok(screen_as_text(&state, format));
    }
    state.screen.colors = ColorDepth::True;
    let area = without_footer(&state);
    let (cell, paper) = (cell_size(&state, area)?, paper(&state));
    if format == Format::Svg {
        let elements = screen_as_svg(&state, cell, paper).map_err(|error| error.to_string())?;
        let page = PixelTarget {
            paper,
            ..PixelTarget::new(area.width * cell[0], area.height * cell[1], Background::Auto)
        };
        return Ok(svg::document(state.scene().name(), page, &[(elements, Duration::ZERO)]).into_bytes());
    }
    encoded(screen_as_image(&state, cell, paper), format)
}

pub(super) fn screen_as_text(state: &State, format: Format) -> Vec<u8> {
    text(&screen_buffer(state, Some(&cells(state))), format)
}

/// `cell` is the size of a cell in pixels.
pub(super) fn screen_as_image(state: &State, cell: [u16; 2], paper: Rgb) -> Image {
    let (buffer, area) = (screen_buffer(state, None), state.areas().image());
    let [width, height] = cell.map(usize::from);
    let mut image =
        Image::new(width * usize::from(buffer.area.width), height * usize::from(buffer.area.height), paper);
    if !area.is_empty() {
        let picture = picture::image(state, Lod::Full, cell, paper, 1.0, &mut ImageRenderer::default());
        image.paste(&picture, [width * usize::from(area.x), height * usize::from(area.y)]);
    }
    Screen::new(&buffer, cell, paper).paint(&mut image);
    image
}

pub(super) fn screen_as_svg(state: &State, cell: [u16; 2], paper: Rgb) -> Result<Vec<String>, CameraError> {
    let area = state.areas().image();
    let mut elements =
        vec![format!(r#"<g transform="translate({} {})">"#, area.x * cell[0], area.y * cell[1])];
    elements.extend(picture_as_svg(state, cell, paper)?.1);
    elements.push("</g>".to_owned());
    elements.extend(Screen::new(&screen_buffer(state, None), cell, paper).svg());
    Ok(elements)
}

fn picture_as_svg(
    state: &State,
    cell: [u16; 2],
    paper: Rgb,
) -> Result<(PixelTarget, Vec<String>), CameraError> {
    let (page, panes) = picture::pixel_layout(state, cell, paper, 1.0);
    Ok((page, svg::elements(&state.picture(Lod::Full), page, &panes, state.view()?)?))
}

/// Without the picture's `cells`, its place is left blank.
fn screen_buffer(state: &State, cells: Option<&Buffer>) -> Buffer {
    let mut buffer = Buffer::empty(state.screen_area());
    draw(state, cells, &mut buffer);
    buffer.resize(without_footer(state));
    buffer
}

/// The footer is about the keys, and not about the scene.
fn without_footer(state: &State) -> Rect {
    Rect { height: state.screen.rows - state.areas().status.height, ..state.screen_area() }
}

/// The pixels of each cell, in an image of an `area` of the screen.
fn cell_size(state: &State, area: Rect) -> Result<[u16; 2], String> {
    let scaled = if state.screen_flags.size.is_some() { 0 } else { WIDTH / area.width.max(1) };
    let width = scaled.max(PixelTarget::CELL_WIDTH as u16);
    let cell = [width, (f64::from(width) * state.screen.cell_aspect).round() as u16];
    let [across, down] = [(area.width, cell[0]), (area.height, cell[1])]
        .map(|(cells, side)| f64::from(cells) * f64::from(side));
    if area.is_empty() || !PixelTarget::is_within_limit(across, down) {
        return Err(format!("an image cannot have {across}x{down} pixels"));
    }
    Ok(cell)
}

fn paper(state: &State) -> Rgb {
    state.screen.background.paper().or(Background::Dark.paper()).unwrap_or(Rgb::BLACK)
}

fn encoded(image: Image, format: Format) -> Result<Vec<u8>, String> {
    let (frames, mut bytes) = ([Ok((image, Duration::ZERO))].into_iter(), Vec::new());
    let written =
        if format == Format::Gif { gif::write(frames, &mut bytes) } else { png::write(frames, &mut bytes) };
    written.map(|()| bytes).map_err(|error| error.to_string())
}

/// The state with nothing open over the picture. Plain text has no colours, so surfaces are dithered there.
fn for_format(state: &State, format: Format) -> State {
    state.scene().settle_intersections();
    let mut state = State { mode: Mode::Steering, message: None, ..state.clone() };
    state.lesson.has_offered_pixels = true;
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
