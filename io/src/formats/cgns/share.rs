//! Reading a part of a file in HDF5 that has one unstructured zone.

use std::path::Path;

use super::condition::Families;
use super::section::{MIXED, Section, shape};
use super::tree::Node;
use super::unstructured::add_zone;
use super::{COORDINATES, main_base};
use crate::check::Draft;
use crate::files::in_child_process;
use crate::formats::Part;
use crate::mesh::{Elements, Shape};

/// The most numbers that an element of a mixed section takes: its type, and eight vertices.
const LONGEST: usize = 9;

/// The number of all the points, and a `part` of them and of the cells.
pub(in crate::formats) fn read_share(path: &Path, part: Part) -> Option<(usize, Draft)> {
    in_child_process(|| read_zone(&Node::root(path, path).ok()?, part)).ok()??
}

fn read_zone(root: &Node, part: Part) -> Option<(usize, Draft)> {
    let (dimension, base, zones) = main_base(root).ok()?;
    let [zone] = &zones[..] else { return None };
    (zone.text_of("ZoneType_t").ok()?? == "Unstructured").then_some(())?;
    let (count, mut draft) = (*zone.integers().ok()?.first()? as usize, Draft::default());
    draft.mesh.dimension = dimension as usize;
    draft.mesh.points = read_points(zone, count, part)?;

    let mut faces = Vec::new();
    for node in zone.children("Elements_t").ok()? {
        let (code, list) = (
            *node.integers().ok()?.first()?,
            node.child("ElementConnectivity").ok()??,
        );
        let first_code = match code {
            MIXED => *list
                .stretch(|length| 0..length.min(1))?
                .1
                .integers("")
                .ok()?
                .first()?,
            code => code,
        };
        match shape(first_code, "").ok()? {
            Some(shape) if shape.dimension() == draft.mesh.dimension => {
                let cells = match code {
                    MIXED => read_mixed(&list, part)?,
                    _ => read_uniform(&list, shape, part)?,
                };
                draft.mesh.cells.append(cells);
            }
            _ if part.is_first() => faces.push(Section::read(&node, 0, count).ok()?),
            _ => {}
        }
    }
    if part.is_first() {
        let conditions = Families::read(&base).ok()?.conditions(zone).ok()?;
        let by_points = add_zone(&mut draft, 0, faces, conditions).ok()?;
        by_points.is_empty().then_some(())?;
    }
    Some((count, draft))
}

fn read_points(zone: &Node, count: usize, part: Part) -> Option<Vec<[f64; 3]>> {
    let (coordinates, mut points) = (zone.child("GridCoordinates").ok()??, Vec::new());
    for (axis, name) in COORDINATES.into_iter().enumerate() {
        let Some(list) = coordinates.child(name).ok()? else {
            return (axis == 2).then_some(points);
        };
        let (_, values) =
            (list.stretch(|length| part.of(length))).filter(|found| found.0 == count)?;
        points.resize(part.of(count).len(), [0.0; 3]);
        let values = values.reals(name).ok()?;
        (points.iter_mut().zip(values)).for_each(|(point, value)| point[axis] = value);
    }
    Some(points)
}

/// Points count from one. A number below that becomes one that is out of any range.
fn vertices(numbers: &[i32]) -> impl Iterator<Item = u32> {
    numbers
        .iter()
        .map(|&number| (number as u32).wrapping_sub(1))
}

fn read_uniform(list: &Node, shape: Shape, part: Part) -> Option<Elements> {
    let size = shape.vertex_count();
    let (_, numbers) = list.stretch(|length| {
        let rows = part.of(length / size);
        rows.start * size..rows.end * size
    })?;
    let mut cells = Elements::default();
    (cells.of_mut(shape)).extend(vertices(&numbers.integers("").ok()?));
    Some(cells)
}

/// The elements that start in a `part` of the list. The first of them is at the first place from
/// which each element is followed by another's type. If a vertex's number mimics one, the mesh fails
/// its checks and is read whole.
fn read_mixed(list: &Node, part: Part) -> Option<Elements> {
    let with_overhang = |length| part.of(length).start..length.min(part.of(length).end + LONGEST);
    let (length, numbers) = list.stretch(with_overhang)?;
    let (own, numbers) = (part.of(length).len(), numbers.integers("").ok()?);
    (0..LONGEST).find_map(|mut at| {
        let mut cells = Elements::default();
        while at < numbers.len() {
            let shape = shape(numbers[at], "").ok()??;
            if at >= own {
                break;
            }
            let cell = numbers.get(at + 1..at + 1 + shape.vertex_count())?;
            cells.of_mut(shape).extend(vertices(cell));
            at += 1 + cell.len();
        }
        Some(cells)
    })
}
