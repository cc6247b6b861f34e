//! SVG with true vector hidden lines: only what is seen is in the file, so a plotter can draw it.

use std::collections::{BTreeMap, HashSet};
use std::io::{self, Write};

use quick_xml::escape::escape;

use super::lettering::{self, Words};
use super::page::{FRAME_TIME, Page};
use crate::picture::{Picture, Sheet};
use crate::raster::vector::{Segment, segments};
use crate::scene::{Rgb, chain};
use crate::viewing::Viewport;

/// A position in hundredths of a pixel, so that ends that meet are equal.
type Spot = [i64; 2];

pub(crate) fn write(pictures: &[Picture<'_>], page: Page, out: &mut dyn Write) -> io::Result<()> {
    let Page { width, height, .. } = page;
    // The paper is a style and not a rectangle, which a plotter would trace.
    let style = format!("background:{}", page.paper);
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" style="{style}">"#
    )?;
    for (index, picture) in pictures.iter().enumerate() {
        if index == 0 {
            writeln!(out, "<title>{}</title>", escape(picture.scene.name()))?;
        }
        let visibility = if index > 0 { r#" visibility="hidden""# } else { "" };
        writeln!(
            out,
            r#"<g fill="none" stroke-width="{:.2}" stroke-linecap="round" stroke-linejoin="round"{visibility}>"#,
            1.3 * page.line_width
        )?;
        if pictures.len() > 1 {
            let (count, duration) = (pictures.len() as f64, FRAME_TIME.as_secs_f64() * pictures.len() as f64);
            let times = format!("0;{:.6};{:.6}", index as f64 / count, (index + 1) as f64 / count);
            let timing = format!(
                r#"calcMode="discrete" keyTimes="{times}" dur="{duration:.2}s" repeatCount="indefinite""#
            );
            writeln!(
                out,
                r#"<animate attributeName="visibility" values="hidden;visible;hidden" {timing}/>"#
            )?;
        }
        let sheets = page.layout(picture).and_then(|(panes, camera)| page.sheets(picture, &panes, camera, 1));
        let sheets = sheets.map_err(io::Error::other)?;
        for (corner, sheet) in &sheets {
            lines(sheet, corner.map(f64::from), page, out)?;
            words(sheet, corner.map(f64::from), page, sheets.len() > 1, out)?;
        }
        writeln!(out, "</g>")?;
    }
    writeln!(out, "</svg>")
}

/// One path for each pen, with broken lines underneath.
fn lines(sheet: &Sheet<'_>, corner: [f64; 2], page: Page, out: &mut dyn Write) -> io::Result<()> {
    let mut pens: BTreeMap<(bool, Rgb, bool), Vec<[Spot; 2]>> = BTreeMap::new();
    for Segment { ends, color, broken, silhouette } in segments(&sheet.shot) {
        let ends = ends.map(|end| [0, 1].map(|axis| ((corner[axis] + end[axis]) * 100.0).round() as i64));
        pens.entry((!broken, color, silhouette)).or_default().push(ends);
    }
    for ((whole, color, silhouette), pieces) in pens {
        let dashes =
            format!(r#" stroke-opacity="0.55" stroke-dasharray="{0:.1} {0:.1}""#, 4.0 * page.line_width);
        write!(out, r#"<path stroke="{color}"{} d=""#, if whole { "" } else { &dashes })?;
        let chains = chains(pieces);
        for chain in if silhouette { without_specks(chains, page) } else { chains } {
            for (index, [x, y]) in chain.iter().enumerate() {
                write!(
                    out,
                    "{}{} {}",
                    if index == 0 { "M" } else { "L" },
                    *x as f64 / 100.0,
                    *y as f64 / 100.0
                )?;
            }
        }
        writeln!(out, r#""/>"#)?;
    }
    Ok(())
}

/// Joins pieces end to end, so that a pen is seldom lifted and dashes run on round corners.
fn chains(mut pieces: Vec<[Spot; 2]>) -> Vec<Vec<Spot>> {
    pieces.iter_mut().for_each(|piece| piece.sort_unstable());
    pieces.sort_unstable();
    pieces.dedup();
    chain::link(&pieces, |_| 1.0).into_iter().map(|(_, chain)| chain).collect()
}

/// Drops the chains that are small and far from any other. A scan's true silhouette comes in many
/// short chains too, but they lie close together.
fn without_specks(mut chains: Vec<Vec<Spot>>, page: Page) -> Vec<Vec<Spot>> {
    let side = (300.0 * page.line_width) as i64;
    let square = |spot: &Spot| spot.map(|coordinate| coordinate / side);
    let mut squares: HashSet<Spot> = chains.iter().flatten().map(square).collect();
    let mut specks: HashSet<Spot> = HashSet::new();
    for start in chains.iter().map(|chain| square(&chain[0])) {
        let (mut patch, mut next): (Vec<Spot>, usize) = (squares.take(&start).into_iter().collect(), 0);
        while let Some(&[x, y]) = patch.get(next) {
            patch.extend((0..9).filter_map(|step| squares.take(&[x + step % 3 - 1, y + step / 3 - 1])));
            next += 1;
        }
        specks.extend(patch.iter().filter(|_| patch.len() < 6));
    }
    let long = |chain: &[Spot]| {
        chain.iter().any(|spot| (0..2).any(|axis| (spot[axis] - chain[0][axis]).abs() > 4 * side))
    };
    chains.retain(|chain| long(chain) || !chain.iter().all(|spot| specks.contains(&square(spot))));
    chains
}

fn words(
    sheet: &Sheet<'_>,
    corner: [f64; 2],
    page: Page,
    titled: bool,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (Viewport { width, height, .. }, size) = (sheet.shot.view.viewport, page.text_size);
    for Words { at: [x, y], text, color } in
        lettering::arrange(sheet, corner, [width, height].map(f64::from), page, titled).0
    {
        let text = escape(&text);
        writeln!(
            out,
            r#"<text x="{x:.1}" y="{y:.1}" fill="{color}" font-family="sans-serif" font-size="{size:.1}">{text}</text>"#
        )?;
    }
    Ok(())
}
