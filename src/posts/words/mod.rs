//! What a post's Markdown says that its page will hold. None of it is ever published.

pub(crate) mod blanking;
pub(crate) mod outer_block;

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

use super::load;
use super::post::Post;
use super::reading::Reading;
use crate::built::words::{self, KeyMap, KeySet, Runs};
use crate::diagnostic::Diagnostic;
use crate::syntax::html;
use blanking::{TAG, without_locked_parts, without_tags};
use outer_block::OuterBlock;

#[derive(Default)]
pub(crate) struct PostText {
    /// The place of each run of words in `runs`.
    pub places: KeyMap<u32>,
    /// Each run once, in the order of the text.
    pub runs: Vec<Run>,
    /// The keys of the blocks that are too short for a run.
    pub short_blocks: KeySet,
    /// The words of those blocks, and of the descriptions of its pictures.
    pub loose_words: KeySet,
    /// What it starts and ends with.
    pub ends: [End; 2],
    /// The first two blocks that have words, and the last one.
    pub first_blocks: Vec<OuterBlock>,
    pub last_block: OuterBlock,
    /// For each thing in it that makes no runs, how many of `runs` stand above that.
    gaps: Vec<u32>,
    /// How many links it has to places in itself.
    pub local_links: usize,
    /// How many of `runs` stand above the summary's break.
    pub above_break: Option<u32>,
}

/// How much the Markdown tells of what a page has at one end of the post. The surest comes first.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum End {
    /// Ordinary text, so whatever the page has beyond that is the theme's.
    Text,
    /// Pictures or plain HTML, which add no words to those that the post has.
    Markup,
    /// A template tag, a component or code, which may become anything.
    #[default]
    Unknown,
}

pub(crate) struct Run {
    hash: u64,
    /// How often the post has it.
    pub count: u32,
    is_code: bool,
}

impl PostText {
    pub(crate) fn of(reading: &Reading<'_>, post: &Post) -> Result<Self, Diagnostic> {
        let document = reading.reopen(post, reading.reload(post)?)?;
        Ok(Self::read(&without_locked_parts(document.body()), None))
    }

    /// `own_break` is the text of a comment that ends the summary, besides the usual ones.
    pub(crate) fn read(markdown: &str, own_break: Option<&str>) -> Self {
        if load::has_too_many_signs(markdown) {
            return Self::default();
        }
        let _guard = load::lock_if_large(markdown);
        let mut reader = Reader {
            own_break,
            ..Reader::default()
        };
        reader.text.places.reserve(markdown.len().min(1 << 16) / 6);
        let options = Options::ENABLE_TABLES | Options::ENABLE_FOOTNOTES | Options::ENABLE_MATH;
        reader.text.local_links = markdown.matches("](#").count();
        for event in Parser::new_ext(&without_tags(markdown), options) {
            reader.read(event);
        }
        reader.finish()
    }

    /// Whether the post has more than text between two of its runs.
    pub(crate) fn has_gap(&self, above: u32, below: u32) -> bool {
        let next = self.gaps.partition_point(|&gap| gap <= above);
        self.gaps.get(next).is_some_and(|&gap| gap <= below)
    }

    /// Runs from all over the text. Code counts only for want of prose, since it may be run or
    /// drawn and never shown.
    pub(crate) fn sample(&self, size: usize) -> Box<[u64]> {
        let has_prose = self.runs.iter().filter(|run| !run.is_code).count() >= size;
        let runs = self.runs.iter().filter(|run| !(has_prose && run.is_code));
        let mut hashes: Vec<u64> = runs.map(|run| run.hash).collect();
        if hashes.len() > size {
            hashes.select_nth_unstable(size);
        }
        hashes[..size.min(hashes.len())].into()
    }
}

#[derive(Default)]
struct Reader<'a> {
    text: PostText,
    own_break: Option<&'a str>,
    window: Runs,
    /// The words of the current block, and whether they made a run.
    block: Vec<u64>,
    block_has_run: bool,
    /// See [`OuterBlock::holes`].
    holes: Vec<usize>,
    has_signs: bool,
    /// Whether any words have been read.
    has_words: bool,
    /// The least sure of what has come since the last words.
    pending: Option<End>,
    open_images: usize,
    is_in_code: bool,
    is_in_script: bool,
    /// The HTML block that is being read.
    markup: String,
}

impl Reader<'_> {
    fn finish(mut self) -> PostText {
        let last = self.pending.unwrap_or_default();
        self.text.ends[1] = last;
        if !self.has_words {
            self.text.ends[0] = last;
        }
        self.text
    }

    fn read(&mut self, event: Event<'_>) {
        match event {
            Event::Text(text) if self.open_images == 0 => self.prose(&text),
            Event::Code(text) if self.open_images == 0 => self.add_words(&text),
            Event::Text(text) => words::each_word(&text, |word| {
                self.text.loose_words.insert(word.hash);
            }),
            Event::Html(line) => self.markup.push_str(&line),
            Event::InlineHtml(tag) if tag.starts_with("<!--") => self.comment(&tag),
            Event::InlineHtml(tag) => self.other(kind_of_html(&tag)),
            Event::InlineMath(_) | Event::DisplayMath(_) => self.other(End::Unknown),
            Event::Rule => self.other(End::Markup),
            Event::FootnoteReference(_) => {
                self.window = Runs::default();
                self.holes.push(self.block.len());
            }
            Event::Start(tag) => self.start(&tag),
            Event::End(tag) => self.end(tag),
            _ => {}
        }
    }

    fn start(&mut self, tag: &Tag<'_>) {
        match tag {
            Tag::Emphasis | Tag::Strong | Tag::Link { .. } => return,
            Tag::Image { .. } => {
                self.open_images += 1;
                return self.other(End::Markup);
            }
            Tag::CodeBlock(_) => {
                self.other(End::Unknown);
                self.is_in_code = true;
            }
            _ => {}
        }
        self.end_block();
    }

    fn end(&mut self, tag: TagEnd) {
        match tag {
            TagEnd::Emphasis | TagEnd::Strong | TagEnd::Link => return,
            TagEnd::Image => return self.open_images -= 1,
            TagEnd::CodeBlock => {
                self.other(End::Unknown);
                self.is_in_code = false;
            }
            TagEnd::HtmlBlock => self.html_block(),
            _ => {}
        }
        self.end_block();
    }

    fn prose(&mut self, text: &str) {
        if self.block.is_empty() && !self.is_in_code {
            // MDX has statements and comments where Markdown has paragraphs.
            self.is_in_script |= ["import ", "export ", "{/"]
                .iter()
                .any(|start| text.starts_with(start));
        }
        if self.is_in_script {
            return self.comment(text);
        }
        for (index, piece) in text.split(TAG).enumerate() {
            if index > 0 {
                self.other(End::Unknown);
            }
            self.add_words(piece);
        }
    }

    fn add_words(&mut self, text: &str) {
        let text = text.trim();
        if text.is_empty() {
            return;
        }
        let Self {
            text: PostText { places, runs, .. },
            window,
            block,
            block_has_run,
            is_in_code,
            ..
        } = self;
        words::each_word(text, |word| {
            block.push(word.hash);
            let Some(hash) = window.push(word) else {
                return;
            };
            *block_has_run = true;
            let place = *places.entry(hash).or_insert(runs.len() as u32);
            match runs.get_mut(place as usize) {
                Some(run) => run.count += 1,
                None => runs.push(Run {
                    hash,
                    count: 1,
                    is_code: *is_in_code,
                }),
            }
        });
        let is_sign = |byte: u8| byte.is_ascii_punctuation() && !b".,;!?'\"-".contains(&byte);
        self.has_signs = self.has_signs || text.bytes().any(is_sign);
        // These signs start and end the containers and macros of Markdown's dialects.
        let opens_macro = text.starts_with([':', '!', '?', '{', '<', '[']);
        let closes_macro = text.ends_with([':', '}', ']', '>']) || text.starts_with("http");
        if !std::mem::replace(&mut self.has_words, true) {
            let is_text = !opens_macro && !self.block.is_empty();
            let own = if is_text { End::Text } else { End::Unknown };
            self.text.ends[0] = self.pending.unwrap_or(own).max(own);
        }
        self.pending = Some(End::Text);
        if closes_macro || self.block.is_empty() {
            self.pending = Some(End::Unknown);
        }
    }

    /// Something that is no text.
    fn other(&mut self, kind: End) {
        self.window = Runs::default();
        self.pending = self.pending.max(Some(kind));
        if kind == End::Unknown {
            self.holes.push(self.block.len());
        }
        self.add_gap();
    }

    fn add_gap(&mut self) {
        let above = self.text.runs.len() as u32;
        if self.text.gaps.last() != Some(&above) {
            self.text.gaps.push(above);
        }
    }

    fn html_block(&mut self) {
        let markup = std::mem::take(&mut self.markup);
        let markup = markup.trim();
        if markup.starts_with("<!--") {
            return self.comment(markup);
        }
        let kind = kind_of_html(markup);
        self.other(kind);
        // Some engines read Markdown in there, and then the addresses are not shown.
        let has_code = ["<script", "<style", "]("].map(|sign| markup.contains(sign));
        if !has_code.contains(&true) {
            self.add_words(&html::plain_text(&markup.replace('<', " <")));
            self.text.loose_words.extend(&self.block);
            self.other(kind);
        }
    }

    fn comment(&mut self, text: &str) {
        let text = text
            .trim_start_matches("<!--")
            .trim_end_matches("-->")
            .trim();
        if is_break(text, self.own_break) && self.text.above_break.is_none() {
            self.text.above_break = Some(self.text.runs.len() as u32);
        }
    }

    fn end_block(&mut self) {
        if !self.block_has_run && !self.block.is_empty() {
            self.add_gap();
            self.text.loose_words.extend(&self.block);
            self.text.short_blocks.extend(words::key(&self.block));
        }
        if !self.block.is_empty() {
            let last = &mut self.text.last_block;
            std::mem::swap(&mut last.words, &mut self.block);
            std::mem::swap(&mut last.holes, &mut self.holes);
            last.has_signs = self.has_signs;
            if self.text.first_blocks.len() < 2 {
                self.text.first_blocks.push(last.clone());
            }
        }
        self.block.clear();
        self.holes.clear();
        self.has_signs = false;
        (self.block_has_run, self.is_in_script) = (false, false);
        self.window = Runs::default();
    }
}

/// Components and custom elements have a capital or a hyphen in their names.
fn kind_of_html(markup: &str) -> End {
    let is_component = |tag: &str| {
        let mut name = tag.chars().take_while(|&c| c.is_alphanumeric() || c == '-');
        name.any(|c| c.is_uppercase() || c == '-')
    };
    let has_component = markup.split('<').skip(1).any(is_component);
    if has_component || markup.contains(TAG) || markup.contains("](") {
        End::Unknown
    } else {
        End::Markup
    }
}

/// Whether a comment with this text ends the summary.
pub(crate) fn is_break(comment: &str, own_break: Option<&str>) -> bool {
    let names = ["more", "truncate"].into_iter().chain(own_break);
    { names }.any(|name| comment.trim().eq_ignore_ascii_case(name))
}

#[cfg(test)]
mod tests {
    use super::End::{Markup, Text, Unknown};
    use super::*;

    fn read(markdown: &str) -> PostText {
        PostText::read(markdown, None)
    }

    #[test]
    fn only_words_that_the_page_will_show_are_expected() {
        let plain = read("one two three").sample(8);
        assert_eq!(plain.len(), 1);
        for markdown in [
            "*one* [two](https://a.example/b/c/d) `three`",
            "import A from './a/b'\n\none two three",
            "{{< figure a b c >}} one two three {% a\n\nb c d %} ![e f g](h.png)",
            "<!-- a b c -->\n\n<p>one<br>two three</p>\n\n<style>a b c {}</style>",
            "one two three $a + b + c$\n\nshort one\n\nshort two",
        ] {
            assert_eq!(read(markdown).sample(8), plain, "{markdown}");
        }
    }

    #[test]
    fn the_ends_of_a_post_are_known_to_be_text_or_not() {
        for (markdown, ends) in [
            ("## Hi\n\n> Bye.\n\n<!-- to do -->", [Text, Text]),
            ("![a](b.png)\n\nBye.\n\n<hr>", [Markup, Markup]),
            ("Hi.\n\n{{< chart >}}\n\n![a](b.png)", [Text, Unknown]),
            ("::: note\nHi\n:::", [Unknown, Unknown]),
            (
                "> [!NOTE]\n> Hi\n\n```{r}\nplot(x)\n```",
                [Unknown, Unknown],
            ),
            ("{% never ended\n\n<Chart />", [Unknown, Unknown]),
            ("", [Unknown, Unknown]),
        ] {
            assert_eq!(read(markdown).ends, ends, "{markdown}");
        }
    }

    #[test]
    fn the_break_is_placed_among_the_runs() {
        for mark in ["<!--more-->", "<!-- truncate -->", "{/* truncate */}"] {
            let text = read(&format!("a b c d\n\n{mark}\n\ne f g"));
            assert_eq!((text.above_break, text.runs.len()), (Some(2), 3), "{mark}");
        }
    }
}
