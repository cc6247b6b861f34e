//! The zip archive that a 3MF is, and the namespaces of the XML in it.

use std::collections::BTreeMap;
use std::io::{Cursor, Read};

use zip::ZipArchive;

use crate::load::xml::{self, Namespaces, Step};
use crate::load::{Budget, Fault, Price, contents};

pub(super) struct Package<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    /// The index of each entry, by its [name](entry_name).
    entries: BTreeMap<String, usize>,
    budget: &'a Budget,
}

/// Names are absolute, and their case does not matter.
pub(super) fn entry_name(path: &str) -> String {
    let decoded = percent_encoding::percent_decode_str(path).decode_utf8_lossy();
    decoded.replace('\\', "/").trim_start_matches('/').to_lowercase()
}

impl<'a> Package<'a> {
    pub fn open(bytes: &'a [u8], budget: &'a Budget) -> Result<Self, Fault> {
        let archive = contents::open_zip(bytes)?;
        let entries =
            archive.file_names().map(|name| entry_name(&name.unwrap_or_default())).zip(0..).collect();
        Ok(Self { archive, entries, budget })
    }

    pub fn has(&self, name: &str) -> bool {
        self.entries.contains_key(name)
    }

    pub fn unzip(&mut self, name: &str) -> Result<Vec<u8>, Fault> {
        let index = *self.entries.get(name).ok_or_else(|| Fault::new("the archive has no such part"))?;
        let entry = self.archive.by_index(index).map_err(Fault::new)?;
        let size = entry.size();
        self.budget.spend(size, Price::Unpacked, "unzipped bytes")?;
        contents::check_size(size)?;
        let mut bytes = Vec::new();
        if entry.take(size + 1).read_to_end(&mut bytes)? as u64 != size {
            return Err(Fault::new(format!("it does not unzip to the {size} bytes that it claims")));
        }
        Ok(bytes)
    }

    pub fn read(&mut self, name: &str) -> Result<String, Fault> {
        xml::decode(self.unzip(name)?)
    }

    /// The name of the model that has the build.
    pub fn root_model(&mut self) -> Result<String, Fault> {
        let mut root = None;
        if let Ok(relationships) = self.read("_rels/.rels") {
            // A package with broken relationships still has its model, which is looked for below.
            let _ = xml::walk(&relationships, |step| {
                if let Step::Open(tag) = step
                    && tag.get("Type").is_some_and(|kind| kind.ends_with("/3dmodel"))
                {
                    root = tag.get("Target").map(entry_name);
                }
                Ok(())
            });
        }
        let models = self.entries.iter().filter(|(name, _)| name.ends_with(".model"));
        let first = models.min_by_key(|(_, index)| **index).map(|(name, _)| name.clone());
        let advice =
            "this zip archive holds no 3MF model; unzip it, or export a mesh from the program that made it";
        root.filter(|root| self.has(root)).or(first).ok_or_else(|| Fault::new(advice))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Space {
    Core,
    Material,
    Production,
    Beams,
    Boolean,
    /// Only the mesh that is displaced is read.
    Displacement,
    Prusa,
    Foreign,
}

/// What each one's URI holds, and the prefix by which a file that forgets to declare it is understood.
const SPACES: [(&str, &str, Space); 8] = [
    ("/3dmanufacturing/core/", "", Space::Core),
    ("/3dmanufacturing/2013/01", "", Space::Core),
    ("/3dmanufacturing/material/", "m", Space::Material),
    ("/3dmanufacturing/production/", "p", Space::Production),
    ("/3dmanufacturing/beamlattice/", "b", Space::Beams),
    ("/3dmanufacturing/booleanoperations/", "bo", Space::Boolean),
    ("/3dmanufacturing/displacement/", "d", Space::Displacement),
    ("schemas.slic3r.org/", "slic3rpe", Space::Prusa),
];

impl Space {
    pub fn of(prefix: &str, namespaces: &Namespaces) -> Self {
        let uri = namespaces.of(prefix).filter(|uri| !uri.is_empty());
        let fits =
            |&&(mark, usual, _): &&(&str, &str, Self)| uri.map_or(prefix == usual, |uri| uri.contains(mark));
        SPACES.iter().find(fits).map_or(Self::Foreign, |&(.., space)| space)
    }

    /// Whether a file that requires this namespace can be shown properly. Booleans give a separate warning.
    pub fn is_followed(self) -> bool {
        !matches!(self, Self::Displacement | Self::Foreign)
    }
}
