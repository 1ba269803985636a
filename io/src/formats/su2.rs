//! SU2's native text format.

use std::io::{self, Write};

use super::vtu::{vtk_corners, vtk_type};
use crate::check::Draft;
use crate::error::{Error, Result, refuse};
use crate::files::{Cursor, Scanner, decode, is_text};
use crate::mesh::{AngleOffsets, Boundary, Elements, Mesh, Shape};

/// How the keywords start of the sections that are SU2's own, but say nothing about the mesh.
const IGNORED: [&str; 7] = [
    "NDIME",
    "NZONE",
    "IZONE",
    "NPERIODIC",
    "PERIODIC_",
    "FFD_",
    "BSPLINE_",
];

pub(super) fn read(bytes: Vec<u8>) -> Result<Draft> {
    if !is_text(&bytes) {
        refuse!("this is not a mesh in SU2's format, which is text; export it as ASCII");
    }
    let text = decode(bytes);
    let mut scanner = Scanner::new(text.as_bytes());
    let mut mesh = Mesh {
        dimension: dimension(scanner.clone())?,
        ..Mesh::default()
    };
    let mut highest = (0, scanner.clone());
    let (mut markers, mut in_ignored_section, mut unknown) = (None, false, None);
    while let Some(mut line) = scanner.line() {
        let Some(keyword) = keyword(&mut line) else {
            if in_ignored_section {
                continue;
            }
            return Err(line.error(
                "expected a keyword such as NPOIN=; the count of the section above is too small",
            ));
        };
        in_ignored_section = false;
        let offsets = &mut mesh.annotations.angle_offsets;
        match &*keyword {
            "NZONE" if line.integer::<usize>("the number of zones")? > 1 => {
                return Err(line.error("several zones are not supported; export a single one"));
            }
            "AOA_OFFSET" => offsets.alpha = line.real("an angle")?,
            "AOS_OFFSET" => offsets.beta = line.real("an angle")?,
            "NPOIN" if mesh.points.is_empty() => read_points(&mut scanner, line, &mut mesh)?,
            "NELEM" if mesh.cells.is_empty() => {
                mesh.cells = read_elements(&mut scanner, line, &mut highest)?;
            }
            "NPOIN" | "NELEM" => return Err(line.error(format!("a second {keyword}; keep one"))),
            "NMARK" => markers = Some((line.integer::<usize>("the number of markers")?, line)),
            "MARKER_TAG" => (mesh.boundaries).push(read_marker(&mut scanner, line, &mut highest)?),
            _ => {
                in_ignored_section = true;
                if unknown.is_none() && !IGNORED.iter().any(|start| keyword.starts_with(start)) {
                    unknown = Some((keyword, line));
                }
            }
        }
    }
    let (found, points) = (mesh.boundaries.len(), mesh.points.len());
    let lacks_markers = found < markers.as_ref().map_or(1, |(count, _)| *count);
    let lacks_section = points == 0 || mesh.cells.is_empty() || lacks_markers;
    if let Some((keyword, line)) = unknown.filter(|_| lacks_section) {
        return Err(unknown_keyword(&line, &keyword));
    }
    match markers {
        _ if points == 0 => refuse!("there are no points (NPOIN=); the file is truncated"),
        Some((count, line)) if count > found => Err(line.error(format!(
            "{count} markers are announced, but {found} follow; the file is truncated or the \
             count is wrong"
        ))),
        _ if highest.0 as usize >= points => Err(highest.1.error(format!(
            "there is no point {}; the {points} points are numbered from 0",
            highest.0
        ))),
        _ => Ok(mesh.into()),
    }
}

/// An unknown keyword does no harm, unless it stands where a section is missing.
fn unknown_keyword(line: &Scanner, keyword: &str) -> Error {
    line.error(format!(
        "the keyword {keyword:.40} is unknown; SU2's are NDIME, NELEM, NPOIN, NMARK, MARKER_TAG \
         and MARKER_ELEMS, so correct its spelling"
    ))
}

fn read_marker<'a>(
    scanner: &mut Scanner<'a>,
    tag: Scanner,
    highest: &mut (u32, Scanner<'a>),
) -> Result<Boundary> {
    let name = tag.name();
    let name = name.split(" %").next().unwrap_or_default().trim();
    let mut line = scanner.expect_line("MARKER_ELEMS=")?;
    match keyword(&mut line) {
        Some(keyword) if keyword == "MARKER_ELEMS" => {}
        other => {
            let found = other.map_or(String::new(), |keyword| format!(", not {keyword:.40}="));
            return Err(line.error(format!("expected MARKER_ELEMS= after MARKER_TAG={found}")));
        }
    }
    let next = scanner.clone().line();
    if next.and_then(|mut line| keyword(&mut line)).as_deref() == Some("SEND_TO") {
        return Err(tag.error(format!(
            "the marker {name} joins halo points, so this is a periodic mesh, or one rank's part \
             of a mesh; give a mesh without halo points, and any periodic boundary the type `periodic`"
        )));
    }
    Ok(Boundary {
        faces: read_elements(scanner, line, highest)?,
        ..Boundary::new(name, None)
    })
}

/// Takes `KEYWORD=` off the front of a line.
fn keyword(line: &mut Scanner) -> Option<String> {
    let length = memchr::memchr(b'=', line.rest())?;
    let keyword = String::from_utf8_lossy(&line.rest()[..length])
        .trim()
        .to_uppercase();
    line.advance(length + 1);
    Some(keyword)
}

/// Looked up first, as the sections may come in any order.
fn dimension(mut scanner: Scanner) -> Result<usize> {
    while let Some(mut line) = scanner.line() {
        if keyword(&mut line).as_deref() == Some("NDIME") {
            return match line.integer("the dimension")? {
                dimension @ (2 | 3) => Ok(dimension),
                _ => Err(line.error("NDIME must be 2 or 3")),
            };
        }
    }
    refuse!(
        "there is no NDIME= line; this is not a mesh in SU2's format, or that keyword is misspelt"
    )
}

fn read_points(scanner: &mut Scanner, mut header: Scanner, mesh: &mut Mesh) -> Result<()> {
    let count = header.integer("the number of points")?;
    Cursor::Text(scanner.clone()).check_room(count, mesh.dimension, "points")?;
    mesh.points = vec![[0.0; 3]; count];
    for point in &mut mesh.points {
        let mut line = scanner.expect_line("the last point")?;
        for coordinate in &mut point[..mesh.dimension] {
            *coordinate = line.real("a coordinate")?;
        }
    }
    Ok(())
}

/// Keeps the highest vertex and its line in `highest`, as the points may come later.
fn read_elements<'a>(
    scanner: &mut Scanner<'a>,
    mut header: Scanner,
    highest: &mut (u32, Scanner<'a>),
) -> Result<Elements> {
    let count = header.integer("the number of elements")?;
    Cursor::Text(scanner.clone()).check_room(count, 3, "elements")?;
    let mut elements = Elements::default();
    for _ in 0..count {
        let mut line = scanner.expect_line("the last element")?;
        let code: i64 = line.integer("an element type")?;
        let Some(shape) = Shape::ALL
            .into_iter()
            .find(|&s| i64::from(vtk_type(s)) == code)
        else {
            // SU2 puts the polynomial's degree in the hundreds.
            let why = if code > 100 {
                ", as it is of higher order"
            } else {
                ""
            };
            return Err(line.error(format!(
                "element type {code} is unsupported{why}; export linear elements (3, 5, 9, 10, 12, 13, 14)"
            )));
        };
        let mut vertices = [0; 8];
        for &corner in vtk_corners(shape) {
            vertices[corner] = line.integer("a point number")?;
            if vertices[corner] > highest.0 {
                *highest = (vertices[corner], line.clone());
            }
        }
        elements.push(shape, &vertices[..shape.vertex_count()]);
    }
    Ok(elements)
}

pub(super) fn write(out: &mut impl Write, mesh: &Mesh) -> io::Result<()> {
    writeln!(out, "NDIME= {}", mesh.dimension)?;
    let offsets @ AngleOffsets { alpha, beta } = mesh.annotations.angle_offsets;
    if offsets != AngleOffsets::default() {
        writeln!(out, "AOA_OFFSET= {alpha}\nAOS_OFFSET= {beta}")?;
    }
    write_elements(out, "NELEM", &mesh.cells)?;
    writeln!(out, "NPOIN= {}", mesh.points.len())?;
    for (number, point) in mesh.points.iter().enumerate() {
        point[..mesh.dimension]
            .iter()
            .try_for_each(|x| write!(out, "{x:e} "))?;
        writeln!(out, "{number}")?;
    }
    writeln!(out, "NMARK= {}", mesh.boundaries.len())?;
    for boundary in &mesh.boundaries {
        writeln!(out, "MARKER_TAG= {}", boundary.name)?;
        write_elements(out, "MARKER_ELEMS", &boundary.faces)?;
    }
    Ok(())
}

fn write_elements(out: &mut impl Write, keyword: &str, elements: &Elements) -> io::Result<()> {
    writeln!(out, "{keyword}= {}", elements.len())?;
    for (shape, vertices) in elements.iter() {
        write!(out, "{}", vtk_type(shape))?;
        vtk_corners(shape)
            .iter()
            .try_for_each(|&corner| write!(out, " {}", vertices[corner]))?;
        writeln!(out)?;
    }
    Ok(())
}
