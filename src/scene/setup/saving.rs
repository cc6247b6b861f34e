//! From a setup back to the settings that give it.

use super::{OBSERVERS, Setup};
use crate::matrices::Pasted;
use crate::scene::Scene;
use crate::settings::{Axis, Distance, DistortionTerms, OrNone, Settings, Size};
use crate::viewing::Api;
use crate::viewing::lens::Opening;
use crate::viewing::preset::Preset;
use crate::viewing::rig::Rig;

impl Setup {
    /// Settings that give this setup again, whatever the scene's own are.
    pub fn settings(&self, scene: &Scene) -> Settings {
        let settings = self.with_camera(&scene.settings, self.of_picture(scene));
        match self.scene_camera(scene) {
            Some(scene_camera) => Settings {
                camera: Some(scene_camera.name.clone()),
                ..settings.without_place().without_lens()
            },
            None => settings,
        }
    }

    /// The camera, the lens and the convention, with the `rest`.
    fn with_camera(&self, scene_settings: &Settings, rest: Settings) -> Settings {
        let Rig { camera, lens, convention, .. } = self.rig;
        let window = |parallel: bool| match lens.opening {
            Opening::Window(window) if lens.parallel == parallel => Some(window),
            _ => None,
        };
        let distance = |set: Option<f64>, in_scene: Option<Distance>| {
            unless_default(set, in_scene.map(|in_scene| in_scene.0)).map(Distance)
        };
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
            fit: unless_default(self.framing.fit, scene_settings.fit),
            view_matrix: self.rig.view_matrix.map(Pasted::from_matrix),
            projection: Some(if lens.parallel { Preset::Orthographic } else { Preset::Perspective }),
            fov: if let Opening::Fov(fov) = lens.opening { Some(fov) } else { None },
            near: distance(lens.near, scene_settings.near),
            far: distance(lens.far, scene_settings.far),
            frustum: window(false),
            ortho: window(true),
            shift: unless_default(lens.shift, scene_settings.shift),
            oblique: lens.oblique,
            view_plane: distance(lens.view_plane, scene_settings.view_plane),
            projection_matrix: self.rig.projection_matrix.map(Pasted::from_matrix),
            convention: api.or(Some(nearest)),
            intrinsics: pinhole,
            image_size: image.map(|[width, height]| Size(width as u16, height as u16)),
            distortion: pinhole
                .filter(|pinhole| pinhole.is_distorted())
                .and_then(|pinhole| pinhole.distortion)
                .map(DistortionTerms),
            handedness: Some(convention.handedness).filter(|_| api.is_none()),
            depth_range: Some(convention.depth_range).filter(|_| api.is_none()),
            ..rest
        }
    }

    /// All that is not the camera's.
    fn of_picture(&self, scene: &Scene) -> Settings {
        let scene_settings = &scene.settings;
        let own_observers =
            [scene_settings.world_observer, scene_settings.eye_observer, scene_settings.ndc_observer];
        let observer = |view: usize| {
            Some(self.outside.observers[view]).filter(|&observer| {
                observer != own_observers[view].unwrap_or(OBSERVERS[view]) || observer != OBSERVERS[view]
            })
        };
        let measure = self.aids.measure.map(|[a, b]| [a.x, a.y, a.z, b.x, b.y, b.z]);
        Settings {
            cameras: self.aids.cameras,
            depth_bits: unless_default(self.appearance.depth_bits, scene_settings.depth_bits),
            style: Some(self.appearance.style),
            edges: unless_default(self.appearance.edges, scene_settings.edges),
            seams: self.appearance.seams,
            interpolation: unless_default(self.appearance.interpolation, scene_settings.interpolation),
            materials: unless_default(self.appearance.materials, scene_settings.materials),
            section: unless_default(self.section, scene_settings.section.map(|section| section.0))
                .map(OrNone),
            measure: unless_default(measure, scene_settings.measure.map(|measure| measure.0)).map(OrNone),
            glyphs: unless_default(self.appearance.glyphs, scene_settings.glyphs),
            labels: self.aids.labels,
            axes: unless_default(self.aids.axes, scene_settings.axes),
            grid: unless_default(self.aids.grid, scene_settings.grid),
            bounds: unless_default(self.aids.bounds, scene_settings.bounds),
            guides: unless_default(self.aids.guides, scene_settings.guides),
            projectors: unless_default(self.aids.projectors, scene_settings.projectors),
            pinhole: unless_default(self.aids.pinhole, scene_settings.pinhole),
            inset: unless_default(self.aids.inset, scene_settings.inset),
            layout: unless_default(self.layout, scene_settings.layout),
            world_observer: observer(0),
            eye_observer: observer(1),
            ndc_observer: observer(2),
            morph: Some(self.outside.morph).filter(|&morph| morph != 1.0 || scene_settings.morph.is_some()),
            select: self
                .selection
                .vertex
                .filter(|&row| row > 0 || scene_settings.select.is_some())
                .and_then(|row| scene.vertex(row))
                .map(|vertex| scene.label(vertex)),
            panel: unless_default(self.panel, scene_settings.panel),
            part: self
                .selection
                .part
                .map(|part| scene.parts.list[part].name.clone())
                .or(scene_settings.part.as_ref().map(|_| String::new())),
            ..scene.filter.settings(&scene.parts, scene_settings)
        }
    }
}

/// A value need not be written if it is the default, unless the scene has its `own`.
fn unless_default<T: Default + PartialEq>(value: T, in_scene: Option<T>) -> Option<T> {
    Some(value).filter(|value| *value != T::default() || in_scene.is_some())
}
