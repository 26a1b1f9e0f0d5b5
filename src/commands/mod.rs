//! The public operations, a file each. `build` is the pipeline.

pub(crate) mod adopt;
pub(crate) mod build;
mod callback;
pub(crate) mod diff;
pub(crate) mod explain;
pub mod hook;
pub(crate) mod init;
mod lock_keeping;
mod lost_lock;
pub(crate) mod new_post;
pub(crate) mod open_site;
pub(crate) mod options;
pub(crate) mod preview;
mod replacing;
mod starter;
pub(crate) mod take_over;
