//! Every constant that steers the solver. None of them changes a converged answer.

use edgewind_discretisation::Damping;
use edgewind_numerics::linear::PostSmoothing;

/// The defaults converge every shipped case, and a case file cannot change them.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tuning {
    pub linear: LinearSolve,
    pub update: UpdateLimits,
    pub line_search: LineSearch,
    pub cfl: CflControl,
    pub local_cfl: LocalCfl,
    pub start: FullMultigrid,
    pub ramp: AlphaRamp,
    pub transition: TurbulenceRelease,
    pub lift: LiftControl,
    pub fas: FasCycle,
    pub time: TimeStepping,
    pub adjoint: AdjointSolve,
    pub estimate: Relaxation,
}

/// Declares a struct whose fields stand beside their defaults.
macro_rules! group {
    ($(#[$about:meta])* $name:ident { $($(#[$doc:meta])* $field:ident: $type:ty = $default:expr,)* }) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug)]
        pub struct $name {
            $($(#[$doc])* pub $field: $type,)*
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $default,)* }
            }
        }
    };
}

group! {
    /// GMRES and its preconditioner.
    LinearSolve {
        /// GMRES stops at this relative residual.
        tolerance: f64 = 0.2,
        /// A step that leaves less than this many times what its linear solve left is nearly linear.
        linear_miss: f64 = 1.1,
        /// From `tightening_cfl` on, the tolerance after such a step is this share of its own, down to
        /// the least.
        tightening: f64 = 0.25,
        tightening_cfl: f64 = 1e7,
        least_tolerance: f64 = 0.01,
        /// GMRES stops after this many iterations at the latest.
        most_iterations: usize = 40,
        /// The last step aims at this share of the nonlinear tolerance, and no further.
        last_step_aim: f64 = 0.7,
        /// A solve that leaves more of the residual than this went badly.
        poor: f64 = 0.5,
        /// One that leaves more than this gives no direction worth trying.
        useless: f64 = 0.9,
        /// The weight of the preconditioner's dissipation. With a half, the true upwind flux, line
        /// Gauss-Seidel amplifies errors from line to line, and fails on fine meshes.
        safe_upwinding: f64 = 0.6,
        /// GMRES starts with less, which is nearer to the true Jacobian: between lines, and
        /// along them, where no sweep can amplify anything.
        upwinding: f64 = 0.54,
        line_upwinding: f64 = 0.35,
        /// In 3D the coarse levels lose their lines, and their smoother would then be unstable with so
        /// little. So each level gets this share more than the one before.
        coarse_dissipation: f64 = 0.1,
        /// A poor solve multiplies `upwinding` by this, up to the next, and makes it that of all edges.
        upwinding_growth: f64 = 1.15,
        most_upwinding: f64 = 0.9,
        /// Without a pseudo-time term, a preconditioner serves until any unknown has changed by this share.
        most_drift: f64 = 0.005,
        /// If a rank has more vertices, the Krylov basis and the residual's arrays take turns in
        /// memory. That costs a little time for fresh pages.
        frugal_vertices: usize = 500_000,
    }
}

impl LinearSolve {
    /// Until a solve goes badly.
    pub(crate) fn lightened(&self, damping: Damping, dimension: usize) -> Damping {
        Damping {
            coarse_dissipation: if dimension == 3 {
                self.coarse_dissipation
            } else {
                0.0
            },
            upwinding: self.upwinding,
            line_upwinding: self.line_upwinding,
            post_smoothing: PostSmoothing::Downstream,
            ..damping
        }
    }

    /// After a poor solve.
    pub(crate) fn raise(&self, damping: &mut Damping) {
        damping.upwinding = (self.upwinding_growth * damping.upwinding).min(self.most_upwinding);
        (damping.line_upwinding, damping.post_smoothing) =
            (damping.upwinding, PostSmoothing::Symmetric);
    }
}

group! {
    /// The most that one update changes at a vertex. Turbulence models have limits of their own.
    UpdateLimits {
        /// Of pressure and of temperature, as a share of their values.
        relative: f64 = 0.2,
        /// Of the velocity, over the free stream's speed.
        velocity: f64 = 0.5,
    }
}

group! {
    /// The non-monotone backtracking line search on the unsteady residual.
    LineSearch {
        /// The update is halved at most so many times, and then rejected.
        halvings: i32 = 4,
        /// A step may multiply the residual by this, as it must when a front moves.
        most_growth: f64 = 2.0,
        /// After such growth none is allowed for so many steps, which prevents cycles.
        probation: usize = 6,
        /// That probation ends early at this share of the residual from before the growth.
        repaid: f64 = 0.7,
        /// A correction is a short linear solve with the step's Jacobian. It removes the local
        /// errors that nonlinearity leaves. A trial gets at most this many.
        corrections: usize = 2,
        correction_iterations: usize = 3,
        correction_tolerance: f64 = 0.3,
        /// A trial is corrected if it leaves this many times what the linear solve promised.
        expected_miss: f64 = 1.2,
        /// It is not if it has multiplied the residual by this.
        hopeless_growth: f64 = 30.0,
    }
}

group! {
    /// The pseudo-time step.
    CflControl {
        /// The first CFL number from the free stream.
        cold: f64 = 10.0,
        /// The first from a solution that is close.
        warm: f64 = 1e3,
        /// The first from an extrapolation that beats its nearest solution.
        extrapolated: f64 = 1e6,
        /// Below this the run has diverged.
        least: f64 = 1e-6,
        most: f64 = 1e12,
        /// Above this the time term does nothing, so a retreat starts from here.
        felt: f64 = 1e6,
        /// The factor after a full step that needed no help.
        after_clean: f64 = 4.0,
        /// After one that was limited or corrected.
        after_altered: f64 = 2.0,
        /// After a poor linear solve, a much shortened step, or growth.
        after_poor: f64 = 0.4,
        after_rejected: f64 = 0.1,
    }
}

group! {
    /// The shorter pseudo-time steps of the turbulence at vertices that have spoilt a step.
    LocalCfl {
        /// A step is spoilt if it leaves more than this share of the residual.
        poor_growth: f64 = 0.7,
        /// A vertex is to blame if it alone holds this share of the residual from before the step.
        culprit: f64 = 0.1,
        /// Its momentum counts too, if the step has changed its turbulence by this multiple.
        leap: f64 = 1.0,
        /// Its CFL number falls by this factor, from at most `most` and to at least `least`.
        tightening: f32 = 4.0,
        most: f64 = 1e3,
        least: f32 = 0.1,
        /// The limit reaches over so many rings of neighbours, each with `spread` of the one
        /// before.
        rings: usize = 3,
        spread: f32 = 0.7,
        /// What is left of its inverse CFL number after a step.
        release: f32 = 0.5,
        /// A limit is dropped below this share of the global inverse CFL number.
        faint: f32 = 0.1,
    }
}

group! {
    /// The cold start on the agglomerated levels.
    FullMultigrid {
        /// A level with fewer vertices says nothing about the flow.
        fewest_vertices: f64 = 500.0,
        /// Agglomerates are irregular, and take the central flux with this much dissipation.
        dissipation: f64 = 1.0 / 16.0,
        /// A level is done when its residual has fallen this far and its CFL number has risen to
        /// `settled_cfl`.
        reduction: f64 = 1e-3,
        settled_cfl: f64 = 1e4,
        most_steps: usize = 30,
        /// A few bad agglomerates may hold the residual up. So a level is also done when a full step
        /// changes the velocity by less than this share of the free stream's, on average: the next level's
        /// own errors are larger. That step must have at least `rough_cfl`, and the level's residual must
        /// have fallen to `rough_reduction`.
        small_change: f64 = 0.004,
        rough_cfl: f64 = 1e3,
        rough_reduction: f64 = 0.3,
        /// Such agglomerates also stall GMRES, which therefore gets only so many iterations.
        most_iterations: usize = 20,
        /// The next level starts with its CFL number, or with this if that is less.
        handed_cfl: f64 = 3e3,
        /// Agglomerates may have no steady solution, and then drift from a good guess. So a level
        /// ends after so many linear iterations in which its least residual has not fallen to the
        /// share `progress`.
        patience: usize = 80,
        progress: f64 = 0.8,
        /// The coarsest level begins at first order, until its residual has fallen this far.
        first_order_reduction: f64 = 1e-2,
        /// It goes on at second order with at most this CFL number.
        second_order_cfl: f64 = 100.0,
    }
}

group! {
    /// The way to a high angle of attack. Angles are in degrees.
    AlphaRamp {
        /// Any start can take this angle.
        easy: f64 = 8.0,
        /// The most to add to a solved angle.
        stride: f64 = 2.0,
        /// An angle on the way counts as solved at this residual.
        rough_residual: f64 = 1e-3,
        /// The highest CFL number after a stride.
        most_cfl: f64 = 1e5,
        /// The same with a coupled boundary layer, whose separation would otherwise overshoot.
        coupled_cfl: f64 = 1e3,
    }
}

group! {
    /// The way from fully turbulent flow to a model of transition, by a falling floor on the intermittency.
    TurbulenceRelease {
        first: f64 = 0.7,
        /// It falls by this factor after each step that leaves less than `most_growth` of its residual.
        factor: f64 = 0.7,
        most_growth: f64 = 0.7,
        /// Below this it is taken away.
        last: f64 = 0.03,
    }
}

group! {
    /// The angle as an unknown, at a fixed lift. Angles are in degrees.
    LiftControl {
        /// In the residual's norm, an error of one in the lift counts as this much of the free
        /// stream's residual.
        weight: f64 = 0.01,
        /// Thin-airfoil theory's lift for a degree, which is all that the preconditioner needs to
        /// know.
        slope: f64 = 0.11,
        /// Below about this CFL number the lift lags far behind the angle, so the angle is held
        /// back.
        responsive_cfl: f64 = 1e3,
        /// The most that one update turns the free stream.
        most_turn: f64 = 2.0,
        /// Newton's method wanders when turning this far has brought the lift no nearer.
        futile_turn: f64 = 4.0,
        /// It does too after so many steps that have not halved the residual. A solve at a fixed
        /// angle gets as many.
        most_steps: usize = 60,
        /// A lift counts as converged at the problem's tolerance, kept within these residuals.
        rough_residual: [f64; 2] = [1e-6, 1e-4],
        /// With less of its area separated, and below `steep_angle`, a body has not stalled.
        attached_share: f64 = 0.03,
        steep_angle: f64 = 20.0,
        /// With more of it separated, it may have stalled even where the lift rises.
        stalled_share: f64 = 0.25,
        /// Between those shares, a turn by this much shows whether the lift rises.
        probe_turn: f64 = 0.05,
        /// The climb of the polar narrows a bracket to this, and takes no shorter stride.
        resolution: f64 = 0.1,
        /// It places a peak that is plainly too low within this.
        peak_width: f64 = 1.0,
        /// A peak below this lift is no stall.
        least_stall_lift: f64 = 0.1,
        /// The climb ends here.
        most_angle: f64 = 60.0,
        /// One that starts beyond the stall is repeated from a lower angle, so often in all.
        most_climbs: usize = 3,
    }
}

group! {
    /// Nonlinear multigrid (Swanson and Langer).
    FasCycle {
        /// The Runge-Kutta coefficients of their equation 17.
        stages: [f64; 3] = [0.15, 0.4, 1.0],
        /// The implicit parameter of their equation 12.
        relaxation: f64 = 0.5,
        /// The W-cycles in a step.
        cycles: usize = 5,
        /// The factor on the CFL number after a step, up to `most_cfl`.
        cfl_growth: f64 = 1.5,
        /// The factor if the residual has grown, down to the CFL number of a cold start.
        cfl_retreat: f64 = 0.25,
        most_cfl: f64 = 1e3,
        /// A step that multiplies the residual by more is rejected.
        most_growth: f64 = 10.0,
        /// Smaller levels are left out.
        fewest_vertices: f64 = 200.0,
    }
}

group! {
    /// Dual time stepping.
    TimeStepping {
        /// A time step gets at most this many steps in pseudo-time.
        most_inner_steps: usize = 25,
        /// The kick fades over so many reference lengths. What lay further upstream would arrive
        /// late.
        kick_reach: f64 = 2.0,
    }
}

group! {
    /// The adjoint equations, by GMRES with restarts in double precision.
    AdjointSolve {
        /// The first cycles have so many vectors. After a `slow` one, which leaves more than that
        /// share of its residual, they have twice as many, up to the most, and twice the bits.
        vectors: usize = 40,
        slow: f64 = 0.1,
        most_vectors: usize = 160,
        /// The preconditioner's turbulence equations have a pseudo-time term of this CFL number, and of
        /// the next if they are for logarithms. Without it they are nearly singular where the flow is
        /// laminar, and amplify rounding errors.
        turbulence_cfl: f64 = 1e3,
        logarithm_cfl: f64 = 100.0,
        /// The Krylov basis has 16 bits a number, so one cycle can gain no more than this.
        cycle_tolerance: f64 = 1e-3,
        /// The solve has stalled after so many cycles that each leave this share.
        most_idle_cycles: usize = 3,
        idle: f64 = 0.9,
        /// It gives up after so many iterations for each order that it is to gain.
        iterations_an_order: f64 = 120.0,
    }
}

group! {
    /// Smooths the interpolated flow on the embedded mesh of an error estimate.
    Relaxation {
        steps: usize = 3,
        /// The limits of each step's linear solve.
        iterations: usize = 6,
        tolerance: f64 = 0.05,
        /// A longer step would also stir the largest cells, whose adjoint is not interpolated well.
        cfl: f64 = 100.0,
    }
}
