//! What the writer typed, as evidence of what a part of the page is. Entry point: [`Typed`].
//!
//! It is read line by line, and only when it is asked for. A page's part is matched to it by
//! letters and digits, so the dialect need not be known.

use std::cell::OnceCell;
use std::collections::HashMap;

use super::context::{Context, Source};
use super::nodes::{has_word, letters};
use super::tex_in_text::{self, Dollars, Found};

/// So many letters at one end of a block tell it from the others of its post.
pub(super) const KEY_LETTERS: usize = 16;

/// Words in the names of the tags, components and classes that draw a box.
#[rustfmt::skip]
pub(super) const BOX_WORDS: [&str; 5] = ["admonition", "alert", "aside", "callout", "notice"];
#[rustfmt::skip]
pub(super) const BOX_KINDS: [&str; 10] = [
    "attention", "caution", "danger", "hint", "important", "info", "note", "success", "tip", "warning",
];

pub(super) struct Typed<'a> {
    markdown: &'a str,
    blocks: OnceCell<Blocks<'a>>,
    formulas: OnceCell<Vec<Found<'a>>>,
}

#[derive(Default)]
struct Blocks<'a> {
    /// By the letters of their code.
    fences: HashMap<String, Fence<'a>>,
    /// The stretches between the fences.
    prose: Vec<&'a str>,
}

pub(super) struct Fence<'a> {
    /// What follows the opening marks.
    pub info: &'a str,
    pub code: &'a str,
}

impl<'a> Fence<'a> {
    pub(super) fn language(&self) -> Option<&'a str> {
        let mut words = self.info.split([' ', ',', '{', '}', ':', '.']);
        let first = words.find(|word| !word.is_empty())?;
        let is_name =
            |character: char| character.is_ascii_alphanumeric() || "+#-_".contains(character);
        first.chars().all(is_name).then_some(first)
    }
}

/// The first and the last letters of the text in a box.
pub(super) struct BoxEnds {
    pub start: String,
    pub end: String,
}

impl<'a> Typed<'a> {
    pub(super) fn new(context: &Context<'a>) -> Self {
        Self {
            // A body from the Markdown has had its own syntax written out already.
            markdown: match context.source {
                Source::Page => context.markdown,
                Source::Markdown => "",
            },
            blocks: OnceCell::new(),
            formulas: OnceCell::new(),
        }
    }

    fn blocks(&self) -> &Blocks<'a> {
        self.blocks.get_or_init(|| read_blocks(self.markdown))
    }

    /// The lines outside fences, without their indentation. There are none unless one of `marks`
    /// occurs, which spares most posts the reading.
    fn lines_if(&self, marks: &[&str]) -> impl Iterator<Item = &'a str> {
        let occurs = marks.iter().any(|mark| self.markdown.contains(mark));
        let prose = occurs.then(|| &self.blocks().prose).into_iter().flatten();
        prose.flat_map(|prose| prose.lines())
    }

    /// The fence that has this code.
    pub(super) fn fence(&self, code: &str) -> Option<&Fence<'a>> {
        self.blocks().fences.get(&letters(code).collect::<String>())
    }

    pub(super) fn formulas(&self) -> &[Found<'a>] {
        self.formulas.get_or_init(|| {
            // Every second piece between backticks is code.
            let prose = self.blocks().prose.iter();
            let pieces = prose.flat_map(|prose| prose.split('`').step_by(2));
            let found = pieces.flat_map(|piece| tex_in_text::find(piece, Dollars::Delimit));
            found.collect()
        })
    }

    /// Whether each task is done, by its first letters.
    pub(super) fn tasks(&self) -> HashMap<String, bool> {
        let task = |line: &str| {
            let item = line.trim_start_matches(|first: char| {
                !"-*+.)[".contains(first) && !first.is_alphabetic()
            });
            let (mark, words) = item
                .get(1..)?
                .trim_start()
                .strip_prefix('[')?
                .split_once("] ")?;
            let key: String = letters(words).take(KEY_LETTERS).collect();
            (matches!(mark, " " | "x" | "X") && !key.is_empty()).then_some((key, mark != " "))
        };
        self.lines_if(&["[ ] ", "[x] ", "[X] "])
            .filter_map(task)
            .collect()
    }

    pub(super) fn boxes(&self) -> Vec<BoxEnds> {
        let marks = [":::", "!!!", "[!", "{%", "{{", "</"];
        let (mut all, mut open) = (Vec::new(), None::<(Closer, String)>);
        for line in self.lines_if(&marks).chain(["end"]) {
            if let Some((_, text)) = open.take_if(|(closer, _)| closer.is(line)) {
                let end: Vec<char> = text.chars().rev().take(KEY_LETTERS).collect();
                all.extend((!text.is_empty()).then(|| BoxEnds {
                    start: text.chars().take(KEY_LETTERS).collect(),
                    end: end.into_iter().rev().collect(),
                }));
            }
            match &mut open {
                Some((_, text)) => text.extend(letters(line)),
                None => open = Closer::after(line).map(|closer| (closer, String::new())),
            }
        }
        all
    }
}

/// What ends a box.
enum Closer {
    Colons,
    EndTag,
    /// A line that is indented no further than this.
    Dedent(usize),
    /// A line that is no part of the quote.
    Unquoted,
}

impl Closer {
    /// For the box that `line` opens, if it opens one.
    fn after(line: &str) -> Option<Self> {
        let words = line.trim();
        let name = words.trim_start_matches(['{', '%', '<', ':', ' ']);
        let name = name.split([' ', '(', '[', '>']).next().unwrap_or("");
        let is_box = || has_word(name, &BOX_WORDS) || has_word(name, &BOX_KINDS);
        match words.as_bytes() {
            [b'!', b'!', b'!', ..] => Some(Self::Dedent(indent(line))),
            [b'>', ..] if words[1..].trim_start().starts_with("[!") => Some(Self::Unquoted),
            [b':', b':', b':', ..] if is_box() => Some(Self::Colons),
            [b'{' | b'<', .., b'}' | b'>'] if is_box() && !words.contains("</") => {
                Some(Self::EndTag)
            }
            _ => None,
        }
    }

    fn is(&self, line: &str) -> bool {
        let words = line.trim();
        match self {
            Self::Colons => words.starts_with(":::"),
            Self::EndTag => {
                let name = words.trim_start_matches(['{', '%', '<', ' ']);
                name.len() < words.len() && (name.starts_with('/') || name.starts_with("end"))
            }
            Self::Dedent(opener) => !words.is_empty() && indent(line) <= *opener,
            Self::Unquoted => !words.starts_with('>'),
        }
    }
}

fn indent(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

fn read_blocks(markdown: &str) -> Blocks<'_> {
    let mut blocks = Blocks::default();
    let (mut start, mut offset) = (0, 0);
    // The marks that opened a fence, and what follows them.
    let mut open: Option<(&str, &str)> = None;
    for line in markdown.split_inclusive('\n') {
        let (before, words) = (&markdown[start..offset], line.trim());
        offset += line.len();
        if !words.starts_with("```") && !words.starts_with("~~~") {
            continue;
        }
        let info = words.trim_start_matches(['`', '~']);
        match open {
            Some((marks, first_info)) if info.is_empty() && words.starts_with(marks) => {
                let fence = Fence {
                    info: first_info,
                    code: before,
                };
                blocks.fences.insert(letters(before).collect(), fence);
                (open, start) = (None, offset);
            }
            None if !info.contains('`') => {
                blocks.prose.push(before);
                (open, start) = (
                    Some((&words[..words.len() - info.len()], info.trim())),
                    offset,
                );
            }
            _ => {}
        }
    }
    blocks.fences.remove("");
    blocks.prose.push(&markdown[start..]);
    blocks
}
