//! A scene's settings and the user's, worked out into a view that can be drawn and steered.

use std::f64::consts::TAU;

use cgmath::InnerSpace;
use strum::VariantArray;

use super::Scene;
use crate::settings::{Axis, Distance, Edges, Glyphs, Layout, Panel, Settings, Style};
use crate::viewing::lens::{DEFAULT_FOV, Opening};
use crate::viewing::pasted::Pasted;
use crate::viewing::preset::Preset;
use crate::viewing::reading::{self, Reading};
use crate::viewing::rig::Rig;
use crate::viewing::{Api, Camera, CameraError, Convention, Lens, Vec3, View, Viewport};

/// Framing looks at about this many vertices.
const FRAMING_SAMPLE: usize = 20_000;
/// A three-quarter view, which shows the front, the right and the top.
const DEFAULT_BEARING: [f64; 2] = [25.0, 17.0];

/// Why settings make no view.
#[derive(Debug, thiserror::Error)]
pub(crate) enum SetupError {
    #[error("impossible camera: {0}")]
    Camera(#[from] CameraError),
    #[error("{0}")]
    Settings(String),
}

/// Things drawn to help, which are not part of the scene.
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
}

/// Where an outside view is seen from: degrees right and up, and a zoom.
pub(crate) type Observer = [f64; 3];

/// For the world, eye and NDC views.
const OBSERVERS: [Observer; 3] = [[105.0, 25.0, 1.0], [70.0, 20.0, 1.0], [30.0, 18.0, 1.0]];

/// All that decides what a picture of a scene shows.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Setup {
    pub rig: Rig,
    /// The API whose name the convention goes by, while the two agree.
    pub api: Api,
    /// Whether framing placed the camera, and should again if the picture changes shape.
    pub framed: bool,
    /// Whether framing may raise or lower the target too, because none was given.
    pub free_target: bool,
    pub style: Style,
    pub edges: Edges,
    pub glyphs: Glyphs,
    pub depth_bits: u8,
    pub aids: Aids,
    pub layout: Layout,
    pub observers: [Observer; 3],
    pub morph: f64,
    /// A row in the list of all vertices.
    pub selected: Option<usize>,
    pub panel: Panel,
}

impl Setup {
    /// Works out `flags` on top of the scene's own settings, for a picture of this `aspect`.
    pub fn new(scene: &Scene, flags: &Settings, aspect: f64) -> Result<Self, SetupError> {
        let given = flags.over(&scene.settings);
        check(&given)?;
        let on = |switch: Option<bool>| switch.unwrap_or(false);
        let observers = [given.world_observer, given.eye_observer, given.ndc_observer];
        let selected = given.select.as_ref().map(|label| {
            let row = scene.vertices().position(|vertex| scene.label(vertex) == *label);
            row.ok_or_else(|| {
                SetupError::Settings(format!("select: no vertex of {} is labelled `{label}`", scene.name))
            })
        });
        let mut setup = Self {
            rig: rig(scene, &given)?,
            api: given.convention.unwrap_or_default(),
            framed: given.eye.is_none() && given.view_matrix.is_none(),
            free_target: given.target.is_none(),
            style: given.style.unwrap_or_default(),
            edges: given.edges.unwrap_or_default(),
            glyphs: given.glyphs.unwrap_or_default(),
            depth_bits: given.depth_bits.unwrap_or(0),
            aids: Aids {
                labels: given.labels,
                axes: on(given.axes),
                grid: on(given.grid),
                bounds: on(given.bounds),
                guides: on(given.guides),
                projectors: on(given.projectors),
                pinhole: on(given.pinhole),
            },
            layout: given.layout.unwrap_or_default(),
            observers: [0, 1, 2].map(|view| observers[view].unwrap_or(OBSERVERS[view])),
            morph: given.morph.unwrap_or(1.0),
            selected: selected.transpose()?,
            panel: given.panel.unwrap_or_default(),
        };
        let viewport = Viewport { aspect, ..Viewport::new(1, 1) };
        setup.view(scene, viewport)?;
        if setup.framed {
            setup.frame(scene, aspect, 1);
            setup.view(scene, viewport)?;
        }
        Ok(setup)
    }

    /// The camera's view. Planes that follow the scene leave room for the aids too.
    pub fn view(&self, scene: &Scene, viewport: Viewport) -> Result<View, CameraError> {
        let room = if self.aids.grid || self.aids.axes || self.aids.bounds { 2.5 } else { 1.05 };
        self.rig.view(viewport, scene.bounds.centre(), scene.radius * room)
    }

    /// Backs away until the scene just fills the picture, from each of `stops` stops on an orbit.
    pub fn frame(&mut self, scene: &Scene, aspect: f64, stops: usize) {
        let corners = scene.bounds.corners().into_iter().filter(|_| self.aids.bounds);
        let points: Vec<Vec3> = scene.sample(FRAMING_SAMPLE).chain(corners).collect();
        if self.free_target {
            let back_to_centre = scene.bounds.centre() - self.rig.camera.target;
            self.rig.camera_mut().translate(back_to_centre);
            self.rig.level_with(&points, aspect);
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

    /// The API that the convention in force belongs to, if any.
    pub fn api_in_force(&self) -> Option<Api> {
        [self.api].iter().chain(Api::VARIANTS).copied().find(|api| api.convention() == self.rig.convention)
    }

    /// Settings that give this setup again, whatever the scene's own are.
    pub fn settings(&self, scene: &Scene) -> Settings {
        let Rig { camera, lens, convention, .. } = self.rig;
        let own = &scene.settings;
        let window = |parallel: bool| match lens.opening {
            Opening::Window(window) if lens.parallel == parallel => Some(window),
            _ => None,
        };
        let distance = |set: Option<f64>, own: Option<Distance>| {
            (set.is_some() || own.is_some()).then_some(Distance(set))
        };
        let switch = |on: bool, own: Option<bool>| (on || own.is_some()).then_some(on);
        let own_observers = [own.world_observer, own.eye_observer, own.ndc_observer];
        let observer = |view: usize| {
            Some(self.observers[view])
                .filter(|&it| it != own_observers[view].unwrap_or(OBSERVERS[view]) || it != OBSERVERS[view])
        };
        let api = self.api_in_force();
        Settings {
            eye: Some(camera.eye.into()),
            target: Some(camera.target.into()),
            up: Some(camera.up.into()),
            up_axis: Some(Axis::nearest(self.rig.vertical.into())),
            view_matrix: self.rig.view_matrix.map(Pasted::from_matrix),
            projection: Some(if lens.parallel { Preset::Orthographic } else { Preset::Perspective }),
            fov: if let Opening::Fov(fov) = lens.opening { Some(fov) } else { None },
            near: distance(lens.near, own.near),
            far: distance(lens.far, own.far),
            frustum: window(false),
            ortho: window(true),
            shift: Some(lens.shift).filter(|&shift| shift != [0.0; 2] || own.shift.is_some()),
            oblique: lens.oblique,
            view_plane: distance(lens.view_plane, own.view_plane),
            projection_matrix: self.rig.projection_matrix.map(Pasted::from_matrix),
            convention: api.or(Some(if convention.y_down { Api::Vulkan } else { Api::OpenGl })),
            handedness: Some(convention.handedness).filter(|_| api.is_none()),
            depth_range: Some(convention.depth_range).filter(|_| api.is_none()),
            depth_bits: Some(self.depth_bits).filter(|&bits| bits > 0 || own.depth_bits.is_some()),
            style: Some(self.style),
            edges: unless_default(self.edges, own.edges),
            glyphs: unless_default(self.glyphs, own.glyphs),
            labels: self.aids.labels,
            axes: switch(self.aids.axes, own.axes),
            grid: switch(self.aids.grid, own.grid),
            bounds: switch(self.aids.bounds, own.bounds),
            guides: switch(self.aids.guides, own.guides),
            projectors: switch(self.aids.projectors, own.projectors),
            pinhole: switch(self.aids.pinhole, own.pinhole),
            layout: unless_default(self.layout, own.layout),
            world_observer: observer(0),
            eye_observer: observer(1),
            ndc_observer: observer(2),
            morph: Some(self.morph).filter(|&morph| morph != 1.0 || own.morph.is_some()),
            select: self
                .selected
                .filter(|&row| row > 0 || own.select.is_some())
                .and_then(|row| scene.vertex(row))
                .map(|vertex| scene.label(vertex)),
            panel: unless_default(self.panel, own.panel),
            ..Settings::default()
        }
    }
}

fn distance(given: Option<Distance>) -> Option<f64> {
    given?.0
}

fn unless_default<T: Default + PartialEq>(value: T, own: Option<T>) -> Option<T> {
    Some(value).filter(|value| *value != T::default() || own.is_some())
}

fn check(given: &Settings) -> Result<(), SetupError> {
    let windows = [given.fov.is_some(), given.frustum.is_some(), given.ortho.is_some()];
    let observers = [given.world_observer, given.eye_observer, given.ndc_observer];
    let faults = [
        (windows.iter().filter(|&&given| given).count() > 1, "give only one of fov, frustum and ortho"),
        (
            given.oblique.is_some() && given.projection.is_some_and(|preset| !preset.is_parallel()),
            "an oblique projection is parallel, so it cannot also be perspective",
        ),
        (
            given.cell_aspect.is_some_and(|aspect| !(0.1..=10.0).contains(&aspect)),
            "cell-aspect must be between 0.1 and 10",
        ),
        (given.morph.is_some_and(|morph| !(0.0..=1.0).contains(&morph)), "morph must be between 0 and 1"),
        (
            observers.iter().flatten().any(|[_, _, zoom]| !(0.01..=100.0).contains(zoom)),
            "an observer's zoom must be between 0.01 and 100",
        ),
    ];
    faults
        .iter()
        .find(|(fault, _)| *fault)
        .map_or(Ok(()), |(_, message)| Err(SetupError::Settings((*message).into())))
}

fn rig(scene: &Scene, given: &Settings) -> Result<Rig, CameraError> {
    let reading = given.projection_matrix.map(|pasted| read_projection(&pasted, given));
    let mut convention = given.convention.unwrap_or_default().convention();
    if let (Some(reading), None) = (&reading, given.convention) {
        convention.handedness = reading.handedness.unwrap_or(convention.handedness);
        convention.depth_range = reading.projection.map_or(convention.depth_range, |(_, range)| range);
    }
    convention.handedness = given.handedness.unwrap_or(convention.handedness);
    convention.depth_range = given.depth_range.unwrap_or(convention.depth_range);

    let mut rig = stand(scene, given, convention)?;
    let to_target = rig.camera.distance();
    if let Some(preset) = given.projection {
        rig.apply(preset);
    }
    if let (Some(oblique), lens) = (given.oblique, &mut rig.lens) {
        lens.set_parallel(true, to_target);
        lens.oblique = Some(oblique);
    }
    // Switching the kind drops a plane that the new kind cannot have. Here that must be an error.
    (rig.lens.near, rig.lens.far) = (distance(given.near), distance(given.far));
    if let Some(pasted) = &given.view_matrix {
        rig.adopt_view_matrix(
            reading::view_matrix(pasted),
            given.target.map_or(scene.bounds.centre(), Vec3::from),
        )?;
    }
    if let Some(reading) = reading {
        adopt_projection(&mut rig, &reading);
    }
    Ok(rig)
}

/// The camera and lens as given, before any named projection turns them.
fn stand(scene: &Scene, given: &Settings, convention: Convention) -> Result<Rig, CameraError> {
    let vertical = Vec3::from(given.up_axis.or(given.up.map(Axis::nearest)).unwrap_or_default().direction());
    let target = given.target.map_or(scene.bounds.centre(), Vec3::from);
    let reach = scene.radius + (target - scene.bounds.centre()).magnitude();
    let lens = Lens {
        parallel: given.ortho.is_some(),
        opening: given
            .frustum
            .or(given.ortho)
            .map_or(Opening::Fov(given.fov.unwrap_or(DEFAULT_FOV)), Opening::Window),
        shift: given.shift.unwrap_or_default(),
        near: distance(given.near),
        far: distance(given.far),
        view_plane: distance(given.view_plane),
        oblique: None,
    };
    let eye = given.eye.map_or(target + Vec3::unit_z() * 3.0 * reach, Vec3::from);
    let mut rig = Rig { vertical, ..Rig::new(Camera::new(eye, target, vertical), lens, convention) };
    if eye == target {
        return Err(CameraError::EyeOnTarget);
    }
    if given.eye.is_none() {
        rig.turn_to(given.bearing.unwrap_or_else(|| {
            if given.oblique.is_some() { [0.0; 2] } else { natural_bearing(scene, &rig) }
        }));
    }
    rig.camera.up = given.up.map_or(rig.camera.up, Vec3::from);
    Ok(rig)
}

/// A three-quarter view, turned towards the scene's broad side if it is long or flat.
fn natural_bearing(scene: &Scene, rig: &Rig) -> [f64; 2] {
    let [width, height, depth] = rig.compass().map(|axis| axis.dot(scene.bounds.size()).abs());
    let [right, up] = DEFAULT_BEARING;
    let front = rig.compass()[2];
    // A flat base that faces us would hide all that there is to see.
    let right =
        if flat_share(scene, front) > 0.12 + 3.0 * flat_share(scene, -front) { right + 180.0 } else { right };
    [
        if depth > 1.6 * width { 90.0 - right } else { right },
        if height < 0.6 * width.min(depth) { 2.3 * up } else { up },
    ]
}

/// The share of the scene's area that lies flat against one side of its bounds.
fn flat_share(scene: &Scene, side: Vec3) -> f64 {
    let limit = scene.bounds.centre().dot(side) + (0.5 - 1e-4) * scene.bounds.size().dot(side).abs();
    let (mut flat, mut all) = (0.0, f64::MIN_POSITIVE);
    for object in &scene.objects {
        for triangle in object.mesh.triangles.iter().step_by((scene.triangle_count() / 1000) | 1) {
            let corners @ [a, b, c] = triangle.map(|corner| object.world(corner as usize));
            let area = (b - a).cross(c - a).magnitude();
            flat += if corners.iter().all(|corner| corner.dot(side) >= limit) { area } else { 0.0 };
            all += area;
        }
    }
    flat / all
}

/// The likeliest reading that agrees with what the user has said about the convention.
fn read_projection(pasted: &Pasted, given: &Settings) -> Reading {
    let api = given.convention.map(Api::convention);
    let range = given.depth_range.or(api.map(|api| api.depth_range));
    let handedness = given.handedness.or(api.map(|api| api.handedness));
    let mut all = reading::readings(pasted);
    all.sort_by_key(|reading| {
        let own = reading.projection.map(|(_, range)| range);
        (
            own.is_none(),
            handedness.is_some() && reading.handedness != handedness,
            range.is_some() && own != range,
        )
    });
    all.remove(0)
}

/// Uses the user's matrix, and describes it in the lens as far as a lens can.
fn adopt_projection(rig: &mut Rig, reading: &Reading) {
    if let Some((volume, _)) = reading.projection {
        let [near, far] =
            if volume.near < volume.far { [volume.near, volume.far] } else { [volume.far, volume.near] };
        let sound = near.is_finite() && near < far && (volume.parallel || near > 0.0);
        let scale = if volume.parallel { 1.0 } else { (if sound { near } else { 1.0 }) / volume.view_plane };
        let [left, right, bottom, top] = volume.window.map(|side| side * scale);
        let upright = rig.convention.y_down && bottom > top;
        let window = if upright { [left, right, top, bottom] } else { [left, right, bottom, top] };
        let (near, far) = (Some(near).filter(|_| sound), Some(far).filter(|_| sound));
        rig.lens = Lens {
            parallel: volume.parallel,
            near,
            far,
            view_plane: rig.lens.view_plane,
            ..Lens::frustum(window)
        };
    }
    rig.projection_matrix = Some(reading.matrix);
}
