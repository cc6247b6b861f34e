//! The one loop over a picture's panes, which cells, images and SVG all go through.

use ratatui::layout::{Rect, Size};

use super::content::{PaneContent, Picture};
use super::target::{self, Pane, Space, Subject};
use super::{aids, cameras, diagram, findings, guides, outside, stage, vertices};
use crate::color::Rgb;
use crate::lesson::Diagram;
use crate::raster::{RenderInput, RenderOptions, Stroke, StrokeStyle};
use crate::settings::{Layout, Stage, cycle};
use crate::viewing::preset::classify;
use crate::viewing::{CameraError, View, Viewport};

/// What a picture is drawn into. Areas are in its own units, cells or pixels.
pub(crate) trait Backend {
    fn options(&self) -> RenderOptions;
    fn viewport(&self, area: Rect) -> Viewport;
    /// Draws the lines between panes.
    fn dividers(&mut self, _panes: &[Pane]) {}
    /// Draws one pane with its labels.
    fn pane(&mut self, content: &PaneContent<'_>, area: Rect, titled: bool);
    /// Draws the world's axes in a [free corner](free_corner) of an area.
    fn gizmo(&mut self, _camera: &View, _area: Rect) {}
}

pub(crate) fn compose(
    picture: &Picture<'_>,
    panes: &[Pane],
    camera: View,
    backend: &mut impl Backend,
) -> Result<(), CameraError> {
    backend.dividers(panes);
    for &Pane { subject, area } in panes.iter().filter(|pane| !pane.area.is_empty()) {
        let content = pane_content(picture, subject, backend.viewport(area), camera, backend.options())?;
        backend.pane(&content, area, panes.len() > 1 || subject == Subject::Inset);
    }
    if let [Pane { subject: Subject::Camera, area }, ..] = *panes
        && picture.is_annotated
        && picture.setup.layout == Layout::Camera
        && picture.setup.outside_stepper().is_none()
    {
        backend.gizmo(&camera, area);
    }
    Ok(())
}

/// The first corner of an area that is free for something of a size. The lower corners are tried first.
pub(super) fn free_corner(area: Rect, size: Size, is_free: impl Fn(&Rect) -> bool) -> Option<Rect> {
    let right = area.right().checked_sub(size.width)?;
    let bottom = area.bottom().checked_sub(size.height)?;
    let corners = [[area.x, bottom], [right, bottom], [area.x, area.y], [right, area.y]];
    corners.map(|[x, y]| Rect::new(x, y, size.width, size.height)).into_iter().find(is_free)
}

/// What to draw in a pane with this `viewport`, when the camera has the view `camera`.
pub(crate) fn pane_content<'a>(
    picture: &Picture<'a>,
    subject: Subject,
    viewport: Viewport,
    camera: View,
    options: RenderOptions,
) -> Result<PaneContent<'a>, CameraError> {
    let interpolation = cycle(options.interpolation, (subject == Subject::OtherInterpolation).into());
    let through_camera = |title: &str| {
        through(picture, View { viewport, ..camera }, RenderOptions { interpolation, ..options }, title)
    };
    let stepper = picture.setup.outside_stepper();
    let of_stage = stepper.and_then(|stepper| stage::content(picture, stepper, viewport, camera, options));
    let subject = if of_stage.is_some() { Subject::Outside(Space::Eye) } else { subject };
    let mut content = match subject {
        _ if let Some(content) = of_stage => content,
        _ if picture.setup.layout == Layout::Compare => through_camera(&interpolation.to_string()),
        Subject::Camera | Subject::OtherInterpolation => {
            through_camera(&classify(&camera, picture.setup.rig.compass()))
        }
        Subject::Outside(Space::World)
            if let Some(content) = diagram::content(picture, viewport, camera, options) =>
        {
            content
        }
        Subject::Outside(space) => outside::content(picture, space, viewport, camera, options)
            .unwrap_or_else(|| through_camera("no view volume to show")),
        Subject::Inset => outside::inset(picture, viewport, camera, options)?,
        Subject::Elevation(preset) => {
            let view = target::elevation(picture.scene, &picture.setup.rig, preset, viewport)?;
            PaneContent::new(RenderInput::new(picture.scene, view, options), preset.to_string())
        }
    };
    let step = picture.scene.lesson.step();
    let is_diagram = subject == Subject::Outside(Space::World) && step.diagram != Diagram::None;
    if is_diagram || (step.diagram == Diagram::None && subject != Subject::Inset) {
        let [moving, fixed] = diagram::drawings(picture, step, camera);
        content.add(moving);
        if is_diagram { content.add_unwarped(fixed) } else { content.add(fixed) }
    }
    if is_diagram && step.diagram == Diagram::Plot {
        return Ok(content);
    }
    take_setup(picture, subject, &mut content);
    if stepper.is_some_and(|stepper| stepper.stage == Stage::Clip) {
        return Ok(content);
    }
    let mut drawing = aids::draw(picture.scene, picture.setup, &content.input.view);
    findings::draw(picture.scene, picture.setup.selection.finding, &mut drawing);
    aids::callouts(picture.scene, picture.setup, &mut drawing);
    cameras::draw(picture.setup, &content.input, subject == Subject::Camera, &mut drawing);
    if !content.input.options.is_simplified() || picture.is_following() {
        drawing.annotations.splice(0..0, vertices::annotations(picture, camera, subject));
    }
    if subject == Subject::Camera && picture.setup.aids.guides {
        guides::draw(picture.scene, picture.setup, &camera, &mut drawing);
    }
    content.add(drawing);
    Ok(content)
}

/// Gives a pane the choices that hold for every view of the scene.
fn take_setup<'a>(picture: &Picture<'a>, subject: Subject, content: &mut PaneContent<'a>) {
    let input = &mut content.input;
    input.vertical = picture.setup.rig.vertical;
    input.section = picture.section();
    input.scene = picture.drawn;
    input.highlighted = picture.highlighted();
    input.field = picture.setup.color_by.colors.clone();
    if let (Some(section), Some(field)) = (&input.section, &input.field) {
        input.cap_of_field = section.cap_of_field(&picture.drawn.objects, field);
    }
    content.shows_scale = picture.setup.aids.labels != Some(false);
    content.shows_legend = picture.setup.color_by.has_legend && subject != Subject::Inset;
}

/// What a camera sees. If its image has a shape of its own, that is outlined, and what is round it is dimmed.
fn through<'a>(picture: &Picture<'a>, camera: View, options: RenderOptions, title: &str) -> PaneContent<'a> {
    let mut content = PaneContent::new(RenderInput::new(picture.scene, camera.widened(), options), title);
    let shrink = camera.letterbox();
    let depth = camera.volume.near + 1e-3 * camera.volume.near.abs().max(1e-3 * picture.scene.radius);
    for axis in (0..2).filter(|&axis| shrink[axis][axis] < 0.99) {
        let end = |side: f64, end: f64| {
            camera.world_on_projector(if axis == 0 { [side, end] } else { [end, side] }, depth)
        };
        let border =
            |side: f64| Some(Stroke::new(end(side, -1.0)?, end(side, 1.0)?, Rgb::GREY, StrokeStyle::OnTop));
        content.input.strokes.extend([-1.0, 1.0].into_iter().filter_map(border));
        content.input.observed_camera = Some(camera);
    }
    content
}
