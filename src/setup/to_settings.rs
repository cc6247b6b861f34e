//! From a [`Setup`] back to the settings that give it, for saving and for printing as a command.

use super::Setup;
use super::groups::OBSERVERS;
use crate::matrices::Pasted;
use crate::scene::Scene;
use crate::settings::{Axis, Distance, DistortionTerms, MatrixLayout, OrNone, Settings, Size, StepNumber};
use crate::viewing::Api;
use crate::viewing::lens::Opening;
use crate::viewing::pinhole::Pinhole;
use crate::viewing::preset::Preset;
use crate::viewing::rig::Rig;

impl Setup {
    /// Settings that give this setup again, whatever the scene's own are.
    pub fn settings(&self, scene: &Scene) -> Settings {
        let of_picture = self.color_by.settings(&scene.settings, self.of_picture(scene));
        let mut settings = self.with_camera(&scene.settings, scene.placement.settings(of_picture));
        let has_matrix = [&settings.model_matrix, &settings.view_matrix, &settings.projection_matrix]
            .iter()
            .any(|it| it.is_some());
        settings.matrix_layout = has_matrix.then_some(MatrixLayout::RowMajor);
        let Some(camera) = self.scene_camera(scene) else { return settings };
        Settings { camera: Some(camera.name.clone()), ..settings.without_place().without_lens() }
    }

    /// The settings of the camera, the lens and the convention, added to the `rest`.
    pub(super) fn with_camera(&self, saved: &Settings, rest: Settings) -> Settings {
        let Rig { camera, lens, convention, .. } = self.rig;
        let window = |parallel: bool| match lens.opening {
            Opening::Window(window) if lens.parallel == parallel => Some(window),
            _ => None,
        };
        let distance = |set, saved: Option<Distance>| unless_default(set, saved.map(|it| it.0)).map(Distance);
        let (api, pinhole) = (self.api_in_force(), lens.pinhole());
        let is_size = |side: &f64| side.fract() == 0.0 && *side <= Size::LONGEST.into();
        let image = self.rig.pixels().filter(|size| size.iter().all(is_size));
        let nearest = [Api::OpenGl, Api::Vulkan, Api::OpenCv]
            [usize::from(convention.y_down) + usize::from(convention.turned)];
        Settings {
            eye: Some(camera.eye.into()),
            target: Some(camera.target.into()),
            up: Some(camera.up.into()),
            up_axis: Some(Axis::nearest(self.rig.vertical.into())),
            fit: unless_default(self.framing.fit, saved.fit),
            view_matrix: self.rig.view_matrix.map(Pasted::from_matrix),
            projection: Some(if lens.parallel { Preset::Orthographic } else { Preset::Perspective }),
            fov: if let Opening::Fov(fov) = lens.opening { Some(fov) } else { None },
            near: distance(lens.near, saved.near),
            far: distance(lens.far, saved.far),
            frustum: window(false),
            ortho: window(true),
            shift: unless_default(lens.shift, saved.shift),
            oblique: lens.oblique,
            view_plane: distance(lens.view_plane, saved.view_plane),
            projection_matrix: self.rig.projection_matrix.map(Pasted::from_matrix),
            convention: api.or(Some(nearest)),
            intrinsics: pinhole.map(Into::into),
            image_size: image.map(|[width, height]| Size(width as u16, height as u16)),
            distortion: pinhole
                .filter(Pinhole::is_distorted)
                .and_then(|it| it.distortion)
                .map(DistortionTerms),
            handedness: api.is_none().then_some(convention.handedness),
            depth_range: api.is_none().then_some(convention.depth_range),
            ..rest
        }
    }

    /// The settings of everything but the camera.
    fn of_picture(&self, scene: &Scene) -> Settings {
        let saved = &scene.settings;
        let observer = |view: usize, saved: Option<[f64; 3]>| {
            let [observer, usual] = [self.outside.observers[view], OBSERVERS[view]].map(<[f64; 3]>::from);
            (observer != usual || saved.is_some_and(|saved| saved != usual)).then_some(observer)
        };
        let part = self.selection.part.map(|part| scene.parts.list[part].name.clone());
        let measure = self.aids.measure.map(|[a, b]| [a.x, a.y, a.z, b.x, b.y, b.z]);
        let lesson = &scene.lesson;
        let has_own_panel = saved.panel.is_some() || !lesson.step().wording.working.is_empty();
        let is_usual_step = lesson.steps.len() == usize::from(lesson.index.is_some());
        Settings {
            step: (!is_usual_step).then_some(OrNone(lesson.index.map(StepNumber))),
            value: self.value,
            cameras: self.aids.cameras,
            depth_bits: unless_default(self.appearance.depth_bits, saved.depth_bits),
            depth_test: unless_default(!self.appearance.tests_depth, saved.depth_test).map(|is_off| !is_off),
            cull: unless_default(self.appearance.cull, saved.cull),
            front_face: unless_default(self.appearance.front_face, saved.front_face),
            stage: unless_default(self.stage(), saved.implied_stage().map(|stage| stage.0)).map(OrNone),
            clip_primitive: self
                .stepper
                .and_then(|it| it.primitive)
                .filter(|it| it.row < scene.primitive_count()),
            clip_plane: self.stepper.and_then(|it| unless_default(it.plane, saved.clip_plane)),
            style: Some(self.appearance.style),
            edges: unless_default(self.appearance.edges, saved.edges),
            seams: self.appearance.seams,
            interpolation: unless_default(self.appearance.interpolation, saved.interpolation),
            materials: unless_default(self.appearance.materials, saved.materials),
            section: unless_default(self.section, saved.section.map(|section| section.0)).map(OrNone),
            measure: unless_default(measure, saved.measure.map(|measure| measure.0)).map(OrNone),
            point_size: unless_default(self.appearance.point_size, saved.point_size),
            columns: scene.source.columns.clone(),
            boxes: scene.source.boxes.clone().map(|file| OrNone(Some(file))),
            glyphs: unless_default(self.appearance.glyphs, saved.glyphs),
            labels: self.aids.labels,
            axes: unless_default(self.aids.axes, saved.axes),
            grid: unless_default(self.aids.grid, saved.grid),
            bounds: unless_default(self.aids.bounds, saved.bounds),
            guides: unless_default(self.aids.guides, saved.guides),
            projectors: unless_default(self.aids.projectors, saved.projectors),
            pinhole: unless_default(self.aids.pinhole, saved.pinhole),
            inset: unless_default(self.aids.inset, saved.inset),
            layout: unless_default(self.layout, saved.layout),
            world_observer: observer(0, saved.world_observer),
            eye_observer: observer(1, saved.eye_observer),
            ndc_observer: observer(2, saved.ndc_observer),
            morph: Some(self.outside.morph).filter(|&morph| morph != 1.0 || saved.morph.is_some()),
            select: self.selection.vertex.and_then(|row| scene.vertex(row)).map(|vertex| scene.label(vertex)),
            panel: (self.panel != Self::first_panel(scene) || has_own_panel).then_some(self.panel),
            finding: self.selection.finding.map(|index| OrNone(Some(StepNumber(index)))),
            part: part.or(saved.part.as_ref().map(|_| String::new())),
            ..scene.filter.settings(&scene.parts, saved)
        }
    }
}

/// A value need not be written if it is the default, unless the scene file sets it too.
fn unless_default<T: Default + PartialEq>(value: T, in_scene: Option<T>) -> Option<T> {
    Some(value).filter(|value| *value != T::default() || in_scene.is_some())
}
