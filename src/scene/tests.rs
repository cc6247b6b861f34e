use std::f64::consts::PI;

use cgmath::InnerSpace;
use strum::VariantArray;

use super::ray::Ray;
use super::*;
use crate::inspect::info::Info;
use crate::mesh::shapes::{Shape, height_field};
use crate::setup::Setup;
use crate::testing::{close, scene, settings, setup};
use crate::viewing::Vec3;
use crate::viewing::lens::Opening;

fn info(scene: &Scene) -> serde_json::Value {
    serde_json::to_value(Info::new(scene)).unwrap()
}

#[test]
fn solid_shapes_are_closed_and_have_the_volumes_of_their_formulas() {
    let polygon = 8.0 * (PI / 8.0).sin();
    let volumes = [
        ("cube", 8.0),
        ("pyramid", 8.0 / 3.0),
        ("tetrahedron", 8.0 / 3.0),
        ("octahedron", 4.0 / 3.0),
        ("cylinder", 2.0 * polygon),
        ("cone", 2.0 * polygon / 3.0),
    ];
    for (shape, volume) in volumes {
        close(info(&scene(&format!("[[object]]\nshape = '{shape}'")))["volume"].as_f64().unwrap(), volume);
    }
    for shape in Shape::VARIANTS {
        let scene = scene(&format!("[[object]]\nshape = '{shape}'"));
        assert_eq!(
            info(&scene)["volume"].is_number(),
            !matches!(shape, Shape::Plane | Shape::Chequers | Shape::Grid | Shape::Terrain | Shape::Splat),
            "{shape}"
        );
        assert!(scene.warnings().is_empty(), "{shape}");
    }
}

#[test]
fn volume_does_not_depend_on_which_way_each_face_winds() {
    for flipped in 0..16 {
        let turn = |(index, face): (usize, &str)| {
            if flipped >> index & 1 == 1 { face.chars().rev().collect() } else { face.to_owned() }
        };
        let faces: Vec<String> =
            ["2 4 3", "2 3 5", "2 5 4", "3 4 5"].into_iter().enumerate().map(turn).collect();
        // Volume is measured from the first vertex, so that is put where every face counts.
        let text = format!("v 9 8 7\np 1\nv 1 1 1\nv 2 1 1\nv 1 3 1\nv 1 1 4\nf {}", faces.join("\nf "));
        close(info(&scene(&text))["volume"].as_f64().unwrap(), 1.0);
    }
}

#[test]
fn a_cube_has_twelve_edges_and_all_are_creases() {
    let mesh = Shape::Cube.builder().finish().unwrap().0;
    assert_eq!((mesh.triangles.len(), mesh.topology().edges, mesh.topology().creases.len()), (12, 12, 12));
}

#[test]
fn a_concave_polygon_is_covered_exactly_from_whichever_corner_it_starts() {
    let comb = ["0 0", "5 0", "5 3", "4 3", "4 1", "3 1", "3 3", "2 3", "2 1", "1 1", "1 3", "0 3"];
    for start in 0..comb.len() {
        let vertices: String =
            comb.iter().cycle().skip(start).take(12).map(|corner| format!("v 7 {corner}\n")).collect();
        let info = info(&scene(&(vertices + "f 1 2 3 4 5 6 7 8 9 10 11 12")));
        close(info["area"].as_f64().unwrap(), 11.0);
        assert_eq!(info["edges"], 12);
    }
}

#[test]
fn a_seam_of_repeated_vertices_is_not_a_border() {
    let split = scene("v 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 0 -0\nv 1 1 0\nv 0 1 0\nf 1 2 3\nf 4 5 6");
    assert_eq!(split.objects[0].mesh.topology().open_edges, 4);
}

#[test]
fn normals_are_smooth_round_a_cylinder_and_sharp_at_its_rim() {
    let mesh = Shape::Cylinder.builder().finish().unwrap().0;
    for (face, (triangle, normals)) in mesh.triangles.iter().zip(mesh.corner_normals()).enumerate() {
        for (&corner, normal) in triangle.iter().zip(normals) {
            let position = mesh.stored(corner);
            let cap = mesh.face_normal(face).y.abs() > 1e-6;
            let expected =
                if cap { Vec3::new(0.0, position.y, 0.0) } else { Vec3::new(position.x, 0.0, position.z) };
            assert!(Vec3::from(normal.map(f64::from)).normalize().dot(expected) > 0.995);
        }
    }
}

#[test]
fn a_mesh_that_is_measured_in_pieces_has_the_extent_of_the_whole() {
    // A pit near the first row and a peak near the last, in a flat square from −1 to 1.
    let height = |column: usize, row: usize| match [column, row] {
        [100, 10] => -0.5,
        [100, 190] => 3.5,
        _ => 0.0,
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    let mesh = pool.install(|| height_field(201, 201, height).finish().unwrap().0);
    assert_eq!([mesh.bounds.min, mesh.bounds.max], [Vec3::new(-1.0, -0.5, -1.0), Vec3::new(1.0, 3.5, 1.0)]);
    assert_eq!(mesh.extremes, [0, 10 * 201 + 100, 0, 200, 190 * 201 + 100, 200 * 201]);
    // The peak and the pit are 2 above and below the centre, and 0.9 in front of it and behind.
    assert!((mesh.radius - 2.0_f64.hypot(0.9)).abs() < 1e-6, "{}", mesh.radius);
}

#[test]
fn a_ray_meets_a_slope_where_its_equation_says_with_clusters_or_without() {
    let slope = height_field(60, 60, |column, _| column as f64 / 59.0).finish().unwrap().0;
    let scene = Scene::new("slope", vec![Object::new("slope", slope)]);
    for _ in 0..2 {
        let ray = Ray { start: Vec3::new(0.3, 5.0, -0.2), step: -Vec3::unit_y(), reach: 9.0 };
        assert!((ray::cast(&scene.objects, None, &ray, None, |_, _| true).unwrap().t - 4.35).abs() < 1e-6);
        assert_eq!(ray::cast(&scene.objects, None, &Ray { reach: 4.0, ..ray }, None, |_, _| true), None);
        scene.prepare();
    }
}

#[test]
fn a_flag_replaces_the_scenes_other_ways_of_saying_the_same_thing() {
    let scene = scene(
        "projection = 'isometric'\northo = [-2, 2, -2, 2]\nconvention = 'direct3d'\n[[object]]\nshape = 'cube'",
    );
    let rig = setup(&scene, "fov=50 eye=1,2,3", 1.0).rig;
    assert_eq!(
        (rig.lens.opening, rig.lens.parallel, rig.camera.eye),
        (Opening::Fov(50.0), true, Vec3::new(1.0, 2.0, 3.0))
    );
    assert!(!setup(&scene, "frustum=-1,1,-1,1", 1.0).rig.lens.parallel);
    assert!(Setup::new(&scene, &settings("fov=50 ortho=0,1,0,1"), 1.0).is_err());
}

#[test]
fn framing_fills_the_picture_and_cuts_nothing_off() {
    let cubes = Scene::open("cubes").unwrap();
    for (aspect, flags) in
        [(0.4, ""), (3.0, "fov=100"), (1.0, "projection=cavalier"), (1.7, "projection=top")]
    {
        let viewport = crate::viewing::Viewport { aspect, width: 1, height: 1 };
        let view = setup(&cubes, flags, aspect).view(&cubes, viewport).unwrap();
        let clips: Vec<_> = cubes.sample(100).map(|point| view.to_clip(point.into())).collect();
        assert!(clips.iter().all(|&clip| view.outside(clip).is_empty()));
        assert!(clips.iter().any(|clip| clip.x.abs().max(clip.y.abs()) > 0.9 * clip.w));
    }
}

#[test]
fn replacing_one_part_keeps_the_geometry_of_another_that_is_hidden() {
    let objects = "[[object]]\nshape = 'cube'\nname = 'box'\n[[object]]\nshape = 'pyramid'\nname = 'roof'";
    let mut scene = crate::testing::scene(&format!("hide = ['box']\n{objects}"));
    scene.replace_part("roof", None);
    assert_eq!(scene.vertex_count(), 0);
    assert_eq!(scene.filtered(super::Filter::default()).unwrap().vertex_count(), 8);
}
