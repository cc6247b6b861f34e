//! A primitive of KHR_gaussian_splatting: points with more attributes, or an SPZ file in a buffer.

use super::buffers::Buffers;
use super::schema::Primitive;
use crate::color::Rgb;
use crate::load::formats::spz;
use crate::load::splats::{Cloud, Splat, channel};
use crate::load::{Array, contents};
use crate::mesh::MeshBuilder;

pub(super) fn build(source: &Primitive, buffers: &Buffers<'_>) -> Result<MeshBuilder, String> {
    let extension = source.extensions.splats.as_ref();
    if let Some(spz) = extension.and_then(|it| it.extensions.spz.as_ref()) {
        let packed = buffers.view(spz.buffer_view)?;
        let bytes = if packed.starts_with(contents::MAGIC) {
            contents::unpack(packed, buffers.progress)
        } else {
            Ok(packed.to_vec())
        };
        let parsed = bytes.and_then(|bytes| spz::parse(&bytes, buffers.progress));
        return parsed.map(|parsed| parsed.builder).map_err(|fault| format!("its SPZ data: {fault}"));
    }
    // Drafts of the extension had `_` before each name, and the colour and the opacity in `COLOR_0`.
    let optional = |name: &str, width: usize| {
        let index = ["KHR_gaussian_splatting:", "_", ""]
            .iter()
            .find_map(|start| source.attributes.get(&format!("{start}{name}")));
        index.map(|&index| buffers.array(index, width)).transpose()
    };
    let required =
        |name: &str, width: usize| optional(name, width)?.ok_or_else(|| format!("its splats have no {name}"));
    let (positions, scales, rotations) =
        (required("POSITION", 3)?, required("SCALE", 3)?, required("ROTATION", 4)?);
    let (weights, opacities) = (optional("SH_DEGREE_0_COEF_0", 3)?, optional("OPACITY", 1)?);
    let colors = if weights.is_some() && opacities.is_some() { None } else { Some(required("COLOR_0", 3)?) };
    let names =
        (1..=3).flat_map(|degree| (0..=2 * degree).map(move |it| format!("SH_DEGREE_{degree}_COEF_{it}")));
    let harmonics: Vec<Array<'_>> =
        names.map_while(|name| optional(&name, 3).transpose()).collect::<Result<_, _>>()?;
    let mut all =
        [&scales, &rotations].into_iter().chain(&weights).chain(&opacities).chain(&colors).chain(&harmonics);
    if all.any(|array| array.count < positions.count) {
        return Err(format!("an attribute has fewer elements than its {} splats", positions.count));
    }
    let is_linear = extension.is_some_and(|it| it.color_space.starts_with("lin"));
    let mut cloud = Cloud::new(positions.count, !harmonics.is_empty(), buffers.progress)?;
    for index in 0..positions.count {
        let [red, green, blue, alpha] =
            colors.as_ref().map_or([1.0; 4], |colors| colors.get(index)).map(|it| it as f32);
        let [x, y, z, w] = rotations.get(index).map(|it| it as f32);
        let mut splat = Splat {
            position: positions.get(index),
            scales: scales.get(index).map(|it| it as f32),
            rotation: [w, x, y, z],
            opacity: opacities.as_ref().map_or(alpha, |it| it.get::<1>(index)[0] as f32),
            color: weights
                .as_ref()
                .map_or([red, green, blue], |it| it.get(index).map(|weight| channel(weight as f32))),
            ..Splat::default()
        };
        for (harmonic, array) in harmonics.iter().enumerate() {
            (0..3)
                .zip(array.get::<3>(index))
                .for_each(|(it, weight)| splat.harmonics[it][harmonic] = weight as f32);
        }
        if is_linear {
            splat.color = Rgb::from_light(splat.color.map(f64::from)).0.map(|byte| f32::from(byte) / 255.0);
        }
        cloud.add(&splat);
    }
    Ok(cloud.builder)
}
