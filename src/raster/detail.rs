//! Which lines and dots a body has room for, at its size on screen.

use cgmath::InnerSpace;

use super::body::{DrawItem, MOST_FOR_MESH_SILHOUETTES};
use super::shot::RenderOptions;
use super::splat::PointDiscs;
use crate::scene::curve::Polyline;
use crate::settings::{Edges, Style};

/// A run of creases is drawn if it reaches this many dots: on a machined part, and on anything else.
const SHORTEST_RUN: [f64; 2] = [2.5, 9.0];
/// The radius of a point, in line widths, below which a scan is dense.
const DENSE: f64 = 1.6;

impl<'a> DrawItem<'a> {
    /// Whether each vertex is drawn as a dot. A lit scan needs none, unless it is so far off that
    /// its surface would not show.
    pub fn draws_vertices(&self, options: RenderOptions) -> bool {
        let size = |discs: PointDiscs<'_>| {
            self.mesh.inliers.size().magnitude() / self.mesh.scale
                * f64::from(discs.scale_at(self.origin_in_window().nearness))
        };
        let lit = |discs: PointDiscs<'_>| {
            options.style.shows_surfaces() && size(discs).abs() > 3.0 * options.line_width
        };
        (options.style == Style::Points && !self.is_cap)
            || (self.mesh.is_cloud() && !self.discs.is_some_and(lit))
    }

    /// Whether it has lines or points that are drawn whatever room there is.
    pub fn has_unconditional_lines(&self, options: RenderOptions) -> bool {
        let is_bare = self.mesh.lines.is_empty() && self.mesh.points.is_empty() && !self.mesh.is_cloud();
        !is_bare || self.is_cap || self.edges == Some(Edges::All) || self.draws_vertices(options)
    }

    /// Whether it is drawn as so many points that they have to be shaded to show any shape.
    pub fn is_stippled(&self, options: RenderOptions) -> bool {
        self.discs.is_some() || (options.style == Style::Points && !self.mesh.is_simple() && !self.is_cap)
    }

    /// Whether it shows its outline and contours. A dense scan does, like the surface that it stands for.
    pub fn has_contours(&self, options: RenderOptions) -> bool {
        let dense = |discs: PointDiscs<'_>| {
            f64::from(discs.usual_radius(self.origin_in_window().nearness)) < DENSE * options.line_width
        };
        self.is_outlined()
            || (!options.full_color
                && options.edges != Edges::All
                && options.style != Style::Points
                && self.discs.is_some_and(dense))
    }

    /// Whether it shows its outline and other features, and not every edge.
    pub fn is_outlined(&self) -> bool {
        self.edges == Some(Edges::Feature)
    }

    /// The mean length of an edge on screen, in dots.
    pub fn edge_length(&self) -> f64 {
        self.mesh.edge_stats().edge * self.scale
    }

    /// The creases and borders that are long enough on screen to be lines and not specks.
    pub fn creases(&self, options: RenderOptions) -> &'a [Polyline] {
        if !self.is_outlined() || self.is_subpixel() {
            return &[];
        }
        let creases = self.mesh.creases();
        let shortest =
            SHORTEST_RUN[usize::from(self.mesh.topology().sculpted)] * options.line_width / self.scale;
        &creases[..creases.partition_point(|crease| f64::from(crease.run) >= shortest.min(1.0))]
    }

    /// Whether the scene is so large and the mesh so fine that its creases are found in the depth
    /// buffer. Matching up its edges would take longer than reading the file did.
    pub fn is_subpixel(&self) -> bool {
        self.edge_length() < self.subpixel_below
    }

    /// Whether folds are to be looked for in the depth buffer.
    pub fn needs_valleys(&self) -> bool {
        self.seams.is_none() || (self.is_outlined() && (self.is_subpixel() || self.mesh.topology().sculpted))
    }

    /// Whether ridges are to be looked for there too.
    pub fn has_creases_in_depth(&self) -> bool {
        self.is_outlined() && self.is_subpixel()
    }

    /// The edges at which the surface folds out of sight.
    pub fn silhouettes(&self) -> impl Iterator<Item = [u32; 2]> {
        let eye = self.vertex_stage.eye();
        self.mesh
            .bent_edges()
            .iter()
            .filter(move |edge| edge.is_silhouette(self.mesh, eye))
            .map(|edge| edge.ends)
    }

    /// Whether silhouettes that are covered should be looked for, and can be at a fair price.
    pub fn shows_covered_silhouettes(&self, options: RenderOptions) -> bool {
        options.shows_covered_lines()
            && self.is_outlined()
            && self.mesh.triangles.len() <= MOST_FOR_MESH_SILHOUETTES
            && self.edge_length() > 3.0
    }
}
