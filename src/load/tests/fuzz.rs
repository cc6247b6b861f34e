//! A seeded mutation fuzzer. `CLIPSPACE_FUZZ_RUNS` makes it run for longer.

use fastrand::Rng;

use super::{arrays, samples, scans, splats, surveys, vtk};
use crate::picture::{CellRenderer, CellTarget, Picture};
use crate::scene::{Filter, Scene, field_colors};
use crate::settings::{Materials, OrNone, Settings};
use crate::testing::{quick_or_long, settings};

const TOKENS: [&str; 24] = [
    "0",
    "-1",
    "4294967295",
    "18446744073709551616",
    "1e308",
    "1e30",
    "-1e-320",
    "nan",
    "inf",
    "\\",
    "\n",
    "\r",
    "#",
    "/",
    " ",
    "\"",
    "[",
    "]",
    ",",
    "list uint double",
    "element edge 1\n",
    "é",
    "\0",
    "63999999",
];

pub(super) fn mutate(bytes: &mut Vec<u8>, rng: &mut Rng) {
    let at = rng.usize(..=bytes.len());
    let end = bytes.len().min(at + rng.usize(..12));
    match rng.u8(..12) {
        0 => bytes.truncate(at),
        1 => drop(bytes.drain(at..end)),
        2 => drop(bytes.splice(at..at, bytes[rng.usize(..=at)..end].to_vec())),
        3 | 4 => bytes[at..end]
            .iter_mut()
            .take(4)
            .for_each(|byte| *byte = [0, 255, 127, rng.u8(..)][rng.usize(..4)]),
        5 => drop(bytes.splice(at..at, TOKENS[rng.usize(..TOKENS.len())].bytes())),
        // Changing a whole number keeps the syntax valid, and so reaches deeper.
        _ => {
            let start = at + bytes[at..].iter().take_while(|byte| !byte.is_ascii_digit()).count();
            let length =
                bytes[start..].iter().take_while(|byte| byte.is_ascii_digit() || **byte == b'.').count();
            let number =
                if rng.bool() { TOKENS[rng.usize(..9)].to_owned() } else { rng.u8(..14).to_string() };
            bytes.splice(start..start + length, number.bytes());
        }
    }
}

/// Files that are damaged as they are.
fn plain_seeds() -> Vec<Vec<u8>> {
    let mut seeds = samples::all();
    seeds.extend(
        [(2, 3, None), (2, 3, Some(5)), (4, 8, Some(5))]
            .map(|(minor, format, chunk)| surveys::las(minor, format, [9; 3], chunk)),
    );
    seeds.extend(["ascii", "binary", "binary_compressed"].map(surveys::pcd));
    seeds.extend([samples::draco(false), samples::gzip(samples::obj().as_bytes())]);
    seeds.extend(
        [
            super::gltf::skinned().to_string(),
            super::cameras::transforms().to_string(),
            super::collada::painted("a.png"),
            super::parts::GROUPED.to_owned(),
        ]
        .map(String::into_bytes),
    );
    seeds.push(surveys::with_record(2112, super::clouds::WKT.as_bytes()));
    let scenes = [
        include_str!("../../../scenes/unit-cube.toml"),
        include_str!("../../../scenes/railway.toml"),
        include_str!("../../../scenes/pinhole.toml"),
    ];
    seeds.extend(
        scenes
            .into_iter()
            .chain([
                "x,y,z,r,g,b\n1,2,3,4,5,6\n7,8,9,1,2,3\n",
                "note X [m] y z\nwall 2 1 2 3\nfoot 4 5 6\n",
                "2\n1 2 3 4 5 6 7\n1 2 4 4 5 6 7\n1\n1 2 3 4\n",
            ])
            .map(|text| text.as_bytes().to_vec()),
    );
    seeds.extend([arrays::rows(), arrays::structured(), arrays::archive(&arrays::rows())]);
    seeds.extend(splats::all());
    seeds.extend([vtk::legacy(false, false), vtk::legacy(true, true)]);
    seeds.extend([vtk::xml("raw", "", 8), vtk::xml("raw", "LZ4", 4), vtk::xml("binary", "ZLib", 4)]);
    let texts = [vtk::polyhedron(), vtk::quadratic(0.1), vtk::image(), super::fields::PLY.to_owned()];
    seeds.extend(
        texts
            .into_iter()
            .chain([scans::trajectory(scans::tum), scans::trajectory(scans::kitti)])
            .map(String::into_bytes),
    );
    seeds
}

/// Measures a scene and draws it in some way, if it can be drawn.
fn draw(scene: Scene, rng: &mut Rng, renderer: &mut CellRenderer) -> Option<()> {
    super::info(&scene);
    let style = Some(<crate::settings::Style as strum::VariantArray>::VARIANTS[rng.usize(..6)]);
    let materials = rng.bool().then_some(Materials::Parts);
    let filter =
        if rng.bool() { Filter::alone(rng.usize(..scene.parts.list.len())) } else { Filter::default() };
    let scene = scene.filtered(filter).unwrap_or(scene);
    let field = rng.choice(field_colors::names(&scene.objects)).map(str::to_owned);
    let color_by = rng.bool().then_some(OrNone(field));
    let section = settings(if rng.u8(..4) == 0 { "section=1,0.2,0.1,-0.7" } else { "" });
    let setup =
        CellTarget::new(12, 5).setup(&scene, &Settings { style, materials, color_by, ..section }).ok()?;
    renderer.render(&Picture::new(&scene, &setup), &CellTarget::new(12, 5)).map(drop).ok()
}

fn runs() -> u64 {
    std::env::var("CLIPSPACE_FUZZ_RUNS").map_or(quick_or_long(2000, 20_000), |runs| runs.parse().unwrap())
}

#[test]
fn a_damaged_file_with_no_signature_or_inside_an_archive_is_never_a_panic() {
    let folder = tempfile::tempdir().unwrap();
    let (boxes, mut renderer) = (folder.path().join("boxes"), CellRenderer::default());
    for run in 0..runs() / 20 {
        let mut rng = Rng::with_seed(run);
        let rows = b"1 2 3 4 5 6 0.5 car 0.9\n0,0,0,1,1,1,0\n".to_vec();
        let mut files =
            [scans::sweep(4, 90), arrays::rows(), rows, splats::dot_splat(), splats::sog_meta(run % 2 == 0)];
        (0..rng.u8(1..4)).for_each(|_| mutate(&mut files[run as usize % 5], &mut rng));
        std::fs::write(&boxes, &files[2]).unwrap();
        let (name, model) = match run % 5 {
            1 => ("a.npz", arrays::archive(&files[1])),
            3 => ("a.splat", files[3].clone()),
            4 => ("a.sog", splats::sog(&files[4])),
            _ => ("a.bin", files[0].clone()),
        };
        match super::open_as(name, model, &format!("boxes={}", boxes.display())) {
            Ok(scene) => drop(draw(scene, &mut rng, &mut renderer)),
            Err(error) => assert!(error.contains(name) && !error.contains(char::is_control), "{error}"),
        }
    }
}

#[test]
fn a_damaged_file_is_refused_or_drawn_and_never_a_panic() {
    let (runs, mut seeds) = (runs(), plain_seeds());
    let xml = samples::model_xml(
        "<object id='2'><components><component objectid='1' transform='1 0 0 0 1 0 0 0 1 0 0 5'/></components></object>",
        "<item objectid='2'/>",
    );
    let layered =
        super::colors::painted_square(super::colors::GROUPS, ["pid='4' p1='0'", "pid='5' p1='0' p2='1'"]);
    // These last are damaged inside their archive.
    let plain = seeds.len();
    seeds.extend(
        [
            xml,
            layered,
            super::threemf::two_boxes("paint_color='1C0C843'"),
            super::threemf::VOLUMES.to_owned(),
        ]
        .map(String::into_bytes),
    );

    let (mut cell_renderer, mut drawn) = (CellRenderer::default(), 0);
    for run in 0..runs {
        let (mut rng, seed) = (Rng::with_seed(run), run as usize % seeds.len());
        let mut bytes = seeds[seed].clone();
        (0..rng.u8(1..4)).for_each(|_| mutate(&mut bytes, &mut rng));
        if seed >= plain {
            let [model, config] =
                if seed < plain + 3 { [&bytes, &seeds[plain + 3]] } else { [&seeds[plain + 2], &bytes] };
            bytes = samples::zip(&[("3D/3dmodel.model", model), ("Metadata/Slic3r_PE_model.config", config)]);
        }
        let attempt = std::panic::AssertUnwindSafe(|| {
            let scene = Scene::from_bytes("test", &bytes)
                .map_err(|error| assert!(!error.to_string().contains(char::is_control)))
                .ok()?;
            draw(scene, &mut rng, &mut cell_renderer)
        });
        let outcome = std::panic::catch_unwind(attempt)
            .unwrap_or_else(|_| panic!("run {run}: {:?}", String::from_utf8_lossy(&bytes)));
        drawn += u64::from(outcome.is_some());
    }
    assert!(drawn > runs / 10 && drawn < runs * 9 / 10, "{drawn} of {runs} were drawn");
}
