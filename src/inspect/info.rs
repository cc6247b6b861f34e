//! A scene's counts and measures.

use std::collections::HashMap;

use serde::Serialize;

use super::surface::AreaAndVolume;
use crate::figures::{list, magnitude, significant};
use crate::mesh::{Bounds, Fields};
use crate::scene::{Scene, SceneCamera};
use crate::settings::Fit;
use crate::viewing::pinhole::Pinhole;

/// A row names up to this many materials, animations or fields.
const NAMED: usize = 4;

#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Extent {
    min: [f64; 3],
    max: [f64; 3],
}

impl From<Bounds> for Extent {
    fn from(bounds: Bounds) -> Self {
        Self { min: bounds.min.into(), max: bounds.max.into() }
    }
}

/// A part's [statistics](crate::scene::Parts::stats), and its place in the tree.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct PartInfo {
    pub name: String,
    /// An index in the list of parts.
    parent: Option<usize>,
    #[serde(skip)]
    pub depth: usize,
    pub vertices: usize,
    pub triangles: usize,
    lines: usize,
    bounds: Option<Extent>,
    pub shown: bool,
    /// What a slicer does with it, if it does not print it.
    pub role: Option<&'static str>,
}

impl PartInfo {
    fn all(scene: &Scene) -> Vec<Self> {
        let (parts, mut all) = (&scene.parts, Vec::<Self>::new());
        for ((part, stats), shown) in parts.list.iter().zip(parts.stats()).zip(scene.filter.shown(parts)) {
            all.push(Self {
                name: part.name.clone(),
                parent: part.parent,
                depth: part.parent.map_or(0, |parent| all[parent].depth + 1),
                vertices: stats.vertices,
                triangles: stats.triangles,
                lines: stats.lines,
                bounds: (stats.bounds != Bounds::EMPTY).then(|| stats.bounds.into()),
                shown,
                role: part.hidden_because,
            });
        }
        all
    }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct CameraInfo {
    pub name: String,
    pub eye: [f64; 3],
    direction: [f64; 3],
    up: [f64; 3],
    /// fx, fy, cx and cy.
    intrinsics: Option<[f64; 4]>,
    image_size: Option<[f64; 2]>,
}

impl CameraInfo {
    fn new(camera: &SceneCamera) -> Self {
        let SceneCamera { name, pose, lens, .. } = camera;
        let pinhole = lens.pinhole();
        let [eye, direction, up] =
            [pose.w, -pose.z, pose.y].map(|column| column.truncate().map(|value| value + 0.0).into());
        let intrinsics = pinhole.map(|Pinhole { focal: [fx, fy], centre: [cx, cy], .. }| [fx, fy, cx, cy]);
        let image_size = pinhole.map(|pinhole| pinhole.size);
        Self { name: name.clone(), eye, direction, up, intrinsics, image_size }
    }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct FieldInfo {
    pub name: String,
    pub on: &'static str,
    pub components: usize,
    /// They are not finite if they have not been measured, or if every value is NaN.
    pub min: f64,
    pub max: f64,
}

impl FieldInfo {
    fn all(scene: &Scene) -> Vec<Self> {
        let (mut all, mut places) = (Vec::<Self>::new(), HashMap::new());
        for Fields { points, cells } in scene.objects.iter().map(|object| &object.mesh.attributes.fields) {
            for (field, on) in
                points.iter().map(|it| (it, "points")).chain(cells.iter().map(|it| (it, "cells")))
            {
                let extremes =
                    field.extremes.or_else(|| field.is_read().then(|| field.summary(None).extremes));
                let [min, max] = extremes.unwrap_or([f64::NAN; 2]);
                let place = *places.entry((&field.name, on)).or_insert_with(|| {
                    all.push(Self {
                        name: field.name.to_string(),
                        on,
                        components: field.components,
                        min,
                        max,
                    });
                    all.len() - 1
                });
                all[place].min = all[place].min.min(min);
                all[place].max = all[place].max.max(max);
            }
        }
        all
    }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Info {
    name: String,
    format: &'static str,
    /// The program that converted it.
    converter: Option<&'static str>,
    unit: Option<String>,
    objects: usize,
    vertices: usize,
    triangles: usize,
    /// Polygon edges and loose lines, without the diagonals that triangulation adds.
    edges: usize,
    bounds: Extent,
    area: f64,
    /// Only a closed surface with an inside and an outside has one.
    volume: Option<f64>,
    closed: bool,
    open_edges: usize,
    pub parts: Vec<PartInfo>,
    pub cameras: Vec<CameraInfo>,
    pub fields: Vec<FieldInfo>,
    materials: Vec<String>,
    animations: Vec<String>,
    warnings: Vec<String>,
}

impl Info {
    pub fn new(scene: &Scene) -> Self {
        let AreaAndVolume { edges, open_edges, area, volume } = AreaAndVolume::of(scene);
        // A scene's own bounds take in its cameras.
        let has_photographs = scene.parts.photograph_positions().next().is_some();
        let bounds = scene.objects.iter().map(|object| object.bounds(Fit::All));
        let geometry = if has_photographs { bounds.reduce(Bounds::union) } else { None };
        let closed = scene.triangle_count > 0 && open_edges == 0;
        Self {
            name: scene.name.clone(),
            format: scene.source.format,
            converter: scene.source.conversions.first().map(|&(_, program)| program),
            unit: scene.source.unit.clone(),
            objects: scene.parts.entries(),
            vertices: scene.vertex_count(),
            triangles: scene.triangle_count,
            edges,
            bounds: geometry.unwrap_or(scene.whole.bounds).into(),
            area: area + 0.0,
            volume: if closed { volume } else { None },
            closed,
            open_edges,
            parts: PartInfo::all(scene),
            cameras: scene.cameras().iter().map(CameraInfo::new).collect(),
            fields: FieldInfo::all(scene),
            materials: scene.source.materials.clone(),
            animations: scene.source.animations.clone(),
            warnings: scene.warnings().iter().cloned().chain(scene.late_warning()).collect(),
        }
    }

    pub fn has_open_edges(&self) -> bool {
        self.open_edges > 0
    }

    /// The sides of the bounds, to a count of significant `digits`.
    pub fn size(&self, digits: usize) -> String {
        let Extent { min, max } = self.bounds;
        list(&[0, 1, 2].map(|axis| max[axis] - min[axis]), digits).replace(", ", " x ")
    }

    /// Names and values to show, with numbers to a count of significant `digits`.
    pub fn rows(&self, digits: usize) -> Vec<(&'static str, String)> {
        let Extent { min, max } = self.bounds;
        let size = [0, 1, 2].map(|axis| max[axis] - min[axis]);
        // Far from the origin, a corner needs more digits to say as much.
        let offset = magnitude(&max) / magnitude(&size).max(f64::MIN_POSITIVE);
        let corner_digits = (digits + offset.max(1.0).log10() as usize).min(15);
        let closed = match (self.closed, self.open_edges) {
            (true, _) => "yes".to_owned(),
            (false, 0) => "no, it has no faces".to_owned(),
            (false, open) => format!("no, {open} open edges"),
        };
        let no_volume = if self.closed { "unknown: no one side is out" } else { "none" };
        let mut rows = vec![
            ("format", self.format.to_owned()),
            ("vertices", self.vertices.to_string()),
            ("triangles", self.triangles.to_string()),
            ("edges", self.edges.to_string()),
            ("size", self.size(digits)),
            ("min", list(&min, corner_digits)),
            ("max", list(&max, corner_digits)),
            ("area", significant(self.area, digits)),
            ("volume", self.volume.map_or(no_volume.to_owned(), |volume| significant(volume, digits))),
            ("closed", closed),
        ];
        rows.extend(self.converter.map(|program| ("converter", program.to_owned())));
        rows.extend(self.unit.clone().map(|unit| ("unit", unit)));
        rows.extend((!self.cameras.is_empty()).then(|| ("cameras", self.cameras.len().to_string())));
        let names = |names: &mut dyn Iterator<Item = &String>| {
            let first = Vec::from_iter(names.take(NAMED).map(String::as_str)).join(", ");
            match names.count() {
                0 => first,
                more => format!("{first} and {more} more"),
            }
        };
        let lists = [
            ("materials", names(&mut self.materials.iter())),
            ("animations", names(&mut self.animations.iter())),
            ("fields", names(&mut self.fields.iter().map(|field| &field.name))),
        ];
        rows.extend(lists.into_iter().filter(|(_, names)| !names.is_empty()));
        rows.extend((self.parts.len() > 1).then(|| ("parts", self.parts.len().to_string())));
        rows
    }
}
