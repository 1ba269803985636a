//! The pointwise physics against its definitions.

use super::exact::spalart_allmaras_source;
use super::fixture::{FAR, problem};
use crate::number::{difference, norm};
use crate::physics::{
    FluxScheme, Form, NU_TILDE_UNIT, Place, State, Stencil, Transport, Turbulence, TurbulenceModel,
    point_vortex,
};

#[test]
fn the_source_follows_the_model_in_every_branch() {
    let transport = Transport::new(0.2, 5e6, 300.0);
    let (nu, model) = (
        transport.free_viscosity,
        problem(2, FluxScheme::Matrix, None, FAR).model,
    );
    for (variant, ct3) in [(Form::SaNeg, 1.2), (Form::Sa, 1.2), (Form::SaNoft2, 0.0)] {
        let ratios = [-20.0, 0.3, 2.0, 6.0, 40.0, 3000.0].into_iter();
        for chi in ratios.filter(|&chi| chi > 0.0 || variant == Form::SaNeg) {
            for (vorticity, distance) in [(1e-4, 1e-3_f64), (1.0, 1e-3), (500.0, 1e-4), (3.0, 0.1)]
            {
                let state = State {
                    turbulence: [chi / NU_TILDE_UNIT],
                    ..model.free_stream::<2, 1>()
                };
                let gradient = [
                    State::zero(),
                    State {
                        velocity: [vorticity, 0.0],
                        ..State::zero()
                    },
                ];
                let turbulence = Turbulence {
                    model: TurbulenceModel::plain(variant),
                    ..model.turbulence
                };
                let stencil = Stencil {
                    gradient,
                    ..bytemuck::Zeroable::zeroed()
                };
                let place = Place {
                    nearness: distance.powi(-2),
                    tripped: 1.0,
                };
                let [found] = turbulence.sources(&transport, &state, &stencil, place);
                let wanted = spalart_allmaras_source(chi * nu, nu, vorticity, distance, ct3)
                    / (NU_TILDE_UNIT * nu);
                assert!(
                    (found / wanted - 1.0).abs() < 1e-11,
                    "{variant:?} {chi} {vorticity}: {found} {wanted}"
                );
            }
        }
    }
}

/// TMR gives 0.210438 for nu-tilde = 3 nu, and 1.294234 for 5 nu.
#[test]
fn the_free_streams_eddy_viscosity_is_the_published_one() {
    let transport = Transport::new(0.2, 5e6, 300.0);
    let model = problem(2, FluxScheme::Matrix, None, FAR).model;
    let free = model.free_stream::<2, 1>();
    for (chi, published) in [(3.0, 0.210438), (5.0, 1.294234)] {
        let state = State {
            turbulence: [chi / NU_TILDE_UNIT],
            ..free
        };
        let eddy = model.turbulence.eddy_viscosity(&transport, &state, [0.0]);
        assert!((eddy / transport.free_viscosity - published).abs() < 1e-6);
    }
}

/// In the log layer `k = u^2 / sqrt(beta*)` and `omega = u / (sqrt(beta*) kappa y)`, with the
/// friction velocity `u`. Then k is in balance, and diffusion makes up for omega's loss (Wilcox).
#[test]
fn sst_has_the_log_layer() {
    let (transport, model) = (
        Transport::new(0.5, 1e12, 300.0),
        problem(2, FluxScheme::Matrix, None, FAR).model,
    );
    let (friction, y, kappa) = (0.02, 1e-3_f64, 0.41);
    let (k, shear) = (friction * friction / 0.3, friction / (kappa * y));
    // SST-2003m rounds gamma to 5/9.
    for (form, tolerance) in [(Form::Sstm, 1e-9), (Form::Sst2003m, 0.01)] {
        let turbulence = Turbulence {
            model: TurbulenceModel::plain(form),
            ..model.turbulence
        };
        let omega = shear / 0.3;
        let state = State {
            turbulence: [k / turbulence.k_unit, omega.ln()],
            ..model.free_stream::<2, 2>()
        };
        let gradient = [
            State::zero(),
            State {
                velocity: [shear, 0.0],
                turbulence: [0.0, -1.0 / y],
                ..State::zero()
            },
        ];
        let place = Place {
            nearness: y.powi(-2),
            tripped: 1.0,
        };
        let closure = turbulence.sst_closure(&transport, &state, &gradient, place.nearness);
        let eddy = turbulence.eddy_viscosity(&transport, &state, closure);
        assert!((eddy / (kappa * friction * y) - 1.0).abs() < 1e-12);

        let stencil = Stencil {
            gradient,
            closure,
            control: State::zero(),
        };
        let [of_k, of_omega] = turbulence.sources(&transport, &state, &stencil, place);
        assert!(of_k.abs() < 1e-12 * omega);
        let diffusion = 0.5 * eddy / (y * y);
        assert!((of_omega / diffusion + 1.0).abs() < tolerance, "{form:?}");
    }
}

/// Kutta and Joukowski: lift is density times speed times the clockwise circulation.
#[test]
fn the_point_vortex_has_the_circulation_of_its_lift() {
    let free = problem(2, FluxScheme::Matrix, None, FAR)
        .model
        .free_stream::<2, 0>();
    let (lift, steps) = (0.03, 360);
    let arc = std::f64::consts::TAU / f64::from(steps);
    let along = |step: i32| {
        let (sin, cos) = (arc * f64::from(step)).sin_cos();
        let swirl = difference(
            point_vortex(&free, lift, [20.0 * cos, 20.0 * sin]).velocity,
            free.velocity,
        );
        20.0 * arc * (swirl[0] * sin - swirl[1] * cos)
    };
    assert!((norm(free.velocity) * (0..steps).map(along).sum::<f64>() - lift).abs() < 1e-14);
}
