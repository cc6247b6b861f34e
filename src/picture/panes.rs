//! Dividing the picture among its views.

use cgmath::InnerSpace;
use ratatui::layout::Rect;

use super::CellTarget;
use crate::cells::{Cell, Grid};
use crate::scene::{Rgb, Scene, Setup, SetupError};
use crate::settings::{Layout, Settings};
use crate::viewing::preset::Preset;
use crate::viewing::rig::Rig;
use crate::viewing::{Camera, CameraError, Lens, View, Viewport};

/// A space that can be looked at from outside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Space {
    World,
    Eye,
    Ndc,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Subject {
    Camera,
    Outside(Space),
    /// The camera's view with the other interpolation.
    OtherInterpolation,
    /// The scene from close by, with projectors that lead to the eye.
    Inset,
    /// One of the flat views of a multiview drawing.
    Elevation(Preset),
}

impl Subject {
    /// The space, if this is an outside view.
    pub fn space(self) -> Option<Space> {
        if let Self::Outside(space) = self { Some(space) } else { None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Pane {
    pub subject: Subject,
    pub area: Rect,
}

/// The panes of a layout, with a gap of one cell between them.
pub(crate) fn panes(layout: Layout, target: &CellTarget) -> Vec<Pane> {
    use Subject::{Camera, Elevation, Outside};
    let wide = f64::from(target.columns) > 1.2 * f64::from(target.rows) * target.cell_aspect;
    let (subjects, across): (&[Subject], u16) = match layout {
        Layout::Camera => (&[Camera], 1),
        Layout::World => (&[Outside(Space::World)], 1),
        Layout::Eye => (&[Outside(Space::Eye)], 1),
        Layout::Ndc => (&[Outside(Space::Ndc)], 1),
        Layout::Pair => (&[Outside(Space::World), Camera], if wide { 2 } else { 1 }),
        Layout::Compare => (&[Camera, Subject::OtherInterpolation], if wide { 2 } else { 1 }),
        Layout::Four => (&[Outside(Space::World), Outside(Space::Eye), Outside(Space::Ndc), Camera], 2),
        // Third-angle projection: the top view above the front, and the right view beside it.
        Layout::Multiview => {
            (&[Elevation(Preset::Top), Camera, Elevation(Preset::Front), Elevation(Preset::Right)], 2)
        }
    };
    let down = subjects.len() as u16 / across;
    let width = target.columns.saturating_sub(across - 1) / across;
    let height = target.rows.saturating_sub(down - 1) / down;
    let pane = |(index, &subject): (u16, &Subject)| Pane {
        subject,
        area: Rect::new(index % across * (width + 1), index / across * (height + 1), width, height),
    };
    (0..).zip(subjects).map(pane).collect()
}

impl CellTarget {
    /// The area that the camera's own view has, or would have if it were shown.
    pub fn camera_area(&self, layout: Layout) -> Rect {
        let camera_pane = panes(layout, self).into_iter().find(|pane| pane.subject == Subject::Camera);
        camera_pane.map_or(Rect::new(0, 0, self.columns, self.rows), |pane| pane.area)
    }

    /// The camera's viewport, at 2×4 dots a cell.
    pub fn camera_viewport(&self, layout: Layout) -> Viewport {
        let area = self.camera_area(layout);
        Viewport::of_cells(area.width, area.height, self.cell_aspect)
    }

    /// Works out the settings for a picture on this medium.
    pub fn setup(&self, scene: &Scene, flags: &Settings) -> Result<Setup, SetupError> {
        let layout = flags.layout.or(scene.settings.layout).unwrap_or_default();
        Setup::new(scene, flags, self.camera_viewport(layout).aspect)
    }
}

/// Draws lines in the gaps between panes.
pub(super) fn rule(panes: &[Pane], target: &CellTarget, grid: &mut Grid) {
    let Some(last) = panes.last() else { return };
    let [column, row] = [last.area.x, last.area.y].map(|start| usize::from(start).checked_sub(1));
    let ink = |glyph: char| Cell::new(glyph, target.background.fade(Rgb::GREY, 0.5));
    if let Some(column) = column {
        (0..grid.rows).for_each(|y| grid.set(column, y, ink('│')));
    }
    if let Some(row) = row {
        (0..grid.columns).for_each(|x| grid.set(x, row, ink(if Some(x) == column { '┼' } else { '─' })));
    }
}

/// A flat view of the scene. All have one scale, so that lengths carry across from one to the next.
pub(super) fn elevation(
    scene: &Scene,
    setup: &Setup,
    preset: Preset,
    viewport: Viewport,
) -> Result<View, CameraError> {
    let [width, height, depth] = setup.rig.compass().map(|axis| axis.dot(scene.bounds.size()).abs());
    let half = (0.65 * height.max(depth).max(width.max(depth) / viewport.aspect)).max(scene.radius / 100.0);
    let lens = Lens::orthographic([-half * viewport.aspect, half * viewport.aspect, -half, half]);
    let centre = scene.bounds.centre();
    let camera =
        Camera::new(centre + setup.rig.compass()[2] * 3.0 * scene.radius, centre, setup.rig.vertical);
    let mut rig = Rig { vertical: setup.rig.vertical, ..Rig::new(camera, lens, setup.rig.convention) };
    rig.apply(preset);
    rig.view(viewport, centre, 2.5 * scene.radius)
}
