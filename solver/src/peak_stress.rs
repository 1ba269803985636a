//! How turbulent the boundary layer is over each vertex of a wall.

use edgewind_discretisation::{DualMesh, Way};

use crate::nonlinear::System;

/// A laminar layer lies within this Reynolds number of the wall distance, and so does the height at
/// which a turbulent layer's stress peaks. Wakes that pass over it mostly lie beyond.
const REACH: f64 = 1e4;

/// For each owned vertex, the greatest turbulent and the greatest viscous shear stress along the normal
/// above it, over the dynamic pressure. Collective.
pub fn peak_stresses(dual: &DualMesh, system: &System) -> Vec<[f64; 2]> {
    let (equations, space) = (system.equations(), &system.space);
    let (Some(transport), level) = (equations.stream().transport, &space.level) else {
        return Vec::new();
    };
    let reach = REACH * transport.free_viscosity / equations.stream().mach;
    let (eddy, gradients) = (
        equations.eddy_viscosities(&system.iterate().state),
        equations.gradients(),
    );
    let mut stresses = [(); 2].map(|()| vec![0.0; level.with_ghosts()]);
    for (vertex, gradient) in gradients.chunks(space.dimension * space.width).enumerate() {
        let slope = |j: usize, i: usize| gradient[j * space.width + 1 + i];
        let pairs = (1..space.dimension).flat_map(|j| (0..j).map(move |i| (i, j)));
        let vorticity = pairs
            .map(|(i, j)| (slope(i, j) - slope(j, i)).powi(2))
            .sum::<f64>()
            .sqrt();
        if dual.distance[vertex] < reach {
            let temperature = system.state()[vertex * space.width + space.dimension + 1];
            stresses[0][vertex] = vorticity * eddy[vertex] * transport.free_viscosity;
            stresses[1][vertex] = vorticity * transport.viscosity(temperature);
        }
    }
    (stresses.iter_mut())
        .for_each(|values| dual.greatest_along_normals(level, Way::FromWall, values));
    let both = |v: usize| {
        stresses
            .each_ref()
            .map(|stress| stress[v] / equations.stream().dynamic_pressure())
    };
    (0..level.owned()).map(both).collect()
}
