//! Where nodes and joints stand.

use cgmath::{InnerSpace, Quaternion, SquareMatrix};

use super::buffers::Buffers;
use super::schema::{Document, Node, Primitive, entry};
use crate::load::limits::Price;
use crate::viewing::Mat4;

fn from_columns(numbers: [f64; 16]) -> Mat4 {
    *<&Mat4>::from(&numbers)
}

pub(super) fn local(node: &Node) -> Mat4 {
    node.matrix.map_or_else(|| compose(node.translation, node.rotation, node.scale), from_columns)
}

fn compose(translation: Option<[f64; 3]>, rotation: Option<[f64; 4]>, scale: Option<[f64; 3]>) -> Mat4 {
    let [x, y, z, w] = rotation.filter(|&rotation| rotation != [0.0; 4]).unwrap_or([0.0, 0.0, 0.0, 1.0]);
    let [across, up, deep] = scale.unwrap_or([1.0; 3]);
    Mat4::from_translation(translation.unwrap_or_default().into())
        * Mat4::from(Quaternion::new(w, x, y, z).normalize())
        * Mat4::from_nonuniform_scale(across, up, deep)
}

/// The nodes that are no other's children.
pub(super) fn roots(document: &Document) -> Vec<usize> {
    let mut is_root = vec![true; document.nodes.len()];
    for &child in document.nodes.iter().flat_map(|node| &node.children) {
        if let Some(is_root) = is_root.get_mut(child) {
            *is_root = false;
        }
    }
    (0..is_root.len()).filter(|&node| is_root[node]).collect()
}

/// Each node's place in the world. A joint need not be in the scene, so all are given one.
pub(super) fn globals(document: &Document) -> Vec<Option<Mat4>> {
    let mut globals = vec![None; document.nodes.len()];
    let mut pending: Vec<(usize, Mat4)> =
        roots(document).into_iter().map(|root| (root, Mat4::identity())).collect();
    while let Some((index, above)) = pending.pop() {
        if let Some(global @ None) = globals.get_mut(index) {
            let world = *global.insert(above * local(&document.nodes[index]));
            pending.extend(document.nodes[index].children.iter().map(|&child| (child, world)));
        }
    }
    globals
}

/// For each joint of a skin, what carries the vertices that are bound to it into the world.
pub(super) fn joints(
    skin: usize,
    globals: &[Option<Mat4>],
    buffers: &Buffers<'_>,
) -> Result<Vec<Mat4>, String> {
    let skin = entry(&buffers.document.skins, skin, "skin")?;
    buffers.spend(skin.joints.len(), Price::Copy, "joints")?;
    let unbinding = skin.inverse_bind_matrices.map(|accessor| buffers.array(accessor, 16)).transpose()?;
    if unbinding.as_ref().is_some_and(|matrices| matrices.count < skin.joints.len()) {
        return Err("its skin has fewer inverse bind matrices than joints".into());
    }
    let joint = |(index, &node): (usize, &usize)| {
        let global = entry(globals, node, "node")?.ok_or("a joint of its skin is in a cycle")?;
        Ok(unbinding.as_ref().map_or(global, |matrices| global * from_columns(matrices.get(index))))
    };
    skin.joints.iter().enumerate().map(joint).collect()
}

/// Where a node's mesh goes: once at the node, or wherever the instancing extension says.
pub(super) fn instances(node: &Node, buffers: &Buffers<'_>) -> Result<Vec<Mat4>, String> {
    let Some(Primitive { attributes, .. }) = &node.extensions.instancing else {
        return Ok(vec![Mat4::identity()]);
    };
    let array = |name: &str, width: usize| {
        attributes.get(name).map(|&index| buffers.leading_array(index, width)).transpose()
    };
    let arrays = [array("TRANSLATION", 3)?, array("ROTATION", 4)?, array("SCALE", 3)?];
    let count = arrays.iter().flatten().map(|array| array.count).max().unwrap_or(0);
    buffers.spend(count, Price::Record, "instances")?;
    let instance = |index: usize| {
        let [translation, rotation, scale] =
            arrays.each_ref().map(|array| array.as_ref().filter(|array| index < array.count));
        let [translation, scale] = [translation, scale].map(|array| array.map(|array| array.get(index)));
        compose(translation, rotation.map(|array| array.get(index)), scale)
    };
    Ok((0..count).map(instance).collect())
}
