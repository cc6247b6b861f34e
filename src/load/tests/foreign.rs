//! Files of formats that are not read. Each is to be named, and never called damaged.

use std::fs;

use super::samples::{obj, text_stl};
use super::{load, measures, refused, warns};
use crate::scene::Scene;

const POINTER: &str = "version https://git-lfs.github.com/spec/v1\noid sha256:00ff\nsize 12345\n";

#[test]
fn a_signature_outranks_lines_that_look_like_another_format() {
    let step = "ISO-10303-21;\nHEADER;\nENDSEC;\nDATA;\n#7=(NAMED_UNIT(*)\nSOLID_ANGLE_UNIT()\n);\nENDSEC;\n";
    refused(step, &["STEP", "export it"]);
    refused(format!("\u{FEFF}/* exported */\r\n{}", step.replace('\n', "\r\n")), &["STEP"]);
    refused(
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n1 0 0 0\n2 1 0 0\n3 0 1 0\n",
        &["Gmsh", "gmsh FILE"],
    );
    refused("<Xdmf Version='3.0'>\n<Domain>\n0 0 0\n1 1 1\n</Domain></Xdmf>", &["XDMF", "meshio"]);
    refused("<?xml version='1.0'?>\n<!-- an arm -->\n<robot name='arm'><link/></robot>", &["URDF", "meshes"]);
    refused(POINTER, &["Git LFS", "git lfs pull"]);
}

#[test]
fn contents_that_are_read_outrank_a_foreign_extension() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("part.step"), text_stl()).unwrap();
    measures(&Scene::open(folder.path().join("part.step")).unwrap(), "volume", 24.0);
    measures(&load(format!("# not ISO-10303-21\n{}", obj())), "volume", 24.0);
}

#[test]
fn a_map_that_is_not_read_is_named_with_what_to_do() {
    let folder = tempfile::tempdir().unwrap();
    let model = folder.path().join("a.obj");
    fs::write(&model, "mtllib a.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n").unwrap();
    fs::write(folder.path().join("a.mtl"), "newmtl a\nmap_Kd skin.png\n").unwrap();
    for (bytes, words) in [
        (&b"\xABKTX 20\xBB\r\n\x1A\n\0\0\0\0"[..], "KTX2 files are not read; convert"),
        (b"MM\0*\0\0\0\x08\0\0", "TIFF files are not read; convert"),
        (POINTER.as_bytes(), "git lfs pull"),
    ] {
        fs::write(folder.path().join("skin.png"), bytes).unwrap();
        warns(&Scene::open(&model).unwrap(), words);
    }
}
