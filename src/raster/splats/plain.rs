//! The picture of some splats, one splat and one sample at a time.

use cgmath::{InnerSpace, Matrix2, Matrix3, SquareMatrix, Vector2, Vector3, Vector4};

use super::source::Source;
use crate::mesh::gaussian::{UNIT, harmonics};

/// A splat on screen: a Gaussian in two dimensions, whose contours are ellipses.
struct Ellipse {
    centre: Vector2<f32>,
    inverse_covariance: Matrix2<f32>,
    nearness: f32,
    opacity: f32,
    /// The share of that opacity that is left after filtering.
    gain: f32,
    color: Vector3<f32>,
}

/// Projection is not linear, so it would not keep a Gaussian one. Near the centre, though, it is nearly its
/// Jacobian J, and a linear map takes a covariance Σ to J·Σ·Jᵀ.
fn project(source: &Source<'_>, index: usize) -> Option<Ellipse> {
    let (position, gaussian) = (Vector3::from(source.positions[index]).extend(1.0), source.gaussians[index]);
    let rows = source.to_clip.map(Vector4::from);
    let [x, y, z, w] = rows.map(|row| row.dot(position));
    if !(0.0..=w).contains(&z) || position.dot(source.section.into()) < 0.0 {
        return None;
    }
    // The quotient rule, for x/w and y/w. Far off screen the slope would be wild, so it is held there.
    let slope = |axis: usize, ndc: f32| {
        (rows[axis] - rows[3] * ndc.clamp(-1.3, 1.3)).truncate() / w * source.half[axis] * source.per_unit
    };
    let jacobian = [slope(0, x / w), slope(1, y / w)];
    let [xx, xy, xz, yy, yz, zz] = gaussian.covariance;
    let covariance = Matrix3::new(xx, xy, xz, xy, yy, yz, xz, yz, zz);
    let projected = Matrix2::from(jacobian.map(|row| jacobian.map(|column| row.dot(covariance * column))));
    let dilated = projected + Matrix2::from_value(source.dilation);
    let filtered = dilated + Matrix2::from_value(source.filter);

    let eye = Vector4::from(source.eye);
    let direction = (position.truncate() * eye.w - eye.truncate()).normalize();
    let basis = harmonics(direction.x, direction.y, direction.z);
    let channel = |channel: usize| {
        let weights = source.harmonics.get(index).map_or([0.0; 15], |all| all.weights(channel));
        let change: f32 = weights.iter().zip(basis).map(|(weight, harmonic)| weight * harmonic).sum();
        (UNIT * f32::from(gaussian.color[channel]) + change).max(0.0)
    };
    Some(Ellipse {
        centre: Vector2::new((x / w + 1.0) * source.half[0], (y / w + 1.0) * source.half[1]),
        inverse_covariance: filtered.invert()?,
        nearness: z / w,
        opacity: gaussian.opacity(),
        gain: source.opacity * (dilated.determinant() / filtered.determinant()).max(0.0).sqrt(),
        color: source.paint.unwrap_or([0, 1, 2].map(channel)).into(),
    })
}

/// For each sample, row by row: the colour that the splats add, and the share of the background that shows
/// through.
pub(super) fn draw(sources: &[Source<'_>], [width, height]: [usize; 2]) -> Vec<(Vector3<f32>, f32)> {
    let all = sources
        .iter()
        .flat_map(|source| (0..source.gaussians.len()).filter_map(|index| project(source, index)));
    let mut ellipses: Vec<Ellipse> = all.collect();
    // There is no depth test. Each splat dims all that are behind it, so the order decides the colour.
    if sources[0].is_sorted {
        ellipses.sort_by(|a, b| b.nearness.total_cmp(&a.nearness));
    } else {
        ellipses.reverse();
    }
    let blend = |sample: usize| {
        let place = Vector2::new((sample % width) as f32 + 0.5, (sample / width) as f32 + 0.5);
        let (mut color, mut transmittance) = (Vector3::new(0.0, 0.0, 0.0), 1.0);
        for ellipse in &ellipses {
            let offset = place - ellipse.centre;
            let alpha = ellipse.opacity * (-0.5 * offset.dot(ellipse.inverse_covariance * offset)).exp();
            if alpha >= 1.0 / 255.0 {
                let alpha = (alpha * ellipse.gain).min(0.99);
                color += ellipse.color * alpha * transmittance;
                transmittance *= 1.0 - alpha;
            }
        }
        (color, transmittance)
    };
    (0..width * height).map(blend).collect()
}
