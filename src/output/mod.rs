//! The files of a result folder. The root writes all but the large arrays. What changes with each step is kept
//! by an observer of the solve.

pub mod checkpoint;
mod fields;
mod folder;
pub mod history;
mod loading;
mod pictures;
mod progress;
mod sensitivity;
mod shared_file;
mod snapshots;
mod summary;
mod surface;
mod transition;

pub use checkpoint::Checkpoints;
pub use fields::Volume;
pub use folder::{
    CHECKPOINT, Folder, GRADIENT, PREVIOUS_CHECKPOINT, SENSITIVITY, SUMMARY, clear_cycle,
    clear_results, write_json, write_report, write_text,
};
pub use history::History;
pub use progress::{Display, log_hierarchy};
pub use snapshots::Snapshots;
pub use summary::{BusySeconds, Communication, Seconds, Summary, exit_code};
pub use surface::Surface;
pub use transition::LayerEvents;
