//! A COLLADA mesh, and the arrays that it indexes. Each corner is a tuple of indices, one for each input.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::rc::Rc;

use super::effect::Effect;
use super::tree::Element;
use crate::color::Rgb;
use crate::load::{ColorScale, Fault, Price};
use crate::material::CornerAttributes;
use crate::mesh::{MeshBuilder, normals, triangulate};
use crate::viewing::Vec3;

const KINDS: [&str; 7] = ["triangles", "polylist", "polygons", "trifans", "tristrips", "lines", "linestrips"];

/// The material that a primitive's symbol stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Binding {
    /// An index among the effects.
    pub effect: usize,
    /// The set of UVs that its texture uses.
    pub set: Option<usize>,
}

/// A source, and which of a corner's indices is for it.
type Input = Option<(Rc<Source>, usize)>;

struct Primitive<'a> {
    element: Element<'a>,
    /// How many indices a corner has, and which is its vertex.
    stride: usize,
    vertex: usize,
    normals: Input,
    uvs: Input,
    colors: Input,
    /// The material's colour, unless the corners have their own.
    color: Option<Rgb>,
    /// The index of its material, and whether that has a texture, if it is more than a colour.
    material: Option<(u32, bool)>,
}

pub(super) fn primitives(mesh: Element<'_>) -> impl Iterator<Item = Element<'_>> {
    mesh.children().filter(|child| KINDS.contains(&child.name()))
}

/// There is a binding, or none, for each of its [`primitives`].
pub(super) fn build(
    mesh: Element<'_>,
    bindings: &[Option<Binding>],
    effects: &[Effect],
    sources: &mut Sources,
) -> Result<MeshBuilder, Fault> {
    let vertices = mesh.child("vertices").ok_or_else(|| mesh.fault("it has no <vertices>"))?;
    let shared: Vec<Element<'_>> = vertices.all("input").take(32).collect();
    let position = shared.iter().find(|input| input.get("semantic") == Some("POSITION"));
    let positions = sources.of(*position.ok_or_else(|| vertices.fault("it has no POSITION"))?)?;
    mesh.spend(positions.count, Price::Element, "vertices")?;
    let positions = (0..positions.count).filter_map(|vertex| positions.get(vertex, 0.0)).collect();
    let mut builder = MeshBuilder { positions, ..MeshBuilder::default() };
    for (element, binding) in primitives(mesh).zip(bindings) {
        Primitive::new(element, &shared, *binding, effects, sources)?.add_to(&mut builder)?;
    }
    Ok(builder)
}

impl<'a> Primitive<'a> {
    fn new(
        element: Element<'a>,
        shared: &[Element<'a>],
        binding: Option<Binding>,
        effects: &[Effect],
        sources: &mut Sources,
    ) -> Result<Self, Fault> {
        let inputs = element.all("input").map(|input| Ok((input, input.whole("offset", 0)?)));
        let mut inputs: Vec<(Element<'a>, usize)> = inputs.collect::<Result<_, Fault>>()?;
        let stride = inputs.iter().map(|&(_, offset)| offset + 1).max().unwrap_or(1);
        let vertex = inputs.iter().find(|(input, _)| input.get("semantic") == Some("VERTEX"));
        let vertex = vertex.map_or(0, |&(_, offset)| offset);
        inputs.extend(shared.iter().map(|&input| (input, vertex)));
        let mut input = |semantic: &str, set: Option<usize>| -> Result<Input, Fault> {
            let mut all = inputs.iter().filter(|(input, _)| input.get("semantic") == Some(semantic));
            let chosen = all.clone().find(|(input, _)| {
                set.is_some() && input.get("set").and_then(|text| text.parse().ok()) == set
            });
            chosen.or(all.next()).map(|&(input, offset)| Ok((sources.of(input)?, offset))).transpose()
        };
        let effect = binding.map(|binding| (binding.effect as u32, &effects[binding.effect]));
        let material = effect
            .filter(|(_, effect)| !effect.material.is_plain())
            .map(|(index, effect)| (index, effect.material.map.is_some()));
        let set = binding.and_then(|binding| binding.set);
        let uvs = if matches!(material, Some((_, true))) { input("TEXCOORD", set)? } else { None };
        let normals = input("NORMAL", None)?;
        let colors = input("COLOR", None)?;
        let color = if colors.is_some() { None } else { effect.and_then(|(_, effect)| effect.color) };
        Ok(Self { element, stride, vertex, normals, uvs, colors, color, material })
    }

    /// The indices in a `<p>` or an `<h>`, with every vertex checked.
    fn indices(&self, list: Element<'_>, builder: &MeshBuilder) -> Result<Vec<usize>, Fault> {
        let (numbers, count) = (list.numbers()?, builder.positions.len());
        if numbers.len() % self.stride != 0 {
            let cause = format!("its {} indices do not make corners of {} each", numbers.len(), self.stride);
            return Err(list.fault(cause));
        }
        list.spend(numbers.len() / self.stride, Price::Grid, "corners")?;
        let mut vertices = numbers.iter().skip(self.vertex).step_by(self.stride);
        match vertices.find(|&&vertex| !(vertex >= 0.0 && vertex < count as f64 && vertex.fract() == 0.0)) {
            Some(vertex) => Err(list.fault(format!("there is no vertex {vertex}; the mesh has {count}"))),
            None => Ok(numbers.into_iter().map(|index| index as usize).collect()),
        }
    }

    fn add_to(&self, builder: &mut MeshBuilder) -> Result<(), Fault> {
        let kind = self.element.name();
        let counts = self.element.child("vcount").map_or(Ok(Vec::new()), Element::numbers)?;
        let mut counts = counts.into_iter().map(|count| count as usize);
        for list in self.element.all("p") {
            let indices = self.indices(list, builder)?;
            let mut corners: &[&[usize]] = &indices.chunks(self.stride).collect::<Vec<_>>();
            let uneven =
                || list.fault(format!("its corners do not make whole {kind}; it is damaged or cut short"));
            match kind {
                "triangles" if corners.len().is_multiple_of(3) => {
                    corners.chunks(3).for_each(|face| self.face(face, builder))
                }
                "lines" if corners.len().is_multiple_of(2) => {
                    corners.chunks(2).for_each(|ends| self.line(ends, builder))
                }
                "triangles" | "lines" => return Err(uneven()),
                "polylist" => {
                    while !corners.is_empty() {
                        let face =
                            corners.split_off(..counts.next().ok_or_else(uneven)?).ok_or_else(uneven)?;
                        self.face(face, builder);
                    }
                }
                "polygons" => self.face(corners, builder),
                "trifans" => corners
                    .array_windows()
                    .skip(1)
                    .for_each(|&[b, c]| self.face(&[corners[0], b, c], builder)),
                "tristrips" => {
                    for (index, &[a, b, c]) in corners.array_windows().enumerate() {
                        // Triangles that repeat a vertex only stitch strips together.
                        let [i, j, k] = [a, b, c].map(|corner| corner[self.vertex]);
                        if i != j && j != k && k != i {
                            self.face(&if index % 2 == 0 { [a, b, c] } else { [b, a, c] }, builder);
                        }
                    }
                }
                _ => corners.windows(2).for_each(|ends| self.line(ends, builder)),
            }
        }
        if counts.any(|count| count > 0) {
            return Err(self.element.fault("it has fewer corners than <vcount> counts"));
        }
        self.element.all("ph").try_for_each(|holed| self.holed(holed, builder))
    }

    /// A polygon with holes in it.
    fn holed(&self, element: Element<'_>, builder: &mut MeshBuilder) -> Result<(), Fault> {
        let (mut indices, mut starts) = (Vec::new(), Vec::new());
        for ring in element.all("p").chain(element.all("h")) {
            let ring_corners = self.indices(ring, builder)?;
            if ring_corners.len() >= 3 * self.stride {
                starts.push(indices.len() / self.stride);
                indices.extend(ring_corners);
            }
        }
        let corners: Vec<&[usize]> = indices.chunks(self.stride).collect();
        element.spend(corners.len().saturating_pow(2), Price::Byte, "pairs of corners")?;
        let points: Vec<Vec3> =
            corners.iter().map(|corner| builder.positions[corner[self.vertex]].into()).collect();
        if let [_, holes @ ..] = &starts[..]
            && points.iter().all(cgmath::Array::is_finite)
        {
            for triangle in triangulate::with_holes(&points, holes) {
                self.face(&triangle.map(|corner| corners[corner]), builder);
            }
        }
        Ok(())
    }

    fn corner_color(&self, corner: &[usize]) -> Option<Rgb> {
        Some(self.colors.as_ref()?.0.color_scale().color(read(&self.colors, corner)?))
    }

    fn line(&self, ends: &[&[usize]], builder: &mut MeshBuilder) {
        for end in ends {
            if let Some(color) = self.corner_color(end) {
                builder.color_vertex(end[self.vertex] as u32, Some(color));
            }
        }
        builder.line([0, 1].map(|end| ends[end][self.vertex] as u32), self.color);
    }

    fn face(&self, corners: &[&[usize]], builder: &mut MeshBuilder) {
        let corner_attributes = |corner: &&[usize]| {
            let (material, mapped) = self.material?;
            // COLLADA measures t from the bottom.
            let [s, t] = if mapped { read(&self.uvs, corner)? } else { [0.0; 2] };
            Some(CornerAttributes::new(material, [s as f32, (1.0 - t) as f32]))
        };
        let normals: Vec<_> =
            corners.iter().map(|corner| normals::packed(read(&self.normals, corner)?)).collect();
        let vertices: Vec<u32> = corners.iter().map(|corner| corner[self.vertex] as u32).collect();
        if self.colors.is_some() {
            builder
                .color_next_corners(&Vec::from_iter(corners.iter().map(|corner| self.corner_color(corner))));
        }
        let bindings: Vec<_> = corners.iter().map(corner_attributes).collect();
        builder.face_with_attributes(&vertices, self.color, &bindings, &normals);
    }
}

fn read<const N: usize>(input: &Input, corner: &[usize]) -> Option<[f64; N]> {
    input.as_ref().and_then(|(source, offset)| source.get(corner[*offset], 0.0))
}

pub(super) struct Source {
    numbers: Vec<f64>,
    /// Where each component is in the first element, and how far apart elements are.
    components: Vec<usize>,
    stride: usize,
    pub count: usize,
    color_scale: OnceCell<ColorScale>,
}

impl Source {
    fn new(source: Element<'_>) -> Result<Self, Fault> {
        let accessor = source.down(&["technique_common", "accessor"]);
        let array_element = source.children().find(|child| child.name().ends_with("_array"));
        let array = match (array_element, accessor) {
            (Some(array), _) => array,
            (None, Some(accessor)) => accessor.follow("source", "array")?,
            (None, None) => return Err(source.fault("it has no array")),
        };
        let numbers = array.numbers()?;
        let color_scale = OnceCell::new();
        let Some(accessor) = accessor else {
            let count = numbers.len() / 3;
            return Ok(Self { count, numbers, components: vec![0, 1, 2], stride: 3, color_scale });
        };
        let offset = accessor.whole("offset", 0)?;
        let stride = accessor.whole("stride", 1)?.max(1);
        // A parameter that has no name is one to skip.
        let named = accessor.all("param").zip(0..stride).filter(|(param, _)| param.get("name").is_some());
        let mut components: Vec<usize> = named.map(|(_, place)| offset + place).take(4).collect();
        if components.is_empty() {
            components.extend((offset..offset + stride).take(4));
        }
        let reach = components[components.len() - 1] + 1;
        let held = numbers.len().checked_sub(reach).map_or(0, |rest| rest / stride + 1);
        let count = accessor.whole("count", held)?;
        // Some exporters count the numbers, and not the elements.
        if count > held && count != numbers.len() {
            return Err(accessor.fault(format!("it counts {count} elements, but its array holds {held}")));
        }
        Ok(Self { count: count.min(held), numbers, components, stride, color_scale })
    }

    /// The scale of its elements, if they are colours.
    fn color_scale(&self) -> ColorScale {
        let channels = (0..self.count).filter_map(|index| self.get::<3>(index, 0.0)).flatten();
        *self.color_scale.get_or_init(|| ColorScale::of_values(channels))
    }

    /// An element's first components, with `missing` for any that it lacks.
    pub fn get<const N: usize>(&self, index: usize, missing: f64) -> Option<[f64; N]> {
        let component = |place: usize| {
            self.components.get(place).map_or(missing, |at| self.numbers[index * self.stride + at])
        };
        (index < self.count).then(|| std::array::from_fn(component))
    }
}

/// Each source is parsed once, however many primitives use it.
#[derive(Default)]
pub(super) struct Sources(HashMap<usize, Rc<Source>>);

impl Sources {
    /// The one that an `<input>` names.
    pub fn of(&mut self, input: Element<'_>) -> Result<Rc<Source>, Fault> {
        let element = input.follow("source", "source")?;
        if let Some(known) = self.0.get(&element.index) {
            return Ok(Rc::clone(known));
        }
        let source = Rc::new(Source::new(element)?);
        self.0.insert(element.index, Rc::clone(&source));
        Ok(source)
    }
}
