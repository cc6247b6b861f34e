//! The material libraries of OBJ files. Only the diffuse colour is used.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use super::error::Fault;
use super::file::{self, Progress};
use super::model::counted;
use super::text::{self, Words};
use crate::scene::Rgb;

#[derive(Default)]
pub(super) struct Materials {
    colors: HashMap<String, Option<Rgb>>,
    pub files: Vec<PathBuf>,
    /// Each library that could not be read, and why.
    missing: Vec<String>,
}

impl Materials {
    /// Reads the libraries that can be read.
    pub fn load(statements: &[String], referrer: Option<&Path>) -> Self {
        let mut materials = Self::default();
        for statement in statements.iter().collect::<BTreeSet<_>>() {
            // Spaces part the names of several libraries, unless they are inside one name.
            let several = statement.split_whitespace().all(|name| name.to_lowercase().ends_with(".mtl"));
            let names =
                if several { statement.split_whitespace().collect() } else { vec![statement.as_str()] };
            for name in names {
                if let Err(fault) = materials.read(name, referrer) {
                    materials.missing.push(format!("{name}: {fault}"));
                }
            }
        }
        materials
    }

    fn read(&mut self, name: &str, referrer: Option<&Path>) -> Result<(), Fault> {
        let path = file::locate(name, referrer)?;
        let text =
            text::decode(file::read(&path, &Progress::default())?).map_err(|_| Fault::new("not text"))?;
        self.files.push(path);
        let (mut words, mut current) = (Words::new(&text, 0), String::new());
        while words.seek_word() {
            match words.word().unwrap_or_default().to_ascii_lowercase().as_slice() {
                b"newmtl" => {
                    current = words.rest();
                    self.colors.insert(current.clone(), None);
                }
                // One number is a grey. The spectral and CIE forms start with a word, and are skipped.
                b"kd" => {
                    if let Ok(red) = words.number("red") {
                        let channels =
                            [red, words.number("green").unwrap_or(red), words.number("blue").unwrap_or(red)];
                        self.colors.insert(current.clone(), Some(Rgb::from_unit_or_bytes(channels)));
                    }
                }
                _ => {}
            }
            words.skip_line();
        }
        Ok(())
    }

    pub fn color(&self, name: &str) -> Option<Rgb> {
        self.colors.get(name).copied().flatten()
    }

    /// One warning for all that is missing, given the materials that the model uses.
    pub fn warning<'a>(&self, used: impl Iterator<Item = &'a str>) -> Option<String> {
        if let Some(first) = self.missing.first() {
            let count = counted(self.missing.len(), "material file", "material files");
            return Some(format!("drawn without {count} ({first})"));
        }
        let undefined: BTreeSet<&str> =
            used.filter(|name| !self.files.is_empty() && !self.colors.contains_key(*name)).collect();
        let count = counted(undefined.len(), "material is", "materials are");
        undefined.first().map(|first| format!("{count} not defined, such as `{first}`"))
    }
}
