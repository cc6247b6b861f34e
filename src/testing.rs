//! What the unit tests share.

#[path = "../tests/support/sizes.rs"]
mod sizes;

use std::cell::Cell;

use proptest::test_runner::{Config, RngSeed};

use crate::scene::Scene;
use crate::settings::{Setting, Settings};
use crate::setup::Setup;

pub(crate) use sizes::{one_in, quick_or_long};

/// A property test that runs the same cases every time.
pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

#[track_caller]
pub(crate) fn close(actual: f64, expected: f64) {
    assert!((actual - expected).abs() <= 1e-9 * expected.abs().max(1.0), "{actual} is not {expected}");
}

/// Settings from text such as `eye=1,2,3 style=wire`.
pub(crate) fn settings(text: &str) -> Settings {
    let mut settings = Settings::default();
    for (name, value) in text.split_whitespace().map(|pair| pair.split_once('=').unwrap()) {
        (Setting::named(name).unwrap().set)(&mut settings, value).unwrap();
    }
    settings
}

pub(crate) fn scene(text: &str) -> Scene {
    Scene::from_bytes("test", text.as_bytes()).unwrap()
}

pub(crate) fn setup(scene: &Scene, flags: &str, aspect: f64) -> Setup {
    Setup::new(scene, &settings(flags), aspect).unwrap()
}

thread_local! {
    static STEPS: Cell<u64> = const { Cell::new(0) };
}

/// Counts steps of work in a loop that could be made quadratic by its input.
pub(crate) fn count_steps(steps: usize) {
    STEPS.set(STEPS.get() + steps as u64);
}

/// What a job costs. It is the same in every run, as its time would not be.
#[derive(Debug)]
pub(crate) struct Cost {
    /// The [steps](count_steps) of work, and one for each byte that was ever allocated.
    pub work: u64,
    pub peak_bytes: u64,
}

/// Runs a job on one thread, and measures it.
pub(crate) fn cost(job: impl FnOnce() + Send) -> Cost {
    rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(|| {
        let memory = allocation_counter::measure(job);
        Cost { work: STEPS.get() + memory.bytes_total, peak_bytes: memory.bytes_max }
    })
}
