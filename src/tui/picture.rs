//! The viewer's picture, drawn in cells or as an image, and the key that says when it has changed.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::loaded::Lod;
use super::state::State;
use crate::color::Rgb;
use crate::inspect::pick::Pick;
use crate::picture::{CellRenderer, CellTarget, ImageRenderer, Pane, Picture, PixelTarget, Subject};
use crate::pixels::Image;
use crate::settings::{ColorDepth, Size, Style};
use crate::setup::Setup;
use crate::terminal::Device;
use crate::terminal::quality::QualityLevel;
use crate::widget::blit;

/// The most pixels that an image may have.
const MOST: u32 = 1 << 25;
/// The size of lettering, as a share of a cell's height. It then matches the panels' text.
const LETTERING: f64 = 0.8;

/// Everything that the picture depends on. While this stays the same, so does the picture.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct FrameKey {
    /// The id of the loaded scene.
    scene: u64,
    /// Whether the coarse LOD is all that can be drawn yet.
    provisional: bool,
    awaits_seams: bool,
    setup: Setup,
    pick: Option<Pick>,
    screen: CellTarget,
    picture: Rect,
    /// What it covers on the screen, with its inset.
    pub area: Rect,
    /// `None` if it is in cells.
    pub device: Option<Device>,
    pub paper: Rgb,
}

impl FrameKey {
    pub fn new(state: &State, device: Option<Device>, paper: Rgb) -> Self {
        let areas = state.areas();
        let area = areas.image();
        let fits = |device: &Device| {
            let [width, height] = size(area, device.cell);
            // A sixel image that touches the last row scrolls the screen.
            !area.is_empty()
                && area.bottom() < state.screen.rows
                && width.max(height) <= Size::LONGEST.into()
                && width * height <= MOST
        };
        Self {
            scene: state.loaded.id,
            provisional: state.loaded.is_huge() && !state.loaded.is_prepared(),
            awaits_seams: state.scene().awaits_intersections(),
            picture: areas.picture,
            setup: state.setup.clone(),
            pick: state.pointer.pick,
            screen: state.screen,
            paper,
            area,
            device: device
                .filter(|device| state.playlist.shown.is_some() && state.is_in_pixels() && fits(device)),
        }
    }

    /// Whether both are of one scene, on one device.
    pub fn has_same_scene(&self, other: &Self) -> bool {
        self.scene == other.scene && self.device == other.device
    }
}

fn size(area: Rect, cell: [u16; 2]) -> [u32; 2] {
    [u32::from(area.width) * u32::from(cell[0]), u32::from(area.height) * u32::from(cell[1])]
}

/// Draws the picture as an image, where `cell` is the size of a cell in the screen's pixels, and `shrink` of
/// those go across each of the image's own.
pub(super) fn image(
    state: &State,
    lod: Lod,
    cell: [u16; 2],
    paper: Rgb,
    shrink: f64,
    renderer: &mut ImageRenderer,
) -> Image {
    let (target, panes) = pixel_layout(state, cell, paper, shrink);
    let image =
        state.view().and_then(|camera| renderer.render_panes(&state.picture(lod), target, &panes, camera));
    image.unwrap_or_else(|_| Image::new(target.width.into(), target.height.into(), paper))
}

/// That image and its panes. They are those of the cells, so that the panels and the mouse agree with it.
pub(super) fn pixel_layout(
    state: &State,
    cell: [u16; 2],
    paper: Rgb,
    shrink: f64,
) -> (PixelTarget, Vec<Pane>) {
    let areas = state.areas();
    let pixel = |cells: u16, axis: usize| (f64::from(cells) * f64::from(cell[axis]) / shrink).ceil() as u16;
    let scaled = |Pane { subject, area }: Pane| {
        let (x, y) = (pixel(area.x, 0), pixel(area.y, 1));
        Pane { subject, area: Rect::new(x, y, pixel(area.right(), 0) - x, pixel(area.bottom(), 1) - y) }
    };
    let inset =
        Rect::new(areas.picture.width + 1, 0, areas.inset.width.saturating_sub(1), areas.inset.height);
    let inset = (!inset.is_empty()).then_some(Pane { subject: Subject::Inset, area: inset });
    let panes: Vec<Pane> = areas.panes.iter().copied().chain(inset).map(scaled).collect();

    let [width, height] = size(areas.image(), cell).map(|side| side as u16);
    let target = PixelTarget {
        width: pixel(areas.image().width, 0),
        height: pixel(areas.image().height, 1),
        paper,
        line_width: PixelTarget::new(width, height, state.screen.background).line_width / shrink,
        text_size: LETTERING * f64::from(cell[1]) / shrink,
    };
    (target, panes)
}

/// Draws the picture and its inset in characters, where they are on the screen.
pub(super) fn cells(state: &State, lod: Lod, level: QualityLevel, renderer: &mut CellRenderer) -> Buffer {
    let areas = state.areas();
    let style = if level == QualityLevel::Lines { Style::Hidden } else { state.setup.appearance.style };
    let picture = Picture { setup: &state.setup.with_style(style), ..state.picture(lod) };
    let colors = if level == QualityLevel::Indexed { ColorDepth::Ansi256 } else { state.screen.colors };
    let mut buffer = Buffer::empty(areas.image());
    let target = |area: Rect| CellTarget { colors, ..state.screen.sized(area) };
    if let Ok(grid) = renderer.render(&picture, &target(areas.picture)) {
        blit(grid, areas.picture, colors, &mut buffer);
    }
    if !areas.inset.is_empty()
        && let Ok(grid) = state.view().and_then(|view| renderer.inset(&picture, &target(areas.inset), view))
    {
        blit(grid, areas.inset, colors, &mut buffer);
    }
    buffer
}
