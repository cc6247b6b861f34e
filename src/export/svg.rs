//! SVG with true vector hidden lines: only what is seen is in the file, so a plotter can draw it.

use std::collections::{BTreeMap, HashSet};
use std::time::Duration;

use base64::prelude::{BASE64_STANDARD, Engine};
use quick_xml::escape::escape;
use ratatui::layout::Rect;

use super::png;
use crate::color::Rgb;
use crate::mesh::polyline;
use crate::picture::labels::{self, Arrangement, LegendPlace, PixelMetrics};
use crate::picture::{Backend, ImageRenderer, Pane, PaneContent, Picture, PixelTarget, compose, legend};
use crate::raster::RenderOptions;
use crate::raster::vector::{Segment, segments};
use crate::viewing::{CameraError, View, Viewport};

/// A position in hundredths of a pixel, so that ends that meet are equal.
type Position = [i64; 2];

/// One picture, which fills the page.
pub(crate) fn drawing(picture: &Picture<'_>, target: PixelTarget) -> Result<String, CameraError> {
    let (panes, camera) = target.layout(picture.scene, picture.setup)?;
    Ok(document(
        picture.scene.name(),
        target,
        &[(elements(picture, target, &panes, camera)?, Duration::ZERO)],
    ))
}

/// A picture's elements, with its panes measured in pixels. A lesson about surfaces would be lost as lines
/// alone, and so would splats, and the colours of a field or of findings. Those are embedded as an image,
/// under their labels.
pub(crate) fn elements(
    picture: &Picture<'_>,
    target: PixelTarget,
    panes: &[Pane],
    camera: View,
) -> Result<Vec<String>, CameraError> {
    let is_lesson = !picture.scene.lesson.step().wording.title.is_empty();
    let mut elements = Vec::new();
    let has_meaningful_colors = picture.setup.color_by.colors.is_some()
        || picture.scene.findings.is_some()
        || picture.scene.splat_count() > 0;
    if (is_lesson || has_meaningful_colors) && picture.setup.appearance.style.shows_surfaces() {
        let image = ImageRenderer::default().render_panes(
            picture,
            PixelTarget { text_size: 0.0, ..target },
            panes,
            camera,
        )?;
        let data = BASE64_STANDARD.encode(png::bytes(image).unwrap_or_default());
        let size = format!(r#"width="{}" height="{}""#, target.width, target.height);
        elements.push(format!(r#"<image {size} href="data:image/png;base64,{data}"/>"#));
    }
    let options = target.options(picture.setup, 1);
    let has_lines = elements.is_empty();
    compose(picture, panes, camera, &mut SvgBackend { elements: &mut elements, target, options, has_lines })?;
    Ok(elements)
}

/// A page with some frames, each of which is its elements and how long it lasts. Several make an animation.
pub(crate) fn document(title: &str, page: PixelTarget, frames: &[(Vec<String>, Duration)]) -> String {
    let PixelTarget { width, height, paper, .. } = page;
    // The paper is a style and not a rectangle, which a plotter would trace.
    let size = format!(r#"width="{width}" height="{height}" viewBox="0 0 {width} {height}""#);
    let mut text = format!(r#"<svg xmlns="http://www.w3.org/2000/svg" {size} style="background:{paper}">"#);
    text += &format!("\n<title>{}</title>\n", escape(title));
    let pen = format!(
        r#"stroke-width="{:.2}" stroke-linecap="round" stroke-linejoin="round""#,
        1.3 * page.line_width
    );
    let whole: Duration = frames.iter().map(|(_, duration)| *duration).sum();
    let mut start = Duration::ZERO;
    for (index, (elements, duration)) in frames.iter().enumerate() {
        let visibility = if index > 0 { r#" visibility="hidden""# } else { "" };
        text += &format!("<g fill=\"none\" {pen}{visibility}>\n");
        let timing = (frames.len() > 1).then(|| animation([start, start + *duration], whole));
        timing.iter().chain(elements).for_each(|element| text.extend([element, "\n"]));
        text += "</g>\n";
        start += *duration;
    }
    text + "</svg>\n"
}

/// The element that shows one frame of an animation between two `times`.
fn animation(times: [Duration; 2], whole: Duration) -> String {
    let [start, end] = times.map(|time| time.div_duration_f64(whole));
    let timing = format!(
        r#"keyTimes="0;{start:.6};{end:.6}" dur="{:.2}s" repeatCount="indefinite""#,
        whole.as_secs_f64()
    );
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

/// A dot or, for a marker whose shape has a meaning, that shape. `size` is the size of the text.
fn marker_element(glyph: char, [x, y]: [f64; 2], size: f64, color: Rgb) -> String {
    let steps = match glyph {
        '◆' => "M0 -1L1 0L0 1L-1 0Z",
        '▲' => "M0 -1L1 1L-1 1Z",
        '▼' => "M0 1L1 -1L-1 -1Z",
        '□' => "M-1 -1H1V1H-1Z",
        '○' => "M-1 0A1 1 0 0 0 1 0A1 1 0 0 0 -1 0",
        '×' => "M-1 -1L1 1M-1 1L1 -1",
        '+' => "M-1 0H1M0 -1V1",
        '−' => "M-1 0H1",
        _ => return format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{:.1}" fill="{color}"/>"#, 0.22 * size),
    };
    let place = format!(r#"transform="translate({x:.1} {y:.1}) scale({:.2})""#, 0.26 * size);
    format!(r#"<path {place} stroke-width="0.4" stroke="{color}" d="{steps}"/>"#)
}

/// Adds the elements of each pane to a document.
struct SvgBackend<'a> {
    elements: &'a mut Vec<String>,
    target: PixelTarget,
    options: RenderOptions,
    has_lines: bool,
}

impl Backend for SvgBackend<'_> {
    fn options(&self) -> RenderOptions {
        self.options
    }

    fn viewport(&self, area: Rect) -> Viewport {
        Viewport::new(area.width.into(), area.height.into())
    }

    fn pane(&mut self, content: &PaneContent<'_>, area: Rect, titled: bool) {
        if self.has_lines {
            self.elements.extend(paths(content, [area.x, area.y].map(f64::from), self.target));
        }
        let metrics = PixelMetrics { area, text_size: self.target.text_size };
        let font = format!(r#"font-family="sans-serif" font-size="{:.1}""#, metrics.text_size);
        let Arrangement { labels, markers } =
            labels::arrange(content, &metrics, titled.then(|| metrics.title_anchor()));
        let ink = self.target.text_color();
        for marker in markers {
            let (at, color) = (metrics.start(marker.position), marker.color.unwrap_or(ink));
            self.elements.push(marker_element(marker.text, at, metrics.text_size, color));
        }
        for (row, LegendPlace { words, colors }) in metrics.place_legend(&legend::rows(content, None)) {
            let [left, top, right, bottom] = colors;
            let width = (right - left) / row.dots.len() as f64;
            for (x, dot) in (0..).map(|step| left + width * f64::from(step)).zip(&row.dots) {
                // Each reaches to the end, under those after it, so that no gaps show.
                let size = format!(r#"width="{:.1}" height="{:.1}""#, right - x, bottom - top);
                self.elements.push(format!(r#"<rect x="{x:.1}" y="{top:.1}" {size} fill="{}"/>"#, dot.color));
            }
            let gap = 0.5 * metrics.text_size;
            for (text, x, anchor) in [(&row.before, left - gap, "end"), (&row.after, right + gap, "start")] {
                let (text, place) = (escape(text.trim()), format!(r#"x="{x:.1}" y="{:.1}""#, words[0][1]));
                self.elements.push(format!(
                    r#"<text {place} text-anchor="{anchor}" fill="{ink}" {font}>{text}</text>"#
                ));
            }
        }
        // Over a shaded image, letters need an outline to be read.
        let (paper, width) = (self.target.paper, 0.3 * metrics.text_size);
        let outline = format!(r#" stroke="{paper}" stroke-width="{width:.1}" paint-order="stroke""#);
        let font = if self.has_lines { font } else { font + &outline };
        for label in labels {
            let [x, y] = metrics.start(label.position);
            let color = label.color.unwrap_or(self.target.text_color());
            let text = escape(label.text);
            self.elements.push(format!(r#"<text x="{x:.1}" y="{y:.1}" fill="{color}" {font}>{text}</text>"#));
        }
    }
}
