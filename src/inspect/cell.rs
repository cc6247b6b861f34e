//! One cell's fragments in words and window depths, and how its dots became a character.

use serde::Serialize;

use crate::cells::Cell;
use crate::color::Rgb;
use crate::figures::significant;
use crate::raster::probe::{Outcome, Primitive, ProbedDot, ProbedFragment};
use crate::raster::{Dot, LineTest, RenderInput};
use crate::scene::{Object, VertexId};
use crate::settings::Glyphs;
use crate::viewing::DepthRange;

/// The bit of a braille character for each dot, in reading order.
const BRAILLE_BITS: [u32; 8] = [1, 8, 2, 16, 4, 32, 64, 128];
const BLANK_BRAILLE: u32 = 0x2800;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct FragmentReport {
    /// The name of its part.
    pub name: String,
    pub kind: &'static str,
    /// Which triangle, edge or point it is of.
    pub primitive: String,
    /// Window depth, as it was interpolated and as the buffer holds it.
    pub depth: f64,
    pub stored: f64,
    pub won: bool,
    /// What became of it, in one word and in a sentence.
    pub verdict: &'static str,
    pub reason: String,
    /// A triangle's, in square dots, and the same as shares of their sum.
    pub edge_functions: Option<[f64; 3]>,
    pub weights: Option<[f64; 3]>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct DotReport {
    pub fragments: Vec<FragmentReport>,
    #[serde(skip)]
    pub shaded: Dot,
    /// In braille, whether the character has the dot.
    pub on: Option<bool>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct CellReport {
    pub cell: [u16; 2],
    pub glyph: char,
    pub dots: Vec<DotReport>,
    /// How the character was chosen, and how its colours were.
    pub encoding: [String; 2],
    #[serde(skip)]
    pub drawn: Cell,
}

impl DotReport {
    /// Whether any of its fragments got this verdict.
    pub fn has(&self, verdict: &str) -> bool {
        self.fragments.iter().any(|fragment| fragment.verdict == verdict)
    }
}

impl CellReport {
    /// `drawn` is what the cell's dots became, in these `glyphs`.
    pub fn new(
        input: &RenderInput<'_>,
        cell: [u16; 2],
        dots: &[ProbedDot],
        drawn: Cell,
        glyphs: Glyphs,
    ) -> Self {
        let pattern = u32::from(drawn.glyph).checked_sub(BLANK_BRAILLE).filter(|&bits| bits < 256);
        let pattern = pattern.or((drawn.glyph == ' ' && glyphs == Glyphs::Braille).then_some(0));
        let report = |(dot, bit): (&ProbedDot, u32)| DotReport {
            fragments: dot
                .fragments
                .iter()
                .map(|fragment| Reporter { input, dot }.fragment(fragment))
                .collect(),
            shaded: dot.shaded,
            on: pattern.map(|pattern| pattern & bit != 0),
        };
        let dots = dots.iter().zip(BRAILLE_BITS).map(report).collect();
        Self {
            cell,
            glyph: drawn.glyph,
            dots,
            encoding: [character(input, pattern, glyphs), colors(drawn)],
            drawn,
        }
    }

    /// The dot that has most to show: a tie of depths, a line that was hidden, or just the most fragments.
    pub fn likeliest_dot(&self) -> usize {
        let interest = |dot: &DotReport| (dot.has("tied"), dot.has("hidden"), dot.fragments.len());
        (0..self.dots.len()).rev().max_by_key(|&dot| interest(&self.dots[dot])).unwrap_or(0)
    }
}

fn character(input: &RenderInput<'_>, pattern: Option<u32>, glyphs: Glyphs) -> String {
    let options = input.options;
    let rule = if options.style.shows_surfaces() && !options.is_shaded() {
        "A dot is on if it has a line, or if its light passes its threshold in a fixed dither."
    } else {
        "A dot is on if it has a line."
    };
    match pattern {
        Some(0) => format!("{rule} None is, so the cell is blank."),
        Some(pattern) => {
            let bits = Vec::from_iter(BRAILLE_BITS.iter().filter(|&bit| pattern & bit != 0).map(u32::to_string));
            format!("{rule} Each has a bit: U+2800 + {} = U+{:X}.", bits.join(" + "), BLANK_BRAILLE + pattern)
        }
        None if options.is_shaded() => {
            let samples = 8 * options.samples_per_dot().pow(2);
            format!("The block is the one that best parts the cell's {samples} samples into two colours.")
        }
        None if glyphs == Glyphs::Ascii => {
            "The character has the shape of the line through the cell, or as much ink as the surface has light.".into()
        }
        None => format!("{rule} The block is filled where they are on."),
    }
}

fn colors(cell: Cell) -> String {
    match [cell.foreground, cell.background].map(|color| color.as_ref().map(Rgb::to_string)) {
        [Some(front), Some(back)] => {
            format!("Its two parts have their samples' mean colours, {front} and {back}.")
        }
        [Some(only), None] | [None, Some(only)] if cell.glyph != ' ' || cell.background.is_some() => {
            format!(
                "A cell has one colour for all its dots, {only}: the nearest line's, or else its surface's."
            )
        }
        _ => "It has no colour.".into(),
    }
}

/// Puts one dot's fragments into words.
struct Reporter<'a> {
    input: &'a RenderInput<'a>,
    dot: &'a ProbedDot,
}

impl Reporter<'_> {
    fn fragment(&self, fragment: &ProbedFragment) -> FragmentReport {
        let (verdict, reason) = match fragment.outcome {
            Outcome::Tested { is_on_top, .. } => self.face_verdict(fragment, is_on_top),
            Outcome::Transparent { .. } => {
                ("blend", "It is transparent, so it is blended if it is in front, and not stored.".into())
            }
            Outcome::Disc => ("won", "Its disc is the nearest surface here.".into()),
            Outcome::Line(test, cover) => self.line_verdict(fragment, test, cover),
        };
        let edges = match fragment.outcome {
            Outcome::Tested { edges, .. } | Outcome::Transparent { edges } => Some(edges),
            _ => None,
        };
        let kind = match fragment.primitive {
            Primitive::Triangle { .. } => "face",
            Primitive::Point { .. } => "point",
            _ => "line",
        };
        FragmentReport {
            name: self.name(fragment.primitive),
            kind,
            primitive: self.describe(fragment.primitive),
            depth: self.window_depth(fragment.nearness),
            stored: self.stored_depth(fragment.stored),
            won: fragment.won,
            verdict,
            reason,
            edge_functions: edges,
            weights: edges.map(|edges| edges.map(|edge| edge / edges.iter().sum::<f64>())),
        }
    }

    fn face_verdict(&self, fragment: &ProbedFragment, is_on_top: bool) -> (&'static str, String) {
        let surfaces = || {
            self.dot
                .fragments
                .iter()
                .filter(|it| matches!(it.outcome, Outcome::Tested { .. } | Outcome::Disc))
        };
        let rival = surfaces().find(|other| {
            other.primitive != fragment.primitive && (other.won || other.stored == fragment.stored)
        });
        let winner = if fragment.won { rival } else { surfaces().find(|other| other.won).or(rival) };
        let name = match winner.map(|winner| winner.primitive) {
            Some(other) if self.name(other) == self.name(fragment.primitive) => {
                format!("its {}", self.describe(other))
            }
            Some(other) => self.name(other),
            None => "another surface".to_owned(),
        };
        let is_tie = winner.is_some_and(|winner| winner.stored == fragment.stored);
        let rounding = match self.input.options.depth_bits {
            0 => "They have the same depth".to_owned(),
            bits => format!("With {bits} bits both depths round to one value"),
        };
        match (fragment.won, is_tie) {
            (true, _) if !self.input.options.tests_depth => {
                ("won", "The depth test is off, and it came last.".into())
            }
            (false, _) if !self.input.options.tests_depth => {
                ("lost", format!("The depth test is off, and {name} came later."))
            }
            (true, _) if !is_on_top => {
                ("won", "It lies in one plane with another face, and was drawn again a little nearer.".into())
            }
            (false, _) if is_on_top => {
                ("lost", format!("It lies in one plane with {name}, which was drawn a little nearer."))
            }
            (true, true) => ("won", format!("{rounding}, and it came before {name}.")),
            (false, true) => ("tied", format!("{rounding}, and {name} came first.")),
            (true, false) if surfaces().count() == 1 => ("won", "No other surface is here.".into()),
            (true, false) => ("won", "It is the nearest.".into()),
            (false, false) => ("lost", format!("It is behind {name}.")),
        }
    }

    fn line_verdict(
        &self,
        fragment: &ProbedFragment,
        test: LineTest,
        cover: Option<Primitive>,
    ) -> (&'static str, String) {
        let depth = |nearness: f32| significant(self.window_depth(nearness), 5);
        let tested = match (test, cover) {
            (LineTest::Covered { nearness, .. }, Some(cover)) => {
                format!(
                    "{} of {} covers this very point, at {}",
                    self.describe(cover),
                    self.name(cover),
                    depth(nearness)
                )
            }
            (LineTest::Behind { nearness } | LineTest::Covered { nearness, .. }, _) => {
                format!(
                    "the four dots round it all hold nearer surfaces, the furthest at {}",
                    depth(nearness)
                )
            }
            (LineTest::Clear { is_exact: true, .. }, _) => {
                "no triangle at the four dots round it covers it".into()
            }
            (LineTest::Clear { nearness: 0.0, .. }, _) => "one of the four dots round it is empty".into(),
            (LineTest::Clear { nearness, .. }, _) if fragment.nearness < nearness => {
                let cause = if self.input.options.depth_bits > 0 { "and rounding bring" } else { "brings" };
                format!(
                    "a depth bias {cause} it as near as the furthest of the four dots round it, at {}",
                    depth(nearness)
                )
            }
            (LineTest::Clear { nearness, .. }, _) => {
                format!("it is not behind the furthest of the four dots round it, at {}", depth(nearness))
            }
            (LineTest::Untested, _) if matches!(fragment.primitive, Primitive::Traced { .. }) => {
                "it was traced on the surface".into()
            }
            (LineTest::Untested, _) => "it is not tested against surfaces".into(),
        };
        let has_rival =
            self.dot.fragments.iter().any(|other| other.won && matches!(other.outcome, Outcome::Line(..)));
        match (matches!(test, LineTest::Behind { .. } | LineTest::Covered { .. }), fragment.won) {
            (true, true) => ("dashed", format!("It fails, and is drawn as a dash: {tested}.")),
            (true, false) => ("hidden", format!("It fails: {tested}.")),
            (false, true) => ("won", format!("It passes: {tested}.")),
            (false, false) if has_rival => {
                ("lost", format!("It passes, as {tested}, but another line has the dot."))
            }
            (false, false) => {
                ("unused", format!("It passes, as {tested}, but was left out to keep lines apart."))
            }
        }
    }

    fn window_depth(&self, nearness: f32) -> f64 {
        let is_reversed = self.input.view.convention.depth_range == DepthRange::Reversed;
        if is_reversed { nearness.into() } else { 1.0 - f64::from(nearness) }
    }

    /// A rounded depth is a whole number of steps, which an `f32` only comes close to.
    fn stored_depth(&self, nearness: f32) -> f64 {
        let steps = f64::from(self.input.options.depth_bits).exp2() - 1.0;
        if steps == 0.0 {
            self.window_depth(nearness)
        } else {
            (self.window_depth(nearness) * steps).round() / steps
        }
    }

    fn object(&self, index: usize) -> Option<&Object> {
        self.input.scene.objects.get(index)
    }

    fn name(&self, primitive: Primitive) -> String {
        let part = match primitive {
            Primitive::Stroke => return "an aid".into(),
            Primitive::Triangle { object, face } => self.object(object).map(|object| object.part_of(face)),
            Primitive::Line { object, ends: [vertex, _] } | Primitive::Point { object, vertex } => {
                self.object(object).map(|object| object.part_at(vertex as usize))
            }
            Primitive::Traced { object } => self.object(object).map(|object| object.part),
        };
        part.map_or("the section's cap".into(), |part| self.input.scene.parts.list[part].name.clone())
    }

    fn describe(&self, primitive: Primitive) -> String {
        let (kind, object, vertices) = match primitive {
            Primitive::Triangle { object, face } => (
                "triangle",
                object,
                self.object(object).map_or(Vec::new(), |it| it.mesh.triangles[face].to_vec()),
            ),
            Primitive::Line { object, ends } => ("edge", object, ends.to_vec()),
            Primitive::Point { object, vertex } => ("point", object, vec![vertex]),
            Primitive::Traced { .. } => return "outline".into(),
            Primitive::Stroke => return "line".into(),
        };
        let label =
            |&index: &u32| format!(" {}", self.input.scene.label(VertexId { object, index: index as usize }));
        let labels: String =
            if self.object(object).is_some() { vertices.iter().map(label).collect() } else { String::new() };
        kind.to_owned() + &labels
    }
}
