//! Finding the models in a tree of folders.

use std::fs;
use std::path::Path;

use super::*;

fn write(top: &Path, name: &str, bytes: &[u8]) {
    fs::create_dir_all(top.join(name).parent().unwrap()).unwrap();
    fs::write(top.join(name), bytes).unwrap();
}

fn listed(top: &Path) -> Vec<String> {
    let inputs = Input::File(top.to_owned()).expand().unwrap();
    inputs.iter().map(|input| input.place()[top.to_str().unwrap().len() + 1..].to_owned()).collect()
}

#[test]
fn a_tree_is_listed_in_the_order_of_its_numbers_without_what_is_no_model() {
    let folder = tempfile::tempdir().unwrap();
    let models = ["z.obj", "run/epoch_2/a.ply", "run/epoch_10/a.ply", "sim/all.pvtu", "velodyne/0.bin"];
    let others = [
        ".git/a.obj",
        "env/lib/a.npy",
        "env/pyvenv.cfg",
        "run/config.toml",
        "run/log.txt",
        "sim/all_0.vtu",
        "web/a.bin",
    ];
    models.iter().chain(&others).for_each(|name| write(folder.path(), name, b"\x01\x00\x00\x00"));
    write(folder.path(), "velodyne/0.bin", &scans::sweep(4, 300));
    assert_eq!(listed(folder.path()), models);
}

#[cfg(unix)]
#[test]
fn a_link_to_a_folder_is_followed_once() {
    let (top, other) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    write(other.path(), "a.obj", b"");
    std::os::unix::fs::symlink(other.path(), top.path().join("data")).unwrap();
    std::os::unix::fs::symlink(top.path(), other.path().join("back")).unwrap();
    assert_eq!(listed(top.path()), ["data/a.obj"]);
}

#[test]
fn a_collections_steps_are_in_the_order_of_their_times_and_one_not_yet_written_is_left_out() {
    let folder = tempfile::tempdir().unwrap();
    let steps = [("10", "a.vtk"), ("2.5", "out/b.vtk"), ("10", "c.vtk"), ("11", "d.vtk")];
    let sets =
        String::from_iter(steps.map(|(time, file)| format!("<DataSet timestep='{time}' file='{file}'/>")));
    write(
        folder.path(),
        "run.pvd",
        format!("<VTKFile type='Collection'><Collection>{sets}</Collection></VTKFile>").as_bytes(),
    );
    steps[..3].iter().for_each(|(_, file)| write(folder.path(), file, &vtk::legacy(false, true)));
    let path = folder.path().join("run.pvd");
    let frames = Input::File(path.clone()).batches().flat_map(|(_, inputs)| inputs);
    assert_eq!(Vec::from_iter(frames.map(|input| input.name())), ["b.vtk", "a.vtk + c.vtk"]);
    warns(&open(&path, "", Purpose::Browsing).unwrap(), "first of 3 time steps");
}
