//! The settings that are one of a few names.

use strum::{Display, VariantArray};

use crate::matrices::Order;

/// How a scene is drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Style {
    /// Every edge, fading with distance. The nearest wins a dot.
    Wire,
    /// Edges, without what surfaces cover.
    #[default]
    Hidden,
    /// Edges, with what surfaces cover dim and broken.
    Dashed,
    /// Lit surfaces.
    Solid,
    /// The depth buffer itself.
    Depth,
    /// Vertices alone, fading with distance.
    Points,
}

/// Which edges are drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Edges {
    /// All of them while there is room on screen, and otherwise features.
    #[default]
    Auto,
    /// The edges of the file's polygons.
    All,
    /// Silhouettes, creases and borders.
    Feature,
}

/// How dots become characters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Glyphs {
    /// Braille for lines, and blocks for surfaces in colour.
    #[default]
    Auto,
    /// 2×4 dots in one colour.
    Braille,
    /// Characters shaped like the line in each cell.
    Ascii,
    /// 1×2 blocks in two colours.
    Half,
    /// 2×2 blocks in two colours.
    Quadrant,
    /// 2×3 blocks in two colours. The font needs Unicode 13.
    Sextant,
    /// 2×4 blocks in two colours. The font needs Unicode 16.
    Octant,
    /// For surfaces, the half, quadrant or eighth and the two colours that best fit each cell.
    Blocks,
}

impl Glyphs {
    pub(crate) fn are_blocks(self) -> bool {
        !matches!(self, Self::Auto | Self::Braille | Self::Ascii)
    }
}

impl Style {
    /// Whether what is behind a surface is left out altogether.
    pub(crate) fn hides_vertices(self) -> bool {
        self == Self::Hidden || self.shows_surfaces()
    }

    /// Whether surfaces are shown, and not merely used to hide edges.
    pub(crate) fn shows_surfaces(self) -> bool {
        matches!(self, Self::Solid | Self::Depth)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum ColorWhen {
    #[default]
    Auto,
    Always,
    Never,
}

/// What surfaces are made of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Materials {
    #[default]
    File,
    /// With no colours or textures, to show the shape alone.
    Clay,
    /// A colour for each part.
    Parts,
    /// For a scan: what each point was found to be, how much light it sent back, and how high it is.
    Classification,
    Intensity,
    Height,
}

/// How values are carried from a triangle's corners to its dots.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Interpolation {
    #[default]
    Perspective,
    /// Evenly across the screen, which is wrong.
    Affine,
}

/// What framing takes in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Fit {
    /// All but a cloud's far outliers.
    #[default]
    Bulk,
    All,
}

/// Which triangles are thrown away before they are rasterized.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Cull {
    /// The backs of those that their file marks as single-sided, in the solid style.
    #[default]
    Auto,
    /// Both sides of every triangle are drawn.
    None,
    /// Those that face away from the eye.
    Back,
    /// Those that face the eye.
    Front,
}

/// The way that a triangle's corners run, as they are seen in the picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub enum Winding {
    /// Counterclockwise.
    #[default]
    Ccw,
    /// Clockwise.
    Cw,
}

impl Cull {
    /// The winding that is culled, where triangles that wind as `front` face the eye.
    pub(crate) fn winding(self, front: Winding) -> Option<Winding> {
        match self {
            Self::Auto | Self::None => None,
            Self::Front => Some(front),
            Self::Back => Some(front.opposite()),
        }
    }
}

impl Winding {
    pub(crate) fn opposite(self) -> Self {
        cycle(self, 1)
    }

    /// From the sign of an area that was measured with y up.
    pub(crate) fn of_area(area: f64) -> Self {
        if area > 0.0 { Self::Ccw } else { Self::Cw }
    }
}

/// How the numbers of a matrix are listed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum MatrixLayout {
    #[default]
    Auto,
    RowMajor,
    ColumnMajor,
}

impl MatrixLayout {
    pub fn order(self) -> Option<Order> {
        match self {
            Self::Auto => None,
            Self::RowMajor => Some(Order::RowMajor),
            Self::ColumnMajor => Some(Order::ColumnMajor),
        }
    }
}

/// How far the clipper has come: through one plane and those before it, or to the end. The planes are in the
/// order in which it takes them, so each is also the index of its step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum ClipPlane {
    Left,
    Right,
    Bottom,
    Top,
    Near,
    Far,
    Section,
    #[default]
    All,
}

/// A stage of the pipeline, in the order that a vertex meets them. The four after `Eye` are the factors of
/// the projection.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Display, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Stage {
    Object,
    World,
    Eye,
    Facing,
    Centre,
    Scale,
    Depth,
    Clip,
    Ndc,
    Window,
    Fragments,
    Cells,
}

impl Stage {
    /// Whether it is a space that can be looked at from outside. The rest show the camera's own picture.
    pub fn is_space(self) -> bool {
        self < Self::Fragments
    }
}

/// How many colours a terminal has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Display, VariantArray)]
pub(crate) enum ColorDepth {
    #[strum(to_string = "none")]
    None,
    #[strum(to_string = "16")]
    Ansi16,
    #[strum(to_string = "256")]
    Ansi256,
    #[strum(to_string = "truecolor")]
    True,
}

/// A direction along one of the world's axes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Axis {
    X,
    #[default]
    Y,
    Z,
    #[strum(to_string = "-x")]
    MinusX,
    #[strum(to_string = "-y")]
    MinusY,
    #[strum(to_string = "-z")]
    MinusZ,
}

impl Axis {
    /// The one nearest to a direction. A tie goes to y.
    pub fn nearest(direction: [f64; 3]) -> Self {
        let size = direction.map(f64::abs);
        let axis = [2, 0].into_iter().fold(1, |best, axis| if size[axis] > size[best] { axis } else { best });
        Self::VARIANTS[axis + if direction[axis] < 0.0 { 3 } else { 0 }]
    }

    pub fn direction(self) -> [f64; 3] {
        let mut direction = [0.0; 3];
        direction[self as usize % 3] = if (self as usize) < 3 { 1.0 } else { -1.0 };
        direction
    }
}

/// Which views share the picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Layout {
    #[default]
    Camera,
    World,
    Eye,
    Ndc,
    /// The four above, together.
    Four,
    /// Top, front, side and isometric, as on a drawing.
    Multiview,
    /// The world view beside the camera's.
    Pair,
    /// The camera's view beside the same with the other interpolation.
    Compare,
}

impl Layout {
    /// Whether it has more than one view.
    pub fn is_divided(self) -> bool {
        matches!(self, Self::Four | Self::Multiview | Self::Pair | Self::Compare)
    }
}

/// What the viewer shows beside the picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Panel {
    #[default]
    Clip,
    Plane,
    Vertex,
    Matrices,
    Depth,
    Vanishing,
    Info,
    Parts,
    Interpolation,
    Explain,
    /// The working of a lesson's step.
    Working,
    /// What `check` or `diff` has found.
    Findings,
    None,
}

/// The choice `steps` after `current`, going round.
pub(crate) fn cycle<T: VariantArray + PartialEq + Copy>(current: T, steps: isize) -> T {
    let index = T::VARIANTS.iter().position(|&choice| choice == current).unwrap_or(0);
    T::VARIANTS[(index as isize + steps).rem_euclid(T::VARIANTS.len() as isize) as usize]
}
