//! Several scenes as one, in which each is a part.

use std::collections::BTreeSet;

use cgmath::SquareMatrix;

use super::{Filter, Object, Part, Parts, Scene, Source};
use crate::settings::Settings;
use crate::viewing::{Mat4, Transform};

/// Each scene comes with the part that it is to be, and all of its own parts go under that.
pub(crate) fn together(name: &str, members: Vec<(Part, Scene)>) -> Scene {
    let (mut list, mut objects, mut cameras) = (Vec::new(), Vec::new(), Vec::new());
    let mut source = Source { format: "several files", ..Source::default() };
    let mut files = BTreeSet::new();
    for (entry, (top, scene)) in members.iter().enumerate() {
        let parts = &scene.parts.list;
        let first = list.len() + usize::from(parts.len() > 1);
        list.push(Part {
            alias: if let [only] = &parts[..] { Some(only.name.clone()) } else { None },
            ..top.clone()
        });
        if parts.len() > 1 {
            let parent = |part: &Part| Some(part.parent.map_or(first - 1, |parent| first + parent));
            list.extend(parts.iter().map(|part| Part { parent: parent(part), ..part.clone() }));
        }
        objects.extend(scene.parts.objects.iter().map(|object| Object {
            name: top.name.clone(),
            entry,
            part: first + object.part,
            instance: object.mesh_to_world(),
            model: Transform::new(Mat4::identity()),
            ..object.clone()
        }));
        cameras.extend(scene.cameras().iter().cloned());
        source.absorb(&top.name, scene.source.clone());
        files.extend(scene.source.files.iter());
    }
    source.files = files.into_iter().cloned().collect();
    let mut units = members.iter().filter_map(|(top, scene)| Some((&top.name, scene.source.unit.as_ref()?)));
    if let Some((first, unit)) = units.next() {
        match units.find(|(_, other)| *other != unit) {
            Some((name, other)) => {
                source
                    .warnings
                    .push(format!("the unit of {first} is the {unit}, and that of {name} is the {other}"));
            }
            None => source.unit = Some(unit.clone()),
        }
    }
    let up_axis = members.first().and_then(|(_, scene)| scene.settings.up_axis);
    let scene = Scene::of_parts(name, Parts::new(list, objects, cameras).into(), Filter::default());
    Scene { source, settings: Settings { up_axis, ..Settings::default() }, ..scene }
}
