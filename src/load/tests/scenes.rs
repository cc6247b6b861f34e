use super::{load, refused};
use crate::load::builtin;
use crate::scene::Scene;
use crate::viewing::Vec3;

const CUBE: &str = "[[object]]\nshape = 'cube'\n";

#[test]
fn every_file_in_scenes_is_built_in_and_has_a_summary_and_a_caption() {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/scenes")).unwrap();
    assert_eq!(files.flatten().filter(|entry| entry.path().is_file()).count(), builtin::names().len());
    for name in builtin::names() {
        let scene = Scene::open(name).unwrap();
        assert!(
            !builtin::summary(name).is_empty()
                && !scene.lesson.steps[0].wording.caption.is_empty()
                && scene.warnings().is_empty(),
            "{name}"
        );
    }
}

#[test]
fn a_mistake_gets_its_line_and_a_suggestion() {
    refused(
        format!("{CUBE}postion = [1, 2, 3]"),
        &["line 3", "unknown key `postion`, did you mean `position`?"],
    );
    refused(format!("version = 1\nstyle = 'dashd'\n{CUBE}"), &["line 2", "did you mean `dashed`?"]);
    refused(format!("eye = [1, 2]\n{CUBE}"), &["line 1", "eye", "3 numbers"]);
    refused(format!("{CUBE}fov = 30"), &["line 3", "before the first [[object]]"]);
    refused(format!("style = 'wire'\nnear = 5\nfar = 2\n{CUBE}"), &["line 2", "less than far"]);
    refused(format!("{CUBE}color = 'gren'"), &["line 3", "`green`"]);
    refused("[[object]]\nvertices = [[0, 0, 0]]\nedges = [\n[0, 1]]", &["line 4", "no vertex 1"]);
    refused("[[object]]\nmodel = 'gone.obj'", &["line 2", "gone.obj"]);
    refused("caption = 'unclosed\n", &["line 1"]);
    refused(format!("version = 2\nhologram = true\n{CUBE}"), &["version 2", "upgrade"]);
}

#[test]
fn a_scene_file_may_have_any_encoding_line_ending_and_case() {
    let text = format!("caption = 'Würfel'\nSTYLE = 'Wire'\nview_plane = 1_0\n{CUBE}");
    let utf16: Vec<u8> = format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin1: Vec<u8> = text.chars().map(|letter| letter as u8).collect();
    for bytes in
        [text.replace('\n', "\r").into_bytes(), format!("\u{FEFF}{text}").into_bytes(), utf16, latin1]
    {
        let scene = load(bytes);
        assert_eq!(
            (scene.caption.as_str(), &scene.settings),
            ("Würfel", &crate::testing::settings("style=wire view-plane=10"))
        );
    }
}

#[test]
fn an_object_is_scaled_then_turned_then_moved() {
    let scene = load(
        "[[object]]\nvertices = [[1, 0, 0]]\nscale = 2\nrotation = [0, 0, 90]\nposition = [10, 0, 0]\ncopies = 2\nstep = [0, 0, 5]",
    );
    cgmath::assert_abs_diff_eq!(scene.objects[1].world(0), Vec3::new(10.0, 2.0, 5.0), epsilon = 1e-12);
}

#[test]
fn every_setting_is_in_a_scene_that_the_compatibility_tests_keep() {
    let tests = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests");
    let files = ["version-1", "release-2", "release-3"]
        .into_iter()
        .flat_map(|folder| std::fs::read_dir(tests.join(folder)).unwrap());
    let kept: String =
        files.filter_map(|entry| std::fs::read_to_string(entry.unwrap().path()).ok()).collect();
    // In a file, `step` is the list of steps.
    let names = crate::settings::TABLE.iter().map(|setting| setting.name).filter(|&name| name != "step");
    assert_eq!(names.filter(|name| !kept.contains(&format!("\n{name} = "))).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn a_camera_table_is_told_where_its_keys_belong() {
    refused(format!("[camera]\neye = [1, 2, 3]\n{CUBE}"), &["line 1", "at the top of the file"]);
}

#[test]
fn a_scene_of_models_stands_as_they_do_unless_it_places_the_camera() {
    use crate::settings::Axis;
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.stl"), super::samples::text_stl()).unwrap();
    let up = |top: &str, last: &str| {
        let object = "[[object]]\nmodel = 'a.stl'\n";
        std::fs::write(folder.path().join("a.toml"), format!("{top}\n{object}{last}\n{object}{last}"))
            .unwrap();
        Scene::open(folder.path().join("a.toml")).unwrap().settings.up_axis
    };
    assert_eq!([up("", ""), up("fov = 30", "rotation = [0, 0, 40]")], [Some(Axis::Z); 2]);
    assert_eq!(up("up-axis = 'x'", ""), Some(Axis::X));
    assert_eq!([up("eye = [0, 0, 9]", ""), up("", "rotation = [-90, 0, 0]"), up("", CUBE)], [None; 3]);
}

#[test]
fn a_models_only_part_is_found_by_its_own_name_too() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.obj"), "o fin\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n").unwrap();
    std::fs::write(folder.path().join("a.toml"), "part = 'fin'\nhide = ['fin']\n[[object]]\nmodel = 'a.obj'")
        .unwrap();
    assert!(Scene::open(folder.path().join("a.toml")).unwrap().is_all_hidden());
}
