//! The box's corners as clouds, in LAS, LAZ and PCD.

use std::io::Cursor;

use super::samples::corners;

pub const SURVEY: [f64; 3] = [500_000.0, 5_400_000.0, 100.0];

/// The box's corners far from the origin and in millimetres, as LAS 1.`minor`. Corner i has an intensity of
/// 100 i and class 2 or 6, and all have this colour if the format has room. With a chunk size, it is LAZ.
pub fn las(minor: u8, format: u8, color: [u16; 3], chunk: Option<u32>) -> Vec<u8> {
    let length = [20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67][usize::from(format)] + 2;
    let mut points = vec![0; 8 * length];
    for ((index, corner), point) in (0_u16..).zip(corners()).zip(points.chunks_mut(length)) {
        point[..12].copy_from_slice(corner.map(|x| (1000 * x as i32 + 1).to_le_bytes()).as_flattened());
        point[12..14].copy_from_slice(&(100 * index).to_le_bytes());
        point[if format < 6 { 15 } else { 16 }] = [2, 6][usize::from(index % 2)];
        if let Some(at) =
            [(2, 20), (3, 28), (5, 28), (7, 30), (8, 30), (10, 30)].iter().find(|entry| entry.0 == format)
        {
            point[at.1..at.1 + 6].copy_from_slice(color.map(u16::to_le_bytes).as_flattened());
        }
    }
    let size = [227, 227, 227, 235, 375][usize::from(minor)];
    let vlr = chunk.map(|size| {
        laz::LazVlrBuilder::default()
            .with_point_format(format, 2)
            .unwrap()
            .with_fixed_chunk_size(size)
            .build()
    });
    let mut file = vec![0; size];
    if let Some(vlr) = &vlr {
        let mut record = Vec::new();
        vlr.write_to(&mut record).unwrap();
        file.extend(
            [&b"\0\0laszip encoded\0\0\xBC\x56"[..], &(record.len() as u16).to_le_bytes(), &[0; 32], &record]
                .concat(),
        );
    }
    let start = (file.len() as u32).to_le_bytes();
    let mut put = |at: usize, bytes: &[u8]| file[at..at + bytes.len()].copy_from_slice(bytes);
    put(0, b"LASF");
    put(24, &[1, minor]);
    put(94, &(size as u16).to_le_bytes());
    put(96, &start);
    put(104, &[format | if chunk.is_some() { 0x80 } else { 0 }, length as u8]);
    put(if minor < 4 { 107 } else { 247 }, &[8]);
    put(131, [0.001_f64; 3].map(f64::to_le_bytes).as_flattened());
    put(155, SURVEY.map(f64::to_le_bytes).as_flattened());
    let Some(vlr) = vlr else { return [file, points].concat() };
    let mut out = Cursor::new(file);
    out.set_position(out.get_ref().len() as u64);
    laz::compress_buffer(&mut out, &points, vlr).unwrap();
    out.into_inner()
}

/// The same as LAS 1.2, with one record about its projection.
pub fn with_record(id: u16, data: &[u8]) -> Vec<u8> {
    let mut file = las(2, 0, [0; 3], None);
    let sizes = [id, data.len() as u16].map(u16::to_le_bytes);
    let record = [&b"\0\0LASF_Projection\0"[..], sizes.as_flattened(), &[0; 32], data].concat();
    file[96..100].copy_from_slice(&(227 + record.len() as u32).to_le_bytes());
    file[100] = 1;
    file.splice(227..227, record);
    file
}

/// The box's corners in orange and then one point of NaN, with a field of padding between y and z.
pub fn pcd(encoding: &str) -> Vec<u8> {
    let orange = f32::from_bits(0xFF_80_00);
    let rows: Vec<[f32; 6]> =
        corners().into_iter().chain([[f32::NAN; 3]]).map(|[x, y, z]| [x, y, 7.0, 7.0, z, orange]).collect();
    let data: Vec<u8> = match encoding {
        "ascii" => rows
            .iter()
            .flat_map(|row| (row.map(|value| format!("{value:e}")).join(" ") + "\n").into_bytes())
            .collect(),
        "binary" => rows.as_flattened().iter().flat_map(|value| value.to_le_bytes()).collect(),
        _ => {
            let fields = [0..1, 1..2, 2..4, 4..5, 5..6].into_iter();
            let numbers =
                fields.flat_map(|field| rows.iter().flat_map(move |row| row[field.clone()].to_vec()));
            let packed = lzf::compress(&numbers.flat_map(f32::to_le_bytes).collect::<Vec<u8>>()).unwrap();
            [&(packed.len() as u32).to_le_bytes()[..], &216_u32.to_le_bytes(), &packed].concat()
        }
    };
    let header = "# .PCD v0.7\nVERSION 0.7\nFIELDS x y _ z rgb\nSIZE 4 4 4 4 4\nTYPE F F F F F\nCOUNT 1 1 2 1 1\nWIDTH 9\nHEIGHT 1\nPOINTS 9";
    [format!("{header}\nDATA {encoding}\n").into_bytes(), data].concat()
}
