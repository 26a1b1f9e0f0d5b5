//! The settings of Hexo's Markdown engines.

use crate::site::conventions::Dialect;
use crate::site::conventions::dialect::{Anchors, FrontMarkup, Markup, Punctuation};
use crate::site::conventions::packages::Packages;
use crate::syntax::data::Layers;

/// The engine is the plugin that the site has installed.
pub(super) fn dialect(config: &Layers<'_>, packages: &Packages) -> Dialect {
    let engine = if packages.has_any_like("hexo-renderer-markdown-it") {
        let is_on = |key| config.flag_at(key) != Some(false);
        Dialect {
            hard_breaks: is_on("markdown.render.breaks"),
            punctuation: is_on("markdown.render.typographer").then(Punctuation::english),
            anchors: Anchors::CasedWords,
            ..Dialect::markdown_it()
        }
    } else if packages.has("hexo-renderer-pandoc") {
        Dialect {
            punctuation: Some(Punctuation::english()),
            ..Dialect::unknown()
        }
    } else {
        marked(config, packages.major_version("hexo-renderer-marked"))
    };
    Dialect {
        emoji: packages.has_any_like("emoji"),
        front: FrontMarkup {
            title: Markup::Plain,
            summary: Markup::Html,
            description: Markup::Html,
        },
        ..engine
    }
}

/// `version` is that of hexo-renderer-marked, whose engine came to CommonMark step by step.
fn marked(config: &Layers<'_>, version: Option<u32>) -> Dialect {
    let is_on = |key| config.flag_at(key) != Some(false);
    let is_before = |major| version.is_some_and(|version| version < major);
    let mut punctuation = Punctuation::english();
    let quotes = config.text_at("marked.quotes").unwrap_or("").chars();
    let quotes: Vec<String> = quotes.map(String::from).collect();
    if let Ok([left, right, single @ ..]) = <[String; 4]>::try_from(quotes) {
        punctuation = punctuation.with_quotes(single, [left, right]);
        punctuation.apostrophe = punctuation.right_single.clone();
    }
    Dialect {
        hard_breaks: is_on("marked.breaks"),
        punctuation: is_on("marked.smartypants").then_some(punctuation),
        // The plugin finds a definition by the line break before it.
        definition_lists: is_on("marked.descriptionLists") && is_on("marked.breaks"),
        anchors: match config.text_at("marked.modifyAnchors") {
            Some("1") => Anchors::LowerCaseWords,
            _ => Anchors::CasedWords,
        },
        loose_emphasis: is_before(4),
        spaces_in_addresses: is_before(1),
        ..Dialect::marked()
    }
}
