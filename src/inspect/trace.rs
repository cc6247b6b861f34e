//! Following a point through every stage of the pipeline, and saying what became of it.

use std::sync::Arc;

use cgmath::{InnerSpace, SquareMatrix};
use serde::Serialize;
use strum::VariantArray;

use crate::figures::short;
use crate::scene::ray::{self, Hit, Ray};
use crate::scene::{Object, Scene, Section, VertexId};
use crate::settings::Winding;
use crate::setup::Setup;
use crate::viewing::clipping::Planes;
use crate::viewing::{Clip, Eye, Ndc, Plane, Point, Vec3, Vec4, View, Window, World, cell_at};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum State {
    Visible,
    /// Behind a face of this part.
    Hidden(usize),
    Clipped,
}

impl State {
    pub fn name(self) -> &'static str {
        match self {
            Self::Visible => "visible",
            Self::Hidden(_) => "hidden",
            Self::Clipped => "clipped",
        }
    }
}

/// One point at every stage.
#[derive(Clone, Debug)]
pub(crate) struct Trace {
    pub label: String,
    /// The index of the object that it is a vertex of.
    pub owner: Option<usize>,
    pub object: Vec3,
    pub world: Point<World>,
    pub eye: Point<Eye>,
    pub clip: Point<Clip>,
    pub ndc: Option<Point<Ndc>>,
    pub window: Option<Point<Window>>,
    /// Where its projector meets the view plane, in world units from the camera's axis.
    pub plane: Option<[f64; 2]>,
    /// The column and row, from 0 at the top left, if it is in the picture.
    pub cell: Option<[u16; 2]>,
    pub pixel: Option<[f64; 2]>,
    pub outside: Vec<Plane>,
    /// Whether the section removes it.
    pub cut_away: bool,
    pub state: State,
}

/// A trace as JSON.
#[derive(Serialize)]
pub(crate) struct Record<'a> {
    pub label: &'a str,
    pub name: Option<&'a str>,
    pub object: [f64; 3],
    pub world: [f64; 3],
    /// The w that goes with `object`, `world` and `eye`.
    pub w: f64,
    pub eye: [f64; 3],
    pub clip: [f64; 4],
    pub ndc: Option<[f64; 3]>,
    pub window: Option<[f64; 3]>,
    pub plane: Option<[f64; 2]>,
    pub cell: Option<[u16; 2]>,
    pub pixel: Option<[f64; 2]>,
    pub outside: Vec<String>,
    pub state: &'static str,
    pub reason: String,
}

pub(crate) struct Tracer<'a> {
    pub scene: &'a Scene,
    /// What can hide a point. It is the scene, or a coarse copy where that would take too long.
    obstacles: &'a Scene,
    pub view: View,
    pub section: Option<Arc<Section>>,
    /// The winding of the triangles that are culled, and of those that face the eye.
    pub cull: Option<Winding>,
    pub front_face: Winding,
    /// Whether the backs of single-sided faces are culled.
    culls_single_sided: bool,
    planes: Planes,
    centre_of_projection: Vec4,
}

impl<'a> Tracer<'a> {
    pub fn new(scene: &'a Scene, setup: &Setup, view: View) -> Self {
        Self::among(scene, scene, setup, view)
    }

    pub fn among(scene: &'a Scene, obstacles: &'a Scene, setup: &Setup, view: View) -> Self {
        let section = setup.section.map(|plane| obstacles.section(plane));
        let planes = Planes::new(view.convention);
        let (cull, front_face) = (setup.appearance.culled_winding(), setup.appearance.front_face);
        Self {
            scene,
            obstacles,
            view,
            section,
            cull,
            front_face,
            culls_single_sided: setup.appearance.culls_single_sided(scene),
            planes,
            centre_of_projection: view.centre_of_projection(),
        }
    }

    pub fn vertex(&self, vertex: VertexId) -> Trace {
        self.vertex_in(vertex, self.state(self.scene.position(vertex).into()))
    }

    /// Traces a vertex whose `state` is known already, which spares a ray.
    pub fn vertex_in(&self, vertex: VertexId, state: State) -> Trace {
        let object = self.scene.objects[vertex.object].position(vertex.index);
        let trace = self.stages(self.scene.label(vertex), self.scene.position(vertex).into(), state);
        Trace { owner: Some(vertex.object), object, ..trace }
    }

    pub fn point(&self, label: String, position: Vec3) -> Trace {
        self.homogeneous(label, position.into())
    }

    /// With w = 0, the point is a direction.
    pub fn homogeneous(&self, label: String, world: Point<World>) -> Trace {
        self.stages(label, world, self.state(world))
    }

    pub fn state(&self, world: Point<World>) -> State {
        let position = self.position(world);
        if !self.planes.contains(self.view.to_clip(world)) || self.cuts_away(position) {
            return State::Clipped;
        }
        self.cast(self.obstacles, &self.towards_viewer(position))
            .map_or(State::Visible, |hit| State::Hidden(hit.part))
    }

    /// The first face of a scene that a ray meets, among those that are drawn.
    pub fn cast(&self, scene: &Scene, ray: &Ray) -> Option<Hit> {
        ray::cast(&scene.objects, scene.object_tree(), ray, self.section.as_deref(), |object, face| {
            self.draws(object, face)
        })
    }

    /// Whether culling leaves a face.
    pub fn draws(&self, object: &Object, face: usize) -> bool {
        let corners = || object.mesh.triangles[face].map(|corner| object.world(corner as usize));
        if self.culls_single_sided && object.mesh.attributes.face.single_sided.get(face) == Some(&true) {
            let [a, b, c] = corners();
            let to_eye = self.centre_of_projection.truncate() - a * self.centre_of_projection.w;
            let area = (b - a).cross(c - a).dot(to_eye) * object.mesh_to_world().determinant();
            return Winding::of_area(area) == self.front_face;
        }
        self.cull
            .is_none_or(|culled| culled != self.winding(corners().map(|it| self.view.to_clip(it.into()))))
    }

    /// Whether any face may be culled.
    pub fn culls(&self) -> bool {
        self.cull.is_some() || self.culls_single_sided
    }

    /// The determinant of a triangle's x, y and w has the sign of its area, even if it reaches behind the
    /// eye.
    pub fn winding(&self, corners: [Point<Clip>; 3]) -> Winding {
        let [a, b, c] = corners.map(|corner| corner.truncate_n(2));
        Winding::of_area(a.dot(b.cross(c)) * self.view.convention.y_sign())
    }

    /// A bit for each [`Plane`] that a point is outside, in their order, and then one for the section.
    pub fn outcode(&self, position: Vec3) -> u8 {
        let clip = self.view.to_clip(position.into());
        let outside = Plane::VARIANTS.iter().map(|&plane| self.planes.margin(plane, clip) < 0.0);
        outside
            .chain([self.cuts_away(position)])
            .rev()
            .fold(0, |bits, is_outside| bits << 1 | u8::from(is_outside))
    }

    /// Where a homogeneous point is. A direction is taken to be a long way past the scene.
    fn position(&self, world: Point<World>) -> Vec3 {
        let far_off = || self.scene.bounds.centre() + world.xyz().normalize() * 1e6 * self.scene.radius;
        if world.w == 0.0 { far_off() } else { world.xyz() / world.w }
    }

    fn stages(&self, label: String, world: Point<World>, state: State) -> Trace {
        let view = &self.view;
        let eye = view.view_matrix().apply(world);
        let clip = view.projection_matrix().apply(eye);
        let outside = self.planes.outside(clip);
        let cut_away = self.cuts_away(self.position(world));
        let ndc = clip.divide();
        let window = ndc.map(|ndc| view.viewport_matrix().apply(ndc));

        let on_plane = ndc.and_then(|ndc| view.on_projector([ndc.x, ndc.y], view.volume.view_plane));
        let cells = [view.viewport.width / 2, view.viewport.height / 4].map(|count| count as u16);
        let cell =
            if state == State::Clipped { None } else { ndc.map(|ndc| cell_at(view.fraction(ndc), cells)) };
        Trace {
            label,
            owner: None,
            object: world.xyz(),
            world,
            eye,
            clip,
            ndc,
            window,
            plane: on_plane.map(|point| [point.x, point.y]),
            cell,
            pixel: ndc.and_then(|ndc| view.pixel(ndc)),
            outside,
            cut_away,
            state,
        }
    }

    pub fn cuts_away(&self, position: Vec3) -> bool {
        self.section.as_ref().is_some_and(|section| section.margin(position) < 0.0)
    }

    pub fn is_inside(&self, clip: Point<Clip>) -> bool {
        self.planes.contains(clip)
    }

    /// The projector from a point back to the near plane. What is nearer than that hides nothing.
    pub fn towards_viewer(&self, start: Vec3) -> Ray {
        let step = self.centre_of_projection.truncate() - start * self.centre_of_projection.w;
        let margin =
            |point: Vec4| self.planes.margin(Plane::Near, self.view.to_clip(Point::homogeneous(point)));
        let rate = margin(step.extend(0.0));
        let reach =
            if rate < 0.0 { -margin(start.extend(1.0)) / rate } else { 1.0 / self.centre_of_projection.w };
        Ray { start, step, reach }
    }

    /// What became of a point, in words.
    pub fn reason(&self, trace: &Trace) -> String {
        let (volume, depth) = (self.view.volume, self.view.depth(trace.world) / trace.world.w);
        let ndc = trace.ndc.unwrap_or(Point::new(f64::NAN, f64::NAN, f64::NAN));
        let beyond = |plane: &Plane| match plane {
            // With the user's own matrix, the lens may not know where the planes are.
            Plane::Near if depth < volume.near && self.view.has_planes() => {
                format!("nearer than the near plane by {}", short(volume.near - depth))
            }
            Plane::Far if trace.world.w == 0.0 => "at infinity, beyond the far plane".to_owned(),
            Plane::Far if depth > volume.far && self.view.has_planes() => {
                format!("beyond the far plane by {}", short(depth - volume.far))
            }
            Plane::Near | Plane::Far => format!("outside the {plane} plane (NDC z = {})", short(ndc.z)),
            Plane::Left | Plane::Right => format!("{plane} of the picture (NDC x = {})", short(ndc.x)),
            Plane::Bottom => format!("below the picture (NDC y = {})", short(ndc.y)),
            Plane::Top => format!("above the picture (NDC y = {})", short(ndc.y)),
        };
        let cut = if trace.cut_away { self.section.as_ref() } else { None };
        let cut = cut.map(|section| {
            format!("beyond the section by {}", short(-section.margin(self.position(trace.world))))
        });
        match trace.state {
            State::Visible => "visible".to_owned(),
            State::Hidden(part) => format!("hidden by {}", self.scene.parts.list[part].name),
            State::Clipped if trace.clip.w < 0.0 => format!("behind the eye (w = {})", short(trace.clip.w)),
            State::Clipped if trace.clip.w == 0.0 => "level with the eye (w = 0)".to_owned(),
            State::Clipped => trace.outside.iter().map(beyond).chain(cut).collect::<Vec<_>>().join(", and "),
        }
    }

    pub fn record<'b>(&'b self, trace: &'b Trace) -> Record<'b> {
        // Adding zero turns −0 into 0.
        let plain = |point: Vec3| point.map(|value| value + 0.0).into();
        Record {
            label: &trace.label,
            name: trace.owner.map(|owner| self.scene.objects[owner].name.as_str()),
            object: plain(trace.object),
            world: plain(trace.world.xyz()),
            w: trace.world.w,
            eye: plain(trace.eye.xyz()),
            clip: trace.clip.map(|value| value + 0.0).into(),
            ndc: trace.ndc.map(|ndc| plain(ndc.xyz())),
            window: trace.window.map(|window| plain(window.xyz())),
            plane: trace.plane.map(|plane| plane.map(|value| value + 0.0)),
            cell: trace.cell,
            pixel: trace.pixel.map(|pixel| pixel.map(|value| value + 0.0)),
            outside: trace.planes().collect(),
            state: trace.state.name(),
            reason: self.reason(trace),
        }
    }
}

impl Trace {
    /// The names of the planes that it is outside.
    fn planes(&self) -> impl Iterator<Item = String> {
        self.outside.iter().map(Plane::to_string).chain(self.cut_away.then(|| "section".to_owned()))
    }

    /// The state in one word. For a clipped point in front of the eye, that is the plane: the section, near
    /// or far before any other.
    pub fn verdict(&self) -> String {
        if self.clip.w <= 0.0 {
            return "behind".to_owned();
        }
        self.planes().last().unwrap_or(self.state.name().to_owned())
    }
}
