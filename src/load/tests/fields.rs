//! The values that PLY, tables, PCD and LAS have beside positions and colours.

use super::surveys::{las, pcd};
use super::*;
use crate::testing::cost;

/// Two triangles and a vertex that is no number. Each vertex has a `Heat`, and each face a `zone`.
pub const PLY: &str = "ply\nformat ascii 1.0\nelement vertex 5\nproperty float x\nproperty double Heat\nproperty float y\n\
                   property float z\nproperty int class\nelement face 2\nproperty list uchar int vertex_indices\n\
                   property short zone\nend_header\n0 -1e12 0 0 300\nnan 5 0 0 0\n1 0.25 0 0 70000\n1 nan 1 0 -1\n0 3 1 0 300\n\
                   3 0 2 3 -7\n3 0 3 4 9\n";

#[test]
fn a_plys_other_properties_are_fields_at_their_full_range() {
    let scene = load(PLY);
    assert_eq!(
        fields(&scene),
        ["Heat on points -1000000000000 to 5", "class on points -1 to 70000", "zone on cells -7 to 9"]
    );
    // Each value stays with its own vertex, though one is dropped.
    assert_eq!(values(&scene, "class"), [300.0, 70000.0, -1.0, 300.0]);
    let binary = samples::binary_ply("big", "short", |number| (number as i16).to_be_bytes().to_vec());
    assert_eq!(fields(&load(binary)), ["quality on points 9 to 9"]);
}

#[test]
fn a_tables_other_columns_are_fields_with_gaps_and_words() {
    let scene =
        load("id;species;X;Y;Z;girth [m]\n1;oak;0;0;0;1,5\n2;ash;1;0;0;\n3;elm;;;;9\n4;oak;0;1;0;0,25\n");
    assert_eq!(format!("{:?}", values(&scene, "girth [m]")), "[1.5, NaN, 0.25]");
    assert_eq!(values(&scene, "species"), [0.0, 1.0, 0.0]);
    assert_eq!(scene.objects[0].mesh.attributes.fields.points[1].word(1.0), Some("ash"));
    assert_eq!(fields(&load("0.5 0 0 -4\n1.5 2 0 8\n")), ["column4 on points -4 to 8"]);
    assert_eq!(fields(&load("x,y,z,t,\n0,0,0,3,\n1,2,0,5,\n")), ["t on points 3 to 5"]);
    let named = open_as("a.txt", "7 0 0 1\n9 2 0 3\n", "columns=cost,z,y,x").unwrap();
    assert_eq!((points(&named)[1], values(&named, "cost")), ([3.0, 0.0, 2.0], vec![7.0, 9.0]));
}

#[test]
fn a_pcds_other_fields_are_read_in_each_encoding() {
    for encoding in ["ascii", "binary", "binary_compressed"] {
        let mut file = pcd(encoding);
        let at = memchr::memmem::find(&file, b"y _ z").unwrap();
        file[at + 2] = b'V';
        let scene = load(file);
        assert_eq!((values(&scene, "V:1"), values(&scene, "V")), (vec![7.0; 8], vec![98_f64.sqrt(); 8]));
    }
}

#[test]
fn las_dimensions_and_extra_bytes_are_fields() {
    for (minor, format, chunk) in [(2, 1, None), (4, 7, None), (4, 6, Some(3))] {
        let scene = load(las(minor, format, [0; 3], chunk));
        assert_eq!(values(&scene, "intensity"), Vec::from_iter((0..8).map(|it| 100.0 * f64::from(it))));
        assert_eq!(values(&scene, "classification")[..2], [2.0, 6.0]);
    }
    // A short with a scale, an offset and a value that means none.
    let mut descriptor = [0; 192];
    descriptor[2..10].copy_from_slice(b"\x04\x19height");
    descriptor[40..48].copy_from_slice(&(-9_i64).to_le_bytes());
    descriptor[112..120].copy_from_slice(&0.5_f64.to_le_bytes());
    descriptor[136..144].copy_from_slice(&100_f64.to_le_bytes());
    let mut file = surveys::with_record(4, &descriptor);
    file[229..245].copy_from_slice(b"LASF_Spec\0\0\0\0\0\0\0");
    let end = file.len();
    file[end - 2..].copy_from_slice(&(-300_i16).to_le_bytes());
    file[end - 24..end - 22].copy_from_slice(&(-9_i16).to_le_bytes());
    assert_eq!(format!("{:?}", &values(&load(file), "height")[5..]), "[100.0, NaN, -50.0]");
}

#[test]
fn a_field_that_is_not_shown_takes_no_memory_and_is_read_when_it_is_asked_for() {
    let folder = tempfile::tempdir().unwrap();
    let write = |extra: usize| {
        let names =
            ["x", "y", "z"].map(String::from).into_iter().chain((0..extra).map(|it| format!("v{it}")));
        let properties = String::from_iter(names.map(|name| format!("property float {name}\n")));
        let header =
            format!("ply\nformat binary_little_endian 1.0\nelement vertex 20000\n{properties}end_header\n");
        let numbers = (0..20_000).flat_map(|row| (0..3 + extra).map(move |column| (row + column) as f32));
        let path = folder.path().join(format!("{extra}.ply"));
        std::fs::write(&path, Vec::from_iter(header.bytes().chain(numbers.flat_map(f32::to_le_bytes))))
            .unwrap();
        path
    };
    let (few, many) = (write(1), write(11));
    let [with_few, with_many] =
        [&few, &many].map(|path| cost(|| drop(open(path, "", Purpose::Picture).unwrap())).peak_bytes);
    // The file itself may be in memory, at 4 bytes a number. A field would add 8.
    assert!(with_many < with_few + 10 * 20_000 * 5, "{with_few} and {with_many}");

    let scene = open(&many, "color-by=v3", Purpose::Picture).unwrap();
    let read = scene.objects[0].mesh.attributes.fields.all().filter(|field| field.is_read());
    assert_eq!(Vec::from_iter(read.map(|field| &*field.name)), ["v3"]);
    assert_eq!(values(&scene, "v10")[5], 18.0);
    assert_eq!(fields(&open(&few, "", Purpose::Measuring).unwrap()), ["v0 on points 3 to 20002"]);
}
