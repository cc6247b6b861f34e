//! The .splat of web viewers. It has no header, and 32 bytes for each splat: its position and its scales as
//! `f32`, and then its colour, its opacity and its rotation as bytes.

use crate::load::splats::{self, Cloud, Splat};
use crate::load::{Fault, Parsed, Progress};

pub(super) fn parse(bytes: &[u8], progress: &Progress) -> Result<Parsed, Fault> {
    let (records, []) = bytes.as_chunks::<32>() else {
        return Err(Fault::at_byte(
            bytes.len(),
            "the file does not end with a whole splat of 32 bytes; it is cut short",
        ));
    };
    let mut cloud = Cloud::new(records.len(), false, progress)?;
    for record in records {
        let float = |index: usize| f32::from_le_bytes(record.as_chunks().0[index]);
        let share = |at: usize| f32::from(record[at]) / 255.0;
        cloud.add(&Splat {
            position: [0, 1, 2].map(|index| float(index).into()),
            scales: [3, 4, 5].map(float),
            color: [24, 25, 26].map(share),
            opacity: share(27),
            rotation: [28, 29, 30, 31].map(|at| f32::from(record[at]) - 128.0),
            ..Splat::default()
        });
    }
    Ok(Parsed { up_axis: splats::up_axis(&cloud.builder.positions), ..cloud.builder.into() })
}
