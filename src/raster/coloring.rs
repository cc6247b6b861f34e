//! The base colour and the opacity of one object's vertices, lines and faces, before any lighting.

use std::ops::Range;

use cgmath::{InnerSpace, Matrix};

use super::input::RenderInput;
use crate::color::{ColorScale, Rgb};
use crate::material::Material;
use crate::mesh::Mesh;
use crate::scene::field_colors::Values;
use crate::scene::{Object, Paint};
use crate::settings::{Materials, Style};
use crate::viewing::Vec4;

pub(super) struct Coloring<'a> {
    object: &'a Object,
    mesh: &'a Mesh,
    materials: Materials,
    is_cap: bool,
    /// The values that take the place of its colours, and their scale.
    field: Option<(Values<'a>, &'a ColorScale)>,
    /// The parts that are highlighted.
    highlighted: Range<usize>,
    uncolored_parts: usize,
    /// For a scan, its dot product with a stored position is that point's share of the scene's height.
    height: Option<Vec4>,
    /// The opacity of the whole object. If it is not full, every face is transparent.
    pub alpha: u8,
    /// Whether each of the mesh's materials is transparent. Empty if none is.
    transparent: Vec<bool>,
}

impl<'a> Coloring<'a> {
    pub fn new(input: &'a RenderInput<'_>, object: &'a Object, is_cap: bool) -> Self {
        let mesh = &*object.mesh;
        let may_be_highlighted = !mesh.attributes.is_one_part() || input.highlighted.contains(&object.part);
        let mut coloring = Self {
            object,
            mesh,
            materials: input.options.materials,
            is_cap,
            field: input.field.as_ref().and_then(|field| {
                let values = match mesh.attributes.fields.points.first() {
                    Some(on_cut) if is_cap => Values::Points(mesh, on_cut.scalars(None)),
                    _ => field.quantity.values(object)?,
                };
                Some((values, &field.scale))
            }),
            highlighted: if may_be_highlighted { input.highlighted.clone() } else { 0..0 },
            uncolored_parts: input.scene.uncolored_parts(),
            height: mesh.is_scan().then(|| height(input, object)),
            alpha: u8::MAX,
            transparent: Vec::new(),
        };
        if input.options.style == Style::Solid && (!coloring.is_clay() || coloring.field.is_some()) {
            coloring.alpha = object.alpha;
            let has_materials = object.paint == Paint::FromMesh && !coloring.is_clay();
            if has_materials && mesh.materials.iter().any(Material::is_transparent) {
                coloring.transparent = mesh.materials.iter().map(Material::is_transparent).collect();
            }
        }
        coloring
    }

    /// Whether the object's own colours and materials are left off.
    #[inline(always)]
    pub fn is_clay(&self) -> bool {
        (matches!(self.materials, Materials::Clay | Materials::Parts) && !self.is_cap) || self.field.is_some()
    }

    /// If a field colours a face, its scale, and where on that each corner's value is.
    #[inline(always)]
    pub fn field_shares(&self, face: usize) -> Option<(&'a ColorScale, [f32; 3])> {
        let (values, scale) = self.field?;
        let values =
            if scale.labels.is_empty() { values.at_corners(face) } else { [values.label_of(face); 3] };
        Some((scale, values.map(|value| scale.share(value))))
    }

    #[inline(always)]
    pub fn has_field(&self) -> bool {
        self.field.is_some()
    }

    /// The colour of a field on a loose line, a `share` of the way along.
    pub fn field_along(&self, line: usize, share: f64) -> Option<Rgb> {
        let (values, scale) = self.field?;
        let ends @ [from, to] = values.at_ends(line);
        let is_mixed = scale.labels.is_empty() && from != to;
        Some(scale.of_value(if is_mixed {
            from + (to - from) * share
        } else {
            ends[usize::from(share > 0.5)]
        }))
    }

    /// The ids of a loose line's ends. A line that has a colour of its own, or a field, has one id for both,
    /// which is counted after those of the vertices.
    pub fn line_ids(&self, line: usize) -> [u32; 2] {
        let columns = &self.mesh.attributes.line;
        let has_color =
            columns.colors.get(line).is_some_and(Option::is_some) && self.object.paint == Paint::FromMesh;
        if has_color
            || self.field.is_some()
            || self.part_tint(|| self.object.part + columns.parts.of(line)).is_some()
        {
            [(self.mesh.positions.len() + line) as u32; 2]
        } else {
            self.mesh.lines[line]
        }
    }

    /// The colour of the vertex or the line with an id. A point of a scan that has no colour is shown by its
    /// class, its intensity or its height.
    #[inline(always)]
    pub fn color(&self, id: u32) -> Option<Rgb> {
        let attributes = &self.mesh.attributes;
        let line = (id as usize).checked_sub(self.mesh.positions.len());
        let tint = self.part_tint(|| match line {
            Some(line) => self.object.part + attributes.line.parts.of(line),
            None => self.object.part_at(id as usize),
        });
        if let (Some((values, scale)), None) = (self.field, tint) {
            return line
                .map_or_else(|| Some(scale.of_value(values.at_vertex(id))), |it| self.field_along(it, 0.5));
        }
        if tint.is_some() || self.is_clay() {
            return tint;
        }
        if let Some(line) = line {
            return attributes.line.colors[line];
        }
        let class = || attributes.vertex.classes.get(id as usize).copied().map(Rgb::of_class);
        let intensity = || attributes.vertex.intensities.get(id as usize).copied().map(Rgb::of_intensity);
        let height = || self.height.map(|up| Rgb::of_height(up.dot(self.mesh.stored(id).extend(1.0)) as f32));
        let requested = match self.materials {
            Materials::Classification => class(),
            Materials::Intensity => intensity(),
            Materials::Height => height(),
            Materials::File | Materials::Clay | Materials::Parts => None,
        };
        // In a sweep, height tells the road from what stands on it, and intensity does not.
        let reading = || if self.mesh.is_sweep { height() } else { intensity() };
        requested.or_else(|| self.object.vertex_color(id)).or_else(class).or_else(reading).or_else(height)
    }

    /// Whether any of its parts may have a [tint](Self::part_tint).
    #[inline(always)]
    pub fn is_tinted(&self) -> bool {
        self.materials == Materials::Parts || !self.highlighted.is_empty()
    }

    /// The colour that replaces a part's own: the highlight, or one that tells it from other parts. On the
    /// cap of a section it is paler, so that the part still looks cut.
    #[inline(always)]
    pub fn part_tint(&self, part: impl FnOnce() -> usize) -> Option<Rgb> {
        let color = match self.is_tinted().then(part)? {
            part if self.highlighted.contains(&part) => Rgb::HIGHLIGHT,
            part if self.materials == Materials::Parts && self.field.is_none() => {
                Rgb::of_part(part.saturating_sub(self.uncolored_parts))
            }
            _ => return None,
        };
        Some(if self.is_cap { color.mix(Rgb::WHITE, 0.35) } else { color })
    }

    #[inline(always)]
    pub fn has_transparency(&self) -> bool {
        self.alpha < u8::MAX || !self.transparent.is_empty()
    }

    /// Whether a face is transparent, and so stays out of the depth buffer.
    #[inline(always)]
    pub fn is_transparent(&self, face: usize) -> bool {
        if self.transparent.is_empty() {
            return self.alpha < u8::MAX;
        }
        let binding = self.mesh.attributes.face.bindings.get(face).copied().flatten();
        binding.is_some_and(|binding| self.transparent[binding.material as usize])
    }
}

fn height(input: &RenderInput<'_>, object: &Object) -> Vec4 {
    let (up, bounds) = (input.vertical, input.scene.bounds);
    let span = up.dot(bounds.size()).abs().max(1e-3 * input.scene.radius);
    object.stored_to_world().transpose() * (up.extend(span / 2.0 - up.dot(bounds.centre())) / span)
}
