//! Scenes that a program makes of its own data, and changes from frame to frame.

use std::collections::HashSet;

use cgmath::{InnerSpace, Matrix};

use super::error::SceneError;
use crate::color::Rgb;
use crate::load::text::printable;
use crate::mesh::{Field, Fields, MAX_COORDINATE, MeshBuilder};
use crate::scene::{self, Filter, Object, Parts, Scene};
use crate::viewing::{Mat4, Vec4};

/// Faces, lines or points with a name, for [`Scene::from_parts`] and [`Scene::set_part`].
///
/// Positions may be `f32` or `f64`, and indices count from 0. Nothing is checked until it joins a scene.
#[derive(Clone, Debug)]
#[must_use]
pub struct Part {
    name: String,
    positions: Vec<[f64; 3]>,
    /// The corners of the faces or the lines, end to end, and how many each has.
    corners: Vec<u32>,
    counts: Vec<usize>,
    kind: Kind,
    colors: Colors,
    fields: Fields,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Faces,
    Lines,
    Points,
}

#[derive(Clone, Debug)]
enum Colors {
    Whole(Option<Rgb>),
    Vertices(Vec<Rgb>),
    Elements(Vec<Rgb>),
}

impl Part {
    /// A surface. Each face is three or more indices of positions, in order round it.
    pub fn mesh<T: Into<f64>>(
        name: impl AsRef<str>,
        positions: impl IntoIterator<Item = [T; 3]>,
        faces: impl IntoIterator<Item = impl AsRef<[u32]>>,
    ) -> Self {
        Self::points(name, positions).joined(Kind::Faces, faces)
    }

    /// Lines. Each is two or more indices of positions, which are joined in order.
    pub fn lines<T: Into<f64>>(
        name: impl AsRef<str>,
        positions: impl IntoIterator<Item = [T; 3]>,
        lines: impl IntoIterator<Item = impl AsRef<[u32]>>,
    ) -> Self {
        Self::points(name, positions).joined(Kind::Lines, lines)
    }

    /// Points. From 200 up they are taken for a scan, and shaded as the surface that they lie on.
    pub fn points<T: Into<f64>>(name: impl AsRef<str>, positions: impl IntoIterator<Item = [T; 3]>) -> Self {
        Self {
            name: printable(name.as_ref()),
            positions: positions.into_iter().map(|position| position.map(Into::into)).collect(),
            corners: Vec::new(),
            counts: Vec::new(),
            kind: Kind::Points,
            colors: Colors::Whole(None),
            fields: Fields::default(),
        }
    }

    fn joined(mut self, kind: Kind, elements: impl IntoIterator<Item = impl AsRef<[u32]>>) -> Self {
        for element in elements {
            self.corners.extend(element.as_ref());
            self.counts.push(element.as_ref().len());
        }
        Self { kind, ..self }
    }

    /// Gives it one colour all over, as red, green and blue.
    pub fn color(self, color: [u8; 3]) -> Self {
        Self { colors: Colors::Whole(Some(Rgb(color))), ..self }
    }

    /// Gives it a colour for each position.
    pub fn vertex_colors(self, colors: impl IntoIterator<Item = [u8; 3]>) -> Self {
        Self { colors: Colors::Vertices(colors.into_iter().map(Rgb).collect()), ..self }
    }

    /// Gives it a colour for each face, or for each line.
    pub fn face_colors(self, colors: impl IntoIterator<Item = [u8; 3]>) -> Self {
        Self { colors: Colors::Elements(colors.into_iter().map(Rgb).collect()), ..self }
    }

    /// Gives it a named value for each position, which [`SceneView::color_by`](crate::SceneView::color_by)
    /// shows.
    ///
    /// ```
    /// use clipspace::{Part, Scene, SceneView, Style, ViewState};
    ///
    /// let corners = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
    /// let scene = Scene::from_parts([Part::mesh("fin", corners, [[0, 1, 2]]).field("heat", [20.0, 35.0, 90.5])])?;
    /// let view = SceneView::new(&scene).style(Style::Solid).color_by("heat");
    /// assert!(view.to_text(60, 20, &mut ViewState::default())?.contains("heat 20"));
    /// # Ok::<(), clipspace::SceneError>(())
    /// ```
    pub fn field<T: Into<f64>>(mut self, name: &str, values: impl IntoIterator<Item = T>) -> Self {
        self.fields.points.push(Field::new(
            &printable(name),
            1,
            values.into_iter().map(Into::into).collect(),
        ));
        self
    }

    /// Gives it a named value for each face, or for each line.
    pub fn face_field<T: Into<f64>>(mut self, name: &str, values: impl IntoIterator<Item = T>) -> Self {
        self.fields.cells.push(Field::new(&printable(name), 1, values.into_iter().map(Into::into).collect()));
        self
    }

    fn check(&self) -> Result<(), String> {
        let vertices = self.positions.len();
        let is_valid = |position: &[f64; 3]| position.iter().all(|x| x.abs() <= MAX_COORDINATE);
        if let Some(index) = self.positions.iter().position(|position| !is_valid(position)) {
            let position = self.positions[index];
            return Err(format!(
                "position {index} is {position:?}, and must be finite and within ±{MAX_COORDINATE:e}"
            ));
        }
        let (what, fewest) = if self.kind == Kind::Lines { ("line", 2) } else { ("face", 3) };
        for (index, corners) in self.elements().enumerate() {
            if corners.len() < fewest {
                return Err(format!("{what} {index} needs {fewest} indices, and has {}", corners.len()));
            }
            if let Some(corner) = corners.iter().find(|&&corner| corner as usize >= vertices) {
                return Err(format!(
                    "{what} {index} names position {corner}, but there are {vertices}, counted from 0"
                ));
            }
        }
        for (fields, wanted, what) in
            [(&self.fields.points, vertices, "position"), (&self.fields.cells, self.counts.len(), what)]
        {
            if let Some(field) = fields.iter().find(|field| field.values().numbers.len() != wanted) {
                let (name, given) = (&field.name, field.values().numbers.len());
                return Err(format!(
                    "`{name}` needs a value for each {what}, {wanted} in all, and has {given}"
                ));
            }
        }
        let (given, wanted, what) = match &self.colors {
            Colors::Whole(_) => return Ok(()),
            Colors::Vertices(colors) => (colors.len(), vertices, "position"),
            Colors::Elements(colors) => (colors.len(), self.counts.len(), what),
        };
        let cause = format!("it needs a colour for each {what}, {wanted} in all, and has {given}");
        if given == wanted { Ok(()) } else { Err(cause) }
    }

    fn elements(&self) -> impl Iterator<Item = &[u32]> {
        let mut rest = &self.corners[..];
        self.counts.iter().filter_map(move |&count| rest.split_off(..count))
    }

    /// Its name, and its object unless it has nothing to draw.
    fn build(self) -> Result<(String, Option<Object>), SceneError> {
        self.check().map_err(|cause| SceneError::BadPart { part: self.name.clone(), cause })?;
        let mut builder = MeshBuilder::default();
        for (index, corners) in self.elements().enumerate() {
            let color = if let Colors::Elements(colors) = &self.colors { Some(colors[index]) } else { None };
            if self.kind == Kind::Faces {
                builder.face(corners, color);
            } else {
                corners.array_windows().for_each(|&ends| builder.line(ends, color));
            }
            if !self.fields.cells.is_empty() {
                builder.end_cell(index as u32);
            }
        }
        let Self { name, positions, colors, kind, fields, .. } = self;
        builder.attributes.fields = fields;
        let mut paint = scene::Paint::FromMesh;
        match colors {
            Colors::Whole(Some(color)) => paint = scene::Paint::Flat(color),
            Colors::Vertices(colors) => {
                builder.attributes.vertex.colors = colors.into_iter().map(Some).collect()
            }
            _ => {}
        }
        builder.positions = positions;
        let built =
            if kind == Kind::Points || !builder.has_only_vertices() { builder.finish() } else { None };
        let object = built.map(|(mesh, _)| Object { paint, ..Object::new(&name, mesh) });
        Ok((name, object))
    }
}

impl Scene {
    /// A scene of your own parts, in which y is up. No two may have the same name, and any may be empty.
    pub fn from_parts(parts: impl IntoIterator<Item = Part>) -> Result<Self, SceneError> {
        let mut list = Vec::new();
        let mut objects = Vec::new();
        let mut names = HashSet::new();
        for (index, part) in parts.into_iter().enumerate() {
            let (name, object) = part.build()?;
            if !names.insert(name.clone()) {
                return Err(SceneError::BadPart { part: name, cause: "another has the same name".into() });
            }
            objects.extend(object.map(|object| Object { entry: index, part: index, ..object }));
            list.push(scene::Part::new(&name, None));
        }
        Ok(Self::of_parts("scene", Parts::new(list, objects, Vec::new()).into(), Filter::default()))
    }

    /// The names of its parts: your own, or a file's objects, groups and nodes.
    pub fn part_names(&self) -> impl Iterator<Item = &str> {
        self.parts.list.iter().map(|part| part.name.as_str())
    }

    pub(super) fn part_named(&self, name: &str) -> Option<usize> {
        let name = printable(name);
        self.part_names().position(|part_name| part_name == name)
    }

    /// Adds a part, or gives new geometry to the one with its name, which stays where it was
    /// [placed](Self::place_part). The other parts are not built again. After an error the scene is as it
    /// was.
    pub fn set_part(&mut self, part: Part) -> Result<(), SceneError> {
        let (name, object) = part.build()?;
        self.replace_part(&name, object);
        Ok(())
    }

    /// Moves a part, and any that are under it, by a transform of the world. Each call counts from where
    /// the part was built, and costs the same however large it is.
    ///
    /// The picture is not framed again, so it holds still. [`reframe`](Self::reframe) does that.
    pub fn place_part(&mut self, name: &str, transform: Mat4) -> Result<(), SceneError> {
        let part = self.part_named(name).ok_or_else(|| SceneError::NoSuchPart(printable(name)))?;
        let entries: &[f64; 16] = transform.as_ref();
        let cause = if !entries.iter().all(|entry| entry.abs() <= MAX_COORDINATE) {
            format!("its transform must be finite, with entries within ±{MAX_COORDINATE:e}")
        } else if (transform.row(3) - Vec4::unit_w()).magnitude() > 1e-6 {
            "its transform's last row must be 0, 0, 0, 1; is it transposed?".to_owned()
        } else {
            self.move_part(part, transform);
            return Ok(());
        };
        Err(SceneError::BadPart { part: printable(name), cause })
    }
}
