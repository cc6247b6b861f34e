//! SVG with true vector hidden lines: only what is seen is in the file, so a plotter can draw it.

use std::collections::{BTreeMap, HashSet};

use quick_xml::escape::escape;
use ratatui::layout::Rect;

use crate::color::Rgb;
use crate::mesh::polyline;
use crate::picture::labels::{self, PixelMetrics};
use crate::picture::{Backend, FRAME_TIME, Pane, PaneContent, Picture, PixelTarget, compose};
use crate::raster::RenderOptions;
use crate::raster::vector::{Segment, segments};
use crate::viewing::{CameraError, View, Viewport};

/// A position in hundredths of a pixel, so that ends that meet are equal.
type Position = [i64; 2];

/// Several pictures become the frames of an animation.
pub(crate) fn drawing(pictures: &[Picture<'_>], target: PixelTarget) -> Result<String, CameraError> {
    drawing_of_panes(pictures, target, |picture| target.layout(picture.scene, picture.setup))
}

/// The same, where `layout` gives each picture's panes, in pixels, and its camera.
pub(crate) fn drawing_of_panes(
    pictures: &[Picture<'_>],
    target: PixelTarget,
    layout: impl Fn(&Picture<'_>) -> Result<(Vec<Pane>, View), CameraError>,
) -> Result<String, CameraError> {
    let PixelTarget { width, height, paper, .. } = target;
    // The paper is a style and not a rectangle, which a plotter would trace.
    let size = format!(r#"width="{width}" height="{height}" viewBox="0 0 {width} {height}""#);
    let mut elements =
        vec![format!(r#"<svg xmlns="http://www.w3.org/2000/svg" {size} style="background:{paper}">"#)];
    elements.extend(pictures.first().map(|first| format!("<title>{}</title>", escape(first.scene.name()))));
    let stroke = 1.3 * target.line_width;
    let pen = format!(r#"stroke-width="{stroke:.2}" stroke-linecap="round" stroke-linejoin="round""#);
    for (index, picture) in pictures.iter().enumerate() {
        let visibility = if index > 0 { r#" visibility="hidden""# } else { "" };
        elements.push(format!(r#"<g fill="none" {pen}{visibility}>"#));
        elements.extend((pictures.len() > 1).then(|| animation(index, pictures.len())));
        let (panes, camera) = layout(picture)?;
        let options = target.options(picture.setup, 1);
        compose(picture, &panes, camera, &mut SvgBackend { elements: &mut elements, target, options })?;
        elements.push("</g>".to_owned());
    }
    Ok(elements.join("\n") + "\n</svg>\n")
}

/// The element that shows one frame of an animation for its share of the time.
fn animation(frame: usize, frames: usize) -> String {
    let [start, end] = [frame, frame + 1].map(|frame| frame as f64 / frames as f64);
    let duration = FRAME_TIME.as_secs_f64() * frames as f64;
    let timing = format!(r#"keyTimes="0;{start:.6};{end:.6}" dur="{duration:.2}s" repeatCount="indefinite""#);
    format!(
        r#"<animate attributeName="visibility" values="hidden;visible;hidden" calcMode="discrete" {timing}/>"#
    )
}

/// One path for each colour and style, with the dashed lines underneath.
fn paths(content: &PaneContent<'_>, corner: [f64; 2], target: PixelTarget) -> impl Iterator<Item = String> {
    let mut pens: BTreeMap<(bool, Rgb, bool), Vec<[Position; 2]>> = BTreeMap::new();
    for Segment { ends, color, broken, silhouette } in segments(&content.input) {
        let ends = ends.map(|end| [0, 1].map(|axis| ((corner[axis] + end[axis]) * 100.0).round() as i64));
        pens.entry((!broken, color, silhouette)).or_default().push(ends);
    }
    let dashes =
        format!(r#" stroke-opacity="0.55" stroke-dasharray="{0:.1} {0:.1}""#, 4.0 * target.line_width);
    let step = |(index, &[x, y]): (usize, &Position)| {
        format!("{}{} {}", if index == 0 { 'M' } else { 'L' }, x as f64 / 100.0, y as f64 / 100.0)
    };
    pens.into_iter().map(move |((whole, color, silhouette), pieces)| {
        let chains = if silhouette { without_specks(chains(pieces), target) } else { chains(pieces) };
        let steps: String = chains.iter().flat_map(|chain| chain.iter().enumerate().map(step)).collect();
        format!(r#"<path stroke="{color}"{} d="{steps}"/>"#, if whole { "" } else { &dashes })
    })
}

/// Joins pieces end to end, so that a pen is seldom lifted and dashes run on round corners.
fn chains(mut pieces: Vec<[Position; 2]>) -> Vec<Vec<Position>> {
    pieces.iter_mut().for_each(|piece| piece.sort_unstable());
    pieces.sort_unstable();
    pieces.dedup();
    polyline::link(&pieces, |_| 1.0).into_iter().map(|(_, chain)| chain).collect()
}

/// Drops the chains that are small and far from any other. A scan's true silhouette comes in many
/// short chains too, but they lie close together.
fn without_specks(mut chains: Vec<Vec<Position>>, target: PixelTarget) -> Vec<Vec<Position>> {
    let side = (300.0 * target.line_width) as i64;
    let square = |position: &Position| position.map(|coordinate| coordinate / side);
    let mut squares: HashSet<Position> = chains.iter().flatten().map(square).collect();
    let mut specks: HashSet<Position> = HashSet::new();
    for start in chains.iter().map(|chain| square(&chain[0])) {
        let (mut patch, mut next): (Vec<Position>, usize) = (squares.take(&start).into_iter().collect(), 0);
        while let Some(&[x, y]) = patch.get(next) {
            patch.extend((0..9).filter_map(|step| squares.take(&[x + step % 3 - 1, y + step / 3 - 1])));
            next += 1;
        }
        if patch.len() < 6 {
            specks.extend(patch);
        }
    }
    let long = |chain: &[Position]| {
        chain.iter().any(|point| (0..2).any(|axis| (point[axis] - chain[0][axis]).abs() > 4 * side))
    };
    chains.retain(|chain| long(chain) || !chain.iter().all(|point| specks.contains(&square(point))));
    chains
}

/// Adds the elements of each pane to a document.
struct SvgBackend<'a> {
    elements: &'a mut Vec<String>,
    target: PixelTarget,
    options: RenderOptions,
}

impl Backend for SvgBackend<'_> {
    fn options(&self) -> RenderOptions {
        self.options
    }

    fn viewport(&self, area: Rect) -> Viewport {
        Viewport::new(area.width.into(), area.height.into())
    }

    fn pane(&mut self, content: &PaneContent<'_>, area: Rect, titled: bool) {
        self.elements.extend(paths(content, [area.x, area.y].map(f64::from), self.target));
        let metrics = PixelMetrics { area, text_size: self.target.text_size };
        let font = format!(r#"font-family="sans-serif" font-size="{:.1}""#, metrics.text_size);
        for label in labels::arrange(content, &metrics, titled.then(|| metrics.title_anchor())).labels {
            let [x, y] = metrics.start(label.position);
            let color = label.color.unwrap_or(self.target.text_color());
            let text = escape(label.text);
            self.elements.push(format!(r#"<text x="{x:.1}" y="{y:.1}" fill="{color}" {font}>{text}</text>"#));
        }
    }
}
