//! Each model's own solution near a wall, where the total shear stress is constant. All is in wall units.
//!
//! A wall function that follows it gives the resolved answer wherever its first vertex lies (Kalitzin,
//! Medic, Iaccarino and Durbin, J. Comput. Phys. 204, 2005).

use edgewind_numerics::number::solve_tridiagonal;

use super::spalart_allmaras::{KAPPA, fv1};

/// The heights grow geometrically between these powers of ten.
const DECADES: [f64; 2] = [-3.0, 7.0];
const POINTS: usize = 1001;
/// So many at either end feel the boundary values, and are dropped.
const MARGIN: usize = 100;
const RELAXATION: f64 = 0.7;
const SWEEPS: usize = 200;

/// The constants of a k-omega model's inner layer. Pairs are k's and omega's.
#[derive(Clone, Copy, PartialEq)]
pub struct KOmega {
    pub sigma: [f64; 2],
    pub beta: [f64; 2],
    pub gamma: f64,
}

/// For rising heights, the logarithms of `u y`, of `y`, and of the model's two quantities.
pub type Table = Vec<[f64; 4]>;

fn heights() -> Vec<f64> {
    let [low, high] = DECADES;
    let height = |i| 10_f64.powf(low + (high - low) * i as f64 / (POINTS - 1) as f64);
    (0..POINTS).map(height).collect()
}

/// Integrates `du/dy = 1 / (1 + nu_t)` by the trapezoidal rule.
fn table(y: &[f64], nu_t: impl Fn(usize) -> f64, quantities: impl Fn(usize) -> [f64; 2]) -> Table {
    let mut u = y[0];
    let row = |i: usize| {
        u += 0.5 * (y[i] - y[i - 1]) * (1.0 / (1.0 + nu_t(i)) + 1.0 / (1.0 + nu_t(i - 1)));
        let [first, second] = quantities(i);
        [u * y[i], y[i], first, second].map(f64::ln)
    };
    (1..POINTS - MARGIN)
        .map(row)
        .collect::<Table>()
        .split_off(MARGIN)
}

/// The model is made so that nu-tilde is `kappa y` down to the wall.
pub fn spalart_allmaras() -> Table {
    let y = heights();
    table(
        &y,
        |i| KAPPA * y[i] * fv1(KAPPA * y[i]),
        |i| [KAPPA * y[i], 1.0],
    )
}

/// Solves the two equations in turn, between the sublayer's and the logarithmic layer's asymptotes.
pub fn k_omega(KOmega { sigma, beta, gamma }: KOmega) -> Table {
    let (y, level) = (heights(), beta[0].sqrt().recip());
    let mut fields: [Vec<f64>; 2] = [
        (y.iter().map(|y| level / (1.0 + (10.0 / y).powi(3)))).collect(),
        (y.iter()
            .map(|y| (6.0 / (beta[1] * y * y)).hypot(level / (KAPPA * y))))
        .collect(),
    ];
    for field in (0..SWEEPS).flat_map(|_| 0..2) {
        let ([k, omega], own) = (&fields, &fields[field]);
        let nu_t = |i: usize| k[i] / omega[i];
        let (mut rows, mut new) = (vec![[0.0, 1.0, 0.0]; POINTS], own.clone());
        for i in 1..POINTS - 1 {
            let [below, above] = [i - 1, i + 1].map(|j| {
                let diffusivity = 1.0 + 0.5 * sigma[field] * (nu_t(i) + nu_t(j));
                2.0 * diffusivity / ((y[j] - y[i]).abs() * (y[i + 1] - y[i - 1]))
            });
            // The destruction is linearised as if it were quadratic in both equations, which damps k's.
            let (square_shear, decay) = ((1.0 + nu_t(i)).powi(-2), beta[field] * omega[i]);
            rows[i] = [-below, below + above + 2.0 * decay, -above];
            new[i] = [nu_t(i), gamma][field] * square_shear + decay * own[i];
        }
        solve_tridiagonal(&rows, &mut new);
        (fields[field].iter_mut().zip(new))
            .for_each(|(old, new)| *old += RELAXATION * (new - *old));
    }
    let [k, omega] = &fields;
    table(&y, |i| k[i] / omega[i], |i| [k[i], omega[i]])
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The velocity less `ln(y) / kappa`, and the two quantities, near a height of 1e4.
    fn in_the_logarithmic_layer(table: &Table) -> [f64; 3] {
        let row = table.iter().find(|row| row[1] > 1e4_f64.ln()).unwrap();
        [
            (row[0] - row[1]).exp() - row[1] / KAPPA,
            row[2].exp(),
            (row[3] + row[1]).exp(),
        ]
    }

    /// The law of the wall has an intercept of 5.0 to 5.5. Where production balances destruction,
    /// `k = 1 / sqrt(beta*)` and `omega y = k / kappa`.
    #[test]
    fn both_models_follow_the_law_of_the_wall() {
        let [intercept, ..] = in_the_logarithmic_layer(&spalart_allmaras());
        assert!((5.0..5.1).contains(&intercept), "{intercept}");
        let [intercept, k, omega] = in_the_logarithmic_layer(&k_omega(KOmega {
            sigma: [0.85, 0.5],
            beta: [0.09, 0.075],
            gamma: 0.075 / 0.09 - 0.5 * KAPPA * KAPPA / 0.3,
        }));
        assert!((5.0..5.5).contains(&intercept), "{intercept}");
        assert!((0.3 * k - 1.0).abs() < 0.005 && (0.3 * KAPPA * omega - 1.0).abs() < 0.01);
    }
}
