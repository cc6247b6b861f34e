//! The lines that lie on the meshes themselves: creases, seams, cuts and covered silhouettes.

use super::cuts;
use super::trail::{self, PixelChain, Priority};
use super::visibility::Visibility;
use crate::parallel;
use crate::raster::body::DrawItem;
use crate::raster::plan::FrameContext;
use crate::scene::curve::{self, Polyline};

/// Curves are shared among threads in batches of this many.
const BATCH: usize = 512;

pub(super) fn chains(frame: &FrameContext<'_>, visibility: &Visibility<'_>) -> Vec<PixelChain> {
    frame.items.iter().flat_map(|item| of_item(frame, item, visibility)).collect()
}

fn of_item(frame: &FrameContext<'_>, item: &DrawItem<'_>, visibility: &Visibility<'_>) -> Vec<PixelChain> {
    let options = frame.input.options;
    let simple = item.mesh.is_simple() && !frame.input.options.simplified;
    let silhouettes = if item.shows_covered_silhouettes(options) {
        curve::join(&item.silhouettes().collect::<Vec<_>>(), |vertex| item.mesh.polyline_vertex(vertex))
    } else {
        Vec::new()
    };
    let kinds: [(Priority, &[Polyline]); 3] = [
        (Priority::Crease, item.creases(options)),
        (Priority::Crease, item.seams.unwrap_or_default()),
        (Priority::Detail, &silhouettes),
    ];
    let cuts = cuts::of(frame.input, item);
    if cuts.is_empty() && kinds.iter().all(|(_, polylines)| polylines.is_empty()) {
        return Vec::new();
    }
    let batches = kinds.iter().flat_map(|&(priority, polylines)| {
        polylines.chunks(BATCH).map(move |polylines| (priority, polylines))
    });
    let trace = |(priority, polylines): (Priority, &[Polyline])| -> Vec<PixelChain> {
        let mut occlusion = visibility.test_for(Some(item));
        let chain = |polyline: &Polyline| {
            let fragments = trail::rasterize(item, &polyline.vertices, &mut occlusion);
            PixelChain { priority, size: polyline.reach * item.scale as f32, simple, fragments }
        };
        polylines.iter().map(chain).filter(|chain| !chain.fragments.is_empty()).collect()
    };
    let mut chains: Vec<PixelChain> =
        parallel::map_if(frame.bands.len() > 1, batches, trace).into_iter().flatten().collect();
    let mut occlusion = visibility.test_for(Some(item));
    let fragments = cuts.iter().flat_map(|cut| trail::rasterize(item, cut, &mut occlusion)).collect();
    chains.push(PixelChain { priority: Priority::Outline, size: 0.0, simple, fragments });
    chains
}
