//! The files of a result folder. Only the root writes.

mod checkpoint;
mod fields;
mod folder;
mod history;
mod pictures;
mod progress;
mod snapshots;
mod solution;
mod summary;
mod surface;

pub use fields::Volume;
pub use folder::{
    CHECKPOINT, Folder, PREVIOUS_CHECKPOINT, SUMMARY, clear_results, write_json, write_report,
    write_text,
};
pub use history::{History, Row};
pub use progress::{Display, log_hierarchy};
pub use snapshots::Snapshots;
pub use solution::{Clock, Past, Progress, Solution};
pub use summary::{Communication, Seconds, Status, Summary};
pub use surface::Surface;
