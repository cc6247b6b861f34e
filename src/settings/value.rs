//! Reading and writing the values of settings as text.

use std::collections::BTreeMap;

use crate::matrices::{self, Paste, Pasted, Reading, Slot};
use crate::viewing::pinhole::Pinhole;
use crate::viewing::trs::Trs;

/// How a value has to be written down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Numbers and words of our own.
    Plain,
    /// Any text at all, so it needs quotes.
    Name,
    /// Several such, given one at a time.
    List,
}

/// A value that survives the round trip through text.
pub(crate) trait Value: Sized {
    const KIND: Kind = Kind::Plain;

    fn parse(text: &str) -> Result<Self, String>;

    fn text(&self) -> String;

    /// The texts that give it, one after another.
    fn texts(&self) -> Vec<String> {
        vec![self.text()]
    }

    /// What comes of giving it after an earlier value.
    fn after(self, _earlier: Option<Self>) -> Self {
        self
    }

    /// Every value, if there are few enough to list.
    fn choices() -> Vec<String> {
        Vec::new()
    }
}

/// A value that may be `none`, so that a flag can take away what a scene has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct OrNone<T>(pub Option<T>);

impl<T: Value> Value for OrNone<T> {
    const KIND: Kind = T::KIND;

    fn parse(text: &str) -> Result<Self, String> {
        (!text.eq_ignore_ascii_case("none")).then(|| T::parse(text)).transpose().map(Self)
    }

    fn text(&self) -> String {
        self.0.as_ref().map_or("none".to_owned(), T::text)
    }

    fn choices() -> Vec<String> {
        let mut choices = T::choices();
        choices.extend((!choices.is_empty()).then(|| "none".to_owned()));
        choices
    }
}

impl Value for f64 {
    fn parse(text: &str) -> Result<Self, String> {
        match text.trim().replace('−', "-").parse::<f64>() {
            Ok(number) if number.abs() < 1e60 => Ok(number),
            Ok(number) if number.is_nan() => Err("NaN is not a number that can be used".into()),
            Ok(_) => Err(format!("`{text}` is too large: it must be finite, and below 1e60")),
            Err(_) => Err(format!("`{text}` is not a number")),
        }
    }

    fn text(&self) -> String {
        format!("{:?}", self + 0.0).trim_end_matches(".0").to_owned()
    }
}

fn numbers(text: &str) -> Result<Vec<f64>, String> {
    let bare = text.trim_matches(['(', ')', '[', ']']);
    let parts: Vec<&str> =
        if bare.contains(',') { bare.split(',').collect() } else { bare.split_whitespace().collect() };
    parts.into_iter().map(f64::parse).collect()
}

impl<const N: usize> Value for [f64; N] {
    fn parse(text: &str) -> Result<Self, String> {
        Self::try_from(numbers(text)?)
            .map_err(|numbers| format!("expected {N} numbers with commas between, found {}", numbers.len()))
    }

    fn text(&self) -> String {
        self.map(|number| number.text()).join(",")
    }
}

/// The distance to a plane. It may be infinite, and `None` leaves it to follow the scene.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Distance(pub Option<f64>);

impl Value for Distance {
    fn parse(text: &str) -> Result<Self, String> {
        Ok(Self(match text.to_ascii_lowercase().as_str() {
            "auto" => None,
            "inf" | "+inf" | "infinity" => Some(f64::INFINITY),
            _ => Some(f64::parse(text)?),
        }))
    }

    fn text(&self) -> String {
        self.0.map_or("auto".to_owned(), |distance| distance.text())
    }
}

/// The values at the two ends of a colour map. `None` leaves them to follow the field.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ValueRange(pub Option<[f64; 2]>);

impl Value for ValueRange {
    fn parse(text: &str) -> Result<Self, String> {
        match (!text.eq_ignore_ascii_case("auto")).then(|| <[f64; 2]>::parse(text)).transpose()? {
            Some([low, high]) if low >= high => Err("LOW must be less than HIGH".to_owned()),
            range => Ok(Self(range)),
        }
    }

    fn text(&self) -> String {
        self.0.map_or("auto".to_owned(), |range| range.text())
    }
}

/// The width of a point. `None` leaves it to follow the gaps between them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct PointSize(pub Option<f64>);

impl Value for PointSize {
    fn parse(text: &str) -> Result<Self, String> {
        match (!text.eq_ignore_ascii_case("auto")).then(|| f64::parse(text)).transpose()? {
            Some(size) if size <= 0.0 || size > 100.0 => {
                Err("expected `auto`, or above 0 and up to 100".to_owned())
            }
            size => Ok(Self(size)),
        }
    }

    fn text(&self) -> String {
        self.0.map_or("auto".to_owned(), |size| size.text())
    }
}

/// The names of a table's columns.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Columns(pub Vec<String>);

impl Value for Columns {
    const KIND: Kind = Kind::Name;

    fn parse(text: &str) -> Result<Self, String> {
        let names = Vec::from_iter(text.split(',').map(|name| name.trim().to_owned()));
        let has = |axis: &str| names.iter().filter(|name| name.eq_ignore_ascii_case(axis)).count() == 1;
        if names.iter().any(String::is_empty) || !["x", "y", "z"].into_iter().all(has) {
            return Err("expected a name for each column, with x, y and z among them".to_owned());
        }
        Ok(Self(names))
    }

    fn text(&self) -> String {
        self.0.join(",")
    }
}

/// A width and a height.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Size(pub u16, pub u16);

impl Size {
    /// The most cells or pixels that a picture has along a side.
    pub const LONGEST: u16 = 16_384;
}

impl From<Size> for [f64; 2] {
    fn from(Size(width, height): Size) -> Self {
        [width, height].map(f64::from)
    }
}

impl Value for Size {
    fn parse(text: &str) -> Result<Self, String> {
        let side =
            |side: &str| side.trim().parse::<u16>().ok().filter(|side| (1..=Self::LONGEST).contains(side));
        let sides = text.split_once(['x', 'X', '×', ',']);
        let size = sides.and_then(|(width, height)| Some(Self(side(width)?, side(height)?)));
        let most = Self::LONGEST;
        size.ok_or_else(|| format!("`{text}` is not a size such as 80x24, with sides from 1 to {most}"))
    }

    fn text(&self) -> String {
        format!("{}x{}", self.0, self.1)
    }
}

/// A number of depth bits.
impl Value for u8 {
    fn parse(text: &str) -> Result<Self, String> {
        let bits = text.parse().ok().filter(|&bits| bits <= 32);
        bits.ok_or_else(|| format!("`{text}` is not a whole number from 0 to 32"))
    }

    fn text(&self) -> String {
        self.to_string()
    }
}

impl Value for bool {
    fn parse(text: &str) -> Result<Self, String> {
        text.to_ascii_lowercase().parse().map_err(|_| format!("`{text}` is neither true nor false"))
    }

    fn text(&self) -> String {
        self.to_string()
    }
}

impl Value for String {
    const KIND: Kind = Kind::Name;

    fn parse(text: &str) -> Result<Self, String> {
        Ok(text.to_owned())
    }

    fn text(&self) -> String {
        self.clone()
    }
}

/// Names or globs of parts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Names(pub Vec<String>);

impl Value for Names {
    const KIND: Kind = Kind::List;

    fn parse(text: &str) -> Result<Self, String> {
        Ok(Self(vec![text.to_owned()]))
    }

    fn text(&self) -> String {
        self.0.join(", ")
    }

    fn texts(&self) -> Vec<String> {
        self.0.clone()
    }

    fn after(self, earlier: Option<Self>) -> Self {
        let mut all = earlier.map_or(Vec::new(), |earlier| earlier.0);
        all.extend(self.0);
        Self(all)
    }
}

/// New places for some of a scene's objects, by their indices.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Places(pub BTreeMap<usize, Trs>);

impl Value for Places {
    const KIND: Kind = Kind::List;

    fn parse(text: &str) -> Result<Self, String> {
        let (object, numbers) = text.split_once('=').unwrap_or((text, ""));
        let index = object.trim().parse::<usize>().ok().and_then(|number| number.checked_sub(1));
        let index = index.ok_or("expected an object's number from 1, then `=` and nine numbers")?;
        let [x, y, z, rx, ry, rz, sx, sy, sz] = Value::parse(numbers)?;
        Ok(Self([(index, Trs { position: [x, y, z], rotation: [rx, ry, rz], scale: [sx, sy, sz] })].into()))
    }

    fn text(&self) -> String {
        self.texts().join(" ")
    }

    fn texts(&self) -> Vec<String> {
        let text = |(index, trs): (&usize, &Trs)| {
            format!("{}={},{},{}", index + 1, trs.position.text(), trs.rotation.text(), trs.scale.text())
        };
        self.0.iter().map(text).collect()
    }

    fn after(self, earlier: Option<Self>) -> Self {
        let mut all = earlier.unwrap_or_default();
        all.0.extend(self.0);
        all
    }
}

/// A triangle of a scene, one of its sides, or a loose line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PrimitiveId {
    /// A row in the list of each object's triangles and then its lines.
    pub row: usize,
    pub side: Option<usize>,
}

impl Value for PrimitiveId {
    fn parse(text: &str) -> Result<Self, String> {
        let index = |number: f64| (number >= 1.0 && number.fract() == 0.0).then(|| number as usize - 1);
        match numbers(text)?.into_iter().map(index).collect::<Option<Vec<usize>>>().as_deref() {
            Some(&[row]) => Ok(Self { row, side: None }),
            Some(&[row, side @ 0..3]) => Ok(Self { row, side: Some(side) }),
            _ => Err(format!(
                "`{text}` is not a whole number from 1, with a side of 1, 2 or 3 if you want one"
            )),
        }
    }

    fn text(&self) -> String {
        let side = self.side.map_or(String::new(), |side| format!(",{}", side + 1));
        format!("{}{side}", self.row + 1)
    }
}

/// One of a lesson's steps, or of any other list. It is written from 1, and kept from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct StepNumber(pub usize);

impl Value for StepNumber {
    fn parse(text: &str) -> Result<Self, String> {
        let index = text.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
        index.map(Self).ok_or_else(|| format!("`{text}` is not a whole number from 1"))
    }

    fn text(&self) -> String {
        (self.0 + 1).to_string()
    }
}

/// A lens's distortion coefficients. Those that are not given are 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct DistortionTerms(pub [f64; 8]);

impl Value for DistortionTerms {
    fn parse(text: &str) -> Result<Self, String> {
        let given = numbers(text)?;
        match given.len() {
            1..=8 => Ok(Self(std::array::from_fn(|index| given.get(index).copied().unwrap_or(0.0)))),
            count => Err(format!("expected 1 to 8 numbers, found {count}")),
        }
    }

    fn text(&self) -> String {
        self.0.text()
    }
}

/// A pinhole camera, and the matrix that gave it if one did.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Intrinsics {
    pub pinhole: Pinhole,
    pub pasted: Option<Box<Pasted>>,
}

impl From<Pinhole> for Intrinsics {
    fn from(pinhole: Pinhole) -> Self {
        Self { pinhole, pasted: None }
    }
}

impl Value for Intrinsics {
    fn parse(text: &str) -> Result<Self, String> {
        <[f64; 4]>::parse(text).map(|numbers| Pinhole::new(numbers).into()).or_else(|cause| {
            let pasted = Slot::Intrinsics.take_from(&text.parse::<Paste>().map_err(|_| cause)?)?;
            // A product that the text did not multiply out itself is not taken apart for its K alone.
            let is_k = |reading: &Reading| reading.kind == matrices::Kind::Intrinsics || pasted.composed;
            let pinhole = matrices::readings(&pasted).into_iter().find(is_k).and_then(|k| k.pinhole);
            let pinhole = pinhole.ok_or("this is no K; `clipspace explain` says what it is")?;
            Ok(Self { pinhole, pasted: Some(pasted.into()) })
        })
    }

    fn text(&self) -> String {
        let [[fx, skew, cx], [_, fy, cy], _] = self.pinhole.matrix();
        if skew == 0.0 { [fx, fy, cx, cy].text() } else { [fx, skew, cx, 0.0, fy, cy, 0.0, 0.0, 1.0].text() }
    }
}

impl Value for Pasted {
    /// An object's matrix. The settings for the others name their slots.
    fn parse(text: &str) -> Result<Self, String> {
        Slot::Model.take(text)
    }

    fn text(&self) -> String {
        self.to_string()
    }
}
