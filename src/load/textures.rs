//! Finding the textures that a model's materials name. One that cannot be had is only a warning.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::limits::{Budget, MAX_MODEL_TEXELS, MAX_TEXELS, Price};
use super::text::counted;
use super::{Dependencies, Fault, Progress, foreign};
use crate::material::{EncodedImage, Sampler, Texture, TextureMap};

/// Textures leave as much of the budget as this many pixels would take, so that the model still draws.
const SPARED: u64 = 1 << 24;

#[derive(Default)]
pub(super) struct Textures {
    budget: Budget,
    dependencies: Dependencies,
    /// The path of the model's file, if it has one.
    model: Option<PathBuf>,
    known: BTreeMap<String, Option<Arc<Texture>>>,
    texels: u64,
    /// Each image that was left out, and why.
    missing: Vec<String>,
}

impl Textures {
    pub fn new(progress: &Progress, model: Option<&Path>) -> Self {
        Self {
            budget: progress.budget.clone(),
            dependencies: progress.dependencies.clone(),
            model: model.map(Path::to_owned),
            ..Self::default()
        }
    }

    /// An image in a file of its own. It is looked for beside any material `library`, then beside the model.
    pub fn file(&mut self, name: &str, library: Option<&Path>, sampler: Sampler) -> Option<TextureMap> {
        let referrers = Vec::from_iter(library.map(Some).into_iter().chain([self.model.as_deref()]));
        let found = referrers.iter().map(|&referrer| self.dependencies.locate(name, referrer));
        let found = found.reduce(|first, next| first.or_else(|fault| next.map_err(|_| fault)))?;
        let key = found.as_ref().map_or(name.into(), |path| path.to_string_lossy()).into_owned();
        Some(TextureMap { texture: self.open(key, name, || found.map(EncodedImage::File))?, sampler })
    }

    /// Notes an image that the model names, whether or not it is drawn.
    pub fn mention(&self, name: &str, library: Option<&Path>) {
        for referrer in library.map(Some).into_iter().chain([self.model.as_deref()]) {
            self.dependencies.mention(name, referrer);
        }
    }

    /// An image inside the model's own file.
    pub fn embedded(
        &mut self,
        name: &str,
        sampler: Sampler,
        bytes: impl FnOnce() -> Result<Vec<u8>, Fault>,
    ) -> Option<TextureMap> {
        let texture = self.open(name.to_owned(), name, || bytes().map(EncodedImage::Bytes))?;
        Some(TextureMap { texture, sampler })
    }

    fn open(
        &mut self,
        key: String,
        name: &str,
        find: impl FnOnce() -> Result<EncodedImage, Fault>,
    ) -> Option<Arc<Texture>> {
        if !self.known.contains_key(&key) {
            let texture = find().and_then(|encoded| Ok(self.admit(name, encoded)?));
            let texture = texture.map_err(|fault| self.missing.push(format!("{name}: {fault}"))).ok();
            self.known.insert(key.clone(), texture.map(Arc::new));
        }
        self.known[&key].clone()
    }

    fn admit(&mut self, name: &str, encoded: EncodedImage) -> Result<Texture, String> {
        if let EncodedImage::File(path) = &encoded {
            self.budget.earn(path.metadata().map_or(0, |metadata| metadata.len()), Some(path));
        }
        if let Some(fault) = foreign::as_texture(&head(&encoded)) {
            return Err(fault.to_string());
        }
        let texture = Texture::new(name, encoded)?;
        let [width, height] = texture.size.map(u64::from);
        if width * height > MAX_TEXELS || self.texels + width * height > MAX_MODEL_TEXELS {
            let limit = format!("{MAX_TEXELS} a texture and {MAX_MODEL_TEXELS} a model");
            return Err(format!("{width}x{height} pixels is over the limit of {limit}"));
        }
        if self.budget.room(Price::Texel) < width * height + SPARED {
            return Err(format!("{width}x{height} more pixels is over the limit for a file of this size"));
        }
        self.budget.spend(width * height, Price::Texel, "pixels")?;
        self.texels += width * height;
        Ok(texture)
    }

    pub fn opened(&self) -> Vec<Arc<Texture>> {
        self.known.values().flatten().cloned().collect()
    }

    pub fn warning(&self) -> Option<String> {
        let count = counted(self.missing.len(), "texture", "textures");
        self.missing.first().map(|first| format!("drawn without {count} ({first})"))
    }
}

/// An image's first bytes, or none if it cannot be read.
fn head(encoded: &EncodedImage) -> Vec<u8> {
    const LENGTH: usize = 256;
    match encoded {
        EncodedImage::Bytes(bytes) => bytes[..bytes.len().min(LENGTH)].to_vec(),
        EncodedImage::File(path) => {
            let mut head = Vec::new();
            let read = File::open(path).and_then(|file| file.take(LENGTH as u64).read_to_end(&mut head));
            if read.is_ok() { head } else { Vec::new() }
        }
    }
}
