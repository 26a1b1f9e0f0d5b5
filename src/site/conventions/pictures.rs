//! Where a generator publishes the pictures that a post names.

#[derive(Debug, Default, Clone)]
pub(crate) struct PictureRules {
    pub nearby: Nearby,
    /// Folders whose pictures are published under names that only the site's build knows.
    pub renamed_in: &'static [&'static str],
    /// A program says which folders are copied where, so any picture may be at any address.
    pub copied_by_code: bool,
    /// The front matter keys whose value a theme puts before the post's pictures.
    pub prefix_keys: &'static [&'static str],
    /// The host that a theme puts before all of that.
    pub prefix_host: Option<String>,
}

/// What becomes of a picture in a post folder, unless it is in a static folder too.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Nearby {
    /// It is taken to be where the post's reference leads.
    #[default]
    Unknown,
    /// It goes with the page of the `index` file above it, or else keeps its path.
    InBundles,
    /// It goes with the page of the post that its folder is named after.
    InAssetFolders,
    Unpublished,
}
