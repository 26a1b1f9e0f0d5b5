//! `atomgen.lock`: what it holds, and its text. `docs/ids.md` describes the format.

mod contents;
mod history;
mod kept;
mod read;
mod reverts;
mod stored;
mod write;

pub(crate) use contents::{FILE, Lock, Record, Seal, State};
pub(super) use history::first_holder;
pub(crate) use history::last_committed;
pub(super) use kept::{Evidence, IdStyle, KeptIds, MAIN_STYLE};
pub(super) use reverts::{recover_after_reverts, redate_after_reverts, reverted_records};
pub(crate) use stored::StoredLock;
pub(crate) use write::write;
