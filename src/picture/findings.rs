//! Marking a scene's findings. Each has a shape as well as a colour, and shows through whatever is in front
//! of it.

use super::aids::corner_lines;
use super::content::Drawing;
use crate::raster::StrokeStyle;
use crate::scene::Scene;

/// More markers, labels or lines than these would bury the picture. The list has the largest findings first.
const MOST_MARKERS: usize = 300;
const MOST_LABELS: usize = 12;
const MOST_LINES: usize = 30_000;

pub(super) fn draw(scene: &Scene, selected: Option<usize>, drawing: &mut Drawing) {
    let list = scene.finding_list();
    if list.is_empty() {
        return;
    }
    let is_shown = scene.filter.shown(&scene.parts);
    // The kinds take turns, so that a thousand holes do not leave the one intersection unmarked.
    let runs = list.chunk_by(|a, b| a.kind == b.kind).flat_map(|run| 0..run.len());
    let mut order =
        Vec::from_iter(runs.zip(0..).filter(|&(rank, index)| rank < MOST_MARKERS || Some(index) == selected));
    order.retain(|&(_, index)| list[index].part.is_none_or(|part| is_shown[part]));
    order.sort_by_key(|&(rank, index)| (Some(index) != selected, rank));
    let mut lines_left = MOST_LINES;
    for (place, (_, index)) in order.into_iter().take(MOST_MARKERS).enumerate() {
        let finding = &list[index];
        let label =
            if place < MOST_LABELS { format!("{} {}", index + 1, finding.kind) } else { String::new() };
        drawing.mark(finding.at, finding.marker, label, Some(finding.color));
        // A long curve is dotted, and not cut short.
        for &[from, to] in finding.lines.iter().step_by(finding.lines.len() / (lines_left / 2 + 1) + 1) {
            drawing.line(from, to, finding.color, StrokeStyle::OnTop);
            lines_left = lines_left.saturating_sub(1);
        }
        if Some(index) == selected {
            corner_lines(finding.bounds, finding.color, drawing);
        }
    }
}
