//! Draco meshes and clouds, in a file of their own or inside glTF.

use draco_core::{
    DataType, DecodeLimits, DecoderBuffer, ErrorKind, GeometryAttributeType, MeshDecoder, PointAttribute,
    PointIndex,
};

use crate::contain::contained;
use crate::load::limits::{Budget, MAX_ELEMENTS, Price};
use crate::load::{Array, ColorScale, Fault, Parsed, Scalar};
use crate::mesh::{MeshBuilder, normals};

pub(super) struct Decoded(draco_core::Mesh);

impl Decoded {
    pub fn new(bytes: &[u8], budget: &Budget) -> Result<Self, String> {
        // The decoder's own tables take several times what it hands back.
        let most = (budget.room(Price::Element) / 4).min(MAX_ELEMENTS);
        let limits = DecodeLimits::default().with_max_points(most).with_max_faces(most);
        let mut buffer = DecoderBuffer::new(bytes)
            .with_limits(limits.with_max_decoded_bytes(budget.room(Price::Byte) / 4));
        let mut mesh = draco_core::Mesh::new();
        let outcome = contained(|| MeshDecoder::new().decode(&mut buffer, &mut mesh));
        let damaged = format!("the Draco data is damaged or cut short, near its byte {}", buffer.position());
        match outcome {
            Some(Ok(())) => {}
            Some(Err(error)) if error.kind() == ErrorKind::LimitExceeded => {
                return Err(format!("the Draco data is over the limit for a file of this size: {error}"));
            }
            Some(Err(error)) => return Err(format!("{damaged}: {error}")),
            None => return Err(damaged),
        }
        budget.spend((mesh.num_points() + mesh.num_faces()) as u64, Price::Element, "Draco elements")?;
        let points = mesh.num_points();
        match mesh.faces().iter().flatten().find(|corner| corner.0 as usize >= points) {
            Some(corner) => Err(format!("the Draco data has no vertex {}; it has {points}", corner.0)),
            None => Ok(Self(mesh)),
        }
    }

    pub fn triangles(&self) -> impl Iterator<Item = [u32; 3]> {
        self.0.faces().iter().map(|face| face.map(|corner| corner.0))
    }

    /// The attribute with an id, as an element for each vertex.
    pub fn attribute(&self, id: u32) -> Option<Array<'static>> {
        self.expanded(self.0.attribute_by_unique_id(id)?)
    }

    fn named(&self, kind: GeometryAttributeType) -> Option<Array<'static>> {
        self.expanded(self.0.named_attribute(kind)?)
    }

    /// Vertices may share a value, which each is given a copy of.
    fn expanded(&self, attribute: &PointAttribute) -> Option<Array<'static>> {
        let scalar = match attribute.data_type() {
            DataType::Int8 => Scalar::I8,
            DataType::Uint8 | DataType::Bool => Scalar::U8,
            DataType::Int16 => Scalar::I16,
            DataType::Uint16 => Scalar::U16,
            DataType::Int32 => Scalar::I32,
            DataType::Uint32 => Scalar::U32,
            DataType::Int64 => Scalar::I64,
            DataType::Uint64 => Scalar::U64,
            DataType::Float32 => Scalar::F32,
            DataType::Float64 => Scalar::F64,
            DataType::Invalid => return None,
        };
        let width = usize::from(attribute.num_components()).min(4);
        let count = self.0.num_points();
        let stride = usize::try_from(attribute.byte_stride()).ok()?;
        let mut bytes = Vec::new();
        for point in 0..count as u32 {
            let start = (attribute.mapped_index(PointIndex(point)).0 as usize).checked_mul(stride)?;
            bytes.extend(attribute.buffer().data().get(start..)?.get(..width * scalar.size())?);
        }
        Some(Array::packed(bytes, scalar, width, count))
    }
}

pub(super) fn parse(bytes: &[u8], budget: &Budget) -> Result<Parsed, Fault> {
    let decoded = Decoded::new(bytes, budget)?;
    let positions = decoded.named(GeometryAttributeType::Position).filter(|positions| positions.width >= 3);
    let positions = positions.ok_or_else(|| Fault::new("the Draco data has no valid positions"))?;
    let mut builder = MeshBuilder { positions: positions.all().collect(), ..MeshBuilder::default() };
    builder.triangles = decoded.triangles().collect();
    if let Some(colors) = decoded.named(GeometryAttributeType::Color).filter(|colors| colors.width >= 3) {
        let [mut scale, mut alpha_scale] = [ColorScale::of_type(colors.scalar); 2];
        scale.grow_to(ColorScale::of_values(colors.all::<3>().flatten()), []);
        builder.attributes.vertex.colors = colors.all().map(|channels| Some(scale.color(channels))).collect();
        if colors.width > 3 {
            let alphas = colors.all().map(|[.., alpha]: [f64; 4]| alpha_scale.read_alpha(alpha));
            builder.set_alphas(&alphas.collect::<Vec<u8>>());
        }
    }
    if let Some(given) = decoded.named(GeometryAttributeType::Normal) {
        builder.set_normals(&given.all().map(normals::packed).collect::<Vec<_>>());
    }
    Ok(builder.into())
}
