//! Finishing a row of the framebuffer: occlusion, depth cueing, lines, and dimming what is clipped.

use cgmath::SquareMatrix;
use fearless_simd::{Simd, dispatch};

use super::eye_dome::EyeDome;
use super::fragments::Fragments;
use super::occlusion::Occlusion;
use crate::color::{Background, Rgb};
use crate::parallel;
use crate::raster::visibility_buffer::{self, TRACED, VISIBLE, VisibilityBuffer, id_of, nearness};
use crate::raster::{BAYER, Dot, FrameContext, RenderOptions, VertexStage};
use crate::settings::Style;
use crate::viewing::clipping::Planes;
use crate::viewing::{Mat4, Point, Vec4};

/// Depth cueing has this many steps. Each change of colour costs bytes on the link.
const CUE_STEPS: usize = 3;
/// How far hidden and clipped things fade.
const DIM: f32 = 0.68;

pub(super) struct Compositor<'a> {
    frame: &'a FrameContext<'a>,
    surfaces: &'a VisibilityBuffer,
    /// Whether surfaces have hidden anything.
    occluded: bool,
    /// Whether the surfaces are all meshes, or all scans.
    is_one_kind: bool,
    cue: DepthCue,
    frustum_mask: Option<FrustumMask>,
    /// Ambient occlusion for meshes, and eye-dome lighting for scans.
    ambient: Option<Occlusion<'a>>,
    eye_dome: Option<EyeDome>,
}

impl<'a> Compositor<'a> {
    pub fn new(
        frame: &'a FrameContext<'a>,
        surfaces: &'a VisibilityBuffer,
        lines: &VisibilityBuffer,
    ) -> Self {
        let options @ RenderOptions { style, depth_bits, .. } = frame.input.options;
        let stippled = frame.items.iter().filter(|item| item.is_stippled(frame.input.options));
        let radii = stippled
            .map(|item| item.discs.map_or(0.0, |discs| discs.usual_radius(item.origin_in_window().nearness)));
        let radius = if style == Style::Depth { None } else { radii.reduce(f32::max) };
        // The steps of a coarse depth buffer would pass for pockets, and so would those of one that is not
        // tested.
        let is_lit = style == Style::Solid && options.is_full_color();
        let shaded = is_lit && depth_bits == 0 && options.tests_depth && frame.input.scene.triangle_count > 0;
        Self {
            frame,
            surfaces,
            occluded: frame.hides_lines() && frame.items.iter().any(|item| item.face_count() > 0),
            is_one_kind: !frame.has_scans || frame.input.scene.triangle_count == 0,
            cue: DepthCue::new(frame, if style == Style::Depth { surfaces } else { lines }),
            frustum_mask: FrustumMask::new(frame),
            ambient: shaded.then(|| Occlusion::new(frame, surfaces)),
            eye_dome: radius.map(|radius| EyeDome::new(frame, surfaces, radius)),
        }
    }

    /// The nearness at which the depth style is brightest, and that at which it is darkest.
    pub fn depth_scale(&self) -> [f32; 2] {
        [self.cue.nearest, (self.cue.nearest - 1.0 / self.cue.stretch).max(0.0)]
    }

    /// Shows the depth buffer itself. Near is bright on a dark background, and dark on a light one.
    #[inline(always)]
    pub fn depths(&self, y: usize, dots: &mut [Dot]) {
        let background = self.frame.input.options.background;
        self.surfaces.each_key(y, |x, key| dots[x] = Dot::of_depth(self.cue.of(key), background));
    }

    #[inline(always)]
    fn is_clipped(&self, x: usize, y: usize, key: u64) -> bool {
        self.frustum_mask.as_ref().is_some_and(|mask| mask.clips(x, y, key))
    }

    /// Sets the share of the light that reaches some fragments of a row. They may be `side_by_side`.
    #[inline(always)]
    pub fn occlude<S: Simd>(&self, simd: S, y: usize, fragments: &mut Fragments, side_by_side: bool) {
        let (frame, keys, Fragments { xs, shares, .. }) = (self.frame, self.surfaces.row(y), fragments);
        let columns = || xs.iter().map(|&x| x as i32 as usize);
        match (&self.ambient, xs.first()) {
            (Some(ambient), Some(&first)) if side_by_side => ambient.row(simd, y, first as usize, shares),
            (Some(ambient), _) => {
                for (share, x) in shares.iter_mut().zip(columns()) {
                    *share = ambient.at(simd, [x, y], nearness(keys[x]));
                }
            }
            (None, _) => {}
        }
        let Some(row) = self.eye_dome.as_ref().map(|eye_dome| eye_dome.row(y)) else { return };
        for (share, x) in shares.iter_mut().zip(columns()).filter(|&(_, x)| keys[x] != 0) {
            if self.is_one_kind || frame.items[frame.face(keys[x]).0].discs.is_some() {
                *share = row.at(x);
            }
        }
    }

    /// The share that reaches a triangle at a dot, where it has a `nearness`.
    #[inline(always)]
    pub fn light_at<S: Simd>(&self, simd: S, dot: [usize; 2], nearness: f32) -> f32 {
        match &self.ambient {
            Some(ambient) => ambient.at(simd, dot, nearness),
            None => 1.0,
        }
    }

    /// Whether a scan's point is left out. Where points fill every dot their pattern says nothing,
    /// so they are thinned to a dither of their shade.
    #[inline(always)]
    fn is_thinned(&self, x: usize, y: usize, line_buffer: &VisibilityBuffer) -> bool {
        let Some(eye_dome) = &self.eye_dome else { return false };
        let round = (0..9).map(|step| line_buffer.get([x as i32 + step % 3 - 1, y as i32 + step / 3 - 1]));
        let density = round.filter(|&key| key != 0).count() as f32 / 9.0;
        let light = ((eye_dome.row(y).at(x) - 0.45) / 0.5).clamp(0.0, 1.0);
        let ink = if self.frame.input.options.background == Background::Light { 1.0 - light } else { light };
        let size = self.frame.input.options.line_width as usize;
        density > if self.frame.hides_lines() { 0.4 } else { 0.8 }
            && 16.0 * (0.03 + 0.55 * ink * ink) < density * f32::from(BAYER[y / size % 4][x / size % 4])
    }

    pub fn dim_clipped_surfaces(&self, y: usize, dots: &mut [Dot]) {
        let Some(mask) = &self.frustum_mask else { return };
        self.surfaces.each_key(y, |x, key| {
            if mask.clips(x, y, key) {
                let color = self.frame.input.options.background.fade(dots[x].color, DIM);
                dots[x] = Dot::surface(color, dots[x].light() * (1.0 - DIM));
            }
        });
    }

    /// Draws the lines of a row. `opaque_depth` is empty, or has for each column the nearness of a
    /// transparent surface that hides them.
    #[inline(always)]
    pub fn lines(&self, y: usize, line_buffer: &VisibilityBuffer, opaque_depth: &[f32], dots: &mut [Dot]) {
        let (frame, options) = (self.frame, self.frame.input.options);
        let (background, on_lit_surface) = (options.background, options.is_shaded());
        // The last colour met, and its shades from near to far.
        let mut shades: Option<(Option<Rgb>, [Rgb; CUE_STEPS + 1])> = None;
        line_buffer.each_key(
            y,
            #[inline(always)]
            |x, key| {
                let dot = &mut dots[x];
                let visible = key & VISIBLE != 0;
                let nearness = self.cue.of(key);
                let (id, traced) = (id_of(key) & !TRACED, id_of(key) & TRACED != 0);
                let Some(owner) = frame.line_owner(id) else {
                    let color =
                        background.legible(frame.input.strokes[(id - frame.first_stroke) as usize].color);
                    *dot = if visible {
                        Dot::line(color, nearness)
                    } else {
                        Dot::faint(background.fade(color, 0.4))
                    };
                    return;
                };
                let item = &frame.items[owner];
                let depth = visibility_buffer::nearness(key);
                if opaque_depth.get(x).is_some_and(|&other| other > depth + 2.0 * frame.dot_depth.at(depth)) {
                    return;
                }
                let by_surface = || self.is_by_surface(x, y);
                if on_lit_surface && item.coloring.has_transparency() && !by_surface() {
                    // It may be the border of a card that a leaf is cut out of.
                    return;
                }
                if on_lit_surface && !item.mesh.triangles.is_empty() && by_surface() {
                    // In a cell an edge only darkens the surface. In an image it is a line, to be thickened.
                    let dark = dot.color.mix(Rgb::BLACK, 0.6);
                    *dot = if options.is_image() {
                        Dot::line(dark, nearness)
                    } else {
                        Dot { color: dark, ..*dot }
                    };
                    return;
                }
                let is_stipple = !traced && item.is_stippled(options) && !options.is_image();
                if is_stipple && self.is_thinned(x, y, line_buffer) {
                    return;
                }
                let paint = self.paint(owner, id, [x, y], visible);
                shades.take_if(|(last, _)| *last != paint);
                let (_, shades) = shades.get_or_insert_with(|| (paint, self.shades(paint)));
                let step = CUE_STEPS.min(((1.0 - nearness) * CUE_STEPS as f32 + 0.3) as u8 as usize);
                *dot = match (visible, self.is_clipped(x, y, key)) {
                    (true, false) => Dot::line(shades[step], nearness),
                    // Without colour, clipped lines are told by being dotted.
                    (_, true) if (x + y).is_multiple_of(3) => *dot,
                    (_, true) => Dot::faint(background.clipped()),
                    (false, false) => Dot::faint(background.fade(shades[0], DIM - 0.15)),
                };
            },
        );
    }

    /// The colour of a line's dot, if it has one of its own.
    #[inline(always)]
    fn paint(&self, owner: usize, id: u32, dot: [usize; 2], is_visible: bool) -> Option<Rgb> {
        let item = &self.frame.items[owner];
        let id = id - item.first_id.vertex;
        if item.coloring.has_field() && !item.coloring.is_tinted() {
            let surfaces = (is_visible && self.frame.hides_lines()).then_some(self.surfaces);
            return super::field_lines::color(self.frame, owner, id, dot, surfaces)
                .or_else(|| item.coloring.color(id));
        }
        item.coloring.color(id)
    }

    /// The colours of a line, from near to far.
    fn shades(&self, paint: Option<Rgb>) -> [Rgb; CUE_STEPS + 1] {
        let background = self.frame.input.options.background;
        // With hidden lines gone there is less to tell apart, and the cue can be gentle.
        let strength = if self.occluded { 0.3 } else { 0.62 };
        let color = background.line_color(paint);
        std::array::from_fn(|step| background.fade(color, strength * step as f32 / CUE_STEPS as f32))
    }

    fn is_by_surface(&self, x: usize, y: usize) -> bool {
        let near = |place: usize, size: usize| place.saturating_sub(1)..size.min(place + 2);
        near(y, self.frame.height)
            .any(|y| self.surfaces.row(y)[near(x, self.frame.width)].iter().any(|&key| key != 0))
    }
}

/// Depth cueing. It stretches the nearness of what was drawn to run from 0 to 1.
#[derive(Clone, Copy)]
pub(super) struct DepthCue {
    nearest: f32,
    stretch: f32,
}

impl DepthCue {
    pub fn new(frame: &FrameContext<'_>, buffer: &VisibilityBuffer) -> Self {
        let bands = if buffer.height > 0 { frame.bands.as_slice() } else { &[] };
        let extents = parallel::map(bands, |rows| {
            // An empty dot wraps round to the largest value, and so is never the least.
            let widen =
                |(least, most): (u32, u32), bits: u32| (least.min(bits.wrapping_sub(1)), most.max(bits));
            dispatch!(frame.simd, _ => rows.clone().fold((u32::MAX, 0), #[inline(always)] |extent, y| {
                let keys = &buffer.row(y)[buffer.occupied(y)];
                keys.iter().map(|&key| nearness(key).to_bits()).fold(extent, widen)
            }))
        });
        let (least, most) = extents.into_iter().fold((u32::MAX, 0), |a, b| (a.0.min(b.0), a.1.max(b.1)));
        let farthest = f32::from_bits(least.min(most));
        let nearest = f32::from_bits(most);
        // A flat thing that faces the camera has no depth to show, and rounding errors must not suggest any.
        let shallowest = frame.dot_depth.at(nearest) * frame.height as f32 / 50.0;
        Self { nearest, stretch: 1.0 / (nearest - farthest).max(shallowest).max(f32::MIN_POSITIVE) }
    }

    #[inline(always)]
    pub fn of(self, key: u64) -> f32 {
        (1.0 - (self.nearest - nearness(key)) * self.stretch).max(0.0)
    }
}

/// Carries a dot back to an observed camera's clip space, to see whether that camera would clip it.
pub(super) struct FrustumMask {
    vertex_stage: VertexStage,
    to_clip: Mat4,
    planes: Planes,
}

impl FrustumMask {
    pub fn new(frame: &FrameContext<'_>) -> Option<Self> {
        let observed = frame.input.observed_camera?;
        let vertex_stage = VertexStage::new(&frame.input.view, frame.input.warp);
        let to_clip = observed.view.then(&observed.projection).matrix() * vertex_stage.matrix().invert()?;
        Some(Self { vertex_stage, to_clip, planes: Planes::new(observed.convention) })
    }

    pub fn clips(&self, x: usize, y: usize, key: u64) -> bool {
        let ndc = self.vertex_stage.ndc_of_dot(x, y);
        let clip = self.to_clip * Vec4::new(ndc.x, ndc.y, f64::from(nearness(key)), 1.0);
        !self.planes.contains(Point::homogeneous(clip))
    }
}
