//! Raw lidar scans, their boxes, and the paths of cameras.

use std::f64::consts::TAU;
use std::fs;

use cgmath::InnerSpace;

use super::*;
use crate::settings::Axis;
use crate::viewing::Vec3;

/// Rings on level ground, 1.7 below a sensor. After the position come an intensity, the ring and the time.
pub fn sweep(width: usize, count: usize) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(3);
    let row = |index: usize| {
        let (ring, turn) = (index * 30 / count, (TAU * 30.0 * index as f64 / count as f64) as f32);
        let range = 1.7 / (0.42 - 0.0135 * ring as f32).tan();
        let row = [
            range * turn.cos(),
            range * turn.sin(),
            0.02 * rng.f32() - 1.7,
            rng.f32(),
            ring as f32,
            index as f32,
        ];
        row.into_iter().take(width)
    };
    (0..count).flat_map(row).flat_map(f32::to_le_bytes).collect()
}

/// A quarter of a circle of radius 10, at a height of 2. Each camera is turned about z as far as it has gone
/// round.
pub fn trajectory(row: impl Fn(usize, [f64; 3], f64) -> String) -> String {
    let angles = (0..=40).map(|step| (step, TAU / 160.0 * step as f64));
    angles
        .map(|(step, angle)| row(step, [10.0 * angle.cos(), 10.0 * angle.sin(), 2.0], angle) + "\n")
        .collect()
}

pub fn tum(step: usize, [x, y, z]: [f64; 3], angle: f64) -> String {
    format!("{} {x} {y} {z} 0 0 {} {}", 1_305_031_100 + step, (angle / 2.0).sin(), (angle / 2.0).cos())
}

pub fn kitti(_: usize, [x, y, z]: [f64; 3], angle: f64) -> String {
    let (sin, cos) = angle.sin_cos();
    format!("{cos:e} {:e} 0 {x:e} {sin:e} {cos:e} 0 {y:e} 0 0 1 {z:e}", -sin)
}

#[test]
fn a_raw_scans_width_is_found_though_its_size_would_fit_any() {
    for width in 3..=6 {
        let scene = open_as("000001.bin", sweep(width, 6000), "").unwrap();
        assert_eq!((scene.vertex_count(), fields(&scene).len()), (6000, width - 3));
        warns(&scene, &format!("{width} columns"));
    }
    assert_eq!(fields(&open_as("a.pcd.bin", sweep(5, 600), "").unwrap())[1], "ring on points 0 to 29");
}

#[test]
fn where_the_width_cannot_be_told_columns_are_asked_for() {
    let mut rng = fastrand::Rng::with_seed(1);
    let noise = Vec::from_iter((0..6000).flat_map(|_| rng.f32().to_le_bytes()));
    assert!(open_as("a.bin", &noise, "").unwrap_err().contains("--columns"));
    assert_eq!(open_as("a.bin", &noise, "columns=x,y,z,_,t").unwrap().vertex_count(), 1200);
    assert!(open_as("a.bin", &sweep(4, 600)[..9596], "").unwrap_err().contains("cut short"));
    let weights = Vec::from_iter((0..6000).map(|_| rng.u8(..)));
    assert!(open_as("a.bin", weights, "").unwrap_err().contains("not 32-bit floating-point coordinates"));
}

#[test]
fn a_sweep_has_z_up_and_is_framed_on_its_dense_middle() {
    let scene = open_as("a.bin", sweep(4, 6000), "").unwrap();
    let mesh = &scene.objects[0].mesh;
    assert_eq!(scene.settings.up_axis, Some(Axis::Z));
    assert!(mesh.is_sweep && mesh.inliers.size().x < 0.6 * scene.whole.bounds.size().x);
}

#[test]
fn boxes_are_turned_about_z_and_grouped_by_their_labels() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    fs::write(path("7.xyz"), "0 0 0\n1 0 0\n").unwrap();
    let with = |name: &str, boxes: &[u8]| {
        fs::write(path(name), boxes).unwrap();
        open(&path("7.xyz"), &format!("boxes={}", path(name).display()), Purpose::Browsing)
    };
    let text = "x,y,z,l,w,h,yaw,name,score\r\n100,200,300,4,2,6,1.5707963268,traffic cone,0.875\r\n9,9,9,1,1,1,0,3\r\n";
    let scene = with("found.csv", text.as_bytes()).unwrap();
    // Its length now lies along y.
    assert!((scene.bounds.max - Vec3::new(101.0, 202.0, 303.0)).magnitude() < 1e-4);
    assert_eq!(tree(&scene)[1..], ["boxes 0", " 3 0", " traffic cone 0"]);
    assert_eq!(scene.objects[2].callouts[0].text, "traffic cone 0.88");
    let array = with("found.npy", &arrays::floats("1, 7", [5.0, 0.0, 0.0, 4.0, 2.0, 6.0, 0.0])).unwrap();
    assert_eq!(array.bounds.max, Vec3::new(7.0, 1.0, 3.0));
    let short = with("7.txt", b"1 2 3 4 5 6 7\n1 2 3 4 5 6\n").unwrap_err();
    assert!(["7.txt", "line 2", "6 values"].iter().all(|word| short.contains(word)), "{short}");
    assert!(
        with("7.txt", b"Car 0 0 1 2 3 4 5 1.5 1.6 3.9 1 2 30 0.1\n").unwrap_err().contains("camera's frame")
    );

    // In a folder, they are the file with the scan's name.
    with("7.txt", b"0 0 0 20 2 2 0\n").unwrap();
    let beside =
        open(&path("7.xyz"), &format!("boxes={}", folder.path().display()), Purpose::Browsing).unwrap();
    assert_eq!(beside.bounds.max.x, 10.0);
}

#[test]
fn a_trajectory_is_an_open_line_through_its_positions_with_cameras_along_it() {
    let header = "# ground truth\n# timestamp tx ty tz qx qy qz qw\n";
    for text in [header.to_owned() + &trajectory(tum), trajectory(tum).replace(' ', ","), trajectory(kitti)] {
        let scene = load(text);
        let (object, last) = (&scene.objects[0], scene.cameras().last().unwrap());
        assert!((scene.bounds.max - Vec3::new(10.0, 10.0, 2.0)).magnitude() < 1e-5);
        assert_eq!((object.mesh.lines.len(), &*object.callouts[0].text), (40, "start"));
        // Forty chords of a circle.
        crate::testing::close(values(&scene, "distance")[40], 40.0 * 20.0 * (TAU / 320.0).sin());
        // A camera's x is turned with it, and it looks along z, which is the opposite of our w.
        assert!((last.pose.x.truncate() - Vec3::unit_y()).magnitude() < 0.05 && last.pose.z.z < -0.999);
    }
    assert_eq!(values(&load(trajectory(tum)), "time")[1], 1_305_031_101.0);
}

#[test]
fn a_lost_pose_is_counted_and_a_table_of_the_same_width_is_still_a_table() {
    let lost =
        |step: usize, at: [f64; 3], angle: f64| tum(step, at, if step == 7 { f64::NAN } else { angle });
    warns(&load(trajectory(lost)), "skipped 1 of the rows");
    refused(trajectory(tum) + "1 2 3\n", &["line 42", "3 numbers"]);
    let table = trajectory(|step, [x, y, z], _| format!("{x} {y} {z} {step} 5 6 7 8"));
    assert!(load(table).objects[0].mesh.is_cloud());
    assert!(open_as("a.txt", trajectory(tum), "columns=t,x,y,z,_,_,_,_").unwrap().objects[0].mesh.is_cloud());
}
