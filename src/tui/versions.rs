//! Loading an input for the viewer, with any analysis that is to follow. The file as it was before its last
//! save is remembered, so that the two can be compared.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use super::commands;
use crate::analysis::diff::Wanted;
use crate::analysis::request::{self, Request, Task, absent};
use crate::load::{Input, LoadError, Progress, Stamp};
use crate::scene::Scene;

/// The version before is not kept of a scene that is larger than this.
const LARGEST_KEPT: usize = 10_000_000;

/// Loads an input, and checks what only the viewer can: that the commands that its lesson names exist.
pub(crate) fn load(input: &Input, progress: &Progress) -> Result<Scene, LoadError> {
    let scene = input.load(progress)?;
    commands::check_lesson(&scene.lesson).map_err(|cause| LoadError::new(&input.place(), &cause))?;
    Ok(scene)
}

#[derive(Default)]
pub(super) struct Versions(Mutex<Option<Latest>>);

struct Latest {
    input: Input,
    stamps: BTreeMap<PathBuf, Stamp>,
    scene: Scene,
    before: Option<Scene>,
}

impl Versions {
    pub fn load(
        &self,
        input: &Input,
        request: Option<&Request>,
        progress: &Progress,
    ) -> Result<Scene, LoadError> {
        let compare = |versions: [Scene; 2], tolerance: Option<f64>, request: &Request| {
            Ok(request::compare(versions, tolerance, &request.arrangement, Wanted::Picture, progress)?
                .into_scene())
        };
        if let Some(request @ Request { task: Task::Diff(before, tolerance), .. }) = request {
            let version = |input: &Input| absent(input).map_or_else(|| load(input, progress), Ok);
            return compare([version(before)?, version(input)?], *tolerance, request);
        }
        let scene = load(input, progress)?;
        match (request, self.remember(input, &scene, progress)) {
            (Some(Request { task: Task::Check(overhang), arrangement }), _) => {
                Ok(request::check(scene, *overhang, arrangement, progress)?.marked())
            }
            (Some(request), Some(before)) => compare([before, scene], None, request),
            _ => Ok(scene),
        }
    }

    /// Returns the scene that the input gave before its files last changed.
    fn remember(&self, input: &Input, scene: &Scene, progress: &Progress) -> Option<Scene> {
        let (mut latest, stamps) =
            (self.0.lock().unwrap_or_else(PoisonError::into_inner), progress.dependencies.stamps());
        if progress.is_cancelled() {
            return None;
        }
        let before = latest
            .take()
            .filter(|latest| latest.input == *input)
            .and_then(|latest| if latest.stamps == stamps { latest.before } else { Some(latest.scene) });
        if scene.size() <= LARGEST_KEPT {
            *latest =
                Some(Latest { input: input.clone(), stamps, scene: scene.clone(), before: before.clone() });
        }
        before
    }
}
