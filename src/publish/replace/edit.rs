//! Puts ids, links and bodies into one feed, within its size. Entry point: [`Editor::edit`].

use std::cmp::Reverse;
use std::collections::HashMap;

use super::bodies::{Bodies, Held};
use super::item_text::{Extent, ItemText, TextEdit, texts};
use super::items::{PlannedItem, Role};
use super::report::{EditedFeed, KeptId};
use super::splice::{self, Splice};
use crate::built::feeds::{FeedFile, ItemPlaces, Syntax};
use crate::diagnostic::{Code, Diagnostic, Findings, limits};
use crate::identity::KeptFeed;
use crate::publish::checks::LARGE_FEED_BYTES;
use crate::syntax::xml;

/// If a body above this size does not fit, it is skipped, and older items may still get theirs.
const LARGE_BODY_BYTES: isize = 1 << 20;
/// Room for declaring the namespace of RSS's content module.
const DECLARATION_BYTES: isize = 64;

pub(super) struct Editor<'a> {
    file: &'a FeedFile,
    splices: Vec<Splice>,
    /// The feed's size with the changes so far.
    size: isize,
    has_new_content: bool,
    report: EditedFeed,
    findings: &'a mut Findings,
}

/// An item that can get our body.
struct Target<'a> {
    text: ItemText<'a>,
    held: Held,
    /// The edit that it gets if the body does not fit. The feed's size already includes it.
    mended: TextEdit,
}

impl<'a> Editor<'a> {
    pub(super) fn new(file: &'a FeedFile, findings: &'a mut Findings) -> Self {
        Self {
            file,
            splices: Vec::new(),
            size: file.text.len().cast_signed(),
            has_new_content: false,
            report: EditedFeed::default(),
            findings,
        }
    }

    /// Returns the changes to the feed's text, which are none if it is right already.
    pub(super) fn edit(
        mut self,
        items: &[PlannedItem<'a>],
        ids: &KeptFeed,
        bodies: &'a Bodies,
        is_dead: &'a dyn Fn(&str) -> bool,
    ) -> Result<(Vec<Splice>, EditedFeed), Diagnostic> {
        let file = self.file;
        self.set_ids(ids);
        let mut targets = Vec::new();
        for ((item, places), seen) in items.iter().zip(&file.places.items).zip(&file.feed.items) {
            if let Some((link, field)) = item.link.as_ref().zip(places.link.as_ref()) {
                self.add([splice::set(&file.text, field, link)]);
            }
            match item.role {
                Role::Other => {}
                Role::Hidden => self.withhold(places, ""),
                Role::Protected(post) => {
                    self.withhold(places, post.summary.as_deref().unwrap_or(""))
                }
                Role::Post(post) => {
                    let text = ItemText {
                        file,
                        places,
                        post,
                        has_id: seen.own_id.is_some(),
                        bodies,
                        is_dead,
                    };
                    targets.extend(self.target(text)?);
                }
            }
        }
        targets.sort_by_key(|target| Reverse(target.text.post.published));
        self.put_bodies(targets)?;

        if self.has_new_content {
            self.splices.extend(splice::declaration(file));
        }
        (self.report.file, self.report.items) = (file.feed.name.clone(), items.len());
        Ok((self.splices, self.report))
    }

    fn add(&mut self, splices: impl IntoIterator<Item = Splice>) {
        for splice in splices {
            if self.file.text[splice.range.clone()] != splice.text {
                self.size += splice.growth();
                self.splices.push(splice);
            }
        }
    }

    fn set_ids(&mut self, ids: &KeptFeed) {
        let file = self.file;
        if let Some((id, field)) = ids.id.as_ref().zip(file.places.id.as_ref()) {
            self.add([splice::set(&file.text, field, id)]);
        }
        let mut listed = HashMap::new();
        for (index, id) in &ids.items {
            let (item, field) = (&file.feed.items[*index], &file.places.items[*index].id);
            let generated = item.own_id.as_deref().unwrap_or("");
            if field
                .as_ref()
                .is_some_and(|id| id.syntax == Syntax::Attribute)
            {
                listed.insert(generated, id.as_str());
            }
            self.add(splice::set_id(file, *index, id));
            self.report.kept_ids.push(KeptId {
                title: item.title.clone(),
                id: id.clone(),
                generated: generated.to_owned(),
            });
        }
        if !listed.is_empty() {
            self.add(splice::set_listed_ids(file, |old| listed.get(old).copied()));
        }
    }

    /// Leaves the item no text but `summary`, even without an id: a leak is worse than a repeat.
    fn withhold(&mut self, places: &ItemPlaces, summary: &str) {
        for field in texts(places) {
            self.add([splice::set_markup(self.file, field, &xml::escaped(summary))]);
        }
        self.add(splice::empty_extensions(places));
    }

    /// Makes the changes that do not depend on the feed's size.
    fn target(&mut self, text: ItemText<'a>) -> Result<Option<Target<'a>>, Diagnostic> {
        self.report.posts += 1;
        let held = text.bodies.get(&text.post.file);
        if let Some(held) = &held
            && let Some(summary) = &held.open_summary
        {
            self.make(text.with_open_part(held, summary)?);
            return Ok(None);
        }
        if !text.has_id {
            return Ok(None);
        }
        let mended = text.mended();
        let Some(held) = held else {
            self.make(mended);
            return Ok(None);
        };
        self.size += mended.growth();
        Ok(Some(Target { text, held, mended }))
    }

    /// Items that had the whole text are served first, beginning with those that get shorter.
    /// Otherwise a second build would find more room than the first, and change the feed again.
    fn put_bodies(&mut self, targets: Vec<Target<'a>>) -> Result<(), Diagnostic> {
        let (mut longer, mut summaries, mut left) = (Vec::new(), Vec::new(), Vec::new());
        for target in targets {
            if target.text.extent(&target.held)? == Extent::Summary {
                summaries.push(target);
                continue;
            }
            let edit = target.with_body(Extent::Whole)?;
            // A feed that is too large as it comes gains nothing by keeping the generator's text.
            if target.cost(&edit) <= 0 || self.room() < 0 {
                self.give(&target, edit);
            } else {
                longer.push((target, edit));
            }
        }
        for (target, edit) in longer {
            match target.cost(&edit) <= self.room() {
                true => self.give(&target, edit),
                false => left.push(target),
            }
        }
        let mut is_full = self.room() <= 0;
        for target in summaries {
            if !is_full {
                let edit = target.with_body(Extent::Summary)?;
                if target.cost(&edit) <= self.room() {
                    self.report.grown += usize::from(edit.has_new_body);
                    self.give(&target, edit);
                    continue;
                }
                is_full = target.cost(&edit) <= LARGE_BODY_BYTES;
            }
            left.push(target);
        }
        if !left.is_empty() {
            self.findings
                .push(too_full(left.len()).in_file(&self.file.feed.name));
        }
        self.splices
            .extend(left.into_iter().flat_map(|target| target.mended.splices));
        Ok(())
    }

    /// How many more bytes the feed may have.
    fn room(&self) -> isize {
        LARGE_FEED_BYTES.cast_signed() - DECLARATION_BYTES - self.size
    }

    /// Makes `edit` instead of the edit that only mends the target's addresses.
    fn give(&mut self, target: &Target<'_>, edit: TextEdit) {
        if let Some(obstacle) = edit.obstacle {
            let message = format!("its item keeps the generator's text, because {obstacle}");
            let note = Diagnostic::note(Code::TextKept, message);
            self.findings.push(note.in_file(&target.text.post.file));
        }
        self.size -= target.mended.growth();
        self.make(edit);
    }

    fn make(&mut self, edit: TextEdit) {
        self.has_new_content |= edit.adds_content;
        self.add(edit.splices);
        for extra in edit.extras {
            *self.report.extras.entry(extra).or_default() += 1;
        }
    }
}

impl Target<'_> {
    fn with_body(&self, extent: Extent) -> Result<TextEdit, Diagnostic> {
        self.text.with_body(&self.held, extent, &self.mended)
    }

    /// By how many bytes `edit` makes the feed longer than only mending its addresses would.
    fn cost(&self, edit: &TextEdit) -> isize {
        edit.growth() - self.mended.growth()
    }
}

fn too_full(items: usize) -> Diagnostic {
    let (most, verb) = (
        limits::size(LARGE_FEED_BYTES),
        if items == 1 {
            "item keeps"
        } else {
            "items keep"
        },
    );
    let message = format!(
        "{items} older {verb} the generator's text, since some readers give up on a feed of more \
         than {most}"
    );
    Diagnostic::note("feed-full", message)
}
