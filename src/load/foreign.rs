//! Formats that we do not read ourselves: how to recognize each, and what to tell the user if nothing
//! converts it.

use super::error::Fault;

const ASSIMP: &str = "convert it with `assimp export FILE out.glb`";
const CAD: &str = "export it as STL or 3MF from a CAD program such as FreeCAD";
const BLENDER: &str = "export it as glTF from Blender";
const CLOUD: &str = "convert it to PLY with CloudCompare";
const MESHIO: &str = "convert it with `meshio convert FILE out.vtu`";
const SPLATS: &str = "convert it with `npx @playcanvas/splat-transform FILE out.ply`";
const ROBOT: &str = "open the meshes that it names, or place them in a scene file";
const UNPACK: &str = "unpack it first; only gzip is read as it is";
const MAGICK: &str = "convert it with `magick FILE out.png`";
const KTX: &str = "convert it with `ktx extract FILE out.png`, or export the model with PNG or JPEG textures";

/// What only a file of one format has.
#[derive(Clone, Copy)]
enum Signature {
    /// Its first bytes, after any white space.
    Start(&'static [u8]),
    /// Bytes at an offset.
    At(usize, &'static [u8]),
    /// Bytes anywhere near its start.
    Early(&'static [u8]),
    /// The root element of its XML.
    Root(&'static str),
}

use Signature::{At, Early, Root, Start};

/// A format's name, its signatures, its extensions, and what to do with such a file.
type Row = (&'static str, &'static [Signature], &'static str, &'static str);

#[derive(Clone, Copy)]
pub(super) struct Foreign(&'static Row);

const MODELS: &[Row] = &[
    ("IFC", &[Early(b"FILE_SCHEMA(('IFC"), Early(b"FILE_SCHEMA (('IFC")], "ifc", ASSIMP),
    ("STEP", &[Start(b"ISO-10303-21")], "step stp", CAD),
    ("IGES", &[At(72, b"S      1"), At(72, b"S0000001")], "iges igs", CAD),
    ("OpenCASCADE BREP", &[Start(b"DBRep_DrawableShape"), Start(b"CASCADE Topology")], "brep", CAD),
    ("Parasolid", &[Start(b"**ABCDEFGHIJ")], "x_t x_b", CAD),
    ("Rhino 3DM", &[Start(b"3D Geometry File Format")], "3dm", CAD),
    ("native CAD", &[Start(b"\xD0\xCF\x11\xE0")], "sldprt sldasm ipt f3d fcstd dwg", CAD),
    ("OpenSCAD", &[], "scad", "convert it with `openscad -o out.stl FILE`"),
    ("FBX", &[Start(b"Kaydara FBX"), Start(b"; FBX")], "fbx", ASSIMP),
    ("VRML or X3D", &[Start(b"#VRML"), Start(b"#X3D"), Root("X3D")], "x3d wrl", ASSIMP),
    ("3DS", &[At(6, b"\x02\x00\x0A\x00\x00\x00")], "3ds", ASSIMP),
    (
        "DXF",
        &[Early(b"0\nSECTION\n"), Early(b"0\r\nSECTION\r\n"), Start(b"AutoCAD Binary DXF")],
        "dxf",
        ASSIMP,
    ),
    ("AMF", &[Root("amf")], "amf", ASSIMP),
    ("DirectX", &[Start(b"xof 03")], "x", ASSIMP),
    ("LightWave", &[At(8, b"LWO2"), At(8, b"LWOB")], "lwo", ASSIMP),
    ("Blender", &[Start(b"BLENDER-v"), Start(b"BLENDER_v"), Start(b"BLENDER17-")], "blend", BLENDER),
    ("USD", &[Start(b"PXR-USDC"), Start(b"#usda")], "usd usda usdc usdz", BLENDER),
    ("Alembic", &[Start(b"Ogawa\xFF")], "abc", BLENDER),
    ("E57", &[Start(b"ASTM-E57")], "e57", CLOUD),
    (".ksplat", &[], "ksplat", SPLATS),
    ("LCC", &[], "lcc lcc2", SPLATS),
    ("Gmsh", &[Start(b"$MeshFormat"), Start(b"$NOD")], "msh", "convert it with `gmsh FILE -0 -o out.stl`"),
    ("Medit", &[Start(b"MeshVersionFormatted")], "", MESHIO),
    ("Abaqus", &[Start(b"*Heading"), Start(b"*HEADING")], "inp", MESHIO),
    (
        "HDF5",
        &[Start(b"\x89HDF\r\n")],
        "h5 hdf5 vtkhdf",
        "save it as VTU in ParaView, or its arrays with `numpy.savez`",
    ),
    ("XDMF", &[Root("Xdmf")], "xdmf xmf", MESHIO),
    (
        "Python pickle",
        &[],
        "pkl pickle pt pth ckpt",
        "loading one would run it; save its arrays with `numpy.savez`",
    ),
    ("URDF", &[Root("robot")], "urdf xacro", ROBOT),
    ("SDFormat", &[Root("sdf")], "", ROBOT),
    ("MuJoCo", &[Root("mujoco")], "mjcf", ROBOT),
    ("HTML", &[Root("html")], "", "if a model was meant, download the raw file and not its page"),
    ("xz", &[Start(b"\xFD7zXZ\0")], "", UNPACK),
    ("bzip2", &[At(4, b"1AY&SY")], "", UNPACK),
    ("Zstandard", &[Start(b"\x28\xB5\x2F\xFD")], "", UNPACK),
    ("7-Zip", &[Start(b"7z\xBC\xAF\x27\x1C")], "", UNPACK),
    ("RAR", &[Start(b"Rar!\x1A\x07")], "", UNPACK),
    ("tar", &[At(257, b"ustar")], "", UNPACK),
    ("JPEG", &[Start(b"\xFF\xD8\xFF")], "", "a height field must be a PNG"),
];

/// These are neither height fields nor textures.
const IMAGES: &[Row] = &[
    ("KTX2", &[Start(b"\xABKTX 20\xBB")], "ktx2", KTX),
    ("KTX", &[Start(b"\xABKTX 11\xBB")], "ktx", KTX),
    ("TIFF", &[Start(b"II*\0"), Start(b"MM\0*"), Start(b"II+\0"), Start(b"MM\0+")], "tif tiff", MAGICK),
    ("DDS", &[Start(b"DDS |\0")], "dds", MAGICK),
    ("OpenEXR", &[Start(b"\x76\x2F\x31\x01")], "exr", MAGICK),
    ("Radiance HDR", &[Start(b"#?RADIANCE"), Start(b"#?RGBE")], "", MAGICK),
    ("Photoshop", &[Start(b"8BPS")], "psd", MAGICK),
    ("GIF", &[Start(b"GIF87a"), Start(b"GIF89a")], "gif", MAGICK),
    ("AVIF", &[At(4, b"ftypavif")], "avif", MAGICK),
];

/// A signature is looked for in this many bytes.
const HEAD: usize = 4096;

impl Signature {
    fn matches(self, bytes: &[u8]) -> bool {
        let head = &bytes[..bytes.len().min(HEAD)];
        match self {
            Start(mark) => without_comments(head, b"/*", b"*/").starts_with(mark),
            At(offset, mark) => head.get(offset..).is_some_and(|rest| rest.starts_with(mark)),
            Early(mark) => memchr::memmem::find(head, mark).is_some(),
            Root(name) => root_element(head).is_some_and(|root| root.eq_ignore_ascii_case(name.as_bytes())),
        }
    }
}

/// Some text after any byte-order mark, white space, and comments that `open` and `close` so.
fn without_comments<'a>(text: &'a [u8], open: &[u8], close: &[u8]) -> &'a [u8] {
    let mut text = text.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(text).trim_ascii_start();
    while text.starts_with(open)
        && let Some(end) = memchr::memmem::find(text, close)
    {
        text = text[end + close.len()..].trim_ascii_start();
    }
    text
}

fn root_element(text: &[u8]) -> Option<&[u8]> {
    let rest = without_comments(without_comments(text, b"<?", b"?>"), b"<!--", b"-->");
    let tag = without_comments(rest, b"<!", b">").strip_prefix(b"<")?;
    tag.split(|byte| !byte.is_ascii_alphanumeric()).next()
}

impl Foreign {
    pub fn name(self) -> &'static str {
        self.0.0
    }

    /// The usual one comes first.
    pub fn extensions(self) -> impl Iterator<Item = &'static str> {
        self.0.2.split_whitespace()
    }

    pub fn refusal(self) -> Fault {
        let (name, _, _, advice) = self.0;
        Fault::new(format!("{name} files are not read; {advice}"))
    }
}

fn signed(rows: impl IntoIterator<Item = &'static Row>, bytes: &[u8]) -> Option<Foreign> {
    rows.into_iter().find(|(_, signatures, ..)| signatures.iter().any(|it| it.matches(bytes))).map(Foreign)
}

pub(super) fn by_signature(bytes: &[u8]) -> Option<Foreign> {
    signed(MODELS.iter().chain(IMAGES), bytes)
}

pub(super) fn by_extension(extension: &str) -> Option<Foreign> {
    MODELS.iter().chain(IMAGES).map(Foreign).find(|foreign| foreign.extensions().any(|it| it == extension))
}

/// Why a file is not read as a texture, if its signature says.
pub(super) fn as_texture(bytes: &[u8]) -> Option<Fault> {
    refuse_pointer(bytes).err().or_else(|| signed(IMAGES, bytes).map(Foreign::refusal))
}

/// Fails for the few lines that git keeps in place of a large file.
pub(super) fn refuse_pointer(bytes: &[u8]) -> Result<(), Fault> {
    let (kind, command) = if Start(b"version https://git-lfs").matches(bytes) {
        ("Git LFS", "git lfs pull")
    } else if Start(b"/annex/objects/").matches(bytes) {
        ("git-annex", "git annex get")
    } else {
        return Ok(());
    };
    Err(Fault::new(format!("this is a {kind} pointer, and not the file itself; fetch that with `{command}`")))
}
