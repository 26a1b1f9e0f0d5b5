//! What the lock remembers of the ids in the generator's own feeds.

/// The name of the style of the site's main feed, which most sites' other feeds share.
pub(in crate::identity) const MAIN_STYLE: &str = "main";

/// One way in which the generator makes ids. Any number of feeds may share it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(in crate::identity) struct IdStyle {
    /// The site's address as the ids spelled it when they were first seen, without a last slash.
    pub address: String,
    /// The text of the rule that the ids follow, if one fits.
    pub rule: Option<String>,
    /// A few feeds that have this style. The ids in the others show that they have it too.
    pub feeds: Vec<String>,
}

/// How an id came to be known.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::identity) enum Evidence {
    /// A build has put it into a feed, or has found it there.
    Sent,
    /// The style's rule gave it, and no feed has been seen with the post yet.
    Expected,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(in crate::identity) struct KeptId {
    pub style: Box<str>,
    pub id: Box<str>,
    pub evidence: Evidence,
}

/// A post's ids in the generator's feeds: one for each style.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct KeptIds(Vec<KeptId>);

impl KeptIds {
    pub(in crate::identity) fn get(&self, style: &str) -> Option<&KeptId> {
        self.0.iter().find(|kept| *kept.style == *style)
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|kept| &*kept.id)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &KeptId> {
        self.0.iter()
    }

    /// An id that has been sent is never replaced.
    pub(in crate::identity) fn add(&mut self, style: &str, id: &str, evidence: Evidence) {
        let new = KeptId {
            style: style.into(),
            id: id.into(),
            evidence,
        };
        match self.0.binary_search_by(|kept| kept.style.cmp(&new.style)) {
            Ok(at) if (self.0[at].evidence, evidence) == (Evidence::Expected, Evidence::Sent) => {
                self.0[at] = new;
            }
            Ok(_) => {}
            Err(at) => {
                // Nearly every post has one, and a list would make room for four.
                self.0.reserve_exact(1);
                self.0.insert(at, new);
            }
        }
    }

    /// Takes in those of another line for the same post, as a merge leaves it.
    pub(in crate::identity) fn learn_from(&mut self, other: &Self) {
        for kept in &other.0 {
            self.add(&kept.style, &kept.id, kept.evidence);
        }
    }
}

impl KeptId {
    /// Its mark on the post's line: `sent=ID`, or `sent.STYLE=ID` unless the style is the main one.
    pub(super) fn mark(&self) -> String {
        let name = match self.evidence {
            Evidence::Sent => "sent",
            Evidence::Expected => "expected",
        };
        match &*self.style {
            MAIN_STYLE => format!("{name}={}", self.id),
            style => format!("{name}.{style}={}", self.id),
        }
    }
}

/// The style and the evidence that the name of a mark stands for.
pub(super) fn parse_mark(name: &str) -> Option<(&str, Evidence)> {
    let (name, style) = name.split_once('.').unwrap_or((name, MAIN_STYLE));
    match name {
        "sent" => Some((style, Evidence::Sent)),
        "expected" => Some((style, Evidence::Expected)),
        _ => None,
    }
}
