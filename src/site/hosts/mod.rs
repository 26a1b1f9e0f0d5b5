//! How the site is deployed today, as its own files say. None of them is ever changed.

mod adding;
mod published;
mod workflows;

pub(crate) use adding::{RELEASE, step_to_add};
pub(crate) use published::unpublished_output;
pub(crate) use workflows::{commits_lock, publishing_workflows};
