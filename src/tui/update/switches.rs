//! Turning things on and off, and stepping through the ways of drawing.

use crate::settings::{Glyphs, Layout, Panel, Style, cycle};
use crate::tui::action::{Effect, Switch};
use crate::tui::state::State;

const DEPTH_BITS: [u8; 6] = [0, 24, 16, 12, 8, 4];

impl State {
    pub(super) fn toggle(&mut self, switch: Switch) -> Option<Effect> {
        let aids = &mut self.setup.aids;
        match switch {
            Switch::Labels => self.next_labels(),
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
                self.setup.appearance.style =
                    if self.setup.appearance.style.shows_surfaces() { Style::Hidden } else { Style::Solid }
            }
            Switch::Pixels => match self.pixels.obstacle {
                Some(cause) => self.message = Some(format!("no pixels: {cause}")),
                None => self.pixels.choice = Some(!self.is_in_pixels()),
            },
            Switch::Panels if self.setup.panel == Panel::None => self.show_panel(self.panels.last),
            Switch::Panels if self.areas().panel.is_empty() => self.show_panel(self.setup.panel),
            Switch::Panels => self.show_panel(Panel::None),
            Switch::Caption => self.panels.caption ^= true,
            Switch::Spin => self.navigation.spinning ^= true,
            Switch::Mouse => {
                self.pointer.released ^= true;
                let words = if self.pointer.released {
                    "the mouse is free to select text; M takes it back"
                } else {
                    "the mouse steers"
                };
                self.message = Some(words.into());
                return Some(Effect::Mouse(!self.pointer.released));
            }
        }
        self.refit();
        None
    }

    /// Skips a choice that looks the same as `auto` did, so that every press shows something new.
    pub(super) fn next_glyphs(&mut self) {
        if self.is_in_pixels() {
            self.pixels.choice = Some(false);
            self.message = Some("characters; X goes back to pixels".into());
            return;
        }
        self.pixels.choice = Some(false);
        let before = self.screen.glyphs(&self.setup);
        self.setup.appearance.glyphs = cycle(self.setup.appearance.glyphs, 1);
        if self.setup.appearance.glyphs == before {
            self.setup.appearance.glyphs = cycle(before, 1);
        }
        let caution = if matches!(self.setup.appearance.glyphs, Glyphs::Sextant | Glyphs::Octant) {
            " (needs a recent font)"
        } else {
            ""
        };
        self.message = Some(format!("glyphs: {}{caution}", self.setup.appearance.glyphs));
    }

    fn next_labels(&mut self) {
        let (labels, words) = match self.setup.aids.labels {
            None => (Some(false), "off"),
            Some(false) => (Some(true), "all"),
            Some(true) => (None, "the selected object's"),
        };
        self.setup.aids.labels = labels;
        self.message = Some(format!("labels: {words}"));
    }

    pub(super) fn next_edges(&mut self) {
        self.setup.appearance.edges = cycle(self.setup.appearance.edges, 1);
        self.message = Some(format!("edges: {}", self.setup.appearance.edges));
    }

    /// Skips those for which the scene has nothing to show.
    pub(super) fn next_materials(&mut self) {
        let mut later = (1..).map(|steps| cycle(self.setup.appearance.materials, steps));
        self.setup.appearance.materials =
            later.find(|&materials| self.scene().offers(materials)).unwrap_or_default();
        self.message = Some(format!("materials: {}", self.setup.appearance.materials));
    }

    pub(super) fn next_depth_bits(&mut self) {
        let place = DEPTH_BITS.iter().position(|&bits| bits == self.setup.appearance.depth_bits);
        self.setup.appearance.depth_bits =
            DEPTH_BITS[place.map_or(0, |place| (place + 1) % DEPTH_BITS.len())];
        self.message = Some(match self.setup.appearance.depth_bits {
            0 => "depth buffer: floating point".into(),
            bits => format!("depth buffer: {bits} bits"),
        });
    }
}
