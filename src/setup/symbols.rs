//! The names that a lesson's formulas can use: the numbers of the view, the scene's labels, and its own.

use std::collections::HashMap;

use cgmath::{Matrix as _, SquareMatrix};

use crate::figures::rounded;
use crate::formula::Matrix;
use crate::lesson::{Step, VariableKind};
use crate::scene::{Scene, VertexId};
use crate::settings::spelling::suggestion;
use crate::viewing::rig::Rig;
use crate::viewing::{Mat4, View};

/// A label is looked for among this many of the scene's first vertices.
const LABELLED: usize = 1000;

type OfRig = (&'static str, fn(&Rig) -> Matrix);
type OfView = (&'static str, fn(&View) -> Matrix);

/// These are known before the lens is, so a setting's formula can use them.
const OF_RIG: [OfRig; 5] = [
    ("eye", |rig| rig.camera.eye.extend(1.0).into()),
    ("target", |rig| rig.camera.target.extend(1.0).into()),
    ("up", |rig| rig.camera.up.extend(0.0).into()),
    ("distance", |rig| rig.camera.distance().into()),
    ("identity", |_| Mat4::identity().into()),
];

const OF_VIEW: [OfView; 18] = [
    ("u", |view| axis(view, 0)),
    ("v", |view| axis(view, 1)),
    ("w", |view| axis(view, 2)),
    ("near", |view| view.volume.near.into()),
    ("far", |view| view.volume.far.into()),
    ("left", |view| view.volume.window[0].into()),
    ("right", |view| view.volume.window[1].into()),
    ("bottom", |view| view.volume.window[2].into()),
    ("top", |view| view.volume.window[3].into()),
    ("fov", |view| view.volume.fov().into()),
    ("aspect", |view| view.volume.aspect().into()),
    ("view_plane", |view| view.volume.view_plane.into()),
    ("width", |view| f64::from(view.viewport.width).into()),
    ("height", |view| f64::from(view.viewport.height).into()),
    ("view", |view| view.view.matrix().into()),
    ("projection", |view| view.projection.matrix().into()),
    ("viewport", |view| view.viewport_matrix().matrix().into()),
    ("onto_plane", |view| onto_plane(view).into()),
];

const OF_SCENE: [&str; 3] = ["vertices", "selected", "model"];

fn axis(view: &View, row: usize) -> Matrix {
    view.view.matrix().row(row).truncate().extend(0.0).into()
}

/// The matrix that slides each point along its projector to the view plane, in world coordinates. With c the
/// centre of projection and π the plane, that is (π·c)p − (π·p)c.
fn onto_plane(view: &View) -> Mat4 {
    let centre = view.centre_of_projection();
    let mut plane = view.view.matrix().row(2) * view.convention.forward();
    plane.w -= view.volume.view_plane;
    let outer = Mat4::from_cols(centre * plane.x, centre * plane.y, centre * plane.z, centre * plane.w);
    Mat4::identity() - outer / outer.trace()
}

pub(crate) struct Symbols<'a> {
    scene: &'a Scene,
    rig: Rig,
    /// `None` while the settings that decide it are being worked out.
    view: Option<View>,
    /// The row of the selected vertex.
    selected: usize,
    /// The step's variable and its definitions, which hide any other meaning of their names.
    defined: HashMap<&'a str, Result<Matrix, String>>,
}

impl<'a> Symbols<'a> {
    /// `value` is that of a free variable, if it has been changed.
    pub(super) fn new(
        scene: &'a Scene,
        step: &'a Step,
        rig: Rig,
        value: Option<f64>,
        view: Option<(View, usize)>,
    ) -> Self {
        let selected = view.map_or(0, |(_, selected)| selected);
        let mut symbols =
            Self { scene, rig, view: view.map(|(view, _)| view), selected, defined: HashMap::new() };
        if let Some(variable) = &step.variable {
            symbols.defined.insert(&variable.name, Ok(variable_value(variable.kind, &rig, value).into()));
        }
        for (name, formula) in &step.definitions {
            let value = formula.value(&|name| symbols.get(name));
            symbols.defined.insert(name, value);
        }
        symbols
    }

    pub fn get(&self, name: &str) -> Result<Matrix, String> {
        if let Some(value) = self.defined.get(name) {
            return value.clone();
        }
        if let Some((_, value)) = OF_RIG.iter().find(|symbol| symbol.0 == name) {
            return Ok(value(&self.rig));
        }
        let Some(view) = &self.view else {
            return Err(format!(
                "a setting's formula can use its step's variable, `eye`, `target`, `up` and `distance`, but not `{name}`"
            ));
        };
        let labelled =
            || self.scene.vertices().take(LABELLED).find(|&vertex| self.scene.label(vertex) == name);
        if let Some(vertex) = labelled() {
            return Ok(self.scene.position(vertex).extend(1.0).into());
        }
        match OF_VIEW.iter().find(|symbol| symbol.0 == name) {
            Some((_, value)) => Ok(value(view)),
            None if OF_SCENE.contains(&name) => self.of_scene(name),
            None => Err(self.unknown(name)),
        }
    }

    fn of_scene(&self, name: &str) -> Result<Matrix, String> {
        let scene = self.scene;
        let selected = scene.vertex(self.selected).ok_or("the scene shows no vertices")?;
        let point = |vertex: VertexId| (scene.label(vertex), scene.position(vertex).extend(1.0));
        match name {
            "model" => Ok(scene.objects[selected.object].model.matrix().into()),
            "selected" => Ok(point(selected).1.into()),
            _ if scene.vertex_count() > Matrix::LONGEST => {
                Err(format!("`vertices` is for scenes of up to {}", Matrix::LONGEST))
            }
            _ => Ok(Matrix::of_points(scene.vertices().map(point).collect())),
        }
    }

    fn unknown(&self, name: &str) -> String {
        let mut names =
            Vec::from_iter(OF_RIG.map(|it| it.0).into_iter().chain(OF_VIEW.map(|it| it.0)).chain(OF_SCENE));
        names.extend(self.defined.keys());
        names.sort_unstable();
        format!("nothing is called `{name}`{}", suggestion(name, &names))
    }
}

pub(super) fn variable_value(kind: VariableKind, rig: &Rig, value: Option<f64>) -> f64 {
    match kind {
        VariableKind::Free(start) => value.unwrap_or(start),
        VariableKind::Distance => rounded(rig.camera.distance()),
    }
}
