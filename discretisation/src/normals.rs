//! The paths to and from the walls, which follow the gradient of the wall distance from vertex to vertex.

use edgewind_numerics::number::norm;
use edgewind_partition::Level;

use crate::DualMesh;

#[derive(Clone, Copy)]
pub enum Way {
    ToWall,
    FromWall,
}

impl DualMesh {
    /// Gives each vertex the greatest of the `values` on its path, which goes this `way`. The values have
    /// room for the ghosts. Collective.
    pub fn greatest_along_normals(&self, level: &Level, way: Way, values: &mut [f64]) {
        let sign = match way {
            Way::ToWall => -1.0,
            Way::FromWall => 1.0,
        };
        let step = |from: usize| {
            let slope = |&to: &u32| {
                let to = to as usize;
                (sign * self.rise(from, to) / norm(self.offset(from, to)), to)
            };
            let slopes = level.graph.neighbours(from).iter().map(slope);
            let steepest =
                (slopes.filter(|(slope, _)| *slope > 0.0)).max_by(|a, b| a.0.total_cmp(&b.0));
            steepest.map(|(_, to)| [from, to])
        };
        // The ends of the paths come first, so that one pass serves until a path leaves the rank.
        let mut steps: Vec<_> = (0..level.owned()).filter_map(step).collect();
        let ahead = |step: &[usize; 2]| -sign * self.distance[step[0]];
        steps.sort_unstable_by(|a, b| ahead(a).total_cmp(&ahead(b)));
        let mut has_changed = true;
        while level.comm().any(std::mem::take(&mut has_changed)) {
            level.halo.exchange(values);
            for &[from, to] in &steps {
                if values[to] > values[from] {
                    (values[from], has_changed) = (values[to], true);
                }
            }
        }
    }
}
