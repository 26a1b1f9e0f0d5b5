//! Reduces MDX to Markdown: imports and components go, and the text inside components stays.

use std::collections::HashMap;

use super::embeds;
use crate::body::report::Reporter;
use crate::diagnostic::limits;
use crate::diagnostic::{Diagnostic, quoted};
use crate::syntax::data::Layers;
use crate::syntax::liquid::unquote;
use crate::syntax::xml;

pub(super) struct MdxContext<'a> {
    pub front: &'a Layers<'a>,
    pub math: bool,
    /// False for a `.md` file that the generator reads as MDX.
    pub is_mdx_file: bool,
    pub reporter: &'a Reporter<'a>,
}

pub(super) fn strip(context: &MdxContext<'_>, text: &str) -> String {
    let mut scanner = Scanner {
        context,
        rest: text,
        out: String::with_capacity(text.len()),
        margins: Vec::new(),
        imports: HashMap::new(),
        patience: 16 * text.len(),
        wrapper: None,
    };
    while !scanner.rest.is_empty() {
        scanner.line();
    }
    scanner.out
}

struct Scanner<'a> {
    context: &'a MdxContext<'a>,
    rest: &'a str,
    out: String,
    /// For each open component, the indentation of its first line. MDX has no indented code.
    margins: Vec<Option<usize>>,
    /// The file that each default import names, for `<img src={name}>`.
    imports: HashMap<&'a str, &'a str>,
    /// How many more bytes may be searched in vain for a closer.
    patience: usize,
    /// The fence of the open `mdx-code-block`.
    wrapper: Option<&'a str>,
}

impl<'a> Scanner<'a> {
    fn take(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        taken
    }

    fn copy(&mut self, length: usize) {
        let taken = self.take(length);
        self.out.push_str(taken);
    }

    fn line_length(&self) -> usize {
        self.rest.find('\n').map_or(self.rest.len(), |end| end + 1)
    }

    /// Drops the indentation that only a component around this line explains, and returns the line's text.
    fn start_line(&mut self) -> &'a str {
        let line = &self.rest[..self.line_length()];
        let indent = line.len() - line.trim_start_matches([' ', '\t']).len();
        if let Some(margin) = self.margins.last_mut().filter(|_| !line.trim().is_empty()) {
            let length = indent.min(*margin.get_or_insert(indent));
            self.take(length);
        }
        line.trim()
    }

    fn line(&mut self) {
        let starts_block = matches!(self.out.as_str(), "" | "\n") || self.out.ends_with("\n\n");
        let line = self.start_line();
        let marker = line.trim_start_matches(['>', ' ']);
        let fence = &marker[..marker.len() - marker.trim_start_matches(['`', '~']).len()];
        // Docusaurus reads what this fence holds as MDX. The fence only hides it from editors.
        if fence.len() >= 3 && marker[fence.len()..].trim() == "mdx-code-block"
            || self.wrapper.take_if(|opener| *opener == line).is_some()
        {
            self.wrapper = Some(fence).filter(|_| marker != fence);
            self.take(self.line_length());
            self.out.push('\n');
        } else if fence.len() >= 3 && !marker[fence.len()..].contains('`') {
            self.copy(self.line_length());
            let mut is_closed = false;
            while !is_closed && !self.rest.is_empty() {
                let inner = self.start_line().trim_start_matches(['>', ' ']);
                is_closed = inner.starts_with(fence) && inner.trim_matches(['`', '~']).is_empty();
                self.copy(self.line_length());
            }
        } else if starts_block && is_module_statement(self.rest) {
            self.module_block();
        } else {
            self.inline();
        }
    }

    /// Up to the first blank line that is outside all brackets.
    fn module_block(&mut self) {
        let mut depth = 0usize;
        let wrapper = self.wrapper;
        let ends_it = |line: &str| line.is_empty() || Some(line) == wrapper;
        while !self.rest.is_empty()
            && (depth > 0 || !ends_it(self.rest[..self.line_length()].trim()))
        {
            let line = self.take(self.line_length());
            depth = (depth + line.matches(['{', '(', '[']).count())
                .saturating_sub(line.matches(['}', ')', ']']).count());
            if let Some((name, file)) = line
                .strip_prefix("import ")
                .and_then(|rest| rest.split_once(" from "))
            {
                self.imports.extend(
                    unquote(file.trim().trim_end_matches(';')).map(|file| (name.trim(), file)),
                );
            }
        }
    }

    /// To the end of the line, or of a construct that goes on past it.
    fn inline(&mut self) {
        loop {
            let Some(at) = self.rest.find(['\n', '\\', '`', '$', '<', '{']) else {
                return self.copy(self.rest.len());
            };
            self.copy(at);
            let run = |mark| self.rest.len() - self.rest.trim_start_matches(mark).len();
            match self.rest.as_bytes()[0] {
                b'\n' => return self.copy(1),
                b'\\' => self.copy(
                    if self.rest[1..].starts_with(|c: char| c.is_ascii_punctuation()) {
                        2
                    } else {
                        1
                    },
                ),
                b'`' => self.copy_span(run('`'), &self.rest[..run('`')]),
                b'$' if self.context.math => self.copy_span(run('$'), &self.rest[..run('$')]),
                b'<' if self.rest.starts_with("<!--") => self.copy_span(4, "-->"),
                b'<' if self.element().is_some() => {}
                b'{' if self.expression().is_some() => {}
                _ => self.copy(1),
            }
        }
    }

    /// Searches what is ahead, as long as such searches have not failed too often.
    fn search(&mut self, find: impl FnOnce(&'a str) -> Result<usize, usize>) -> Option<usize> {
        let ahead = &self.rest[..self.rest.floor_char_boundary(self.patience)];
        find(ahead)
            .map_err(|searched| self.patience = self.patience.saturating_sub(searched))
            .ok()
    }

    fn copy_span(&mut self, opener: usize, closer: &str) {
        let end =
            self.search(
                |ahead| match ahead.get(opener..).and_then(|inner| inner.find(closer)) {
                    Some(length)
                        if closer == "-->" || !ahead[..opener + length].contains("\n\n") =>
                    {
                        Ok(opener + length + closer.len())
                    }
                    found => Err(found.unwrap_or(ahead.len())),
                },
            );
        self.copy(end.unwrap_or(opener));
    }

    fn expression(&mut self) -> Option<()> {
        let length = self.search(|ahead| balanced(ahead, b'}'))?;
        let (written, code) = (&self.rest[..length], self.rest[1..length - 1].trim());
        let comment = code
            .strip_prefix("/*")
            .and_then(|rest| rest.strip_suffix("*/"))
            .map(str::trim);
        match (comment, self.value(code)) {
            (Some(word @ ("truncate" | "more")), _) => {
                self.out.push_str(&format!("<!-- {word} -->"))
            }
            (Some(_), _) => {}
            // A heading's id, or braces that older Docusaurus took for text.
            (None, None) if code.starts_with('#') || !self.context.is_mdx_file => {
                self.out.push_str(written)
            }
            (None, Some(text)) => self.out.push_str(&xml::escaped(text)),
            (None, None) => self.dropped("expression", written, written),
        }
        self.take(length);
        Some(())
    }

    /// The text of a JavaScript expression that is only a string, a file or a front matter key.
    fn value(&self, code: &'a str) -> Option<&'a str> {
        let code = code.trim_end_matches(".default").trim_end_matches(".src");
        let called = ["require(", "useBaseUrl("]
            .into_iter()
            .find_map(|function| code.strip_prefix(function)?.strip_suffix(')'));
        let key = ["frontmatter.", "frontMatter."]
            .into_iter()
            .find_map(|object| code.strip_prefix(object));
        let literal = unquote(called.unwrap_or(code))
            .filter(|text| !text.contains("${"))
            .or_else(|| code.parse::<u32>().is_ok().then_some(code));
        literal
            .or_else(|| self.imports.get(code).copied())
            .or_else(|| self.context.front.text_at(key?))
            .map(|text| text.strip_prefix("@site/static").unwrap_or(text))
    }

    fn element(&mut self) -> Option<()> {
        let after_bracket = &self.rest[1..];
        let named = after_bracket.strip_prefix('/').unwrap_or(after_bracket);
        let name = named
            .split(|c: char| !c.is_ascii_alphanumeric() && !"._-".contains(c))
            .next()?;
        let is_tag = named[name.len()..].starts_with(['>', '/', ' ', '\n', '\t'])
            && (name.starts_with(char::is_alphabetic) || named.starts_with('>'));
        let length = is_tag.then(|| self.search(|ahead| balanced(ahead, b'>')))??;
        let (is_end, tag) = (after_bracket.starts_with('/'), self.take(length));
        let attributes = &tag[1 + usize::from(is_end) + name.len()..length - 1];
        let html_name = match name {
            "Image" | "Picture" | "Img" => "img",
            "Link" => "a",
            _ => name,
        };
        if !html_name.starts_with(char::is_lowercase) {
            self.component(name, is_end, attributes);
        } else if is_end {
            self.out.push_str(&format!("</{html_name}>"));
        } else {
            let start = embeds::start_tag(html_name, &self.attributes(attributes));
            let start = start.replace("&amp;", "&");
            self.out.extend([
                &start[..start.len() - 1],
                if attributes.ends_with('/') { "/>" } else { ">" },
            ]);
        }
        Some(())
    }

    fn component(&mut self, name: &str, is_end: bool, attributes: &'a str) {
        if is_end {
            self.margins.pop();
            return;
        }
        if !attributes.ends_with('/') && self.margins.len() < limits::TEMPLATE_DEPTH {
            self.margins.push(None);
        }
        if name == "TabItem" {
            let label = self
                .attributes(attributes)
                .into_iter()
                .find_map(|(key, value)| value.filter(|_| key == "label"));
            self.out.extend(
                label.map(|label| format!("\n\n<strong>{}</strong>\n\n", xml::escaped(label))),
            );
        }
        if !name.is_empty() {
            self.dropped("component", name, &format!("<{name}"));
        }
    }

    /// The attributes whose value is known without running code.
    fn attributes(&self, mut rest: &'a str) -> Vec<(&'a str, Option<&'a str>)> {
        let mut found = Vec::new();
        loop {
            rest = rest.trim_start_matches(|c: char| c.is_whitespace() || c == '/');
            let (name, after) = rest.split_at(
                rest.find(|c: char| c.is_whitespace() || "={/".contains(c))
                    .unwrap_or(rest.len()),
            );
            let written = after.strip_prefix('=').unwrap_or(after);
            let (value, length) = match written.as_bytes().first() {
                Some(b'{') => balanced(written, b'}').map_or((None, written.len()), |length| {
                    (self.value(written[1..length - 1].trim()), length)
                }),
                Some(b'"' | b'\'') => written[1..]
                    .split(&written[..1])
                    .next()
                    .map_or((None, 1), |text| {
                        (Some(text), written.len().min(text.len() + 2))
                    }),
                _ if after.starts_with('=') => written
                    .split(char::is_whitespace)
                    .next()
                    .map_or((None, 0), |text| (Some(text), text.len())),
                _ => (Some(""), 0),
            };
            if rest.is_empty() {
                return found;
            }
            rest = &written[length..];
            let name = [("className", "class"), ("to", "href")]
                .into_iter()
                .find(|(jsx, _)| *jsx == name)
                .map_or(name, |(_, html)| html);
            found.extend((!name.is_empty()).then_some((name, value)));
        }
    }

    fn dropped(&self, kind: &str, name: &str, clue: &str) {
        let warning = Diagnostic::warning(
            "unknown-tag",
            format!(
                "the {kind} {} needs the site's own code, and was left out",
                quoted(name)
            ),
        );
        self.context.reporter.say_near(
            clue,
            warning.with_help(
                "text inside a component is kept; to get all of it, take bodies from the built site with [built]",
            ),
        );
    }
}

fn is_module_statement(text: &str) -> bool {
    let line = text.lines().next().unwrap_or("");
    let imports = line.strip_prefix("import ").is_some_and(|rest| {
        rest.starts_with(['{', '"', '\'', '*'])
            || rest.contains(" from '")
            || rest.contains(" from \"")
    });
    imports
        || [
            "export const ",
            "export default ",
            "export function ",
            "export let ",
            "export {",
        ]
        .iter()
        .any(|start| line.starts_with(start))
}

/// The length up to the first `closer` outside strings and inner braces, or else how far the search went.
fn balanced(text: &str, closer: u8) -> Result<usize, usize> {
    let (mut depth, mut quote) = (0usize, None);
    let is_comment = text.starts_with("{/*");
    for (at, byte) in text.bytes().enumerate().skip(1) {
        match (quote, byte) {
            // An apostrophe in prose must not open a string that never ends.
            (Some(b'\''), b'\n') => quote = None,
            (Some(opener), _) if opener == byte => quote = None,
            (Some(_), _) => {}
            (None, b'"' | b'\'' | b'`') if !is_comment => quote = Some(byte),
            (None, _) if byte == closer && depth == 0 => return Ok(at + 1),
            (None, b'{') => depth += 1,
            (None, b'}') => depth = depth.saturating_sub(1),
            (None, b'<') if closer == b'>' && depth == 0 => return Err(at),
            _ => {}
        }
    }
    Err(text.len())
}
