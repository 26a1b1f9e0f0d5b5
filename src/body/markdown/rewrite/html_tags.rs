//! Finds HTML tags in Markdown, and where their elements end. The cleaner does the real parsing.

/// The elements that stand between paragraphs and not in one.
#[rustfmt::skip]
const BLOCKS: [&str; 50] = [
    "address", "article", "aside", "audio", "blockquote", "canvas", "caption", "center", "dd",
    "details", "div", "dl", "dt", "fieldset", "figcaption", "figure", "footer", "form", "h1", "h2",
    "h3", "h4", "h5", "h6", "header", "hr", "iframe", "li", "link", "main", "nav", "noscript",
    "object", "ol", "p", "picture", "pre", "script", "section", "style", "summary", "svg", "table",
    "tbody", "td", "th", "thead", "tr", "ul", "video",
];

pub(in crate::body::markdown) struct Tag<'t> {
    pub name: &'t str,
    pub is_end: bool,
    /// All of it, from `<` to `>`.
    pub written: &'t str,
}

impl<'t> Tag<'t> {
    /// The tag that `text` starts with.
    pub(super) fn at(text: &'t str) -> Option<Self> {
        let inner = text.strip_prefix('<')?;
        let named = inner.strip_prefix('/').unwrap_or(inner);
        let (name, rest) =
            named.split_at(named.find(|c: char| !c.is_ascii_alphanumeric() && c != '-')?);
        if !name.starts_with(|c: char| c.is_ascii_alphabetic())
            || !rest.starts_with([' ', '\t', '\n', '/', '>'])
        {
            return None;
        }
        let (mut quote, mut previous) = (None, b' ');
        for (at, byte) in rest.bytes().enumerate() {
            match (quote, byte) {
                (Some(opener), _) if opener == byte => quote = None,
                (None, b'"' | b'\'') if previous == b'=' => quote = Some(byte),
                // Giving up at the next tag keeps a text full of unfinished ones linear.
                (None, b'<') => return None,
                (None, b'>') => {
                    return Some(Self {
                        name,
                        is_end: named.len() < inner.len(),
                        written: &text[..text.len() - rest.len() + at + 1],
                    });
                }
                _ => {}
            }
            previous = byte;
        }
        None
    }

    pub(super) fn is_one_of(&self, names: &[&str]) -> bool {
        names
            .iter()
            .any(|name| self.name.eq_ignore_ascii_case(name))
    }

    pub(super) fn is_block(&self) -> bool {
        self.is_one_of(&BLOCKS)
    }

    /// Whether an end tag has to follow.
    pub(super) fn opens(&self) -> bool {
        !self.is_end && !self.written.ends_with("/>") && !self.is_one_of(&["hr", "link"])
    }

    /// The value of its `markdown` attribute.
    pub(super) fn markdown(&self) -> Option<&'t str> {
        let mut words = self.written.trim_end_matches('>').split_ascii_whitespace();
        words.find_map(|word| match word.strip_prefix("markdown")? {
            "" => Some("1"),
            rest => Some(rest.strip_prefix('=')?.trim_matches(['"', '\''])),
        })
    }
}

/// The tags of `text` with their offsets, but not those in comments or right after a backtick.
pub(in crate::body::markdown) fn tags_in(text: &str) -> impl Iterator<Item = (usize, Tag<'_>)> {
    let mut from = 0;
    std::iter::from_fn(move || {
        loop {
            let at = from + text[from..].find('<')?;
            if text[at..].starts_with("<!--") {
                from = at + text[at..].find("-->")?;
            } else if !text[..at].ends_with('`')
                && let Some(tag) = Tag::at(&text[at..])
            {
                from = at + tag.written.len();
                return Some((at, tag));
            } else {
                from = at + 1;
            }
        }
    })
}

/// Finds end tags. Each search in vain reads the whole text, so only so many are made.
pub(super) struct EndFinder {
    failures_left: usize,
}

impl EndFinder {
    pub(super) fn new() -> Self {
        Self { failures_left: 32 }
    }

    /// Where the end tag of `start` lies in `text`, which is what follows that start tag.
    pub(super) fn end_tag(
        &mut self,
        start: &Tag<'_>,
        text: &str,
    ) -> Option<std::ops::Range<usize>> {
        if self.failures_left == 0 {
            return None;
        }
        let mut depth = 1;
        for (at, tag) in tags_in(text).filter(|(_, tag)| tag.is_one_of(&[start.name])) {
            if tag.is_end {
                depth -= 1;
            } else if tag.opens() && !tag.is_one_of(&["script", "style"]) {
                depth += 1;
            }
            if depth == 0 {
                return Some(at..at + tag.written.len());
            }
        }
        self.failures_left -= 1;
        None
    }

    /// The length of the comment that `text` starts with.
    pub(super) fn comment(&mut self, text: &str) -> Option<usize> {
        if self.failures_left == 0 || !text.starts_with("<!--") {
            return None;
        }
        let end = text.find("-->");
        self.failures_left -= usize::from(end.is_none());
        Some(end? + "-->".len())
    }
}
