//! Watching the pipeline from outside: world space, eye space and NDC, each through an observer.
//!
//! All three are the same drawing, of the scene with the camera and its view volume, under a
//! different *warp*: nothing, the view matrix, or the view and projection matrices together.

use cgmath::{SquareMatrix, VectorSpace};

use super::aids;
use super::observer::observe;
use super::panes::Space;
use super::sheet::{Note, Picture, Sheet};
use crate::raster::{Look, Pen, Shot, Stroke, vector};
use crate::scene::{Bounds, Rgb};
use crate::settings::{Panel, Style};
use crate::viewing::{Mat4, Vec3, Vec4, View, Viewport};

/// Duller than the scene, which it surrounds.
const VOLUME: Rgb = Rgb([175, 135, 95]);
const VIEW_PLANE: Rgb = Rgb::PURPLE;
const PROJECTOR: Rgb = Rgb::PINK;

/// A pane is small if it has less room than a square of this many line widths.
const ROOMY: f64 = 125.0;

/// Up to this many triangles, the scene's image is drawn on the view plane.
const IMAGED: usize = 3000;

/// `None` if the camera has no view volume to draw, as some matrices that users bring have not.
pub(super) fn sheet<'a>(
    picture: &Picture<'a>,
    space: Space,
    viewport: Viewport,
    camera: View,
    look: Look,
) -> Option<Sheet<'a>> {
    let (scene, setup) = (picture.scene, picture.setup);
    let rigging = Rigging::new(picture, camera)?;
    let (warp, title) = match space {
        Space::World => (Mat4::identity(), "world space"),
        Space::Eye => (camera.upright().view.matrix(), "eye space"),
        Space::Ndc => {
            (rigging.morph(setup.morph), if setup.morph < 1.0 { "eye space to NDC" } else { "NDC" })
        }
    };

    // A small pane gets less apparatus, all of it kept clear of the scene, and the scene gets the room.
    let [width, height] = [viewport.width, viewport.height].map(|side| f64::from(side) / look.line_width);
    let spare = width * height < ROOMY * ROOMY && scene.triangle_count > 0;
    let pen = if spare { Pen::Under } else { Pen::Plain };

    let (mut strokes, mut notes) = (Vec::new(), Vec::new());
    let drawn = rigging.corners.map(|corner| corner.extend(1.0));
    // What the observer must have in view.
    let mut shown: Vec<Vec4> = drawn.to_vec();
    if space == Space::Ndc {
        let corners = rigging.true_corners();
        draw_volume(corners.unwrap_or(drawn), false, pen, &mut strokes);
        if let Some(corners) = corners.filter(|_| setup.morph >= 1.0) {
            let [near, far] = camera.convention.depth_range.ends();
            notes.push(Note::new(corners[0], format!("-1,-1,{near}"), Some(VOLUME)));
            notes.push(Note::new(corners[7], format!("1,1,{far}"), Some(VOLUME)));
            shown.extend(corners);
        }
    } else {
        draw_volume(drawn, rigging.reach < camera.volume.far, pen, &mut strokes);
        if spare {
            // The far corners may run off the pane.
            shown.truncate(4);
            shown.push(drawn[4].lerp(drawn[7], 0.5));
        }
        let frame = rigging.draw_camera(space, spare, &mut strokes, &mut notes);
        let plane =
            (!spare || setup.aids.projectors).then(|| rigging.draw_view_plane(look, &mut strokes)).flatten();
        let points = frame.into_iter().chain(plane.into_iter().flatten()).chain(scene.sample(500));
        shown.extend(points.map(|point| point.extend(1.0)));
    }
    rigging.draw_projectors(spare, &mut strokes, &mut notes);

    let warped = |points: &[Vec4]| -> Vec<Vec3> {
        let warped = points.iter().map(|point| warp * point).filter(|point| point.w > 0.0);
        warped.map(|point| point.truncate() / point.w).collect()
    };
    let vertical = if space == Space::World { setup.rig.vertical } else { Vec3::unit_y() };
    let observer = setup.observers[space as usize];
    let view =
        observe(&warped(&shown), &warped(&drawn), vertical, observer, camera.convention, viewport).ok()?;
    if space != Space::Ndc {
        notes.extend(name_plane("near", &drawn[..4], warp, &view));
        notes.extend(
            name_plane("far", &drawn[4..], warp, &view).filter(|_| rigging.reach == camera.volume.far),
        );
    }
    if height < 48.0 {
        // In a tiny pane, words would bury the drawing.
        notes.retain(|note| note.marker.is_some());
    }

    let style = if look.style == Style::Depth { Style::Solid } else { look.style };
    let look = Look { depth_bits: 0, style, spare, ..look };
    let mut sheet = Sheet::new(Shot { warp, watched: Some(camera), ..Shot::new(scene, view, look) }, title);
    sheet.add(strokes, notes);
    Some(sheet)
}

/// The twelve edges of the view volume. If it is `cut_short`, its far end is only dotted.
fn draw_volume(corners: [Vec4; 8], cut_short: bool, pen: Pen, strokes: &mut Vec<Stroke>) {
    let pen = |start: usize| if cut_short && start >= 4 { Pen::Faint } else { pen };
    strokes.extend(Bounds::EDGES.map(|[a, b]| Stroke {
        ends: [corners[a], corners[b]],
        color: VOLUME,
        pen: pen(a),
    }));
}

/// A name for the plane with these four corners, at the lowest place on its rim that is in view.
fn name_plane(name: &str, corners: &[Vec4], warp: Mat4, view: &View) -> Option<Note> {
    let rim = [[0, 1], [1, 3], [3, 2], [2, 0]]
        .into_iter()
        .flat_map(|[a, b]| (0..8).map(move |step| corners[a].lerp(corners[b], f64::from(step) / 8.0)));
    let placed = rim.filter_map(|at| Some((Note::new(warp * at, "", None).place(view)?[1], at)));
    placed.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, at)| Note::new(at, name, Some(VOLUME)))
}

/// The camera's apparatus, in world coordinates.
struct Rigging<'a> {
    picture: &'a Picture<'a>,
    camera: View,
    /// How far out the view volume is drawn: to the far plane, unless that is out of all proportion.
    reach: f64,
    /// In the order of [`Bounds::corners`], near before far.
    corners: [Vec3; 8],
}

impl<'a> Rigging<'a> {
    fn new(picture: &'a Picture<'a>, camera: View) -> Option<Self> {
        let (scene, volume) = (picture.scene, camera.volume);
        let back = (camera.depth(scene.bounds.centre().into()) + scene.radius)
            .max(volume.view_plane)
            .max(volume.near + scene.radius);
        let reach = if volume.far <= 2.5 * back { volume.far } else { 1.2 * back };
        let mut rigging = Self { picture, camera, reach, corners: [Vec3::unit_x(); 8] };
        let sections = [rigging.section(volume.near)?, rigging.section(reach)?];
        rigging.corners.copy_from_slice(sections.as_flattened());
        Some(rigging)
    }

    /// The rectangle in which the view volume's sides meet a plane `depth` in front of the eye.
    fn section(&self, depth: f64) -> Option<[Vec3; 4]> {
        let [a, b, c, d] = [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]]
            .map(|ndc| self.camera.world_on_projector(ndc, depth));
        Some([a?, b?, c?, d?])
    }

    /// The corners of the canonical volume, carried back to the world. They may be at infinity.
    fn true_corners(&self) -> Option<[Vec4; 8]> {
        let back = self.camera.view.then(&self.camera.projection).inverse()?.matrix();
        let [near, far] = self.camera.convention.depth_range.ends();
        Some(
            Bounds { min: Vec3::new(-1.0, -1.0, near), max: Vec3::new(1.0, 1.0, far) }
                .corners()
                .map(|corner| back * corner.extend(1.0)),
        )
    }

    /// The warp `share` of the way from eye space to NDC. Blending two matrices gives a matrix, so
    /// lines stay straight all the way.
    fn morph(&self, share: f64) -> Mat4 {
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

    /// Draws the eye and, unless `spare`, its frame. Returns the points that must be in the picture.
    fn draw_camera(
        &self,
        space: Space,
        spare: bool,
        strokes: &mut Vec<Stroke>,
        notes: &mut Vec<Note>,
    ) -> Vec<Vec3> {
        let Some(to_world) = self.camera.view.inverse() else { return Vec::new() };
        let frame = to_world.matrix() * Mat4::from_scale(0.16 * self.reach.abs());
        notes.push(Note { marker: Some('◆'), ..Note::new(frame.w, "eye", None) });
        if let Some(apex) = self.section(0.0).filter(|_| self.camera.volume.near > 0.0) {
            strokes.extend(
                apex.iter().zip(self.corners).map(|(&from, to)| Stroke::new(from, to, VOLUME, Pen::Faint)),
            );
        }
        if spare {
            return vec![frame.w.truncate()];
        }
        aids::axes(
            frame,
            if space == Space::World { ["u", "v", "w"] } else { ["x", "y", "z"] },
            Pen::Plain,
            strokes,
            notes,
        );
        [frame.w, frame.w + frame.x, frame.w + frame.y, frame.w + frame.z].map(Vec4::truncate).to_vec()
    }

    /// Where images form: on the view plane or, for a pinhole camera, as far behind the eye.
    fn image_depth(&self) -> f64 {
        let (aids, depth) = (self.picture.setup.aids, self.camera.volume.view_plane);
        if aids.projectors && aids.pinhole { -depth } else { depth }
    }

    /// Draws the view plane and any image on it, and returns its corners.
    fn draw_view_plane(&self, look: Look, strokes: &mut Vec<Stroke>) -> Option<[Vec3; 4]> {
        let (scene, camera, depth) = (self.picture.scene, self.camera, self.image_depth());
        let imaged =
            self.picture.setup.aids.projectors && scene.triangle_count.max(scene.vertex_count()) <= IMAGED;
        let (corners, pen) = (self.section(depth)?, if imaged { Pen::Plain } else { Pen::Faint });
        strokes.extend(
            [[0, 1], [2, 3], [0, 2], [1, 3]]
                .map(|[a, b]| Stroke::new(corners[a], corners[b], VIEW_PLANE, pen)),
        );
        if imaged {
            let size = [camera.viewport.width, camera.viewport.height].map(f64::from);
            let on_plane = |[x, y]: [f64; 2]| {
                camera.world_on_projector(camera.ndc_at([x / size[0], y / size[1]]), depth)
            };
            for segment in vector::segments(&Shot {
                section: self.picture.section(),
                ..Shot::new(self.picture.drawn, camera.widened(), Look { style: Style::Hidden, ..look })
            }) {
                strokes.push(Stroke::new(
                    on_plane(segment.ends[0])?,
                    on_plane(segment.ends[1])?,
                    segment.color,
                    Pen::Plain,
                ));
            }
        }
        Some(corners)
    }

    /// The selected vertex's projector, and the ray of the last pick.
    fn draw_projectors(&self, spare: bool, strokes: &mut Vec<Stroke>, notes: &mut Vec<Note>) {
        let Picture { scene, setup, interactive, pick, .. } = *self.picture;
        if let Some(pick) = pick {
            let end = pick.ray.at(pick.ray.reach);
            strokes.push(Stroke::new(pick.ray.start, end, Rgb::GREEN, Pen::Over));
            notes.push(Note { marker: Some('+'), ..Note::new(end.extend(1.0), "ray", Some(Rgb::GREEN)) });
        }
        let row = setup.selected.or((interactive || setup.aids.projectors).then_some(0));
        let row = row.filter(|_| !spare || self.picture.is_following());
        let Some(vertex) = row.and_then(|row| scene.vertex(row)) else { return };
        let trace = self.picture.tracer(self.camera).vertex(vertex);
        let Some(ndc) = trace.ndc else { return };
        let along = |depth: f64| self.camera.world_on_projector([ndc.x, ndc.y], depth);
        let end = along(self.image_depth().min(0.0));
        strokes.extend(end.map(|end| Stroke::new(trace.world.xyz(), end, PROJECTOR, Pen::Over)));
        let wanted = setup.aids.projectors || setup.panel == Panel::Vertex;
        if let Some(image) =
            along(self.image_depth()).filter(|_| wanted && self.camera.depth(trace.world) > 0.0)
        {
            notes.push(Note {
                marker: Some('○'),
                ..Note::new(image.extend(1.0), format!("{}′", trace.label), Some(PROJECTOR))
            });
        }
    }
}
