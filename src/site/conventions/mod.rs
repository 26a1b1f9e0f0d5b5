//! The terms in which a file of `site/generators` describes its generator.
//!
//! Entry points: [`Generator`] and [`Conventions`].

pub(crate) mod addresses;
pub(crate) mod build_steps;
pub(crate) mod config_files;
pub(crate) mod dialect;
mod generator;
pub(crate) mod packages;
pub(crate) mod pictures;
mod rules;
pub(crate) mod tag_syntax;

pub(crate) use dialect::Dialect;
pub(crate) use generator::{Clues, Configuration, Evidence, Generator};
pub(crate) use rules::{
    Address, Conventions, DraftStyle, FileRules, Page, PostPlaces, SiteFacts, SiteLanguage,
    TieOrder, Translation, permalink_in, split_at_commas,
};
pub(crate) use tag_syntax::{Reach, TagSyntax};
