//! Writes a tree as markup, with absolute addresses and without active content.
//!
//! When sanitizing, the result is HTML and XHTML at once. It holds no element whose content a
//! parser reads as raw text, and `<` is escaped everywhere else, so it cannot be read two ways.

use std::collections::HashSet;

use super::builder::Overflow;
use super::losses::{Loss, Losses};
use super::tree::{Element, Node, Ref, Tree};
use super::vocabulary::{self as known, Space, Usage};
use crate::diagnostic::limits;
use crate::syntax::{iri, xml};

#[derive(Clone, Copy)]
pub(crate) struct Cleaning<'a> {
    /// Makes an address absolute.
    pub resolve: &'a dyn Fn(&str) -> String,
    pub sanitize: bool,
    /// Whether the result should be well-formed XML, as it is unless it `is_foreign`.
    pub xhtml: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Cleaned {
    pub markup: String,
    /// It holds SVG or MathML, which the RFC 4287 schema rejects inside XHTML.
    pub is_foreign: bool,
    pub losses: Losses,
}

/// Writes the children of the tree's root.
pub(crate) fn write(tree: &Tree, cleaning: Cleaning<'_>) -> Cleaned {
    let mut done = Cleaned::default();
    write_into(tree, cleaning, &mut done);
    done
}

pub(super) fn write_into(tree: &Tree, cleaning: Cleaning<'_>, done: &mut Cleaned) {
    let mut writer = Writer {
        cleaning,
        done,
        depth: 0,
        targets: HashSet::new(),
        local_links: Vec::new(),
    };
    writer.children(tree.root());
    writer.redirect_local_links();
    if done.is_foreign && cleaning.xhtml && !cleaning.sanitize {
        // It will be published as HTML, in which a script's text is not escaped.
        let as_html = Cleaning {
            xhtml: false,
            ..cleaning
        };
        done.markup.clear();
        write_into(tree, as_html, done);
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
    Removed,
}

struct Writer<'a> {
    cleaning: Cleaning<'a>,
    done: &'a mut Cleaned,
    /// How many written elements are open.
    depth: usize,
    targets: HashSet<&'a str>,
    /// Where each `#fragment` starts in the output, and the target that it names.
    local_links: Vec<(usize, &'a str)>,
}

impl<'a> Writer<'a> {
    /// The parser has bounded the depth, so this may recurse.
    fn children(&mut self, parent: Ref<'a>) {
        for node in parent.children() {
            if self.done.markup.len() > limits::RENDERED_BYTES {
                return;
            }
            match node.value() {
                Node::Element(element) => self.element(node, element),
                Node::Text(text) => xml::push_text(&mut self.done.markup, text),
                Node::Comment(text) => self.comment(text),
                Node::Root => {}
            }
        }
    }

    fn comment(&mut self, text: &str) {
        if !self.cleaning.sanitize && !self.cleaning.xhtml {
            self.done.markup.extend(["<!--", text, "-->"]);
        }
    }

    fn element(&mut self, node: Ref<'a>, element: &'a Element) {
        match self.fate(element) {
            // Misnested forms and links make a tree deeper than the parser's stack.
            Fate::Written if self.depth > limits::HTML_DEPTH => {
                self.done.losses.damage.overflow = Some(Overflow::Depth(limits::HTML_DEPTH));
                self.children(node);
            }
            Fate::Written => {
                self.start_tag(element);
                self.protect_first_line_break(node, element);
                self.depth += 1;
                self.children(node);
                self.depth -= 1;
                self.end_tag(element);
            }
            Fate::Verbatim => {
                self.start_tag(element);
                if let Some(Node::Text(text)) = node.first_child().map(|child| child.value()) {
                    self.done.markup.push_str(text);
                }
                self.end_tag(element);
            }
            Fate::Unwrapped => {
                self.stand_in(node, element);
                self.children(node);
            }
            Fate::Removed => self.stand_in(node, element),
        }
    }

    fn fate(&self, element: &Element) -> Fate {
        let (name, space) = (element.name(), element.space());
        if self.cleaning.sanitize {
            if known::is_harmless_element(name, space) {
                Fate::Written
            } else if name == "title" || (known::holds_raw_text(name) && name != "xmp") {
                Fate::Removed
            } else {
                Fate::Unwrapped
            }
        } else if self.cleaning.xhtml && !xml::is_plain_name(name) {
            Fate::Unwrapped
        } else if !self.cleaning.xhtml && space == Space::Html && known::holds_raw_text(name) {
            Fate::Verbatim
        } else {
            Fate::Written
        }
    }

    fn keeps_attribute(&self, name: &str, space: Space) -> bool {
        if self.cleaning.sanitize {
            known::is_harmless_attribute(name, space)
        } else {
            !self.cleaning.xhtml || (xml::is_plain_name(name) && name != "xmlns")
        }
    }

    fn start_tag(&mut self, element: &'a Element) {
        let space = element.space();
        self.done.is_foreign |= space != Space::Html;
        self.done.markup.extend(["<", element.name()]);
        for (name, value) in element.attributes() {
            if self.keeps_attribute(name, space) {
                self.attribute(element, name, value);
            } else if known::is_event_handler(name) {
                self.done
                    .losses
                    .record(Loss::Active("an event handler"), name);
            }
        }
        let end = if is_void(element) { "/>" } else { ">" };
        self.done.markup.push_str(end);
    }

    /// An HTML parser skips a line break that directly follows one of these tags.
    fn protect_first_line_break(&mut self, node: Ref<'a>, element: &Element) {
        if !self.cleaning.xhtml
            && matches!(element.name(), "pre" | "listing" | "textarea")
            && let Some(Node::Text(text)) = node.first_child().map(|child| child.value())
            && text.starts_with('\n')
        {
            self.done.markup.push('\n');
        }
    }

    fn end_tag(&mut self, element: &Element) {
        let out = &mut self.done.markup;
        // Markdown wraps a paragraph around what turned out to be a block, or was removed.
        if element.name() == "p"
            && let Some(before) = out.trim_ascii_end().strip_suffix("<p>")
        {
            out.truncate(before.len());
        } else if !is_void(element) {
            out.extend(["</", element.name(), ">"]);
        }
    }

    fn attribute(&mut self, element: &Element, name: &str, value: &'a str) {
        if name == "id" || (name == "name" && element.name() == "a") {
            self.targets.insert(value);
        }
        if name.ends_with("srcset") {
            let candidates = self.srcset(value);
            xml::push_attribute(&mut self.done.markup, name, &candidates);
        } else if !known::holds_address(name) {
            xml::push_attribute(&mut self.done.markup, name, value);
        } else if name.ends_with("href")
            && let Some(target) = value.trim().strip_prefix('#')
        {
            let start = self.done.markup.len() + name.len() + " =\"".len();
            self.local_links.push((start, target));
            xml::push_attribute(&mut self.done.markup, name, value.trim());
        } else if let Some(address) = self.absolute(value, Usage::of(element.name(), name)) {
            xml::push_attribute(&mut self.done.markup, name, &address);
        }
    }

    fn absolute(&mut self, reference: &str, usage: Usage) -> Option<String> {
        let address = (self.cleaning.resolve)(&xml::without_forbidden(reference));
        if self.cleaning.sanitize && !known::is_safe_address(&address, usage) {
            let scheme = iri::scheme_of(&address).unwrap_or("");
            let loss = Loss::Active("an address that could run code");
            self.done.losses.record(loss, scheme);
            return None;
        }
        Some(address)
    }

    fn srcset(&mut self, value: &str) -> String {
        let mut candidates = Vec::new();
        for (reference, size) in known::srcset_candidates(value) {
            if let Some(address) = self.absolute(reference, Usage::Media) {
                candidates.push(format!("{address} {size}").trim_end().to_owned());
            }
        }
        candidates.join(", ")
    }

    /// Leaves what a reader can use of an element that goes.
    fn stand_in(&mut self, node: Ref<'a>, element: &Element) {
        match element.name() {
            "iframe" | "embed" | "object" => {
                let reference = element.filled("src").or(element.filled("data"));
                match reference.and_then(|reference| self.absolute(reference, Usage::Link)) {
                    Some(address) => self.link(&address, element.filled("title")),
                    None => self.record_active("an embedded page", element),
                }
            }
            "script" => self.record_active("a script", element),
            "style" => self.record_active("a style sheet", element),
            "form" => self.record_active("a form", element),
            "title" if node.has_children() => self.record_active("a page title", element),
            // Keeps the words of neighbouring controls apart.
            "option" | "button" | "legend" | "textarea" => self.done.markup.push(' '),
            _ => {}
        }
    }

    fn record_active(&mut self, what: &'static str, element: &Element) {
        let clue = format!("<{}", element.name());
        self.done.losses.record(Loss::Active(what), &clue);
    }

    fn link(&mut self, address: &str, text: Option<&str>) {
        let out = &mut self.done.markup;
        out.push_str("<a");
        xml::push_attribute(out, "href", address);
        out.push('>');
        xml::push_text(out, text.unwrap_or(address));
        out.push_str("</a> ");
    }

    /// Sends each `#fragment` whose target is not in this markup to the post's page.
    fn redirect_local_links(mut self) {
        self.local_links.retain(|(_, target)| {
            !self.targets.contains(target) && !self.targets.contains(&*iri::decode(target))
        });
        if self.local_links.is_empty() {
            return;
        }
        // A page's `<base>` may name a script, which the fragment would then be a part of.
        let Some(page) = self.absolute("", Usage::Link) else {
            return;
        };
        let (mut patched, mut copied) = (String::new(), 0);
        for &(start, _) in &self.local_links {
            patched.push_str(&self.done.markup[copied..start]);
            if patched.len() <= limits::RENDERED_BYTES {
                xml::push_escaped(&mut patched, &page);
            }
            copied = start;
        }
        self.done.markup = patched + &self.done.markup[copied..];
    }
}

fn is_void(element: &Element) -> bool {
    element.space() == Space::Html && known::is_void(element.name())
}
