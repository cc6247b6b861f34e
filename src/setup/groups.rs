//! The groups of values that a [`Setup`](super::Setup) is made of, beside its camera.

use std::sync::Arc;

use crate::color::Colormap;
use crate::scene::Scene;
use crate::scene::field_colors::{self, FieldColors};
use crate::settings::{
    ClipPlane, Cull, Edges, Fit, Glyphs, Interpolation, Materials, OrNone, PointSize, PrimitiveId, Settings,
    Stage, Style, ValueRange, Winding,
};
use crate::viewing::Vec3;

/// Things that are drawn with the scene to explain it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Aids {
    /// Unless this is set, the viewer shows labels and `render` does not.
    pub labels: Option<bool>,
    pub axes: bool,
    pub grid: bool,
    pub bounds: bool,
    pub guides: bool,
    pub projectors: bool,
    pub pinhole: bool,
    pub inset: bool,
    /// Whether to draw the scene's cameras. By default, only those that took photographs are drawn.
    pub cameras: Option<bool>,
    /// The ends of a dimension line.
    pub measure: Option<[Vec3; 2]>,
}

impl Aids {
    /// These, with the `given` settings in place of their own.
    pub(super) fn with(self, given: &Settings) -> Self {
        let ends = |[a, b, c, d, e, f]: [f64; 6]| [[a, b, c], [d, e, f]].map(Vec3::from);
        Self {
            labels: given.labels.or(self.labels),
            axes: given.axes.unwrap_or(self.axes),
            grid: given.grid.unwrap_or(self.grid),
            bounds: given.bounds.unwrap_or(self.bounds),
            guides: given.guides.unwrap_or(self.guides),
            projectors: given.projectors.unwrap_or(self.projectors),
            pinhole: given.pinhole.unwrap_or(self.pinhole),
            inset: given.inset.unwrap_or(self.inset),
            cameras: given.cameras.or(self.cameras),
            measure: given.measure.map_or(self.measure, |measure| measure.0.map(ends)),
        }
    }
}

/// Where an outside view is seen from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Observer {
    /// In degrees.
    pub right: f64,
    pub up: f64,
    pub zoom: f64,
}

/// As a setting gives it.
impl From<[f64; 3]> for Observer {
    fn from([right, up, zoom]: [f64; 3]) -> Self {
        Self { right, up, zoom }
    }
}

impl From<Observer> for [f64; 3] {
    fn from(Observer { right, up, zoom }: Observer) -> Self {
        [right, up, zoom]
    }
}

/// For the world, eye and NDC views.
pub(super) const OBSERVERS: [Observer; 3] = [
    Observer { right: 105.0, up: 25.0, zoom: 1.0 },
    Observer { right: 70.0, up: 20.0, zoom: 1.0 },
    Observer { right: 30.0, up: 18.0, zoom: 1.0 },
];

/// How the camera is placed when the settings give it no position.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Framing {
    /// Whether framing placed the camera, and should do so again if the picture changes shape.
    pub automatic: bool,
    /// Whether framing may raise or lower the target too, because none was given.
    pub free_target: bool,
    pub fit: Fit,
}

/// How surfaces and lines are drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Appearance {
    pub style: Style,
    pub edges: Edges,
    /// Unless this is set, seams are drawn whenever edges are.
    pub seams: Option<bool>,
    pub materials: Materials,
    pub interpolation: Interpolation,
    pub point_size: PointSize,
    pub glyphs: Glyphs,
    pub depth_bits: u8,
    pub tests_depth: bool,
    pub cull: Cull,
    pub front_face: Winding,
}

impl Default for Appearance {
    fn default() -> Self {
        Self {
            style: Style::default(),
            edges: Edges::default(),
            seams: None,
            materials: Materials::default(),
            interpolation: Interpolation::default(),
            point_size: PointSize::default(),
            glyphs: Glyphs::default(),
            depth_bits: 0,
            tests_depth: true,
            cull: Cull::default(),
            front_face: Winding::default(),
        }
    }
}

impl Appearance {
    pub fn culled_winding(&self) -> Option<Winding> {
        self.cull.winding(self.front_face)
    }

    /// Whether some of a scene's faces are culled because their file asks for it.
    pub fn culls_single_sided(&self, scene: &Scene) -> bool {
        let has_any =
            || scene.objects.iter().any(|object| !object.mesh.attributes.face.single_sided.is_empty());
        self.cull == Cull::Auto && self.style == Style::Solid && has_any()
    }

    /// If it is left to the files which faces are culled, the winding of the side that they keep.
    pub fn single_sided_front(&self) -> Option<Winding> {
        (self.cull == Cull::Auto).then_some(self.front_face)
    }

    /// This, with the `given` settings in place of its own.
    pub(super) fn with(self, given: &Settings) -> Self {
        Self {
            style: given.style.unwrap_or(self.style),
            edges: given.edges.unwrap_or(self.edges),
            seams: given.seams.or(self.seams),
            materials: given.materials.unwrap_or(self.materials),
            interpolation: given.interpolation.unwrap_or(self.interpolation),
            point_size: given.point_size.unwrap_or(self.point_size),
            glyphs: given.glyphs.unwrap_or(self.glyphs),
            depth_bits: given.depth_bits.unwrap_or(self.depth_bits),
            tests_depth: given.depth_test.unwrap_or(self.tests_depth),
            cull: given.cull.unwrap_or(self.cull),
            front_face: given.front_face.unwrap_or(self.front_face),
        }
    }
}

/// Which field colours the scene, and how.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ColorBy {
    /// The field's name is in these, with the range and the colour map that came of the two choices below.
    pub colors: Option<Arc<FieldColors>>,
    pub colormap: Colormap,
    pub range: Option<[f64; 2]>,
    pub has_legend: bool,
}

impl Default for ColorBy {
    fn default() -> Self {
        Self { colors: None, colormap: Colormap::Auto, range: None, has_legend: true }
    }
}

impl ColorBy {
    pub fn name(&self) -> Option<&str> {
        self.colors.as_ref().map(|colors| colors.name.as_str())
    }

    /// This, with the `given` settings in place of its own. A range goes with the field that it was given
    /// for.
    pub fn with(&self, scene: &Scene, given: &Settings) -> Result<Self, String> {
        let asked = given.materials.and_then(|materials| field_for(scene, materials));
        let name = given.color_by.as_ref().map_or(asked.or(self.name()), |name| name.0.as_deref());
        let kept_range = if name == self.name() || self.colors.is_none() { self.range } else { None };
        let new = Self {
            colors: self.colors.clone(),
            colormap: given.colormap.unwrap_or(self.colormap),
            range: given.range.map_or(kept_range, |range| range.0),
            has_legend: given.legend.unwrap_or(self.has_legend),
        };
        if (name, new.colormap, new.range) == (self.name(), self.colormap, self.range) {
            return Ok(new);
        }
        new.of_field(scene, name).map_err(|cause| format!("color-by: {cause}"))
    }

    /// The same choices for another scene. If that lacks the field, nothing is coloured.
    pub fn for_scene(&self, scene: &Scene) -> Self {
        self.of_field(scene, self.name()).unwrap_or(Self { colors: None, ..*self })
    }

    fn of_field(&self, scene: &Scene, name: Option<&str>) -> Result<Self, String> {
        let scene = scene.series.as_deref().unwrap_or(scene);
        let colors = name.map(|name| FieldColors::new(&scene.parts.objects, name, self.colormap, self.range));
        Ok(Self { colors: colors.transpose()?.map(Arc::new), ..*self })
    }

    /// The settings that give this again on top of those that are `saved` in a scene, added to the `rest`.
    pub(super) fn settings(&self, saved: &Settings, rest: Settings) -> Settings {
        Settings {
            color_by: (self.colors.is_some() || saved.color_by.is_some())
                .then(|| OrNone(self.name().map(Into::into))),
            colormap: (self.colormap != saved.colormap.unwrap_or_default()
                || self.colormap != Colormap::Auto)
                .then_some(self.colormap),
            range: (self.range.is_some() || saved.range.is_some()).then_some(ValueRange(self.range)),
            legend: (!self.has_legend || saved.legend.is_some()).then_some(self.has_legend),
            ..rest
        }
    }
}

/// The field that stands in for a scanner's readings, in a file that has them only as that.
fn field_for(scene: &Scene, materials: Materials) -> Option<&str> {
    let words: &[&str] = match materials {
        _ if scene.offers(materials) => &[],
        Materials::Classification => &["classification", "class", "label", "labels", "semantic"],
        Materials::Intensity => &["intensity", "reflectance", "reflectivity", "remission"],
        _ => &[],
    };
    field_colors::with_word(&scene.parts.objects, words)
}

/// The views that show the camera from outside: world space, eye space and NDC.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct OutsideViews {
    pub observers: [Observer; 3],
    /// How far the NDC view has gone from the frustum, at 0, to the cube, at 1.
    pub morph: f64,
}

/// Where the stepper is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stepper {
    pub stage: Stage,
    /// The stage that the picture is still on its way from, and the share of the way that it has come.
    pub from: Option<(Stage, f64)>,
    /// What the clipper is given. Unless one has been chosen, it is a triangle that gets cut.
    pub primitive: Option<PrimitiveId>,
    pub plane: ClipPlane,
}

impl Stepper {
    pub fn at(stage: Stage) -> Self {
        Self { stage, from: None, primitive: None, plane: ClipPlane::All }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Selection {
    /// A row in the list of all vertices.
    pub vertex: Option<usize>,
    /// The scene's own camera that was last looked through.
    pub camera: Option<usize>,
    /// The part that is highlighted.
    pub part: Option<usize>,
    /// An index among the scene's findings.
    pub finding: Option<usize>,
}

impl Selection {
    /// Without whatever another frame of a film does not have.
    pub fn within(mut self, scene: &Scene) -> Self {
        self.vertex.take_if(|row| *row >= scene.vertex_count());
        self.camera.take_if(|index| *index >= scene.cameras().len());
        self.part.take_if(|index| *index >= scene.parts.list.len());
        Self { finding: None, ..self }
    }
}
