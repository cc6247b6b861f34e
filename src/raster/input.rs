//! What the renderer is asked to draw.

use std::ops::Range;
use std::sync::Arc;

use cgmath::SquareMatrix;

use crate::color::{Background, Rgb};
use crate::scene::field_colors::FieldColors;
use crate::scene::{Object, Scene, Section};
use crate::settings::{Edges, Interpolation, Materials, Style, Winding};
use crate::viewing::{Mat4, Vec3, Vec4, View};

/// One scene through one view.
#[derive(Clone)]
pub(crate) struct RenderInput<'a> {
    pub scene: &'a Scene,
    pub view: View,
    pub options: RenderOptions,
    /// Applied to the scene before the view. This is how eye space and NDC are looked at from outside.
    pub warp: Mat4,
    /// A camera that is being looked at from outside. Whatever it would clip is dimmed.
    pub observed_camera: Option<View>,
    pub section: Option<Arc<Section>>,
    /// The parts that are highlighted.
    pub highlighted: Range<usize>,
    /// The field whose values take the place of the objects' own colours.
    pub field: Option<Arc<FieldColors>>,
    /// The cap that shows that field inside volumes. It takes the place of the section's own.
    pub cap_of_field: Option<Arc<Object>>,
    /// Which way is up in the world, for colouring a scan by height.
    pub vertical: Vec3,
    /// Lines that are not part of the scene. The warp is not applied to them.
    pub strokes: Vec<Stroke>,
}

impl<'a> RenderInput<'a> {
    pub fn new(scene: &'a Scene, view: View, options: RenderOptions) -> Self {
        Self {
            scene,
            view,
            options,
            warp: Mat4::identity(),
            observed_camera: None,
            section: None,
            highlighted: 0..0,
            field: None,
            cap_of_field: None,
            vertical: Vec3::unit_y(),
            strokes: Vec::new(),
        }
    }

    /// Whether splats are drawn as they were trained.
    pub fn shows_splats(&self) -> bool {
        let RenderOptions { style, materials, point_size, .. } = self.options;
        style == Style::Solid && materials == Materials::File && point_size.is_none() && self.field.is_none()
    }

    /// Roughly how much work it is to draw, on the scale of [`GRAIN`](crate::parallel::GRAIN).
    pub fn work(&self) -> usize {
        let dots = self.view.viewport.width as usize * self.view.viewport.height as usize;
        8 * self.scene.size() + dots / 8
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct RenderOptions {
    pub style: Style,
    pub edges: Edges,
    /// `None` draws seams wherever edges are drawn, unless those are the file's own.
    pub seams: Option<bool>,
    pub materials: Materials,
    pub interpolation: Interpolation,
    /// The width of a cloud's points, in pixels or in braille dots.
    pub point_size: Option<f64>,
    /// 0 leaves depth in floating point.
    pub depth_bits: u8,
    pub tests_depth: bool,
    /// Triangles that wind this way are not drawn.
    pub cull: Option<Winding>,
    /// In the solid style, a single-sided face is drawn only from the side where it winds this way in its own
    /// mesh.
    pub single_sided_front: Option<Winding>,
    pub background: Background,
    /// The background's very colour, if that is known.
    pub paper: Option<Rgb>,
    pub output: Output,
    /// What `Edges::Auto` means in the solid style: feature edges, or none.
    pub solid_edges: Option<Edges>,
    pub detail: Detail,
    /// How many dots wide a line will look.
    pub line_width: f64,
}

/// What the framebuffer will be turned into.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Output {
    /// Characters that show brightness by dithering, or by their shapes.
    Dithered,
    /// Block characters in colour, with `samples` of the framebuffer's dots across one braille dot.
    ColorCells { samples: usize },
    /// An image with `samples` dots across each pixel. Lines are thickened afterwards.
    Image { samples: u32 },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Detail {
    Full,
    /// Only the outline and the main features, for a scene that is a small part of a diagram.
    Simplified,
}

impl RenderOptions {
    pub fn is_full_color(&self) -> bool {
        self.output != Output::Dithered
    }

    pub fn is_image(&self) -> bool {
        matches!(self.output, Output::Image { .. })
    }

    /// How many of the framebuffer's dots go across one braille dot. It is more than 1 only in shaded cells.
    pub fn samples_per_dot(&self) -> usize {
        if let Output::ColorCells { samples } = self.output { samples } else { 1 }
    }

    /// Whether surfaces hide the lines behind them.
    pub fn hides_lines(&self) -> bool {
        self.tests_depth && !matches!(self.style, Style::Wire | Style::Points)
    }

    /// The options for looking at a camera from outside, where its own rasterizer's state does not apply.
    pub fn for_observer(self) -> Self {
        Self { depth_bits: 0, tests_depth: true, cull: None, ..self }
    }

    pub fn is_simplified(&self) -> bool {
        self.detail == Detail::Simplified
    }

    /// Whether surfaces are shown, and in full colour.
    pub fn is_shaded(&self) -> bool {
        self.is_full_color() && self.style.shows_surfaces()
    }

    /// Whether lines are drawn, whole or dashed, where a surface occludes them.
    pub fn shows_covered_lines(&self) -> bool {
        matches!(self.style, Style::Wire | Style::Dashed)
    }
}

impl Default for RenderOptions {
    fn default() -> Self {
        Self {
            style: Style::Hidden,
            edges: Edges::Auto,
            seams: None,
            interpolation: Interpolation::Perspective,
            materials: Materials::File,
            point_size: None,
            depth_bits: 0,
            tests_depth: true,
            cull: None,
            single_sided_front: None,
            background: Background::Auto,
            paper: None,
            output: Output::ColorCells { samples: 1 },
            solid_edges: None,
            detail: Detail::Full,
            line_width: 1.0,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StrokeStyle {
    /// Hidden by surfaces, like an edge.
    DepthTested,
    /// Dim and dotted, and hidden by surfaces.
    Dotted,
    /// Kept clear of the scene, even where it is in front.
    Behind,
    /// Drawn over everything.
    OnTop,
}

impl StrokeStyle {
    pub fn is_depth_tested(self) -> bool {
        matches!(self, Self::DepthTested | Self::Dotted)
    }
}

/// A line that is not part of the scene. An end with w = 0 is at infinity.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stroke {
    pub ends: [Vec4; 2],
    pub color: Rgb,
    pub style: StrokeStyle,
}

impl Stroke {
    pub fn new(from: Vec3, to: Vec3, color: Rgb, style: StrokeStyle) -> Self {
        Self { ends: [from.extend(1.0), to.extend(1.0)], color, style }
    }
}
