//! A file that another program [converts](converters) to glTF or STL.

use std::path::Path;

use super::{gltf, stl};
use crate::load::converters::{self, Converted};
use crate::load::{Contents, Fault, Parsed, Progress, file, foreign};

pub(super) fn parse(
    contents: Contents<'_>,
    path: Option<&Path>,
    progress: &Progress,
) -> Result<Parsed, Fault> {
    let source = contents.whole()?;
    let by_extension = || foreign::by_extension(&file::extension(path?));
    let foreign = foreign::by_signature(&source).or_else(by_extension);
    let foreign = foreign.ok_or_else(|| Fault::new("the format is not known"))?;
    let converted = converters::convert(foreign, &source, path, progress)?;
    let Converted { converter, bytes, warnings, .. } = &*converted;
    progress.budget.earn(bytes.len() as u64, None);
    let parsed = match bytes.starts_with(b"glTF") {
        true => gltf::parse(bytes, path, progress),
        false if stl::has_exact_size(bytes, bytes.len()) => {
            stl::parse_binary(Contents::Held(bytes.clone().into()), progress)
        }
        false => stl::parse_text(bytes),
    };
    let mut parsed =
        parsed.map_err(|fault| fault.within(format!("in what {} made of it", converter.name)))?;
    for (builder, placements) in parsed.assembly.iter_mut().flat_map(|assembly| &mut assembly.pieces) {
        builder.positions.as_flattened_mut().iter_mut().for_each(|coordinate| *coordinate *= converter.scale);
        for placement in placements {
            placement.transform.w = (placement.transform.w.truncate() * converter.scale).extend(1.0);
        }
    }
    // OpenSCAD names every solid after itself.
    parsed.parts.clear();
    parsed.warnings.extend(warnings.iter().map(|warning| format!("{}: {warning}", converter.name)));
    Ok(Parsed {
        conversion: Some((foreign.name(), converter.name)),
        unit: converter.unit.map(str::to_owned),
        up_axis: converter.up_axis,
        ..parsed
    })
}
