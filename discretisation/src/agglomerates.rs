//! The duals of the agglomerated levels.

use edgewind_partition::Level;

use crate::{DualMesh, Patch};
use edgewind_numerics::number::add_scaled;

impl DualMesh {
    /// The dual of the agglomerates of the next level. Collective.
    pub fn coarsen(&self, fine: &Level, coarse: &Level) -> Self {
        let formed = self.agglomerate(fine, coarse.formed());
        let Some(relocation) = &coarse.relocation else {
            return formed;
        };
        let mut dual = Self::empty(self.dimension, coarse);
        dual.periods = self.periods.clone();
        relocation
            .vertices
            .forward(&formed.volumes, &mut dual.volumes);
        relocation.entries.forward(&formed.areas, &mut dual.areas);
        dual.points = coarse.values_from_formed(formed.points);
        dual.distance = coarse.values_from_formed(formed.distance);
        dual.tripped = coarse.values_from_formed(formed.tripped);

        let comm = coarse.comm();
        let homes =
            coarse.values_to_formed((0..coarse.owned()).map(|v| [comm.rank(), v]).collect());
        let mut lists = vec![Vec::new(); comm.size()];
        for Patch {
            vertex,
            boundary,
            area,
        } in formed.patches
        {
            let [rank, vertex] = homes[vertex];
            lists[rank].push([[vertex as f64, boundary as f64, 0.0], area]);
        }
        let patch = |[place, area]: [[f64; 3]; 2]| Patch {
            vertex: place[0] as usize,
            boundary: place[1] as usize,
            area,
        };
        dual.patches = comm
            .all_to_all(lists)
            .into_iter()
            .flatten()
            .map(patch)
            .collect();
        dual.merge_patches();
        dual
    }

    fn agglomerate(&self, fine: &Level, coarse: &Level) -> Self {
        let mut dual = Self::empty(self.dimension, coarse);
        dual.periods = self.periods.clone();
        dual.tripped = vec![1.0; coarse.owned()];
        let mut members = vec![0.0; coarse.owned()];
        let parent = |vertex: usize| fine.parent[vertex] as usize;
        let mut last = vec![0; coarse.owned()];
        for vertex in 0..fine.owned() {
            members[parent(vertex)] += 1.0;
            last[parent(vertex)] = vertex;
        }
        for vertex in 0..fine.owned() {
            let group = parent(vertex);
            // An agglomerate may reach across a periodic boundary.
            let mut point = self.points[last[group]];
            add_scaled(&mut point, 1.0, self.offset(last[group], vertex));
            add_scaled(&mut dual.points[group], 1.0 / members[group], point);
            dual.distance[group] += self.distance[vertex] / members[group];
            dual.volumes[group] += self.volumes[vertex];
            dual.tripped[group] -=
                self.tripped.get(vertex).map_or(0.0, |t| 1.0 - t) / members[group];
        }
        for ([from, to], &area) in fine.graph.arcs().zip(&self.areas) {
            if let Some(entry) = coarse
                .graph
                .entry(parent(from as usize), parent(to as usize))
            {
                add_scaled(&mut dual.areas[entry], 1.0, area);
            }
        }
        coarse.halo.exchange(&mut dual.points);
        coarse.halo.exchange(&mut dual.distance);
        let patches = self.patches.iter();
        dual.patches = patches
            .map(|&patch| Patch {
                vertex: parent(patch.vertex),
                ..patch
            })
            .collect();
        dual.merge_patches();
        dual
    }
}
