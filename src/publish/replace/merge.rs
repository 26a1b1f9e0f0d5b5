//! Our body, with whatever only the generator's item had. Entry point: [`Merger::merge`].

use super::letters::Letters;
use super::markup::{self, Block, Medium, MediumKind};
use crate::built::feeds::link_key;
use crate::syntax::html::Cleaning;
use crate::syntax::iri::{self, Parts};
use crate::syntax::{html, paths, xml};

/// A text with this share of the body, in percent, is the whole post. Footnote marks, formulas
/// and code come out a little differently from each program.
const WHOLE_PERCENT: usize = 90;
/// A block of at most so many bytes of text that links to the post is a "Read more".
const READ_MORE_BYTES: usize = 60;
/// A block within the post that adds fewer runs of letters than this is a label or a button.
const PROSE_RUNS: usize = 2;

/// For a body of `length`, a text that is shorter than this is a summary, whatever its words.
pub(super) fn least_whole_length(length: usize) -> usize {
    length / 4 * 3
}

pub(super) struct Merger<'a> {
    pub body: &'a str,
    pub title: &'a str,
    /// The post's page.
    pub link: &'a str,
    /// Whether an absolute address is on the site, and the site has no such file.
    pub is_dead: &'a dyn Fn(&str) -> bool,
}

/// What the generator's text is to the body.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum OldText {
    /// The whole post, which the body replaces.
    Whole,
    /// A part of the post, which the body replaces.
    Excerpt,
    /// A summary that stays beside the body. Readers show only the body, so that needs its pictures.
    Beside,
}

pub(super) enum Merged {
    /// The generator's text has the body already.
    Same,
    Body {
        markup: String,
        /// What only the generator's text had, each in a few words.
        extras: Vec<String>,
    },
    /// The generator's text is the whole post, and has prose within it that the body lacks.
    Fuller,
}

#[derive(Clone, Copy)]
enum Side {
    Before,
    After,
}

/// What goes around and into the body.
#[derive(Default)]
struct Extras {
    before: String,
    after: String,
    /// Embedded players, each with its address.
    frames: Vec<(String, String)>,
    names: Vec<String>,
}

impl Merger<'_> {
    /// Whether `old` is the whole post rather than a summary.
    pub(super) fn is_whole(&self, old: &str) -> bool {
        let old = markup::blocks(old);
        let old = Letters::of(
            old.iter()
                .flat_map(|block| &block.texts)
                .map(String::as_str),
        );
        let (mut found, mut all) = (0, 0);
        for block in markup::blocks(self.body) {
            if !block.has_formula {
                let overlap = old.overlap(&block.texts);
                (found, all) = (found + overlap.found, all + overlap.found + overlap.missing);
            }
        }
        found * 100 >= all * WHOLE_PERCENT
    }

    pub(super) fn merge(&self, old: &str, role: OldText) -> Merged {
        let (is_whole, stays) = (role == OldText::Whole, role == OldText::Beside);
        let may_have_media = ["<img", "<video", "<audio", "<iframe", "<embed", "<object"];
        if stays && !may_have_media.iter().any(|tag| old.contains(tag)) {
            return self.with(Extras::default());
        }
        let theirs = markup::blocks(old);
        // Nearly always a summary's pictures are the body's, which spares parsing that.
        let is_in_body = |medium: &Medium| {
            let address = iri::resolve(self.link, &medium.address);
            self.body.contains(&format!("src=\"{address}\""))
        };
        if stays && theirs.iter().flat_map(|block| &block.media).all(is_in_body) {
            return self.with(Extras::default());
        }
        let ours = markup::blocks(self.body);
        let has_body = || without_frames(old, &theirs).contains(&without_frames(self.body, &ours));
        if !stays && has_body() {
            return Merged::Same;
        }
        let texts = ours.iter().flat_map(|block| &block.texts);
        let letters = Letters::of(texts.map(String::as_str).chain([self.title]));
        let overlaps: Vec<_> = theirs
            .iter()
            .map(|block| letters.overlap(&block.texts))
            .collect();
        let is_shared = |index: &usize| overlaps[*index].found > overlaps[*index].missing;
        let first = (0..theirs.len()).find(is_shared).unwrap_or(theirs.len());
        let last = (0..theirs.len()).rfind(is_shared).unwrap_or(theirs.len());

        let own_media: Vec<&Medium> = ours.iter().flat_map(|block| &block.media).collect();
        let mut extras = Extras::default();
        for (index, (block, overlap)) in theirs.iter().zip(&overlaps).enumerate() {
            let is_amid = first < index && index < last;
            let is_lacking = !stays
                && overlap.missing > overlap.found
                && (!is_amid || overlap.missing >= PROSE_RUNS)
                && self.is_worth_keeping(old, block);
            if is_lacking && is_amid && is_whole {
                return Merged::Fuller;
            }
            let side = match index < first || (!is_whole && index <= last) {
                true => Side::Before,
                false => Side::After,
            };
            if is_lacking {
                let name = block.texts.concat();
                extras.add(self.standing_alone(&old[block.range.clone()]), &name, side);
                continue;
            }
            for medium in &block.media {
                let address = iri::resolve(self.link, &medium.address);
                if medium.address.is_empty()
                    || own_media.iter().any(|own| is_same(own, medium))
                    || (self.is_dead)(&address)
                    || !is_displayed(old, block, medium)
                {
                    continue;
                }
                let element = self.standing_alone(&old[medium.range.clone()]);
                if medium.kind == MediumKind::Frame {
                    extras.names.push("an embedded player".to_owned());
                    extras.frames.push((element, address));
                } else {
                    let name = match medium.kind {
                        MediumKind::Picture => "a picture",
                        _ => "a recording",
                    };
                    extras.add(format!("<p>{element}</p>"), name, side);
                }
            }
        }
        self.with(extras)
    }

    fn is_worth_keeping(&self, old: &str, block: &Block) -> bool {
        let leads_to_post = |link: &String| {
            let (address, own) = (iri::resolve(self.link, link), Parts::of(self.link));
            let (page, fragment) = address.split_once('#').unwrap_or((&address, ""));
            // Another fragment may be where the comments are.
            matches!(fragment, "" | "more")
                && Parts::of(page).authority == own.authority
                && link_key(page) == link_key(self.link)
        };
        let is_read_more = !block.links.is_empty()
            && block.links.iter().all(leads_to_post)
            && block.texts.concat().trim().len() <= READ_MORE_BYTES;
        let shown = || html::displayed_text(&old[block.range.clone()]);
        !is_read_more && !block.has_formula && !shown().trim().is_empty()
    }

    /// A part of the generator's text with absolute addresses and with every element closed, so
    /// that it cannot swallow the body.
    fn standing_alone(&self, markup: &str) -> String {
        let cleaning = Cleaning {
            resolve: &|address| markup::absolute(self.link, address),
            sanitize: false,
            xhtml: false,
        };
        html::clean(markup, cleaning).markup
    }

    fn with(&self, mut extras: Extras) -> Merged {
        let mut body = self.body.to_owned();
        for (element, address) in extras.frames {
            // The cleaner has left a link where the player stood.
            let mut link = String::from("<a");
            xml::push_attribute(&mut link, "href", &address);
            match body.find(&link) {
                Some(at) => body.insert_str(at, &element),
                None => extras.after.push_str(&element),
            }
        }
        Merged::Body {
            markup: [extras.before, body, extras.after].concat(),
            extras: extras.names,
        }
    }
}

impl Extras {
    fn add(&mut self, markup: String, name: &str, side: Side) {
        let side = match side {
            Side::Before => &mut self.before,
            Side::After => &mut self.after,
        };
        if markup.starts_with("<p") || markup.starts_with("<h") || markup.starts_with("<ul") {
            side.push_str(&markup);
        } else {
            side.extend(["<div>", &markup, "</div>"]);
        }
        self.names
            .push(name.split_whitespace().collect::<Vec<_>>().join(" "));
    }
}

/// Generators add a hash or a size to a picture's name, and change its folder and its format.
fn is_same(own: &Medium, theirs: &Medium) -> bool {
    let stem = |address: &str| {
        let name = paths::name_of(Parts::of(address).path);
        let stem = name.split('.').next().unwrap_or(name);
        iri::decode(stem.split("_hu").next().unwrap_or(stem)).into_owned()
    };
    let has_name = || {
        let (own_address, name) = (iri::decode(&own.address), stem(&theirs.address));
        stem(&own.address) == name || own_address.contains(&format!("/{name}."))
    };
    let is_there = || own.address.ends_with(&theirs.address);
    own.kind == theirs.kind && (is_there() || (theirs.kind != MediumKind::Frame && has_name()))
}

/// A picture or player that is hidden by its block must not be taken out of it, and so shown.
fn is_displayed(markup: &str, block: &Block, medium: &Medium) -> bool {
    const STAND_IN: &str = "\u{fffc}";
    let before = &markup[block.range.start..medium.range.start];
    html::displayed_text(&[before, STAND_IN].concat()).contains(STAND_IN)
}

fn without_frames(markup: &str, blocks: &[Block]) -> String {
    let (mut rest, mut done) = (String::with_capacity(markup.len()), 0);
    for medium in blocks.iter().flat_map(|block| &block.media) {
        if medium.kind == MediumKind::Frame && medium.range.start >= done {
            rest.push_str(&markup[done..medium.range.start]);
            done = medium.range.end;
        }
    }
    rest + &markup[done..]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_markup_merges_with_the_body_and_then_stays() {
        #[rustfmt::skip]
        let pieces = [
            "<p>", "</p>", "<div>", "</div>", "<div hidden>", "<img src=é.png>", "<a href='", "'>",
            "</a>", "<iframe src=//p.example/1>", "</iframe>", "<video>", "<source src=a.mp4>",
            "</video>", "<script>", "</script>", "<!--", "-->", "&amp;", "&#xe9", "<", "\r\n", "é",
            "The tide comes in twice a day.", "Only the feed has these words.", "</p x='",
        ];
        let merger = Merger {
            body: "<p>The tide comes in twice a day.</p>",
            title: "Tides",
            link: "https://blog.example/tides/",
            is_dead: &|_| false,
        };
        let mut random = fastrand::Rng::with_seed(23);
        for _ in 0..3000 {
            let count = random.usize(..14);
            let old: String = (0..count)
                .map(|_| pieces[random.usize(..pieces.len())])
                .collect();
            let role = match merger.is_whole(&old) {
                true => OldText::Whole,
                false => OldText::Excerpt,
            };
            if let Merged::Body { markup, .. } = merger.merge(&old, role) {
                let shown = html::displayed_text(&markup);
                assert!(
                    shown.contains("The tide comes in"),
                    "{old:?} gave {markup:?}"
                );
                let again = merger.merge(&markup, OldText::Whole);
                assert!(matches!(again, Merged::Same), "{old:?} gave {markup:?}");
            }
        }
    }
}
