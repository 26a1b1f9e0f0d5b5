//! Links and pictures, with absolute addresses.

use pulldown_cmark::{Event, LinkType};

use super::output::{Output, WriteContext};
use crate::body::markdown::lost_pictures::{push_stand_in, warn_of_no_address};
use crate::diagnostic::{Diagnostic, quoted};
use crate::syntax::html::Usage;
use crate::syntax::xml::{push_attribute, push_escaped};
use crate::syntax::{html, paths, slug};

pub(super) fn start_link(
    context: &WriteContext<'_>,
    out: &mut Output,
    kind: LinkType,
    reference: &str,
    title: &str,
) {
    let reference = out.holder.restore(reference);
    let address = if kind == LinkType::Email {
        context.addresses.resolve(&format!("mailto:{reference}"))
    } else if reference.starts_with('#') {
        reference.into_owned()
    } else {
        let address = context
            .addresses
            .resolve_in_markdown(&reference, Usage::Link);
        address.unwrap_or_else(|_| context.addresses.resolve(""))
    };
    push_link_start(out, &address, title);
}

fn push_link_start(out: &mut Output, address: &str, title: &str) {
    // Only the cleaner knows whether a fragment's target is in the entry.
    out.needs_cleaning |= address.starts_with('#') || !html::is_safe_address(address, Usage::Link);
    out.html.push_str("<a");
    push_attribute(&mut out.html, "href", address);
    push_title(out, title);
    out.html.push('>');
}

fn push_title(out: &mut Output, title: &str) {
    if !title.is_empty() {
        push_attribute(&mut out.html, "title", &out.holder.restore(title));
    }
}

/// A picture whose description is being read.
pub(super) struct Picture {
    /// False if its address is not known, and words stand in for it.
    is_shown: bool,
    description: String,
    /// How many elements are open within the description.
    depth: usize,
}

impl Picture {
    pub(super) fn start(
        context: &WriteContext<'_>,
        out: &mut Output,
        reference: &str,
        title: &str,
    ) -> Self {
        let reference = out.holder.restore(reference);
        let address = if reference.is_empty() {
            warn_of_no_address(context.addresses, "![");
            None
        } else {
            context
                .addresses
                .resolve_in_markdown(&reference, Usage::Media)
                .ok()
        };
        if let Some(address) = &address {
            push_picture_start(out, address);
            push_title(out, title);
        }
        Self {
            is_shown: address.is_some(),
            description: String::new(),
            depth: 0,
        }
    }

    pub(super) fn depth(&self) -> usize {
        self.depth
    }

    /// Takes the next event, and tells whether it was the picture's end.
    pub(super) fn describe(&mut self, event: &Event<'_>) -> bool {
        match event {
            Event::Start(_) => self.depth += 1,
            Event::End(_) if self.depth == 0 => return true,
            Event::End(_) => self.depth -= 1,
            Event::Text(text)
            | Event::Code(text)
            | Event::InlineMath(text)
            | Event::DisplayMath(text) => self.description.push_str(text),
            Event::SoftBreak | Event::HardBreak => self.description.push(' '),
            _ => {}
        }
        false
    }

    pub(super) fn finish(&self, context: &WriteContext<'_>, out: &mut Output, is_in_link: bool) {
        let description = out.holder.restore(&self.description);
        if self.is_shown {
            push_attribute(&mut out.html, "alt", &description);
            out.html.push_str("/>");
            out.end_element();
        } else {
            push_stand_in(&mut out.html, context.addresses, &description, is_in_link);
            out.end_without_element();
        }
    }
}

fn push_picture_start(out: &mut Output, address: &str) {
    out.needs_cleaning |= !html::is_safe_address(address, Usage::Media);
    out.html.push_str("<img");
    push_attribute(&mut out.html, "src", address);
}

/// A link to the post that `target` names. If there is none, only its words are written.
pub(super) fn push_wiki_link(
    context: &WriteContext<'_>,
    out: &mut Output,
    target: &str,
    label: Option<&str>,
    is_embedded: bool,
) {
    if is_embedded && paths::is_picture(target) {
        return push_wiki_picture(context, out, target, label.unwrap_or(""));
    }
    let (name, heading) = target.split_once('#').unwrap_or((target, ""));
    let fragment = match slug::anchor(heading) {
        anchor if anchor.is_empty() => anchor,
        anchor => format!("#{anchor}"),
    };
    let words = label.unwrap_or(if name.is_empty() { heading } else { name });
    let address = if name.is_empty() {
        Some(fragment)
    } else {
        let page = context.addresses.wiki_page(name);
        page.map(|page| context.addresses.resolve(&[page, &fragment].concat()))
    };
    if let Some(address) = address {
        push_link_start(out, &address, "");
        push_escaped(&mut out.html, words);
        out.html.push_str("</a>");
    } else {
        push_escaped(&mut out.html, words);
        let message = format!(
            "{} is not a post with a page, so the wiki link is plain text",
            quoted(name)
        );
        let note = Diagnostic::note("unknown-link", message)
            .with_help("link to the page's address instead, or write \\[[ for plain brackets");
        context.reporter.say_near(&format!("[[{name}"), note);
    }
}

/// Its label is a description, or a size such as `300` or `300x200`.
fn push_wiki_picture(context: &WriteContext<'_>, out: &mut Output, name: &str, label: &str) {
    let Ok(address) = context.addresses.resolve_in_markdown(name, Usage::Media) else {
        return push_stand_in(&mut out.html, context.addresses, label, false);
    };
    push_picture_start(out, &address);
    let width = label.split('x').next().unwrap_or("");
    if width.parse::<u32>().is_ok() {
        push_attribute(&mut out.html, "width", width);
        push_attribute(&mut out.html, "alt", "");
    } else {
        push_attribute(&mut out.html, "alt", label);
    }
    out.html.push_str("/>");
}
