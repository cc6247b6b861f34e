//! glTF's typed arrays, with every offset checked.

use super::buffers::Buffers;
use super::schema::{Accessor, entry};
use crate::load::array::Array;
use crate::load::budget::Price;
use crate::load::limits;
use crate::load::scalar::Scalar;

const KINDS: [(&str, usize); 5] = [("SCALAR", 1), ("VEC2", 2), ("VEC3", 3), ("VEC4", 4), ("MAT4", 16)];

impl Buffers<'_> {
    /// An accessor whose elements have at least `width` components.
    pub fn array(&self, index: usize, width: usize) -> Result<Array<'_>, String> {
        let accessor = entry(&self.document.accessors, index, "accessor")?;
        self.elements(accessor, width).map_err(|cause| format!("accessor {index}: {cause}"))
    }

    /// The same for one whose count decides how much is built. Zeros cost the file nothing, so
    /// they are charged for here.
    pub fn leading_array(&self, index: usize, width: usize) -> Result<Array<'_>, String> {
        let array = self.array(index, width)?;
        let given = if array.bytes.is_empty() {
            array.sparse.as_ref().map_or(0, |sparse| sparse.0.len())
        } else {
            array.count
        };
        let paid = self.spend(array.count - given, Price::Node, "elements with no data");
        paid.map(|()| array).map_err(|cause| format!("accessor {index}: {cause}"))
    }

    fn elements(&self, accessor: &Accessor, least: usize) -> Result<Array<'_>, String> {
        let width = KINDS.iter().find(|(kind, _)| *kind == accessor.kind).map_or(0, |&(_, width)| width);
        if width < least {
            return Err(format!("its type `{:.20}` has too few components", accessor.kind));
        }
        let scalar = scalar(accessor)?;
        let count = limits::count(accessor.count, "elements")?;
        let mut array = match accessor.buffer_view {
            Some(_) => self.run(accessor, scalar, width, count)?,
            None => Array::packed(&[][..], scalar, width, count),
        };
        if let Some(sparse) = &accessor.sparse {
            let replaced = limits::count(sparse.count, "sparse elements")?;
            let places = self.run(&sparse.indices, self::scalar(&sparse.indices)?, 1, replaced)?;
            self.spend(replaced, Price::Element, "sparse elements")?;
            let within = |[place]: [f64; 1]| {
                (place >= 0.0 && place < count as f64)
                    .then_some(place as usize)
                    .ok_or_else(|| format!("sparse index {place} is out of range"))
            };
            let places = places.all().map(within).zip(0..).map(|(place, index)| Ok((place?, index)));
            let values = self.run(&sparse.values, scalar, width, replaced)?;
            array.sparse = Some(Box::new((places.collect::<Result<_, String>>()?, values)));
        }
        Ok(Array { normalized: accessor.normalized, ..array })
    }

    fn run(&self, place: &Accessor, scalar: Scalar, width: usize, count: usize) -> Result<Array<'_>, String> {
        let index = place.buffer_view.ok_or("it has no buffer view")?;
        let (bytes, size) = (self.view(index)?, scalar.size() * width);
        let stride = self.document.buffer_views[index].byte_stride.max(size);
        let length = stride.saturating_mul(count.saturating_sub(1)).saturating_add(size.min(size * count));
        let end = place.byte_offset.saturating_add(length);
        let part_bytes = bytes.get(place.byte_offset..end).ok_or_else(|| {
            format!("it runs to byte {end} of buffer view {index}, but the data ends at byte {}", bytes.len())
        })?;
        Ok(Array { stride, ..Array::packed(part_bytes, scalar, width, count) })
    }
}

fn scalar(accessor: &Accessor) -> Result<Scalar, String> {
    let kinds = [Scalar::I8, Scalar::U8, Scalar::I16, Scalar::U16, Scalar::I32, Scalar::U32, Scalar::F32];
    let kind = accessor.component_type.checked_sub(5120).and_then(|index| kinds.get(index as usize));
    kind.copied().ok_or_else(|| format!("unknown component type {}", accessor.component_type))
}
