//! Folders that fill, and films of files.

use std::fs;

use super::*;
use crate::tui::lister::News;
use crate::tui::update::series;

/// Ten files. The nth has a point n along x, where its `heat` is n.
fn folder() -> (tempfile::TempDir, Session) {
    let folder = tempfile::tempdir().unwrap();
    for number in 1..=10 {
        let text = format!("x y z heat\n0 0 0 0.5\n0 1 1 0.5\n{number} 0 0 {number}\n");
        fs::write(folder.path().join(format!("s_{number}.xyz")), text).unwrap();
    }
    let session = Session::new(folder.path(), "color-by=heat", SMALL);
    (folder, session)
}

/// Reads what the film asks for, and lets some time pass.
fn run_film(session: &mut Session, seconds: f64) -> String {
    let load = |input: &Input| input.load(&Progress::default()).ok();
    while let Some(effect) = series::next_read(&mut session.state) {
        let inputs = session.state.playlist.inputs[..10].to_vec();
        match effect {
            Effect::ReadAhead(index) => {
                let loaded = Loaded::new(load(&inputs[index]).unwrap());
                series::read_ahead(&mut session.state, inputs[index].clone(), Ok(loaded))
            }
            _ => series::surveyed(&mut session.state, crate::load::survey(&inputs, 3, load).into()),
        }
    }
    session.act(Action::Tick(seconds)).state.scene().name().to_owned()
}

#[test]
fn a_film_runs_in_order_under_one_camera_and_one_range() {
    let (_folder, mut session) = folder();
    assert_eq!(run_film(session.run("play"), 0.101), "s_2.xyz");
    let camera = session.state.setup.rig.camera;
    assert!((camera.target.x - 5.0).abs() < 1.5, "{camera:?}");
    assert_eq!(run_film(&mut session, 0.101), "s_3.xyz");
    assert_eq!(session.state.setup.rig.camera, camera);
    assert_eq!(
        session.shows("pause 3/10").state.setup.color_by.colors.as_ref().unwrap().scale.range,
        [0.5, 10.0]
    );
    assert_eq!(run_film(session.press("Space"), 5.0), "s_3.xyz");
}

#[test]
fn where_each_frame_takes_long_to_send_files_are_skipped() {
    let (_folder, mut session) = folder();
    session.run("play");
    assert_eq!([0; 4].map(|_| run_film(&mut session, 0.301)), ["s_2.xyz", "s_5.xyz", "s_8.xyz", "s_1.xyz"]);
}

#[test]
fn the_list_follows_the_disk_and_keeps_the_file_on_screen() {
    let (_folder, mut session) = folder();
    let inputs = session.keys("nn").shows("s_3.xyz 3/10").state.playlist.inputs.clone();
    assert!(series::take_news(&mut session.state, News::Listed(inputs[1..5].to_vec())).is_none());
    session.shows("s_3.xyz 2/4");
    assert!(series::take_news(&mut session.state, News::Newest(inputs[4].clone())).is_none());
    let effect = series::take_news(&mut session.run("follow").state, News::Newest(inputs[4].clone()));
    assert!(matches!(effect, Some(Effect::Load(3))));
}

#[test]
fn the_next_checkpoint_is_seen_through_the_same_training_view() {
    let folder = tempfile::tempdir().unwrap();
    let names = "x y z opacity f_dc_0 f_dc_1 f_dc_2 scale_0 scale_1 scale_2 rot_0 rot_1 rot_2 rot_3";
    let properties: String = names.split(' ').map(|name| format!("property float {name}\n")).collect();
    let splats = ["-1 -1 0", "1 1 1"].map(|centre| format!("{centre} 2 0 0 0 -2 -2 -2 1 0 0 0\n")).concat();
    let file = format!("ply\nformat ascii 1.0\nelement vertex 2\n{properties}end_header\n{splats}");
    for iteration in [7000, 30_000] {
        let checkpoint = folder.path().join(format!("point_cloud/iteration_{iteration}"));
        fs::create_dir_all(&checkpoint).unwrap();
        fs::write(checkpoint.join("point_cloud.ply"), &file).unwrap();
    }
    let camera = serde_json::json!([{
        "id": 0, "img_name": "first", "width": 80, "height": 60, "fx": 70, "fy": 70,
        "position": [0, 0, -5], "rotation": [[1, 0, 0], [0, 1, 0], [0, 0, 1]],
    }]);
    fs::write(folder.path().join("cameras.json"), camera.to_string()).unwrap();
    let mut session = Session::new(folder.path(), "", SMALL);
    let rig = session.keys("%").state.setup.rig;
    let setup = &session.keys("n").shows("point_cloud.ply").state.setup;
    assert_eq!((setup.selection.camera, setup.rig), (Some(0), rig));
}

#[test]
fn checkpoints_with_one_name_are_told_apart_by_their_folders() {
    let inputs = ["run/step_5/cloud.ply", "run/step_10/cloud.ply", "run/mesh.obj"];
    let inputs = inputs.map(|path| Input::File(path.into()));
    let playlist = crate::tui::playlist::Playlist::new(inputs.into(), Default::default());
    let folders = [0, 1, 2].map(|index| playlist.distinguishing_folder(index));
    assert_eq!(folders, [Some("step_5".into()), Some("step_10".into()), None]);
}

#[test]
fn a_long_folder_keeps_its_end_in_the_title_and_the_footer() {
    let folder = tempfile::tempdir().unwrap();
    for epoch in [10, 20] {
        let checkpoint = folder.path().join(format!("checkpoint_of_epoch_0000{epoch}"));
        fs::create_dir(&checkpoint).unwrap();
        fs::write(checkpoint.join("a.xyz"), "0 0 0\n1 1 0\n0 1 1\n").unwrap();
    }
    let mut session = Session::new(folder.path(), "", SMALL);
    session.shows("000010/a.xyz").shows("next file: checkp…000020/").keys("n").shows("000020/a.xyz");
    Session::new(folder.path(), "", [170, 48]).shows("next file: checkpoint_of_epoch_000020/");
}
