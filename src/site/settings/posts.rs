//! The settings that decide how a file is read as a post.

use super::fields::FieldKeys;
use super::permalink::Permalink;
use crate::atom::HashAlgorithm;
use crate::diagnostic::Findings;
use crate::site::conventions::dialect::FrontMarkup;
use crate::site::conventions::{SiteFacts, TieOrder};
use crate::syntax::data::{Headers, Node};

pub(crate) struct PostSettings {
    pub permalink: Permalink,
    pub updated_from_git: bool,
    pub field_keys: FieldKeys,
    /// The digests that each local enclosure gets.
    pub hashes: Vec<HashAlgorithm>,
    /// `Key: value` lines at a post's top are a header whatever their keys.
    pub headers: Headers,
    /// Whether dollars mark formulas in a post that does not say.
    pub math: bool,
    pub markup: FrontMarkup,
    /// Why a link that follows the generator's usual rule is only a guess, if it is.
    pub link_doubt: Option<String>,
    /// The generator takes the zone of the machine that it runs on, and nothing names one.
    pub zone_is_unknown: bool,
    pub ties: TieOrder,
}

impl PostSettings {
    pub(super) fn read(config: Node<'_>, facts: &SiteFacts<'_>, findings: &mut Findings) -> Self {
        const SOURCES: [(&str, bool); 2] = [("front_matter", false), ("git", true)];
        let permalink = config
            .get("permalink")
            .and_then(|node| findings.keep(Permalink::read(node)));
        let from_git = config
            .get("updated")
            .and_then(|node| findings.keep(node.choice(&SOURCES)));
        let math = config
            .get("math")
            .and_then(|node| findings.keep(node.flag()));
        let hashes = config
            .get("link_extensions")
            .map(|table| hashes(table, findings));
        let field_keys = config
            .get("front_matter")
            .map(|table| FieldKeys::read(table, findings));
        let zone = config
            .get("timezone")
            .or(facts.timezone)
            .and_then(Node::as_text);
        let names_zone = zone.is_some_and(|name| !name.trim().is_empty());
        Self {
            permalink: permalink.unwrap_or(Permalink::Usual),
            updated_from_git: from_git.unwrap_or(false),
            field_keys: field_keys.unwrap_or_default(),
            hashes: hashes.unwrap_or_default(),
            headers: facts.headers,
            link_doubt: facts.link_doubt.clone(),
            zone_is_unknown: facts.uses_machine_zone && !names_zone,
            ties: facts.ties,
            markup: facts.dialect.front,
            math: math.unwrap_or(facts.dialect.math),
        }
    }
}

fn hashes(table: Node<'_>, findings: &mut Findings) -> Vec<HashAlgorithm> {
    table.check_keys(&["hashes"], findings);
    let choices = HashAlgorithm::ALL.map(|algorithm| (algorithm.name(), algorithm));
    let listed = table.get("hashes").map(Node::items).unwrap_or_default();
    listed
        .into_iter()
        .filter_map(|node| findings.keep(node.choice(&choices)))
        .collect()
}
