//! The syntaxes that values are written in.

use std::ops::Range;

use super::reader::Reader;
use super::tree::Tree;
use super::{json, script, toml, yaml};
use crate::diagnostic::{Diagnostic, Findings};
use crate::syntax::source::Source;

#[derive(Debug, Clone, Copy)]
pub(super) enum Syntax {
    Yaml,
    Toml,
    Json,
    /// The members of a JSON object, without its braces.
    JsonMembers,
    JavaScript,
}

impl Syntax {
    pub(super) fn read(
        self,
        source: &Source,
        range: Range<usize>,
        findings: &mut Findings,
    ) -> Result<Tree, Diagnostic> {
        let mut reader = Reader { source, findings };
        match self {
            Self::Yaml => yaml::read(&mut reader, range),
            Self::Toml => toml::read(&mut reader, range),
            Self::JsonMembers => json::read_members(&mut reader, range),
            Self::JavaScript => Ok(script::read_front_matter(source, range)),
            Self::Json => json::read(&mut reader, range),
        }
    }
}
