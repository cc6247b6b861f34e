//! Fields: named values at a mesh's vertices or on its faces, such as a temperature or a distance.

use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub name: Arc<str>,
    /// How many numbers each element has. It is 3 for a vector.
    pub components: usize,
    /// The numbers of each element in turn. If they stop short, the rest are NaN.
    pub values: Vec<f64>,
    /// The range that its colours should span, if that is not to be found from its values.
    pub range: Option<[f64; 2]>,
}

impl Field {
    pub fn new(name: &str, components: usize, values: Vec<f64>) -> Self {
        Self { name: name.into(), components, values, range: None }
    }

    /// An element's numbers, which are none if it has no value.
    #[inline]
    pub fn at(&self, element: usize) -> &[f64] {
        self.values.get(element * self.components..(element + 1) * self.components).unwrap_or_default()
    }

    /// One `component` of an element's value. Without one, it is a number itself or a vector's length.
    #[inline]
    pub fn scalar(&self, element: usize, component: Option<usize>) -> f64 {
        match (self.at(element), component) {
            (numbers, Some(component)) => numbers.get(component).copied().unwrap_or(f64::NAN),
            ([], None) => f64::NAN,
            (&[only], None) => only,
            (numbers, None) => numbers.iter().map(|number| number * number).sum::<f64>().sqrt(),
        }
    }

    /// The same field with other values.
    pub(super) fn with_values(&self, values: Vec<f64>) -> Self {
        Self { name: Arc::clone(&self.name), values, ..*self }
    }
}
