//! What is wrong with a matrix, and what would mend it.
//!
//! A *warning* is for what no valid camera has, in any convention and however it was rounded. All else that
//! is worth knowing is a *note*.

use cgmath::{InnerSpace, Matrix, SquareMatrix};
use serde::Serialize;

use super::hints::{Order, Role};
use super::pasted::{Pasted, linear_error};
use super::product::{is_view_times_projection, valid_inverse};
use super::projection::has_transposed_fix;
use super::reading::{Depth, Kind, Projection, Reading};
use crate::figures::short;
use crate::viewing::volume::Volume;
use crate::viewing::{Convention, DepthRange, Mat4, Vec3, from_rows, rows};

/// The fields of view that people choose most.
const USUAL: [u8; 17] = [30, 35, 40, 45, 50, 55, 60, 65, 70, 72, 75, 80, 85, 90, 100, 110, 120];
/// A camera is aimed at what is within this cosine, 20°, of its line of sight.
const AIMED: f64 = 0.94;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct Repair {
    pub fault: &'static str,
    pub sentence: String,
    pub matrix: [[f64; 4]; 4],
}

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub(crate) struct Diagnosis {
    pub warnings: Vec<String>,
    pub notes: Vec<String>,
    pub repairs: Vec<Repair>,
}

impl Repair {
    fn new(fault: &'static str, sentence: impl Into<String>, matrix: Mat4) -> Self {
        Self { fault, sentence: sentence.into(), matrix: rows(matrix) }
    }
}

/// If a camera misses a `point` that it would face with its matrix inverted, or with y and z flipped,
/// that repair. `subject` names the point.
pub(crate) fn aim(matrix: Mat4, role: Role, axes: Convention, point: Vec3, subject: &str) -> Option<Repair> {
    let facing = |matrix: Mat4| {
        let view = if role == Role::View { matrix } else { matrix.invert()? };
        Some((view * point.extend(1.0)).truncate().normalize().z * axes.forward())
    };
    let flip = Convention::OPENCV.turn();
    let flipped = |matrix: Mat4| if role == Role::View { flip * matrix } else { matrix * flip };
    let inverse = matrix.invert()?;
    let was = if role == Role::View { "a pose, and not a view" } else { "a view, and not a pose" };
    let axes = "y and z are flipped, as between OpenCV's axes and OpenGL's";
    let repairs = [
        ("flipped", axes.to_owned(), flipped(matrix)),
        ("inverted", format!("it is inverted: it is {was}"), inverse),
        ("inverted and flipped", format!("it is inverted, and {axes}"), flipped(inverse)),
    ];
    let (fault, cause, mended) =
        repairs.into_iter().find(|(.., mended)| facing(*mended).is_some_and(|cosine| cosine > AIMED))?;
    let sentence = format!("The camera faces away from {subject}. If it should face it, {cause}.");
    (facing(matrix)? < 0.5).then(|| Repair::new(fault, sentence, mended))
}

impl Diagnosis {
    pub(super) fn new(reading: &Reading, pasted: &Pasted) -> Self {
        let mut found = Self { notes: pasted.notes.clone(), ..Self::default() };
        match (reading.kind, reading.projection) {
            (Kind::View | Kind::CameraToWorld, _) => found.rigid(reading, pasted),
            (Kind::Affine | Kind::Unknown, _) => found.other(reading),
            (_, Some(projection)) => {
                found.depth(reading, projection);
                found.window(reading, projection);
            }
            _ => found.pinhole(reading, pasted),
        }
        let symmetric = reading.matrix == reading.matrix.transpose();
        let is_against_text = pasted.hints.grouped && reading.order != pasted.hints.order;
        if is_against_text && !symmetric && reading.kind != Kind::Unknown {
            found.transposed(reading);
        }
        found
    }

    fn fault(&mut self, fault: &'static str, sentence: impl Into<String>, mended: Mat4) {
        self.repairs.push(Repair::new(fault, sentence, mended));
        self.warnings.extend(self.repairs.last().map(|repair| repair.sentence.clone()));
    }

    /// Rows that are really columns are right for code that multiplies row vectors. GLM has no such code.
    fn transposed(&mut self, reading: &Reading) {
        if reading.order == Order::RowMajor {
            let sentence = "It is transposed: GLM prints columns, but these are rows.";
            return self.fault("transposed", sentence, reading.matrix);
        }
        let sentence = "It is transposed, which is right for v * M, as in Direct3D or Unreal. For M * v it must be this.";
        self.repairs.push(Repair::new("transposed", sentence, reading.matrix));
    }

    fn rigid(&mut self, reading: &Reading, pasted: &Pasted) {
        let role = if reading.kind == Kind::View { Role::View } else { Role::Pose };
        let said = pasted.hints.role.as_ref().map(|(role, word)| {
            format!("`{word}` suggests {}, but", if *role == Role::View { "a view" } else { "a pose" })
        });
        self.notes.push(format!(
            "{} numbers alone cannot tell a view (world to camera) from a pose (camera to world). A pose has the camera's place \
             as its translation, so compare each eye with where you know the camera is, or paste the matrix with its name, such as c2w or w2c.",
            said.map_or("The".to_owned(), |said| said + " the")
        ));
        if reading.matrix.determinant() < 0.0 {
            self.notes.push("Its axes are mirrored, which reverses winding. That is right between a left-handed world and a right-handed eye, as in Unity.".into());
        }
        let convention = reading.convention.unwrap_or_default();
        self.repairs.extend(aim(reading.matrix, role, convention, [0.0; 3].into(), "the origin"));
    }

    fn pinhole(&mut self, reading: &Reading, pasted: &Pasted) {
        let Some(pinhole) = reading.pinhole else { return };
        if pasted.lens.is_none_or(|lens| lens.size != pinhole.size) {
            self.notes.push("K does not hold the image's size, so the field of view is for an image of twice cx by twice cy.".into());
        }
    }

    fn other(&mut self, reading: &Reading) {
        let matrix = reading.matrix;
        let size: f64 = (0..4).map(|column| matrix[column].magnitude()).product();
        let inverse = if matrix.determinant().abs() > 1e-15 * size { matrix.invert() } else { None };
        let either = [matrix, matrix.transpose()].into_iter().find_map(valid_inverse);
        match (inverse, either) {
            _ if reading.kind == Kind::Affine && inverse.is_some() => self.notes.push("It scales or shears, so it is a model or model-view matrix and not a pure view.".into()),
            (_, Some(inverse)) => self.fault("inverted", "It is inverted: it goes from clip space back towards the world.", inverse),
            _ if reading.is_coarse() && has_lost_an_axis(reading) => self.notes.push("Too few digits were printed to tell what it is. Print six or more.".into()),
            (None, _) => self.warnings.push("The matrix is singular: it flattens space and has no inverse. Look for a zero scale, or up along the view.".into()),
            _ if [matrix, matrix.transpose()].into_iter().any(is_view_times_projection) => {
                self.warnings.push("The product is in the wrong order: the projection is applied first, and the view after it.".into());
            }
            _ => self.warnings.push("It is no projection, view, pose, K or product of those.".into()),
        }
    }

    fn depth(&mut self, reading: &Reading, Projection { volume, depth, certain, stretched }: Projection) {
        let near = volume.near;
        let far = volume.far;
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| reading.matrix.row(row));
        let with_depth = |z, w| from_rows([x, y, z, w].map(Into::into));
        let scale = w.truncate().magnitude();
        let note = match depth {
            _ if reading.view.is_none() && has_transposed_fix(reading) => {
                let sentence = "The fix from depth -1..1 to 0..1 was applied transposed, which spoils w. Look for a matrix that is written in rows and read in columns.";
                return self.fault("depth fix transposed", sentence, with_depth(z + (w - z) / 2.0, w - z));
            }
            Depth::Flat if reading.is_coarse() => "Too few digits were printed to show near and far. Print six or more.".to_owned(),
            Depth::Flat => {
                return self.warnings.push("The matrix is singular: every point gets the same depth, so no depth test can work. Near may be 0.".into());
            }
            Depth::Tilted => "The near plane is oblique, as for a mirror or a portal, so near and far are no single distances.".into(),
            Depth::Unplaced => "It is a parallel projection times a view, as for a shadow map, which does not show where the eye is.".into(),
            Depth::Planes(..) if near > far => {
                let sentence = format!("Near and far are swapped: near is {} and far is {}, so distant things hide close ones.", short(near), short(far));
                if certain {
                    return self.fault("swapped", sentence, with_depth(-z, w));
                }
                sentence
            }
            Depth::Planes(DepthRange::Reversed, _) => "Depth is reversed, which needs a GREATER test and a clear to 0. If that was not meant, near and far are swapped.".into(),
            Depth::Planes(_, [_, [least, most]]) if !volume.parallel && most.is_finite() && least / near > 2e6 => {
                format!("Far is {} times near, which starves a 24-bit depth buffer. Move near out, or expect z-fighting.", short(far / near))
            }
            Depth::Planes(..) => String::new(),
        };
        self.notes.extend((!note.is_empty()).then_some(note));
        if stretched {
            self.notes.push("A model matrix in it scales unevenly, which hides the field of view. The eye is in the model's own coordinates.".into());
        } else if reading.view.is_some() && !volume.parallel && (scale - 1.0).abs() > 0.02 {
            let eye = "The eye is in the model's own coordinates.";
            self.notes.push(format!("A model matrix in it scales by {}. {eye}", short(scale)));
        }
    }

    fn window(&mut self, reading: &Reading, Projection { volume, depth, certain, stretched }: Projection) {
        let [left, right, bottom, top] = volume.window;
        if stretched || has_transposed_fix(reading) {
            return;
        }
        let mended = |x: f64, y: f64| Mat4::from_nonuniform_scale(x, y, 1.0) * reading.matrix;
        if let Some((sentence, factor, sure)) = wrong_unit(&volume, linear_error(reading.errors)) {
            if sure || (left > right && bottom > top) {
                return self.fault("degrees for radians", sentence, mended(factor, factor));
            }
            let sentence = sentence.replace("were probably", "may have been");
            self.repairs.push(Repair::new("degrees for radians", sentence, mended(factor, factor)));
        }
        let y_flipped = "y is flipped. That is right for Vulkan or for y-down pixels; elsewhere the picture is upside down and winding is reversed.";
        let both_flipped = "Both x and y are flipped, which turns the picture upside down.";
        let x_flipped = "x is flipped: the picture is mirrored and winding is reversed.";
        // No API has y down and depth from −1 to 1.
        let is_opengl = !volume.parallel && matches!(depth, Depth::Planes(DepthRange::MinusOneToOne, _));
        match (left > right, bottom > top) {
            (true, true) => self.fault("flipped", both_flipped, mended(-1.0, -1.0)),
            (true, false) => self.fault("flipped", x_flipped, mended(-1.0, 1.0)),
            (false, true) if certain && is_opengl => self.fault("flipped", y_flipped, mended(1.0, -1.0)),
            (false, true) => self.notes.push(y_flipped.into()),
            (false, false) => {}
        }
    }
}

/// If the field of view is a round one in the wrong unit: a sentence, what would mend the x and y
/// rows, and whether there are digits enough to be sure.
fn wrong_unit(volume: &Volume, error: f64) -> Option<(String, f64, bool)> {
    let [left, right, bottom, top] = volume.window;
    let slope = (top - bottom).abs() / 2.0 / volume.view_plane * (right - left).signum();
    let fov = 2.0 * slope.abs().atan().to_degrees();
    let slack = 2.0 * error * slope.abs() + 3e-6;
    let is = |half_angle: f64| (half_angle.tan() / slope - 1.0).abs() < slack;
    let is_round = slope > 0.0
        && (is((fov * 2.0).round().to_radians() / 4.0) || is((fov.to_radians() * 20.0).round() / 40.0));
    if volume.parallel || (top + bottom).abs() > (1e-6 + slack) * top.abs() || is_round || slack > 2e-3 {
        return None;
    }
    // With many digits, any whole number of degrees can be told from chance.
    let mut angles =
        (10..=150).filter(|degrees| USUAL.contains(degrees) || slack < 1e-5 || slope < 0.0).map(f64::from);
    let factor = |degrees: f64| slope / (degrees.to_radians() / 2.0).tan();
    let sure = |degrees: f64| slack < 1e-5 || (slack < 1e-4 && USUAL.contains(&(degrees as u8)));
    // An angle in degrees, taken as radians, wraps round to some odd angle of either sign.
    if let Some(degrees) = angles.clone().find(|degrees| is(degrees / 2.0)) {
        let sentence = format!(
            "Degrees were probably passed as radians: {degrees} radians gives this field of view of {} degrees.",
            short(fov)
        );
        return Some((sentence, factor(degrees), sure(degrees)));
    }
    let degrees = angles.find(|degrees| is(degrees.to_radians().to_radians() / 2.0))?;
    let sentence = format!(
        "Radians were probably passed as degrees: the field of view is {} degrees, where {degrees} may be meant.",
        short(fov)
    );
    Some((sentence, factor(degrees), sure(degrees)))
}

/// Whether a row or a column is so small that rounding has left little of it.
fn has_lost_an_axis(reading: &Reading) -> bool {
    let faint = |axis: Vec3| axis.magnitude() < 20.0 * linear_error(reading.errors);
    (0..3).any(|index| faint(reading.matrix.row(index).truncate()) || faint(reading.matrix[index].truncate()))
}
