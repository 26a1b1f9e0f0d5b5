//! The page on which a writer checks each entry against its page. Entry point: [`PreviewPage`].
//!
//! It is opened from the disk, so it has no scripts, and reaches the built site's files by their
//! paths. Beside it lies a copy of each post's page, in which no script can run either.

mod additions;
mod entry_view;
mod local_files;
mod page;
mod page_copy;
mod posts;

pub(crate) use local_files::LocalFiles;
pub(crate) use page::PreviewPage;
pub(crate) use page_copy::FOLDER as COPIES_FOLDER;
