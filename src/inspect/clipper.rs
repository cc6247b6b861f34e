//! The clipper's working for one triangle or edge: what each plane measures, where it cuts, and what is left.

use cgmath::{InnerSpace, Matrix, SquareMatrix, VectorSpace};
use strum::{Display, VariantArray};

use super::trace::Tracer;
use crate::figures::short;
use crate::raster::Steps;
use crate::scene::{Scene, VertexId};
use crate::settings::{ClipPlane, PrimitiveId, Winding};
use crate::setup::Setup;
use crate::viewing::clipping::Planes;
use crate::viewing::{Clip, Plane, Point, Vec3, Vec4};

/// A triangle that gets cut is looked for among this many.
const SEARCHED: usize = 50_000;

#[derive(Clone, Debug)]
pub(crate) struct Corner {
    pub name: String,
    pub clip: Point<Clip>,
}

/// Where a side crosses a plane: the share `t` of the way between two corners, given by their indices.
#[derive(Clone, Debug)]
pub(crate) struct Crossing {
    pub side: [usize; 2],
    pub t: f64,
    pub corner: Corner,
}

#[derive(Clone, Debug)]
pub(crate) struct PlaneStep {
    /// `None` is the section.
    pub plane: Option<Plane>,
    /// The corners that are measured, and their signed distances. Negative is outside.
    pub before: Vec<Corner>,
    pub distances: Vec<f64>,
    pub crossings: Vec<Crossing>,
    pub after: Vec<Corner>,
}

impl PlaneStep {
    pub fn name(&self) -> String {
        self.plane.map_or("section".to_owned(), |plane| plane.to_string())
    }

    /// How a crossing's t comes from the distances of its side's ends.
    pub fn working(&self, crossing: &Crossing) -> String {
        let [from, to] = crossing.side.map(|end| &self.before[end].name);
        let [a, b] = crossing.side.map(|end| self.distances[end]);
        let sum = format!("{}{}{}", short(a), if b < 0.0 { '+' } else { '-' }, short(b.abs()));
        format!("{from} {to}: t = {}/({sum}) = {}", short(a), short(crossing.t))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Display)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Outcome {
    Drawn,
    Culled,
    Clipped,
}

#[derive(Clone, Debug)]
pub(crate) struct Clipping {
    /// Three of a triangle, or two of an edge.
    pub corners: Vec<Corner>,
    /// For each corner, a letter for each plane that it is outside, and a dash for each of the rest.
    pub outcodes: Vec<String>,
    /// They end at the plane that leaves nothing, if one does.
    pub steps: Vec<PlaneStep>,
    pub polygon: Vec<Corner>,
    /// The polygon's signed area in square dots, with y up.
    pub area: f64,
    pub winding: Winding,
    pub is_front: bool,
    pub outcome: Outcome,
}

impl Clipping {
    /// Clips the triangle or the edge between some named points of the world.
    pub fn new(tracer: &Tracer<'_>, points: Vec<(String, Vec3)>) -> Self {
        let view = &tracer.view;
        let section = tracer.section.as_ref().map(|section| section.clip_plane);
        let run = Steps::of(&Vec::from_iter(points.iter().map(|&(_, at)| at)), view, section);
        let named = points.into_iter().zip(&run.transformed).map(|((name, _), &clip)| Corner { name, clip });
        let corners = Vec::from_iter(named);

        let planes = Planes::new(view.convention);
        let mut tests =
            Vec::from_iter(Plane::VARIANTS.iter().map(|&plane| (Some(plane), planes.test(plane))));
        let from_clip = view.view.then(&view.projection).matrix().invert();
        tests.extend(section.zip(from_clip).map(|(plane, from_clip)| (None, from_clip.transpose() * plane)));
        let outcode = |corner: &Corner| {
            let outside = tests.iter().map(|(_, test)| test.dot(*corner.clip) < 0.0);
            outside
                .zip("LRBTNFS".chars())
                .map(|(is_outside, letter)| if is_outside { letter } else { '-' })
                .collect()
        };
        let steps = if corners.len() == 2 {
            edge_steps(&corners, &tests)
        } else {
            polygon_steps(&corners, &tests, &run)
        };
        let names = steps.last().map_or(&corners, |last| &last.after);
        let polygon = Vec::from_iter(
            names.iter().zip(&run.clipped).map(|(named, &clip)| Corner { clip, ..named.clone() }),
        );

        // The shoelace formula. Rows run down, which reverses its sign.
        let sides = run.placed.iter().zip(run.placed.iter().cycle().skip(1));
        let area = -sides.map(|(from, to)| from.x * to.y - to.x * from.y).sum::<f64>() / 2.0;
        let winding = match &corners[..] {
            [a, b, c] => tracer.winding([a.clip, b.clip, c.clip]),
            _ => tracer.front_face,
        };
        let outcome = match polygon.len() {
            0 => Outcome::Clipped,
            3.. if tracer.cull == Some(winding) => Outcome::Culled,
            _ => Outcome::Drawn,
        };
        let outcodes = corners.iter().map(outcode).collect();
        Self {
            corners,
            outcodes,
            steps,
            polygon,
            area,
            winding,
            is_front: winding == tracer.front_face,
            outcome,
        }
    }

    /// Clips a primitive of the scene.
    pub fn of(tracer: &Tracer<'_>, primitive: PrimitiveId) -> Option<Self> {
        let named = |vertex: VertexId| (tracer.scene.label(vertex), tracer.scene.position(vertex));
        let mut clipping =
            Self::new(tracer, vertices(tracer.scene, primitive)?.into_iter().map(named).collect());
        let (object, face) = place(tracer.scene, primitive.row)?;
        let is_drawn = clipping.is_triangle() && clipping.outcome == Outcome::Drawn;
        if is_drawn && tracer.cull.is_none() && !tracer.draws(&tracer.scene.objects[object], face) {
            clipping.outcome = Outcome::Culled;
        }
        Some(clipping)
    }

    /// What one plane did. `None` for all of them together, and for one that nothing reached.
    pub fn step(&self, plane: ClipPlane) -> Option<&PlaneStep> {
        self.steps.get(plane as usize)
    }

    pub fn is_triangle(&self) -> bool {
        self.corners.len() == 3
    }

    pub fn facing(&self) -> &'static str {
        if self.is_front { "front" } else { "back" }
    }

    /// The fan, the winding and what follows from it, in sentences.
    pub fn conclusion(&self) -> Vec<String> {
        if self.outcome == Outcome::Clipped {
            return vec!["Nothing is left, so it is not drawn.".to_owned()];
        }
        if !self.is_triangle() {
            return vec![format!(
                "The line from {} to {} is drawn.",
                self.polygon[0].name, self.polygon[1].name
            )];
        }
        let fan = Vec::from_iter(self.fan().map(|[a, b, c]| format!("{} {} {}", a.name, b.name, c.name)));
        let (sign, way) = if self.winding == Winding::Ccw {
            ("positive", "counterclockwise")
        } else {
            ("negative", "clockwise")
        };
        let mut sentences = Vec::from_iter((fan.len() > 1).then(|| format!("Its fan: {}.", fan.join(", "))));
        if self.area == 0.0 {
            sentences
                .push("It has no area on the screen, so it has no winding and covers no dot.".to_owned());
            return sentences;
        }
        sentences.push(format!("Its area, {} square dots, is {sign}, so it winds {way}.", short(self.area)));
        sentences.push(format!("That makes it a {} face, and it is {}.", self.facing(), self.outcome));
        sentences
    }

    /// The triangles that the polygon is drawn as. All have its first corner.
    pub fn fan(&self) -> impl Iterator<Item = [&Corner; 3]> {
        self.polygon.array_windows().skip(1).map(|[b, c]| [&self.polygon[0], b, c])
    }
}

pub(crate) fn names(corners: &[Corner]) -> String {
    let names = Vec::from_iter(corners.iter().map(|corner| corner.name.as_str()));
    if names.is_empty() { "nothing".to_owned() } else { names.join(" ") }
}

/// Sutherland and Hodgman's method: each plane is given what the last has left.
fn polygon_steps(corners: &[Corner], tests: &[(Option<Plane>, Vec4)], run: &Steps) -> Vec<PlaneStep> {
    let mut steps: Vec<PlaneStep> = Vec::new();
    let mut made = 0;
    for &(plane, test) in tests {
        let before = steps.last().map_or(corners, |last| &last.after).to_vec();
        if before.is_empty() {
            break;
        }
        let distances = Vec::from_iter(before.iter().map(|corner| test.dot(*corner.clip)));
        let mut step = PlaneStep { plane, after: before.clone(), before, distances, crossings: Vec::new() };
        if let Some((_, left)) = run.cuts.iter().find(|(cut_by, _)| *cut_by == plane) {
            // The pipeline has made the corners. Walking round the same way tells which are new.
            let mut left = left.iter();
            step.after.clear();
            for side @ [from, to] in (0..step.before.len()).map(|from| [from, (from + 1) % step.before.len()])
            {
                let [a, b] = side.map(|corner| step.distances[corner]);
                if a >= 0.0 && left.next().is_some() {
                    step.after.push(step.before[from].clone());
                }
                if (a >= 0.0) != (b >= 0.0)
                    && let Some(&clip) = left.next()
                {
                    made += 1;
                    let corner = Corner { name: format!("P{made}"), clip };
                    step.after.push(corner.clone());
                    step.crossings.push(Crossing { side: [from, to], t: a / (a - b), corner });
                }
            }
        }
        steps.push(step);
    }
    steps
}

/// Liang and Barsky's method: each plane measures the whole edge, and narrows the range of t that is kept.
fn edge_steps(corners: &[Corner], tests: &[(Option<Plane>, Vec4)]) -> Vec<PlaneStep> {
    let mut steps: Vec<PlaneStep> = Vec::new();
    let mut kept = [(0.0, corners[0].clone()), (1.0, corners[1].clone())];
    for &(plane, test) in tests {
        let [a, b] = [0, 1].map(|end| test.dot(*corners[end].clip));
        let mut crossings = Vec::new();
        if (a < 0.0) != (b < 0.0) {
            let t = a / (a - b);
            let name = format!("P{}", 1 + steps.iter().map(|step| step.crossings.len()).sum::<usize>());
            let corner = Corner { name, clip: Point::homogeneous(corners[0].clip.lerp(*corners[1].clip, t)) };
            if a < 0.0 && t > kept[0].0 {
                kept[0] = (t, corner.clone());
            } else if b < 0.0 && t < kept[1].0 {
                kept[1] = (t, corner.clone());
            }
            crossings.push(Crossing { side: [0, 1], t, corner });
        }
        let is_gone = (a < 0.0 && b < 0.0) || kept[0].0 > kept[1].0;
        let after =
            if is_gone { Vec::new() } else { kept.iter().map(|(_, corner)| corner.clone()).collect() };
        steps.push(PlaneStep { plane, before: corners.to_vec(), distances: vec![a, b], crossings, after });
        if is_gone {
            break;
        }
    }
    steps
}

/// The object that has a row of the list of all primitives, and the index among its triangles and then its
/// lines.
fn place(scene: &Scene, mut row: usize) -> Option<(usize, usize)> {
    for (object, placed) in scene.objects.iter().enumerate() {
        let count = placed.mesh.triangles.len() + placed.mesh.lines.len();
        if row < count {
            return Some((object, row));
        }
        row -= count;
    }
    None
}

/// The corners of a triangle, or the ends of an edge.
pub(crate) fn vertices(scene: &Scene, PrimitiveId { row, side }: PrimitiveId) -> Option<Vec<VertexId>> {
    let (object, row) = place(scene, row)?;
    let mesh = &scene.objects[object].mesh;
    let indices = match (mesh.triangles.get(row), side) {
        (Some(corners), Some(side)) => vec![corners[side % 3], corners[(side + 1) % 3]],
        (Some(corners), None) => corners.to_vec(),
        (None, _) => mesh.lines[row - mesh.triangles.len()].to_vec(),
    };
    Some(indices.into_iter().map(|index| VertexId { object, index: index as usize }).collect())
}

/// The first primitive from a row on, going round, that has corners on both sides of a plane and something
/// left.
pub(crate) fn next_cut(tracer: &Tracer<'_>, from: usize) -> Option<PrimitiveId> {
    let count = tracer.scene.primitive_count();
    let is_cut = |&primitive: &PrimitiveId| {
        let corners = vertices(tracer.scene, primitive).unwrap_or_default();
        let outcodes =
            Vec::from_iter(corners.iter().map(|&corner| tracer.outcode(tracer.scene.position(corner))));
        outcodes.iter().any(|&outcode| outcode != 0)
            && outcodes.iter().fold(!0, |all, outcode| all & outcode) == 0
            && Clipping::of(tracer, primitive).is_some_and(|clipping| clipping.outcome != Outcome::Clipped)
    };
    let searched = SEARCHED / tracer.scene.objects.len().div_ceil(50).max(1);
    (0..count.min(searched)).map(|step| PrimitiveId { row: (from + step) % count, side: None }).find(is_cut)
}

/// The first primitive that has a vertex.
pub(crate) fn at_vertex(scene: &Scene, vertex: VertexId) -> Option<PrimitiveId> {
    let mesh = &scene.objects[vertex.object].mesh;
    let index = vertex.index as u32;
    let of_triangles = mesh.triangles.iter().map(|corners| corners.contains(&index));
    let place =
        of_triangles.chain(mesh.lines.iter().map(|ends| ends.contains(&index))).position(|has_it| has_it)?;
    let before =
        scene.objects[..vertex.object].iter().map(|it| it.mesh.triangles.len() + it.mesh.lines.len());
    Some(PrimitiveId { row: before.sum::<usize>() + place, side: None })
}

/// What the clipper is given. Until something is chosen, it is at the selected vertex, or else what gets cut.
pub(crate) fn chosen(tracer: &Tracer<'_>, setup: &Setup) -> PrimitiveId {
    let scene = tracer.scene;
    let named = setup.stepper.and_then(|it| it.primitive).filter(|it| it.row < scene.primitive_count());
    named
        .or_else(|| at_vertex(scene, scene.vertex(setup.selection.vertex?)?))
        .or_else(|| next_cut(tracer, 0))
        .unwrap_or(PrimitiveId { row: 0, side: None })
}
