//! A scene in the viewer, with what takes too long to work out between two frames.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use crate::inspect::info::Info;
use crate::scene::{Placement, Scene};

/// Up to this size a scene is prepared before it is shown.
const QUICK: usize = 100_000;
/// Up to this many triangles, finding the seams takes less time than a frame. Others' are found on another
/// thread.
const INTERSECTED_AT_ONCE: usize = 4000;
/// Above this size it gets a coarse level of detail (LOD).
const HUGE: usize = 2_000_000;
const HUGE_IN_SPLATS: usize = 300_000;

#[derive(Debug)]
pub(super) struct Loaded {
    /// It is unique among all that have been loaded.
    pub id: u64,
    pub scene: Scene,
    /// Set once the scene is prepared. Until then, casting a ray would be too slow.
    prepared: OnceLock<()>,
    info: OnceLock<Info>,
    lod: Option<Scene>,
}

/// Which level of detail of a huge scene a frame has time for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Lod {
    Full,
    Coarse,
}

fn next_id() -> u64 {
    static COUNT: AtomicU64 = AtomicU64::new(0);
    COUNT.fetch_add(1, Ordering::Relaxed)
}

impl Loaded {
    /// A small scene is prepared at once. A large one can be shown first.
    pub fn new(scene: Scene) -> Arc<Self> {
        let lod =
            (scene.size() > HUGE || scene.splat_count() > HUGE_IN_SPLATS).then(|| scene.lod(Scene::LOD_SIZE));
        Self::with(scene, lod)
    }

    pub fn with(mut scene: Scene, lod: Option<Scene>) -> Arc<Self> {
        scene.defers_intersections = true;
        scene.try_intersections(INTERSECTED_AT_ONCE);
        if let Some(lod) = &lod {
            lod.prepare();
        }
        let loaded = Self { id: next_id(), scene, prepared: OnceLock::new(), info: OnceLock::new(), lod };
        if loaded.scene.size() <= QUICK {
            loaded.prepare();
        }
        Arc::new(loaded)
    }

    /// A copy with its objects moved. It shares the meshes, so nothing has to be prepared again.
    pub fn placed(&self, placement: Placement) -> Result<Arc<Self>, String> {
        let lod = self.lod.as_ref().map(|lod| lod.placed(placement.clone())).transpose()?;
        let scene = self.scene.placed(placement)?;
        scene.try_intersections(INTERSECTED_AT_ONCE);
        Ok(Arc::new(Self {
            id: next_id(),
            scene,
            prepared: self.prepared.clone(),
            info: OnceLock::new(),
            lod,
        }))
    }

    /// After a move, it is worked out again only if it is asked for.
    pub fn info(&self) -> Option<&Info> {
        self.is_prepared().then(|| self.info.get_or_init(|| Info::new(&self.scene)))
    }

    pub fn prepare(&self) {
        self.scene.prepare();
        if self.is_huge() {
            self.scene.prepare_sections();
        }
        self.info.get_or_init(|| Info::new(&self.scene));
        self.prepared.get_or_init(|| ());
    }

    pub fn is_prepared(&self) -> bool {
        self.prepared.get().is_some()
    }

    /// Whether it is prepared, and has any seams that it is going to have.
    pub fn is_complete(&self) -> bool {
        self.is_prepared() && !self.scene.awaits_intersections()
    }

    pub fn is_huge(&self) -> bool {
        self.lod.is_some()
    }

    /// The scene at a level of detail. Until it is prepared, a huge one has only its coarse LOD.
    pub fn drawn(&self, lod: Lod) -> &Scene {
        let is_coarse = lod == Lod::Coarse || !self.is_prepared();
        if is_coarse && let Some(coarse) = &self.lod { coarse } else { &self.scene }
    }
}
