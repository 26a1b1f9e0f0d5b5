//! One of the generator's feeds, as far as its ids go.

/// What an item stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Subject {
    /// The one of today's posts that has this index.
    Post(usize),
    /// The record with this index among those without a post, as that of a hidden or faulty one.
    Record(usize),
    /// Anything else, such as a page or a tag.
    Other,
}

pub(crate) struct ItemId<'a> {
    /// The id that the generator gave it this time.
    pub id: Option<&'a str>,
    pub subject: Subject,
    pub link: &'a str,
    pub title: &'a str,
}

pub(crate) struct FeedIds<'a> {
    /// Its path in the built folder.
    pub path: &'a str,
    /// The feed's own id, which only Atom has.
    pub id: Option<&'a str>,
    pub items: Vec<ItemId<'a>>,
    /// The hosts that stand for the site in this feed, in lower case and without `www.`.
    pub hosts: &'a [String],
    /// False if it was built for another host than the site's, so that nobody has its ids.
    pub is_published: bool,
}

impl<'a> FeedIds<'a> {
    /// The index and the id of each post that has an id here.
    pub(super) fn posts(&self) -> impl Iterator<Item = (usize, &'a str)> {
        self.items.iter().filter_map(|item| match item.subject {
            Subject::Post(post) => Some((post, item.id?)),
            _ => None,
        })
    }
}
