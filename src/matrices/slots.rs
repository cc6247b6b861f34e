//! Which of a text's matrices is the model matrix, which is the view, and which is the lens.

use cgmath::SquareMatrix;

use super::hints::{Hints, Role};
use super::paste::Paste;
use super::pasted::{Pasted, is_affine};
use super::ranking::readings;
use super::reading::Kind;
use crate::viewing::Api;

/// A place in the pipeline that the user can give a matrix for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
pub(crate) enum Slot {
    #[strum(to_string = "model-matrix")]
    Model,
    #[strum(to_string = "view-matrix")]
    View,
    #[strum(to_string = "pose")]
    Pose,
    #[strum(to_string = "projection-matrix")]
    Projection,
    #[strum(to_string = "intrinsics")]
    Intrinsics,
}

impl Slot {
    /// Its matrix from a text, with notes of what else was there. A text's only matrix is taken whatever it
    /// is.
    pub fn take(self, text: &str) -> Result<Pasted, String> {
        self.take_from(&text.parse()?)
    }

    pub fn take_from(self, paste: &Paste) -> Result<Pasted, String> {
        let count = paste.matrices.len();
        let index = paste.find(self).or((count == 1).then_some(0)).ok_or_else(|| {
            format!("none of the text's {count} matrices can be the {self}; `clipspace explain` says what they are")
        })?;
        let mut pasted = self.part_of(&paste.matrices[index]);
        pasted.notes.extend(
            (count > 1).then(|| format!("It is number {} of the text's {count} matrices.", index + 1)),
        );
        pasted.notes.extend(paste.left_out_note());
        Ok(pasted)
    }

    /// Where the text's K, R and t were multiplied together, a view or a pose is only R and t.
    fn part_of(self, pasted: &Pasted) -> Pasted {
        let reading = readings(pasted).swap_remove(0);
        let view = if pasted.composed && reading.kind == Kind::CameraMatrix { reading.view } else { None };
        let part = match self {
            Self::View => view.map(|(view, _)| view),
            Self::Pose => view.and_then(|(view, _)| view.invert()),
            _ => None,
        };
        let Some(matrix) = part else { return pasted.clone() };
        let hints = Hints { axes: Some(Api::OpenCv), ..Hints::default() };
        let notes = vec!["The text's K is no part of it.".to_owned()];
        Pasted { composed: true, hints, notes, ..Pasted::from_matrix(matrix) }
    }
}

impl Paste {
    /// The index of the matrix that fits a slot best, if any fits. Names count for more than numbers.
    pub fn find(&self, slot: Slot) -> Option<usize> {
        let model = self.model();
        let ranks = self.matrices.iter().enumerate().filter_map(|(index, pasted)| {
            let rank = match slot {
                _ if Some(index) == model => (slot == Slot::Model).then_some(0),
                Slot::Model => None,
                Slot::View => placement_rank(pasted, Role::View),
                Slot::Pose => placement_rank(pasted, Role::Pose),
                Slot::Projection => projection_rank(pasted),
                Slot::Intrinsics => {
                    let reading = readings(pasted).swap_remove(0);
                    reading.pinhole.map(|_| u8::from(reading.kind != Kind::Intrinsics))
                }
            };
            Some((rank?, index))
        });
        ranks.min().map(|(_, index)| index)
    }

    /// Without names, it is one that scales, or the one that the order says: model, view, projection, or the
    /// reverse.
    fn model(&self) -> Option<usize> {
        let all = || self.matrices.iter().enumerate();
        let is_unnamed = |pasted: &Pasted| pasted.hints.role.is_none() && !pasted.is_named(&["proj", "view"]);
        let placements = Vec::from_iter(all().filter(|(_, pasted)| is_placement(pasted)));
        let has_lens = all().any(|(_, pasted)| readings(pasted)[0].kind == Kind::Perspective);
        let scaled = placements.iter().find(|(_, pasted)| !pasted.is_rigid() && is_unnamed(pasted));
        match (all().find(|(_, pasted)| pasted.hints.is_model && is_placement(pasted)), &placements[..]) {
            (Some((index, _)), _) => Some(index),
            _ if self.matrices.len() == 1 => None,
            // The third is a parallel projection.
            (_, [(0, model), (1, view), (2, lens)])
                if !has_lens && is_unnamed(model) && view.is_rigid() && !lens.is_rigid() =>
            {
                Some(0)
            }
            (_, [_, _, ..]) if let Some((index, _)) = scaled => {
                Some(*index).filter(|&at| has_lens || at == 0)
            }
            (_, [first, second]) if has_lens => {
                let in_turn = if first.0 == 0 { [first, second] } else { [second, first] };
                in_turn.into_iter().find(|(_, pasted)| is_unnamed(pasted)).map(|(index, _)| *index)
            }
            _ => None,
        }
    }
}

/// A rotation alone, beside other matrices, is something else, such as the R that rectifies a stereo pair.
fn is_placement(pasted: &Pasted) -> bool {
    let order = pasted.placement_orders()[0];
    let has_lens = readings(pasted)[0].pinhole.is_some() || pasted.is_named(&["proj", "ortho", "mvp"]);
    pasted.numbers.len() > 9 && is_affine(pasted.matrix(order), pasted.errors(order)) && !has_lens
}

/// Lower is better.
fn placement_rank(pasted: &Pasted, role: Role) -> Option<u8> {
    if pasted.composed && readings(pasted)[0].kind == Kind::CameraMatrix {
        return Some(1);
    }
    is_placement(pasted).then(|| match pasted.hints.role {
        Some((said, _)) if said == role => u8::from(pasted.is_named(&["model"])),
        None if pasted.is_rigid() => 2,
        Some(_) => 3,
        None => 4,
    })
}

fn projection_rank(pasted: &Pasted) -> Option<u8> {
    let reading = readings(pasted).swap_remove(0);
    let is_projection = pasted.is_named(&["proj", "ortho", "persp"]);
    match reading.kind {
        _ if is_projection && !pasted.is_named(&["view", "model", "inv"]) => Some(0),
        Kind::Perspective => Some(1),
        _ if pasted.hints.role.is_some() && !is_projection && is_placement(pasted) => None,
        Kind::Orthographic | Kind::Oblique | Kind::Intrinsics => Some(2),
        _ => reading.is_product().then_some(3),
    }
}
