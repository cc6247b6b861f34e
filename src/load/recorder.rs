//! Taking down a field's values as a file is read. One that is not needed yet costs only its name.

use std::collections::HashMap;
use std::sync::atomic::Ordering::Relaxed;

use super::binary::Scalar;
use super::limits;
use super::progress::Progress;
use super::reading::Purpose;
use crate::mesh::Field;
use crate::mesh::field::{FieldValues, Kind, MOST_LABELS, length};

/// While browsing, this many numbers are kept in all, of fields that have not been asked for.
const SPARE: u64 = 6_000_000;

#[derive(Clone, Debug)]
pub(super) struct Recorder {
    pub name: String,
    pub components: usize,
    pub kind: Kind,
    keeps: bool,
    measures: bool,
    numbers: Vec<f64>,
    extremes: [f64; 2],
    words: HashMap<Vec<u8>, usize>,
}

impl Recorder {
    /// `rows` is an estimate of the count, and `scalar` is the type that the file stores.
    pub fn new(name: &str, components: usize, scalar: Scalar, rows: usize, progress: &Progress) -> Self {
        let (name, reading) = (limits::name(name), progress.reading());
        let has_room = || {
            let take = |kept: u64| Some(kept + (rows * components) as u64).filter(|&all| all <= SPARE);
            progress.spare_numbers.fetch_update(Relaxed, Relaxed, take).is_ok()
        };
        let keeps = match reading.purpose {
            _ if reading.shows(&name) => true,
            _ if !progress.can_read_again.load(Relaxed) => true,
            Purpose::Browsing => has_room(),
            Purpose::Picture | Purpose::Measuring => false,
        };
        Self {
            name,
            components,
            kind: if scalar.is_integer() { Kind::Integer } else { Kind::Real },
            keeps,
            measures: reading.purpose == Purpose::Measuring,
            numbers: Vec::new(),
            extremes: [f64::INFINITY, f64::NEG_INFINITY],
            words: HashMap::new(),
        }
    }

    /// If it is not, it need be given no values.
    #[inline]
    pub fn is_needed(&self) -> bool {
        self.keeps || self.measures
    }

    /// Takes the next row of a field that has one component.
    #[inline]
    pub fn add(&mut self, value: f64) {
        self.add_row(&[value]);
    }

    #[inline]
    pub fn add_row(&mut self, row: &[f64]) {
        if self.keeps {
            self.numbers.extend(row);
        }
        if self.measures {
            let value = if let &[only] = row { only } else { length(row) };
            self.extremes = [self.extremes[0].min(value), self.extremes[1].max(value)];
        }
    }

    /// Takes a count of `rows`, if they are needed, from a function of a row and a component.
    pub fn add_all(&mut self, rows: usize, value: impl Fn(usize, usize) -> f64) {
        let mut numbers = Vec::new();
        for row in 0..if self.is_needed() { rows } else { 0 } {
            numbers.clear();
            numbers.extend((0..self.components).map(|component| value(row, component)));
            self.add_row(&numbers);
        }
    }

    /// Takes a word in place of a number. Words are numbered as they come.
    pub fn add_word(&mut self, word: &[u8]) {
        if !self.words.contains_key(word) && self.words.len() < MOST_LABELS {
            self.words.insert(word.to_vec(), self.words.len());
        }
        self.add(self.words.get(word).map_or(f64::NAN, |&index| index as f64));
    }

    /// Makes what comes next the row with this index. Any that are skipped have no value. Returns how many
    /// numbers that has taken.
    pub fn skip_to(&mut self, row: usize) -> usize {
        let (before, after) = (self.numbers.len(), if self.keeps { row * self.components } else { 0 });
        self.numbers.resize(after, f64::NAN);
        after.saturating_sub(before)
    }

    /// Takes the rows that a copy of it has been given.
    #[cfg(feature = "laz")]
    pub fn append(&mut self, more: Self) {
        self.numbers.extend(more.numbers);
        self.extremes = [self.extremes[0].min(more.extremes[0]), self.extremes[1].max(more.extremes[1])];
    }

    pub fn finish(self) -> Field {
        let mut words = vec![String::new(); self.words.len()];
        self.words
            .iter()
            .for_each(|(word, &index)| words[index] = limits::name(&String::from_utf8_lossy(word)));
        let values = self.keeps.then_some(FieldValues { numbers: self.numbers, words });
        let mut field = Field::with(&self.name, self.components, values);
        field.kind = self.kind;
        field.extremes = self.measures.then_some(self.extremes);
        field
    }
}

pub(super) fn finish(recorders: impl IntoIterator<Item = Recorder>) -> Vec<Field> {
    recorders.into_iter().map(Recorder::finish).collect()
}
