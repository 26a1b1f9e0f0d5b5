//! The tests that need nothing but Rust and git: a module for each feature, over one small harness.

mod adopting;
mod atom_keys;
mod body_cache;
mod building;
mod command_line;
mod dialects;
mod example_site;
mod faults;
mod further_feeds;
mod generators;
mod guesses;
mod harness;
mod hidden;
mod histories;
mod hook;
mod ids;
mod library;
mod limits;
mod markup;
mod post_folders;
mod properties;
mod reading;
mod security;
mod template_tags;
mod validating;
