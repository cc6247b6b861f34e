//! What is done to a row besides lighting it: its shade, its lines, and dimming what is clipped.

use super::cue::Cue;
use super::occlusion::Shade;
use super::watch::Watch;
use crate::raster::buffer::{self, Buffer, SEEN, TRACED, number};
use crate::raster::canvas::{BAYER, Dot};
use crate::raster::plan::Plan;
use crate::raster::shot::Look;
use crate::scene::Rgb;
use crate::settings::{Background, Style};

/// Depth cueing moves in this many steps. Each change of colour costs bytes on the wire.
const CUE_STEPS: usize = 3;
/// How far hidden and clipped things fade.
const DIM: f32 = 0.68;

pub(super) struct Painter<'a> {
    plan: &'a Plan<'a>,
    surfaces: &'a Buffer,
    /// Whether surfaces have hidden anything.
    occluded: bool,
    /// Whether the surfaces are all meshes, or all scans.
    is_one_kind: bool,
    cue: Cue,
    watch: Option<Watch>,
    /// The shade on meshes, and on scans.
    ambient: Option<Shade>,
    eye_dome: Option<Shade>,
}

impl<'a> Painter<'a> {
    pub fn new(plan: &'a Plan<'a>, surfaces: &'a Buffer, marks: &Buffer) -> Self {
        let Look { style, tonal, depth_bits, .. } = plan.shot.look;
        let stippled = plan.bodies.iter().filter(|body| body.is_stippled(plan.shot.look));
        let radii = stippled
            .map(|body| body.splats.map_or(0.0, |splats| splats.usual_radius(body.middle().nearness)));
        let radius = radii.reduce(f32::max).filter(|_| style != Style::Depth);
        // The steps of a coarse depth buffer would pass for pockets.
        let shaded = style == Style::Solid && tonal && depth_bits == 0 && plan.shot.scene.triangle_count > 0;
        Self {
            plan,
            surfaces,
            occluded: plan.hides() && plan.bodies.iter().any(|body| body.face_count() > 0),
            is_one_kind: !plan.has_scans || plan.shot.scene.triangle_count == 0,
            cue: Cue::new(plan, if style == Style::Depth { surfaces } else { marks }),
            watch: Watch::new(plan),
            ambient: shaded.then(|| Shade::ambient(plan, surfaces)),
            eye_dome: radius.map(|radius| Shade::eye_dome(plan, surfaces, radius)),
        }
    }

    /// Shows the depth buffer itself. Near is bright on a dark background and dark on a light one, so
    /// that far melts away.
    #[inline(always)]
    pub fn depths(&self, y: usize, dots: &mut [Dot]) {
        let on_light = self.plan.shot.look.background == Background::Light;
        self.surfaces.each_key(y, |x, key| {
            let light = if on_light { 1.0 - self.cue.of(key) } else { self.cue.of(key) };
            dots[x] = Dot::surface(Rgb([48; 3]).mix(Rgb([228; 3]), light), light);
        });
    }

    #[inline(always)]
    fn is_clipped(&self, x: usize, y: usize, key: u64) -> bool {
        self.watch.as_ref().is_some_and(|watch| watch.clips(x, y, key))
    }

    /// The share of the light that reaches some columns of a row.
    #[inline(always)]
    pub fn shade(&self, y: usize, columns: &[u32], shares: &mut Vec<f32>) {
        let (plan, keys) = (self.plan, self.surfaces.row(y));
        shares.clear();
        shares.resize(columns.len(), 1.0);
        for (shade, of_scans) in [(&self.ambient, false), (&self.eye_dome, true)] {
            let Some(row) = shade.as_ref().map(|shade| shade.row(y)) else { continue };

            for (share, x) in shares.iter_mut().zip(columns.iter().map(|&x| x as usize)) {
                if self.is_one_kind || of_scans == plan.bodies[plan.face(keys[x]).0].splats.is_some() {
                    *share = row.at(x);
                }
            }
        }
    }

    /// Whether a scan's point is left out. Where points fill every dot their pattern says nothing,
    /// so they are thinned to a dither of their shade.
    #[inline(always)]
    fn is_thinned(&self, x: usize, y: usize, marks: &Buffer) -> bool {
        let Some(eye_dome) = &self.eye_dome else { return false };
        let round = (0..9).map(|step| marks.get([x as i32 + step % 3 - 1, y as i32 + step / 3 - 1]));
        let density = round.filter(|&key| key != 0).count() as f32 / 9.0;
        let light = ((eye_dome.row(y).at(x) - 0.45) / 0.5).clamp(0.0, 1.0);
        let ink = if self.plan.shot.look.background == Background::Light { 1.0 - light } else { light };
        let size = self.plan.shot.look.line_width as usize;
        density > if self.plan.hides() { 0.4 } else { 0.8 }
            && 16.0 * (0.03 + 0.55 * ink * ink) < density * f32::from(BAYER[y / size % 4][x / size % 4])
    }

    pub fn dim_clipped_surfaces(&self, y: usize, dots: &mut [Dot]) {
        let Some(watch) = &self.watch else { return };
        self.surfaces.each_key(y, |x, key| {
            if watch.clips(x, y, key) {
                dots[x] = Dot::surface(
                    self.plan.shot.look.background.fade(dots[x].color, DIM),
                    dots[x].light() * (1.0 - DIM),
                );
            }
        });
    }

    /// Lines are hidden behind the `veil`, which is a nearness for each column if it is not empty.
    #[inline(always)]
    pub fn marks(&self, y: usize, marks: &Buffer, veil: &[f32], dots: &mut [Dot]) {
        let (plan, look) = (self.plan, self.plan.shot.look);
        let (background, on_lit_surface) = (look.background, look.is_shaded());
        // The last paint met, and its shades from near to far.
        let mut shades: Option<(Option<Rgb>, [Rgb; CUE_STEPS + 1])> = None;
        marks.each_key(
            y,
            #[inline(always)]
            |x, key| {
                let dot = &mut dots[x];
                let seen = key & SEEN != 0;
                let nearness = self.cue.of(key);
                let (number, traced) = (number(key) & !TRACED, number(key) & TRACED != 0);
                if let Some(stroke) = number.checked_sub(plan.first_stroke) {
                    let color = background.legible(plan.shot.strokes[stroke as usize].color);
                    *dot = if seen {
                        Dot::line(color, nearness)
                    } else {
                        Dot::faint(background.fade(color, 0.4))
                    };
                    return;
                }
                let body = &plan.bodies[plan.bodies[1..].partition_point(|body| body.first_vertex <= number)];
                let own = buffer::nearness(key);
                if veil.get(x).is_some_and(|&veil| veil > own + 2.0 * plan.dot_depth.at(own)) {
                    return;
                }
                let by_surface = || self.is_by_surface(x, y);
                if on_lit_surface && body.has_glass() && !by_surface() {
                    // It may be the border of a card that a leaf is cut out of.
                    return;
                }
                if on_lit_surface && !body.mesh.triangles.is_empty() && by_surface() {
                    // In a cell an edge only darkens the surface. On a page it is a line, to be thickened.
                    let dark = dot.color.mix(Rgb::BLACK, 0.6);
                    *dot = if look.page { Dot::line(dark, nearness) } else { Dot { color: dark, ..*dot } };
                    return;
                }
                if !traced && body.is_stippled(look) && !look.page && self.is_thinned(x, y, marks) {
                    return;
                }
                let paint = body.color(number - body.first_vertex);
                shades.take_if(|(last, _)| *last != paint);
                let (_, shades) = shades.get_or_insert_with(|| (paint, self.shades(paint)));
                *dot = match (seen, self.is_clipped(x, y, key)) {
                    (true, false) => Dot::line(
                        shades[CUE_STEPS.min(((1.0 - nearness) * CUE_STEPS as f32 + 0.3) as u8 as usize)],
                        nearness,
                    ),
                    // Without colour, clipped lines are told by being dotted.
                    (_, true) if (x + y).is_multiple_of(3) => *dot,
                    (_, true) => Dot::faint(background.clipped()),
                    (false, false) => Dot::faint(background.fade(shades[0], DIM - 0.15)),
                };
            },
        );
    }

    /// The colours of a line, from near to far.
    fn shades(&self, paint: Option<Rgb>) -> [Rgb; CUE_STEPS + 1] {
        let background = self.plan.shot.look.background;
        // With hidden lines gone there is less to tell apart, and the cue can be gentle.
        let strength = if self.occluded { 0.3 } else { 0.62 };
        let color = background.line_color(paint);
        std::array::from_fn(|step| background.fade(color, strength * step as f32 / CUE_STEPS as f32))
    }

    fn is_by_surface(&self, x: usize, y: usize) -> bool {
        let near = |place: usize, size: usize| place.saturating_sub(1)..size.min(place + 2);
        near(y, self.plan.height)
            .any(|y| self.surfaces.row(y)[near(x, self.plan.width)].iter().any(|&key| key != 0))
    }
}
