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

mod adopt;
mod ahead;
pub mod atom;
mod build;
mod config;
mod data;
mod date;
mod diagnostic;
mod diff;
mod feed;
mod files;
#[cfg(fuzzing)]
pub mod fuzzing;
mod git;
pub mod hook;
mod html;
mod identity;
mod iri;
mod limits;
mod liquid;
mod options;
mod output;
mod post;
mod preview;
mod render;
mod scaffold;
mod scan;
mod site;
mod slug;
mod source;
mod template;
mod value;
mod xml;

pub use adopt::{Adoption, adopt};
pub use build::{Report, build};
pub use date::Timestamp;
pub use diagnostic::{Diagnostic, Error, ErrorKind, Position, Severity};
pub use diff::{Diff, DiffEntry, diff};
pub use files::read_document;
pub use options::Options;
pub use post::{Absence, LeftOut};
pub use preview::{Preview, preview};
pub use scaffold::{Draft, InitOptions, Initialized, init, new_post};
