//! What the process has to work with: its clock, its threads, its instructions and its signals.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use edgewind_partition::World;
use signal_hook::consts::{SIGINT, SIGTERM, SIGUSR1, SIGXFSZ};

use crate::failure::{Failure, Result, bad_input};
use crate::memory::Room;
use crate::number::InstructionSet;

/// Names a narrower instruction set than the widest that the processor has.
const SIMD_VARIABLE: &str = "EDGEWIND_SIMD";

#[derive(Clone)]
pub struct Runtime {
    started: Instant,
    pub threads: usize,
    pub instructions: InstructionSet,
    pub room: Room,
    signalled: Arc<AtomicBool>,
}

impl Runtime {
    /// Collective. All ranks get the same number of threads.
    pub fn new(started: Instant, threads: Option<usize>) -> Result<Self> {
        let world = World::get();
        let cores = -world.max([-(free_cores() as f64)])[0] as usize;
        world.set_crowded(cores == 0);
        let threads = threads.unwrap_or(cores.max(1));
        // This thread works too, and is the only one that calls MPI.
        let is_pool_missing =
            crate::threads::start(threads, crate::number::flush_subnormals).is_err();
        if world.any(is_pool_missing) {
            return Err(Failure::Machine(format!(
                "cannot start {threads} threads; ask for fewer with --threads"
            )));
        }

        let wanted = std::env::var(SIMD_VARIABLE)
            .ok()
            .filter(|name| !name.is_empty());
        let instructions = InstructionSet::available()
            .filter(|set| wanted.as_ref().is_none_or(|name| name == set.name()))
            .last();
        let (false, Some(instructions)) = (world.any(instructions.is_none()), instructions) else {
            let names: Vec<_> = InstructionSet::available()
                .map(InstructionSet::name)
                .collect();
            return Err(bad_input!(
                "{SIMD_VARIABLE} names no instruction set that all ranks have; this one has {}",
                names.join(", ")
            ));
        };

        let signalled = Arc::new(AtomicBool::new(false));
        for signal in [SIGINT, SIGTERM, SIGUSR1] {
            signal_hook::flag::register(signal, signalled.clone())
                .expect("these signals can be caught");
        }
        // Caught, this signal turns a limit on file sizes from a silent death into a failed write.
        signal_hook::flag::register(SIGXFSZ, Arc::default()).expect("this signal can be caught");
        Ok(Self {
            started,
            threads,
            instructions,
            room: Room::find(),
            signalled,
        })
    }

    /// For one of so many equal groups of the ranks.
    pub fn shared_by(&self, groups: usize) -> Self {
        Self {
            room: self.room.shared_by(groups),
            ..self.clone()
        }
    }

    /// Since the program started.
    pub fn seconds(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    /// Whether any rank has been asked to stop, and whether either of two times has passed on any.
    /// Collective.
    pub fn check(&self, times: [f64; 2]) -> [bool; 3] {
        // Each rank has its own clock, so the verdicts are shared, and not the times.
        let (signalled, now) = (self.signalled.load(Ordering::Relaxed), self.seconds());
        let own = [signalled, now >= times[0], now >= times[1]];
        World::get().max(own.map(f64::from)).map(|any| any > 0.0)
    }

    /// Collective.
    pub fn is_interrupted(&self) -> bool {
        self.check([f64::INFINITY; 2])[0]
    }
}

/// The cores that this rank is bound to, shared fairly among the ranks that are bound to them too.
/// Zero if there are more such ranks than cores.
fn free_cores() -> usize {
    let bound = std::thread::available_parallelism().map_or(1, usize::from);
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status
        .lines()
        .find(|line| line.starts_with("Cpus_allowed:"))
        .unwrap_or_default();
    let own = BuildHasherDefault::<DefaultHasher>::default().hash_one(mask);
    let masks = World::get().on_node(|| World::get().all_gather(own));
    bound / masks.iter().filter(|&&mask| mask == own).count()
}
