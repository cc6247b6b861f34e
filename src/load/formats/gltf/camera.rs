//! A glTF's own cameras. Like its materials, they are read loosely.

use std::cell::LazyCell;
use std::collections::HashSet;

use cgmath::SquareMatrix;
use serde_json::Value;

use super::pose;
use super::schema::{Document, Node};
use crate::load::limits;
use crate::scene::SceneCamera;
use crate::viewing::{Api, Lens, Mat4};

/// glTF gives an image only a shape. Its pixels are counted as if it were this many high.
const HEIGHT: f64 = 1080.0;

/// One for each node that places a valid camera, unless it `is_elsewhere`, in a scene that is not shown.
pub(super) fn cameras(document: &Document, is_elsewhere: &[bool]) -> Vec<SceneCamera> {
    let globals = LazyCell::new(|| pose::globals(document));
    let camera = |(index, node): (usize, &Node)| {
        let number = node.camera.as_u64()?;
        let camera = document.cameras.get(number as usize)?;
        let (lens, aspect) = lens(camera)?;
        let names = [&camera["name"], &node.name].into_iter().filter_map(Value::as_str);
        let mut names = names.map(limits::name).filter(|name| !name.is_empty());
        let name = names.next().unwrap_or(format!("camera {number}"));
        let alias = names.next();
        let image =
            aspect.filter(|aspect| (0.1..=10.0).contains(aspect)).map(|aspect| [HEIGHT * aspect, HEIGHT]);
        let pose = Mat4::identity();
        SceneCamera { name, alias, pose, lens, image, api: Api::OpenGl, is_photograph: false }
            .moved(globals[index]?)
    };
    let nodes = document.nodes.iter().enumerate().filter(|&(index, _)| !is_elsewhere[index]);
    let mut cameras: Vec<SceneCamera> = nodes.filter_map(camera).collect();
    // Nodes that place one camera are told apart by their own names, or by numbers.
    let mut seen = HashSet::new();
    for (number, camera) in (1..).zip(&mut cameras) {
        if !seen.insert(camera.name.clone()) {
            let alias = camera.alias.take().filter(|alias| seen.insert(alias.clone()));
            camera.name = alias.unwrap_or(format!("{} #{number}", camera.name));
        }
    }
    cameras
}

/// With the shape of its image, if it has one.
fn lens(camera: &Value) -> Option<(Lens, Option<f64>)> {
    let parallel = camera["type"] == "orthographic";
    let number = |key: &str| camera[if parallel { "orthographic" } else { "perspective" }][key].as_f64();
    let (lens, aspect) = if parallel {
        let (x, y) = (number("xmag")?, number("ymag")?);
        (Lens::orthographic([-x, x, -y, y]), Some((x / y).abs()))
    } else {
        (Lens::perspective(number("yfov")?.to_degrees()), number("aspectRatio"))
    };
    let lens = lens.with_depth(number("znear")?, number("zfar").unwrap_or(f64::INFINITY));
    lens.volume(1.0, 1.0, [1.0, 2.0]).ok().map(|_| (lens, aspect))
}
