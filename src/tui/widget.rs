//! A scene as a widget, for other ratatui programs.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::widgets::{StatefulWidget, Widget};

use super::theme::blit;
use crate::picture::{Composer, Medium, Picture};
use crate::scene::{Scene, Setup};
use crate::settings::{ColorDepth, Edges, Glyphs, Settings, Style};

/// Draws a [`Scene`] in an area, framed to fill it unless the scene has a camera of its own.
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
    settings: Settings,
    colors: ColorDepth,
}

impl<'a> SceneView<'a> {
    /// The scene as it asks to be shown, in 256 colours.
    pub fn new(scene: &'a Scene) -> Self {
        Self { scene, settings: Settings::default(), colors: ColorDepth::Ansi256 }
    }

    /// Overrides the scene's style.
    pub fn style(mut self, style: Style) -> Self {
        self.settings.style = Some(style);
        self
    }

    /// Overrides which edges are drawn.
    pub fn edges(mut self, edges: Edges) -> Self {
        self.settings.edges = Some(edges);
        self
    }

    /// Overrides the characters that it is drawn with.
    pub fn glyphs(mut self, glyphs: Glyphs) -> Self {
        self.settings.glyphs = Some(glyphs);
        self
    }

    /// Uses 24-bit colour.
    pub fn true_color(self) -> Self {
        Self { colors: ColorDepth::True, ..self }
    }

    /// Uses no colour.
    pub fn monochrome(self) -> Self {
        Self { colors: ColorDepth::None, ..self }
    }
}

/// How a [`SceneView`] has been steered from the view that its scene opens in.
#[derive(Debug, Default)]
pub struct ViewState {
    /// In degrees, to the right and up.
    orbit: [f64; 2],
    /// The logarithm of the factor on the distance.
    dolly: f64,
    composer: Composer,
}

impl ViewState {
    /// Carries the camera round the scene, to the right and up, in degrees.
    pub fn orbit(&mut self, right: f64, up: f64) {
        if (right + up).is_finite() {
            self.orbit = [(self.orbit[0] + right) % 360.0, (self.orbit[1] + up).clamp(-180.0, 180.0)];
        }
    }

    /// Moves the camera to `factor` times its distance from the scene.
    pub fn dolly(&mut self, factor: f64) {
        if factor > 0.0 {
            self.dolly = (self.dolly + factor.ln()).clamp(-12.0, 12.0);
        }
    }

    /// Goes back to the view that the scene opens in.
    pub fn reset(&mut self) {
        (self.orbit, self.dolly) = ([0.0; 2], 0.0);
    }

    fn steer(&mut self, setup: &mut Setup) {
        if self.orbit != [0.0; 2] || self.dolly != 0.0 {
            let elevation = |setup: &Setup| {
                cgmath::dot(setup.rig.camera.back(), setup.rig.vertical).clamp(-1.0, 1.0).asin().to_degrees()
            };
            // Climbing past the pole must not build up a debt that has to be undone.
            self.orbit[1] = self.orbit[1].clamp(-90.0 - elevation(setup), 90.0 - elevation(setup));
            setup.rig.orbit(self.orbit[0], self.orbit[1]);
            setup.rig.dolly(self.dolly.exp());
        }
    }
}

impl StatefulWidget for SceneView<'_> {
    type State = ViewState;

    fn render(self, area: Rect, buffer: &mut Buffer, state: &mut ViewState) {
        let area = area.intersection(buffer.area);
        let medium = Medium { colors: self.colors, ..Medium::new(area.width, area.height) };
        // A scene's settings were checked when it was loaded, so neither step has a way to fail.
        if let Ok(mut setup) = medium.setup(self.scene, &self.settings) {
            state.steer(&mut setup);
            if let Ok(grid) = state.composer.compose(&Picture::new(self.scene, &setup), &medium) {
                blit(grid, area, self.colors, buffer);
            }
        }
    }
}

impl Widget for SceneView<'_> {
    fn render(self, area: Rect, buffer: &mut Buffer) {
        StatefulWidget::render(self, area, buffer, &mut ViewState::default());
    }
}
