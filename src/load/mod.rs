//! From bytes to scenes: scene files, and one file for each model format.
//!
//! Containers are left to crates: TOML, JSON, XML, images and every kind of compression. The mesh formats are
//! parsed here, so that all of them keep `f64` precision, forgive the same oddities, say where an error was,
//! and can use every core.

mod assembly;
mod binary;
mod boxes;
pub(crate) mod builtin;
mod bytes;
mod color_scale;
mod contents;
#[cfg(feature = "cli")]
pub(crate) mod converters;
pub(crate) mod dependencies;
mod detect;
mod error;
mod file;
pub(crate) mod folder;
mod foreign;
mod formats;
mod limits;
mod model;
mod progress;
mod reading;
mod reconstruction;
mod recorder;
mod scene_file;
mod splats;
pub(crate) mod text;
mod textures;
mod training;
mod words;
mod xml;

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use self::assembly::Parsed;
use self::binary::{Array, Scalar};
use self::color_scale::ColorScale;
use self::contents::Contents;
use self::dependencies::Dependencies;
use self::detect::Opened;
use self::error::Fault;
use self::limits::{Budget, Price};
use self::recorder::Recorder;
use self::textures::Textures;
use self::words::Words;
use crate::color::Rgb;
use crate::scene::together::together;
use crate::scene::{Object, Paint, Part, Scene};
use crate::settings::spelling::nearest;

pub(crate) use dependencies::{Folders, Stamp};
pub use error::LoadError;
pub(crate) use file::sort as sort_paths;
pub(crate) use folder::is_listed;
pub(crate) use progress::{Cancelled, Progress};
pub(crate) use reading::{Purpose, Reading};
pub(crate) use scene_file::VERSION;

/// Something that can be opened as a scene.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Input {
    Builtin(&'static str),
    File(PathBuf),
    /// What came down standard input.
    Piped(Arc<Vec<u8>>),
    /// Several in one scene, each a part with a colour of its own.
    Together(Arc<[Input]>),
    /// A folder in which no model has been found yet.
    Awaited(PathBuf),
}

const PIPED_NAME: &str = "standard input";

impl Input {
    /// A built-in scene's name wins over a folder of that name, but not over a file.
    pub fn named(argument: &Path) -> Result<Self, LoadError> {
        if argument == Path::new("-") {
            let bytes = contents::read_stream(std::io::stdin().lock(), &Progress::default());
            return Ok(Self::Piped(Arc::new(bytes.map_err(|fault| fault.in_file(PIPED_NAME))?)));
        }
        Self::on_disk_or_built_in(argument)
    }

    /// The file or built-in scene that an argument names. Here `-` is a name like any other.
    pub fn on_disk_or_built_in(argument: &Path) -> Result<Self, LoadError> {
        let text = argument.to_string_lossy();
        let names = builtin::names();
        match names.iter().find(|&&name| name == text) {
            Some(name) if !argument.is_file() => Ok(Self::Builtin(name)),
            _ if argument.try_exists().unwrap_or(true) => Ok(Self::File(argument.to_owned())),
            _ if text.contains("://") => {
                Err(Fault::new("URLs are not fetched; download the file first").in_file(&text))
            }
            _ => {
                let meant = if argument.extension().is_none() { nearest(&text, &names) } else { None };
                let hint = meant.map_or(String::new(), |name| format!(", did you mean `{name}`?"));
                Err(Fault::new(format!("no such file or built-in scene{hint}")).in_file(&text))
            }
        }
    }

    /// This input or, if it is a folder, any reconstructions, scenes and models in it or below it.
    pub fn expand(self) -> Result<Vec<Self>, LoadError> {
        match &self {
            Self::File(path) if path.is_dir() => match folder::list(path) {
                Ok(files) => Ok(files.into_iter().map(Self::File).collect()),
                Err(fault) => Err(fault.in_file(&path.to_string_lossy())),
            },
            _ => Ok(vec![self]),
        }
    }

    /// The inputs that it stands for, a folder at a time. A series of time steps gives one for each step.
    pub fn batches(&self) -> Box<dyn Iterator<Item = folder::Batch<Self>>> {
        let of_step = |files: Vec<PathBuf>| match &files[..] {
            [only] => Self::File(only.clone()),
            _ => Self::Together(files.into_iter().map(Self::File).collect()),
        };
        let (place, inputs) = match self {
            Self::File(path) if path.is_dir() => {
                let wrapped = |(folder, files): folder::Batch<PathBuf>| {
                    (folder, files.into_iter().map(Self::File).collect())
                };
                return Box::new(folder::Walk::new(path).map(wrapped));
            }
            Self::File(path) if let Some(steps) = formats::vtk::steps(path) => {
                (path.clone(), steps.into_iter().map(of_step).collect())
            }
            _ => (PathBuf::new(), vec![self.clone()]),
        };
        Box::new(std::iter::once((place, inputs)))
    }

    /// Whether it stands for other inputs, which may come and go.
    pub fn is_collection(&self) -> bool {
        matches!(self, Self::File(path) if path.is_dir() || file::extension(path) == "pvd")
    }

    /// A short name, safe to print.
    pub fn name(&self) -> String {
        match self {
            Self::Builtin(name) => (*name).to_owned(),
            Self::File(path) | Self::Awaited(path) => file::name(path),
            Self::Piped(_) => PIPED_NAME.to_owned(),
            Self::Together(members) if members.len() > 3 => format!("{} files", members.len()),
            Self::Together(members) => Vec::from_iter(members.iter().map(Self::name)).join(" + "),
        }
    }

    pub fn load(&self, progress: &Progress) -> Result<Scene, LoadError> {
        let name = self.name();
        match self {
            Self::Builtin(name) => builtin::load(name),
            Self::File(path) => detect::open(path, progress)
                .and_then(|opened| parse(&name, opened, progress))
                .map_err(|fault| fault.in_file(&path.to_string_lossy())),
            Self::Piped(bytes) => parse_bytes(&name, bytes, progress).map_err(|fault| fault.in_file(&name)),
            Self::Together(members) => load_together(&name, members, progress),
            Self::Awaited(_) => {
                let caption = format!("Waiting for a model to arrive in {name}.");
                Ok(Scene { caption, ..Scene::empty(&name, 1.0) })
            }
        }
    }

    /// Its path as it was given, or else its name. It is safe to print.
    pub fn place(&self) -> String {
        if let Self::File(path) = self { text::printable(&path.to_string_lossy()) } else { self.name() }
    }

    /// Whether any of it came down standard input.
    pub fn is_piped(&self) -> bool {
        match self {
            Self::Together(members) => members.iter().any(Self::is_piped),
            _ => matches!(self, Self::Piped(_)),
        }
    }

    /// Whether it is a folder, and no reconstruction.
    pub fn is_folder_of_models(&self) -> bool {
        matches!(self, Self::File(path) if path.is_dir() && reconstruction::find(path).is_none())
    }
}

/// At most `most` frames of a film, evenly spread and coarsened, as one scene. Every frame is framed and
/// coloured by that. Those that cannot be loaded are left out.
pub(crate) fn survey(frames: &[Input], most: usize, load: impl Fn(&Input) -> Option<Scene>) -> Scene {
    const SIZE: usize = 20_000;

    let count = most.min(frames.len());
    let chosen = (0..count).map(|index| &frames[index * (frames.len() - 1) / (count - 1).max(1)]);
    let coarse = |scene: Scene| if scene.size() > 2 * SIZE { scene.lod(SIZE).objects } else { scene.objects };
    Scene::new("frames", chosen.filter_map(load).flat_map(coarse).collect())
}

/// Files that have the same name go by their paths.
fn load_together(name: &str, inputs: &[Input], progress: &Progress) -> Result<Scene, LoadError> {
    let are_names_distinct =
        inputs.iter().map(Input::name).collect::<HashSet<String>>().len() == inputs.len();
    let (mut members, mut tables, mut elements) = (Vec::new(), Vec::new(), 0);
    for (index, input) in inputs.iter().enumerate() {
        let (mut scene, color) = (input.load(progress)?, Rgb::of_part(index));
        let part = Part::new(&if are_names_distinct { input.name() } else { input.place() }, None);
        elements += scene.size() as u64;
        limits::count(elements, "elements").map_err(|cause| LoadError::new(name, &cause))?;
        if scene.source.is_model()
            && let [table] = &scene.source.object_tables[..]
        {
            let keys = [("name", part.name.clone()), ("color", color.to_string())];
            tables.push(
                table.clone().into_iter().chain(keys.map(|(key, text)| (key.into(), text.into()))).collect(),
            );
        }
        // Boxes are the only objects of a model that are a later entry, and they keep their colours, as
        // splats do.
        let is_box = |object: &Object| scene.source.boxes.is_some() && object.entry > 0;
        let paint = |object: &Object| {
            if is_box(object) || object.mesh.has_splats() { object.paint } else { Paint::Flat(color) }
        };
        let painted =
            scene.parts.objects.iter().map(|object| Object { paint: paint(object), ..object.clone() });
        scene.parts = scene.parts.with_objects(painted.collect()).into();
        members.push((part, scene));
    }
    let mut scene = together(name, members);
    // A scene file could build it again only if it could name every input.
    scene.source.object_tables = if tables.len() == inputs.len() { tables } else { Vec::new() };
    Ok(scene)
}

fn parse_bytes(name: &str, bytes: &[u8], progress: &Progress) -> Result<Scene, Fault> {
    progress.budget.earn(bytes.len() as u64, None);
    parse(name, detect::identify(bytes.to_vec().into(), None, progress)?, progress)
}

fn parse(name: &str, opened: Opened<'_>, progress: &Progress) -> Result<Scene, Fault> {
    let path = opened.path.clone();
    let mut scene = if opened.format.read.is_some() {
        let mut model = model::parse(name, opened, progress)?;
        // Of several files together, only the first gets them.
        let boxes = progress.reading().boxes.take();
        if let Some(file) = boxes {
            model.add(boxes::load(&file, path.as_deref(), progress)?);
            model.source.boxes = Some(std::path::absolute(file)?.to_string_lossy().into_owned());
        }
        model.into_scene(name, path.as_deref())
    } else {
        let bytes = opened.contents.whole()?;
        let scene = scene_file::parse(name, &String::from_utf8_lossy(&bytes), path.as_deref(), progress);
        scene.map_err(|fault| opened.otherwise.unwrap_or(fault))?
    };
    scene.source.files = progress.dependencies.files();
    Ok(scene)
}

impl Scene {
    /// Opens a scene file, a model file, or a built-in scene by its name.
    ///
    /// ```
    /// let scene = clipspace::Scene::open("unit-cube")?;
    /// assert_eq!(scene.name(), "unit-cube");
    /// # Ok::<(), clipspace::LoadError>(())
    /// ```
    pub fn open(input: impl AsRef<Path>) -> Result<Self, LoadError> {
        Input::on_disk_or_built_in(input.as_ref())?.load(&Progress::default())
    }

    /// Reads a scene or a model from memory. Files that it refers to are looked for in the current
    /// folder. `name` appears in errors.
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Self, LoadError> {
        parse_bytes(&text::printable(name), bytes, &Progress::default()).map_err(|fault| fault.in_file(name))
    }
}

#[cfg(test)]
#[cfg(all(feature = "draco", feature = "laz", feature = "meshopt", feature = "textures"))]
mod tests;
