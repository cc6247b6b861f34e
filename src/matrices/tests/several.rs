//! Texts with several matrices, or with other numbers beside them.

use cgmath::{Matrix, Matrix3, Quaternion};

use super::printing::printings;
use super::*;

#[track_caller]
fn assert_takes(slot: Slot, text: &str, expected: Mat4) {
    let pasted = slot.take(text).unwrap_or_else(|error| panic!("{slot}: {error}: {text}"));
    let is_lens = matches!(slot, Slot::Projection | Slot::Intrinsics);
    let found = if is_lens { readings(&pasted)[0].matrix } else { pasted.placement() };
    assert!(cgmath::abs_diff_eq!(found, expected, epsilon = 1e-5), "{slot}: {found:?}\n{text}");
}

#[test]
fn each_setting_takes_its_own_matrix_from_a_log() {
    let rigid = Mat4::from_translation(Vec3::new(1.0, 2.0, -3.0)) * Mat4::from_angle_y(Deg(30.0));
    for (truth, model) in
        Truth::all(6).zip([rigid, rigid * Mat4::from_scale(2.0), scale(1.0, 2.0, 3.0)].into_iter().cycle())
    {
        let matrices = [model, truth.view(), truth.projection()];
        let [m, v, p] = matrices.map(|matrix| printed(matrix, 7));
        let [m_list, v_list, p_list] = matrices.map(|matrix| format!("{:?}", rows(matrix.transpose())));
        for text in [
            format!("{m}\n{v}\n{p}"),
            format!("{m}{v}{p}"),
            format!("{p}\n{v}\n{m}"),
            format!("fov: 45\nProjection Matrix:\n{p}View Matrix:\n{v}Model Matrix:\n{m}")
                .replace('\n', "\r\n"),
            format!("--- view ---\n{v}--- model ---\n{m}--- proj ---\n{p}"),
            format!("# view\n{v}# model\n{m}# projection\n{p}"),
            format!("Uniforms {{ u_proj: {p_list}, u_view: {v_list}, u_model: {m_list}, time: 0.25 }}"),
            format!(
                "viewMatrix = np.array({v_list})\nmodelMatrix = np.array({m_list})\nP = np.array({p_list})"
            ),
        ] {
            assert_eq!(text.parse::<Paste>().unwrap().matrices.len(), 3, "{text}");
            for (slot, expected) in [Slot::Model, Slot::View, Slot::Projection].into_iter().zip(matrices) {
                assert_takes(slot, &text, expected);
            }
            assert!(Slot::Intrinsics.take(&text).unwrap_err().contains("none of the text's 3"));
        }
    }
}

#[test]
fn a_parallel_projection_after_two_placements_is_no_model_matrix() {
    for truth in Truth::all(4) {
        let matrices =
            [Mat4::from_angle_z(Deg(20.0)), truth.view(), cgmath::ortho(-8.0, 8.0, -5.0, 5.0, 1.0, 30.0)];
        let text = matrices.map(|matrix| printed(matrix, 7)).join("\n");
        for (slot, expected) in [Slot::Model, Slot::View, Slot::Projection].into_iter().zip(matrices) {
            assert_takes(slot, &text, expected);
        }
    }
}

#[test]
fn a_calibration_gives_its_k_and_its_view_to_their_settings() {
    for truth in Truth::all(6) {
        let (view, k) = (truth.extrinsics(), truth.intrinsics());
        let (k_rows, k_columns) =
            (table(k, [3, 3], |x| x.to_string()), table(k.transpose(), [3, 3], |x| format!("{x},")));
        for text in [
            format!("extrinsic\n{}\nintrinsic\n{k_rows}\n425.0 2.5\n", printed(view, 8)),
            format!(
                "{{\"extrinsic\": {:?}, \"intrinsic\": {{\"height\": 720, \"intrinsic_matrix\": [{k_columns}], \"width\": 1280}}, \"version_major\": 1}}",
                rows(view.transpose()).as_flattened()
            ),
        ] {
            assert_takes(Slot::View, &text, view);
            assert_takes(Slot::Intrinsics, &text, k);
        }
        let apart =
            format!("K:\n{k_rows}R:\n{}t: {:?}", table(view, [3, 3], |x| x.to_string()), &view.w[..3]);
        assert_takes(Slot::View, &apart, view);
        assert_takes(Slot::Pose, &apart, inverse(view));
    }
}

#[test]
fn every_line_of_a_list_of_cameras_is_read() {
    let all = Vec::from_iter(Truth::all(5));
    let parts = |matrix: Mat4| {
        let turn = Quaternion::from(Matrix3::from_cols(
            matrix.x.truncate(),
            matrix.y.truncate(),
            matrix.z.truncate(),
        ));
        let join = |v: Vec3| format!("{} {} {}", v.x, v.y, v.z);
        (turn.s, join(turn.v), join(matrix.w.truncate()))
    };
    let colmap = |truth: &Truth| {
        let (w, xyz, t) = parts(truth.extrinsics());
        format!("4 {w} {xyz} {t} 1 a.jpg\n1.5 2.5 -1 30.5 4.5 7 5.5 60.5 -1 7.5 8.5 2\n")
    };
    let tum = |truth: &Truth| {
        let (w, xyz, t) = parts(inverse(truth.extrinsics()));
        format!("1305031102.17 {t} {xyz} {w}\n")
    };
    let kitti =
        |truth: &Truth| table(truth.extrinsics(), [3, 4], |x| format!("{x:e}")).replace('\n', " ") + "\n";
    for line in [&colmap as &dyn Fn(&Truth) -> String, &tum, &kitti] {
        let text = String::from_iter(all.iter().map(line));
        let paste: Paste = text.parse().unwrap();
        assert_eq!(paste.matrices.len(), all.len(), "{text}");
        for (pasted, truth) in paste.matrices.iter().zip(&all) {
            let eyes =
                Vec::from_iter(readings(pasted).iter().filter_map(|reading| Some(reading.view?.1.eye)));
            assert!(eyes.iter().any(|eye| (eye - truth.eye).magnitude() < 1e-6), "{text}");
        }
    }
}

/// Each number in turn has its second decimal changed. What is read must change too.
#[test]
fn every_number_is_used_or_named_as_left_out() {
    let mut rng = Rng::with_seed(3);
    let mut changed = 0;
    for truth in Truth::all(12) {
        let [fx, fy, cx, cy] = truth.k;
        let mut pieces =
            [truth.projection(), truth.view(), truth.projection() * truth.view()].map(printings).concat();
        rng.shuffle(&mut pieces);
        pieces.truncate(rng.usize(1..3));
        let extras = [
            format!("fx: {fx:.3}, fy: {fy:.3}, cx: {cx:.3}, cy: {cy:.3}, k1: 0.125"),
            format!("2 OPENCV 1280 720 {fx:.3} {fy:.3} {cx:.3} {cy:.3} 0.125 0.025 0.015 0.005"),
            "took 16.625 ms // was 33.125".to_owned(),
            "425.125 2.625".to_owned(),
        ];
        pieces.extend(extras.into_iter().filter(|_| rng.bool()));
        rng.shuffle(&mut pieces);
        let text = pieces.join("\n\n");
        let paste: Paste = text.parse().unwrap_or_else(|error| panic!("{error}: {text}"));
        let decimals = text.match_indices('.').map(|(at, _)| at + 2).filter(|&at| {
            text.as_bytes()
                .get(at.saturating_sub(3)..=at)
                .is_some_and(|digits| [0, 2, 3].iter().all(|&it| digits[it].is_ascii_digit()))
        });
        for at in decimals {
            let other =
                format!("{}{}{}", &text[..at], (text.as_bytes()[at] - b'0' + 1) % 10, &text[at + 1..]);
            assert!(
                other.parse::<Paste>().ok().is_none_or(|other| other != paste),
                "byte {at} is lost from:\n{text}"
            );
            changed += 1;
        }
    }
    assert!(changed > 100, "{changed}");
}

#[test]
fn a_log_whose_matrices_are_in_different_orders_is_warned_of() {
    for truth in Truth::all(5) {
        let warning = |view: Mat4, projection: Mat4| {
            format!("{}\n{}", printed(view, 6), printed(projection, 6))
                .parse::<Paste>()
                .unwrap()
                .layout_warning()
        };
        let (view, projection) = (truth.view(), truth.projection());
        assert!(warning(view, projection.transpose()).unwrap().contains("matrix 2 as column-major"));
        assert_eq!(
            [warning(view, projection), warning(view.transpose(), projection.transpose())],
            [None, None]
        );
    }
}

#[test]
fn what_is_left_out_is_named_with_its_word() {
    let paste: Paste =
        "frame 12, t = 0.25 # after 3 tries\nK[3][3] = [500, 0, 320, 0, 500, 240, 0, 0, 1]".parse().unwrap();
    let note = "Left out: `frame` 12, `t` 0.25, 3 numbers in indices, types or comments.";
    assert_eq!(paste.left_out_note().unwrap(), note);
    assert_eq!("500 0 320 0 500 240 0 0 1".parse::<Paste>().unwrap().left_out_note(), None);
}
