//! What a page says about itself, read in one pass without building a tree.

use html5ever::LocalName;
use html5ever::tokenizer::Tag;

use crate::built::words::{self, Runs};
use crate::syntax::html::tokens::{self, Handler};

/// Lists have more, and are not told by their last ones.
const MOST_HEADINGS: usize = 200;
const LONGEST_TITLE: usize = 1000;

#[derive(Default)]
pub(crate) struct Scan {
    /// The text of `<title>`, which often has the site's name too.
    pub title: String,
    /// The title for social media.
    pub shared_title: Option<String>,
    pub headings: Vec<Heading>,
    pub canonical: Option<String>,
    pub language: Option<String>,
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
        tokens::tokenize(page, &mut scanner);
        scanner.scan.dates.sort_by_key(|(source, _)| *source);
        scanner.scan
    }

    /// The keys of what may be the post's title in the page's head: `A | B` gives A, B and both.
    pub(crate) fn title_keys(&self) -> Vec<u64> {
        const SEPARATORS: &str = "|-–—·•:»«›/~_｜：";
        const MOST_PARTS: usize = 16;
        let mut keys = Vec::new();
        for title in [&self.title].into_iter().chain(&self.shared_title) {
            let (mut words, mut cuts) = (Vec::new(), vec![0]);
            for part in title.splitn(MOST_PARTS, |sign| SEPARATORS.contains(sign)) {
                words::each_word(part, |word| words.push(word.hash));
                cuts.push(words.len());
            }
            for (index, &start) in cuts.iter().enumerate() {
                let spans = cuts[index..].iter().map(|&end| &words[start..end]);
                keys.extend(spans.filter_map(words::key));
            }
        }
        keys
    }

    /// The title for a post that has none.
    pub(crate) fn own_title(&self) -> Option<String> {
        // The first heading may be the site's name, which stands last in the head or not at all.
        let head = self.shared_title.as_ref().unwrap_or(&self.title);
        let in_head = words::hashes(head);
        let tops = || self.headings.iter().filter(|heading| heading.is_top);
        let opens_head = |heading: &&Heading| {
            let words = words::hashes(&heading.text);
            !words.is_empty() && in_head.starts_with(&words) && heading.link.is_none()
        };
        let heading = tops().find(opens_head).map(|heading| &*heading.text);
        let unlinked = tops().find(|heading| heading.link.is_none());
        let titles = [
            heading,
            self.shared_title.as_deref(),
            unlinked.map(|heading| &*heading.text),
            self.title.split(" | ").next(),
        ];
        let title = titles
            .into_iter()
            .flatten()
            .find(|text| !text.trim().is_empty())?;
        let title =
            title.trim_matches(|sign: char| sign.is_whitespace() || "¶#\u{200b}".contains(sign));
        Some(title.split_whitespace().collect::<Vec<_>>().join(" "))
    }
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
    /// Side bars and menus, whose dates are those of other posts.
    open_asides: usize,
}

fn attribute<'t>(tag: &'t Tag, name: &str) -> Option<&'t str> {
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
        match name.to_ascii_lowercase().as_str() {
            "og:title" if content.len() <= LONGEST_TITLE => keep_first(&mut scan.shared_title),
            "og:image" => keep_first(&mut scan.image),
            "article:published_time" | "datepublished" | "dcterms.date" | "date" => {
                self.add_date(DateSource::Meta, content);
            }
            "robots" => scan.is_unindexed |= content.contains("noindex"),
            "generator" => scan.is_ours |= content == "atomgen",
            // In a <noscript> it only serves those who have no scripts.
            "refresh" if self.open_asides == 0 => {
                scan.is_redirect |= content.to_ascii_lowercase().contains("url");
            }
            _ => {}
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
            "link" if attribute(&tag, "rel") == Some("canonical") => {
                self.scan.canonical = attribute(&tag, "href").map(str::to_owned);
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

/// Searched for as text, since themes put this JSON together by hand and it is often invalid.
fn date_published(json: &str) -> Option<&str> {
    let (_, after) = json.split_once("\"datePublished\"")?;
    let value = after.trim_start().strip_prefix(':')?.trim_start();
    value.strip_prefix('"')?.split('"').next()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn scan(page: &str) -> Scan {
        Scan::of(page, |_| {})
    }

    #[test]
    fn a_title_is_told_from_the_name_of_the_site() {
        let keys = scan("<title>Site » Rust: a well-known tale | Blog</title>").title_keys();
        let has = |title| keys.contains(&words::key_of(title).unwrap());
        assert!(has("Rust: a well-known tale"));
        assert!(!has("known") && !has("a tale"));

        let page =
            "<title>Tale - Site</title><h1><a href=/>Site</a></h1><h1>Tale<a href=#t>¶</a></h1>";
        assert_eq!(scan(page).own_title().as_deref(), Some("Tale"));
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
