//! Reading glTF's typed arrays out of its buffers, with every offset checked.

use std::borrow::Cow;

use super::schema::{Accessor, Document};
use crate::load::limits;
use crate::load::scalar::Scalar;

/// Entry `index` of one of the document's lists.
pub(super) fn entry<'a, T>(list: &'a [T], index: usize, what: &str) -> Result<&'a T, String> {
    list.get(index).ok_or_else(|| format!("there is no {what} {index}"))
}

pub(super) struct Arrays<'a> {
    pub document: &'a Document,
    /// A buffer that could not be read is an error only if geometry is in it.
    pub buffers: Vec<Result<Cow<'a, [u8]>, String>>,
}

impl Arrays<'_> {
    /// The first `N` components of each element of an accessor.
    pub fn read<const N: usize>(&self, index: usize) -> Result<Vec<[f64; N]>, String> {
        let accessor = entry(&self.document.accessors, index, "accessor")?;
        self.elements(accessor).map_err(|cause| format!("accessor {index}: {cause}"))
    }

    fn elements<const N: usize>(&self, accessor: &Accessor) -> Result<Vec<[f64; N]>, String> {
        let width = ["SCALAR", "VEC2", "VEC3", "VEC4"]
            .iter()
            .position(|kind| *kind == accessor.kind)
            .map_or(0, |index| index + 1);
        if width < N {
            return Err(format!("its type `{}` has too few components", accessor.kind));
        }
        let (scalar, count) = (scalar(accessor)?, limits::count(accessor.count, "elements")?);
        let mut elements = match accessor.buffer_view {
            Some(_) => self.run(accessor, scalar, width, count)?,
            // Zeros cost the file nothing, so they are held to far fewer.
            None if count > 1 << 22 => return Err(format!("it has {count} elements but no data")),
            None => vec![[0.0; N]; count],
        };
        if let Some(sparse) = &accessor.sparse {
            let count = limits::count(sparse.count, "sparse elements")?;
            let places = self.run::<1>(&sparse.indices, self::scalar(&sparse.indices)?, 1, count)?;
            for ([place], value) in places.into_iter().zip(self.run(&sparse.values, scalar, width, count)?) {
                *elements
                    .get_mut(place as usize)
                    .ok_or_else(|| format!("sparse index {place} is out of range"))? = value;
            }
        }
        if accessor.normalized {
            elements
                .as_flattened_mut()
                .iter_mut()
                .for_each(|value| *value = (*value / scalar.full()).max(-1.0));
        }
        Ok(elements)
    }

    fn run<const N: usize>(
        &self,
        place: &Accessor,
        scalar: Scalar,
        width: usize,
        count: usize,
    ) -> Result<Vec<[f64; N]>, String> {
        let view = entry(
            &self.document.buffer_views,
            place.buffer_view.ok_or("it has no buffer view")?,
            "buffer view",
        )?;
        let buffer = entry(&self.buffers, view.buffer, "buffer")?.as_ref().map_err(String::clone)?;
        let size = scalar.size() * width;
        let stride = view.byte_stride.max(size);
        let start = view.byte_offset.saturating_add(place.byte_offset);
        let end = start
            .saturating_add(stride.saturating_mul(count.saturating_sub(1)))
            .saturating_add(size.min(size * count));
        let available = buffer.len().min(view.byte_offset.saturating_add(view.byte_length));
        if end > available {
            return Err(format!(
                "it runs to byte {end} of buffer {}, but the data ends at byte {available}",
                view.buffer
            ));
        }
        let element = |bytes: &[u8]| {
            std::array::from_fn(|i| scalar.read(&bytes[i * scalar.size()..], false).unwrap_or(f64::NAN))
        };
        Ok(buffer[start..end].chunks(stride).map(element).collect())
    }
}

fn scalar(accessor: &Accessor) -> Result<Scalar, String> {
    let kinds = [Scalar::I8, Scalar::U8, Scalar::I16, Scalar::U16, Scalar::I32, Scalar::U32, Scalar::F32];
    let kind = accessor.component_type.checked_sub(5120).and_then(|index| kinds.get(index as usize));
    kind.copied().ok_or_else(|| format!("unknown component type {}", accessor.component_type))
}
