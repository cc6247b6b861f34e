//! The material libraries of OBJ files: the diffuse colour and its map, emission and transparency.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use crate::load::error::Fault;
use crate::load::file::{self, Progress};
use crate::load::maps::Maps;
use crate::load::model::counted;
use crate::load::text::{self, Words};
use crate::scene::{Cover, Map, Material, Rgb, Sampler, Wrap};

/// Each option that may come before a map's name, and how many words follow it. Those that take
/// several numbers may have fewer.
const OPTIONS: [(&str, usize); 13] = [
    ("-blendu", 1),
    ("-blendv", 1),
    ("-bm", 1),
    ("-boost", 1),
    ("-cc", 1),
    ("-clamp", 1),
    ("-imfchan", 1),
    ("-texres", 1),
    ("-type", 1),
    ("-mm", 2),
    ("-o", 3),
    ("-s", 3),
    ("-t", 3),
];

/// One material as its library has it.
#[derive(Clone, Default)]
pub(super) struct Definition {
    library: PathBuf,
    diffuse: Option<Rgb>,
    emission: Option<Rgb>,
    /// `d`, and `Tr`, which is meant to be one minus that.
    dissolve: Option<f64>,
    transparency: Option<f64>,
    map: Option<Reference>,
    emission_map: Option<Reference>,
    /// Whether a map is named for its alpha.
    cut_out: bool,
}

/// A map's statement.
#[derive(Clone)]
struct Reference {
    name: String,
    clamped: bool,
    scale: [f64; 2],
    offset: [f64; 2],
}

#[derive(Default)]
pub(super) struct Libraries {
    pub definitions: HashMap<String, Definition>,
    /// The files that were read, and where those that are missing would be.
    pub files: Vec<PathBuf>,
    /// Each library that could not be read, and why.
    missing: Vec<String>,
}

impl Libraries {
    /// Reads the libraries that can be read.
    pub fn load(statements: &[String], referrer: Option<&Path>) -> Self {
        let mut libraries = Self::default();
        for statement in statements.iter().collect::<BTreeSet<_>>() {
            // Spaces part the names of several libraries, unless they are inside one name.
            let several = statement.split_whitespace().all(|name| name.to_lowercase().ends_with(".mtl"));
            let names =
                if several { statement.split_whitespace().collect() } else { vec![statement.as_str()] };
            for name in names {
                if let Err(fault) = libraries.read(name, referrer) {
                    libraries.missing.push(format!("{name}: {fault}"));
                    libraries.files.extend(file::guesses(name, referrer));
                }
            }
        }
        libraries
    }

    fn read(&mut self, name: &str, referrer: Option<&Path>) -> Result<(), Fault> {
        let path = file::locate(name, referrer)?;
        let text =
            text::decode(file::read(&path, &Progress::default())?).map_err(|_| Fault::new("not text"))?;
        let (mut words, mut current) = (Words::new(&text, 0), String::new());
        while words.seek_word() {
            let statement = words.word().unwrap_or_default().to_ascii_lowercase();
            if statement == b"newmtl" {
                current = words.rest();
                self.definitions
                    .insert(current.clone(), Definition { library: path.clone(), ..Definition::default() });
            } else if let Some(definition) = self.definitions.get_mut(&current) {
                definition.take(&statement, &mut words);
            }
            words.skip_line();
        }
        self.files.push(path);
        Ok(())
    }

    /// One warning for all that is missing, given the materials that the model uses.
    pub fn warning<'a>(&self, used: impl Iterator<Item = &'a str>) -> Option<String> {
        if let Some(first) = self.missing.first() {
            let count = counted(self.missing.len(), "material file", "material files");
            return Some(format!("drawn without {count} ({first})"));
        }
        let undefined: BTreeSet<&str> =
            used.filter(|name| !self.files.is_empty() && !self.definitions.contains_key(*name)).collect();
        let count = counted(undefined.len(), "material is", "materials are");
        undefined.first().map(|first| format!("{count} not defined, such as `{first}`"))
    }
}

impl Definition {
    fn take(&mut self, statement: &[u8], words: &mut Words<'_>) {
        // One number is a grey. The spectral and CIE forms start with a word, and are skipped.
        let mut color = || {
            let red = words.number("red").ok()?;
            Some(Rgb::from_unit_or_bytes([
                red,
                words.number("green").unwrap_or(red),
                words.number("blue").unwrap_or(red),
            ]))
        };
        match statement {
            b"kd" => self.diffuse = color().or(self.diffuse),
            b"ke" => self.emission = color(),
            b"d" => self.dissolve = words.number("d").ok(),
            b"tr" => self.transparency = words.number("Tr").ok(),
            b"map_kd" => self.map = Reference::parse(&words.rest()),
            b"map_ke" => self.emission_map = Reference::parse(&words.rest()),
            b"map_d" => self.cut_out = true,
            _ => {}
        }
    }

    /// Beside a map, a grey is only the exporter's default, and black would hide the map. If that
    /// map is missing, any colour but black is better than none.
    pub fn color(&self, material: &Material) -> Option<Rgb> {
        match (&self.map, &material.map) {
            (None, _) => self.diffuse,
            (Some(_), None) => self.diffuse.filter(|&color| color != Rgb::BLACK),
            (Some(_), Some(_)) => self.diffuse.filter(|color| color.chroma() > 0).or(Some(Rgb::WHITE)),
        }
    }

    pub fn material(&self, maps: &mut Maps, model: Option<&Path>) -> Material {
        let mut open = |reference: &Option<Reference>| -> Option<Map> {
            let Reference { name, clamped, .. } = reference.as_ref()?;
            let wrap = [if *clamped { Wrap::Clamp } else { Wrap::Repeat }; 2];
            maps.file(name, &[Some(&self.library), model], Sampler { wrap, blocky: false })
        };
        let (map, emission_map) = (open(&self.map), open(&self.emission_map));
        // Nobody exports what cannot be seen at all. Some write `Tr 1`, or `d 0`, for opaque.
        let alpha = self
            .dissolve
            .or(self.transparency.map(|tr| 1.0 - tr))
            .filter(|alpha| *alpha > 0.0)
            .unwrap_or(1.0);
        let emission = match (&self.emission_map, &emission_map) {
            (None, _) => self.emission.unwrap_or(Rgb::BLACK),
            (Some(_), None) => Rgb::BLACK,
            (Some(_), Some(_)) => self.emission.filter(|&color| color != Rgb::BLACK).unwrap_or(Rgb::WHITE),
        };
        let cover = if alpha < 1.0 || self.cut_out { Cover::Blend } else { Cover::Opaque };
        Material { map, alpha: alpha as f32, cover, emission: emission.linear(), emission_map, unlit: false }
    }

    /// Where a `vt` is in its maps. OBJ measures v from the bottom.
    pub fn place(&self, uv: [f64; 2]) -> [f32; 2] {
        let [u, v] = self
            .map
            .as_ref()
            .map_or(uv, |map| [0, 1].map(|axis| uv[axis] * map.scale[axis] + map.offset[axis]));
        [u as f32, (1.0 - v) as f32]
    }
}

impl Reference {
    /// Whatever follows the options is the name, spaces and all.
    fn parse(mut rest: &str) -> Option<Self> {
        fn split(text: &str) -> (&str, &str) {
            text.split_once(char::is_whitespace).map_or((text, ""), |(word, rest)| (word, rest.trim_start()))
        }
        let mut reference = Self { name: String::new(), clamped: false, scale: [1.0; 2], offset: [0.0; 2] };
        while let Some(&(option, count)) =
            OPTIONS.iter().find(|(option, _)| split(rest).0.eq_ignore_ascii_case(option))
        {
            rest = split(rest).1;
            for index in 0..count {
                let (word, after) = split(rest);
                match (option, text::number(word.as_bytes())) {
                    (_, None) if count > 1 => break,
                    ("-s", Some(number)) if index < 2 => reference.scale[index] = number,
                    ("-o", Some(number)) if index < 2 => reference.offset[index] = number,
                    ("-clamp", _) => reference.clamped = word.eq_ignore_ascii_case("on"),
                    _ => {}
                }
                rest = after;
            }
        }
        Some(Self { name: rest.trim_matches('"').to_owned(), ..reference }).filter(|_| !rest.is_empty())
    }
}
