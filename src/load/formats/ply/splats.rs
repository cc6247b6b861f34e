//! Gaussian splats in PLY: as trainers write them, and as SuperSplat compresses them.

use super::data::Data;
use super::header::{Element, Header, Property, Role};
use crate::load::splats::{self, Cloud, Splat, channel, from_smallest_three, sigmoid};
use crate::load::{Fault, Parsed, Progress, Recorder, recorder};
use crate::settings::Axis;

/// A compressed file has ranges for each run of this many splats.
const CHUNK: usize = 256;

/// The places of some properties in an element's records, if it has them all.
fn columns<const N: usize>(element: &Element, names: [&str; N]) -> Option<[usize; N]> {
    let place = |name: &str| element.properties.iter().position(|it| it.name.eq_ignore_ascii_case(name));
    Vec::from_iter(names.into_iter().map_while(place)).try_into().ok()
}

/// Where the weights of the harmonics are. Each channel's come together, and any beyond degree 3 are left
/// out.
fn harmonic_columns(element: &Element) -> [Vec<usize>; 3] {
    let all =
        Vec::from_iter((0..300).map_while(|index| Some(columns(element, [&format!("f_rest_{index}")])?[0])));
    let each = all.len() / 3;
    [0, 1, 2].map(|channel| all[channel * each..][..each.min(15)].to_vec())
}

/// The splats, or `None` if the file has none, or has faces too.
pub(super) fn read(
    header: &Header,
    data: &mut impl Data,
    length: usize,
    progress: &Progress,
) -> Result<Option<Parsed>, Fault> {
    let named = |name: &str| header.elements.iter().find(|element| element.name == name);
    let is_plain = |element: &Element| {
        element.count == 0
            || (element.name != "edge" && element.properties.iter().all(|it| it.list.is_none()))
    };
    if !header.elements.iter().all(is_plain) {
        return Ok(None);
    }
    let Some(vertices) = named("vertex") else { return Ok(None) };
    let packed = columns(vertices, ["packed_position", "packed_rotation", "packed_scale", "packed_color"]);
    let mut reader = match (Trained::new(vertices, progress), packed) {
        (Some(trained), _) => Reader::Trained(trained.into()),
        (None, Some(packed)) => {
            Reader::Compressed(Compressed::new(header, packed).map_err(|it| data.fault(it))?.into())
        }
        (None, None) => return Ok(None),
    };
    let with_harmonics = if packed.is_some() { named("sh").unwrap_or(vertices) } else { vertices };
    let harmonics = harmonic_columns(with_harmonics);
    let mut cloud = Cloud::new(vertices.count.min(length / 16), !harmonics[0].is_empty(), progress)?;
    for element in header.elements.iter().filter(|element| !element.properties.is_empty()) {
        let (mut row, mut splat) = (vec![0.0; element.properties.len()], Splat::default());
        let is_last = std::ptr::eq(element, with_harmonics);
        for index in 0..element.count {
            if !data.has_more() {
                return Err(data.fault(format!("{}; it is cut short", element.disagreement(index))));
            }
            if index % (1 << 16) == 0 {
                progress.advance(0)?;
            }
            data.record(element, &mut row)?;
            match &mut reader {
                Reader::Trained(trained) if is_last => trained.decode(&row, &mut splat),
                Reader::Trained(_) => {}
                Reader::Compressed(compressed) => {
                    compressed.take(element, &mut row);
                    if is_last {
                        splat = compressed.decode(index).map_err(|cause| data.fault(cause))?;
                    }
                }
            }
            if is_last {
                for (weights, columns) in splat.harmonics.iter_mut().zip(&harmonics) {
                    weights
                        .iter_mut()
                        .zip(columns)
                        .for_each(|(weight, &column)| *weight = row[column] as f32);
                }
                cloud.add(&splat);
            }
        }
    }
    if let Reader::Trained(trained) = reader {
        cloud.builder.attributes.fields.points =
            recorder::finish(trained.others.into_iter().map(|(_, it)| it));
    }
    let says_z = header.comments.iter().any(|comment| comment.eq_ignore_ascii_case("vertical axis: z"));
    let up = if says_z { Some(Axis::Z) } else { splats::up_axis(&cloud.builder.positions) };
    Ok(Some(Parsed { up_axis: up.or(Some(Axis::MinusY)), ..cloud.builder.into() }))
}

enum Reader {
    Trained(Box<Trained>),
    Compressed(Box<Compressed>),
}

/// The columns of a trainer's file. It has the logarithms of the scales, and the logit of the opacity.
struct Trained {
    main: [usize; 10],
    /// A flat splat, as 2DGS trains them, has no third scale.
    thickness: Option<usize>,
    /// They are weights of degree 0, or else bytes.
    color: ([usize; 3], bool),
    others: Vec<(usize, Recorder)>,
}

impl Trained {
    fn new(element: &Element, progress: &Progress) -> Option<Self> {
        let main = columns(
            element,
            ["x", "y", "z", "opacity", "scale_0", "scale_1", "rot_0", "rot_1", "rot_2", "rot_3"],
        )?;
        let weights = columns(element, ["f_dc_0", "f_dc_1", "f_dc_2"]);
        let color = (weights.or_else(|| columns(element, ["red", "green", "blue"]))?, weights.is_some());
        let is_other = |(_, property): &(usize, &Property)| {
            let is_used =
                ["opacity", "scale_", "rot_", "f_rest_"].iter().any(|start| property.name.starts_with(start));
            matches!(property.role, Role::Field(_)) && !is_used
        };
        let others = element.properties.iter().enumerate().filter(is_other);
        let others = others
            .map(|(column, it)| (column, Recorder::new(&it.name, 1, it.scalar, element.count, progress)));
        Some(Self {
            main,
            thickness: columns(element, ["scale_2"]).map(|[it]| it),
            color,
            others: others.collect(),
        })
    }

    #[inline]
    fn decode(&mut self, row: &[f64], splat: &mut Splat) {
        let ([x, y, z, opacity, first, second, rotation @ ..], at) =
            (self.main, |column: usize| row[column] as f32);
        splat.position = [row[x], row[y], row[z]];
        splat.scales =
            [at(first).exp(), at(second).exp(), self.thickness.map_or(0.0, |column| at(column).exp())];
        splat.rotation = rotation.map(at);
        splat.opacity = sigmoid(at(opacity));
        splat.color =
            self.color.0.map(|column| if self.color.1 { channel(at(column)) } else { at(column) / 255.0 });
        self.others.iter_mut().for_each(|(column, recorder)| recorder.add(row[*column]));
    }
}

/// A compressed file has its chunks, then four words for each splat, and then any bytes of harmonics.
struct Compressed {
    packed: [usize; 4],
    /// The columns of the least and the greatest position, logarithm of scale and colour. Older files lack
    /// the colour's.
    ranges: [Option<[usize; 6]>; 3],
    chunks: Vec<[[f64; 6]; 3]>,
    words: Vec<[u32; 4]>,
}

impl Compressed {
    fn new(header: &Header, packed: [usize; 4]) -> Result<Self, String> {
        let chunks = header.elements.iter().find(|element| element.name == "chunk");
        let ranges = [["x", "y", "z"], ["scale_x", "scale_y", "scale_z"], ["r", "g", "b"]].map(|names| {
            let names: [String; 6] =
                std::array::from_fn(|it| format!("{}_{}", ["min", "max"][it / 3], names[it % 3]));
            columns(chunks?, names.each_ref().map(String::as_str))
        });
        if ranges[..2].contains(&None) {
            return Err("the splats are packed, and there is no `chunk` element with their ranges".to_owned());
        }
        let count = |name: &str| header.elements.iter().find(|it| it.name == name).map(|it| it.count);
        if count("sh").is_some_and(|harmonics| Some(harmonics) != count("vertex")) {
            return Err("the counts of `vertex` and `sh` differ".to_owned());
        }
        Ok(Self { packed, ranges, chunks: Vec::new(), words: Vec::new() })
    }

    /// Keeps a record that will be needed, or turns one of harmonics into weights.
    fn take(&mut self, element: &Element, row: &mut [f64]) {
        let has = |columns: &[usize]| columns.iter().all(|&column| column < row.len());
        match element.name.as_str() {
            "chunk" if self.ranges.iter().flatten().all(|columns| has(columns)) => self.chunks.push(
                self.ranges.map(|it| it.map_or([0.0, 0.0, 0.0, 1.0, 1.0, 1.0], |it| it.map(|it| row[it]))),
            ),
            "vertex" if has(&self.packed) => self.words.push(self.packed.map(|column| row[column] as u32)),
            "sh" => row.iter_mut().for_each(|byte| *byte = (*byte - 127.5) / 32.0),
            _ => {}
        }
    }

    fn decode(&self, index: usize) -> Result<Splat, String> {
        let (&[position, rotation, scale, color], ranges) =
            (self.words.get(index).zip(self.chunks.get(index / CHUNK)))
                .ok_or_else(|| format!("splat {index} has no chunk, or its elements are out of order"))?;
        let share = |word: u32, shift: u32, bits: u32| {
            f64::from(word >> shift & ((1 << bits) - 1)) / f64::from((1 << bits) - 1)
        };
        let within = |kind: usize, shares: [f64; 3]| {
            [0, 1, 2]
                .map(|axis| ranges[kind][axis] + shares[axis] * (ranges[kind][axis + 3] - ranges[kind][axis]))
        };
        let triple = |word: u32| [share(word, 21, 11), share(word, 11, 10), share(word, 0, 11)];
        let others =
            [20, 10, 0].map(|shift| ((share(rotation, shift, 10) - 0.5) * std::f64::consts::SQRT_2) as f32);
        Ok(Splat {
            position: within(0, triple(position)),
            scales: within(1, triple(scale)).map(|logarithm| (logarithm as f32).exp()),
            rotation: from_smallest_three(rotation as usize >> 30, others),
            opacity: share(color, 0, 8) as f32,
            color: within(2, [24, 16, 8].map(|shift| share(color, shift, 8))).map(|it| it as f32),
            ..Splat::default()
        })
    }
}
