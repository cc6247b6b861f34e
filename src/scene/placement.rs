//! Where a scene's objects stand: each one's own transform, and a model matrix for them all.

use std::collections::BTreeMap;

use cgmath::SquareMatrix;

use super::Object;
use crate::matrices::Pasted;
use crate::mesh::MAX_COORDINATE;
use crate::settings::{Places, Settings};
use crate::viewing::trs::Trs;
use crate::viewing::{Mat4, Transform};

/// An object's own transform, as its scene file gives it. Its `matrix` is applied first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ObjectTransform {
    pub trs: Trs,
    pub matrix: Mat4,
}

impl Default for ObjectTransform {
    fn default() -> Self {
        Self { trs: Trs::IDENTITY, matrix: Mat4::identity() }
    }
}

/// How a scene's objects have been moved from where its file has them.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Placement {
    /// It is applied after each object's own transform.
    pub model_matrix: Option<Mat4>,
    /// For some of the scene's entries, what takes the place of their position, rotation and scale.
    pub places: BTreeMap<usize, Trs>,
}

impl Placement {
    /// The placement that settings ask for. `entries` is the count of the scene's models and shapes.
    pub fn new(given: &Settings, entries: usize) -> Result<Self, String> {
        let model_matrix = given.model_matrix.as_ref().map(|pasted| model_matrix(pasted)).transpose();
        let model_matrix = model_matrix.map_err(|cause| format!("model-matrix: {cause}"))?;
        let places = given.place.clone().unwrap_or_default().0;
        if let Some(index) = places.keys().find(|&&index| index >= entries.max(1)) {
            return Err(format!("place: there is no object {}; the scene has {entries}", index + 1));
        }
        Ok(Self { model_matrix, places })
    }

    /// An entry's position, rotation and scale, given the transforms that are `in_file`.
    pub fn transform(&self, in_file: &[ObjectTransform], entry: usize) -> ObjectTransform {
        let given = in_file.get(entry).copied().unwrap_or_default();
        ObjectTransform { trs: self.places.get(&entry).copied().unwrap_or(given.trs), ..given }
    }

    /// Objects with their model matrices set, unless one would be flat or out of range.
    pub fn apply(&self, in_file: &[ObjectTransform], objects: &[Object]) -> Result<Vec<Object>, String> {
        let place = |object: &Object| {
            let ObjectTransform { trs, matrix } = self.transform(in_file, object.entry);
            if trs.scale.iter().any(|factor| factor.abs() < 1.0 / MAX_COORDINATE) {
                return Err(format!("place: a scale of zero would flatten {}", object.name));
            }
            let model = self.model_matrix.unwrap_or(Mat4::identity()) * trs.matrix() * matrix;
            let object = Object { model: Transform::new(model), ..object.clone() };
            if object.is_within_limit() {
                Ok(object)
            } else {
                Err(format!("{} would reach beyond the limit of {MAX_COORDINATE:e}", object.name))
            }
        };
        objects.iter().map(place).collect()
    }

    /// The settings that give it again, added to the `rest`.
    pub fn settings(&self, rest: Settings) -> Settings {
        let place = (!self.places.is_empty()).then(|| Places(self.places.clone()));
        Settings { model_matrix: self.model_matrix.map(Pasted::from_matrix), place, ..rest }
    }
}

/// A pasted matrix as one that can place an object.
pub(crate) fn model_matrix(pasted: &Pasted) -> Result<Mat4, &'static str> {
    let matrix = pasted.model()?;
    matrix.invert().map(|_| matrix).ok_or("it is singular, and would flatten the object")
}
