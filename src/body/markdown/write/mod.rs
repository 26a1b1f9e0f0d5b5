//! Writes pulldown-cmark's events as HTML. Entry point: [`write`].

mod autolink;
mod code;
mod contents;
mod footnotes;
mod headings;
mod links;
mod math;
mod output;
mod raw_html;
mod tables;
mod text;
mod typography;

use std::ops::Range;

use pulldown_cmark::{BlockQuoteKind, CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

use super::code_ranges::OPTIONS;
use super::held::Holder;
use crate::body::forms;
use crate::body::formulas::MathDisplay;
use crate::body::written::Written;
use crate::diagnostic::{Diagnostic, limits};
use crate::site::conventions::Dialect;
use crate::syntax::xml::push_escaped;
use code::CodeBlock;
use footnotes::Footnotes;
use headings::Headings;
use links::Picture;
use output::Output;
pub(super) use output::WriteContext;
use raw_html::RawHtml;
use tables::Table;
use text::Text;

/// `key` makes this post's footnote ids differ from every other's.
pub(super) fn write(
    context: &WriteContext<'_>,
    source: &str,
    holder: Holder,
    key: &str,
) -> Result<Written, Diagnostic> {
    let mut writer = Writer {
        context,
        source,
        text: Text::new(context, source, &holder),
        headings: Headings::new(context.dialect.anchors, holder.has_contents()),
        out: Output::new(source.len() + source.len() / 2, holder),
        raw_html: RawHtml::default(),
        footnotes: Footnotes::new(key),
        table: Table::default(),
        code: None,
        picture: None,
        is_paragraph_bare: false,
    };
    for (event, span) in Parser::new_ext(source, options(context.dialect)).into_offset_iter() {
        if matches!(event, Event::Start(_)) && writer.depth() == limits::MARKDOWN_DEPTH {
            let what = format!("nests Markdown more than {} deep", limits::MARKDOWN_DEPTH);
            return Err(context.reporter.over_limit(span.start, &what));
        }
        writer.event(event, span);
        let bytes = writer.out.html.len() + writer.footnotes.bytes();
        context.reporter.check_size(bytes)?;
    }
    if !context.dialect.shows_unused_notes
        && let Some(label) = writer.footnotes.drop_unused()
    {
        let message = "a footnote that the shown text does not refer to was left out";
        let note = Diagnostic::note("unused-footnote", message);
        context.reporter.say_near(&format!("[^{label}]:"), note);
    }
    writer.footnotes.write_list(&mut writer.out.html);
    if let Some(contents) = writer.headings.contents {
        writer.out.html = contents.put_into(&writer.out.html);
        writer.out.needs_cleaning = true;
    }
    Ok(Written {
        html: writer.out.html,
        needs_cleaning: writer.out.needs_cleaning,
    })
}

fn options(dialect: &Dialect) -> Options {
    let mut options = OPTIONS;
    options.set(Options::ENABLE_MATH, dialect.math);
    options.set(Options::ENABLE_DEFINITION_LIST, dialect.definition_lists);
    options.set(
        Options::ENABLE_SMART_PUNCTUATION,
        dialect.punctuation.is_some(),
    );
    options
}

struct Writer<'a> {
    context: &'a WriteContext<'a>,
    source: &'a str,
    out: Output,
    text: Text<'a>,
    raw_html: RawHtml,
    footnotes: Footnotes<'a>,
    headings: Headings,
    table: Table,
    code: Option<CodeBlock>,
    picture: Option<Picture>,
    is_paragraph_bare: bool,
}

impl Writer<'_> {
    fn depth(&self) -> usize {
        self.out.depth() + self.picture.as_ref().map_or(0, Picture::depth)
    }

    #[inline(always)]
    fn event(&mut self, event: Event<'_>, span: Range<usize>) {
        if let Some(picture) = &mut self.picture {
            if picture.describe(&event) {
                picture.finish(self.context, &mut self.out, self.text.open_links > 0);
                self.picture = None;
            }
            return;
        }
        if !matches!(event, Event::Text(_)) {
            self.text.flush(&mut self.out);
        }
        let out = &mut self.out;
        match event {
            Event::Start(tag) => self.start(tag, span),
            Event::End(tag) => self.end(tag, span),
            Event::Text(text) => match &mut self.code {
                Some(code) => code.push(&text),
                None => self.text.push(out, &text, span),
            },
            Event::Code(code) => {
                let code = out.holder.restore(&code);
                self.text.add_words(&code);
                out.start_element();
                out.html.push_str("<code>");
                push_escaped(&mut out.html, &code);
                out.html.push_str("</code>");
                out.end_element();
            }
            Event::Html(markup) => self.raw_html.push_line(out, &markup),
            Event::InlineHtml(markup) => {
                self.text.follow_tag(&markup);
                raw_html::push_inline(self.context, out, &markup);
            }
            Event::InlineMath(tex) => {
                let (written, after) = (&self.source[span.clone()], &self.source[span.end..]);
                // In "$5-$6" the second dollar starts a price.
                if after.starts_with(|c: char| c.is_ascii_digit()) {
                    self.text.push(out, written, span);
                } else {
                    math::push(
                        self.context.reporter,
                        out,
                        &tex,
                        written,
                        MathDisplay::Inline,
                    );
                }
            }
            Event::DisplayMath(tex) => {
                math::push(
                    self.context.reporter,
                    out,
                    &tex,
                    &self.source[span],
                    MathDisplay::Block,
                );
            }
            Event::FootnoteReference(label) => self.footnotes.write_mark(&mut out.html, &label),
            Event::SoftBreak if !self.context.dialect.hard_breaks => out.html.push('\n'),
            Event::SoftBreak | Event::HardBreak => out.html.push_str("<br/>\n"),
            Event::Rule => out.html.push_str("<hr/>\n"),
            Event::TaskListMarker(done) => out.html.push_str(forms::tick(done)),
        }
    }

    fn start(&mut self, tag: Tag<'_>, span: Range<usize>) {
        let (context, out) = (self.context, &mut self.out);
        out.start_element();
        let markup = match tag {
            Tag::Paragraph => {
                self.is_paragraph_bare = out.holder.starts_bare_paragraph(&self.source[span]);
                if self.is_paragraph_bare { "" } else { "<p>" }
            }
            Tag::Heading { level, .. } => {
                self.text.start_heading();
                return self.headings.start(&mut out.html, level);
            }
            Tag::BlockQuote(None) => "<blockquote>\n",
            Tag::BlockQuote(Some(kind)) => &alert(kind),
            Tag::CodeBlock(kind) => {
                self.code = Some(match kind {
                    CodeBlockKind::Fenced(info) => CodeBlock::new(&out.holder.restore(&info)),
                    CodeBlockKind::Indented => CodeBlock::new(""),
                });
                ""
            }
            Tag::HtmlBlock => return self.raw_html.start_block(context, out, &self.source[span]),
            Tag::List(None) => "<ul>\n",
            Tag::List(Some(1)) => "<ol>\n",
            Tag::List(Some(start)) => &format!("<ol start=\"{start}\">\n"),
            Tag::Item => "<li>",
            Tag::FootnoteDefinition(label) => {
                out.forget_previous();
                return self.footnotes.begin(&mut out.html, &label);
            }
            Tag::DefinitionList => "<dl>\n",
            Tag::DefinitionListTitle => "<dt>",
            Tag::DefinitionListDefinition => "<dd>",
            Tag::Table(columns) => self.table.start(columns),
            Tag::TableHead => self.table.start_head(),
            Tag::TableRow => self.table.start_row(),
            Tag::TableCell => return self.table.start_cell(&mut out.html),
            Tag::Emphasis => "<em>",
            Tag::Strong => "<strong>",
            Tag::Strikethrough if is_plain_tilde(context.dialect, &self.source[span]) => "~",
            Tag::Strikethrough => "<del>",
            Tag::Link {
                link_type,
                dest_url,
                title,
                ..
            } => {
                self.text.open_links += 1;
                return links::start_link(context, out, link_type, &dest_url, &title);
            }
            Tag::Image {
                dest_url, title, ..
            } => {
                self.picture = Some(Picture::start(context, out, &dest_url, &title));
                ""
            }
            Tag::MetadataBlock(_) | Tag::Superscript | Tag::Subscript => "",
        };
        out.html.push_str(markup);
    }

    fn end(&mut self, tag: TagEnd, span: Range<usize>) {
        let (dialect, out) = (self.context.dialect, &mut self.out);
        let markup = match tag {
            TagEnd::Paragraph => {
                self.text.end_paragraph();
                if self.is_paragraph_bare { "" } else { "</p>\n" }
            }
            TagEnd::Heading(level) => {
                let words = self.text.end_heading();
                self.headings.end(&mut out.html, level, &words);
                ""
            }
            TagEnd::BlockQuote(_) => "</blockquote>\n",
            TagEnd::CodeBlock => {
                if let Some(code) = self.code.take() {
                    code.write(dialect, out);
                }
                ""
            }
            TagEnd::HtmlBlock => return self.raw_html.end_block(self.context, out),
            TagEnd::List(true) => "</ol>\n",
            TagEnd::List(false) => "</ul>\n",
            TagEnd::Item => "</li>\n",
            TagEnd::FootnoteDefinition => {
                self.footnotes.end(&mut out.html);
                return out.end_without_element();
            }
            TagEnd::DefinitionList => "</dl>\n",
            TagEnd::DefinitionListTitle => "</dt>\n",
            TagEnd::DefinitionListDefinition => "</dd>\n",
            TagEnd::Table => "</tbody>\n</table>\n",
            TagEnd::TableHead => tables::end_head(&mut out.html, dialect.loose_tables),
            TagEnd::TableRow => "</tr>\n",
            TagEnd::TableCell => self.table.end_cell(),
            TagEnd::Emphasis => "</em>",
            TagEnd::Strong => "</strong>",
            TagEnd::Strikethrough if is_plain_tilde(dialect, &self.source[span]) => "~",
            TagEnd::Strikethrough => "</del>",
            TagEnd::Link => {
                self.text.open_links = self.text.open_links.saturating_sub(1);
                "</a>"
            }
            TagEnd::Image | TagEnd::MetadataBlock(_) | TagEnd::Superscript | TagEnd::Subscript => {
                ""
            }
        };
        out.html.push_str(markup);
        out.end_element();
    }
}

/// Whether the site leaves as it is what the parser took for struck text.
fn is_plain_tilde(dialect: &Dialect, written: &str) -> bool {
    !dialect.single_tildes && !written.starts_with("~~")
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
    let class = name.to_lowercase();
    format!("<blockquote class=\"markdown-alert-{class}\">\n<p><strong>{name}</strong></p>\n")
}
