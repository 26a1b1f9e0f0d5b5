//! The tags and shortcodes that come with Jekyll, Hugo, Hexo and Pelican's Liquid tags.

use super::arguments::Arguments;
use super::caption::inline_markdown;
use super::expander::Expander;
use super::parse::{Family, Tag};
use super::splice;
use crate::body::markdown::addresses::Naming;
use crate::body::markdown::embeds::{code_start, link, start_tag};
use crate::diagnostic::Diagnostic;
use crate::syntax::xml::escaped;
use crate::syntax::{iri, paths};

/// What a tag becomes.
enum Output {
    Markdown(String),
    Html(String),
    /// The address of a page or a file of the site.
    Address(String),
    /// HTML before and after some Markdown.
    Around(String, String, String),
}

impl Expander<'_, '_> {
    /// Returns whether `tag` is one of them, with the arguments that it needs.
    pub(super) fn builtin(&mut self, tag: &Tag<'_>, out: &mut String) -> Result<bool, Diagnostic> {
        let written = self.interpolate(tag, tag.arguments)?;
        let arguments = Arguments::parse(&written);
        let output = match tag.name {
            "comment" if tag.inner.is_some() => return Ok(true),
            "raw" | "rawhtml" if tag.inner.is_some() => Some(Output::Markdown(self.inner(tag)?)),
            "highlight" | "code" | "codeblock" if tag.inner.is_some() => {
                Some(code(tag, &arguments, &self.inner(tag)?))
            }
            "blockquote" | "quote" if tag.family == Family::Liquid && tag.inner.is_some() => {
                let credit = if tag.arguments.is_empty() {
                    String::new()
                } else {
                    format!("<footer>{}</footer>", escaped(tag.arguments))
                };
                Some(Output::Around(
                    "<blockquote>".into(),
                    self.inner(tag)?,
                    credit + "</blockquote>",
                ))
            }
            "details" if tag.inner.is_some() => {
                let summary = escaped(
                    arguments
                        .get("summary", 0)
                        .or(arguments.named("title"))
                        .unwrap_or("Details"),
                );
                Some(Output::Around(
                    format!("<details><summary>{summary}</summary>"),
                    self.inner(tag)?,
                    "</details>".into(),
                ))
            }
            _ if tag.inner.is_some() => None,
            "link" | "post_url" if !self.context.syntax.link_takes_text => {
                let target = written.trim_matches(['"', '\'']);
                Some(Output::Address(match tag.name {
                    "link" => self
                        .context
                        .addresses
                        .address_of(&format!("/{target}"), Naming::Path),
                    _ => self.context.addresses.address_of(target, Naming::Loose),
                }))
            }
            "literal" if tag.family == Family::Liquid => {
                Some(Output::Markdown(format!("{{% {} %}}", tag.arguments)))
            }
            "include_code" => self.included_code(&arguments),
            _ => self
                .reference(tag, &arguments)
                .or_else(|| self.media(tag, &arguments)),
        };
        let Some(output) = output else {
            return Ok(false);
        };
        match output {
            Output::Markdown(text) => out.push_str(&text),
            Output::Html(html) => out.push_str(&self.embeds.hold(html)),
            Output::Around(before, inner, after) => {
                out.push_str(&format!("\n\n{before}\n\n{inner}\n\n{after}\n\n"))
            }
            Output::Address(address) => splice::push_address(out, &address, &self.context.site.url),
        }
        Ok(true)
    }

    /// `{% include_code a.py lang:python from:2 to:9 Title %}`, with its words in any order.
    fn included_code(&self, arguments: &Arguments<'_>) -> Option<Output> {
        let files = self.context.template_files;
        let folders = files.folders(self.context.syntax.code);
        let mut names = arguments.words().filter(|word| word.contains('.')).take(8);
        let (name, (_, text)) = names.find_map(|name| Some((name, files.find(&folders, name)?)))?;
        let option = |key| arguments.words().find_map(|word| word.strip_prefix(key));
        let span = option("lines:").and_then(|span| span.split_once('-'));
        let (from, to) = span.unzip();
        let number = |text: Option<&str>| text?.parse::<usize>().ok();
        let lines = text
            .lines()
            .take(number(to.or(option("to:"))).unwrap_or(usize::MAX));
        let skipped = number(from.or(option("from:")))
            .unwrap_or(1)
            .saturating_sub(1);
        let lines: Vec<&str> = lines.skip(skipped).collect();
        let title = arguments
            .words()
            .filter(|word| *word != name && !word.contains(':'));
        let title = title.collect::<Vec<_>>().join(" ");
        Some(Output::Html(format!(
            "<p>{}</p>{}{}\n</code></pre>",
            escaped(if title.is_empty() {
                paths::name_of(name)
            } else {
                &title
            }),
            code_start(option("lang:").or(Some(paths::split_extension(name).1))),
            escaped(lines.join("\n").trim_end())
        )))
    }

    /// Tags that stand for an address or a value.
    fn reference(&self, tag: &Tag<'_>, arguments: &Arguments<'_>) -> Option<Output> {
        let context = self.context;
        let words_after = |count| {
            Some(
                arguments
                    .words()
                    .skip(count)
                    .filter(|word| !matches!(*word, "true" | "false"))
                    .collect::<Vec<_>>()
                    .join(" "),
            )
            .filter(|text| !text.is_empty())
        };
        Some(match tag.name {
            "ref" | "relref" | "post_path" => {
                let path = arguments.get("path", 0)?;
                let translated = arguments
                    .named("lang")
                    .and_then(|language| context.addresses.translated(path, language));
                Output::Address(
                    translated.unwrap_or_else(|| context.addresses.address_of(path, Naming::Loose)),
                )
            }
            "post_link" => {
                let name = arguments.at(0)?;
                let title = context
                    .addresses
                    .find_post(name.split('#').next()?, Naming::Loose)
                    .map_or(name, |post| &post.title);
                Output::Html(link(
                    &context.addresses.address_of(name, Naming::Loose),
                    &words_after(1).unwrap_or_else(|| title.to_owned()),
                ))
            }
            "asset_path" => Output::Address(context.addresses.asset(arguments.at(0)?)),
            "asset_link" => Output::Html(link(
                &context.addresses.asset(arguments.at(0)?),
                &words_after(1).unwrap_or(arguments.at(0)?.to_owned()),
            )),
            "link" => {
                let at = arguments.words().position(|word| word.contains("://"))?;
                Output::Html(link(
                    arguments.at(at)?,
                    &arguments
                        .words()
                        .take(at.max(1))
                        .collect::<Vec<_>>()
                        .join(" "),
                ))
            }
            "param" => {
                let key = arguments.at(0)?;
                let node = context
                    .front
                    .at(key)
                    .or_else(|| context.front.at("params")?.at(key))
                    .or_else(|| context.conventions.site_value(key));
                Output::Markdown(escaped(node?.as_text()?))
            }
            _ => return None,
        })
    }

    /// Pictures, and embeds of other sites, which become links unless HTML is kept as it is.
    fn media(&self, tag: &Tag<'_>, arguments: &Arguments<'_>) -> Option<Output> {
        let id = || arguments.get("id", 0);
        let player = |page: String, embed: String| match self.context.site.sanitize {
            true => link(&page, arguments.named("title").unwrap_or(&page)),
            false => {
                start_tag(
                    "iframe",
                    &[("src", Some(&embed)), ("allowfullscreen", Some(""))],
                ) + "</iframe>"
            }
        };
        let bare_link = |address: String| link(&address, &address);
        Some(Output::Html(match tag.name {
            "figure" => figure(arguments)?,
            "img" | "asset_img" => {
                let at = arguments
                    .words()
                    .position(|word| word.contains(['.', '/']))?;
                let (source, caption) = (
                    arguments.at(at)?,
                    arguments
                        .words()
                        .skip(at + 1)
                        .skip_while(|word| word.parse::<u32>().is_ok())
                        .collect::<Vec<_>>()
                        .join(" "),
                );
                let source = if tag.name == "img" && source.starts_with('/') {
                    self.context.site.url.rooted(source)
                } else if tag.name == "asset_img" {
                    self.context.addresses.asset(source)
                } else {
                    source.to_owned()
                };
                // Hexo writes a title and a description as '"title" "description"'.
                let alt = caption
                    .trim_matches(['"', '\''])
                    .rsplit(['"', '\''])
                    .next()
                    .filter(|_| caption.starts_with(['"', '\'']))
                    .unwrap_or(&caption);
                start_tag("img", &[("src", Some(&source)), ("alt", Some(alt))])
            }
            "video" if tag.family == Family::Liquid => {
                let url = &self.context.site.url;
                let files = arguments.words().filter(|word| word.contains('.'));
                let (films, posters): (Vec<_>, Vec<_>) = files.partition(|file| {
                    matches!(paths::split_extension(file).1, "mp4" | "webm" | "ogv")
                });
                let address = |file: &&str| match file.starts_with('/') {
                    true => url.rooted(file),
                    false => file.to_string(),
                };
                let (film, poster) = (address(films.first()?), posters.first().map(address));
                let attributes = [
                    ("src", Some(&*film)),
                    ("poster", poster.as_deref()),
                    ("controls", Some("")),
                ];
                start_tag("video", &attributes) + &link(&film, paths::name_of(&film)) + "</video>"
            }
            "youtube" => player(
                format!("https://www.youtube.com/watch?v={}", id()?),
                format!("https://www.youtube.com/embed/{}", id()?),
            ),
            "vimeo" => player(
                format!("https://vimeo.com/{}", id()?),
                format!("https://player.vimeo.com/video/{}", id()?),
            ),
            "iframe" => player(
                arguments.get("src", 0)?.to_owned(),
                arguments.get("src", 0)?.to_owned(),
            ),
            "gist" => bare_link(match arguments.get("url", 0)? {
                full if iri::scheme_of(full).is_some() => full.to_owned(),
                user if tag.family == Family::Hugo && arguments.at(1).is_some() => {
                    format!("https://gist.github.com/{user}/{}", arguments.at(1)?)
                }
                path => format!("https://gist.github.com/{path}"),
            }),
            "x" | "tweet" | "twitter" if tag.family == Family::Hugo => bare_link(format!(
                "https://x.com/{}/status/{}",
                arguments.named("user").unwrap_or("i"),
                id()?
            )),
            "instagram" => bare_link(format!("https://www.instagram.com/p/{}/", id()?)),
            _ => return None,
        }))
    }
}

fn code(tag: &Tag<'_>, arguments: &Arguments<'_>, text: &str) -> Output {
    let (language, caption) = match tag.name {
        "highlight" => (arguments.get("lang", 0), Vec::new()),
        _ => (
            arguments
                .words()
                .find_map(|word| word.strip_prefix("lang:")),
            arguments
                .words()
                .filter(|word| !word.contains(':'))
                .collect(),
        ),
    };
    if tag.arguments.contains("hl_inline=true") {
        return Output::Html(format!("<code>{}</code>", escaped(text.trim())));
    }
    let caption = if caption.is_empty() {
        String::new()
    } else {
        format!("<p>{}</p>", escaped(&caption.join(" ")))
    };
    Output::Html(format!(
        "{caption}{}{}\n</code></pre>",
        code_start(language),
        escaped(text.trim_start_matches('\n').trim_end())
    ))
}

fn figure(arguments: &Arguments<'_>) -> Option<String> {
    let named = |key| arguments.named(key);
    let alt = named("alt").or(named("caption"));
    let image = start_tag(
        "img",
        &[
            ("src", Some(arguments.get("src", 0)?)),
            ("alt", alt),
            ("width", named("width")),
            ("height", named("height")),
        ],
    );
    let image = named("link").map_or(image.clone(), |target| {
        format!("{}{image}</a>", start_tag("a", &[("href", Some(target))]))
    });
    let credit = named("attr").map(|text| {
        named("attrlink").map_or_else(|| inline_markdown(text), |target| link(target, text))
    });
    let parts = [
        named("title").map(|title| format!("<strong>{}</strong>", escaped(title))),
        named("caption").map(inline_markdown),
        credit,
    ];
    let caption = parts.into_iter().flatten().collect::<Vec<_>>().join(" ");
    Some(if caption.is_empty() {
        format!("<figure>{image}</figure>")
    } else {
        format!("<figure>{image}<figcaption>{caption}</figcaption></figure>")
    })
}
