//! A buffer view that is compressed with meshopt. The decoders trust their caller to have checked its stride.

use super::schema::Meshopt;

#[cfg(feature = "meshopt")]
pub(super) fn decode(packed: &Meshopt, source: &[u8]) -> Result<Vec<u8>, String> {
    use bytemuck::cast_slice_mut as cast;
    use optimesh::{indexcodec, vertexcodec, vertexfilter};

    use crate::contain::contained;
    use crate::load::text::quoted;

    let &Meshopt { count, byte_stride: stride, .. } = packed;
    let (mode, filter) = (packed.mode.as_str(), packed.filter.as_deref().unwrap_or("NONE"));
    let misfit = |what: &str, word: &str| {
        format!("there is no meshopt {what} {} for {count} elements of {stride} bytes", quoted(word))
    };
    let unfilter: fn(&mut [u32]) = match (filter, stride) {
        ("NONE", _) => |_| {},
        ("OCTAHEDRAL", 4) => |words| vertexfilter::decode_filter_oct8(cast(words)),
        ("OCTAHEDRAL", 8) => |words| vertexfilter::decode_filter_oct16(cast(words)),
        ("QUATERNION", 8) => |words| vertexfilter::decode_filter_quat(cast(words)),
        ("EXPONENTIAL", _) => vertexfilter::decode_filter_exp,
        ("COLOR", 4) => |words| vertexfilter::decode_filter_color8(cast(words)),
        ("COLOR", 8) => |words| vertexfilter::decode_filter_color16(cast(words)),
        _ => return Err(misfit("filter", filter)),
    };
    let decompress: fn(&mut [u32], usize, usize, &[u8]) -> bool = match (mode, stride) {
        ("ATTRIBUTES", 4..=256) if stride % 4 == 0 => |words, count, stride, source| {
            vertexcodec::decode_vertex_buffer(cast(words), count, stride, source).is_ok()
        },
        ("TRIANGLES", 2) if count % 3 == 0 => |words, count, _, source| {
            indexcodec::decode_index_buffer::<u16>(&mut cast(words)[..count], source).is_ok()
        },
        ("TRIANGLES", 4) if count % 3 == 0 => {
            |words, _, _, source| indexcodec::decode_index_buffer(words, source).is_ok()
        }
        ("INDICES", 2) => |words, count, _, source| {
            indexcodec::decode_index_sequence::<u16>(&mut cast(words)[..count], source).is_ok()
        },
        ("INDICES", 4) => |words, _, _, source| indexcodec::decode_index_sequence(words, source).is_ok(),
        _ => return Err(misfit("mode", mode)),
    };
    // Words are aligned for any type that a decoder writes.
    let mut words = vec![0_u32; (count * stride).div_ceil(4)];
    let decoded = contained(|| decompress(&mut words, count, stride, source).then(|| unfilter(&mut words)));
    decoded.flatten().ok_or("the meshopt data is damaged or cut short")?;
    Ok(cast(&mut words)[..count * stride].to_vec())
}

#[cfg(not(feature = "meshopt"))]
pub(super) fn decode(_: &Meshopt, _: &[u8]) -> Result<Vec<u8>, String> {
    Err("meshopt is not read, because clipspace was built without its `meshopt` feature".into())
}
