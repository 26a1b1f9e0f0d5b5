//! Blocks of code, without the lines that only instruct the site's highlighter.

use std::ops::RangeInclusive;

use super::output::Output;
use crate::body::markdown::embeds;
use crate::site::conventions::Dialect;
use crate::syntax::xml::push_escaped;

pub(super) struct CodeBlock {
    /// What follows the opening fence.
    info: String,
    text: String,
}

impl CodeBlock {
    pub(super) fn new(info: &str) -> Self {
        Self {
            info: info.to_owned(),
            text: String::new(),
        }
    }

    pub(super) fn push(&mut self, text: &str) {
        self.text.push_str(text);
    }

    pub(super) fn write(&self, dialect: &Dialect, out: &mut Output) {
        let text = out.holder.restore(&self.text);
        let (mut info, mut code) = (self.info.as_str(), &*text);
        if dialect.language_line
            && info.is_empty()
            && let Some(named) = split_language_line(code)
        {
            (info, code) = named;
        }
        let language = info.split([' ', ',', '{']).next();
        out.html.push_str(&embeds::code_start(language));

        let hidden = if dialect.hide_lines {
            hidden_lines(info)
        } else {
            Vec::new()
        };
        if hidden.is_empty() && !dialect.highlight_comments {
            push_escaped(&mut out.html, code);
        } else {
            let mut ranges = hidden.iter().peekable();
            for (number, line) in (1..).zip(code.split_inclusive('\n')) {
                while ranges.next_if(|range| *range.end() < number).is_some() {}
                let is_hidden = ranges.peek().is_some_and(|range| range.contains(&number))
                    || (dialect.highlight_comments && is_highlight_comment(line));
                if !is_hidden {
                    push_escaped(&mut out.html, line);
                }
            }
        }
        out.html.push_str("</code></pre>\n");
    }
}

/// The language in a first line such as `:::python` or `#!python`, and the code below it.
/// A real `#!/usr/bin/python` is a part of the code.
fn split_language_line(code: &str) -> Option<(&str, &str)> {
    let (line, below) = code.split_once('\n')?;
    let language = line.strip_prefix(":::").or(line.strip_prefix("#!"))?;
    (!language.contains('/')).then(|| (language.trim_start_matches(':'), below))
}

/// The ranges in Zola's `rust,hide_lines=1-3 7`, in the order of their starts.
fn hidden_lines(info: &str) -> Vec<RangeInclusive<usize>> {
    let lists = info.split(',').filter_map(|option| {
        option
            .trim()
            .strip_prefix("hide_lines")?
            .trim()
            .strip_prefix('=')
    });
    let range = |written: &str| {
        let (first, last) = written.split_once('-').unwrap_or((written, written));
        let (first, last): (usize, usize) = (first.parse().ok()?, last.parse().ok()?);
        Some(first.min(last)..=first.max(last))
    };
    let mut ranges: Vec<_> = lists
        .flat_map(str::split_whitespace)
        .filter_map(range)
        .collect();
    ranges.sort_by_key(|range| *range.start());
    ranges
}

/// Docusaurus's `// highlight-next-line`, in any language's comment.
fn is_highlight_comment(line: &str) -> bool {
    let line = line.trim();
    let words = line.trim_matches(|c: char| !c.is_alphabetic());
    let is_marker = matches!(
        words,
        "highlight-next-line" | "highlight-start" | "highlight-end"
    );
    is_marker && line.starts_with(['/', '#', '<', '{', '-', '%', ';', '('])
}
