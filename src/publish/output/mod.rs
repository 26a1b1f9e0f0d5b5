//! Compare, stage, replace, prune. Entry point: [`Output`].
//!
//! Nothing in the output folder is touched until every changed file has been written in full
//! elsewhere. Each then arrives by a rename, so a reader or a kill never meets half a file.

mod commit;
mod compare;
mod copy;
mod disk;
mod edited;
mod ownership;
mod survey;
#[cfg(test)]
mod tests;
mod write_lock;

pub(crate) use compare::{Changes, Output};
pub(crate) use copy::LIST_PATH;
pub(super) use disk::folders_above;
pub(crate) use survey::is_owned;
pub(crate) use write_lock::WriteLock;
