//! Edits the generator's own feeds in place. Entry point: [`Replacement`].
//!
//! Only ids, broken links and bodies are put into a feed's text, so all else survives without
//! being understood. A feed is read twice, and none stays in memory:
//!
//! 1. Before the posts are rendered, `items` says what each item is, and the lock gives its id.
//! 2. Each body that an item needs waits in `bodies`.
//! 3. `edit` puts them in, through `merge`, which keeps whatever only the generator's text had.

mod bodies;
mod edit;
mod faults;
mod hidden;
mod item_text;
mod items;
mod letters;
mod markup;
mod merge;
mod replacement;
mod report;
mod splice;
mod survey;

pub(crate) use faults::Faults;
pub(crate) use replacement::{Replacement, Replacing};
pub use report::{EditedFeed, KeptId};
