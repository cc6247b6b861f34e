//! The values that a LAS point has beside its position and its colour: the standard ones, and its "extra
//! bytes".

use super::header::{FLAGS, Header, Record};
use crate::load::{Progress, Recorder, Scalar};
use crate::mesh::field::Kind;

/// Where in a point one is, and how it is stored.
#[derive(Clone)]
pub(super) struct Dimension {
    at: usize,
    scalar: Scalar,
    /// Of a byte, the first bit and how many there are.
    bits: Option<[u8; 2]>,
    scale: f64,
    offset: f64,
    /// What is stored where there is no value.
    absent: Option<f64>,
    pub recorder: Recorder,
}

impl Dimension {
    /// A point that is withheld has no value.
    #[inline]
    pub fn add(&mut self, point: &[u8], is_kept: bool) {
        let stored = match self.bits {
            Some([first, count]) => Some(f64::from(point[self.at] >> first & u8::MAX >> (8 - count))),
            None => self.scalar.read(&point[self.at..], false),
        };
        let stored = stored.filter(|&stored| is_kept && Some(stored) != self.absent);
        self.recorder.add(stored.map_or(f64::NAN, |stored| stored * self.scale + self.offset));
    }
}

pub(super) fn all(header: &Header, records: &[Record<'_>], progress: &Progress) -> Vec<Dimension> {
    let new = |name: &str, at: usize, scalar: Scalar| {
        let recorder = Recorder::new(name, 1, scalar, header.count, progress);
        Dimension { at, scalar, bits: None, scale: 1.0, offset: 0.0, absent: None, recorder }
    };
    let bits =
        |name: &str, at: usize, bits: [u8; 2]| Dimension { bits: Some(bits), ..new(name, at, Scalar::U8) };
    let is_old = header.format < 6;
    let mut class = bits("classification", header.class.0, [0, header.class.1.count_ones() as u8]);
    class.recorder.kind = Kind::SurveyClass;
    let mut all = vec![class, new("intensity", 12, Scalar::U16)];

    let extra = records.iter().find(|record| record.user.starts_with(b"LASF_Spec") && record.id == 4);
    let mut at = header.standard_length;
    for descriptor in extra.map_or(&[][..], |record| record.data.as_chunks::<192>().0) {
        let Some(size) = add_extra(descriptor, at, header.length, &new, &mut all) else { break };
        at += size;
    }

    let width = if is_old { 3 } else { 4 };
    let edges = if is_old { FLAGS - 1 } else { FLAGS };
    all.extend([bits("return_number", 14, [0, width]), bits("number_of_returns", 14, [width, width])]);
    let mut angle = if is_old {
        new("scan_angle", 16, Scalar::I8)
    } else {
        Dimension { scale: 0.006, ..new("scan_angle", 18, Scalar::I16) }
    };
    angle.recorder.kind = Kind::Real;
    all.extend([angle, new("user_data", 17, Scalar::U8)]);
    all.push(new("point_source_id", if is_old { 18 } else { 20 }, Scalar::U16));
    all.extend(
        (![0, 2].contains(&header.format))
            .then(|| new("gps_time", if is_old { 20 } else { 22 }, Scalar::F64)),
    );
    all.extend([8, 10].contains(&header.format).then(|| new("nir", 36, Scalar::U16)));
    all.extend([bits("scan_direction_flag", edges, [6, 1]), bits("edge_of_flight_line", edges, [7, 1])]);
    let flags = if is_old { 5 } else { 0 };
    all.extend([bits("synthetic", FLAGS, [flags, 1]), bits("key_point", FLAGS, [flags + 1, 1])]);
    if !is_old {
        all.extend([bits("overlap", FLAGS, [3, 1]), bits("scanner_channel", FLAGS, [4, 2])]);
    }
    all
}

/// Adds what one descriptor of extra bytes says is `at` a place in points of a `length`, and returns its
/// size.
fn add_extra(
    descriptor: &[u8; 192],
    at: usize,
    length: usize,
    new: &impl Fn(&str, usize, Scalar) -> Dimension,
    all: &mut Vec<Dimension>,
) -> Option<usize> {
    use Scalar::{F32, F64, I8, I16, I32, I64, U8, U16, U32, U64};
    let options = descriptor[3];
    // Type 0 is bytes of no known meaning, and those above 10 are two or three of one of the first ten.
    let Some(kind) = usize::from(descriptor[2]).checked_sub(1) else { return Some(options.into()) };
    let (scalar, count) = ([U8, I8, U16, I16, U32, I32, U64, I64, F32, F64][kind % 10], kind / 10 + 1);
    if count > 3 || at + count * scalar.size() > length {
        return None;
    }
    let name = String::from_utf8_lossy(descriptor[4..36].split(|&byte| byte == 0).next()?);
    for index in 0..count {
        let option = |bit: u8, start: usize, scalar: Scalar| {
            if options & bit != 0 { scalar.read(&descriptor[start + 8 * index..], false) } else { None }
        };
        let widest = if scalar.is_integer() { [U64, I64][kind % 2] } else { F64 };
        let name = if count > 1 { format!("{name}_{index}") } else { name.to_string() };
        let mut dimension = new(&name, at + index * scalar.size(), scalar);
        dimension.absent = option(1, 40, widest);
        dimension.offset = option(16, 136, F64).unwrap_or(0.0);
        if let Some(scale) = option(8, 112, F64) {
            dimension.scale = scale;
            dimension.recorder.kind = Kind::Real;
        }
        all.push(dimension);
    }
    Some(count * scalar.size())
}
