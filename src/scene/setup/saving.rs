//! From a setup back to the settings that give it.

use super::{OBSERVERS, Setup};
use crate::matrices::Pasted;
use crate::scene::Scene;
use crate::settings::{Axis, Bends, Distance, OrNone, Settings, Size};
use crate::viewing::Api;
use crate::viewing::lens::Opening;
use crate::viewing::preset::Preset;
use crate::viewing::rig::Rig;

impl Setup {
    /// Settings that give this setup again, whatever the scene's own are.
    pub fn settings(&self, scene: &Scene) -> Settings {
        let settings = self.with_camera(&scene.settings, self.of_picture(scene));
        match self.station(scene) {
            Some(station) => {
                Settings { camera: Some(station.name.clone()), ..settings.without_place().without_lens() }
            }
            None => settings,
        }
    }

    /// The camera, the lens and the convention, with the `rest`.
    fn with_camera(&self, own: &Settings, rest: Settings) -> Settings {
        let Rig { camera, lens, convention, .. } = self.rig;
        let window = |parallel: bool| match lens.opening {
            Opening::Window(window) if lens.parallel == parallel => Some(window),
            _ => None,
        };
        let distance =
            |set: Option<f64>, own: Option<Distance>| unless_default(set, own.map(|own| own.0)).map(Distance);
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
            fit: unless_default(self.fit, own.fit),
            view_matrix: self.rig.view_matrix.map(Pasted::from_matrix),
            projection: Some(if lens.parallel { Preset::Orthographic } else { Preset::Perspective }),
            fov: if let Opening::Fov(fov) = lens.opening { Some(fov) } else { None },
            near: distance(lens.near, own.near),
            far: distance(lens.far, own.far),
            frustum: window(false),
            ortho: window(true),
            shift: unless_default(lens.shift, own.shift),
            oblique: lens.oblique,
            view_plane: distance(lens.view_plane, own.view_plane),
            projection_matrix: self.rig.projection_matrix.map(Pasted::from_matrix),
            convention: api.or(Some(nearest)),
            intrinsics: pinhole,
            image_size: image.map(|[width, height]| Size(width as u16, height as u16)),
            distortion: pinhole
                .filter(|pinhole| pinhole.is_distorted())
                .and_then(|pinhole| pinhole.distortion)
                .map(Bends),
            handedness: Some(convention.handedness).filter(|_| api.is_none()),
            depth_range: Some(convention.depth_range).filter(|_| api.is_none()),
            ..rest
        }
    }

    /// All that is not the camera's.
    fn of_picture(&self, scene: &Scene) -> Settings {
        let own = &scene.settings;
        let own_observers = [own.world_observer, own.eye_observer, own.ndc_observer];
        let observer = |view: usize| {
            Some(self.observers[view])
                .filter(|&it| it != own_observers[view].unwrap_or(OBSERVERS[view]) || it != OBSERVERS[view])
        };
        let measure = self.aids.measure.map(|[a, b]| [a.x, a.y, a.z, b.x, b.y, b.z]);
        Settings {
            cameras: self.aids.cameras,
            depth_bits: unless_default(self.depth_bits, own.depth_bits),
            style: Some(self.style),
            edges: unless_default(self.edges, own.edges),
            seams: self.seams,
            interpolation: unless_default(self.interpolation, own.interpolation),
            materials: unless_default(self.materials, own.materials),
            section: unless_default(self.section, own.section.map(|own| own.0)).map(OrNone),
            measure: unless_default(measure, own.measure.map(|own| own.0)).map(OrNone),
            glyphs: unless_default(self.glyphs, own.glyphs),
            labels: self.aids.labels,
            axes: unless_default(self.aids.axes, own.axes),
            grid: unless_default(self.aids.grid, own.grid),
            bounds: unless_default(self.aids.bounds, own.bounds),
            guides: unless_default(self.aids.guides, own.guides),
            projectors: unless_default(self.aids.projectors, own.projectors),
            pinhole: unless_default(self.aids.pinhole, own.pinhole),
            inset: unless_default(self.aids.inset, own.inset),
            layout: unless_default(self.layout, own.layout),
            world_observer: observer(0),
            eye_observer: observer(1),
            ndc_observer: observer(2),
            morph: Some(self.morph).filter(|&morph| morph != 1.0 || own.morph.is_some()),
            select: self
                .selected
                .filter(|&row| row > 0 || own.select.is_some())
                .and_then(|row| scene.vertex(row))
                .map(|vertex| scene.label(vertex)),
            panel: unless_default(self.panel, own.panel),
            part: self
                .part
                .map(|part| scene.parts.list[part].name.clone())
                .or(own.part.as_ref().map(|_| String::new())),
            ..scene.filter.settings(&scene.parts, own)
        }
    }
}

/// A value need not be written if it is the default, unless the scene has its `own`.
fn unless_default<T: Default + PartialEq>(value: T, own: Option<T>) -> Option<T> {
    Some(value).filter(|value| *value != T::default() || own.is_some())
}
