//! A file that all ranks write together, each its own piece of every array.

use std::path::Path;

use edgewind_io::{Filler, Unfinished};
use edgewind_partition::Communicator;

use crate::collective::Collective;
use crate::error::Result;

/// Replaces `path` atomically. The root makes its `frame`, and each rank gives its `pieces` of the
/// gaps. If some rank cannot reach the file, the root writes them all. Collective.
pub fn write_shared(
    comm: &Communicator,
    path: &Path,
    frame: impl FnOnce() -> Result<Unfinished>,
    pieces: impl IntoIterator<Item = Vec<u8>>,
) -> Result<()> {
    let file = comm.on_root(frame)?;
    let name: String = comm.broadcast_value(file.as_ref().map(Unfinished::name).as_ref());
    let gaps = comm.broadcast(
        file.as_ref()
            .map_or(Vec::new(), |file| file.gaps().to_vec()),
    );
    let filler = Filler::open(path, &name);
    let is_shared = !comm.any(filler.is_err());
    let filler = comm.agree(
        (is_shared || comm.is_root())
            .then_some(filler)
            .transpose()
            .map_err(Into::into),
    )?;

    let mut outcome = Ok(());
    let mut put = |start: u64, bytes: &[u8]| {
        if let (Some(filler), true) = (&filler, outcome.is_ok()) {
            outcome = filler.put(start, bytes);
        }
        start + bytes.len() as u64
    };
    for (piece, [start, end]) in pieces.into_iter().zip(gaps) {
        let lengths = comm.all_gather(piece.len() as u64);
        assert_eq!(
            start + lengths.iter().sum::<u64>(),
            end,
            "the pieces fill their gap"
        );
        if is_shared {
            put(start + lengths[..comm.rank()].iter().sum::<u64>(), &piece);
        } else {
            comm.funnel([piece], |all| {
                all.fold(start, |start, piece| put(start, &piece))
            });
        }
    }
    // The root's own writes are synced with the frame.
    let others = filler.filter(|_| !comm.is_root());
    comm.agree(
        outcome
            .and_then(|()| others.map_or(Ok(()), Filler::sync))
            .map_err(Into::into),
    )?;
    comm.root_does(|| Ok(file.map_or(Ok(()), Unfinished::finish)?))
}
