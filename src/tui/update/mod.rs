//! What each action does to the state. Nothing here does any I/O: it returns an [`Effect`] for that.

mod cameras;
mod entry;
mod measure;
mod opening;
mod parts;
mod pointer;
mod section;

use super::action::{Action, Effect, Entry, Move, Switch};
use super::loaded::Loaded;
use super::state::{Loading, Mode, State};
use super::steer::TURN;
use crate::export::command::Command;
use crate::picture::{Space, Subject};
use crate::scene::Setup;
use crate::settings::value::cycle;
use crate::settings::{Glyphs, Layout, Panel, Style};

/// In degrees a second.
const SPIN: f64 = 30.0;
/// How long the morph takes, in seconds.
const MORPH_TIME: f64 = 2.5;
const DEPTH_BITS: [u8; 6] = [0, 24, 16, 12, 8, 4];

impl State {
    pub(super) fn update(&mut self, action: Action) -> Option<Effect> {
        match action {
            Action::Tick(_) | Action::Resize(..) | Action::Release(..) => {}
            _ => self.message = None,
        }
        let covered = self.mode.is_overlay();
        match action {
            Action::Quit => return Some(Effect::Quit),
            Action::Redraw => return Some(Effect::Redraw),
            Action::Suspend => return Some(Effect::Suspend),
            Action::Tick(seconds) => self.tick(seconds),
            Action::Resize(columns, rows) => {
                (self.screen.columns, self.screen.rows) = (columns, rows);
                self.refit();
            }
            Action::Edit | Action::Entry(Entry::Accept) if self.is_choosing_an_end() => self.take_end(),
            Action::Entry(entry) => return self.enter(entry),
            Action::Press(..) | Action::Drag(..) | Action::Release(..) | Action::Wheel(..) => {
                return self.point(action);
            }
            Action::Paste(text) => self.paste(&text),
            Action::Cancel => return self.cancel(),
            Action::Help | Action::Picker | Action::Command if covered => self.mode = Mode::Steering,
            _ => {
                // Any other key puts an overlay away, and then does what it always does.
                if covered {
                    self.mode = Mode::Steering;
                }
                return self.command(action);
            }
        }
        None
    }

    fn command(&mut self, action: Action) -> Option<Effect> {
        let setup = &mut self.setup;
        match action {
            Action::Move(movement) => self.steer(movement),
            Action::Toggle(switch) => return self.toggle(switch),
            Action::Style(steps) => setup.style = cycle(setup.style, steps),
            Action::Edges => {
                setup.edges = cycle(setup.edges, 1);
                self.message = Some(format!("edges: {}", setup.edges));
            }
            Action::Materials => {
                let next = std::iter::successors(Some(setup.materials), |&last| Some(cycle(last, 1)));
                setup.materials = next.skip(1).find(|&it| self.loaded.scene.offers(it)).unwrap_or_default();
                self.message = Some(format!("materials: {}", setup.materials));
            }
            Action::Glyphs => self.next_glyphs(),
            Action::DepthBits => {
                let place =
                    DEPTH_BITS.iter().position(|&bits| bits == setup.depth_bits).map_or(0, |place| place + 1);
                setup.depth_bits = DEPTH_BITS[place % DEPTH_BITS.len()];
                self.message = Some(if setup.depth_bits == 0 {
                    "depth buffer: floating point".into()
                } else {
                    format!("depth buffer: {} bits", setup.depth_bits)
                });
            }
            Action::Layout(layout) => self.show(layout),
            // The comparison is for its lesson. Most scenes would look the same in both halves.
            Action::NextLayout if setup.layout == Layout::Pair => self.show(Layout::Camera),
            Action::NextLayout => self.show(cycle(self.setup.layout, 1)),
            Action::Steer => self.next_steering(),
            Action::Morph => self.morph(),
            Action::Panel(steps) => {
                let crowded_out =
                    self.setup.panel != Panel::None && !self.panels.asked && self.areas().panel.is_empty();
                self.show_panel(cycle(self.setup.panel, if crowded_out { 0 } else { steps }));
            }
            Action::Vertex(steps) => self.select(self.selected().saturating_add_signed(steps)),
            Action::Page(pages) => self.scroll_panel(pages * self.areas().table_rows() as isize),
            Action::Scene(steps) => {
                let among = if self.shelf.named > 1 && self.shelf.wanted < self.shelf.named {
                    self.shelf.named
                } else {
                    self.shelf.inputs.len()
                };
                return Some(
                    self.load((self.shelf.wanted as isize + steps).rem_euclid(among as isize) as usize),
                );
            }
            Action::Reset => {
                let Setup { glyphs, panel, .. } = self.setup;
                if let Ok(Some(scene)) = self.scene().chosen(&self.shelf.flags) {
                    self.loaded = Loaded::new(scene);
                }
                if let Ok(fresh) = self.opening(self.scene()) {
                    self.begin(Setup { glyphs, panel, ..fresh });
                }
                self.helm.spinning = false;
            }
            Action::Help => self.mode = Mode::Help(0),
            Action::Picker => self.mode = Mode::Picker(self.shelf.wanted),
            Action::Edit => self.mode = Mode::Edit { field: 0, typed: String::new() },
            Action::Measure => self.toggle_measuring(),
            Action::Section(cut) => self.cut(cut),
            Action::Part(choice) => self.choose(choice),
            Action::Camera(steps) => self.step_camera(steps),
            Action::Cursor => self.toggle_cursor(),
            Action::Save => {
                self.mode = Mode::Save(format!(
                    "{}-view.toml",
                    self.scene().name().split('.').next().unwrap_or_default()
                ))
            }
            Action::Command => {
                self.farewell = self
                    .shelf
                    .shown
                    .map(|shown| Command::new(&self.shelf.inputs[shown], self.scene(), &self.setup));
                self.mode = Mode::Command;
            }
            _ => {}
        }
        None
    }

    pub(super) fn load(&mut self, index: usize) -> Effect {
        self.shelf.wanted = index;
        self.shelf.loading = Some(Loading { index, share: 0.0 });
        Effect::Load(index)
    }

    fn cancel(&mut self) -> Option<Effect> {
        if self.is_choosing_an_end() {
            self.toggle_measuring();
            return None;
        }
        if std::mem::replace(&mut self.mode, Mode::Steering) != Mode::Steering {
            self.go_back();
            return None;
        }
        (self.pointer.pick, self.shelf.failure, self.setup.part) = (None, None, None);
        self.shelf.loading.take()?;
        self.message = Some("loading cancelled".into());
        Some(if self.shelf.shown.is_none() && self.shelf.named == 1 {
            Effect::Quit
        } else {
            Effect::CancelLoad
        })
    }

    fn tick(&mut self, seconds: f64) {
        if self.helm.spinning {
            let message = self.message.take();
            self.steer(Move::Orbit(SPIN * seconds / TURN, 0.0));
            self.message = message;
        }
        if self.helm.morphing {
            self.setup.morph = (self.setup.morph + seconds / MORPH_TIME).min(1.0);
            self.helm.morphing = self.setup.morph < 1.0;
        }
    }

    fn toggle(&mut self, switch: Switch) -> Option<Effect> {
        let aids = &mut self.setup.aids;
        match switch {
            Switch::Labels => {
                let next = [
                    (None, Some(false), "off"),
                    (Some(false), Some(true), "all"),
                    (Some(true), None, "the selected object's"),
                ];
                let (_, labels, words) = next.into_iter().find(|(from, ..)| *from == aids.labels)?;
                (aids.labels, self.message) = (labels, Some(format!("labels: {words}")));
            }
            Switch::Axes => aids.axes ^= true,
            Switch::Grid => aids.grid ^= true,
            Switch::Bounds => aids.bounds ^= true,
            Switch::Guides => {
                aids.guides ^= true;
                if aids.guides && self.setup.panel != Panel::None {
                    self.show_panel(Panel::Vanishing);
                }
            }
            Switch::Projectors => {
                aids.projectors ^= true;
                if !aids.projectors {
                    self.go_back();
                } else if self.setup.layout == Layout::Camera {
                    self.visit(Layout::Pair);
                }
            }
            Switch::Inset => {
                aids.inset ^= true;
                if aids.inset && self.setup.layout != Layout::Camera {
                    self.show(Layout::Camera);
                }
            }
            Switch::Shading => {
                self.setup.style =
                    if self.setup.style.shows_surfaces() { Style::Hidden } else { Style::Solid }
            }
            Switch::Pixels => match self.pixels.obstacle {
                Some(cause) => self.message = Some(format!("no pixels: {cause}")),
                None => self.pixels.choice = Some(!self.is_in_pixels()),
            },
            Switch::Panels if self.setup.panel == Panel::None => self.show_panel(self.panels.last),
            Switch::Panels if self.areas().panel.is_empty() => self.show_panel(self.setup.panel),
            Switch::Panels => self.show_panel(Panel::None),
            Switch::Caption => self.panels.caption ^= true,
            Switch::Spin => self.helm.spinning ^= true,
            Switch::Mouse => {
                self.pointer.released ^= true;
                self.message = Some(
                    if self.pointer.released {
                        "the mouse is free to select text; M takes it back"
                    } else {
                        "the mouse steers"
                    }
                    .into(),
                );
                return Some(Effect::Mouse(!self.pointer.released));
            }
        }
        self.refit();
        None
    }

    /// Skips a choice that looks the same as `auto` did, so that every press shows something new.
    fn next_glyphs(&mut self) {
        if self.is_in_pixels() {
            (self.pixels.choice, self.message) =
                (Some(false), Some("characters; X goes back to pixels".into()));
            return;
        }
        self.pixels.choice = Some(false);
        let before = self.screen.glyphs(&self.setup);
        self.setup.glyphs = cycle(self.setup.glyphs, 1);
        if self.setup.glyphs == before {
            self.setup.glyphs = cycle(before, 1);
        }
        let caution = if matches!(self.setup.glyphs, Glyphs::Sextant | Glyphs::Octant) {
            " (needs a recent font)"
        } else {
            ""
        };
        self.message = Some(format!("glyphs: {}{caution}", self.setup.glyphs));
    }

    /// Shows a layout until [`go_back`](Self::go_back), unless another is chosen first.
    fn visit(&mut self, layout: Layout) {
        let left = self.helm.left.unwrap_or(self.setup.layout);
        self.show(layout);
        self.helm.left = Some(left).filter(|&left| left != layout);
    }

    /// Ends a [visit](Self::visit), unless the cursor or the projectors still need it.
    fn go_back(&mut self) {
        let needed = self.setup.aids.projectors || matches!(self.mode, Mode::Cursor(_));
        self.helm.left.filter(|_| !needed).into_iter().for_each(|layout| self.show(layout));
    }

    fn show(&mut self, layout: Layout) {
        (self.setup.layout, self.helm.left) = (layout, None);
        self.steer_by_layout();
        self.refit();
        self.message =
            self.helm.observer.map(|_| "the arrows move the observer; w hands them to the camera".into());
    }

    fn show_panel(&mut self, panel: Panel) {
        if self.setup.panel != Panel::None {
            self.panels.last = self.setup.panel;
        }
        (self.setup.panel, self.panels.scroll, self.panels.asked) = (panel, 0, true);
        if panel != Panel::None && self.areas().panel.is_empty() {
            self.message = Some("the panels need a terminal of 70x14".into());
        }
        self.refit();
    }

    fn next_steering(&mut self) {
        let choices: Vec<Option<Space>> = [None]
            .into_iter()
            .chain(self.areas().panes.iter().filter_map(|pane| pane.subject.space()).map(Some))
            .collect();
        let place = choices.iter().position(|&choice| choice == self.helm.observer).unwrap_or(0);
        self.helm.observer = choices[(place + 1) % choices.len()];
        let names = ["world", "eye-space", "NDC"];
        self.message = Some(self.helm.observer.map_or("the arrows move the camera".into(), |space| {
            format!("the arrows move the {} observer", names[space as usize])
        }));
    }

    /// Plays the morph from its start, or pauses it, or carries on from a pause.
    fn morph(&mut self) {
        if !self.areas().panes.iter().any(|pane| pane.subject == Subject::Outside(Space::Ndc)) {
            self.show(Layout::Ndc);
        }
        self.helm.morphing ^= true;
        if self.helm.morphing {
            self.setup.morph %= 1.0;
        }
    }

    fn select(&mut self, row: usize) {
        self.setup.selected = self.scene().vertex_count().checked_sub(1).map(|last| row.min(last));
        self.stretch_dimension();
    }

    /// A table scrolls by moving its selection.
    fn scroll_panel(&mut self, lines: isize) {
        if matches!(self.setup.panel, Panel::Clip | Panel::Plane) {
            self.select(self.selected().saturating_add_signed(lines));
        } else if self.setup.panel == Panel::Parts {
            let last = self.scene().parts.list.len().saturating_sub(1);
            self.highlight(self.setup.part.map_or(0, |part| part.saturating_add_signed(lines).min(last)));
        } else {
            self.panels.scroll =
                self.panels.scroll.saturating_add_signed(lines).min(super::panels::overflow(self));
        }
    }
}
