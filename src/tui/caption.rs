//! The text under the picture: a scene's caption, or a step's title, caption and one thing to do.

use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::keymap::Keymap;
use super::theme::{Theme, wrap};
use crate::cells::plain;
use crate::color::Rgb;
use crate::formula::{Role, Scope, Template, Text};
use crate::scene::Scene;
use crate::settings::ColorDepth;

/// What a student has typed for a step's question.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Attempt {
    pub typed: String,
    pub is_right: bool,
    /// The right answer at the time. If the view changes that, the question is open again.
    pub answer: f64,
}

/// Fills in a step's text, and sets it in the viewer's styles.
#[derive(Clone, Copy)]
pub(super) struct Typesetter<'a> {
    pub scope: Scope<'a>,
    pub keymap: Keymap,
    pub theme: Theme,
    /// Whether it must be ASCII.
    pub is_plain: bool,
}

impl Typesetter<'_> {
    pub fn fill(&self, template: &Template) -> Text {
        let key = |line: &str| self.keymap.label(&[line]);
        let text = template.fill(self.scope, &key);
        if self.is_plain { text.respelled(plain::spelled) } else { text }
    }

    pub fn lines(&self, text: &Text, width: usize) -> Vec<Line<'static>> {
        let style = |role: Role| match role {
            Role::Words => Style::new(),
            Role::Key if self.theme.0.colors >= ColorDepth::Ansi256 => {
                self.theme.tint(Rgb::ORANGE).patch(Theme::STRONG)
            }
            Role::Key | Role::Lead => Theme::STRONG,
            Role::Value if self.theme.0.colors < ColorDepth::Ansi256 => Theme::STRONG,
            Role::Value => self.theme.tint(Rgb::CYAN),
            Role::Quiet => self.theme.muted(),
        };
        let line = |spans: Vec<crate::formula::Span>| {
            Line::from_iter(spans.into_iter().map(|it| Span::styled(it.text, style(it.role))))
        };
        text.lines(width).into_iter().map(line).collect()
    }
}

#[derive(Clone, Copy)]
pub(super) struct Caption<'a> {
    pub scene: &'a Scene,
    /// The chapter of the course that it is in.
    pub chapter: Option<&'static str>,
    pub attempt: Option<&'a Attempt>,
    pub typesetter: Typesetter<'a>,
}

impl Caption<'_> {
    /// The rows that it needs, before a question is answered and after.
    pub fn height(&self, width: usize) -> usize {
        let attempt = Attempt { typed: "0.000".into(), is_right: false, answer: 0.0 };
        [None, Some(&attempt)]
            .map(|attempt| Caption { attempt, ..*self }.lines(width).len())
            .into_iter()
            .max()
            .unwrap_or(0)
    }

    pub fn lines(&self, width: usize) -> Vec<Line<'static>> {
        let (wording, typesetter) = (&self.scene.lesson.step().wording, self.typesetter);
        let set = |lead: &str, template: &Template| {
            if template.is_empty() {
                Vec::new()
            } else {
                typesetter.lines(&typesetter.fill(template).after(lead, Role::Lead), width)
            }
        };
        let mut lines = Vec::from_iter(self.heading(width));
        match (&wording.question, self.attempt) {
            (Some(question), Some(attempt)) => {
                let verdict = if attempt.is_right {
                    format!("{:.20} is right. ", attempt.typed)
                } else {
                    format!("{:.20} is not right. ", attempt.typed)
                };
                lines.extend(set("Question: ", &question.text));
                lines.extend(set(&verdict, &question.solution));
            }
            _ if wording.caption.is_empty() => {
                lines.extend(wrap(&self.scene.caption, width).into_iter().map(Line::from))
            }
            _ => lines.extend(set("", &wording.caption)),
        }
        lines.extend(set("Try: ", &wording.task));
        if let (Some(question), None) = (&wording.question, self.attempt) {
            lines.extend(set("Question: ", &question.text));
        }
        lines
    }

    /// The title, and as much of the step's place as there is room for.
    fn heading(&self, width: usize) -> Option<Line<'static>> {
        let lesson = &self.scene.lesson;
        let title = self.typesetter.fill(&lesson.step().wording.title).plain();
        let place = match (lesson.index, lesson.steps.len()) {
            (Some(index), count @ 2..) => Some(format!("step {} of {count}", index + 1)),
            _ => None,
        };
        if title.is_empty() && place.is_none() {
            return None;
        }
        let mut line = Line::from(Span::styled(title, Theme::STRONG));
        for note in place.into_iter().chain(self.chapter.map(|chapter| format!("chapter: {chapter}"))) {
            let note =
                self.typesetter.theme.quiet(format!("{}{note}", if line.width() > 0 { "   " } else { "" }));
            if line.width() + note.width() <= width {
                line.push_span(note);
            }
        }
        Some(line)
    }
}
