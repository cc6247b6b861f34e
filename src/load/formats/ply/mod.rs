//! PLY, text and binary: vertices, faces, triangle strips and edges, with colours, normals and textures.

mod data;
mod header;
mod splats;
mod texturing;

use std::path::Path;

use self::data::{Binary, Data};
use self::header::{Element, Header, Property, Role, SLOTS};
use self::texturing::Texturing;
use crate::color::Rgb;
use crate::load::progress::{Progress, STEP};
use crate::load::splats::channel;
use crate::load::text::{self, counted};
use crate::load::{ColorScale, Contents, Fault, Parsed, Recorder, Textures, Words, recorder};
use crate::mesh::{Attributes, Fields, MeshBuilder, Normal, normals};
use crate::settings::Axis;

/// In a list of triangle strips, −1 starts the next strip.
const RESTART: u32 = u32::MAX;

/// What the records have held so far.
#[derive(Default)]
struct Records {
    /// How many vertices the header promises.
    vertices: usize,
    builder: MeshBuilder,
    normals: Vec<Option<Normal>>,
    alphas: Vec<u8>,
    /// How many faces had more numbers than the header declares.
    overlong: usize,
    texturing: Texturing,
    /// The scales of the colours and of the alphas, in the element that is being read.
    scales: [ColorScale; 2],
    /// The fields of that element.
    fields: Vec<Recorder>,
    /// The lists of the record that is being read.
    corners: Vec<u32>,
    uvs: Vec<f64>,
}

pub(super) fn parse(
    contents: Contents<'_>,
    path: Option<&Path>,
    progress: &Progress,
) -> Result<Parsed, Fault> {
    let header = read_header(&contents)?;
    if let Some(big_endian) = header.big_endian {
        return read(
            &header,
            Binary::new(&contents, header.end, big_endian, progress),
            contents.len(),
            path,
            progress,
        );
    }
    let Ok(text) = text::decode(contents.whole()?) else {
        return Err(Fault::at_byte(header.end, "the header says ascii, but the data is not text"));
    };
    let header = Header::parse(&text)?;
    read(&header, Words::new(&text, header.end), text.len(), path, progress)
}

/// Reads no more of a large file than it takes, so that one with a bad header is refused at once.
fn read_header(contents: &Contents<'_>) -> Result<Header, Fault> {
    let mut head = contents.stretch(0..STEP)?;
    if !head.windows(b"end_header".len()).any(|word| word.eq_ignore_ascii_case(b"end_header")) {
        head = contents.stretch(0..contents.len())?;
    }
    Header::parse(&head).or_else(|fault| match text::decode(head.into_owned()) {
        Ok(text) => {
            Header::parse(&text).and_then(|it| if it.big_endian.is_none() { Ok(it) } else { Err(fault) })
        }
        Err(_) => Err(fault),
    })
}

fn read(
    header: &Header,
    mut data: impl Data,
    length: usize,
    path: Option<&Path>,
    progress: &Progress,
) -> Result<Parsed, Fault> {
    match splats::read(header, &mut data, length, progress)? {
        Some(splats) => Ok(splats),
        None if header.elements.iter().any(Element::lacks_position) => {
            Err(data.fault("the vertices have no x and y".to_owned()))
        }
        None => read_mesh(header, data, path, progress),
    }
}

fn read_mesh(
    header: &Header,
    mut data: impl Data,
    path: Option<&Path>,
    progress: &Progress,
) -> Result<Parsed, Fault> {
    let named = || header.elements.iter().filter(|element| element.name == "vertex");
    let vertices = named().map(|element| element.count).sum();
    let mut parsed = Parsed { textures: Textures::new(progress, path), ..Parsed::default() };
    let texturing = Texturing::new(&header.textures, path, &mut parsed.textures);
    let mut records = Records { vertices, texturing, ..Records::default() };
    records.builder.materials = records.texturing.materials.clone();
    let mut last = None;
    'elements: for element in header.elements.iter().filter(|element| !element.properties.is_empty()) {
        let are_cells = records.begin(element, progress);
        let plain = if header.textures.is_empty() {
            data.read_plain(element, vertices, &mut records.builder)?
        } else {
            0
        };
        for done in plain..element.count {
            if !data.has_more() {
                let disagreement = element.disagreement(done);
                if records.builder.positions.len() < vertices {
                    return Err(data.fault(format!("{disagreement}; it is cut short")));
                }
                parsed.shortfall = Some(data.fault(disagreement));
                records.end(element);
                break 'elements;
            }
            if done % (1 << 16) == 0 {
                progress.advance(0)?;
            }
            records.read(element, &mut data)?;
            if are_cells {
                records.builder.end_cell(done as u32);
            }
        }
        records.end(element);
        last = Some(element);
    }
    let cloud = records.builder.triangles.is_empty() && records.builder.polygons.is_empty();
    let is_upside_down = records.faces_down() || named().any(|element| element.has("f_dc_0"));
    parsed.up_axis = (cloud && is_upside_down).then_some(Axis::MinusY);
    if data.has_more()
        && let Some(element) = last
    {
        parsed.warnings.extend(records.read_surplus(element, &mut data, header.big_endian.is_none()));
    }
    if records.overlong > 0 {
        let count = counted(records.overlong, "face", "faces");
        parsed.warnings.push(format!("ignored numbers that the header does not declare, after {count}"));
    }
    parsed.warnings.extend(records.texturing.warning(!cloud));
    records.builder.set_normals(&records.normals);
    if header.textures.is_empty() {
        records.builder.set_alphas(&records.alphas);
    }
    Ok(Parsed { builder: records.builder, ..parsed })
}

impl Records {
    /// Gets ready for an element, and says whether it has fields on cells. Only one element of each kind may
    /// have any.
    fn begin(&mut self, element: &Element, progress: &Progress) -> bool {
        self.scales =
            ["red", "alpha"].map(|name| element.scalar(name).map(ColorScale::of_type).unwrap_or_default());
        let [vertices, triangles, polygons, lines, _] = self.builder.counts();
        let are_cells = matches!(element.name.as_str(), "face" | "edge") && triangles + polygons + lines == 0;
        if element.count > 0 && (are_cells || (element.name == "vertex" && vertices == 0)) {
            let recorder = |it: &Property| Recorder::new(&it.name, 1, it.scalar, element.count, progress);
            self.fields = element.fields().map(recorder).collect();
        }
        are_cells && !self.fields.is_empty()
    }

    fn end(&mut self, element: &Element) {
        let Fields { points, cells } = &mut self.builder.attributes.fields;
        let list = if element.name == "vertex" { points } else { cells };
        list.extend(recorder::finish(self.fields.drain(..)));
    }

    /// Photogrammetry keeps its first camera's axes, in which y is down. The ground then faces −y.
    fn faces_down(&self) -> bool {
        4 * self.normals.iter().flatten().filter(|normal| normal[1] < 0).count() > 3 * self.vertices
    }

    /// What follows the last element is more of the same, if it reads as that to the very end.
    fn read_surplus(&mut self, element: &Element, data: &mut impl Data, is_text: bool) -> Option<String> {
        let texturing = std::mem::take(&mut self.texturing);
        let mut more = Self { vertices: self.vertices, scales: self.scales, texturing, ..Self::default() };
        let mut count = element.count;
        while data.has_more() && more.read(element, data).is_ok() {
            count += 1;
        }
        self.texturing = more.texturing;
        let are_polygons = more.builder.polygons.iter().all(|&corners| corners > 2);
        if !data.has_more() && count > element.count && are_polygons {
            self.builder.append(&more.builder);
            self.builder.materials.extend(more.builder.materials);
            return Some(format!("{}; all were read", element.disagreement(count)));
        }
        (is_text || count > element.count + 2).then(|| "ignored data after the last element".into())
    }

    /// Reads a record's numbers into its slots, and its lists.
    #[inline(always)]
    fn read_numbers(
        &mut self,
        element: &Element,
        data: &mut impl Data,
    ) -> Result<[Option<f64>; SLOTS.len()], Fault> {
        let mut slots = [None; SLOTS.len()];
        self.corners.clear();
        self.uvs.clear();
        for property in &element.properties {
            let length = property.list.map_or(Ok(1.0), |scalar| data.number(scalar))?;
            if length < 0.0 || length.fract() != 0.0 {
                return Err(data.fault(format!("a list cannot have {length} entries")));
            }
            for _ in 0..length as u64 {
                let value = data.number(property.scalar)?;
                match property.role {
                    Role::Slot(slot) => slots[slot] = Some(value),
                    Role::Corners if value == -1.0 && element.name == "tristrips" => {
                        self.corners.push(RESTART)
                    }
                    Role::Corners => {
                        self.corners.push(self.vertex(value).map_err(|cause| data.fault(cause))?)
                    }
                    Role::Uvs => self.uvs.push(value),
                    Role::Field(index) if let Some(field) = self.fields.get_mut(index) => field.add(value),
                    Role::Field(_) | Role::Unused => {}
                }
            }
        }
        // A valid face may be followed by undeclared UVs. Elsewhere the counts are likely wrong.
        match data.end_record() {
            true if self.corners.len() >= 3 => self.overlong += 1,
            true => {
                let cause = "this line has more numbers than the header declares; are its counts right?";
                return Err(data.fault(cause.into()));
            }
            false => {}
        }
        Ok(slots)
    }

    #[inline]
    fn vertex(&self, index: f64) -> Result<u32, String> {
        match index {
            0.0.. if index < self.vertices as f64 && index.fract() == 0.0 => Ok(index as u32),
            _ => Err(format!("there is no vertex {index}; the file has {}, counted from 0", self.vertices)),
        }
    }

    #[inline]
    fn color(&mut self, element: &Element, channels: [f64; 3]) -> Option<Rgb> {
        let Attributes { vertex, face, polygon, line, .. } = &mut self.builder.attributes;
        let scale = &mut self.scales[0];
        match element.name.as_str() {
            "vertex" => Some(scale.read(channels, &mut vertex.colors)),
            "face" | "tristrips" => {
                Some(scale.read(channels, face.colors.iter_mut().chain(&mut polygon.colors)))
            }
            "edge" => Some(scale.read(channels, &mut line.colors)),
            _ => None,
        }
    }

    #[inline]
    fn read(&mut self, element: &Element, data: &mut impl Data) -> Result<(), Fault> {
        let [x, y, z, red, green, blue, alpha, from, to, nx, ny, nz, u, v, texture, splat @ ..] =
            self.read_numbers(element, data)?;
        let given = |three: [Option<f64>; 3]| {
            (three != [None; 3]).then(|| three.map(|channel| channel.unwrap_or(0.0)))
        };
        let splat =
            given(splat).map(|splat| Rgb::from_unit(splat.map(|weight| channel(weight as f32).into())));
        let color = given([red, green, blue]).and_then(|channels| self.color(element, channels)).or(splat);
        let alpha = alpha.map(|alpha| self.scales[1].read_alpha(alpha));
        let is_textured = !self.texturing.materials.is_empty();
        match (element.name.as_str(), from.zip(to)) {
            ("vertex", _) => {
                self.builder.vertex(given([x, y, z]).unwrap_or_default(), color);
                self.normals.extend(given([nx, ny, nz]).map(normals::packed));
                self.alphas.extend(alpha);
                if is_textured && let Some(uv) = u.zip(v) {
                    self.texturing.vertex_uvs.push(uv.into());
                }
            }
            ("face", _) if is_textured => match self.texturing.bind(&self.corners, &self.uvs, texture) {
                // Any colours beside a texture were sampled from it, and would darken it.
                Some(bindings) => {
                    self.builder.face_with_attributes(&self.corners, Some(Rgb::WHITE), &bindings, &[])
                }
                None => self.builder.face(&self.corners, color),
            },
            ("face", _) => self.builder.face_with_alpha(&self.corners, color, alpha.unwrap_or(u8::MAX)),
            ("tristrips", _) => self
                .corners
                .split(|&index| index == RESTART)
                .for_each(|strip| self.builder.strip(strip, color)),
            ("edge", Some(ends)) => {
                let [from, to] =
                    <[f64; 2]>::from(ends).map(|end| self.vertex(end).map_err(|cause| data.fault(cause)));
                self.builder.line([from?, to?], color);
            }
            ("edge", None) => self.corners.array_windows().for_each(|&ends| self.builder.line(ends, color)),
            _ => {}
        }
        Ok(())
    }
}
