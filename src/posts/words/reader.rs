//! Reads a post's Markdown, with its raw HTML and template tags, into a [`PostText`].

use std::borrow::Cow;

use html5ever::LocalName;
use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd, TextMergeStream};

use super::blanking::{PROTECTED, TAG, without_tags};
use super::text::{End, Mark, PostText, Run, RunKind};
use crate::built::words::{self, RUN_WORDS, Runs};
use crate::syntax::html::{self, tokens};
use crate::syntax::scan;

/// The average length of a word in English prose, with its space.
const BYTES_PER_WORD: usize = 6;
/// Memory is reserved for at most this many runs, which is what a long post has.
const MANY_RUNS: usize = 10_000;

#[derive(Default, Clone, Copy, PartialEq, Eq)]
pub(super) enum Depth {
    #[default]
    Whole,
    /// Only [`PostText::runs`], and those with their repeats.
    Runs,
}

pub(super) fn read(markdown: &str, own_break: Option<&str>, depth: Depth) -> PostText {
    let mut reader = Reader {
        depth,
        own_break,
        ..Reader::default()
    };
    let runs = MANY_RUNS.min(markdown.len() / BYTES_PER_WORD);
    if depth == Depth::Whole {
        reader.text.places.reserve(runs);
    }
    reader.text.runs.reserve(runs);
    let mut plain = without_tags(markdown, |tag| reader.arguments(tag));
    // It may stand within a word.
    if plain.contains("<wbr") {
        let spellings = ["<wbr>", "<wbr/>", "<wbr />"].into_iter();
        plain = spellings.fold(plain, |text, tag| Cow::from(text.replace(tag, "")));
    }
    let mut options = Options::ENABLE_TABLES | Options::ENABLE_FOOTNOTES | Options::ENABLE_MATH;
    // A page shows only the label of `[[target|label]]`, but `[[1]](address)` is a usual link.
    options.set(
        Options::ENABLE_WIKILINKS,
        plain.contains("[[") && !plain.contains("]]("),
    );
    for event in TextMergeStream::new(Parser::new_ext(&plain, options)) {
        reader.read(event);
    }
    reader.finish()
}

#[derive(Default)]
struct Reader<'a> {
    text: PostText,
    own_break: Option<&'a str>,
    depth: Depth,
    window: Runs,
    /// The words of the current block, and whether they made a run.
    block: Vec<u64>,
    block_has_run: bool,
    /// The offset in `block` of its last piece of text, until a mark is recorded for that piece.
    piece: Option<usize>,
    /// See [`super::outer_block::OuterBlock::holes`].
    holes: Vec<usize>,
    has_rare_characters: bool,
    /// Whether any words have been read.
    has_words: bool,
    /// The least predictable kind of content that has been read since the last words.
    pending: Option<End>,
    open_images: usize,
    kind: RunKind,
    is_in_note: bool,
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
            Event::Text(text) => self.add_optional(&text),
            Event::Html(line) => self.markup.push_str(&line),
            Event::InlineHtml(tag) if tag.starts_with("<!--") => self.comment(&tag),
            Event::InlineHtml(tag) => {
                self.other(kind_of_html(&tag));
                tokens::tokenize(&tag, self);
            }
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
            Tag::Emphasis | Tag::Strong => return,
            Tag::Link { dest_url, .. } => return self.add_link(dest_url),
            Tag::Heading { .. } => self.kind = RunKind::Aside,
            Tag::FootnoteDefinition(_) => self.is_in_note = true,
            Tag::Image {
                dest_url, title, ..
            } => {
                self.add_mark(Mark::Picture(dest_url));
                self.add_optional(title);
                self.open_images += 1;
                return self.other(End::Markup);
            }
            Tag::CodeBlock(_) => {
                self.other(End::Unknown);
                self.kind = RunKind::Code;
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
                self.kind = RunKind::Prose;
            }
            TagEnd::Heading(_) => self.kind = RunKind::Prose,
            TagEnd::FootnoteDefinition => self.is_in_note = false,
            TagEnd::HtmlBlock => self.html_block(),
            _ => {}
        }
        self.end_block();
    }

    fn prose(&mut self, text: &str) {
        if self.block.is_empty() && self.kind == RunKind::Prose {
            // MDX has statements and comments where Markdown has paragraphs.
            self.is_in_script |= ["import ", "export ", "{/"]
                .iter()
                .any(|start| text.starts_with(start));
        }
        if self.is_in_script {
            return self.comment(text);
        }
        self.around_tags(text);
    }

    fn around_tags(&mut self, text: &str) {
        if text.is_ascii() {
            return self.add_words(text);
        }
        for piece in text.split_inclusive([TAG, PROTECTED]) {
            self.add_words(piece.trim_end_matches([TAG, PROTECTED]));
            if piece.ends_with([TAG, PROTECTED]) {
                self.other(End::Unknown);
            }
            if piece.ends_with(PROTECTED) {
                self.text.protected_parts.push(self.text.blocks.len());
            }
        }
    }

    /// Records the arguments of a template tag, since the page may show them.
    fn arguments(&mut self, tag: &str) {
        self.add_optional(tag);
        let pieces = tag.split(|c: char| c.is_whitespace() || "\"'=,()".contains(c));
        for file in pieces.filter(|piece| piece.contains('.')) {
            self.add_mark(Mark::Picture(file));
        }
    }

    fn add_optional(&mut self, text: &str) {
        let words = words::hashes(text);
        let runs = words.windows(RUN_WORDS).filter_map(words::key);
        self.text.optional_runs.extend(runs);
    }

    fn add_mark(&mut self, mark: Mark<'_>) {
        if self.depth == Depth::Whole
            && let Some(key) = mark.key()
        {
            *self.text.marks.entry(key).or_default() += 1;
        }
    }

    fn mark_piece(&mut self) {
        let block = std::mem::take(&mut self.block);
        if let Some(words) = self.piece.take().and_then(|start| block.get(start..)) {
            self.add_mark(Mark::Piece(words));
        }
        self.block = block;
    }

    fn add_link(&mut self, address: &str) {
        self.text.local_links += usize::from(address.starts_with('#'));
        self.add_mark(Mark::Link(address));
    }

    fn add_words(&mut self, text: &str) {
        let text = text.trim();
        if text.is_empty() {
            return;
        }
        self.piece = Some(self.block.len());
        let kind = match self.kind {
            RunKind::Prose if self.is_in_note => RunKind::Aside,
            kind => kind,
        };
        let Self {
            text: PostText { places, runs, .. },
            window,
            block,
            block_has_run,
            depth,
            ..
        } = self;
        words::each_word(text, |word| {
            block.push(word.hash);
            let Some(hash) = window.push(word) else {
                return;
            };
            *block_has_run = true;
            let mut place = runs.len() as u32;
            if *depth == Depth::Whole {
                place = *places.entry(hash).or_insert(place);
            }
            match runs.get_mut(place as usize) {
                Some(run) => run.count += 1,
                None => runs.push(Run {
                    hash,
                    count: 1,
                    kind,
                }),
            }
        });
        self.has_rare_characters =
            self.has_rare_characters || (self.depth == Depth::Whole && has_rare_character(text));
        // These characters start and end the containers and macros of Markdown's dialects.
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

    /// Records content that has no words, such as a picture.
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
        if markup.contains("](") {
            self.text.local_links += markup.matches("](#").count();
            self.add_optional(markup);
            if markup.contains(PROTECTED) {
                self.text.protected_parts.push(self.text.blocks.len());
            }
            return;
        }
        self.kind = RunKind::Aside;
        tokens::tokenize(markup, self);
        self.kind = RunKind::Prose;
        self.other(kind);
    }

    fn comment(&mut self, text: &str) {
        let text = text.trim_start_matches("<!--").trim_end_matches("-->");
        let text = text.trim_matches(['{', '/', '*', '}']);
        if is_break(text, self.own_break) && self.text.above_break.is_none() {
            self.text.above_break = Some(self.text.runs.len() as u32);
        }
    }

    fn end_block(&mut self) {
        if !self.block_has_run && !self.block.is_empty() {
            self.add_gap();
        }
        if self.depth == Depth::Whole
            && let Some(key) = Mark::Block(&self.block).key()
        {
            self.text.blocks.push(key);
            *self.text.marks.entry(key).or_default() += 1;
            let last = &mut self.text.last_block;
            std::mem::swap(&mut last.words, &mut self.block);
            std::mem::swap(&mut last.holes, &mut self.holes);
            last.has_rare_characters = self.has_rare_characters;
            if self.text.first_blocks.len() < 2 {
                self.text.first_blocks.push(last.clone());
            }
        }
        self.block.clear();
        self.piece = None;
        self.holes.clear();
        self.has_rare_characters = false;
        (self.block_has_run, self.is_in_script) = (false, false);
        self.window = Runs::default();
    }
}

/// For raw HTML.
impl tokens::Handler for Reader<'_> {
    fn start(&mut self, tag: html5ever::tokenizer::Tag, is_raw: bool) -> bool {
        self.mark_piece();
        if html::is_block(&tag.name) {
            self.end_block();
        }
        self.is_in_script |= is_raw;
        for attribute in &tag.attrs {
            match &*attribute.name.local {
                "href" => self.add_link(&attribute.value),
                "src" | "data-src" => self.add_mark(Mark::Picture(&attribute.value)),
                "class" | "style" => {}
                // A component may show what it is given.
                _ => self.add_optional(&attribute.value),
            }
        }
        is_raw
    }

    fn end(&mut self, name: LocalName) {
        self.is_in_script = false;
        if html::is_block(&name) {
            self.end_block();
        }
    }

    fn text(&mut self, text: &str) {
        if !self.is_in_script {
            self.around_tags(text);
        }
    }
}

/// ASCII punctuation other than `.,;!?'"-`.
fn has_rare_character(text: &str) -> bool {
    scan::any_marked(text.as_bytes(), |bytes| {
        let ranges = [
            (b'#', b'&'),
            (b'(', b'+'),
            (b'<', b'>'),
            (b'[', b'`'),
            (b'{', b'~'),
        ];
        let single = scan::is(bytes, b'/') | scan::is(bytes, b':') | scan::is(bytes, b'@');
        let marked = |all, (low, high)| all | scan::is_between(bytes, low, high);
        ranges.into_iter().fold(single, marked)
    })
}

/// Components and custom elements have a capital or a hyphen in their names.
fn kind_of_html(markup: &str) -> End {
    let is_component = |tag: &str| {
        let mut name = tag.chars().take_while(|&c| c.is_alphanumeric() || c == '-');
        name.any(|c| c.is_uppercase() || c == '-')
    };
    let has_component = markup.split('<').skip(1).any(is_component);
    if has_component || markup.contains([TAG, PROTECTED]) || markup.contains("](") {
        End::Unknown
    } else {
        End::Markup
    }
}

/// Whether a comment with this text ends the summary.
pub(crate) fn is_break(comment: &str, own_break: Option<&str>) -> bool {
    let mut names = ["more", "truncate"].into_iter().chain(own_break);
    names.any(|name| comment.trim().eq_ignore_ascii_case(name))
}
