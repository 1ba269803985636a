//! Work on each thread's block of vertices. Blocks never write to each other's data, so results
//! do not depend on timing.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Barrier, Mutex};
use std::time::{Duration, Instant};

/// Waking a thread takes longer than a coarse level's sweep, so an idle one looks for work for
/// this long, and then naps between looks.
const VIGIL: Duration = Duration::from_millis(20);
const NAP: Duration = Duration::from_micros(500);

/// Starts the threads, of which the caller is the first. `prepare` runs on each of them.
pub fn start(count: usize, prepare: fn()) -> Result<(), rayon::ThreadPoolBuildError> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(count);
    pool.use_current_thread().build_global()?;
    // A thread must be serving before it takes any job, or it might begin to in the middle of one.
    let ready = Arc::new(Barrier::new(count));
    let arrival = ready.clone();
    rayon::spawn_broadcast(move |thread| {
        if thread.index() > 0 {
            prepare();
            arrival.wait();
            serve();
        }
    });
    prepare();
    ready.wait();
    Ok(())
}

fn serve() -> ! {
    let mut last_work = Instant::now();
    loop {
        if help() {
            last_work = Instant::now();
        } else if last_work.elapsed() > VIGIL {
            std::thread::sleep(NAP);
        }
    }
}

/// Does a job that is waiting, or else offers the core to other processes. Says if there was one.
fn help() -> bool {
    let has_worked = rayon::yield_now() == Some(rayon::Yield::Executed);
    if !has_worked {
        std::thread::yield_now();
    }
    has_worked
}

/// Calls `work` on every item, side by side. Allocates nothing.
pub fn each<Item>(items: impl Iterator<Item = Item> + Send, work: impl Fn(Item) + Sync) {
    let (count, items) = (items.size_hint().0, Mutex::new(items));
    let next = || items.lock().expect("a panic ends the program").next();
    side_by_side(count, &|| std::iter::from_fn(next).for_each(&work));
}

/// Not generic, so that the scheduler is compiled only once.
fn side_by_side(copies: usize, job: &(dyn Fn() + Sync)) {
    if copies <= 1 {
        return job();
    }
    let is_done = AtomicBool::new(false);
    let own = || {
        job();
        // Left to itself, `join` would fall asleep.
        while !is_done.load(Ordering::Acquire) {
            help();
        }
    };
    rayon::join(own, || {
        let _done = SetOnDrop(&is_done);
        side_by_side(copies - 1, job);
    });
}

struct SetOnDrop<'a>(&'a AtomicBool);

impl Drop for SetOnDrop<'_> {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Release);
    }
}

/// Calls `work` on each of the [`pieces`] of `data`, with its range.
pub fn in_blocks<T: Send>(
    data: &mut [T],
    starts: &[u32],
    work: impl Fn(&mut [T], Range<usize>) + Sync,
) {
    each(pieces(data, starts).zip(starts), |(piece, &start)| {
        work(piece, start as usize..start as usize + piece.len());
    });
}

/// What `make` makes of each item, side by side.
pub fn map_each<Item: Send, T: Send>(
    items: impl Iterator<Item = Item>,
    make: impl Fn(Item) -> T + Sync,
) -> Vec<T> {
    let mut slots: Vec<_> = items.map(|item| (Some(item), None)).collect();
    each(slots.iter_mut(), |(item, made)| {
        *made = item.take().map(&make)
    });
    slots.into_iter().filter_map(|(_, made)| made).collect()
}

/// Cuts `data` at `starts`, which begin with zero. What lies past the last is left out.
pub fn pieces<'a, T>(
    mut data: &'a mut [T],
    starts: &'a [u32],
) -> impl Iterator<Item = &'a mut [T]> {
    starts.windows(2).map(move |ends| {
        let (piece, rest) = std::mem::take(&mut data).split_at_mut((ends[1] - ends[0]) as usize);
        data = rest;
        piece
    })
}
