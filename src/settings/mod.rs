//! Every setting that a flag or a scene file can give, in one table.
//!
//! The table makes the command line's flags, reads and writes scene files, and prints a view as a
//! command. A setting therefore has the same name and the same values in all three.

mod choices;
pub(crate) mod spelling;
mod value;

use crate::color::{Background, Colormap};
use crate::matrices::{self, Kind as MatrixKind, Pasted, Slot};
use crate::viewing::preset::Preset;
use crate::viewing::{Api, DepthRange, Handedness};

pub(crate) use choices::{
    Axis, ClipPlane, ColorDepth, ColorWhen, Fit, Interpolation, Layout, Materials, MatrixLayout, Panel,
    Stage, cycle,
};
pub use choices::{Cull, Edges, Glyphs, Style, Winding};
pub(crate) use spelling::named;
pub(crate) use value::{
    Columns, Distance, DistortionTerms, Intrinsics, Kind, Names, OrNone, Places, PointSize, PrimitiveId,
    Size, StepNumber, Value, ValueRange,
};

/// One row of the table.
pub(crate) struct Setting {
    pub name: &'static str,
    pub group: &'static str,
    /// What to call the value in help. Empty for a switch.
    pub placeholder: &'static str,
    pub help: &'static str,
    pub choices: fn() -> Vec<String>,
    pub kind: Kind,
    /// A list grows by one value each time. Any other setting is replaced.
    pub set: fn(&mut Settings, &str) -> Result<(), String>,
    pub get: fn(&Settings) -> Vec<String>,
    pub clear: fn(&mut Settings),
}

impl Setting {
    pub fn named(name: &str) -> Option<&'static Self> {
        TABLE.iter().find(|setting| setting.name == name)
    }

    pub fn is_switch(&self) -> bool {
        self.placeholder.is_empty()
    }
}

/// A setting's text is read by its type, unless it is a matrix that is taken from the text for a slot.
macro_rules! parse {
    ($text:expr, $type:ty) => {
        <$type>::parse($text)
    };
    ($text:expr, $type:ty, $slot:ident) => {
        Slot::$slot.take($text)
    };
}

macro_rules! settings {
    ($($group:literal { $($field:ident: $type:ty $(as $slot:ident)?, $name:literal $placeholder:literal $help:literal;)* })*) => {
        /// The settings that one source gives. `None` means that it is silent.
        #[derive(Clone, Debug, Default, PartialEq)]
        pub(crate) struct Settings {
            $($(pub $field: Option<$type>,)*)*
        }

        pub(crate) const TABLE: &[Setting] = &[$($(Setting {
            name: $name,
            group: $group,
            placeholder: $placeholder,
            help: $help,
            choices: <$type>::choices,
            kind: <$type>::KIND,
            set: |settings, text| {
                parse!(text.trim(), $type $(, $slot)?).map(|value| settings.$field = Some(value.after(settings.$field.take())))
            },
            get: |settings| settings.$field.as_ref().map_or(Vec::new(), Value::texts),
            clear: |settings| settings.$field = None,
        },)*)*];

        impl Settings {
            fn or(&self, fallback: &Self) -> Self {
                Self { $($($field: self.$field.as_ref().or(fallback.$field.as_ref()).cloned(),)*)* }
            }
        }
    };
}

settings! {
    "Lesson" {
        step: OrNone<StepNumber>, "step" "N" "One of a lesson's steps, from 1, or `none`. Default: the first, but none in `trace`";
        value: f64, "value" "NUMBER" "The value of the step's variable, such as D in unit-cube";
    }
    "Model" {
        model_matrix: Pasted as Model, "model-matrix" "MATRIX" "A model matrix for the whole scene, applied after each object's own";
        place: Places, "place" "N=T,R,S" "A new position, rotation and scale, of three numbers each, for the scene's Nth object. Repeatable";
    }
    "Reading" {
        columns: Columns, "columns" "NAME,..." "Names the columns of a table, an array or a raw scan, such as x,y,z,intensity. `_` skips one";
        boxes: OrNone<String>, "boxes" "FILE" "Draw 3D boxes: rows of x, y, z, length, width, height and yaw, then any label and score. In a folder, the file with the model's name";
    }
    "Camera" {
        eye: [f64; 3], "eye" "X,Y,Z" "Where the camera is. Without it, the camera frames the scene";
        target: [f64; 3], "target" "X,Y,Z" "The point looked at. Default: the scene's centre";
        up: [f64; 3], "up" "X,Y,Z" "Which way is up in the picture";
        up_axis: Axis, "up-axis" "AXIS" "The world's vertical. Default: the file's, z for prints and surveys, otherwise y";
        bearing: [f64; 2], "bearing" "RIGHT,UP" "Without an eye, the side to frame from, in degrees from the front";
        fit: Fit, "fit" "WHAT" "Without an eye, whether to frame a cloud's far outliers too";
        view_matrix: Pasted as View, "view-matrix" "MATRIX" "Your own view matrix, in any form that `explain` takes";
        pose: Pasted as Pose, "pose" "MATRIX" "Your own camera-to-world matrix: the inverse of a view matrix";
        camera: String, "camera" "NAME" "One of the input's own cameras. In a reconstruction, the image's file name";
    }
    "Projection" {
        projection: Preset, "projection" "NAME" "A named projection. Names that imply a direction also turn the camera";
        fov: f64, "fov" "DEGREES" "Vertical field of view. Default: 35";
        near: Distance, "near" "DISTANCE" "The near plane. Default: `auto`, which follows the scene";
        far: Distance, "far" "DISTANCE" "The far plane, or `inf`. Default: `auto`, which follows the scene";
        section: OrNone<[f64; 4]>, "section" "A,B,C,D" "One more clipping plane, which keeps the points with Ax + By + Cz + D ≥ 0, or `none`";
        frustum: [f64; 4], "frustum" "L,R,B,T" "A perspective window on the near plane, as in glFrustum. Near defaults to 1";
        ortho: [f64; 4], "ortho" "L,R,B,T" "A parallel window, as in glOrtho";
        shift: [f64; 2], "shift" "X,Y" "With a field of view, moves the window on the view plane";
        oblique: [f64; 2], "oblique" "ALPHA,THETA" "Projectors at ALPHA degrees to the view plane; depth recedes at THETA";
        view_plane: Distance, "view-plane" "DISTANCE" "From the eye to the view plane. Default: `auto`, to the target";
        projection_matrix: Pasted as Projection, "projection-matrix" "MATRIX" "Your own projection matrix. Without a camera, one that includes a view is used as it stands";
        intrinsics: Intrinsics, "intrinsics" "FX,FY,CX,CY" "A pinhole camera, in pixels from the image's top left. Or K, as `explain` takes it";
        image_size: Size, "image-size" "WxH" "The camera's image, in pixels. Default: twice CX by twice CY";
        distortion: DistortionTerms, "distortion" "K1,K2,P1,P2,K3" "With intrinsics, up to eight of OpenCV's coefficients. Only `pixel` has them";
    }
    "Convention" {
        convention: Api, "convention" "NAME" "An API's axes, depth range and direction of NDC y";
        matrix_layout: MatrixLayout, "matrix-layout" "ORDER" "Whether the numbers of every given matrix are rows or columns";
        handedness: Handedness, "handedness" "HAND" "With left, the world is left-handed and the camera looks along +z";
        depth_range: DepthRange, "depth-range" "NEAR,FAR" "NDC depth at near, then far";
        depth_bits: u8, "depth-bits" "BITS" "Round the depth buffer to 1 to 32 bits. 0, the default, is floating point";
    }
    "Rasterizer" {
        cull: Cull, "cull" "FACES" "Throw away the triangles that face away, or those that face the eye";
        front_face: Winding, "front-face" "WINDING" "The way that a front face's corners run in the picture. Default: ccw";
        depth_test: bool, "depth-test" "" "Keep the nearest fragment. With false, the later triangle wins and no line is hidden";
    }
    "Picture" {
        style: Style, "style" "STYLE" "How to draw. Default: hidden, or solid for a model in the viewer";
        edges: Edges, "edges" "EDGES" "Every polygon edge, or silhouettes, creases and borders";
        seams: bool, "seams" "" "Draw where surfaces cross, and where clipping planes cut them. Default: with any edges but `all`";
        materials: Materials, "materials" "KIND" "The file's own colours, textures and transparency, plain clay, a colour for each part, or one of a scan's readings";
        interpolation: Interpolation, "interpolation" "KIND" "How textures, colours and normals are carried across a triangle. Affine is wrong";
        point_size: PointSize, "point-size" "PIXELS" "The width of a cloud's points in `solid`, in pixels or braille dots. Default: `auto`, which closes the gaps";
        glyphs: Glyphs, "glyphs" "GLYPHS" "How dots become characters";
        color: ColorWhen, "color" "WHEN" "Whether to use colour";
        palette: ColorDepth, "palette" "COLORS" "How many colours the terminal has. Default: from TERM and COLORTERM";
        background: Background, "background" "SHADE" "What the picture is drawn on";
        size: Size, "size" "COLSxROWS" "The picture's size in cells, for render, trace and pictures that the viewer saves";
        cell_aspect: f64, "cell-aspect" "RATIO" "A cell's height over its width. Default: 2, or what the terminal reports";
    }
    "Fields" {
        color_by: OrNone<String>, "color-by" "NAME" "Colour by a field, by x, y or z, or by `none`. A vector gives its length, and NAME:0 a component";
        colormap: Colormap, "colormap" "NAME" "The colours of a field. Default: viridis, blue-red for signed values, or labels";
        range: ValueRange, "range" "LOW,HIGH" "The values at the ends of the colour map. Default: `auto`, which leaves out far outliers";
        legend: bool, "legend" "" "Draw the key to a field's colours. Default: true";
    }
    "Parts" {
        hide: Names, "hide" "NAME" "Leave out the parts with this name or glob, or a label such as class=3. Repeatable";
        only: Names, "only" "NAME" "Show only the parts with this name or glob, or a label. Repeatable";
        part: String, "part" "NAME" "The part to highlight. An empty name is none";
    }
    "Aids" {
        labels: bool, "labels" "" "Label the vertices";
        axes: bool, "axes" "" "Draw the world's axes";
        grid: bool, "grid" "" "Draw a grid under the scene";
        cameras: bool, "cameras" "" "Draw the input's own cameras. Default: in a reconstruction";
        bounds: bool, "bounds" "" "Draw the bounding box, with its dimensions";
        measure: OrNone<[f64; 6]>, "measure" "X,Y,Z,X,Y,Z" "Draw a dimension line between two points, or `none`";
        guides: bool, "guides" "" "Draw vanishing points, the horizon and guide lines";
        projectors: bool, "projectors" "" "In outside views, draw projectors and the image on the view plane";
        pinhole: bool, "pinhole" "" "With projectors, put the image behind the eye, as a pinhole camera does";
        layout: Layout, "layout" "VIEWS" "The camera's view, one from outside, or several together";
        inset: bool, "inset" "" "In the viewer, show the scene from outside, beside the camera's view";
        world_observer: [f64; 3], "world-observer" "RIGHT,UP,ZOOM" "Where the world view is seen from";
        eye_observer: [f64; 3], "eye-observer" "RIGHT,UP,ZOOM" "Where the eye-space view is seen from";
        ndc_observer: [f64; 3], "ndc-observer" "RIGHT,UP,ZOOM" "Where the NDC view is seen from";
        morph: f64, "morph" "SHARE" "How far the NDC view has gone from frustum (0) to cube (1)";
        stage: OrNone<Stage>, "stage" "NAME" "Show one stage of the pipeline, in place of the layout";
        clip_primitive: PrimitiveId, "clip-primitive" "N[,SIDE]" "The triangle or line that the clip stage follows, from 1, or one of a triangle's sides";
        clip_plane: ClipPlane, "clip-plane" "PLANE" "The plane at which the clip stage stops. Default: all";
        select: String, "select" "LABEL" "The vertex to follow";
        finding: OrNone<StepNumber>, "finding" "N" "One of the defects or regions that `check` or `diff` lists, from 1. Without an eye, it is framed";
        panel: Panel, "panel" "PANEL" "The viewer's lower panel. Default: clip, or info for a model";
    }
}

/// Sets some of the settings to `None`.
macro_rules! unset {
    ($settings:ident: $($field:ident),+) => { $($settings.$field = None;)+ };
}

impl Settings {
    /// These settings on top of `base`. Choosing one way to give a value drops base's other ways.
    pub fn over(&self, base: &Self) -> Self {
        let base = base.with_matrix_layout(base.matrix_layout.or(self.matrix_layout));
        self.with_matrix_layout(self.matrix_layout).over_laid_out(base)
    }

    /// These settings with each matrix told its layout, which then need not be kept.
    fn with_matrix_layout(&self, layout: Option<MatrixLayout>) -> Self {
        let order = layout.unwrap_or_default().order();
        let mut all = Self { matrix_layout: None, ..self.clone() };
        let matrices =
            [&mut all.model_matrix, &mut all.view_matrix, &mut all.pose, &mut all.projection_matrix];
        matrices.into_iter().flatten().for_each(|pasted| pasted.order = pasted.order.or(order));
        all
    }

    fn over_laid_out(&self, mut base: Self) -> Self {
        if self.camera.is_some() {
            base = base.without_place().without_lens();
        }
        if self.view_matrix.is_some() || self.pose.is_some() {
            unset!(base: view_matrix, pose, camera);
        }
        if self.eye.is_some() || self.bearing.is_some() {
            unset!(base: pose, camera);
        }
        if !self.has_place() && self.has_product() {
            base = base.without_place();
        }
        let window = self.frustum.is_some() || self.ortho.is_some() || self.intrinsics.is_some();
        if base.intrinsics.is_some() && (window || self.fov.is_some() || self.projection_matrix.is_some()) {
            unset!(base: intrinsics, image_size, distortion);
        }
        let kind = window || self.projection.is_some() || self.oblique.is_some();
        if kind || self.fov.is_some() || self.near.is_some() || self.far.is_some() {
            base.projection_matrix = None;
        }
        if window || self.fov.is_some() {
            base.projection = base.projection.or(base.ortho.map(|_| Preset::Orthographic));
            unset!(base: fov, frustum, ortho);
        }
        if kind || self.projection_matrix.is_some() {
            unset!(base: projection, oblique);
        }
        if self.eye.is_some() || self.target.is_some() || self.up.is_some() {
            unset!(base: view_matrix, pose);
        }
        if (self.eye.is_some() || self.bearing.is_some())
            && let Some(preset) = base.projection
        {
            base.oblique = base.oblique.or(preset.oblique());
            base.projection =
                Some(if preset.is_parallel() { Preset::Orthographic } else { Preset::Perspective });
        }
        if self.up.is_some() || self.up_axis.is_some() {
            unset!(base: up, up_axis);
        }
        if self.bearing.is_some() {
            base.eye = None;
        }
        if self.convention.is_some() {
            unset!(base: handedness, depth_range);
        }
        if self.layout.is_some() {
            unset!(base: stage, clip_primitive, clip_plane);
        }
        if self.color_by.is_some() && self.color_by != base.color_by {
            base.range = None;
        }
        if self.only.is_some() {
            base.hide = None;
        }
        let hide = self.hide.clone().map(|more| more.after(base.hide.clone()));
        let place = self.place.clone().map(|more| more.after(base.place.clone()));
        Self { hide: hide.or(base.hide.clone()), place: place.or(base.place.clone()), ..self.or(&base) }
    }

    /// The stage that they name. Without one, a setting of the clipper means its stage.
    pub fn implied_stage(&self) -> Option<OrNone<Stage>> {
        let is_clipping = self.clip_primitive.is_some() || self.clip_plane.is_some();
        self.stage.or(is_clipping.then_some(OrNone(Some(Stage::Clip))))
    }

    /// Whether they say anything of where the camera is or looks.
    pub fn has_place(&self) -> bool {
        let matrices = self.view_matrix.is_some() || self.pose.is_some() || self.camera.is_some();
        matrices || self.eye.is_some() || self.target.is_some() || self.bearing.is_some()
    }

    pub fn has_convention(&self) -> bool {
        self.convention.is_some() || self.handedness.is_some() || self.depth_range.is_some()
    }

    /// Whether they say anything of the camera, its lens or its convention.
    pub fn has_camera(&self) -> bool {
        let mut rest = self.clone().without_place().without_lens();
        unset!(rest: up_axis, near, far, view_plane);
        rest != *self || self.has_convention()
    }

    /// Whether they give the camera or its lens as the user's own matrix.
    pub fn has_matrix(&self) -> bool {
        let matrices = [&self.view_matrix, &self.pose, &self.projection_matrix];
        self.intrinsics.is_some() || matrices.iter().any(|matrix| matrix.is_some())
    }

    /// How many ways they give of saying how wide the lens is.
    pub fn openings(&self) -> usize {
        let given =
            [self.fov.is_some(), self.frustum.is_some(), self.ortho.is_some(), self.intrinsics.is_some()];
        given.into_iter().map(usize::from).sum()
    }

    /// Whether the projection matrix has a view in it.
    pub fn has_product(&self) -> bool {
        let readings = self.projection_matrix.as_ref().map_or(Vec::new(), matrices::readings);
        readings.iter().find(|reading| reading.kind != MatrixKind::Unknown).is_some_and(|it| it.is_product())
    }

    /// Those that describe where a picture goes, and not what it shows.
    pub fn of_screen(&self) -> Self {
        let Self { color, palette, background, size, cell_aspect, .. } = *self;
        Self { color, palette, background, size, cell_aspect, ..Self::default() }
    }

    pub fn without_place(mut self) -> Self {
        unset!(self: eye, target, up, bearing, view_matrix, pose, camera);
        self
    }

    /// Near and far stay.
    pub fn without_lens(mut self) -> Self {
        unset!(self: projection, fov, frustum, ortho, shift, oblique);
        unset!(self: projection_matrix, intrinsics, image_size, distortion);
        self
    }

    /// The settings that are given, each with its one value or its list.
    pub fn entries(&self) -> impl Iterator<Item = (&'static Setting, Vec<String>)> {
        TABLE.iter().map(|setting| (setting, (setting.get)(self))).filter(|(_, values)| !values.is_empty())
    }
}
