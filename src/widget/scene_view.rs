//! A scene as a widget, and as text, SVG or pixels.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::widgets::{StatefulWidget, Widget};

use super::blit::blit;
use super::error::SceneError;
use super::state::ViewState;
use crate::cells::Grid;
use crate::color::Background;
use crate::export::{svg, text};
use crate::picture::{CellTarget, Picture, PixelTarget};
use crate::scene::Scene;
use crate::settings::{ColorDepth, Cull, Edges, Glyphs, OrNone, Settings, Style, ValueRange, Winding};
use crate::setup::{Setup, SetupError};

/// Draws a [`Scene`] in an area, framed to fill it unless the scene or the state has a camera of its own.
///
/// Render it as a plain widget for a still picture, or with a [`ViewState`] to steer it and to
/// reuse its buffers. Cells that the scene does not cover are left as they are.
///
/// ```
/// use clipspace::{Scene, SceneView, Style, ViewState};
/// use ratatui::{buffer::Buffer, layout::Rect, widgets::StatefulWidget};
///
/// let scene = Scene::open("cubes")?;
/// let mut state = ViewState::default();
/// state.orbit(15.0, 0.0);
///
/// let mut buffer = Buffer::empty(Rect::new(0, 0, 40, 12));
/// SceneView::new(&scene).style(Style::Dashed).render(buffer.area, &mut buffer, &mut state);
/// assert!(buffer.content.iter().any(|cell| cell.symbol() != " "));
/// # Ok::<(), clipspace::LoadError>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct SceneView<'a> {
    scene: &'a Scene,
    style: Option<Style>,
    edges: Option<Edges>,
    glyphs: Option<Glyphs>,
    cull: Option<Cull>,
    front_face: Option<Winding>,
    highlight: Option<usize>,
    color_by: Option<String>,
    range: Option<[f64; 2]>,
    colors: ColorDepth,
    background: Background,
}

impl<'a> SceneView<'a> {
    /// The scene as it asks to be shown, in 256 colours that read on dark and on light.
    pub fn new(scene: &'a Scene) -> Self {
        let (colors, background) = (ColorDepth::Ansi256, Background::Auto);
        Self {
            scene,
            style: None,
            edges: None,
            glyphs: None,
            cull: None,
            front_face: None,
            highlight: None,
            color_by: None,
            range: None,
            colors,
            background,
        }
    }

    /// Overrides the scene's style.
    pub fn style(self, style: Style) -> Self {
        Self { style: Some(style), ..self }
    }

    /// Colours it by a [field](crate::Part::field), or by `x`, `y` or `z`, with a legend. A name that the
    /// scene lacks is an error, and as a widget it then draws nothing.
    pub fn color_by(self, name: &str) -> Self {
        Self { color_by: Some(name.to_owned()), ..self }
    }

    /// Fixes the values at the two ends of the colour map, unless they are not finite and in order.
    pub fn color_range(self, low: f64, high: f64) -> Self {
        Self { range: (low < high && (high - low).is_finite()).then_some([low, high]), ..self }
    }

    /// Overrides which edges are drawn.
    pub fn edges(self, edges: Edges) -> Self {
        Self { edges: Some(edges), ..self }
    }

    /// Overrides the characters that it is drawn with.
    pub fn glyphs(self, glyphs: Glyphs) -> Self {
        Self { glyphs: Some(glyphs), ..self }
    }

    /// Throws away the triangles that face away from the eye, or those that face it.
    pub fn cull(self, cull: Cull) -> Self {
        Self { cull: Some(cull), ..self }
    }

    /// Says which way the corners of a front face run in the picture. Unless the scene says otherwise, it is
    /// counterclockwise.
    pub fn front_face(self, winding: Winding) -> Self {
        Self { front_face: Some(winding), ..self }
    }

    /// Highlights the part with this name, if there is one.
    pub fn highlight(self, part: &str) -> Self {
        Self { highlight: self.scene.part_named(part), ..self }
    }

    /// Uses 24-bit colour.
    pub fn true_color(self) -> Self {
        Self { colors: ColorDepth::True, ..self }
    }

    /// Uses no colour.
    pub fn monochrome(self) -> Self {
        Self { colors: ColorDepth::None, ..self }
    }

    /// Chooses colours for a dark background. Pixels and SVG then have one, in place of white.
    pub fn on_dark(self) -> Self {
        Self { background: Background::Dark, ..self }
    }

    /// Chooses colours for a light background.
    pub fn on_light(self) -> Self {
        Self { background: Background::Light, ..self }
    }

    /// The picture as plain text, with a line feed after each row.
    pub fn to_text(&self, columns: u16, rows: u16, state: &mut ViewState) -> Result<String, SceneError> {
        self.clone().monochrome().to_ansi(columns, rows, state)
    }

    /// The picture as text, with the escape codes of its colours.
    pub fn to_ansi(&self, columns: u16, rows: u16, state: &mut ViewState) -> Result<String, SceneError> {
        if !CellTarget::new(columns, rows).is_within_limit() {
            return Err(SceneError::TooLarge(columns, rows));
        }
        let mut bytes = Vec::new();
        let grid = self.cells(Rect { x: 0, y: 0, width: columns, height: rows }, state)?;
        text::append(grid, self.colors, &mut bytes);
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }

    /// A vector drawing with hidden lines removed. Its size is in pixels.
    pub fn to_svg(&self, width: u16, height: u16, state: &mut ViewState) -> Result<String, SceneError> {
        let (target, setup) = self.pixel_target([width, height], state)?;
        Ok(svg::drawing(&Picture::new(self.scene, &setup), target)?)
    }

    /// A smoothed image: red, green and blue for each pixel, row by row from the top.
    pub fn to_rgb(&self, width: u16, height: u16, state: &mut ViewState) -> Result<Vec<u8>, SceneError> {
        let (target, setup) = self.pixel_target([width, height], state)?;
        Ok(state
            .image_renderer
            .render(&Picture::new(self.scene, &setup), target)?
            .to_pixels()
            .into_flattened())
    }

    fn pixel_target(
        &self,
        size: [u16; 2],
        state: &mut ViewState,
    ) -> Result<(PixelTarget, Setup), SceneError> {
        let [width, height] = size;
        if !PixelTarget::is_within_limit(width.into(), height.into()) {
            return Err(SceneError::TooLarge(width, height));
        }
        let target = PixelTarget::new(width, height, self.background);
        Ok((target, self.setup(&target.as_cells(), Position::ORIGIN, state)?))
    }

    fn cells<'s>(&self, area: Rect, state: &'s mut ViewState) -> Result<&'s Grid, SceneError> {
        let Self { colors, background, .. } = *self;
        let target = CellTarget { colors, background, ..CellTarget::new(area.width, area.height) };
        let setup = self.setup(&target, area.as_position(), state)?;
        Ok(state.cell_renderer.render(&Picture::new(self.scene, &setup), &target)?)
    }

    fn setup(&self, target: &CellTarget, at: Position, state: &mut ViewState) -> Result<Setup, SceneError> {
        let Self { cull, front_face, .. } = *self;
        let mut setup =
            state.setup(self.scene, target, at, Settings { cull, front_face, ..Settings::default() })?;
        let color_by = self.color_by.clone().map(|name| OrNone(Some(name)));
        let given =
            Settings { color_by, range: self.range.map(|it| ValueRange(Some(it))), ..Settings::default() };
        setup.color_by = setup.color_by.with(self.scene, &given).map_err(SetupError::Settings)?;
        // A widget has labels, and a scale of depth, only if its scene asks for them.
        setup.aids.labels.get_or_insert(false);
        setup.appearance.style = self.style.unwrap_or(setup.appearance.style);
        setup.appearance.edges = self.edges.unwrap_or(setup.appearance.edges);
        setup.appearance.glyphs = self.glyphs.unwrap_or(setup.appearance.glyphs);
        setup.selection.part = self.highlight.or(setup.selection.part);
        Ok(setup)
    }
}

impl StatefulWidget for SceneView<'_> {
    type State = ViewState;

    fn render(self, area: Rect, buffer: &mut Buffer, state: &mut ViewState) {
        let area = area.intersection(buffer.area);
        // Scenes and cameras are checked when they are made. If they still leave no view, nothing is drawn.
        if let Ok(grid) = self.cells(area, state) {
            blit(grid, area, self.colors, buffer);
        }
    }
}

impl Widget for SceneView<'_> {
    fn render(self, area: Rect, buffer: &mut Buffer) {
        StatefulWidget::render(self, area, buffer, &mut ViewState::default());
    }
}
