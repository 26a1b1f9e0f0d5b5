//! Writes HTML again: nested properly, with absolute addresses and without active content.
//!
//! When sanitizing, the result is HTML and XHTML at once. It holds no element whose content a
//! parser reads as raw text, and `<` is escaped everywhere else, so it cannot be read two ways.

use std::collections::{BTreeMap, HashSet};

use super::balance::{self, Damage, Sink, Tag};
use super::vocabulary::{self as known, Space};
use crate::diagnostic::Diagnostic;
use crate::diagnostic::limits;
use crate::syntax::{iri, xml};

/// The class of a footnote's number in the text, which a summary leaves out.
pub(crate) const FOOTNOTE_MARK_CLASS: &str = "footnote-ref";

#[derive(Clone, Copy)]
pub(crate) struct Cleaning<'a> {
    /// Makes an address absolute.
    pub resolve: &'a dyn Fn(&str) -> String,
    pub sanitize: bool,
    /// Whether the result should be well-formed XML, as it is unless it `is_foreign`.
    pub xhtml: bool,
    /// Keep only what stands above the first break comment, and no footnote marks.
    pub summary: bool,
    /// The text of a comment that marks the break, besides `more` and `truncate`.
    pub own_break: Option<&'a str>,
}

#[derive(Debug, Default)]
pub(crate) struct Cleaned {
    pub markup: String,
    /// It holds SVG or MathML, which the RFC 4287 schema rejects inside XHTML.
    pub is_foreign: bool,
    pub has_break: bool,
    /// The kinds of active content that were taken out, each with how its first one began.
    removed: BTreeMap<&'static str, String>,
    has_local_links: bool,
    damage: Damage,
}

impl Cleaned {
    /// For markup that is known to need no cleaning.
    pub(crate) fn of_sound(markup: String) -> Self {
        Self {
            markup,
            ..Self::default()
        }
    }

    /// Whether it came through whole, and would mean the same with any markup around it.
    pub(crate) fn stands_alone(&self) -> bool {
        let Damage {
            flattened,
            unfinished,
            unbalanced,
        } = self.damage;
        !(flattened
            || unfinished
            || unbalanced
            || self.is_foreign
            || self.has_break
            || self.has_local_links)
            && self.removed.is_empty()
    }

    /// Names all that was dropped, each with a piece of text by which to find it in the source.
    pub(crate) fn losses(&self) -> impl Iterator<Item = (Diagnostic, &str)> {
        let removed = self.removed.iter().map(|(what, clue)| {
            (
                Diagnostic::note("active-content", format!("{what} was left out of the feed")),
                clue.as_str(),
            )
        });
        let flattened = self.damage.flattened.then(|| {
            Diagnostic::warning(
                "limit",
                format!(
                    "HTML is nested more than {} deep; the text is kept without its tags",
                    limits::HTML_DEPTH
                ),
            )
            .with_help("close the tags that are left open")
        });
        let unfinished = self.damage.unfinished.then(|| {
            Diagnostic::warning(
                "unclosed-html",
                "an HTML tag or comment is never ended, which hides the text after it",
            )
            .with_help("end it with > or -->, or write &lt; for a plain <")
        });
        removed
            .chain(flattened.map(|loss| (loss, "<")))
            .chain(unfinished.map(|loss| (loss, "<!--")))
    }
}

pub(crate) fn clean(markup: &str, cleaning: Cleaning<'_>) -> Cleaned {
    let done = Cleaned {
        markup: String::with_capacity(markup.len() + markup.len() / 8),
        ..Cleaned::default()
    };
    let cleaner = Cleaner {
        cleaning,
        done,
        open: Vec::new(),
        hidden: 0,
        targets: HashSet::new(),
        local_links: Vec::new(),
    };
    let (cleaner, damage) = balance::balance(markup, cleaner);
    let done = Cleaned {
        damage,
        ..cleaner.finish()
    };
    if done.is_foreign && cleaning.xhtml && !cleaning.sanitize {
        clean(
            markup,
            Cleaning {
                xhtml: false,
                ..cleaning
            },
        )
    } else {
        done
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Written,
    /// Written, with text that must not be escaped.
    Verbatim,
    /// The tags go and the content stays.
    Unwrapped,
    /// The content goes too.
    Hidden,
}

struct Cleaner<'a> {
    cleaning: Cleaning<'a>,
    done: Cleaned,
    open: Vec<Fate>,
    hidden: usize,
    targets: HashSet<String>,
    /// Where each `#fragment` starts in the output, and the target that it names.
    local_links: Vec<(usize, String)>,
}

impl Cleaner<'_> {
    fn is_silent(&self) -> bool {
        self.hidden > 0
            || (self.cleaning.summary && self.done.has_break)
            || self.done.markup.len() > limits::RENDERED_BYTES
    }

    fn note_removal(&mut self, what: &'static str, clue: &str) {
        self.done
            .removed
            .entry(what)
            .or_insert_with(|| clue.to_owned());
    }

    fn fate(&self, tag: &Tag, space: Space) -> Fate {
        let name = tag.name.as_str();
        if self.cleaning.summary
            && name == "sup"
            && tag.attribute("class") == Some(FOOTNOTE_MARK_CLASS)
        {
            Fate::Hidden
        } else if self.cleaning.sanitize {
            match name {
                _ if known::is_harmless_element(name, space) => Fate::Written,
                "script" | "style" | "title" if tag.raw => Fate::Hidden,
                _ => Fate::Unwrapped,
            }
        } else if self.cleaning.xhtml {
            if xml::is_plain_name(name) {
                Fate::Written
            } else {
                Fate::Unwrapped
            }
        } else if tag.raw && matches!(name, "script" | "style" | "xmp") {
            Fate::Verbatim
        } else {
            Fate::Written
        }
    }

    fn keeps_attribute(&self, name: &str, space: Space) -> bool {
        match (self.cleaning.sanitize, self.cleaning.xhtml) {
            (true, _) => {
                known::is_harmless_attribute(name, space)
                    && (space != Space::Html || xml::is_plain_name(name))
            }
            (false, true) => xml::is_plain_name(name) && name != "xmlns",
            (false, false) => true,
        }
    }

    fn write_start(&mut self, tag: &Tag, space: Space) {
        self.done.is_foreign |= space != Space::Html;
        self.done.markup.extend(["<", spelled(&tag.name, space)]);
        for (name, value) in &tag.attributes {
            if !self.keeps_attribute(name, space) {
                if known::is_event_handler(name) {
                    self.note_removal("an event handler", name);
                }
                continue;
            }
            if name == "id" || (name == "name" && tag.name == "a") {
                self.targets.insert(value.clone());
            }
            if known::holds_address(name) {
                self.write_address(
                    name,
                    value,
                    known::embeds_media(&tag.name) && name != "cite",
                );
            } else if name.ends_with("srcset") {
                let candidates = self.srcset(value);
                xml::push_attribute(&mut self.done.markup, name, &candidates);
            } else {
                xml::push_attribute(&mut self.done.markup, spelled(name, space), value);
            }
        }
        self.done
            .markup
            .push_str(if is_void(&tag.name, space) { "/>" } else { ">" });
    }

    fn write_address(&mut self, attribute: &str, value: &str, embedded: bool) {
        if let Some(target) = value
            .trim()
            .strip_prefix('#')
            .filter(|_| attribute.ends_with("href"))
        {
            self.local_links.push((
                self.done.markup.len() + attribute.len() + " =\"".len(),
                target.to_owned(),
            ));
            xml::push_attribute(&mut self.done.markup, attribute, value.trim());
        } else if let Some(address) = self.absolute(value, embedded) {
            xml::push_attribute(&mut self.done.markup, attribute, &address);
        }
    }

    fn absolute(&mut self, reference: &str, embedded: bool) -> Option<String> {
        let address = (self.cleaning.resolve)(&xml::without_forbidden(reference));
        let allowed = !self.cleaning.sanitize || known::is_safe_address(&address, embedded);
        if !allowed {
            self.note_removal(
                "an address that could run code",
                iri::scheme_of(&address).unwrap_or(""),
            );
        }
        allowed.then_some(address)
    }

    fn srcset(&mut self, value: &str) -> String {
        let resolved = srcset_candidates(value).filter_map(|(reference, size)| {
            Some(
                format!("{} {size}", self.absolute(reference, true)?)
                    .trim_end()
                    .to_owned(),
            )
        });
        resolved.collect::<Vec<_>>().join(", ")
    }

    /// Leaves what a reader can use of an element that goes.
    fn write_stand_in(&mut self, tag: &Tag) {
        match tag.name.as_str() {
            "iframe" | "frame" | "embed" | "object" => {
                let reference = tag
                    .attribute("src")
                    .or(tag.attribute("data"))
                    .filter(|reference| !reference.trim().is_empty());
                let Some(address) = reference.and_then(|reference| self.absolute(reference, false))
                else {
                    return self.note_removal("an embedded page", &tag.name);
                };
                let out = &mut self.done.markup;
                out.push_str("<a");
                xml::push_attribute(out, "href", &address);
                out.push('>');
                xml::push_text(
                    out,
                    tag.attribute("title")
                        .filter(|title| !title.trim().is_empty())
                        .unwrap_or(&address),
                );
                out.push_str("</a> ");
            }
            "script" => self.note_removal("a script", "<script"),
            "style" => self.note_removal("a style sheet", "<style"),
            "form" => self.note_removal("a form", "<form"),
            "title" if tag.raw => self.note_removal("a page title", "<title"),
            // Keeps the words of neighbouring controls apart.
            "option" | "button" | "legend" | "textarea" => self.done.markup.push(' '),
            _ => {}
        }
    }

    /// Sends each `#fragment` whose target is not in this markup to the post's page.
    fn finish(mut self) -> Cleaned {
        self.done.has_local_links = !self.local_links.is_empty();
        self.local_links.retain(|(_, target)| {
            !self.targets.contains(target) && !self.targets.contains(&*iri::decode(target))
        });
        if !self.local_links.is_empty() {
            let page = (self.cleaning.resolve)("");
            let (mut patched, mut done) = (String::new(), 0);
            for (at, _) in &self.local_links {
                patched.push_str(&self.done.markup[done..*at]);
                if patched.len() <= limits::RENDERED_BYTES {
                    xml::push_escaped(&mut patched, &page);
                }
                done = *at;
            }
            self.done.markup = patched + &self.done.markup[done..];
        }
        self.done
    }
}

fn spelled(name: &str, space: Space) -> &str {
    if space == Space::Svg {
        known::svg_spelling(name)
    } else {
        name
    }
}

fn is_void(name: &str, space: Space) -> bool {
    space == Space::Html && known::is_void(name)
}

/// Each address of a `srcset` with its size. An address may hold commas, but not end in one.
pub(super) fn srcset_candidates(mut rest: &str) -> impl Iterator<Item = (&str, &str)> {
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches(|c: char| c.is_ascii_whitespace() || c == ',');
        let (address, after) = rest.split_at(
            rest.find(|c: char| c.is_ascii_whitespace())
                .unwrap_or(rest.len()),
        );
        let size;
        (size, rest) = if address.ends_with(',') {
            ("", after)
        } else {
            after.split_once(',').unwrap_or((after, ""))
        };
        (!address.is_empty()).then(|| (address.trim_end_matches(','), size.trim()))
    })
}

impl Sink for Cleaner<'_> {
    fn open(&mut self, tag: &Tag, space: Space) {
        let fate = if self.is_silent() {
            Fate::Hidden
        } else {
            self.fate(tag, space)
        };
        match fate {
            Fate::Written | Fate::Verbatim => self.write_start(tag, space),
            Fate::Unwrapped | Fate::Hidden if !self.is_silent() => self.write_stand_in(tag),
            Fate::Unwrapped | Fate::Hidden => {}
        }
        self.hidden += usize::from(fate == Fate::Hidden);
        self.open.push(fate);
    }

    fn close(&mut self, name: &str, space: Space) {
        let out = &mut self.done.markup;
        match self.open.pop() {
            Some(Fate::Hidden) => self.hidden -= 1,
            // Markdown wraps a paragraph around what turned out to be a block, or was removed.
            Some(Fate::Written) if name == "p" && out.trim_ascii_end().ends_with("<p>") => {
                out.truncate(out.trim_ascii_end().len() - 3)
            }
            Some(Fate::Written | Fate::Verbatim) if !is_void(name, space) => {
                out.extend(["</", spelled(name, space), ">"])
            }
            _ => {}
        }
    }

    fn text(&mut self, text: &str) {
        match self.open.last() {
            _ if self.is_silent() => {}
            Some(Fate::Verbatim) => self.done.markup.push_str(text),
            _ => xml::push_text(&mut self.done.markup, text),
        }
    }

    fn comment(&mut self, text: &str) {
        let is = |word: &str| text.trim().eq_ignore_ascii_case(word);
        if is("more") || is("truncate") || self.cleaning.own_break.is_some_and(is) {
            self.done.has_break = true;
        } else if !self.cleaning.sanitize && !self.cleaning.xhtml && !self.is_silent() {
            self.done.markup.extend(["<!--", text, "-->"]);
        }
    }
}
