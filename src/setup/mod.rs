//! From settings to a [`Setup`], which can be drawn and steered.

mod camera;
pub(crate) mod change;
pub(crate) mod glide;
mod groups;
pub(crate) mod marks;
pub(crate) mod review;
pub(crate) mod steps;
mod symbols;
mod to_settings;

use std::f64::consts::TAU;

use strum::VariantArray;

use self::groups::OBSERVERS;
use self::review::Warning;
use crate::figures::list;
use crate::formula::{Matrix, Scope};
use crate::lesson::Step;
use crate::mesh::Bounds;
use crate::scene::camera::named;
use crate::scene::{Filter, Placement, Scene, SceneCamera, field_colors};
use crate::settings::{Fit, Layout, OrNone, Panel, Settings, Stage, Style};
use crate::viewing::rig::Rig;
use crate::viewing::{Api, CameraError, Vec3, View, Viewport};

pub(crate) use camera::{DEFAULT_BEARING, frame_finding, signed_axes};
pub(crate) use groups::{Aids, Appearance, ColorBy, Framing, Observer, OutsideViews, Selection, Stepper};

pub(crate) use symbols::Symbols;

/// Framing looks at about this many vertices.
const FRAMING_SAMPLE: usize = 20_000;

/// Why settings make no view.
#[derive(Debug, thiserror::Error)]
pub(crate) enum SetupError {
    #[error("impossible camera: {0}")]
    Camera(#[from] CameraError),
    #[error("{0}")]
    Settings(String),
}

impl From<String> for SetupError {
    fn from(message: String) -> Self {
        Self::Settings(message)
    }
}

/// Everything that decides what a picture of a scene shows.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Setup {
    pub rig: Rig,
    /// The graphics API that names the convention, for as long as the two agree.
    pub api: Api,
    pub framing: Framing,
    pub appearance: Appearance,
    pub color_by: ColorBy,
    /// A, B, C and D of a section that keeps the points with Ax + By + Cz + D ≥ 0.
    pub section: Option<[f64; 4]>,
    pub aids: Aids,
    pub layout: Layout,
    /// While there is one, the layout is the camera's, and the stepper's stage is shown in its place.
    pub stepper: Option<Stepper>,
    pub outside: OutsideViews,
    pub selection: Selection,
    pub panel: Panel,
    /// The value of the step's variable, if it is a free one and has been changed.
    pub value: Option<f64>,
    /// The step that the diagram is still on its way from, and the share of the way that it has come.
    pub from_step: Option<(usize, f64)>,
    /// What is wrong with the matrices that the user has given, some of which may have been replaced since.
    pub warnings: Vec<Warning>,
}

impl Setup {
    /// Works out `flags` on top of the scene's own settings, for a picture of this `aspect`.
    pub fn new(scene: &Scene, flags: &Settings, aspect: f64) -> Result<Self, SetupError> {
        let given = flags.over(&scene.settings);
        check(&given)?;

        let camera = given.camera.as_ref().map(|name| named(scene.cameras(), name, &scene.name));
        let camera = camera.transpose().map_err(|cause| format!("camera: {cause}"))?;
        let mut rig = camera::rig(scene, &given, camera.map(|index| &scene.cameras()[index]))?;
        let value = camera::take_value(scene, scene.lesson.step(), &given, &mut rig)?;
        let mut setup = Self {
            rig,
            api: given.convention.unwrap_or_default(),
            framing: Framing {
                automatic: given.eye.is_none() && rig.view_matrix.is_none(),
                free_target: given.target.is_none(),
                fit: Fit::default(),
            },
            appearance: Appearance::default(),
            color_by: ColorBy::default(),
            section: None,
            aids: Aids::default(),
            layout: Layout::default(),
            stepper: None,
            outside: OutsideViews { observers: OBSERVERS, morph: 1.0 },
            selection: Selection { vertex: None, camera, part: None, finding: None },
            panel: Self::first_panel(scene),
            value,
            from_step: None,
            warnings: review::warnings(&given, &rig),
        };
        setup.adopt_picture(scene, &given)?;
        if scene.lesson.step().wording.opens_working {
            setup.panel = flags.panel.unwrap_or(Panel::Working);
        }
        let viewport = Viewport { aspect, ..Viewport::new(1, 1) };
        setup.view(scene, viewport)?;
        if setup.framing.automatic {
            setup.frame(scene, aspect, 1);
            if let Some(index) = setup.selection.finding {
                frame_finding(&mut setup.rig, scene, index, aspect);
                setup.framing.automatic = false;
            }
            setup.view(scene, viewport)?;
        }
        Ok(setup)
    }

    /// Someone who opens a model asks how large it is, before where its vertices go.
    pub fn first_panel(scene: &Scene) -> Panel {
        match scene.findings {
            Some(_) => Panel::Findings,
            None if scene.source.is_model() => Panel::Info,
            None => Panel::Clip,
        }
    }

    /// Takes what the `given` settings say of everything but the camera.
    fn adopt_picture(&mut self, scene: &Scene, given: &Settings) -> Result<(), SetupError> {
        if let Some(label) = &given.select {
            self.selection.vertex = scene.labelled(label);
            // The vertex may be in a part that is hidden.
            if self.selection.vertex.is_none() && scene.filter == Filter::default() {
                return Err(format!("select: no vertex of {} is labelled `{label}`", scene.name).into());
            }
        }
        if let Some(name) = &given.part {
            let names = Vec::from_iter((!name.is_empty()).then(|| name.clone()));
            let parts = scene.parts.named(&names).map_err(|cause| format!("part: {cause}"))?;
            self.selection.part = parts.first().copied();
        }
        if let Some(OrNone(finding)) = given.finding {
            let count = scene.finding_list().len();
            if finding.is_some_and(|finding| finding.0 >= count) {
                return Err(format!("finding: {count} are listed for {}", scene.name).into());
            }
            self.selection.finding = finding.map(|finding| finding.0);
        }
        let observers = [given.world_observer, given.eye_observer, given.ndc_observer];
        for (observer, given) in self.outside.observers.iter_mut().zip(observers) {
            *observer = given.map_or(*observer, Observer::from);
        }
        self.outside.morph = given.morph.unwrap_or(self.outside.morph);
        self.framing.fit = given.fit.unwrap_or(self.framing.fit);
        self.appearance = self.appearance.with(given);
        self.color_by = self.color_by.with(scene, given)?;
        self.section = given.section.map_or(self.section, |section| section.0);
        self.aids = self.aids.with(given);
        if let Some(layout) = given.layout {
            self.layout = layout;
            self.stepper = None;
        }
        self.panel = given.panel.unwrap_or(self.panel);
        self.adopt_stepper(scene, given)
    }

    fn adopt_stepper(&mut self, scene: &Scene, given: &Settings) -> Result<(), SetupError> {
        let Some(OrNone(stage)) = given.implied_stage() else { return Ok(()) };
        let count = scene.primitive_count();
        // The primitive may be in a part that is hidden.
        if given.clip_primitive.is_some_and(|it| it.row >= count) && scene.filter == Filter::default() {
            return Err(format!("clip-primitive: {} has only {count} triangles and lines", scene.name).into());
        }
        self.stepper = stage.map(|stage| {
            let before = self.stepper.unwrap_or(Stepper::at(stage));
            let primitive = given.clip_primitive.or(before.primitive);
            Stepper { primitive, plane: given.clip_plane.unwrap_or(before.plane), ..Stepper::at(stage) }
        });
        self.layout = if stage.is_some() { Layout::Camera } else { self.layout };
        Ok(())
    }

    /// The warnings about matrices that the camera still has.
    pub fn matrix_warnings(&self) -> impl Iterator<Item = &str> {
        self.warnings.iter().filter_map(|warning| warning.text(&self.rig))
    }

    /// If the camera was placed for the user, a sentence that says so.
    pub fn framing_note(&self) -> Option<String> {
        let [eye, target] = [self.rig.camera.eye, self.rig.camera.target].map(|point| list(&point[..], 4));
        self.framing
            .automatic
            .then(|| format!("No view was given, so the camera was placed at {eye}, looking at {target}."))
    }

    pub fn stage(&self) -> Option<Stage> {
        self.stepper.map(|stepper| stepper.stage)
    }

    /// The stepper, while it shows a space from outside, and not the camera's own picture.
    pub fn outside_stepper(&self) -> Option<Stepper> {
        self.stepper.filter(|it| it.stage.is_space() || it.from.is_some_and(|(from, _)| from.is_space()))
    }

    /// The value of the step's variable, if it has one.
    pub fn variable_value(&self, scene: &Scene) -> Option<f64> {
        Some(symbols::variable_value(scene.lesson.step().variable.as_ref()?.kind, &self.rig, self.value))
    }

    /// What the names in a step's formulas stand for, with the camera's `view`.
    pub fn symbols<'a>(&self, scene: &'a Scene, step: &'a Step, view: View) -> Symbols<'a> {
        let is_current_variable = step.variable == scene.lesson.step().variable;
        let value = if is_current_variable { self.value } else { step.settings.value };
        Symbols::new(scene, step, self.rig, value, Some((view, self.selection.vertex.unwrap_or(0))))
    }

    /// Fails at the first formula of the scene's step that cannot be worked out.
    pub fn check_formulas(&self, scene: &Scene, view: View) -> Result<(), String> {
        let step = scene.lesson.step();
        let symbols = self.symbols(scene, step, view);
        let scope: Scope<'_> = &|name| symbols.get(name);
        for (name, formula) in &step.definitions {
            symbols.get(name).map_err(|cause| formula.fault(&cause))?;
        }
        step.templates().try_for_each(|template| template.check(scope))?;
        step.wording
            .question
            .iter()
            .try_for_each(|it| it.answer.value_as(scope, Matrix::number).map(drop))?;
        step.marks
            .iter()
            .try_for_each(|mark| marks::geometry(&mark.shape, scene, &symbols, Vec::new).map(drop))?;
        marks::transform(step, &symbols).map(drop)
    }

    /// The same setup in another style.
    pub fn with_style(&self, style: Style) -> Self {
        Self { appearance: Appearance { style, ..self.appearance }, ..self.clone() }
    }

    /// The camera's view. Planes that follow the scene leave room for the aids too.
    pub fn view(&self, scene: &Scene, viewport: Viewport) -> Result<View, CameraError> {
        let room = if self.aids.grid || self.aids.axes || self.aids.bounds { 2.5 } else { 1.05 };
        self.rig.view(viewport, scene.whole.bounds.centre(), scene.whole.radius * room)
    }

    /// Whether its camera and lens are possible ones.
    pub fn has_view(&self, scene: &Scene) -> bool {
        self.view(scene, Viewport::new(1, 1)).is_ok()
    }

    /// Moves the camera until the scene just fills the picture, from each of `stops` places on an orbit.
    pub fn frame(&mut self, scene: &Scene, aspect: f64, stops: usize) {
        let mut points: Vec<Vec3> = scene.sample(FRAMING_SAMPLE).collect();
        if self.aids.bounds {
            points.extend(scene.bounds.corners());
        }
        let mut bounds = scene.bounds;
        if self.framing.fit == Fit::All {
            points.extend(scene.outliers());
            bounds = scene.whole.bounds;
        }
        self.frame_points(&points, bounds, aspect, stops);
    }

    /// [`frame`](Self::frame) for any points, which have these `bounds`.
    pub fn frame_points(&mut self, points: &[Vec3], bounds: Bounds, aspect: f64, stops: usize) {
        if self.framing.free_target {
            let back_to_centre = bounds.centre() - self.rig.camera.target;
            self.rig.camera_mut().translate(back_to_centre);
            self.rig.level_with(points, aspect);
        }
        let distances = (0..stops).filter_map(|stop| {
            let mut rig = self.rig;
            rig.orbit((TAU * stop as f64 / stops as f64).to_degrees(), 0.0);
            rig.framing_distance(points.iter().copied(), aspect)
        });
        if let Some(distance) = distances.reduce(f64::max) {
            self.rig.stand_at(distance);
        }
    }

    /// How many points framing has left out, in words, if it has left out any.
    pub fn left_out(&self, scene: &Scene) -> Option<String> {
        match scene.outlier_count() {
            _ if self.framing.fit == Fit::All || self.scene_camera(scene).is_some() => None,
            0 => None,
            1 => Some("1 far point lies outside the frame".to_owned()),
            count => Some(format!("{count} far points lie outside the frame")),
        }
    }

    /// The scene's own camera, if the view has not been changed since it was looked through.
    pub fn scene_camera<'a>(&self, scene: &'a Scene) -> Option<&'a SceneCamera> {
        let camera = scene.cameras().get(self.selection.camera?)?;
        let mut through = self.rig;
        camera.apply_to(&mut through, scene.bounds.centre()).ok()?;
        let look = |rig: Rig| {
            (rig.view_matrix, rig.projection_matrix, rig.lens.opening, rig.lens.parallel, rig.image)
        };
        (look(through) == look(self.rig)).then_some(camera)
    }

    /// A note for the user, if the lens has a distortion that the picture does not show.
    pub fn undistorted(&self) -> Option<&'static str> {
        let is_distorted = self.rig.lens.pinhole()?.is_distorted();
        is_distorted.then_some("the picture leaves out the lens's distortion")
    }

    /// A warning, if `materials` asks for readings that the scene does not have.
    pub fn missing_readings(&self, scene: &Scene) -> Option<String> {
        let materials = self.appearance.materials;
        (!scene.offers(materials) && self.color_by.colors.is_none() && !scene.objects.is_empty()).then(|| {
            let fields = field_colors::listed(&scene.parts.objects);
            format!("materials: it has no {materials} to show; `color-by` takes {fields}")
        })
    }

    /// The API that the convention in force belongs to, if any.
    pub fn api_in_force(&self) -> Option<Api> {
        [self.api].iter().chain(Api::VARIANTS).copied().find(|api| api.convention() == self.rig.convention)
    }
}

fn check(given: &Settings) -> Result<(), String> {
    let mut observers = [given.world_observer, given.eye_observer, given.ndc_observer].into_iter().flatten();
    let has_lens = given.intrinsics.is_some() || given.camera.is_some() || given.projection_matrix.is_some();
    let section = given.section.and_then(|section| section.0);
    let fault = if given.openings() > 1 {
        "give only one of fov, frustum, ortho and intrinsics"
    } else if given.view_matrix.is_some() && given.pose.is_some() {
        "give only one of view-matrix and pose"
    } else if given.distortion.is_some() && !has_lens {
        "distortion needs intrinsics"
    } else if given.oblique.is_some() && given.projection.is_some_and(|preset| !preset.is_parallel()) {
        "an oblique projection is parallel, so it cannot also be perspective"
    } else if given.cell_aspect.is_some_and(|aspect| !(0.1..=10.0).contains(&aspect)) {
        "cell-aspect must be between 0.1 and 10"
    } else if section.is_some_and(|[a, b, c, _]| a.hypot(b).hypot(c) < 1e-60) {
        "a section's A, B and C are its normal, so they cannot all be 0"
    } else if given.morph.is_some_and(|morph| !(0.0..=1.0).contains(&morph)) {
        "morph must be between 0 and 1"
    } else if observers.any(|[_, _, zoom]| !(0.01..=100.0).contains(&zoom)) {
        "an observer's zoom must be between 0.01 and 100"
    } else {
        return Ok(());
    };
    Err(fault.to_owned())
}

/// The scene at the step that `flags` ask for, with the parts that they and its own settings ask for, and in
/// the places that they ask for. `None` if it already is that.
pub(crate) fn arrange(scene: &Scene, flags: &Settings) -> Result<Option<Scene>, SetupError> {
    let stepped = steps::at_step(scene, flags)?;
    let current = stepped.as_ref().unwrap_or(scene);
    let given = flags.over(&current.settings);
    let filtered = current.filtered(Filter::new(&scene.parts, &given)?).or(stepped);
    let placement = Placement::new(&given, scene.parts.entries())?;
    if placement == scene.placement {
        return Ok(filtered);
    }
    Ok(Some(filtered.as_ref().unwrap_or(scene).placed(placement)?))
}
