//! A scene's own cameras, each as a small frustum with a roof on its top side. A pose that is
//! flipped then hangs upside down, or has its back to the scene and is red.

use cgmath::InnerSpace;

use super::Note;
use crate::raster::{Pen, Shot, Stroke};
use crate::scene::{FRUSTUM, Rgb, Setup, Station};
use crate::viewing::Vec3;

/// The widths of a line that a camera needs for a frustum, and for a roof too. With fewer it is its line of sight.
const ROOM: [f64; 2] = [3.5, 5.0];
/// How many of the scene's points are asked which side of a camera they are on.
const ASKED: usize = 48;

/// In a pane that is the `camera`'s own, the one that is looked through would be in the way.
pub(super) fn draw(
    setup: &Setup,
    shot: &Shot<'_>,
    camera: bool,
    strokes: &mut Vec<Stroke>,
    notes: &mut Vec<Note>,
) {
    let (Shot { scene, view, look, .. }, all) = (shot, shot.scene.cameras());
    if all.is_empty() {
        return;
    }
    let size = scene.radius * (0.6 / (all.len() as f64).sqrt()).clamp(FRUSTUM[0], FRUSTUM[1]);
    let asked: Vec<Vec3> = scene.sample(ASKED).collect();
    let span = size * view.projection_matrix().matrix().y.y.abs() * f64::from(view.viewport.height) / 2.0;
    let dots = span
        / look.line_width.max(look.samples as f64)
        / view.to_clip(scene.bounds.centre().into()).w.abs().max(1e-300);
    let in_the_way =
        |station: &Station| camera && (station.eye() - setup.rig.camera.eye).magnitude() < 3.0 * size;
    for (index, station) in all.iter().enumerate() {
        if !setup.aids.cameras.unwrap_or(station.surveyed) || in_the_way(station) {
            continue;
        }
        let Ok(volume) = station.lens.volume(station.image.map_or(1.5, |[w, h]| w / h), 1.0, [1.0, 2.0])
        else {
            continue;
        };
        let [left, right, bottom, top] = volume
            .window
            .map(|side| side / if volume.parallel { volume.window[3].abs() } else { volume.near });
        // A wide lens is drawn shorter, so that all are about one size.
        let depth = size / (right - left).abs().max(1.0);
        let at = |x: f64, y: f64| (station.pose * (Vec3::new(x, y, -1.0) * depth).extend(1.0)).truncate();
        let corners = [at(left, top), at(left, bottom), at(right, bottom), at(right, top)];
        let (current, peak) =
            (setup.camera == Some(index), at(left.midpoint(right), top + 0.35 * (top - bottom)));
        let ahead =
            asked.iter().filter(|&&point| (point - station.eye()).dot(station.pose.z.truncate()) < 0.0);
        // A stray point or two may be anywhere.
        let astray = 20 * ahead.count() < asked.len();
        let mut line = |from: Vec3, to: Vec3| {
            strokes.push(if current {
                Stroke::new(from, to, Rgb::MARK, Pen::Over)
            } else {
                Stroke::new(from, to, if astray { Rgb::RED } else { Rgb::CYAN }, Pen::Plain)
            })
        };
        if dots < ROOM[0] && !current && !astray {
            line(station.eye(), at(0.0, 0.0) * 0.5 + station.eye() * 0.5);
            continue;
        }
        for (side, &corner) in corners.iter().enumerate() {
            line(station.eye(), corner);
            line(corner, corners[(side + 1) % 4]);
        }
        [0, 3].into_iter().filter(|_| current || dots >= ROOM[1]).for_each(|side| line(corners[side], peak));
        notes.extend(current.then(|| Note::new(station.eye().extend(1.0), &station.name, Some(Rgb::MARK))));
    }
}
