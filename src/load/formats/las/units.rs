//! The units of a survey, from its coordinate reference system: as well-known text (WKT), or as GeoTIFF keys.

use super::header::Record;
use crate::load::limits;

/// The ids of the two kinds of record.
const WKT: u16 = 2112;
const GEO_KEYS: u16 = 34735;

/// Each unit's EPSG code, its length in metres, and its name.
const LENGTHS: [(u16, f64, &str); 5] = [
    (9001, 1.0, "meter"),
    (9002, 0.3048, "foot"),
    (9003, 1200.0 / 3937.0, "US survey foot"),
    (9005, 0.304_797_265_4, "Clarke's foot"),
    (9036, 1000.0, "kilometer"),
];

#[derive(Default)]
pub(super) struct Units {
    /// Of x and y, and of z.
    pub horizontal: Option<String>,
    vertical: Option<String>,
}

impl Units {
    /// Where a file has both kinds of record, the WKT is the newer, and comes first.
    pub fn new(records: &[Record<'_>]) -> Self {
        let is_projection = |record: &&Record<'_>| {
            record.user.starts_with(b"LASF_Projection") || record.user.starts_with(b"liblas")
        };
        let data = |id: u16| Some(records.iter().filter(is_projection).find(|record| record.id == id)?.data);
        let wkt = data(WKT).map_or(Self::default(), |text| Self::of_wkt(&String::from_utf8_lossy(text)));
        let keys = data(GEO_KEYS).map_or(Self::default(), Self::of_geo_keys);
        Self { horizontal: wkt.horizontal.or(keys.horizontal), vertical: wkt.vertical.or(keys.vertical) }
    }

    pub fn warning(&self) -> Option<String> {
        let horizontal = self.horizontal.as_deref()?;
        // Heights are never angles, and the two feet differ by two parts in a million.
        let vertical =
            self.vertical.as_deref().unwrap_or(if horizontal == "degree" { "not given" } else { horizontal });
        let is_alike = vertical == horizontal || (vertical.ends_with("foot") && horizontal.ends_with("foot"));
        (!is_alike).then(|| {
            format!(
                "the unit of x and y is {horizontal} and that of z is {vertical}, so heights are not to scale"
            )
        })
    }

    /// After a header, each key is four numbers: its id, where its value is, a count, and the value.
    fn of_geo_keys(data: &[u8]) -> Self {
        const MODEL_TYPE: u16 = 1024;
        const GEOGRAPHIC: u16 = 2;
        const LINEAR_UNITS: u16 = 3076;
        const VERTICAL_UNITS: u16 = 4099;

        let value = |id: u16| {
            let mut keys = data.as_chunks::<8>().0.iter().skip(1);
            let key = keys.find(|key| key[..2] == id.to_le_bytes() && key[2..4] == [0, 0])?;
            Some(u16::from_le_bytes([key[6], key[7]]))
        };
        let length = |id: u16| Some(LENGTHS.iter().find(|unit| Some(unit.0) == value(id))?.2.to_owned());
        let is_geographic = value(MODEL_TYPE) == Some(GEOGRAPHIC);
        let horizontal = if is_geographic { Some("degree".to_owned()) } else { length(LINEAR_UNITS) };
        Self { horizontal, vertical: length(VERTICAL_UNITS) }
    }

    /// WKT is a tree of `KEYWORD[...]`. A system's unit is its child, or a child of its axes. Other units,
    /// such as those of the system that it is projected from, are deeper.
    fn of_wkt(text: &str) -> Self {
        const CONTAINERS: [&str; 5] = ["COMPD_CS", "COMPOUNDCRS", "BOUNDCRS", "SOURCECRS", "AXIS"];
        let mut units = Self::default();
        let mut open: Vec<String> = Vec::new();
        let (mut word_start, mut is_quoted) = (0, false);
        for (at, mark) in text.match_indices(['"', '[', '(', ']', ')', ',']) {
            match mark {
                "\"" => is_quoted = !is_quoted,
                _ if is_quoted => continue,
                "[" | "(" if open.len() < 20 => {
                    let keyword = text[word_start..at].trim().to_uppercase();
                    let mut systems = open.iter().filter(|above| !CONTAINERS.contains(&above.as_str()));
                    if keyword.ends_with("UNIT")
                        && let Some(system) = systems.next()
                        && systems.next().is_none()
                    {
                        let slot = if system.starts_with("VERT") {
                            &mut units.vertical
                        } else {
                            &mut units.horizontal
                        };
                        *slot = slot.take().or_else(|| wkt_unit(&text[at + 1..], system));
                    }
                    open.push(keyword);
                }
                "[" | "(" => break,
                "]" | ")" => drop(open.pop()),
                _ => {}
            }
            word_start = at + 1;
        }
        units
    }
}

/// The name of the unit whose contents some text begins with: its name in quotes, and its size.
fn wkt_unit(text: &str, system: &str) -> Option<String> {
    let (name, rest) = text.trim_start().strip_prefix('"')?.split_once('"')?;
    let size = rest.split([',', ']', ')']).nth(1).and_then(|size| size.trim().parse::<f64>().ok());
    let is_size = |known: f64| size.is_some_and(|size| (size / known - 1.0).abs() < 5e-7);
    let usual = if system.starts_with("GEOG") {
        is_size(1.0_f64.to_radians()).then_some("degree")
    } else {
        LENGTHS.iter().find(|unit| is_size(unit.1)).map(|unit| unit.2)
    };
    let name = usual.map_or_else(|| limits::name(name), str::to_owned);
    (!name.is_empty() && !name.eq_ignore_ascii_case("unknown")).then_some(name)
}
