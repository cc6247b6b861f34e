//! An array of a VTK file, whether it came as text or as bytes.

use std::borrow::Cow;

use crate::load::text::quoted;
use crate::load::{Scalar, limits};

pub(super) enum Numbers<'a> {
    Text(Vec<f64>),
    Binary { bytes: Cow<'a, [u8]>, scalar: Scalar, big_endian: bool },
}

impl Numbers<'_> {
    pub fn len(&self) -> usize {
        match self {
            Self::Text(all) => all.len(),
            Self::Binary { bytes, scalar, .. } => bytes.len() / scalar.size(),
        }
    }

    #[inline]
    pub fn at(&self, index: usize) -> f64 {
        match self {
            Self::Text(all) => all[index],
            Self::Binary { bytes, scalar, big_endian } => {
                scalar.read(&bytes[index * scalar.size()..], *big_endian).unwrap_or(f64::NAN)
            }
        }
    }

    /// Fails unless it has at least the given count of numbers.
    pub fn expect(self, count: usize) -> Result<Self, String> {
        match self.len() {
            found if found < count => Err(format!("it should have {count} numbers, and has {found}")),
            _ => Ok(self),
        }
    }

    pub fn all(&self) -> Vec<f64> {
        (0..self.len()).map(|index| self.at(index)).collect()
    }

    pub fn positions(self, count: usize) -> Result<Vec<[f64; 3]>, String> {
        let numbers = self.expect(3 * limits::count(count as u64, "points")?)?;
        Ok((0..count).map(|point| [0, 1, 2].map(|axis| numbers.at(3 * point + axis))).collect())
    }

    /// Any that is negative, a fraction or too large becomes the greatest, and so is found out where it is
    /// used.
    pub fn indices(&self) -> Vec<u32> {
        let narrow = |index: i64| u32::try_from(index).unwrap_or(u32::MAX);
        match self {
            Self::Binary { bytes, scalar: Scalar::I64, big_endian: false } => {
                bytes.as_chunks().0.iter().map(|&word| narrow(i64::from_le_bytes(word))).collect()
            }
            _ => {
                let whole = |value: f64| if value as i64 as f64 == value { value as i64 } else { -1 };
                (0..self.len()).map(|index| narrow(whole(self.at(index)))).collect()
            }
        }
    }
}

/// The type with a name, as the XML or the legacy format has it.
pub(super) fn scalar(name: &str) -> Result<Scalar, String> {
    Ok(match name.to_lowercase().trim_start_matches("vtktype") {
        "int8" | "char" | "signed_char" => Scalar::I8,
        "uint8" | "unsigned_char" => Scalar::U8,
        "int16" | "short" => Scalar::I16,
        "uint16" | "unsigned_short" => Scalar::U16,
        "int32" | "int" | "vtkidtype" => Scalar::I32,
        "uint32" | "unsigned_int" => Scalar::U32,
        "int64" | "long" => Scalar::I64,
        "uint64" | "unsigned_long" => Scalar::U64,
        "float32" | "float" => Scalar::F32,
        "float64" | "double" => Scalar::F64,
        _ => return Err(format!("unknown type {}", quoted(name))),
    })
}
