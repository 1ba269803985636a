//! The pointwise physics against its definitions.

use edgewind_numerics::number::difference;
use edgewind_physics::boundary::{BoundaryFace, BoundaryState, Farfield, Inflow, Number, Opening};
use edgewind_physics::turbulence::{
    Place, SaVariant, SpalartAllmaras, Sst, SstVariant, Turbulence, TurbulenceModel,
};
use edgewind_physics::{FluxScheme, FreeStream, State, Stencil, Transport};

use super::exact::{NU_TILDE_UNIT, spalart_allmaras_source};
use super::fixture::{FAR, SA, problem};

fn stream() -> FreeStream {
    problem(2, FluxScheme::Matrix, None, FAR).flow.stream
}

fn sheared<const K: usize>(rate: f64, turbulence: [f64; K]) -> [State<f64, 2, K>; 2] {
    [
        State::zero(),
        State {
            velocity: [rate, 0.0],
            turbulence,
            ..State::zero()
        },
    ]
}

fn at(distance: f64) -> Place<f64> {
    Place {
        nearness: distance.powi(-2),
        tripped: 1.0,
        surroundings: bytemuck::Zeroable::zeroed(),
    }
}

#[test]
fn the_source_follows_the_model_in_every_branch() {
    let transport = Transport::new(0.2, 5e6, 300.0);
    let nu = transport.free_viscosity;
    for (neg, ft2, ct3) in [(true, true, 1.2), (false, true, 1.2), (false, false, 0.0)] {
        let variant = SaVariant {
            neg,
            ft2,
            ..SaVariant::NEG
        };
        let model = SpalartAllmaras::new(variant, &SA, &stream(), transport);
        for chi in [-20.0, 0.3, 2.0, 6.0, 40.0, 3000.0]
            .into_iter()
            .filter(|&chi| chi > 0.0 || neg)
        {
            for (vorticity, distance) in [(1e-4, 1e-3), (1.0, 1e-3), (500.0, 1e-4), (3.0, 0.1)] {
                let stencil = Stencil::new(sheared(vorticity, [0.0]), State::zero());
                let [found] = model.sources(
                    &stream().state([chi / NU_TILDE_UNIT]),
                    &stencil,
                    at(distance),
                );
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
    let model = SpalartAllmaras::new(SaVariant::NEG, &SA, &stream(), transport);
    for (chi, published) in [(3.0, 0.210438), (5.0, 1.294234)] {
        let eddy = model.eddy_viscosity::<f64, 2>(&stream().state([chi / NU_TILDE_UNIT]), [0.0]);
        assert!((eddy / transport.free_viscosity - published).abs() < 1e-6);
    }
}

/// In the log layer `k = u^2 / sqrt(beta*)` and `omega = u / (sqrt(beta*) kappa y)`, with the
/// friction velocity `u`. Then k is in balance, and diffusion makes up for omega's loss (Wilcox).
#[test]
fn sst_has_the_log_layer() {
    let transport = Transport::new(0.5, 1e12, 300.0);
    // The free stream's omega is one.
    let turbulence = Turbulence {
        omega: transport.free_viscosity,
        ..SA
    };
    let (friction, y, kappa) = (0.02, 1e-3_f64, 0.41);
    let (k, shear) = (friction * friction / 0.3, friction / (kappa * y));
    // SST-2003m rounds gamma to 5/9.
    for (is_2003, tolerance) in [(false, 1e-9), (true, 0.01)] {
        let stream = stream();
        let model = Sst::new(
            SstVariant {
                is_2003,
                is_sustained: false,
            },
            &turbulence,
            &stream,
            transport,
        );
        let omega = shear / 0.3;
        let state = stream.state([(k / model.units()[0]).ln(), omega.ln()]);
        let mut stencil = Stencil::new(sheared(shear, [0.0, -1.0 / y]), State::zero());
        stencil.closure = model.closure(&state, &stencil.gradient, at(y));
        let eddy = model.eddy_viscosity(&state, stencil.closure);
        assert!((eddy / (kappa * friction * y) - 1.0).abs() < 1e-12);

        let [of_k, of_omega] = model.sources(&state, &stencil, at(y));
        assert!(of_k.abs() < 1e-12 * omega);
        let diffusion = 0.5 * eddy / (y * y);
        assert!((of_omega / diffusion + 1.0).abs() < tolerance, "{is_2003}");
    }
}

fn outer_state(
    condition: &dyn Opening,
    stream: FreeStream,
    point: [f64; 3],
    lift: f64,
) -> State<f64, 3, 4> {
    let face = BoundaryFace {
        point,
        normal: [-1.0, 0.0, 0.0],
        free_stream: stream.state([0.0; _]),
        direction: stream.wind.axes().drag,
        lift,
    };
    Number::values(&condition.outer_state(&BoundaryState::zero(), &face))
}

/// Kutta and Joukowski: lift is density times speed times the clockwise circulation.
#[test]
fn the_point_vortex_has_the_circulation_of_its_lift() {
    let (lift, steps, far) = (
        0.03,
        360,
        Farfield {
            vortex: Some([0.0; 3]),
        },
    );
    let arc = std::f64::consts::TAU / f64::from(steps);
    let along = |step: i32| {
        let (sin, cos) = (arc * f64::from(step)).sin_cos();
        let outer = outer_state(&far, stream(), [20.0 * cos, 20.0 * sin, 0.0], lift);
        let swirl = difference(outer.velocity, stream().velocity());
        20.0 * arc * (swirl[0] * sin - swirl[1] * cos)
    };
    assert!((stream().mach * (0..steps).map(along).sum::<f64>() - lift).abs() < 1e-14);
}

/// The isentropic ratios at Mach 2 are 1.8 and 1.8^3.5.
#[test]
fn a_supersonic_inflow_is_the_free_stream_whatever_is_inside() {
    let inflow = Inflow {
        total_pressure: 1.8_f64.powf(3.5),
        total_temperature: 1.8,
    };
    let stream = FreeStream {
        mach: 2.0,
        ..stream()
    };
    let error = outer_state(&inflow, stream, [0.0; 3], 0.0) - stream.state([0.0; _]);
    assert!(
        bytemuck::cast::<_, [f64; 9]>(error)
            .iter()
            .all(|x| x.abs() < 1e-14)
    );
}
