//! The mesh that shows a [`Volume`]: its points, lines and flat cells, and the faces that only one solid cell
//! has.
//!
//! Faces are matched by their three least corners. A counting sort first lists, for each point, the cells
//! that have a face whose least corner it is.

use cgmath::InnerSpace;

use super::volume::shapes::{Form, Shape, form, polyhedron_faces};
use super::volume::{Cells, Volume};
use super::{Fields, MeshBuilder};
use crate::parallel;
use crate::viewing::Vec3;

/// A cell, and the index of one of its faces.
type Face = [u32; 2];

/// It has the volume's `fields`, and the volume itself if that has an inside.
pub(crate) fn build(volume: &Volume, fields: Fields) -> MeshBuilder {
    let mut builder = MeshBuilder::default();
    let has_rows = !fields.cells.is_empty();
    let faces = match volume.grid.cells {
        Cells::Structured(sides) if !sides.contains(&1) => {
            lattice_faces(volume, sides.map(|side| side.max(1) - 1))
        }
        _ => {
            let mut has_solids = false;
            volume.each_cell(|cell, form, nodes| {
                if form.is_solid() {
                    has_solids = true
                } else {
                    add_cell(&mut builder, form, nodes, has_rows.then_some(cell as u32))
                }
            });
            if has_solids { unshared_faces(volume) } else { Vec::new() }
        }
    };
    for &face in &faces {
        add_outer_face(&mut builder, volume, face);
        if has_rows {
            builder.end_cell(face[0]);
        }
    }
    take_points(&mut builder, volume);
    builder.attributes.fields = fields;
    builder.attributes.volume = (!faces.is_empty()).then(|| volume.clone());
    builder
}

fn add_cell(builder: &mut MeshBuilder, form: Form, nodes: &[u32], row: Option<u32>) {
    match (form, nodes) {
        (Form::Points, _) => builder.points.extend(nodes),
        (Form::Curve, [first, last, between @ ..]) => {
            builder.polyline(&[&[*first], between, &[*last]].concat())
        }
        (Form::Line | Form::Curve, _) => builder.polyline(nodes),
        (Form::Strip, _) => builder.strip(nodes, None),
        (Form::Polygon, _) => builder.face(nodes, None),
        (Form::QuadraticPolygon, _) => {
            let (corners, middles) = nodes.split_at(nodes.len() / 2);
            builder.face(&Vec::from_iter(corners.iter().zip(middles).flat_map(|(&a, &b)| [a, b])), None);
        }
        (Form::Flat(shape), _) => add_face(builder, shape, 0, nodes, false),
        (Form::Solid(_) | Form::Polyhedron, _) => {}
    }
    if let Some(row) = row {
        builder.end_cell(row);
        if matches!(form, Form::Points) {
            let (rows, last) =
                (&mut builder.attributes.vertex.cells, nodes.iter().max().copied().unwrap_or(0));
            rows.resize(rows.len().max(last as usize + 1), 0);
            nodes.iter().for_each(|&point| rows[point as usize] = row);
        }
    }
}

/// Programs disagree about which way round a cell's nodes go, so a face is turned to look away from its cell.
fn add_outer_face(builder: &mut MeshBuilder, volume: &Volume, [cell, index]: Face) {
    let mut scratch = [0; 8];
    let (kind, nodes) = volume.grid.cells.get(cell as usize, &mut scratch);
    let Some(form) = form(kind, nodes.len()) else { return };
    let mut corners: Vec<u32> = match form {
        Form::Solid(shape) => {
            shape.faces[index as usize].iter().map(|&node| nodes[usize::from(node)]).collect()
        }
        _ => polyhedron_faces(nodes).nth(index as usize).unwrap_or_default().to_vec(),
    };
    let centre = volume.centre(form, nodes);
    let offset = |corner: usize| volume.grid.points.at(corners[corner]) - centre;
    let normal: Vec3 = (2..corners.len()).map(|last| offset(last - 1).cross(offset(last))).sum();
    let is_reversed = normal.dot(offset(0)) < 0.0;
    if let Form::Solid(shape) = form {
        return add_face(builder, shape, index as usize, nodes, is_reversed);
    }
    if is_reversed {
        corners.reverse();
    }
    builder.face(&corners, None);
}

/// A quadratic face is a fan about its centre, if it has one. Otherwise its corners are cut off it.
fn add_face(builder: &mut MeshBuilder, shape: Shape, index: usize, nodes: &[u32], is_reversed: bool) {
    let face = shape.faces[index];
    let mut ring = Vec::with_capacity(2 * face.len());
    for (&from, &to) in face.iter().zip(face.iter().cycle().skip(1)) {
        ring.push(nodes[usize::from(from)]);
        ring.extend(shape.middle([from, to]).map(|middle| nodes[middle]));
    }
    if is_reversed {
        ring[1..].reverse();
    }
    let node = |place: usize| ring[place % ring.len()];
    // The sides that are marked are inside the face, and no edges of the grid.
    let mut triangle = |corners: [u32; 3], diagonals: u8| {
        builder.attributes.face.diagonals.resize(builder.triangles.len(), 0);
        builder.attributes.face.diagonals.push(diagonals);
        builder.face(&corners, None);
    };
    if index < shape.centres {
        let centre = nodes[shape.corners + shape.edges.len() + index];
        (0..ring.len()).for_each(|place| triangle([centre, node(place), node(place + 1)], 0b101));
    } else if ring.len() == 2 * face.len() {
        let middles = (1..ring.len()).step_by(2);
        middles
            .clone()
            .for_each(|middle| triangle([node(middle), node(middle + 1), node(middle + 2)], 0b100));
        middles.skip(2).for_each(|middle| triangle([node(1), node(middle - 2), node(middle)], 0b111));
    } else {
        builder.face(&ring, None);
    }
}

/// In a lattice with these `counts` of cells along its axes, a face is outer if there is no cell across it.
fn lattice_faces(volume: &Volume, counts @ [width, depth, height]: [usize; 3]) -> Vec<Face> {
    let mut faces = Vec::new();
    for (z, y) in (0..height).flat_map(|z| (0..depth).map(move |y| (z, y))) {
        let is_inner_row =
            volume.hidden.is_empty() && (1..depth - 1).contains(&y) && (1..height - 1).contains(&z);
        for x in (0..width).step_by(if is_inner_row { width.max(2) - 1 } else { 1 }) {
            let (place, cell) = ([x, y, z], x + width * (y + depth * z));
            for (axis, stride) in [1, width, width * depth].into_iter().enumerate() {
                let is_open = [
                    place[axis] == 0 || volume.is_hidden(cell - stride),
                    place[axis] + 1 == counts[axis] || volume.is_hidden(cell + stride),
                ];
                let sides = (0..2).filter(|&side| is_open[side] && !volume.is_hidden(cell));
                faces.extend(sides.map(|side| [cell as u32, (2 * axis + side) as u32]));
            }
        }
    }
    faces
}

/// The three least corners of a face. One that has collapsed has fewer, and the last is then the greatest
/// number.
#[inline]
fn least_corners(corners: &[u32]) -> [u32; 3] {
    if let &[a, b, c] = corners {
        let (least, most) = (a.min(b).min(c), a.max(b).max(c));
        let middle = a ^ b ^ c ^ least ^ most;
        return [least, middle, if middle == least || middle == most { u32::MAX } else { most }];
    }
    corners.iter().fold([u32::MAX; 3], |least @ [a, b, c], &corner| {
        if least.contains(&corner) {
            least
        } else {
            [a.min(corner), b.min(a.max(corner)), c.min(b.max(corner))]
        }
    })
}

/// Visits each solid cell once for every point that is the least corner of any of its faces.
fn each_least_corner(volume: &Volume, mut visit: impl FnMut(usize, u32)) {
    let mut points = Vec::new();
    volume.each_cell(|cell, form, nodes| {
        points.clear();
        if let (Form::Solid(Shape { corners: 4, .. }), &[a, b, c, d, ..]) = (form, nodes) {
            // Three of a tetrahedron's faces have its least corner, and the other has its second.
            let (low, high) = ([a.min(b), c.min(d)], a.max(b).min(c.max(d)));
            points.extend([low[0].min(low[1]), low[0].max(low[1]).min(high)]);
        } else {
            form.each_face(nodes, |_, corners| points.extend(corners.iter().min()));
            points.sort_unstable();
        }
        points.dedup();
        points.iter().for_each(|&point| visit(point as usize, cell as u32));
    });
}

fn unshared_faces(volume: &Volume) -> Vec<Face> {
    let points = volume.grid.points.count();
    // Each is first the size of a point's list, then its start, and at last its end.
    let mut places = vec![0_u32; points];
    each_least_corner(volume, |point, _| places[point] += 1);
    let total = places.iter_mut().fold(0, |start, place| start + std::mem::replace(place, start));
    let mut cells = vec![0; total as usize];
    each_least_corner(volume, |point, cell| {
        cells[places[point] as usize] = cell;
        places[point] += 1;
    });
    let found = parallel::map(parallel::ranges(points, parallel::ways(points)), |range| {
        let (mut faces, mut keyed, mut scratch) = (Vec::new(), Vec::<(u64, Face)>::new(), [0; 8]);
        for point in range {
            let start = point.checked_sub(1).map_or(0, |before| places[before]);
            keyed.clear();
            for &cell in &cells[start as usize..places[point] as usize] {
                let (kind, nodes) = volume.grid.cells.get(cell as usize, &mut scratch);
                let Some(form) = form(kind, nodes.len()) else { continue };
                form.each_face(nodes, |index, corners| {
                    let [least, second, third] = least_corners(corners);
                    if least as usize == point && third != u32::MAX {
                        keyed.push((u64::from(second) << 32 | u64::from(third), [cell, index as u32]));
                    }
                });
            }
            keyed.sort_unstable_by_key(|&(key, _)| key);
            faces.extend(
                keyed.chunk_by(|a, b| a.0 == b.0).filter(|same| same.len() == 1).map(|same| same[0].1),
            );
        }
        faces
    });
    let mut faces = found.concat();
    faces.sort_unstable();
    faces
}

/// Gives the builder the points that it uses, or all of them if there are no cells.
fn take_points(builder: &mut MeshBuilder, volume: &Volume) {
    let points = &volume.grid.points;
    let mut indices = vec![u32::from(volume.grid.cells.count() == 0); points.count()];
    builder.indices_mut().for_each(|point| indices[*point as usize] = 1);
    for (point, index) in (0..).zip(&mut indices).filter(|(_, is_used)| **is_used == 1) {
        *index = builder.numbers.len() as u32;
        builder.numbers.push(point);
    }
    builder.indices_mut().for_each(|point| *point = indices[*point as usize]);
    builder.positions = builder.numbers.iter().map(|&point| points.at(point).into()).collect();
    builder.skipped = points.count() - builder.positions.len();
    builder.attributes.vertex = super::Column::gather(&builder.attributes.vertex, &builder.numbers);
}
