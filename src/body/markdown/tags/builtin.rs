//! The tags and shortcodes that come with Jekyll, Hugo, Hexo and Pelican's Liquid tags.

use super::arguments::Arguments;
use super::context::TagContext;
use super::expander::Expander;
use super::tag::{Family, Tag};
use super::{code, media, splice};
use crate::body::markdown::addresses::Naming;
use crate::body::markdown::embeds::link;
use crate::diagnostic::Diagnostic;
use crate::syntax::xml::escaped;

/// What a tag becomes.
enum Output {
    Markdown(String),
    Html(String),
    /// The address of a page or a file of the site.
    Address(String),
}

impl Expander<'_, '_> {
    /// Returns whether `tag` is one of them, with the arguments that it needs.
    pub(super) fn builtin(&mut self, tag: &Tag<'_>, out: &mut String) -> Result<bool, Diagnostic> {
        let written = self.interpolate(tag, tag.arguments)?;
        let arguments = Arguments::parse(&written);
        let output = if tag.inner.is_some() {
            self.block(tag, &arguments)?
        } else {
            single(tag, &written, &arguments, self.context)
        };
        match output {
            None => return Ok(false),
            Some(Output::Markdown(text)) => out.push_str(&text),
            Some(Output::Html(html)) => out.push_str(&self.embeds.hold(html)),
            Some(Output::Address(address)) => {
                splice::push_address(out, &address, &self.context.site.url);
            }
        }
        Ok(true)
    }

    fn block(
        &mut self,
        tag: &Tag<'_>,
        arguments: &Arguments<'_>,
    ) -> Result<Option<Output>, Diagnostic> {
        let around = |start: &str, markdown: &str, end: &str| {
            Output::Markdown(format!("\n\n{start}\n\n{markdown}\n\n{end}\n\n"))
        };
        Ok(Some(match tag.name {
            "comment" => Output::Markdown(String::new()),
            "raw" | "rawhtml" => Output::Markdown(self.inner(tag)?),
            "highlight" | "code" | "codeblock" => {
                Output::Html(code::enclosed(tag, arguments, &self.inner(tag)?))
            }
            "blockquote" | "quote" if tag.family == Family::Liquid => {
                let end = match tag.arguments {
                    "" => "</blockquote>".to_owned(),
                    credit => format!("<footer>{}</footer></blockquote>", escaped(credit)),
                };
                around("<blockquote>", &self.inner(tag)?, &end)
            }
            "details" => {
                let summary = arguments.get("summary", 0).or(arguments.named("title"));
                let summary = escaped(summary.unwrap_or("Details"));
                let start = format!("<details><summary>{summary}</summary>");
                around(&start, &self.inner(tag)?, "</details>")
            }
            _ => return Ok(None),
        }))
    }
}

/// A tag without an end tag.
fn single(
    tag: &Tag<'_>,
    written: &str,
    arguments: &Arguments<'_>,
    context: &TagContext<'_>,
) -> Option<Output> {
    let addresses = context.addresses;
    let file = written.trim_matches(['"', '\'']);
    Some(match tag.name {
        "link" if context.syntax.link_takes_text => {
            let at = arguments.words().position(|word| word.contains("://"))?;
            let words: Vec<&str> = arguments.words().take(at.max(1)).collect();
            Output::Html(link(arguments.at(at)?, &words.join(" ")))
        }
        "link" if tag.family == Family::Liquid => {
            Output::Address(addresses.address_of(&format!("/{file}"), Naming::Path))
        }
        "post_url" => Output::Address(addresses.address_of(file, Naming::Loose)),
        "ref" | "relref" | "post_path" => {
            let (path, language) = (arguments.get("path", 0)?, arguments.named("lang"));
            let translated = language.and_then(|language| addresses.translated(path, language));
            Output::Address(translated.unwrap_or_else(|| addresses.address_of(path, Naming::Loose)))
        }
        "post_link" => {
            let name = arguments.at(0)?;
            let post = addresses.find_post(name.split('#').next()?, Naming::Loose);
            let text = link_text(arguments, post.map_or(name, |post| &post.title));
            Output::Html(link(&addresses.address_of(name, Naming::Loose), &text))
        }
        "asset_path" => Output::Address(addresses.asset(arguments.at(0)?)),
        "asset_link" => {
            let name = arguments.at(0)?;
            Output::Html(link(&addresses.asset(name), &link_text(arguments, name)))
        }
        "param" => {
            let key = arguments.at(0)?;
            let own = context.front.at(key);
            let own = own.or_else(|| context.front.at("params")?.at(key));
            let node = own.or_else(|| context.conventions.site_value(key))?;
            Output::Markdown(escaped(node.as_text()?))
        }
        "literal" if tag.family == Family::Liquid => {
            Output::Markdown(format!("{{% {} %}}", tag.arguments))
        }
        "include_code" => Output::Html(code::included(arguments, context)?),
        _ => Output::Html(media::html(tag, arguments, context)?),
    })
}

/// The words after the target, without the flag that tells Hexo whether to escape them.
fn link_text(arguments: &Arguments<'_>, default: &str) -> String {
    let words = arguments.words().skip(1);
    let words: Vec<&str> = words
        .filter(|word| !matches!(*word, "true" | "false"))
        .collect();
    if words.is_empty() {
        return default.to_owned();
    }
    words.join(" ")
}
