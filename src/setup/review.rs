//! How the user's own matrices were read, and what is wrong with them.

use serde::Serialize;

use super::camera::{read_projection, signed_axes};
use crate::matrices::diagnosis::{Diagnosis, LINES_ARE_COLUMNS};
use crate::matrices::{self, EyeAxes, Kind, Order, Pasted, Reading, Slot, size_misfit};
use crate::settings::Settings;
use crate::viewing::pinhole::Pinhole;
use crate::viewing::rig::Rig;
use crate::viewing::{Api, Mat4};

/// How one matrix was read.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Account {
    pub setting: String,
    /// What the text called it, if anything.
    pub label: String,
    pub layout: String,
    /// What else the text held, and what was assumed.
    pub notes: Vec<String>,
}

/// A mistake in a matrix, which matters for as long as the camera has that matrix.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Warning {
    text: String,
    about: Part,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Part {
    View(Option<Mat4>),
    Lens(Option<Mat4>, Option<Pinhole>),
}

impl Part {
    fn of(slot: Slot, rig: &Rig) -> Self {
        match slot {
            Slot::Model | Slot::View | Slot::Pose => Self::View(rig.view_matrix),
            Slot::Projection | Slot::Intrinsics => Self::Lens(rig.projection_matrix, rig.lens.pinhole()),
        }
    }
}

/// A matrix that a setting gives, and the reading of it that is used.
struct Given<'a> {
    slot: Slot,
    pasted: &'a Pasted,
    reading: Reading,
    /// Whether its numbers fit only that reading's order.
    has_one_order: bool,
}

fn given_matrices(given: &Settings) -> Vec<Given<'_>> {
    let all = [
        (Slot::Model, given.model_matrix.as_ref()),
        (Slot::View, given.view_matrix.as_ref()),
        (Slot::Pose, given.pose.as_ref()),
        (Slot::Projection, given.projection_matrix.as_ref()),
        (Slot::Intrinsics, given.intrinsics.as_ref().and_then(|it| it.pasted.as_deref())),
    ];
    let read = |slot: Slot, pasted| {
        let mut all = matrices::readings(pasted);
        let is_placement = matches!(slot, Slot::Model | Slot::View | Slot::Pose);
        let orders =
            if is_placement { pasted.placement_orders() } else { all.iter().map(|it| it.order).collect() };
        let reading = match slot {
            Slot::Projection if all[0].kind != Kind::Unknown => read_projection(pasted, given),
            _ => Reading {
                order: orders[0],
                ..all.swap_remove(all.iter().position(|it| it.order == orders[0]).unwrap_or(0))
            },
        };
        let has_one_order = reading.shows_order(pasted) && orders.iter().all(|&order| order == reading.order);
        Given { slot, pasted, reading, has_one_order }
    };
    all.into_iter().filter_map(|(slot, pasted)| Some(read(slot, pasted?))).collect()
}

pub(crate) fn accounts(given: &Settings) -> Vec<Account> {
    let account = |Given { slot, pasted, reading, has_one_order }: Given<'_>| {
        let mut notes = pasted.notes.clone();
        let is_against_text = pasted.hints.grouped && pasted.hints.order == Order::RowMajor;
        if has_one_order && is_against_text && reading.order == Order::ColumnMajor {
            notes.push(LINES_ARE_COLUMNS.into());
        }
        if reading.lens_axes.signs() != [1.0; 2] {
            notes.push(
                "No convention has its signs, so they are moved into the view matrix. The pixels \
                 are the same."
                    .into(),
            );
        }
        if slot == Slot::Projection && reading.is_corner() {
            notes.push(
                "It is only a projection's upper left 3x3, so near and far are not its own. --near and \
                 --far set them."
                    .into(),
            );
        }
        Account {
            setting: slot.to_string(),
            label: pasted.label.clone(),
            layout: reading.order.to_string(),
            notes,
        }
    };
    given_matrices(given).into_iter().map(account).collect()
}

/// The `rig` is the one that the settings make.
pub(crate) fn warnings(given: &Settings, rig: &Rig) -> Vec<Warning> {
    let all = given_matrices(given);
    let mut found = Vec::new();
    let mut warn = |slot: Slot, text: String| {
        found.push(Warning { text: format!("{slot}: {text}"), about: Part::of(slot, rig) })
    };
    let first = all.iter().find(|matrix| matrix.has_one_order);
    for matrix in &all {
        matrix.faults().into_iter().for_each(|fault| warn(matrix.slot, fault));
        if let Some(first) =
            first.filter(|first| matrix.has_one_order && first.reading.order != matrix.reading.order)
        {
            let (order, other, slot) = (matrix.reading.order, first.reading.order, first.slot);
            let remedy =
                "If your code treats them alike, one is transposed. --matrix-layout reads all in one order";
            warn(matrix.slot, format!("It was read as {order}, but the {slot} as {other}. {remedy}."));
        }
    }
    let lens = if given.intrinsics.is_some() { Slot::Intrinsics } else { Slot::Projection };
    if given.has_product()
        && given.has_place()
        && rig.view_matrix.is_none_or(|view| view != Mat4::from_scale(1.0))
    {
        warn(lens, "It has a view in it, and the camera is applied as well. Leave the camera out.".into());
    }
    if given.has_matrix()
        && let Some((sentence, _)) = rig.lens.pinhole().and_then(size_misfit)
    {
        warn(lens, sentence);
    }
    let is_other = |api: &Api| api.convention().to_opengl() != rig.convention.to_opengl();
    if let Some(api) = signed_axes(given).map(EyeAxes::api).filter(is_other) {
        warn(
            lens,
            format!(
                "Its signs are for other axes than the convention's, and are dropped. To keep them, \
                 give --convention {api}."
            ),
        );
    }
    found
}

impl Given<'_> {
    /// What `explain` warns of, and whether it is the kind of matrix that its setting is for.
    fn faults(&self) -> Vec<String> {
        let Self { slot, pasted, reading, .. } = self;
        let Diagnosis { mut warnings, repairs, .. } = Diagnosis::new(reading, pasted);
        let is_about = |warning: &String, fault: &str| {
            repairs.iter().any(|it| it.fault == fault && it.sentence == *warning)
        };
        // K is held against the size that is in force, which a setting may have changed.
        warnings.retain(|warning| !is_about(warning, "image size"));
        let is_perspective = reading.projection.is_some_and(|projection| !projection.volume.parallel);
        match slot {
            Slot::Projection | Slot::Intrinsics => {}
            // A scaling or a mirror is a sound placement, and would be an odd parallel projection.
            _ if reading.projection.is_some() && !is_perspective => {
                warnings.retain(|it| is_about(it, "transposed"))
            }
            _ if (is_perspective || reading.pinhole.is_some())
                && warnings.is_empty()
                && *slot != Slot::Model =>
            {
                warnings.push(format!(
                    "It has a lens in it: it is a {} matrix. Give it as --projection-matrix.",
                    reading.kind
                ));
            }
            _ => {}
        }
        warnings
    }
}

impl Warning {
    /// What it says, if the camera still has the matrix that it is about.
    pub(super) fn text(&self, rig: &Rig) -> Option<&str> {
        [Slot::View, Slot::Projection]
            .map(|slot| Part::of(slot, rig))
            .contains(&self.about)
            .then_some(&self.text)
    }
}
