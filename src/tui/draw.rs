//! The whole screen, from the state.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::style::Color;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Clear, Paragraph, Widget};

use super::areas::{Areas, LEAST_FRAME};
use super::keymap::key;
use super::loaded::Lod;
use super::theme::{Theme, shortened, wrap};
use super::{Mode, State, overlays, panels, status, strip};
use crate::cells::plain;
use crate::color::Rgb;
use crate::inspect::measure::Measurement;
use crate::inspect::verdict;
use crate::lesson::Diagram;
use crate::picture::Subject;
use crate::scene::Filter;
use crate::settings::{ColorDepth, Glyphs, Layout, Style};
use crate::setup::Setup;
use crate::terminal::WINDOW;
use crate::viewing::View;
use crate::viewing::preset::classify;

/// A caption may cover this many rows above its own.
const OVERFLOW: u16 = 2;

/// Draws into a blank buffer the size of the screen. Without the picture's `cells`, their places are
/// left as windows on an image.
pub(super) fn draw(state: &State, cells: Option<&Buffer>, buffer: &mut Buffer) {
    let (areas, theme) = (state.areas(), Theme(state.screen));
    if let (Ok(view), Some(_)) = (state.view(), state.playlist.shown) {
        surround(state, &areas, &view, buffer);
        picture(state, &areas, cells, buffer);
        why_empty(state, &areas, view, buffer);
        if let Some(stage) = state.setup.stage() {
            strip::line(stage, areas.strip.width.into(), theme).render(areas.strip, buffer);
        }
        panels::draw(state, &areas, view, buffer);
        if !areas.caption.is_empty() {
            caption(state, areas.caption, view, buffer);
        }
    } else {
        let name = state.playlist.inputs[state.playlist.wanted].name();
        theme.titled(&name).render(areas.frame.union(areas.panel), buffer);
    }
    if let Some(failure) = &state.playlist.failure {
        let lines = wrap(&format!("error: {failure}"), areas.picture.width.into());
        let area = Rect { height: areas.picture.height.min(lines.len() as u16), ..areas.picture };
        Clear.render(area, buffer);
        let style = theme.tint(Rgb::RED).patch(Theme::STRONG);
        Paragraph::new(lines.join("\n")).style(style).render(area, buffer);
    }
    overlays::draw(state, buffer);
    status::draw(state, areas.status, buffer);

    if state.screen.is_plain(&state.setup) {
        let pictorial = state.screen.glyphs(&state.setup) != Glyphs::Ascii;
        for cell in buffer.content.iter_mut().filter(|cell| !cell.symbol().is_ascii()) {
            let glyph = cell.symbol().chars().next().unwrap_or(' ');
            let stays = pictorial && plain::is_pictorial(glyph);
            cell.set_char(if stays { glyph } else { plain::to_ascii(glyph) });
        }
    }
}

/// The picture's border and the notices.
fn surround(state: &State, areas: &Areas, view: &View, buffer: &mut Buffer) {
    let (theme, setup) = (Theme(state.screen), &state.setup);
    let [place, named] = state.playlist.place();
    let count = if state.playlist.is_among_named() && named > 1 {
        format!(" {place}/{named}")
    } else {
        String::new()
    };
    let has_diagram = setup.layout == Layout::World && state.scene().lesson.step().diagram != Diagram::None;
    let folder = state.playlist.shown.and_then(|shown| state.playlist.distinguishing_folder(shown));
    let folder = folder.map_or(String::new(), |name| shortened(&name, 20) + "/");
    let name = Span::styled(format!(" {folder}{}{count} ", state.scene().name()), Theme::STRONG);
    let camera = setup.scene_camera(state.scene()).map(|camera| format!(" {:.40} ", camera.name));
    let is_shown_alone = |&part: &usize| state.scene().filter == Filter::alone(part);
    let version = state.scene().versions().and_then(|parts| parts.iter().position(is_shown_alone));
    let camera = version.map(|version| [" A, before ", " B, after "][version].to_owned()).or(camera);
    let camera = Span::styled(camera.unwrap_or_default(), theme.tint(Rgb::HIGHLIGHT));
    let has_class = setup.outside_stepper().is_none() && !has_diagram;
    let class = if has_class { class_title(view, setup, areas.frame.width) } else { String::new() };
    let style = theme.quiet(if has_diagram {
        String::new()
    } else {
        format!(" {} ", style_name(setup.appearance.style))
    });
    let seen = match setup.layout {
        _ if setup.outside_stepper().is_some() => " from outside ",
        _ if has_diagram => " diagram ",
        Layout::World => " world space ",
        Layout::Eye => " eye space ",
        Layout::Ndc if setup.outside.morph < 1.0 => " eye space → NDC ",
        Layout::Ndc => " NDC ",
        _ => "",
    };
    let measured = match (setup.aids.measure, state.pointer.measuring) {
        (Some(ends), None) => format!(" {} ", Measurement::new(state.scene(), ends)),
        _ => String::new(),
    };
    let measured = Span::styled(measured, theme.tint(Rgb::PINK));
    // What does not fit along the top goes along the bottom.
    let (mut top, mut bottom) = (Line::from(name), Line::default());
    let parts = [camera, measured, class.into(), Span::styled(seen, Theme::STRONG), style];
    for part in parts.into_iter().filter(|part| part.width() > 0) {
        let has_room = |line: &&mut Line<'_>| line.width() + part.width() + 3 <= areas.frame.width.into();
        let Some(line) = [&mut top, &mut bottom].into_iter().find(has_room) else { continue };
        line.extend((line.width() > 0).then(|| theme.quiet("─")).into_iter().chain([part]));
    }
    let note = match state.rate_limit {
        _ if state.offers_pixels() => Some(Span::raw(format!(" {} draws in pixels ", key("pixels")))),
        rate => rate.map(|rate| theme.quiet(format!(" --link-speed {}k ", rate / 1000.0))),
    };
    let has_room =
        |bottom: &Line<'_>, note: &Span<'_>| bottom.width() + note.width() + 3 <= areas.frame.width.into();
    if state.offers_pixels() && note.as_ref().is_some_and(|note| !has_room(&bottom, note)) {
        bottom = Line::default();
    }
    let note = note.filter(|note| has_room(&bottom, note));
    let block = theme.block(top).title_bottom(bottom.style(Color::Reset));
    block.title_bottom(Line::from_iter(note).style(Color::Reset).right_aligned()).render(areas.frame, buffer);
    // Among sixteen colours orange is yellow, which cannot be read on white.
    let alarm = if state.screen.colors < ColorDepth::Ansi256 { Rgb::RED } else { Rgb::ORANGE };
    Paragraph::new(state.notices().join("\n")).style(theme.tint(alarm)).render(areas.notices, buffer);
}

/// The kind of projection. Where there is no room for all of it, it loses its first word.
fn class_title(view: &View, setup: &Setup, width: u16) -> String {
    let class = format!(" {} ", classify(view, setup.rig.compass()));
    match class.split_once(',') {
        Some((_, rest)) if class.len() + 3 > width.into() => rest.to_owned(),
        _ => class,
    }
}

/// If its values have made it longer than was expected, it covers the bottom of the picture.
fn caption(state: &State, area: Rect, view: View, buffer: &mut Buffer) {
    let symbols = state.setup.symbols(state.scene(), state.scene().lesson.step(), view);
    let mut lines = state.caption(&|name| symbols.get(name)).lines(area.width.into());
    // On a screen too small for the text, the picture has no rows to spare.
    let spare = if state.areas().frame.height > LEAST_FRAME { OVERFLOW } else { 0 };
    let height = (lines.len().min(999) as u16).clamp(area.height, area.height + spare).min(area.bottom());
    if lines.len() > height.into() {
        lines.truncate(usize::from(height).saturating_sub(1));
        lines.push(Theme(state.screen).quiet("… a taller terminal shows the rest").into());
    }
    let area = Rect { y: area.bottom() - height, height, ..area };
    Clear.render(Rect { x: 0, width: area.width + 2, ..area }, buffer);
    Paragraph::new(lines).render(area, buffer);
}

fn picture(state: &State, areas: &Areas, cells: Option<&Buffer>, buffer: &mut Buffer) {
    for at in areas.image().positions() {
        match cells {
            Some(cells) => buffer[at].clone_from(&cells[at]),
            None => _ = buffer[at].set_symbol(WINDOW),
        }
    }
    let cursor = match state.mode {
        Mode::Cursor(cell) => Some(cell),
        _ if state.setup.stepper.is_some() && state.setup.outside_stepper().is_none() => {
            Some(state.inspected_cell())
        }
        _ => None,
    };
    if let Some([column, row]) = cursor {
        let pane = state.picture_target().camera_area(state.setup.layout);
        let at = (areas.picture.x + pane.x + column, areas.picture.y + pane.y + row);
        if let Some(cell) = buffer.cell_mut(at) {
            cell.reset();
            cell.set_char('+').set_style(Theme::SELECTED);
        }
    }
}

/// If the camera sees nothing, writes why at the top of its picture.
fn why_empty(state: &State, areas: &Areas, view: View, buffer: &mut Buffer) {
    let setup = &state.setup;
    let Some(pane) = areas.panes.iter().find(|pane| pane.subject == Subject::Camera) else { return };
    if setup.outside_stepper().is_some() || !state.loaded.is_prepared() {
        return;
    }
    let picture = state.picture(Lod::Full);
    let tracer = picture.tracer(view);
    let Some(verdict) = verdict::of_scene(&tracer, setup.appearance.style) else { return };
    let remedy = if tracer.cull.is_some() || verdict::blames_culling(&verdict) {
        format!("type {}", key("cull none"))
    } else {
        format!("{} to frame it", key("fit"))
    };
    let text = format!("{verdict} Press {} to see it from outside, or {remedy}.", key("layout world"));
    let pane = Rect { x: areas.picture.x + pane.area.x, y: areas.picture.y + pane.area.y, ..pane.area };
    let inside = pane.inner(Margin::new(1, 0));
    let lines = wrap(&text, inside.width.max(1).into());
    let area = Rect { height: inside.height.min(lines.len() as u16), ..inside };
    Clear.render(area, buffer);
    Paragraph::new(lines.join("\n")).style(Theme::STRONG).render(area, buffer);
}

fn style_name(style: Style) -> &'static str {
    match style {
        Style::Wire => "wire",
        Style::Hidden => "hidden lines",
        Style::Dashed => "dashed",
        Style::Solid => "solid",
        Style::Depth => "depth buffer",
        Style::Points => "points",
    }
}
