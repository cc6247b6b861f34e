//! PlayCanvas's SOG: a `meta.json`, and WebP images in which each pixel is one splat. They are in a zip, or
//! side by side.
//!
//! In version 2 a byte is an index into a codebook. Before that it was a share of a range.

use std::io::{Cursor, Read};
use std::path::Path;

use serde_json::Value;
use zip::ZipArchive;

use crate::load::splats::{self, Cloud, Splat, channel, from_smallest_three, sigmoid};
use crate::load::{Fault, Parsed, Price, Progress, contents};
use crate::material::EncodedImage;

pub(super) fn is_bundle(bytes: &[u8]) -> bool {
    contents::first_in_zip(bytes).is_some_and(|name| name.ends_with(b".webp") || name.ends_with(b"meta.json"))
}

pub(super) fn is_meta(text: &[u8]) -> bool {
    let has = |key: &[u8]| memchr::memmem::find(text, key).is_some();
    text.trim_ascii_start().starts_with(b"{") && has(b"\"means\"") && has(b"\"quats\"") && has(b"\"sh0\"")
}

struct Files<'a> {
    zip: Option<ZipArchive<Cursor<&'a [u8]>>>,
    path: Option<&'a Path>,
    progress: &'a Progress,
}

impl Files<'_> {
    fn read(&mut self, name: &str) -> Result<Vec<u8>, Fault> {
        let Some(zip) = &mut self.zip else {
            return Ok(
                contents::read(&self.progress.dependencies.locate(name, self.path)?, self.progress)?.to_vec()
            );
        };
        let (file, mut bytes) =
            (zip.by_name(name).map_err(|_| Fault::new("it is not in the archive"))?, Vec::new());
        let size = file.size();
        self.progress.budget.spend(size, Price::Unpacked, "unzipped bytes")?;
        file.take(size + 1).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// The pixels of one of the images of an attribute, and its width. It must have at least `count`.
    fn image(
        &mut self,
        meta: &Value,
        attribute: &str,
        index: usize,
        count: usize,
    ) -> Result<(Vec<[u8; 4]>, usize), Fault> {
        let name = meta[attribute]["files"][index]
            .as_str()
            .ok_or_else(|| format!("`{attribute}` names too few files"))?;
        let mut decode = || {
            let image = EncodedImage::Bytes(self.read(name)?);
            let size @ [width, height] = image.size()?;
            let pixels = u64::from(width) * u64::from(height);
            if pixels < count as u64 {
                return Err(Fault::new(format!("it has {pixels} pixels, for {count} splats")));
            }
            self.progress.budget.spend(pixels, Price::Unpacked, "pixels")?;
            self.progress.advance(0)?;
            Ok((image.texels(size)?, width as usize))
        };
        decode().map_err(|fault: Fault| fault.within(name))
    }
}

/// The least and the greatest value of one channel of an attribute.
fn range(meta: &Value, attribute: &str, channel: usize) -> Result<[f64; 2], String> {
    let end = |key: &str| meta[attribute][key].as_f64().or(meta[attribute][key][channel].as_f64());
    end("mins")
        .zip(end("maxs"))
        .map(Into::into)
        .ok_or_else(|| format!("`{attribute}` has no codebook or range"))
}

/// What each byte stands for, in each of the first three channels of an attribute.
fn tables(meta: &Value, attribute: &str, then: fn(f32) -> f32) -> Result<Vec<[f32; 256]>, String> {
    let table = |channel: usize| match &meta[attribute]["codebook"] {
        codebook @ Value::Array(_) => {
            Ok(std::array::from_fn(|byte| codebook[byte].as_f64().unwrap_or(f64::NAN)))
        }
        _ => range(meta, attribute, channel)
            .map(|[low, high]| std::array::from_fn(|byte| low + (high - low) * byte as f64 / 255.0)),
    };
    (0..3).map(|channel| Ok(table(channel)?.map(|value: f64| then(value as f32)))).collect()
}

pub(super) fn parse(bytes: &[u8], path: Option<&Path>, progress: &Progress) -> Result<Parsed, Fault> {
    let zip = is_bundle(bytes).then(|| contents::open_zip(bytes)).transpose()?;
    let mut files = Files { zip, path, progress };
    let text = if files.zip.is_some() {
        files.read("meta.json").map_err(|it| it.within("meta.json"))?
    } else {
        bytes.to_vec()
    };
    progress.budget.spend(memchr::memchr_iter(b',', &text).count() as u64, Price::Copy, "JSON values")?;
    let meta: Value =
        serde_json::from_slice(&text).map_err(|error| format!("meta.json is not valid JSON: {error}"))?;
    if !meta["version"].is_null() && meta["version"] != 2 {
        return Err(Fault::new("this version of SOG is not read; only 1 and 2 are"));
    }
    let count = meta["count"]
        .as_u64()
        .or(meta["means"]["shape"][0].as_u64())
        .ok_or(Fault::new("meta.json has no count"))? as usize;
    let mut cloud = Cloud::new(count, meta["shN"].is_object(), progress)?;
    let mut image =
        |attribute: &str, index: usize| files.image(&meta, attribute, index, count).map(|(pixels, _)| pixels);
    let (low, high) = (image("means", 0)?, image("means", 1)?);
    let (rotations, scales, colors) = (image("quats", 0)?, image("scales", 0)?, image("sh0", 0)?);
    let palette = meta["shN"].is_object().then(|| Palette::new(&meta, count, &mut files)).transpose()?;
    let ranges = [range(&meta, "means", 0)?, range(&meta, "means", 1)?, range(&meta, "means", 2)?];
    let (scale_of, color_of) = (tables(&meta, "scales", f32::exp)?, tables(&meta, "sh0", channel)?);
    let logits = if meta["version"].is_null() { range(&meta, "sh0", 3).ok() } else { None };
    for index in 0..count {
        // A position is stored as the logarithm of one more than its size, in 16 bits.
        let coordinate = |axis: usize| {
            let share = f64::from(u16::from_le_bytes([low[index][axis], high[index][axis]])) / 65535.0;
            let logarithm = ranges[axis][0] + share * (ranges[axis][1] - ranges[axis][0]);
            logarithm.abs().exp_m1().copysign(logarithm)
        };
        let ([others @ .., largest], alpha) = (rotations[index], f64::from(colors[index][3]) / 255.0);
        let others = others.map(|byte| (f32::from(byte) / 255.0 - 0.5) * std::f32::consts::SQRT_2);
        cloud.add(&Splat {
            position: [0, 1, 2].map(coordinate),
            scales: [0, 1, 2].map(|axis| scale_of[axis][usize::from(scales[index][axis])]),
            rotation: from_smallest_three(usize::from(largest % 4), others),
            opacity: logits.map_or(alpha as f32, |[low, high]| sigmoid((low + alpha * (high - low)) as f32)),
            color: [0, 1, 2].map(|it| color_of[it][usize::from(colors[index][it])]),
            harmonics: palette.as_ref().map_or([[0.0; 15]; 3], |palette| palette.weights(index)),
        });
    }
    cloud.builder.attributes.is_antialiased = meta["antialias"] == true;
    Ok(Parsed { up_axis: splats::up_axis(&cloud.builder.positions), ..cloud.builder.into() })
}

/// Splats share their harmonics. Each has a label of 16 bits, and a row of the image of centroids has 64 sets
/// of weights.
struct Palette {
    labels: Vec<[u8; 4]>,
    centroids: Vec<[u8; 4]>,
    each: usize,
    weight_of: Vec<[f32; 256]>,
}

impl Palette {
    fn new(meta: &Value, count: usize, files: &mut Files<'_>) -> Result<Self, Fault> {
        let ((centroids, width), (labels, _)) =
            (files.image(meta, "shN", 0, 0)?, files.image(meta, "shN", 1, count)?);
        if ![3, 8, 15].contains(&(width / 64)) || width % 64 != 0 {
            return Err(Fault::new(format!(
                "the image of centroids is {width} wide, and should be 192, 512 or 960"
            )));
        }
        Ok(Self { labels, centroids, each: width / 64, weight_of: tables(meta, "shN", |weight| weight)? })
    }

    fn weights(&self, splat: usize) -> [[f32; 15]; 3] {
        let [low, high, ..] = self.labels[splat];
        let pixels =
            self.centroids.chunks(self.each).nth(u16::from_le_bytes([low, high]).into()).unwrap_or_default();
        let weight = |channel: usize, pixel: &[u8; 4]| self.weight_of[channel][usize::from(pixel[channel])];
        [0, 1, 2].map(|channel| {
            std::array::from_fn(|index| pixels.get(index).map_or(0.0, |it| weight(channel, it)))
        })
    }
}
