//! A mesh and the fields on its vertices, as one unstructured zone of a CGNS file.

mod names;
mod node;

use std::path::Path;

use super::section::element_code;
use crate::error::Result;
use crate::files::hdf::system_error;
use crate::files::{Gap, Unfinished};
use crate::formats::Field;
use crate::mesh::{Boundary, Elements, Mesh, Shape, Skin};
use names::{Exponents, LENGTH, Names};
use node::NewNode;

/// Nothing newer is used, and a reader refuses a version above its own.
const VERSION: f32 = 3.2;
const CONNECTIVITY: &str = "ElementConnectivity";
const AXES: [char; 3] = ['X', 'Y', 'Z'];
/// The names that a boundary cannot have, as the base and the zone have such children.
const RESERVED: [&str; 6] = [
    "Zone",
    "DataClass",
    "ZoneType",
    "GridCoordinates",
    "FlowSolution",
    "ZoneBC",
];

/// The sizes of a whole file, and its boundaries.
pub struct CgnsLayout<'a> {
    pub dimension: usize,
    pub points: usize,
    /// The number of cells of each of [`Shape::ALL`].
    pub cells: [usize; Shape::ALL.len()],
    pub skin: &'a Skin,
    /// Each one's name and components. A vector has three, also in 2D.
    pub fields: Vec<(&'a str, usize)>,
}

/// Writes a mesh, and fields on its points, for Tecplot and FieldView. Replaces `path` atomically.
pub fn write_cgns(path: &Path, mesh: &Mesh, fields: &[Field]) -> Result<()> {
    let layout = CgnsLayout {
        dimension: mesh.dimension,
        points: mesh.points.len(),
        cells: Shape::ALL.map(|shape| mesh.cells.count(shape)),
        skin: &mesh.skin(),
        fields: fields.iter().map(|f| (f.name, f.components)).collect(),
    };
    let reals = fields.iter().map(|f| (f.values, f.components));
    let reals = reals.chain([(mesh.points.as_flattened(), AXES.len())]);
    let arrays = reals.flat_map(|(values, components)| layout.reals(values, components));
    (layout.frame(path)?).fill(arrays.chain(layout.cells(&mesh.cells)))
}

impl CgnsLayout<'_> {
    /// A piece of each array of a field or of the points. Each component has an array of its own.
    pub fn reals(&self, values: &[f64], components: usize) -> Vec<Vec<u8>> {
        let array = |axis: usize| {
            let column = values.iter().skip(axis).step_by(components);
            Vec::from_iter(column.map(|x| x.to_ne_bytes())).into_flattened()
        };
        (0..components.min(self.dimension)).map(array).collect()
    }

    /// A piece of the array of each shape that the file has.
    pub fn cells(&self, elements: &Elements) -> impl Iterator<Item = Vec<u8>> {
        self.shapes().map(|(shape, _)| {
            let numbers = elements.of(shape).iter().map(|vertex| vertex + 1);
            Vec::from_iter(numbers.map(u32::to_ne_bytes)).into_flattened()
        })
    }

    fn shapes(&self) -> impl Iterator<Item = (Shape, usize)> {
        let counts = Shape::ALL.into_iter().zip(self.cells);
        counts.filter(|&(_, count)| count > 0)
    }

    /// Leaves gaps for the arrays of each field, then of the points, and then of the cells.
    pub fn frame(&self, path: &Path) -> Result<Unfinished> {
        Unfinished::new(path, |temporary| {
            let mut gaps = Vec::new();
            node::create(temporary, |root| self.write_base(root, &mut gaps))
                .map_err(system_error)?;
            Ok(gaps)
        })
    }

    fn write_base(&self, root: &NewNode, gaps: &mut Vec<Gap>) -> hdf5::Result<()> {
        let label = "CGNSLibraryVersion_t";
        root.array("CGNSLibraryVersion", label, &[1], &[VERSION])?;
        let dimension = self.dimension;
        let base = root.array("Base", "CGNSBase_t", &[2], &[dimension as i32; 2])?;
        base.text("DataClass", "DataClass_t", "NormalizedByUnknownDimensional")?;
        let sizes = [self.points, self.cells.iter().sum(), 0].map(|size| size as i32);
        let zone = base.array("Zone", "Zone_t", &[3, 1], &sizes)?;
        zone.text("ZoneType", "ZoneType_t", "Unstructured")?;

        let coordinates = zone.empty("GridCoordinates", "GridCoordinates_t")?;
        if !self.fields.is_empty() {
            let solution = zone.empty("FlowSolution", "FlowSolution_t")?;
            for &(name, components) in &self.fields {
                self.reserve_reals(&solution, names::quantity(name), components, gaps)?;
            }
        }
        self.reserve_reals(&coordinates, ("Coordinate", Some(LENGTH)), AXES.len(), gaps)?;

        let mut sections = Sections {
            zone: &zone,
            names: Names(RESERVED.map(String::from).into()),
            last: 0,
        };
        for (shape, count) in self.shapes() {
            let name = sections.names.take(&names::element(shape));
            let section = sections.add(&name, shape, count)?;
            gaps.push(
                section
                    .reserve::<i32>(CONNECTIVITY, count * shape.vertex_count())?
                    .1,
            );
        }
        let conditions = zone.empty("ZoneBC", "ZoneBC_t")?;
        for boundary in &self.skin.mesh.boundaries {
            self.write_boundary(boundary, &base, &conditions, &mut sections)?;
        }
        Ok(())
    }

    fn reserve_reals(
        &self,
        parent: &NewNode,
        (name, exponents): (&str, Option<Exponents>),
        components: usize,
        gaps: &mut Vec<Gap>,
    ) -> hdf5::Result<()> {
        let names: Vec<String> = match components {
            1 => vec![name.to_owned()],
            3 => (AXES.iter().take(self.dimension))
                .map(|axis| format!("{name}{axis}"))
                .collect(),
            _ => return Err(format!("`{name}` is neither a scalar nor a vector").into()),
        };
        for name in names {
            let (node, gap) = parent.reserve::<f64>(&name, self.points)?;
            describe_units(&node, exponents)?;
            gaps.push(gap);
        }
        Ok(())
    }

    /// A section for each shape of face, a condition on their range, and a family with its type.
    fn write_boundary(
        &self,
        boundary: &Boundary,
        base: &NewNode,
        conditions: &NewNode,
        sections: &mut Sections,
    ) -> hdf5::Result<()> {
        let (name, first) = (sections.names.take(&boundary.name), sections.last + 1);
        if name != boundary.name {
            log::warn!(
                "CGNS does not allow the name `{}`, which becomes `{name}`",
                boundary.name
            );
        }
        let faces = &boundary.faces;
        for shape in Shape::ALL.into_iter().filter(|&s| faces.count(s) > 0) {
            let section = match faces.count(shape) == faces.len() {
                true => name.clone(),
                false => (sections.names).take(&format!("{name}_{}", names::element(shape))),
            };
            let number = |&vertex: &u32| self.skin.numbers[vertex as usize] as i32 + 1;
            let numbers = Vec::from_iter(faces.of(shape).iter().map(number));
            let section = sections.add(&section, shape, faces.count(shape))?;
            section.array(CONNECTIVITY, "DataArray_t", &[numbers.len()], &numbers)?;
        }
        let kind = names::condition(boundary.kind);
        (base.empty(&name, "Family_t")?).text("FamilyBC", "FamilyBC_t", kind)?;
        let condition = conditions.text(&name, "BC_t", kind)?;
        condition.array(
            "PointRange",
            "IndexRange_t",
            &[2, 1],
            &[first, sections.last],
        )?;
        let location = ["EdgeCenter", "FaceCenter"][self.dimension - 2];
        condition.text("GridLocation", "GridLocation_t", location)?;
        condition
            .text("FamilyName", "FamilyName_t", &name)
            .map(drop)
    }
}

fn describe_units(array: &NewNode, exponents: Option<Exponents>) -> hdf5::Result<NewNode> {
    let Some([mass, length, time, temperature]) = exponents else {
        return array.text("DataClass", "DataClass_t", "NondimensionalParameter");
    };
    // The last is that of the angle.
    let exponents = [mass, length, time, temperature, 0].map(f32::from);
    array.array(
        "DimensionalExponents",
        "DimensionalExponents_t",
        &[5],
        &exponents,
    )
}

/// The zone's elements, which are numbered through all of its sections.
struct Sections<'a> {
    zone: &'a NewNode,
    names: Names,
    last: i32,
}

impl Sections<'_> {
    /// Returns the section, which is yet to get its connectivity.
    fn add(&mut self, name: &str, shape: Shape, count: usize) -> hdf5::Result<NewNode> {
        let corners = count * shape.vertex_count();
        let last = i32::try_from(corners)
            .ok()
            .and_then(|_| self.last.checked_add(count as i32));
        let last =
            last.ok_or("the mesh is too large for CGNS's 32-bit indices; use .vtu or .h5")?;
        let section = (self.zone).array(name, "Elements_t", &[2], &[element_code(shape), 0])?;
        section.array("ElementRange", "IndexRange_t", &[2], &[self.last + 1, last])?;
        self.last = last;
        Ok(section)
    }
}
