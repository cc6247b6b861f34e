//! One connected defect: what kind it is, where it is, and how it is described and marked.

use cgmath::{InnerSpace, Zero};
use serde::Serialize;

use crate::analysis::edges::Side;
use crate::analysis::surface::Surface;
use crate::color::Rgb;
use crate::load::text::counted;
use crate::mesh::Bounds;
use crate::mesh::triangle::closest_point;
use crate::viewing::Vec3;

/// In the order in which they are listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, strum::IntoStaticStr)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Kind {
    Hole,
    NonManifold,
    Flipped,
    InsideOut,
    Intersection,
    /// Faces that need support when they are printed. They are marked like a defect, but are not one.
    Overhang,
}

impl Kind {
    /// Each has a shape of its own, so that it can be told without its colour.
    pub(super) fn marker(self) -> (char, Rgb) {
        match self {
            Self::Hole => ('○', Rgb::RED),
            Self::NonManifold => ('◆', Rgb::PURPLE),
            Self::Flipped => ('▼', Rgb::ORANGE),
            Self::InsideOut => ('□', Rgb::BLUE),
            Self::Intersection => ('×', Rgb::PINK),
            Self::Overhang => ('▲', Rgb::CYAN),
        }
    }
}

/// Its positions are measured from the surface's origin.
#[derive(Clone, Debug)]
pub(crate) struct Defect {
    pub kind: Kind,
    pub(super) at: Vec3,
    pub(super) bounds: Bounds,
    /// What it is made of, in words.
    pub(super) extent: String,
    pub(super) part: usize,
    /// The side from which it is best seen, or zero if there is none.
    pub(super) facing: Vec3,
    pub(super) lines: Vec<[Vec3; 2]>,
    /// The faces that are to be coloured.
    pub(super) faces: Vec<u32>,
}

impl Defect {
    /// One that is made of lines, each of which comes with a face that it lies on.
    pub(super) fn of_lines(kind: Kind, surface: &Surface, lines: Vec<([Vec3; 2], u32)>) -> Self {
        let points = || lines.iter().flat_map(|&([from, to], _)| [from, (from + to) / 2.0]);
        let bounds = Bounds::of(lines.iter().flat_map(|&(ends, _)| ends));
        let normals = lines.iter().filter_map(|&(_, face)| surface.face(face)).map(|face| face.normal);
        Self {
            kind,
            at: if kind == Kind::Hole { bounds.centre() } else { nearest(points(), bounds.centre()) },
            bounds,
            extent: String::new(),
            part: surface.parts[lines[0].1 as usize] as usize,
            facing: prevailing(normals.sum(), lines.len() as f64),
            lines: lines.iter().map(|&(ends, _)| ends).collect(),
            faces: Vec::new(),
        }
    }

    pub(super) fn of_edges(kind: Kind, surface: &Surface, sides: &[Side]) -> Self {
        let lines = sides.iter().map(|side| (side.ends.map(|end| surface.position(end)), side.face));
        let mut defect = Self::of_lines(kind, surface, lines.collect());
        defect.extent = match sides {
            [Side { ends: [from, to], .. }, ..] if from == to => "1 vertex".to_owned(),
            _ => counted(sides.len(), "edge", "edges"),
        };
        // The faces round a hole may stand at right angles to it, as the sides of a box do. Then its rim says
        // more.
        let rim: Vec3 = defect.lines.iter().map(|&[from, to]| (to - defect.at).cross(from - defect.at)).sum();
        if kind == Kind::Hole && rim.magnitude() > 0.01 * defect.size().powi(2) {
            // Seen from its front, a sheet's own border runs the other way round from a hole in it.
            let is_sheet = rim.normalize().dot(defect.facing) < -0.7;
            defect.facing = if is_sheet { -rim.normalize() } else { rim.normalize() };
        }
        defect
    }

    /// One that is made of faces. `sign` is −1 for a face whose outside is its back.
    pub(super) fn of_faces(
        kind: Kind,
        surface: &Surface,
        faces: Vec<u32>,
        sign: impl Fn(u32) -> f64,
    ) -> Self {
        let bounds = Bounds::of(faces.iter().flat_map(|&face| surface.corners(face)));
        let middle = bounds.centre();
        let vector_areas = faces.iter().map(|&face| surface.vector_area(face) * sign(face));
        Self {
            kind,
            at: nearest(faces.iter().map(|&face| closest_point(surface.corners(face), middle)), middle),
            bounds,
            extent: counted(faces.len(), "face", "faces"),
            part: surface.parts[faces[0] as usize] as usize,
            facing: prevailing(vector_areas.clone().sum(), vector_areas.map(Vec3::magnitude).sum()),
            lines: Vec::new(),
            faces,
        }
    }

    /// The diagonal of its bounds.
    pub(super) fn size(&self) -> f64 {
        self.bounds.size().magnitude()
    }
}

fn nearest(points: impl Iterator<Item = Vec3>, to: Vec3) -> Vec3 {
    points.min_by(|a, b| (a - to).magnitude2().total_cmp(&(b - to).magnitude2())).unwrap_or(to)
}

/// The direction of a `sum` of normals whose lengths come to a `total`, unless they mostly cancel.
fn prevailing(sum: Vec3, total: f64) -> Vec3 {
    if sum.magnitude() > 0.2 * total { sum.normalize() } else { Vec3::zero() }
}
