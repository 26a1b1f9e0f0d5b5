//! The site as it stands: its files, git, its generator's rules, and the settings made of them.

pub(crate) mod conventions;
pub(crate) mod files;
pub(crate) mod generators;
pub(crate) mod git;
pub(crate) mod hosts;
mod picture_files;
pub(crate) mod post_files;
pub(crate) mod settings;
