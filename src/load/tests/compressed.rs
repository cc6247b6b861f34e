use super::samples::*;
use super::surveys::{las, pcd};
use super::{colors, info, load, points, refused};
use crate::scene::Scene;

#[test]
fn any_format_reads_the_same_through_gzip() {
    let others = [
        las(2, 1, [0; 3], None),
        pcd("binary"),
        b"x,y,z\n1,2,3".to_vec(),
        b"[[object]]\nshape = 'cube'".to_vec(),
    ];
    for file in all().into_iter().chain(others) {
        assert_eq!(info(&load(gzip(&file))), info(&load(&file)));
    }
    let (text, packed) = (obj().into_bytes(), gzip(obj().as_bytes()));
    assert_eq!(info(&load([gzip(&text[..50]), gzip(&text[50..])].concat())), info(&load(&text)));
    refused(&packed[..packed.len() - 9], &["byte ", "gzip", "cut short"]);
}

#[test]
fn a_folder_lists_gzipped_models_and_the_inner_extension_settles_a_doubt() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("box.OFF.gz");
    std::fs::write(&path, gzip(off().replace("OFF\n", "").as_bytes())).unwrap();
    assert_eq!(crate::load::folder::list(folder.path()).unwrap(), std::slice::from_ref(&path));
    assert_eq!(Scene::open(path).unwrap().triangle_count, 12);
}

#[test]
fn a_draco_cloud_has_its_points_and_colours() {
    let scene = load(draco(false));
    let mut points = points(&scene);
    points.sort_by_key(|point| [2, 1, 0].map(|axis| point[axis] as i32));
    assert_eq!(points, corners().map(|corner| corner.map(f64::from)));
    assert_eq!((colors(&scene), scene.triangle_count), (vec![Some([255, 0, 0]); 8], 0));
    refused(&draco(true)[..40], &["Draco", "cut short"]);
}
