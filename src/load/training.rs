//! The `cameras.json` of a run that trains splats. Its checkpoints are
//! `point_cloud/iteration_N/point_cloud.ply`.

use std::path::Path;

use serde::Deserialize;

use super::text::counted;
use super::{Fault, Parsed, Price, Progress, contents, limits, reconstruction};
use crate::scene::SceneCamera;
use crate::viewing::pinhole::Pinhole;
use crate::viewing::{Api, Lens, Mat4, from_rows};

/// One training view. Its rotation is by rows, from OpenCV's eye space to the world.
#[derive(Deserialize)]
struct View {
    img_name: String,
    width: f64,
    height: f64,
    position: [f64; 3],
    rotation: [[f64; 3]; 3],
    fx: f64,
    fy: f64,
}

/// Gives the splats of a checkpoint the cameras of its run. They are worth showing without them.
pub(super) fn add_cameras(checkpoint: &Path, parsed: &mut Parsed, progress: &Progress) {
    let checkpoint = std::path::absolute(checkpoint).unwrap_or_default();
    let Some(all) =
        checkpoint.ancestors().nth(2).filter(|folder| folder.ends_with(reconstruction::CHECKPOINTS))
    else {
        return;
    };
    let file = all.with_file_name("cameras.json");
    progress.dependencies.add(&file);
    match file.is_file().then(|| views(&file, progress)) {
        None => {}
        Some(Err(fault)) => {
            parsed.warnings.push(format!("drawn without its cameras (cameras.json: {fault})"))
        }
        Some(Ok(views)) => {
            parsed.cameras = views.iter().filter_map(camera).collect();
            parsed.up_axis = reconstruction::up_axis(&parsed.cameras).or(parsed.up_axis);
            let bad = views.len() - parsed.cameras.len();
            let warning = format!(
                "skipped {} of cameras.json with no valid lens or pose",
                counted(bad, "view", "views")
            );
            parsed.warnings.extend((bad > 0).then_some(warning));
        }
    }
}

fn views(file: &Path, progress: &Progress) -> Result<Vec<View>, Fault> {
    let views: Vec<View> = serde_json::from_slice(&contents::read(file, progress)?).map_err(Fault::new)?;
    progress.budget.spend(views.len() as u64, Price::Node, "cameras")?;
    Ok(views)
}

fn camera(view: &View) -> Option<SceneCamera> {
    let &View { width, height, position, rotation, fx, fy, .. } = view;
    let pinhole = Pinhole { size: [width, height], ..Pinhole::new([fx, fy, width / 2.0, height / 2.0]) };
    let row = |row: usize| [rotation[row][0], -rotation[row][1], -rotation[row][2], position[row]];
    let camera = SceneCamera {
        name: limits::name(&view.img_name),
        alias: None,
        pose: from_rows([row(0), row(1), row(2), [0.0, 0.0, 0.0, 1.0]]),
        lens: Lens::of_pinhole(pinhole.is_valid().then_some(pinhole)?),
        image: None,
        api: Api::OpenCv,
        is_photograph: true,
    };
    camera.moved(Mat4::from_scale(1.0))
}
