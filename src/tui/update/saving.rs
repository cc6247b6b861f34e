//! Saving the view as a scene file or a picture, and giving it as a command.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::export::command::Command;
use crate::export::file::IfExists;
use crate::export::scene_file::scene_file;
use crate::load::Input;
use crate::load::text::printable;
use crate::tui::action::{Effect, Output};
use crate::tui::keymap::key;
use crate::tui::state::{Mode, State};
use crate::tui::{paths, screenshot};

/// Saves to the file with this name or, if the name is empty, asks for one.
pub(super) fn save(state: &mut State, output: Output, name: &str) -> Option<Effect> {
    let (suffix, extension) = match output {
        Output::Scene => ("view", "toml"),
        Output::Picture => ("view", "png"),
        Output::Screen => ("screen", "txt"),
    };
    if state.playlist.shown.is_none() {
        state.message = Some("there is nothing to save yet".into());
        return None;
    }
    if name.is_empty() {
        let stem = state.scene().name().split('.').next().unwrap_or_default();
        state.mode = Mode::Save(output, format!("{stem}-{suffix}.{extension}").into());
        return None;
    }
    let path = paths::expand(Path::new(name));
    let path = if path.extension().is_none() { path.with_extension(extension) } else { path };
    let bytes = match output {
        Output::Picture if path.extension().is_some_and(|extension| extension == "toml") => {
            scene(state, &path)
        }
        Output::Scene => scene(state, &path),
        Output::Picture => screenshot::picture(state, &path),
        Output::Screen => screenshot::screen(state, &path),
    };
    let bytes = bytes.map_err(|cause| state.message = Some(cause)).ok()?;
    Some(Effect::Save { path, bytes: bytes.into(), if_exists: IfExists::Refuse })
}

fn scene(state: &State, path: &Path) -> Result<Vec<u8>, String> {
    scene_file(state.scene(), &state.setup, path).map(String::into_bytes)
}

pub(super) fn overwrite(path: PathBuf, bytes: Arc<[u8]>) -> Effect {
    Effect::Save { path, bytes, if_exists: IfExists::Replace }
}

/// The files that saving to a `path` must not replace: all that the scene is made of. The exception is a
/// scene file, which may be saved over itself as one.
pub(in crate::tui) fn files_to_keep<'a>(state: &'a State, path: &Path) -> impl Iterator<Item = &'a PathBuf> {
    let is_scene = path.extension().is_some_and(|extension| extension == "toml");
    let may_replace_input = is_scene && !state.scene().source.is_model();
    let shown = state.playlist.shown.map(|index| &state.playlist.inputs[index]);
    state.scene().source.files.iter().filter(move |&file| {
        !(may_replace_input && matches!(shown, Some(Input::File(input)) if input == file))
    })
}

/// Takes the outcome of [`Effect::Save`].
pub(in crate::tui) fn saved(state: &mut State, path: PathBuf, bytes: Arc<[u8]>, outcome: io::Result<()>) {
    let name = printable(&path.to_string_lossy());
    match outcome {
        Ok(()) => state.message = Some(format!("saved {name}")),
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
            state.mode = Mode::Overwrite(path, bytes)
        }
        Err(error) => state.message = Some(printable(&format!("cannot save {name}: {error}"))),
    }
}

fn command(state: &mut State) -> Option<Command> {
    let input = &state.playlist.inputs[state.playlist.shown?];
    let command = Command::new(input, state.playlist.request.as_ref(), state.scene(), &state.setup);
    if command.is_none() {
        state.message = Some("no command can show this, because the earlier file is gone".into());
    }
    command
}

pub(super) fn show_command(state: &mut State) {
    state.exit_command = command(state);
    if state.exit_command.is_some() {
        state.mode = Mode::Command;
    }
}

/// A terminal does not say whether it has taken the text, so the message gives the other way too.
pub(super) fn copy_command(state: &mut State) -> Option<Effect> {
    let text = command(state)?.to_string();
    state.mode = Mode::Steering;
    state.message =
        Some(format!("copied, if the terminal allows it; {} shows the command", key("show-command")));
    Some(Effect::Copy(text))
}
