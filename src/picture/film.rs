//! The frames of a film: one orbit of a scene, a series of files, or the way through a lesson's steps.

use std::borrow::Cow;
use std::sync::OnceLock;
use std::time::Duration;

use super::content::Picture;
use crate::scene::Scene;
use crate::settings::{OrNone, Settings, StepNumber};
use crate::setup::glide::{Keyframe, between};
use crate::setup::{Setup, SetupError, arrange};

/// How long a frame lasts while the picture moves, and how long a step is held.
const FRAME_TIME: Duration = Duration::from_millis(60);
const STEP_TIME: Duration = Duration::from_millis(1800);
/// How long each of a series of files is shown.
pub(crate) const FILE_TIME: Duration = Duration::from_millis(100);

/// Frames that are each loaded when they are drawn.
pub(crate) struct Files<'a> {
    count: usize,
    load: &'a (dyn Fn(usize) -> Result<Scene, String> + Sync),
    failure: OnceLock<String>,
}

impl<'a> Files<'a> {
    pub fn new(count: usize, load: &'a (dyn Fn(usize) -> Result<Scene, String> + Sync)) -> Self {
        Self { count, load, failure: OnceLock::new() }
    }
}

pub(crate) struct Film<'a> {
    /// The scene and the setup of each step. An orbit has one.
    pub stops: Vec<(Cow<'a, Scene>, Setup)>,
    pub frames: usize,
    files: Option<Files<'a>>,
}

pub(crate) struct Frame<'a> {
    pub scene: Cow<'a, Scene>,
    pub setup: Setup,
}

impl Frame<'_> {
    /// A lesson's step is labelled as it is in the viewer. Any other scene is bare, unless labels are asked
    /// for.
    pub fn picture(&self) -> Picture<'_> {
        let is_annotated = !self.scene.lesson.step().wording.title.is_empty();
        Picture { is_annotated, ..Picture::new(&self.scene, &self.setup) }
    }
}

impl<'a> Film<'a> {
    /// `aspect` is that of the camera's picture. The scene is framed so that it stays in view throughout.
    pub fn orbit(scene: &'a Scene, mut setup: Setup, aspect: f64, frames: usize) -> Self {
        if setup.framing.automatic && frames > 1 {
            setup.frame(scene, aspect, frames.min(24));
        }
        Self { stops: vec![(Cow::Borrowed(scene), setup)], frames, files: None }
    }

    /// The camera is framed on the series that the `first` is part of.
    pub fn of_files(first: &'a Scene, mut setup: Setup, aspect: f64, files: Files<'a>) -> Self {
        if setup.framing.automatic
            && let Some(series) = &first.series
        {
            setup.frame(series, aspect, 1);
        }
        Self { stops: vec![(Cow::Borrowed(first), setup)], frames: files.count, files: Some(files) }
    }

    /// Why a file could not be loaded. The frames from there on are the first again, and the film is not to
    /// be kept.
    pub fn failure(&self) -> Option<String> {
        self.files.as_ref()?.failure.get().cloned()
    }

    /// `setup_of` works out the settings for a scene that is at one of the steps.
    pub fn of_steps(
        scene: &'a Scene,
        flags: &Settings,
        frames: usize,
        mut setup_of: impl FnMut(&Scene, &Settings) -> Result<Setup, SetupError>,
    ) -> Result<Self, SetupError> {
        let stop = |index: usize| {
            let has_variable = scene.lesson.steps[index].variable == scene.lesson.step().variable;
            let value = if has_variable { flags.value } else { None };
            let flags = Settings { step: Some(OrNone(Some(StepNumber(index)))), value, ..flags.clone() };
            let scene = arrange(scene, &flags)?.map_or(Cow::Borrowed(scene), Cow::Owned);
            setup_of(&scene, &flags).map(|setup| (scene, setup))
        };
        Ok(Self {
            stops: (0..scene.lesson.steps.len()).map(stop).collect::<Result<_, SetupError>>()?,
            frames,
            files: None,
        })
    }

    /// The step that a frame is on its way to, and the share of the way that it has come. The first frame is
    /// the first step and the last is the last. Each step has a frame of its own, if there are enough.
    fn place(&self, frame: usize) -> (usize, f64) {
        let (last_step, last_frame) = (self.stops.len() - 1, (self.frames - 1).max(1));
        if last_frame < last_step {
            return (frame * last_step / last_frame, 1.0);
        }
        let frame_of = |step: usize| step * last_frame / last_step;
        match (0..=last_step).find(|&step| frame_of(step) >= frame).unwrap_or(last_step) {
            0 => (0, 1.0),
            step => {
                (step, (frame - frame_of(step - 1)) as f64 / (frame_of(step) - frame_of(step - 1)) as f64)
            }
        }
    }

    pub fn duration(&self, frame: usize) -> Duration {
        match self.files {
            Some(_) => FILE_TIME,
            None if self.stops.len() > 1 && self.place(frame).1 == 1.0 => STEP_TIME,
            None => FRAME_TIME,
        }
    }

    pub fn frame(&self, frame: usize) -> Frame<'_> {
        if let (Some(files), [(first, setup)]) = (&self.files, &self.stops[..]) {
            let loaded = (frame > 0 && files.failure.get().is_none()).then(|| (files.load)(frame));
            let loaded = loaded.and_then(|loaded| loaded.map_err(|cause| files.failure.set(cause)).ok());
            let scene = loaded.map_or(Cow::Borrowed(&**first), Cow::Owned);
            return Frame {
                setup: Setup { selection: setup.selection.within(&scene), ..setup.clone() },
                scene,
            };
        }
        if let [(scene, setup)] = &self.stops[..] {
            let mut setup = setup.clone();
            if frame > 0 {
                setup.rig.orbit(360.0 * frame as f64 / self.frames as f64, 0.0);
            }
            return Frame { scene: Cow::Borrowed(scene), setup };
        }
        let (step, share) = self.place(frame);
        let [from, to] = [step.saturating_sub(1), step]
            .map(|step| Keyframe::new(&self.stops[step].0, &self.stops[step].1));
        let scene: &Scene = &self.stops[step].0;
        let Keyframe { setup, placement, .. } = between(&from, &to, scene, share);
        let moved = (placement != scene.placement).then(|| scene.placed(placement).ok()).flatten();
        let frame = Frame { scene: moved.map_or(Cow::Borrowed(scene), Cow::Owned), setup };
        if frame.setup.has_view(&frame.scene) {
            frame
        } else {
            Frame { scene: Cow::Borrowed(scene), setup: to.setup }
        }
    }
}
