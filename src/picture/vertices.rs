//! Choosing which vertices get a label.

use super::content::{Annotation, Picture};
use super::target::Subject;
use crate::color::Rgb;
use crate::inspect::trace::State;
use crate::scene::{Scene, VertexId};
use crate::viewing::View;

/// Up to this many vertices, even those without a label of their own are labelled.
const FEW: usize = 12;
/// More labels than this on one object would bury the picture, and so would four times as many in all.
const MOST: usize = 64;

/// The selected vertex comes first, so that its label gets the best place.
pub(super) fn annotations(picture: &Picture<'_>, camera: View, subject: Subject) -> Vec<Annotation> {
    let Picture { scene, setup, is_annotated, .. } = *picture;
    let labelled = setup.aids.labels.unwrap_or(is_annotated);
    let asked = setup.aids.labels == Some(true);
    let few = scene.vertex_count() <= FEW;
    let has_labels = |object: usize| few || !scene.objects[object].labels.is_empty();
    let follows_first = scene.vertex_count() > 0 && (has_labels(0) || setup.outside_stepper().is_some());
    let first = (is_annotated && labelled && follows_first).then_some(0);
    let selected = setup.selection.vertex.or(first).and_then(|row| scene.vertex(row));
    let annotation =
        |vertex: VertexId| Annotation::new(scene.position(vertex).extend(1.0), scene.label(vertex), None);
    let mut annotations =
        Vec::from_iter(selected.map(|vertex| Annotation { marker: Some('●'), ..annotation(vertex) }));
    if !labelled || (subject != Subject::Camera && !asked) {
        return annotations;
    }

    // By default only the selected vertex's object is labelled, which keeps the picture calm. With
    // `--labels`, bare numbers are shown only if there are no real labels.
    let any_labels = (0..scene.objects.len()).any(has_labels);
    let is_wanted = |&object: &usize| {
        if asked {
            has_labels(object) || !any_labels
        } else {
            has_labels(object) && selected.is_some_and(|vertex| vertex.object == object)
        }
    };
    let objects = (0..scene.objects.len()).filter(is_wanted).take(MOST);
    let tracer = picture.tracer(camera);
    for vertex in objects.flat_map(|object| spread(scene, object)).filter(|&vertex| Some(vertex) != selected)
    {
        if annotations.len() == 4 * MOST {
            break;
        }
        let hidden = subject == Subject::Camera && matches!(tracer.vertex(vertex).state, State::Hidden(_));
        if !(tracer.cuts_away(scene.position(vertex)) || (hidden && setup.appearance.style.hides_vertices()))
        {
            let marker = scene.objects[vertex.object].mesh.is_cloud().then_some('•');
            annotations.push(Annotation { marker, color: hidden.then_some(Rgb::GREY), ..annotation(vertex) });
        }
    }
    annotations
}

/// An even choice of an object's vertices, from among those that have labels if any has.
fn spread(scene: &Scene, object: usize) -> impl Iterator<Item = VertexId> {
    let placed = &scene.objects[object];
    let labelled = placed.labels.len().saturating_sub(placed.vertices_before);
    let named = if placed.labels.is_empty() { usize::MAX } else { labelled };
    let count = placed.mesh.positions.len().min(named);
    (0..count).step_by(count.div_ceil(MOST).max(1)).map(move |index| VertexId { object, index })
}
