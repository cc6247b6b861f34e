//! The table of commands. The keymaps, the palette, help and the docs all read it.
//!
//! A setting that has no row here is a command all the same. A row gives it other names, shorter help and
//! a place.

use tui_input::InputRequest;

use super::command::{Command, Completions};
use super::values;
use crate::settings::Stage;
use crate::tui::action::{Action, Analysis, Choice, Cut, Entry, ListKind, Move, Output, StepperMove, Switch};

/// The group of the commands that only a mode's own keys run. The palette does not offer them.
pub(in crate::tui) const OF_MODES: &str = "Lists and prompts";

pub(super) const GROUPS: [(&str, &[Command]); 13] = [
    ("Camera", CAMERA),
    ("Projection", PROJECTION),
    ("Picture", PICTURE),
    ("Panels", PANELS),
    ("The pipeline, step by step", STEPPER),
    ("Views from outside", OUTSIDE),
    ("Measuring and cutting", MEASURING),
    ("Checking and comparing", ANALYSIS),
    ("Parts", PARTS),
    ("Lessons", LESSONS),
    ("Files", FILES),
    ("Program", PROGRAM),
    (OF_MODES, MODES),
];

const fn command(name: &'static str, help: &'static str, action: Action) -> Command {
    Command::new(name, help, action)
}

const fn setting(name: &'static str, help: &'static str) -> Command {
    Command::setting(name, help)
}

const fn steer(name: &'static str, help: &'static str, movement: Move) -> Command {
    command(name, help, Action::Move(movement))
}

const fn toggle(name: &'static str, help: &'static str, switch: Switch) -> Command {
    command(name, help, Action::Toggle(switch))
}

const fn step(name: &'static str, help: &'static str, step: StepperMove) -> Command {
    command(name, help, Action::Stepper(step))
}

const fn factor(name: &'static str, help: &'static str) -> Command {
    Command::needing_argument(name, help).takes("X,Y,Z", Completions::None, Action::Place)
}

const fn entry(name: &'static str, help: &'static str, entry: Entry) -> Command {
    command(name, help, Action::Entry(entry))
}

const fn edit(name: &'static str, help: &'static str, request: InputRequest) -> Command {
    entry(name, help, Entry::Edit(request))
}

#[rustfmt::skip]
const CAMERA: &[Command] = &[
    steer("orbit-left", "Orbit to the left (or drag)", Move::Orbit(-1.0, 0.0)).also("rotate, turn"),
    steer("orbit-right", "Orbit to the right", Move::Orbit(1.0, 0.0)).also("rotate, turn"),
    steer("orbit-up", "Orbit upwards", Move::Orbit(0.0, 1.0)).also("rotate, tilt"),
    steer("orbit-down", "Orbit downwards", Move::Orbit(0.0, -1.0)).also("rotate, tilt"),
    steer("zoom-in", "Zoom in: move closer (or scroll)", Move::Dolly(-1.0)).also("dolly in, magnify, enlarge, bigger"),
    steer("zoom-out", "Zoom out: move further away", Move::Dolly(1.0)).also("dolly out, smaller"),
    steer("pan-left", "Slide the camera to the left", Move::Pan(-1.0, 0.0)).also("move, translate"),
    steer("pan-right", "Slide the camera to the right", Move::Pan(1.0, 0.0)).also("move, translate"),
    steer("pan-up", "Slide the camera up", Move::Pan(0.0, 1.0)).also("move, translate"),
    steer("pan-down", "Slide the camera down", Move::Pan(0.0, -1.0)).also("move, translate"),
    steer("look-left", "Look left, with the eye held still", Move::Look(-1.0, 0.0)).also("yaw"),
    steer("look-right", "Look right", Move::Look(1.0, 0.0)).also("yaw"),
    steer("look-up", "Look up", Move::Look(0.0, 1.0)).also("pitch"),
    steer("look-down", "Look down", Move::Look(0.0, -1.0)).also("pitch"),
    steer("roll-left", "Roll the camera anticlockwise", Move::Roll(-1.0)),
    steer("roll-right", "Roll the camera clockwise", Move::Roll(1.0)),
    toggle("spin", "Keep orbiting, or stop", Switch::Spin).also("turntable, auto rotate, animate").shows(values::spin),
    steer("fit", "Fit the scene in the picture", Move::Fit).also("frame, centre, center, fit to screen, zoom to fit, zoom extents"),
    steer("fit-outliers", "Fit a scan's far outliers too, or not", Move::FitAll).changes("fit"),
    command("reset", "Go back to the view it opened with", Action::Reset).also("home, default, start again"),
    command("undo", "Undo the last change of view", Action::Undo).also("go back, revert"),
    command("redo", "Redo what was undone", Action::Redo),
    command("edit-camera", "Nudge or type the camera's numbers", Action::Edit),
    setting("eye", "Put the camera at a point").also("camera position, viewpoint"),
    setting("target", "Aim the camera at a point").also("look at, pivot, focus"),
    setting("up", "Say which way is up in the picture").also("up vector"),
    setting("up-axis", "Choose the world's vertical").also("vertical, orientation, upright, upside down, sideways"),
    steer("next-up-axis", "Make the next axis point up", Move::UpAxis).changes("up-axis"),
    setting("bearing", "Frame the scene from two angles").also("azimuth, elevation, direction"),
    setting("view-matrix", "Use your own view matrix").also("world to camera, extrinsics"),
    setting("pose", "Use your own camera-to-world matrix").also("camera to world"),
    setting("camera", "Look through one of the file's cameras").also("photograph, look through"),
    command("next-camera", "Look through the file's next camera", Action::Camera(1)).changes("camera"),
    command("previous-camera", "Look through its previous camera", Action::Camera(-1)).changes("camera"),
];

#[rustfmt::skip]
const PROJECTION: &[Command] = &[
    setting("projection", "Choose a named view or projection").also("standard views, named views"),
    steer("next-projection", "Go to the next named projection", Move::Projection(1)).changes("projection"),
    steer("previous-projection", "Go to the previous projection", Move::Projection(-1)).changes("projection"),
    steer("parallel", "Switch perspective off or on", Move::Parallel).shows(values::parallel),
    setting("fov", "Set the field of view, in degrees").also("field of view, lens, zoom lens, focal length, wide angle"),
    steer("narrow-fov", "Narrow the field of view", Move::Zoom(-1.0)).changes("fov"),
    steer("widen-fov", "Widen the field of view", Move::Zoom(1.0)).changes("fov"),
    steer("dolly-zoom-out", "Back away, and narrow the lens to match", Move::DollyZoom(1.0)).also("vertigo"),
    steer("dolly-zoom-in", "Close in, and widen the lens to match", Move::DollyZoom(-1.0)).also("vertigo"),
    setting("near", "Set the distance to the near plane").also("near plane, clipping, znear"),
    steer("near-in", "Move the near plane towards the eye", Move::Near(-1.0)).changes("near"),
    steer("near-out", "Move the near plane away", Move::Near(1.0)).changes("near"),
    setting("far", "Set the distance to the far plane").also("far plane, clipping, zfar"),
    steer("far-in", "Move the far plane towards the eye", Move::Far(-1.0)).changes("far"),
    steer("far-out", "Move the far plane away", Move::Far(1.0)).changes("far"),
    steer("infinite-far", "Put the far plane at infinity, or back", Move::InfiniteFar).changes("far"),
    setting("frustum", "Set a window, as glFrustum does"),
    setting("ortho", "Set a window, as glOrtho does"),
    setting("shift", "Move the window on the view plane").also("off centre"),
    setting("oblique", "Slant the projectors"),
    setting("view-plane", "Set the distance to the view plane"),
    setting("projection-matrix", "Use your own projection matrix"),
    setting("intrinsics", "Use a pinhole camera, K").also("calibration, focal length"),
    setting("image-size", "Set the camera's image, in pixels").also("resolution"),
    setting("distortion", "Give the lens's distortion"),
    setting("convention", "Use a graphics API's convention").also("api"),
    steer("next-convention", "Use the next graphics API's convention", Move::Convention).changes("convention"),
    setting("handedness", "Make the world right- or left-handed"),
    setting("depth-range", "Set NDC depth at near and at far").also("reversed z"),
    steer("next-depth-range", "Use the next range of NDC depth", Move::DepthRange).changes("depth-range"),
    setting("depth-bits", "Round the depth buffer to fewer bits").also("z-fighting, precision"),
    command("next-depth-bits", "Give the depth buffer fewer bits", Action::DepthBits).changes("depth-bits"),
];

#[rustfmt::skip]
const PICTURE: &[Command] = &[
    setting("style", "Choose how to draw").also("render mode, display mode"),
    command("next-style", "Draw in the next style", Action::Style(1)).changes("style"),
    command("previous-style", "Draw in the previous style", Action::Style(-1)).changes("style"),
    toggle("shading", "Switch between shaded and lines", Switch::Shading).also("lighting").shows(values::shading),
    setting("edges", "Choose which edges to draw").also("outlines, creases"),
    command("next-edges", "Draw every edge, or only features", Action::Edges).changes("edges"),
    setting("seams", "Draw where surfaces cross").also("intersections"),
    setting("materials", "Choose what colours the surfaces").also("textures"),
    command("next-materials", "Colour by file, as clay, or by part", Action::Materials).changes("materials"),
    setting("color-by", "Colour by a field, or by x, y or z").also("colour by, field, scalar, heat map"),
    command("next-field", "Colour by the next field", Action::Field(1)).changes("color-by"),
    command("previous-field", "Colour by the previous field", Action::Field(-1)).changes("color-by"),
    setting("colormap", "Choose a field's colours").also("colour map"),
    setting("range", "Set the values at the map's two ends").also("color range, limits"),
    setting("legend", "Draw the key to a field's colours").also("color bar"),
    setting("point-size", "Set the width of a cloud's points").also("dot size, radius"),
    setting("interpolation", "Interpolate correctly, or affinely"),
    setting("glyphs", "Choose the characters that draw").also("characters"),
    command("next-glyphs", "Draw with the next kind of character", Action::Glyphs).changes("glyphs"),
    toggle("pixels", "Switch between pixels and characters", Switch::Pixels).also("graphics, sixel, kitty").shows(values::pixels),
    setting("axes", "Draw the world's axes").also("origin"),
    setting("grid", "Draw a grid under the scene").also("floor, ground"),
    setting("bounds", "Draw the bounding box and its size").also("bounding box, bbox"),
    setting("labels", "Label the vertices").also("vertex names"),
    toggle("next-labels", "Label no vertices, all, or one object's", Switch::Labels).changes("labels"),
    setting("guides", "Draw vanishing points and the horizon").also("horizon"),
    setting("cameras", "Draw the file's own cameras"),
    setting("color", "Use colour, or not").also("monochrome"),
    setting("palette", "Say how many colours the terminal has").also("color depth"),
    setting("background", "Draw for a dark or a light background").also("theme"),
    setting("cell-aspect", "Set a cell's height over its width").also("stretch, font shape"),
];

#[rustfmt::skip]
const PANELS: &[Command] = &[
    command("info", "Show size, triangles and closedness", Action::Info)
        .also("size, model size, dimensions, how big, statistics, volume, area, triangle count, watertight, closed")
        .shows(values::size),
    setting("panel", "Choose the panel").also("tab"),
    command("next-panel", "Open the next panel", Action::Panel(1)).changes("panel"),
    command("previous-panel", "Open the previous panel", Action::Panel(-1)).changes("panel"),
    toggle("panels", "Hide the panels, or show them", Switch::Panels).also("full screen, fullscreen, maximize, hide panels, sidebar").shows(values::panels),
    toggle("caption", "Hide the caption and warnings, or not", Switch::Caption).shows(values::caption),
    setting("select", "Select a vertex by its label").also("go to vertex"),
    command("next-vertex", "Select the next vertex", Action::Vertex(1)).changes("select"),
    command("previous-vertex", "Select the previous vertex", Action::Vertex(-1)).changes("select"),
    command("first-vertex", "Select the first vertex", Action::Vertex(isize::MIN)),
    command("last-vertex", "Select the last vertex", Action::Vertex(isize::MAX)),
    command("page-down", "Scroll the panel down", Action::Page(1)),
    command("page-up", "Scroll the panel up", Action::Page(-1)),
];

#[rustfmt::skip]
const STEPPER: &[Command] = &[
    step("stages", "Step through the pipeline", StepperMove::Open).also("stepper, pipeline, debug, debugger, show working, walk through"),
    setting("stage", "Show one stage of the pipeline"),
    step("next-stage", "Go to the next stage", StepperMove::Stage(1)).changes("stage"),
    step("previous-stage", "Go to the previous stage", StepperMove::Stage(-1)).changes("stage"),
    factor("position", "Move the selected object").also("move object, translation").shows(values::position),
    factor("rotation", "Turn the selected object, in degrees").also("rotate object").shows(values::rotation),
    factor("scale", "Scale the selected object").also("resize object").shows(values::scale),
    setting("place", "Place an object by its number"),
    setting("model-matrix", "Use your own model matrix").also("transform"),
    setting("matrix-layout", "Read matrices as rows or as columns").also("transpose"),
    step("clipper", "Clip a triangle, plane by plane", StepperMove::To(Stage::Clip)).also("clip a triangle, outcode, winding"),
    setting("clip-primitive", "Clip a triangle or a line, by its number"),
    setting("clip-plane", "Stop the clipper at one plane"),
    step("next-plane", "Go to the clipper's next plane", StepperMove::Plane(1)),
    step("previous-plane", "Go to its previous plane", StepperMove::Plane(-1)),
    step("next-triangle", "Clip the next triangle", StepperMove::Primitive(1)),
    step("previous-triangle", "Clip the previous triangle", StepperMove::Primitive(-1)),
    step("next-cut", "Find the next triangle that a plane cuts", StepperMove::NextCut),
    step("edge", "Clip the triangle's next side alone", StepperMove::Edge),
    setting("cull", "Throw away back faces, or front faces").also("backface culling, back face"),
    setting("front-face", "Say which way a front face winds"),
    setting("depth-test", "Keep the nearest fragment, or the last").also("z-test"),
    step("inspect", "See the fragments at a cell's dots", StepperMove::To(Stage::Fragments)).also("cell inspector, pixel history, fragments"),
    step("cell-left", "Inspect the cell to the left", StepperMove::Cell(-1, 0)),
    step("cell-right", "Inspect the cell to the right", StepperMove::Cell(1, 0)),
    step("cell-up", "Inspect the cell above", StepperMove::Cell(0, -1)),
    step("cell-down", "Inspect the cell below", StepperMove::Cell(0, 1)),
    step("next-dot", "Inspect the cell's next dot", StepperMove::Dot(1)),
    step("previous-dot", "Inspect its previous dot", StepperMove::Dot(-1)),
];

#[rustfmt::skip]
const OUTSIDE: &[Command] = &[
    setting("layout", "Choose which views are shown").also("split screen, viewports"),
    command("next-layout", "Go to the next layout of views", Action::NextLayout).changes("layout"),
    setting("inset", "Show a small view from outside").also("overview"),
    command("steer", "Give the arrows to the next view", Action::Steer).also("observer"),
    command("play-morph", "Watch the frustum become a cube", Action::Morph).also("animation").changes("morph"),
    setting("morph", "Go part of the way from frustum to cube"),
    setting("projectors", "Draw projectors and the view plane"),
    setting("pinhole", "Put the image behind the eye"),
    setting("world-observer", "Place the observer of world space"),
    setting("eye-observer", "Place the observer of eye space"),
    setting("ndc-observer", "Place the observer of NDC"),
];

#[rustfmt::skip]
const MEASURING: &[Command] = &[
    command("measure", "Measure between two vertices", Action::Measure)
        .also("distance, diameter, length, ruler, width, height, thickness, radius")
        .shows(values::measure),
    command("ray", "Cast a ray from a cursor (or click)", Action::Cursor).also("pick, cursor, probe"),
    command("next-section", "Cut across x, y or z, or not at all", Action::Section(Cut::Turn))
        .also("slice, cut, cross section, cutaway, clip plane, see inside")
        .changes("section"),
    command("section-in", "Slide the cut, to keep less", Action::Section(Cut::Slide(-1.0))).also("move slice"),
    command("section-out", "Slide the cut, to keep more", Action::Section(Cut::Slide(1.0))).also("move slice"),
    command("flip-section", "Keep the other side of the cut", Action::Section(Cut::Flip)).also("flip slice"),
    setting("section", "Cut with the plane Ax + By + Cz + D = 0").also("slice plane"),
];

#[rustfmt::skip]
const ANALYSIS: &[Command] = &[
    command("check", "Mark holes and other defects, or stop", Action::Analysis(Analysis::Check))
        .also("defects, is it broken, manifold, flipped normals, self-intersections, validate, printable"),
    Command::needing_argument("overhang", "Mark the faces that need support")
        .also("supports, overhangs")
        .takes("DEGREES", Completions::None, |_, degrees| Action::Analysis(Analysis::Overhang(degrees))),
    command("changes", "Show what the last save changed, or stop", Action::Analysis(Analysis::LastSave)).also("diff, compare, what changed"),
    setting("finding", "Fly to a defect or a region by its number"),
    command("next-finding", "Fly to the next defect or region", Action::Analysis(Analysis::Step(1))).changes("finding"),
    command("previous-finding", "Fly to the previous one", Action::Analysis(Analysis::Step(-1))).changes("finding"),
    command("flick", "Show version A, and then B", Action::Analysis(Analysis::Flick)).also("before and after"),
    command("both-versions", "Show the changes between them again", Action::Analysis(Analysis::Both)),
    command("deviation", "Colour the changes by distance, or not", Action::Analysis(Analysis::Distance)),
];

#[rustfmt::skip]
const PARTS: &[Command] = &[
    setting("part", "Highlight a part by its name").also("highlight, select part"),
    command("next-part", "Highlight the next part (or click)", Action::Part(Choice::Step(1))).changes("part"),
    command("previous-part", "Highlight the previous part", Action::Part(Choice::Step(-1))).changes("part"),
    command("hide", "Hide the highlighted part, or show it", Action::Part(Choice::Hide)).changes("hide"),
    command("only", "Show the highlighted part alone, or all", Action::Part(Choice::Alone)).also("isolate, solo").changes("only"),
    command("unhide", "Show every part again, or those named", Action::Unhide(String::new()))
        .also("show all, reveal")
        .takes("NAME", Completions::Parts, |_, name| Action::Unhide(name)),
    command("frame-part", "Zoom to the highlighted part", Action::Part(Choice::Frame)),
];

#[rustfmt::skip]
const LESSONS: &[Command] = &[
    setting("step", "Go to one of the lesson's steps"),
    command("skip-lesson", "Skip the rest of this lesson", Action::Scene(1)).shows(values::next_input),
    command("answer", "Answer the step's question", Action::Answer(String::new()))
        .takes("NUMBER", Completions::None, |_, typed| Action::Answer(typed)),
    setting("value", "Set the step's variable").also("variable"),
    steer("increase", "Increase the step's variable", Move::Variable(1.0)).changes("value"),
    steer("decrease", "Decrease it", Move::Variable(-1.0)).changes("value"),
];

#[rustfmt::skip]
const FILES: &[Command] = &[
    command("next-file", "Go to the next step, file or lesson", Action::Advance(1)).also("next step, next lesson, next scene, next model").shows(values::next_file),
    command("previous-file", "Go back a step, file or lesson", Action::Advance(-1)).also("previous step, previous lesson, previous scene, previous model").shows(values::previous_file),
    command("play", "Play your files as a film, or pause", Action::Play).also("animation, time steps, sequence"),
    command("follow", "Show the newest file as it arrives, or stop", Action::Follow).also("tail, latest, watch a folder"),
    setting("columns", "Read the file again, with these columns"),
    setting("boxes", "Draw the 3D boxes in a file").also("detections, annotations"),
    command("files", "List your files and the lessons", Action::List(ListKind::Files)).also("lessons, scenes, browse, tutorial"),
    Command::needing_argument("open", "Open a model, a scene or a folder")
        .also("load, e, import, open file, open path")
        .takes("PATH", Completions::Inputs, |_, path| Action::Open(path)),
    command("save-picture", "Save the picture as PNG, SVG or text", Action::Save(Output::Picture, String::new()))
        .also("screenshot, save, export, snapshot, capture, save image, png, svg")
        .takes("FILE", Completions::Folders, |_, path| Action::Save(Output::Picture, path)),
    command("save-screen", "Save the screen with its panels", Action::Save(Output::Screen, String::new()))
        .also("text screenshot")
        .takes("FILE", Completions::Folders, |_, path| Action::Save(Output::Screen, path)),
    command("save-scene", "Save this view as a scene file", Action::Save(Output::Scene, String::new()))
        .also("save view, write, w, bookmark")
        .takes("FILE", Completions::Folders, |_, path| Action::Save(Output::Scene, path)),
    command("show-command", "Show the command that gives this view", Action::Command).also("flags"),
    command("copy-command", "Copy that command to the clipboard", Action::CopyCommand).also("copy, copy view, share, yank"),
    setting("size", "Set the size of saved pictures, in cells").also("picture size"),
];

#[rustfmt::skip]
const PROGRAM: &[Command] = &[
    command("commands", "Find any command by name", Action::List(ListKind::Palette)).also("command palette, search"),
    command("help", "Show the keys that matter most", Action::Help),
    command("all-keys", "List every key and command", Action::List(ListKind::Keys)).also("keys, shortcuts, bindings"),
    toggle("mouse", "Free the mouse to select text", Switch::Mouse).shows(values::mouse),
    command("cancel", "Close, cancel, or let a part go", Action::Cancel).also("deselect"),
    command("redraw", "Draw the whole screen again", Action::Redraw).also("refresh"),
    command("suspend", "Go to the shell, until `fg`", Action::Suspend),
    command("quit", "Quit", Action::Quit).also("exit, q"),
];

const MODES: &[Command] = &[
    entry("go-left", "Go left", Entry::Arrow(-1, 0)),
    entry("go-right", "Go right", Entry::Arrow(1, 0)),
    entry("go-up", "Go up", Entry::Arrow(0, -1)),
    entry("go-down", "Go down", Entry::Arrow(0, 1)),
    entry("jump-left", "Go six cells left", Entry::Arrow(-6, 0)),
    entry("jump-right", "Go six cells right", Entry::Arrow(6, 0)),
    entry("jump-up", "Go three cells up", Entry::Arrow(0, -3)),
    entry("jump-down", "Go three cells down", Entry::Arrow(0, 3)),
    entry("first-row", "Go to the first row", Entry::Page(isize::MIN)),
    entry("last-row", "Go to the last row", Entry::Page(isize::MAX)),
    entry("previous-rows", "Go up a page", Entry::Page(-1)),
    entry("next-rows", "Go down a page", Entry::Page(1)),
    entry("complete", "Type the chosen row", Entry::Complete),
    entry("accept", "Accept", Entry::Accept),
    edit("erase", "Erase the character before the cursor", InputRequest::DeletePrevChar),
    edit("erase-next", "Erase the character at the cursor", InputRequest::DeleteNextChar),
    edit("erase-word", "Erase the word before the cursor", InputRequest::DeletePrevWord),
    edit("erase-line", "Erase the line", InputRequest::DeleteLine),
    edit("text-left", "Move the cursor left", InputRequest::GoToPrevChar),
    edit("text-right", "Move the cursor right", InputRequest::GoToNextChar),
    edit("text-start", "Move the cursor to the start", InputRequest::GoToStart),
    edit("text-end", "Move the cursor to the end", InputRequest::GoToEnd),
];

/// Other names and help for some of the settings' choices: the command line, its aliases and its help.
#[rustfmt::skip]
pub(super) const CHOICES: &[(&str, &str, &str)] = &[
    ("projection perspective", "", "Perspective, from where the camera is"),
    ("projection orthographic", "", "Parallel, from where the camera is"),
    ("projection front", "front view", "Look from the front"),
    ("projection back", "back view, rear view, from behind", "Look from the back"),
    ("projection left", "left view, side view", "Look from the left"),
    ("projection right", "right view, side view", "Look from the right"),
    ("projection top", "top view, plan view, from above, overhead", "Look straight down"),
    ("projection bottom", "bottom view, from below, underside", "Look straight up"),
    ("projection isometric", "isometric view", "All three axes are shortened alike"),
    ("projection dimetric", "", "Two axes are shortened alike"),
    ("projection trimetric", "", "No two axes are shortened alike"),
    ("projection cavalier", "", "Oblique, with depth at full length"),
    ("projection cabinet", "", "Oblique, with depth at half length"),
    ("projection one-point", "", "One axis has a vanishing point"),
    ("projection two-point", "", "Two axes have vanishing points"),
    ("projection three-point", "", "All three have vanishing points"),
    ("style wire", "wireframe, wire frame, x-ray, see through", "Every edge, even those behind"),
    ("style hidden", "hidden lines, line drawing", "Edges, without what surfaces cover"),
    ("style dashed", "", "Edges, with covered ones broken"),
    ("style solid", "shaded, surfaces, filled", "Lit surfaces"),
    ("style depth", "depth buffer, z-buffer, depth map", "The depth buffer itself"),
    ("style points", "point cloud", "Vertices alone"),
    ("materials file", "", "The file's colours and textures"),
    ("materials clay", "grey, untextured", "The shape alone"),
    ("materials parts", "color by part", "A colour for each part"),
    ("materials classification", "", "What each point of a scan was found to be"),
    ("materials intensity", "", "How much light each point sent back"),
    ("materials height", "color by height", "How high each point is"),
    ("layout camera", "camera view", "Show the camera's own view"),
    ("layout world", "world space, from outside", "Show the camera in world space"),
    ("layout eye", "eye space, view space", "Show eye space from outside"),
    ("layout ndc", "normalized device coordinates", "Show the NDC cube from outside"),
    ("layout four", "all spaces", "Show world, eye, NDC and camera"),
    ("layout multiview", "quad view, blueprint, three views", "Show the top, front and side"),
    ("layout pair", "side by side", "Show world space beside the camera's"),
    ("layout compare", "", "Show both interpolations"),
    ("panel clip", "clip space, clip coordinates", "Each vertex's x, y, z and w"),
    ("panel plane", "", "Where each vertex is on the view plane"),
    ("panel vertex", "trace", "One vertex at every stage"),
    ("panel matrices", "matrix, mvp", "Each stage's matrix, and their product"),
    ("panel depth", "", "NDC depth against distance"),
    ("panel vanishing", "vanishing points", "Where each axis vanishes"),
    ("panel info", "", "Size, triangles and closedness"),
    ("panel parts", "parts list, tree, outliner, objects", "The tree of parts"),
    ("panel interpolation", "", "A value carried along one edge"),
    ("panel explain", "paste", "What a pasted matrix means"),
    ("panel working", "", "The working of a lesson's step"),
    ("panel findings", "", "What a check or a comparison has found"),
    ("panel none", "", "No panels"),
    ("stage object", "object space, model space", "The object's own coordinates"),
    ("stage world", "", "After the model matrix"),
    ("stage eye", "", "After the view matrix"),
    ("stage facing", "", "The projection's first factor"),
    ("stage centre", "", "Its second: a shear"),
    ("stage scale", "", "Its third"),
    ("stage depth", "", "Its last, which fills w"),
    ("stage clip", "", "The clipper"),
    ("stage ndc", "perspective divide", "After the divide by w"),
    ("stage window", "viewport", "After the viewport matrix"),
    ("stage fragments", "rasterizer", "The rasterizer and the depth test"),
    ("stage cells", "", "From dots to a character"),
    ("stage none", "", "Leave the stepper"),
    ("up-axis y", "y up", ""),
    ("up-axis z", "z up", ""),
];
