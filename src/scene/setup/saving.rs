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
        let settings = self.in_numbers(scene);
        match self.station(scene) {
            Some(station) => {
                Settings { camera: Some(station.name.clone()), ..settings.without_place().without_lens() }
            }
            None => settings,
        }
    }

    fn in_numbers(&self, scene: &Scene) -> Settings {
        let Rig { camera, lens, convention, .. } = self.rig;
        let own = &scene.settings;
        let window = |parallel: bool| match lens.opening {
            Opening::Window(window) if lens.parallel == parallel => Some(window),
            _ => None,
        };
        let distance = |set: Option<f64>, own: Option<Distance>| {
            (set.is_some() || own.is_some()).then_some(Distance(set))
        };
        let switch = |on: bool, own: Option<bool>| (on || own.is_some()).then_some(on);
        let own_observers = [own.world_observer, own.eye_observer, own.ndc_observer];
        let observer = |view: usize| {
            Some(self.observers[view])
                .filter(|&it| it != own_observers[view].unwrap_or(OBSERVERS[view]) || it != OBSERVERS[view])
        };
        let measure = self.aids.measure.map(|[a, b]| [a.x, a.y, a.z, b.x, b.y, b.z]);
        let (api, pinhole) = (self.api_in_force(), lens.pinhole());
        let image =
            self.rig.pixels().filter(|size| size.iter().all(|side| side.fract() == 0.0 && *side <= 16384.0));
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
            shift: Some(lens.shift).filter(|&shift| shift != [0.0; 2] || own.shift.is_some()),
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
            cameras: self.aids.cameras,
            handedness: Some(convention.handedness).filter(|_| api.is_none()),
            depth_range: Some(convention.depth_range).filter(|_| api.is_none()),
            depth_bits: Some(self.depth_bits).filter(|&bits| bits > 0 || own.depth_bits.is_some()),
            style: Some(self.style),
            edges: unless_default(self.edges, own.edges),
            seams: self.seams,
            interpolation: unless_default(self.interpolation, own.interpolation),
            materials: unless_default(self.materials, own.materials),
            section: unless_default(self.section, own.section.map(|own| own.0)).map(OrNone),
            measure: unless_default(measure, own.measure.map(|own| own.0)).map(OrNone),
            glyphs: unless_default(self.glyphs, own.glyphs),
            labels: self.aids.labels,
            axes: switch(self.aids.axes, own.axes),
            grid: switch(self.aids.grid, own.grid),
            bounds: switch(self.aids.bounds, own.bounds),
            guides: switch(self.aids.guides, own.guides),
            projectors: switch(self.aids.projectors, own.projectors),
            pinhole: switch(self.aids.pinhole, own.pinhole),
            inset: switch(self.aids.inset, own.inset),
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

fn unless_default<T: Default + PartialEq>(value: T, own: Option<T>) -> Option<T> {
    Some(value).filter(|value| *value != T::default() || own.is_some())
}
