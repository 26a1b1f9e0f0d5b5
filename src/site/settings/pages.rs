//! `write_pages`, and the settings that cannot be used with it.

use super::built::BuiltSettings;
use super::folders::PageSource;
use crate::diagnostic::{Code, Findings};
use crate::site::conventions::{Configuration, Generator, SiteFacts};
use crate::syntax::data::Node;

const KEY: &str = "write_pages";

impl PageSource {
    /// `has_generator` is whether the site's files show one.
    pub(super) fn read(
        config: Node<'_>,
        built: Option<&BuiltSettings>,
        has_generator: bool,
        findings: &mut Findings,
    ) -> Self {
        let is_on = |node: &Node<'_>| findings.keep(node.flag()) == Some(true);
        let Some(node) = config.get(KEY).filter(is_on) else {
            let is_searched = built.is_some_and(|built| built.find);
            return if is_searched {
                Self::BuiltSite
            } else {
                Self::Unseen
            };
        };
        let (cause, help) = if has_generator && config.text_at("generator") != Some("none") {
            (
                "this site's generator writes its pages",
                "remove `write_pages`; if no generator builds this site, set `generator = \"none\"`",
            )
        } else if built.is_some() {
            (
                "the built site has pages already",
                "remove `write_pages`, or else `--built` and the [built] table",
            )
        } else if config.get("encrypt").is_some() {
            (
                "the pages would show what the feed encrypts",
                "remove `write_pages`, or the [encrypt] table",
            )
        } else {
            return Self::Atomgen;
        };
        let message = format!("`{KEY}` cannot be used, because {cause}");
        findings.push(node.error(Code::BadValue, message, help));
        Self::Unseen
    }
}

/// Whether some program builds the site, even one whose rules atomgen does not have.
pub(crate) fn shows_a_generator(generator: &Generator, facts: &SiteFacts<'_>) -> bool {
    generator.configuration != Configuration::None || facts.link_doubt.is_some()
}
