//! Atom feeds for Markdown blogs: always valid, with ids that never change.
//!
//! [`build()`] does what `atomgen build` does. To write or check Atom without a blog, see [`atom`].
//! The library never prints or exits: findings come back as [`Diagnostic`]s.
//!
//! ```
//! # let site = tempfile::tempdir()?;
//! # let root = site.path();
//! use std::fs;
//!
//! fs::write(root.join("atomgen.toml"), "url = 'https://example.org/'\ntitle = 'Notes'\nauthor = 'A. Writer'")?;
//! fs::create_dir(root.join("posts"))?;
//! fs::write(root.join("posts/2024-03-01-hello.md"), "# Hello\n\nA *first* post.")?;
//!
//! let report = atomgen::build(&atomgen::Options::new(root))?;
//!
//! assert_eq!((report.feed.as_str(), report.entries), ("public/feed.atom", 1));
//! let feed = fs::read_to_string(root.join(&report.feed))?;
//! assert!(feed.contains("<id>tag:example.org,2024-03-01:posts/2024-03-01-hello</id>"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![deny(clippy::print_stdout, clippy::print_stderr, clippy::exit)]
#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::panic))]

// Each folder imports only from those above it in docs/code-map.md.
pub mod atom;
mod body;
mod built;
mod commands;
mod diagnostic;
#[cfg(fuzzing)]
pub mod fuzzing;
mod identity;
mod posts;
mod publish;
mod site;
mod syntax;

/// The examples of the manual are compiled and run with the other doctests.
#[cfg(all(doctest, feature = "atom_syndication"))]
#[doc = include_str!("../docs/library.md")]
struct Manual;

pub use body::{Reason, Removal};
pub use commands::adopt::{Adoption, adopt};
pub use commands::build::{Report, build};
pub use commands::diff::{Diff, DiffEntry, diff};
pub use commands::explain::{Explanation, explain};
pub use commands::hook;
pub use commands::init::{InitOptions, Initialized, init};
pub use commands::new_post::{Draft, new_post};
pub use commands::options::Options;
pub use commands::preview::{Preview, preview};
pub use commands::take_over::{TakeOver, take_over};
pub use diagnostic::{Diagnostic, Error, ErrorKind, Position, Severity};
pub use posts::{Absence, LeftOut};
pub use publish::replace::{EditedFeed, KeptId};
pub use site::files::read_document;
pub use syntax::date::Timestamp;
