//! What a page says about itself, read in one pass without building a tree.

use std::borrow::Cow;

use html5ever::LocalName;
use html5ever::tokenizer::Tag;

use super::layout::Layout;
use super::linked_data::{LinkedData, date_published};
use super::words::{self, Runs};
use crate::atom::LanguageTag;
use crate::syntax::html::tokens::{self, Handler};
use crate::syntax::{iri, xml};

/// Only a list of posts has more headings, and its first ones are enough to recognize it.
const MOST_HEADINGS: usize = 200;
const LONGEST_TITLE: usize = 1000;
/// The most feeds, authors and the like that are kept from one page's head.
const MOST_LISTED: usize = 16;
/// Some themes put the whole article into their JSON-LD.
const LONGEST_LINKED_DATA: usize = 256 << 10;

#[derive(Default)]
pub(crate) struct Scan {
    /// The text of `<title>`, which often has the site's name too.
    pub title: String,
    /// The title for social media.
    pub shared_title: Option<String>,
    pub headings: Vec<Heading>,
    pub canonical: Option<String>,
    /// Its address for social media.
    pub shared_address: Option<String>,
    base: Option<String>,
    pub language: Option<String>,
    pub(super) site_name: Option<String>,
    pub(super) description: Option<String>,
    meta_authors: Vec<String>,
    /// The addresses of the feeds that it names.
    pub(super) feeds: Vec<String>,
    /// The full addresses of the style sheets and scripts that it loads.
    pub(super) loaded: Vec<String>,
    /// The text of each script of JSON-LD.
    pub(super) linked_data: Vec<String>,
    pub layout: Layout,
    pub image: Option<String>,
    /// The times that it gives for its publication, each with how far it can be trusted.
    pub dates: Vec<(DateSource, String)>,
    pub is_redirect: bool,
    pub is_unindexed: bool,
    /// atomgen wrote it.
    pub is_ours: bool,
    pub has_script: bool,
    pub words: usize,
}

pub(crate) struct Heading {
    pub text: String,
    pub is_top: bool,
    /// Where it links to.
    pub link: Option<String>,
}

/// The most trusted comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum DateSource {
    Meta,
    LinkedData,
    MarkedTime,
    FirstTime,
}

impl Scan {
    /// Calls `on_run` with each run of words that the page shows.
    pub(crate) fn of(page: &str, on_run: impl FnMut(u64)) -> Self {
        let mut scanner = Scanner {
            scan: Self::default(),
            on_run,
            runs: Runs::default(),
            inside: Inside::Text,
            link: None,
            is_in_heading: false,
            open_asides: 0,
        };
        tokens::tokenize(&without_word_breaks(page), &mut scanner);
        scanner.scan.dates.sort_by_key(|(source, _)| *source);
        scanner.scan
    }

    /// What the addresses on a page at `address` are relative to.
    pub(crate) fn base_of(&self, address: &str) -> String {
        iri::resolve(address, self.base.as_deref().unwrap_or(""))
    }

    /// Themes write such things as `lang="english"`, which has the form of a tag and is none.
    pub(crate) fn language_tag(&self) -> Option<LanguageTag> {
        let written = self.language.as_deref()?;
        let primary = written.split(['-', '_']).next()?;
        LanguageTag::from_locale(written)
            .ok()
            .filter(|_| matches!(primary.len(), 2 | 3))
    }

    /// The names of the page's authors. A theme's `<meta>` is often the same on every page, so
    /// JSON-LD comes first.
    pub(crate) fn authors(&self) -> Vec<String> {
        let data = LinkedData::parse(&self.linked_data);
        let names: Vec<String> = data.authors().into_iter().filter_map(as_name).collect();
        if names.is_empty() {
            self.meta_authors.clone()
        } else {
            names
        }
    }
}

/// `text` on one line, unless it is blank, an address, or what a template prints for no value.
pub(super) fn as_name(text: &str) -> Option<String> {
    let name = text.split_whitespace().collect::<Vec<_>>().join(" ");
    let is_no_value = ["undefined", "null", "None", "[object Object]"].contains(&name.as_str())
        || ["map[", "{", "http://", "https://"]
            .iter()
            .any(|start| name.starts_with(start));
    let name = xml::without_forbidden(&name).into_owned();
    (!is_no_value && !name.is_empty() && name.len() <= LONGEST_TITLE).then_some(name)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Inside {
    Text,
    Title,
    LinkedData,
    /// A `<time>` that has its date as text.
    Time(DateSource),
    Unseen,
}

struct Scanner<F> {
    scan: Scan,
    on_run: F,
    runs: Runs,
    inside: Inside,
    /// The target of the open link.
    link: Option<html5ever::tendril::StrTendril>,
    is_in_heading: bool,
    /// How many side bars and menus are open. The dates in them are those of other posts.
    open_asides: usize,
}

/// Removes `<wbr>`, which would otherwise split a word in two.
fn without_word_breaks(page: &str) -> Cow<'_, str> {
    if memchr::memmem::find(page.as_bytes(), b"<wbr").is_none() {
        return page.into();
    }
    let forms = ["<wbr>", "<wbr/>", "<wbr />"];
    forms.iter().fold(page.into(), |page: Cow<'_, str>, form| {
        page.replace(form, "").into()
    })
}

fn push_bounded(list: &mut Vec<String>, value: &str) {
    if list.len() < MOST_LISTED && !list.iter().any(|known| known == value) {
        list.push(value.to_owned());
    }
}

pub(super) fn attribute<'t>(tag: &'t Tag, name: &str) -> Option<&'t str> {
    let found = tag.attrs.iter().find(|found| &*found.name.local == name)?;
    Some(found.value.trim())
}

impl<F> Scanner<F> {
    fn meta(&mut self, tag: &Tag) {
        let keys = ["property", "name", "itemprop", "http-equiv"];
        let name = keys.into_iter().find_map(|key| attribute(tag, key));
        let (Some(name), Some(content)) = (name, attribute(tag, "content")) else {
            return;
        };
        let scan = &mut self.scan;
        let keep_first = |slot: &mut Option<String>| {
            if slot.is_none() && !content.is_empty() {
                *slot = Some(content.to_owned());
            }
        };
        let name = name.to_ascii_lowercase();
        // Themes mark their posts in these, and leave their other pages unmarked.
        match name.as_str() {
            "og:type" => scan.layout.add("meta", content),
            _ => scan.layout.add("meta", &name),
        }
        match name.as_str() {
            "og:url" => keep_first(&mut scan.shared_address),
            "og:site_name" => keep_first(&mut scan.site_name),
            "description" | "og:description" => keep_first(&mut scan.description),
            "author" | "article:author" | "dc.creator" => {
                if let Some(author) = as_name(content) {
                    push_bounded(&mut scan.meta_authors, &author);
                }
            }
            "og:title" if content.len() <= LONGEST_TITLE => keep_first(&mut scan.shared_title),
            "og:image" => keep_first(&mut scan.image),
            "article:published_time" | "datepublished" | "dcterms.date" | "date" => {
                self.add_date(DateSource::Meta, content);
            }
            "robots" => scan.is_unindexed |= content.to_ascii_lowercase().contains("noindex"),
            "generator" => scan.is_ours |= content == "atomgen",
            // In a <noscript> it only serves those who have no scripts.
            "refresh" if self.open_asides == 0 => {
                scan.is_redirect |= content.to_ascii_lowercase().contains("url");
            }
            _ => {}
        }
    }

    fn link_element(&mut self, tag: &Tag) {
        let (Some(relations), Some(href)) = (attribute(tag, "rel"), attribute(tag, "href")) else {
            return;
        };
        let is = |wanted| {
            relations
                .split_whitespace()
                .any(|rel| rel.eq_ignore_ascii_case(wanted))
        };
        let kind = attribute(tag, "type").unwrap_or("").to_ascii_lowercase();
        let is_feed = [
            "rss+xml",
            "atom+xml",
            "feed+json",
            "rdf+xml",
            "/json",
            "/xml",
        ];
        if is("canonical") {
            self.scan.canonical = Some(href.to_owned());
        } else if is("alternate") && is_feed.iter().any(|end| kind.ends_with(end)) {
            push_bounded(&mut self.scan.feeds, href);
        } else if is("stylesheet") {
            self.loads(href);
        }
    }

    fn loads(&mut self, address: &str) {
        if address.starts_with("http") {
            push_bounded(&mut self.scan.loaded, address);
        }
    }

    fn time(&mut self, tag: &Tag) {
        let says = |word: &str| {
            let mut values = ["itemprop", "class"]
                .into_iter()
                .filter_map(|key| attribute(tag, key));
            values.any(|value| value.to_ascii_lowercase().contains(word))
        };
        let source = if says("publish") || attribute(tag, "pubdate").is_some() {
            DateSource::MarkedTime
        } else if says("modif") || says("update") {
            return;
        } else {
            DateSource::FirstTime
        };
        match attribute(tag, "datetime") {
            Some(time) => self.add_date(source, time),
            None => self.inside = Inside::Time(source),
        }
    }

    fn add_date(&mut self, source: DateSource, text: &str) {
        if self.scan.dates.iter().all(|(known, _)| *known != source) {
            self.scan.dates.push((source, text.trim().to_owned()));
        }
    }
}

impl<F: FnMut(u64)> Handler for Scanner<F> {
    fn start(&mut self, mut tag: Tag, is_raw: bool) -> bool {
        // These are the elements that templates are made of, and that Markdown seldom makes.
        if matches!(
            &*tag.name,
            "body"
                | "div"
                | "main"
                | "article"
                | "section"
                | "header"
                | "footer"
                | "nav"
                | "aside"
                | "h1"
                | "time"
        ) {
            self.scan
                .layout
                .add(&tag.name, attribute(&tag, "class").unwrap_or(""));
        }
        match &*tag.name {
            "a" => {
                let href = tag
                    .attrs
                    .iter()
                    .position(|found| &*found.name.local == "href");
                self.link = href.map(|place| tag.attrs.swap_remove(place).value);
            }
            "h1" | "h2" | "h3" if self.scan.headings.len() < MOST_HEADINGS => {
                self.is_in_heading = true;
                self.scan.headings.push(Heading {
                    text: String::new(),
                    is_top: &*tag.name == "h1",
                    link: None,
                });
            }
            "meta" => self.meta(&tag),
            "link" => self.link_element(&tag),
            "base" if self.scan.base.is_none() => {
                self.scan.base = attribute(&tag, "href").map(str::to_owned);
            }
            "html" => self.scan.language = attribute(&tag, "lang").map(str::to_owned),
            "time" if self.open_asides == 0 => self.time(&tag),
            "aside" | "nav" | "noscript" => self.open_asides += 1,
            "title" if is_raw && self.scan.title.is_empty() => self.inside = Inside::Title,
            "script" if attribute(&tag, "type") == Some("application/ld+json") => {
                self.inside = Inside::LinkedData;
            }
            name if is_raw => {
                self.scan.has_script |= name == "script";
                if name == "script" {
                    self.loads(attribute(&tag, "src").unwrap_or(""));
                }
                self.inside = Inside::Unseen;
            }
            _ => {}
        }
        is_raw
    }

    fn end(&mut self, name: LocalName) {
        self.inside = Inside::Text;
        match &*name {
            "a" => self.link = None,
            "h1" | "h2" | "h3" => self.is_in_heading = false,
            "aside" | "nav" | "noscript" => self.open_asides = self.open_asides.saturating_sub(1),
            _ => {}
        }
    }

    fn text(&mut self, text: &str) {
        match self.inside {
            Inside::Title if text.len() <= LONGEST_TITLE => return self.scan.title.push_str(text),
            Inside::Title | Inside::Unseen => return,
            Inside::LinkedData => {
                if let Some(date) = date_published(text) {
                    self.add_date(DateSource::LinkedData, date);
                }
                if text.len() <= LONGEST_LINKED_DATA {
                    push_bounded(&mut self.scan.linked_data, text);
                }
                return;
            }
            Inside::Time(source) => self.add_date(source, text),
            Inside::Text => {}
        }
        let words_before = self.scan.words;
        words::each_word(text, |word| {
            self.scan.words += 1;
            if let Some(run) = self.runs.push(word) {
                (self.on_run)(run);
            }
        });
        if self.is_in_heading
            && let Some(heading) = self.scan.headings.last_mut()
            && heading.text.len() + text.len() <= LONGEST_TITLE
        {
            heading.text.push_str(text);
            if self.scan.words > words_before && heading.link.is_none() {
                let link = self.link.as_deref().filter(|link| !link.starts_with('#'));
                heading.link = link.map(|link| link[..link.floor_char_boundary(2048)].to_owned());
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn scan(page: &str) -> Scan {
        Scan::of(page, |_| {})
    }

    #[test]
    fn dates_come_in_the_order_of_trust_and_none_from_a_side_bar() {
        let page = "<aside><time datetime=1></time></aside><time class=updated>2</time>\
                    <time>3</time><time>4</time><meta property=article:published_time content=5>\
                    <script type=application/ld+json>{\"datePublished\" : \"6\",}</script>";
        let dates: Vec<String> = scan(page).dates.into_iter().map(|(_, text)| text).collect();
        assert_eq!(dates, ["5", "6", "3"]);
    }
}
