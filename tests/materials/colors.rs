//! The colours of parts and of lines.

use super::*;

#[test]
fn parts_are_hidden_coloured_and_highlighted_by_name() {
    let folder = Folder::new();
    let halves = "v -1 -1 0\nv 0 -1 0\nv 0 1 0\nv -1 1 0\nv 1 -1 0\nv 1 1 0\ng left, front\nf 1 2 3 4\ng right\nf 2 5 6 3\n";
    let pair = |flags: &str| {
        let picture = folder.write("a.obj", halves).render(&format!("a.obj {FACE_ON} {flags}")).0;
        [16, 48].map(|x| picture[(x, 32)].0)
    };
    let ([clay, _], paper) = (pair("--materials file"), [255; 3]);
    assert_eq!(
        [pair("--hide l*"), pair("--only right"), pair("--hide RIGHT"), pair("--hide right --hide l*")],
        [[paper, clay], [paper, clay], [clay, paper], [paper; 2]]
    );
    let [left, right] = pair("--materials parts");
    assert!(left[2] > left[0] + 40 && right[0] > right[2] + 40, "{left:?} {right:?}");
    let [left, right] = pair("--part right");
    assert!(left == clay && right[0] > right[2] + 100, "{left:?} {right:?}");
}

#[test]
fn lines_that_meet_keep_their_own_colours_in_png_and_svg() {
    let folder = Folder::new();
    folder.write("a.obj", "newmtl r\nKd 1 0 0\nnewmtl b\nKd 0 0 1\nv -1 0 0\nv 0 0 0\nv 1 0 0\nusemtl r\nl 1 2\nusemtl b\nl 2 3\n");
    let picture = folder.render(&format!("a.obj {FACE_ON}")).0;
    let redness = |x: u32| {
        (28..36)
            .map(|y| i32::from(picture[(x, y)].0[0]) - i32::from(picture[(x, y)].0[2]))
            .sum::<i32>()
            .signum()
    };
    assert_eq!([4, 28, 36, 60].map(redness), [1, 1, -1, -1]);
    let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_clipspace"));
    command.current_dir(folder.0.path()).args(["render", "a.obj", "-o", "a.svg"]).assert().success();
    let svg = fs::read_to_string(folder.path("a.svg")).unwrap();
    assert!(svg.contains("#ff0000") && svg.contains("#0000ff"), "{svg}");
}
