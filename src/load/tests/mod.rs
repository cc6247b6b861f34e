mod arrays;
mod cameras;
mod clouds;
mod collada;
mod colors;
mod compressed;
mod fields;
mod folders;
mod foreign;
mod fuzz;
mod gltf;
mod lessons;
mod limits;
mod models;
mod parts;
mod samples;
mod scans;
mod scenes;
mod splats;
mod stretches;
mod surveys;
mod tables;
mod threemf;
mod vtk;

use crate::color::Rgb;
use crate::inspect::info::Info;
use crate::load::{Input, Progress, Purpose, Reading};
use crate::scene::Scene;
use crate::testing::settings;

#[track_caller]
fn load(bytes: impl AsRef<[u8]>) -> Scene {
    Scene::from_bytes("test", bytes.as_ref()).unwrap()
}

/// Reads a file as some flags say.
fn open(path: &std::path::Path, flags: &str, purpose: Purpose) -> Result<Scene, String> {
    let progress = Progress::new(Reading::new(&settings(flags), purpose));
    Input::File(path.to_owned()).load(&progress).map_err(|error| error.to_string())
}

/// The same for some bytes, which are saved under a name first.
fn open_as(name: &str, bytes: impl AsRef<[u8]>, flags: &str) -> Result<Scene, String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), bytes).unwrap();
    open(&folder.path().join(name), flags, Purpose::Browsing)
}

/// Each field's name, what it is on, and its range.
fn fields(scene: &Scene) -> Vec<String> {
    let all = Info::new(scene).fields.into_iter();
    all.map(|field| format!("{} on {} {} to {}", field.name, field.on, field.min, field.max)).collect()
}

/// A field's value at each vertex that is shown.
fn values(scene: &Scene, name: &str) -> Vec<f64> {
    let quantity = crate::scene::field_colors::Quantity::named(&scene.objects, name).unwrap();
    let value = |vertex: crate::scene::VertexId| {
        quantity.values(&scene.objects[vertex.object]).unwrap().at_vertex(vertex.index as u32)
    };
    scene.vertices().map(value).collect()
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
