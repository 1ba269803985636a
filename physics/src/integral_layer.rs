//! A turbulent boundary layer on an adiabatic wall, by integral equations.
//!
//! Von Karman's equation gives the momentum thickness `theta`, and Head's the mass that the layer has entrained:
//!
//! ```text
//! d theta / ds = cf / 2 - (H + 2 - M^2) theta / u du/ds
//! d (rho u theta H1) / ds = rho u CE
//! ```
//!
//! The closure is Green's for compressible flow (ARC R&M 3788, 1972), with the friction law of Green, Weeks
//! and Brooman (ARC R&M 3791, 1973). The layer is marched under a given speed, which fails at separation. So the
//! shape factor is held just short of that.

use edgewind_numerics::number::Elementary;

use crate::state::HEAT_CAPACITY;
use crate::{GAMMA, Transport};

const RECOVERY: f64 = 0.89;
/// `H1` levels off at the first, over about the second. The kinematic shape factor is then 2.2.
const LEAST_H1: [f64; 2] = [3.9, 0.1];
/// Below this Reynolds number of the momentum thickness, a layer has about this `H1`. It keeps the start
/// at a stagnation point regular.
const YOUNG_REYNOLDS: f64 = 100.0;
const YOUNG_H1: f64 = 7.0;

/// The free stream, whose entropy and total enthalpy the layer's edge has.
#[derive(Clone, Copy, Debug)]
pub struct IntegralLayer {
    pub mach: f64,
    pub transport: Transport,
}

/// The layer at one place.
#[derive(Clone, Copy)]
pub struct Station<T> {
    speed: T,
    density: T,
    square_mach: T,
    theta: T,
    /// `rho u theta H1`.
    entrained: T,
    /// `H`, and `H` without the effect of compressibility.
    shape: T,
    pub kinematic_shape: T,
    half_cf: T,
    entrainment: T,
}

impl<T: Elementary> Station<T> {
    /// `rho u delta*`, which the outer flow must be given through the wall.
    pub fn mass_defect(&self) -> T {
        self.density * self.speed * self.theta * self.shape
    }

    pub fn shear_stress(&self) -> T {
        self.half_cf * self.density * self.speed.square()
    }
}

impl IntegralLayer {
    fn station<T: Elementary>(&self, speed: T, theta: T, entrained: T) -> Station<T> {
        let temperature =
            (T::of(self.mach * self.mach) - speed.square()).times(0.5 / HEAT_CAPACITY);
        let temperature = temperature.plus(1.0).max(T::of(0.2));
        let (density, square_mach) = (
            temperature.powf(HEAT_CAPACITY),
            speed.square() / temperature,
        );
        let viscosity = self.transport.viscosity(temperature);
        let young = viscosity.times(YOUNG_REYNOLDS);
        let mass = density * speed * theta + young;
        let excess = ((entrained + young.times(YOUNG_H1)) / mass).plus(-LEAST_H1[0]);
        let h1 = (excess + excess.square().plus(LEAST_H1[1].powi(2)).sqrt())
            .times(0.5)
            .plus(LEAST_H1[0]);
        let root = h1.plus(-2.0).square().plus(-3.0).sqrt();
        let kinematic_shape = (h1.plus(-2.0) + root)
            .times(1.0 / 3.0)
            .powf(-0.915)
            .times(1.12)
            .plus(1.0);

        let with_mach = |factor: f64| square_mach.times(factor).plus(1.0);
        let decades = (with_mach(0.056) * mass / viscosity)
            .ln()
            .times(std::f64::consts::LOG10_E);
        let plate =
            decades.plus(-1.02).recip().times(0.01013).plus(-0.00075) / with_mach(0.2).sqrt();
        let over_plate_shape = T::one() - (plate * with_mach(0.04)).times(0.5).sqrt().times(6.55);
        let share = (kinematic_shape * over_plate_shape)
            .plus(-0.4)
            .max(T::of(0.2))
            .recip()
            .times(0.9)
            .plus(-0.5);
        Station {
            speed,
            density,
            square_mach,
            theta,
            entrained,
            shape: (kinematic_shape.plus(1.0) * with_mach(0.5 * RECOVERY * (GAMMA - 1.0)))
                .plus(-1.0),
            kinematic_shape,
            half_cf: (plate * share).times(0.5),
            entrainment: h1.plus(-3.0).powf(-0.6169).times(0.0299),
        }
    }

    /// Where the layer begins. The `speed` must be positive.
    pub fn start<T: Elementary>(&self, speed: T) -> Station<T> {
        self.station(speed, T::zero(), T::zero())
    }

    /// The layer a `step` further on, where the edge has this `speed`. It is Heun's method, with the pressure
    /// gradient taken up in an integrating factor.
    pub fn advance<T: Elementary>(&self, from: &Station<T>, step: T, speed: T) -> Station<T> {
        let (mut to, slowing) = (*from, (from.speed / speed).ln());
        for _ in 0..2 {
            let exponent = (from.shape + to.shape - from.square_mach - to.square_mach)
                .times(0.5)
                .plus(2.0);
            let growth = (exponent * slowing).exp();
            let half = step.times(0.5);
            let theta = (from.theta + from.half_cf * half) * growth + to.half_cf * half;
            let rates =
                from.density * from.speed * from.entrainment + to.density * speed * to.entrainment;
            to = self.station(speed, theta, from.entrained + rates * half);
        }
        to
    }

    /// The drag, per unit span, of the wake that the layer at a trailing `edge` becomes: Squire and Young's
    /// formula (ARC R&M 1838, 1937) for compressible flow.
    pub fn profile_drag<T: Elementary>(&self, edge: &Station<T>) -> T {
        let far_shape = 1.0 + (GAMMA - 1.0) * self.mach * self.mach;
        let exponent = edge.shape.plus(far_shape + 4.0).times(0.5);
        let recovery = (exponent * edge.speed.times(self.mach.recip()).ln()).exp();
        (edge.theta * edge.density * recovery).times(self.mach * self.mach)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Karman and Schoenherr's law is `0.242 / sqrt(CF) = log10(Re CF)`, which gives 0.002934 at 1e7.
    #[test]
    fn a_flat_plate_has_the_drag_of_karman_and_schoenherr() {
        let layer = IntegralLayer {
            mach: 0.1,
            transport: Transport::new(0.1, 1e7, 300.0),
        };
        let edge = (0..1000).fold(layer.start(0.1), |from, _| layer.advance(&from, 1e-3, 0.1));
        let drag: f64 = layer.profile_drag(&edge) / 0.005;
        assert!((drag / 0.002934 - 1.0).abs() < 0.04, "{drag}");
        assert!((1.25..1.4).contains(&edge.kinematic_shape));
    }
}
