mod fuzz;
mod models;
mod samples;
mod scenes;

use crate::inspect::info::Info;
use crate::scene::Scene;

#[track_caller]
fn load(bytes: impl AsRef<[u8]>) -> Scene {
    Scene::from_bytes("test", bytes.as_ref()).unwrap()
}

fn info(scene: &Scene) -> serde_json::Value {
    serde_json::to_value(Info::new(scene)).unwrap()
}

/// Checks that a file is refused, with these words in the message.
#[track_caller]
fn refused(bytes: impl AsRef<[u8]>, words: &[&str]) {
    let message = Scene::from_bytes("test", bytes.as_ref()).map(drop).unwrap_err().to_string();
    assert!(message.starts_with("test: ") && words.iter().all(|word| message.contains(word)), "{message}");
}
