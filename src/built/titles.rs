//! Tells a page's own title from the name of its site.

use super::scan::Scan;
use super::words;

impl Scan {
    /// The keys of what may be the post's title in the page's head: `A | B` gives A, B and both.
    pub(crate) fn title_keys(&self) -> Vec<u64> {
        const SEPARATORS: &str = "|-–—·•:»«›/~_｜：";
        const MOST_PARTS: usize = 16;
        let mut keys = Vec::new();
        for title in [&self.title].into_iter().chain(&self.shared_title) {
            let (mut words, mut cuts) = (Vec::new(), vec![0]);
            for part in title.splitn(MOST_PARTS, |c| SEPARATORS.contains(c)) {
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

    /// The parts of a `<title>` such as `Post | Site`.
    pub(super) fn title_parts(&self) -> Vec<&str> {
        parts_of(&self.title)
    }

    /// The title for a post that has none. `site_names` are the keys of what the site is called.
    pub(crate) fn own_title(&self, site_names: &[u64]) -> Option<String> {
        let in_head = self.site_name.as_deref().and_then(words::key_of);
        let is_own = |text: &&str| {
            words::key_of(text)
                .is_some_and(|key| !site_names.contains(&key) && Some(key) != in_head)
        };
        let head = self.shared_title.as_ref().unwrap_or(&self.title);
        let head_words = words::hashes(head);
        let unlinked = self
            .headings
            .iter()
            .filter(|heading| heading.is_top && heading.link.is_none());
        let mut tops = unlinked.map(|heading| &*heading.text).filter(is_own);
        let title = tops
            .clone()
            .find(|text| head_words.starts_with(&words::hashes(text)))
            .or_else(|| without_site_name(self.shared_title.as_ref()?, is_own))
            .or_else(|| tops.next())
            .or_else(|| without_site_name(&self.title, is_own)?.split(" | ").next())?;
        let title = title.trim_matches(|c: char| c.is_whitespace() || "¶#\u{200b}".contains(c));
        Some(title.split_whitespace().collect::<Vec<_>>().join(" "))
    }
}

fn parts_of(title: &str) -> Vec<&str> {
    let mut parts = vec![title.trim()];
    for separator in [
        " | ", " - ", " – ", " — ", " · ", " • ", " :: ", " » ", "｜",
    ] {
        parts = parts
            .iter()
            .flat_map(|part| part.split(separator))
            .collect();
    }
    parts
}

/// `title` without a first or last part that is not its own. Nothing if it has no other.
fn without_site_name(title: &str, is_own: impl Fn(&&str) -> bool) -> Option<&str> {
    let (title, parts) = (title.trim(), parts_of(title));
    let is_separator = |c: char| c.is_whitespace() || "|-–—·•:»｜".contains(c);
    let rest = match parts[..] {
        _ if !is_own(&title) => return None,
        [_, .., last] if !is_own(&last) => title.strip_suffix(last)?.trim_end_matches(is_separator),
        [first, _, ..] if !is_own(&first) => {
            title.strip_prefix(first)?.trim_start_matches(is_separator)
        }
        _ => title,
    };
    Some(rest).filter(is_own)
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
        assert_eq!(scan(page).own_title(&[]).as_deref(), Some("Tale"));

        let site = [
            words::key_of("Log - Sea").unwrap(),
            words::key_of("Log").unwrap(),
        ];
        for (page, title) in [
            ("<title>Log</title><h1>Log</h1>", None),
            ("<title>Log - Sea</title>", None),
            ("<title> | Log</title>", None),
            ("<title>Log » A - B</title>", Some("A - B")),
            ("<title>Tale · Log</title><h1>Log</h1>", Some("Tale")),
            (
                "<meta property=og:site_name content=Own><title>Own</title>",
                None,
            ),
        ] {
            assert_eq!(scan(page).own_title(&site).as_deref(), title, "{page}");
        }
    }
}
