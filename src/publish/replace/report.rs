//! What became of one of the generator's feeds.

/// One of the generator's feeds that `replace` has taken over.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct EditedFeed {
    /// Its path from the site's folder.
    pub file: String,
    /// How many items it has.
    pub items: usize,
    /// How many of them are posts.
    pub posts: usize,
    /// How many of those had a summary, and got the whole text in this run.
    pub grown: usize,
    /// The items whose ids this run changed. Subscribers would get them again without atomgen.
    pub kept_ids: Vec<KeptId>,
    /// What only the generator's items had and was put beside the bodies, in a few words, each
    /// with the number of items.
    pub(crate) extras: std::collections::BTreeMap<String, usize>,
}

/// An item that keeps an id which the generator no longer gives it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct KeptId {
    /// The item's title.
    pub title: String,
    /// The id that subscribers have.
    pub id: String,
    /// The id that the generator gave it this time.
    pub generated: String,
}
