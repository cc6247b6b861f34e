//! `clipspace render`.

use std::io::{self, IsTerminal, Write};

use super::arguments::RenderArguments;
use super::{Failure, complain};
use crate::export::file::{self, IfExists};
use crate::export::{Page, png, svg, text};
use crate::picture::{Composer, Medium, Picture, Repertoire};
use crate::scene::{Scene, Setup};
use crate::settings::{ColorDepth, ColorWhen, Settings, Size};
use crate::terminal::Environment;

/// The most cells in a text picture, and the most pixels on a page.
const MAX_CELLS: usize = 4_000_000;
const MAX_PIXELS: usize = 1 << 27;
/// From this many frames, clusters repay the time that they take to build.
const CLUSTERED_FROM: u32 = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// Whatever suits standard output.
    Screen,
    Text,
    Ansi,
    Png,
    Svg,
}

pub(super) fn run(scene: &Scene, arguments: &RenderArguments, out: &mut dyn Write) -> Result<(), Failure> {
    let path = arguments.output.as_deref().filter(|path| path.as_os_str() != "-");
    let kind = match path
        .map(|path| path.extension().unwrap_or_default().to_string_lossy().to_lowercase())
        .as_deref()
    {
        None => Kind::Screen,
        Some("txt") => Kind::Text,
        Some("ans") => Kind::Ansi,
        Some("png") => Kind::Png,
        Some("svg") => Kind::Svg,
        Some(_) => {
            return Err(Failure::Usage("the output's name must end in .txt, .ans, .png or .svg".into()));
        }
    };
    let given = arguments.flags.0.over(&scene.settings);
    let cells = medium(&given, kind);
    let page = matches!(kind, Kind::Png | Kind::Svg).then(|| page(&cells, arguments.pixels)).transpose()?;
    if page.is_none() && usize::from(cells.columns) * usize::from(cells.rows) > MAX_CELLS {
        return Err(Failure::Usage(format!("--size is over the limit of {MAX_CELLS} cells")));
    }

    let medium = page.map_or(cells, |page| page.medium());
    let setups =
        turntable(scene, medium.setup(scene, &arguments.flags.0)?, &medium, arguments.frames.unwrap_or(1));
    if let Some(count) = setups[0].left_out(scene).filter(|_| setups[0].framed) {
        complain("warning", &format!("{}: {count}; `--fit all` takes in every point", scene.name()));
    }
    let pictures: Vec<Picture<'_>> = setups.iter().map(|setup| Picture::new(scene, setup)).collect();
    let fill = |out: &mut dyn Write| match page {
        Some(page) if kind == Kind::Png => png::write(&pictures, page, out),
        Some(page) => svg::write(&pictures, page, out),
        None => write_text(&pictures, &cells, out),
    };
    match path {
        None => Ok(fill(out)?),
        Some(path) => file::write(path, IfExists::Replace, fill)
            .map_err(|error| Failure::Input(format!("{}: cannot write: {error}", path.display()))),
    }
}

/// The cells of a picture that is printed, or of the one that `trace` describes.
pub(super) fn plain_medium(given: &Settings) -> Medium {
    let Size(columns, rows) = given.size.unwrap_or(Size(80, 24));
    Medium {
        cell_aspect: given.cell_aspect.unwrap_or(2.0),
        background: given.background.unwrap_or_default(),
        ..Medium::new(columns, rows)
    }
}

fn medium(given: &Settings, kind: Kind) -> Medium {
    let (environment, mut medium) = (Environment::current(), plain_medium(given));
    let on_screen = kind == Kind::Screen && io::stdout().is_terminal();
    if on_screen {
        let (size, cell_aspect) = crate::terminal::measure();
        medium.cell_aspect = given.cell_aspect.or(cell_aspect).unwrap_or(medium.cell_aspect);
        if let (columns @ 1.., rows @ 2.., None) = (size[0], size[1], given.size) {
            // One row is left for the prompt.
            (medium.columns, medium.rows) = (columns, rows - 1);
        }
    }
    medium.colors = match (kind, given.color.unwrap_or_default()) {
        (Kind::Screen, ColorWhen::Auto) if !on_screen => ColorDepth::None,
        (Kind::Screen, _) => environment.colors(given),
        (Kind::Ansi, ColorWhen::Auto | ColorWhen::Always) => given.palette.unwrap_or(ColorDepth::True),
        _ => ColorDepth::None,
    };
    if on_screen && environment.is_console() {
        medium.repertoire = Repertoire::Ascii;
    }
    medium
}

fn page(cells: &Medium, pixels: Option<Size>) -> Result<Page, Failure> {
    let (width, height) = match pixels {
        Some(Size(width, height)) => (f64::from(width), f64::from(height)),
        None => (12.0 * f64::from(cells.columns), (12.0 * cells.cell_aspect * f64::from(cells.rows)).round()),
    };
    if width.max(height) > 16384.0 || width * height > MAX_PIXELS as f64 {
        let limit = format!("16384 a side and {MAX_PIXELS} in all");
        return Err(Failure::Usage(format!(
            "{width}x{height} pixels is over the limit of {limit}; --size counts cells, and --pixels counts pixels"
        )));
    }
    Ok(Page { width: width as u16, height: height as u16, background: cells.background })
}

/// The setup at each stop of one orbit, framed so that the scene stays in the picture throughout.
fn turntable(scene: &Scene, mut setup: Setup, medium: &Medium, frames: u32) -> Vec<Setup> {
    if setup.framed && frames > 1 {
        setup.frame(scene, medium.camera_viewport(setup.layout).aspect, frames.min(24) as usize);
    }
    if frames >= CLUSTERED_FROM {
        scene.accelerate();
    }
    let stop = |frame: u32| {
        let mut setup = setup.clone();
        if frame > 0 {
            setup.rig.orbit(360.0 * f64::from(frame) / f64::from(frames), 0.0);
        }
        setup
    };
    (0..frames).map(stop).collect()
}

fn write_text(pictures: &[Picture<'_>], medium: &Medium, out: &mut dyn Write) -> io::Result<()> {
    let (mut composer, mut bytes) = (Composer::default(), Vec::new());
    for (index, picture) in pictures.iter().enumerate() {
        bytes.clear();
        bytes.extend((index > 0).then_some(b'\x0C'));
        text::append(composer.compose(picture, medium).map_err(io::Error::other)?, medium.colors, &mut bytes);
        out.write_all(&bytes)?;
    }
    Ok(())
}
