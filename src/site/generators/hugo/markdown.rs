//! Hugo's settings for Goldmark, its Markdown engine.

use super::config::Hugo;
use crate::site::conventions::Dialect;
use crate::site::conventions::dialect::{Anchors, FrontMarkup, Markup, Punctuation};
use crate::syntax::data::Node;
use crate::syntax::html;

impl Hugo {
    pub(super) fn dialect(&self) -> Dialect {
        let anchors = self
            .goldmark("parser.autoidtype")
            .or_else(|| self.goldmark("parser.autoheadingidtype"));
        Dialect {
            hard_breaks: self.flag("markup.goldmark.renderer.hardwraps"),
            math: self.flag("params.math")
                || self.flag("markup.goldmark.extensions.passthrough.enable"),
            omits_html: self.omits_html(),
            punctuation: self.punctuation(),
            emoji: self.flag("enableemoji"),
            anchors: match anchors.and_then(Node::as_text) {
                Some("github-ascii") => Anchors::GitHubAscii,
                Some("blackfriday") => Anchors::Words,
                _ => Anchors::GitHub,
            },
            definition_lists: !self.is_off("extensions.definitionlist"),
            front: FrontMarkup {
                summary: Markup::Markdown,
                ..FrontMarkup::default()
            },
            ..Dialect::goldmark()
        }
    }

    fn goldmark(&self, path: &str) -> Option<Node<'_>> {
        self.at(&format!("markup.goldmark.{path}"))
    }

    fn is_off(&self, path: &str) -> bool {
        self.goldmark(path).and_then(Node::as_flag) == Some(false)
    }

    /// Goldmark leaves raw HTML out unless it is allowed. In doubt the HTML is kept.
    fn omits_html(&self) -> bool {
        if let Some(is_allowed) = self.goldmark("renderer.unsafe").and_then(Node::as_flag) {
            return !is_allowed;
        }
        let merges = ["_merge", "markup._merge", "markup.goldmark._merge"];
        let theme_has_a_say = merges.iter().any(|key| self.at(key).is_some());
        // The engine before Goldmark kept HTML, and its sites name their file `config`.
        let uses_goldmark = self.has_file_named_hugo() || self.at("markup.goldmark").is_some();
        uses_goldmark && !theme_has_a_say
    }

    fn punctuation(&self) -> Option<Punctuation> {
        if self.is_off("extensions.typographer")
            || self.flag("markup.goldmark.extensions.typographer.disable")
        {
            return None;
        }
        let mut punctuation = Punctuation::english();
        for (key, sign) in [
            ("leftsinglequote", &mut punctuation.left_single),
            ("rightsinglequote", &mut punctuation.right_single),
            ("apostrophe", &mut punctuation.apostrophe),
            ("leftdoublequote", &mut punctuation.left_double),
            ("rightdoublequote", &mut punctuation.right_double),
            ("endash", &mut punctuation.two_hyphens),
            ("emdash", &mut punctuation.three_hyphens),
            ("ellipsis", &mut punctuation.three_dots),
        ] {
            let own = self.goldmark(&format!("extensions.typographer.{key}"));
            if let Some(markup) = own.and_then(Node::as_text) {
                *sign = Some(html::plain_text(markup));
            }
        }
        Some(punctuation)
    }
}
