//! What there is to open, and how opening it has gone.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::sync::Arc;

use super::lister::Job;
use super::loaded::Loaded;
use crate::analysis::request::Request;
use crate::load::text::printable;
use crate::load::{Input, Purpose, Reading, builtin};
use crate::scene::Scene;
use crate::settings::Settings;

/// The user's files as a film. One frame is read while the one before is on screen.
#[derive(Clone, Debug, Default)]
pub(super) struct Player {
    pub is_paused: bool,
    /// A few of the frames as one scene, once they have been read.
    pub series: Option<Arc<Scene>>,
    pub next: Next,
    /// How many frames' time has gone by since the last was shown, and how many were then to be skipped.
    pub clock: f64,
    pub skipped: usize,
}

#[derive(Clone, Debug, Default)]
pub(super) enum Next {
    #[default]
    Unasked,
    Reading,
    Ready(Input, Result<Arc<Loaded>, String>),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Loading {
    pub index: usize,
    /// What is being done, and how far that has got, from 0 to 1.
    pub activity: &'static str,
    pub share: f64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Playlist {
    /// The user's files, which were named on the command line or opened since, and then the lessons.
    pub inputs: Vec<Input>,
    /// The names that the user's were found from.
    pub sources: Job,
    pub player: Option<Player>,
    /// How many are the user's.
    pub named: usize,
    /// The input that was last asked for, and the one on screen. They differ after a failure.
    pub wanted: usize,
    pub shown: Option<usize>,
    /// The flags that apply to the input on screen.
    pub flags: Settings,
    /// The command line's flags, and the lesson that they were for if it named only that.
    command_line: Settings,
    lone_lesson: Option<Input>,
    /// In bytes. They are looked up when the list is opened.
    pub sizes: Arc<HashMap<PathBuf, u64>>,
    /// The analysis that follows each load.
    pub request: Option<Request>,
    /// How the model was arranged when an analysis was last begun or ended. It is taken when that load
    /// arrives.
    pub arrangement: Option<Settings>,
    pub loading: Option<Loading>,
    /// Shown until a load succeeds.
    pub failure: Option<String>,
    /// Why changes to the file will not be noticed, if they will not.
    pub unwatched: Option<String>,
}

impl Playlist {
    pub fn new(mut inputs: Vec<Input>, flags: Settings) -> Self {
        let lessons: Vec<Input> = builtin::names().into_iter().map(Input::Builtin).collect();
        let alone = lessons.iter().position(|lesson| inputs == [lesson.clone()]);
        let lone_lesson = if alone.is_some() { inputs.pop() } else { None };
        let named = inputs.len();
        inputs.extend(lessons);
        let wanted = alone.unwrap_or(0);
        Self {
            inputs,
            named,
            wanted,
            flags: flags.clone(),
            command_line: flags,
            lone_lesson,
            ..Self::default()
        }
    }

    /// Flags were meant for what was named with them, and would spoil another lesson.
    pub fn flags_for(&self, index: usize) -> Settings {
        let is_users = index < self.named && !matches!(self.inputs[index], Input::Awaited(_));
        let are_meant = self.lone_lesson.as_ref().map_or(is_users, |lone| *lone == self.inputs[index]);
        if are_meant {
            self.command_line.clone()
        } else {
            Settings { glyphs: self.command_line.glyphs, ..Settings::default() }
        }
    }

    /// How to read an input, when a `field` is being shown.
    pub fn reading(&self, index: usize, field: Option<&str>) -> Reading {
        let of_flags = Reading::new(&self.flags_for(index), Purpose::Browsing);
        Reading { field: field.map(str::to_owned).or(of_flags.field.clone()), ..of_flags }
    }

    /// Changes the flags that say how the user's files are read.
    pub fn read_with(&mut self, given: &Settings) {
        self.command_line = given.over(&self.command_line);
    }

    pub fn is_playing(&self) -> bool {
        self.player.as_ref().is_some_and(|player| !player.is_paused && player.series.is_some())
    }

    /// Makes some inputs the user's. Those on screen and being loaded stay in the list, even if their files
    /// have gone.
    pub fn replace(&mut self, mut inputs: Vec<Input>) {
        let mut indices =
            [Some(&mut self.wanted), self.shown.as_mut(), self.loading.as_mut().map(|it| &mut it.index)];
        for &index in indices.iter().flatten().map(|index| &**index).filter(|&&index| index < self.named) {
            if !inputs.contains(&self.inputs[index]) {
                inputs.insert(index.min(inputs.len()), self.inputs[index].clone());
            }
        }
        for index in indices.iter_mut().flatten() {
            **index = match index.checked_sub(self.named) {
                Some(lesson) => inputs.len() + lesson,
                None => inputs.iter().position(|input| *input == self.inputs[**index]).unwrap_or(0),
            };
        }
        let before = std::mem::replace(&mut self.named, inputs.len());
        self.inputs.splice(..before, inputs);
    }

    /// Whether the input that was last asked for is one of the user's.
    pub fn is_among_named(&self) -> bool {
        self.wanted < self.named
    }

    /// The input at an offset from the current one. From one of the user's files it is another of them, if
    /// there is one. The last lesson has no next.
    pub fn neighbour(&self, steps: isize) -> Option<usize> {
        let count = if self.is_among_named() { self.named } else { self.inputs.len() };
        let index = self.wanted as isize + steps;
        let is_past_the_course = !self.is_among_named() && index >= count as isize;
        (count > 1 && !is_past_the_course).then(|| index.rem_euclid(count as isize) as usize)
    }

    /// The number of the input among the user's files or among the lessons, from 1, and how many there are.
    pub fn place(&self) -> [usize; 2] {
        if self.is_among_named() {
            [self.wanted + 1, self.named]
        } else {
            [self.wanted + 1 - self.named, self.inputs.len() - self.named]
        }
    }

    /// The folder of the file at an `index`, if only that tells it from the next or the previous in the list.
    pub fn distinguishing_folder(&self, index: usize) -> Option<String> {
        let Input::File(path) = &self.inputs[index] else { return None };
        let has_its_name = |neighbour: usize| match self.inputs.get(neighbour) {
            Some(Input::File(other)) => other.file_name() == path.file_name(),
            _ => false,
        };
        let folder = path.parent()?.file_name()?.to_string_lossy();
        (has_its_name(index + 1) || has_its_name(index.wrapping_sub(1))).then(|| printable(&folder))
    }

    /// The chapter of the lesson on screen, if that is one of the course.
    pub fn chapter(&self) -> Option<&'static str> {
        if let Input::Builtin(name) = self.inputs[self.shown?] { builtin::chapter(name) } else { None }
    }

    /// Adds to the user's files those inputs that are not listed yet, and returns the index of the first.
    pub fn add(&mut self, inputs: &[Input]) -> Option<usize> {
        let listed: HashSet<&Input> = self.inputs.iter().collect();
        let new: Vec<Input> = inputs.iter().filter(|input| !listed.contains(input)).cloned().collect();
        let end = self.named;
        for index in self.shown.iter_mut().chain([&mut self.wanted]).filter(|index| **index >= end) {
            *index += new.len();
        }
        self.named += new.len();
        self.inputs.splice(end..end, new);
        self.inputs.iter().position(|input| Some(input) == inputs.first())
    }
}
