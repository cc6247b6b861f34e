//! Opening STEP, IGES, OpenSCAD, FBX and the like through programs that the user has installed.
//!
//! Only the `clipspace` program does so. The library never starts another.

mod includes;
mod process;
mod table;

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use self::table::{CONVERTERS, Converter, DEPENDENCIES, NOT_INSTALLED, SOURCE};
use super::contents::check_size;
use super::error::Fault;
use super::foreign::Foreign;
use super::progress::Progress;

pub(crate) use process::supervise_if_asked;

/// The latest results are kept up to this many bytes, so that going back to a file does not convert it again.
const KEPT: usize = 256 << 20;
/// This many of a program's warnings are passed on.
const WARNINGS: usize = 5;

static IS_ALLOWED: OnceLock<bool> = OnceLock::new();
static RESULTS: Mutex<Vec<Arc<Converted>>> = Mutex::new(Vec::new());

pub(super) struct Converted {
    pub converter: &'static Converter,
    pub bytes: Vec<u8>,
    pub warnings: Vec<String>,
    /// A hash of the source and its path, and one of each other file that went into it and exists.
    source: u64,
    others: BTreeMap<PathBuf, Option<u64>>,
}

/// Says whether converters may be run. Until this is called, their formats are like any other that is not
/// read.
pub(crate) fn allow(is_allowed: bool) {
    IS_ALLOWED.get_or_init(|| is_allowed);
}

fn for_format(foreign: Foreign) -> impl Iterator<Item = &'static Converter> {
    CONVERTERS.iter().filter(move |converter| converter.formats.contains(&foreign.name()))
}

pub(super) fn exist_for(foreign: Foreign) -> bool {
    IS_ALLOWED.get().is_some() && for_format(foreign).next().is_some()
}

pub(super) fn is_listed(extension: &str) -> bool {
    let lists_it = |converter: &Converter| {
        converter.listed.contains(&extension) && process::find(converter.programs).is_some()
    };
    IS_ALLOWED.get() == Some(&true) && CONVERTERS.iter().any(lists_it)
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// Notes that a load depends on a file, and gives the hash of what is in it.
fn depend_on(path: &Path, progress: &Progress) -> Option<u64> {
    progress.dependencies.add(path);
    path.is_file().then(|| fs::read(path).ok().map(hash))?
}

/// Converts the `source`, unless that has been done and nothing that it is made of has changed.
pub(super) fn convert(
    foreign: Foreign,
    source: &[u8],
    path: Option<&Path>,
    progress: &Progress,
) -> Result<Arc<Converted>, Fault> {
    let name = foreign.name();
    if IS_ALLOWED.get() != Some(&true) {
        return Err(Fault::new(format!(
            "{name} files need a converter, and `--converters none` rules those out"
        )));
    }
    let results = || RESULTS.lock().unwrap_or_else(PoisonError::into_inner);
    let key = hash((source, path));
    let earlier = results().iter().rfind(|earlier| earlier.source == key).cloned();
    if let Some(earlier) =
        earlier.filter(|it| it.others.iter().all(|(path, hash)| depend_on(path, progress) == *hash))
    {
        return Ok(earlier);
    }
    let mut advice = None;
    for converter in for_format(foreign) {
        let Converter { install_on_debian, install_on_macos, .. } = *converter;
        advice.get_or_insert(if cfg!(target_os = "macos") { install_on_macos } else { install_on_debian });
        let Some(program) = process::find(converter.programs) else { continue };
        progress.name_activity(Some("converting"));
        let converted = run(converter, &program, foreign, source, path, progress);
        progress.name_activity(None);
        if let Some(converted) = converted.map_err(|fault| fault.within(converter.name))? {
            let (converted, mut results) = (Arc::new(Converted { source: key, ..converted }), results());
            results.push(Arc::clone(&converted));
            while results.len() > 1 && results.iter().map(|result| result.bytes.len()).sum::<usize>() > KEPT {
                results.remove(0);
            }
            return Ok(converted);
        }
    }
    Err(Fault::new(format!(
        "{name} files need a converter; install one with `{}`",
        advice.unwrap_or_default()
    )))
}

/// `None` if the converter turns out not to be installed.
fn run(
    converter: &'static Converter,
    program: &Path,
    foreign: Foreign,
    source: &[u8],
    path: Option<&Path>,
    progress: &Progress,
) -> Result<Option<Converted>, Fault> {
    let private = process::private_folder()?;
    let folder = private.path();
    // A file that is compressed or misnamed, or has come down a pipe, has to be copied for any program.
    let is_well_named = |path: &Path| {
        path.extension().is_some_and(|it| foreign.extensions().any(|usual| it.eq_ignore_ascii_case(usual)))
    };
    let place = match path
        .filter(|path| converter.arguments.contains(&SOURCE) && path.is_file() && is_well_named(path))
    {
        // A full path cannot be taken for a flag.
        Some(path) => std::path::absolute(path)?,
        None => {
            let copy = folder.join("source").with_extension(foreign.extensions().next().unwrap_or_default());
            fs::write(&copy, source).map(|()| copy)?
        }
    };
    fs::write(folder.join("script"), converter.script)?;
    let is_other = |other: &PathBuf| *other != place && !other.starts_with(folder);
    let included = converter.arguments.contains(&DEPENDENCIES).then(|| includes::named_in(source, &place));
    let with_hash = |path: PathBuf| (path.clone(), depend_on(&path, progress));
    let mut others = BTreeMap::from_iter(included.into_iter().flatten().filter(is_other).map(with_hash));

    let argument = |&word: &&str| if word == SOURCE { place.clone().into() } else { OsString::from(word) };
    let (code, printed) =
        process::run(program, &Vec::from_iter(converter.arguments.iter().map(argument)), folder, progress)?;
    if code == NOT_INSTALLED && printed.is_empty() {
        return Ok(None);
    }
    let rule = fs::read_to_string(folder.join(DEPENDENCIES)).unwrap_or_default();
    for (path, hash) in includes::in_rule(&rule).filter(is_other).map(with_hash) {
        others.entry(path).or_insert(hash);
    }
    let output = folder.join(converter.output);
    let size = output.metadata().map_or(0, |metadata| metadata.len());
    if code != 0 || size == 0 {
        return Err(Fault::new(cause(&printed, code)));
    }
    check_size(size)?;
    let warnings =
        printed.lines().filter_map(|line| line.strip_prefix("WARNING: ").or(line.strip_prefix("ERROR: ")));
    let warnings = warnings.take(WARNINGS).map(without_folders).collect();
    Ok(Some(Converted { converter, bytes: fs::read(output)?, warnings, source: 0, others }))
}

/// Why a program failed: the first error among what it `printed`, or else its last words.
fn cause(printed: &str, code: i32) -> String {
    let mut lines =
        printed.lines().map(|line| line.trim_matches([' ', '\t', '*'])).filter(|line| !line.is_empty());
    let error = lines.clone().find(|line| ["ERR", "Error"].iter().any(|word| line.contains(word)));
    match error.or_else(|| lines.next_back()) {
        Some(line) => without_folders(line.trim_start_matches("ERROR: ")).chars().take(400).collect(),
        None => format!("it made no model and said nothing, and its exit code was {code}"),
    }
}

/// OpenSCAD names a file by the long way to it from the temporary folder.
fn without_folders(line: &str) -> String {
    let Some((before, after)) = line.split_once(" in file ") else { return line.to_owned() };
    format!("{before} in file {}", after.rsplit('/').next().unwrap_or(after).replace('"', ""))
}
