//! Changes to the camera, its lens, its clipping planes, and the observers of the outside views.

use cgmath::InnerSpace;

use super::display::refit;
use super::placing;
use crate::figures::{short, significant};
use crate::lesson::{Diagram, VariableKind};
use crate::load::text::printable;
use crate::mesh::Bounds;
use crate::picture::Space;
use crate::settings::{Axis, Settings, cycle};
use crate::setup::change::{changed, changed_live_settings};
use crate::setup::{DEFAULT_BEARING, Observer, Setup, SetupError};
use crate::tui::action::{Cut, Move};
use crate::tui::keymap::key;
use crate::tui::state::State;
use crate::viewing::lens::{DEFAULT_FOV, Opening};
use crate::viewing::preset::Preset;
use crate::viewing::{AXES, Convention, Vec3, Vec4, View, unit_plane};

/// One step of an orbit or a roll, in degrees.
pub(super) const TURN: f64 = 5.0;
/// One step of a dolly or a zoom multiplies by this.
const RATIO: f64 = 1.1;
/// One step of a pan, in picture heights.
const SLIDE: f64 = 0.05;
/// In a scene of fewer vertices than this, a dolly carries on through the target.
const FLOWN_THROUGH: usize = 5000;

const NO_VARIABLE: &str = "this step has no variable";

/// A section crosses the scene in about this many steps.
const SECTION_STEPS: f64 = 40.0;

pub(super) fn steer(state: &mut State, movement: Move) {
    let is_distance = state.variable().is_some_and(|variable| variable.kind == VariableKind::Distance);
    let is_flat = state.navigation.observer == Some(Space::World)
        && state.scene().lesson.step().diagram == Diagram::Plot;
    match movement {
        Move::Variable(steps) => return nudge_variable(state, steps > 0.0),
        Move::Dolly(steps) if is_distance => return nudge_variable(state, steps > 0.0),
        Move::Orbit(..) | Move::Dolly(_) if is_flat => {
            state.message =
                Some(format!("this diagram is flat; {} shows the camera's view", key("layout camera")));
            return;
        }
        _ => {}
    }
    if let Some(space) = state.navigation.observer
        && steer_observer(&mut state.setup.outside.observers[space as usize], movement)
    {
        return;
    }
    let Ok(view) = state.view() else { return };
    try_change(state, |state| {
        state.setup.framing.automatic &=
            matches!(movement, Move::Projection(_) | Move::Parallel | Move::Convention | Move::DepthRange);
        state.message = apply_move(state, movement, &view);
    });
}

/// Dollies, and slides the camera so that what is at a place in the picture stays there. The place is in
/// fractions of the picture, from its left and its top.
pub(super) fn dolly_towards(state: &mut State, place: [f64; 2], steps: f64) {
    let Ok(before) = state.view() else { return };
    let anchor = before.world_on_projector(before.ndc_at(place), state.setup.rig.camera.distance());
    steer(state, Move::Dolly(steps));
    // Where the distance is a lesson's variable, the eye stays on its line.
    let stays_on_line = state.variable().is_some_and(|variable| variable.kind == VariableKind::Distance);
    if !stays_on_line
        && let (Some(anchor), Ok(after), None) = (anchor, state.view(), &state.message)
        && let Some(instead) = after.world_on_projector(after.ndc_at(place), after.depth(anchor.into()))
    {
        try_change(state, |state| state.setup.rig.camera_mut().translate(anchor - instead));
    }
}

/// Makes a change to the setup, and undoes it if it leaves no usable camera.
pub(super) fn try_change(state: &mut State, change: impl FnOnce(&mut State)) {
    let (setup, view) = (state.setup.clone(), state.view().ok());
    change(state);
    let cause = match follow_formulas(state, &setup).and_then(|()| Ok(state.view()?)) {
        Ok(new) if is_in_bounds(state) || state.setup.rig == setup.rig => {
            state.navigation.before = view.filter(|&old| old != new).or(state.navigation.before);
            if state.setup.rig != setup.rig {
                state.navigation.choices.has_steered = true;
                state.navigation.choices.placed = None;
            }
            return;
        }
        Ok(_) => "that is as far as it goes".into(),
        Err(SetupError::Camera(error)) => error.to_string(),
        Err(error) => printable(&error.to_string()),
    };
    state.setup = setup;
    state.message = Some(cause);
}

/// Gives the settings that a lesson has as formulas their new values, if those differ from what they were
/// `before`.
fn follow_formulas(state: &mut State, before: &Setup) -> Result<(), SetupError> {
    let given = changed_live_settings(state.scene(), [before, &state.setup], &state.playlist.flags)?;
    if given == Settings::default() {
        return Ok(());
    }
    let aspect = state.picture_target().camera_viewport(state.setup.layout).aspect;
    state.setup = changed(&state.setup, state.scene(), &given, aspect)?;
    Ok(placing::adopt(state, &given)?)
}

pub(super) fn nudge_variable(state: &mut State, is_up: bool) {
    let (Some(variable), Some(value)) =
        (state.variable().cloned(), state.setup.variable_value(state.scene()))
    else {
        state.message = Some(NO_VARIABLE.into());
        return;
    };
    let next = variable.nudged(value, is_up);
    let outcome = if next == value { Err(variable.limits()) } else { set_variable(state, next) };
    state.message = outcome.err().or(state.message.take());
}

pub(super) fn set_variable(state: &mut State, value: f64) -> Result<(), String> {
    let variable = state.variable().ok_or(NO_VARIABLE)?;
    let (value, kind) = (variable.checked(value)?, variable.kind);
    try_change(state, |state| match kind {
        VariableKind::Free(_) => state.setup.value = Some(value),
        VariableKind::Distance => {
            state.setup.framing.automatic = false;
            state.setup.rig.stand_at(value);
        }
    });
    Ok(())
}

/// Whether the numbers are still far from where floating point gives out.
fn is_in_bounds(state: &State) -> bool {
    let (rig, scene) = (&state.setup.rig, state.scene());
    let scale = scene.radius.max(1e-6 * rig.camera.target.magnitude());
    let near = if rig.lens.parallel { scale } else { rig.lens.near.unwrap_or(scale) };
    let sizes = [rig.camera.distance(), rig.half_height(), near];
    let wide = matches!(rig.lens.opening, Opening::Fov(fov) if fov > 179.99);
    sizes.iter().all(|size| (1e-8..1e9).contains(&(size / scale))) && !wide
}

/// Returns what to tell the user, for a change that the picture may not show.
fn apply_move(state: &mut State, movement: Move, view: &View) -> Option<String> {
    let rig = &mut state.setup.rig;
    match movement {
        Move::Orbit(right, up) => rig.orbit(right * TURN, up * TURN),
        Move::Pan(right, up) => rig.pan(right * SLIDE, up * SLIDE),
        Move::Look(right, up) => {
            let step = (rig.half_height() / rig.camera.distance()).atan().to_degrees() / 8.0;
            rig.look(right * step, up * step);
        }
        Move::Roll(steps) => rig.roll(steps * TURN),
        Move::Dolly(steps) => dolly(state, steps),
        Move::Zoom(steps) => rig.zoom(RATIO.powf(steps)),
        Move::DollyZoom(steps) => rig.dolly_zoom(RATIO.powf(steps)),
        Move::Near(steps) => return Some(move_near(state, view, steps)),
        Move::Far(steps) => return Some(move_far(state, view, steps)),
        Move::InfiniteFar => {
            let finite = view.volume.far.is_finite();
            rig.lens_mut().far = finite.then_some(f64::INFINITY);
            return Some(if finite { "far is infinite" } else { "far follows the scene" }.into());
        }
        Move::Variable(_) => {}
        Move::Fit => fit_to(state, view, None),
        Move::FitAll => {
            state.setup.framing.fit = cycle(state.setup.framing.fit, 1);
            fit_to(state, view, None);
            return (state.scene().outlier_count() == 0).then(|| "there are no far outliers".into());
        }
        Move::Projection(steps) => next_projection(state, steps),
        Move::Parallel => {
            rig.apply(if rig.lens.parallel { Preset::Perspective } else { Preset::Orthographic })
        }
        Move::Convention => {
            state.setup.api = cycle(state.setup.api, 1);
            return Some(switch_convention(state, state.setup.api.convention()));
        }
        Move::DepthRange => {
            let convention =
                Convention { depth_range: cycle(rig.convention.depth_range, 1), ..rig.convention };
            return Some(switch_convention(state, convention));
        }
        Move::UpAxis => {
            let axis = cycle(Axis::nearest(rig.vertical.into()), 1);
            rig.vertical = Vec3::from(axis.direction());
            rig.turn_to(DEFAULT_BEARING);
            state.navigation.choices.has_chosen_up_axis = true;
            fit_to(state, view, None);
            return Some(format!("{axis} is up"));
        }
    }
    None
}

/// Moves towards the target. Once close, it pushes the target ahead, so that it can fly through things.
fn dolly(state: &mut State, steps: f64) {
    let (scene, rig) = (&state.loaded.scene, &mut state.setup.rig);
    let closest = scene.radius / 20.0;
    let arrived = steps < 0.0 && !rig.lens.parallel && rig.camera.distance() < closest;
    if arrived && scene.vertex_count() < FLOWN_THROUGH {
        let ahead = rig.camera.back() * steps * closest;
        rig.camera_mut().translate(ahead);
    } else {
        rig.dolly(RATIO.powf(steps));
    }
}

fn move_near(state: &mut State, view: &View, steps: f64) -> String {
    let near = nudged(state, view, view.volume.near, steps);
    state.setup.rig.set_near(near);
    format!("near {}", short(near))
}

/// From infinity, it starts just behind the scene.
fn move_far(state: &mut State, view: &View, steps: f64) -> String {
    let behind = state.setup.rig.camera.distance() + 2.0 * state.scene().radius;
    let far = nudged(state, view, if view.volume.far.is_finite() { view.volume.far } else { behind }, steps);
    state.setup.rig.lens_mut().far = Some(far);
    format!("far {}", short(far))
}

/// A plane moves by a share of the scene, or by a ratio when it is far larger or smaller.
fn nudged(state: &State, view: &View, distance: f64, steps: f64) -> f64 {
    let stride = (state.scene().radius / 10.0).max(distance.abs() / 40.0);
    let is_linear = view.volume.parallel || distance > 4.0 * stride;
    if is_linear { distance + steps * stride } else { distance * 1.4_f64.powf(steps) }
}

/// Switches to a convention, and describes it. The user's own matrices are dropped, because they would mean
/// something else there.
fn switch_convention(state: &mut State, convention: Convention) -> String {
    let rig = &mut state.setup.rig;
    rig.convention = convention;
    rig.view_matrix = None;
    rig.projection_matrix = None;
    let [near, far] = convention.depth_range.ends();
    let y = if convention.y_down { "down" } else { "up" };
    let name = state.setup.api_in_force().map_or(String::new(), |api| format!("{api}: "));
    format!("{name}{}-handed, NDC depth {near} to {far}, NDC y {y}", convention.handedness)
}

/// Fills the picture with the scene, or with some `bounds` in it, from the side that the camera is on.
pub(super) fn fit_to(state: &mut State, view: &View, bounds: Option<Bounds>) {
    let through = state.setup.scene_camera(state.scene()).is_some();
    let (scene, rig) = (&state.loaded.scene, &mut state.setup.rig);
    let lens = rig.lens_mut();
    lens.shift = [0.0; 2];
    lens.near = None;
    lens.far = None;
    lens.view_plane = None;
    if let Opening::Window(_) | Opening::Pinhole(_) = lens.opening {
        lens.opening = Opening::Fov(DEFAULT_FOV);
    }
    // From one of the scene's own cameras, the whole is best seen from where it first was.
    rig.image = None;
    let flags = state.playlist.flags.clone().without_place().without_lens();
    if through && let Ok(fresh) = Setup::new(scene, &flags, view.viewport.aspect) {
        *rig.camera_mut() = fresh.rig.camera;
    }
    state.setup.framing.automatic = bounds.is_none();
    state.setup.framing.free_target = true;
    match bounds {
        Some(bounds) => state.setup.frame_points(&bounds.corners(), bounds, view.viewport.aspect, 1),
        None => state.setup.frame(scene, view.viewport.aspect, 1),
    }
}

/// The two projections that imply no direction get back the one that the camera had.
fn next_projection(state: &mut State, steps: isize) {
    let ((last, free), rig) = (state.navigation.preset, &mut state.setup.rig);
    let free = if last.bearing().is_none() { rig.camera } else { free };
    let preset = cycle(last, steps);
    if preset.bearing().is_none() && last.bearing().is_some() {
        let camera = rig.camera_mut();
        camera.eye = camera.target + free.back() * camera.distance();
        camera.up = free.up;
    }
    rig.apply(preset);
    state.navigation.preset = (preset, free);
    if preset.bearing().is_some() {
        refit(state);
    }
}

/// Whether the move is one that an observer can make.
fn steer_observer(Observer { right, up, zoom }: &mut Observer, movement: Move) -> bool {
    match movement {
        Move::Orbit(across, climb) => {
            *right = (*right + across * TURN) % 360.0;
            *up = (*up + climb * TURN).clamp(-90.0, 90.0);
        }
        Move::Dolly(steps) => *zoom = (*zoom / RATIO.powf(steps)).clamp(0.1, 100.0),
        Move::Fit => *zoom = 1.0,
        _ => return false,
    }
    true
}

pub(super) fn step_camera(state: &mut State, steps: isize) {
    let (loaded, setup) = (state.loaded.clone(), &state.setup);
    let scene = &loaded.scene;
    let count = loaded.scene.cameras().len() as isize;
    if count == 0 {
        state.message = Some("this scene has no cameras of its own".into());
        return;
    }
    // After looking round, the first press goes back to the camera that was left.
    let index = match (setup.selection.camera, setup.scene_camera(scene)) {
        (Some(index), Some(_)) => (index as isize + steps).rem_euclid(count) as usize,
        (Some(index), None) => index,
        (None, _) => steps.min(0).rem_euclid(count) as usize,
    };
    let scene_camera = &scene.cameras()[index];
    state.message =
        Some(format!("camera {} of {count}; {} shows the whole scene again", index + 1, key("fit")));
    try_change(state, |state| {
        let setup = &mut state.setup;
        if state.playlist.flags.convention.is_none() {
            setup.api = scene_camera.api;
            setup.rig.set_convention(scene_camera.api.convention());
        }
        setup.selection.camera = Some(index);
        setup.framing.automatic = false;
        if let Err(error) = scene_camera.apply_to(&mut setup.rig, scene.bounds.centre()) {
            state.message = Some(error.to_string());
        }
    });
}

pub(super) fn move_section(state: &mut State, cut: Cut) {
    let (bounds, back) = (state.scene().bounds, state.setup.rig.camera.back());
    // A new plane goes through the middle, and takes away the half that is towards the eye.
    let across = |axis: usize| {
        let mut normal = Vec3::new(0.0, 0.0, 0.0);
        normal[axis] = -back[axis].signum();
        normal.extend(-normal.dot(bounds.centre()))
    };
    let plane = state.setup.section.map(|plane| unit_plane(plane.into()));
    let plane = match (cut, plane) {
        (Cut::Turn, None) => Some(across(0)),
        (Cut::Turn, Some(plane)) => {
            Some(main_axis(plane.truncate()) + 1).filter(|&axis| axis < 3).map(across)
        }
        (_, None) => Some(across(main_axis(back))),
        (Cut::Flip, Some(plane)) => Some(-plane),
        (Cut::Slide(steps), Some(plane)) => {
            let normal = plane.truncate();
            let middle = -normal.dot(bounds.centre());
            let span = normal.map(f64::abs).dot(bounds.size());
            let share = (plane.w - middle) / span.max(f64::MIN_POSITIVE) + steps / SECTION_STEPS;
            Some(normal.extend(middle + span * share.clamp(-0.5, 0.5)))
        }
    };
    state.setup.section = plane.map(Into::into);
    state.message = Some(plane.map_or("no section".to_owned(), |plane| {
        let [less, more, flip] = ["section-in", "section-out", "flip-section"].map(key);
        format!("the section keeps {}; {less} and {more} slide it, {flip} flips it", kept(plane))
    }));
}

fn main_axis(direction: Vec3) -> usize {
    Axis::nearest(direction.into()) as usize % 3
}

/// What a plane keeps, as an inequality.
fn kept(plane: Vec4) -> String {
    let axis = main_axis(plane.truncate());
    if plane[axis].abs() == 1.0 {
        let relation = if plane[axis] > 0.0 { ">=" } else { "<=" };
        return format!("{} {relation} {}", AXES[axis], significant(-plane.w * plane[axis] + 0.0, 4));
    }
    let terms = [0, 1, 2].map(|axis| format!("{}{}", significant(plane[axis], 2), AXES[axis]));
    format!("{} >= {}", terms.join(" + ").replace("+ -", "- "), significant(-plane.w + 0.0, 4))
}
