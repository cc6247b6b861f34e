//! The shape of the command line.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

use super::flags::Flags;
use crate::analysis::request::overhang;
use crate::matrices::convert::{Language, System};
use crate::settings::{Columns, MatrixLayout, Size, Value, named};
use crate::terminal::Graphics;
use crate::viewing::Vec4;

const ABOUT: &str = "\
A 3D viewer for the terminal that shows its working.

Examples:
  clipspace                                  orbit some cubes; : finds commands
  clipspace part.stl                         look at a model, or at a folder
  clipspace check part.stl                   is it broken, and where?
  clipspace unit-cube                        open a lesson; n is its next step
  clipspace render cubes -o cubes.svg        save a drawing
  clipspace trace --eye 0,0,5 --point 1,2,9  why is this point not on screen?
  clipspace explain < matrix.txt             what is this matrix?";

#[derive(Debug, Parser)]
#[command(name = "clipspace", version, about = ABOUT, args_conflicts_with_subcommands = true, max_term_width = 110)]
#[command(
    after_help = "Exit codes: 0 success, 1 bad input, 2 bad usage, 3 defects or differences were found."
)]
pub(super) struct Arguments {
    /// Lessons, scene files, models or folders; `-` is standard input
    #[arg(value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// Put all the inputs in one scene, each a part with its own colour
    #[arg(long)]
    pub together: bool,
    /// Show a folder's newest file as it fills
    #[arg(long, conflicts_with_all = ["together", "play"])]
    pub follow: bool,
    /// Play the inputs, a folder or a .pvd as a film
    #[arg(long, conflicts_with = "together")]
    pub play: bool,
    /// Whether installed programs may open STEP, IGES, OpenSCAD, FBX and the like
    #[arg(
        long,
        global = true,
        value_name = "WHICH",
        env = "CLIPSPACE_CONVERTERS",
        default_value = "auto",
        overrides_with = "converters"
    )]
    pub converters: Converters,
    /// Show real pixels. With auto the terminal is asked, and only models open in pixels
    #[arg(long, value_name = "PROTOCOL", default_value = "auto", overrides_with = "graphics")]
    pub graphics: Graphics,
    /// The most bytes to send in a second, such as 500k or 2M. Default: what the link is seen to carry, or 10k where tmux hides it
    #[arg(long, value_name = "RATE", env = "CLIPSPACE_LINK_SPEED", value_parser = rate, overrides_with = "link_speed")]
    pub link_speed: Option<f64>,
    #[command(flatten)]
    pub flags: Flags,
    #[command(subcommand)]
    pub command: Option<Command>,
}

// Most commands have every setting as a flag, and building them all would take a fifth of the start.
#[derive(Debug, Subcommand)]
#[command(defer = true)]
pub(super) enum Command {
    /// Print one picture, or save it as text, ANSI, PNG, GIF or SVG
    Render(Box<RenderArguments>),
    /// List vertices at every stage of the pipeline
    Trace(Box<TraceArguments>),
    /// Give a model's counts, bounds, area, volume and parts
    Info {
        /// Built-in scenes, scene files, models or folders; `-` is standard input
        #[arg(value_name = "INPUT", required = true)]
        inputs: Vec<PathBuf>,
        /// Measure all the inputs as one scene
        #[arg(long)]
        together: bool,
        /// How to print the result
        #[arg(long, default_value = "table")]
        format: Report,
        /// Leave the parts with this name or glob out of the figures. Repeatable
        #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
        hide: Vec<String>,
        /// Measure only the parts with this name or glob. Repeatable
        #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
        only: Vec<String>,
        /// Names the columns of a table, an array or a raw scan
        #[arg(long, value_name = "NAME,...", value_parser = Columns::parse)]
        columns: Option<Columns>,
    },
    /// Find holes, flipped faces, intersections and other defects
    Check(Box<CheckArguments>),
    /// Say where two models differ, and by how much
    Diff(Box<DiffArguments>),
    /// Say what a projection, view, pose or K means, and what is wrong
    Explain(ExplainArguments),
    /// Write a projection, view, pose or K for another convention
    Convert(ConvertArguments),
    /// List the built-in scenes
    Scenes,
    /// Print a script that completes commands in a shell
    Completions {
        /// The shell to write it for
        shell: clap_complete::Shell,
    },
    /// Print the manual page, as roff
    Man,
}

#[derive(Debug, Default, Args)]
pub(super) struct RenderArguments {
    /// A built-in scene, a scene file or a model; `-` is standard input
    pub input: PathBuf,
    /// More inputs, for --together or --play
    #[arg(value_name = "MORE", requires = "several")]
    pub more: Vec<PathBuf>,
    /// Put all the inputs in one scene, each a part with its own colour
    #[arg(long, group = "several")]
    pub together: bool,
    /// Film the inputs, a folder or a .pvd
    #[arg(long, group = "several")]
    pub play: bool,
    /// Write to a file that ends in .txt, .ans, .png, .gif or .svg
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Film the way through a lesson's steps, or else one orbit. Text frames are parted by form feeds, and images are animated
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    pub frames: Option<u32>,
    /// Draw the viewer's panels and the caption too. --size is then the whole screen
    #[arg(long)]
    pub panels: bool,
    /// Print an image in place of characters. With auto the terminal is asked, if the output is one
    #[arg(long, value_name = "PROTOCOL", default_value = "none", overrides_with = "graphics")]
    pub graphics: Graphics,
    /// The size of an image, PNG, GIF or SVG. Default: the cells of --size, which in a file are 12 pixels wide
    #[arg(long, value_name = "WIDTHxHEIGHT", value_parser = Size::parse)]
    pub pixels: Option<Size>,
    #[command(flatten)]
    pub flags: Flags,
}

#[derive(Debug, Args)]
pub(super) struct CheckArguments {
    /// Models, scenes or folders; `-` is standard input
    #[arg(value_name = "INPUT", required = true)]
    pub inputs: Vec<PathBuf>,
    /// Mark and sum the faces that lean further than this from the vertical, and so need support
    #[arg(long, value_name = "DEGREES", value_parser = overhang)]
    pub overhang: Option<f64>,
    /// Check all the inputs as one scene, so that parts that pass through one another are found
    #[arg(long)]
    pub together: bool,
    #[command(flatten)]
    pub show: ShowArguments,
}

#[derive(Debug, Args)]
pub(super) struct DiffArguments {
    /// The earlier model or cloud, or /dev/null if there is none
    pub a: PathBuf,
    /// The later one
    pub b: PathBuf,
    /// Surfaces that are this close are the same. Default: a ten-thousandth of the diagonal
    #[arg(long, value_name = "DISTANCE", value_parser = distance)]
    pub tolerance: Option<f64>,
    #[command(flatten)]
    pub show: ShowArguments,
}

// How the outcome of `check` or `diff` is shown. A doc comment would replace theirs in the help.
#[derive(Debug, Args)]
pub(super) struct ShowArguments {
    /// How to print the result
    #[arg(long, default_value = "table")]
    pub format: Report,
    /// Open the result in the viewer
    #[arg(long, conflicts_with_all = ["format", "output"])]
    pub view: bool,
    /// Save its picture as .txt, .ans, .png, .gif or .svg, or print it with `-`
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Draw the viewer's panels too, with the list of what was found
    #[arg(long, requires = "output")]
    pub panels: bool,
    /// The size of a PNG, GIF or SVG
    #[arg(long, value_name = "WIDTHxHEIGHT", value_parser = Size::parse, requires = "output")]
    pub pixels: Option<Size>,
    /// Show real pixels. Default: auto in the viewer, and otherwise none
    #[arg(long, value_name = "PROTOCOL", overrides_with = "graphics")]
    pub graphics: Option<Graphics>,
    /// The most bytes that the viewer sends in a second
    #[arg(long, value_name = "RATE", env = "CLIPSPACE_LINK_SPEED", value_parser = rate, overrides_with = "link_speed")]
    pub link_speed: Option<f64>,
    #[command(flatten)]
    pub flags: Flags,
}

#[derive(Debug, Args)]
pub(super) struct TraceArguments {
    /// A built-in scene, a scene file or a model. Default: cubes, or with --point, --pixel or --triangle an empty world
    pub input: Option<PathBuf>,
    /// Trace this point, and not the scene's vertices. W = 0 is a direction. It may be repeated
    #[arg(long, value_name = "X,Y,Z[,W]", allow_hyphen_values = true, value_parser = point)]
    pub point: Vec<Vec4>,
    /// Clip this triangle, plane by plane. It may be repeated
    #[arg(long, value_name = "9 NUMBERS", allow_hyphen_values = true, value_parser = <[f64; 9]>::parse)]
    pub triangle: Vec<[f64; 9]>,
    /// List the fragments at each dot of this cell, from 0,0 at the top left. It may be repeated
    #[arg(long, value_name = "COL,ROW", allow_hyphen_values = true, value_parser = cell)]
    pub cell: Vec<[u16; 2]>,
    /// Trace the world point that is seen at this pixel, DEPTH ahead along the camera's axis. It may be repeated
    #[arg(long, value_name = "X,Y,DEPTH", allow_hyphen_values = true, value_parser = <[f64; 3]>::parse)]
    pub pixel: Vec<[f64; 3]>,
    /// How to print the result
    #[arg(long, default_value = "table")]
    pub format: Listing,
    #[command(flatten)]
    pub flags: Flags,
}

#[derive(Debug, Args)]
pub(super) struct ExplainArguments {
    /// One matrix or several, pasted in any form. Without them, or with `-`, they are read from standard input
    #[arg(value_name = "MATRIX", allow_hyphen_values = true)]
    pub matrix: Vec<String>,
    /// Whether the numbers are rows or columns: auto, row-major or column-major
    #[arg(long, value_name = "ORDER", default_value = "auto", value_parser = MatrixLayout::parse)]
    pub matrix_layout: MatrixLayout,
    /// How to print the result
    #[arg(long, default_value = "table")]
    pub format: Report,
}

#[derive(Debug, Args)]
pub(super) struct ConvertArguments {
    /// As `explain` takes it, in quotes. Without it, or with `-`, it is read from standard input
    #[arg(value_name = "MATRIX", allow_hyphen_values = true)]
    pub matrix: Option<String>,
    /// The convention to write it for: opengl, direct3d, vulkan, webgpu, xna, opencv, pytorch3d, blender or unity
    #[arg(long, value_name = "NAME", value_parser = named::<System>)]
    pub to: System,
    /// The one that it is in. Default: its likeliest reading or, for a bare pose, the other of opencv and opengl
    #[arg(long, value_name = "NAME", value_parser = named::<System>)]
    pub from: Option<System>,
    /// Whether the numbers are rows or columns: auto, row-major or column-major
    #[arg(long, value_name = "ORDER", default_value = "auto", value_parser = MatrixLayout::parse)]
    pub matrix_layout: MatrixLayout,
    /// Take a rotation and translation as camera to world, whatever the words beside it
    #[arg(long, conflicts_with = "view")]
    pub pose: bool,
    /// Take it as world to camera
    #[arg(long)]
    pub view: bool,
    /// The image in pixels, between K and a projection
    #[arg(long, value_name = "WxH", value_parser = Size::parse)]
    pub image_size: Option<Size>,
    /// The near plane. Default: the matrix's own, or 0.1
    #[arg(long, value_name = "DISTANCE", allow_hyphen_values = true)]
    pub near: Option<f64>,
    /// The far plane, or `inf`. Default: the matrix's own, or 100
    #[arg(long, value_name = "DISTANCE")]
    pub far: Option<f64>,
    /// What to write it as: numpy, glm, js or json
    #[arg(long = "format", value_name = "LANGUAGE", default_value = "numpy", value_parser = named::<Language>)]
    pub language: Language,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum Report {
    Table,
    Json,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum Converters {
    Auto,
    None,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum Listing {
    Table,
    Json,
    Csv,
}

fn point(text: &str) -> Result<Vec4, String> {
    let point =
        <[f64; 4]>::parse(text).or_else(|_| Value::parse(text).map(|[x, y, z]: [f64; 3]| [x, y, z, 1.0]))?;
    if point == [0.0; 4] {
        Err("0,0,0,0 is neither a point nor a direction".into())
    } else {
        Ok(point.into())
    }
}

fn distance(text: &str) -> Result<f64, String> {
    Some(f64::parse(text)?).filter(|distance| *distance >= 0.0).ok_or_else(|| "expected 0 or more".to_owned())
}

fn cell(text: &str) -> Result<[u16; 2], String> {
    let place = |text: &str| text.trim().parse::<u16>().ok();
    let cell = text.split_once(',').and_then(|(column, row)| Some([place(column)?, place(row)?]));
    cell.ok_or_else(|| "expected a column and a row, as whole numbers from 0".to_owned())
}

/// Reads bytes a second, with `k`, `M` or `G` for thousands, millions or billions.
fn rate(text: &str) -> Result<f64, String> {
    let text = text.trim().to_lowercase();
    let mut units = [("k", 1e3), ("m", 1e6), ("g", 1e9), ("", 1.0)].into_iter();
    let rate = units.find_map(|(suffix, unit)| Some(text.strip_suffix(suffix)?.parse::<f64>().ok()? * unit));
    rate.filter(|rate| *rate >= 100.0)
        .ok_or_else(|| "expected 100 bytes a second or more, such as 500k or 2M".to_owned())
}
