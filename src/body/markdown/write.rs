//! Writes pulldown-cmark's events as HTML, with absolute addresses, heading ids and footnotes.

use std::collections::HashMap;
use std::ops::Range;

use pulldown_cmark::{
    Alignment, BlockQuoteKind, CodeBlockKind, Event, LinkType, Options, Parser, Tag, TagEnd,
    TextMergeWithOffset,
};

use super::addresses::Addresses;
use super::code_ranges::OPTIONS;
use super::footnotes::Footnotes;
use super::{autolink, embeds, math};
use crate::body::report::Reporter;
use crate::body::written::Written;
use crate::diagnostic::Diagnostic;
use crate::diagnostic::limits;
use crate::site::conventions::Dialect;
use crate::syntax::html::Cleaning;
use crate::syntax::xml::{find_forbidden, push_attribute, push_escaped};
use crate::syntax::{html, slug};

pub(super) struct WriteContext<'a> {
    pub dialect: &'a Dialect,
    pub sanitize: bool,
    pub addresses: &'a Addresses<'a>,
    pub reporter: &'a Reporter<'a>,
}

const HEADINGS: [&str; 6] = ["h1", "h2", "h3", "h4", "h5", "h6"];

/// `key` makes this post's footnote ids differ from every other's.
pub(super) fn write(
    context: &WriteContext<'_>,
    text: &str,
    key: &str,
) -> Result<Written, Diagnostic> {
    let mut writer = Writer {
        context,
        source: text,
        out: String::with_capacity(text.len() + text.len() / 2),
        unescaped: 0..0,
        needs_cleaning: false,
        footnotes: Footnotes::new(key),
        heading: None,
        anchors: HashMap::new(),
        image: None,
        columns: Vec::new(),
        column: 0,
        in_table_head: false,
        may_autolink: autolink::may_occur_in(text),
        unlinkable: 0,
        block: None,
    };
    let options = if context.dialect.math {
        OPTIONS | Options::ENABLE_MATH
    } else {
        OPTIONS
    };
    let events = Parser::new_ext(text, options).into_offset_iter();
    // The parser splits text at signs that an address may hold, so finding one takes joining it again.
    if writer.may_autolink {
        writer.write_all(TextMergeWithOffset::new(events))
    } else {
        writer.write_all(events)
    }?;
    writer.footnotes.write_list(&mut writer.out);
    Ok(Written {
        html: writer.out,
        needs_cleaning: writer.needs_cleaning,
    })
}

struct Writer<'a> {
    context: &'a WriteContext<'a>,
    source: &'a str,
    out: String,
    /// A part of the source in which nothing has to be escaped.
    unescaped: Range<usize>,
    needs_cleaning: bool,
    footnotes: Footnotes<'a>,
    /// Where the open heading's id belongs, and its words so far.
    heading: Option<(usize, String)>,
    anchors: HashMap<String, usize>,
    /// How many images are open, and the outermost one's description so far.
    image: Option<(usize, String)>,
    columns: Vec<Alignment>,
    column: usize,
    in_table_head: bool,
    may_autolink: bool,
    /// How many links and pieces of code are open, in which a bare address is not made a link.
    unlinkable: usize,
    /// Where the open block of HTML starts, if nothing before it needs cleaning.
    block: Option<usize>,
}

impl Writer<'_> {
    fn write_all<'e>(
        &mut self,
        events: impl Iterator<Item = (Event<'e>, Range<usize>)>,
    ) -> Result<(), Diagnostic> {
        let mut depth = 0;
        for (event, span) in events {
            match event {
                Event::Start(_) if depth == limits::MARKDOWN_DEPTH => {
                    return Err(self.context.reporter.over_limit(
                        span.start,
                        &format!("nests Markdown more than {depth} deep"),
                    ));
                }
                Event::Start(_) => depth += 1,
                Event::End(_) => depth -= 1,
                _ => {}
            }
            match (&event, depth) {
                (Event::Start(Tag::HtmlBlock), 1) if !self.needs_cleaning => {
                    self.block = Some(self.out.len())
                }
                (Event::End(TagEnd::HtmlBlock), 0) => self.clean_block(),
                _ => self.event(&event, span),
            }
            self.context
                .reporter
                .check_size(self.out.len() + self.footnotes.bytes())?;
        }
        Ok(())
    }

    #[inline(always)]
    fn event(&mut self, event: &Event<'_>, span: Range<usize>) {
        if self.image.is_some() {
            return self.describe_image(event);
        }
        if let (Some((_, words)), Event::Text(text) | Event::Code(text)) =
            (&mut self.heading, event)
        {
            words.push_str(text);
        }
        match event {
            Event::Start(tag) => self.start(tag),
            Event::End(tag) => self.end(*tag),
            Event::Text(text) if text.starts_with(":::") && self.take_language_line(text) => {}
            Event::Text(text) if self.may_autolink && self.unlinkable == 0 => {
                autolink::push(&mut self.out, text)
            }
            Event::Text(text) => self.text(text, span),
            Event::Code(text) => {
                self.out.push_str("<code>");
                push_escaped(&mut self.out, text);
                self.out.push_str("</code>");
            }
            Event::Html(markup) | Event::InlineHtml(markup) => self.raw(markup),
            Event::InlineMath(_) | Event::DisplayMath(_) => {
                self.needs_cleaning |= math::push(
                    self.context.dialect,
                    self.context.reporter,
                    &mut self.out,
                    event,
                    self.source,
                    span,
                )
            }
            Event::FootnoteReference(label) => self.footnotes.write_mark(&mut self.out, label),
            Event::SoftBreak if !self.context.dialect.hard_breaks => self.out.push('\n'),
            Event::SoftBreak | Event::HardBreak => self.out.push_str("<br/>\n"),
            Event::Rule => self.out.push_str("<hr/>\n"),
            // Readers remove a checkbox, as they do every form control.
            Event::TaskListMarker(done) => self.out.push_str(if *done { "☑ " } else { "☐ " }),
        }
    }

    /// Most text is a piece of the source that lies before the next sign to escape.
    #[inline(always)]
    fn text(&mut self, text: &str, span: Range<usize>) {
        let source = self.source.as_bytes();
        if span.start > self.unescaped.end {
            let length = source
                .get(span.start..)
                .and_then(|rest| memchr::memchr3(b'&', b'<', b'>', rest));
            self.unescaped = span.start..length.map_or(source.len(), |length| span.start + length);
        }
        let (plain, piece) = (
            source
                .get(self.unescaped.clone())
                .unwrap_or_default()
                .as_ptr_range(),
            text.as_bytes().as_ptr_range(),
        );
        if plain.start <= piece.start && piece.end <= plain.end {
            self.out.push_str(text);
        } else {
            push_escaped(&mut self.out, text);
        }
    }

    /// Pelican names the language of indented code in its first line, as `:::python`.
    fn take_language_line(&mut self, text: &str) -> bool {
        let plain = embeds::code_start(None);
        let is_first = self.context.dialect.language_line && self.out.ends_with(&plain);
        let Some((line, code)) = text.split_once('\n').filter(|_| is_first) else {
            return false;
        };
        self.out.truncate(self.out.len() - plain.len());
        self.out.push_str(&embeds::code_start(
            line.trim_start_matches(':').split(' ').next(),
        ));
        push_escaped(&mut self.out, code);
        true
    }

    fn raw(&mut self, markup: &str) {
        self.needs_cleaning = true;
        self.out.push_str(markup);
        let name = markup
            .trim_start_matches(['<', '/'])
            .split(|c: char| !c.is_ascii_alphanumeric())
            .next()
            .unwrap_or("");
        let is_one_tag = markup.starts_with('<') && markup.find('>') == Some(markup.len() - 1);
        if is_one_tag
            && ["a", "code", "pre", "script", "style", "textarea"]
                .iter()
                .any(|known| name.eq_ignore_ascii_case(known))
        {
            self.unlinkable = if markup.starts_with("</") {
                self.unlinkable.saturating_sub(1)
            } else {
                self.unlinkable + 1
            };
        }
    }

    /// A block such as a figure is cleaned by itself, which spares the rest of the post the cleaner.
    fn clean_block(&mut self) {
        let Some(start) = self.block.take() else {
            return;
        };
        if !self.context.sanitize {
            return;
        }
        let resolve = |reference: &str| self.context.addresses.resolve(reference);
        let own_break = self.context.dialect.own_break.as_deref();
        let cleaned = html::clean(
            &self.out[start..],
            Cleaning {
                resolve: &resolve,
                sanitize: true,
                xhtml: false,
                summary: false,
                own_break,
            },
        );
        // An embed's word would be taken for characters that XML forbids.
        if cleaned.stands_alone() && find_forbidden(&self.out[start..]).is_none() {
            self.out.replace_range(start.., &cleaned.markup);
            self.needs_cleaning = false;
        }
    }

    fn start(&mut self, tag: &Tag<'_>) {
        let markup = match tag {
            Tag::Paragraph => "<p>",
            Tag::Heading { level, .. } => {
                self.out.extend(["<", HEADINGS[*level as usize - 1]]);
                self.heading = Some((self.out.len(), String::new()));
                ">"
            }
            Tag::BlockQuote(None) => "<blockquote>\n",
            Tag::BlockQuote(Some(kind)) => return self.out.push_str(&alert(*kind)),
            Tag::CodeBlock(kind) => {
                self.unlinkable += 1;
                let info = if let CodeBlockKind::Fenced(info) = kind {
                    info
                } else {
                    ""
                };
                return self
                    .out
                    .push_str(&embeds::code_start(info.split([' ', ',', '{']).next()));
            }
            Tag::List(None) => "<ul>\n",
            Tag::List(Some(1)) => "<ol>\n",
            Tag::List(Some(start)) => {
                return self.out.push_str(&format!("<ol start=\"{start}\">\n"));
            }
            Tag::Item => "<li>",
            Tag::FootnoteDefinition(label) => return self.footnotes.begin(&mut self.out, label),
            Tag::DefinitionList => "<dl>\n",
            Tag::DefinitionListTitle => "<dt>",
            Tag::DefinitionListDefinition => "<dd>",
            Tag::Table(columns) => {
                self.columns.clone_from(columns);
                "<table>\n"
            }
            Tag::TableHead | Tag::TableRow => {
                (self.column, self.in_table_head) = (0, matches!(tag, Tag::TableHead));
                if self.in_table_head {
                    "<thead>\n<tr>"
                } else {
                    "<tr>"
                }
            }
            Tag::TableCell => {
                self.out
                    .push_str(if self.in_table_head { "<th" } else { "<td" });
                match self.columns.get(self.column) {
                    Some(Alignment::Left) => " align=\"left\">",
                    Some(Alignment::Center) => " align=\"center\">",
                    Some(Alignment::Right) => " align=\"right\">",
                    _ => ">",
                }
            }
            Tag::Emphasis => "<em>",
            Tag::Strong => "<strong>",
            Tag::Strikethrough => "<del>",
            Tag::Link {
                link_type,
                dest_url,
                title,
                ..
            } => {
                self.unlinkable += 1;
                self.out.push_str("<a");
                let email = (*link_type == LinkType::Email).then(|| format!("mailto:{dest_url}"));
                self.address_and_title("href", email.as_deref().unwrap_or(dest_url), title);
                ">"
            }
            Tag::Image {
                dest_url, title, ..
            } => {
                self.image = Some((1, String::new()));
                self.out.push_str("<img");
                return self.address_and_title("src", dest_url, title);
            }
            Tag::HtmlBlock | Tag::MetadataBlock(_) | Tag::Superscript | Tag::Subscript => "",
        };
        self.out.push_str(markup);
    }

    fn end(&mut self, tag: TagEnd) {
        let markup = match tag {
            TagEnd::Paragraph => {
                self.unlinkable = 0;
                "</p>\n"
            }
            TagEnd::Heading(level) => {
                self.name_heading();
                return self.out.extend(["</", HEADINGS[level as usize - 1], ">\n"]);
            }
            TagEnd::BlockQuote(_) => "</blockquote>\n",
            TagEnd::CodeBlock | TagEnd::Link => {
                self.unlinkable = self.unlinkable.saturating_sub(1);
                if tag == TagEnd::Link {
                    "</a>"
                } else {
                    "</code></pre>\n"
                }
            }
            TagEnd::List(true) => "</ol>\n",
            TagEnd::List(false) => "</ul>\n",
            TagEnd::Item => "</li>\n",
            TagEnd::FootnoteDefinition => return self.footnotes.end(&mut self.out),
            TagEnd::DefinitionList => "</dl>\n",
            TagEnd::DefinitionListTitle => "</dt>\n",
            TagEnd::DefinitionListDefinition => "</dd>\n",
            TagEnd::Table => "</tbody>\n</table>\n",
            TagEnd::TableHead if self.context.dialect.loose_tables && self.take_empty_head() => {
                "<tbody>\n"
            }
            TagEnd::TableHead => "</tr>\n</thead>\n<tbody>\n",
            TagEnd::TableRow => "</tr>\n",
            TagEnd::TableCell => {
                self.column += 1;
                if self.in_table_head { "</th>" } else { "</td>" }
            }
            TagEnd::Emphasis => "</em>",
            TagEnd::Strong => "</strong>",
            TagEnd::Strikethrough => "</del>",
            TagEnd::Image
            | TagEnd::HtmlBlock
            | TagEnd::MetadataBlock(_)
            | TagEnd::Superscript
            | TagEnd::Subscript => "",
        };
        self.out.push_str(markup);
    }

    fn take_empty_head(&mut self) -> bool {
        let above = self
            .out
            .trim_end_matches("<th></th>")
            .strip_suffix("<thead>\n<tr>")
            .map(str::len);
        above.inspect(|&length| self.out.truncate(length)).is_some()
    }

    fn address_and_title(&mut self, attribute: &str, reference: &str, title: &str) {
        let is_image = attribute == "src";
        let address = if reference.starts_with('#') {
            reference.to_owned()
        } else {
            self.context
                .addresses
                .resolve_in_markdown(reference, is_image)
        };
        self.needs_cleaning |=
            address.starts_with('#') || !html::is_safe_address(&address, is_image);
        push_attribute(&mut self.out, attribute, &address);
        if !title.is_empty() {
            push_attribute(&mut self.out, "title", title);
        }
    }

    fn describe_image(&mut self, event: &Event<'_>) {
        let Some((open, description)) = &mut self.image else {
            return;
        };
        match event {
            Event::Start(Tag::Image { .. }) => *open += 1,
            Event::End(TagEnd::Image) => *open -= 1,
            Event::Text(text)
            | Event::Code(text)
            | Event::InlineMath(text)
            | Event::DisplayMath(text) => description.push_str(text),
            Event::SoftBreak | Event::HardBreak => description.push(' '),
            _ => {}
        }
        if *open == 0 {
            push_attribute(&mut self.out, "alt", description);
            self.out.push_str("/>");
            self.image = None;
        }
    }

    /// Gives the heading the id in its `{#id}`, or one made from its words. Other braces are prose.
    fn name_heading(&mut self) {
        let Some((at, words)) = self.heading.take() else {
            return;
        };
        let braced = words
            .strip_suffix('}')
            .and_then(|rest| rest.rsplit_once('{'))
            .filter(|(_, list)| {
                let is_attribute = |word: &str| {
                    word.len() > 1
                        && word.starts_with(['#', '.'])
                        && word[1..]
                            .chars()
                            .all(|c| c.is_alphanumeric() || "-_:.".contains(c))
                };
                !list.trim().is_empty()
                    && list.split_whitespace().all(is_attribute)
                    && self.out.ends_with(&format!("{{{list}}}"))
            });
        if let Some((_, list)) = braced {
            self.out
                .truncate(self.out[..self.out.len() - list.len() - 2].trim_end().len());
        }
        let given = braced.and_then(|(_, list)| {
            list.split_whitespace()
                .find_map(|word| word.strip_prefix('#'))
        });
        let mut id = given.map_or_else(
            || slug::anchor(braced.map_or(words.as_str(), |(words, _)| words).trim()),
            str::to_owned,
        );
        if id.is_empty() {
            return;
        }
        let earlier = *self
            .anchors
            .entry(id.clone())
            .and_modify(|count| *count += 1)
            .or_default();
        if earlier > 0 {
            id = format!("{id}-{earlier}");
        }
        self.out.insert_str(at, &[" id=\"", &id, "\""].concat());
    }
}

/// Readers drop classes, so the kind is also said in words.
fn alert(kind: BlockQuoteKind) -> String {
    let name = match kind {
        BlockQuoteKind::Note => "Note",
        BlockQuoteKind::Tip => "Tip",
        BlockQuoteKind::Important => "Important",
        BlockQuoteKind::Warning => "Warning",
        BlockQuoteKind::Caution => "Caution",
    };
    format!(
        "<blockquote class=\"markdown-alert-{}\">\n<p><strong>{name}</strong></p>\n",
        name.to_lowercase()
    )
}
