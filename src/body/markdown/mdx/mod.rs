//! Reduces MDX to Markdown. Entry point: [`strip`].
//!
//! Imports and exports go. A component is one of the user's shortcodes, or gets a stand-in.

mod elements;
mod javascript;
mod values;

use super::embeds::Embeds;
use super::tags::{TagContext, stand_in};
use crate::diagnostic::{Diagnostic, limits};
use crate::syntax::xml;
use elements::{StartTag, Writer};
use javascript::balanced;
use values::{Known, Values};

pub(super) struct MdxContext<'a> {
    pub tags: &'a TagContext<'a>,
    pub math: bool,
    /// False for a `.md` file that the generator reads as MDX.
    pub is_mdx_file: bool,
}

pub(super) fn strip(
    context: &MdxContext<'_>,
    text: &str,
    embeds: &mut Embeds,
) -> Result<String, Diagnostic> {
    let mut scanner = Scanner {
        context,
        embeds,
        rest: text,
        out: String::with_capacity(text.len()),
        open: Vec::new(),
        values: Values::new(context.tags),
        patience: 16 * text.len(),
        room: limits::TEMPLATE_BYTES,
        wrapper: None,
    };
    while !scanner.rest.is_empty() {
        scanner.line()?;
    }
    while !scanner.open.is_empty() {
        scanner.close_component()?;
    }
    Ok(scanner.out)
}

struct Scanner<'a> {
    context: &'a MdxContext<'a>,
    embeds: &'a mut Embeds,
    rest: &'a str,
    out: String,
    open: Vec<Component<'a>>,
    values: Values<'a>,
    /// How many more bytes may be searched in vain for a closer.
    patience: usize,
    /// How many more bytes components and expressions may add.
    room: usize,
    /// The fence of the open `mdx-code-block`.
    wrapper: Option<&'a str>,
}

struct Component<'a> {
    tag: StartTag<'a>,
    /// Where what it encloses starts in the output.
    start: usize,
    /// The indentation of its first line. MDX has no indented code.
    margin: Option<usize>,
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

    /// Drops the indentation that only a component explains, and returns the line's text.
    fn start_line(&mut self) -> &'a str {
        let line = &self.rest[..self.line_length()];
        let indent = line.len() - line.trim_start_matches([' ', '\t']).len();
        if let Some(component) = self.open.last_mut()
            && !line.trim().is_empty()
        {
            let length = indent.min(*component.margin.get_or_insert(indent));
            self.take(length);
        }
        line.trim()
    }

    fn line(&mut self) -> Result<(), Diagnostic> {
        let starts_block = matches!(self.out.as_str(), "" | "\n") || self.out.ends_with("\n\n");
        let line = self.start_line();
        let marker = line.trim_start_matches(['>', ' ']);
        let fence = &marker[..marker.len() - marker.trim_start_matches(['`', '~']).len()];
        // Docusaurus reads what this fence holds as MDX. The fence only hides it from editors.
        if fence.len() >= 3 && marker[fence.len()..].trim() == "mdx-code-block"
            || self.wrapper.take_if(|opener| *opener == line).is_some()
        {
            self.wrapper = (marker != fence).then_some(fence);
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
        } else if starts_block && javascript::is_module_statement(self.rest) {
            let statements = self.take(javascript::module_length(self.rest, self.wrapper));
            self.values.define(statements);
        } else {
            self.inline()?;
        }
        Ok(())
    }

    /// To the end of the line, or of a construct that goes on past it.
    fn inline(&mut self) -> Result<(), Diagnostic> {
        loop {
            let at = self.rest.find(['\n', '\\', '`', '$', '<', '{']);
            self.copy(at.unwrap_or(self.rest.len()));
            let run = |mark| self.rest.len() - self.rest.trim_start_matches(mark).len();
            match self.rest.as_bytes() {
                [] | [b'\n', ..] => {
                    self.copy(self.rest.len().min(1));
                    return Ok(());
                }
                [b'\\', next, ..] if next.is_ascii_punctuation() => self.copy(2),
                [b'`', ..] => self.copy_span(run('`'), &self.rest[..run('`')]),
                [b'$', ..] if self.context.math => self.copy_span(run('$'), &self.rest[..run('$')]),
                [b'$', ..] => self.copy_formula(),
                [b'<', b'!', b'-', b'-', ..] => self.copy_span(4, "-->"),
                [b'<', ..] => self.element()?,
                [b'{', ..] => self.expression()?,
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

    /// `opener` is the length of the mark that starts it. Only a comment goes past its paragraph.
    fn copy_span(&mut self, opener: usize, closer: &str) {
        let end = self.search(|ahead| {
            let inner = ahead.get(opener..).unwrap_or("");
            let length = inner.find(closer).ok_or(ahead.len())?;
            if closer != "-->" && inner[..length].contains("\n\n") {
                return Err(length);
            }
            Ok(opener + length + closer.len())
        });
        self.copy(end.unwrap_or(opener));
    }

    /// The site may read formulas though its settings do not tell, and their braces are no code.
    fn copy_formula(&mut self) {
        if self.rest.starts_with("$$") {
            return self.copy_span(2, "$$");
        }
        let end = self.search(|ahead| {
            let inner = ahead.get(1..).unwrap_or("");
            let length = inner.find(['$', '\n']).ok_or(ahead.len())?;
            let (formula, after) = inner.split_at(length);
            let is_closed = after.starts_with('$')
                && !after[1..].starts_with(|c: char| c.is_ascii_digit() || c == '{');
            let is_price = formula.starts_with('{') || formula.trim() != formula;
            if is_closed && !is_price && !formula.contains('`') {
                Ok(length + 2)
            } else {
                Err(length)
            }
        });
        self.copy(end.unwrap_or(1));
    }

    fn make_room(&mut self, bytes: usize) -> Result<(), Diagnostic> {
        self.room = self.room.saturating_sub(bytes);
        if self.room == 0 {
            let size = limits::size(limits::TEMPLATE_BYTES);
            let what = format!("has components and expressions that expand to more than {size}");
            return Err(self.context.tags.reporter.over_limit(0, &what));
        }
        Ok(())
    }

    fn expression(&mut self) -> Result<(), Diagnostic> {
        let Some(length) = self.search(|ahead| balanced(ahead, b'}')) else {
            self.copy(1);
            return Ok(());
        };
        let written = self.take(length);
        let code = written[1..length - 1].trim();
        let comment = code
            .strip_prefix("/*")
            .and_then(|rest| rest.strip_suffix("*/"));
        match (comment.map(str::trim), self.values.of(code)) {
            (Some(word @ ("truncate" | "more")), _) => {
                self.out.push_str(&format!("<!-- {word} -->"))
            }
            (Some(_), _) => {}
            (None, Some(Known::Text(text) | Known::Bundled(text))) => {
                self.make_room(text.len())?;
                // It is text, whatever symbols of Markdown it holds.
                let is_plain = !text.contains(['*', '_', '`', '[', '#']);
                let text = xml::escaped(text);
                self.out.push_str(&if is_plain {
                    text
                } else {
                    self.embeds.hold(text)
                });
            }
            // A heading's id, or braces that older Docusaurus took for text.
            (None, None) if code.starts_with('#') || !self.context.is_mdx_file => {
                self.out.push_str(written)
            }
            (None, None) if code.is_empty() => {}
            (None, None) => {
                self.values.warn_of(written);
                let tags = self.context.tags;
                let before = self.embeds.bytes();
                stand_in::push_page_link(&mut self.out, stand_in::PAGE_LABEL, tags, self.embeds);
                self.make_room(self.embeds.bytes() - before)?;
            }
        }
        Ok(())
    }

    fn element(&mut self) -> Result<(), Diagnostic> {
        let is_end = self.rest.starts_with("</");
        let named = &self.rest[1 + usize::from(is_end)..];
        let after =
            named.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || "._-".contains(c));
        let name = &named[..named.len() - after.len()];
        let is_tag = after.starts_with(['>', '/', ' ', '\n', '\t'])
            && (name.starts_with(char::is_alphabetic) || named.starts_with('>'));
        let length = if is_tag {
            self.search(|ahead| balanced(ahead, b'>'))
        } else {
            None
        };
        let Some(length) = length else {
            self.copy(1);
            return Ok(());
        };
        let written = self.take(length);
        let is_html = name.starts_with(char::is_lowercase);
        if is_end {
            return self.end_tag(name, is_html);
        }
        let attributes = self.values.attributes(&written[1 + name.len()..length - 1]);
        let values = attributes.arguments.named.iter();
        let bytes: usize = values.map(|(_, value)| value.text.len()).sum();
        self.make_room(bytes.saturating_sub(length))?;
        let tag = StartTag {
            name,
            written,
            attributes,
        };
        if is_html {
            return self.write(length, |writer| {
                writer.element(name, &tag);
                Ok(())
            });
        }
        // `[shortcodes]` has a say.
        self.context.tags.addresses.looked_elsewhere.set(true);
        self.open.push(Component {
            tag,
            start: self.out.len(),
            margin: None,
        });
        if written.ends_with("/>") || self.open.len() > limits::TEMPLATE_DEPTH {
            self.close_component()?;
        }
        Ok(())
    }

    fn end_tag(&mut self, name: &str, is_html: bool) -> Result<(), Diagnostic> {
        if is_html {
            self.out.extend(["</", name, ">"]);
            return Ok(());
        }
        let matching = self.open.iter().rposition(|open| open.tag.name == name);
        while matching.is_some_and(|index| index < self.open.len()) {
            self.close_component()?;
        }
        Ok(())
    }

    fn close_component(&mut self) -> Result<(), Diagnostic> {
        let Some(Component { tag, start, .. }) = self.open.pop() else {
            return Ok(());
        };
        let inner = self.out.split_off(start);
        self.write(inner.len(), |writer| writer.component(&tag, &inner))
    }

    /// Lets `write` add to the output, in place of `replaced` bytes of the post.
    fn write(
        &mut self,
        replaced: usize,
        write: impl FnOnce(&mut Writer<'_>) -> Result<(), Diagnostic>,
    ) -> Result<(), Diagnostic> {
        let before = self.out.len() + self.embeds.bytes();
        write(&mut Writer {
            context: self.context.tags,
            values: &self.values,
            embeds: self.embeds,
            out: &mut self.out,
        })?;
        let after = self.out.len() + self.embeds.bytes();
        self.make_room(after.saturating_sub(before + replaced))
    }
}
