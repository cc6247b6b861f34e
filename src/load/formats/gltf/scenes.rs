//! Choosing which of a glTF's scenes to show.

use super::pose;
use super::schema::{Document, entry};

/// What is shown.
pub(super) struct Choice {
    /// The nodes at the top. With `None`, no node places a mesh, and the meshes are shown by themselves.
    pub tops: Option<Vec<usize>>,
    /// For each node, whether it is only in scenes that are not shown.
    pub is_elsewhere: Vec<bool>,
    pub warning: Option<String>,
}

/// Marks the nodes under some `tops` that are not `reached` yet, and says whether any of those has a mesh.
fn reach(document: &Document, tops: &[usize], reached: &mut [bool]) -> bool {
    let (mut pending, mut has_mesh) = (tops.to_vec(), false);
    while let Some(index) = pending.pop() {
        match reached.get_mut(index) {
            Some(true) => {}
            Some(is_reached) => {
                *is_reached = true;
                has_mesh |= document.nodes[index].mesh.is_some();
                pending.extend(&document.nodes[index].children);
            }
            // Going on with a scene that names a missing node will show that fault.
            None => has_mesh = true,
        }
    }
    has_mesh
}

/// The default scene or, if that is empty, the first that is not.
pub(super) fn choose(document: &Document) -> Result<Choice, String> {
    let (default, count) = (document.scene.unwrap_or(0), document.scenes.len());
    if count > 0 {
        entry(&document.scenes, default, "scene")?;
    }
    let unreached = || vec![false; document.nodes.len()];
    let mut in_any = unreached();
    let order = (0..count).filter(|&scene| scene == default).chain(0..count);
    let filled: Vec<usize> =
        order.filter(|&it| reach(document, &document.scenes[it].nodes, &mut in_any)).collect();
    let Some(&shown) = filled.first() else {
        // If every node has a parent there is a cycle, which starting anywhere will show.
        let roots = pose::roots(document);
        let is_cyclic = roots.is_empty() && !document.nodes.is_empty();
        let tops = if is_cyclic { (0..document.nodes.len()).collect() } else { roots };
        let is_walked = is_cyclic || document.nodes.iter().any(|node| node.mesh.is_some());
        let warning =
            (count > 0).then(|| "no scene has a mesh, so all the file's meshes are shown".to_owned());
        return Ok(Choice { tops: is_walked.then_some(tops), is_elsewhere: unreached(), warning });
    };
    let (tops, mut in_shown) = (document.scenes[shown].nodes.clone(), unreached());
    reach(document, &tops, &mut in_shown);
    let warning = match filled.len() {
        _ if shown != default => {
            Some(format!("the default scene, {default}, is empty, so scene {shown} is shown"))
        }
        2.. => Some(format!("it has {count} scenes, and only the default, {default}, is shown")),
        _ => None,
    };
    let is_elsewhere = in_any.iter().zip(in_shown).map(|(&in_any, in_shown)| in_any && !in_shown).collect();
    Ok(Choice { tops: Some(tops), is_elsewhere, warning })
}
