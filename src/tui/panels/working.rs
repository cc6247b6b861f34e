//! "Working": the sums of a lesson's step, with the view's numbers in them.

use ratatui::text::{Line, Span};

use super::context::Context;

pub(super) fn lines(context: &Context<'_>) -> Vec<Line<'static>> {
    let Context { state, tracer, .. } = context;
    let step = state.scene().lesson.step();
    if step.wording.working.is_empty() {
        return context.prose("A lesson's step shows its working here. This has none.").collect();
    }
    let symbols = state.setup.symbols(state.scene(), step, tracer.view);
    let scope = |name: &str| symbols.get(name);
    let typesetter = state.caption(&scope).typesetter;
    let mut lines =
        typesetter.lines(&typesetter.fill(&step.wording.working), context.width().saturating_sub(1));
    lines.iter_mut().for_each(|line| line.spans.insert(0, Span::raw(" ")));
    lines
}
