//! The last step of a frame: from what is nearest at each dot to a colour.

use cgmath::SquareMatrix;
use fearless_simd::dispatch;

use super::band::{self, Buffer, SEEN, nearness, number};
use super::lighting::{Lamps, Patch};
use super::plan::Plan;
use super::projector::Projector;
use super::{Canvas, Dot};
use crate::parallel;
use crate::scene::Rgb;
use crate::settings::{Background, Style};
use crate::viewing::clipping::Planes;
use crate::viewing::{Mat4, Point, Vec4};

/// Depth cueing moves in this many steps. Each change of colour costs bytes on the wire.
const CUE_STEPS: f32 = 3.0;
/// How far hidden and clipped things fade.
const DIM: f32 = 0.68;

pub(super) fn paint(plan: &Plan<'_>, surfaces: &Buffer, marks: &Buffer, canvas: &mut Canvas) {
    (canvas.width, canvas.height) = (plan.width, plan.height);
    canvas.dots.resize(plan.width * plan.height, Dot::EMPTY);
    let style = plan.shot.look.style;
    let painter = Painter {
        plan,
        surfaces,
        lamps: plan
            .parts
            .iter()
            .filter(|_| style == Style::Solid)
            .map(|part| Lamps::new(plan, part))
            .collect(),
        cue: Cue::new(plan, if style == Style::Depth { surfaces } else { marks }),
        watch: Watch::new(plan),
    };
    parallel::map(band::split(&mut canvas.dots, plan.width, &plan.bands), |(rows, dots)| {
        dots.fill(Dot::EMPTY);
        dispatch!(plan.simd, _ => for (y, dots) in rows.zip(dots.chunks_mut(plan.width)) {
            if style.shows_surfaces() {
                painter.surfaces(y, dots);
            }
            if !marks.keys.is_empty() {
                painter.marks(y, marks.row(y), dots);
            }
        });
    });
}

/// Stretches the nearness of what was drawn to run from 0 to 1.
#[derive(Clone, Copy)]
struct Cue {
    nearest: f32,
    stretch: f32,
}

impl Cue {
    fn new(plan: &Plan<'_>, buffer: &Buffer) -> Self {
        let (mut least, mut most) = (u32::MAX, 0);
        dispatch!(plan.simd, _ => for &key in &buffer.keys {
            // An empty dot wraps round to the largest value, and so is never the least.
            let bits = nearness(key).to_bits();
            (least, most) = (least.min(bits.wrapping_sub(1)), most.max(bits));
        });
        let (farthest, nearest) = (f32::from_bits(least.min(most)), f32::from_bits(most));
        // Something flat and face on has no depth to show, and its rounding must not pass for any.
        let shallowest = plan.dot_depth.at(nearest) * plan.height as f32 / 50.0;
        Self { nearest, stretch: 1.0 / (nearest - farthest).max(shallowest).max(f32::MIN_POSITIVE) }
    }

    #[inline(always)]
    fn of(self, key: u64) -> f32 {
        (1.0 - (self.nearest - nearness(key)) * self.stretch).max(0.0)
    }
}

/// Carries a dot back to the watched camera's clip space, to see whether that camera would clip it.
struct Watch {
    projector: Projector,
    to_clip: Mat4,
    planes: Planes,
}

impl Watch {
    fn new(plan: &Plan<'_>) -> Option<Self> {
        let watched = plan.shot.watched?;
        let projector = Projector::new(&plan.shot.view, plan.shot.warp);
        let to_clip = watched.view.then(&watched.projection).matrix() * projector.matrix().invert()?;
        Some(Self { projector, to_clip, planes: Planes::new(watched.convention) })
    }

    fn clips(&self, x: usize, y: usize, key: u64) -> bool {
        let ndc = self.projector.ndc(x as f32 + 0.5, y as f32 + 0.5);
        !self.planes.contains(Point::homogeneous(
            self.to_clip * Vec4::new(ndc.x, ndc.y, f64::from(nearness(key)), 1.0),
        ))
    }
}

struct Painter<'a> {
    plan: &'a Plan<'a>,
    surfaces: &'a Buffer,
    lamps: Vec<Lamps<'a>>,
    cue: Cue,
    watch: Option<Watch>,
}

impl Painter<'_> {
    #[inline(always)]
    fn is_clipped(&self, x: usize, y: usize, key: u64) -> bool {
        self.watch.as_ref().is_some_and(|watch| watch.clips(x, y, key))
    }

    #[inline(always)]
    fn surfaces(&self, y: usize, dots: &mut [Dot]) {
        let background = self.plan.shot.look.background;
        let (mut last, mut part, mut patch) = (u32::MAX, 0, Patch::Flat(Dot::EMPTY));
        for (x, (dot, &key)) in
            dots.iter_mut().zip(self.surfaces.row(y)).enumerate().filter(|(_, (_, key))| **key != 0)
        {
            if self.lamps.is_empty() {
                *dot = depth_shade(self.cue.of(key), background);
            } else {
                if std::mem::replace(&mut last, number(key)) != last {
                    let face;
                    (part, face) = self.plan.face(last);
                    patch = self.lamps[part].patch(face);
                }
                *dot = self.lamps[part].dot(&patch, x, y);
            }
            if self.is_clipped(x, y, key) {
                *dot = Dot::surface(background.fade(dot.color, DIM), dot.light() * (1.0 - DIM));
            }
        }
    }

    #[inline(always)]
    fn marks(&self, y: usize, marks: &[u64], dots: &mut [Dot]) {
        let (plan, look) = (self.plan, self.plan.shot.look);
        let background = look.background;
        // With hidden lines gone there is less to tell apart, and the cue can be gentle.
        let strength = if plan.hides() { 0.3 } else { 0.6 };
        let mut last = (None, background.ink());
        for (x, (dot, &key)) in dots.iter_mut().zip(marks).enumerate().filter(|(_, (_, key))| **key != 0) {
            if let Some(stroke) = number(key).checked_sub(plan.first_stroke) {
                let color = background.legible(plan.shot.strokes[stroke as usize].color);
                *dot = if key & SEEN == 0 {
                    Dot::faint(background.fade(color, 0.4))
                } else {
                    Dot::line(color, self.cue.of(key))
                };
                continue;
            }
            let part = &plan.parts[plan.parts.partition_point(|part| part.first_vertex <= number(key)) - 1];
            if look.tonal
                && look.style.shows_surfaces()
                && !part.mesh.triangles.is_empty()
                && self.is_by_surface(x, y)
            {
                // On a lit surface an edge is a dark line.
                dot.color = dot.color.mix(Rgb::BLACK, 0.6);
                continue;
            }
            let own = part.object.vertex_color(number(key) - part.first_vertex);
            if own != last.0 {
                last = (own, own.map_or(background.ink(), |color| background.legible(color)));
            }
            let nearness = self.cue.of(key);
            let strength = if part.mesh.is_cloud() { 0.7 } else { strength };
            *dot = match (key & SEEN != 0, self.is_clipped(x, y, key)) {
                (true, false) => {
                    let steps = ((1.0 - nearness) * CUE_STEPS + 0.3) as u8;
                    Dot::line(background.fade(last.1, f32::from(steps) * (strength / CUE_STEPS)), nearness)
                }
                // Without colour, clipped lines are told by being dotted.
                (_, true) if (x + y).is_multiple_of(3) => *dot,
                (_, true) => Dot::faint(background.fade(Rgb::GREY, 0.4)),
                (false, false) => Dot::faint(background.fade(last.1, DIM - 0.15)),
            };
        }
    }

    fn is_by_surface(&self, x: usize, y: usize) -> bool {
        let near = |place: usize, size: usize| place.saturating_sub(1)..size.min(place + 2);
        near(y, self.plan.height)
            .any(|y| self.surfaces.row(y)[near(x, self.plan.width)].iter().any(|&key| key != 0))
    }
}

/// Near is bright on a dark background and dark on a light one, so that far melts away.
fn depth_shade(nearness: f32, background: Background) -> Dot {
    let light = if background == Background::Light { 1.0 - nearness } else { nearness };
    Dot::surface(Rgb([48; 3]).mix(Rgb([228; 3]), light), light)
}
