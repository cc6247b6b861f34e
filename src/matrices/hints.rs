//! What the words round a matrix say about it.

use crate::viewing::Api;

/// Names, in lower case and without their punctuation.
const POSES: &str = "c2w c2ws cam2world camera2world camtoworld camtoworlds cameratoworld viewtoworld \
                     eyetoworld localtoworld worldfromcam worldfromcamera matrixworld worldmatrix \
                     transformmatrix cameratransform globaltransform transform3d pose poses twc origin \
                     position";
const VIEWS: &str = "w2c w2cs world2cam world2camera world2view worldtocam worldtocamera worldtoview \
                     worldtolocal camfromworld camerafromworld extrinsic extrinsics view viewmat viewmatrix \
                     modelview lookat tcw qvec tvec rvec tvecs rvecs";
const OPENCV: &str = "opencv cv cv2 colmap pycolmap rigid3d kitti open3d scannet extrinsic extrinsics \
                      camfromworld qvec tvec rvec tvecs rvecs";
const OPENGL: &str = "opengl gl glm nerf nerfstudio blender transformmatrix matrixworld three arkit godot";

/// The words of a text, parted at punctuation and at capitals too.
pub(super) fn words(text: &str) -> Vec<String> {
    let (mut words, mut last) = (Vec::<String>::new(), ' ');
    for letter in text.chars() {
        if letter.is_alphanumeric() {
            let begins = !last.is_alphanumeric() || (last.is_lowercase() && letter.is_uppercase());
            words.extend(begins.then(String::new));
            if let Some(word) = words.last_mut() {
                word.extend(letter.to_lowercase());
            }
        }
        last = letter;
    }
    words.retain(|word| word.contains(|letter: char| letter.is_alphabetic() && letter != 'e') || word == "2");
    words
}

/// The first name in any of the lists, which may be several words: its list, and its words' range.
fn find(words: &[String], lists: [&str; 2]) -> Option<(usize, std::ops::Range<usize>)> {
    let ranges = (0..words.len())
        .flat_map(|start| (1..=3).rev().map(move |length| start..words.len().min(start + length)));
    ranges.into_iter().find_map(|range| {
        let name = words[range.clone()].concat();
        Some((lists.iter().position(|list| list.split_whitespace().any(|listed| listed == name))?, range))
    })
}

/// The order in which a matrix's entries are listed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Order {
    #[default]
    RowMajor,
    ColumnMajor,
}

/// Which way a rotation and a translation go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    View,
    Pose,
}

/// What the words suggest. None of it is more than a way to break ties.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Hints {
    pub order: Order,
    /// Whether the text shows where its rows or its columns end.
    pub grouped: bool,
    /// With the word that says so.
    pub role: Option<(Role, String)>,
    pub axes: Option<Api>,
    /// Whether its name calls it an object's matrix.
    pub is_model: bool,
    /// Whether GLM printed it, or code that uses GLM holds it.
    pub is_glm: bool,
    /// Whether a quaternion's w comes first, if the text says.
    pub w_first: Option<bool>,
}

impl Hints {
    pub(super) fn new(text: &str) -> Self {
        let words = words(text);
        let role = find(&words, [POSES, VIEWS]).map(|(list, range)| {
            let mut around = range.start.saturating_sub(1)..words.len().min(range.end + 1);
            let inverse = around.find(|&word| matches!(words[word].as_str(), "inv" | "inverse" | "inverted"));
            let said = inverse.map_or(range.clone(), |word| range.start.min(word)..range.end.max(word + 1));
            ([Role::Pose, Role::View][list ^ usize::from(inverse.is_some())], words[said].join("_"))
        });
        // Godot prints a transform's axes as X, Y and Z, and its origin as O.
        let has = |run: &[&str]| words.windows(run.len()).any(|window| window == run);
        let role = role.or(has(&["x", "y", "z", "o"]).then(|| (Role::Pose, "O".to_owned())));
        // GLM and GLSL list columns, as do the libraries that name them.
        let columns = text.contains("mat4")
            || ["simd", "elements", "col0", "columns", "matrix4"]
                .iter()
                .any(|word| has(&[word]) && !text.contains("Matrix4x4"))
            || has(&["x", "axis"])
            || has(&["x", "y", "z", "w"])
            || has(&["x", "y", "z", "o"]);
        let lines = text.lines().filter(|line| line.contains(|letter: char| letter.is_ascii_digit())).count();
        let letters: String =
            text.to_lowercase().chars().filter(|letter| letter.is_alphabetic() && *letter != 'q').collect();
        Self {
            is_model: false,
            is_glm: text.contains("mat4x4((") || has(&["glm"]),
            w_first: ["xyzw", "wxyz"]
                .iter()
                .position(|order| letters.contains(order))
                .map(|order| order == 1),
            order: if columns { Order::ColumnMajor } else { Order::RowMajor },
            grouped: text.contains("mat4x4((") || (!columns && (3..=5).contains(&lines)),
            role,
            axes: find(&words, [OPENCV, OPENGL]).map(|(list, _)| [Api::OpenCv, Api::OpenGl][list]),
        }
    }

    /// These, which are the whole text's, for the matrix with a `label` that takes up some `lines`. Unless it
    /// `is_alone`, the text's words about views and poses may be about another.
    pub(super) fn for_matrix(&self, label: &str, lines: usize, is_alone: bool) -> Self {
        let of_label = Self::new(label);
        let name = words(label).concat();
        let has = |parts: &[&str]| parts.iter().any(|part| name.contains(part));
        let is_world = !is_alone && ["world", "worldmatrix", "matworld", "m"].contains(&name.as_str());
        Self {
            is_model: (has(&["model", "object"]) || is_world) && !has(&["view", "proj", "cam"]),
            role: if is_alone { of_label.role.or_else(|| self.role.clone()) } else { of_label.role },
            axes: of_label.axes.or(self.axes),
            grouped: self.grouped || (self.order == Order::RowMajor && (3..=4).contains(&lines)),
            ..self.clone()
        }
    }
}
