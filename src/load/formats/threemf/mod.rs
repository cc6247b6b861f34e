//! 3MF: a zip of XML models, whose objects are meshes or lists of other objects. A slicer's project
//! is one too, with files of its own that say what the objects are for.

mod models;
mod package;
mod properties;
mod slicing;

use cgmath::SquareMatrix;

use self::models::{BUILD, Models, NEGATIVE};
use self::package::Package;
use self::slicing::Project;
use crate::load::assembly::{Assembly, Parsed};
use crate::load::text::counted;
use crate::load::{Fault, Progress, Textures};
use crate::material::Material;
use crate::viewing::Mat4;

/// A slicer shows its plate from above, and tops are what people paint.
const PLATE: [f64; 2] = [25.0, 32.0];

pub(super) fn parse(bytes: &[u8], progress: &Progress) -> Result<Parsed, Fault> {
    let budget = &progress.budget;
    let mut package = Package::open(bytes, budget)?;
    let (mut models, mut next) = (Models::new(package.root_model()?), 0);
    while let Some(name) = models.files.get(next).cloned() {
        progress.advance(0)?;
        let read = package.read(&name).and_then(|xml| models.read(next, &xml, budget));
        read.map_err(|fault| fault.within(&name))?;
        next += 1;
    }
    if let Some(node) = models.objects.values().filter(|(_, defined)| !defined).map(|&(node, _)| node).min() {
        return Err(Fault::new("it is used but never defined").within(&models.nodes[node].place));
    }
    let requires = |uri| format!("it requires the extension `{uri:.200}`, which clipspace does not read");
    let unknown = models.unknown.first().map(requires);
    let mut warnings: Vec<String> =
        unknown.iter().map(|unknown| format!("{unknown}, so it may look wrong")).collect();
    if models.nodes[BUILD].children.is_empty() {
        warnings.push("the build is empty, so every object is shown".to_owned());
        let meshes = (1..models.nodes.len()).filter(|&node| models.nodes[node].children.is_empty());
        models.nodes[BUILD].children = meshes.map(|node| (node, Mat4::identity())).collect();
    }
    let project = Project::read(&mut package).unwrap_or_else(|fault| {
        warnings.push(format!("{fault}; any modifiers and negative parts are counted as solid"));
        Project::default()
    });
    warnings.extend(slicing::apply(&mut models, &project, budget)?);
    let bearing = (!project.objects.is_empty()).then_some(PLATE);

    warnings.extend(models.properties.warning());
    let mut textures = Textures::new(progress, None);
    let materials = models.properties.materials.into_iter().map(|(material, map)| Material {
        map: map.and_then(|(name, sampler)| textures.embedded(&name, sampler, || package.unzip(&name))),
        ..material
    });
    models.nodes.iter_mut().for_each(|node| node.whole = true);
    let assembly = Assembly::new(models.nodes, BUILD, &materials.collect::<Vec<_>>(), budget)?;
    if assembly.pieces.is_empty()
        && let Some(unknown) = unknown
    {
        return Err(Fault::new(unknown));
    }
    let negative = assembly.parts.iter().filter(|part| part.hidden_because == Some(NEGATIVE)).count();
    if negative > 0 {
        let count = counted(negative, "negative part is", "negative parts are");
        warnings.push(format!("{count} not subtracted, so the picture and the volume lack the holes"));
    }
    Ok(Parsed {
        unit: models.unit.or(Some("millimeter".into())),
        materials: models.properties.names,
        bearing,
        warnings,
        textures,
        ..assembly.into()
    })
}
