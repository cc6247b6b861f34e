//! A camera as it is seen from outside: its eye and frame, view volume, view plane and projectors.

use cgmath::{InnerSpace, VectorSpace};

use super::content::{Annotation, Drawing, Picture};
use crate::color::Rgb;
use crate::mesh::Bounds;
use crate::raster::{RenderInput, RenderOptions, Stroke, StrokeStyle, vector};
use crate::settings::{Panel, Style};
use crate::viewing::{Mat4, Vec3, Vec4, View};

/// The colour of the view volume. It is duller than the scene, which it surrounds.
pub(super) const VOLUME: Rgb = Rgb([175, 135, 95]);
const VIEW_PLANE: Rgb = Rgb::PURPLE;
const PROJECTOR: Rgb = Rgb::PINK;

/// Up to this many triangles, the scene's image is drawn on the view plane.
const IMAGED: usize = 3000;

/// A scene is pointed out if its radius is less than this share of its distance from the eye.
const TOO_SMALL: f64 = 0.04;

/// The camera's view volume, in world coordinates.
pub(super) struct FrustumGizmo<'a> {
    pub picture: &'a Picture<'a>,
    pub camera: View,
    /// How far out the view volume is drawn: to the far plane, unless that is out of all proportion.
    pub reach: f64,
    /// In the order of [`Bounds::corners`], near before far.
    pub corners: [Vec3; 8],
}

impl<'a> FrustumGizmo<'a> {
    pub fn new(picture: &'a Picture<'a>, camera: View) -> Option<Self> {
        let (scene, volume) = (picture.scene, camera.volume);
        let back = (camera.depth(scene.bounds.centre().into()) + scene.radius)
            .max(volume.view_plane)
            .max(volume.near + scene.radius);
        let reach = if volume.far <= 2.5 * back { volume.far } else { 1.2 * back };
        let mut gizmo = Self { picture, camera, reach, corners: [Vec3::unit_x(); 8] };
        let sections = [gizmo.section(volume.near)?, gizmo.section(reach)?];
        gizmo.corners.copy_from_slice(sections.as_flattened());
        Some(gizmo)
    }

    /// The rectangle in which the view volume's sides meet a plane `depth` in front of the eye.
    fn section(&self, depth: f64) -> Option<[Vec3; 4]> {
        let [a, b, c, d] = [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]]
            .map(|ndc| self.camera.world_on_projector(ndc, depth));
        Some([a?, b?, c?, d?])
    }

    /// The corners of the canonical volume, carried back to the world. They may be at infinity.
    pub fn true_corners(&self) -> Option<[Vec4; 8]> {
        let back = self.camera.view.then(&self.camera.projection).inverse()?.matrix();
        let [near, far] = self.camera.convention.depth_range.ends();
        let canonical = Bounds { min: Vec3::new(-1.0, -1.0, near), max: Vec3::new(1.0, 1.0, far) };
        Some(canonical.corners().map(|corner| back * corner.extend(1.0)))
    }

    /// The warp `share` of the way from eye space to NDC. Blending two matrices gives a matrix, so
    /// lines stay straight all the way.
    pub fn morph(&self, share: f64) -> Mat4 {
        let View { view, projection, convention, volume, .. } = self.camera.upright();
        let forward = convention.handedness.forward();
        let middle = Vec3::unit_z() * forward * (volume.near + self.reach) / 2.0;
        let size = Bounds::of(self.corners.map(|corner| view.apply(corner.into()).xyz())).size();
        let frustum =
            Mat4::from_scale(3.0 / size.x.max(size.y).max(size.z)) * Mat4::from_translation(-middle);

        // NDC is shown upright and receding, whichever way the convention runs y and z.
        let [near, far] = convention.depth_range.ends();
        let upright = Mat4::from_nonuniform_scale(1.0, convention.y_sign(), forward * (far - near).signum());
        let cube =
            upright * Mat4::from_translation(Vec3::unit_z() * -(near + far) / 2.0) * projection.matrix();
        let w = (cube * middle.extend(1.0)).w.abs().max(f64::MIN_POSITIVE);
        frustum.lerp(cube / w, share) * view.matrix()
    }

    /// Draws the eye, and perhaps its u, v and w, and marks a scene that is too far from it to be made out.
    /// Returns the points that must be in the picture.
    pub fn draw_camera(&self, with_frame: bool, drawing: &mut Drawing) -> Vec<Vec3> {
        let Some(to_world) = self.camera.view.inverse() else { return Vec::new() };
        let frame = to_world.matrix() * Mat4::from_scale(0.16 * self.reach.abs());
        drawing.annotations.push(Annotation { marker: Some('◆'), ..Annotation::new(frame.w, "eye", None) });
        let scene = self.picture.scene;
        let centre = scene.bounds.centre();
        if scene.vertex_count() > 1 && scene.radius < TOO_SMALL * (centre - frame.w.truncate()).magnitude() {
            drawing.mark(centre, '○', "scene", None);
        }
        if self.camera.volume.near > 0.0
            && let Some(apex) = self.section(0.0)
        {
            for (from, to) in apex.into_iter().zip(self.corners) {
                drawing.line(from, to, VOLUME, StrokeStyle::Dotted);
            }
        }
        if !with_frame {
            return vec![frame.w.truncate()];
        }
        drawing.axes(frame, ["u", "v", "w"], StrokeStyle::DepthTested);
        [frame.w, frame.w + frame.x, frame.w + frame.y, frame.w + frame.z].map(Vec4::truncate).to_vec()
    }

    /// Where images form: on the view plane or, for a pinhole camera, as far behind the eye.
    fn image_depth(&self) -> f64 {
        let aids = self.picture.setup.aids;
        let depth = self.camera.volume.view_plane;
        if aids.projectors && aids.pinhole { -depth } else { depth }
    }

    /// Draws the view plane and any image on it, and returns its corners.
    pub fn draw_view_plane(&self, options: RenderOptions, drawing: &mut Drawing) -> Option<[Vec3; 4]> {
        let scene = self.picture.scene;
        let depth = self.image_depth();
        let imaged =
            self.picture.setup.aids.projectors && scene.triangle_count.max(scene.vertex_count()) <= IMAGED;
        let corners = self.section(depth)?;
        let style = if imaged { StrokeStyle::DepthTested } else { StrokeStyle::Dotted };
        for [a, b] in [[0, 1], [2, 3], [0, 2], [1, 3]] {
            drawing.line(corners[a], corners[b], VIEW_PLANE, style);
        }
        if imaged {
            for ([from, to], color) in image(self.picture, self.camera, depth, options) {
                drawing.line(from, to, color, StrokeStyle::DepthTested);
            }
        }
        Some(corners)
    }

    /// The selected vertex's projector, and the ray of the last pick.
    pub fn draw_projectors(&self, simplified: bool, drawing: &mut Drawing) {
        let Picture { scene, setup, is_annotated, .. } = *self.picture;
        draw_ray(self.picture, drawing);
        if simplified && !self.picture.is_following() {
            return;
        }
        let row = setup.selection.vertex.or((is_annotated || setup.aids.projectors).then_some(0));
        let Some(vertex) = row.and_then(|row| scene.vertex(row)) else { return };
        let trace = self.picture.tracer(self.camera).vertex(vertex);
        let Some(ndc) = trace.ndc else { return };
        let along = |depth: f64| self.camera.world_on_projector([ndc.x, ndc.y], depth);
        if let Some(end) = along(self.image_depth().min(0.0)) {
            drawing.line(trace.world.xyz(), end, PROJECTOR, StrokeStyle::OnTop);
        }
        let wanted =
            (setup.aids.projectors || setup.panel == Panel::Vertex) && self.camera.depth(trace.world) > 0.0;
        if wanted && let Some(image) = along(self.image_depth()) {
            drawing.mark(image, '○', format!("{}′", trace.label), Some(PROJECTOR));
        }
    }
}

/// The lines of the camera's picture, laid on the plane that is `depth` in front of the eye.
pub(super) fn image(
    picture: &Picture<'_>,
    camera: View,
    depth: f64,
    options: RenderOptions,
) -> Vec<([Vec3; 2], Rgb)> {
    let size = [camera.viewport.width, camera.viewport.height].map(f64::from);
    let on_plane =
        |[x, y]: [f64; 2]| camera.world_on_projector(camera.ndc_at([x / size[0], y / size[1]]), depth);
    let input =
        RenderInput::new(picture.drawn, camera.widened(), RenderOptions { style: Style::Hidden, ..options });
    let segments = vector::segments(&RenderInput { section: picture.section(), ..input }).into_iter();
    segments
        .filter_map(|segment| Some(([on_plane(segment.ends[0])?, on_plane(segment.ends[1])?], segment.color)))
        .collect()
}

/// The ray of the last pick.
pub(super) fn draw_ray(picture: &Picture<'_>, drawing: &mut Drawing) {
    if let Some(pick) = picture.pick {
        drawing.line(pick.ray.start, pick.point, Rgb::GREEN, StrokeStyle::OnTop);
        drawing.mark(pick.point, '+', "ray", Some(Rgb::GREEN));
    }
}

/// Draws the twelve edges of a view volume. If it is `cut_short`, its far end is only dotted. If it is
/// `simplified`, it keeps clear of the scene.
pub(super) fn draw_volume(corners: [Vec4; 8], cut_short: bool, simplified: bool, drawing: &mut Drawing) {
    let style = if simplified { StrokeStyle::Behind } else { StrokeStyle::DepthTested };
    for [a, b] in Bounds::EDGES {
        let style = if cut_short && a >= 4 { StrokeStyle::Dotted } else { style };
        drawing.strokes.push(Stroke { ends: [corners[a], corners[b]], color: VOLUME, style });
    }
}
