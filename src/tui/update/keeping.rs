//! What one of the user's files keeps of the view that the last was left in.
//!
//! Two versions of a model must be seen through one camera for their difference to show. The camera is framed
//! again only where that would show too little.

use cgmath::InnerSpace;

use super::camera::fit_to;
use super::display::refit;
use crate::mesh::Bounds;
use crate::scene::camera::named;
use crate::scene::field_colors::Quantity;
use crate::scene::{Extent, Filter, Scene};
use crate::settings::{Names, OrNone, Settings};
use crate::setup::{Setup, Stepper};
use crate::tui::state::{KeptView, State};
use crate::viewing::lens::Opening;
use crate::viewing::rig::Rig;
use crate::viewing::{Lens, Vec3};

/// Two models are versions of one if their centres and their radii differ by less than this share of a
/// radius.
const ALIKE: f64 = 0.25;
/// A model is mostly out of view if less than this share of its vertices is in the picture.
const LEAST_IN_VIEW: f64 = 0.5;
/// And it is tiny if it spans less than this share of the picture.
const LEAST_SPAN: f64 = 0.12;
const SAMPLE: usize = 2000;

/// Notes the view that is on screen, for the next file.
pub(super) fn keep(state: &mut State) {
    let (scene, setup) = (state.scene(), &state.setup);
    let extent = extent(scene);
    let mut choices = state.navigation.choices;
    if choices.placed.is_none() && !setup.framing.automatic {
        choices.placed = Some((setup.rig, extent));
    }
    let asked = state.kept_view.as_ref().map(|kept| kept.parts.clone());
    let asked = asked.unwrap_or_else(|| state.playlist.flags_for(state.playlist.shown.unwrap_or(0)));
    let (present, _) = without_missing(&asked, scene);
    let is_as_asked =
        Filter::new(&scene.parts, &present.over(&scene.settings)).is_ok_and(|it| it == scene.filter);
    let Settings { hide, only, .. } =
        if is_as_asked { asked } else { scene.filter.settings(&scene.parts, &scene.settings) };
    let parts = Settings { hide, only, ..Settings::default() };
    let camera_pose = setup.selection.camera.and_then(|index| Some(scene.cameras().get(index)?.pose));
    state.kept_view = Some(KeptView {
        setup: setup.clone(),
        choices,
        extent,
        camera_pose,
        settings: scene.settings.clone(),
        parts,
    });
}

/// Whether a scene takes a kept view. A lesson does not, nor does a scene file that gives another view.
pub(super) fn applies(kept: &KeptView, scene: &Scene) -> bool {
    scene.source.is_model() || (scene.settings == kept.settings && scene.lesson.steps.is_empty())
}

/// Settings without the names of parts, vertices, cameras and fields that a scene lacks, and those names.
pub(super) fn without_missing(settings: &Settings, scene: &Scene) -> (Settings, Vec<String>) {
    let mut settings = settings.clone();
    let has_part = |name: &String| scene.parts.named(std::slice::from_ref(name)).is_ok();
    let field = settings.color_by.clone().and_then(|name| name.0);
    let has_label = |name: &String| scene.parts.label(name, field.as_deref()).is_some();
    let mut missing: Vec<String> = Vec::new();
    for list in [&mut settings.hide, &mut settings.only] {
        if let Some(Names(names)) = list {
            missing.extend(names.extract_if(.., |name| !has_part(name) && !has_label(name)));
        }
        list.take_if(|names| names.0.is_empty());
    }
    missing.extend(settings.part.take_if(|name| !name.is_empty() && !has_part(name)));
    missing.extend(settings.select.take_if(|label| scene.labelled(label).is_none()));
    missing.extend(settings.camera.take_if(|name| named(scene.cameras(), name, scene.name()).is_err()));
    let lacks_field = |name: &mut OrNone<String>| {
        name.0.as_deref().is_some_and(|name| Quantity::named(&scene.parts.objects, name).is_err())
    };
    missing.extend(settings.color_by.take_if(lacks_field).and_then(|name| name.0));
    settings.finding = None;
    (settings, missing)
}

/// Gives the scene that has just opened a kept view. Returns whether a camera that the user placed was given
/// up.
pub(super) fn resume(state: &mut State, kept: &KeptView) -> bool {
    let fresh = state.setup.clone();
    let Setup { appearance, section, aids, layout, outside, panel, api, .. } = kept.setup;
    let stepper = kept.setup.stage().map(Stepper::at);
    state.setup = Setup { appearance, section, aids, layout, stepper, outside, panel, ..fresh.clone() };
    state.setup.color_by = kept.setup.color_by.for_scene(state.scene());
    if !state.scene().offers(appearance.materials) {
        state.setup.appearance.materials = fresh.appearance.materials;
    }
    state.navigation.choices = kept.choices;
    // With `--camera`, each file is seen through its own camera of that name.
    if fresh.selection.camera.is_some() && !kept.choices.has_steered {
        return false;
    }
    let is_version = are_versions(kept.extent, extent(state.scene()));
    let rig = match kept.choices.placed {
        Some((rig, placed_on)) => {
            let is_good =
                |coverage: Coverage| coverage.in_view >= LEAST_IN_VIEW && coverage.span >= LEAST_SPAN;
            (are_versions(placed_on, extent(state.scene())) || is_good(coverage(state, rig))).then_some(rig)
        }
        // A camera that has only been framed is kept while it shows all of a new version.
        None => (is_version && coverage(state, kept.setup.rig).in_view == 1.0).then_some(kept.setup.rig),
    };
    if let Some(rig) = rig {
        state.setup.rig = rig;
        state.setup.api = api;
        state.setup.selection.camera =
            state.scene().cameras().iter().position(|camera| Some(camera.pose) == kept.camera_pose);
        state.setup.framing.automatic = kept.choices.placed.is_none();
        return false;
    }
    if !is_version {
        state.setup.section = fresh.section;
        state.setup.aids.measure = fresh.aids.measure;
    }
    frame_again(state, kept);
    kept.choices.placed.is_some()
}

/// Frames the scene from the side that the user had turned to, if they had. If it stands another way up, it
/// keeps only their field of view, and whether that is in perspective.
fn frame_again(state: &mut State, kept: &KeptView) {
    let stands_alike = kept.setup.rig.vertical == state.setup.rig.vertical;
    if kept.choices.has_chosen_up_axis || (kept.choices.has_steered && stands_alike) {
        state.setup.rig = kept.setup.rig;
        state.setup.api = kept.setup.api;
        state.setup.framing.automatic = false;
    } else if let Lens { parallel, opening: opening @ Opening::Fov(_), .. } = kept.setup.rig.lens
        && kept.choices.has_steered
        && state.setup.rig.projection_matrix.is_none()
    {
        state.setup.rig.lens = Lens { parallel, opening, ..state.setup.rig.lens };
    }
    match (state.setup.framing.automatic, state.view()) {
        (false, Ok(view)) => fit_to(state, &view, None),
        _ => refit(state),
    }
}

fn extent(scene: &Scene) -> Extent {
    Extent { bounds: scene.bounds, radius: scene.radius }
}

fn are_versions(a: Extent, b: Extent) -> bool {
    let shift = (a.bounds.centre() - b.bounds.centre()).magnitude();
    shift.max((a.radius - b.radius).abs()) < ALIKE * a.radius.min(b.radius)
}

/// How well a camera shows a scene.
#[derive(Clone, Copy, Default)]
struct Coverage {
    /// The share of its vertices that is in the picture.
    in_view: f64,
    /// The larger of the shares of the picture's width and height that they span.
    span: f64,
}

fn coverage(state: &State, rig: Rig) -> Coverage {
    let setup = Setup { rig, ..state.setup.clone() };
    let Ok(view) = setup.view(state.scene(), state.picture_target().camera_viewport(setup.layout)) else {
        return Coverage::default();
    };
    let places = Vec::from_iter(state.scene().sample(SAMPLE).map(|point| view.place(point.into())));
    let seen = Vec::from_iter(places.iter().flatten().map(|&[x, y]| Vec3::new(x, y, 0.0)));
    let size = Bounds::of(seen.iter().copied()).size();
    Coverage { in_view: seen.len() as f64 / places.len().max(1) as f64, span: size.x.max(size.y) }
}
