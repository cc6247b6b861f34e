//! The table of converters. For each format, the first that is installed is used.
//!
//! A program is run in a folder of its own, where it writes `out.glb` or `out.stl`. No script has a file's
//! name in it.

use crate::settings::Axis;

pub(crate) struct Converter {
    pub name: &'static str,
    /// The names that its program may have.
    pub programs: &'static [&'static str],
    /// The formats that it is asked to convert, as [`foreign`](crate::load::foreign) names them.
    pub formats: &'static [&'static str],
    /// The extensions of the files that are listed in a folder, if its program is there.
    pub listed: &'static [&'static str],
    /// The commands that install it.
    pub install_on_debian: &'static str,
    pub install_on_macos: &'static str,
    /// [`SOURCE`] among them stands for the full path of the file, which is then read where it is, beside the
    /// files that it refers to. Otherwise the program finds a copy, which is called `source` and has the
    /// usual extension.
    pub arguments: &'static [&'static str],
    /// It is saved as `script`.
    pub script: &'static str,
    pub output: &'static str,
    /// What the lengths in the output are multiplied by, and their unit then.
    pub scale: f64,
    pub unit: Option<&'static str>,
    pub up_axis: Option<Axis>,
}

pub(super) const SOURCE: &str = "SOURCE";
/// A program that lists the files that it has read, as a rule for `make`, does so in this file.
pub(super) const DEPENDENCIES: &str = "dependencies";
/// A script ends with this code if what it needs is not installed, as a shell would.
pub(super) const NOT_INSTALLED: i32 = 127;

/// Debian has only the numbered names of DRAW's plug-ins, and DRAW asks for the bare ones. So the script
/// links them into its folder, which is on the library path. No chord strays from the true surface by more
/// than 1/2000 of the diagonal, and no facet turns by more than 12°.
const DRAW: &str = r"
foreach library [glob -nocomplain {/usr/lib/*/libTK{TopTest,DCAF,XSDRAW,XDEDRAW}.so.[0-9]}] {
    catch { file link [file rootname [file tail $library]] $library }
}
pload MODELING DCAF XDE
if {[file exists source.step]} { ReadStep document source.step } else { ReadIges document source.iges }
XGetOneShape shape document
lassign [bounding shape] x0 y0 z0 x1 y1 z1
incmesh shape [expr {hypot($x1 - $x0, hypot($y1 - $y0, $z1 - $z0)) / 2000}] -a 12 -parallel
WriteGltf document out.glb -systemCoordSys Yup
";

const CASCADIO: &str = r"
import os, sys
try:
    import cascadio
except ImportError:
    sys.exit(127)
kind = 'step' if os.path.exists('source.step') else 'iges'
with open('source.' + kind, 'rb') as source, open('out.glb', 'wb') as out:
    out.write(cascadio.load(source.read(), file_type=kind, tol_linear=0.02, tol_angular=0.21))
";

/// Both write glTF in metres, with the file's own axes.
const CAD: Converter = Converter {
    name: "occt-draw",
    programs: &["occt-draw", "DRAWEXE"],
    formats: &["STEP", "IGES"],
    listed: &["step", "stp", "iges", "igs"],
    install_on_debian: "sudo apt install occt-draw",
    install_on_macos: "pip install cascadio",
    arguments: &["-b", "-f", "script"],
    script: DRAW,
    output: "out.glb",
    scale: 1000.0,
    unit: Some("millimeter"),
    up_axis: Some(Axis::Z),
};

pub(super) static CONVERTERS: [Converter; 4] = [
    CAD,
    // That Python is there does not say that cascadio is, so it lists nothing.
    Converter {
        name: "cascadio",
        programs: &["python3"],
        listed: &[],
        arguments: &["script"],
        script: CASCADIO,
        ..CAD
    },
    Converter {
        name: "openscad",
        programs: &["openscad", "openscad-nightly"],
        formats: &["OpenSCAD"],
        listed: &["scad"],
        install_on_debian: "sudo apt install openscad",
        install_on_macos: "brew install openscad",
        arguments: &["-o", "out.stl", "--export-format", "binstl", "-d", DEPENDENCIES, SOURCE],
        script: "",
        output: "out.stl",
        scale: 1.0,
        unit: None,
        up_axis: Some(Axis::Z),
    },
    Converter {
        name: "assimp",
        programs: &["assimp"],
        formats: &["FBX", "VRML or X3D", "3DS", "DXF", "AMF", "DirectX", "LightWave", "IFC"],
        listed: &["fbx", "3ds"],
        install_on_debian: "sudo apt install assimp-utils",
        install_on_macos: "brew install assimp",
        arguments: &["export", SOURCE, "out.glb", "-fglb2", "-embtex"],
        script: "",
        output: "out.glb",
        scale: 1.0,
        unit: None,
        up_axis: None,
    },
];
