//! What the user should know about the scene, in a line for each kind of thing.

use super::keymap::key;
use super::playlist::Playlist;
use crate::load::text::printable;
use crate::scene::Scene;
use crate::setup::Setup;

pub(super) fn notices(playlist: &Playlist, scene: &Scene, setup: &Setup) -> Vec<String> {
    let warning = match Vec::from_iter(scene.source.major_warnings()).as_slice() {
        [] => None,
        [only] => Some(format!("warning: {only}")),
        [first, rest @ ..] => Some(format!("warning: {first} (and {} more in the Info panel)", rest.len())),
    };
    let matrix = setup.matrix_warnings().next().map(|first| format!("warning (see :panel explain): {first}"));
    let empty = scene.is_all_hidden().then(|| "every part is hidden".to_owned());
    let [late, readings] =
        [scene.late_warning(), setup.missing_readings(scene)].map(|it| it.map(|it| format!("warning: {it}")));
    // In a film the count would change with every frame, and the picture's size with it.
    let left_out = if playlist.player.is_some() { None } else { setup.left_out(scene) };
    let left_out = left_out.map(|count| format!("{count}; {} fits every point", key("fit-outliers")));
    let undistorted = setup.undistorted().map(str::to_owned);
    let all = [warning, matrix, empty, late, readings, left_out, undistorted, playlist.unwatched.clone()];
    all.iter().flatten().map(|notice| printable(notice)).collect()
}
