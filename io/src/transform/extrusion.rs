//! Between a 2D mesh and the layer of 3D cells that stands for it.

use super::map_faces;
use crate::error::{Result, refuse};
use crate::mesh::faces::Face;
use crate::mesh::geometry::{bounds, norm};
use crate::mesh::{Boundary, BoundaryKind, Elements, Mesh, Shape};

/// How far a point may lie from its plane, relative to the planes' coordinates.
const PLANE_TOLERANCE: f64 = 1e-6;
/// How far the two ends of an edge along the span may differ, relative to the cell's sides.
const SHIFT_TOLERANCE: f64 = 1e-2;

/// The 2D mesh that an extrusion stands for.
#[derive(Clone, Debug)]
pub struct Flattened {
    /// Its x and y are the two other axes, in order. Its points are those of the plane that holds
    /// the extrusion's first point, in order.
    pub mesh: Mesh,
    /// 0, 1 or 2 for x, y or z.
    pub span_axis: usize,
    /// The distance between the two planes.
    pub span: f64,
    /// The boundaries that lay wholly in the two planes, and are gone.
    pub span_boundaries: Vec<String>,
}

/// Recognises one layer of cells between two planes that are symmetry planes, slip walls, or have
/// no type yet.
pub fn flatten_extrusion(mesh: &Mesh) -> Option<Flattened> {
    let layered = mesh.cells.count(Shape::Prism) + mesh.cells.count(Shape::Hexahedron);
    (layered > 0 && layered == mesh.cells.len()).then_some(())?;
    (0..3).find_map(|axis| flatten_along(mesh, axis))
}

fn flatten_along(mesh: &Mesh, span_axis: usize) -> Option<Flattened> {
    let [low, high] = bounds(mesh.points.iter().copied()).map(|end| end[span_axis]);
    let span = high - low;
    let tolerance = (PLANE_TOLERANCE * low.abs().max(high.abs())).min(0.01 * span);
    let level = |vertex: u32| mesh.point(vertex)[span_axis];
    let is_on_plane = |vertex| (level(vertex) - low).min(high - level(vertex)) <= tolerance;
    (0..mesh.points.len() as u32)
        .all(is_on_plane)
        .then_some(())?;
    let is_kept = |vertex: &u32| (level(*vertex) - level(0)).abs() < 0.5 * span;

    let mut cells = Elements::default();
    for (shape, cell) in mesh.cells.iter() {
        let base = Face::all(shape, cell).find(|face| face.iter().all(is_kept))?;
        (2 * base.len() == cell.len()).then_some(())?;
        for (&vertex, &next) in base.iter().zip(base.iter().cycle().skip(1)) {
            let mut shift = mesh.edge(vertex, shape.above(cell, &base, vertex)?);
            shift[span_axis] = 0.0;
            (norm(shift) <= SHIFT_TOLERANCE * norm(mesh.edge(vertex, next))).then_some(())?;
        }
        cells.push_face(&base);
    }

    let mut boundaries = map_faces(mesh, |_, face, lines| {
        if let kept @ [_, _] = &*Vec::from_iter(face.iter().copied().filter(is_kept)) {
            lines.push_face(kept);
        }
    });
    for (old, new) in mesh.boundaries.iter().zip(&boundaries) {
        let may_hold_planes = match old.kind {
            Some(kind) => matches!(kind, BoundaryKind::Symmetry | BoundaryKind::Slip),
            None => new.faces.is_empty(),
        };
        (may_hold_planes || new.faces.len() == old.faces.len()).then_some(())?;
    }
    let gone = boundaries.extract_if(.., |boundary| boundary.faces.is_empty());
    let span_boundaries = gone.map(|boundary| boundary.name).collect();

    let [x, y] = [[1, 2], [0, 2], [0, 1]][span_axis];
    let points = mesh
        .points
        .iter()
        .map(|point| [point[x], point[y], 0.0])
        .collect();
    let mesh = Mesh {
        dimension: 2,
        points,
        cells,
        boundaries,
        annotations: mesh.annotations.clone(),
    }
    .validated()
    .ok()?;
    Some(Flattened {
        mesh,
        span_axis,
        span,
        span_boundaries,
    })
}

/// Makes one layer of cells from a 2D mesh, as FUN3D wants it: x and y become x and z, and the
/// symmetry planes `span_start` and `span_end` lie at y = 0 and y = 1.
pub fn extrude(mesh: &Mesh) -> Result<Mesh> {
    extrude_layers(mesh, 1.0, 1)
}

/// The boundaries that an extrusion adds.
pub const SPAN_ENDS: [&str; 2] = ["span_start", "span_end"];

/// The same with so many `layers`, up to y = `span`.
pub fn extrude_layers(mesh: &Mesh, span: f64, layers: u32) -> Result<Mesh> {
    if mesh.dimension != 2 {
        refuse!("only a 2D mesh can be extruded");
    }
    let shift = mesh.points.len() as u32;
    let firsts = || (0..layers).map(move |layer| layer * shift);
    let mut boundaries = map_faces(mesh, |_, line, faces| {
        for first in firsts() {
            faces.push_face(
                &[line[0], line[1], line[1] + shift, line[0] + shift].map(|v| v + first),
            );
        }
    });
    for (name, shift) in SPAN_ENDS.into_iter().zip([0, layers * shift]) {
        let mut faces = mesh.cells.clone();
        faces.renumber(|vertex| vertex + shift);
        boundaries.push(Boundary {
            faces,
            ..Boundary::new(name, Some(BoundaryKind::Symmetry))
        });
    }
    let mut cells = Elements::default();
    for (first, (shape, cell)) in
        firsts().flat_map(|first| mesh.cells.iter().map(move |cell| (first, cell)))
    {
        let solid = if shape == Shape::Triangle {
            Shape::Prism
        } else {
            Shape::Hexahedron
        };
        let copy = |shift: u32| cell.iter().map(move |vertex| vertex + first + shift);
        cells.of_mut(solid).extend(copy(0).chain(copy(shift)));
    }
    let plane = |layer: u32| {
        let y = span * f64::from(layer) / f64::from(layers);
        mesh.points.iter().map(move |&[x, z, _]| [x, y, z])
    };
    Mesh {
        dimension: 3,
        points: (0..=layers).flat_map(plane).collect(),
        cells,
        boundaries,
        annotations: mesh.annotations.clone(),
    }
    .validated()
}
