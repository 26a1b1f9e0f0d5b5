//! The ids of footnotes and their marks, which every page numbers alike.

use std::collections::HashSet;

use super::outline::{Outline, Place};
use crate::syntax::iri;

/// Gives them an ending of the post's own, since a reader may show many entries on one page.
pub(super) struct NoteIds<'a> {
    ids: HashSet<&'a str>,
    key: &'a str,
}

impl<'a> NoteIds<'a> {
    /// A note that is not in the body keeps its id, by which its mark leads to the page.
    pub(super) fn new(
        page: &Outline<'a>,
        container: Place,
        dropped: &[bool],
        key: &'a str,
    ) -> Self {
        let (mut ids, mut wanted) = (HashSet::new(), HashSet::new());
        let names = |place: Place| ["id", "name"].map(|name| page[place].attribute(name));
        let mut place = container + 1;
        while place < page[container].end {
            if dropped[place] {
                place = page[place].end;
                continue;
            }
            ids.extend(names(place).into_iter().flatten());
            if let Some(target) = note_of(page, place) {
                wanted.extend([target.into(), iri::decode(target)]);
                wanted.extend(names(place).into_iter().flatten().map(Into::into));
                let parent = &page[page[place].parent];
                if matches!(parent.name, "sup" | "span") {
                    wanted.extend(parent.attribute("id").map(Into::into));
                }
            }
            place += 1;
        }
        ids.retain(|id| wanted.contains(*id));
        Self { ids, key }
    }

    /// What an id, or the fragment of a link to it, is in the entry.
    pub(super) fn in_entry(&self, id: &str) -> String {
        if self.ids.contains(id) || self.ids.contains(&*iri::decode(id)) {
            format!("{id}-{}", self.key)
        } else {
            id.to_owned()
        }
    }
}

/// The id that this leads to, if it is a footnote's mark or the link back to one.
fn note_of<'a>(page: &Outline<'a>, link: Place) -> Option<&'a str> {
    let part = &page[link];
    if part.name != "a" {
        return None;
    }
    let (_, id) = part.attribute("href")?.split_once('#')?;
    let mut around = page.children(link).chain([part.parent]);
    let is_mark = around.any(|place| page[place].name == "sup")
        || matches!(part.attribute("role"), Some("doc-noteref" | "doc-backlink"))
        || part.classes().any(|class| class.contains("footnote"));
    is_mark.then_some(id)
}
