//! What git knows of the site. Entry points: [`Git`] and [`Repository`].

mod pages;
mod repository;
mod run;

pub(crate) use pages::{GitHubRepository, WORKFLOWS};
pub(crate) use repository::Repository;
pub(crate) use run::{Git, fields, null_separated};
