//! The changes to the text of one item that is a post. Entry point: [`ItemText`].

use super::bodies::{Bodies, Held};
use super::letters::{text_length, without_punctuation};
use super::markup::{self, Block};
use super::merge::{Merged, Merger, OldText, least_whole_length};
use super::splice::{self, Splice};
use crate::built::feeds::{FeedFile, Field, Format, ItemPlaces, Kind};
use crate::diagnostic::Diagnostic;
use crate::posts::Post;
use crate::syntax::xml;

const FULLER: &str = "it has text that the post's page lacks";

#[derive(Clone, Copy)]
pub(super) struct ItemText<'a> {
    pub file: &'a FeedFile,
    pub places: &'a ItemPlaces,
    pub post: &'a Post,
    /// Readers may know an item without an id by its text, so that changes only to stop a leak.
    pub has_id: bool,
    pub bodies: &'a Bodies,
    /// Whether an absolute address is on the site, and the site has no such file.
    pub is_dead: &'a dyn Fn(&str) -> bool,
}

/// How much of the post the generator's item has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    Whole,
    Summary,
}

#[derive(Default)]
pub(super) struct TextEdit {
    pub splices: Vec<Splice>,
    /// The item gets an element for its content, whose namespace the feed may lack.
    pub adds_content: bool,
    pub has_new_body: bool,
    /// What only the generator's text had, each in a few words.
    pub extras: Vec<String>,
    /// Why the generator's text stays, if it must. This can follow "because".
    pub obstacle: Option<&'static str>,
}

impl TextEdit {
    pub(super) fn growth(&self) -> isize {
        self.splices.iter().map(Splice::growth).sum()
    }
}

/// All the fields of an item that may hold its text.
pub(super) fn texts(places: &ItemPlaces) -> impl Iterator<Item = &Field> {
    let fields = [&places.summary, &places.content, &places.content_text];
    fields.into_iter().flatten()
}

impl<'a> ItemText<'a> {
    fn link(&self) -> &'a str {
        self.post.link.as_ref().map_or("", |link| link.as_str())
    }

    fn merger<'m>(&'m self, body: &'m str) -> Merger<'m> {
        Merger {
            body,
            title: &self.post.title,
            link: self.link(),
            is_dead: self.is_dead,
        }
    }

    /// Its content, unless that is elsewhere or no text.
    fn content(&self) -> Option<&'a Field> {
        let content = self.places.content.as_ref();
        content.filter(|field| field.kind != Kind::Other)
    }

    /// RSS's summary, which many feeds use for the whole text.
    fn description(&self) -> Option<&'a Field> {
        let is_rss = self.file.feed.format == Format::Rss;
        self.places.summary.as_ref().filter(|_| is_rss)
    }

    /// How much of the post is in the field that readers show.
    pub(super) fn extent(&self, held: &Held) -> Result<Extent, Diagnostic> {
        match self.content().or(self.description()) {
            Some(field) => self.extent_of(field, held),
            None => Ok(Extent::Summary),
        }
    }

    fn extent_of(&self, field: &Field, held: &Held) -> Result<Extent, Diagnostic> {
        // This spares reading the body for nearly every summary.
        if field.inner.len() < least_whole_length(held.text_length) {
            return Ok(Extent::Summary);
        }
        let old = field.html(&self.file.text);
        // A site's search may read a description without markup, so that one stays as it is.
        let is_description = self
            .description()
            .is_some_and(|own| own.outer == field.outer);
        let is_short = text_length(&old) < least_whole_length(held.text_length);
        if is_short || (is_description && !old.contains("</")) {
            return Ok(Extent::Summary);
        }
        Ok(match self.merger(&self.bodies.read(held)?).is_whole(&old) {
            true => Extent::Whole,
            false => Extent::Summary,
        })
    }

    /// Only makes the addresses in the generator's text absolute.
    pub(super) fn mended(&self) -> TextEdit {
        let mend = |field: &Field| {
            let written = &self.file.text[field.inner.clone()];
            if field.kind != Kind::Html || !(written.contains("href=") || written.contains("src="))
            {
                return None;
            }
            let old = field.value(&self.file.text);
            let new = markup::with_absolute_addresses(&old, self.link())?;
            Some(splice::set_markup(self.file, field, &new))
        };
        TextEdit {
            splices: texts(self.places).filter_map(mend).collect(),
            ..TextEdit::default()
        }
    }

    /// Gives the item our body. The fields that do not get it take their edits from `mended`.
    pub(super) fn with_body(
        &self,
        held: &Held,
        extent: Extent,
        mended: &TextEdit,
    ) -> Result<TextEdit, Diagnostic> {
        let (body, mut edit) = (self.bodies.read(held)?, TextEdit::default());
        let mut fields = Vec::from_iter(self.content().map(|content| (content, extent)));
        if let Some(description) = self.description() {
            let extent = match self.content() {
                Some(_) => self.extent_of(description, held)?,
                None => extent,
            };
            fields.extend((extent == Extent::Whole).then_some((description, extent)));
        }
        if body.trim().is_empty() {
            fields.clear();
        } else if fields.is_empty() {
            self.add_content(held, &body, &mut edit)?;
        }
        for (field, extent) in fields {
            let old = field.html(&self.file.text);
            let role = match extent {
                Extent::Whole => OldText::Whole,
                Extent::Summary => OldText::Excerpt,
            };
            match self.merger(&body).merge(&old, role) {
                Merged::Same => {}
                Merged::Fuller => edit.obstacle = Some(FULLER),
                Merged::Body { markup, extras } => {
                    edit.splices
                        .push(splice::set_markup(self.file, field, &markup));
                    edit.extras = extras;
                }
            }
        }
        edit.has_new_body = !edit.splices.is_empty();
        let is_left = |own: &&Splice| edit.splices.iter().all(|new| new.range != own.range);
        let left: Vec<Splice> = mended.splices.iter().filter(is_left).cloned().collect();
        edit.splices.extend(left);
        Ok(edit)
    }

    /// Adds the body to an item that has no text other than a summary.
    fn add_content(&self, held: &Held, body: &str, edit: &mut TextEdit) -> Result<(), Diagnostic> {
        let (file, places) = (self.file, self.places);
        // Some themes give the post's page as content that is elsewhere, which few readers fetch.
        let is_page = |field: &Field| {
            let tag = &file.text[field.outer.start..field.inner.start];
            tag.contains("text/html") || !tag.contains("type=")
        };
        if places.content.as_ref().is_some_and(|field| !is_page(field)) {
            edit.obstacle = Some("its content is neither text nor HTML");
            return Ok(());
        }
        let summary = places.summary.as_ref();
        let old = summary
            .map(|field| field.html(&file.text))
            .unwrap_or_default();
        // Readers show the content in place of the summary, so it must not have less.
        let role = match summary
            .map(|field| self.extent_of(field, held))
            .transpose()?
        {
            Some(Extent::Whole) => OldText::Whole,
            _ => OldText::Beside,
        };
        match self.merger(body).merge(&old, role) {
            Merged::Same => {}
            Merged::Fuller => edit.obstacle = Some(FULLER),
            Merged::Body { markup, extras } => {
                self.put_content(&markup, edit);
                edit.extras = extras;
            }
        }
        Ok(())
    }

    fn put_content(&self, markup: &str, edit: &mut TextEdit) {
        edit.adds_content = self.places.content.is_none();
        edit.splices.push(match &self.places.content {
            Some(field) => splice::set_markup(self.file, field, markup),
            None => splice::add_content(self.file, self.places, markup),
        });
    }

    /// Edits a post with a part that is not for subscribers. The generator may have put that part
    /// into its feed, so only text that is also in the body or in `summary` may stay.
    pub(super) fn with_open_part(
        &self,
        held: &Held,
        summary: &str,
    ) -> Result<TextEdit, Diagnostic> {
        let (file, places, body) = (self.file, self.places, self.bodies.read(held)?);
        let open = [markup::blocks(&body), markup::blocks(summary)];
        let open = open.iter().flatten().flat_map(|block| &block.texts);
        let open = open.chain([&self.post.title]);
        let open: String = open.map(|text| without_punctuation(text)).collect();
        let absolute = |address: &str| markup::absolute(self.link(), address);
        let has_more = |block: &Block| {
            let media = block.media.iter().map(|medium| &medium.address);
            let mut addresses = media.chain(&block.links);
            !block
                .texts
                .iter()
                .all(|text| open.contains(&without_punctuation(text)))
                || addresses.any(|address| !body.contains(&xml::escaped(&absolute(address))))
        };
        let leaks = |field: &Field| markup::blocks(&field.html(&file.text)).iter().any(has_more);

        let mut edit = TextEdit::default();
        if self.has_id || self.content().is_some_and(leaks) {
            self.put_content(&body, &mut edit);
        }
        for field in [&places.summary, &places.content_text]
            .into_iter()
            .flatten()
        {
            if leaks(field) {
                let held_all = field.inner.len() >= held.text_length && self.content().is_none();
                let text = if held_all { &body } else { summary };
                edit.splices.push(splice::set_markup(file, field, text));
            }
        }
        edit.splices.extend(splice::empty_extensions(places));
        Ok(edit)
    }
}
