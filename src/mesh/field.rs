//! Fields: named values at a mesh's points or on its cells, such as a temperature or a label.
//!
//! A field has a row for each point or cell of the file, and never changes. Meshes that are made from one
//! another share it, and each keeps the numbers of its own rows. The values of a large field are read only
//! when they are first needed.

use std::collections::BTreeSet;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Arc, OnceLock};

/// A summary has about this many of the values.
const SAMPLE: usize = 50_000;
/// With more different values than this, they are no labels.
pub(crate) const MOST_LABELS: usize = 4096;

/// A *cell* is what a file gives as one element: a line, a polygon or a solid. It may be drawn as several
/// triangles.
#[derive(Clone, Debug, Default)]
pub(crate) struct Fields {
    pub points: Vec<Field>,
    pub cells: Vec<Field>,
}

impl Fields {
    pub fn all(&self) -> impl Iterator<Item = &Field> {
        self.points.iter().chain(&self.cells)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub name: Arc<str>,
    /// How many numbers each row has. It is 3 for a vector.
    pub components: usize,
    pub kind: Kind,
    /// The range that its colours should span, if that is not to be found from its values.
    pub range: Option<[f64; 2]>,
    /// The least and the greatest of its [scalars](Self::scalars), if they were measured as it was read.
    pub extremes: Option<[f64; 2]>,
    store: Arc<Store>,
}

/// What a file stores a field as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Real,
    Integer,
    /// The classes that LAS defines.
    SurveyClass,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct FieldValues {
    /// Those of each row in turn. If they stop short, the rest are NaN.
    pub numbers: Vec<f64>,
    /// If the file has words, these are they, and each number is an index among them.
    pub words: Vec<String>,
}

type Reader = Box<dyn Fn() -> FieldValues + Send + Sync + UnwindSafe + RefUnwindSafe>;

#[derive(Default)]
struct Store {
    values: OnceLock<FieldValues>,
    reader: OnceLock<Reader>,
    summary: OnceLock<Summary>,
}

impl std::fmt::Debug for Store {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Store").finish_non_exhaustive()
    }
}

impl Field {
    pub fn new(name: &str, components: usize, numbers: Vec<f64>) -> Self {
        Self::with(name, components, Some(FieldValues { numbers, words: Vec::new() }))
    }

    /// Without `values`, it has to be told [how to read them](Self::read_later).
    pub fn with(name: &str, components: usize, values: Option<FieldValues>) -> Self {
        let store = Store { values: values.map_or_else(OnceLock::new, OnceLock::from), ..Store::default() };
        Self {
            name: name.into(),
            components,
            kind: Kind::Real,
            range: None,
            extremes: None,
            store: store.into(),
        }
    }

    pub fn read_later(
        &self,
        reader: impl Fn() -> FieldValues + Send + Sync + UnwindSafe + RefUnwindSafe + 'static,
    ) {
        self.store.reader.get_or_init(|| Box::new(reader));
    }

    /// Whether its values are at hand.
    pub fn is_read(&self) -> bool {
        self.store.values.get().is_some()
    }

    pub fn values(&self) -> &FieldValues {
        self.store.values.get_or_init(|| self.store.reader.get().map(|read| read()).unwrap_or_default())
    }

    /// It is the same for every copy of one field.
    pub fn identity(&self) -> usize {
        Arc::as_ptr(&self.store).addr()
    }

    /// One `component` of each row. Without one, it is a number itself or a vector's length.
    pub fn scalars(&self, component: Option<usize>) -> Scalars<'_> {
        let component = component.or((self.components == 1).then_some(0));
        Scalars { numbers: &self.values().numbers, components: self.components, component }
    }

    pub fn summary(&self, component: Option<usize>) -> Summary {
        let scalars = self.scalars(component);
        let summarize = || Summary::new(scalars.rows(), |row| scalars.at(row));
        if component.is_none() { self.store.summary.get_or_init(summarize).clone() } else { summarize() }
    }

    /// What the file calls a value, if it has words.
    pub fn word(&self, value: f64) -> Option<&str> {
        if value >= 0.0 { self.values().words.get(value as usize).map(String::as_str) } else { None }
    }
}

/// One number for each row of a field.
#[derive(Clone, Copy)]
pub(crate) struct Scalars<'a> {
    numbers: &'a [f64],
    components: usize,
    component: Option<usize>,
}

impl Scalars<'_> {
    pub fn rows(self) -> usize {
        self.numbers.len() / self.components
    }

    #[inline]
    pub fn at(self, row: usize) -> f64 {
        match (self.numbers.get(row * self.components..(row + 1) * self.components), self.component) {
            (None, _) => f64::NAN,
            (Some(numbers), Some(component)) => numbers.get(component).copied().unwrap_or(f64::NAN),
            (Some(numbers), None) => length(numbers),
        }
    }
}

pub(crate) fn length(vector: &[f64]) -> f64 {
    vector.iter().map(|number| number * number).sum::<f64>().sqrt()
}

/// Enough of some values to choose their colours by.
#[derive(Clone, Debug)]
pub(crate) struct Summary {
    pub extremes: [f64; 2],
    pub has_nan: bool,
    /// Some of those that are finite.
    pub sample: Vec<f64>,
    /// Every one, if they are all whole and there are not [too many](MOST_LABELS).
    pub distinct: Option<BTreeSet<i64>>,
}

impl Summary {
    pub fn new(count: usize, value: impl Fn(usize) -> f64) -> Self {
        let (mut extremes, mut has_nan) = ([f64::INFINITY, f64::NEG_INFINITY], false);
        let (mut distinct, mut last) = (Some(BTreeSet::new()), f64::NAN);
        for value in (0..count).map(&value) {
            has_nan |= value.is_nan();
            extremes = [extremes[0].min(value), extremes[1].max(value)];
            if value != last
                && !value.is_nan()
                && let Some(seen) = &mut distinct
            {
                last = value;
                seen.insert(value as i64);
                distinct.take_if(|seen| value as i64 as f64 != value || seen.len() > MOST_LABELS);
            }
        }
        let sample =
            super::inliers::spread_sample(count, SAMPLE).map(value).filter(|value| value.is_finite());
        Self { extremes, has_nan, sample: sample.collect(), distinct }
    }

    pub fn and(mut self, other: Self) -> Self {
        self.extremes = [self.extremes[0].min(other.extremes[0]), self.extremes[1].max(other.extremes[1])];
        self.has_nan |= other.has_nan;
        self.sample.extend(other.sample);
        self.distinct = self.distinct.zip(other.distinct).map(|(mut all, more)| {
            all.extend(more);
            all
        });
        self
    }
}
