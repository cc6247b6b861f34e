//! Composing a whole picture: which views it has, what is drawn in each, and their labels.
//!
//! The viewer, the widget and every export format start from the same [`Sheet`]s.

mod aids;
pub(crate) mod guides;
mod labels;
mod medium;
mod outside;
mod panes;
pub(crate) mod sketch;

use ratatui::layout::Rect;

pub(crate) use labels::Note;
pub(crate) use medium::{Medium, Repertoire};
pub(crate) use panes::{Pane, Space, Subject, panes};

use crate::cells::{self, Cell, Grid};
use crate::inspect::pick::Pick;
use crate::inspect::trace::{State, Tracer};
use crate::raster::{Look, Renderer, Shot};
use crate::scene::{Rgb, Scene, Setup};
use crate::settings::Layout;
use crate::viewing::class::classify;
use crate::viewing::{CameraError, Vec4, View, Viewport};

/// Up to this many vertices, even those without a label of their own are labelled.
const FEW_VERTICES: usize = 12;
/// More labels than this would bury the picture.
const MOST_LABELS: usize = 64;

/// A scene and all that decides how it is shown.
#[derive(Clone, Copy)]
pub(crate) struct Picture<'a> {
    pub scene: &'a Scene,
    pub setup: &'a Setup,
    /// Whether a person is steering it. They get labels, a marked vertex and a gizmo unasked.
    pub interactive: bool,
    pub pick: Option<Pick>,
}

/// What one pane shows.
pub(crate) struct Sheet<'a> {
    pub shot: Shot<'a>,
    pub notes: Vec<Note>,
    pub title: String,
}

impl<'a> Picture<'a> {
    pub fn new(scene: &'a Scene, setup: &'a Setup) -> Self {
        Self { scene, setup, interactive: false, pick: None }
    }

    /// What to draw in a pane with this `viewport`, when the camera has the view `camera`.
    pub fn sheet(
        &self,
        subject: Subject,
        viewport: Viewport,
        camera: View,
        look: Look,
    ) -> Result<Sheet<'a>, CameraError> {
        let mut sheet = match subject {
            Subject::Camera => {
                let shot = Shot::new(self.scene, View { viewport, ..camera }, look);
                Sheet { shot, notes: Vec::new(), title: classify(&camera, self.setup.rig.compass()) }
            }
            Subject::Outside(space) => {
                outside::sheet(self, space, viewport, camera, look).unwrap_or_else(|| {
                    let shot = Shot::new(self.scene, View { viewport, ..camera }, look);
                    Sheet { shot, notes: Vec::new(), title: "no view volume to show".to_owned() }
                })
            }
            Subject::Elevation(preset) => {
                let view = panes::elevation(self.scene, self.setup, preset, viewport)?;
                Sheet {
                    shot: Shot::new(self.scene, view, look),
                    notes: Vec::new(),
                    title: preset.to_string(),
                }
            }
        };
        sheet.shot.vertical = self.setup.rig.vertical;
        let (mut strokes, mut notes) = aids::draw(self.scene, self.setup, &sheet.shot.view);
        notes.splice(0..0, self.vertex_notes(&camera, subject));
        if subject == Subject::Camera && self.setup.aids.guides {
            guides::draw(self.scene, self.setup, &camera, &mut strokes, &mut notes);
        }
        sheet.add(strokes, notes);
        Ok(sheet)
    }

    /// The selected vertex first, so that its label gets the best place.
    fn vertex_notes(&self, camera: &View, subject: Subject) -> Vec<Note> {
        let (scene, setup) = (self.scene, self.setup);
        let labelled = setup.aids.labels.unwrap_or(self.interactive);
        let few = scene.vertex_count() <= FEW_VERTICES;
        let has_labels = |object: usize| !scene.objects[object].labels.is_empty() || few;
        let selected =
            setup
                .selected
                .or((self.interactive && labelled && scene.vertex_count() > 0 && has_labels(0)).then_some(0));
        let selected = selected.and_then(|row| scene.vertex(row));
        let note = |vertex| Note::new(scene.position(vertex).extend(1.0), scene.label(vertex), None);
        let mut notes: Vec<Note> =
            selected.iter().map(|&vertex| Note { marker: Some('●'), ..note(vertex) }).collect();
        let asked = setup.aids.labels == Some(true);
        if !labelled || (subject != Subject::Camera && !asked) {
            return notes;
        }
        // Unasked, only the selected vertex's object is labelled, which keeps the picture calm.
        // Asked, bare numbers are shown only if there are no real labels.
        let tracer = Tracer::new(scene, *camera);
        let any_labels = (0..scene.objects.len()).any(has_labels);
        let objects = (0..scene.objects.len()).filter(|&object| {
            if asked {
                has_labels(object) || !any_labels
            } else {
                has_labels(object) && selected.is_some_and(|it| it.object == object)
            }
        });
        for object in objects.take(MOST_LABELS) {
            let own = &scene.objects[object];
            let count = if own.labels.is_empty() {
                own.mesh.positions.len()
            } else {
                own.labels.len().min(own.mesh.positions.len())
            };
            for vertex in (0..count)
                .step_by(count.div_ceil(MOST_LABELS))
                .map(|index| crate::scene::VertexId { object, index })
            {
                let hidden =
                    subject == Subject::Camera && matches!(tracer.vertex(vertex).state, State::Hidden(_));
                if Some(vertex) != selected
                    && notes.len() < 4 * MOST_LABELS
                    && !(hidden && setup.style.hides_vertices())
                {
                    let marker = own.mesh.is_cloud().then_some('•');
                    notes.push(Note { marker, color: hidden.then_some(Rgb::GREY), ..note(vertex) });
                }
            }
        }
        notes
    }
}

impl Sheet<'_> {
    /// Adds things that are placed in the world, and so are warped with the scene.
    fn add(&mut self, strokes: Vec<crate::raster::Stroke>, notes: Vec<Note>) {
        let warp = |point: Vec4| self.shot.warp * point;
        let strokes: Vec<_> = strokes
            .into_iter()
            .map(|stroke| crate::raster::Stroke { ends: stroke.ends.map(warp), ..stroke })
            .collect();
        let notes: Vec<_> = notes.into_iter().map(|note| Note { at: warp(note.at), ..note }).collect();
        self.shot.strokes.extend(strokes);
        self.notes.splice(0..0, notes);
    }
}

/// Draws pictures as cells, reusing its buffers.
#[derive(Debug, Default)]
pub(crate) struct Composer {
    renderer: Renderer,
    grid: Grid,
}

impl Composer {
    pub fn compose(&mut self, picture: &Picture<'_>, medium: &Medium) -> Result<&Grid, CameraError> {
        self.grid.clear(medium.columns.into(), medium.rows.into());
        let panes = panes(picture.setup.layout, medium);
        let camera = picture.setup.view(picture.scene, medium.camera_viewport(picture.setup.layout))?;
        let look = medium.look(picture.setup);
        panes::rule(&panes, medium, &mut self.grid);
        for pane in panes.iter().filter(|pane| !pane.area.is_empty()) {
            let sheet =
                picture.sheet(pane.subject, medium.viewport(pane.area, picture.setup), camera, look)?;
            let glyphs = medium.glyphs(picture.setup);
            cells::encode(
                self.renderer.draw(&sheet.shot),
                glyphs,
                look,
                medium.colors,
                &mut self.grid,
                [pane.area.x, pane.area.y].map(usize::from),
            );
            if panes.len() > 1 {
                let short =
                    sheet.title.rsplit(", ").next().filter(|_| sheet.title.len() >= pane.area.width.into());
                labels::write(
                    &mut self.grid,
                    pane.area,
                    [pane.area.x + 1, pane.area.y],
                    short.unwrap_or(&sheet.title),
                    Some(Rgb::GREY),
                );
            }
            labels::place(&sheet, pane.area, &mut self.grid);
            if picture.interactive && picture.setup.layout == Layout::Camera {
                self.gizmo(&camera, picture.setup, medium);
            }
        }
        if medium.is_plain(picture.setup) {
            let words = self.grid.cells.iter_mut().filter(|cell| !cells::plain::is_pictorial(cell.glyph));
            words.for_each(|cell| cell.glyph = cells::plain::to_ascii(cell.glyph));
        }
        Ok(&self.grid)
    }

    /// The world's axes as the camera sees them, in the first corner that the scene leaves free.
    fn gizmo(&mut self, camera: &View, setup: &Setup, medium: &Medium) {
        let size = if medium.rows >= 30 { Rect::new(0, 0, 13, 7) } else { Rect::new(0, 0, 9, 5) };
        if medium.columns < 3 * size.width || medium.rows < 3 * size.height {
            return;
        }
        let gizmo = sketch::axes(camera, setup, &medium.sized(size));
        let (grid, [right, bottom]) =
            (&mut self.grid, [medium.columns - size.width, medium.rows - size.height].map(usize::from));
        let inked = |[left, top]: [usize; 2]| {
            let cells = gizmo.cells.iter().enumerate().filter(|(_, cell)| **cell != Cell::BLANK);
            let (from, to) = (gizmo.columns, usize::from(medium.columns));
            cells.map(move |(index, &cell)| ((top + index / from) * to + left + index % from, cell))
        };
        let clear = |index: usize| {
            grid.cells[index.saturating_sub(1)..].iter().take(3).all(|cell| *cell == Cell::BLANK)
        };
        let corner = [[0, bottom], [right, bottom], [0, 0], [right, 0]]
            .into_iter()
            .find(|&corner| inked(corner).all(|(index, _)| clear(index)));
        corner.into_iter().flat_map(inked).for_each(|(index, cell)| grid.cells[index] = cell);
    }
}
