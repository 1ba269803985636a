//! The direction of the free stream, and the axes that go with it.

use crate::number::cross;

/// Angles are in degrees. With positive sideslip the wind comes from the right.
#[derive(Clone, Copy, Debug)]
pub struct Wind {
    pub alpha: f64,
    pub beta: f64,
    pub up: [f64; 3],
}

/// Unit vectors in the mesh's coordinates, where x points aft.
#[derive(Clone, Copy, Debug)]
pub struct Axes {
    pub drag: [f64; 3],
    pub lift: [f64; 3],
    pub side: [f64; 3],
    pub up: [f64; 3],
    /// Along the right wing.
    pub right: [f64; 3],
}

impl Wind {
    pub fn axes(self) -> Axes {
        const AFT: [f64; 3] = [1.0, 0.0, 0.0];
        let (up, right) = (self.up, cross(self.up, AFT));
        let (sin_alpha, cos_alpha) = self.alpha.to_radians().sin_cos();
        let (sin_beta, cos_beta) = self.beta.to_radians().sin_cos();
        let drag = [0, 1, 2]
            .map(|k| cos_beta * (cos_alpha * AFT[k] + sin_alpha * up[k]) - sin_beta * right[k]);
        let lift = [0, 1, 2].map(|k| cos_alpha * up[k] - sin_alpha * AFT[k]);
        Axes {
            drag,
            lift,
            side: cross(lift, drag),
            up,
            right,
        }
    }

    pub fn at(self, alpha: f64) -> Self {
        Self { alpha, ..self }
    }
}
