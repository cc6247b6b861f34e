//! Earlier and later states of something, for undo and redo.

use std::collections::VecDeque;

/// No more steps than this can be undone.
const LONGEST: usize = 200;

#[derive(Clone, Debug)]
pub(super) struct History<T> {
    earlier: VecDeque<T>,
    later: Vec<T>,
}

impl<T> History<T> {
    pub fn new() -> Self {
        Self { earlier: VecDeque::new(), later: Vec::new() }
    }

    pub fn can_undo(&self) -> bool {
        !self.earlier.is_empty()
    }

    /// Notes the state before a change. What had been undone can then no longer be redone.
    pub fn push(&mut self, before: T) {
        if self.earlier.len() == LONGEST {
            self.earlier.pop_front();
        }
        self.earlier.push_back(before);
        self.later.clear();
    }

    pub fn undo(&mut self, present: T) -> Option<T> {
        let earlier = self.earlier.pop_back()?;
        self.later.push(present);
        Some(earlier)
    }

    pub fn redo(&mut self, present: T) -> Option<T> {
        let later = self.later.pop()?;
        self.earlier.push_back(present);
        Some(later)
    }
}
