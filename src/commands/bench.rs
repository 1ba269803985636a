//! `edgewind bench`: each kernel's speed on a case's mesh, beside the memory's.

use std::hint::black_box;
use std::time::Instant;

use serde::Serialize;

use super::{CaseOptions, print, print_json};
use crate::case::{Loaded, Setup};
use crate::failure::{Result, on_root};
use crate::geometry::Domain;
use crate::job::{Input, Visitor};
use crate::linear::Basis;
use crate::physics::{Flux, State};
use crate::residual::Equations;
use crate::runtime::Runtime;
use crate::solver::Newton;

/// Far more than any cache holds.
const STREAMED_BYTES: usize = 1 << 29;
/// As in the middle of a typical linear solve.
const BASIS_VECTORS: usize = 10;
const REPEATS: usize = 9;

#[derive(Serialize)]
struct Measurement {
    kernel: &'static str,
    nanoseconds_a_vertex: f64,
    /// What the kernel must read and write if nothing stays in the cache from pass to pass.
    bytes_a_vertex: f64,
    share_of_bandwidth: f64,
}

#[derive(Serialize)]
struct Report {
    vertices: usize,
    /// In bytes a second.
    bandwidth: f64,
    kernels: Vec<Measurement>,
}

fn median_seconds(mut work: impl FnMut()) -> f64 {
    let mut seconds = [0.0; REPEATS].map(|_| {
        let start = Instant::now();
        work();
        start.elapsed().as_secs_f64()
    });
    seconds.sort_by(f64::total_cmp);
    seconds[REPEATS / 2]
}

/// STREAM's triad (McCalpin), counted as two reads and a write.
fn bandwidth() -> f64 {
    let [mut a, b, c] = [1.0_f64, 2.0, 3.0].map(|x| vec![x; STREAMED_BYTES / 24]);
    let triad = || {
        (a.iter_mut().zip(&b).zip(&c)).for_each(|((a, b), c)| *a = b + 3.0 * c);
        black_box(&mut a);
    };
    STREAMED_BYTES as f64 / median_seconds(triad)
}

struct Bench<'a>(&'a Setup, &'a Runtime);

impl Visitor for Bench<'_> {
    /// Each kernel's name, bytes and seconds.
    type Output = Vec<(&'static str, usize, f64)>;

    fn visit<const D: usize, const F: usize, const K: usize>(
        self,
        domain: &mut Domain<D>,
    ) -> Self::Output {
        let (problem, level) = (self.0.problem(self.1.instructions), &domain.levels[0]);
        let mut newton = Newton::<D, F, K>::new(
            Equations::new(&problem, level, &domain.dual),
            &domain.levels,
        );
        // A step from the free stream gives every kernel numbers of a realistic size.
        newton.step(0.0);
        let (equations, preconditioner, state) = (
            &mut newton.equations,
            &mut newton.preconditioner,
            &mut newton.now.state,
        );
        let mut rows = vec![Flux::zero(); level.owned()];
        let residual = median_seconds(|| _ = equations.residual(state, &mut rows));
        let (mut direction, mut image) = (
            vec![State::unit(0); state.len()],
            vec![Flux::zero(); rows.len()],
        );
        let derivative = median_seconds(|| equations.derivative(&mut direction, &mut image));
        let jacobian = median_seconds(|| preconditioner.update(equations));
        let (swept, sweep) = preconditioner.smoother();
        let smoother = median_seconds(sweep);

        let mut x = vec![1.0; level.owned() * (F + K)];
        let mut basis = Basis::new(vec![0, x.len() as u32], BASIS_VECTORS, problem.instructions);
        (0..BASIS_VECTORS).for_each(|index| basis.store(&mut x, 1.0, index));
        let orthogonalisation = median_seconds(|| {
            basis.project(&mut x, &mut [0.0; BASIS_VECTORS]);
            basis.subtract(&mut x, 0, &[1e-3; BASIS_VECTORS]);
        });
        let [of_residual, of_derivative] = equations.bytes_passed();
        vec![
            ("residual", of_residual, residual),
            ("derivative", of_derivative, derivative),
            ("jacobian", preconditioner.bytes_updated(), jacobian),
            ("smoother", swept, smoother),
            (
                "orthogonalisation",
                x.len() * (4 * BASIS_VECTORS + 12),
                orthogonalisation,
            ),
        ]
    }
}

pub(super) fn bench(options: &CaseOptions, json: bool, runtime: &Runtime) -> Result<u8> {
    let loaded = on_root(|| Loaded::new(&options.case, &options.set))?;
    let (setup, mut site) = Input::load(loaded.as_ref(), runtime)?.distribute(runtime);
    let (kernels, bandwidth) = (site.accept(&setup, Bench(&setup, runtime)), bandwidth());
    let vertices = setup.vertices / edgewind_partition::World::get().size();
    let measure = |(kernel, bytes, seconds): (_, usize, f64)| Measurement {
        kernel,
        nanoseconds_a_vertex: 1e9 * seconds / vertices as f64,
        bytes_a_vertex: bytes as f64 / vertices as f64,
        share_of_bandwidth: bytes as f64 / seconds / bandwidth,
    };
    let report = Report {
        vertices,
        bandwidth,
        kernels: kernels.into_iter().map(measure).collect(),
    };
    on_root(|| {
        if json {
            print_json(&report)
        } else {
            print(&report)
        }
    })?;
    Ok(0)
}

impl std::fmt::Display for Report {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        writeln!(
            out,
            "{} vertices on a core, which streams {:.1} GB/s",
            self.vertices,
            self.bandwidth / 1e9
        )?;
        write!(
            out,
            "kernel             ns a vertex  bytes a vertex  of the bandwidth"
        )?;
        self.kernels.iter().try_for_each(|one| {
            let percent = 100.0 * one.share_of_bandwidth;
            write!(
                out,
                "\n{:17}  {:11.1}  {:14.0}  {percent:15.0}%",
                one.kernel, one.nanoseconds_a_vertex, one.bytes_a_vertex
            )
        })
    }
}
