//! Render targets, which are grids of cells or images of pixels, and how a layout divides one into panes.

use cgmath::InnerSpace;
use ratatui::layout::Rect;

use crate::color::{Background, Rgb};
use crate::raster::{Detail, Output, RenderOptions};
use crate::scene::Scene;
use crate::settings::{ColorDepth, Edges, Glyphs, Layout, OrNone, Settings, Size};
use crate::setup::{Appearance, Setup, SetupError};
use crate::viewing::preset::Preset;
use crate::viewing::rig::Rig;
use crate::viewing::{Camera, CameraError, Lens, View, Viewport};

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

    /// A target for plain text, with no colour.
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

    /// The glyphs that are used. `auto` never chooses sextants or octants, because many fonts lack them.
    pub fn glyphs(&self, setup: &Setup) -> Glyphs {
        let is_shaded = setup.appearance.style.shows_surfaces() && self.colors >= ColorDepth::Ansi256;
        match (setup.appearance.glyphs, self.repertoire) {
            (Glyphs::Auto, Repertoire::Ascii) => Glyphs::Ascii,
            (Glyphs::Auto, _) if is_shaded => Glyphs::Blocks,
            (Glyphs::Auto, _) => Glyphs::Braille,
            (chosen, _) => chosen,
        }
    }

    /// Whether words, markers and borders must be ASCII.
    pub fn is_plain(&self, setup: &Setup) -> bool {
        self.repertoire == Repertoire::Ascii || setup.appearance.glyphs == Glyphs::Ascii
    }

    pub fn options(&self, setup: &Setup) -> RenderOptions {
        let Appearance { style, edges, seams, materials, interpolation, depth_bits, tests_depth, .. } =
            setup.appearance;
        let glyphs = self.glyphs(setup);
        let full_color = glyphs.are_blocks() && self.colors >= ColorDepth::Ansi256;
        let cells = usize::from(self.columns) * usize::from(self.rows);
        let samples = match SAMPLES.iter().find(|&&(most, _)| cells <= most) {
            Some(&(_, samples)) if full_color && style.shows_surfaces() => samples,
            _ => 1,
        };
        RenderOptions {
            style,
            edges,
            seams,
            materials,
            interpolation,
            point_size: setup.appearance.point_size.0,
            depth_bits,
            tests_depth,
            cull: setup.appearance.culled_winding(),
            single_sided_front: setup.appearance.single_sided_front(),
            background: self.background,
            paper: self.background.paper(),
            output: if full_color { Output::ColorCells { samples } } else { Output::Dithered },
            // A dithered surface is hard to read without its outlines.
            solid_edges: if full_color { None } else { Some(Edges::Feature) },
            detail: Detail::Full,
            line_width: if glyphs == Glyphs::Ascii { 2.5 } else { samples as f64 },
        }
    }

    /// The framebuffer's size for an area.
    pub fn viewport(&self, area: Rect, setup: &Setup) -> Viewport {
        let [across, down] =
            crate::cells::samples(self.glyphs(setup), self.options(setup)).map(|dots| dots as u32);
        let cells = Viewport::of_cells(area.width, area.height, self.cell_aspect);
        Viewport { width: cells.width / 2 * across, height: cells.height / 4 * down, ..cells }
    }

    /// The area that the camera's own view has, or would have if it were shown.
    pub fn camera_area(&self, layout: Layout) -> Rect {
        let camera_pane = panes(layout, self).into_iter().find(|pane| pane.subject == Subject::Camera);
        camera_pane.map_or(Rect::new(0, 0, self.columns, self.rows), |pane| pane.area)
    }

    /// The camera's viewport, at 2×4 dots a cell.
    pub fn camera_viewport(&self, layout: Layout) -> Viewport {
        let area = self.camera_area(layout);
        Viewport::of_cells(area.width, area.height, self.cell_aspect)
    }

    /// Works out the settings for a picture on this target.
    pub fn setup(&self, scene: &Scene, flags: &Settings) -> Result<Setup, SetupError> {
        let given = flags.over(&scene.settings);
        let layout = if let Some(OrNone(Some(_))) = given.implied_stage() {
            Layout::Camera
        } else {
            given.layout.unwrap_or_default()
        };
        Setup::new(scene, flags, self.camera_viewport(layout).aspect)
    }
}

/// A space that can be looked at from outside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Space {
    World,
    Eye,
    Ndc,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Subject {
    Camera,
    Outside(Space),
    /// The camera's view with the other interpolation.
    OtherInterpolation,
    /// The scene from close by, with projectors that lead to the eye.
    Inset,
    /// One of the flat views of a multiview drawing.
    Elevation(Preset),
}

impl Subject {
    /// The space, if this is an outside view.
    pub fn space(self) -> Option<Space> {
        if let Self::Outside(space) = self { Some(space) } else { None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Pane {
    pub subject: Subject,
    pub area: Rect,
}

/// The panes of a layout, with a gap of one cell between them.
pub(crate) fn panes(layout: Layout, target: &CellTarget) -> Vec<Pane> {
    use Subject::{Camera, Elevation, Outside};
    let wide = f64::from(target.columns) > 1.2 * f64::from(target.rows) * target.cell_aspect;
    let (subjects, across): (&[Subject], u16) = match layout {
        Layout::Camera => (&[Camera], 1),
        Layout::World => (&[Outside(Space::World)], 1),
        Layout::Eye => (&[Outside(Space::Eye)], 1),
        Layout::Ndc => (&[Outside(Space::Ndc)], 1),
        Layout::Pair => (&[Outside(Space::World), Camera], if wide { 2 } else { 1 }),
        Layout::Compare => (&[Camera, Subject::OtherInterpolation], if wide { 2 } else { 1 }),
        Layout::Four => (&[Outside(Space::World), Outside(Space::Eye), Outside(Space::Ndc), Camera], 2),
        // Third-angle projection: the top view above the front, and the right view beside it.
        Layout::Multiview => {
            (&[Elevation(Preset::Top), Camera, Elevation(Preset::Front), Elevation(Preset::Right)], 2)
        }
    };
    let down = subjects.len() as u16 / across;
    let width = target.columns.saturating_sub(across - 1) / across;
    let height = target.rows.saturating_sub(down - 1) / down;
    let area = |at: u16| Rect::new(at % across * (width + 1), at / across * (height + 1), width, height);
    (0..).zip(subjects).map(|(at, &subject)| Pane { subject, area: area(at) }).collect()
}

/// A flat view of the scene. All have one scale, so that lengths carry across from one to the next.
pub(super) fn elevation(
    scene: &Scene,
    rig: &Rig,
    preset: Preset,
    viewport: Viewport,
) -> Result<View, CameraError> {
    let [width, height, depth] = rig.compass().map(|axis| axis.dot(scene.bounds.size()).abs());
    let half = (0.65 * height.max(depth).max(width.max(depth) / viewport.aspect)).max(scene.radius / 100.0);
    let lens = Lens::orthographic([-half * viewport.aspect, half * viewport.aspect, -half, half]);
    let centre = scene.bounds.centre();
    let camera = Camera::new(centre + rig.compass()[2] * 3.0 * scene.radius, centre, rig.vertical);
    let mut rig = Rig { vertical: rig.vertical, ..Rig::new(camera, lens, rig.convention) };
    rig.apply(preset);
    rig.view(viewport, centre, 2.5 * scene.radius)
}

/// An image to draw in, for PNG, SVG or a terminal's graphics. Lengths are in pixels.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PixelTarget {
    pub width: u16,
    pub height: u16,
    pub paper: Rgb,
    pub line_width: f64,
    /// With 0, labels are left out.
    pub text_size: f64,
}

impl PixelTarget {
    /// The most pixels along a side, and in all.
    pub const LONGEST: f64 = Size::LONGEST as f64;
    pub const MOST: f64 = (1 << 27) as f64;
    /// A column's width in pixels, where no terminal says.
    pub const CELL_WIDTH: f64 = 12.0;

    pub fn is_within_limit(width: f64, height: f64) -> bool {
        width.max(height) <= Self::LONGEST && width * height <= Self::MOST
    }

    /// The background is white unless dark is asked for. Line width grows with the size of the image.
    pub fn new(width: u16, height: u16, background: Background) -> Self {
        let line_width = (f64::from(width.min(height)) / 500.0).max(1.0);
        let paper = background.paper().unwrap_or(Rgb::WHITE);
        Self { width, height, paper, line_width, text_size: 13.0 * line_width }
    }

    /// The same target as cells that are single pixels.
    pub fn as_cells(&self) -> CellTarget {
        let background = Background::of(self.paper);
        CellTarget { cell_aspect: 1.0, background, ..CellTarget::new(self.width, self.height) }
    }

    /// The panes of a picture that fills the image, and its camera.
    pub fn layout(&self, scene: &Scene, setup: &Setup) -> Result<(Vec<Pane>, View), CameraError> {
        let pixels = self.as_cells();
        Ok((panes(setup.layout, &pixels), setup.view(scene, pixels.camera_viewport(setup.layout))?))
    }

    /// How a setup is drawn with `samples` dots across each pixel.
    pub fn options(&self, setup: &Setup, samples: u32) -> RenderOptions {
        RenderOptions {
            paper: Some(self.paper),
            output: Output::Image { samples },
            solid_edges: None,
            line_width: (self.line_width * f64::from(samples)).max(1.0),
            ..self.as_cells().options(setup)
        }
    }

    /// The colour of labels that have none of their own.
    pub fn text_color(&self) -> Rgb {
        self.paper.ink()
    }
}
