//! Which id each post has, now and for good. Entry point: [`assign()`].

pub(crate) mod adopt;
mod assign;
mod assignment;
mod given_ids;
mod id_rule;
mod kept;
mod lock;
mod matching;
mod mint;
mod shared_documents;
mod undated;
mod warnings;

pub(crate) use assign::{Assigning, assign};
pub(crate) use assignment::{Assignment, TrackedPost};
pub(crate) use kept::{FeedIds, ItemId, Keeper, KeptFeed, KeptSummary, Subject};
pub(crate) use lock::{FILE as LOCK_FILE, Lock, Record, Seal, StoredLock, last_committed};
