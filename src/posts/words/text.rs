//! The words, blocks, links and pictures of a post, as keys that its page can be searched for.

use super::outer_block::OuterBlock;
use crate::built::words::{self, KeyMap, KeySet, Runs};
use crate::syntax::iri::{self, Parts};

/// Each round of [`PostText::sample`] sorts at least one in so many runs, so that a text of many
/// repeats takes few rounds.
const SAMPLE_ROUNDS: usize = 16;

#[derive(Default)]
pub(crate) struct PostText {
    /// The place of each run of words in `runs`.
    pub places: KeyMap<u32>,
    /// Each run once, in the order of the text.
    pub runs: Vec<Run>,
    /// How often it has each [`Mark`].
    pub marks: KeyMap<u32>,
    /// The [`Mark::Block`] of each block that has words, in order.
    pub blocks: Vec<u64>,
    /// For each password-protected part, how many of `blocks` stand above it.
    pub protected_parts: Vec<usize>,
    /// The runs that the page may or may not show: descriptions of pictures, and arguments of tags.
    /// Numbers count as words here.
    pub optional_runs: KeySet,
    /// What it starts and ends with.
    pub ends: [End; 2],
    /// The first two blocks that have words, and the last one.
    pub first_blocks: Vec<OuterBlock>,
    pub last_block: OuterBlock,
    /// For each piece of content that makes no runs, such as a picture, how many of `runs` stand
    /// above it.
    pub(super) gaps: Vec<u32>,
    /// How many links it has to places in itself.
    pub local_links: usize,
    /// How many of `runs` stand above the summary's break.
    pub above_break: Option<u32>,
}

/// The kind of content at one end of a post, which decides how well its page can be predicted
/// there. The most predictable kind comes first.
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
    pub(super) hash: u64,
    /// How often the post has it.
    pub count: u32,
    pub kind: RunKind,
}

#[derive(Default, Clone, Copy, PartialEq, Eq)]
pub(crate) enum RunKind {
    /// Every generator shows it.
    #[default]
    Prose,
    /// Some leave out raw HTML, notes that nothing refers to, or a heading that serves as a title.
    Aside,
    /// It may be run or drawn, and never shown.
    Code,
}

/// A short block, link or picture of the post. It shows that a part of a page belongs to the post,
/// even if that part has too few words for a run.
#[derive(Clone, Copy)]
pub(crate) enum Mark<'a> {
    /// All the words of a paragraph, a heading, an item or a cell.
    Block(&'a [u64]),
    /// The words before a tag of raw HTML. The page may hide the rest of their block.
    Piece(&'a [u64]),
    Link(&'a str),
    Picture(&'a str),
}

impl Mark<'_> {
    pub(crate) fn key(self) -> Option<u64> {
        let (kind, key) = match self {
            Self::Block(words) => (0, words::key(words)?),
            Self::Link(address) => (1, address_key(address)?),
            Self::Picture(address) => (2, address_key(address)?),
            Self::Piece(words) => (3, words::key(words)?),
        };
        Some(words::mix(key, kind))
    }
}

/// Generators change the folder and the ending of an address, and keep its name and its query.
fn address_key(address: &str) -> Option<u64> {
    let parts = Parts::of(address.trim());
    let stems = parts.path.rsplit('/');
    let mut stems = stems.filter_map(|name| name.split('.').next());
    let name = stems.find(|stem| !matches!(*stem, "" | "index"));
    let name = name.unwrap_or_else(|| match parts.host() {
        "" => parts.fragment,
        host => host,
    });
    let key = words::key_of(&iri::decode(name))?;
    Some(words::mix(key, words::key_of(parts.query).unwrap_or(0)))
}

impl PostText {
    pub(crate) fn has(&self, mark: Mark<'_>) -> bool {
        mark.key().is_some_and(|key| self.marks.contains_key(&key))
    }

    /// Visits the place in `runs` of each run of the post that `texts` have.
    pub(crate) fn each_run_in<'t>(
        &self,
        texts: impl IntoIterator<Item = &'t str>,
        mut visit: impl FnMut(usize),
    ) {
        let mut window = Runs::default();
        for text in texts {
            words::each_word(text, |word| {
                if let Some(&place) = window.push(word).and_then(|run| self.places.get(&run)) {
                    visit(place as usize);
                }
            });
        }
    }

    /// Whether the post has more than text between two of its runs.
    pub(crate) fn has_gap(&self, above: u32, below: u32) -> bool {
        let next = self.gaps.partition_point(|&gap| gap <= above);
        self.gaps.get(next).is_some_and(|&gap| gap <= below)
    }

    /// A sample of runs from the whole text. Code is used only if there is too little prose.
    pub(crate) fn sample(&self, size: usize) -> Box<[u64]> {
        let is_text = |run: &&Run| run.kind != RunKind::Code;
        let has_prose = self.runs.iter().filter(is_text).count() >= size;
        let runs = self.runs.iter().filter(|run| !has_prose || is_text(run));
        let mut hashes: Vec<u64> = runs.map(|run| run.hash).collect();
        // The smallest hashes are taken, and few of them are repeats.
        let (mut sample, mut rest) = (Vec::new(), &mut hashes[..]);
        while sample.len() < size && !rest.is_empty() {
            let count = rest.len().min(size.max(rest.len() / SAMPLE_ROUNDS));
            rest.select_nth_unstable(count - 1);
            let smallest;
            (smallest, rest) = rest.split_at_mut(count);
            smallest.sort_unstable();
            sample.extend_from_slice(smallest);
            sample.dedup();
        }
        sample[..size.min(sample.len())].into()
    }
}
