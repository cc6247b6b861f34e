//! A scene in the viewer, with what takes too long to work out between two frames.

use std::sync::{Arc, OnceLock};

use crate::inspect::info::Info;
use crate::scene::Scene;

/// Up to this size a scene is prepared before it is shown.
const QUICK: usize = 100_000;
/// Above this size it gets a stand-in.
const HUGE: usize = 2_000_000;

#[derive(Debug)]
pub(super) struct Loaded {
    pub scene: Scene,
    /// Set once the scene is prepared. Until then, casting a ray would be too slow.
    pub info: OnceLock<Info>,
    stand_in: Option<Scene>,
}

/// Whether a frame has time for the whole of a huge scene.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Haste {
    None,
    Hurried,
}

impl Loaded {
    /// A small scene is prepared at once. A large one can be shown first.
    pub fn new(scene: Scene) -> Arc<Self> {
        let stand_in = (scene.size() > HUGE).then(|| scene.coarse(Scene::STAND_IN));
        Self::with(scene, stand_in)
    }

    pub fn with(scene: Scene, stand_in: Option<Scene>) -> Arc<Self> {
        if let Some(stand_in) = &stand_in {
            stand_in.prepare();
        }
        let loaded = Self { scene, info: OnceLock::new(), stand_in };
        if loaded.scene.size() <= QUICK {
            loaded.prepare();
        }
        Arc::new(loaded)
    }

    pub fn prepare(&self) {
        self.scene.prepare();
        if self.is_huge() {
            self.scene.prepare_sections();
        }
        self.info.get_or_init(|| Info::new(&self.scene));
    }

    pub fn is_prepared(&self) -> bool {
        self.info.get().is_some()
    }

    pub fn is_huge(&self) -> bool {
        self.stand_in.is_some()
    }

    /// The scene, or its stand-in if there is no time for it.
    pub fn drawn(&self, haste: Haste) -> &Scene {
        self.stand_in
            .as_ref()
            .filter(|_| haste == Haste::Hurried || !self.is_prepared())
            .unwrap_or(&self.scene)
    }
}
