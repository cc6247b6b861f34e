//! A field's colour at one dot of a line. The value is interpolated there, and then mapped.

use crate::color::Rgb;
use crate::raster::FrameContext;
use crate::raster::triangle_setup::TriangleSetup;
use crate::raster::visibility_buffer::VisibilityBuffer;
use crate::viewing::Vec3;

/// For a dot that has the `id` of a vertex or a loose line of the item `owner`. An edge does not know its two
/// ends, so it takes the value of a face at the dot, if there are `surfaces` that it lies on.
pub(super) fn color(
    frame: &FrameContext<'_>,
    owner: usize,
    id: u32,
    [x, y]: [usize; 2],
    surfaces: Option<&VisibilityBuffer>,
) -> Option<Rgb> {
    let item = &frame.items[owner];
    let ndc = item.vertex_stage.ndc_of_dot(x, y);
    if let Some(line) = (id as usize).checked_sub(item.mesh.positions.len()) {
        // Where clip x or y is that of the dot times w, along whichever axis the line moves more.
        let ends = item.mesh.lines[line].map(|end| item.clip_position(end));
        let [across, up] = [ends.map(|end| end.x - ndc.x * end.w), ends.map(|end| end.y - ndc.y * end.w)];
        let [from, to] = if (across[0] - across[1]).abs() > (up[0] - up[1]).abs() { across } else { up };
        return item
            .coloring
            .field_along(line, if from == to { 0.5 } else { (from / (from - to)).clamp(0.0, 1.0) });
    }
    if item.mesh.triangles.is_empty() {
        return None;
    }
    let surfaces = surfaces?;
    let round = [[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1]].into_iter();
    let keys = round.map(|[right, down]| surfaces.get([x as i32 + right, y as i32 + down]));
    let (_, face) = keys.filter(|&key| key != 0).map(|key| frame.face(key)).find(|&(of, _)| of == owner)?;
    let (scale, shares) = item.coloring.field_shares(face)?;
    let weights = Vec3::from(TriangleSetup::new(item, face).weights(ndc).map(|weight| weight.max(0.0)));
    let sum: f64 = (0..3).map(|corner| weights[corner] * f64::from(shares[corner])).sum();
    let total = weights.x + weights.y + weights.z;
    (total > 0.0).then(|| scale.color((sum / total) as f32))
}
