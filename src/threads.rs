//! Work on each thread's block of vertices. Blocks never write to each other's data, so results
//! do not depend on timing.

use std::ops::Range;
use std::sync::Mutex;

/// Calls `work` on every item, side by side. Allocates nothing.
pub fn each<Item>(items: impl Iterator<Item = Item> + Send, work: impl Fn(Item) + Sync) {
    let (count, items) = (items.size_hint().0, Mutex::new(items));
    let next = || items.lock().expect("a panic ends the program").next();
    side_by_side(count, &|| std::iter::from_fn(next).for_each(&work));
}

/// Not generic, so that the scheduler is compiled only once.
fn side_by_side(copies: usize, job: &(dyn Fn() + Sync)) {
    match copies {
        0 | 1 => job(),
        _ => _ = rayon::join(job, || side_by_side(copies - 1, job)),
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
