//! The values in the camera panel that can be selected, nudged and typed in.

use crate::figures::magnitude;
use crate::scene::Scene;
use crate::settings::{Distance, Value};
use crate::setup::Setup;
use crate::viewing::lens::Opening;
use crate::viewing::rig::Rig;
use crate::viewing::{AXES, Lens, Vec3, View};

/// One number. The index picks a coordinate, a side or an angle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Field {
    Eye(usize),
    Target(usize),
    Up(usize),
    Fov,
    /// The height of a parallel projection's window, which has no angle.
    Height,
    Near,
    Far,
    ViewPlane,
    Window(usize),
    Shift(usize),
    Oblique(usize),
    Focal(usize),
    Centre(usize),
}

/// A line of the camera panel.
pub(super) enum Row {
    /// A name, and numbers in columns.
    Columns(&'static str, Vec<Field>),
    /// The headings of the eye's and the target's columns, and under them one coordinate of each.
    Headings,
    Coordinate(usize),
    /// One of u, v and w, which follow from the rest.
    Axis(usize),
    /// One of the rows of K, in which two numbers can be changed.
    Intrinsics(usize),
    /// Numbers that each have their own name.
    Named(Vec<Field>),
}

/// The panel's lines. It has more while it is being edited.
///
/// A survey lies far from its origin, and three of its coordinates do not fit in a line with the digits that
/// tell them apart. Its eye and target are set as two columns.
pub(super) fn rows(setup: &Setup, scene: &Scene, editing: bool) -> Vec<Row> {
    let offset = magnitude(&scene.bounds.centre()[..]);
    let is_far_off = offset > 300.0 * scene.radius || offset > (3.0 * scene.radius).max(1e5);
    let mut rows = compact_rows(setup, editing);
    if is_far_off {
        rows.splice(..2, [Row::Headings].into_iter().chain((0..3).map(Row::Coordinate)));
    }
    rows
}

fn compact_rows(setup: &Setup, editing: bool) -> Vec<Row> {
    let lens = &setup.rig.lens;
    let columns = |name: &'static str, field: fn(usize) -> Field, count: usize| {
        Row::Columns(name, (0..count).map(field).collect())
    };
    let mut rows = vec![columns("eye", Field::Eye, 3), columns("target", Field::Target, 3)];
    rows.extend(editing.then(|| columns("up", Field::Up, 3)));
    rows.extend((0..3).map(Row::Axis));
    match lens.opening {
        Opening::Fov(_) => {
            let size = if lens.parallel { Field::Height } else { Field::Fov };
            rows.push(Row::Named(vec![size, Field::Near, Field::Far]));
            rows.extend(editing.then(|| columns("shift", Field::Shift, 2)));
        }
        Opening::Pinhole(_) => {
            rows.extend([Row::Intrinsics(0), Row::Intrinsics(1), Row::Named(vec![Field::Near, Field::Far])])
        }
        Opening::Window(_) => {
            rows.extend([columns("window", Field::Window, 4), Row::Named(vec![Field::Near, Field::Far])])
        }
    }
    rows.extend(lens.oblique.map(|_| Row::Named(vec![Field::Oblique(0), Field::Oblique(1)])));
    rows.extend(editing.then(|| Row::Named(vec![Field::ViewPlane])));
    rows
}

/// The field with this index in reading order, counting round and round.
pub(super) fn nth(setup: &Setup, index: usize) -> Field {
    let all = all(setup);
    all[index % all.len()]
}

pub(super) fn all(setup: &Setup) -> Vec<Field> {
    let fields = |row: Row| match row {
        Row::Columns(_, fields) | Row::Named(fields) => fields,
        Row::Axis(_) | Row::Headings | Row::Coordinate(_) => Vec::new(),
        Row::Intrinsics(axis) => vec![Field::Focal(axis), Field::Centre(axis)],
    };
    compact_rows(setup, true).into_iter().flat_map(fields).collect()
}

impl Field {
    pub fn name(self) -> String {
        match self {
            Self::Eye(index) => format!("eye {}", AXES[index]),
            Self::Target(index) => format!("target {}", AXES[index]),
            Self::Up(index) => format!("up {}", AXES[index]),
            Self::Shift(index) => format!("shift {}", AXES[index]),
            Self::Focal(index) => format!("f{}", AXES[index]),
            Self::Centre(index) => format!("c{}", AXES[index]),
            Self::Fov => "fov".into(),
            Self::Height => "height".into(),
            Self::Near => "near".into(),
            Self::Far => "far".into(),
            Self::ViewPlane => "view plane".into(),
            Self::Window(index) => ["left", "right", "bottom", "top"][index].into(),
            Self::Oblique(index) => ["alpha", "theta"][index].into(),
        }
    }

    pub fn is_angle(self) -> bool {
        matches!(self, Self::Fov | Self::Oblique(_))
    }

    pub fn get(self, rig: &Rig, view: &View) -> f64 {
        match self {
            Self::Eye(index) => rig.camera.eye[index],
            Self::Target(index) => rig.camera.target[index],
            Self::Up(index) => rig.camera.up[index],
            Self::Fov if let Opening::Fov(fov) = rig.lens.opening => fov,
            Self::Fov => view.volume.fov(),
            Self::Height => (view.volume.window[3] - view.volume.window[2]).abs(),
            Self::Focal(index) => view.pinhole.map_or(0.0, |pinhole| pinhole.focal[index]),
            Self::Centre(index) => view.pinhole.map_or(0.0, |pinhole| pinhole.centre[index]),
            Self::Near => view.volume.near,
            Self::Far => view.volume.far,
            Self::ViewPlane => view.volume.view_plane,
            Self::Window(index) => view.volume.window[index],
            Self::Shift(index) => rig.lens.shift[index],
            Self::Oblique(index) => rig.lens.oblique.map_or(0.0, |angles| angles[index]),
        }
    }

    fn set(self, rig: &mut Rig, value: f64) {
        match self {
            Self::Eye(index) => rig.camera_mut().eye[index] = value,
            Self::Target(index) => rig.camera_mut().target[index] = value,
            Self::Up(index) => rig.camera_mut().up[index] = value,
            Self::Fov => rig.lens_mut().opening = Opening::Fov(value),
            Self::Height => rig.zoom(value / 2.0 / rig.half_height()),
            Self::Near => rig.lens_mut().near = Some(value),
            Self::Far => rig.lens_mut().far = Some(value),
            Self::ViewPlane => rig.lens_mut().view_plane = Some(value),
            Self::Shift(index) => rig.lens_mut().shift[index] = value,
            _ => match (self, rig.lens_mut()) {
                (Self::Window(side), Lens { opening: Opening::Window(window), .. }) => window[side] = value,
                (Self::Focal(axis), Lens { opening: Opening::Pinhole(k), .. }) => k.focal[axis] = value,
                (Self::Centre(axis), Lens { opening: Opening::Pinhole(k), .. }) => k.centre[axis] = value,
                (Self::Oblique(angle), Lens { oblique: Some(angles), .. }) => angles[angle] = value,
                _ => {}
            },
        }
    }

    /// Moves the value to a round number, in steps that suit a scene of this `radius`.
    pub fn nudge(self, rig: &mut Rig, view: &View, radius: f64, steps: i32) {
        let value = self.get(rig, view);
        let size = match self {
            _ if self.is_angle() => 10.0,
            Self::Up(_) => 1.0,
            Self::Focal(_) | Self::Centre(_) => view.pixels()[1],
            Self::Window(_) | Self::Height => Self::Height.get(rig, view),
            Self::Near if value > 0.0 => radius.min(5.0 * value),
            _ => radius,
        };
        let step = 10.0_f64.powf(size.log10().floor() - 1.0);
        if value.is_finite() {
            self.set(rig, ((value / step).round() + f64::from(steps)) * step);
        }
    }

    /// Takes a typed number. A position may be typed whole, with commas.
    pub fn enter(self, rig: &mut Rig, text: &str) -> Result<(), String> {
        let whole = || <[f64; 3]>::parse(text).map(Vec3::from);
        match self {
            Self::Eye(_) if text.contains(',') => rig.camera_mut().eye = whole()?,
            Self::Target(_) if text.contains(',') => rig.camera_mut().target = whole()?,
            Self::Up(_) if text.contains(',') => rig.camera_mut().up = whole()?,
            Self::Far => rig.lens_mut().far = Distance::parse(text)?.0,
            _ => self.set(rig, f64::parse(text)?),
        }
        Ok(())
    }
}
