//! Reading a UGRID.

use std::collections::BTreeMap;
use std::path::Path;

use super::{CELLS, FACES, Flavour, corners, mapbc};
use crate::check::{Draft, SURFACE_ONLY};
use crate::error::{Result, refuse};
use crate::files::{self, Binary, Cursor, Scanner};
use crate::mesh::{Boundary, Elements, Mesh, Shape};

const WRONG_NAME: &str = "the file is truncated, or its name tells the wrong kind (.ugrid is \
    text; .b8 and .lb8 are big- and little-endian streams; .r8 and .lr8 are Fortran records)";

pub(in crate::formats) fn read(
    mut bytes: Vec<u8>,
    flavour: Flavour,
    map: Option<&Path>,
) -> Result<Draft> {
    let mut cursor = match flavour.order {
        None if files::is_text(&bytes) => {
            bytes = files::decode(bytes).into_bytes();
            Cursor::Text(Scanner::fortran(&bytes))
        }
        Some(order) if !flavour.records || files::strip_records(&mut bytes, order) => {
            Cursor::Binary(Binary {
                rest: &bytes,
                order,
            })
        }
        _ => refuse!("{WRONG_NAME}"),
    };
    let [points, counts @ ..] = read_counts(&mut cursor, flavour)?;
    let mut mesh = Mesh {
        dimension: 3,
        points: Vec::with_capacity(points),
        ..Mesh::default()
    };
    for _ in 0..points {
        mesh.points.push(cursor.point(flavour.real_width)?);
    }
    mesh.boundaries = read_boundaries(&mut cursor, flavour, [counts[0], counts[1]], points)?;
    for (shape, &count) in CELLS.into_iter().zip(&counts[2..]) {
        *mesh.cells.of_mut(shape) = read_vertices(&mut cursor, flavour, shape, count, points)?;
    }
    apply_map(map, &mut mesh.boundaries)?;
    Ok(mesh.into())
}

/// So many triangles and quadrilaterals, and then their tags. Each tag makes a boundary.
pub(super) fn read_boundaries(
    cursor: &mut Cursor,
    flavour: Flavour,
    counts: [usize; 2],
    points: usize,
) -> Result<Vec<Boundary>> {
    let mut faces = Elements::default();
    for (shape, count) in FACES.into_iter().zip(counts) {
        *faces.of_mut(shape) = read_vertices(cursor, flavour, shape, count, points)?;
    }
    let mut by_tag: BTreeMap<i64, Elements> = BTreeMap::new();
    for (shape, face) in faces.iter() {
        let tag = cursor.integer(flavour.integer_width, "a face's tag")?;
        by_tag.entry(tag).or_default().push(shape, face);
    }
    let boundary = |(tag, faces): (i64, Elements)| Boundary {
        faces,
        number: Some(tag),
        ..Boundary::new(tag.to_string(), None)
    };
    Ok(by_tag.into_iter().map(boundary).collect())
}

pub(super) fn apply_map(map: Option<&Path>, boundaries: &mut [Boundary]) -> Result<()> {
    let tagged = (boundaries.iter_mut()).filter_map(|boundary| Some((boundary.number?, boundary)));
    map.map_or(Ok(()), |path| {
        mapbc::apply(path, tagged).map_err(|error| error.in_file(path))
    })
}

/// The numbers of points and of each shape, which the file is known to have room for.
fn read_counts(cursor: &mut Cursor, flavour: Flavour) -> Result<[usize; 7]> {
    let mut counts = [0_i64; 7];
    for count in &mut counts {
        *count = cursor.integer(flavour.integer_width, "the header's seven counts")?;
    }
    let [real, integer] = match flavour.order {
        Some(_) => [flavour.real_width, flavour.integer_width],
        None => [2, 2],
    };
    let faces = FACES.map(|shape| (shape.vertex_count() + 1) * integer);
    let cells = CELLS.map(|shape| shape.vertex_count() * integer);
    let sizes = [3 * real].into_iter().chain(faces).chain(cells);
    let needed: i128 = sizes
        .zip(counts)
        .map(|(size, n)| size as i128 * i128::from(n))
        .sum();
    let left = cursor.rest().len();
    if needed > left as i128 || counts.iter().any(|&count| count < 0) {
        return Err(cursor.error(format!(
            "the header claims the counts {counts:?}, but only {left} bytes follow; {WRONG_NAME}"
        )));
    }
    if counts[3..] == [0; 4] {
        refuse!("{SURFACE_ONLY}");
    }
    Ok(counts.map(|count| count as usize))
}

pub(super) fn read_vertices(
    cursor: &mut Cursor,
    flavour: Flavour,
    shape: Shape,
    count: usize,
    points: usize,
) -> Result<Vec<u32>> {
    let mut vertices = vec![0; count * shape.vertex_count()];
    for (number, element) in (1..).zip(vertices.chunks_exact_mut(shape.vertex_count())) {
        for &corner in corners(shape) {
            let point: u32 = cursor.integer(flavour.integer_width, "a point number")?;
            if !(1..=points).contains(&(point as usize)) {
                return Err(cursor.error(format!(
                    "{} {number} uses point {point}, but the points are 1 to {points}; export the \
                     mesh again",
                    shape.name()
                )));
            }
            element[corner] = point - 1;
        }
    }
    Ok(vertices)
}
