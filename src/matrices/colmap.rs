//! COLMAP's camera models.

use crate::viewing::pinhole::Pinhole;

/// By their ids: the name, how many focal lengths and how many parameters in all it has, and
/// whether those after the centre are the first of OpenCV's.
const MODELS: [(&str, usize, usize, bool); 18] = [
    ("SIMPLE_PINHOLE", 1, 3, true),
    ("PINHOLE", 2, 4, true),
    ("SIMPLE_RADIAL", 1, 4, true),
    ("RADIAL", 1, 5, true),
    ("OPENCV", 2, 8, true),
    ("OPENCV_FISHEYE", 2, 8, false),
    ("FULL_OPENCV", 2, 12, true),
    ("FOV", 2, 5, false),
    ("SIMPLE_RADIAL_FISHEYE", 1, 4, false),
    ("RADIAL_FISHEYE", 1, 5, false),
    ("THIN_PRISM_FISHEYE", 2, 12, false),
    ("RAD_TAN_THIN_PRISM_FISHEYE", 2, 16, false),
    ("SIMPLE_DIVISION", 1, 4, false),
    ("DIVISION", 2, 5, false),
    ("SIMPLE_FISHEYE", 1, 3, false),
    ("FISHEYE", 2, 4, false),
    ("EUCM", 2, 6, false),
    ("EQUIRECTANGULAR", 0, 2, false),
];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Model(usize);

impl Model {
    pub fn with_id(id: usize) -> Option<Self> {
        (id < MODELS.len()).then_some(Self(id))
    }

    pub fn named(name: &str) -> Option<Self> {
        MODELS.iter().position(|model| model.0.eq_ignore_ascii_case(name)).map(Self)
    }

    pub fn name(self) -> &'static str {
        MODELS[self.0].0
    }

    pub fn parameters(self) -> usize {
        MODELS[self.0].2
    }

    /// `None` if there are not as many parameters as it takes.
    pub fn pinhole(self, size: [f64; 2], parameters: &[f64]) -> Option<Pinhole> {
        let (_, focals, count, followed) = MODELS[self.0];
        if parameters.len() != count {
            return None;
        }
        if focals == 0 {
            return Some(Pinhole::unknown(size));
        }
        let (focal, [cx, cy, terms @ ..]) = parameters.split_at(focals) else { return None };
        let distortion = followed.then(|| std::array::from_fn(|at| terms.get(at).copied().unwrap_or(0.0)));
        Some(Pinhole { size, distortion, ..Pinhole::new([focal[0], focal[focals - 1], *cx, *cy]) })
    }
}

/// What to say about a camera model whose distortion we cannot follow.
pub(crate) fn unsupported(model: &str) -> String {
    format!("the camera model {model:.40} is not supported: it is drawn as a pinhole, and gives no pixels")
}
