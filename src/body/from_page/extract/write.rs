//! Writes the post's part of a page as HTML for the cleaner.

use std::collections::HashSet;

use scraper::Node;

use super::code;
use super::notes::NoteIds;
use super::outline::{Outline, Place};
use super::pictures::Sources;
use crate::posts::words::{self as post_text, PostText};
use crate::syntax::html::{self, FOOTNOTE_MARK_CLASS};
use crate::syntax::{iri, xml};

pub(super) struct Writer<'a> {
    page: &'a Outline<'a>,
    dropped: &'a [bool],
    address: &'a str,
    /// The ids that links in the body lead to.
    targets: HashSet<&'a str>,
    notes: NoteIds<'a>,
    out: String,
}

impl<'a> Writer<'a> {
    /// `address` is the page's own.
    pub(super) fn new(
        page: &'a Outline<'a>,
        dropped: &'a [bool],
        address: &'a str,
        notes: NoteIds<'a>,
    ) -> Self {
        Self {
            page,
            dropped,
            address,
            targets: HashSet::new(),
            notes,
            out: String::with_capacity(8 << 10),
        }
    }

    pub(super) fn write(mut self, container: Place, post: &PostText) -> String {
        let page = self.page;
        let links = page
            .descendants(container)
            .filter(|&place| page[place].name == "a");
        self.targets = links.filter_map(|link| self.local_target(link)).collect();
        let summary_end = summary_end(page, container, post);
        for child in page.children(container) {
            self.part(child);
            if summary_end == Some(child) {
                self.out.push_str("<!--more-->");
            }
        }
        self.out.trim_ascii().to_owned()
    }

    /// The id that a link leads to, if that is in this page. Some generators write the page's
    /// address before it.
    fn local_target(&self, link: Place) -> Option<&'a str> {
        let (before, id) = self.page[link].attribute("href")?.split_once('#')?;
        let is_own = || {
            let target = iri::resolve(self.address, before);
            target.trim_end_matches('/') == self.address.trim_end_matches('/')
        };
        (before.is_empty() || is_own()).then_some(id)
    }

    fn children(&mut self, parent: Place) {
        for child in self.page.children(parent) {
            self.part(child);
        }
    }

    fn part(&mut self, place: Place) {
        if self.dropped[place] {
            return;
        }
        let (page, part) = (self.page, &self.page[place]);
        match part.node.value() {
            Node::Text(text) if matches!(page[part.parent].name, "script" | "style") => {
                self.out.push_str(text);
            }
            Node::Text(text) => xml::push_text(&mut self.out, text),
            Node::Comment(text) if post_text::is_break(text, None) => {
                self.out.push_str("<!--more-->");
            }
            Node::Element(_) if !self.formula(place) => self.element(place),
            _ => {}
        }
    }

    fn element(&mut self, place: Place) {
        let (page, part) = (self.page, &self.page[place]);
        match part.name {
            "pre" => return code::write(page, &[place], &mut self.out),
            "table" => {
                if let Some(cells) = code::numbered_cells(page, place, false) {
                    return code::write(page, &cells, &mut self.out);
                }
            }
            // A heading that links to itself is only a heading.
            "a" if page[part.parent].is_heading()
                && part.attribute("id").is_none()
                && self.local_target(place).is_some()
                && page.words(place) == page.words(part.parent) =>
            {
                return self.children(place);
            }
            _ => {}
        }
        let moved_id = self.id_to_move(place);
        self.out.extend(["<", part.name]);
        self.attributes(place, moved_id.is_some());
        self.out.push('>');
        if html::is_void(part.name) {
            return;
        }
        if let Some(id) = moved_id {
            self.out.push_str("<a");
            xml::push_attribute(&mut self.out, "id", &self.notes.in_entry(id));
            self.out.push_str("></a>");
        }
        self.children(place);
        self.out.extend(["</", part.name, ">"]);
    }

    /// The id of a footnote or the like on an element from which Miniflux would strip it.
    fn id_to_move(&self, place: Place) -> Option<&'a str> {
        let part = &self.page[place];
        if !matches!(part.name, "div" | "p" | "span" | "aside" | "section") {
            return None;
        }
        part.attribute("id").filter(|id| self.targets.contains(id))
    }

    fn attributes(&mut self, place: Place, has_moved_id: bool) {
        let (page, part) = (self.page, &self.page[place]);
        let is_to_note = |link: Place| page[link].name == "a" && self.local_target(link).is_some();
        let is_note_mark =
            part.name == "sup" && (page.children(place).any(is_to_note) || is_to_note(part.parent));
        let target = if part.name == "a" {
            self.local_target(place)
        } else {
            None
        };
        if is_note_mark {
            xml::push_attribute(&mut self.out, "class", FOOTNOTE_MARK_CLASS);
        }
        let sources = Sources::of(part);
        if let Some(Sources { src, srcset }) = sources {
            for (name, value) in [("src", src), ("srcset", srcset)] {
                if let Some(value) = value {
                    xml::push_attribute(&mut self.out, name, value);
                }
            }
        }
        for (name, value) in part
            .element()
            .into_iter()
            .flat_map(|element| &element.attrs)
        {
            match (&*name.local, target, &name.prefix) {
                ("src" | "srcset" | "data-src" | "data-srcset", ..) if sources.is_some() => {}
                ("id", ..) if has_moved_id => {}
                ("class", ..) if is_note_mark => {}
                ("href", Some(id), _) => {
                    let id = self.notes.in_entry(id);
                    xml::push_attribute(&mut self.out, "href", &format!("#{id}"));
                }
                (local @ ("id" | "name"), _, None) => {
                    xml::push_attribute(&mut self.out, local, &self.notes.in_entry(value));
                }
                (local, _, Some(prefix)) if !prefix.is_empty() => {
                    xml::push_attribute(&mut self.out, &format!("{prefix}:{local}"), value);
                }
                (local, ..) => xml::push_attribute(&mut self.out, local, value),
            }
        }
    }

    /// Writes a formula once, if this is one. KaTeX and MathJax draw it, and hide its MathML and
    /// its TeX beside the drawing.
    fn formula(&mut self, place: Place) -> bool {
        let (page, part) = (self.page, &self.page[place]);
        let is_drawn = part.name == "mjx-container"
            || (part.name == "span" && part.has_class(&["katex", "MathJax", "MathJax_CHTML"]));
        let math = match part.name {
            "math" => Some(place),
            _ if is_drawn => page.find(place, "math"),
            _ => None,
        };
        if let Some(math) = math {
            self.mathml(math);
            return true;
        }
        let kind = if part.name == "script" {
            part.attribute("type")
        } else {
            None
        };
        if let Some(kind) = kind.filter(|kind| kind.starts_with("math/tex")) {
            let is_block = kind.contains("display");
            let (open, close) = if is_block {
                ("\\[", "\\]")
            } else {
                ("\\(", "\\)")
            };
            let tex: String = page.texts(place).collect();
            let tex = tex.replace("% <![CDATA[", "").replace("%]]>", "");
            xml::push_text(&mut self.out, &[open, tex.trim(), close].concat());
            return true;
        }
        matches!(part.name, "annotation" | "annotation-xml")
            || (part.name == "span" && part.has_class(&["MathJax_Preview"]))
    }

    /// The TeX becomes an attribute, since readers that strip MathML's tags would show it too.
    fn mathml(&mut self, math: Place) {
        self.out.push_str("<math");
        self.attributes(math, false);
        if self.page[math].attribute("alttext").is_none()
            && let Some(annotation) = self.page.find(math, "annotation")
        {
            let tex: String = self.page.texts(annotation).collect();
            xml::push_attribute(&mut self.out, "alttext", tex.trim());
        }
        self.out.push('>');
        self.children(math);
        self.out.push_str("</math>");
    }
}

/// The child of `container` after which the post has its break, unless the page shows that itself.
fn summary_end(page: &Outline<'_>, container: Place, post: &PostText) -> Option<Place> {
    let above = post.above_break?;
    let is_break = |place: Place| {
        let comment = page[place].node.value().as_comment();
        comment.is_some_and(|text| post_text::is_break(text, None))
    };
    if page.descendants(container).any(is_break) {
        return None;
    }
    let with_text = page
        .children(container)
        .filter(|&child| !page.hits(child).is_empty());
    // A table of contents has words from below the break, but none of its own.
    let prose = with_text.filter(|&child| {
        let counts = page[child].counts();
        counts.locally_linked_words * 2 < counts.words
    });
    prose
        .take_while(|&child| page.hits(child).iter().all(|&run| run < above))
        .last()
}
