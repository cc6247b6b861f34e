//! The material libraries of OBJ files: the diffuse colour and its texture, emission and transparency.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;
use std::sync::Arc;

use crate::color::Rgb;
use crate::load::text::{self, counted, uncommented};
use crate::load::{Fault, Progress, Textures, Words, contents};
use crate::material::{AlphaMode, Material, Sampler, TextureMap, Wrap};

/// Each option that may come before a texture's name, and how many words follow it. Those that take several
/// numbers may have fewer.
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

/// A `Kd` above this is in bytes, and not just too bright.
const BRIGHTEST: f64 = 10.0;

/// One material as its library has it.
#[derive(Clone, Default)]
pub(super) struct Definition {
    library: Option<Arc<Path>>,
    diffuse: Option<Rgb>,
    emission: Option<Rgb>,
    /// `d`, and `Tr`, which is meant to be one minus that.
    dissolve: Option<f64>,
    transparency: Option<f64>,
    map: Option<Reference>,
    emission_map: Option<Reference>,
    /// Whether a texture is named for its alpha.
    cut_out: bool,
    /// The names of all its images, of any kind.
    images: Vec<String>,
}

/// A statement that names a texture, such as `map_Kd`.
#[derive(Clone)]
struct Reference {
    name: String,
    clamped: bool,
    scale: [f64; 2],
    offset: [f64; 2],
}

#[derive(Default)]
pub(super) struct Libraries {
    definitions: Vec<Definition>,
    /// By all that follows `newmtl`, and by that without what may be a comment.
    names: HashMap<String, usize>,
    /// Each library that could not be read, and why.
    missing: Vec<String>,
    any_read: bool,
}

impl Libraries {
    /// Reads the libraries that can be read.
    pub fn load(statements: &[String], referrer: Option<&Path>, progress: &Progress) -> Self {
        // Spaces part the names of several libraries, unless they are inside one name.
        let names = statements.iter().flat_map(|statement| {
            let several = statement.split_whitespace().all(|name| name.to_lowercase().ends_with(".mtl"));
            if several { statement.split_whitespace().collect() } else { vec![statement.as_str()] }
        });
        let (mut libraries, mut read) = (Self::default(), BTreeSet::new());
        for name in names.collect::<BTreeSet<&str>>() {
            let outcome = progress.dependencies.locate(name, referrer).and_then(|path| {
                if read.insert(path.canonicalize()?) { libraries.read(&path, progress) } else { Ok(()) }
            });
            if let Err(fault) = outcome {
                libraries.missing.push(format!("{name}: {fault}"));
            }
        }
        libraries
    }

    fn read(&mut self, path: &Path, progress: &Progress) -> Result<(), Fault> {
        let text = text::decode(contents::read(path, progress)?).map_err(|_| Fault::new("not text"))?;
        let mut words = Words::new(&text, 0);
        let statements = std::iter::from_fn(|| {
            let statement = words.seek_word().then(|| Words::new(&text, words.at))?;
            words.skip_line();
            Some(statement)
        });
        self.define(statements, Some(path));
        self.any_read = true;
        Ok(())
    }

    /// Takes the statements of one file, which may be the model itself.
    pub fn define<'a>(&mut self, statements: impl Iterator<Item = Words<'a>>, library: Option<&Path>) {
        let (first, library) = (self.definitions.len(), library.map(Arc::from));
        for mut words in statements {
            let statement = words.word().unwrap_or_default().to_ascii_lowercase();
            if statement == b"newmtl" {
                let (name, index) = (words.line(), self.definitions.len());
                self.names.entry(uncommented(&name).to_owned()).or_insert(index);
                self.names.insert(name, index);
                self.definitions.push(Definition { library: library.clone(), ..Definition::default() });
            } else if let Some(definition) = self.definitions[first..].last_mut() {
                definition.take(&statement, &mut words);
            }
        }
    }

    /// Notes every image that is named, for those that are not drawn must not be written over either.
    pub fn mention_images(&self, textures: &Textures) {
        for Definition { images, library, .. } in &self.definitions {
            images.iter().for_each(|name| textures.mention(name, library.as_deref()));
        }
    }

    pub fn get(&self, name: &str) -> Option<&Definition> {
        let index = self.names.get(name).or_else(|| self.names.get(uncommented(name)))?;
        Some(&self.definitions[*index])
    }

    /// One warning for all that is missing, given the materials that the model uses.
    pub fn warning<'a>(&self, used: impl Iterator<Item = &'a str>) -> Option<String> {
        if let Some(first) = self.missing.first() {
            let count = counted(self.missing.len(), "material file", "material files");
            return Some(format!("drawn without {count} ({first})"));
        }
        let undefined: BTreeSet<&str> =
            used.filter(|name| self.any_read && self.get(name).is_none()).collect();
        let count = counted(undefined.len(), "material is", "materials are");
        undefined.first().map(|first| format!("{count} not defined, such as {}", text::quoted(first)))
    }
}

/// One number is a grey. The spectral and CIE forms start with a word, and are skipped.
fn channels(words: &mut Words<'_>) -> Option<[f64; 3]> {
    let red = words.lenient_number()?;
    Some([red, words.lenient_number().unwrap_or(red), words.lenient_number().unwrap_or(red)])
}

/// A colour that is brighter than white keeps its hue.
fn within_range(channels: [f64; 3]) -> Rgb {
    let most = channels.into_iter().fold(1.0, f64::max);
    Rgb::from_unit(channels.map(|channel| channel / most))
}

/// Some exporters write `Kd` in bytes.
fn diffuse(channels: [f64; 3]) -> Rgb {
    let bytes = channels.iter().any(|&channel| channel > BRIGHTEST);
    within_range(channels.map(|channel| if bytes { channel / 255.0 } else { channel }))
}

impl Definition {
    fn take(&mut self, statement: &[u8], words: &mut Words<'_>) {
        if statement.starts_with(b"map_")
            || matches!(statement, b"bump" | b"norm" | b"disp" | b"decal" | b"refl")
        {
            self.images.extend(Reference::parse(&words.clone().rest()).map(|reference| reference.name));
        }
        match statement {
            b"kd" => self.diffuse = channels(words).map(diffuse).or(self.diffuse),
            b"ke" => self.emission = channels(words).map(within_range),
            b"d" => self.dissolve = words.lenient_number(),
            b"tr" => self.transparency = words.lenient_number(),
            b"map_kd" => self.map = Reference::parse(&words.rest()),
            b"map_ke" => self.emission_map = Reference::parse(&words.rest()),
            b"map_d" => self.cut_out = true,
            _ => {}
        }
    }

    /// Beside a texture, a grey is only the exporter's default, and black would hide the texture. If that
    /// texture is missing, any colour but black is better than none.
    pub fn color(&self, material: &Material) -> Option<Rgb> {
        match (&self.map, &material.map) {
            (None, _) => self.diffuse,
            (Some(_), None) => self.diffuse.filter(|&color| color != Rgb::BLACK),
            (Some(_), Some(_)) => self.diffuse.filter(|color| color.chroma() > 0).or(Some(Rgb::WHITE)),
        }
    }

    pub fn material(&self, textures: &mut Textures) -> Material {
        let mut open = |reference: &Option<Reference>| -> Option<TextureMap> {
            let Reference { name, clamped, .. } = reference.as_ref()?;
            let wrap = [if *clamped { Wrap::Clamp } else { Wrap::Repeat }; 2];
            textures.file(name, self.library.as_deref(), Sampler { wrap, nearest: false })
        };
        let (map, emission_map) = (open(&self.map), open(&self.emission_map));
        // Nobody exports what cannot be seen at all. Some write `Tr 1`, or `d 0`, for opaque.
        let alpha = self.dissolve.or(self.transparency.map(|tr| 1.0 - tr));
        let alpha = alpha.filter(|alpha| *alpha > 0.0).unwrap_or(1.0);
        let emission = match (&self.emission_map, &emission_map) {
            (None, _) => self.emission.unwrap_or(Rgb::BLACK),
            (Some(_), None) => Rgb::BLACK,
            (Some(_), Some(_)) => self.emission.filter(|&color| color != Rgb::BLACK).unwrap_or(Rgb::WHITE),
        };
        let alpha_mode = if alpha < 1.0 || self.cut_out { AlphaMode::Blend } else { AlphaMode::Opaque };
        let emission = emission.linear();
        Material { map, alpha: alpha as f32, alpha_mode, emission, emission_map, ..Material::default() }
    }

    /// The UV of a `vt`. OBJ measures v from the bottom.
    pub fn uv(&self, uv: [f32; 2]) -> [f32; 2] {
        let uv = uv.map(f64::from);
        let moved = |map: &Reference| [0, 1].map(|axis| uv[axis] * map.scale[axis] + map.offset[axis]);
        let [u, v] = self.map.as_ref().map_or(uv, moved);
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
        (!rest.is_empty()).then(|| Self { name: rest.trim_matches('"').to_owned(), ..reference })
    }
}
