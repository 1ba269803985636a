//! `edgewind bench`: each kernel's speed on a case's mesh, beside the memory's and the processor's.

use std::hint::black_box;
use std::time::Instant;

use edgewind_solver::{Arithmetic, Solver};
use serde::Serialize;

use super::{CaseOptions, print, print_json};
use crate::collective::Collective;
use crate::error::Result;
use crate::job::Input;
use crate::runtime::Runtime;

/// Far more than any cache holds.
const STREAMED_BYTES: usize = 1 << 29;
const REPEATS: usize = 21;

#[derive(Serialize)]
struct Measurement {
    kernel: &'static str,
    nanoseconds_a_vertex: f64,
    /// What the kernel must read and write if nothing stays in the cache from pass to pass.
    bytes_a_vertex: f64,
    share_of_bandwidth: f64,
    /// Where they are counted.
    operations_a_vertex: Option<f64>,
    share_of_arithmetic_peak: Option<f64>,
}

#[derive(Serialize)]
struct Report {
    vertices: usize,
    /// In bytes a second.
    bandwidth: f64,
    kernels: Vec<Measurement>,
}

fn seconds(work: &mut dyn FnMut()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Times kernels in turns with the memory, so that a change in the machine's load falls on both.
struct Stopwatch {
    streams: [Vec<f64>; 3],
    bandwidths: Vec<f64>,
    vertices: usize,
    arithmetic: [Arithmetic; 3],
    kernels: Vec<Measurement>,
}

impl Stopwatch {
    fn new(vertices: usize, arithmetic: [Arithmetic; 3]) -> Self {
        Self {
            arithmetic,
            streams: [1.0, 2.0, 3.0].map(|x| vec![x; STREAMED_BYTES / 24]),
            bandwidths: Vec::new(),
            vertices,
            kernels: Vec::new(),
        }
    }

    /// STREAM's triad (McCalpin), counted as two reads and a write. It also empties the cache.
    fn bandwidth(&mut self) -> f64 {
        let [a, b, c] = &mut self.streams;
        let mut triad = || {
            (a.iter_mut().zip(&*b).zip(&*c)).for_each(|((a, b), c)| *a = b + 3.0 * c);
            black_box(&mut *a);
        };
        let bandwidth = STREAMED_BYTES as f64 / seconds(&mut triad);
        self.bandwidths.push(bandwidth);
        bandwidth
    }

    fn measure(&mut self, kernel: &'static str, bytes: usize, work: &mut dyn FnMut()) {
        let turn = |_| {
            let (bandwidth, seconds) = (self.bandwidth(), seconds(work));
            (seconds, bytes as f64 / seconds / bandwidth)
        };
        let (times, shares) = (0..REPEATS).map(turn).unzip();
        let (time, counted) = (
            median(times),
            self.arithmetic.iter().find(|one| one.kernel == kernel),
        );
        self.kernels.push(Measurement {
            kernel,
            nanoseconds_a_vertex: 1e9 * time / self.vertices as f64,
            bytes_a_vertex: bytes as f64 / self.vertices as f64,
            share_of_bandwidth: median(shares),
            operations_a_vertex: counted.map(|one| one.operations as f64 / self.vertices as f64),
            share_of_arithmetic_peak: counted.map(|one| one.operations as f64 / time / one.peak),
        });
    }

    fn report(self) -> Report {
        Report {
            vertices: self.vertices,
            bandwidth: median(self.bandwidths),
            kernels: self.kernels,
        }
    }
}

/// Collective.
pub fn bench(options: &CaseOptions, json: bool, runtime: &Runtime) -> Result<u8> {
    let (comm, context) = (runtime.comm(), &runtime.context);
    let (setup, mesh) = Input::load(context, &options.load(comm)?)?.distribute(context);
    let solver = Solver::new(&context.numerics, mesh, setup.problem());
    let mut watch = Stopwatch::new(setup.vertices / comm.size(), solver.kernel_arithmetic());
    solver.for_each_kernel(|kernel, bytes, work| watch.measure(kernel, bytes, work));
    let report = watch.report();
    comm.root_does(|| {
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
            "kernel             ns a vertex  bytes a vertex  of the bandwidth  operations  of the peak"
        )?;
        self.kernels.iter().try_for_each(|one| {
            let percent = 100.0 * one.share_of_bandwidth;
            write!(
                out,
                "\n{:17}  {:11.1}  {:14.0}  {percent:15.0}%",
                one.kernel, one.nanoseconds_a_vertex, one.bytes_a_vertex
            )?;
            match one.operations_a_vertex.zip(one.share_of_arithmetic_peak) {
                Some((count, share)) => write!(out, "  {count:10.0}  {:10.0}%", 100.0 * share),
                None => Ok(()),
            }
        })
    }
}
