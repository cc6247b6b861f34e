mod cameras;
mod clouds;
mod collada;
mod colors;
mod compressed;
mod foreign;
mod fuzz;
mod gltf;
mod lessons;
mod limits;
mod models;
mod parts;
mod samples;
mod scenes;
mod stretches;
mod surveys;
mod tables;
mod threemf;

use crate::color::Rgb;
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

/// Every vertex that is shown, in the world.
fn points(scene: &Scene) -> Vec<[f64; 3]> {
    scene.vertices().map(|vertex| scene.position(vertex).into()).collect()
}

fn colors(scene: &Scene) -> Vec<Option<[u8; 3]>> {
    let color =
        |vertex: crate::scene::VertexId| scene.objects[vertex.object].vertex_color(vertex.index as u32);
    scene.vertices().map(|vertex| color(vertex).map(|Rgb(channels)| channels)).collect()
}

/// Each part's name, set in by its depth, and its own triangles.
fn tree(scene: &Scene) -> Vec<String> {
    let parts = Info::new(scene).parts.into_iter();
    parts.map(|part| format!("{}{} {}", " ".repeat(part.depth), part.name, part.triangles)).collect()
}

#[track_caller]
fn measures(scene: &Scene, key: &str, expected: f64) {
    let actual = info(scene)[key].as_f64().unwrap();
    assert!((actual - expected).abs() <= 1e-5 * expected.abs(), "{key} is {actual}, not {expected}");
}

#[track_caller]
fn warns(scene: &Scene, words: &str) {
    assert!(scene.warnings().iter().any(|warning| warning.contains(words)), "{:?}", scene.warnings());
}
