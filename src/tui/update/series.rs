//! The user's files as they come and go: following the newest, and playing them as a film.

use std::sync::Arc;

use super::lists::refill;
use super::opening::{replace_scene, start_loading};
use super::{keeping, undo};
use crate::load::Input;
use crate::picture::film::FILE_TIME;
use crate::scene::Scene;
use crate::settings::Settings;
use crate::setup::arrange;
use crate::tui::action::Effect;
use crate::tui::keymap::key;
use crate::tui::lister::News;
use crate::tui::loaded::Loaded;
use crate::tui::playlist::{Next, Player};
use crate::tui::state::State;

pub(in crate::tui) fn take_news(state: &mut State, news: News) -> Option<Effect> {
    let playlist = &mut state.playlist;
    let is_waiting = matches!(playlist.inputs[playlist.wanted], Input::Awaited(_));
    let wanted = match news {
        News::Listed(inputs) => {
            let first = if is_waiting && !playlist.sources.follows { inputs.first().cloned() } else { None };
            playlist.replace(inputs);
            first
        }
        News::Newest(input) => (playlist.sources.follows && playlist.is_among_named()).then_some(input),
    };
    let index = wanted.and_then(|wanted| playlist.inputs.iter().position(|input| *input == wanted));
    let index = index.filter(|&index| index != playlist.wanted).map(|index| {
        if !is_waiting {
            return index;
        }
        // The first file opens as if nothing had been shown before it.
        let (wanted, mut inputs) =
            (playlist.inputs[index].clone(), playlist.inputs[..playlist.named].to_vec());
        inputs.retain(|input| !matches!(input, Input::Awaited(_)));
        playlist.shown = None;
        playlist.loading = None;
        playlist.wanted = index;
        playlist.replace(inputs);
        playlist.inputs.iter().position(|input| *input == wanted).unwrap_or(0)
    });
    refill(state);
    index.map(|index| start_loading(state, index))
}

pub(super) fn toggle_following(state: &mut State) {
    let sources = &mut state.playlist.sources;
    sources.follows = !sources.follows && state.playlist.named > 0;
    state.playlist.player = None;
    state.message = Some(match sources.follows {
        true => "following: the newest file is shown once it is whole".to_owned(),
        false if state.playlist.named == 0 => format!("there is nothing to follow; {} a folder", key("open")),
        false => "no longer following".to_owned(),
    });
}

/// Starts the film, pauses it, or lets it go on.
pub(super) fn toggle_playing(state: &mut State) {
    let playlist = &mut state.playlist;
    let can_play = playlist.named > 1 && playlist.is_among_named() && playlist.request.is_none();
    match &mut playlist.player {
        Some(player) => player.is_paused ^= true,
        None if can_play => {
            playlist.player = Some(Player::default());
            playlist.sources.follows = false;
        }
        None => state.message = Some("a film needs several of your own files, a folder or a .pvd".to_owned()),
    }
}

/// What the film needs to have read next, if anything.
pub(in crate::tui) fn next_read(state: &mut State) -> Option<Effect> {
    let playlist = &mut state.playlist;
    let is_idle = playlist.shown.is_some() && playlist.loading.is_none() && playlist.named > 1;
    let player = playlist.player.as_mut().filter(|player| is_idle && matches!(player.next, Next::Unasked))?;
    player.next = Next::Reading;
    let index = (playlist.wanted + 1 + player.skipped) % playlist.named;
    Some(if player.series.is_none() { Effect::Survey } else { Effect::ReadAhead(index) })
}

/// Takes the outcome of [`Effect::Survey`]. From here on the camera and the colours hold still.
pub(in crate::tui) fn surveyed(state: &mut State, series: Arc<Scene>) {
    let Some(player) = &mut state.playlist.player else { return };
    player.series = Some(Arc::clone(&series));
    player.next = Next::Unasked;
    let aspect = state.picture_target().camera_viewport(state.setup.layout).aspect;
    if std::mem::take(&mut state.setup.framing.automatic) && !series.objects.is_empty() {
        state.setup.frame(&series, aspect, 1);
    }
    state.setup.color_by = state.setup.color_by.for_scene(&series);
}

/// Takes the outcome of [`Effect::ReadAhead`].
pub(in crate::tui) fn read_ahead(state: &mut State, input: Input, outcome: Result<Arc<Loaded>, String>) {
    if let Some(player) = state.playlist.player.as_mut().filter(|player| matches!(player.next, Next::Reading))
    {
        player.next = Next::Ready(input, outcome);
    }
}

/// Time passes only as frames are sent, so on a slow link it comes in long steps, and files are skipped. None
/// is skipped for being slow to read.
pub(super) fn tick(state: &mut State, seconds: f64) {
    if !state.playlist.is_playing() || state.playlist.loading.is_some() {
        return;
    }
    let Some(player) = &mut state.playlist.player else { return };
    player.clock += seconds / FILE_TIME.as_secs_f64();
    if player.clock < 1.0 || !matches!(player.next, Next::Ready(..)) {
        player.clock = player.clock.min(1.0);
        return;
    }
    player.skipped = player.clock as usize - 1;
    player.clock = player.clock.fract();
    let Next::Ready(input, outcome) = std::mem::take(&mut player.next) else { return };
    let Some(index) = state.playlist.inputs.iter().position(|listed| *listed == input) else { return };
    state.playlist.wanted = index;
    state.playlist.failure = outcome.map(|loaded| show(state, index, loaded)).err();
}

fn show(state: &mut State, index: usize, new: Arc<Loaded>) {
    undo::end_preview(state);
    let Settings { hide, only, model_matrix, matrix_layout, .. } = state.setup.settings(state.scene());
    let chosen = Settings { hide, only, model_matrix, matrix_layout, ..Settings::default() };
    let arranged = arrange(&new.scene, &keeping::without_missing(&chosen, &new.scene).0).ok().flatten();
    replace_scene(state, arranged.map_or(new, Loaded::new));
    state.setup.selection = state.setup.selection.within(state.scene());
    state.setup.stepper.iter_mut().for_each(|stepper| stepper.primitive = None);
    state.playlist.shown = Some(index);
}
