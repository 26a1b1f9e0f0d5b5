//! The generators' own tags for blocks of code.

use super::arguments::Arguments;
use super::context::TagContext;
use super::tag::Tag;
use crate::body::markdown::embeds::code_start;
use crate::syntax::paths;
use crate::syntax::xml::escaped;

/// `{% highlight c %}` or `{% codeblock Caption lang:c %}`, around `text`.
pub(super) fn enclosed(tag: &Tag<'_>, arguments: &Arguments<'_>, text: &str) -> String {
    if tag.arguments.contains("hl_inline=true") {
        return format!("<code>{}</code>", escaped(text.trim()));
    }
    let text = text.trim_start_matches('\n');
    if tag.name == "highlight" {
        return block("", arguments.get("lang", 0), text);
    }
    block(&caption(arguments, ""), option(arguments, "lang:"), text)
}

/// `{% include_code a.py lang:python from:2 to:9 Caption %}`, with its words in any order.
pub(super) fn included(arguments: &Arguments<'_>, context: &TagContext<'_>) -> Option<String> {
    const MOST_TRIED: usize = 8;
    let files = context.template_files;
    let folders = files.folders(context.syntax.code);
    let names = arguments.words().filter(|word| word.contains('.'));
    let (name, file) = names
        .take(MOST_TRIED)
        .find_map(|name| Some((name, files.find(&folders, name)?)))?;

    let span = option(arguments, "lines:").and_then(|span| span.split_once('-'));
    let (from, to) = span.unzip();
    let number = |text: Option<&str>, key| text.or(option(arguments, key))?.parse::<usize>().ok();
    let first = number(from, "from:").unwrap_or(1);
    let last = number(to, "to:").unwrap_or(usize::MAX);
    let lines = file.text.lines().take(last).skip(first.saturating_sub(1));

    let mut caption = caption(arguments, name);
    if caption.is_empty() {
        caption = paths::name_of(name).to_owned();
    }
    let language = option(arguments, "lang:").unwrap_or(paths::split_extension(name).1);
    let text = lines.collect::<Vec<_>>().join("\n");
    Some(block(&caption, Some(language), &text))
}

fn option<'a>(arguments: &'a Arguments<'_>, key: &str) -> Option<&'a str> {
    arguments.words().find_map(|word| word.strip_prefix(key))
}

/// The words that are neither options nor the `file`.
fn caption(arguments: &Arguments<'_>, file: &str) -> String {
    let is_prose = |word: &&str| *word != file && !word.contains(':');
    let words: Vec<&str> = arguments.words().filter(is_prose).collect();
    words.join(" ")
}

fn block(caption: &str, language: Option<&str>, text: &str) -> String {
    let code = code_start(language) + &escaped(text.trim_end()) + "\n</code></pre>";
    if caption.is_empty() {
        return code;
    }
    format!("<p>{}</p>{code}", escaped(caption))
}
