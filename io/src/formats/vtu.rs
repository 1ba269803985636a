//! VTK's XML unstructured grid, with the arrays appended as raw bytes.

use std::fs::File;
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::Path;

use crate::error::Result;
use crate::files::Unfinished;
use crate::mesh::{Elements, Shape};

/// Values at the points, with the components of each point together.
#[derive(Clone, Copy, Debug)]
pub struct Field<'a> {
    pub name: &'a str,
    pub components: usize,
    pub values: &'a [f64],
}

/// The sizes of a whole file.
pub struct VtuLayout<'a> {
    pub points: usize,
    pub cells: usize,
    /// Of all cells together.
    pub corners: usize,
    /// Each one's name and components.
    pub fields: Vec<(&'a str, usize)>,
}

/// Writes cells or faces, and fields on their points, for ParaView. Replaces `path` atomically.
pub fn write_vtu(
    path: &Path,
    points: &[[f64; 3]],
    elements: &Elements,
    fields: &[Field],
) -> Result<()> {
    let layout = VtuLayout {
        points: points.len(),
        cells: elements.len(),
        corners: elements.vertices().count(),
        fields: fields.iter().map(|f| (f.name, f.components)).collect(),
    };
    let reals = fields
        .iter()
        .map(|f| f.values)
        .chain([points.as_flattened()]);
    let arrays = reals.map(VtuLayout::reals);
    (layout.frame(path)?).fill(arrays.chain(VtuLayout::cells(elements, 0)))
}

impl VtuLayout<'_> {
    /// A piece of a field or of the points.
    pub fn reals(values: &[f64]) -> Vec<u8> {
        values
            .iter()
            .map(|x| x.to_le_bytes())
            .collect::<Vec<_>>()
            .into_flattened()
    }

    /// A piece of each of the cells' three arrays, after other cells with so many `corners`.
    pub fn cells(elements: &Elements, corners: usize) -> [Vec<u8>; 3] {
        let connectivity = elements.iter().flat_map(|(shape, vertices)| {
            let corners = vtk_corners(shape).iter();
            corners.map(|&corner| vertices[corner].to_le_bytes())
        });
        let ends = elements.iter().scan(corners as i64, |end, (_, vertices)| {
            *end += vertices.len() as i64;
            Some(end.to_le_bytes())
        });
        [
            connectivity.collect::<Vec<_>>().into_flattened(),
            ends.collect::<Vec<_>>().into_flattened(),
            elements.iter().map(|(shape, _)| vtk_type(shape)).collect(),
        ]
    }

    /// Leaves a gap for each field, then for the points, and then for the cells' arrays.
    pub fn frame(&self, path: &Path) -> Result<Unfinished> {
        Unfinished::new(path, |temporary| {
            let (mut out, mut gaps) = (BufWriter::new(File::create(temporary)?), Vec::new());
            for size in self.write_header(&mut out)? {
                out.write_all(&(size as u64).to_le_bytes())?;
                gaps.push([
                    out.stream_position()?,
                    out.seek(SeekFrom::Current(size as i64))?,
                ]);
            }
            writeln!(out, "\n</AppendedData>\n</VTKFile>")?;
            out.flush().map(|()| gaps)
        })
    }

    /// Returns each array's size in bytes.
    fn write_header(&self, out: &mut impl Write) -> io::Result<Vec<usize>> {
        let (mut offset, mut sizes) = (0, Vec::new());
        let mut array = |kind: &str, name: &str, components: usize, bytes: usize| {
            let name = name
                .replace('&', "&amp;")
                .replace('<', "&lt;")
                .replace('"', "&quot;");
            let tag = format!(
                "<DataArray type=\"{kind}\" Name=\"{name}\" NumberOfComponents=\"{components}\" \
                 format=\"appended\" offset=\"{offset}\"/>\n"
            );
            offset += size_of::<u64>() + bytes;
            sizes.push(bytes);
            tag
        };
        let (point_count, count) = (self.points, self.cells);
        let mut reals = |&(name, components): &(&str, usize)| {
            array("Float64", name, components, 8 * components * point_count)
        };
        let data: String = self.fields.iter().map(&mut reals).collect();
        let points = reals(&("points", 3));
        let cells = array("Int32", "connectivity", 1, 4 * self.corners)
            + &array("Int64", "offsets", 1, 8 * count)
            + &array("UInt8", "types", 1, count);
        write!(
            out,
            "<?xml version=\"1.0\"?>\n\
             <VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"LittleEndian\" \
             header_type=\"UInt64\">\n\
             <UnstructuredGrid>\n\
             <Piece NumberOfPoints=\"{point_count}\" NumberOfCells=\"{count}\">\n\
             <PointData>\n{data}</PointData>\n\
             <Points>\n{points}</Points>\n\
             <Cells>\n{cells}</Cells>\n\
             </Piece>\n\
             </UnstructuredGrid>\n\
             <AppendedData encoding=\"raw\">\n_"
        )?;
        Ok(sizes)
    }
}

pub(super) const fn vtk_type(shape: Shape) -> u8 {
    match shape {
        Shape::Line => 3,
        Shape::Triangle => 5,
        Shape::Quadrilateral => 9,
        Shape::Tetrahedron => 10,
        Shape::Hexahedron => 12,
        Shape::Prism => 13,
        Shape::Pyramid => 14,
    }
}

/// The corner at each place in a cell of VTK or SU2.
///
/// The base of their prism faces outward. VTK 9.7 reversed that convention without a mark in the
/// file, so no order gives a positive volume both in it and in the releases before it.
pub(super) fn vtk_corners(shape: Shape) -> &'static [usize] {
    match shape {
        Shape::Prism => &[0, 2, 1, 3, 5, 4],
        _ => &[0, 1, 2, 3, 4, 5, 6, 7][..shape.vertex_count()],
    }
}
