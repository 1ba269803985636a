//! The only module that talks to MPI.
//!
//! A process that no launcher started is a world of one and leaves MPI alone, which saves its
//! start-up time. Only the thread that called [`World::run`] may communicate.

mod messages;
mod traffic;
mod waiting;

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};

use bytemuck::Pod;
use mpi::collective::SystemOperation;
use mpi::request::scope;
use mpi::topology::{Color, SimpleCommunicator};
use mpi::traits::*;

pub(crate) use messages::Swap;
pub use traffic::Traffic;

/// Open MPI, MPICH's Hydra and PMIx each set one of these in the processes that they start.
const LAUNCHED: [&str; 3] = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "PMIX_RANK"];
/// Each launcher's own count of the processes that it started.
const LAUNCHED_SIZE: [&str; 3] = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"];

/// Known to all threads, since any of them may have to end the job.
static HAS_PEERS: AtomicBool = AtomicBool::new(false);
thread_local! {
    static WORLD: Cell<World> = const { Cell::new(World { rank: 0, size: 1 }) };
    static GROUP: RefCell<Option<Rc<SimpleCommunicator>>> = const { RefCell::new(None) };
}

/// The ranks that work on one solution: all of the job's, or one group of them.
#[derive(Clone, Copy, Debug)]
pub struct World {
    rank: usize,
    size: usize,
}

fn everyone() -> Rc<SimpleCommunicator> {
    let group = GROUP.with_borrow(Clone::clone);
    group.expect("a world of one does not communicate")
}

/// Does `job` in the world of `group`.
fn within<T>(group: SimpleCommunicator, job: impl FnOnce() -> T) -> T {
    let world = WORLD.replace(World {
        rank: group.rank() as usize,
        size: group.size() as usize,
    });
    let outer = GROUP.replace(Some(Rc::new(group)));
    let result = job();
    WORLD.set(world);
    GROUP.set(outer);
    result
}

impl World {
    /// Runs `job` with MPI started, if a launcher started this process. A panic on any rank then
    /// ends all of them with exit code 1. Fails if the launcher is not this MPI library's.
    pub fn run<T>(job: impl FnOnce() -> T) -> Result<T, String> {
        let variable = |name: &&str| std::env::var(name).ok();
        let launched_size = LAUNCHED_SIZE.iter().find_map(variable);
        let launched_size: usize = launched_size.and_then(|n| n.parse().ok()).unwrap_or(1);
        let launched = launched_size > 1 || LAUNCHED.iter().find_map(variable).is_some();
        let start = || mpi::initialize_with_threading(mpi::Threading::Funneled);
        let universe = launched.then(start).flatten();
        let all = universe.as_ref().map(|(universe, _)| universe.world());
        let all = all.filter(|all| all.size() > 1);
        if all.is_none() && launched_size > 1 {
            return Err(format!(
                "the launcher started {launched_size} processes, but MPI does not connect them, \
                 so each would solve the whole case. Use the launcher of the MPI library that \
                 this program was built with"
            ));
        }
        HAS_PEERS.store(all.is_some(), Ordering::Relaxed);
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            report(panic);
            if HAS_PEERS.load(Ordering::Relaxed) {
                SimpleCommunicator::world().abort(1);
            }
            std::process::exit(1);
        }));
        Ok(match all {
            Some(all) => within(all, job),
            None => job(),
        })
    }

    pub fn get() -> Self {
        WORLD.get()
    }

    /// Does `job` with the ranks that give the same `group` as a world of their own. Collective.
    pub fn in_group<T>(self, group: usize, job: impl FnOnce() -> T) -> T {
        if self.size == 1 {
            return job();
        }
        let group = everyone().split_by_color(Color::with_value(group as i32));
        within(group.expect("every rank has a group"), job)
    }

    /// Does `job` with the ranks of each node as a world of their own. Collective.
    pub fn on_node<T>(self, job: impl FnOnce() -> T) -> T {
        match self.size {
            1 => job(),
            _ => within(everyone().split_shared(0), job),
        }
    }

    pub fn rank(self) -> usize {
        self.rank
    }

    pub fn size(self) -> usize {
        self.size
    }

    pub fn is_root(self) -> bool {
        self.rank == 0
    }

    pub fn sum<const N: usize>(self, values: [f64; N]) -> [f64; N] {
        self.reduce(values, SystemOperation::sum())
    }

    pub fn max<const N: usize>(self, values: [f64; N]) -> [f64; N] {
        self.reduce(values, SystemOperation::max())
    }

    /// Whether `condition` holds on any rank.
    pub fn any(self, condition: bool) -> bool {
        self.max([f64::from(condition)])[0] > 0.0
    }

    pub fn sum_into(self, values: &[f64], sums: &mut [f64]) {
        self.reduce_into(values, sums, SystemOperation::sum());
    }

    fn reduce<const N: usize>(self, values: [f64; N], operation: SystemOperation) -> [f64; N] {
        let mut results = values;
        self.reduce_into(&values, &mut results, operation);
        results
    }

    fn reduce_into(self, values: &[f64], results: &mut [f64], operation: SystemOperation) {
        if self.size == 1 {
            return results.copy_from_slice(values);
        }
        traffic::count(|traffic| traffic.reductions += 1.0);
        let all = everyone();
        traffic::waiting(|| match waiting::is_crowded() {
            true => scope(|scope| {
                waiting::finish(all.immediate_all_reduce_into(scope, values, results, operation));
            }),
            false => all.all_reduce_into(values, results, operation),
        });
    }

    /// Every rank's `value`, in rank order.
    pub fn all_gather<T: Pod>(self, value: T) -> Vec<T> {
        let mut values = vec![value; self.size];
        if self.size > 1 {
            let bytes = bytemuck::cast_slice_mut::<T, u8>(&mut values);
            everyone().all_gather_into(bytemuck::bytes_of(&value), bytes);
        }
        values
    }
}
