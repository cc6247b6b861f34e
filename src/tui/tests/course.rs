//! Every step of every built-in lesson: how it opens, what its keys do, and what its answers are.

use super::{SMALL, Session};
use crate::cells::plain::is_pictorial;
use crate::inspect::trace::State as VertexState;
use crate::lesson::Diagram;
use crate::load::builtin;
use crate::picture::Subject;
use crate::picture::compose::pane_content;
use crate::scene::Scene;
use crate::settings::Layout;
use crate::testing::one_in;
use crate::tui::loaded::Lod;
use crate::tui::panels;

/// Each lesson's name with the number of each of its steps.
fn all_steps() -> Vec<(&'static str, usize)> {
    let steps = |name| (1..=Scene::open(name).unwrap().lesson.steps.len()).map(move |step| (name, step));
    builtin::names().into_iter().flat_map(steps).collect()
}

fn open(name: &str, step: usize, size: [u16; 2]) -> Session {
    Session::new(name, &format!("step={step}"), size)
}

/// The fewest inked cells that any pane has.
fn least_ink(session: &mut Session) -> usize {
    let (areas, buffer) = (session.state.areas(), session.buffer());
    let ink = |pane: &crate::picture::Pane| {
        let cells = pane.area.positions().map(|at| &buffer[(areas.picture.x + at.x, areas.picture.y + at.y)]);
        cells.filter(|cell| cell.symbol().chars().any(is_pictorial) || cell.bg != Default::default()).count()
    };
    areas.panes.iter().map(ink).min().unwrap()
}

fn picture(session: &mut Session) -> Vec<ratatui::buffer::Cell> {
    let buffer = session.buffer();
    session.state.areas().picture.positions().map(|at| buffer[at].clone()).collect()
}

#[test]
fn n_goes_through_every_step_in_order_and_stops_at_the_end() {
    let mut session = Session::new("cubes", "", SMALL);
    let (steps, names) = (all_steps(), builtin::names());
    for (index, &(name, step)) in steps.iter().enumerate() {
        let scene = session.settled().state.scene();
        assert_eq!((scene.name(), scene.lesson.index), (name, Some(step - 1)));
        let place = 1 + names.iter().position(|&other| other == name).unwrap();
        let footer = session.screen().lines().last().unwrap().to_owned();
        assert!(footer.contains(&format!(" {place}/{}", names.len())), "{footer}");
        assert_eq!(footer.contains("n next"), index + 1 < steps.len(), "{footer}");
        session.keys("n");
    }
    session.shows("The end").shows("the end of the course");
    for &(name, step) in steps.iter().rev().skip(1).take(9) {
        let scene = session.keys("N").state.scene();
        assert_eq!((scene.name(), scene.lesson.index), (name, Some(step - 1)));
    }
}

/// What is wrong with the way that a step opens.
fn faults(session: &mut Session) -> Vec<String> {
    let (screen, ink) = (session.screen(), least_ink(session));
    let state = &session.state;
    let (scene, areas, view) = (state.scene(), state.areas(), state.view().unwrap());
    let step = scene.lesson.step();
    let symbols = state.setup.symbols(scene, step, view);
    let scope = |name: &str| symbols.get(name);
    let caption = state.caption(&scope);
    let mut faults = Vec::from_iter((ink < 20).then(|| "a pane is empty".to_owned()));
    faults.extend(
        (caption.height(areas.caption.width.into()) > areas.caption.height.into())
            .then(|| "the caption is cut".into()),
    );
    faults.extend(
        (!step.wording.working.is_empty() && panels::overflow(state) > 0)
            .then(|| "the working is too long".into()),
    );
    let is_wide = |line: &ratatui::text::Line<'_>| line.width() + 3 > areas.panel.width.into();
    let working = caption.typesetter.lines(
        &caption.typesetter.fill(&step.wording.working),
        usize::from(areas.panel.width).saturating_sub(3),
    );
    faults.extend(working.iter().any(is_wide).then(|| "the working is too wide".into()));
    if step.diagram == Diagram::None || state.setup.layout != Layout::Camera {
        let labels = step.marks.iter().map(|mark| caption.typesetter.fill(&mark.label).plain());
        let rows = Vec::from_iter(
            screen.lines().map(|line| line.chars().take(areas.frame.width.into()).collect::<String>()),
        );
        let in_picture = rows[areas.picture.y.into()..areas.picture.bottom().into()].join("\n");
        faults.extend(
            labels.filter(|label| !in_picture.contains(label)).map(|label| format!("`{label}` has no room")),
        );
    }
    // These are about what is cut off.
    let is_cut = ["railway", "clipper", "clipping", "section"].contains(&scene.name());
    for pane in areas.panes.iter().filter(|_| !is_cut && state.setup.outside_stepper().is_none()) {
        let target = state.picture_target();
        let content = pane_content(
            &state.picture(Lod::Full),
            pane.subject,
            target.viewport(pane.area, &state.setup),
            view,
            target.options(&state.setup),
        )
        .unwrap();
        let is_out = |vertex| match pane.subject {
            Subject::Camera => {
                state.picture(Lod::Full).tracer(view).vertex(vertex).state == VertexState::Clipped
            }
            _ => content
                .input
                .view
                .place(crate::viewing::Point::homogeneous(
                    content.input.warp * scene.position(vertex).extend(1.0),
                ))
                .is_none(),
        };
        faults.extend(
            (content.input.scene.vertex_count() > 0 && scene.vertices().any(is_out))
                .then(|| format!("{:?} is cropped", pane.subject)),
        );
    }
    faults
}

#[test]
fn no_step_opens_empty_or_cropped_and_all_of_its_text_fits() {
    let mut all = Vec::new();
    for (name, step) in one_in(5, all_steps()) {
        for size in [SMALL, [160, 48]] {
            all.extend(
                faults(&mut open(name, step, size))
                    .into_iter()
                    .map(|fault| format!("{name} {step} at {size:?}: {fault}")),
            );
        }
    }
    assert_eq!(all, [""; 0]);
}

#[test]
fn ten_presses_of_an_arrow_or_a_zoom_never_empty_a_picture_in_silence() {
    let mut silent = Vec::new();
    for (name, step) in one_in(61, all_steps()) {
        for key in ["←", "→", "↑", "↓", "+", "-"] {
            let mut session = open(name, step, SMALL);
            for press in 1..=10 {
                let is_empty = least_ink(session.keys(key)) == 0;
                if is_empty && session.state.message.is_none() && !session.screen().contains("to see it from")
                {
                    silent.push(format!("{name} {step}: {key} {press} times"));
                }
            }
        }
    }
    assert_eq!(silent, [""; 0]);
}

#[test]
fn every_step_can_be_read_in_ascii() {
    for (name, step) in one_in(7, all_steps()) {
        let mut session = Session::new(name, &format!("step={step} glyphs=ascii"), SMALL);
        let screen = session.screen();
        let marks = open(name, step, SMALL).screen().matches('?').count();
        assert!(screen.is_ascii() && screen.matches('?').count() == marks, "{screen}");
    }
}

/// What comes of a step's key, pressed so many times.
enum Effect {
    /// A formula's value ends above where it began, or below, or where it was, or at a number.
    Raises(&'static str),
    Lowers(&'static str),
    Keeps(&'static str),
    Makes(&'static str, f64),
    /// Words that were not on the screen are.
    Shows(&'static str),
    /// The picture is another, and the camera has not moved.
    Redraws,
    /// The picture is the one that the step has with these flags.
    LooksLike(&'static str),
}
use Effect::*;

#[rustfmt::skip]
const CLAIMS: &[(&str, usize, usize, &[Effect])] = &[
    ("panels", 1, 1, &[Raises("w.x"), Lowers("u.x"), Keeps("eye.x")]),
    ("panels", 2, 1, &[Lowers("a.w")]),
    ("panels", 3, 10, &[Shows(" left")]),
    ("pinhole", 1, 1, &[Redraws]),
    ("pinhole", 2, 1, &[Shows("perspective")]),
    ("pinhole", 3, 1, &[Shows("ray")]),
    ("unit-cube", 1, 1, &[Makes("D", 18.0)]),
    ("unit-cube", 2, 20, &[Makes("D*y/(z + D)", 2.0 / 3.0)]),
    ("unit-cube", 3, 1, &[Shows("D (20):")]),
    ("unit-cube", 4, 1, &[Redraws]),
    ("unit-cube", 5, 1, &[Shows("[22 22 22 22 23 23 23 23]")]),
    ("unit-cube", 7, 20, &[Shows("H [2/3 2/3 0]")]),
    ("unit-cube", 8, 1, &[Shows("solid")]),
    ("unit-cube", 9, 1, &[Shows("12.0  21.0 hidden")]),
    ("projector", 1, 5, &[Makes("moving.z", 1.15)]),
    ("projector", 3, 1, &[Raises("image.y"), Keeps("image.y/image.x")]),
    ("projector", 4, 1, &[Lowers("d"), Keeps("divide(square*p).y - divide(flat*p).y")]),
    ("homogeneous", 1, 1, &[Raises("k"), Keeps("divide(k*P).x")]),
    ("homogeneous", 3, 10, &[Shows("(∞, ∞, -∞)"), Shows("T·Q = (2, 1, -3, 0)")]),
    ("railway", 1, 1, &[Lowers("divide(projection*view*(0, 0, -1, 0)).x"), Keeps("divide(projection*view*(0, 0, -1, 0)).y")]),
    ("railway", 3, 12, &[Lowers("length((divide(projection*view*(start + t*d)).xy - limit, 0))")]),
    ("railway", 4, 1, &[Raises("limit.x"), Keeps("limit.y")]),
    ("one-point", 1, 1, &[Lowers("(view*A).x"), Keeps("divide(projection*view*(0, 0, -1, 0)).x")]),
    ("two-point", 1, 1, &[Lowers("divide(projection*view*(0, 0, -1, 0)).x"), Keeps("divide(projection*view*(0, 0, -1, 0)).y")]),
    ("three-point", 1, 9, &[Shows("two-point")]),
    ("dolly-zoom", 1, 10, &[Lowers("fov"), Keeps("distance*tan(fov/2)")]),
    ("dolly-zoom", 2, 1, &[Shows("orthographic")]),
    ("flatten", 1, 10, &[Redraws]),
    ("flatten", 2, 10, &[Makes("det(M)", 1.0)]),
    ("multiview", 1, 1, &[Shows("dashed")]),
    ("axonometric", 1, 1, &[Raises("rx - rz")]),
    ("axonometric", 2, 1, &[Shows("orthographic, trimetric")]),
    ("oblique", 1, 1, &[LooksLike("bounds=true")]),
    ("oblique", 2, 1, &[Shows("oblique, cavalier")]),
    ("shear", 1, 10, &[Makes("length(image - foot)", 0.0)]),
    ("shear", 2, 1, &[Raises("image.y"), Keeps("length(image - foot)")]),
    ("shapes", 1, 1, &[Shows("hidden lines")]),
    ("height-map", 1, 1, &[Makes("B.y", 1.2)]),
    ("height-field", 1, 1, &[Shows("solid")]),
    ("height-field", 2, 1, &[Makes("column(model, 2).y", 1.4)]),
    ("lab-cube", 1, 1, &[Makes("(projection*view*G).w", 1.0)]),
    ("lab-cube", 2, 1, &[Shows("object (1, -1, 1)")]),
    ("lab-cube", 3, 1, &[Makes("C.x", 0.6)]),
    ("lab-cube", 4, 3, &[Makes("column(model, 1).x", 0.5)]),
    ("look-at", 1, 1, &[Lowers("w.y"), Keeps("u.y")]),
    ("look-at", 2, 1, &[Raises("column(T*R, 4).y"), Keeps("column(T*R, 3).y")]),
    ("look-at", 3, 1, &[Raises("(view*C).x"), Keeps("length(view*eye)")]),
    ("ortho", 1, 1, &[Lowers("far")]),
    ("ortho", 2, 1, &[Lowers("column(T, 4).z")]),
    ("ortho", 4, 1, &[Shows("Matrices")]),
    ("frustum", 1, 1, &[Makes("fov", 55.0)]),
    ("frustum", 3, 1, &[Raises("near"), Keeps("divide(Mp*(1, 1, n, 1)).z - n")]),
    ("frustum", 4, 1, &[Raises("column(projection, 2).y"), Keeps("column(projection, 4).z")]),
    ("factors", 1, 1, &[Redraws]),
    ("factors", 2, 1, &[Shows("step 1 of 5")]),
    ("factors", 3, 1, &[Lowers("c₂"), Keeps("divide(F2*F1*corner).z")]),
    ("factors", 5, 1, &[Shows("Matrices")]),
    ("off-centre", 1, 1, &[Makes("left + right", 0.0)]),
    ("off-centre", 2, 1, &[Raises("left + right")]),
    ("intrinsics", 1, 1, &[Makes("fx*a.x/a.z + cx", 115.0)]),
    ("pipeline", 1, 1, &[Lowers("eye.x"), Keeps("A.x")]),
    ("pipeline", 2, 1, &[LooksLike("morph=1")]),
    ("pipeline", 3, 13, &[LooksLike("ndc-observer=0,18,1")]),
    ("viewport", 1, 1, &[Raises("ndc.y"), Keeps("image.y")]),
    ("stages", 1, 1, &[Makes("length(selected - B)", 0.0)]),
    ("stages", 2, 1, &[Makes("length(column(model, 4))", 0.0)]),
    ("stages", 3, 1, &[Raises("w.x"), Keeps("eye.x")]),
    ("stages", 4, 1, &[Shows("[scale]")]),
    ("stages", 5, 1, &[Shows("2 of 44")]),
    ("stages", 6, 1, &[Redraws]),
    ("stages", 7, 1, &[Shows("[fragments]")]),
    ("stages", 8, 1, &[Redraws]),
    ("clipping", 1, 5, &[Lowers("near")]),
    ("clipping", 2, 5, &[Lowers("far")]),
    ("clipper", 1, 1, &[Shows("Plane 1, left")]),
    ("clipper", 3, 1, &[Shows("Camera frame")]),
    ("section", 1, 1, &[Shows("keeps z <= -")]),
    ("culling", 1, 1, &[LooksLike("cull=none")]),
    ("culling", 2, 1, &[LooksLike("depth-test=true")]),
    ("interpolation", 1, 11, &[Makes("(view*A).z - (view*D).z", 0.0)]),
    ("interpolation", 2, 1, &[LooksLike("interpolation=affine")]),
    ("malta", 1, 1, &[Raises("c₁/d + c₂")]),
    ("xna", 1, 1, &[Raises("divide(projection*view*G).z - divide(projection*view*B).z")]),
    // The whole steps of a 12-bit depth that lie between the panel and the wall.
    ("z-fighting", 1, 1, &[Raises("floor((divide(projection*view*scale(1, 1, 0)*E) - divide(projection*view*E)).z/2*4095)")]),
    ("z-fighting", 2, 1, &[Redraws]),
    ("depth-test", 1, 1, &[LooksLike("depth-test=true")]),
    ("depth-test", 2, 1, &[Lowers("eye.x")]),
    ("depth-test", 3, 1, &[Shows(" a  [a]")]),
    ("splats", 1, 1, &[Lowers("eye.x"), Keeps("column(C, 1).x")]),
    ("splats", 2, 1, &[Raises("d"), Keeps("column(J, 1).x*d")]),
    ("splats", 3, 1, &[LooksLike("depth-test=true")]),
    ("splats", 5, 1, &[Shows("Files and lessons")]),
];

/// Does what the step's text says to: presses its first key, or types its command.
fn try_it(session: &mut Session, presses: usize) {
    let line = session.state.scene().lesson.step().wording.task.commands().next().unwrap().0.to_owned();
    for _ in 0..presses {
        match session.state.steering_keymap().keys_of(&line).next() {
            Some(key) => session.press(key),
            None => session.run(&line),
        };
    }
    session.settled();
}

#[test]
fn the_key_that_each_step_names_does_what_the_step_says() {
    let mut broken = Vec::new();
    for (name, step) in one_in(3, all_steps()) {
        let mut before = open(name, step, SMALL);
        if before.state.scene().lesson.step().wording.task.is_empty() {
            continue;
        }
        let &(_, _, presses, effects) =
            CLAIMS.iter().find(|claim| (claim.0, claim.1) == (name, step)).expect(name);
        let mut after = open(name, step, SMALL);
        try_it(&mut after, presses);
        for (index, effect) in effects.iter().enumerate() {
            let change = |formula| after.value(formula) - before.value(formula);
            let holds = match *effect {
                Raises(formula) => change(formula) > 1e-6,
                Lowers(formula) => change(formula) < -1e-6,
                Keeps(formula) => change(formula).abs() < 1e-9,
                Makes(formula, value) => (after.value(formula) - value).abs() < 1e-9,
                Shows(words) => {
                    after.screen().matches(words).count() > before.screen().matches(words).count()
                }
                Redraws => {
                    picture(&mut after) != picture(&mut before)
                        && after.state.setup.rig == before.state.setup.rig
                }
                LooksLike(flags) => {
                    let wanted = picture(&mut Session::new(name, &format!("step={step} {flags}"), SMALL));
                    picture(&mut after) == wanted && picture(&mut before) != wanted
                }
            };
            broken.extend((!holds).then(|| format!("{name} {step}, claim {index}")));
        }
    }
    assert_eq!(broken, [""; 0]);
}

#[test]
fn each_question_takes_the_answer_that_is_worked_by_hand() {
    let answers = [
        ("unit-cube", 6, "20/23"),
        ("projector", 2, "3/7"),
        ("homogeneous", 2, "5/3"),
        ("railway", 2, "27/57"),
        ("axonometric", 3, "2"),
        ("shear", 3, "1/2"),
        ("height-map", 2, "3906"),
        // C - eye is (-3.2, -1.8, -3), and w is (2, 1, 2)/3.
        ("look-at", 4, "-142/30"),
        ("ortho", 3, "-3/5"),
        ("frustum", 2, "2"),
        ("factors", 4, "3/2"),
        // The picture is 41 cells wide.
        ("viewport", 2, "82*3/4"),
        ("malta", 2, "3/4"),
        ("splats", 4, "0.2"),
    ];
    let has_question = |&(name, step): &(&str, usize)| {
        Scene::open(name).unwrap().lesson.steps[step - 1].wording.question.is_some()
    };
    assert_eq!(
        Vec::from_iter(all_steps().into_iter().filter(has_question)),
        answers.map(|(name, step, _)| (name, step))
    );
    for (name, step, answer) in answers {
        let mut session = open(name, step, SMALL);
        session.keys(&format!("\n{answer}\n")).shows(&format!("{answer} is right."));
        session.keys("\n77\n").shows("77 is not right.");
    }
}

#[test]
fn the_matrices_that_the_lessons_build_are_the_pipelines_own() {
    // Each is zero if two routes take an awkward point to one place.
    let differences = [
        (
            "unit-cube",
            9,
            "((notes.xy - middle*notes.w).x/half.x - clip.x, notes.w - clip.w, (notes.y - middle.y*notes.w)/half.y - clip.y)",
        ),
        ("projector", 3, "divide(M*X) - divide(onto_plane*X)"),
        ("projector", 4, "divide(square*view*X) - view*divide(onto_plane*X)"),
        ("flatten", 1, "(Po*X).xyw - divide(onto_plane*X).xyw"),
        ("shear", 3, "M*X - divide(onto_plane*X)"),
        ("look-at", 3, "transpose(R)*inverse(T)*X - view*X"),
        ("ortho", 3, "S*T*X - projection*X"),
        ("ortho", 4, "flip*S*T*X - projection*X"),
        ("frustum", 3, "(divide(Mp*X).xy/top - scale(aspect, 1, 1).xy*divide(projection*X), 0)"),
        ("factors", 5, "divide(F4*F3*F2*F1*X) - divide(projection*X)"),
        ("malta", 1, "(c₁/X.z + c₂ - divide(projection*X).z, 0, 0)"),
        ("viewport", 1, "(image.x/half.x - ndc.x, image.y/half.y - ndc.y, 0)"),
    ];
    for (name, step, difference) in differences {
        let error = open(name, step, SMALL)
            .value(&format!("length({})", difference.replace('X', "(0.3, -1.7, -2.9, 1)")));
        assert!(error < 1e-9, "{name} {step}: {error}");
    }
}
