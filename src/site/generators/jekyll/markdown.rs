//! How a Jekyll site reads Markdown, and where it has its pictures.

use crate::site::conventions::Dialect;
use crate::site::conventions::dialect::{
    Anchors, FrontMarkup, HtmlBlocks, Markup, Punctuation, comment_text,
};
use crate::site::conventions::pictures::{Nearby, PictureRules};
use crate::syntax::data::{Layers, Node};
use crate::syntax::html;

pub(super) fn dialect(config: &Layers<'_>) -> Dialect {
    let lists = |key, name| {
        config
            .at(key)
            .is_some_and(|list| list.texts().contains(&name))
    };
    let engine = config.text_at("markdown").unwrap_or("").to_lowercase();
    let engine = if engine.starts_with("commonmark") || engine == "gfm" {
        let is_smart = lists("commonmark.options", "SMART");
        Dialect {
            hard_breaks: lists("commonmark.options", "HARDBREAKS"),
            punctuation: is_smart.then(Punctuation::english),
            ..Dialect::commonmark()
        }
    } else {
        kramdown(config)
    };
    let separator = config.text_at("excerpt_separator");
    Dialect {
        emoji: lists("plugins", "jemoji") || lists("gems", "jemoji"),
        own_break: separator.and_then(comment_text).map(str::to_owned),
        // Liquid escapes nothing unless it is asked to.
        front: FrontMarkup {
            title: Markup::Html,
            summary: Markup::Markdown,
            description: Markup::Markdown,
        },
        ..engine
    }
}

/// The prefixes are those of the Chirpy theme, under their present and their former names.
pub(super) fn picture_rules(config: &Layers<'_>) -> PictureRules {
    let plugins = config.at("plugins").map(Node::texts).unwrap_or_default();
    let theme = config.text_at("theme").or(config.text_at("remote_theme"));
    let mut host = None;
    if theme.is_some_and(|name| name.contains("chirpy")) {
        host = config.text_at("cdn").or(config.text_at("img_cdn"));
    }
    PictureRules {
        nearby: if plugins.contains(&"jekyll-postfiles") {
            Nearby::Unknown
        } else {
            Nearby::Unpublished
        },
        prefix_keys: &["media_subpath", "img_path"],
        prefix_host: host.map(str::to_owned),
        ..PictureRules::default()
    }
}

fn kramdown(config: &Layers<'_>) -> Dialect {
    let mut dialect = Dialect::kramdown();
    let input = config.text_at("kramdown.input").unwrap_or("GFM");
    if input.eq_ignore_ascii_case("kramdown") {
        dialect.anchors = Anchors::Kramdown;
        dialect.tight_headings = true;
    } else {
        dialect.hard_breaks = config.flag_at("kramdown.hard_wrap") == Some(true);
    }
    if config.flag_at("kramdown.parse_block_html") == Some(true) {
        dialect.html_blocks = HtmlBlocks::ToEndTagWithMarkdown;
    }
    // Four names of entities or numbers of characters, in a list or between commas.
    let names = config.at("kramdown.smart_quotes").map(Node::texts);
    let names = names.unwrap_or_default().join(",");
    let quote = |name: &str| match name.parse::<u32>() {
        Ok(number) => html::plain_text(&format!("&#{number};")),
        Err(_) => html::plain_text(&format!("&{name};")),
    };
    let quotes: Vec<String> = names.split(',').map(str::trim).map(quote).collect();
    if let Ok([left, right, double @ ..]) = <[String; 4]>::try_from(quotes) {
        dialect.punctuation = Some(Punctuation {
            apostrophe: Some(right.clone()),
            ..Punctuation::english().with_quotes([left, right], double)
        });
    }
    dialect
}
