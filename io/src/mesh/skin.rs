//! A mesh's boundaries on their own.

use super::Mesh;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Skin {
    /// It has no cells, and only the boundaries' points.
    pub mesh: Mesh,
    /// Each point's number in the whole mesh, in rising order.
    pub numbers: Vec<u32>,
}

impl Mesh {
    pub fn skin(&self) -> Skin {
        self.skin_among(|vertex| vertex)
    }

    /// Of a part of a larger mesh, in which each vertex has a `number`.
    pub fn skin_among(&self, number: impl Fn(u32) -> u32) -> Skin {
        let faces = self.boundaries.iter().flat_map(|b| b.faces.vertices());
        let mut vertices: Vec<[u32; 2]> = faces.map(|vertex| [number(vertex), vertex]).collect();
        vertices.sort_unstable();
        vertices.dedup();
        let mut mesh = Mesh {
            dimension: self.dimension,
            points: vertices.iter().map(|&[_, own]| self.point(own)).collect(),
            boundaries: self.boundaries.clone(),
            annotations: self.annotations.clone(),
            ..Mesh::default()
        };
        let numbers = Vec::from_iter(vertices.iter().map(|&[number, _]| number));
        mesh.renumber(|v| numbers.partition_point(|&other| other < number(v)) as u32);
        Skin { mesh, numbers }
    }
}
