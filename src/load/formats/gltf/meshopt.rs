//! Buffer views that are compressed with meshopt.

use super::schema::Meshopt;

#[cfg(feature = "meshopt")]
pub(super) fn decode(packed: &Meshopt, source: &[u8]) -> Result<Vec<u8>, String> {
    use meshoptimizer_rs::{Workspace, codec};

    use crate::contain::contained;
    use crate::load::text::quoted;

    let &Meshopt { count, byte_stride: stride, .. } = packed;
    let unknown = |what: &str, word: &str| format!("unknown meshopt {what} {}", quoted(word.as_bytes()));
    let decode = match packed.mode.as_str() {
        "ATTRIBUTES" => codec::decode_vertex_buffer,
        "TRIANGLES" => codec::decode_index_buffer,
        "INDICES" => codec::decode_index_sequence,
        mode => return Err(unknown("mode", mode)),
    };
    let filter = match packed.filter.as_deref().unwrap_or("NONE") {
        "NONE" => |_: &mut [u8], _, _, _: &mut Workspace| Ok(()),
        "OCTAHEDRAL" => codec::decode_filter_oct,
        "QUATERNION" => codec::decode_filter_quat,
        "EXPONENTIAL" => codec::decode_filter_exp,
        "COLOR" => codec::decode_filter_color,
        filter => return Err(unknown("filter", filter)),
    };
    let decoded = contained(|| {
        let mut workspace = Workspace::default();
        let mut bytes = decode(count, stride, source, &mut workspace)?;
        filter(&mut bytes, count, stride, &mut workspace).map(|()| bytes)
    });
    let damaged = "the meshopt data is damaged or cut short";
    decoded.ok_or(damaged)?.map_err(|error| format!("{damaged}: {error}"))
}

#[cfg(not(feature = "meshopt"))]
pub(super) fn decode(_: &Meshopt, _: &[u8]) -> Result<Vec<u8>, String> {
    Err("meshopt is not read, because clipspace was built without its `meshopt` feature".into())
}
