//! The camera of a widget, and the ways between its picture and the world.

use cgmath::{Matrix, Zero};
use ratatui::layout::{Position, Rect};

use crate::inspect::pick::{Pick, Snap, pick};
use crate::inspect::trace::{State, Tracer};
use crate::picture::{CellRenderer, CellTarget, ImageRenderer};
use crate::scene::Scene;
use crate::settings::{Axis, Layout, Settings};
use crate::setup::{Setup, SetupError};
use crate::viewing::rig::Rig;
use crate::viewing::{Camera, CameraError, Convention, Lens, Mat4, Vec3, View, Viewport, cell_at};

/// Where a [`SceneView`](super::SceneView) looks from, and what it last drew.
///
/// At first the camera is the scene's own, or one that frames it. Set another with
/// [`set_camera`](Self::set_camera), [`set_view`](Self::set_view) or [`set_matrices`](Self::set_matrices).
/// Orbiting and dollying carry on from whichever it is.
///
/// ```
/// use clipspace::viewing::{Camera, Lens, Vec3};
/// use clipspace::{Part, Scene, SceneView, ViewState};
///
/// let corners = [[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]];
/// let scene = Scene::from_parts([Part::mesh("wall", corners, [[0, 1, 2, 3]])])?;
/// let (mut state, middle) = (ViewState::default(), Vec3::new(0.0, 0.0, 0.0));
/// state.set_camera(Camera::new(Vec3::new(0.0, 0.0, 5.0), middle, Vec3::unit_y()), Lens::perspective(60.0))?;
/// SceneView::new(&scene).to_text(41, 21, &mut state)?;
///
/// assert_eq!(state.cell_of(middle), Some((20, 10).into()));
/// assert_eq!(state.pick(&scene, (20, 10)).unwrap().part, "wall");
/// # Ok::<(), clipspace::SceneError>(())
/// ```
#[derive(Debug, Default)]
pub struct ViewState {
    aim: Option<Aim>,
    /// In degrees, to the right and up.
    orbit: [f64; 2],
    /// The logarithm of the factor on the distance.
    dolly: f64,
    /// The camera and its view, as they were last drawn or set.
    latest: Option<(Camera, View)>,
    /// The area that the camera's view was last drawn in, and how.
    drawn: Option<(Rect, Setup)>,
    pub(super) cell_renderer: CellRenderer,
    pub(super) image_renderer: ImageRenderer,
}

/// A camera that takes the place of the scene's.
#[derive(Clone, Copy, Debug)]
enum Aim {
    Camera(Camera, Lens),
    /// Its picture keeps its shape.
    View(View),
    /// Its picture fills the area.
    Matrices(View),
}

/// What is under a cell.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// The name of the part.
    pub part: String,
    /// Where it is, in the world.
    pub point: Vec3,
}

impl ViewState {
    /// Carries the camera round the scene, to the right and up, in degrees.
    pub fn orbit(&mut self, right: f64, up: f64) {
        if (right + up).is_finite() {
            self.orbit = [(self.orbit[0] + right) % 360.0, (self.orbit[1] + up).clamp(-180.0, 180.0)];
        }
    }

    /// Moves the camera to `factor` times its distance from the scene. A parallel view widens by as much.
    pub fn dolly(&mut self, factor: f64) {
        if factor > 0.0 {
            self.dolly = (self.dolly + factor.ln()).clamp(-12.0, 12.0);
        }
    }

    /// Goes back to the view that the scene opens in.
    pub fn reset(&mut self) {
        self.aim = None;
        self.orbit = [0.0; 2];
        self.dolly = 0.0;
    }

    /// Looks through a camera and a lens, in a right-handed world. The picture takes the shape of the area,
    /// and near and far follow the scene unless the lens has its own.
    pub fn set_camera(&mut self, camera: Camera, lens: Lens) -> Result<(), CameraError> {
        let view = View::new(&camera, &lens, Convention::OPENGL, self.viewport())?;
        self.take(Aim::Camera(camera, lens), camera, view);
        Ok(())
    }

    /// Looks through a view. In an area of another shape nothing is stretched, and more is seen to the sides,
    /// or above and below.
    pub fn set_view(&mut self, view: View) -> Result<(), CameraError> {
        self.take(Aim::View(view), rig_of(view, Vec3::new(0.0, 0.0, 0.0))?.camera, view);
        Ok(())
    }

    /// Looks through your own matrices, just as they are. NDC x and y from −1 to 1 fill the area, whose shape
    /// [`Viewport::of_cells`] gives.
    pub fn set_matrices(
        &mut self,
        view: Mat4,
        projection: Mat4,
        convention: Convention,
    ) -> Result<(), CameraError> {
        let rig = rig(view, projection, convention, Vec3::new(0.0, 0.0, 0.0))?;
        let view = rig.view(self.viewport(), rig.camera.target, rig.camera.distance())?;
        self.take(Aim::Matrices(view), rig.camera, view);
        Ok(())
    }

    fn take(&mut self, aim: Aim, camera: Camera, view: View) {
        self.reset();
        self.aim = Some(aim);
        self.latest = Some((camera, view));
    }

    fn viewport(&self) -> Viewport {
        self.latest.map_or(Viewport::new(1, 1), |(_, view)| view.viewport)
    }

    /// The camera that last drew a picture, or that has been set since.
    pub fn camera(&self) -> Option<Camera> {
        self.latest.map(|(camera, _)| camera)
    }

    /// Its matrices.
    pub fn view(&self) -> Option<View> {
        self.latest.map(|(_, view)| view)
    }

    /// The cell of the buffer in which a world point was last drawn, unless it was clipped. After
    /// [`to_rgb`](super::SceneView::to_rgb) or [`to_svg`](super::SceneView::to_svg), it is the pixel.
    pub fn cell_of(&self, point: impl Into<Vec3>) -> Option<Position> {
        let (area, view) = self.picture()?;
        let place = view.place(point.into().into()).filter(|[across, down]| (across + down).is_finite())?;
        let [column, row] = cell_at(place, [area.width, area.height]);
        Some(Position::new(area.x + column, area.y + row))
    }

    /// Whether a world point was in the last picture, with no surface of the scene in front of it.
    pub fn sees(&self, scene: &Scene, point: impl Into<Vec3>) -> bool {
        let point = point.into();
        let is_clear = |tracer: Tracer<'_>| tracer.point(String::new(), point).state == State::Visible;
        self.cell_of(point).is_some() && self.tracer(scene).is_some_and(is_clear)
    }

    /// What the last picture showed at a cell of the buffer: a line or a point that passes through it or
    /// close by, or else the surface at its centre.
    pub fn pick(&self, scene: &Scene, cell: impl Into<Position>) -> Option<Hit> {
        let cell = cell.into();
        let (area, _) = self.picture().filter(|(area, _)| area.contains(cell))?;
        let cell = [cell.x - area.x, cell.y - area.y];
        let Pick { part, point, .. } =
            pick(&self.tracer(scene)?, cell, [area.width, area.height], Snap::None)?;
        Some(Hit { part: scene.parts.list.get(part?)?.name.clone(), point })
    }

    fn picture(&self) -> Option<(Rect, View)> {
        self.drawn.as_ref().map(|(area, _)| *area).filter(|area| !area.is_empty()).zip(self.view())
    }

    fn tracer<'a>(&self, scene: &'a Scene) -> Option<Tracer<'a>> {
        // Without clusters, a ray would be tried against every triangle.
        scene.accelerate();
        Some(Tracer::new(scene, &self.drawn.as_ref()?.1, self.view()?))
    }

    /// Works out the next picture, whose top left is at a `corner` of the buffer.
    pub(super) fn setup(
        &mut self,
        scene: &Scene,
        target: &CellTarget,
        corner: Position,
        overrides: Settings,
    ) -> Result<Setup, SetupError> {
        let overrides = Settings { layout: self.aim.map(|_| Layout::Camera), ..overrides };
        let mut setup = target.setup(scene.framed(), &overrides)?;
        let viewport = target.camera_viewport(setup.layout);
        let centre = scene.bounds.centre();
        setup.rig = match self.aim {
            None => setup.rig,
            Some(Aim::Camera(camera, lens)) => {
                Rig { vertical: vertical(&camera), ..Rig::new(camera, lens, Convention::OPENGL) }
            }
            Some(Aim::View(view)) => rig_of(view.fitted(viewport), centre)?,
            Some(Aim::Matrices(view)) => rig_of(view, centre)?,
        };
        self.steer(&mut setup.rig);
        let area = target.camera_area(setup.layout);
        self.latest = Some((setup.rig.camera, setup.view(scene, viewport)?));
        self.drawn = Some((Rect { x: corner.x + area.x, y: corner.y + area.y, ..area }, setup.clone()));
        Ok(setup)
    }

    fn steer(&mut self, rig: &mut Rig) {
        if self.orbit != [0.0; 2] || self.dolly != 0.0 {
            let elevation = cgmath::dot(rig.camera.back(), rig.vertical).clamp(-1.0, 1.0).asin().to_degrees();
            // The angle stops at the pole, so that the first step back moves the camera at once.
            self.orbit[1] = self.orbit[1].clamp(-90.0 - elevation, 90.0 - elevation);
            rig.orbit(self.orbit[0], self.orbit[1]);
            let factor = self.dolly.exp();
            match &mut rig.projection_matrix {
                // Distance does not show in a parallel projection, so its window is scaled instead.
                Some(matrix) if matrix.row(3).truncate().is_zero() => {
                    *matrix = Mat4::from_nonuniform_scale(1.0 / factor, 1.0 / factor, 1.0) * *matrix;
                }
                _ => rig.dolly(factor),
            }
        }
    }
}

fn vertical(camera: &Camera) -> Vec3 {
    Axis::nearest(camera.up.into()).direction().into()
}

/// A rig that has just these matrices, and orbits the point ahead that is level with `centre`.
fn rig(view: Mat4, projection: Mat4, convention: Convention, centre: Vec3) -> Result<Rig, CameraError> {
    let mut rig =
        Rig::new(Camera::new(Vec3::unit_z(), centre, Vec3::unit_y()), Lens::perspective(90.0), convention);
    rig.adopt_view_matrix(view, centre)?;
    Ok(Rig { vertical: vertical(&rig.camera), projection_matrix: Some(projection), ..rig })
}

fn rig_of(view: View, centre: Vec3) -> Result<Rig, CameraError> {
    rig(view.view.matrix(), view.projection.matrix(), view.convention, centre)
}
