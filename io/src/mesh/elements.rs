//! Lists of cells or faces.

use serde::{Deserialize, Serialize};

use super::Shape;

/// Elements of mixed shapes, held by shape. Vertices count from zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
pub struct Elements {
    by_shape: [Vec<u32>; Shape::ALL.len()],
}

impl Elements {
    /// Appends one element, or several of one shape.
    pub fn push(&mut self, shape: Shape, vertices: &[u32]) {
        assert_eq!(vertices.len() % shape.vertex_count(), 0);
        self.by_shape[shape as usize].extend_from_slice(vertices);
    }

    /// The vertices of all elements of one shape, end to end.
    pub fn of(&self, shape: Shape) -> &[u32] {
        &self.by_shape[shape as usize]
    }

    pub(crate) fn of_mut(&mut self, shape: Shape) -> &mut Vec<u32> {
        &mut self.by_shape[shape as usize]
    }

    /// Appends a line, a triangle or a quadrilateral.
    pub(crate) fn push_face(&mut self, vertices: &[u32]) {
        self.push(Shape::of_face(vertices.len()), vertices);
    }

    pub(crate) fn append(&mut self, other: Elements) {
        for (own, other) in self.by_shape.iter_mut().zip(other.by_shape) {
            if own.is_empty() {
                *own = other;
            } else {
                own.extend(other);
            }
        }
    }

    pub fn vertices(&self) -> impl Iterator<Item = u32> + Clone {
        self.by_shape.iter().flatten().copied()
    }

    pub fn renumber(&mut self, mut new: impl FnMut(u32) -> u32) {
        self.by_shape
            .iter_mut()
            .flatten()
            .for_each(|vertex| *vertex = new(*vertex));
    }

    /// The element at `index` in the order of [`Elements::iter`].
    pub(crate) fn get(&self, mut index: usize) -> (Shape, &[u32]) {
        for shape in Shape::ALL {
            let (size, vertices) = (shape.vertex_count(), self.of(shape));
            if index * size < vertices.len() {
                return (shape, &vertices[index * size..][..size]);
            } else if !vertices.is_empty() {
                index -= vertices.len() / size;
            }
        }
        panic!("an element index is out of range");
    }

    pub fn count(&self, shape: Shape) -> usize {
        self.of(shape).len() / shape.vertex_count()
    }

    pub fn len(&self) -> usize {
        Shape::ALL.iter().map(|&shape| self.count(shape)).sum()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn iter(&self) -> impl Iterator<Item = (Shape, &[u32])> + Clone {
        Shape::ALL.into_iter().flat_map(|shape| {
            let elements = self.of(shape).chunks_exact(shape.vertex_count());
            elements.map(move |vertices| (shape, vertices))
        })
    }
}
