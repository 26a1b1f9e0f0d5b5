//! What the writer typed, as evidence of what a part of the page is. Entry point: [`Typed`].
//!
//! It is read line by line, and only when it is asked for. A page's part is matched to it by
//! letters and digits, so the dialect need not be known.

use std::cell::OnceCell;
use std::collections::{HashMap, VecDeque};

use super::context::{Context, Source};
use super::nodes::{has_word, letters};
use super::tex_in_text::{self, Found};

/// This many letters at one end of a block tell it from the other blocks of its post.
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
    /// The kind that `> [!WARNING]` names, which a theme may show only with its styles.
    pub kind: Option<String>,
}

impl BoxEnds {
    fn new(opener: &str, text: &str) -> Option<Self> {
        let all: Vec<char> = letters(text).collect();
        let kind = opener.split_once("[!").and_then(|(_, rest)| {
            let mut kind = rest.split_once(']')?.0.to_lowercase();
            kind.get_mut(..1)?.make_ascii_uppercase();
            Some(kind)
        });
        Some(Self {
            start: all.chunks(KEY_LETTERS).next()?.iter().collect(),
            end: all.rchunks(KEY_LETTERS).next()?.iter().collect(),
            kind,
        })
    }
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
            let found = pieces.flat_map(tex_in_text::find);
            found.collect()
        })
    }

    /// Whether each task is done, by its first letters. Tasks that start alike are in their order.
    pub(super) fn tasks(&self) -> HashMap<String, VecDeque<bool>> {
        let task = |line: &str| {
            let item = line.trim_start_matches(|first: char| {
                !"-*+.)[".contains(first) && !first.is_alphabetic()
            });
            let (mark, words) = item
                .get(1..)?
                .trim_start()
                .strip_prefix('[')?
                .split_once("] ")?;
            let key: String = letters(&without_markup(words)).take(KEY_LETTERS).collect();
            (matches!(mark, " " | "x" | "X") && !key.is_empty()).then_some((key, mark != " "))
        };
        let mut tasks = HashMap::<_, VecDeque<_>>::new();
        for (key, is_done) in self.lines_if(&["[ ] ", "[x] ", "[X] "]).filter_map(task) {
            tasks.entry(key).or_default().push_back(is_done);
        }
        tasks
    }

    pub(super) fn boxes(&self) -> Vec<BoxEnds> {
        let marks = [":::", "!!!", "[!", "{%", "{{", "</"];
        let (mut all, mut open) = (Vec::new(), None::<(Closer, &str, String)>);
        for line in self.lines_if(&marks).chain(["end"]) {
            if let Some((_, opener, text)) = open.take_if(|(closer, ..)| closer.is(line)) {
                all.extend(BoxEnds::new(opener, &text));
            }
            match (&mut open, Closer::after(line)) {
                (Some((.., text)), _) => text.push_str(&without_markup(line)),
                // Both of its tags may be on one line, with the text between them.
                (None, Some(Closer::EndTag))
                    if line.contains("</")
                        || line
                            .rfind(['{', '<'])
                            .is_some_and(|at| at > 0 && Closer::EndTag.is(&line[at..])) =>
                {
                    all.extend(BoxEnds::new(line, &without_markup(line)));
                }
                (None, closer) => open = closer.map(|closer| (closer, line, String::new())),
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
        let known: [&[&str]; 3] = [&BOX_WORDS, &BOX_KINDS, &["box", "message"]];
        let is_box = || known.iter().any(|words| has_word(name, words));
        match words.as_bytes() {
            [b'!', b'!', b'!', ..] => Some(Self::Dedent(indent(line))),
            [b'>', ..] if words[1..].trim_start().starts_with("[!") => Some(Self::Unquoted),
            [b':', b':', b':', ..] if is_box() => Some(Self::Colons),
            [b'{' | b'<', .., b'}' | b'>'] if is_box() && !name.starts_with('/') => {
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

/// The Markdown without the tags, addresses and marks that may stand within a word.
pub(super) fn without_markup(markdown: &str) -> String {
    let (mut text, mut closer, mut last) = (String::new(), None, ' ');
    for character in markdown.chars() {
        match (closer, character) {
            (Some(end), _) => {
                closer = Some(end).filter(|&end| character != end && character != '\n')
            }
            (None, '<') => closer = Some('>'),
            (None, '{') => closer = Some('}'),
            (None, '(') if last == ']' => closer = Some(')'),
            (None, '*' | '_' | '`' | '[' | ']' | '~' | '=' | '}') => {}
            _ => text.push(character),
        }
        last = character;
    }
    text
}
