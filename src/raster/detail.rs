//! Which lines and dots a body has room for, at its size on screen.

use cgmath::InnerSpace;

use super::body::{Body, MOST_HINGED};
use super::shot::Look;
use super::splat::Splats;
use crate::scene::curve::Curve;
use crate::settings::{Edges, Style};

/// A run of creases is drawn if it reaches this many dots: on a machined part, and on anything else.
const SHORTEST_RUN: [f64; 2] = [2.5, 9.0];
/// The radius of a point, in line widths, below which a scan is dense.
const DENSE: f64 = 1.6;

impl<'a> Body<'a> {
    /// Whether each vertex is drawn as a dot. A lit scan needs none, unless it is so far off that
    /// its surface would not show.
    pub fn is_dotted(&self, look: Look) -> bool {
        let size = |splats: Splats<'_>| {
            self.mesh.bulk.size().magnitude() / self.mesh.scale
                * f64::from(splats.scale_at(self.middle().nearness))
        };
        let lit =
            |splats: Splats<'_>| look.style.shows_surfaces() && size(splats).abs() > 3.0 * look.line_width;
        (look.style == Style::Points && !self.is_cap)
            || (self.mesh.is_cloud() && !self.splats.is_some_and(lit))
    }

    /// Whether it has lines or points that are drawn whatever room there is.
    pub fn has_own_lines(&self, look: Look) -> bool {
        let is_bare = self.mesh.lines.is_empty() && self.mesh.points.is_empty() && !self.mesh.is_cloud();
        !is_bare || self.is_cap || self.edges == Some(Edges::All) || self.is_dotted(look)
    }

    /// Whether it is drawn as so many points that they have to be shaded to show any shape.
    pub fn is_stippled(&self, look: Look) -> bool {
        self.splats.is_some() || (look.style == Style::Points && !self.mesh.is_simple() && !self.is_cap)
    }

    /// Whether it shows its outline and contours. A dense scan does, like the surface that it stands for.
    pub fn has_contours(&self, look: Look) -> bool {
        let dense = |splats: Splats<'_>| {
            f64::from(splats.usual_radius(self.middle().nearness)) < DENSE * look.line_width
        };
        self.is_outlined()
            || (!look.tonal
                && look.edges != Edges::All
                && look.style != Style::Points
                && self.splats.is_some_and(dense))
    }

    /// Whether it shows its outline and other features, and not every edge.
    pub fn is_outlined(&self) -> bool {
        self.edges == Some(Edges::Feature)
    }

    /// The mean length of an edge on screen, in dots.
    pub fn edge_length(&self) -> f64 {
        self.mesh.grain().edge * self.scale
    }

    /// The creases and borders that are long enough on screen to be lines and not specks.
    pub fn creases(&self, look: Look) -> &'a [Curve] {
        if !self.is_outlined() || self.is_minute() {
            return &[];
        }
        let creases = self.mesh.creases();
        let shortest =
            SHORTEST_RUN[usize::from(self.mesh.topology().sculpted)] * look.line_width / self.scale;
        &creases[..creases.partition_point(|crease| f64::from(crease.run) >= shortest.min(1.0))]
    }

    /// Whether the scene is so large and the mesh so fine that its creases are found in the depth
    /// buffer. Matching up its edges would take longer than reading the file did.
    pub fn is_minute(&self) -> bool {
        self.edge_length() < self.minute
    }

    /// Whether folds are to be looked for in the depth buffer.
    pub fn has_folds(&self) -> bool {
        self.seams.is_none() || (self.is_outlined() && (self.is_minute() || self.mesh.topology().sculpted))
    }

    /// Whether ridges are to be looked for there too.
    pub fn has_creases_in_depth(&self) -> bool {
        self.is_outlined() && self.is_minute()
    }

    /// The edges at which the surface folds out of sight.
    pub fn silhouettes(&self) -> impl Iterator<Item = [u32; 2]> {
        let eye = self.projector.eye();
        self.mesh
            .hinges()
            .iter()
            .filter(move |hinge| hinge.is_silhouette(self.mesh, eye))
            .map(|hinge| hinge.ends)
    }

    /// Whether silhouettes that are covered should be looked for, and can be at a fair price.
    pub fn shows_covered_silhouettes(&self, look: Look) -> bool {
        look.shows_covered_lines()
            && self.is_outlined()
            && self.mesh.triangles.len() <= MOST_HINGED
            && self.edge_length() > 3.0
    }
}
