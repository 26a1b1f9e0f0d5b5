//! Takes the body from a page whose post has a protected part: one behind a password or for
//! members.
//!
//! The page has ciphertext there, or even the plain text if the site encrypts in a later step. So a
//! block stays only if it has the same words as an open block of the Markdown, in the same order.

use std::collections::VecDeque;

use super::members::Reserved;
use super::outline::{Outline, Place, Verdicts};
use crate::body::removal::Reason;
use crate::body::report::{self, Reporter};
use crate::body::translate::code;
use crate::body::tree::BodyTree;
use crate::built::words::KeyMap;
use crate::posts::words::{Mark, PostText};
use crate::syntax::html::tree::{self, Element, Node, NodeId};
use crate::syntax::protected;

#[derive(Default)]
pub(super) struct Edits {
    removed: Vec<NodeId>,
    /// Links whose words are in the open text, but whose address is not.
    unlinked: Vec<NodeId>,
    /// Where each protected part was: its parent, and the sibling before it.
    notices: Vec<(NodeId, Option<NodeId>)>,
}

/// Neighbouring nodes that a browser shows as one paragraph.
struct Line {
    parts: Vec<Place>,
    words: Vec<u64>,
}

pub(super) fn report(markdown: &str, reporter: &Reporter<'_>) {
    for part in protected::parts(markdown, |_, _| false) {
        reporter.say(|| part.range.start, report::protected_part(&part));
    }
}

pub(super) fn match_open_blocks(
    page: &Outline<'_>,
    post: &PostText,
    container: Place,
    verdicts: &Verdicts,
) -> Edits {
    let lines = lines(page, container, verdicts);
    let mut with_key = KeyMap::<VecDeque<usize>>::default();
    for (index, line) in lines.iter().enumerate() {
        if let Some(key) = Mark::Block(&line.words).key() {
            with_key.entry(key).or_default().push_back(index);
        }
    }
    let (mut edits, mut next) = (Edits::default(), 0);
    let mut stays = vec![false; page.parts.len()];
    // `ends[n]` is where the first `n` open blocks end on the page.
    let mut ends = vec![None];
    for key in &post.blocks {
        let later = with_key.get_mut(key);
        let later =
            later.and_then(|all| std::iter::from_fn(|| all.pop_front()).find(|&at| at >= next));
        if let Some(index) = later {
            next = index + 1;
            for &place in &lines[index].parts {
                stays[place..page[place].end].fill(true);
            }
        }
        ends.push(
            next.checked_sub(1)
                .and_then(|last| lines[last].parts.last().copied()),
        );
    }
    for place in page.descendants(container).rev() {
        let part = &page[place];
        if part.counts().media > 0
            && page
                .children(place)
                .all(|child| page[child].counts().media == 0)
        {
            let is_open = |source| post.has(Mark::Picture(source));
            stays[place] = part.name == "img" && part.attribute("src").is_some_and(is_open);
        }
        let is_private = |to: &str| !to.starts_with('#') && !post.has(Mark::Link(to));
        if stays[place] && part.name == "a" && part.attribute("href").is_some_and(is_private) {
            edits.unlinked.push(part.node.id());
        }
        stays[part.parent] |= stays[place];
    }
    stays[container] = true;
    let mut place = container + 1;
    while place < page[container].end {
        let part = &page[place];
        let is_blank = part.name.is_empty() && !tree::has_words(part.node);
        if !stays[place] && !is_blank && verdicts.of(place).is_none() {
            edits.removed.push(part.node.id());
        }
        place = if stays[place] { place + 1 } else { part.end };
    }
    for &above in &post.protected_parts {
        let mut outwards = ends[above]
            .into_iter()
            .flat_map(|end| [end].into_iter().chain(page.ancestors(end)));
        let child = outwards.find(|&place| page[place].parent == container);
        edits.notices.push((
            page[container].node.id(),
            child.map(|child| page[child].node.id()),
        ));
    }
    edits.notices.dedup();
    edits
}

/// The container's lines in order, without the words of controls, line numbers and footnote
/// numbers.
fn lines(page: &Outline<'_>, container: Place, verdicts: &Verdicts) -> Vec<Line> {
    let mut holds_block = vec![false; page.parts.len()];
    for place in page.descendants(container).rev() {
        holds_block[place] |= page[place].is_block();
        holds_block[page[place].parent] |= holds_block[place];
    }
    let (mut lines, mut open) = (Vec::<Line>::new(), None);
    let mut place = container + 1;
    while place < page[container].end {
        let part = &page[place];
        if holds_block[place] && part.name != "pre" {
            open = None;
            place = if verdicts.of(place).is_some() {
                part.end
            } else {
                place + 1
            };
            continue;
        }
        if open != Some(part.parent) || part.name == "pre" {
            lines.push(Line {
                parts: Vec::new(),
                words: Vec::new(),
            });
        }
        open = Some(part.parent).filter(|_| part.name != "pre");
        if let Some(line) = lines.last_mut() {
            line.parts.push(place);
            push_words(page, place, verdicts, &mut line.words);
        }
        place = part.end;
    }
    lines
}

fn push_words(page: &Outline<'_>, top: Place, verdicts: &Verdicts, words: &mut Vec<u64>) {
    let mut place = top;
    while place < page[top].end {
        let part = &page[place];
        let counts = part.counts();
        let is_note_mark = counts.words == 1
            && counts.locally_linked_words == 1
            && (part.name == "sup" || page.children(place).any(|inner| page[inner].name == "sup"));
        if is_note_mark || verdicts.of(place).is_some() || code::is_line_number(part.node) {
            place = part.end;
            continue;
        }
        if part.name.is_empty() {
            words.extend(page.words(place));
        }
        place += 1;
    }
}

impl Edits {
    /// `address` is the page's own, to which the notices link.
    pub(super) fn apply(self, body: &mut BodyTree, address: &str) {
        for (parent, previous) in self.notices {
            let notice = notice(body, address);
            match (previous, body.tree.get_mut(previous.unwrap_or(parent))) {
                (Some(_), Some(mut previous)) => _ = previous.insert_id_after(notice),
                (None, Some(mut parent)) => _ = parent.prepend_id(notice),
                _ => {}
            }
        }
        for id in self.removed {
            body.remove(id, Reason::Protected);
        }
        for id in self.unlinked {
            tree::unwrap(&mut body.tree, id);
        }
    }
}

/// Takes out of a body what its page reserves for members, and shows where that was.
pub(super) fn withhold(body: &mut BodyTree, reserved: &Reserved, address: &str) {
    let root = body.tree.root();
    let parts: Vec<NodeId> = match reserved {
        Reserved::Parts(parts) if !parts.iter().any(|&id| body.came_from(id)) => parts.clone(),
        _ => root.children().map(|child| child.id()).collect(),
    };
    let mut is_shown = false;
    for id in parts {
        if !body.is_in_body(id) {
            continue;
        }
        if !std::mem::replace(&mut is_shown, true) {
            let notice = notice(body, address);
            if let Some(mut part) = body.tree.get_mut(id) {
                part.insert_id_before(notice);
            }
        }
        body.remove(id, Reason::Protected);
    }
}

fn notice(body: &mut BodyTree, address: &str) -> NodeId {
    let mut paragraph = body.tree.orphan(Node::Element(Element::new("p")));
    let mut link = paragraph.append(Node::Element(Element::link(address)));
    link.append(Node::Text(report::PROTECTED_LABEL.into()));
    paragraph.id()
}
