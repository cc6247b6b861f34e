//! A scene's own cameras, each as a small frustum with a roof on its top side. A pose that is
//! flipped then hangs upside down, or has its back to the scene and is red.

use cgmath::{InnerSpace, Matrix3, SquareMatrix, Zero};

use super::content::Drawing;
use crate::color::Rgb;
use crate::raster::{RenderInput, StrokeStyle};
use crate::scene::{FRUSTUM, SceneCamera};
use crate::setup::Setup;
use crate::viewing::Vec3;

/// How many line widths a camera must cover to be drawn as a frustum, and to get a roof too. A smaller one is
/// only its line of sight.
const ROOM_FOR_FRUSTUM: f64 = 3.5;
const ROOM_FOR_ROOF: f64 = 5.0;
/// How many of the scene's points are sampled to tell whether a camera faces away.
const ASKED: usize = 48;
/// Lines of sight converge if the mean of their projections across themselves has a determinant above this.
/// It is 0 for parallel ones, and 0.25 for a ring.
const CONVERGING: f64 = 0.04;

/// In the camera's pane, the camera that is looked through would be in the way, and is left out.
pub(super) fn draw(setup: &Setup, input: &RenderInput<'_>, is_camera_pane: bool, drawing: &mut Drawing) {
    let (scene, all) = (input.scene, input.scene.cameras());
    if all.is_empty() {
        return;
    }
    // The cameras of a trajectory are on it. They do not look at it, and must not hide it.
    let is_path =
        !scene.objects.is_empty() && scene.objects.iter().all(|object| !object.mesh.lines.is_empty());
    let share = if is_path { 0.22 } else { 0.6 } / (all.len() as f64).sqrt();
    let size = scene.radius * share.clamp(*FRUSTUM.start(), *FRUSTUM.end());
    let room = line_widths(input, size);
    let asked: Vec<Vec3> = match scene.vertex_count() {
        0 => Vec::from_iter(meeting_point(all)),
        _ if is_path => Vec::new(),
        _ => scene.sample_vertices(ASKED).collect(),
    };
    // A training view is to look like its photograph.
    let is_training_view = is_camera_pane
        && scene.splat_count() > 0
        && input.shows_splats()
        && setup.scene_camera(scene).is_some();
    for (index, camera) in all.iter().enumerate() {
        let eye = camera.eye();
        let in_the_way = is_camera_pane && (eye - setup.rig.camera.eye).magnitude() < 3.0 * size;
        let wanted = setup.aids.cameras.unwrap_or(camera.is_photograph && !is_training_view) && !in_the_way;
        let Some(frustum) = wanted.then(|| Frustum::new(camera, size)).flatten() else { continue };
        if setup.selection.camera == Some(index) {
            frustum.draw(true, Rgb::HIGHLIGHT, StrokeStyle::OnTop, drawing);
            drawing.label(eye, &camera.name, Rgb::HIGHLIGHT);
        } else if faces_away(camera, &asked) {
            frustum.draw(room >= ROOM_FOR_ROOF, Rgb::RED, StrokeStyle::DepthTested, drawing);
        } else if room >= ROOM_FOR_FRUSTUM {
            frustum.draw(room >= ROOM_FOR_ROOF, Rgb::CYAN, StrokeStyle::DepthTested, drawing);
        } else {
            drawing.line(eye, (eye + frustum.ahead) / 2.0, Rgb::CYAN, StrokeStyle::DepthTested);
        }
    }
}

/// How many widths of a line a `length` covers, at the middle of the scene.
fn line_widths(RenderInput { scene, view, options, .. }: &RenderInput<'_>, length: f64) -> f64 {
    let w = view.to_clip(scene.bounds.centre().into()).w.abs().max(1e-300);
    let dots =
        length * view.projection_matrix().matrix().y.y.abs() * f64::from(view.viewport.height) / 2.0 / w;
    dots / options.line_width.max(options.samples_per_dot() as f64)
}

/// The point that is nearest to every camera's line of sight. Lines that are nearly parallel, as a drone's
/// are over a field, meet nowhere that means anything.
fn meeting_point(cameras: &[SceneCamera]) -> Option<Vec3> {
    let (mut across, mut offsets) = (Matrix3::zero(), Vec3::zero());
    for camera in cameras {
        let back = camera.pose.z.truncate().normalize();
        let rejection = Matrix3::identity() - Matrix3::from_cols(back * back.x, back * back.y, back * back.z);
        across += rejection;
        offsets += rejection * camera.eye();
    }
    ((across / cameras.len() as f64).determinant() > CONVERGING).then(|| Some(across.invert()? * offsets))?
}

/// A stray point or two may be anywhere, so one in twenty may be ahead of it.
fn faces_away(camera: &SceneCamera, points: &[Vec3]) -> bool {
    let back = camera.pose.z.truncate();
    20 * points.iter().filter(|&&point| (point - camera.eye()).dot(back) < 0.0).count() < points.len()
}

/// A camera's small pyramid, in the world.
struct Frustum {
    eye: Vec3,
    /// Where the line of sight meets its base.
    ahead: Vec3,
    /// Round the base, from the top left to the top right.
    corners: [Vec3; 4],
    peak: Vec3,
}

impl Frustum {
    fn new(camera: &SceneCamera, size: f64) -> Option<Self> {
        let aspect = camera.image.map_or(1.5, |[width, height]| width / height);
        let volume = camera.lens.volume(aspect, 1.0, [1.0, 2.0]).ok()?;
        let unit = if volume.parallel { volume.window[3].abs() } else { volume.near };
        let [left, right, bottom, top] = volume.window.map(|side| side / unit);
        // A wide lens is drawn shorter, so that all are about one size.
        let depth = size / (right - left).abs().max(1.0);
        let at = |x: f64, y: f64| (camera.pose * (Vec3::new(x, y, -1.0) * depth).extend(1.0)).truncate();
        Some(Self {
            eye: camera.eye(),
            ahead: at(0.0, 0.0),
            corners: [at(left, top), at(left, bottom), at(right, bottom), at(right, top)],
            peak: at(left.midpoint(right), top + 0.35 * (top - bottom)),
        })
    }

    fn draw(&self, roofed: bool, color: Rgb, style: StrokeStyle, drawing: &mut Drawing) {
        for (side, &corner) in self.corners.iter().enumerate() {
            drawing.line(self.eye, corner, color, style);
            drawing.line(corner, self.corners[(side + 1) % 4], color, style);
        }
        if roofed {
            drawing.line(self.corners[0], self.peak, color, style);
            drawing.line(self.corners[3], self.peak, color, style);
        }
    }
}
