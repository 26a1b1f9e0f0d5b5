//! What git knows of the site. Entry points: [`Git`] and [`Repository`].

mod line_ends;
mod pages;
mod repository;
mod run;

pub(crate) use line_ends::as_stored;
pub(crate) use pages::{GitHubRepository, WORKFLOWS, deploys_to_pages};
pub(crate) use repository::Repository;
pub(crate) use run::{Git, fields, null_separated};
