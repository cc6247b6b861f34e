//! What each move does to the camera, the lens or an observer.

use cgmath::InnerSpace;

use crate::figures::short;
use crate::scene::{Bounds, DEFAULT_BEARING, Observer, Setup};
use crate::settings::{Axis, cycle};
use crate::tui::action::Move;
use crate::tui::state::State;
use crate::viewing::lens::{DEFAULT_FOV, Opening};
use crate::viewing::preset::Preset;
use crate::viewing::{Convention, Vec3, View};

/// One step of an orbit or a roll, in degrees.
pub(super) const TURN: f64 = 5.0;
/// One step of a dolly or a zoom multiplies by this.
const RATIO: f64 = 1.1;
/// One step of a pan, in picture heights.
const SLIDE: f64 = 0.05;
/// In a scene of fewer vertices than this, a dolly carries on through the target.
const FLOWN_THROUGH: usize = 5000;

impl State {
    pub(super) fn steer(&mut self, movement: Move) {
        if let Some(space) = self.navigation.observer
            && steer_observer(&mut self.setup.outside.observers[space as usize], movement)
        {
            return;
        }
        let Ok(view) = self.view() else { return };
        self.change(|state| {
            state.setup.framing.automatic &= matches!(
                movement,
                Move::Projection(_) | Move::Parallel | Move::Convention | Move::DepthRange
            );
            state.message = state.apply(movement, &view);
        });
    }

    /// Makes a change to the setup, and takes it back if it leaves no sensible camera.
    pub(super) fn change(&mut self, change: impl FnOnce(&mut Self)) {
        let (setup, view) = (self.setup.clone(), self.view().ok());
        change(self);
        match self.view() {
            Ok(_) if self.is_in_bounds() || self.setup.rig == setup.rig => {
                self.navigation.before =
                    view.filter(|&view| Ok(view) != self.view()).or(self.navigation.before)
            }
            Ok(_) => (self.setup, self.message) = (setup, Some("that is as far as it goes".into())),
            Err(error) => (self.setup, self.message) = (setup, Some(error.to_string())),
        }
    }

    /// Whether the numbers are still far from where floating point gives out.
    fn is_in_bounds(&self) -> bool {
        let (rig, scene) = (&self.setup.rig, self.scene());
        let scale = scene.radius.max(1e-6 * rig.camera.target.magnitude());
        let sizes = [
            rig.camera.distance(),
            rig.half_height(),
            rig.lens.near.filter(|_| !rig.lens.parallel).unwrap_or(scale),
        ];
        let wide = matches!(rig.lens.opening, Opening::Fov(fov) if fov > 179.99);
        sizes.iter().all(|size| (1e-8..1e9).contains(&(size / scale))) && !wide
    }

    /// Returns what to tell the user, for a change that the picture may not show.
    fn apply(&mut self, movement: Move, view: &View) -> Option<String> {
        let rig = &mut self.setup.rig;
        match movement {
            Move::Orbit(right, up) => rig.orbit(right * TURN, up * TURN),
            Move::Pan(right, up) => rig.pan(right * SLIDE, up * SLIDE),
            Move::Look(right, up) => {
                let step = (rig.half_height() / rig.camera.distance()).atan().to_degrees() / 8.0;
                rig.look(right * step, up * step);
            }
            Move::Roll(steps) => rig.roll(steps * TURN),
            Move::Dolly(steps) => self.dolly(steps),
            Move::Zoom(steps) => rig.zoom(RATIO.powf(steps)),
            Move::DollyZoom(steps) => rig.dolly_zoom(RATIO.powf(steps)),
            Move::Near(steps) => return Some(self.move_near(view, steps)),
            Move::Far(steps) => return Some(self.move_far(view, steps)),
            Move::InfiniteFar => {
                let finite = view.volume.far.is_finite();
                rig.lens_mut().far = finite.then_some(f64::INFINITY);
                return Some(if finite { "far is infinite" } else { "far follows the scene" }.into());
            }
            Move::Fit => self.fit(view, None),
            Move::FitAll => {
                self.setup.framing.fit = cycle(self.setup.framing.fit, 1);
                self.fit(view, None);
                return (self.scene().outlier_count() == 0).then(|| "there are no far outliers".into());
            }
            Move::Projection(steps) => self.next_projection(steps),
            Move::Parallel => {
                rig.apply(if rig.lens.parallel { Preset::Perspective } else { Preset::Orthographic })
            }
            Move::Convention => {
                self.setup.api = cycle(self.setup.api, 1);
                return Some(self.follow(self.setup.api.convention()));
            }
            Move::DepthRange => {
                let convention =
                    Convention { depth_range: cycle(rig.convention.depth_range, 1), ..rig.convention };
                return Some(self.follow(convention));
            }
            Move::UpAxis => {
                let axis = cycle(Axis::nearest(rig.vertical.into()), 1);
                rig.vertical = Vec3::from(axis.direction());
                rig.turn_to(DEFAULT_BEARING);
                self.fit(view, None);
                return Some(format!("{axis} is up"));
            }
        }
        None
    }

    /// Once close to the target, it pushes that ahead, so that the camera can fly through things.
    fn dolly(&mut self, steps: f64) {
        let (scene, rig) = (&self.loaded.scene, &mut self.setup.rig);
        let closest = scene.radius / 20.0;
        let arrived = steps < 0.0 && !rig.lens.parallel && rig.camera.distance() < closest;
        if arrived && scene.vertex_count() < FLOWN_THROUGH {
            let ahead = rig.camera.back() * steps * closest;
            rig.camera_mut().translate(ahead);
        } else {
            rig.dolly(RATIO.powf(steps));
        }
    }

    fn move_near(&mut self, view: &View, steps: f64) -> String {
        let near = self.nudged(view, view.volume.near, steps);
        self.setup.rig.set_near(near);
        format!("near {}", short(near))
    }

    /// From infinity, it starts just behind the scene.
    fn move_far(&mut self, view: &View, steps: f64) -> String {
        let behind = self.setup.rig.camera.distance() + 2.0 * self.scene().radius;
        let far =
            self.nudged(view, if view.volume.far.is_finite() { view.volume.far } else { behind }, steps);
        self.setup.rig.lens_mut().far = Some(far);
        format!("far {}", short(far))
    }

    /// A plane moves by a share of the scene, or by a ratio when it is far larger or smaller.
    fn nudged(&self, view: &View, distance: f64, steps: f64) -> f64 {
        let stride = (self.scene().radius / 10.0).max(distance.abs() / 40.0);
        if view.volume.parallel || distance > 4.0 * stride {
            distance + steps * stride
        } else {
            distance * 1.4_f64.powf(steps)
        }
    }

    /// Takes up a convention, in which the user's own matrices would mean something else, and describes it.
    fn follow(&mut self, convention: Convention) -> String {
        let rig = &mut self.setup.rig;
        rig.convention = convention;
        rig.view_matrix = None;
        rig.projection_matrix = None;
        let [near, far] = convention.depth_range.ends();
        let y = if convention.y_down { "down" } else { "up" };
        let name = self.setup.api_in_force().map_or(String::new(), |api| format!("{api}: "));
        format!("{name}{}-handed, NDC depth {near} to {far}, NDC y {y}", convention.handedness)
    }

    /// Fills the picture with the scene, or with some `bounds` in it, from the side that the camera is on.
    pub(super) fn fit(&mut self, view: &View, bounds: Option<Bounds>) {
        let through = self.setup.scene_camera(self.scene()).is_some();
        let (scene, rig) = (&self.loaded.scene, &mut self.setup.rig);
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
        if through
            && let Ok(fresh) = Setup::new(
                scene,
                &self.playlist.flags.clone().without_place().without_lens(),
                view.viewport.aspect,
            )
        {
            *rig.camera_mut() = fresh.rig.camera;
        }
        (self.setup.framing.automatic, self.setup.framing.free_target) = (bounds.is_none(), true);
        match bounds {
            Some(bounds) => self.setup.frame_points(&bounds.corners(), bounds, view.viewport.aspect, 1),
            None => self.setup.frame(scene, view.viewport.aspect, 1),
        }
    }

    /// The two projections that imply no direction get back the one that the camera had.
    fn next_projection(&mut self, steps: isize) {
        let ((last, free), rig) = (self.navigation.preset, &mut self.setup.rig);
        let free = if last.bearing().is_none() { rig.camera } else { free };
        let preset = cycle(last, steps);
        if preset.bearing().is_none() && last.bearing().is_some() {
            let camera = rig.camera_mut();
            camera.eye = camera.target + free.back() * camera.distance();
            camera.up = free.up;
        }
        rig.apply(preset);
        self.navigation.preset = (preset, free);
        if preset.bearing().is_some() {
            self.refit();
        }
    }
}

/// Whether the move is one that an observer can make.
fn steer_observer([right, up, zoom]: &mut Observer, movement: Move) -> bool {
    match movement {
        Move::Orbit(across, climb) => {
            (*right, *up) = ((*right + across * TURN) % 360.0, (*up + climb * TURN).clamp(-90.0, 90.0))
        }
        Move::Dolly(steps) => *zoom = (*zoom / RATIO.powf(steps)).clamp(0.1, 100.0),
        Move::Fit => *zoom = 1.0,
        _ => return false,
    }
    true
}
