//! What is wrong with a matrix, and what would mend it.
//!
//! A *warning* is for what no valid camera has, in any convention and however it was rounded. All else that
//! is worth knowing is a *note*.

use cgmath::{InnerSpace, Matrix, SquareMatrix};
use serde::Serialize;

use super::faults::{reordered, size_misfit, swapped_arguments, with_other_k, wrong_unit};
use super::hints::{Order, Role};
use super::pasted::{Pasted, is_affine, linear_error};
use super::pose::roll;
use super::product::{has_transposed_fix_inside, is_view_times_projection, valid_inverse};
use super::projection::has_transposed_fix;
use super::ranking::readings;
use super::reading::{Depth, EyeAxes, Kind, Projection, Reading};
use crate::figures::short;
use crate::viewing::{Convention, DepthRange, Mat4, Vec3, from_rows, rows};

/// A camera is aimed at what is within this cosine, 20°, of its line of sight.
const AIMED: f64 = 0.94;

pub(crate) const LINES_ARE_COLUMNS: &str = "Its lines were read as columns, which is right for v * M, as in \
                                            Direct3D or Unreal, and for an array that is stored by columns. \
                                            If your code takes them as rows in M * v, transpose it.";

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
    let is_aimed = |matrix: Mat4| facing(matrix).is_some_and(|cosine| cosine > AIMED);
    let (fault, cause, mended) = repairs.into_iter().find(|(.., mended)| is_aimed(*mended))?;
    let mut sentence = format!("The camera faces away from {subject}. If it should face it, {cause}.");
    // A matrix that does not turn is mended either way.
    if fault == "flipped" && is_aimed(inverse) {
        sentence += &format!(" Or else its translation has the wrong sign, as if it were {was}.");
    }
    (facing(matrix)? < 0.5).then(|| Repair::new(fault, sentence, mended))
}

impl Diagnosis {
    pub fn new(reading: &Reading, pasted: &Pasted) -> Self {
        let mut found = Self { notes: pasted.notes.clone(), ..Self::default() };
        if found.forced_order(reading, pasted) {
            return found;
        }
        match (reading.kind, reading.projection) {
            (Kind::View | Kind::CameraToWorld, _) => found.rigid(reading, pasted),
            (Kind::Affine | Kind::Unknown, _) => found.other(reading, pasted),
            (_, Some(projection)) => {
                if !found.spoilt_w(reading, projection) {
                    found.depth(reading, projection, pasted);
                    found.window(reading, projection);
                }
            }
            _ => found.pinhole(reading, pasted),
        }
        found.order_against_text(reading, pasted);
        found
    }

    fn fault(&mut self, fault: &'static str, sentence: impl Into<String>, mended: Mat4) {
        self.repairs.push(Repair::new(fault, sentence, mended));
        self.warnings.extend(self.repairs.last().map(|repair| repair.sentence.clone()));
    }

    /// Whether the user has said that it is in an order in which it is no sound camera, while in the other it
    /// is.
    fn forced_order(&mut self, reading: &Reading, pasted: &Pasted) -> bool {
        let Pasted { order: Some(order), composed: false, .. } = *pasted else { return false };
        let free = readings(&Pasted { order: None, ..pasted.clone() });
        let is_wrong = free[0].kind != Kind::Unknown && free.iter().all(|other| other.order != order);
        // Any affine matrix may be meant as it stands, though its transpose is a parallel projection.
        let is_sound = pasted.numbers.len() == 16
            && is_affine(reading.matrix, reading.errors)
            && free[0].pinhole.is_none();
        let is_wrong = is_wrong && !is_sound && free[0].matrix != reading.matrix;
        if is_wrong {
            let Reading { kind, order: other, matrix, .. } = free[0];
            let sentence = format!(
                "It is transposed: it was read as {order}, but only as {other} is it a sound {kind} matrix."
            );
            self.fault("transposed", sentence, matrix);
        }
        is_wrong
    }

    /// Rows that are really columns are right for code that multiplies row vectors. GLM has no such code.
    fn order_against_text(&mut self, reading: &Reading, pasted: &Pasted) {
        let is_against =
            pasted.order.is_none() && pasted.hints.grouped && reading.order != pasted.hints.order;
        if !is_against || reading.matrix == reading.matrix.transpose() || reading.kind == Kind::Unknown {
            return;
        }
        if reading.order == Order::RowMajor {
            return self.fault(
                "transposed",
                "It is transposed: GLM prints columns, but these are rows.",
                reading.matrix,
            );
        }
        self.notes.push(LINES_ARE_COLUMNS.into());
    }

    fn rigid(&mut self, reading: &Reading, pasted: &Pasted) {
        let role = if reading.kind == Kind::View { Role::View } else { Role::Pose };
        let said = pasted.hints.role.as_ref().map(|(role, word)| {
            format!("`{word}` suggests {}, but", if *role == Role::View { "a view" } else { "a pose" })
        });
        self.notes.push(format!(
            "{} numbers alone cannot tell a view (world to camera) from a pose (camera to world). A \
             pose has the camera's place as its translation, so compare each eye with where you \
             know the camera is, or paste the matrix with its name, such as c2w or w2c.",
            said.map_or("The".to_owned(), |said| said + " the")
        ));
        let is_level = |reading: &Reading| reading.view.is_some_and(|(_, camera)| roll(&camera) < 2);
        if pasted.hints.role.is_none() && is_level(reading) && !readings(pasted).iter().all(is_level) {
            self.notes.push("In this reading the camera is level and upright, as most are.".into());
        }
        if reading.matrix.determinant() < 0.0 {
            self.notes.push(
                "Its axes are mirrored, which reverses winding. That is right between a left-handed \
                 world and a right-handed eye, as in Unity."
                    .into(),
            );
        }
        let convention = reading.convention.unwrap_or_default();
        self.repairs.extend(aim(reading.matrix, role, convention, [0.0; 3].into(), "the origin"));
    }

    fn pinhole(&mut self, reading: &Reading, pasted: &Pasted) {
        let Some(pinhole) = reading.pinhole else { return };
        let signs = match reading.lens_axes {
            EyeAxes::OpenCv => None,
            EyeAxes::OpenGl => Some("looks along -z with y up, as OpenGL's does"),
            EyeAxes::OpenGlRowsUp => {
                Some("looks along -z with y up, and an image whose rows count from the bottom")
            }
            EyeAxes::Direct3d => {
                Some("looks along +z with y up, or for an image whose rows count from the bottom")
            }
            EyeAxes::PyTorch3d => {
                Some("has x left and y up, as PyTorch3D's does, or for an image behind the pinhole")
            }
        };
        self.notes.extend(signs.map(|camera| {
            format!("Its signs are for a camera that {camera}. fx and fy are given without them.")
        }));
        if reading.kind == Kind::Intrinsics
            && reading.matrix.z.z < 0.0
            && pinhole.centre.iter().all(|&it| it < 0.0)
        {
            let sentence = "Its last entry is negative but cx and cy are not, which puts the principal point \
                 outside the image. Negate the whole third column.";
            let mut meant = reading.matrix;
            [meant.z.x, meant.z.y] = [-meant.z.x, -meant.z.y];
            self.fault("third column", sentence, meant);
        } else if pinhole.is_normalised() {
            self.notes.push(
                "K is in shares of the image. For pixels, multiply its first row by the width and its \
                 second by the height."
                    .into(),
            );
        } else if pasted.lens.is_none_or(|lens| lens.size != pinhole.size) {
            self.notes.push(
                "K does not hold the image's size, so the field of view is for an image of twice cx by \
                 twice cy."
                    .into(),
            );
        } else if let Some((sentence, meant)) = size_misfit(pinhole) {
            self.fault(
                "image size",
                sentence,
                with_other_k(reading.matrix, [pinhole, meant]).unwrap_or(reading.matrix),
            );
        }
    }

    fn other(&mut self, reading: &Reading, pasted: &Pasted) {
        let matrix = reading.matrix;
        let size: f64 = (0..4).map(|column| matrix[column].magnitude()).product();
        let inverse = if matrix.determinant().abs() > 1e-15 * size { matrix.invert() } else { None };
        let either = [matrix, matrix.transpose()];
        let implausible = || readings(pasted).iter().find_map(Reading::implausible_lens);
        match (inverse, either.into_iter().find_map(valid_inverse)) {
            (Some(_), _) if reading.kind == Kind::Affine && pasted.hints.is_model => self.notes.push(
                "Its name says that it is a model matrix, which \
                 places an object and is no camera."
                    .into(),
            ),
            _ if reading.kind == Kind::Affine && inverse.is_some() => self.notes.push(
                "It scales or shears, so it is a model or \
                 model-view matrix and not a pure view."
                    .into(),
            ),
            _ if let Some(lens) = implausible() => {
                self.warnings.push(format!("As a projection it would have {lens}, which no real camera has."))
            }
            (Some(_), _)
                if let Some(product) = either.into_iter().find(|&it| is_view_times_projection(it)) =>
            {
                let (meant, near) = reordered(product);
                let sentence = "The product is in the wrong order: the projection is applied first, and the \
                                view after it. Multiply them the other way round.";
                self.fault("wrong order", sentence, meant);
                self.notes
                    .push(format!("The repair takes near to be {}, with depth from -1 to 1.", short(near)));
            }
            (_, Some(inverse)) => self.fault(
                "inverted",
                "It is inverted: it goes from clip space back towards the world.",
                inverse,
            ),
            _ if reading.is_coarse() && pasted.has_rounded_zeros() && has_lost_an_axis(reading) => {
                self.notes.push("Too few digits were printed to tell what it is. Print six or more.".into())
            }
            (None, _) => self.warnings.push(
                "The matrix is singular: it flattens space and has no inverse. Look for a zero scale, \
                 or up along the view."
                    .into(),
            ),
            _ => self.warnings.push("It is no projection, view, pose, K or product of those.".into()),
        }
    }

    /// Whether its w row is wrong, so that its planes and its window mean little.
    fn spoilt_w(&mut self, reading: &Reading, projection: Projection) -> bool {
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| reading.matrix.row(row));
        let with_depth = |z, w| from_rows([x, y, z, w].map(Into::into));
        let has_planes = matches!(projection.depth, Depth::Planes(..));
        if (reading.view.is_none() && has_transposed_fix(reading)) || has_transposed_fix_inside(reading) {
            let sentence = "The fix from depth -1..1 to 0..1 was applied transposed, which spoils w. Look \
                            for a matrix that is written in rows and read in columns.";
            self.fault("depth fix transposed", sentence, with_depth(z + (w - z) / 2.0, w - z));
        } else if reading.kind == Kind::Perspective && has_planes && reading.view.is_none() && w.w == 1.0 {
            let sentence = "Its last entry is 1, as in the identity that it may have started from, so w is \
                            the depth plus 1. Set that entry to 0.";
            self.fault("last entry", sentence, with_depth(z, w.truncate().extend(0.0)));
        }
        !self.repairs.is_empty()
    }

    /// A textbook's matrix has no use for depth. One whose near is 0, or was rounded to 0, has z = w.
    fn flat_depth(&mut self, reading: &Reading, pasted: &Pasted) {
        let [z, w] = [2, 3].map(|row| reading.matrix.row(row));
        let is_w = (z - w).magnitude() <= 0.02 * w.magnitude();
        let has_own_eye = reading.kind == Kind::Perspective && reading.view.is_some();
        let may_be_rounded = pasted.has_rounded_zeros() || (is_w && !pasted.zeros().any(|zero| zero.plain));
        if reading.is_coarse() && may_be_rounded && !has_own_eye {
            self.notes.push("Too few digits were printed to show near and far. Print six or more.".into());
        } else if is_w || (reading.kind == Kind::ViewProjection && z.magnitude() > 0.0) {
            self.warnings.push(
                "The matrix is singular: every point gets the same depth, so no depth test can work. \
                 Near may be 0."
                    .into(),
            );
        } else {
            self.notes.push(
                "It flattens space onto the view plane, as a textbook's does, so it has no near or far \
                 and is of no use to a depth test."
                    .into(),
            );
        }
    }

    fn depth(
        &mut self,
        reading: &Reading,
        Projection { volume, depth, certain, stretched }: Projection,
        pasted: &Pasted,
    ) {
        let near = volume.near;
        let far = volume.far;
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| reading.matrix.row(row));
        let scale = w.truncate().magnitude();
        let note = match depth {
            Depth::Flat => return self.flat_depth(reading, pasted),
            Depth::Missing => {
                "It is the upper left 3x3 of a projection matrix, and no K. That has the field of view, \
                 but no near or far."
                    .into()
            }
            Depth::Tilted => {
                "The near plane is oblique, as for a mirror or a portal, so near and far are no single \
                 distances."
                    .into()
            }
            Depth::Unplaced => {
                "It is a parallel projection times a view, as for a shadow map, which does not show \
                 where the eye is."
                    .into()
            }
            Depth::Planes(..) if near > far => {
                let sentence = format!(
                    "Near and far are swapped: near is {} and far is {}, so distant things hide close \
                     ones.",
                    short(near),
                    short(far)
                );
                if certain {
                    return self.fault("swapped", sentence, from_rows([x, y, -z, w].map(Into::into)));
                }
                sentence
            }
            Depth::Planes(DepthRange::Reversed, _) => {
                "Depth is reversed, which needs a GREATER test and a clear to 0. If that was not meant, \
                 near and far are swapped."
                    .into()
            }
            Depth::Planes(_, [_, [least, most]])
                if !volume.parallel && most.is_finite() && least / near > 2e6 =>
            {
                format!(
                    "Far is {} times near, which starves a 24-bit depth buffer. Move near out, or \
                     expect z-fighting.",
                    short(far / near)
                )
            }
            Depth::Planes(..) => String::new(),
        };
        self.notes.extend((!note.is_empty()).then_some(note));
        if stretched {
            self.notes.push(
                "A model matrix in it scales unevenly, which hides the field of view. The eye is in the \
                 model's own coordinates."
                    .into(),
            );
        } else if reading.view.is_some() && !volume.parallel && (scale - 1.0).abs() > 0.02 {
            let eye = "The eye is in the model's own coordinates.";
            self.notes.push(format!("A model matrix in it scales by {}. {eye}", short(scale)));
        }
    }

    fn window(&mut self, reading: &Reading, Projection { volume, depth, certain, stretched }: Projection) {
        let [left, right, bottom, top] = volume.window;
        if stretched {
            return;
        }
        let mended = |x: f64, y: f64| Mat4::from_nonuniform_scale(x, y, 1.0) * reading.matrix;
        if let Some((sentence, [x, y])) = swapped_arguments(&volume, linear_error(reading.errors)) {
            return self.fault("fov and aspect swapped", sentence, mended(x, y));
        }
        if let Some((sentence, factor, sure)) = wrong_unit(&volume, linear_error(reading.errors)) {
            if sure || (left > right && bottom > top) {
                return self.fault("degrees for radians", sentence, mended(factor, factor));
            }
            let sentence = sentence.replace("were probably", "may have been");
            self.repairs.push(Repair::new("degrees for radians", sentence, mended(factor, factor)));
        }
        let y_flipped = "y is flipped. That is right for Vulkan or for y-down pixels; elsewhere the picture \
                         is upside down and winding is reversed.";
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

/// Whether a row or a column is so small that rounding has left little of it.
fn has_lost_an_axis(reading: &Reading) -> bool {
    let faint = |axis: Vec3| axis.magnitude() < 20.0 * linear_error(reading.errors);
    (0..3).any(|index| faint(reading.matrix.row(index).truncate()) || faint(reading.matrix[index].truncate()))
}
