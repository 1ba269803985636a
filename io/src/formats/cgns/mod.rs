//! CGNS files, by the node layout of the Standard Interface Data Structures.

mod adf;
mod condition;
mod container;
mod hdf;
mod point_list;
mod section;
mod share;
mod storage;
mod structured;
mod tree;
mod unstructured;
mod write;

use std::path::Path;

use condition::Families;
pub(super) use share::read_share;
use tree::Node;
pub use write::{CgnsLayout, write_cgns};

use crate::check::Draft;
use crate::error::{Error, Result, invalid, refuse};
use crate::files::in_child_process;

const COORDINATES: [&str; 3] = ["CoordinateX", "CoordinateY", "CoordinateZ"];

/// Reads `path`, which is `original` or an unpacked copy of it.
pub(super) fn read(path: &Path, original: &Path) -> Result<Draft> {
    let work = || {
        let draft = Node::root(path, original).and_then(|root| read_base(&root));
        draft.map_err(|error| error.to_string())
    };
    match in_child_process(work).map_err(Error::reading(original))? {
        Some(draft) => draft.map_err(Error::Invalid),
        None => Err(storage::damaged("its internal tables cannot be read")),
    }
}

/// The base of the highest dimension, with that and its zones. Others tend to hold surfaces or monitors.
fn main_base(root: &Node) -> Result<(i32, Node, Vec<Node>)> {
    let mut best: Option<(i32, Node, Vec<Node>)> = None;
    for base in root.children("CGNSBase_t")? {
        let dimension = base.integers()?.first().copied().unwrap_or(0);
        let zones = base.children("Zone_t")?;
        if !zones.is_empty() && best.as_ref().is_none_or(|best| dimension > best.0) {
            best = Some((dimension, base, zones));
        }
    }
    best.ok_or_else(|| {
        invalid!("there is no zone in this file; export the mesh, not only a solution")
    })
}

fn read_base(root: &Node) -> Result<Draft> {
    let (_, base, zones) = main_base(root)?;
    let families = Families::read(&base)?;
    let mut structured_zones = 0;
    for zone in &zones {
        structured_zones +=
            usize::from(zone.text_of("ZoneType_t")?.as_deref() != Some("Unstructured"));
    }
    match structured_zones {
        0 => unstructured::read(&zones, &families),
        all if all == zones.len() => structured::read(&zones, &families),
        _ => refuse!("structured and unstructured zones are mixed; export all as unstructured"),
    }
}

/// Appends the `count` points of a zone.
fn read_points(zone: &Node, count: usize, points: &mut Vec<[f64; 3]>) -> Result<()> {
    let (coordinates, first) = (zone.required("GridCoordinates")?, points.len());
    for (axis, name) in COORDINATES.into_iter().enumerate() {
        if axis == 2 && coordinates.child(name)?.is_none() {
            break;
        }
        let values = coordinates.required(name)?.reals()?;
        if values.len() != count {
            refuse!(
                "zone `{}` claims {count} points, but its {name} has {}; export it again, without \
                 rind planes",
                zone.name,
                values.len()
            );
        }
        points.resize(first + count, [0.0; 3]);
        points[first..]
            .iter_mut()
            .zip(values)
            .for_each(|(point, value)| point[axis] = value);
    }
    Ok(())
}

/// The name in a reference to a node, which may be a path.
fn leaf(reference: &str) -> &str {
    reference.rsplit('/').next().unwrap_or_default()
}
