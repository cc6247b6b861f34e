//! `clipspace render`.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use super::arguments::RenderArguments;
use super::failure::{Failure, complain};
use super::input::load_at_first_step;
use super::painter::Painter;
use crate::export::file::{self, IfExists};
use crate::export::format::Format;
use crate::export::{gif, png};
use crate::inspect::trace::Tracer;
use crate::inspect::verdict;
use crate::load::{self, Input, Progress, Purpose, Reading};
use crate::picture::film::{Files, Film, Frame};
use crate::picture::{CellTarget, PixelTarget, Repertoire};
use crate::scene::Scene;
use crate::settings::{ColorDepth, ColorWhen, Layout, Settings, Size, Style};
use crate::setup::review::{self, Account};
use crate::setup::{Setup, SetupError, arrange};
use crate::terminal::{self, Capabilities, Device, Environment, Graphics, inline, listener};
use crate::tui;
use crate::viewing::Viewport;

/// From this many frames, clusters repay the time that they take to build.
const CLUSTERED_FROM: usize = 4;

pub(super) fn run(input: &Input, arguments: &RenderArguments, out: &mut dyn Write) -> Result<(), Failure> {
    draw(input, &load_at_first_step(input, &arguments.flags.0)?, arguments, out)
}

/// Films some inputs. Only one is held at a time, beside a few that the camera and the colours are chosen by.
pub(super) fn play(
    frames: &[Input],
    arguments: &RenderArguments,
    out: &mut dyn Write,
) -> Result<(), Failure> {
    const SURVEYED: usize = 16;

    let flags = &arguments.flags.0;
    let load = |input: &Input| {
        let scene = tui::load(input, &Progress::new(Reading::new(flags, Purpose::Picture)))
            .map_err(|it| it.to_string())?;
        Ok(arrange(&scene, flags).map_err(|error| format!("{}: {error}", input.place()))?.unwrap_or(scene))
    };
    let mut first = load_at_first_step(&frames[0], flags)?;
    first.series = Some(load::survey(frames, SURVEYED, |input| load(input).ok()).into());
    let paths =
        frames.iter().filter_map(|input| if let Input::File(path) = input { Some(path) } else { None });
    first.source.files = first.source.files.iter().chain(paths).cloned().collect();
    let count = arguments.frames.map_or(frames.len(), |count| count as usize);
    let nth = |frame: usize| load(&frames[frame * (frames.len() - 1) / (count - 1).max(1)]);
    draw_film(&frames[0], &first, Some(Files::new(count, &nth)), arguments, out)
}

/// Draws a scene that has come of an input.
pub(super) fn draw(
    input: &Input,
    scene: &Scene,
    arguments: &RenderArguments,
    out: &mut dyn Write,
) -> Result<(), Failure> {
    draw_film(input, scene, None, arguments, out)
}

fn draw_film(
    input: &Input,
    scene: &Scene,
    files: Option<Files<'_>>,
    arguments: &RenderArguments,
    out: &mut dyn Write,
) -> Result<(), Failure> {
    let path = arguments.output.as_deref().filter(|path| path.as_os_str() != "-");
    // With no format, it is whatever suits standard output.
    let format = path.map(Format::of).transpose().map_err(|cause| Failure::Usage(cause.into()))?;
    path.map_or(Ok(()), |path| refuse_input(path, input, scene))?;
    let given = arguments.flags.0.over(&scene.settings);
    let on_screen = format.is_none() && io::stdout().is_terminal();
    let mut terminal = on_screen.then(Capabilities::current);
    let device = device(arguments.graphics, format, &given, terminal.as_mut())?;
    let cells = cell_target(&given, format, terminal.as_ref());
    let is_image = format.is_some_and(Format::is_image);
    let pixels = arguments.pixels.or_else(|| {
        (is_image && !arguments.panels).then(|| camera_image_size(scene, &arguments.flags.0, &cells))?
    });
    let image = (device.is_some() || is_image)
        .then(|| pixel_target(&cells, pixels, device, terminal.as_ref()))
        .transpose()?;
    if image.is_none() && !cells.is_within_limit() {
        return Err(Failure::Usage(format!("--size is over the limit of {} cells", CellTarget::MOST_CELLS)));
    }

    let shaded = shaded(scene, &given, image.is_some() || cells.colors != ColorDepth::None);
    let scene = shaded.as_ref().unwrap_or(scene);
    let mut painter = Painter::new(cells, image);
    if arguments.panels {
        painter.add_panels(input, scene, &arguments.flags.0)?;
    }
    let film = film(scene, files, arguments, &mut painter)?;
    warn(&film, &image.map_or(cells, |image| image.as_cells()), image.is_some(), arguments.panels);
    warn_of_matrices(&film.frame(0).setup, &given);
    let fitted = arguments.pixels.is_none().then_some([cells.columns, cells.rows].map(usize::from));
    let mut fill = |out: &mut dyn Write| {
        match (format, device) {
            (_, Some(device)) => painter.images(&film, |images| {
                let timed =
                    images.map(|frame| frame.map(|(image, duration)| (image, duration * on_screen.into())));
                inline::print(timed, &device, fitted, out)
            }),
            _ => write(format, &film, &mut painter, out),
        }?;
        film.failure().map_or(Ok(()), |cause| Err(io::Error::other(cause)))
    };
    let written = match path {
        None => Ok(fill(out)?),
        Some(path) => save(path, fill),
    };
    if let Some(warning) = scene.late_warning() {
        complain("warning", &format!("{}: {warning}", scene.name()));
    }
    film.failure().map_or(written, |cause| Err(Failure::Input(cause)))
}

fn refuse_input(output: &Path, input: &Input, scene: &Scene) -> Result<(), Failure> {
    // Standard input may be a file too.
    let piped = input.is_piped().then(|| PathBuf::from("/dev/stdin"));
    file::refuse_input(output, scene.source.files.iter().chain(&piped))
        .map_err(|error| cannot_write(output, &error))
}

fn write(
    format: Option<Format>,
    film: &Film<'_>,
    painter: &mut Painter,
    out: &mut dyn Write,
) -> io::Result<()> {
    match format {
        Some(Format::Png) => painter.images(film, |images| png::write(images, out)),
        Some(Format::Gif) => painter.images(film, |images| gif::write(images, out)),
        Some(Format::Svg) => out.write_all(painter.svg(film).map_err(io::Error::other)?.as_bytes()),
        _ => painter.text(film, out),
    }
}

/// Lines would not show a field or some findings, and points have no size in them. Without colour, though,
/// shading would bury the marks of findings.
fn shaded(scene: &Scene, given: &Settings, has_colors: bool) -> Option<Scene> {
    let has_field = given.color_by.as_ref().is_some_and(|name| name.0.is_some()) && given.edges.is_none();
    let is_wanted =
        if scene.findings.is_some() { has_colors } else { has_field || given.point_size.is_some() };
    let mut shaded = (is_wanted && given.style.is_none()).then(|| scene.clone())?;
    shaded.settings.style = Some(Style::Solid);
    Some(shaded)
}

fn save(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    // Once it is filled, the file has a temporary name for a moment. Ctrl-C must not leave that behind.
    let mut deferred = None;
    let written = file::write(path, IfExists::Replace, |out| {
        fill(out)?;
        deferred = Some(listener::defer_signals()?);
        Ok(())
    });
    if let Some(signal) = deferred.and_then(|caught| caught()) {
        listener::die(signal);
    }
    written.map_err(|error| cannot_write(path, &error))
}

fn cannot_write(path: &Path, error: &io::Error) -> Failure {
    Failure::Input(format!("{}: cannot write: {error}", path.display()))
}

/// It goes through any `files`, or else through the steps, if none of those is named. Otherwise it is one
/// orbit.
fn film<'a>(
    scene: &'a Scene,
    files: Option<Files<'a>>,
    arguments: &RenderArguments,
    painter: &mut Painter,
) -> Result<Film<'a>, SetupError> {
    let (flags, frames) = (&arguments.flags.0, arguments.frames.unwrap_or(1) as usize);
    if let Some(files) = files {
        let (setup, aspect) = painter.setup(scene, flags)?;
        return Ok(Film::of_files(scene, setup, aspect, files));
    }
    if frames >= CLUSTERED_FROM {
        scene.accelerate();
    }
    if frames > 1 && scene.lesson.steps.len() > 1 && flags.step.is_none() {
        return Film::of_steps(scene, flags, frames, |scene, flags| Ok(painter.setup(scene, flags)?.0));
    }
    let (setup, aspect) = painter.setup(scene, flags)?;
    Ok(Film::orbit(scene, setup, aspect, frames))
}

/// Says what is wrong with the user's matrices, and what was assumed about them.
fn warn_of_matrices(setup: &Setup, given: &Settings) {
    setup.matrix_warnings().for_each(|warning| complain("warning", warning));
    for Account { setting, notes, .. } in review::accounts(given) {
        notes.iter().for_each(|note| complain("note", &format!("{setting}: {note}")));
    }
    if given.projection_matrix.is_some()
        && let Some(note) = setup.framing_note()
    {
        complain("note", &note);
    }
}

/// Says what the picture leaves out. With panels, it says itself why it is empty.
fn warn(film: &Film<'_>, target: &CellTarget, is_image: bool, has_panels: bool) {
    let Frame { scene, setup } = film.frame(0);
    if setup.framing.automatic
        && let Some(count) = setup.left_out(&scene)
    {
        complain("warning", &format!("{}: {count}; `--fit all` takes in every point", scene.name()));
    }
    if let Some(warning) = setup.missing_readings(&scene) {
        complain("warning", &format!("{}: {warning}", scene.name()));
    }
    if let Some(note) = setup.undistorted() {
        complain("note", note);
    }
    if !has_panels && let Some(verdict) = why_empty(film, target, is_image) {
        complain("warning", &format!("{}: {verdict}", scene.name()));
    }
    if film.frames < film.stops.len() {
        complain(
            "warning",
            &format!(
                "{}: {} frames leave out some of its {} steps",
                scene.name(),
                film.frames,
                film.stops.len()
            ),
        );
    }
}

/// Why the camera sees nothing, if it sees nothing in any frame. A pixel is a whole cell of an image's
/// `target`.
fn why_empty(film: &Film<'_>, target: &CellTarget, is_image: bool) -> Option<String> {
    let verdict = |Frame { scene, setup }: Frame<'_>| {
        let cells = target.camera_viewport(setup.layout);
        let viewport = if is_image { Viewport::new(cells.width / 2, cells.height / 4) } else { cells };
        verdict::of_scene(
            &Tracer::new(&scene, &setup, setup.view(&scene, viewport).ok()?),
            setup.appearance.style,
        )
    };
    (0..film.frames)
        .map(|frame| verdict(film.frame(frame)))
        .collect::<Option<Vec<String>>>()?
        .into_iter()
        .next()
}

/// The size of the camera's own image, unless another is asked for. A file of that size can be laid over
/// the photograph.
fn camera_image_size(scene: &Scene, flags: &Settings, cells: &CellTarget) -> Option<Size> {
    let given = flags.over(&scene.settings);
    let has_image = given.camera.is_some() || given.intrinsics.is_some() || given.image_size.is_some();
    if !has_image || given.size.is_some() || given.layout.unwrap_or_default() != Layout::Camera {
        return None;
    }
    let size @ [width, height] = cells.setup(scene, flags).ok()?.rig.pixels()?;
    size.iter().all(|side| (16.0..=8192.0).contains(side)).then_some(Size(width as u16, height as u16))
}

/// The cells of a picture that is printed, or of the one that `trace` describes.
pub(super) fn plain_target(given: &Settings) -> CellTarget {
    let Size(columns, rows) = given.size.unwrap_or(Size(80, 24));
    CellTarget {
        cell_aspect: given.cell_aspect.unwrap_or(2.0),
        background: given.background.unwrap_or_default(),
        ..CellTarget::new(columns, rows)
    }
}

/// How to print an image, if one is to be printed. Only a `terminal` is asked.
fn device(
    graphics: Graphics,
    format: Option<Format>,
    given: &Settings,
    terminal: Option<&mut Capabilities>,
) -> Result<Option<Device>, Failure> {
    let is_refused = graphics.protocol().is_none() && Environment::current().refuses_color(given);
    let graphics = if is_refused { Graphics::None } else { graphics };
    match (terminal, graphics.protocol()) {
        (Some(terminal), forced) => {
            // Asking takes any keys that were typed ahead, so for colours alone it is done only where
            // COLORTERM is likely to have been dropped.
            let is_asked = terminal.environment.over_ssh || terminal.is_worth_asking(graphics);
            let colors = is_asked && terminal.may_have_more_colors(given);
            inline::ask(terminal, graphics, colors)?;
            let device = terminal.device(graphics);
            if let (Err(cause), Some(_)) = (device, forced) {
                complain("warning", &format!("no pixels: {cause}"));
            }
            Ok(device.ok().filter(|device| forced.is_some() || !device.is_relayed() || device.is_virtual()))
        }
        (None, None) => Ok(None),
        (None, Some(protocol)) if matches!(format, None | Some(Format::Ansi)) => {
            // A previewer takes the bytes down a pipe, and shows them on the terminal that we share.
            let cell = if format.is_none() { terminal::Size::current().cell() } else { None };
            let usual = [
                PixelTarget::CELL_WIDTH,
                (PixelTarget::CELL_WIDTH * given.cell_aspect.unwrap_or(2.0)).max(1.0),
            ];
            let mut device = Device::new(protocol);
            device.cell = cell.unwrap_or(usual.map(|side| side.round() as u16));
            Ok(Some(device))
        }
        (None, Some(_)) => {
            Err(Failure::Usage("--graphics goes to standard output, or to a file that ends in .ans".into()))
        }
    }
}

fn cell_target(given: &Settings, format: Option<Format>, terminal: Option<&Capabilities>) -> CellTarget {
    let environment = Environment::current();
    let mut target = plain_target(given);
    let on_screen = terminal.is_some();
    if let Some(terminal) = terminal {
        target.cell_aspect = given.cell_aspect.or(terminal.cell_aspect()).unwrap_or(target.cell_aspect);
        if let ((columns @ 1.., rows @ 2..), None) = (terminal.size.cells.into(), given.size) {
            // One row is left for the prompt.
            target.columns = columns;
            target.rows = rows - 1;
        }
    }
    target.colors = match (format, given.color.unwrap_or_default()) {
        (None, ColorWhen::Auto) if !on_screen => ColorDepth::None,
        (None, _) => terminal.map_or(environment.colors(given), |terminal| terminal.colors(given)),
        (Some(Format::Ansi), ColorWhen::Auto | ColorWhen::Always) => {
            given.palette.unwrap_or(ColorDepth::True)
        }
        _ => ColorDepth::None,
    };
    if on_screen && environment.is_console() {
        target.repertoire = Repertoire::Ascii;
    }
    target
}

fn pixel_target(
    cells: &CellTarget,
    pixels: Option<Size>,
    device: Option<Device>,
    terminal: Option<&Capabilities>,
) -> Result<PixelTarget, Failure> {
    let cell = device
        .map_or([PixelTarget::CELL_WIDTH, PixelTarget::CELL_WIDTH * cells.cell_aspect], |device| {
            device.cell.map(f64::from)
        });
    let (width, height) = match pixels {
        Some(Size(width, height)) => (f64::from(width), f64::from(height)),
        None => (cell[0] * f64::from(cells.columns), (cell[1] * f64::from(cells.rows)).round()),
    };
    if !PixelTarget::is_within_limit(width, height) {
        let limit = format!("{} a side and {} in all", PixelTarget::LONGEST, PixelTarget::MOST);
        let advice = "--size counts cells, and --pixels counts pixels";
        return Err(Failure::Usage(format!(
            "{width}x{height} pixels is over the limit of {limit}; {advice}"
        )));
    }
    let target = PixelTarget::new(width as u16, height as u16, cells.background);
    Ok(terminal.map_or(target, |terminal| PixelTarget { paper: terminal.paper(cells.background), ..target }))
}
