//! The plain pipeline against closed forms, and the renderer against the plain pipeline.

use std::collections::HashMap;

use cgmath::SquareMatrix;

use super::*;
use crate::mesh::MeshBuilder;
use crate::raster::pipeline::{DepthBuffer, Fragment, Pipeline, StepObserver};
use crate::raster::visibility_buffer::{fragment_of, id_of, nearness};
use crate::testing::{close, one_in};
use crate::viewing::{self, Camera, Clip, Convention, Lens, Mat4, Plane, Point, Vec3, View, Window};

/// Wide triangles are filled by stepping along each row, which rounds differently.
const DEPTH_TOLERANCE: f32 = 1e-6;

type Fragments = HashMap<[i32; 2], Fragment>;

impl DepthBuffer for Fragments {
    fn read(&self, dot: [i32; 2]) -> Option<Fragment> {
        self.get(&dot).copied()
    }

    fn write(&mut self, fragment: Fragment) {
        self.insert(fragment.dot, fragment);
    }
}

#[derive(Default)]
struct Record {
    cuts: Vec<(Option<Plane>, usize)>,
    window: Vec<[f64; 3]>,
    /// How many fragments failed, and how many passed.
    tests: [usize; 2],
}

impl StepObserver for Record {
    fn cut(&mut self, plane: Option<Plane>, polygon: &[Point<Clip>]) {
        self.cuts.push((plane, polygon.len()));
    }

    fn placed(&mut self, vertices: &[Point<Window>]) {
        self.window = vertices.iter().map(|vertex| vertex.xyz().into()).collect();
    }

    fn tested(&mut self, _: Fragment, _: Option<Fragment>, passed: bool) {
        self.tests[usize::from(passed)] += 1;
    }
}

/// From the origin along −z, with a 90° lens from 1 to 9, in a window of 40×40 dots. A point at the distance
/// d is at 20(1 + x/d) across and 20(1 − y/d) down, and its nearness is (9/d − 1)/8.
fn draw_plainly(vertices: &[[f64; 3]], ids: &[u32], buffer: &mut Fragments) -> Record {
    let camera = Camera::new(Vec3::new(0.0, 0.0, 0.0), -Vec3::unit_z(), Vec3::unit_y());
    let lens = Lens::perspective(90.0).with_depth(1.0, 9.0);
    let view = View::new(&camera, &lens, Convention::OPENGL, Viewport::new(40, 40)).unwrap();
    let vertices = Vec::from_iter(vertices.iter().map(|&[x, y, z]| Point::new(x, y, z)));
    let mut record = Record::default();
    Pipeline::new(&view, Mat4::identity()).draw(&vertices, ids, buffer, &mut record);
    record
}

#[test]
fn a_triangle_through_the_near_plane_becomes_a_quadrilateral_there() {
    let record =
        draw_plainly(&[[0.0, 0.0, 1.0], [1.5, 0.0, -3.0], [0.0, 1.5, -3.0]], &[0], &mut Fragments::new());
    assert!(record.cuts.contains(&(Some(Plane::Near), 4)), "{:?}", record.cuts);
    let mut window = record.window;
    window.sort_by_key(|corner| corner.map(|value| value.round() as i32));
    // Halfway along both sides that begin behind the eye, the distance is 1.
    let expected = [[20.0, 5.0, 1.0], [20.0, 10.0, 0.25], [30.0, 20.0, 0.25], [35.0, 20.0, 1.0]];
    window
        .as_flattened()
        .iter()
        .zip(expected.as_flattened())
        .for_each(|(&actual, &expected)| close(actual, expected));
}

#[test]
fn the_nearer_triangle_wins_in_either_order_and_the_observer_sees_who_lost() {
    // Each covers the 210 centres on and above the diagonal of the window's top left quarter.
    let triangle = |d: f64| [[-d, d, -d], [0.0, d, -d], [-d, 0.0, -d]];
    for (distances, tests) in [([2.0, 3.0], [210, 0]), ([3.0, 2.0], [0, 210])] {
        let mut buffer = Fragments::new();
        let [_, second] = distances.map(|d| draw_plainly(&triangle(d), &[d as u32], &mut buffer));
        assert_eq!((second.tests, buffer.len()), (tests, 210));
        assert!(
            buffer.values().all(|fragment| fragment.id == 2 && (fragment.nearness - 3.5 / 8.0).abs() < 1e-6)
        );
    }
}

#[test]
fn a_line_has_one_fragment_in_each_column_and_is_cut_at_the_side() {
    let mut buffer = Fragments::new();
    // From (10.5, 20.25) in the window, a quarter of a dot down for each one across.
    draw_plainly(&[[-0.95, -0.025, -2.0], [3.05, -1.025, -2.0]], &[7, 8], &mut buffer);
    assert_eq!(buffer.len(), 30);
    for column in 10..40 {
        let fragment = buffer[&[column, (20.25 + f64::from(column - 10) / 4.0) as i32]];
        assert_eq!(fragment.id, if column < 25 { 7 } else { 8 });
    }
}

/// Sends each triangle of a scene, or else each of its edges, through the plain pipeline.
fn reference(input: &RenderInput<'_>) -> Fragments {
    let mut buffer = Fragments::new();
    let (mut first_face, mut first_vertex) = (0, 0);
    for object @ Object { mesh, .. } in &input.scene.objects {
        let pipeline = Pipeline::new(&input.view, object.stored_to_world());
        let position = |vertex: u32| Point::<viewing::Object>::from(mesh.stored(vertex));
        for (face, triangle) in mesh.triangles.iter().enumerate() {
            if input.options.style == Style::Wire {
                for ends in mesh.sides(face).map(|[a, b]| [a.min(b), a.max(b)]) {
                    pipeline.draw(
                        &ends.map(position),
                        &ends.map(|end| first_vertex + end),
                        &mut buffer,
                        &mut (),
                    );
                }
            } else {
                pipeline.draw(&triangle.map(position), &[first_face + face as u32], &mut buffer, &mut ());
            }
        }
        first_face += mesh.triangles.len() as u32;
        first_vertex += mesh.positions.len() as u32;
    }
    buffer
}

/// Triangles of every size that cross one another, the eye's plane and the sides of the view.
fn heap(seed: u64, count: usize) -> Scene {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut builder = MeshBuilder::default();
    for first in (0..).step_by(3).take(count) {
        let centre = [0; 3].map(|_| 2.0 * rng.f64() - 1.0);
        let size = 0.02 / (rng.f64() + 0.01);
        builder.positions.extend([0; 3].map(|_| centre.map(|middle| middle + size * (rng.f64() - 0.5))));
        builder.face(&[first, first + 1, first + 2], None);
    }
    Scene::new("heap", vec![Object::new("heap", builder.finish().unwrap().0)])
}

/// Compares the renderer with the reference: with no clusters on one thread, and with clusters on three.
fn assert_matches_the_plain_pipeline(style: Style) {
    let pools = [1, 3].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
    let cameras = [
        "",
        "eye=0.2,0.3,0.4 fov=100 near=0.2 far=1.6",
        "projection=cabinet",
        "eye=1,1,2 fov=9 convention=direct3d",
        "eye=0.5,0.6,0.1 fov=70 near=0.001 far=inf depth-range=1,0",
    ];
    let scenes = || [heap(1, 40), heap(2, 4000), crumpled(25), crumpled(110), Scene::open("shapes").unwrap()];
    for (index, (plain, prepared)) in scenes().into_iter().zip(scenes()).enumerate() {
        prepared.prepare();
        let mut views = cameras.map(|camera| [(camera, [90, 50]), (camera, [420, 300])]).concat();
        // Even a quick run then has every camera, and both sizes.
        views.rotate_left(2 * index + usize::from(index == 0));
        for (camera, [width, height]) in one_in(views.len(), views) {
            let flags = format!("{camera} style={style} edges=all");
            let viewport = Viewport::new(width, height);
            let expected = reference(&input(&plain, &flags, viewport));
            assert!(expected.len() > 20, "{}: {flags}", plain.name());
            for (scene, pool) in [&plain, &prepared].into_iter().zip(&pools) {
                let mut renderer = Renderer::default();
                pool.install(|| _ = renderer.draw(&input(scene, &flags, viewport)));
                let buffer = if style == Style::Wire { &renderer.line_buffer } else { &renderer.surfaces };
                for dot in (0..height as i32).flat_map(|y| (0..width as i32).map(move |x| [x, y])) {
                    let key = buffer.get(dot);
                    let line = |fragment| Fragment {
                        id: id_of(key),
                        nearness: nearness(key),
                        is_ccw: false,
                        ..fragment
                    };
                    let drawn = if style == Style::Wire {
                        fragment_of(key, dot).map(line)
                    } else {
                        fragment_of(key, dot)
                    };
                    let same = match (drawn, expected.get(&dot)) {
                        (Some(drawn), Some(wanted)) => {
                            (drawn.id, drawn.is_ccw) == (wanted.id, wanted.is_ccw)
                                && (drawn.nearness - wanted.nearness).abs() <= DEPTH_TOLERANCE
                        }
                        (drawn, wanted) => drawn.is_none() && wanted.is_none(),
                    };
                    assert!(
                        same,
                        "{} {width} wide, {flags}: {drawn:?}, not {:?}",
                        scene.name(),
                        expected.get(&dot)
                    );
                }
            }
        }
    }
}

#[test]
fn every_fast_path_gives_the_plain_pipelines_triangles() {
    assert_matches_the_plain_pipeline(Style::Depth);
}

#[test]
fn every_fast_path_gives_the_plain_pipelines_lines() {
    assert_matches_the_plain_pipeline(Style::Wire);
}
