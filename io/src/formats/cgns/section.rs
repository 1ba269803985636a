//! A numbered run of elements in an unstructured zone.

use super::tree::Node;
use crate::error::{Result, invalid, refuse};
use crate::mesh::{Elements, Shape};

/// The element type of a section in which each element starts with its own.
pub(super) const MIXED: i32 = 20;
/// The element type of a single point.
const POINT: i32 = 2;

pub(super) struct Section {
    pub name: String,
    first_number: i32,
    /// The vertices of all elements, with the type codes of a mixed section left between them.
    connectivity: Vec<u32>,
    layout: Layout,
}

/// A point has no shape.
enum Layout {
    Uniform(Option<Shape>),
    /// With the place of each element's first vertex.
    Mixed(Vec<(Option<Shape>, usize)>),
}

fn size(shape: Option<Shape>) -> usize {
    shape.map_or(1, Shape::vertex_count)
}

pub(super) fn element_code(shape: Shape) -> i32 {
    match shape {
        Shape::Line => 3,
        Shape::Triangle => 5,
        Shape::Quadrilateral => 7,
        Shape::Tetrahedron => 10,
        Shape::Pyramid => 12,
        Shape::Prism => 14,
        Shape::Hexahedron => 17,
    }
}

pub(super) fn shape(code: i32, section: &str) -> Result<Option<Shape>> {
    let shape = Shape::ALL.into_iter().find(|&s| element_code(s) == code);
    if shape.is_none() && code != POINT {
        refuse!(
            "section `{section}` has the unsupported element type {code}; export linear \
             elements, not polyhedra or elements of higher order"
        );
    }
    Ok(shape)
}

impl Section {
    /// The zone has `points` points, the first of which becomes `first_vertex`.
    pub fn read(node: &Node, first_vertex: u32, points: usize) -> Result<Section> {
        let name = node.name.clone();
        let damaged = || {
            invalid!("section `{name}` does not hold the elements that it claims; export it again")
        };
        let &[first_number, last] = &node.required("ElementRange")?.integers()?[..] else {
            return Err(damaged());
        };
        let count = usize::try_from(i64::from(last) - i64::from(first_number) + 1)
            .map_err(|_| damaged())?;
        let code = *node.integers()?.first().ok_or_else(damaged)?;
        let mut layout = match code {
            MIXED => Layout::Mixed(Vec::new()),
            _ => Layout::Uniform(shape(code, &name)?),
        };
        let numbers = match count {
            0 => Vec::new(),
            _ => node.required("ElementConnectivity")?.integers()?,
        };
        let mut connectivity: Vec<u32> = numbers.into_iter().map(|number| number as u32).collect();

        let mut at = 0;
        for number in (i64::from(first_number)..).take(count) {
            let shape = match &mut layout {
                Layout::Uniform(shape) => *shape,
                Layout::Mixed(starts) => {
                    let shape = shape(*connectivity.get(at).ok_or_else(damaged)? as i32, &name)?;
                    at += 1;
                    starts.push((shape, at));
                    shape
                }
            };
            for vertex in connectivity
                .get_mut(at..at + size(shape))
                .ok_or_else(damaged)?
            {
                if !(1..=points).contains(&(*vertex as usize)) {
                    refuse!(
                        "element {number} of section `{name}` uses point {vertex}, but the zone's \
                         points are 1 to {points}; export it again"
                    );
                }
                *vertex = first_vertex + *vertex - 1;
            }
            at += size(shape);
        }
        connectivity.truncate(at);
        Ok(Section {
            name,
            first_number,
            connectivity,
            layout,
        })
    }

    pub fn len(&self) -> usize {
        match &self.layout {
            Layout::Uniform(shape) => self.connectivity.len() / size(*shape),
            Layout::Mixed(starts) => starts.len(),
        }
    }

    /// The element that has a number, if it is in this section.
    pub fn get(&self, number: i32) -> Option<(Option<Shape>, &[u32])> {
        let index = usize::try_from(number.checked_sub(self.first_number)?).ok()?;
        (index < self.len()).then(|| self.at(index))
    }

    pub fn dimension(&self) -> usize {
        self.iter()
            .map(|(shape, _)| shape.dimension())
            .max()
            .unwrap_or(0)
    }

    pub fn of_dimension(&self, dimension: usize) -> Elements {
        let mut elements = Elements::default();
        for (shape, vertices) in self
            .iter()
            .filter(|(shape, _)| shape.dimension() == dimension)
        {
            elements.push(shape, vertices);
        }
        elements
    }

    fn at(&self, index: usize) -> (Option<Shape>, &[u32]) {
        let (shape, start) = match &self.layout {
            Layout::Uniform(shape) => (*shape, index * size(*shape)),
            Layout::Mixed(starts) => starts[index],
        };
        (shape, &self.connectivity[start..][..size(shape)])
    }

    fn iter(&self) -> impl Iterator<Item = (Shape, &[u32])> {
        (0..self.len())
            .map(|index| self.at(index))
            .filter_map(|(shape, vertices)| Some((shape?, vertices)))
    }
}
